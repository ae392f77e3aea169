"""A square array: coordinates, a matrix among its own rows, or one between two sets."""

import numpy as np
from scipy import sparse

from ..._runtime.alerts import warn_user
from ..._types import Floats, Ints, Matrix
from ..entries import set_metric
from .signs import LEAST_ROWS, NEARLY, sampled_rows


def _mirrored(matrix: Matrix) -> tuple[Ints, Ints, Floats, Floats]:
    """Edges of sampled rows of an array or CSR array: rows, columns, values and their mirrors."""
    sample = sampled_rows(matrix.shape[0], 64)
    edges = sparse.coo_array(matrix[sample])
    rows = sample[edges.row]
    keep = (rows != edges.col) & (edges.data != 0) & np.isfinite(edges.data)
    rows, columns, values = rows[keep], edges.col[keep], edges.data[keep]
    mirrors = matrix[columns, rows] if len(rows) else values
    return rows, columns, values, np.where(np.isfinite(mirrors), mirrors, 0)


def _mutual_edges(values: Floats, mirrors: Floats, n: int) -> tuple[bool, bool]:
    """Whether edges go both ways, all or more than by chance; and whether those have one value."""
    values, mirrors = values / 2, mirrors / 2  # So that no difference overflows.
    is_equal = np.abs(values - mirrors) <= NEARLY * np.ptp(values) + NEARLY**2 * np.abs(values)
    by_chance = len(values) ** 2 / (min(n, 64) * (n - 1))
    are_many = is_equal.all() or np.count_nonzero(mirrors) > 1.5 * by_chance + 16
    return bool(are_many), bool(is_equal[mirrors != 0].all())


def _rounding(values: Floats) -> float:
    """What passes for zero beside these. One huge value does not make all the others pass."""
    sizes = np.abs(values)
    return float(min(NEARLY * sizes.max(), np.median(sizes[sampled_rows(len(sizes))] / 2)))


def is_among_own_rows(matrix: Matrix) -> bool:
    """Whether a square matrix's columns are its own rows, not another set's. In doubt they are."""
    n = matrix.shape[0]
    matrix = sparse.csr_array(matrix) if sparse.issparse(matrix) else matrix
    rows, columns, values, mirrors = _mirrored(matrix)
    if n < LEAST_ROWS or np.all(rows < columns) or np.all(rows > columns):
        return True
    are_many, are_equal = _mutual_edges(values, mirrors, n)
    if are_many and are_equal:
        return True
    diagonal = np.nan_to_num(matrix.diagonal(), posinf=0, neginf=0)
    sums = (np.bincount(rows, values / (2 * n), n) + diagonal / (2 * n))[rows]
    is_normalised = np.ptp(sums) <= NEARLY * np.abs(sums).max()
    if np.abs(diagonal).max() > _rounding(values):
        # In most rows the diagonal is then the largest entry, or the smallest.
        own = diagonal[rows]
        n_astray = min(len(np.unique(rows[(own == 0) | (s * values > s * own)])) for s in (1, -1))
        return bool(n_astray < min(n, 64) / 2 or (is_normalised and diagonal.all()))
    # A block can miss its diagonal by chance, or because the rows are sorted. But among a set's
    # own rows each has its k nearest, or an edge has one length in both directions.
    graph = sparse.csr_array(matrix)
    if are_equal or is_normalised or np.ptp(np.diff(graph.indptr)) == 0:
        return True
    return (are_many or graph.nnz >= n * min(10, n / 2)) and len(np.unique(graph.indices)) > n / 2


def warn_if_distances(points: Matrix, name: str) -> None:
    """Warn where coordinates look like a matrix or a graph of distances, or of similarities."""
    n = points.shape[0]
    if points.shape != (n, n) or n < 2:
        return
    points = sparse.csr_array(points) if sparse.issparse(points) else points
    rows, columns, values, mirrors = _mirrored(points)
    if not len(values):
        return
    is_mirrored = all(_mutual_edges(values, mirrors, n))
    tolerance = _rounding(values)
    if values.min() >= -tolerance and np.abs(points.diagonal()).max() <= tolerance:
        is_triangle = len(values) >= 15 and (np.all(rows < columns) or np.all(rows > columns))
        # Rows with ten entries each would not all miss the diagonal by chance.
        if is_mirrored or is_triangle or len(values) >= 10 * min(n, 64):
            setting = set_metric(name, "precomputed")
            if setting.startswith("metric_y"):
                setting += ' (metric="precomputed" is for both sides)'
            warn_user(
                f"{name} is square with a zero diagonal, like a distance matrix or a neighbour "
                f"graph, but is read as coordinates. If it holds distances, set {setting}; if "
                f"affinities, {set_metric(name, 'connectivity')}."
            )
    # The windows of a series are symmetric too, with each row the last one moved by a step.
    elif n >= LEAST_ROWS and is_mirrored and (points[1:9, :-1] != points[:-1, 1:][:8]).sum():
        warn_user(
            f"{name} is square and its entries mirror each other, like similarities, but it is "
            f"read as coordinates. For affinities, set {set_metric(name, 'connectivity')}. For "
            f"correlations, give 1 - C with {set_metric(name, 'precomputed')}."
        )
