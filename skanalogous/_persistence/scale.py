"""The size of a data set, against which a bar is long or short."""

import math

import numpy as np
from scipy.sparse.csgraph import dijkstra

from .._kernels.distances import finite_squares
from .._runtime.sparse_arrays import as_csr
from .._types import Floats, Ints
from .bands import LARGEST, entry_bands, joined

# The scale of a neighbour graph is measured along paths from this many points.
N_PATH_SOURCES = 32


def rounded_scale(size: float) -> float:
    """To ten digits, so that the order of a sum does not count, and 1 in place of zero."""
    return float(f"{size:.10g}") or 1.0


def root_mean_square(values: Floats) -> float:
    """Of the finite values, and 1 where that is zero. Rounded, so that order does not count."""
    sample = values[:: max(1, len(values) // 1024)]
    for candidates in (sample, values):
        # A unit near the largest value keeps the squares within float64's range.
        unit = max(float(candidates.max(where=candidates < np.inf, initial=0)), 1e-300)
        count, total = finite_squares(values, unit)
        if 0 < total < math.inf:
            return rounded_scale(unit * math.sqrt(total / count))
    return 1.0


def path_scale(edges: Ints, lengths: Floats, n: int) -> float:
    """The root mean square of shortest paths, from sources that no order of rows changes."""
    graph = as_csr((lengths, tuple(edges.T)), shape=(n, n))
    by_weight = np.argsort(np.bincount(edges.ravel(), np.repeat(lengths, 2), n), kind="stable")
    sources = by_weight[:: max(1, n // N_PATH_SOURCES)]
    return root_mean_square(dijkstra(graph, directed=False, indices=sources).ravel())


def matrix_scale(matrix: Floats, n_rows: int, may_be_sparse: bool) -> float:
    """The root mean square of a condensed or a rectangular matrix.

    The few entries of a neighbour graph say nothing of its size. So where most are infinite,
    the lengths of shortest paths stand in for them.
    """
    if not may_be_sparse or 2 * np.count_nonzero(matrix < np.inf) >= matrix.size:
        return root_mean_square(matrix.ravel())
    edges, lengths, _ = joined(entry_bands(matrix, n_rows, -math.inf, LARGEST), 1)
    n = n_rows
    if matrix.ndim == 2:
        edges, n = edges + np.array([0, n_rows], np.int32), sum(matrix.shape)
    return path_scale(edges, lengths, n)


def listed_scale(
    vertex_values: Floats, edges: Ints, values: Floats, n_vertices: int, are_squares: bool
) -> float:
    """That of a complex whose values need not be distances, counted from a typical vertex's.

    An alpha complex has a few huge values, from slivers on its hull, and a weighted one a few
    negative ones. So the highest tenth of the edges count as no longer than the rest. Where edges
    join only neighbours, the paths along them are the larger measure, as for a neighbour graph.
    With `are_squares`, it is the values' roots that add up along a path.
    """
    lengths = np.abs(values - np.median(vertex_values))
    if lengths.any():
        lengths = np.minimum(lengths, np.quantile(lengths[lengths > 0], 0.9, method="higher"))
    spread = root_mean_square(lengths)
    if edges.shape[1] < 2 or not lengths.any():
        return spread
    if are_squares:
        return max(spread, path_scale(edges, np.sqrt(lengths), n_vertices) ** 2)
    return max(spread, path_scale(edges, lengths, n_vertices))
