"""The group among whose rows each row lies. No word and no score reads this."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from .._types import Ints, Sparse
from .findings import ClusterFindings
from .partition import NONE
from .tree import ClusterTree

# Weights that differ by this share tie, so that every processor names the same group.
TIE = 1e-9


def strongest(weights: Sparse) -> Ints:
    """For each row of a CSR array, the first column with its largest weight above 0, or NONE."""
    counts = np.diff(weights.indptr)
    found, starts = np.full(len(counts), NONE), weights.indptr[:-1][counts > 0]
    if len(starts):
        most = np.maximum.reduceat(weights.data, starts)
        is_most = weights.data >= (1 - TIE) * np.repeat(most, counts[counts > 0])
        firsts = np.minimum.reduceat(np.where(is_most, weights.indices, weights.shape[1]), starts)
        found[counts > 0] = np.where(most > 0, firsts, NONE)
    return found


def groups_around(tree: ClusterTree, groups: Ints) -> Ints:
    """For each row, the group that its neighbours vote for, nearer ones more. NONE has no vote.

    A row with copies lies among those first, so there its own place votes too.
    """
    rows = np.flatnonzero(groups != NONE)
    places = tree.vertices[rows]
    shape = tree.graph.n, max(groups.max() + 1, 1)
    shares = sparse.csr_array((1 / tree.masses[places], (places, groups[rows])), shape=shape)
    votes = tree.neighbours.lists @ shares + shares.multiply(tree.masses[:, None] - 1)
    return strongest(sparse.csr_array(votes))[tree.vertices]


def with_groups_around(found: ClusterFindings, tree: ClusterTree) -> ClusterFindings:
    """`tree` is that of an embedding, or for a clustering that of X."""
    main = "clusters" if found.clustering is None else "clustering"
    changes = {
        name: replace(grouping, among=groups_around(tree, grouping.groups))
        for name in (main, "labels")
        if (grouping := getattr(found, name)) is not None
    }
    return replace(found, **changes)
