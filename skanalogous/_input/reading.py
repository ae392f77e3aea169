"""The one entrance for a data set and its metric, and the kinds of space that it gives."""

import copy
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse

from .._checks.graphs import check_affinity_graph, check_distance_graph
from .._checks.matrices import check_dissimilarities
from .._checks.mistakes import warn_if_distances
from .._checks.points import check_points
from .._graphs.metrics import (
    check_graph_options,
    given_graph_space,
    is_graph_metric,
    neighbour_space,
)
from .._graphs.space import GraphSpace
from .._runtime.alerts import warn_user
from .._spaces.base import Dissimilarities, Metric, Space
from .._spaces.clouds import BOOLEAN_METRICS, PointCloud


def is_precomputed(metric: Any) -> bool:
    return isinstance(metric, str) and metric == "precomputed"


def underlying_metric(metric: Any, params: Any) -> Any:
    """The metric that reads the data itself: for a graph metric, the one that finds neighbours."""
    if not is_graph_metric(metric) or metric == "connectivity":
        return metric
    return params.get("metric", "euclidean") if isinstance(params, Mapping) else "euclidean"


def takes_matrix(metric: Any, params: Any = None) -> bool:
    """Whether the data has a row and a column for each sample."""
    underlying = underlying_metric(metric, params)
    return isinstance(underlying, str) and underlying in ("precomputed", "connectivity")


def check_params(params: Any, argument: str) -> dict[str, Any]:
    """A private copy of a metric's keyword arguments."""
    if params is None:
        return {}
    if not isinstance(params, Mapping) or not all(isinstance(key, str) for key in params):
        raise TypeError(
            f"{argument}={params!r} is not valid. Give a dict of the metric's keyword arguments, "
            'such as {"p": 3}, or None.'
        )
    return {k: v if callable(v) else copy.deepcopy(v) for k, v in params.items()}


def _warn_unless_radians(points: Any, name: str) -> None:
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


def _warn_unless_boolean(points: Any, metric: Metric, name: str) -> None:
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


def check_rows(data: Any, metric: Metric, name: str, *, allow_1d: bool = False) -> Any:
    """Coordinates that one of scikit-learn's metrics can measure."""
    points = check_points(data, name, allow_1d=allow_1d, allow_nan=metric == "nan_euclidean")
    if metric == "haversine":
        _warn_unless_radians(points, name)
    elif metric in BOOLEAN_METRICS:
        _warn_unless_boolean(points, metric, name)
    return points


def _check_graph_space(
    data: Any,
    metric: str,
    params: dict[str, Any],
    name: str,
    argument: str,
    max_memory: float | None,
    allow_1d: bool,
) -> GraphSpace:
    options = check_graph_options(metric, params, argument)
    if metric == "connectivity":
        return given_graph_space(check_affinity_graph(data, name), metric, params)
    if is_precomputed(options.metric) and sparse.issparse(data):
        if options.n_neighbors is not None:
            raise ValueError(
                f'{argument} has "n_neighbors", but {name} is a sparse graph, which has its '
                "neighbours already. Leave it out."
            )
        return given_graph_space(check_distance_graph(data, name), metric, params)
    source = check_space(
        data, options.metric, name, max_memory, allow_1d=allow_1d, params=options.params
    )
    assert isinstance(source, PointCloud | Dissimilarities)
    return neighbour_space(source, metric, params, name, argument)


def check_space(
    data: Any,
    metric: Metric,
    name: str,
    max_memory: float | None,
    *,
    allow_1d: bool = False,
    params: Mapping[str, Any] | None = None,
    argument: str = "metric_params",
    by_paths: bool = False,
) -> Space:
    """A checked data set under a metric, which may share memory with `data`.

    `params` are the metric's keyword arguments, and `argument` is what messages call them. With
    `by_paths`, a sparse precomputed graph stays sparse and is measured by its shortest paths.
    """
    if isinstance(data, Space):
        return data
    if not (isinstance(metric, str) or callable(metric)):
        raise TypeError(f"metric={metric!r} is not valid. Give a metric's name, or a function.")
    params = check_params(params, argument)
    if is_graph_metric(metric):
        return _check_graph_space(data, str(metric), params, name, argument, max_memory, allow_1d)
    if is_precomputed(metric):
        if params:
            raise ValueError(
                f'{argument} has {sorted(params)}, but metric="precomputed" takes the distances '
                "as they are given. Leave it out."
            )
        if by_paths and sparse.issparse(data):
            return given_graph_space(check_distance_graph(data, name), "precomputed", {})
        return Dissimilarities(*check_dissimilarities(data, name, max_memory))
    points = check_rows(data, metric, name, allow_1d=allow_1d)
    warn_if_distances(points, name)
    cloud = PointCloud(points, metric, name, params=params)
    if callable(metric):
        _warn_if_kernel(cloud)
    return cloud
