"""From some branches of a tree to a cluster for each row."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from .._checks.spellings import NOISE
from .._types import Floats, Ints, Mask
from .constants import LEFTOVER, MUCH_DENSER
from .graph import Graph
from .tree import ClusterTree

# In no group. Checked labels arrive with this value already.
NONE = NOISE


def rows_by_group(groups: Ints) -> list[Ints]:
    """For each of the groups 0, 1, ..., its positions in `groups`, ascending."""
    order = np.argsort(groups, kind="stable")
    return [*np.split(order, np.cumsum(np.bincount(groups + 1)))[1:-1]]


def counts_by(first: Ints, second: Ints) -> Any:
    """The sparse counts of rows by their group in each. Rows with NONE in either are left out."""
    known = (first != NONE) & (second != NONE)
    shape = max(first.max() + 1, 1), max(second.max() + 1, 1)
    return sparse.csr_array((np.ones(known.sum()), (first[known], second[known])), shape=shape)


def majority_labels(groups: Ints, labels: Ints) -> Ints:
    """For each group, the label that has the most of its rows, or NONE if none has any."""
    counts = counts_by(groups, labels)
    return np.where(np.diff(counts.indptr) > 0, np.ravel(counts.argmax(axis=1)), NONE)


def arcs(tree: ClusterTree, cycles: Sequence[Ints]) -> Mask:
    """The branches that one of the cycles, each given by its rows, runs into and out of."""
    found = np.zeros(len(tree.branches), bool)
    for rows in cycles:
        on_cycle = np.unique(tree.vertices[rows])
        n_inside = np.diff(np.searchsorted(on_cycle, tree.branches))[:, 0]
        found |= (n_inside > 0) & (n_inside < len(on_cycle))
    return found


def spread(graph: Graph, labels: Ints) -> Ints:
    """Each vertex without a label joins the one that it reaches by the strongest edges."""
    is_free = labels == NONE
    borders = graph.matrix(graph.plain) @ is_free > 0
    near = np.flatnonzero(is_free | borders)
    if len(sources := np.flatnonzero(~is_free[near])):
        around = graph.among(near)
        lengths = around.matrix(1 / np.maximum(around.weights, 1e-100))
        lengths.indptr = lengths.indptr.astype(np.int32)
        lengths.indices = lengths.indices.astype(np.int32)
        origins = dijkstra(lengths, indices=sources, min_only=True, return_predecessors=True)[2]
        labels[near[origins >= 0]] = labels[near[origins[origins >= 0]]]
    return labels


def _is_background(tree: ClusterTree, labels: Ints) -> Mask:
    """By vertex, whether its cluster leans on much denser rows, with no thin place between."""
    lists, reaches = tree.neighbours.lists.tocoo(), tree.neighbours.reaches
    leaving = np.flatnonzero(labels[lists.row] != labels[lists.col])
    tails, heads, n_labels = lists.row[leaving], lists.col[leaving], labels.max() + 2

    def mean_reach(owners: Ints, vertices: Ints) -> Floats:
        sums = np.bincount(labels[owners] + 1, reaches[vertices], n_labels)
        return sums / np.maximum(np.bincount(labels[owners] + 1, minlength=n_labels), 1)

    everyone = np.arange(len(labels))
    own, at_border = mean_reach(everyone, everyone), mean_reach(tails, tails)
    beyond = mean_reach(tails, heads)
    return ((beyond > 0) & (beyond < MUCH_DENSER * own) & (at_border <= own))[labels + 1]


def partition(tree: ClusterTree, is_chosen: Mask, places_outliers: bool = False) -> Ints:
    """Each row's cluster, largest first, and NONE for a stray row.

    The clusters are the smallest of the chosen branches, and what is left of the larger ones
    where that is set apart too. With `places_outliers`, a lone stray stays in the cluster that it
    lies beside.
    """
    chosen = tree.branches[is_chosen]
    if not len(chosen):
        return np.zeros(len(tree.vertices), int)
    chosen = chosen[np.argsort(chosen[:, 0] - chosen[:, 1], kind="stable")]
    # Each vertex goes to the smallest branch that it lies in. The first stands for the whole.
    owners = np.zeros(tree.graph.n, int)
    for number, (start, stop) in enumerate(chosen, 1):
        owners[start:stop] = number
    owners[tree.is_fragment] = NONE
    sizes = np.append(tree.graph.n, chosen[:, 1] - chosen[:, 0])
    labels = np.full(tree.graph.n, NONE)
    for number, members in enumerate(rows_by_group(owners)):
        is_large = len(members) >= tree.neighbours.smallest_cluster
        if len(members) == sizes[number] or (
            (is_large or tree.neighbours.is_duplicate_cluster[members].any())
            and tree.separation(members) >= LEFTOVER
        ):
            labels[members] = number
    return without_strays(tree, spread(tree.graph, labels), places_outliers)


def without_strays(tree: ClusterTree, labels: Ints, places_outliers: bool = False) -> Ints:
    """From a group for each vertex, each row's cluster, as `partition` gives it."""
    labels = labels.copy()
    labels[_is_background(tree, labels) | (tree.neighbours.is_stray & (not places_outliers))] = NONE
    clusters = largest_first(labels[tree.vertices])
    return clusters if clusters.max() > 0 else np.zeros(len(clusters), int)


def largest_first(groups: Ints) -> Ints:
    """The same groups, numbered by size. NONE stays."""
    sizes = np.bincount(groups + 1)[1:]
    return np.append(np.argsort(np.argsort(-sizes, kind="stable")), NONE)[groups]


def renumbered(groups: Ints) -> Ints:
    """The same groups, from 0 on without a break. NONE stays."""
    return np.unique(np.append(groups, [NONE]), return_inverse=True)[1][:-1] - 1


def ramp(values: Any, ends: tuple[float, float]) -> Any:
    """0 up to the first end, 1 from the second, and even between them."""
    return np.interp(values, ends, (0.0, 1.0))


def ratios(parts: Floats, wholes: Floats) -> Floats:
    """1 where there is nothing to keep."""
    return np.divide(parts, wholes, out=np.ones(len(parts)), where=wholes > 0)
