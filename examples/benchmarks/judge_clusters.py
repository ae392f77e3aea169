"""Print the manual's table of how often a known cluster gets the right word.

    python examples/benchmarks/judge_clusters.py FOLDER

FOLDER is one that cluster_trials.py has filled.
"""

import argparse
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from cluster_trials import GOOD, fates
from common import print_table, trial_folders

from skanalogous import compare_clusters

RIGHT_WORDS = {"kept": "preserved", "merged": "merged", "split": "split", "shuffled": "lost"}


class Trial(NamedTuple):
    is_real: bool
    X: np.ndarray
    truth: np.ndarray
    embeddings: dict[str, np.ndarray]
    # For each embedding, what became of each true cluster.
    fates: dict[str, list[str]]


def read_trial(file: Path) -> Trial:
    made = dict(np.load(file))
    X, truth, is_real = made.pop("X"), made.pop("truth"), file.parent.name == "real"
    known = {method: fates(Y, truth, needs_gap=not is_real) for method, Y in made.items()}
    known["shuffled"] = ["shuffled"] * len(known["shuffled"])
    return Trial(is_real, X, truth, made, known)


def words_of(trial: Trial) -> Iterator[tuple[str, str]]:
    """The fate of each true cluster in each embedding, and our word for it.

    A real class may have parts, or overlap another, in X itself. So it counts only where a good
    embedding kept it, before and after the damage.
    """
    for method, Y in trial.embeddings.items():
        undamaged = method.partition("_")[0]
        if not trial.is_real:
            report = compare_clusters(trial.X, Y)
            for cluster, fate in enumerate(trial.fates[method]):
                ((found, _),) = Counter(report.labels_x[trial.truth == cluster]).most_common(1)
                yield fate, report.statuses.get(found, "stray")
        elif undamaged in GOOD:
            report = compare_clusters(trial.X, Y, labels=trial.truth)
            for cluster, word in report.label_statuses.items():
                if trial.fates[undamaged][cluster] == "kept":
                    yield trial.fates[method][cluster], word


def print_words(trials: list[Trial]) -> None:
    said: dict[tuple[bool, str], Counter[str]] = defaultdict(Counter)
    for trial in trials:
        for fate, word in words_of(trial):
            said[trial.is_real, fate][word] += 1
    rows = []
    for (is_real, fate), words in sorted(said.items()):
        if right := RIGHT_WORDS.get(fate):
            others = ", ".join(f"{n} {word}" for word, n in words.most_common() if word != right)
            kind = "real" if is_real else "made-up"
            rows.append([kind, fate, right, f"{words[right]} of {words.total()}", others])
    print_table("Words for true clusters", ["data", "truth", "right word", "given", "others"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for folder in trial_folders(arguments.folder):
        trials = [read_trial(file) for file in sorted(folder.glob("*.npz"))]
        print_words(trials)


if __name__ == "__main__":
    main()
