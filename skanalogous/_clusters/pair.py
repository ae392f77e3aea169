"""The clusters of X and of Y, side by side."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from .._runtime.storage import lazy
from .._types import Ints, Mask
from .constants import AGREEMENT, FAINT, FEWEST_FOR_COHERENCE, WELL_SEPARATED
from .mixing import NeighbourShares, label_shares, neighbour_shares
from .own import Nearness, OwnClusters, nearness_in
from .partition import NONE, arcs, counts_by, partition
from .tree import ClusterTree

# Gives the rows of the cycles of the loops that Y kept.
KeptLoops: TypeAlias = Callable[[], Sequence[Ints]]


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


class ClusterPair(ABC):
    """X's clusters beside those of Y."""

    x: OwnClusters
    # Each row's cluster in X.
    clusters: Ints
    # Each row's cluster in Y, by its wide gaps alone. Only those can split a cluster.
    separated_y: Ints
    # Each row's cluster in Y, by its wide gaps and by the faint ones that follow X's.
    clusters_y: Ints
    # All rows but the strays of X, and a clusterer's noise.
    is_counted: Mask
    # The fewest rows that Y can cut off a cluster.
    smallest_piece: int

    @abstractmethod
    def shares_in_y(self, groups: Ints) -> NeighbourShares: ...

    def nearness(self) -> tuple[Nearness, Nearness]:
        """In X and in Y. It is 0 in both where it cannot be told, as for a clusterer."""
        unknown = Nearness(*np.zeros((2, len(self.clusters))))
        return unknown, unknown


class LabelPair(ClusterPair):
    """X's clusters beside a clusterer's labels."""

    def __init__(self, x: OwnClusters, labels: Ints, kept_loops: KeptLoops) -> None:
        self.x, self.smallest_piece = x, 1
        self.clusters = x.labels_beside(kept_loops() if x.is_cluster.any() else ())
        self.clusters_y = self.separated_y = labels
        self.is_counted = (self.clusters != NONE) & (labels != NONE)

    def shares_in_y(self, groups: Ints) -> NeighbourShares:
        return label_shares(self.clusters_y, groups, self.is_counted)


class TreePair(ClusterPair):
    """X's clusters beside those of a Y on the same rows."""

    def __init__(self, x: OwnClusters, y: ClusterTree, kept_loops: KeptLoops) -> None:
        self.x, self.y, self.smallest_piece = x, y, x.tree.neighbours.smallest_cluster
        is_separated = y.separations >= WELL_SEPARATED
        cycles = kept_loops() if x.is_cluster.any() or is_separated.any() else ()
        self.clusters = self.clusters_y = self.separated_y = x.labels_beside(cycles)
        self.is_counted = self.clusters != NONE
        if not y.has_graph_of(x.tree):
            is_faint = _agrees(y, ~is_separated & (y.separations >= FAINT), self.clusters)
            is_whole = ~arcs(y, cycles)
            self.separated_y = partition(y, is_separated & is_whole, places_outliers=True)
            self.clusters_y = partition(y, (is_separated | is_faint) & is_whole)

    def shares_in_y(self, groups: Ints) -> NeighbourShares:
        return neighbour_shares(self.y, groups, self.is_counted)

    @lazy
    def _nearness_in_y(self) -> Nearness:
        return nearness_in(self.y, self.x.tree)

    def nearness(self) -> tuple[Nearness, Nearness]:
        if self.x.tree.graph.n < FEWEST_FOR_COHERENCE:
            return super().nearness()
        return self.x.nearness, self._nearness_in_y
