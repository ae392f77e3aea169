"""The graphs that nearest neighbours make."""

from typing import Any

import numpy as np
from scipy import sparse

from .._types import Floats, Ints

# The strict graph joins two rows if each is among the other's MUTUAL nearest, or if one is among
# the other's NEAREST. A short cut between two sheets starts at a lonely row, so it is rarely
# mutual; a chance gap in a curve is crossed by mutual neighbours.
MUTUAL, NEAREST = 20, 5
# See `tethered`.
TETHER = 0.1


def neighbour_graph(distances: Floats, neighbours: Ints, nearest: int, mutual: int = 0) -> Any:
    """The symmetric graph of lengths that joins each row to its `nearest` neighbours.

    It also joins rows that are among each other's `mutual` nearest. Stored zeros are edges.
    """
    n = len(neighbours)
    width = min(max(nearest, mutual), neighbours.shape[1])
    lengths = distances[:, :width].ravel()
    tails, heads = np.repeat(np.arange(n), width), neighbours[:, :width].ravel()
    codes = np.minimum(tails, heads) * n + np.maximum(tails, heads)
    codes, first, edge, n_ends = np.unique(
        codes, return_index=True, return_inverse=True, return_counts=True
    )
    is_kept = n_ends == 2
    is_kept[edge[np.tile(np.arange(width) < nearest, n)]] = True
    is_kept &= lengths[first] < np.inf
    low, high = (end.astype(np.int32) for end in np.divmod(codes[is_kept], n))
    ends = np.concatenate([low, high]), np.concatenate([high, low])
    return sparse.csr_array((np.tile(lengths[first[is_kept]], 2), ends), shape=(n, n))


def tethered(graph: Any) -> Any:
    """Affinities in which each row's NEAREST strongest edges have TETHER of its strongest.

    Under a Gaussian kernel, a few outliers that are near each other are all but cut off. Their
    modes would be the slowest, and crowd out those of the data's shape. A row with no more edges
    than that was not made by a kernel, and is left alone.
    """
    counts = np.diff(graph.indptr)
    rows = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    floors = np.zeros(len(counts))
    floors[counts > 0] = TETHER * np.maximum.reduceat(graph.data, graph.indptr[:-1][counts > 0])
    n_strong = np.bincount(rows[graph.data >= floors[rows]], minlength=len(counts))
    entries = np.flatnonzero(((n_strong < NEAREST) & (counts > NEAREST))[rows])
    entries = entries[np.lexsort((-graph.data[entries], rows[entries]))]
    ranks = np.arange(len(entries)) - np.searchsorted(rows[entries], rows[entries])
    entries = entries[ranks < NEAREST]
    ends = rows[entries], graph.indices[entries]
    tethers = sparse.csr_array((floors[rows[entries]], ends), shape=graph.shape)
    return graph.maximum(tethers.maximum(tethers.T)) if len(entries) else graph


def unweighted(graph: Any) -> Any:
    """Affinity 1 for each stored entry."""
    return sparse.csr_array((np.ones(graph.nnz), graph.indices, graph.indptr), shape=graph.shape)
