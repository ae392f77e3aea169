"""The clusters of X and of Y, side by side."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .._runtime.storage import lazy
from .._types import Floats, Ints, Mask
from .constants import (
    AGREEMENT,
    CLEAR,
    FAINT,
    FEWEST_FOR_COHERENCE,
    FIRST,
    NEAR,
    SEVERAL,
    WELL_SEPARATED,
)
from .partition import NONE, counts_by, partition
from .tree import ClusterTree


class Nearness(NamedTuple):
    """How near each row's neighbours of X are, in one side's tree."""

    # The mean of 0.5 - remoteness, which is 0 by chance.
    mean: Floats
    # The share of them whose remoteness is below NEAR.
    share: Floats


def _agrees(y: ClusterTree, is_asked: Mask, clusters: Ints) -> Mask:
    """Which of these branches have some of the clusters inside, and the others outside."""
    found = np.zeros(len(is_asked), bool)
    if not (clusters.any() and is_asked.any()):
        return found
    counts = counts_by(y.vertices, clusters)
    sizes = np.ravel(counts.sum(axis=0))
    for branch in np.flatnonzero(is_asked):
        at = slice(*counts.indptr[y.branches[branch]])
        inside = np.bincount(counts.indices[at], counts.data[at], len(sizes))
        n_misplaced = np.minimum(inside, sizes - inside).sum()
        found[branch] = n_misplaced < AGREEMENT * min(inside.sum(), (sizes - inside).sum())
    return found


class Sides:
    """`y` is Y's tree, or a clusterer's labels. `kept_loops` gives the rows of their cycles.

    Attributes
    ----------
    clusters : ndarray
        Each row's cluster in X.
    separated_y : ndarray
        Each row's cluster in Y, by its wide gaps alone. Only those can split a cluster.
    clusters_y : ndarray
        Each row's cluster in Y, by its wide gaps and by the faint ones that follow X's.
    is_counted : ndarray of bool
        All rows but the strays of X, and a clusterer's noise.
    """

    def __init__(
        self,
        x: ClusterTree,
        y: ClusterTree | Ints,
        kept_loops: Callable[[], Sequence[Ints]] = tuple,
    ) -> None:
        self.x, self.y = x, y
        is_cluster = x.separations >= CLEAR
        is_cluster &= x.separations.max(initial=0) >= FIRST or is_cluster.sum() >= SEVERAL
        has_separated = isinstance(y, ClusterTree) and (y.separations >= WELL_SEPARATED).any()
        cycles = kept_loops() if is_cluster.any() or has_separated else ()
        self.clusters = partition(x, is_cluster, cycles)
        self.is_counted = self.clusters != NONE
        if not isinstance(y, ClusterTree):
            self.clusters_y = self.separated_y = y
            self.is_counted &= y != NONE
        elif y.has_graph_of(x):
            self.clusters_y = self.separated_y = self.clusters
        else:
            is_separated = y.separations >= WELL_SEPARATED
            is_faint = _agrees(y, ~is_separated & (y.separations >= FAINT), self.clusters)
            self.separated_y = partition(y, is_separated, cycles, places_outliers=True)
            self.clusters_y = partition(y, is_separated | is_faint, cycles)

    @lazy
    def nearness(self) -> tuple[Nearness, Nearness]:
        """In X and in Y. It is 0 in both where it cannot be told, as for a clusterer."""
        x, y, n = self.x, self.y, len(self.clusters)
        if not isinstance(y, ClusterTree) or x.graph.n < FEWEST_FOR_COHERENCE:
            unknown = Nearness(np.zeros(n), np.zeros(n))
            return unknown, unknown
        # One row stands for each vertex of X, whatever the order of the rows.
        standing_for = np.lexsort((y.vertices, x.vertices))[np.cumsum(x.masses) - 1]
        lists = x.neighbours.lists[x.vertices].tocoo()
        shares = lists.data / np.bincount(lists.row, lists.data, n)[lists.row]

        def in_tree(tree: ClusterTree) -> Nearness:
            remoteness = tree.remoteness(lists.row, standing_for[lists.col])
            parts = 0.5 - remoteness, remoteness < NEAR
            return Nearness(*(np.bincount(lists.row, shares * p, n).astype(float) for p in parts))

        # In X, any row of a vertex would stand for it alike.
        return x.findings.recall("nearness", lambda: in_tree(x)), in_tree(y)
