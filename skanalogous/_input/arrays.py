"""Checks of coordinates and of dissimilarity matrices. No input is ever changed."""

import math
import warnings
import zlib
from typing import Any, NoReturn

import numpy as np
from scipy import sparse
from sklearn.utils import check_array

from .._kernels.distances import condense
from .._runtime.memory import require_memory
from .._types import Floats

# Rounding that a precomputed matrix may show, as a share of its largest finite entry.
TOLERANCE = 1e-6
# Sparse features stay sparse beyond this many cells.
DENSE_CELLS = 2**25
# How NumPy, pandas and polars name them. Text that reads as numbers is refused too.
TEXT_TYPES = ("<U", ">U", "|S", "str", "Str")


def _holds_text(data: Any) -> bool:
    if isinstance(data, list | tuple):
        data = np.asarray(data)
    is_frame = hasattr(data, "columns")
    kinds = [
        str(k) for k in (getattr(data, "dtypes", ()) if is_frame else [getattr(data, "dtype", "")])
    ]
    if "object" in kinds and any(isinstance(cell, str | bytes) for cell in np.asarray(data).flat):
        return True
    return any(kind.startswith(TEXT_TYPES) for kind in kinds)


def as_floats(data: Any, name: str) -> Any:
    """A float64 array or CSR matrix with one or two axes and at least one row."""
    if np.ma.is_masked(data):
        raise ValueError(f"{name} has masked entries. Fill them in, or drop their rows.")
    if data is None:
        raise TypeError(f"{name} is None. Give an array with one row per sample.")
    try:
        if _holds_text(data):
            raise ValueError("it holds text.")
        array = check_array(
            data,
            accept_sparse="csr",
            dtype=np.float64,
            ensure_all_finite=False,
            ensure_2d=False,
            ensure_min_samples=0,
            input_name=name,
        )
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(
            f"{name} is not a table of real numbers: {str(error).splitlines()[0]} "
            "Give one row per sample, and drop or encode any text columns."
        ) from error
    if array.ndim == 0 or array.shape[0] == 0:
        raise ValueError(f"{name} has no rows (shape {array.shape}). Give at least one sample.")
    return array


def _refuse_nan(name: str) -> NoReturn:
    raise ValueError(
        f"{name} contains NaN. Impute or drop what is missing; in a dissimilarity matrix, "
        "inf marks a pair that is never joined."
    )


def _refuse_negative(name: str, lowest: float) -> NoReturn:
    raise ValueError(
        f"Negative values in data: {name} has the entry {lowest:g}, and a dissimilarity cannot "
        "be negative. Convert a correlation with 1 - C, or another similarity with S.max() - S."
    )


def check_points(data: Any, name: str, *, allow_1d: bool = False) -> Any:
    """Finite coordinates, a row per point. The result may share memory with `data`."""
    points = as_floats(data, name)
    if points.ndim == 1:
        if not allow_1d:
            raise ValueError(
                f"{name} is 1-D, with shape {points.shape}. Reshape your data with "
                f'{name}.reshape(-1, 1) for one feature, or set metric="precomputed" for distances.'
            )
        points = points.reshape(-1, 1)
    entries = points.data if sparse.issparse(points) else points
    if entries.size and not (math.isfinite(entries.min()) and math.isfinite(entries.max())):
        if np.isnan(entries).any():
            _refuse_nan(name)
        raise ValueError(
            f"{name} contains inf, which is no coordinate. Drop those rows, or set "
            f'metric="precomputed" if {name} holds distances.'
        )
    if sparse.issparse(points):
        if math.prod(points.shape) > DENSE_CELLS:
            return points
        points = points.toarray()
    return np.ascontiguousarray(points)


def warn_if_distances(points: Any, name: str) -> None:
    """Warn where coordinates have every mark of a distance matrix."""
    n, n_features = points.shape
    if n != n_features or n < 2 or points.diagonal().max() > TOLERANCE * points.max():
        return
    if points.min() >= 0 and 0 < points.max() >= abs(points - points.T).max() / TOLERANCE:
        warnings.warn(
            f"{name} is square and symmetric with a zero diagonal, like a distance matrix, but "
            'is read as coordinates. If it holds distances, set metric="precomputed".',
            UserWarning,
            stacklevel=2,
        )


def _densified(matrix: Any, name: str, max_memory: float | None) -> Floats:
    """Stored entries, zeros too, are dissimilarities; absent ones are infinite."""
    require_memory(12.0 * math.prod(matrix.shape), f"{name}, of shape {matrix.shape},", max_memory)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    dense = np.full(matrix.shape, np.inf)
    dense[entries.row, entries.col] = entries.data
    return dense


def _non_negative_copy(matrix: Floats, name: str) -> Floats:
    lowest = matrix.min()
    if np.isnan(lowest):
        _refuse_nan(name)
    if lowest < 0 and lowest < -TOLERANCE * matrix.max(where=matrix < np.inf, initial=0):
        _refuse_negative(name, lowest)
    # The kernels order values by their bits, so -0.0 must become 0.0; adding zero does that.
    copy = np.add(matrix, 0.0, order="C")
    if lowest < 0:
        copy[copy < 0] = 0
    return copy


def check_dissimilarities(data: Any, name: str, max_memory: float | None) -> tuple[Floats, int]:
    """A private condensed copy of a square, condensed or sparse matrix, and its size."""
    matrix = as_floats(data, name)
    if matrix.ndim == 1:
        n = (1 + math.isqrt(1 + 8 * len(matrix))) // 2
        if n * (n - 1) // 2 != len(matrix):
            raise ValueError(
                f"{name} is 1-D with {len(matrix)} entries, which is not n(n - 1)/2 for any n. "
                "Give a square matrix, or the output of scipy's pdist."
            )
        require_memory(matrix.nbytes, f"A copy of {name}", max_memory)
        return _non_negative_copy(matrix, name), n

    n = matrix.shape[0]
    if matrix.shape != (n, n):
        if not sparse.issparse(matrix) and np.isnan(matrix).any():
            _refuse_nan(name)
        raise ValueError(
            f'{name} has shape {matrix.shape}, but metric="precomputed" expects a square '
            f"matrix, of shape {(n, n)}. If {name} holds coordinates, name their metric; Y's is "
            "metric_y. Cross-validation slices only the rows of Y and of a held-out X."
        )
    diagonal = matrix.diagonal()
    if sparse.issparse(matrix):
        matrix = _densified(matrix, name, max_memory)
    require_memory(4.0 * n * n, f"A copy of {name}", max_memory)
    condensed, lowest, highest, has_nan, (gap, row, column) = condense(matrix)
    if has_nan or np.isnan(diagonal).any():
        _refuse_nan(name)
    if lowest < -TOLERANCE * highest:
        _refuse_negative(name, lowest)
    # An infinite diagonal is the usual way to say "no edge from a point to itself".
    largest = np.abs(diagonal).max(where=diagonal != np.inf, initial=0)
    if largest > TOLERANCE * (highest or 1):
        raise ValueError(
            f"{name} has {largest:g} on its diagonal, where a dissimilarity is zero. Convert a "
            "correlation with 1 - C, or another similarity with S.max() - S."
        )
    if gap > TOLERANCE * highest:
        remedy = "Use (D + D.T) / 2, or np.minimum(D, D.T)."
        if min(matrix[row, column], matrix[column, row]) == 0:
            remedy = (
                "If it is a triangle of the matrix, use D + D.T. If it is a graph, keep it sparse "
                "or write inf for no edge, since a zero is an edge."
            )
        raise ValueError(
            f"{name} is not symmetric: entry [{row}, {column}] is {matrix[row, column]:g} and its "
            f"mirror is {matrix[column, row]:g}. {remedy}"
        )
    return condensed, n


def check_cross(
    data: Any, name: str, shape: tuple[int | None, int | None], max_memory: float | None
) -> Floats:
    """A private dense copy of dissimilarities between two sets. None in `shape` is any size."""
    matrix = as_floats(data, name)
    if matrix.ndim != 2 or any(
        n not in (None, m) for n, m in zip(shape, matrix.shape, strict=True)
    ):
        expected = ", ".join("any" if n is None else str(n) for n in shape)
        transposed = (
            matrix.ndim == 2
            and matrix.shape[1] == shape[0]
            and (shape[1] in (None, matrix.shape[0]))
        )
        remedy = (
            f"Pass {name}.T."
            if transposed
            else "Give it a row for each row of X and a column for each row of Y. "
            "Cross-validation slices only its rows, so slice the columns to match Y."
        )
        raise ValueError(f"{name} has shape {matrix.shape}; expected ({expected}). {remedy}")
    if sparse.issparse(matrix):
        matrix = _densified(matrix, name, max_memory)
    require_memory(matrix.nbytes, f"A copy of {name}", max_memory)
    return _non_negative_copy(matrix, name)


def _refuse_order(names: str) -> NoReturn:
    raise ValueError(
        f"{names} hold the same labels in different orders, and are matched by position. "
        "Align them with .loc or .reindex, or pass arrays if the order is meant."
    )


def check_same_order(first: Any, second: Any, names: str) -> None:
    """Refuse two frames' axes that hold the same labels in different orders."""
    if not (hasattr(first, "equals") and hasattr(second, "equals")):
        return
    if len(first) == len(second) and not first.equals(second) and set(first) == set(second):
        _refuse_order(names)


def index_marks(data: Any) -> tuple[int, int] | None:
    """Checksums of a frame's index, as it is and sorted, which are small enough to store."""
    if not hasattr(index := getattr(data, "index", None), "equals"):
        return None
    labels = np.asarray(index)
    labels = labels if labels.dtype.kind in "iuf" else labels.astype(str)
    return zlib.crc32(labels.tobytes()), zlib.crc32(np.sort(labels).tobytes())


def check_fitted_order(data: Any, fitted: tuple[int, int] | None) -> None:
    """`check_same_order` against the `index_marks` of the training rows."""
    marks = index_marks(data)
    if marks and fitted and marks[0] != fitted[0] and marks[1] == fitted[1]:
        _refuse_order("The indexes of X and of the fitted Y")


def check_aligned(X: Any, second: Any, cross: Any, same_rows: bool) -> None:
    """Refuse frames whose labels say that their rows are not in the order assumed."""
    rows, other = getattr(X, "index", None), getattr(second, "index", None)
    if same_rows:
        check_same_order(rows, other, "The indexes of X and Y")
    if cross is not None:
        check_same_order(rows, getattr(cross, "index", None), "The indexes of X and cross")
        check_same_order(other, getattr(cross, "columns", None), "Y's index and cross's columns")
