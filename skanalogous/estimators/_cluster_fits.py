"""The estimators with ``output="clusters"``, which match clusters and compute no barcode."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._checks.labels import check_labels
from .._checks.table import Table
from .._clusters.partition import NONE
from .._comparison.options import ComparisonOptions
from .._graphs.space import cloud_of
from .._input.adapter import clustered, fit_clusterer, fit_reducer, transformed
from .._input.door import DataSet, Door
from .._input.wrappers import steps_of
from .._records.row_index import first_index
from .._reports.clusters import ClusterReport
from .._reports.making import (
    Named,
    beside_centres,
    details_of_set,
    groups_of,
    judge_rows,
    match_sets,
    read_labels,
    read_view_or_labels,
    to_draw,
)
from .._reports.matching import ClusterMatching
from .._reports.profiles import Profiler
from .._runtime.storage import Stored
from .._sets.findings import SetFindings, SetGroups
from .._sets.pairs import by_shared_rows
from .._spaces.base import Space, digest
from .._spaces.centres import cluster_centres, cluster_medoids
from .._types import Floats
from ._fitted import binding_parameters, check_unchanged
from ._pairing import Arguments, Pairing
from ._set_pairing import refuse_beside_clusterer
from ._view_pairing import REDUCED, refuse_beside_reducer

COLUMN_NAMES = ["x_cluster", "y_cluster", "x_rows", "y_rows", "strength"]


@dataclass(frozen=True, eq=False)
class Matched(Stored):
    """The clusters of one X and one Y."""

    found: SetFindings
    report: ClusterMatching | ClusterReport
    # What making Y gave rise to, by the names that an estimator gives it.
    by_products: dict[str, Any] = field(default_factory=dict)
    # The user's own labels for the groups of Y.
    names_y: list[Any] | None = None

    def table(self) -> Floats:
        """The pairs and the lost groups in the order of X's groups, and then the new ones."""
        pairs, sizes_x, sizes_y = self.found.pairs, self.found.x.sizes, self.found.y.sizes
        lost = np.setdiff1d(np.arange(len(sizes_x)), pairs.x)
        new = np.setdiff1d(np.arange(len(sizes_y)), pairs.y)
        x = np.concatenate([pairs.x, lost, np.full(len(new), NONE)])
        y = np.concatenate([pairs.y, np.full(len(lost), NONE), new])
        numbers = np.arange(len(sizes_y))
        if self.names_y and all(type(name) is int for name in self.names_y):
            numbers = np.array(self.names_y, float)
        columns = x, np.append(numbers, NONE)[y], np.append(sizes_x, 0)[x], np.append(sizes_y, 0)[y]
        strengths = np.pad(pairs.strengths, (0, len(lost) + len(new)))
        order = np.argsort(np.where(x == NONE, len(sizes_x), x), kind="stable")
        return np.column_stack([*columns, strengths]).astype(float)[order]


def _digest(first: DataSet | Floats) -> bytes:
    return digest(first.space if isinstance(first, DataSet) else first)


class ClusterFit(Stored, ABC):
    """All of a fitted estimator's state that is not a public attribute."""

    matched: Matched
    # A copy of the Y that was given, for a new X alone.
    _y: Any = None

    def __init__(
        self,
        options: ComparisonOptions,
        pairing: Pairing[Any],
        parameters: Mapping[str, Any],
        given: Arguments[Any],
        maker: Any,
        target: Any,
    ) -> None:
        self.pairing, self._parameters = pairing, binding_parameters(parameters)
        self._training, self._had_cross = _digest(given.x), given.cross is not None
        self.matched = self._fit(options, given, maker, target)

    @abstractmethod
    def _fit(
        self, options: ComparisonOptions, given: Arguments[Any], maker: Any, target: Any
    ) -> Matched: ...

    @abstractmethod
    def _as_given(self, options: ComparisonOptions, given: Arguments[Any]) -> Matched: ...

    @abstractmethod
    def _beside_fitted(self, options: ComparisonOptions, given: Arguments[Any]) -> Matched:
        """Where there is no second data set."""

    def check_ready_for_data(self, parameters: Mapping[str, Any]) -> None:
        check_unchanged(self._parameters, parameters)

    def matched_for(self, options: ComparisonOptions, given: Arguments[Any]) -> Matched:
        """The fitted one for the training data, and else a new one."""
        if given.second is not None:
            return self._as_given(options, given)
        if given.cross is None and _digest(given.x) == self._training:
            return self.matched
        return self._beside_fitted(options, given)


class ViewFit(ClusterFit):
    """Of `PersistentExtension`. The side `source` is the original."""

    def _matched(self, options: ComparisonOptions, x: DataSet, y: DataSet | Named) -> Matched:
        if is_swapped := self._parameters["source"] == "Y" and isinstance(y, DataSet):
            x, y = y, x  # type: ignore[assignment]
        findings, report = judge_rows(options, x, y, None)
        of_x, of_y = findings.clusters.groups, findings.clusters_y
        # A scrambled cluster lies among all others, and is none of them.
        is_lost = np.array([*(fate.status == "lost" for fate in findings.clusters.fates), True])
        pairs = by_shared_rows(np.where(is_lost[of_x], NONE, of_x), of_y)
        found = SetFindings(SetGroups(of_x), SetGroups(of_y), pairs)
        names = y.names if isinstance(y, Named) else None
        return Matched(found.swapped() if is_swapped else found, report, {}, names)

    def _as_given(self, options: ComparisonOptions, given: Arguments[DataSet]) -> Matched:
        if given.cross is not None:
            raise ValueError(
                'With output="clusters", PersistentExtension takes two views of the same rows, and '
                "no cross. For two sets of rows, use AnalogousBars."
            )
        second = given.second or Table(given.first.plain, "Y")
        y = read_view_or_labels(options.door, given.x, second)
        return self._matched(options, given.x, y)

    def _fit(
        self, options: ComparisonOptions, given: Arguments[DataSet], maker: Any, target: Any
    ) -> Matched:
        if maker is None:
            matched = self._as_given(options, given)
            if given.second is not None:
                labels = None if matched.names_y is None else matched.report.labels_y
                self._y = (given.second.values if labels is None else labels).copy()
            return matched
        if given.second is not None or given.cross is not None:
            refuse_beside_reducer()
        reducer, output = fit_reducer(maker, given.first, target, REDUCED)
        matched = self._matched(
            options, given.x, options.door.read_output(given.x, output, reducer)
        )
        matched.by_products.update(reducer_=reducer, Y_=output.native)
        return matched

    def _beside_fitted(self, options: ComparisonOptions, given: Arguments[DataSet]) -> Matched:
        x = given.x
        if (reducer := self.matched.by_products.get("reducer_")) is not None:
            # These are not the training rows, so a frozen step's own embedding is not theirs.
            steps = [step._replace(is_frozen=False) for step in steps_of(reducer)]
            output = transformed(steps, x.table, REDUCED, is_square=x.is_square)
            return self._matched(options, x, options.door.read_output(x, output, reducer))
        if self._y is None:
            return self._as_given(options, given)
        self.pairing.check_fitted_rows(given.first, x.space.n, len(self.matched.found.x.groups))
        return self._as_given(options, Arguments(given.first, x, Table(self._y, "Y"), given.cross))


def _with_centres(options: ComparisonOptions, x: DataSet, cells: Named) -> Matched:
    """X with the centres of some of its own clusters."""
    if (cloud := cloud_of(x.space)) is not None:
        made = cluster_centres(cloud, cells.groups)
        y: Space = cloud.like(made, "Y")
    else:
        made = cluster_medoids(x.space, cells.groups)
        y = x.space.subset(np.sort(made))
    of_x = groups_of(options, x, None)
    found = beside_centres(of_x, cells.groups, len(cells.names))
    index = first_index(x.space.n, x.table.row_labels)
    profiler = Profiler(x.space, x.table.columns)
    details = details_of_set(profiler, of_x, index), details_of_set(profiler, cells, None)
    report = ClusterMatching(found, details, (to_draw(x.space), y))
    return Matched(found, report, {"Y_": made}, cells.names)


def _read_clustering(x: DataSet, table: Table) -> Named:
    check_labels(table, x.space.n)
    named = read_labels(x, table)
    assert named is not None
    return named


class SetFit(ClusterFit):
    """Of `AnalogousBars`, with ``input="points"``."""

    def _as_given(self, options: ComparisonOptions, given: Arguments[DataSet]) -> Matched:
        if given.second is None:
            raise ValueError(
                'With output="clusters", AnalogousBars needs a second set of rows. Call fit(X, Y) '
                "or fit(X, labels), or give it a clusterer."
            )
        if (y := self.pairing.read_second(options.door, given)) is None:
            return _with_centres(options, given.x, _read_clustering(given.x, given.second))
        return Matched(*match_sets(options, given.x, y, given.cross, (None, None)))

    def _fit(
        self, options: ComparisonOptions, given: Arguments[DataSet], maker: Any, target: Any
    ) -> Matched:
        if maker is None:
            matched = self._as_given(options, given)
            if given.second is not None and "Y_" not in matched.by_products:
                self._y = given.second.values.copy()
            return matched
        if given.second is not None or given.cross is not None:
            refuse_beside_clusterer()
        clusterer, found = fit_clusterer(maker, given.first)
        matched = _with_centres(options, given.x, _read_clustering(given.x, found.labels))
        matched.by_products["clusterer_"] = clusterer
        return matched

    def _beside_fitted(self, options: ComparisonOptions, given: Arguments[DataSet]) -> Matched:
        x, made, names = given.x, self.matched.by_products, self.matched.names_y
        if "clusterer_" in made:
            found = clustered(steps_of(made["clusterer_"]), x.table, is_square=x.is_square)
            return _with_centres(options, x, _read_clustering(x, found.labels))
        if given.cross is None and (self._had_cross or x.is_square):
            shape = x.space.n, len(self.matched.found.y.groups)
            raise ValueError(
                f"The fitted cross does not describe a new X. Give cross too, with shape {shape}."
            )
        if names is not None:
            return _with_centres(
                options, x, _nearest_centres(options.door, given, made["Y_"], names)
            )
        y, of_y = options.door.read_set(Table(self._y, "Y")), self.matched.found.y
        named = Named.by_number(of_y.groups, of_y.are_found)
        return Matched(*match_sets(options, x, y, given.cross, (None, named)))


def _in_use(columns: Any, names: list[Any]) -> Named:
    """Of each row's centre. One that no row has is left out."""
    used, groups = np.unique(columns, return_inverse=True)
    return Named(groups, [names[column] for column in used])


def _nearest_centres(
    door: Door, given: Arguments[DataSet], centres: Any, names: list[Any]
) -> Named:
    if given.cross is not None:
        return _in_use(door.read_cross(given.cross, given.x.space.n, len(names)).argmin(1), names)
    cloud = cloud_of(given.x.space)
    assert cloud is not None
    return _in_use(cloud.like(centres, "Y").nearest_to(cloud.points)[0], names)


class ClusterDistanceFit(ClusterFit):
    """Of `AnalogousBars`, with ``input="cluster_distances"``."""

    def _with_points(self, options: ComparisonOptions, distances: Floats, x: DataSet) -> Matched:
        return _with_centres(options, x, _in_use(distances.argmin(1), [*range(distances.shape[1])]))

    def _as_given(self, options: ComparisonOptions, given: Arguments[Floats]) -> Matched:
        x = self.pairing.read_second(options.door, given)
        assert x is not None
        return self._with_points(options, given.x, x)

    def _fit(
        self, options: ComparisonOptions, given: Arguments[Floats], maker: Any, target: Any
    ) -> Matched:
        if maker is not None:
            refuse_beside_clusterer()
        matched = self._as_given(options, given)
        assert given.second is not None
        self._y = given.second.values.copy()
        return matched

    def _beside_fitted(self, options: ComparisonOptions, given: Arguments[Floats]) -> Matched:
        self.pairing.check_fitted_rows(given.first, len(given.x), len(self.matched.found.x.groups))
        return self._with_points(options, given.x, options.door.read_x(Table(self._y, "y")))
