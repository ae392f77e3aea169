"""The ways to shuffle a data set."""

from collections.abc import Callable
from typing import Any, TypeAlias

import narwhals.stable.v2 as nw
import numpy as np
from numpy.random import Generator
from scipy import sparse

from .._checks.containers import as_dense, as_frame
from .._checks.table import Table
from .._runtime.blocks import row_blocks
from .._runtime.parallel import checkpoint
from .._runtime.sparse_arrays import as_csr, in_class, sparse_class
from .._types import Matrix

Null: TypeAlias = str | Callable[[Any, Generator], Any]


def _within_rows(values: Matrix, generator: Generator) -> Matrix:
    n_rows, n_columns = values.shape
    if not sparse.issparse(values):
        shuffled = np.empty(values.shape, values.dtype)
        for rows in row_blocks(n_rows, n_columns):
            checkpoint()
            shuffled[rows] = generator.permuted(values[rows], axis=1)
        return shuffled
    shuffled = as_csr(values)
    places = [generator.choice(n_columns, n, replace=False) for n in np.diff(shuffled.indptr)]
    return _at_columns(shuffled, np.concatenate(places))


def _roll(values: Matrix, generator: Generator) -> Matrix:
    n_rows, n_columns = values.shape
    # The shift 0 is as likely as any, or the data would not be one of its own shuffles.
    shifts = generator.integers(n_columns, size=n_rows)
    if sparse.issparse(values):
        rows = as_csr(values)
        places = rows.indices + np.repeat(shifts, np.diff(rows.indptr))
        return _at_columns(rows, places % n_columns)
    rolled = np.empty(values.shape, values.dtype)
    for row, shift in enumerate(shifts):
        rolled[row] = np.roll(values[row], shift)
    return rolled


def _within_columns(values: Matrix, generator: Generator) -> Matrix:
    shuffled = _within_rows(values.T, generator).T
    return shuffled.tocsr() if sparse.issparse(shuffled) else np.ascontiguousarray(shuffled)


def _at_columns(rows: Any, columns: Any) -> Matrix:
    """A CSR array, with each entry moved within its row."""
    return as_csr((rows.data, columns, rows.indptr), rows.shape).sorted_indices()


NULLS = {"within_rows": _within_rows, "roll": _roll, "within_columns": _within_columns}


def check_null(null: Any) -> Null:
    if not (callable(null) or (isinstance(null, str) and null in ("auto", *NULLS))):
        raise ValueError(
            f'null={null!r} is not valid. Choose from "auto", "within_rows", "roll" and '
            '"within_columns", or give a function null(data, generator) that returns shuffled data.'
        )
    return null


def _as_given(values: Matrix, table: Table) -> Any:
    """A frame stays a frame, since a pipeline may select its columns by name."""
    if sparse.issparse(values):
        return in_class(sparse_class(table.plain), values)
    if (frame := as_frame(table.plain)) is None or table.is_flat:
        return values
    if frame.implementation.is_pandas_like():
        return type(table.plain)(values, index=table.plain.index, columns=table.plain.columns)
    if values.shape[1] != len(frame.columns):
        # A column of arrays stands for several.
        return values
    return nw.from_numpy(as_dense(values), frame.columns, backend=frame.implementation).to_native()


def shuffled(table: Table, null: Null, generator: Generator) -> Any:
    """New data of the table's shape. The table does not change."""
    if callable(null):
        result = null(table.copy_for_estimator(), generator)
        shape, expected = np.shape(result), np.shape(table.plain)
        if shape != expected:
            found = "None" if result is None else f"the shape {shape}"
            raise ValueError(
                f"null returned {found} for {table.name}, which has the shape {expected}. Have it "
                "return the shuffled data, in the shape that it was given."
            )
        return result
    # Counts keep their type, which is mostly smaller than a float's.
    is_numeric = isinstance(table.plain, np.ndarray) and table.plain.dtype.kind in "biuf"
    values = table.plain if is_numeric else table.values
    rows = values.reshape(-1, 1) if values.ndim == 1 else values
    return _as_given(NULLS[null](rows, generator).reshape(values.shape), table)
