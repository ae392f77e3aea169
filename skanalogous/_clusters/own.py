"""The clusters of one data set, and all else that it alone can tell."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._runtime.parallel import checkpoint
from .._runtime.storage import lazy
from .._spaces.base import Space
from .._types import Floats, Ints, Mask
from .constants import CLEAR, FAINT_PEAK, FIRST, NEAR, PEAK
from .merging import divided
from .mixing import NeighbourShares, joined, neighbour_shares, voted
from .partition import NONE, arcs, counts_by, largest_first, partition, without_strays
from .peaks import Landscape, basins
from .tree import ClusterTree

# The rows' neighbours are read in so many blocks, of at least so many rows.
N_BLOCKS, LEAST_BLOCK = 32, 2048


class Nearness(NamedTuple):
    """How near each row's neighbours of X are, in one side's tree."""

    # The mean of 0.5 - remoteness, which is 0 by chance.
    mean: Floats
    # The share of them whose remoteness is below NEAR.
    share: Floats


def nearness_in(tree: ClusterTree, x: ClusterTree) -> Nearness:
    rows, found = x.rows_for(tree), np.empty((2, len(x.vertices)))
    # Each block takes a pass over the whole tree, so they are few.
    size = max(len(x.vertices) // N_BLOCKS, LEAST_BLOCK)
    for start in range(0, len(x.vertices), size):
        checkpoint()
        lists = x.neighbours.lists[x.vertices[start : start + size]].tocoo()
        n = lists.shape[0]
        shares = lists.data / np.bincount(lists.row, lists.data, n)[lists.row]
        remoteness = tree.remoteness(start + lists.row, rows[lists.col])
        for each, part in zip(found, (0.5 - remoteness, remoteness < NEAR), strict=True):
            each[start : start + size] = np.bincount(lists.row, shares * part, n)
    return Nearness(*found)


class OwnClusters:
    """What is found here serves for every Y that the data set is compared with. None is changed.

    `space` has the distances between all rows, and is None for a given graph. It is not kept.

    Attributes
    ----------
    by_gaps : ndarray
        Each row's cluster, where gaps alone part them.
    labels : ndarray
        Each row's cluster, where saddles and valleys part them too.
    faint_cores : ndarray
        For each vertex, its peak among those that are too low to make a cluster as well, or NONE.
    """

    def __init__(self, tree: ClusterTree, space: Space | None) -> None:
        self.tree = tree
        # The branches that are clusters.
        self._is_cluster = (tree.separations >= CLEAR) & (tree.separations.max(initial=0) >= FIRST)
        self.by_gaps = partition(tree, self._is_cluster)
        landscape = Landscape(tree, space is not None and space.is_squared)
        self.faint_cores = landscape.cores(FAINT_PEAK)
        groups = basins(tree, self.by_gaps[tree.rows], landscape.cores(PEAK))
        if space is not None:
            groups = divided(tree, space, groups)
        self.labels = without_strays(tree, voted(tree, groups))

    def labels_beside(self, cycles: Sequence[Ints]) -> Ints:
        """The `labels`, where no cluster is an arc of one of the cycles."""
        tree, labels = self.tree, self.labels
        is_arc = self._is_cluster & arcs(tree, cycles)
        n, pairs = labels.max() + 1, [np.empty((2, 0), int)]
        for rows in cycles:
            met = np.setdiff1d(labels[rows], NONE)
            pairs.append(np.array([met[:-1], met[1:]]))
        if is_arc.any():
            # A cycle can pass a cluster by that lies in a branch with its arcs.
            homes = partition(tree, self._is_cluster & ~is_arc)
            is_joined = np.append(np.diff(counts_by(homes, self.by_gaps).indptr) > 1, False)
            counts = counts_by(labels, np.where(is_joined[homes], homes, NONE)).tocoo()
            is_most = 2 * counts.data > np.bincount(labels + 1)[1:][counts.row]
            pairs.append(np.array([counts.row, n + counts.col])[:, is_most])
        first, second = np.hstack(pairs)
        wholes = joined(first, second, n)
        if wholes.max() + 1 == n:
            return labels
        found = largest_first(np.append(wholes, NONE)[labels])
        return found if found.max() > 0 else np.zeros(len(found), int)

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
