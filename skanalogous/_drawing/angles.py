"""Points coloured by a phase, and the marks of tears and pinches on them."""

from typing import Any

import numpy as np

from .._phases.angles import TURN
from .._types import Floats, Ints
from .canvas import key
from .clouds import draw_points, draw_scale
from .style import GREY, INK, shade, visible

# A closed circuit of hues whose lightness rises and falls twice, and never nears the white page.
PHASE_COLOURS = ("#2B4BD0", "#23B0E0", "#12925A", "#DDB400", "#E2531B", "#D756C3")
DEGREES: dict[str, Any] = {
    "ticks": np.linspace(0, TURN, 5),
    "labels": ["0°", "90°", "180°", "270°", "360°"],
}

_HOLLOW = {"markerfacecolor": "none", "markeredgewidth": 1.5, "linewidth": 1.3}
MARKS: dict[str, dict[str, Any]] = {
    "tear": {"marker": "o", "markersize": 10, "linestyle": (0, (3, 2)), **_HOLLOW},
    "pinch": {"marker": "D", "markersize": 9, "linestyle": ":", **_HOLLOW},
    "fold": {"marker": "*", "markersize": 16, "linestyle": "", **_HOLLOW},
    "invented": {"linewidth": 1.6},
}
MEANINGS = {
    "tear": "tear: neighbours pulled apart",
    "pinch": "pinch: distant rows brought together",
    "fold": "fold: distant rows lie on each other",
    "invented": "invented: a loop that X lacks",
}


def phase_colours(cmap: Any) -> Any:
    """The given colour map, or ours."""
    from matplotlib.colors import LinearSegmentedColormap

    if cmap is not None:
        return cmap
    colours = [*map(visible, PHASE_COLOURS)]
    return LinearSegmentedColormap.from_list("phase", [*colours, colours[0]])


def draw_phases(ax: Any, points: Floats, phases: Floats | None, cmap: Any) -> Any:
    """Rows without a phase are grey. Gives the coloured points, or None if there are none."""
    is_present = ~np.isnan(points[:, 0])
    phases = np.full(len(points), np.nan) if phases is None else phases
    has_phase = is_present & ~np.isnan(phases)
    if (is_grey := is_present & ~has_phase).any():
        draw_points(ax, points, is_grey, color=shade(GREY), gid="points")
    if not has_phase.any():
        return None
    style = {"cmap": phase_colours(cmap), "vmin": 0, "vmax": TURN, "gid": "phases"}
    return draw_points(ax, points, has_phase, c=phases[has_phase], **style)


def draw_marks(ax: Any, points: Floats, kind: str, pairs: Ints) -> None:
    for pair in pairs:
        ax.plot(*points[pair].T, gid=kind, zorder=5, color=shade(INK), **MARKS[kind])


def mark_keys(kinds: set[str]) -> list[Any]:
    return [key(MEANINGS[kind], color=shade(INK), **MARKS[kind]) for kind in MARKS if kind in kinds]


def draw_phase_scale(ax: Any, coloured: Any, label: str) -> None:
    draw_scale(ax, coloured, label, **DEGREES)
