"""From a plain container to an array of real numbers."""

import datetime
from typing import Any, NoReturn

import narwhals.stable.v2 as nw
import numpy as np
from scipy import sparse
from sklearn.utils import check_array

from .._runtime.sparse_arrays import as_csr
from .._types import Matrix, Sparse
from .containers import as_dense, as_frame, check_container

# Any other type of number becomes the first.
FLOAT_TYPES = (np.float64, np.float32, np.float16)
TIME_TYPES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)
REMEDIES = {
    "text": "Give one row per sample, and drop or encode any text columns.",
    "dates or times": "Drop them, or convert them to numbers in a unit of your choice.",
    "sequences": (
        "Give one row per sample, all of one length. For a column of vectors, that is "
        "np.stack(column.to_numpy())."
    ),
    "records": (
        "Give each field a column of its own: for NumPy's records, use "
        "numpy.lib.recfunctions.structured_to_unstructured."
    ),
    "complex numbers": "Complex data not supported: give real and imaginary parts a column each.",
}


def _refuse_content(name: str, content: str, holder: str = "it") -> NoReturn:
    raise ValueError(
        f"{name} is not a table of real numbers: {holder} holds {content}. {REMEDIES[content]}"
    )


def _foreign_content(values: np.ndarray) -> str | None:
    """What an array holds other than real numbers. Text that reads as numbers is text too."""
    by_kind = {"UST": "text", "Mm": "dates or times", "V": "records", "c": "complex numbers"}
    for kinds, content in by_kind.items():
        if values.dtype.kind in kinds:
            return content
    if values.dtype == object:
        for kind in set(map(type, values.flat)):
            if issubclass(kind, str | bytes):
                return "text"
            if issubclass(kind, TIME_TYPES):
                return "dates or times"
            if issubclass(kind, list | tuple | np.ndarray):
                return "sequences"
            if issubclass(kind, complex | np.complexfloating):
                return "complex numbers"
    return None


def _frame_values(frame: Any, data: Any, name: str) -> Any:
    """The numbers in a frame or a series, with NaN for what is missing."""
    schema = frame.schema
    for column, dtype in schema.items():
        if not (dtype.is_numeric() or dtype == nw.Boolean):
            # Categories and objects are judged by their values, which may well be numbers.
            values = frame.get_column(column).to_numpy()
            content = "records" if dtype == nw.Struct else _foreign_content(values)
            if content:
                _refuse_content(name, content, f"column {column!r}" if len(schema) > 1 else "it")
    if not schema:
        return np.empty(frame.shape)
    is_series = not hasattr(type(data), "columns")
    if frame.implementation.is_pandas_like():
        values = _pandas_values(frame.to_native(), set(schema.values()))
    elif all(dtype.is_float() for dtype in schema.values()):
        values = frame.to_numpy()
    else:
        # Column by column, since a column of fixed-size arrays stands for several.
        values = np.column_stack([_column_values(column) for column in frame.iter_columns()])
    if is_series and values.shape[1] == 1:
        return as_dense(values)[:, 0]
    return values


def _column_values(column: Any) -> np.ndarray:
    if column.dtype.is_integer():
        # NumPy has no type for the widest.
        column = column.cast(nw.Float64)
    values = column.to_numpy()
    if values.ndim == 1 and column.null_count():
        # pyarrow gives a missing category the value of another.
        return np.where(column.is_null().to_numpy(), np.nan, values)
    return values


def _sparse_columns(frame: Any) -> Sparse:
    """pandas's own conversion makes a sparse matrix, and refuses older SciPy."""
    columns = [column.array for _, column in frame.items()]
    values = np.concatenate([column.sp_values for column in columns])
    rows = np.concatenate([column.sp_index.to_int_index().indices for column in columns])
    starts = np.cumsum([0, *(column.npoints for column in columns)])
    # SciPy has no float16.
    values = values.astype(np.float32) if values.dtype == np.float16 else values
    return as_csr(sparse.csc_array((values, rows, starts), shape=frame.shape))


def _pandas_values(frame: Any, column_types: set[Any]) -> Any:
    dtypes = set(frame.dtypes)
    if all(getattr(dtype, "fill_value", None) == 0 for dtype in dtypes):
        return _sparse_columns(frame)
    if dtypes == {np.dtype(np.float16)}:
        return frame.to_numpy()
    if not all(dtype.is_numeric() or dtype == nw.Boolean for dtype in column_types):
        return frame.astype(object).to_numpy(na_value=np.nan)
    dtype = np.float32 if all(dtype == nw.Float32 for dtype in column_types) else np.float64
    return frame.to_numpy(dtype=dtype, na_value=np.nan)


def _stored_entries(matrix: Sparse, name: str) -> Sparse:
    """As a CSR or COO array, entry for entry. SciPy would sum duplicates."""
    if matrix.dtype.kind == "c":
        _refuse_content(name, "complex numbers")
    if matrix.format == "csr" and matrix.dtype in FLOAT_TYPES and matrix.has_canonical_format:
        return sparse.csr_array(matrix)
    entries = matrix.tocoo(copy=True)
    if matrix.format == "bsr" and matrix.blocksize != (1, 1):
        # These zeros only fill out the blocks.
        entries.eliminate_zeros()
    dtype = np.float32 if entries.dtype == np.float32 else np.float64
    values = entries.data.astype(dtype, copy=False)
    return sparse.coo_array((values, (entries.row, entries.col)), shape=entries.shape)


def _refuse_axes(shape: tuple[int, ...], name: str) -> NoReturn:
    if shape[0] == 1:
        remedy = f"That is a batch of one data set. Give {name}[0]."
    else:
        remedy = f"Give one row per sample: np.reshape({name}, ({shape[0]}, -1))."
        remedy += f" If it is a batch of data sets, give one at a time, such as {name}[0]."
    raise ValueError(f"{name} has shape {shape}. {remedy}")


def _dense_floats(data: Any, name: str) -> Any:
    try:
        values = np.asarray(data)
    except ValueError:
        _refuse_content(name, "sequences")
    if content := _foreign_content(values):
        _refuse_content(name, content)
    if values.ndim > 2:
        _refuse_axes(values.shape, name)
    if values.dtype.kind in "biuf" and values.size:
        # scikit-learn's check would touch the warnings filters, which all threads share.
        return values if values.dtype in FLOAT_TYPES else values.astype(np.float64)
    try:
        return check_array(
            values,
            dtype=FLOAT_TYPES,
            ensure_all_finite=False,
            ensure_2d=False,
            ensure_min_samples=0,
            input_name=name,
        )
    except (TypeError, ValueError, OverflowError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(
            f"{name} is not a table of real numbers: {str(error).splitlines()[0]} "
            "Give one row per sample, with a number for each feature."
        ) from error


def as_floats(data: Any, name: str) -> Matrix:
    """A dense or sparse array of floats, with one or two axes and at least one row.

    Narrow floats stay narrow, since their type says how much rounding to expect.
    """
    check_container(data, name)
    if (frame := as_frame(data)) is not None:
        data = _frame_values(frame, data, name)
    if sparse.issparse(data) and data.ndim == 2:
        array = _stored_entries(data, name)
    else:
        array = _dense_floats(as_dense(data), name)
    if array.ndim == 0 or 0 in array.shape:
        missing = "features" if array.ndim and array.shape[0] else "rows"
        raise ValueError(f"{name} has no {missing} (shape {array.shape}). Give at least one.")
    return array
