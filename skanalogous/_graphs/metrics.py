"""The metrics that go through a graph: their parameters, and which graph each makes."""

import math
from collections.abc import Mapping
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._checks.arguments import check_count
from .._runtime.blocks import BLOCK_CELLS
from .._spaces.base import Dissimilarities, Metric
from .._spaces.clouds import PointCloud
from .._spaces.search import distinct_rows, search_among
from .._types import Sparse
from .eigenpairs import solver_bytes
from .geodesics import PathGeometry, longest_path, places_at
from .neighbours import MUTUAL, NEAREST, graph_of
from .space import Geometry, GraphSpace, Places
from .spectral import SpectralGeometry

GRAPH_METRICS = ("resistance", "diffusion", "geodesic", "connectivity")
# Resistance and diffusion build their graphs on at most this many rows, and place the others
# among them. More rows would make the graph finer, and so average less noise away.
MOST_VERTICES = 4000
# The wide graph joins each row to this many, or to this share of the rows if that is fewer.
WIDE_NEIGHBOURS, WIDE_SHARE = 60, 0.2


def is_graph_metric(metric: Any) -> bool:
    return isinstance(metric, str) and metric in GRAPH_METRICS


class GraphOptions(NamedTuple):
    """A graph metric's parameters. `metric` and `params` find the neighbours."""

    n_neighbors: int | None
    steps: float | None
    metric: Metric
    params: dict[str, Any]


def check_graph_options(metric: str, params: Mapping[str, Any], argument: str) -> GraphOptions:
    rest = dict(params)
    if metric == "connectivity" and rest:
        raise ValueError(
            f'{argument} has {sorted(rest)}, but metric="connectivity" takes the graph as it is '
            'given. Leave it out, or give the points with metric="resistance".'
        )
    n_neighbors = rest.pop("n_neighbors", None)
    if n_neighbors is not None:
        n_neighbors = check_count(n_neighbors, f'{argument}["n_neighbors"]', 2)
    steps = rest.pop("t", None) if metric == "diffusion" else None
    is_number = isinstance(steps, Real) and not isinstance(steps, bool)
    if steps is not None and not (is_number and 1 <= steps < math.inf):
        raise ValueError(
            f'{argument}["t"]={steps!r} is not valid. Give a number of steps, at least 1.'
        )
    underlying = rest.pop("metric", "euclidean")
    if is_graph_metric(underlying) or not (isinstance(underlying, str) or callable(underlying)):
        raise ValueError(
            f'{argument}["metric"]={underlying!r} cannot find neighbours. Give a metric that '
            'pairwise_distances takes, such as "cosine", or "precomputed".'
        )
    if rest and ("metric" not in params or underlying == "precomputed"):
        known = '"n_neighbors", "metric"' + ', "t"' * (metric == "diffusion")
        raise ValueError(
            f"{argument} has {sorted(rest)}, which metric={metric!r} does not take. It takes "
            f'{known}, and the parameters of that "metric".'
        )
    return GraphOptions(n_neighbors, steps, underlying, rest)


def _check_enough_rows(options: GraphOptions, n_vertices: int, name: str, argument: str) -> None:
    if options.n_neighbors is not None and options.n_neighbors >= n_vertices:
        raise ValueError(
            f'{argument}["n_neighbors"]={options.n_neighbors} is too many: the graph of {name} is '
            f"on {n_vertices} distinct rows. Give fewer, or leave it out."
        )


def _from_neighbours(
    source: PointCloud | Dissimilarities,
    metric: str,
    options: GraphOptions,
    name: str,
    argument: str,
) -> tuple[Geometry, Places]:
    rows, vertices = distinct_rows(source)
    is_on_sample = metric != "geodesic" and len(rows) > MOST_VERTICES
    if is_on_sample:
        rows = rows[np.linspace(0, len(rows), MOST_VERTICES, endpoint=False).astype(int)]
    _check_enough_rows(options, len(rows), name, argument)
    search, data = search_among(source, rows)
    count = options.n_neighbors or min(WIDE_NEIGHBOURS, max(3, int(WIDE_SHARE * len(rows))))
    if metric != "geodesic":
        found, diffuses = search.nearest(data, count, rows), metric == "diffusion"
        spectral = SpectralGeometry.of_neighbours(search, found, count, diffuses, options.steps)
        spectral.is_on_sample = is_on_sample
        if is_on_sample:
            return spectral, spectral.locate(data)
        return spectral, spectral.locate_vertices(found)[vertices]
    nearest = options.n_neighbors or min(count, NEAREST)
    mutual = options.n_neighbors or min(count, MUTUAL)
    graph = graph_of(search.nearest(data, mutual, rows), len(rows), nearest, mutual)
    paths = PathGeometry(graph, longest_path(graph), search, nearest)
    return paths, places_at(vertices, len(rows))


def _from_graph(graph: Sparse, metric: str, steps: float | None) -> tuple[Geometry, Places]:
    n = graph.shape[0]
    if metric in ("geodesic", "precomputed"):
        gap = longest_path(graph) if metric == "geodesic" else math.inf
        return PathGeometry(graph, gap), places_at(np.arange(n), n)
    return SpectralGeometry.of_graph(graph, metric == "connectivity", metric == "diffusion", steps)


def _bytes_from_neighbours(
    source: PointCloud | Dissimilarities, metric: str, n_neighbors: int | None
) -> float:
    """The peak of `_from_neighbours`, as measured on noisy rings."""
    n = source.n
    n_vertices = n if metric == "geodesic" else min(n, MOST_VERTICES)
    if isinstance(source, Dissimilarities):
        # Blocks of the square matrix's rows.
        searching = 24 * min(n**2, BLOCK_CELLS)
    else:
        n_entries = source.points.nnz if sparse.issparse(source.points) else source.points.size
        searching = 32 * n_entries * n_vertices // n
    if metric == "geodesic":
        return searching + 100 * n * min(n_neighbors or MUTUAL, n)
    count = min(n_neighbors or WIDE_NEIGHBOURS, n)
    return searching + 90 * n_vertices * count + min(600 * n * count, 10 * 2**20) + 320 * n


def neighbour_space(
    source: PointCloud | Dissimilarities,
    metric: str,
    params: Mapping[str, Any],
    name: str,
    argument: str,
) -> GraphSpace:
    """A graph metric on the neighbours of points, or of rows with a full matrix."""
    options = check_graph_options(metric, params, argument)
    build = partial(_from_neighbours, source, metric, options, name, argument)
    return GraphSpace(
        source,
        metric,
        dict(params),
        build,
        _bytes_from_neighbours(source, metric, options.n_neighbors),
    )


def given_graph_space(graph: Sparse, metric: str, params: Mapping[str, Any]) -> GraphSpace:
    """A checked sparse graph: of affinities under "connectivity", and else of lengths."""
    build = partial(_from_graph, graph, metric, params.get("t"))
    n = graph.shape[0]
    is_spectral = metric not in ("geodesic", "precomputed")
    n_bytes = 80 * graph.nnz + solver_bytes(n) if is_spectral else 12 * graph.nnz + 64 * n
    return GraphSpace(graph, metric, dict(params), build, n_bytes)
