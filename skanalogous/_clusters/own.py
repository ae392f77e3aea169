"""The clusters of one data set, and all else that its tree alone can tell."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._runtime.storage import lazy
from .._types import Floats, Ints, Mask
from .constants import CLEAR, FIRST, NEAR, SEVERAL
from .mixing import NeighbourShares, neighbour_shares
from .partition import NONE, arcs, partition
from .tree import ClusterTree


class Nearness(NamedTuple):
    """How near each row's neighbours of X are, in one side's tree."""

    # The mean of 0.5 - remoteness, which is 0 by chance.
    mean: Floats
    # The share of them whose remoteness is below NEAR.
    share: Floats


def nearness_in(tree: ClusterTree, x: ClusterTree) -> Nearness:
    lists, n = x.neighbours.lists[x.vertices].tocoo(), len(x.vertices)
    shares = lists.data / np.bincount(lists.row, lists.data, n)[lists.row]
    remoteness = tree.remoteness(lists.row, x.rows_for(tree)[lists.col])
    parts = 0.5 - remoteness, remoteness < NEAR
    return Nearness(*(np.bincount(lists.row, shares * p, n).astype(float) for p in parts))


class OwnClusters:
    """What is found here serves for every Y that the data set is compared with. None is changed."""

    def __init__(self, tree: ClusterTree) -> None:
        self.tree = tree
        is_clear = tree.separations >= CLEAR
        # The branches that are clusters.
        self.is_cluster = is_clear & (
            tree.separations.max(initial=0) >= FIRST or is_clear.sum() >= SEVERAL
        )

    @lazy
    def labels(self) -> Ints:
        """Each row's cluster."""
        return partition(self.tree, self.is_cluster)

    def labels_beside(self, cycles: Sequence[Ints]) -> Ints:
        """The same, where no cluster is an arc of one of the cycles."""
        is_arc = self.is_cluster & arcs(self.tree, cycles)
        return partition(self.tree, self.is_cluster & ~is_arc) if is_arc.any() else self.labels

    @lazy
    def nearness(self) -> Nearness:
        return nearness_in(self.tree, self.tree)

    @lazy
    def _own_shares(self) -> NeighbourShares:
        return neighbour_shares(self.tree, self.labels, self.labels != NONE)

    def shares(self, groups: Ints, is_counted: Mask) -> NeighbourShares:
        """`neighbour_shares` in this data set."""
        if groups is self.labels and np.array_equal(is_counted, groups != NONE):
            return self._own_shares
        return neighbour_shares(self.tree, groups, is_counted)
