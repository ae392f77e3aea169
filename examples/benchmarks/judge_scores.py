"""Print the manual's table of how well three scores rank embeddings of data with a known loop.

    python examples/benchmarks/judge_scores.py FOLDER

FOLDER is one that loop_trials.py has filled.
"""

import argparse
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import pdist
from scipy.stats import spearmanr
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.manifold import trustworthiness

from skanalogous import PersistentExtension, topology_preservation_score

# A kept embedding must lead a broken one by this much.
LEAST_LEAD = 1e-3


class Trial(NamedTuple):
    name: str
    X: np.ndarray
    embeddings: dict[str, list[np.ndarray]]


def read_trials(folder: Path) -> list[Trial]:
    trials = []
    for file in sorted(folder.glob("*.npz")):
        with np.load(file) as stored:
            by_label: dict[str, list[np.ndarray]] = {"kept": [], "broken": []}
            for key, Y in stored.items():
                by_label.get(key.split(":")[0], []).append(Y)
            trials.append(Trial(file.stem.rsplit("-", 1)[0], stored["X"], by_label))
    return trials


def orders(trials: list[Trial], score: Callable[..., float]) -> dict[str, np.ndarray]:
    """For each data set, a flag for each pair: whether the kept embedding leads the broken one."""
    flags = {trial.name: np.empty(0, bool) for trial in trials}
    for name, X, embeddings in trials:
        scores = {label: [score(X, Y) for Y in group] for label, group in embeddings.items()}
        leads = np.subtract.outer(scores["kept"], scores["broken"])
        flags[name] = np.append(flags[name], leads > LEAST_LEAD)
    return flags


def shares_preserved(trials: list[Trial]) -> dict[str, float]:
    """For each label, how often the summary's first row reads "preserved"."""
    shares = {}
    for label in ("kept", "broken"):
        fits = (PersistentExtension().fit(t.X, Y) for t in trials for Y in t.embeddings[label])
        words = [match.status for fit in fits for match in fit.matches_[:1]]
        shares[label] = words.count("preserved") / sum(len(t.embeddings[label]) for t in trials)
    return shares


def trust_and_continuity(X: np.ndarray, Y: np.ndarray) -> float:
    return float(np.mean([trustworthiness(*views, n_neighbors=10) for views in ((X, Y), (Y, X))]))


def rank_correlation(X: np.ndarray, Y: np.ndarray) -> float:
    return float(spearmanr(pdist(X), pdist(Y)).statistic)


def main() -> None:
    # The tests load this file by its path, where the files beside it cannot be imported.
    from common import print_table, trial_folders

    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    scores = {
        "default score": topology_preservation_score,
        "trustworthiness": trust_and_continuity,
        "rank correlation": rank_correlation,
    }
    warnings.simplefilter("ignore", UndefinedMetricWarning)
    for folder in trial_folders(parser.parse_args().folder):
        trials = read_trials(folder)
        columns = [orders(trials, score) for score in scores.values()]
        for flags in columns:
            flags["all"] = np.concatenate(list(flags.values()))
        rows = [
            [name, f"{len(pairs):,}", *(f"{flags[name].mean():.1%}" for flags in columns)]
            for name, pairs in columns[0].items()
            if len(pairs)
        ]
        title = f"{folder.name}: pairs in which the kept embedding leads"
        print_table(title, ["data", "pairs", *scores], rows)
        for label, share in shares_preserved(trials).items():
            print(f'{share:.1%} of the {label} embeddings read "preserved".')


if __name__ == "__main__":
    main()
