"""The ways to call `AnalogousBars`."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks.alignment import check_aligned, check_fitted_columns, check_same_columns, index_marks
from .._checks.labels import check_labels
from .._comparison.comparison import Comparison
from .._comparison.options import ComparisonOptions
from .._comparison.sets import (
    check_measurable,
    compare_sets,
    compare_with_clustering,
    compare_with_clusters,
    compare_with_filtration,
    compare_with_rows,
    in_one_graph,
)
from .._comparison.sides import space_of, witness_of
from .._comparison.views import warn_if_metric_is_unfit
from .._comparison.wrapped import centres_among_input, fit_clusterer
from .._graphs.space import GraphSpace, cloud_of
from .._landmarks.choice import choose_landmarks
from .._spaces.base import Space
from .._types import Floats, Ints
from ..matching import Match
from ._pairing import Arguments, Pairing


def _is_flat(data: Any) -> bool:
    if hasattr(data, "shape"):
        return len(data.shape) == 1
    return np.asarray(data, dtype=object).ndim == 1


def _compare_with_subsample(options: ComparisonOptions, x: Space) -> Comparison:
    options.require_room([x])
    size = math.ceil(4 * math.sqrt(x.n))
    rows = choose_landmarks([x], size, options.random_state).rows
    return compare_with_rows(options, x, np.arange(x.n) if rows is None else rows)


def _compare_with_clusterer(options: ComparisonOptions, given: Arguments, maker: Any) -> Comparison:
    options.require_room([given.x])
    clusterer, labels = fit_clusterer(maker, given.X)
    centres = centres_among_input(clusterer)
    comparison = compare_with_clustering(options, given.x, labels, centres)
    comparison.by_products["clusterer_"] = clusterer
    return comparison


def _compare_as_given(options: ComparisonOptions, given: Arguments) -> Comparison:
    X, x, second, cross = given
    if second is None:
        if cross is not None:
            raise ValueError("cross was given without Y. Give Y too: fit(X, Y, cross).")
        return _compare_with_subsample(options, x)
    # With cross, a flat Y is a condensed matrix or one column; without, it is labels.
    are_labels = cross is None and _is_flat(second)
    check_aligned(X, second, cross, same_rows=are_labels)
    if are_labels:
        if cloud_of(x) is None and len(second) != x.n:
            check_measurable(x, options.read_y(second))
        return compare_with_clusters(options, x, check_labels(second, x.n, "Y"))
    y = options.read_y(second)
    if cross is not None:
        cross = options.read_cross(cross, x.n, y.n)
        warn_if_metric_is_unfit(options, x, y)
    else:
        check_same_columns(X, second)
        check_measurable(x, y)
    options.require_room([x, y], (x.n, y.n))
    return compare_sets(options, *in_one_graph(options, x, y), cross)


def _beside_fitted_y(x: GraphSpace, fitted: Comparison) -> GraphSpace:
    """New points go into the fitted graph, in which the fitted Y has its place."""
    space = space_of(fitted.filtrations["X"])
    assert isinstance(space, GraphSpace)
    return space.like(x.points, "X")


def _refuse_beside_clusterer() -> None:
    raise ValueError(
        'clusterer makes Y, so Y, cross and input="cluster_distances" have no place. '
        "Give one or the other."
    )


class SetPairing(Pairing):
    """With ``input="points"``."""

    was_given_cross = False

    def __init__(self, has_clusterer: bool) -> None:
        self.has_maker = has_clusterer

    def read_first(self, options: ComparisonOptions, X: Any) -> Space:
        return options.read_x(X)

    def fit(self, options: ComparisonOptions, given: Arguments, maker: Any, y: Any) -> Comparison:
        self.was_given_cross = given.cross is not None
        if maker is None:
            comparison = _compare_as_given(options, given)
            if "Y_" not in comparison.by_products:
                self.y_index = index_marks(given.second)
            return comparison
        if given.second is not None or given.cross is not None:
            _refuse_beside_clusterer()
        return _compare_with_clusterer(options, given, maker)

    def compare_new(
        self, options: ComparisonOptions, given: Arguments, fitted: Comparison
    ) -> Comparison:
        X, x, second, cross = given
        if second is not None:
            return _compare_as_given(options, given)
        check_aligned(X, None, cross, same_rows=False)
        check_fitted_columns(cross, "cross", self.y_index, "the fitted Y's index")
        y, y_side = fitted.filtrations["Y"], fitted.sides["Y"]
        if cross is None:
            if self.was_given_cross or cloud_of(x) is None:
                raise ValueError(
                    "The fitted cross does not describe a new X. Give cross too, with shape "
                    f"{(x.n, y_side.n_rows)}."
                )
            check_measurable(x, space_of(y))
        options.require_room([x], (x.n, y_side.n_rows))
        if isinstance(x, GraphSpace) and x.cloud is not None:
            x = _beside_fitted_y(x, fitted)
        matrix = None if cross is None else options.read_cross(cross, x.n, y_side.n_rows)
        comparison = compare_with_filtration(options, x, y, y_side, matrix)
        comparison.reuse("Y", fitted.barcodes["Y"])
        return comparison


class ClusterDistancePairing(Pairing):
    """With ``input="cluster_distances"``: the first argument is cross, and the second is X."""

    takes_cluster_distances = True
    # The fitted clusters. One that is nearest to no point has no mean, and is left out.
    columns: Ints

    def __init__(self, has_clusterer: bool) -> None:
        self.has_maker = has_clusterer

    def read_first(self, options: ComparisonOptions, X: Any) -> Floats:
        return options.read_cross(X, None, None, "X")

    def cycle_rows(self, matches: Sequence[Match]) -> list[Ints]:
        return [self.columns[match.y_cycle.vertices] for match in matches]

    def fit(self, options: ComparisonOptions, given: Arguments, maker: Any, y: Any) -> Comparison:
        if maker is not None:
            _refuse_beside_clusterer()
        self.columns = np.unique(given.x.argmin(axis=1))
        return self._compare_with_points(options, given)

    def compare_new(
        self, options: ComparisonOptions, given: Arguments, fitted: Comparison
    ) -> Comparison:
        if given.second is not None:
            return self._compare_with_points(options, given)
        # Only the first argument passes through a pipeline's transform.
        if len(given.x) != fitted.sides["X"].n_rows:
            raise ValueError(
                "A new X of cluster distances cannot be matched without its points. Pass them "
                'second, as pipeline.score(X, X) does, or use output="samples".'
            )
        cross = given.x.take(self.columns, axis=1)
        witness = witness_of(options, cross, fitted.sides["X"], fitted.sides["Y"])
        comparison = Comparison(fitted.filtrations | {"cross": witness}, fitted.sides)
        for name in "XY":
            comparison.reuse(name, fitted.barcodes[name])
        return comparison

    @staticmethod
    def _compare_with_points(options: ComparisonOptions, given: Arguments) -> Comparison:
        X, distances, points, cross = given
        if points is None or cross is not None:
            raise ValueError(
                'With input="cluster_distances" the first argument is cross, and the second '
                "holds the points. In a pipeline, call fit(X, X)."
            )
        check_aligned(X, points, None, same_rows=True)
        x = options.read_x(points, "y")
        if len(distances) != x.n:
            raise ValueError(
                f"The cluster distances have {len(distances)} rows and the points {x.n}. Give "
                "the same rows twice: fit(X, X) in a pipeline."
            )
        columns, labels = np.unique(distances.argmin(axis=1), return_inverse=True)
        return compare_with_clusters(options, x, labels, distances.take(columns, axis=1))
