"""Points coloured by cluster or by label, and the marks of what became of those."""

from typing import Any, NamedTuple

import numpy as np

from .._clusters.partition import NONE, rows_by_group
from .._clusters.verdicts import Grouping
from .._types import Floats, Ints
from ._canvas import key, pyplot
from ._clouds import draw_points
from ._style import GREY, SMALL

# With more groups than colours, a legend of them would mislead.
N_COLOURS = 18
# The groups of one panel that get a mark, largest first, and the pieces of one group.
MOST_MARKS, MOST_PIECES = 24, 8
# The names that are written in one panel, and the characters of one.
MOST_NAMES, LONGEST_NAME = 5, 24

MARKS: dict[str, dict[str, Any]] = {
    "merged": {"marker": "X", "markersize": 11, "linestyle": ""},
    "split": {"marker": "s", "markersize": 7, "linestyle": (0, (1, 1.5))},
    "weakened": {"marker": "^", "markersize": 8, "linestyle": ""},
}
MEANINGS = {
    "merged": "merged: mixes with another",
    "split": "split: cut where X has no gap",
    "weakened": "weakened: touches another",
}


class Groups(NamedTuple):
    grouping: Grouping
    names: list[str]
    # "cluster" or "label".
    noun: str


def literal(text: str) -> str:
    """A user's text, which matplotlib must not read as mathematics."""
    return text.replace("$", r"\$")


def _short(name: str) -> str:
    """Long names often differ only at their end, so the middle goes."""
    half = LONGEST_NAME // 2
    return literal(name if len(name) <= LONGEST_NAME else f"{name[:half]}…{name[1 - half :]}")


def _colours(groups: Ints) -> Floats:
    """matplotlib's twenty, strong before pale, and without the greys of rows in no group."""
    pairs = np.delete(np.reshape(pyplot().colormaps["tab20"].colors, (10, 2, 3)), 7, axis=0)
    return pairs.swapaxes(0, 1).reshape(-1, 3)[groups % N_COLOURS]


def _ink() -> dict[str, Any]:
    colour = pyplot().rcParams["text.color"]
    return {"color": colour, "markeredgecolor": colour, "markeredgewidth": 1.2, "linewidth": 1.3}


def draw_groups(ax: Any, points: Floats, groups: Groups) -> None:
    """The rows are drawn in a mixed order, or one group would hide those that it merged with."""
    order = np.random.default_rng(0).permutation(len(points))
    points, numbers = points[order], groups.grouping.groups[order]
    is_present = ~np.isnan(points[:, 0])
    if (is_grey := is_present & (numbers == NONE)).any():
        draw_points(ax, points, is_grey, color=GREY, gid="points")
    shown = is_present & ~is_grey
    draw_points(ax, points, shown, c=_colours(numbers[shown]), gid="groups")


def _middle(points: Floats) -> Floats:
    """The point nearest their median, so that a mark lies on its rows even if they curve."""
    points = points[~np.isnan(points[:, 0])]
    if not len(points):
        return np.full(2, np.nan)
    return points[np.square(points - np.median(points, axis=0)).sum(axis=1).argmin()]


def draw_fates(
    ax: Any, points: Floats, groups: Groups, with_names: bool, in_colour: bool
) -> set[str]:
    """Mark the groups that came to harm. Gives the words that were drawn."""
    from matplotlib.patheffects import withStroke

    fates, members = groups.grouping.fates, rows_by_group(groups.grouping.groups)
    harmed = [group for group, fate in enumerate(fates) if fate.status in MARKS]
    harmed = sorted(harmed, key=lambda group: -fates[group].size)[:MOST_MARKS]
    halo = [withStroke(linewidth=2.5, foreground=ax.get_facecolor())]
    for group in harmed:
        word = fates[group].status
        pieces = fates[group].pieces if word == "split" else []
        main = _middle(points[np.setdiff1d(members[group], np.concatenate([[], *pieces]))])
        fill = _colours(np.array(group)) if in_colour else ax.get_facecolor()
        style = _ink() | MARKS[word] | {"markerfacecolor": fill}
        for ends in [[main, _middle(points[rows])] for rows in pieces[:MOST_PIECES]] or [[main]]:
            ax.plot(*np.transpose(ends), gid=word, zorder=5, **style)
        if with_names and group in harmed[:MOST_NAMES]:
            place = {"xytext": (6, 5), "textcoords": "offset points", "zorder": 6}
            ax.annotate(_short(groups.names[group]), main, size=SMALL, path_effects=halo, **place)
    return {fates[group].status for group in harmed}


def group_keys(groups: Groups) -> list[Any]:
    """Entries for a legend of the colours."""
    if not 1 < len(groups.names) <= N_COLOURS:
        return []
    return [
        key(_short(name), marker="o", linestyle="", color=colour)
        for name, colour in zip(groups.names, _colours(np.arange(N_COLOURS)), strict=False)
    ]


def fate_keys(words: set[str]) -> list[Any]:
    hollow = _ink() | {"markerfacecolor": "none"}
    return [key(MEANINGS[word], **hollow | style) for word, style in MARKS.items() if word in words]
