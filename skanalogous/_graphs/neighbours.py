"""The graphs that nearest neighbours make."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._spaces.search import TIE, Nearest
from .._types import Floats, Ints, Sparse

# The strict graph joins two rows if each is among the other's MUTUAL nearest, or if one is among
# the other's NEAREST. A short cut between two sheets starts at a lonely row, so it is rarely
# mutual; a chance gap in a curve is crossed by mutual neighbours.
MUTUAL, NEAREST = 20, 5
# See `with_weak_edges_raised`.
LEAST_SHARE = 0.1
# An edge with less than this share of the strongest at each of its ends joins no two components.
# The walk would cross it so rarely that rounding would decide how the sides lie to each other.
NEGLIGIBLE = 1e-10


def graph_of(found: Nearest, n: int, nearest: int, mutual: int = 0) -> Any:
    """The symmetric graph of lengths that joins each row to its `nearest` neighbours.

    It also joins rows that are among each other's `mutual` nearest. Stored zeros are edges.
    """
    is_listed = found.ranks < max(nearest, mutual)
    tails, heads, lengths, ranks = (part[is_listed] for part in found)
    codes = np.minimum(tails, heads).astype(np.int64) * n + np.maximum(tails, heads)
    order = np.argsort(codes)
    codes, lengths, is_kept = codes[order], lengths[order], (ranks < nearest)[order]
    # A mutual pair is listed twice, and the first listing stands for both.
    twice = np.flatnonzero(codes[1:] == codes[:-1])
    is_kept[twice], is_kept[twice + 1] = True, False
    lengths[twice] = np.minimum(lengths[twice], lengths[twice + 1])
    low, high = (end.astype(np.int32) for end in np.divmod(codes[is_kept], n))
    ends = np.concatenate([high, low]), np.concatenate([low, high])
    return sparse.csr_array((np.tile(lengths[is_kept], 2), ends), shape=(n, n))


def _strongest(graph: Sparse) -> Floats:
    """Each row's largest entry, or 0."""
    has_edge = np.diff(graph.indptr) > 0
    strongest = np.zeros(len(has_edge))
    strongest[has_edge] = np.maximum.reduceat(graph.data, graph.indptr[:-1][has_edge])
    return strongest


def with_weak_edges_raised(graph: Sparse) -> Any:
    """Affinities in which each row's NEAREST strongest edges have LEAST_SHARE of its strongest.

    So have those that tie with the last of them. Under a Gaussian kernel, a few outliers that are
    near each other are all but cut off. Their modes would be the slowest, and crowd out those of
    the data's shape. A row with no more edges than that is not from a kernel, and is left alone.
    """
    counts = np.diff(graph.indptr)
    rows = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    floors = LEAST_SHARE * _strongest(graph)
    n_strong = np.bincount(rows[graph.data >= floors[rows]], minlength=len(counts))
    entries = np.flatnonzero(((n_strong < NEAREST) & (counts > NEAREST))[rows])
    entries = entries[np.lexsort((-graph.data[entries], rows[entries]))]
    last = entries[np.searchsorted(rows[entries], rows[entries]) + NEAREST - 1]
    entries = entries[graph.data[entries] >= (1 - TIE) * graph.data[last]]
    ends = rows[entries], graph.indices[entries]
    raised = sparse.csr_array((floors[rows[entries]], ends), shape=graph.shape)
    return graph.maximum(raised.maximum(raised.T)) if len(entries) else graph


def components_of(graph: Sparse) -> tuple[int, Ints]:
    """Of affinities: how many parts only NEGLIGIBLE edges join, and each vertex's."""
    if graph.data.min(initial=1) < NEGLIGIBLE * graph.data.max(initial=0):
        floors = NEGLIGIBLE * _strongest(graph)
        graph = graph.copy()
        # An edge is kept in the row of either end that it counts for.
        graph.data[graph.data < np.repeat(floors, np.diff(graph.indptr))] = 0
        graph.eliminate_zeros()
    return connected_components(graph, directed=False)


def unweighted(graph: Sparse) -> Any:
    """Affinity 1 for each stored entry."""
    return sparse.csr_array((np.ones(graph.nnz), graph.indices, graph.indptr), shape=graph.shape)
