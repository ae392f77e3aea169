"""Print the manual's tables of how well scores and words judge embeddings of known clusters.

    python examples/benchmarks/judge_clusters.py FOLDER [--no-zadu]

FOLDER is one that cluster_trials.py has filled. ZADU takes most of the time.
"""

import argparse
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import harmonic_mean
from typing import NamedTuple

import numpy as np
from cluster_trials import GOOD, fates
from common import print_table, trial_folders
from judge_scores import rank_correlation, trust_and_continuity

from skanalogous import compare_clusters, topology_preservation_score

# A lead that a reader of two decimals sees.
CLEAR_LEAD = 0.01
RIGHT_WORDS = {"kept": "preserved", "merged": "merged", "split": "split", "shuffled": "lost"}

Score = Callable[[np.ndarray, np.ndarray], float]


class Trial(NamedTuple):
    name: str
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
    return Trial(file.stem.rpartition("-")[0], is_real, X, truth, made, known)


def steadiness_and_cohesiveness(X: np.ndarray, Y: np.ndarray) -> float:
    from zadu.measures.steadiness_cohesiveness import measure

    return harmonic_mean([float(value) for value in measure(X, Y, random_state=0).values()])


def better_and_worse(trial: Trial) -> Iterator[tuple[str, str]]:
    """Real classes are only roughly clusters, so there the method decides, and not the fates."""
    for better, its_fates in trial.fates.items():
        if trial.is_real and better in GOOD:
            for worse in (f"{better}_cut", f"{better}_laid", "pca", "projection", "shuffled"):
                yield better, worse
        elif not trial.is_real and all(fate == "kept" for fate in its_fates):
            for worse, others in trial.fates.items():
                if any(fate in ("merged", "split", "shuffled") for fate in others):
                    yield better, worse


def leads_of(trial: Trial, score: Score) -> list[float]:
    pairs = list(better_and_worse(trial))
    values = {method: score(trial.X, trial.embeddings[method]) for method in set().union(*pairs)}
    return [values[better] - values[worse] for better, worse in pairs]


def kind_of(trial: Trial) -> str:
    if not trial.is_real:
        return "made-up"
    n_clusters = len(compare_clusters(trial.X, trial.X).statuses)
    return "real, with clusters" if n_clusters > 1 else "real, in one piece"


def print_rankings(trials: list[Trial], scores: dict[str, Score]) -> None:
    leads = [[leads_of(trial, score) for score in scores.values()] for trial in trials]
    kinds = [kind_of(trial) for trial in trials]
    names = [f"{trial.name} ({kind})" for trial, kind in zip(trials, kinds, strict=True)]
    for groups in (names, kinds):
        rows = []
        for group in dict.fromkeys(groups):
            own = np.hstack([leads[i] for i, other in enumerate(groups) if other == group])
            if own.size:
                cells = (f"{np.mean(x > CLEAR_LEAD):.1%} ({np.mean(x > 0):.1%})" for x in own)
                rows.append([group, str(own.shape[1]), *cells])
        title = "Pairs in which the better embedding has a clear lead (or any lead)"
        print_table(title, ["data", "pairs", *scores], rows)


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
    parser.add_argument("--no-zadu", action="store_true")
    arguments = parser.parse_args()
    scores: dict[str, Score] = {
        "default score": topology_preservation_score,
        '`part="clusters"`': partial(topology_preservation_score, part="clusters"),
        "trustworthiness": trust_and_continuity,
        "rank correlation": rank_correlation,
    }
    if not arguments.no_zadu:
        scores["ZADU"] = steadiness_and_cohesiveness
    warnings.simplefilter("ignore")
    for folder in trial_folders(arguments.folder):
        trials = [read_trial(file) for file in sorted(folder.glob("*.npz"))]
        print_words(trials)
        print_rankings(trials, scores)


if __name__ == "__main__":
    main()
