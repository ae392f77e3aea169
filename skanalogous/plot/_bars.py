"""Bars along an axis of parameters."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._runtime.facade import core_of
from .._types import Floats
from ..homology import Barcode
from ._reading import endless
from ._style import DARK_GREY, draw_symbol, shade


class Ruler:
    """The range of parameters to show for a barcode, and where its infinite bars end."""

    def __init__(self, barcode: Barcode, marks: Iterable[float] = ()) -> None:
        self.barcode, self.endless = barcode, endless(barcode)
        self.threshold = core_of(barcode).complex.threshold
        values = np.concatenate([np.ravel(barcode), list(marks)])
        if self.endless == "censored":
            values = np.append(values, self.threshold)
        values = values[np.isfinite(values)]
        self.low = float(values.min(initial=0))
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


def rulers(
    barcodes: Mapping[str, Barcode], marks: Mapping[str, list[float]] | None = None
) -> dict[str, Ruler]:
    """Rulers that cover the same share of each data set's size, so that noise looks short."""
    own = {side: Ruler(bars, (marks or {}).get(side, ())) for side, bars in barcodes.items()}
    share = max(ruler.used / core_of(ruler.barcode).scale for ruler in own.values())
    return {
        side: ruler
        if ruler.endless == "censored"
        else Ruler(ruler.barcode, [ruler.low + share * core_of(ruler.barcode).scale])
        for side, ruler in own.items()
    }


def draw_spans(ax: Any, starts: Any, ends: Any, rows: Any, height: float, **style: Any) -> None:
    """Rectangles, as one collection. Their outlines keep the thinnest visible."""
    from matplotlib.collections import PolyCollection

    top: Floats = np.asarray(rows, float) - height / 2
    corners = np.array([[starts, top], [ends, top], [ends, top + height], [starts, top + height]])
    style = {"linewidth": 0.5, "edgecolor": "face", **style}
    ax.add_collection(PolyCollection(list(corners.transpose(2, 0, 1)), **style), autolim=False)
