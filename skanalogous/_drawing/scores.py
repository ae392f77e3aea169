"""Points coloured by their row scores, so that the rows to distrust stand out."""

from typing import Any

import numpy as np

from .._types import Floats
from .clouds import draw_points, draw_scale
from .style import GREY, is_dark, shade

# At the scores 0, 1/3 and 2/3. They grow lighter, and end at 1 in the grey of a plain row.
SCORE_COLOURS = "#99001F", "#E8501E", "#F2B950"
# On a dark background they grow darker.
ON_DARK = "#FF8FA8", "#F0482A", "#8F6A20"
# In square points, what a score of 0 adds to a row's dot.
EXTRA_AREA = 16


def score_colours(cmap: Any) -> Any:
    """The given colour map, or ours."""
    from matplotlib.colors import LinearSegmentedColormap

    if cmap is not None:
        return cmap
    colours = ON_DARK if is_dark() else SCORE_COLOURS
    return LinearSegmentedColormap.from_list("trust", [*colours, shade(GREY)])


def draw_scores(ax: Any, points: Floats, scores: Floats, cmap: Any) -> Any:
    """The lowest are drawn last, and larger."""
    order = np.argsort(-scores, kind="stable")
    is_present = ~np.isnan(points[order, 0])
    shown = scores[order][is_present]
    style = {"cmap": score_colours(cmap), "vmin": 0, "vmax": 1, "gid": "row scores"}
    drawn = draw_points(ax, points[order], is_present, c=shown, **style)
    drawn.set_sizes(drawn.get_sizes() + EXTRA_AREA * np.square(1 - shown))
    return drawn


def draw_score_scale(ax: Any, coloured: Any) -> None:
    draw_scale(ax, coloured, "row score (low: distrust)", [0, 0.5, 1], ["0", "0.5", "1"])
