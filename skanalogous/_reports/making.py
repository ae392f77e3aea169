"""From data that has come through the door to a report on its clusters."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._aspects.judging import judge
from .._aspects.question import Question
from .._checks.alignment import check_aligned, check_cross_aligned, check_same_columns
from .._checks.labels import check_names, in_row_order, is_clustering_of, warn_if_measurement
from .._checks.matrices import check_cross_as_given
from .._checks.table import Table
from .._clusters.findings import ClusterFindings
from .._clusters.partition import NONE
from .._comparison.link import Link
from .._comparison.options import ComparisonOptions
from .._comparison.same_rows import link_rows
from .._comparison.sets import check_measurable
from .._comparison.view import clusters_of, find_trees, view_of
from .._graphs.space import cloud_of
from .._input.door import DataSet, Door, Role
from .._loops.advice import hints_on_series
from .._records.row_index import RowIndex, first_index
from .._sets.centres import cells_of_centres
from .._sets.findings import SetFindings, SetGroups
from .._sets.matching import match_groups
from .._sets.pairs import by_shared_rows
from .._spaces.base import Space
from .._types import Ints
from .clusters import ClusterReport
from .details import ClusterDetails
from .matching import ClusterMatching
from .profiles import Profiler
from .sides import SetDetails


class Named(NamedTuple):
    """Each row's place among the distinct labels, or NONE, and those."""

    groups: Ints
    names: list[Any]
    are_found: bool = False

    @classmethod
    def by_number(cls, groups: Ints, are_found: bool = False) -> "Named":
        return cls(groups, [*range(groups.max() + 1)], are_found)

    def as_side(self) -> SetGroups:
        return SetGroups(self.groups, are_found=self.are_found)


def read_labels(x: DataSet, labels: Any, name: str = "labels") -> Named | None:
    if labels is None:
        return None
    table = labels if isinstance(labels, Table) else Table(labels, name)
    if isinstance(table.cells, Mapping):
        table = Table(in_row_order(table.cells, table.name, x.table, x.space.n), table.name)
    check_aligned(x.table, table)
    named = Named(*check_names(table, x.space.n, x.table.name))
    warn_if_measurement(table, named.groups, names_rows=not isinstance(labels, Table))
    return named


def read_view_or_labels(door: Door, x: DataSet, table: Table) -> DataSet | Named:
    """An embedding, or a clustering."""
    door.check_form_of_y(table)
    is_clustering = door.y_follows_x and is_clustering_of(table, x.space.n)
    return (is_clustering and read_labels(x, table)) or door.read_view(x, table, Role.BY_SHAPE)


def distrusting(findings: ClusterFindings, unplaced: Ints) -> ClusterFindings:
    """A row that Y has no place for scores 0, and is among no group, wherever chance put it."""
    row_scores = findings.row_scores.copy()
    row_scores[unplaced] = 0
    for grouping in (findings.clusters, findings.labels):
        if grouping is not None and grouping.among is not None:
            grouping.among[unplaced] = NONE
    return replace(findings, row_scores=row_scores)


def to_draw(space: Space) -> Space:
    """The picture needs the points as they were judged, and no graph that was made from them."""
    cloud = cloud_of(space)
    return space if cloud is None else cloud.subset(None)


def judge_rows(
    options: ComparisonOptions,
    x: DataSet,
    y: DataSet | Named,
    labels: Named | None,
) -> tuple[ClusterFindings, ClusterReport]:
    """What an embedding or a clustering did to the clusters of X."""
    places, names, _ = labels or (None, None, False)
    question = Question(options, wants_words=True, labels=places)
    hints = hints_on_series({"X": x.space} | ({} if isinstance(y, Named) else {"Y": y.space}))
    profiler = Profiler(x.space, x.table.columns)
    of_y = None if isinstance(y, Named) else y.table.index
    index = first_index(x.space.n, x.table.row_labels, of_y)
    if isinstance(y, Named):
        found = judge(Link({"X": view_of(options, x.space)}, y.groups), question)["clusters"]
        details = ClusterDetails(found, names, y.names, index).note(profiler, None)
        return found, ClusterReport(details, to_draw(x.space), hints)
    found = judge(link_rows(options, x.space, y.space), question)["clusters"]
    details = ClusterDetails(distrusting(found, y.unplaced), names, None, index).note(profiler, y)
    return found, ClusterReport(details, to_draw(y.space), hints)


def groups_of(options: ComparisonOptions, data: DataSet, labels: Named | None) -> Named:
    """The labels, or else its clusters."""
    if labels is None:
        view = view_of(options, data.space)
        find_trees([view], options, [data.table.name])
        return Named.by_number(clusters_of(view, options).labels, are_found=True)
    if not labels.names:
        raise ValueError(
            f"The labels of {data.table.name} are all missing or -1, so it has no group to match. "
            "Label some rows, or leave the labels out to have its clusters found."
        )
    return labels


def beside_centres(rows: Named, cells: Ints, n_centres: int) -> SetFindings:
    """`cells` has each row's centre, or NONE."""
    sizes = np.bincount(cells + 1, minlength=n_centres + 1)[1:]
    centres = SetGroups(np.arange(n_centres), sizes)
    return SetFindings(rows.as_side(), centres, by_shared_rows(rows.groups, cells))


def details_of_set(profiler: Profiler, groups: Named, index: RowIndex | None) -> SetDetails:
    """Where the groups are centres, the profiler is of the rows that they stand for."""
    return SetDetails(groups.names, profiler.columns(groups.groups, len(groups.names)), index)


def match_sets(
    options: ComparisonOptions,
    x: DataSet,
    y: DataSet,
    cross: Table | None,
    labels: tuple[Named | None, Named | None],
) -> tuple[SetFindings, ClusterMatching]:
    """Of two sets with rows of their own. An unlabelled one may be the other's centres."""
    check_cross_aligned(x.table, y.table, cross)
    matrix, shape = None, (x.space.n, y.space.n)
    if cross is None:
        check_same_columns(x.table, y.table)
        check_measurable(x.space, y.space)
    else:
        matrix = check_cross_as_given(cross, shape, options.max_memory)
    clouds = cloud_of(x.space), cloud_of(y.space)
    in_x, in_y = Profiler(x.space, x.table.columns), Profiler(y.space, y.table.columns)
    if labels[1] is None and (cells := cells_of_centres(*clouds)) is not None:
        of_x, of_y = groups_of(options, x, labels[0]), Named.by_number(np.arange(shape[1]))
        found = beside_centres(of_x, cells, shape[1])
        told = (in_x, of_x), (in_x, Named(cells, of_y.names))
    elif labels[0] is None and (cells := cells_of_centres(*clouds[::-1])) is not None:
        of_x, of_y = Named.by_number(np.arange(shape[0])), groups_of(options, y, labels[1])
        found = beside_centres(of_y, cells, shape[0]).swapped()
        told = (in_y, Named(cells, of_x.names)), (in_y, of_y)
    else:
        of_x, of_y = groups_of(options, x, labels[0]), groups_of(options, y, labels[1])
        sides = of_x.as_side(), of_y.as_side()
        found = match_groups((x.space, y.space), sides, matrix, options.n_jobs)
        told = (in_x, of_x), (in_y, of_y)
    drawn = to_draw(x.space), to_draw(y.space)
    first = details_of_set(*told[0], first_index(shape[0], x.table.row_labels))
    second = details_of_set(*told[1], first_index(shape[1], y.table.row_labels))
    return found, ClusterMatching(found, (first, second), drawn)
