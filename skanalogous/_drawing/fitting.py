"""Keeps a text within its panel's width, which is not known until the figure is drawn.

This module needs matplotlib, so it is imported only once that has been found.
"""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist

from .text import LITERAL, MOST_LINES, in_points, measurer, wrapped

# The shares of its panel's width and height that a text may take.
WIDTH_SHARE, HEIGHT_SHARE = 1.0, 0.4
# In font sizes: a line's height, and the width below which smaller type is better than wrapping.
LINE_HEIGHT, NARROW = 1.2, 13
# The font's scale and the most lines of a paragraph, in the order in which they are tried.
ATTEMPTS = (1, MOST_LINES), (0.85, MOST_LINES), (0.7, MOST_LINES), (0.7, 2), (0.7, 1)


class TextFitter(Artist):
    """Draws nothing. It wraps a text of its Axes anew whenever that is laid out or drawn."""

    zorder = -math.inf

    def __init__(self, ax: Any, text: Any, paragraphs: Sequence[str]) -> None:
        super().__init__()
        self.panel, self.text, self.paragraphs = ax, text, paragraphs
        # A layout engine changes the panel's height to suit the text, so the first height counts.
        self.height = HEIGHT_SHARE * ax.get_position(original=True).height
        self.shown, self.font_size, self.scale = text.get_text(), text.get_fontsize(), 1.0
        self.fitted_to: tuple | None = None
        self.parsing = {"parse_math": text.get_parse_math(), "usetex": text.get_usetex()}
        text.set(**LITERAL)
        self.set_clip_on(False)
        ax.add_artist(self)
        self.fit()

    def fit(self, renderer: Any = None) -> None:
        text, figure = self.text, self.panel.figure
        if text.get_text() != self.shown:
            # The user has written something else there, which is theirs to format.
            text.set(**self.parsing)
            self.parsing = {}
            return
        if text.get_fontsize() != self.scale * self.font_size:
            self.font_size, self.fitted_to = text.get_fontsize(), None
        share = WIDTH_SHARE * self.panel.get_position(original=True).width
        width = math.floor(in_points(figure, share * figure.bbox.width))
        height = in_points(figure, self.height * figure.bbox.height)
        if self.fitted_to != (room := (width, height, figure.dpi)):
            self.fitted_to = room
            self.scale, lines = self._lines(width, height, renderer)
            self.shown = "\n".join(lines)
            text.set(text=self.shown, fontsize=self.scale * self.font_size)

    def _lines(self, width: float, height: float, renderer: Any) -> tuple[float, list[str]]:
        font = self.text.get_fontproperties().copy()
        for scale, most in ATTEMPTS:
            font.set_size(size := scale * self.font_size)
            measure = measurer(self.panel.figure, renderer, fontproperties=font)
            lines = [line for p in self.paragraphs for line in wrapped(p, width, measure, most)]
            n_allowed = max(2, int(height / (LINE_HEIGHT * size)))
            is_wide_enough = width >= NARROW * size or scale == ATTEMPTS[-1][0]
            if len(lines) <= n_allowed and (is_wide_enough or lines == list(self.paragraphs)):
                return scale, lines
        rest = " ".join(self.paragraphs[n_allowed - 1 :])
        return scale, [*lines[: n_allowed - 1], *wrapped(rest, width, measure, 1)]

    def get_window_extent(self, renderer: Any = None) -> Any:
        self.fit(renderer)
        return self.text.get_window_extent(renderer)

    def get_tightbbox(self, renderer: Any = None) -> Any:
        if not self.text.get_visible():
            return None
        box, panel = self.get_window_extent(renderer), self.panel
        if box.y0 < panel.bbox.y1 or "\n" not in self.shown:
            return box
        # A square panel may yet grow to the top of its place, and push its title up.
        slack = panel.get_position(original=True).y1 - panel.get_position().y1
        return box.translated(0, slack * panel.figure.bbox.height)

    def draw(self, renderer: Any) -> None:
        self.fit(renderer)
