"""A neighbour graph on some of its rows, as if it had been built on those.

Keeping only the edges among those rows would thin the graph, and tear it where it is narrow. So
rows are also joined through one dropped row, and each keeps as many neighbours as it had.
"""

from typing import Any

import numpy as np
from scipy import sparse

from .._types import Floats, Ints


def _two_steps(outward: Any) -> tuple[Ints, Ints, Floats, Floats, Ints]:
    """Each path from a kept row through a dropped one, a column, to another kept row.

    Gives its ends, the values of its two edges, and its middle.
    """
    by_middle = sparse.csc_array(outward)
    degrees = np.diff(by_middle.indptr)
    middles = np.repeat(np.arange(len(degrees)), degrees**2)
    places = np.arange(len(middles)) - np.repeat(np.cumsum(degrees**2) - degrees**2, degrees**2)
    first, second = by_middle.indptr[middles] + np.array(np.divmod(places, degrees[middles]))
    ends, values = by_middle.indices, by_middle.data
    return ends[first], ends[second], values[first], values[second], middles


def subgraph(graph: Any, rows: Ints, *, is_affinity: bool) -> Any:
    """Of a symmetric CSR graph of distances or of affinities.

    A path's distance is the sum of its edges', and the shortest counts. Its affinity is what a
    random walk carries along it, and all paths add up.
    """
    dropped = np.setdiff1d(np.arange(graph.shape[0]), rows)
    direct = graph[rows][:, rows].tocoo()
    tails, heads, first, second, middles = _two_steps(graph[rows][:, dropped])
    if is_affinity:
        indirect = first * second / np.ravel(graph.sum(axis=1))[dropped][middles]
    else:
        indirect = first + second
    keys = np.append(direct.row, tails).astype(np.int64) * len(rows) + np.append(direct.col, heads)
    order = np.argsort(keys)
    keys, starts = np.unique(keys[order], return_index=True)
    values = np.append(direct.data, indirect)[order]
    values = (np.add if is_affinity else np.minimum).reduceat(values, starts)

    tails, heads = np.divmod(keys, len(rows))
    order = np.lexsort((-values if is_affinity else values, tails))
    order = order[tails[order] != heads[order]]
    ranks = np.arange(len(order)) - np.searchsorted(tails[order], tails[order])
    kept = order[ranks < np.diff(graph.indptr)[rows][tails[order]]]
    return sparse.csr_array((values[kept], (tails[kept], heads[kept])), (len(rows),) * 2)
