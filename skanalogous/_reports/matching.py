"""The result of `match_clusters`, as a table and as a picture."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._clusters.constants import SMALLEST_CLUSTER
from .._clusters.partition import NONE
from .._drawing.canvas import pyplot
from .._drawing.coordinates import flat_view, shared_views
from .._drawing.flows import FlowDisplay, FlowSide
from .._loops.advice import hints_on_series
from .._pages.writing import FilePath, check_target, write_page
from .._records.frames import Frame, Tabular
from .._runtime.storage import Stored
from .._runtime.text import Table, aligned, as_html, listed, one_line
from .._sets.constants import SURE_STRENGTH
from .._sets.findings import Fates, SetFindings, SetGroups
from .._spaces.base import Space
from .._types import Ints, Mask
from .pages.matchings import matching_page
from .profiles import check_grouping, none_such, place_of, telling_columns
from .sides import SetDetails, frames_of_sets
from .tables import by_name, shortened_table

MEANINGS = {
    "preserved": "X and Y both have it.",
    "merged": "several groups of X are one in Y.",
    "split": "one group of X is several in Y.",
    "lost": "Y has no group like it, though a larger one may hide its rows.",
    "new": "X has no group like it, though a larger one may hide its rows.",
}
# The meanings of a pair's strength, and of a low one.
OF_SETS = (
    "strength: how alike the partners are, from 0 to 1.",
    "doubtful: they may be two groups that only lie near each other.",
)
OF_CENTRES = (
    "strength: the share of the smaller partner's rows that both have. A centre has its cluster's.",
    "doubtful: they share only a part of their rows.",
)
TOO_SMALL = "too small to tell: at its size, the other set would have only a few rows of it."
TOO_FEW = (
    "{own} has few rows, and they were taken as one group. If each is a centre, call "
    "match_clusters with {labels}=range(len({own}))."
)
# The partners that a cell names.
MOST_NAMED = 5


def _described(side: SetGroups) -> str:
    n, plural = len(side.sizes), "s" * (len(side.sizes) > 1)
    if side.cells is not None:
        return f"{n:,} centre{plural}"
    return f"{n:,} group{plural} in {len(side.groups):,} row{'s' * (len(side.groups) > 1)}"


class ClusterMatching(Tabular, Stored):
    """Which group of X is which group of Y. It prints as a table, also in a notebook.

    A side's *groups* are its labels if they were given, and else its clusters, which are numbered
    from the largest. Two groups are *partners* if they are one, or one is a part of the other.

    Attributes
    ----------
    partners : dict of list
        By group of X, its partners in Y, strongest first.
    statuses : dict of str
        By group of X: "preserved"; "split", where it has several partners; "merged", where it
        shares its one partner with another group; or "lost", where it has none.
    statuses_y : dict of str
        By group of Y: "preserved"; "merged", where it has several partners; "split", where it
        shares its one partner with another group; or "new", where it has none.
    strengths : dict of float
        By pair of a group of X and its partner, how alike they are, from 0 to 1. Two samples of one
        group have about 1, and below 0.8 the table calls a pair doubtful. The parts of a split or a
        merge count together.
    labels_x, labels_y : ndarray
        Each row's group. A row in none has -1, or "-1" among text.
    score : float
        From 0 to 1. It is about 1 if every group is preserved, and 0 if none has a partner.

    Notes
    -----
    The tables of `to_frame` are "pairs", with a row for each pair of partners and for each group
    that has none; "groups" and "groups_y", for the groups of X and of Y; and "rows" and "rows_y".
    """

    def __init__(
        self,
        findings: SetFindings,
        sides: tuple[SetDetails, SetDetails],
        spaces: tuple[Space, Space],
    ) -> None:
        names, self._sides = [side.names for side in sides], sides
        (of_x, of_y), pairs = names, findings.pairs
        fates = findings.fates_x()
        self.partners = {
            name: [of_y[other] for other in pairs.y[places]]
            for name, places in zip(of_x, fates.pairs, strict=True)
        }
        self.statuses = dict(zip(of_x, fates.statuses, strict=True))
        self.statuses_y = dict(zip(of_y, findings.fates_y().statuses, strict=True))
        ends = zip(pairs.x, pairs.y, pairs.strengths.tolist(), strict=True)
        self.strengths = {(of_x[x], of_y[y]): strength for x, y, strength in ends}
        self.labels_x = by_name(findings.x.groups, of_x)
        self.labels_y = by_name(findings.y.groups, of_y)
        self.score = findings.score
        self._findings, self._spaces = findings, spaces
        self._names = [list(map(one_line, each)) for each in names]

    def _frames(self) -> dict[str, Callable[[], Frame]]:
        return frames_of_sets(self._findings, self._sides)

    def _totals(self) -> dict[str, Any]:
        return {"score": float(self.score)}

    def columns_of(self, group: Any, *, of: str | None = None, n: int = 10) -> dict[Any, float]:
        """Give the columns that set a group apart from the rest of its set, most telling first.

        Parameters
        ----------
        group : label or int
            A group of X, or else one that only Y has.
        of : {"groups", "groups_y"}, optional
            Whether `group` is one of X or of Y.
        n : int, default=10
            The number of columns, up to 100.

        Returns
        -------
        dict of float
            As from `ClusterReport.columns_of`.

        Raises
        ------
        ValueError
            If the group's set is a matrix of distances or a graph, which has no columns.
        """
        tables = "groups", "groups_y"
        check_grouping(of, tables)
        for table, side, name in zip(tables, self._sides, "XY", strict=True):
            if of in (None, table) and (place := place_of(group, side.names)) is not None:
                return telling_columns(side.columns, place, n, name)
        raise none_such(group, {t: s.names for t, s in zip(tables, self._sides, strict=True)})

    def write_html(
        self, path: FilePath, *, X: Any = None, Y: Any = None, title: str | None = None
    ) -> None:
        """Write the matching as one page to explore and to send, which opens with no network.

        It draws both sets, projected and without units. Selecting a group shows its partners, its
        word and its columns. The pictures are blurred by 1% of their width, so that a reader sees
        roughly where each row lies, but not its values. `EmbeddingsReport.write_html` has the rest.

        Parameters
        ----------
        path : str or Path
        X, Y : array-like or DataFrame, optional
            For each row of that set, values to show on hovering, in up to 100 columns. Without them
            the file has none of the sets' values.
        title : str, optional
            The page's heading, such as "Topics of May (X) and June (Y)".
        """
        target, texts = check_target(path), (self._title(), self._meanings(), self._caveats())
        page = matching_page(self._findings, self._sides, self._spaces, (X, Y), *texts)
        write_page(page, target, title)

    def plot(self, ax: Any = None, *, legend: bool = True) -> FlowDisplay:
        """Draw both sets, with partners in one colour, and the flow from each group to its own.

        Sets with more than two columns are projected, by one projection if they share the columns.

        Parameters
        ----------
        ax : matplotlib Axes, or three of them, optional
            For X, the flow and Y. One Axes is divided. By default, a new figure.
        legend : bool, default=True

        Returns
        -------
        display
            With the attributes ``figure_``, ``ax_`` and ``legend_``, and ``axes_``, which has the
            panels "X", "flow" and "Y".
        """
        pyplot()
        found, shared = self._findings, shared_views(*self._spaces)
        view_x, view_y = shared or (flat_view(space, None) for space in self._spaces)
        x = FlowSide(view_x, found.x, self._names[0], found.fates_x().statuses)
        y = FlowSide(view_y, found.y, self._names[1], found.fates_y().statuses)
        return FlowDisplay(found, x, y, shared is not None).plot(ax, legend)

    def _title(self) -> str:
        x, y = map(_described, (self._findings.x, self._findings.y))
        return f"Two sets: X has {x}, and Y has {y}. Score: {self.score:.2f}"

    def _rows(
        self, side: SetGroups, fates: Fates, are_small: Mask, partners: Ints, names: list[list[str]]
    ) -> Table:
        rows = []
        for name, size, is_small, word, at in zip(
            names[0], side.sizes, are_small, *fates, strict=True
        ):
            least = self._findings.pairs.strengths[at].min(initial=1)
            others = listed([names[1][other] for other in partners[at]], MOST_NAMED)
            remark = "doubtful" * bool(least < SURE_STRENGTH)
            remark += "too small to tell" * bool(is_small)
            rows.append([name, f"{size:,}", others, f"{least:.2f}" * bool(at), word, remark])
        return rows

    def _tables(self) -> list[Table]:
        found = self._findings
        small_x, small_y = found.are_too_small()
        of_x = self._rows(found.x, found.fates_x(), small_x, found.pairs.y, self._names)
        of_y = self._rows(found.y, found.fates_y(), small_y, found.pairs.x, self._names[::-1])
        # The first table has the others already.
        of_y = [row for row in of_y if row[-2] in ("merged", "new")]
        return [
            shortened_table(
                [[f"group of {own}", "rows", f"in {other}", "strength", "result", ""], *rows]
            )
            for own, other, rows in (("X", "Y", of_x), ("Y", "X", of_y))
            if rows
        ]

    def _meanings(self) -> list[str]:
        """Each is a term, a colon and what it means."""
        found, used = self._findings, {*self.statuses.values(), *self.statuses_y.values()}
        notes = [f"{word}: {meaning}" for word, meaning in MEANINGS.items() if word in used]
        has_centres = found.x.cells is not None or found.y.cells is not None
        strength, doubtful = OF_CENTRES if has_centres else OF_SETS
        notes += [strength] * bool(len(found.pairs))
        notes += [doubtful] * bool((found.pairs.strengths < SURE_STRENGTH).any())
        return notes + [TOO_SMALL] * any(each.any() for each in found.are_too_small())

    def _notes(self) -> list[str]:
        notes = self._meanings() + self._caveats()
        if "lost" in self.statuses.values() or len(self.statuses) == 1:
            notes += hints_on_series(dict(zip("XY", self._spaces, strict=True)))
        return notes

    def _caveats(self) -> list[str]:
        found, notes = self._findings, []
        if found.shift:
            notes.append(
                f"Y is shifted as a whole, by {found.shift:.1f} times the spread of a group. That "
                "was taken out."
            )
        for own, side in (("X", found.x), ("Y", found.y)):
            if side.are_found and len(side.sizes) == 1 and len(side.groups) < 2 * SMALLEST_CLUSTER:
                notes.append(TOO_FEW.format(own=own, labels="labels" + "_y" * (own == "Y")))
            if n_strays := np.count_nonzero(side.groups == NONE):
                notes.append(f"Rows of {own} that are in no group: {n_strays:,}.")
        return notes

    def __repr__(self) -> str:
        return "\n\n".join([self._title(), *map(aligned, self._tables()), "\n".join(self._notes())])

    def __contains__(self, text: str) -> bool:
        return text in repr(self)

    def _repr_html_(self) -> str:
        return as_html(self._title(), self._tables(), self._notes())
