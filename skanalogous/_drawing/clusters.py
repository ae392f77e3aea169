"""The marks of what became of the clusters or the labels."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._clusters.findings import ClusterFindings, Grouping
from .._clusters.partition import rows_by_group
from .._runtime.text import one_line
from .._types import Floats
from .canvas import key
from .colours import ByGroup, colours_of, with_halo
from .style import SMALL, background, shade
from .text import in_points, measurer, shortened, without_middle

# The groups of one panel that get a mark, largest first, and the pieces of one group.
MOST_MARKS, MOST_PIECES = 24, 8
# The names that are written in one panel, and the characters of one.
MOST_NAMES, LONGEST_NAME = 5, 24
# The share of a panel's width that a name may take.
NAME_SHARE = 0.45

MARKS: dict[str, dict[str, Any]] = {
    "merged": {"marker": "X", "markersize": 11, "linestyle": ""},
    "split": {"marker": "s", "markersize": 7, "linestyle": (0, (1, 1.5))},
    "invented": {"marker": "s", "markersize": 7, "linestyle": (0, (1, 1.5))},
    "weakened": {"marker": "^", "markersize": 8, "linestyle": ""},
}
MEANINGS = {
    "merged": "merged: mixes with another",
    "split": "split: cut where X is in one piece",
    "invented": "invented: not set apart from the other",
    "weakened": "weakened: touches another",
}


class Groups(NamedTuple):
    grouping: Grouping
    names: list[str]
    # "cluster" or "label".
    noun: str

    @classmethod
    def of(cls, findings: ClusterFindings, names: Sequence[Any] | None) -> "Groups":
        """The user's labels where there are any, and else the clusters of X."""
        if findings.labels is not None and names:
            return cls(findings.labels, list(map(one_line, names)), "label")
        return cls(findings.clusters, [*map(str, range(len(findings.clusters.fates)))], "cluster")

    @property
    def colours(self) -> ByGroup:
        return ByGroup(self.grouping.groups, self.names, self.noun)


def _short(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else without_middle(name, LONGEST_NAME - 1)


def _ink() -> dict[str, Any]:
    colour = shade(1)
    return {"color": colour, "markeredgecolor": colour, "markeredgewidth": 1.2, "linewidth": 1.3}


def _middle(points: Floats) -> Floats:
    """The point nearest their median, so that a mark lies on its rows even if they curve."""
    points = points[~np.isnan(points[:, 0])]
    if not len(points):
        return np.full(2, np.nan)
    return points[np.square(points - np.median(points, axis=0)).sum(axis=1).argmin()]


def _write_name(ax: Any, points: Floats, mark: Floats, name: str) -> None:
    """To the right of the mark, unless it would leave the panel there."""
    width, measure = in_points(ax.figure, ax.bbox.width), measurer(ax.figure, fontsize=SMALL)
    name = shortened(_short(name), NAME_SHARE * width, measure)
    low, high = np.nanmin(points[:, 0]), np.nanmax(points[:, 0])
    share_on_right = (high - mark[0]) / (high - low) if high > low else 0.5
    is_left = share_on_right < 0.5 and measure(name) + 6 > share_on_right * width
    place = {"xytext": (-6 if is_left else 6, 5), "ha": "right" if is_left else "left"}
    ax.annotate(
        name, mark, textcoords="offset points", in_layout=False, **place, **with_halo(SMALL)
    )


def draw_verdicts(
    ax: Any, points: Floats, groups: Groups, with_names: bool, in_colour: bool
) -> set[str]:
    """Mark the groups that were merged, split or weakened. Gives the words that were drawn."""
    fates, members = groups.grouping.fates, rows_by_group(groups.grouping.groups)
    changed = [group for group, fate in enumerate(fates) if fate.status in MARKS]
    changed = sorted(changed, key=lambda group: -len(members[group]))[:MOST_MARKS]
    fills = colours_of(groups.colours.hues)
    for group in changed:
        word = fates[group].status
        cut = [r for r in fates[group].remarks if r.kind == "pieces" and word == "split"]
        pieces = [rows for r in cut for rows in np.split(r.rows, np.cumsum(r.values)[:-1])]
        own = np.setdiff1d(members[group], np.concatenate([[], *pieces]))
        for remark in fates[group].remarks:
            if remark.kind == "runs into":
                pieces = [members[other] for other in remark.groups["cluster"]]
            elif remark.kind in ("mixes", "touches") and word != "split" and len(remark.rows):
                own = remark.rows
        main = _middle(points[own])
        fill = fills[group] if in_colour else background()
        style = _ink() | MARKS[word] | {"markerfacecolor": fill}
        marked = [0] if word == "invented" else None
        for ends in [[main, _middle(points[rows])] for rows in pieces[:MOST_PIECES]] or [[main]]:
            # The other end of an invented cluster's line is another cluster, with its own mark.
            ax.plot(*np.transpose(ends), gid=word, zorder=5, markevery=marked, **style)
        if with_names and group in changed[:MOST_NAMES]:
            _write_name(ax, points, main, groups.names[group])
    return {fates[group].status for group in changed}


def patch_key() -> Any:
    return key(
        "one colour: rows that lie together in X",
        marker="o",
        linestyle="",
        color=colours_of(np.array(0)),
    )


def verdict_keys(words: set[str]) -> list[Any]:
    hollow = _ink() | {"markerfacecolor": "none"}
    return [key(MEANINGS[word], **hollow | style) for word, style in MARKS.items() if word in words]
