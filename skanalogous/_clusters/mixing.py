"""Which groups the rows' neighbours belong to. A group is a cluster of X, or a label."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._runtime.sparse_arrays import as_csr, diagonal_array
from .._types import Floats, Ints, Mask, Sparse
from .constants import CONTACT, KEPT_IN_VOTE, NEAREST, VOTES
from .partition import NONE, renumbered, spread
from .tree import ClusterTree


class NeighbourShares(NamedTuple):
    """On one side."""

    # For each row, the share of its neighbours that are in its own group.
    own: Floats
    # Sparse, for each pair of groups: the sum over the first's rows of their shares in the second.
    between: Any


def neighbour_shares(
    tree: ClusterTree, groups: Ints, is_counted: Mask, lists: Sparse | None = None
) -> NeighbourShares:
    """Among the counted rows. Those in no group are strangers to all.

    A cluster of duplicate rows is its own neighbour. `lists` may have fewer than the tree's.
    """
    to_itself = diagonal_array(tree.neighbours.is_duplicate_cluster.astype(float))
    links = (tree.neighbours.lists if lists is None else lists) + to_itself
    places, n_groups = tree.vertices, groups.max() + 1
    columns = np.where(groups < 0, n_groups, groups)
    entries = is_counted / tree.masses[places], (places, columns)
    seen = links @ sparse.csr_array(entries, shape=(tree.graph.n, n_groups + 1))
    totals = np.ravel(seen.sum(axis=1))[places]
    scales = np.divide(1, totals, out=np.zeros(len(totals)), where=totals > 0)
    senders = sparse.csr_array((scales * is_counted, (columns, places)), shape=seen.shape[::-1])
    return NeighbourShares(np.ravel(seen[places, columns]) * scales, (senders @ seen)[:-1, :-1])


def contacts(between: Any, sizes: Any, homes: Ints | None = None) -> Sparse:
    """The pairs of groups, in both orders, where one has a border's worth of the other's shares.

    Any share is enough between two that have the same one of the `homes`.
    """
    shares = between.tocoo()
    borders = np.sqrt(np.minimum(sizes[shares.row], sizes[shares.col]))
    if homes is not None:
        borders *= homes[shares.row] != homes[shares.col]
    is_contact = (shares.data > CONTACT * borders) & (shares.row != shares.col)
    ends = shares.row[is_contact], shares.col[is_contact]
    one_way = sparse.csr_array((shares.data[is_contact], ends), shape=shares.shape)
    return (one_way + one_way.T).tocsr()


def touching(
    tree: ClusterTree, groups: Ints, is_counted: Mask, homes: Ints | None = None
) -> Sparse:
    """The `contacts` by the rows' few nearest neighbours, which a small group has within itself."""
    lists = tree.neighbours.lists.copy()
    firsts = np.repeat(np.ravel(lists.max(axis=1).toarray()), np.diff(lists.indptr))
    lists.data = lists.data * (lists.data >= NEAREST * firsts)
    lists.eliminate_zeros()
    between = neighbour_shares(tree, groups, is_counted, lists).between
    return contacts(between, np.bincount(groups + 1, is_counted)[1:], homes)


def joined(first: Ints, second: Ints, n: int) -> Ints:
    """For each of n groups, its component under those pairs. Higher numbers only join others."""
    size = max(n, first.max(initial=0) + 1, second.max(initial=0) + 1)
    pairs = as_csr((np.ones(len(first)), (first, second)), shape=(size, size))
    return renumbered(connected_components(pairs, directed=False)[1][:n])


def voted(tree: ClusterTree, groups: Ints) -> Ints:
    """Each vertex joins the group that most of its neighbours are in, which smooths the borders."""
    if groups.max() < 1:
        return groups
    is_placed, n = groups != NONE, tree.graph.n
    before = np.bincount(groups + 1, tree.masses)
    links = tree.neighbours.lists + diagonal_array(np.ones(n))
    for _ in range(VOTES):
        entries = tree.masses[is_placed], (np.flatnonzero(is_placed), groups[is_placed])
        votes = sparse.csr_array(links @ sparse.csr_array(entries, shape=(n, groups.max() + 1)))
        votes.sort_indices()
        most = np.repeat(np.ravel(votes.max(axis=1).toarray()), np.diff(votes.indptr))
        tally = votes.tocoo()
        winners = np.full(n, NONE)
        np.maximum.at(winners, tally.row[tally.data == most], tally.col[tally.data == most])
        groups = np.where(is_placed, winners, NONE)
    is_left = (np.bincount(groups + 1, tree.masses, len(before)) >= KEPT_IN_VOTE * before)[
        groups + 1
    ]
    return renumbered(
        np.where(is_placed, spread(tree.graph, np.where(is_left, groups, NONE)), NONE)
    )
