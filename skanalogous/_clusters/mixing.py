"""Which groups the rows' neighbours belong to. A group is a cluster of X, or a label."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._types import Floats, Ints, Mask
from .tree import ClusterTree


class NeighbourShares(NamedTuple):
    """On one side."""

    # For each row, the share of its neighbours that are in its own group.
    own: Floats
    # Sparse, for each pair of groups: the sum over the first's rows of their shares in the second.
    between: Any


def _shares(places: Ints, links: Any, groups: Ints, is_counted: Mask) -> NeighbourShares:
    """Each row is at one of the `places`, whose neighbours are their `links`, or themselves."""
    n_groups = groups.max() + 1
    columns = np.where(groups < 0, n_groups, groups)
    masses = np.bincount(places)
    entries = is_counted / masses[places], (places, columns)
    seen = sparse.csr_array(entries, shape=(len(masses), n_groups + 1))
    seen = seen if links is None else links @ seen
    totals = np.ravel(seen.sum(axis=1))[places]
    scales = np.divide(1, totals, out=np.zeros(len(totals)), where=totals > 0)
    senders = sparse.csr_array((scales * is_counted, (columns, places)), shape=seen.shape[::-1])
    return NeighbourShares(np.ravel(seen[places, columns]) * scales, (senders @ seen)[:-1, :-1])


def neighbour_shares(tree: ClusterTree, groups: Ints, is_counted: Mask) -> NeighbourShares:
    """Among the counted rows. Those in no group are strangers to all.

    A cluster of duplicate rows is its own neighbour.
    """
    to_itself = sparse.csr_array(sparse.diags(tree.neighbours.is_duplicate_cluster.astype(float)))
    return _shares(tree.vertices, tree.neighbours.lists + to_itself, groups, is_counted)


def label_shares(labels: Ints, groups: Ints, is_counted: Mask) -> NeighbourShares:
    """The same for a clusterer, where a row's neighbours are all those with its label."""
    return _shares(labels + 1, None, groups, is_counted)
