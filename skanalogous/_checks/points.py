"""Checks of coordinates. No input is ever changed."""

import math

import numpy as np
from scipy import sparse

from .._types import Matrix
from .columns import warn_if_ids
from .entries import set_metric
from .table import Table

# Sparse features stay sparse beyond this many cells.
DENSE_CELLS = 2**25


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
    warn_if_ids(table, points)
    if sparse.issparse(points):
        # Here duplicate entries add up, as counts do.
        points = sparse.csr_array(points, dtype=np.float64)
        if math.prod(points.shape) > DENSE_CELLS:
            return points
        points = points.toarray()
    return np.ascontiguousarray(points, dtype=np.float64)
