"""Print the manual's tables of how often each measure ranks the better of two embeddings first.

    python examples/benchmarks/rankings.py FOLDER ... [--columns NAME ...] [--without DATA ...]

Each FOLDER is one that layout_trials.py, cluster_trials.py or loop_trials.py has filled. Which
embedding is better is model-labelled, by their rules. Other measures than ours are slow, above all
ZADU, so their values are kept in folders named `peers` beside the trials. Delete those after a
change to one of these measures. A last table counts our words for the made-up layouts.
"""

import argparse
import hashlib
import os
import sys
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import permutations, product
from pathlib import Path
from statistics import harmonic_mean
from typing import NamedTuple

import numpy as np
from cluster_trials import GOOD, fates
from common import print_table, trial_folders
from layout_trials import DAMAGED, class_agreement, verdict_by_chart
from scipy.spatial.distance import pdist, squareform
from scipy.stats import rankdata, spearmanr
from sklearn.manifold import trustworthiness

from skanalogous import compare_embeddings, topology_preservation_score

# A lead that a reader of two decimals sees.
CLEAR_LEAD = 0.01
# The lead in `class_agreement` that makes one embedding of a real table the better one.
CLEAR_AGREEMENT = 0.15
KINDS = (
    "folded",
    "torn",
    "real tables",
    "real tables, damaged",
    "made-up clusters",
    "real clusters",
    "made-up loops",
    "real loops",
)
LAYOUT_WORDS = "preserved", "folded", "torn", "scrambled"

Score = Callable[[np.ndarray, np.ndarray], float]


class Trial(NamedTuple):
    file: Path
    X: np.ndarray
    truth_name: str
    truth: np.ndarray
    embeddings: dict[str, np.ndarray]

    @property
    def name(self) -> str:
        return self.file.stem.rpartition("-")[0]

    @property
    def is_real(self) -> bool:
        return self.file.parent.name == "real"


class Pair(NamedTuple):
    kind: str
    better: str
    worse: str


class Outcome(NamedTuple):
    kind: str
    data: str
    # For each measure, how far the better embedding leads.
    leads: list[float]


class Measure(NamedTuple):
    heading: str
    score: Score
    is_peer: bool


def trust_and_continuity(X: np.ndarray, Y: np.ndarray) -> float:
    return float(np.mean([trustworthiness(*views, n_neighbors=10) for views in ((X, Y), (Y, X))]))


def rank_correlation(X: np.ndarray, Y: np.ndarray) -> float:
    return float(spearmanr(pdist(X), pdist(Y)).statistic)


def neighbour_ranks(points: np.ndarray) -> np.ndarray:
    """For each row, the ranks of the others by distance, from 1 on."""
    to_others = squareform(pdist(points))[~np.eye(len(points), dtype=bool)]
    return rankdata(to_others.reshape(len(points), -1), "ordinal", axis=1).astype(int)


def rnx_area(X: np.ndarray, Y: np.ndarray) -> float:
    """The area under R_NX(K) on a logarithmic axis of K, of Lee et al. (2015)."""
    n_others = len(X) - 1
    sizes = np.arange(1, n_others)
    # From this K on, a neighbour is among the K nearest in both.
    shared_from = np.sort(np.maximum(neighbour_ranks(X), neighbour_ranks(Y)), axis=None)
    q_nx = np.searchsorted(shared_from, sizes, side="right") / (len(X) * sizes)
    r_nx = (n_others * q_nx - sizes) / (n_others - sizes)
    return float(np.sum(r_nx / sizes) / np.sum(1 / sizes))


def steadiness_and_cohesiveness(X: np.ndarray, Y: np.ndarray) -> float:
    from zadu.measures.steadiness_cohesiveness import measure

    return harmonic_mean([float(value) for value in measure(X, Y, random_state=0).values()])


MEASURES = {
    "default": Measure("default score", topology_preservation_score, is_peer=False),
    "clusters": Measure(
        '`part="clusters"`', partial(topology_preservation_score, part="clusters"), is_peer=False
    ),
    "trustworthiness": Measure("trustworthiness", trust_and_continuity, is_peer=True),
    "correlation": Measure("rank correlation", rank_correlation, is_peer=True),
    "rnx": Measure("R_NX area", rnx_area, is_peer=True),
    "zadu": Measure("ZADU", steadiness_and_cohesiveness, is_peer=True),
}
COLUMNS = ["default", "trustworthiness", "rnx", "zadu"]


def read_trial(file: Path) -> Trial:
    with np.load(file) as stored:
        arrays = dict(stored)
    (truth_name,) = arrays.keys() & PAIRINGS.keys()
    X, truth = arrays.pop("X"), arrays.pop(truth_name)
    return Trial(file, X, truth_name, truth, arrays)


def layout_labels(trial: Trial) -> dict[str, str]:
    return {name: verdict_by_chart(trial.X, Y, trial.truth) for name, Y in trial.embeddings.items()}


def pairs_by_chart(trial: Trial) -> Iterator[Pair]:
    for (better, label), (worse, harm) in permutations(layout_labels(trial).items(), 2):
        if label == "kept" and harm in ("folded", "torn"):
            yield Pair(harm, better, worse)


def pairs_by_classes(trial: Trial) -> Iterator[Pair]:
    undamaged = {name: Y for name, Y in trial.embeddings.items() if name not in DAMAGED}
    agreement = {name: class_agreement(Y, trial.truth) for name, Y in undamaged.items()}
    for better, worse in permutations(agreement, 2):
        if agreement[better] - agreement[worse] >= CLEAR_AGREEMENT:
            yield Pair("real tables", better, worse)
    for worse in DAMAGED:
        yield Pair("real tables, damaged", "tsne", worse)


def pairs_by_clusters(trial: Trial) -> Iterator[Pair]:
    """Real classes are only roughly clusters, so there the method decides, and not the fates."""
    if trial.is_real:
        for better in GOOD:
            for worse in (f"{better}_cut", f"{better}_laid", "pca", "projection", "shuffled"):
                yield Pair("real clusters", better, worse)
        return
    known = {name: {*fates(Y, trial.truth, needs_gap=True)} for name, Y in trial.embeddings.items()}
    known["shuffled"] = {"shuffled"}
    for better, worse in permutations(known, 2):
        if known[better] == {"kept"} and known[worse] & {"merged", "split", "shuffled"}:
            yield Pair("made-up clusters", better, worse)


def pairs_by_angle(trial: Trial) -> Iterator[Pair]:
    kept, broken = ([n for n in trial.embeddings if n.startswith(w)] for w in ("kept:", "broken:"))
    for better, worse in product(kept, broken):
        yield Pair("real loops" if trial.is_real else "made-up loops", better, worse)


# By the name of the array in a trial that says what is true.
PAIRINGS = {
    "chart": pairs_by_chart,
    "classes": pairs_by_classes,
    "truth": pairs_by_clusters,
    "angle": pairs_by_angle,
}


def value_of(column: str, trial: Trial, embedding: str) -> float:
    """A peer's value is filed under the arrays' contents, so a trial made anew is scored anew."""
    measure, X, Y = MEASURES[column], trial.X, trial.embeddings[embedding]
    if not measure.is_peer:
        return measure.score(X, Y)
    digest = hashlib.sha256(X.tobytes() + Y.tobytes()).hexdigest()
    path = trial.file.parent / "peers" / column / digest
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        # Another run may be reading, so the file appears whole or not at all.
        draft = path.with_suffix(f".{os.getpid()}")
        draft.write_text(str(measure.score(X, Y)))
        draft.replace(path)
    return float(path.read_text())


def outcomes_of(trial: Trial, columns: list[str]) -> list[Outcome]:
    pairs = list(PAIRINGS[trial.truth_name](trial))
    names = sorted({name for pair in pairs for name in (pair.better, pair.worse)})
    values = {name: np.array([value_of(c, trial, name) for c in columns]) for name in names}
    return [Outcome(p.kind, trial.name, list(values[p.better] - values[p.worse])) for p in pairs]


def cells_of(outcomes: list[Outcome]) -> list[str]:
    columns = np.transpose([outcome.leads for outcome in outcomes])
    shares = (f"{np.mean(leads > CLEAR_LEAD):.1%} ({np.mean(leads > 0):.1%})" for leads in columns)
    return [f"{len(outcomes):,}", *shares]


def print_rankings(outcomes: list[Outcome], columns: list[str]) -> None:
    by_set, by_kind = [], []
    for kind in KINDS:
        if own := [outcome for outcome in outcomes if outcome.kind == kind]:
            names = sorted({outcome.data for outcome in own})
            by_set += [[kind, n, *cells_of([o for o in own if o.data == n])] for n in names]
            by_kind.append([kind, str(len(names)), *cells_of(own)])
    title = f"Pairs in which the better embedding leads by over {CLEAR_LEAD} (and leads at all)"
    headings = ["pairs", *(MEASURES[column].heading for column in columns)]
    print_table(f"{title}, by data set", ["data", "data set", *headings], by_set)
    print_table(title, ["data", "data sets", *headings], by_kind)


def print_layout_words(trials: Iterable[Trial]) -> None:
    said: dict[str, Counter[str]] = defaultdict(Counter)
    for trial in trials:
        labels = {name: label for name, label in layout_labels(trial).items() if label != "unclear"}
        # The rule calls it folded, but there is a better word for it.
        labels["shuffled"] = "shuffled"
        report = compare_embeddings(trial.X, {name: trial.embeddings[name] for name in labels})
        for name, label in labels.items():
            word = report.layout_statuses[name]
            words = {word, *report.statuses[name], *report.clusters[name].statuses.values()}
            said[label].update({"embeddings": 1, word: 1, "all": int(words == {"preserved"})})
    counted = "embeddings", *LAYOUT_WORDS, "all"
    rows = [
        [label, *(str(said[label][column]) for column in counted)]
        for label in ("kept", "folded", "torn", "shuffled")
    ]
    header = ["label", *counted[:-1], "layout, clusters and loops all preserved"]
    print_table("Words for the layout of sheets, curves and trees", header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--columns", nargs="+", choices=list(MEASURES), default=COLUMNS)
    parser.add_argument("--without", nargs="+", default=[], metavar="DATA", help="sets to skip")
    parser.add_argument("--no-words", action="store_true", help="skip the last table")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    folders = [inner for outer in arguments.folders for inner in trial_folders(outer)]
    trials = [read_trial(file) for folder in folders for file in sorted(folder.glob("*.npz"))]
    if unknown := set(arguments.without) - {trial.name for trial in trials}:
        parser.error(f"no data set is named {', '.join(sorted(unknown))}")
    trials = [trial for trial in trials if trial.name not in arguments.without]
    outcomes = []
    for number, trial in enumerate(trials, 1):
        print(f"{number} of {len(trials)}: {trial.name}", file=sys.stderr, flush=True)
        outcomes += outcomes_of(trial, arguments.columns)
    print_rankings(outcomes, arguments.columns)
    charted = [trial for trial in trials if trial.truth_name == "chart"]
    if charted and not arguments.no_words:
        print_layout_words(charted)


if __name__ == "__main__":
    main()
