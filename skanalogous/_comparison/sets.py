"""Comparisons of two different sets of points, for analogous bars."""

from typing import Any

import numpy as np

from .._input.spaces import (
    Dissimilarities,
    PointCloud,
    Space,
    is_precomputed,
    warn_if_for_categories,
)
from .._types import Floats, Ints
from ..homology import Filtration
from .clusters import cluster_means, cluster_medoids
from .comparison import Comparison
from .options import ComparisonOptions
from .sides import Side, choose_sides, rips_of, space_of, witness_of


def check_measurable(x: Space, y: Space) -> None:
    """Refuse two sets whose cross-dissimilarity cannot be computed."""
    if not (isinstance(x, PointCloud) and isinstance(y, PointCloud)):
        cause = "A precomputed metric says nothing of the distances between X and Y"
    elif x.points.shape[1] != y.points.shape[1]:
        cause = f"X has {x.points.shape[1]} features and Y has {y.points.shape[1]}"
    else:
        return
    hint = " If Y holds cluster labels, make it 1-D." * (y.data.shape == (x.n, 1))
    raise ValueError(f"{cause}, so cross is needed. Give it with shape {(x.n, y.n)}.{hint}")


def compare_with_filtration(
    options: ComparisonOptions, x: Space, y: Filtration, y_side: Side, cross: Floats | None
) -> Comparison:
    """X with a Rips filtration that is made already."""
    (x_side,) = choose_sides(options, x)
    rips = rips_of(options, x, x_side)
    origin: Any = (space_of(rips), space_of(y)) if cross is None else cross
    witness = witness_of(options, origin, x_side, y_side)
    return Comparison({"X": rips, "Y": y, "cross": witness}, {"X": x_side, "Y": y_side})


def compare_sets(
    options: ComparisonOptions, x: Space, y: Space, cross: Floats | None
) -> Comparison:
    """Two spaces, each with its own landmarks, and a checked cross or None for X's metric."""
    if cross is None:
        check_measurable(x, y)
    options.require_room([x, y], (x.n, y.n))
    (y_side,) = choose_sides(options, y)
    return compare_with_filtration(options, x, rips_of(options, y, y_side), y_side, cross)


def _compare_with_points(
    options: ComparisonOptions, x: PointCloud, points: Any, cross: Floats | None = None
) -> Comparison:
    """X with points that were made from it."""
    metric_y = options.metric_y
    if is_precomputed(metric_y):
        raise ValueError(
            'metric_y="precomputed" needs a matrix for Y, but here Y is points made from X. '
            "Give Y's matrix and cross, or leave metric_y out."
        )
    y = x.like(points, "Y") if metric_y is None else PointCloud(points, metric_y, "Y")
    comparison = compare_sets(options, x, y, cross)
    comparison.by_products["Y_"] = points
    return comparison


def compare_with_centres(
    options: ComparisonOptions, x: PointCloud, centres: Any, cross: Floats | None = None
) -> Comparison:
    """X with averages of its points."""
    if cross is None or options.metric_y is None:
        remedy = 'Give the labels with metric="precomputed", which takes medoids.'
        warn_if_for_categories(x.metric, "the clusters' means", remedy)
    return _compare_with_points(options, x, centres, cross)


def compare_with_rows(
    options: ComparisonOptions, x: Space, rows: Ints, cross: Floats | None = None
) -> Comparison:
    """X with some of its own rows."""
    if isinstance(x, PointCloud):
        return _compare_with_points(options, x, x.points[rows], cross)
    columns = np.column_stack([x.distances_from(row) for row in rows])
    near = np.isfinite(columns)
    if (
        len(rows) < x.n
        and not near.all()
        and ((near.T @ near.astype(float) > 0) != near[rows]).any()
    ):
        raise ValueError(
            "X is a graph that joins only neighbours, so the few rows that stand for Y would not "
            "be joined. Give the points instead, or the graph's shortest_path distances."
        )
    y = Dissimilarities(columns[rows][np.triu_indices(len(rows), 1)], len(rows))
    comparison = compare_sets(options, x, y, columns if cross is None else cross)
    comparison.by_products["Y_"] = rows
    return comparison


def compare_with_clusters(
    options: ComparisonOptions, x: Space, labels: Ints, cross: Floats | None = None
) -> Comparison:
    """X with its clusters' means, or their medoids where it has no coordinates."""
    if isinstance(x, PointCloud):
        return compare_with_centres(options, x, cluster_means(x, labels), cross)
    return compare_with_rows(options, x, cluster_medoids(x, labels), cross)
