"""Checks of dissimilarity matrices, within one set or between two, which make them dense."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from .._kernels.distances import condense
from .._runtime.blocks import row_blocks
from .._runtime.memory import require_memory
from .._types import Floats, Matrix
from .alignment import check_square_order
from .entries import (
    check_diagonal,
    check_sign,
    check_square,
    refuse_asymmetry,
    refuse_nan,
)
from .graphs import distinct_entries
from .mistakes.cross import warn_if_cross_is_similarity
from .mistakes.matrices import warn_if_not_dissimilarities
from .rounding import Rounding, gaps_beyond_rounding, largest_finite, rounding_in
from .table import Table

# Landmarks are chosen from the copy, so they cannot make it smaller.
FEWER_ROWS = "Give a matrix of fewer rows, or give the points themselves with n_landmarks"
# A float64, and its place in the masks that check it.
BYTES_PER_CELL = 9.0


def _require_copy(n_cells: float, matrix: Matrix, name: str, max_memory: float | None) -> None:
    work = f"A dense copy of {name}, of shape {matrix.shape},"
    require_memory(BYTES_PER_CELL * n_cells, work, max_memory, FEWER_ROWS)


def non_negative(values: np.ndarray, matrix: Matrix, name: str) -> Floats:
    """A float64 copy of `values`, the entries of `matrix`, with rounding below zero removed."""
    lowest = float(values.min(initial=0))
    if math.isnan(lowest):
        refuse_nan(name)
    # The kernels order values by their bits, so -0.0 must become 0.0; adding zero does that.
    copy = np.add(values, 0.0, order="C", dtype=np.float64)
    if lowest < 0:
        highest = largest_finite(copy)
        check_sign(matrix, name, lowest, highest, rounding_in(matrix, highest), is_square=False)
        copy[copy < 0] = 0
    return copy


def _from_condensed(vector: Any, name: str, max_memory: float | None) -> tuple[Floats, int]:
    n = (1 + math.isqrt(1 + 8 * len(vector))) // 2
    if n * (n - 1) // 2 != len(vector):
        raise ValueError(
            f"{name} is 1-D with {len(vector)} entries, which is not n(n - 1)/2 for any n. "
            "Give a square matrix, or the output of scipy's pdist."
        )
    _require_copy(len(vector), vector, name, max_memory)
    return non_negative(vector, vector, name), n


def _check_symmetry(matrix: Matrix, wide: Floats, name: str, rounding: Rounding) -> None:
    """`wide` is the matrix in float64."""
    for rows in row_blocks(*wide.shape):
        gaps = gaps_beyond_rounding(matrix, wide[rows], wide.T[rows], rounding)
        if gaps.any():
            row, column = divmod(rows.start * len(wide) + int(gaps.argmax()), len(wide))
            refuse_asymmetry(matrix, name, (row, column), (wide[row, column], wide[column, row]))


def _from_square(matrix: Matrix, name: str, max_memory: float | None) -> Floats:
    n = len(matrix)
    _require_copy(n * n * (0.5 if matrix.dtype == np.float64 else 1.5), matrix, name, max_memory)
    wide = matrix.astype(np.float64, copy=False)
    condensed, lowest, highest, has_nan, widest_gap = condense(wide)
    if has_nan or np.isnan(wide.diagonal()).any():
        refuse_nan(name)
    rounding = rounding_in(matrix, highest, wide.diagonal())
    check_sign(matrix, name, lowest, highest, rounding, is_square=True)
    check_diagonal(matrix, name, wide.diagonal(), highest, rounding)
    if widest_gap > rounding.plain:
        _check_symmetry(matrix, wide, name, rounding)
    return condensed


def check_dissimilarities(table: Table, max_memory: float | None) -> tuple[Floats, int]:
    """A private condensed copy of a dense matrix, square or condensed, and its size."""
    matrix, name = table.values, table.name
    if matrix.ndim == 1:
        condensed, n = _from_condensed(matrix, name, max_memory)
    else:
        n = matrix.shape[0]
        if matrix.shape[1] != n and np.isnan(matrix).any():
            refuse_nan(name)
        check_square(matrix, name, "precomputed")
        check_square_order(table)
        condensed = _from_square(matrix, name, max_memory)
    warn_if_not_dissimilarities(condensed, n, name)
    return condensed, n


def _check_cross_shape(
    found: tuple[int, ...], shape: tuple[int | None, int | None], name: str
) -> None:
    def fits(sizes: tuple[int, ...]) -> bool:
        return len(sizes) == 2 and all(n in (None, m) for n, m in zip(shape, sizes, strict=True))

    if fits(found):
        return
    expected = ", ".join("any" if n is None else str(n) for n in shape)
    if name == "X":
        remedy = "Give it a row for each sample, and a column for each fitted row or cluster."
    elif fits(found[::-1]):
        remedy = f"Pass {name}.T, or np.asarray({name}).T if it has no .T."
    else:
        remedy = (
            "Give it a row for each row of X and a column for each row of Y. "
            "Cross-validation slices only its rows, so slice the columns to match Y."
        )
    raise ValueError(f"{name} has shape {found}; expected ({expected}). {remedy}")


def check_cross(
    table: Table, shape: tuple[int | None, int | None], max_memory: float | None
) -> Floats:
    """A private dense copy of dissimilarities between two sets. None in `shape` is any size."""
    matrix, name = table.values, table.name
    _check_cross_shape(matrix.shape, shape, name)
    _require_copy(math.prod(matrix.shape), matrix, name, max_memory)
    if sparse.issparse(matrix):
        edges = distinct_entries(matrix, name)
        cross = np.full(matrix.shape, np.inf)
        cross[edges.rows, edges.columns] = non_negative(edges.values, matrix, name)
    else:
        cross = non_negative(matrix, matrix, name)
    warn_if_cross_is_similarity(cross, name, was_sparse=sparse.issparse(matrix))
    return cross


def check_cross_as_given(table: Table, shape: tuple[int, int], max_memory: float | None) -> Matrix:
    """As `check_cross`, but a sparse one stays sparse. It must join some two rows."""
    if table.is_sparse:
        matrix, name = table.values, table.name
        _check_cross_shape(matrix.shape, shape, name)
        edges = distinct_entries(matrix, name)
        values = non_negative(edges.values, matrix, name)
        kept = values < np.inf
        cross = sparse.csr_array((values[kept], (edges.rows[kept], edges.columns[kept])), shape)
    else:
        cross = check_cross(table, shape, max_memory)
    if not (cross.nnz if table.is_sparse else cross.min() < np.inf):
        raise ValueError(
            f"{table.name} has no finite entry, so it joins no row of X to one of Y. Give each "
            "row's distances to at least its nearest rows of the other set."
        )
    return cross
