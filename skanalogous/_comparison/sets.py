"""Links between two different sets of points, for analogous bars."""

import numpy as np
from scipy import sparse

from .._checks.recordings.time_axis import how_to_turn
from .._checks.table import Table
from .._graphs.metrics import neighbour_space
from .._graphs.space import GraphSpace, cloud_of
from .._runtime.sparse_arrays import stacked
from .._spaces.base import Dissimilarities, Space
from .._spaces.centres import cluster_centres, cluster_medoids
from .._spaces.clouds import PointCloud
from .._types import Floats, Ints, Matrix
from .link import Link
from .options import ComparisonOptions
from .sides import space_of, witness_of
from .view import View, view_of


def check_measurable(x: Space, y: Space) -> None:
    """Refuse two sets whose cross-dissimilarity cannot be computed."""
    if isinstance(x, GraphSpace) and isinstance(y, GraphSpace) and x.shares_graph_with(y):
        return
    first, second = cloud_of(x), cloud_of(y)
    if first is None or second is None:
        cause = "A precomputed metric or graph says nothing of the distances between X and Y"
    elif first.points.shape[1] == second.points.shape[1]:
        return
    elif first.is_series:
        raise ValueError(
            f"The series of X have {first.points.shape[1]} columns and those of Y "
            f"{second.points.shape[1]}, so they cannot be correlated. Give both the same bins of "
            f"time, with a row for each series; or give cross, with shape {(x.n, y.n)}."
            f"{how_to_turn(first.points.shape, second.points.shape, axis=1)}"
        )
    else:
        cause = f"X has {first.points.shape[1]} features and Y has {second.points.shape[1]}"
    hint = " If Y holds cluster labels, make it 1-D." * (y.data.shape == (x.n, 1))
    raise ValueError(f"{cause}, so cross is needed. Give it with shape {(x.n, y.n)}.{hint}")


def in_one_graph(options: ComparisonOptions, x: Space, y: Space) -> tuple[Space, Space]:
    """Under a graph metric, two sets of points in one space share a graph. Others stay as given."""
    first, second = cloud_of(x), cloud_of(y)
    if (
        not (isinstance(x, GraphSpace) and options.door.y_follows_x)
        or first is None
        or second is None
    ):
        return x, y
    if first.points.shape[1] != second.points.shape[1]:
        return x, y
    parts = first.points, second.points
    points = stacked(parts, 0) if any(map(sparse.issparse, parts)) else np.vstack(parts)
    name = "X and Y"
    cloud = first.like(points, name)
    both = neighbour_space(cloud, x.metric, x.params, name, "metric_params")
    both.require_room(name, options.max_memory)
    return both.subset(np.arange(x.n)), both.subset(np.arange(x.n, both.n))


def link_by_cross(options: ComparisonOptions, x: View, y: View, cross: Floats | None) -> Link:
    """Two views that have Rips filtrations, and a checked cross or None for X's metric."""
    link = Link({"X": x, "Y": y})
    first, second = map(space_of, link.filtrations.values())
    witness = witness_of(options, (first, second) if cross is None else cross, *link.sides.values())
    link.views["cross"] = View(witness)
    return link


def link_sets(options: ComparisonOptions, x: Space, y: Space, cross: Floats | None) -> Link:
    """Two spaces, each with its own landmarks, and a checked cross or None for X's metric."""
    if cross is None:
        check_measurable(x, y)
    options.require_room([x, y], (x.n, y.n))
    second = view_of(options, y, "Y")
    return link_by_cross(options, view_of(options, x), second, cross)


def link_centres(
    options: ComparisonOptions, x: Space, points: Matrix, cross: Floats | None = None
) -> Link:
    """X, which has coordinates, with points that were made from it.

    Under a graph metric they are placed in X's graph, so that X's bars do not depend on them.
    """
    door = options.door
    if door.metric_of_y().content != "points":
        raise ValueError(
            f"metric_y={door.metric_y!r} needs a matrix for Y, but here Y is points made from "
            "X. Give Y's matrix and cross, or leave metric_y out."
        )
    assert isinstance(x, PointCloud | GraphSpace)
    y = x.like(points, "Y") if door.y_follows_x else door.read_set(Table(points, "Y")).space
    link = link_sets(options, x, y, cross)
    link.by_products["Y_"] = points
    return link


def link_own_rows(
    options: ComparisonOptions, x: Space, rows: Ints, cross: Floats | None = None
) -> Link:
    """X with some of its own rows."""
    if (cloud := cloud_of(x)) is not None:
        return link_centres(options, x, cloud.points[rows], cross)
    if isinstance(x, GraphSpace):
        link = link_sets(options, x, x.subset(rows), cross)
        link.by_products["Y_"] = rows
        return link
    columns = np.column_stack([x.distances_from(row) for row in rows])
    near = np.isfinite(columns)
    if (
        len(rows) < x.n
        and not near.all()
        and ((near.T @ near.astype(float) > 0) != near[rows]).any()
    ):
        raise ValueError(
            "X is a graph that joins only neighbours, so the few rows that stand for Y would not "
            'be joined. Set metric="geodesic" with metric_params={"metric": "precomputed"}, give '
            "the points instead, or give the graph's shortest_path distances."
        )
    y = Dissimilarities(columns[rows][np.triu_indices(len(rows), 1)], len(rows))
    link = link_sets(options, x, y, columns if cross is None else cross)
    link.by_products["Y_"] = rows
    return link


def link_clusters(
    options: ComparisonOptions, x: Space, labels: Ints, cross: Floats | None = None
) -> Link:
    """X with its clusters' centres, or their medoids where it has no coordinates."""
    if (cloud := cloud_of(x)) is not None:
        return link_centres(options, x, cluster_centres(cloud, labels), cross)
    return link_own_rows(options, x, cluster_medoids(x, labels), cross)
