"""Print the manual's table of how often a kept or a broken loop reads "preserved".

    python examples/benchmarks/judge_scores.py FOLDER

FOLDER is one that loop_trials.py has filled.
"""

import argparse
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import print_table, trial_folders
from sklearn.exceptions import UndefinedMetricWarning

from skanalogous import PersistentExtension


class Trial(NamedTuple):
    X: np.ndarray
    embeddings: dict[str, list[np.ndarray]]


def read_trials(folder: Path) -> list[Trial]:
    trials = []
    for file in sorted(folder.glob("*.npz")):
        with np.load(file) as stored:
            by_label: dict[str, list[np.ndarray]] = {"kept": [], "broken": []}
            for key, Y in stored.items():
                by_label.get(key.split(":")[0], []).append(Y)
            trials.append(Trial(stored["X"], by_label))
    return trials


def shares_preserved(trials: list[Trial]) -> dict[str, float]:
    """For each label, how often the summary's first row reads "preserved"."""
    shares = {}
    for label in ("kept", "broken"):
        fits = (PersistentExtension().fit(t.X, Y) for t in trials for Y in t.embeddings[label])
        words = [match.status for fit in fits for match in fit.matches_[:1]]
        shares[label] = words.count("preserved") / sum(len(t.embeddings[label]) for t in trials)
    return shares


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    warnings.simplefilter("ignore", UndefinedMetricWarning)
    for folder in trial_folders(parser.parse_args().folder):
        shares = shares_preserved(read_trials(folder))
        rows = [[label, f"{share:.1%}"] for label, share in shares.items()]
        print_table(f"{folder.name}: words, by label", ["label", 'read "preserved"'], rows)


if __name__ == "__main__":
    main()
