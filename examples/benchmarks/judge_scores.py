"""Print the manual's table of how well three scores rank embeddings of data with a known loop.

    python judge_scores.py [FOLDER]

FOLDER, by default trials/data under SKANALOGOUS_DATA, has files NAME-SEED.npz. Each holds X, and
embeddings of it under keys that start with "kept:" or "broken:".
"""

import os
import sys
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
    given = sys.argv[1:] or [Path(os.environ["SKANALOGOUS_DATA"], "trials", "data")]
    trials = read_trials(Path(given[0]))
    warnings.simplefilter("ignore", UndefinedMetricWarning)
    columns = {
        "topology score": orders(trials, topology_preservation_score),
        "trustworthiness and continuity": orders(trials, trust_and_continuity),
        "rank correlation of distances": orders(trials, rank_correlation),
    }
    for flags in columns.values():
        flags["all"] = np.concatenate(list(flags.values()))
    print("| data | pairs |", " | ".join(columns), "|\n|" + " --- |" * (2 + len(columns)))
    for name, pairs in columns["topology score"].items():
        if len(pairs):
            shares = (f"{flags[name].mean():.3f}" for flags in columns.values())
            print(f"| {name} | {len(pairs):,} |", " | ".join(shares), "|")
    for label, share in shares_preserved(trials).items():
        print(f'\n{share:.1%} of the {label} embeddings read "preserved".', end="")
    print()


if __name__ == "__main__":
    main()
