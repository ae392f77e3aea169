"""The clusters of X, beside a Y on the same rows."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .._runtime.storage import Studied, lazy
from .._spaces.base import Space
from .._types import Ints, Mask, Sparse
from .constants import (
    AGREEMENT,
    FAINT,
    FAINT_VALLEY,
    FEWEST_FOR_COHERENCE,
    SUPPORT,
    TRACE_OF_DIP,
    WELL_SEPARATED,
)
from .mixing import touching
from .own import Nearness, OwnClusters, nearness_in
from .partition import NONE, arcs, counts_by, majority_labels, partition, ramp
from .peaks import have_own_peaks
from .tree import ClusterTree
from .valleys import valley_between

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


class Border(NamedTuple):
    """From 0 where X has no gap, saddle or valley between two sets of rows, to 1."""

    # As the evidence stands, and as it would if the narrower set had the other's separation.
    support: float
    at_most: float
    # Whether the rows thin out along a line, though their neighbours may not show it.
    has_dip: bool = False


class Original:
    """The clusters of X as they are judged against one Y. `space` is as for `OwnClusters`."""

    def __init__(self, own: OwnClusters, space: Space | None, cycles: Sequence[Ints]) -> None:
        self.own, self.tree, self._space = own, own.tree, space
        # Each row's cluster.
        self.clusters = own.labels_beside(cycles)
        # All rows but the strays.
        self.is_counted = self.clusters != NONE

    @lazy
    def touching(self) -> Sparse:
        """The pairs of clusters that touch. Where no gap parts two, one near neighbour does."""
        homes = majority_labels(self.clusters, self.own.by_gaps)
        return touching(self.tree, self.clusters, self.is_counted, homes)

    def border(self, part: Ints, others: Ints, separation: float) -> Border:
        """Between two sets of ascending vertices, of which the first has that separation."""
        if not (len(part) and len(others)):
            # Copies of one row have nothing between them, however Y parts them.
            return Border(0.0, 0.0)
        support = float(ramp(separation, SUPPORT))
        if support == 1 or have_own_peaks(self.own.faint_cores, part, others):
            return Border(1.0, 1.0)
        if self._space is None:
            # A graph cannot show a dip, but one leaves some separation.
            return Border(support, support, separation >= TRACE_OF_DIP)
        both = self.tree.separations_within(np.union1d(part, others), (part, others))
        if np.isinf(both).any():
            return Border(1.0, 1.0)
        valley = valley_between(self.tree, self._space, part, others)
        found = (valley.evidence(each) for each in (float(np.sqrt(both.prod())), both.max()))
        support, at_most = (max(support, float(ramp(each, FAINT_VALLEY))) for each in found)
        return Border(support, at_most, valley.is_dip)


class ClusterPair(Studied):
    """X's clusters beside the tree of a Y."""

    def __init__(
        self, own: OwnClusters, space: Space | None, y: ClusterTree, kept_loops: KeptLoops
    ) -> None:
        is_separated = y.separations >= WELL_SEPARATED
        cycles = kept_loops() if own.labels.any() or is_separated.any() else ()
        self.has_cycles = bool(cycles)
        self.x, self.y = Original(own, space, cycles), y
        self.clusters, self.is_counted = self.x.clusters, self.x.is_counted
        self.is_like_x = y.has_graph_of(own.tree)
        # Each row's cluster in Y: by its wide gaps alone, which are what can split a cluster, and
        # by the faint ones that follow X's too.
        self.separated_y = self.parted_y = self.clusters
        if not self.is_like_x:
            is_faint = _agrees(y, ~is_separated & (y.separations >= FAINT), self.clusters)
            is_whole = ~arcs(y, cycles)
            self.separated_y = partition(y, is_separated & is_whole, places_outliers=True)
            self.parted_y = partition(y, (is_separated | is_faint) & is_whole, places_outliers=True)

    @lazy
    def _nearness_in_y(self) -> Nearness:
        return nearness_in(self.y, self.x.tree)

    def nearness(self) -> tuple[Nearness, Nearness]:
        """In X and in Y. It is 0 in both where it cannot be told."""
        if self.x.tree.graph.n < FEWEST_FOR_COHERENCE:
            unknown = Nearness(*np.zeros((2, len(self.clusters))))
            return unknown, unknown
        return self.x.own.nearness, self._nearness_in_y
