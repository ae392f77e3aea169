"""Persistence diagrams, with the matched points marked."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._drawing.style import (
    DARK_GREY,
    GREY,
    POINTS,
    SMALL,
    WASH,
    background,
    colour_of,
    shade,
    shape_of,
    threshold_style,
)
from ..matching import Match
from ._bars import Ruler, rulers
from ._panels import BarcodePanels
from ._reading import Stop, stops

# Marked points closer than this share of the axis are drawn one around the other.
OVERLAPPING = 0.025


def _draw_frame(ax: Any, ruler: Ruler) -> None:
    grey = shade(DARK_GREY)
    top = ruler.beyond if ruler.endless else ruler.high
    limits = ruler.low - 0.05 * ruler.span, top + 0.11 * ruler.span
    ax.fill_between(limits, limits[0], limits, color=shade(WASH), linewidth=0, zorder=0)
    ax.plot(limits, limits, color=shade(GREY), linewidth=0.8, zorder=1)
    ax.set(xlim=limits, ylim=limits, xlabel="birth", ylabel="death", aspect="equal")
    ax.locator_params(nbins=5)
    ax.spines[["right", "top"]].set_visible(False)
    if ruler.endless:
        is_cut = ruler.endless == "censored"
        label = f"cut off at {ruler.threshold:.3g}" if is_cut else "never dies"
        line = {"linewidth": 0.8, "linestyle": "--" if is_cut else "-", "zorder": 1}
        ax.axhline(top, color=grey, gid=ruler.endless, **line)
        ax.text(top, top + 0.04 * ruler.span, label, ha="right", fontsize=SMALL, color=grey)
    if not len(ruler.barcode):
        ax.text(0.3, 0.7, "no bars", transform=ax.transAxes, ha="center", color=grey)


class DiagramDisplay(BarcodePanels):
    """The bars of each side as points, with those of each match in one colour and shape.

    Each bar is a point at (birth, death), so noise lies near the diagonal. A lost bar is a
    cross. A line runs from a partner to the scale at which the loop arrives. Bars that never die
    lie on a line at the top, which is dashed if ``max_edge_length`` cut them off. Make one with
    `from_estimator`.

    Parameters
    ----------
    barcodes, matches
        As for `MatchingDisplay`.
    thresholds : dict of float, optional
        By side, the life that noise reaches. It is a line beside the diagonal.

    Attributes
    ----------
    figure_, ax_, axes_, legend_
        As for `MatchingDisplay`.

    Examples
    --------
    >>> from skanalogous import AnalogousBars
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(100, random_state=0)
    >>> list(DiagramDisplay.from_estimator(AnalogousBars().fit(X)).axes_)
    ['X', 'cross', 'Y']
    """

    def _key_style(self, index: int, match: Match) -> dict[str, Any]:
        marker = "X" if match.status == "lost" else shape_of(index)
        return {"marker": marker, "markersize": 9, "markeredgecolor": background(), "linestyle": ""}

    def _draw(self, shown: Mapping[int, Match]) -> None:
        found = {index: stops(match) for index, match in shown.items()}
        for side, ruler in rulers(self.barcodes, self.thresholds).items():
            ax = self.axes_[side]
            _draw_frame(ax, ruler)
            if side in self.thresholds:
                births = np.array(ax.get_xlim())
                deaths = births + self.thresholds[side]
                ax.plot(births, deaths, gid="threshold", zorder=2, **threshold_style())
            self._draw_points(ax, ruler, {index: found[index][side] for index in shown})

    def _draw_points(self, ax: Any, ruler: Ruler, here: Mapping[int, Stop]) -> None:
        points = np.minimum(np.asarray(ruler.barcode), ruler.beyond)
        marked = [(index, bar) for index, stop in here.items() for bar in stop.bars]
        rest = np.delete(points, [bar for _, bar in marked], axis=0)
        size = 14 if len(rest) < 200 else 6
        ax.scatter(*rest.T, s=size, color=shade(POINTS), alpha=0.7, linewidths=0, gid="other bars")
        places = points[[bar for _, bar in marked]]
        for k, (index, bar) in enumerate(marked):
            gaps = np.abs(places[k + 1 :] - places[k]).max(axis=1)
            style = self._key_style(index, self.matches[index])
            style["markersize"] += 4.5 * min(3, int(np.sum(gaps < OVERLAPPING * ruler.span)))
            colour, (birth, death) = colour_of(index), places[k]
            style["zorder"] = 5 if self.matches[index].status == "lost" else 4
            ax.plot(birth, death, color=colour, gid=f"match {index}", **style)
            if (arrival := here[index].arrival) is not None and bar == here[index].bars[0]:
                line = {"marker": "|", "markevery": [1], "linewidth": 1, "zorder": 3}
                ax.plot([birth, arrival.birth], [death, death], color=colour, **line)
