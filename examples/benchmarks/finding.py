"""Print the manual's tables of how well clusters are found, beside other methods.

    python examples/benchmarks/finding.py {peers,curve,subsamples,words}

It needs fast-plscan, and the packages that classes.py reads.
"""

import argparse
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from classes import measured_tables, real_classes
from cluster_trials import shapes
from common import print_table
from one_piece import SHAPES
from sklearn.cluster import HDBSCAN, KMeans
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score, f1_score, silhouette_score
from sklearn.model_selection import cross_val_predict
from sklearn.neighbors import KNeighborsClassifier
from sklearn.preprocessing import scale

from skanalogous import compare_clusters, make_topology_scorer
from skanalogous._clusters import valleys

# These played no part in the design.
SEEDS = range(101, 106)
MOST_ROWS, KS = 2000, (1, 2, 3, 4, 5, 6, 8, 10, 14, 20, 30)
N_SUBSAMPLES, SUBSAMPLE_SHARE = 10, 0.9
# A class is separable if its rows' five neighbours predict it with this F1 score.
SEPARABLE = 0.93
KINDS = "real", "made-up", "in one piece"

Finder = Callable[[np.ndarray], np.ndarray]


class Sample(NamedTuple):
    kind: str
    X: np.ndarray
    # Each row's class, or -1 for none.
    truth: np.ndarray


def in_one_piece(rng: np.random.Generator) -> Iterator[np.ndarray]:
    for n in (150, 1000):
        yield from (shape(n, rng) for shape in SHAPES.values())
        yield from (rng.normal(size=(n, 2)), rng.random((n, 5)))
        yield from (rng.exponential(size=(n, 4)), rng.standard_t(3, (n, 8)))


@cache
def samples() -> list[Sample]:
    found = []
    for name, table, classes in measured_tables():
        rows = np.random.default_rng(SEEDS[0]).permutation(len(table))[:MOST_ROWS]
        prepare = PCA(50, random_state=0).fit_transform if name == "mnist" else scale
        found.append(Sample("real", prepare(table[rows]), classes[rows]))
    for seed in SEEDS:
        found += [Sample("made-up", X, truth) for _, X, truth in shapes(seed) if truth.any()]
        wholes = in_one_piece(np.random.default_rng(seed))
        found += [Sample("in one piece", X, np.zeros(len(X), int)) for X in wholes]
    return found


def ours(X: np.ndarray) -> np.ndarray:
    return compare_clusters(X, X).labels_x


def hdbscan(X: np.ndarray) -> np.ndarray:
    return HDBSCAN(min_cluster_size=15, copy=True).fit_predict(X)


def plscan(X: np.ndarray) -> np.ndarray:
    from fast_plscan import PLSCAN

    return PLSCAN().fit_predict(X)


def _kmeans(X: np.ndarray, ks: tuple[int, ...]) -> list[KMeans]:
    return [KMeans(k, n_init=2, random_state=0).fit(X) for k in ks]


def our_k(X: np.ndarray) -> np.ndarray:
    scorer = make_topology_scorer(part="clusters")
    return max(_kmeans(X, KS), key=lambda fitted: scorer(fitted, X)).labels_


def silhouettes_k(X: np.ndarray) -> np.ndarray:
    return max(_kmeans(X, KS[1:]), key=lambda fitted: silhouette_score(X, fitted.labels_)).labels_


FINDERS: dict[str, Finder] = {
    "skanalogous": ours,
    "HDBSCAN": hdbscan,
    "PLSCAN": plscan,
    "k-means, with our scorer's k": our_k,
    "k-means, with the silhouette's k": silhouettes_k,
}


def on_all_rows(finder: Finder, X: np.ndarray) -> np.ndarray:
    """A row that is in no cluster joins that of the nearest row which is in one."""
    labels = np.asarray(finder(X))
    if not (is_placed := labels >= 0).any():
        return labels
    return KNeighborsClassifier(1).fit(X[is_placed], labels[is_placed]).predict(X)


def _cells(finder: Finder) -> list[str]:
    found = defaultdict(list)
    for kind, X, truth in samples():
        labels, is_known = on_all_rows(finder, X), truth >= 0
        agreement = adjusted_rand_score(truth[is_known], labels[is_known])
        found[kind].append(agreement if truth.any() else len(set(labels)) > 1)
    real, made_up, are_cut = (found[kind] for kind in KINDS)
    return [f"{np.mean(real):.2f}", f"{np.mean(made_up):.2f}", str(sum(are_cut))]


def _header(first: str) -> list[str]:
    counts = Counter(sample.kind for sample in samples())
    return [first, *(f"{counts[kind]} {kind}" for kind in KINDS)]


def peers() -> None:
    rows = [[name, *_cells(finder)] for name, finder in FINDERS.items()]
    print_table("Adjusted Rand index, and how many are cut", _header("method"), rows)


def curve() -> None:
    rows = []
    for times in (np.inf, 2, 1, 1 / 2, 1 / 4, 1 / 8):
        with patch.object(valleys, "FULL_VALLEY", times * valleys.FULL_VALLEY):
            rows.append([f"{times:g}", *_cells(ours)])
    print_table("With more or less evidence for a valley", _header("times as much"), rows)


def _over_subsamples(finder: Finder, X: np.ndarray) -> str:
    """The mean agreement of two subsamples on the rows that both have, and the counts' range."""
    found = []
    for seed in range(N_SUBSAMPLES):
        rows = np.random.default_rng(seed).permutation(len(X))[: int(SUBSAMPLE_SHARE * len(X))]
        found.append((rows, on_all_rows(finder, X[rows])))
    agreements = []
    for (rows, labels), (other_rows, others) in combinations(found, 2):
        _, here, there = np.intersect1d(rows, other_rows, return_indices=True)
        agreements.append(adjusted_rand_score(labels[here], others[there]))
    counts = [len(set(labels)) for _, labels in found]
    return f"{np.mean(agreements):.2f} ({min(counts)} to {max(counts)})"


def subsamples() -> None:
    rows = []
    for name, table, _ in real_classes():
        X = PCA(50, random_state=0).fit_transform(table) if name == "mnist" else table
        X = np.random.default_rng(SEEDS[0]).permutation(X)[:5000]
        rows.append([name, f"{len(X):,}", *(_over_subsamples(f, X) for f in (ours, hdbscan))])
    print_table("Agreement, and the clusters found", ["data", "rows", "ours", "HDBSCAN"], rows)


def words() -> None:
    said: dict[str, Counter[str]] = defaultdict(Counter)
    for kind, X, truth in samples():
        if kind == "in one piece":
            for fitted in _kmeans(X, (2, 5)):
                said["k-means of one piece"].update(
                    compare_clusters(X, fitted.labels_).statuses_y.values()
                )
            continue
        predicted = cross_val_predict(KNeighborsClassifier(5), X, truth)
        for label, word in compare_clusters(X, truth).statuses_y.items():
            is_separable = f1_score(truth == label, predicted == label) >= SEPARABLE
            of_real = "real, separable" if is_separable else "real, overlapping"
            said[of_real if kind == "real" else kind][word] += 1
    order = "preserved", "revealed", "merged", "unclear", "invented"
    rows = [[kind, *(str(counts[word]) for word in order)] for kind, counts in said.items()]
    print_table("Words for the clusters of a clustering", ["clusters", *order], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    tables = {table.__name__: table for table in (peers, curve, subsamples, words)}
    parser.add_argument("table", choices=list(tables))
    warnings.simplefilter("ignore")
    tables[parser.parse_args().table]()
