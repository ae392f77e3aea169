"""Checks of sparse graphs, of distances or of affinities, which keep them sparse."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._runtime.alerts import warn_user
from .._types import Floats, Ints, Matrix, Sparse
from .alignment import check_square_order
from .entries import (
    check_diagonal,
    check_sign,
    check_square,
    refuse_asymmetry,
    refuse_nan,
    set_metric,
)
from .mistakes.graphs import warn_if_affinities, warn_if_lengths
from .rounding import gaps_beyond_rounding, largest_finite, rounding_in
from .table import Table


class Edges(NamedTuple):
    """Stored entries, with each cell once."""

    rows: Ints
    columns: Ints
    values: Floats


def _merged(rows: Ints, columns: Ints, values: Floats, width: int) -> tuple[Edges, Floats]:
    """Each cell with the least of its values, sorted by row and column, and the greatest."""
    cells = rows.astype(np.int64) * width + columns
    order = np.argsort(cells, kind="stable")
    starts = np.flatnonzero(np.diff(cells[order], prepend=-1))
    first = order[starts]
    values = values[order]
    edges = Edges(rows[first], columns[first], np.minimum.reduceat(values, starts))
    return edges, np.maximum.reduceat(values, starts)


def distinct_entries(matrix: Matrix, name: str) -> Edges:
    """The entries of sparse dissimilarities. An edge listed twice is not twice as long."""
    matrix = matrix.tocoo()
    values = matrix.data.astype(np.float64)
    if np.isnan(values).any():
        refuse_nan(name)
    edges, greatest = _merged(matrix.row, matrix.col, values, matrix.shape[1])
    rounding = rounding_in(matrix, largest_finite(values))
    differ = gaps_beyond_rounding(matrix, edges.values, greatest, rounding) > 0
    differ |= (greatest == np.inf) & (edges.values < np.inf)
    if differ.any():
        at = differ.argmax()
        warn_user(
            f"{name} has duplicate entries that differ: [{edges.rows[at]}, {edges.columns[at]}] "
            f"is both {edges.values[at]:g} and {greatest[at]:g}. The least is used. List each "
            f"pair once, or call {name}.sum_duplicates() if they are meant to add up."
        )
    return edges


def _symmetric_graph(upper: Edges, n: int) -> Any:
    """From edges above the diagonal. SciPy's arithmetic would drop those of length zero."""
    index_type = np.int32 if max(n, 2 * len(upper.values)) < 2**31 else np.int64
    rows = np.concatenate([upper.columns, upper.rows]).astype(index_type)
    columns = np.concatenate([upper.rows, upper.columns]).astype(index_type)
    return sparse.csr_array((np.tile(upper.values, 2), (rows, columns)), shape=(n, n))


def _undirected(edges: Edges, keep: Any, n: int) -> tuple[Edges, Floats]:
    """`_merged` for the chosen edges, with both directions of each in its upper cell."""
    rows, columns, values = (part[keep] for part in edges)
    return _merged(np.minimum(rows, columns), np.maximum(rows, columns), values, n)


def graph_of_shortest(edges: Edges, n: int) -> Sparse:
    """As `check_distance_graph` gives, from trusted edges. Of several, the shortest counts."""
    return _symmetric_graph(_undirected(edges, edges.rows != edges.columns, n)[0], n)


def check_distance_graph(table: Table) -> Sparse:
    """A private symmetric CSR array of finite lengths, with no diagonal, from a sparse matrix.

    A stored zero is an edge, and so is an entry in one direction only.
    """
    matrix, name = table.values, table.name
    check_square(matrix, name, "precomputed")
    check_square_order(table)
    n = matrix.shape[0]
    edges = distinct_entries(matrix, name)
    on_diagonal = edges.rows == edges.columns
    upper, longer = _undirected(edges, ~on_diagonal & (edges.values < np.inf), n)
    highest = largest_finite(upper.values)
    # SciPy's arithmetic drops the diagonal's zeros, and keeps its errors.
    diagonal = np.bincount(edges.rows[on_diagonal], edges.values[on_diagonal], n).astype(float)
    rounding = rounding_in(matrix, highest, diagonal)
    check_sign(matrix, name, upper.values.min(initial=0), highest, rounding, is_square=True)
    check_diagonal(matrix, name, diagonal, highest, rounding)
    if (gaps := gaps_beyond_rounding(matrix, upper.values, longer, rounding)).any():
        at = gaps.argmax()
        row, column = upper.rows[at], upper.columns[at]
        in_upper_cell = edges.values[(edges.rows == row) & (edges.columns == column)]
        if upper.values[at] not in in_upper_cell:
            row, column = column, row
        refuse_asymmetry(matrix, name, (row, column), (upper.values[at], longer[at]))
    # The kernels order values by their bits, so -0.0 must become 0.0 too.
    lengths = np.where(upper.values > 0, upper.values, 0.0)
    graph = _symmetric_graph(upper._replace(values=lengths), n)
    warn_if_affinities(graph, name)
    return graph


def check_affinity_signs(matrix: Matrix, name: str, weights: Floats) -> None:
    """Refuse `weights`, the entries of `matrix`, that are below zero by more than rounding."""
    if (lowest := weights.min(initial=0)) < -rounding_in(matrix, largest_finite(weights)).plain:
        clipped = "S.maximum(0)" if sparse.issparse(matrix) else "np.maximum(np.array(S), 0)"
        raise ValueError(
            f"Negative values in data: {name} has the entry {lowest:g}, and an affinity cannot "
            f"be negative. Use {clipped} to drop those edges."
        )


def check_affinity_graph(table: Table) -> Sparse:
    """A private symmetric CSR array of positive weights, with no diagonal.

    A zero is no edge. Of two directions, or two listings, of an edge the stronger counts.
    """
    matrix, name = table.values, table.name
    check_square(matrix, name, "connectivity")
    check_square_order(table)
    n = matrix.shape[0]
    if sparse.issparse(matrix):
        entries = matrix.tocoo()
        edges = Edges(entries.row, entries.col, entries.data.astype(np.float64))
    else:
        rows, columns = np.nonzero(matrix)
        edges = Edges(rows, columns, matrix[rows, columns].astype(np.float64))
    off_diagonal = edges.rows != edges.columns
    weights = edges.values[off_diagonal]
    if not np.isfinite(weights).all():
        raise ValueError(
            f"{name} contains NaN or inf, which is no affinity. Write 0 for no edge, or set "
            f"{set_metric(name, 'precomputed')} if it holds distances."
        )
    check_affinity_signs(matrix, name, weights)
    upper, stronger = _undirected(edges, off_diagonal & (edges.values > 0), n)
    graph = _symmetric_graph(upper._replace(values=stronger), n)
    warn_if_lengths(graph, name)
    return graph
