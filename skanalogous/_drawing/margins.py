"""Room around panels for their titles, notes and legends, where no layout engine makes it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._types import Floats

# In points, between a text and the end of its room.
PADDING = 2
# A panel keeps this share of its width and of its height.
LEAST_SHARE = 0.25


def is_managed(ax: Any) -> bool:
    """Whether a layout engine will place it. ``tight_layout()`` leaves only a placeholder."""
    from matplotlib.layout_engine import PlaceHolderLayoutEngine

    engine = ax.figure.get_layout_engine()
    is_active = engine is not None and not isinstance(engine, PlaceHolderLayoutEngine)
    return is_active and ax.get_subplotspec() is not None


def _corners(ax: Any) -> Floats:
    """The lower left and the upper right, in pixels."""
    return ax.figure.transSubfigure.transform(ax.get_position(original=True))


def _claimed(ax: Any) -> Floats:
    """The corners that a neighbour had before it made room, or of a strip's legend."""
    if not ax.axison and ax.get_legend() is not None:
        return ax.get_legend().get_window_extent().get_points()
    if (place := ax.get_subplotspec()) is None:
        return _corners(ax)
    return ax.figure.transSubfigure.transform(place.get_position(ax.figure))


def _room(ax: Any, claims: Sequence[Floats], floor: float) -> Floats:
    """The corners of what reaches halfway to each neighbour, or else to the figure's edge."""
    own, room = _corners(ax), ax.figure.bbox.get_points().copy()
    room[0, 1] = max(room[0, 1], floor)
    for other in claims:
        overlaps = np.minimum(own[1], other[1]) - np.maximum(own[0], other[0]) > 1
        for axis in np.flatnonzero(overlaps[::-1] & ~overlaps):
            if other[0, axis] > own[0, axis]:
                room[1, axis] = min(room[1, axis], (own[1, axis] + other[0, axis]) / 2)
            else:
                room[0, axis] = max(room[0, axis], (own[0, axis] + other[1, axis]) / 2)
    return room


def free_on_right(ax: Any) -> float:
    """The pixels between a panel and the end of its room."""
    return float(_room(ax, [*map(_claimed, ax.figure.axes)], 0)[1, 0] - _corners(ax)[1, 0])


def _excess(ax: Any, room: Floats) -> Floats:
    """How far the panel's texts, legend and colour bar pass each side of the room."""
    from .fitting import TextFitter

    parts = [each for each in ax.artists if isinstance(each, TextFitter) and each.shown]
    parts += [each for each in (ax.get_legend(), *ax.child_axes) if each is not None]
    if not parts:
        return np.zeros((2, 2))
    boxes = np.array([part.get_tightbbox().get_points() for part in parts])
    beyond = np.array([room[0] - boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0) - room[1]])
    return np.where(beyond > 0, beyond + PADDING * ax.figure.dpi / 72, 0)


def _keep_clear_of(legend: Any) -> None:
    """The tight layout, unlike the constrained one, ignores a figure's legend."""
    from matplotlib.layout_engine import TightLayoutEngine

    if isinstance(engine := legend.figure.get_layout_engine(), TightLayoutEngine):
        left, bottom, right, top = engine.get()["rect"] or (0, 0, 1, 1)
        taken = legend.get_window_extent().y1 / legend.figure.bbox.height
        engine.set(rect=(left, max(bottom, taken), right, top))


def make_room(panels: Sequence[Any], legend_below: Any = None) -> None:
    """Shrink the panels, as a colour bar does, until what stands around them fits."""
    from matplotlib.transforms import Bbox

    if legend_below is not None:
        _keep_clear_of(legend_below)
    panels = [ax for ax in panels if not is_managed(ax) and ax.get_axes_locator() is None]
    floor = legend_below.get_window_extent().y1 if panels and legend_below else 0
    claims = {figure: [*map(_claimed, figure.axes)] for figure in {ax.figure for ax in panels}}
    rooms = [_room(ax, claims[ax.figure], floor) for ax in panels]
    first = np.array([_corners(ax) for ax in panels])
    # A narrower panel may need more lines, and those need room in turn.
    for _ in range(3):
        excesses = np.array([_excess(ax, room) for ax, room in zip(panels, rooms, strict=True)])
        if not excesses.any():
            return
        for ax, start, excess in zip(panels, first, excesses, strict=True):
            in_its_row = np.isclose(first[:, :, 1], start[:, 1]).all(axis=1)
            excess[:, 1] = excesses[in_its_row, :, 1].max(axis=0)
            corners = _corners(ax)
            spare = np.maximum(corners[1] - corners[0] - LEAST_SHARE * (start[1] - start[0]), 0)
            corners += [[1], [-1]] * excess * np.minimum(1, spare / excess.sum(axis=0).clip(1))
            ax.set_position(Bbox(ax.figure.transSubfigure.inverted().transform(corners)))
            # The user may yet call tight_layout.
            ax.set_in_layout(True)
