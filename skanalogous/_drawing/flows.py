"""Two sets of points, with the flow from each group of one to its partners in the other."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from .._clusters.mixing import joined
from .._clusters.partition import NONE
from .._sets.constants import SURE_STRENGTH
from .._sets.findings import SetFindings, SetGroups
from .._types import Floats, Ints
from .canvas import LEGEND_SIZES, key, lay_out, pyplot
from .clouds import frame_view, write_note
from .colours import PLAIN_COLOURS, TAG_SIZE, ByGroup, colours_of, tagged
from .coordinates import FlatView
from .margins import make_room
from .style import GREY, SMALL, shade, tint
from .text import LITERAL, MOST_LINES, in_points, measurer, wrapped

# In inches: a panel's width, its least and largest height, and the height that a group asks for.
WIDTH, HEIGHTS, GROUP_HEIGHT = 2.65, (3.0, 8.0), 0.28
# The width where the groups are so many that they are tagged, and a name has but one line.
WIDE = 3.8
# Of the flow's panel: the width of a bar, and where each side's bars start. Names stand outside.
BAR, LEFT, RIGHT = 0.03, 0.33, 0.64
# The share of its height that is shared out evenly, so that a small group has room for its name.
# It rises to the second, where that gives every name its room.
EVEN_SHARES = 0.45, 0.9
# Where not all names have room, groups with no partner get more of it, as they are what is sought:
# each as much as one of so many groups would.
CROWD, UNPAIRED = 20, ("lost", "new")
# The share of its width that a name may take, and in points the height that one needs.
NAME_SHARE, LEAST_ROOM = 0.45, 6.5
# In font sizes, of a name.
LINE_HEIGHT = 1.2
CURVE_POINTS = 24


class FlowSide(NamedTuple):
    view: FlatView
    groups: SetGroups
    names: list[str]
    statuses: list[str]


class _Column(NamedTuple):
    """The bars of one side's groups, from 0 at the top to 1."""

    tops: Floats
    heights: Floats
    # With the space around each.
    rooms: Floats

    @classmethod
    def of(cls, side: FlowSide, order: Ints, height: float) -> "_Column":
        """`height` is the panel's, in points."""
        sizes = side.groups.sizes if side.groups.cells is None else side.groups.cells
        claims = np.where(np.isin(side.statuses, UNPAIRED), max(1, len(sizes) / CROWD), 1)
        even = float(np.clip(LINE_HEIGHT * LEAST_ROOM * len(sizes) / height, *EVEN_SHARES))
        if LEAST_ROOM * len(sizes) <= even * height:
            claims = np.ones(len(sizes))
        gap = even * claims / claims.sum()
        heights = (1 - even) * sizes / sizes.sum() + gap / 2
        rooms, tops = heights + gap / 2, np.empty(len(sizes))
        tops[order] = np.cumsum(rooms[order]) - rooms[order] + gap[order] / 4
        return cls(tops, heights, rooms)

    def spans(self, own: Ints, shares: Floats, other_tops: Floats) -> Floats:
        """For each pair, its two ends on its group's bar, in an order that crosses no flows."""
        found, filled = np.empty((len(own), 2)), self.tops.copy()
        for place in np.argsort(other_tops, kind="stable"):
            group = own[place]
            found[place] = filled[group], filled[group] + shares[place] * self.heights[group]
            filled[group] = found[place, 1]
        return found


def _draw_names(ax: Any, side: FlowSide, column: _Column, hues: Ints, is_left: bool) -> Ints:
    """A name stands outside its bar, and "lost" or "new" where its flow would start.

    Gives the groups that have room for their names.
    """
    width, height = (in_points(ax.figure, size) for size in ax.bbox.size)
    named = np.flatnonzero(column.rooms * height >= LEAST_ROOM)
    is_tagged, least = len(side.names) > PLAIN_COLOURS, column.rooms[named].min(initial=1) * height
    size = float(np.clip(least / LINE_HEIGHT, LEGEND_SIZES[-1], TAG_SIZE if is_tagged else SMALL))
    names = tagged(side.names, hues) if is_tagged else side.names
    measure, start = measurer(ax.figure, fontsize=size), LEFT if is_left else RIGHT
    before, after = {"x": start - BAR / 2, "ha": "right"}, {"x": start + 1.5 * BAR, "ha": "left"}
    outside, inside = (before, after) if is_left else (after, before)
    for group in named:
        style = {"y": column.tops[group] + column.heights[group] / 2, "va": "center", **LITERAL}
        style |= {"fontsize": size, "color": shade(1), "in_layout": False}
        n_lines = min(max(1, int(column.rooms[group] * height / (LINE_HEIGHT * size))), MOST_LINES)
        lines = wrapped(names[group], NAME_SHARE * width, measure, n_lines)
        ax.text(s="\n".join(lines), **outside, **style)
        if side.statuses[group] in UNPAIRED:
            ax.text(s=side.statuses[group], **inside, **style)
    return named


def _draw_flow(
    ax: Any, found: SetFindings, sides: Sequence[FlowSide], hues: list[Ints]
) -> list[Ints]:
    """Gives the groups of each side that it names."""
    ax.set(xlim=(0, 1), ylim=(1, 0))
    ax.set_axis_off()
    x, y = columns = [
        _Column.of(side, np.argsort(own, kind="stable"), in_points(ax.figure, ax.bbox.height))
        for side, own in zip(sides, hues, strict=True)
    ]
    named = []
    for side, column, own, start in zip(sides, columns, hues, (LEFT, RIGHT), strict=True):
        ax.bar(start, column.heights, BAR, column.tops, align="edge", color=colours_of(own))
        named.append(_draw_names(ax, side, column, own, start == LEFT))
    if n_left_out := sum(len(side.names) for side in sides) - sum(map(len, named)):
        write_note(ax, f"no room for {n_left_out:,} of the names")
    pairs, steps = found.pairs, np.linspace(0, 1, CURVE_POINTS)
    starts = x.spans(pairs.x, pairs.shares_x, y.tops[pairs.y])
    ends = y.spans(pairs.y, pairs.shares_y, x.tops[pairs.x])
    along, eased = LEFT + BAR + (RIGHT - LEFT - BAR) * steps, (1 - np.cos(np.pi * steps)) / 2
    for start, end, hue, strength in zip(
        starts, ends, hues[0][pairs.x], pairs.strengths, strict=True
    ):
        colour = tuple(colours_of(hue))
        style: dict[str, Any] = {"facecolor": tint(colour, 0.5), "linewidth": 0}
        if strength < SURE_STRENGTH:
            style = {"facecolor": "none", "edgecolor": colour, "linestyle": ":", "linewidth": 1.3}
        ax.fill_between(along, *(start + np.outer(eased, end - start)).T, gid="pair", **style)
    return named


def _draw_side(ax: Any, side: FlowSide, hues: Ints, named: Ints, extent: Floats) -> None:
    colours, view = ByGroup(side.groups.groups, side.names, "group", hues), side.view
    colours.draw(ax, view.near_points)
    frame_view(ax, view, extent, colours.colours_at(view.is_far), [])
    colours.draw_tags(ax, view.near_points, named)


class FlowDisplay:
    """What a matching's `plot` returns: `figure_`, `axes_` by name, `ax_` and `legend_`."""

    def __init__(self, found: SetFindings, x: FlowSide, y: FlowSide, shares_axes: bool) -> None:
        self.found, self.sides, self.shares_axes = found, (x, y), shares_axes

    def plot(self, ax: Any, legend: bool) -> Self:
        pyplot()
        pairs, (n_x, n_y) = self.found.pairs, (len(side.names) for side in self.sides)
        # Partners have one colour.
        hues = np.split(joined(pairs.x, n_x + pairs.y, n_x + n_y), [n_x])
        keys = []
        if legend and (pairs.strengths < SURE_STRENGTH).any():
            keys.append(key("a doubtful pair", linestyle=":", color=shade(1)))
        if legend and any((side.groups.groups == NONE).any() for side in self.sides):
            keys.append(key("a row in no group", marker="o", linestyle="", color=shade(GREY)))
        width = WIDE if max(n_x, n_y) > PLAIN_COLOURS else WIDTH
        size = width, float(np.clip(GROUP_HEIGHT * max(n_x, n_y), *HEIGHTS))
        canvas = lay_out(ax, [None] * 3, ["X", "from X to Y", "Y"], keys, size)
        self.figure_, self.ax_, self.legend_ = canvas.figure, canvas.ax, canvas.legend
        self.axes_ = dict(zip(("X", "flow", "Y"), canvas.panels, strict=True))
        named = _draw_flow(self.axes_["flow"], self.found, self.sides, hues)
        both = np.vstack([side.view.extent for side in self.sides])
        for name, side, own, listed in zip("XY", self.sides, hues, named, strict=True):
            extent = both if self.shares_axes else side.view.extent
            _draw_side(self.axes_[name], side, own, listed, extent)
        make_room(canvas.panels)
        return self
