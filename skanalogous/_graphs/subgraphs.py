"""A neighbour graph on some of its rows, as if it had been built on those.

Keeping only the edges among those rows would thin the graph, and tear it where it is narrow. So
rows are also joined through one dropped row, and each keeps as many neighbours as it had.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from .._runtime.memory import require_memory
from .._runtime.parallel import checkpoint
from .._types import Floats, Ints, Sparse

# Pairs of rows are joined a block at a time: a quarter of the graph's entries, within these bounds.
FEWEST_PAIRS, MOST_PAIRS = 2**12, 2**19
# The peaks, measured on kernels and on neighbour graphs.
BYTES_PER_ENTRY, BYTES_PER_PAIR, BYTES_PER_ROW = 100, 100, 100

Entries = tuple[Ints, Ints, Floats]


def _blocks(costs: Floats, budget: int) -> Iterator[slice]:
    """Consecutive rows, which after the first cost less than `budget` together."""
    starts = np.flatnonzero(np.diff(np.cumsum(costs) // budget, prepend=-1))
    return (slice(*ends) for ends in pairwise([*starts.tolist(), len(costs)]))


def _least(cells: Ints, values: Floats, n_cells: int) -> tuple[Ints, Floats]:
    """Each cell once, ascending, with the least of its finite values."""
    if n_cells <= 2 * len(cells):
        least = np.full(n_cells, np.inf)
        np.minimum.at(least, cells, values)
        cells = np.flatnonzero(least < np.inf)
        return cells, least[cells]
    order = np.argsort(cells)
    cells = cells[order]
    starts = np.flatnonzero(np.diff(cells, prepend=-1))
    return cells[starts], np.minimum.reduceat(values[order], starts)


def _shortest(direct: Sparse, outward: Sparse, inward: Sparse) -> Entries:
    """The least length of a direct edge, or of an outward and then an inward one."""
    n, width = direct.shape
    onward = inward[outward.indices]
    counts, starts = np.diff(onward.indptr), np.arange(n, dtype=np.int64) * width
    cells = np.append(
        np.repeat(starts, np.diff(direct.indptr)) + direct.indices,
        np.repeat(starts, np.diff(onward.indptr[outward.indptr])) + onward.indices,
    )
    lengths = np.append(direct.data, np.repeat(outward.data, counts) + onward.data)
    cells, lengths = _least(cells, lengths, n * width)
    return (*np.divmod(cells, width), lengths)


def _carried(direct: Sparse, outward: Sparse, inward: Sparse) -> Entries:
    """Minus the total affinity, so that the least is the best, as for lengths."""
    total = (direct + outward @ inward).tocoo()
    return total.row, total.col, -total.data


def _best(entries: Entries, first_row: int, counts: Ints) -> Entries:
    """Of a block's entries, the `counts` least of each row, off the diagonal."""
    tails, heads, values = entries
    tails = tails.astype(np.int64) + first_row
    order = np.lexsort((values, tails))
    order = order[tails[order] != heads[order]]
    ranks = np.arange(len(order)) - np.searchsorted(tails[order], tails[order])
    kept = order[ranks < counts[tails[order]]]
    return tails[kept], heads[kept], values[kept]


def subgraph(
    graph: Sparse, rows: Ints, *, is_affinity: bool, max_memory: float | None = None
) -> Any:
    """Of a symmetric CSR graph of distances or of affinities. It is symmetric and sorted too.

    A path's distance is the sum of its edges', and the shortest counts. Its affinity is what a
    random walk carries along it, and all paths add up. An edge stays if either end keeps it.
    """
    n, m = graph.shape[0], len(rows)
    budget = min(max(graph.nnz // 4, FEWEST_PAIRS), MOST_PAIRS)
    require_memory(
        BYTES_PER_ENTRY * graph.nnz + BYTES_PER_PAIR * budget + BYTES_PER_ROW * n,
        f"A subsample of a graph with {graph.nnz:,} entries",
        max_memory,
        "Give a graph with fewer neighbours for each row",
    )
    dropped = np.setdiff1d(np.arange(n), rows)
    direct, outward = graph[rows][:, rows], graph[rows][:, dropped]
    inward, counts = sparse.csr_array(outward.T, dtype=float), np.diff(graph.indptr)[rows]
    n_onward = np.diff(inward.indptr)
    n_pairs = np.diff(np.append(0, np.cumsum(n_onward[outward.indices]))[outward.indptr]) + counts
    if is_affinity:
        inward.data = inward.data / np.repeat((graph @ np.ones(n))[dropped], n_onward)
        # A product never lists the paths, only their ends.
        n_pairs = np.minimum(n_pairs, m)
    join, cells, values = _carried if is_affinity else _shortest, [], []
    for block in _blocks(n_pairs, budget):
        checkpoint()
        tails, heads, best = _best(join(direct[block], outward[block], inward), block.start, counts)
        cells.append(np.minimum(tails, heads) * m + np.maximum(tails, heads))
        values.append(np.abs(best))
    del direct, outward, inward
    upper, weights = _least(np.concatenate(cells), np.concatenate(values), m * m)
    del cells, values
    index_type = np.int32 if max(m, 2 * len(upper)) < 2**31 else np.int64
    low, high = (end.astype(index_type) for end in np.divmod(upper, m))
    # SciPy's arithmetic would drop the edges of length zero.
    ends = np.append(high, low), np.append(low, high)
    return sparse.csr_array((np.tile(weights, 2), ends), (m, m))
