"""Bars along an axis of parameters."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from .._drawing.style import DARK_GREY, draw_symbol, shade, threshold_style
from .._runtime.facade import core_of
from .._types import Floats
from ..homology import Barcode
from ._reading import endless


class Ruler:
    """The range of parameters to show for a barcode, and where its infinite bars end.

    It starts at 0, or if it `is_close_up`, at the first birth.
    """

    def __init__(
        self, barcode: Barcode, marks: Iterable[float] = (), *, is_close_up: bool = False
    ) -> None:
        self.barcode, self.endless = barcode, endless(barcode)
        self.threshold = core_of(barcode).complex.threshold
        values = np.concatenate([np.ravel(barcode), list(marks)])
        if self.endless == "censored":
            values = np.append(values, self.threshold)
        values = values[np.isfinite(values)]
        self.low = float(values.min(initial=np.inf if is_close_up and len(barcode) else 0))
        self.used = float(values.max(initial=self.low)) - self.low
        self.span = self.used or 1.0
        self.high = self.low + self.span
        # The height of infinite deaths in a diagram.
        self.beyond = self.high + 0.12 * self.span
        self.births = barcode.births
        is_cut = self.endless == "censored"
        self.ends = np.minimum(barcode.deaths, self.threshold if is_cut else self.beyond)

    def set_up(self, ax: Any) -> None:
        """Make `ax` a frame for horizontal bars."""
        last = self.beyond if self.endless == "infinite" else self.high
        ax.set_xlim(self.low - 0.02 * self.span, last + 0.06 * self.span)
        ax.set_yticks([])
        ax.set_xlabel("scale")
        ax.locator_params(axis="x", nbins=5)
        ax.spines[["left", "right", "top"]].set_visible(False)
        if self.endless == "censored":
            line = {"linewidth": 0.8, "linestyle": "--", "zorder": 0}
            ax.axvline(self.threshold, color=shade(DARK_GREY), **line)

    def draw(self, ax: Any, bars: Any, rows: Any, height: float, **style: Any) -> None:
        """Whole bars, with an arrowhead on the infinite ones."""
        bars, rows = np.asarray(bars, int), np.asarray(rows, float)
        draw_spans(ax, self.births[bars], self.ends[bars], rows, height, **style)
        if self.endless:
            open_ended = np.isinf(self.barcode.deaths[bars])
            tips = self.ends[bars][open_ended] + 0.015 * self.span
            draw_symbol(ax, self.endless, tips, rows[open_ended], 7 if height > 0.15 else 4)

    def draw_threshold(self, ax: Any, bars: Any, top: float, room: float, life: float) -> None:
        """A line across bars that lie one below the other, where each has lived for `life`."""
        edges = np.linspace(top, top + room, len(bars) + 1)
        steps = np.repeat(self.births[bars] + life, 2), np.repeat(edges, 2)[1:-1]
        ax.plot(*steps, gid="threshold", zorder=4.5, **threshold_style())


def _are_of_series(barcodes: Mapping[str, Barcode]) -> bool:
    complexes = [core_of(bars).complex for bars in barcodes.values()]
    return {c.space.is_series for c in complexes if c.space is not None} == {True}


def rulers(
    barcodes: Mapping[str, Barcode],
    thresholds: Mapping[str, float],
    marks: Mapping[str, list[float]] | None = None,
) -> dict[str, Ruler]:
    """Rulers that cover the same share of each data set's size, so that noise looks short.

    All bars of time series look short from 0, so those are shown close up. So are bars whose
    `thresholds` say how long noise is.
    """
    is_close_up = bool(thresholds) or _are_of_series(barcodes)
    ruler_of, own = partial(Ruler, is_close_up=is_close_up), {}
    for side, bars in barcodes.items():
        reached = bars.births + thresholds.get(side, 0)
        own[side] = ruler_of(bars, [*(marks or {}).get(side, ()), *reached])
    share = max(ruler.used / core_of(ruler.barcode).scale for ruler in own.values())
    return {
        side: ruler
        if ruler.endless == "censored"
        else ruler_of(ruler.barcode, [ruler.low + share * core_of(ruler.barcode).scale])
        for side, ruler in own.items()
    }


def draw_spans(ax: Any, starts: Any, ends: Any, rows: Any, height: float, **style: Any) -> None:
    """Rectangles, as one collection. Their outlines keep the thinnest visible."""
    from matplotlib.collections import PolyCollection

    top: Floats = np.asarray(rows, float) - height / 2
    corners = np.array([[starts, top], [ends, top], [ends, top + height], [starts, top + height]])
    style = {"linewidth": 0.5, "edgecolor": "face", **style}
    ax.add_collection(PolyCollection(list(corners.transpose(2, 0, 1)), **style), autolim=False)
