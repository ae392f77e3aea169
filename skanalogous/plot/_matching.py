"""Barcodes side by side, with the matched bars joined."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .._drawing.canvas import show_message
from .._drawing.style import (
    DARK_GREY,
    GREY,
    INK,
    SMALL,
    background,
    colour_of,
    draw_symbol,
    hatched,
    shade,
    tint,
)
from ..matching import Match
from ._bars import Ruler, draw_spans, rulers
from ._panels import BarcodePanels
from ._reading import Stop, endless, invented_bars, stops

# Heights, in lines of text. However many bars a band has, it gets at most BAND.
STRIPE, LABEL, HEADING, THIN, BAND = 0.6, 1.2, 1.5, 0.4, 4.0
# How far a threshold's line stands out from a matched bar.
OVERHANG = 0.15
# In inches: a line, and a panel's title and axis.
LINE, FRAME = 0.17, 0.85
# Text shrinks with the lines, down to this size in points.
TINY = 5.5
# Of the lines that join a match's bars, by its status.
LINE_STYLES = {"preserved": "-", "merged": "-", "split": "-", "weakened": "--", "lost": ":"}
# What follows the name of a band, where that is not plain.
GLOSSES = {"minor part": " of a match", "offset": " (optional parts)"}


class Column:
    """One barcode's panel: the matched bars on top, and the rest in bands below."""

    def __init__(self, ruler: Ruler, here: Mapping[int, Stop], invented: Sequence[int]) -> None:
        self.invented = invented
        self.ruler, self.here, self.depth = ruler, here, 0.0
        self.owners: dict[int, list[int]] = defaultdict(list)
        for index, stop in here.items():
            for bar in stop.bars:
                self.owners[bar].append(index)
        # The top of each match's stripe on each of its bars.
        self.tops: dict[tuple[int, int], float] = {}
        for bar in sorted(self.owners):
            self.depth += LABEL
            for index in self.owners[bar]:
                self.tops[index, bar] = self.depth
                self.depth += STRIPE
        self.bands = []
        for name, colours in self._unmatched().items():
            height = min(BAND, THIN * len(colours))
            self.bands.append((name, colours, self.depth + HEADING, height))
            self.depth += HEADING + height
        self.depth += 0.5

    def _unmatched(self) -> dict[str, dict[int, str]]:
        """The bands that have bars, each with its bars' colours in order of birth."""
        minor: dict[int, str] = {}
        offsets: dict[int, str] = {}
        for index, stop in reversed(list(self.here.items())):
            if stop.arrival is not None:
                colour = colour_of(index)
                minor |= dict.fromkeys(stop.arrival.baseline, colour)
                offsets |= dict.fromkeys(set().union(*stop.arrival.offsets), tint(colour, 0.5))
        others = dict.fromkeys(range(len(self.ruler.barcode)), shade(GREY))
        # Among hundreds of others, a long bar would be a hairline.
        prominent = self.ruler.barcode.prominent.tolist()
        groups = {
            "invented bar": dict.fromkeys(self.invented, shade(INK)),
            "minor part": minor,
            "prominent offset": {bar: offsets[bar] for bar in prominent if bar in offsets},
            "offset": offsets,
            "other prominent bar": dict.fromkeys(prominent, shade(DARK_GREY)),
            "other bar": others,
        }
        bands, placed = {}, set(self.owners)
        for name, colours in groups.items():
            if bars := sorted(colours.keys() - placed, key=self.ruler.births.__getitem__):
                bands[name] = {bar: colours[bar] for bar in bars}
                placed.update(bars)
        return bands

    def draw(self, ax: Any, shown: Mapping[int, Match], depth: float) -> None:
        self.ax, ruler = ax, self.ruler
        ruler.set_up(ax)
        height = ax.bbox.height / ax.figure.dpi
        ax.set_ylim(max(depth, height / (1.5 * LINE)), 0)
        self.font_size = min(SMALL, 60 * height / depth)
        for bar, indices in self.owners.items():
            is_lost = self.here[indices[0]].arrival is None and shown[indices[0]].status == "lost"
            if self.font_size >= TINY:
                label = f"bar {bar}" + ": lost" * is_lost
                self._write(label, ruler.births[bar], self.tops[indices[0], bar], shade(INK))
            for index in indices:
                self._draw_stripe(index, bar, is_lost)
        for name, colours, top, room in self.bands:
            n = len(colours)
            caption = f"{n:,} {name}{'s' * (n > 1)}{GLOSSES.get(name, '')}"
            self._write(caption, ruler.low, top, shade(DARK_GREY))
            rows, faces = top + room * (np.arange(n) + 0.5) / n, list(colours.values())
            ruler.draw(ax, list(colours), rows, room / n / 2, facecolor=faces, gid=f"{name}s")
        if not len(ruler.barcode):
            show_message(ax, "no bars")

    def draw_threshold(self, life: float) -> None:
        for bar, indices in self.owners.items():
            top, room = self.tops[indices[0], bar] - OVERHANG, STRIPE * len(indices) + 2 * OVERHANG
            self.ruler.draw_threshold(self.ax, [bar], top, room, life)
        for _, colours, top, room in self.bands:
            self.ruler.draw_threshold(self.ax, list(colours), top, room, life)

    def _write(self, text: str, start: float, above: float, colour: str) -> None:
        start = min(start, self.ruler.high - 0.2 * self.ruler.span)
        self.ax.text(
            start, above - 0.1, text, fontsize=max(TINY, self.font_size), color=colour, va="bottom"
        )

    def _draw_stripe(self, index: int, bar: int, is_lost: bool) -> None:
        ax, ruler, stop, colour = self.ax, self.ruler, self.here[index], colour_of(index)
        row = self.tops[index, bar] + STRIPE / 2
        style = hatched(colour) if is_lost else {"facecolor": colour}
        ruler.draw(ax, [bar], [row], 0.9 * STRIPE, gid=f"match {index}", zorder=3, **style)
        if stop.arrival is not None:
            early = [ruler.births[bar]], [stop.arrival.birth], [row], 0.9 * STRIPE
            draw_spans(ax, *early, facecolor=tint(colour), zorder=4)
            draw_symbol(ax, "birth", [stop.arrival.birth], [row])
        if stop.psi is not None and stop.psi <= ruler.ends[bar]:
            draw_symbol(ax, "psi", [stop.psi], [row], 7)

    def lead_out(self, index: int, edge: int, style: dict[str, Any]) -> list[tuple[int, float]]:
        """Lines from a match's bars to the left edge, 0, or the right, 1. Gives their ends."""
        tips, found = (self.ruler.births, self.ruler.ends)[edge], []
        for bar in self.here[index].bars:
            row = self.tops[index, bar] + STRIPE / 2
            self.ax.plot([tips[bar], self.ax.get_xlim()[edge]], [row, row], **style)
            found.append((edge, row))
        return found


def _join(left: Column, right: Column, index: int, match: Match) -> None:
    from matplotlib.patches import ConnectionPatch

    dashes = LINE_STYLES[match.status]
    style: dict[str, Any] = {"color": colour_of(index), "linewidth": 1.1, "linestyle": dashes}
    style["snap"] = False
    starts, ends = left.lead_out(index, 1, style), right.lead_out(index, 0, style)
    frames = left.ax.get_yaxis_transform(), right.ax.get_yaxis_transform()
    if starts and ends:
        # A fan from each partner, so that the lines do not multiply.
        for pair in [(starts[0], end) for end in ends] + [(start, ends[0]) for start in starts[1:]]:
            line = ConnectionPatch(*pair, *frames, gid=f"join {index}", clip_on=False, **style)
            line.set_in_layout(False)
            right.ax.add_artist(line)
        return
    for column, frame, tips in zip((left, right), frames, (starts, ends), strict=True):
        for tip in tips:
            column.ax.plot(
                *tip,
                marker="X",
                markersize=10,
                markeredgecolor=background(),
                color=style["color"],
                transform=frame,
                clip_on=False,
                zorder=6,
                gid=f"lost {index}",
            )


class MatchingDisplay(BarcodePanels):
    """Two or three barcodes side by side, with the bars of each match in one colour and joined.

    A bar runs from the scale at which its loop closes to the scale at which it is filled in.
    A triangle marks the scale at which a loop is taken from its side, and a circle the scale at
    which it arrives on the other. A lost bar is hatched, and its line ends in a cross.

    The other bars stand below, in bands: the loops that Y invented; *minor parts*, which are
    short bars that a matched loop also goes around; *offsets*, which it may go around or not; and
    the rest. The axes cover the same share of each data set's size, so lengths can be compared by
    eye. Make one with `from_estimator`.

    Parameters
    ----------
    barcodes : dict of Barcode
        Under "X", "Y", and for analogous bars "cross".
    matches : list of Match
    thresholds : dict of float, optional
        By side, the life that noise reaches. A line crosses each bar that far from its birth.

    Attributes
    ----------
    figure_ : matplotlib Figure
    ax_ : matplotlib Axes
        The one that was divided, or those that were given.
    axes_ : dict of matplotlib Axes
        The panels, with the keys of `barcodes`.
    legend_ : matplotlib Legend or None

    See Also
    --------
    CycleDisplay : The same matches, as loops on the data.

    Examples
    --------
    >>> from skanalogous import PersistentExtension
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(100, random_state=0)
    >>> list(MatchingDisplay.from_estimator(PersistentExtension().fit(X, 2 * X)).axes_)
    ['X', 'Y']
    """

    def _key_style(self, index: int, match: Match) -> dict[str, Any]:
        if match.status == "lost":
            return {
                "linestyle": ":",
                "marker": "X",
                "markersize": 9,
                "markeredgecolor": background(),
            }
        return {"linewidth": 5, "solid_capstyle": "butt"}

    def _symbols(self, shown: Mapping[int, Match]) -> list[str]:
        arrives = any(stop.arrival for m in shown.values() for stop in stops(m).values())
        tips = [kind for barcode in self.barcodes.values() if (kind := endless(barcode))]
        return ["psi"] * bool(shown) + ["birth"] * arrives + tips

    def _columns(self, shown: Mapping[int, Match]) -> dict[str, Column]:
        found = {index: stops(match) for index, match in shown.items()}
        invented = invented_bars(self.matches)
        marks = {
            side: [psi for each in found.values() if (psi := each[side].psi) is not None]
            for side in self.barcodes
        }
        return {
            side: Column(
                ruler, {index: found[index][side] for index in shown}, invented * (side == "Y")
            )
            for side, ruler in rulers(self.barcodes, self.thresholds, marks).items()
        }

    def _size(self, shown: Mapping[int, Match]) -> tuple[float, float]:
        depth = max(column.depth for column in self._columns(shown).values())
        return 3.7, FRAME + LINE * float(np.clip(depth, 7, 45))

    def _draw(self, shown: Mapping[int, Match]) -> None:
        columns = self._columns(shown)
        depth = max(column.depth for column in columns.values())
        for side, ax in self.axes_.items():
            columns[side].draw(ax, shown, depth)
            if side in self.thresholds:
                columns[side].draw_threshold(self.thresholds[side])
        for left, right in pairwise(self.axes_):
            for index, match in shown.items():
                _join(columns[left], columns[right], index, match)
