"""Checks of coordinates. No input is ever changed."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from .containers import as_floats, warn_if_index_column
from .entries import set_metric

# Sparse features stay sparse beyond this many cells.
DENSE_CELLS = 2**25


def check_points(data: Any, name: str, *, allow_1d: bool = False, allow_nan: bool = False) -> Any:
    """Finite float64 coordinates, a row per point. The result may share memory with `data`."""
    points = as_floats(data, name)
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
    warn_if_index_column(data, name)
    if sparse.issparse(points):
        # Here duplicate entries add up, as counts do.
        points = sparse.csr_matrix(points, dtype=np.float64)
        if math.prod(points.shape) > DENSE_CELLS:
            return points
        points = points.toarray()
    return np.ascontiguousarray(points, dtype=np.float64)
