"""What is particular to an embedding: its metric, and the rows that it has no place for."""

from typing import Any

import numpy as np
from scipy import sparse

from .._checks.table import Table
from .._runtime.alerts import warn_user
from .._spaces.base import Metric, Space
from .._spaces.clouds import CATEGORY_METRICS, PointCloud
from .._types import Ints
from .wrappers import steps_of

# These depend on where the origin is, which in an embedding means nothing.
ORIGIN_METRICS = ("braycurtis", "canberra", "correlation", "cosine", "lagged_correlation")
# A Y with fewer columns than X, and at most this many, is taken for an embedding.
EMBEDDING_COLUMNS = 10
# As a reducer's ``output_metric``, these mean what they mean to scikit-learn.
SHARED_METRICS = (
    "braycurtis", "canberra", "chebyshev", "correlation", "cosine", "l1", "manhattan", "minkowski"
)  # fmt: skip


def unfit_for(x: Space, y: Space) -> str | None:
    """Why X's metric does not suit Y, if Y looks like an embedding."""
    if not (isinstance(x, PointCloud) and isinstance(y, PointCloud)):
        return None
    width = y.points.shape[1]
    if y.metric in ORIGIN_METRICS and width < x.points.shape[1] and width <= EMBEDDING_COLUMNS:
        return f"depends on where the origin is, and Y looks like an embedding, in {width}-D"
    entries = y.points.data if sparse.issparse(y.points) else y.points
    if y.metric in CATEGORY_METRICS and (entries != np.round(entries)).any():
        return "compares categories, and Y holds fractions"
    return None


def _latitude_and_longitude(output: Table) -> Table:
    """From UMAP's angles, of which the first is measured from a pole. Neither is bounded."""
    polar, azimuth = np.asarray(output.values, float).T
    x, y = np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth)
    return output.with_values(np.c_[np.arctan2(np.cos(polar), np.hypot(x, y)), np.arctan2(y, x)])


def own_metric(
    reducer: Any, output: Table, metric_y: Metric | None
) -> tuple[Table, Metric | None, Any]:
    """The metric that a reducer's ``output_metric`` names, or None, and its parameters.

    The output comes first, in the coordinates that scikit-learn's metric of that name takes.
    """
    last = next((step.estimator for step in reversed(steps_of(reducer))), None)
    metric = getattr(last, "output_metric", "euclidean")
    is_umap = any(kind.__module__.split(".")[0] == "umap" for kind in type(last).__mro__)
    if is_umap and metric == "haversine" and metric_y in (None, metric):
        return _latitude_and_longitude(output), metric, None
    if metric_y is not None or metric in ("euclidean", "l2", None):
        return output, None, None
    if metric in SHARED_METRICS:
        return output, metric, getattr(last, "output_metric_kwds", None)
    warn_user(
        f"{type(last).__name__} has output_metric={metric!r}, but its output is read as Euclidean. "
        "Set metric_y to a metric that measures it as the reducer does, which may be a function "
        'of two rows; or metric_y="euclidean" if that is meant.'
    )
    return output, None, None


def unplaced_rows(table: Table) -> Ints:
    """Those that are all NaN. A reducer marks in this way the rows that it has no place for."""
    points = table.values
    if table.is_sparse or points.ndim != 2:
        return np.empty(0, np.intp)
    suspects = np.flatnonzero(np.isnan(points[:, 0]))
    return suspects[np.isnan(points[suspects]).all(axis=1)]


def with_rows_misplaced(table: Table, rows: Ints, original: PointCloud | None) -> Table:
    """Put each of the unplaced rows on a random other row. `original` is X, if it has points.

    Leaving them out would reward a reducer for dropping the rows that are hard to place.
    """
    points = table.values
    is_lost = np.isin(np.arange(len(points)), rows)
    warn_user(
        f"{table.name} has only NaN in {len(rows)} of its {len(points)} rows, as UMAP gives "
        "for disconnected points. They count as misplaced: each is judged and drawn at the place "
        "of a random other row. To judge the others alone, drop those rows on both sides."
    )
    if is_lost.all():
        return table.with_values(np.zeros(points.shape))
    # The same rows are drawn in whatever order they were given.
    order: Ints = np.arange(len(points))
    if original is not None and original.n == len(points):
        order = original.canonical_order()
    lost, placed = order[is_lost[order]], order[~is_lost[order]]
    filled = points.copy()
    filled[lost] = points[np.random.default_rng(0).choice(placed, len(lost))]
    return table.with_values(filled)
