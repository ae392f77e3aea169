"""From a table and its metric to a space: checked rows, and the distances among them."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from .._checks.graphs import check_affinity_graph, check_distance_graph
from .._checks.matrices import check_dissimilarities
from .._checks.mistakes.squares import warn_if_distances
from .._checks.points import DENSE_CELLS, check_points
from .._checks.recordings.forms import check_form
from .._checks.recordings.time_axis import check_fitted_bins
from .._checks.recordings.values import check_series, has_gaps, warn_if_below_zero
from .._checks.table import Table
from .._graphs.metrics import given_graph_space, neighbour_space
from .._runtime.alerts import warn_user
from .._runtime.memory import require_memory
from .._runtime.sparse_arrays import in_class, sparse_class
from .._spaces.base import Dissimilarities, Metric, Space
from .._spaces.clouds import BOOLEAN_METRICS, PointCloud
from .._spaces.learnt import require_room_to_learn
from .._spaces.series import LAGGED_CORRELATION, TimeSeries, check_settings
from .._spaces.sparse_graph import SparseGraph
from .._types import Matrix
from .embeddings import EMBEDDING_COLUMNS
from .metrics import MetricChoice, underlying_metric


def _warn_unless_radians(points: Matrix, name: str) -> None:
    if sparse.issparse(points) or points.shape[1] != 2:
        return
    latitude, longitude = np.abs(points).max(axis=0)
    # Rounding to float32, or to two decimals, may pass the pole.
    if latitude > np.pi / 2 + 0.01 or longitude > 2 * np.pi + 0.01:
        for_y = "" if name in ("X", "y") else ' If it is an embedding, set metric_y="euclidean".'
        warn_user(
            f'metric="haversine" takes latitude and then longitude, in radians, but the columns '
            f"of {name} reach {latitude:.4g} and {longitude:.4g}. Convert degrees with "
            f"np.radians({name}), and put the latitude first.{for_y}"
        )


def _warn_unless_boolean(points: Matrix, metric: Metric, name: str) -> None:
    entries = points.data if sparse.issparse(points) else points
    if ((entries != 0) & (entries != 1)).any():
        warn_user(
            f"metric={metric!r} reads every entry of {name} that is not zero as True. Pass "
            f"{name} != 0 if that is meant, or choose a metric for numbers."
        )


def _warn_if_kernel(cloud: PointCloud) -> None:
    few = cloud.subset(np.arange(0, cloud.n, -(-cloud.n // 4)))
    square = few.distances_to(few.points.copy())
    if few.n > 2 and square.diagonal().mean() > square[~np.eye(few.n, dtype=bool)].mean():
        warn_user(
            f"The metric of {cloud.name} is larger between a row and itself than between "
            "different rows, like a similarity, but is read as a distance. Give a function that "
            "is 0 for equal rows, such as 1 minus a kernel."
        )


def check_recording(table: Table, metric: Any, params: Any, n_bins: int | None = None) -> None:
    """Under a metric of series, refuse trials and spike times in words that suit them.

    It must come before anything else asks for the values. `n_bins` are the columns of a fit.
    """
    if underlying_metric(metric, params) == LAGGED_CORRELATION:
        check_form(table)
        if n_bins is not None:
            check_fitted_bins(table, n_bins)
        # A second recording may be read as an embedding, whose remedies for NaN would not suit it.
        if has_gaps(table, EMBEDDING_COLUMNS):
            check_series(table)


def check_rows(table: Table, metric: Metric, *, allow_1d: bool = False) -> Matrix:
    """Coordinates that the metric can measure."""
    if metric == LAGGED_CORRELATION:
        check_series(table, allow_1d=allow_1d)
    points = check_points(table, allow_1d=allow_1d, allow_nan=metric == "nan_euclidean")
    if metric == "haversine":
        _warn_unless_radians(points, table.name)
    elif metric in BOOLEAN_METRICS:
        _warn_unless_boolean(points, metric, table.name)
    elif callable(metric) and sparse.issparse(points):
        # The user's function may rely on what `*` means in the class that they gave.
        points = in_class(sparse_class(table.plain), points).tocsr()
    return points


def _cloud(
    table: Table,
    metric: Metric,
    params: dict[str, Any],
    argument: str,
    allow_1d: bool,
    max_memory: float | None,
) -> PointCloud:
    if table.is_sparse and (n_cells := math.prod(table.values.shape)) <= DENSE_CELLS:
        require_memory(
            8 * n_cells, f"A dense copy of {table.name}", max_memory, "Work on fewer rows"
        )
    points = check_rows(table, metric, allow_1d=allow_1d)
    warn_if_distances(points, table.name)
    if metric == LAGGED_CORRELATION:
        series = TimeSeries(points, table.name, check_settings(params, table, argument))
        if not series.is_centred:
            warn_if_below_zero(points, table.name)
        return series
    require_room_to_learn(points, metric, max_memory)
    cloud = PointCloud(points, metric, table.name, params=params)
    if callable(metric):
        _warn_if_kernel(cloud)
    return cloud


def given_dissimilarities(table: Table, max_memory: float | None) -> Dissimilarities:
    """A private copy, which is sparse if the table is."""
    if table.is_sparse:
        return SparseGraph(check_distance_graph(table))
    return Dissimilarities(*check_dissimilarities(table, max_memory))


def measured(
    table: Table,
    choice: MetricChoice,
    max_memory: float | None,
    *,
    allow_1d: bool = False,
    by_paths: bool = False,
) -> Space:
    """It may share memory with the table.

    With `by_paths`, a sparse graph of distances is measured by its shortest paths.
    """
    metric, params, graph = choice.metric, choice.params, choice.graph
    check_recording(table, metric, params)
    if choice.content == "affinities":
        return given_graph_space(check_affinity_graph(table), str(metric), params)
    source: PointCloud | Dissimilarities
    if choice.content == "points":
        reading = choice if graph is None else graph
        source = _cloud(
            table, reading.metric, reading.params, choice.argument, allow_1d, max_memory
        )
    elif table.is_sparse and (by_paths or graph is not None):
        if graph is not None and graph.n_neighbors is not None:
            raise ValueError(
                f'{choice.argument} has "n_neighbors", but {table.name} is a sparse graph, which '
                "has its neighbours already. Leave it out."
            )
        return given_graph_space(check_distance_graph(table), str(metric), params)
    else:
        source = given_dissimilarities(table, max_memory)
    if graph is None:
        return source
    return neighbour_space(source, str(metric), params, table.name, choice.argument)
