"""The ways to call `AnalogousBars`."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks.alignment import (
    check_aligned,
    check_cross_aligned,
    check_fitted_columns,
    check_same_columns,
    marks_of,
)
from .._checks.labels import check_labels, warn_if_measurement
from .._checks.table import Table
from .._comparison.clusterings import link_clustering, moved_centres, takes_moved_centres
from .._comparison.link import Link
from .._comparison.options import ComparisonOptions
from .._comparison.sets import (
    check_measurable,
    in_one_graph,
    link_by_cross,
    link_clusters,
    link_own_rows,
    link_sets,
)
from .._comparison.sides import space_of
from .._comparison.view import view_of
from .._graphs.space import GraphSpace, cloud_of
from .._input.adapter import clustered, fit_clusterer
from .._input.door import DataSet, Door
from .._input.wrappers import steps_of
from .._landmarks.choice import choose_landmarks
from .._spaces.base import Space
from .._types import Floats, Ints
from ..matching import Match
from ._pairing import Arguments, Pairing


def _link_subsample(options: ComparisonOptions, x: Space) -> Link:
    options.require_room([x])
    x.require_room("X", options.max_memory)
    size = math.ceil(4 * math.sqrt(x.n))
    rows = choose_landmarks([x], size, options.random_state, max_memory=options.max_memory).rows
    return link_own_rows(options, x, np.arange(x.n) if rows is None else rows)


def _beside_fitted_y(x: GraphSpace, fitted: Link) -> GraphSpace:
    """New points go into the fitted graph, in which the fitted Y has its place."""
    space = space_of(fitted.filtrations["X"])
    assert isinstance(space, GraphSpace)
    return space.like(x.points, "X")


def refuse_beside_clusterer() -> None:
    raise ValueError(
        'clusterer makes Y, so Y, cross and input="cluster_distances" have no place. '
        "Give one or the other."
    )


class SetPairing(Pairing[DataSet]):
    """With ``input="points"``."""

    was_given_cross = False
    # Whether Y is the centres of a clusterer that ends a pipeline, in the space of its own input.
    has_moved_centres = False

    def __init__(self, has_clusterer: bool) -> None:
        self.has_maker = has_clusterer

    def read_first(self, door: Door, table: Table) -> DataSet:
        return door.read_x(table)

    def read_second(self, door: Door, given: Arguments[DataSet]) -> DataSet | None:
        """Without cross, a flat Y is labels, unless only a condensed matrix has its length."""
        if given.second is None:
            return None
        door.check_form_of_y(given.second)
        if given.cross is None and given.second.is_flat:
            has_a_label_each = len(given.second.plain) == given.x.space.n
            if has_a_label_each or given.x.metric.content == "points":
                return None
        return door.read_set(given.second)

    def _link_as_given(self, options: ComparisonOptions, given: Arguments[DataSet]) -> Link:
        door, x = options.door, given.x.space
        if given.second is None:
            if given.cross is not None:
                raise ValueError("cross was given without Y. Give Y too: fit(X, Y, cross).")
            return _link_subsample(options, x)
        check_cross_aligned(given.first, given.second, given.cross)
        if (y := self.read_second(door, given)) is None:
            check_aligned(given.first, given.second)
            labels = check_labels(given.second, x.n)
            warn_if_measurement(given.second, labels)
            return link_clusters(options, x, labels)
        cross = None
        if given.cross is not None:
            cross = door.read_cross(given.cross, x.n, y.space.n)
            door.warn_if_metric_is_unfit(given.x, y)
        else:
            check_same_columns(given.first, y.table)
            check_measurable(x, y.space)
        options.require_room([x, y.space], (x.n, y.space.n))
        return link_sets(options, *in_one_graph(options, x, y.space), cross)

    def fit(
        self, options: ComparisonOptions, given: Arguments[DataSet], maker: Any, target: Any
    ) -> Link:
        self.was_given_cross = given.cross is not None
        if maker is None:
            link = self._link_as_given(options, given)
            if given.second is not None and "Y_" not in link.by_products:
                self.y_index = marks_of(given.second.index)
            return link
        if given.second is not None or given.cross is not None:
            refuse_beside_clusterer()
        x = given.x.space
        options.require_room([x])
        clusterer, found = fit_clusterer(maker, given.first)
        self.has_moved_centres = takes_moved_centres(options, x, found)
        link = link_clustering(options, x, found)
        link.by_products["clusterer_"] = clusterer
        return link

    def _cross_to_fitted_y(
        self, door: Door, given: Arguments[DataSet], fitted: Link
    ) -> Floats | None:
        """None where X's metric measures it."""
        x, n_y = given.x.space, fitted.sides["Y"].n_rows
        if given.cross is not None:
            check_cross_aligned(given.first, None, given.cross)
            check_fitted_columns(given.cross, self.y_index, "the fitted Y's index")
            return door.read_cross(given.cross, x.n, n_y)
        if self.has_moved_centres:
            steps = steps_of(fitted.by_products["clusterer_"])
            return moved_centres(clustered(steps, given.first), fitted.by_products["Y_"])[1]
        if self.was_given_cross or cloud_of(x) is None:
            raise ValueError(
                "The fitted cross does not describe a new X. Give cross too, with shape "
                f"{(x.n, n_y)}."
            )
        check_measurable(x, space_of(fitted.filtrations["Y"]))
        return None

    def link_new(self, options: ComparisonOptions, given: Arguments[DataSet], fitted: Link) -> Link:
        if given.second is not None:
            return self._link_as_given(options, given)
        x = given.x.space
        options.require_room([x], (x.n, fitted.sides["Y"].n_rows))
        cross = self._cross_to_fitted_y(options.door, given, fitted)
        if isinstance(x, GraphSpace) and x.cloud is not None:
            x = _beside_fitted_y(x, fitted)
        return link_by_cross(options, view_of(options, x), fitted.views["Y"], cross)


class ClusterDistancePairing(Pairing[Floats]):
    """With ``input="cluster_distances"``: the first argument is cross, and the second is X."""

    takes_cluster_distances = True
    second_name = "y"
    # The fitted clusters. One that is nearest to no point has no mean, and is left out.
    columns: Ints

    def __init__(self, has_clusterer: bool) -> None:
        self.has_maker = has_clusterer

    def read_first(self, door: Door, table: Table) -> Floats:
        return door.read_cross(table, None, None)

    def read_second(self, door: Door, given: Arguments[Floats]) -> DataSet:
        if given.second is None or given.cross is not None:
            raise ValueError(
                'With input="cluster_distances" the first argument is cross, and the second '
                "holds the points. In a pipeline, call fit(X, X)."
            )
        check_aligned(given.first, given.second)
        x = door.read_x(given.second)
        if len(given.x) != x.space.n:
            raise ValueError(
                f"The cluster distances have {len(given.x)} rows and the points {x.space.n}. Give "
                "the same rows twice: fit(X, X) in a pipeline."
            )
        return x

    def cycle_rows(self, matches: Sequence[Match]) -> list[Ints]:
        return [self.columns[match.y_cycle.vertices] for match in matches]

    def fit(
        self, options: ComparisonOptions, given: Arguments[Floats], maker: Any, target: Any
    ) -> Link:
        if maker is not None:
            refuse_beside_clusterer()
        self.columns = np.unique(given.x.argmin(axis=1))
        return self._link_points(options, given)

    def check_fitted_rows(self, first: Table, n_rows: int, n_fitted: int) -> None:
        self.check_not_held_out()
        # Only the first argument passes through a pipeline's transform.
        if n_rows != n_fitted:
            raise ValueError(
                "A new X of cluster distances cannot be matched without its points. Pass them "
                'second, as pipeline.score(X, X) does, or use output="samples".'
            )

    def link_new(self, options: ComparisonOptions, given: Arguments[Floats], fitted: Link) -> Link:
        if given.second is not None:
            return self._link_points(options, given)
        self.check_fitted_rows(given.first, len(given.x), fitted.sides["X"].n_rows)
        cross = given.x.take(self.columns, axis=1)
        return link_by_cross(options, fitted.views["X"], fitted.views["Y"], cross)

    def _link_points(self, options: ComparisonOptions, given: Arguments[Floats]) -> Link:
        distances, x = given.x, self.read_second(options.door, given).space
        columns, labels = np.unique(distances.argmin(axis=1), return_inverse=True)
        return link_clusters(options, x, labels, distances.take(columns, axis=1))
