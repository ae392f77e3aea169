"""All that the tables say of the clusters of X in one Y, and those tables."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .._clusters.findings import ClusterFindings, Grouping
from .._clusters.partition import NONE, majority_labels
from .._input.door import DataSet
from .._records.frames import Column, Frame, unknown
from .._records.names import Names, plain_names
from .._records.row_index import RowIndex
from .._runtime.storage import Stored
from .._types import Ints
from .nearest import nearest_groups
from .profiles import GroupColumns, Profiler, check_grouping, none_such, place_of, telling_columns

# By table, the columns that come from its `Grouping.evidence`.
_HARMED = ("purity", "coherence", "n_cut_off", "mixes_with", "touches")
_DIVIDED = ("noise", "given_away", "n_cut_off", "mixes_with")
_MIXED = ("purity_x", "overlap_x")
OF_EMBEDDING = {
    "clusters": _HARMED,
    "labels": (*_MIXED, *_HARMED),
    "clusters_y": ("n_held", "share", "support"),
}
OF_CLUSTERING = {
    "clusters": _DIVIDED,
    "labels": (*_MIXED, *_DIVIDED),
    "clusters_y": ("n_held", "share", "support", "max_support", "has_dip", "mixes_with"),
}
# Those whose values are other groups of the same table, with the kinds of remark that name them.
PARTNERS = {
    "mixes_with": ("mixes", "mixed in X", "runs into", "may run into"),
    "touches": ("touches",),
}


def _partners(grouping: Grouping, column: str) -> Ints:
    """The one that a group's remark names, as the printed table does; or else the evidence's."""
    found = np.array((grouping.evidence or {}).get(column, np.full(len(grouping.fates), NONE)))
    for group, fate in enumerate(grouping.fates):
        for remark in fate.remarks:
            if remark.kind in PARTNERS[column]:
                found[group] = next(iter(remark.groups.values()))[0]
    return found


@dataclass(frozen=True, eq=False)
class ClusterDetails(Stored):
    """Its dicts go by table. They are empty in a report of an earlier release."""

    findings: ClusterFindings
    # Of the labels, and of a clustering's clusters.
    names: list[Any] | None
    names_y: list[Any] | None = None
    row_index: RowIndex | None = None
    columns: dict[str, GroupColumns] = field(default_factory=dict)
    nearest_x: dict[str, Ints] = field(default_factory=dict)
    nearest_y: dict[str, Ints] = field(default_factory=dict)

    @classmethod
    def without_rows(cls) -> "ClusterDetails":
        """Its tables have their columns, and nothing in them."""
        none, scores = np.empty(0, int), np.empty(0)
        found = ClusterFindings(
            score=1.0,
            clusters=Grouping(none, [], among=none),
            labels=None,
            clusters_y=none,
            statuses_y=[],
            row_scores=scores,
        )
        return cls(found, None)

    def note(self, x: Profiler, y: DataSet | None) -> "ClusterDetails":
        """Fill it in from the data. `y` is None for a clustering."""
        for table in self.tables:
            groups = self.grouping(table).groups
            self.columns[table] = x.columns(groups, groups.max() + 1)
            self.nearest_x[table] = x.nearest(groups)
            if y is not None:
                placed = groups.copy()
                placed[y.unplaced] = NONE
                self.nearest_y[table] = nearest_groups(y.space, placed, groups.max() + 1)
        return self

    @property
    def tables(self) -> list[str]:
        """Those of groups. The first has what the report is about."""
        if self.findings.clustering is None:
            return ["clusters", "labels", "clusters_y"]
        return ["clusters_y", "labels", "clusters"]

    def grouping(self, table: str) -> Grouping:
        found = self.findings
        if table == "labels":
            return found.labels or Grouping(np.full(len(found.clusters_y), NONE), [])
        return found.clusters if table == "clusters" else found.grouping_y

    def names_in(self, table: str) -> list[Any]:
        names = {"labels": self.names, "clusters_y": self.names_y}.get(table)
        return names or [*range(len(self.grouping(table).fates))]

    def _named(self, table: str, places: Ints | None, n: int = 0) -> Column:
        return unknown(n) if places is None else Names(places, plain_names(self.names_in(table)))

    def groups(self, table: str) -> Frame:
        grouping, is_clustering = self.grouping(table), self.findings.clustering is not None
        n, other = len(grouping.fates), "clusters" if table == "clusters_y" else "clusters_y"
        homes = majority_labels(grouping.groups, self.grouping(other).groups) if n else np.arange(0)
        columns: dict[str, Column] = {
            "label" if table == "labels" else "cluster": self._named(table, np.arange(n)),
            "n_rows": grouping.sizes,
            "status": [fate.status for fate in grouping.fates],
            "cluster_x" if other == "clusters" else "cluster_y": self._named(other, homes),
        }
        evidence = grouping.evidence or {}
        for name in (OF_CLUSTERING if is_clustering else OF_EMBEDDING)[table]:
            if name in PARTNERS:
                columns[name] = self._named(table, _partners(grouping, name))
            else:
                columns[name] = evidence.get(name, unknown(n))
        columns["nearest_x"] = self._named(table, self.nearest_x.get(table), n)
        if not is_clustering:
            columns["nearest_y"] = self._named(table, self.nearest_y.get(table), n)
        return Frame(columns)

    def rows(self) -> Frame:
        n, main, labels = len(self.findings.clusters_y), self.tables[0], self.grouping("labels")
        columns: dict[str, Column] = {
            "row": np.arange(n),
            "score": self.findings.row_scores,
            "cluster_x": self.findings.clusters.groups,
            "cluster_y": self._named("clusters_y", self.findings.clusters_y),
            "label": self._named("labels", labels.groups),
            "among_cluster": self._named(main, self.grouping(main).among, n),
            "among_label": self._named(
                "labels", labels.among if labels.fates else labels.groups, n
            ),
        }
        return Frame(columns, self.row_index)

    def frames(self) -> dict[str, Callable[[], Frame]]:
        return {table: partial(self.groups, table) for table in self.tables} | {"rows": self.rows}

    def _locate(self, group: Any, of: str | None) -> tuple[str, int]:
        check_grouping(of, self.tables)
        asked = self.tables[:2] if of is None else [of]
        places = {table: place_of(group, self.names_in(table)) for table in asked}
        found = [(table, place) for table, place in places.items() if place is not None]
        if not found:
            raise none_such(group, {table: self.names_in(table) for table in self.tables})
        first, *others = (self.grouping(table).groups == place for table, place in found)
        if not all(np.array_equal(first, rows) for rows in others):
            raise ValueError(
                f"{group!r} is both a label and a cluster, with different rows. Call "
                f'columns_of({group!r}, of="labels") or columns_of({group!r}, of="{asked[0]}").'
            )
        return found[0]

    def columns_of(self, group: Any, of: str | None, n: int) -> dict[Any, float]:
        table, place = self._locate(group, of)
        return telling_columns(self.columns.get(table), place, n, "X")
