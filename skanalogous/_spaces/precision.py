"""Distances that keep their digits at any offset and scale.

The fast formulas subtract large products, or raise differences to a power. Where that cancels or
leaves float64's range, the pair is measured again, from its own difference and in its own unit.
"""

import math
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils.extmath import safe_sparse_dot

from .._checks.containers import as_dense
from .._kernels.distances import products
from .._runtime.blocks import row_blocks
from .._runtime.parallel import checkpoint
from .._runtime.sparse_arrays import as_csr
from .._types import Floats, Ints, Mask, Matrix

ANGULAR_METRICS = ("correlation", "cosine")
# A difference of products is trusted if it is at least this share of them.
TRUSTED_SHARE = 1e-7
# The least sum of powers in which no term that counts has underflowed.
LEAST_SUM = 1e-280
# The origin is the median of about this many rows.
ORIGIN_ROWS = 32


def safe_shift(extent: float) -> int:
    """The power of two that brings squares up to `extent` into float64's range. Mostly 0.

    That rescales without rounding. It aims high, which leaves the most room for small differences.
    """
    return 0 if extent == 0 or 1e-100 < extent < 1e100 else 480 - math.frexp(extent)[1]


def _width(points: Matrix) -> int:
    return points.nnz // points.shape[0] + 1 if sparse.issparse(points) else points.shape[1]


def _row_extents(points: Matrix) -> Floats:
    if sparse.issparse(points):
        return abs(points).max(axis=1).toarray().ravel()
    return np.fmax(np.fmax.reduce(points, axis=1), -np.fmin.reduce(points, axis=1))


def _by_rows(operation: Any, points: Matrix, operands: Any) -> Any:
    """A ufunc that keeps zeros, with one operand for each row."""
    if not sparse.issparse(points):
        return operation(points, operands[:, None])
    points = sparse.csr_array(points)
    entries = operation(points.data, np.repeat(operands, np.diff(points.indptr)))
    return sparse.csr_array((entries, points.indices, points.indptr), points.shape)


def row_squares(points: Matrix) -> Floats:
    if not sparse.issparse(points):
        return np.einsum("ij,ij->i", points, points)
    if not points.has_canonical_format:
        return points.multiply(points) @ np.ones(points.shape[1])
    has_entry, squares = np.diff(points.indptr) > 0, np.zeros(points.shape[0])
    squares[has_entry] = np.add.reduceat(np.square(points.data), points.indptr[:-1][has_entry])
    return squares


def with_safe_rows(points: Matrix) -> Any:
    """The same directions, with squares that scikit-learn can tell from 0 and from inf."""
    with np.errstate(over="ignore"):
        squares = row_squares(points)
    unsafe = np.flatnonzero((squares < 1e-20) | (squares > 1e100))
    if not len(unsafe) or not (extents := _row_extents(points[unsafe])).any():
        return points
    shifts = np.zeros(len(squares), np.intc)
    shifts[unsafe] = -np.frexp(extents)[1]
    return _by_rows(np.ldexp, points, shifts)


def directions(points: Matrix) -> Any:
    """Rows of length 1, or 0, from safe ones."""
    lengths = np.sqrt(row_squares(points))
    return _by_rows(np.divide, points, np.where(lengths > 0, lengths, 1))


def _norms(differences: Any, p: float) -> Floats:
    """Of each row. NaN is a missing entry, for which the others make up."""
    extents = _row_extents(differences)
    powers = abs(_by_rows(np.divide, differences, np.where(extents > 0, extents, 1)))
    if sparse.issparse(powers):
        return extents * (powers.power(p) @ np.ones(powers.shape[1])) ** (1 / p)
    n_present = np.maximum(np.count_nonzero(powers == powers, axis=1), 1)
    return extents * (np.nansum(powers**p, axis=1) * (powers.shape[1] / n_present)) ** (1 / p)


def cells_of(mask: Mask) -> tuple[Ints, Ints]:
    """As `np.nonzero`, which is slow on a matrix."""
    return np.divmod(np.flatnonzero(mask), mask.shape[1])


def are_same(first: Matrix, second: Matrix, rows: Ints, columns: Ints) -> Mask:
    """Whether `first[rows]` and `second[columns]` are stored alike, which is quick to tell."""
    is_same = np.zeros(len(rows), bool)
    if sparse.issparse(first) != sparse.issparse(second):
        return is_same
    for block in row_blocks(len(rows), 32 * _width(second)):
        i, j = rows[block], columns[block]
        if not sparse.issparse(first):
            a, b = first[i], second[j]
            is_same[block] = ((a == b) | ((a != a) & (b != b))).all(axis=1)
            continue
        counts = first.indptr[i + 1] - first.indptr[i]
        is_same[block] = counts == second.indptr[j + 1] - second.indptr[j]
        counts *= is_same[block]
        pairs = np.repeat(np.arange(len(i)), counts)
        places = np.arange(len(pairs)) - (np.cumsum(counts) - counts)[pairs]
        a, b = first.indptr[i][pairs] + places, second.indptr[j][pairs] + places
        differs = (first.data[a] != second.data[b]) | (first.indices[a] != second.indices[b])
        is_same[block][pairs[differs]] = False
    return is_same


def _left_to_measure(
    block: Floats, is_doubted: Mask, first: Matrix, second: Matrix
) -> tuple[Ints, Ints]:
    """The doubted cells, once they are set to 0, without those of a row and itself or its copy."""
    rows, columns = cells_of(is_doubted)
    block[rows, columns] = 0
    differs = ~are_same(first, second, rows, columns)
    return rows[differs], columns[differs]


def paired(
    first: Matrix, second: Matrix, rows: Ints, columns: Ints, p: float = 2, factors: Any = None
) -> Floats:
    """The distances from `first[rows]` to `second[columns]`. `factors` stretch dense features."""
    is_sparse = sparse.issparse(first) and sparse.issparse(second)
    width = _width(second) if is_sparse else first.shape[1]
    distances = np.empty(len(rows))
    for block in row_blocks(len(rows), 32 * width):
        checkpoint()
        a, b = first[rows[block]], second[columns[block]]
        differences = a - b if is_sparse else as_dense(a) - as_dense(b)
        distances[block] = _norms(differences if factors is None else differences * factors, p)
    return distances


def origin_of(points: Matrix) -> Floats:
    """A point amid most rows, made of their own entries. Of sparse rows, it is as sparse."""
    few = points[:: max(1, points.shape[0] // ORIGIN_ROWS)]
    origin, columns = np.zeros(points.shape[1]), np.arange(points.shape[1])
    if sparse.issparse(few):
        columns = np.flatnonzero(2 * np.bincount(few.indices) > few.shape[0])
        if not len(columns):
            return origin
        few = few[:, columns].toarray()
    middles = np.count_nonzero(few == few, axis=0) // 2
    origin[columns] = np.nan_to_num(np.sort(few, axis=0)[middles, np.arange(len(columns))])
    return origin


def _moved(points: Matrix, origin: Floats) -> Any:
    if not sparse.issparse(points):
        return points - origin
    if not origin.any():
        return points
    return points - as_csr(origin[None])[np.zeros(points.shape[0], int)]


def euclidean_by_products(first: Matrix, second: Matrix) -> Floats:
    """Between rows that are sparse, or have NaN for what is missing. NaN where none is shared."""
    # The origin of dense rows, or of few, would fill sparse ones in.
    origin = origin_of(max(first, second, key=lambda a: (sparse.issparse(a), a.shape[0])))
    a, b = _moved(first, origin), _moved(second, origin)
    with np.errstate(all="ignore"):
        if sparse.issparse(a) or sparse.issparse(b):
            sizes, share = row_squares(a)[:, None] + row_squares(b), None
            squares = safe_sparse_dot(a, b.T, dense_output=True)
        else:
            has_a, has_b = (a == a).astype(float), (b == b).astype(float)
            a[has_a == 0], b[has_b == 0] = 0, 0
            sizes = np.square(a) @ has_b.T
            sizes += has_a @ np.square(b).T
            squares, share = a @ b.T, has_a @ has_b.T
            share /= a.shape[1]
        squares *= -2
        squares += sizes
        sizes *= TRUSTED_SHARE
        sizes += LEAST_SUM
        is_doubted = ~(squares > sizes)
        if share is not None:
            is_doubted &= share > 0
            squares /= share
        is_doubted |= squares == np.inf
        block = np.sqrt(squares, out=squares)
    cells = _left_to_measure(block, is_doubted, first, second)
    block[cells] = paired(first, second, *cells)
    return block


def mend_powers(block: Floats, first: Floats, second: Floats, p: float, weights: Any) -> None:
    """Minkowski's distances, in place, where their sums of powers left float64's range."""
    if 1 < p < math.inf:
        factors = None if weights is None else np.asarray(weights, float) ** (1 / p)
        is_doubted = (block < LEAST_SUM ** (1 / p)) | (block == np.inf)
        cells = _left_to_measure(block, is_doubted, first, second)
        block[cells] = paired(first, second, *cells, p, factors)


def cosine_distances(first: Floats, second: Floats) -> Floats:
    """Between dense, safe rows. A zero vector is at right angles to all, as in scikit-learn."""
    block = products(np.ascontiguousarray(first, float), np.ascontiguousarray(second, float))
    lengths = [np.sqrt(row_squares(points)) for points in (first, second)]
    block /= np.multiply.outer(*(np.where(each > 0, each, 1) for each in lengths))
    return np.subtract(1, block.clip(-1, 1, out=block), out=block)


def angles_of_chords(chords: Floats) -> Floats:
    """One minus the cosine. Directions that only their own rounding sets apart are the same."""
    return np.where(chords > 2e-15, np.square(chords) / 2, 0.0)


def square_by_products(points: Floats, is_angular: bool) -> Floats:
    """Euclidean or cosine distances among dense rows. Their last digits depend on the processor."""
    points = with_safe_rows(points) if is_angular else points
    moved = directions(points) if is_angular else points - origin_of(points)
    shift = safe_shift(np.abs(moved).max())
    moved = np.ldexp(moved, shift) if shift else moved
    matrix = moved @ moved.T
    if is_angular:
        np.subtract(1, matrix, out=matrix)
        mend_angles(matrix, points, points, False, None)
        return matrix
    squares = matrix.diagonal().copy()
    for rows in row_blocks(len(points), 8 * len(points)):
        sizes = squares[rows, None] + squares
        block = sizes - 2 * matrix[rows]
        cells = _left_to_measure(
            block, block < TRUSTED_SHARE * sizes + LEAST_SUM, points[rows], points
        )
        block = np.ldexp(np.sqrt(block), -shift)
        block[cells] = paired(points[rows], points, *cells)
        matrix[rows] = block
    return matrix


def mend_angles(
    block: Floats, first: Matrix, second: Matrix, is_centred: bool, weights: Any
) -> None:
    """One minus the cosine of safe rows, in place, where the cosine is all but 1."""
    cells = _left_to_measure(block, block < TRUSTED_SHARE, first, second)
    if not len(cells[0]):
        return
    (rows, i), (columns, j) = (np.unique(side, return_inverse=True) for side in cells)
    ends = [first[rows], second[columns]]
    if is_centred:
        ends = [end - end[:, :1] for end in ends]
        ends = [end - np.average(end, 1, weights, keepdims=True) for end in ends]
    if weights is not None:
        ends = [end * np.sqrt(weights) for end in ends]
    block[cells] = angles_of_chords(paired(directions(ends[0]), directions(ends[1]), i, j))
