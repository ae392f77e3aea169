"""Checks of coordinates. No input is ever changed."""

import math

import numpy as np
from scipy import sparse

from .._runtime.alerts import warn_user
from .._types import Matrix
from .containers import as_frame
from .entries import set_metric
from .table import Table

# Sparse features stay sparse beyond this many cells.
DENSE_CELLS = 2**25
# What pandas, polars and pyarrow call an index that has been turned into a column.
INDEX_COLUMNS = ("Unnamed: 0", "index", "level_0", "__index_level_0__", "")


def _warn_if_index_column(table: Table) -> None:
    """Warn where a frame's row numbers would be a coordinate, and swamp the others."""
    frame = as_frame(table.plain)
    if frame is None or frame.shape[1] < 2:
        return
    for column in frame.columns:
        if column in INDEX_COLUMNS:
            values = frame.get_column(column)
            if values.dtype.is_integer() and values.n_unique() == len(values):
                warn_user(
                    f"{table.name} has the column {column!r}, which looks like its row numbers but "
                    "is read as a coordinate. Drop it, or rename it if it is one."
                )


def check_points(table: Table, *, allow_1d: bool = False, allow_nan: bool = False) -> Matrix:
    """Finite float64 coordinates, a row per point. The result may share memory with the table."""
    points, name = table.values, table.name
    if points.ndim == 1:
        if not allow_1d:
            raise ValueError(
                f"{name} is 1-D, with shape {points.shape}. Reshape your data with "
                f"np.reshape(np.asarray({name}), (-1, 1)) for one feature, or set "
                f"{set_metric(name, 'precomputed')} for distances."
            )
        points = points.reshape(-1, 1)
    entries = points.data if sparse.issparse(points) else points
    if entries.size and not (math.isfinite(entries.min()) and math.isfinite(entries.max())):
        if not sparse.issparse(points) and (n_empty := np.isnan(points).all(axis=1).sum()):
            raise ValueError(
                f"{name} contains NaN, and nothing else in {n_empty} of its rows. Drop those rows, "
                "or impute them."
            )
        if not allow_nan and np.isnan(entries).any():
            raise ValueError(
                f"{name} contains NaN. Impute or drop what is missing, or fit with "
                f"{set_metric(name, 'nan_euclidean')}."
            )
        if np.isinf(entries).any():
            raise ValueError(
                f"{name} contains inf, which is no coordinate. Drop those rows, or set "
                f"{set_metric(name, 'precomputed')} if {name} holds distances."
            )
    _warn_if_index_column(table)
    if sparse.issparse(points):
        # Here duplicate entries add up, as counts do.
        points = sparse.csr_matrix(points, dtype=np.float64)
        if math.prod(points.shape) > DENSE_CELLS:
            return points
        points = points.toarray()
    return np.ascontiguousarray(points, dtype=np.float64)
