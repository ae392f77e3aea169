"""What a user's reducer or clusterer returns, in the usual form."""

from typing import Any

import numpy as np
from scipy import sparse

from .._checks.alignment import check_output_aligned
from .._checks.containers import as_dense, n_rows_of
from .._checks.labels import CLUSTERER_OUTPUT
from .._checks.spellings import NOISE
from .._checks.table import Table

# A membership may pass 0 or 1 by this much, through rounding.
MEMBERSHIP_ROUNDING = 1e-5


def as_rows(output: Any, name: str) -> Table:
    """tslearn gives each series and each centre a further axis, for its channels."""
    is_deep = isinstance(output, np.ndarray) and output.ndim > 2 and len(output)
    return Table(output.reshape(len(output), -1) if is_deep else output, name)


def _strongest(memberships: Any, n_rows: int) -> Any:
    """Each row's cluster. A row that belongs to none is noise."""
    # Fuzzy c-means, as in scikit-fuzzy, has a row for each cluster.
    shares = np.nan_to_num(memberships if len(memberships) == n_rows else memberships.T)
    if shares.min() < -MEMBERSHIP_ROUNDING or shares.max() > 1 + MEMBERSHIP_ROUNDING:
        raise ValueError(
            f"The {CLUSTERER_OUTPUT} has shape {memberships.shape}, and values outside 0 to 1, so "
            "it holds neither labels nor memberships. Have fit_predict and predict return one of "
            "those; of distances to centres, the labels are distances.argmin(axis=1)."
        )
    return np.where(shares.any(axis=1), shares.argmax(axis=1), NOISE)


def as_labels(output: Any, x: Table) -> Table:
    """From labels with any negative code for noise, or memberships with a column a cluster."""
    table, n_rows = Table(output, CLUSTERER_OUTPUT), n_rows_of(x.plain)
    check_output_aligned(x, table)
    if sparse.issparse(table.plain):
        values = as_dense(table.values)
    elif (values := np.asarray(table.plain)).dtype.kind not in "biuf":
        return table
    if values.ndim == 2 and n_rows in values.shape:
        has_one_column = values.shape == (n_rows, 1)
        is_whole = has_one_column and (values == values.astype(float).round()).all()
        values = values[:, 0] if is_whole else _strongest(values.astype(float), n_rows)
    if values.dtype.kind in "if":
        values = np.where(values < 0, NOISE, values)
    return Table(values, CLUSTERER_OUTPUT)
