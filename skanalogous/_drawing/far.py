"""The few rows that lie so far out that they would shrink the rest of a picture to a dot."""

from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from .._clusters.constants import FEWEST_MEMBERS
from .._types import Floats, Mask
from .style import shade
from .text import in_points

# At most so many rows are far, and at most one in so many.
MOST_FAR, ROWS_PER_FAR = 20, 10
# A far row is this many times as far from the middle as the rest reach. One such row would leave
# them two fifths of the frame.
FAR = 4
# No row is far unless the picture becomes this many times as large without them.
LEAST_GAIN = 2
# The rows of a far cluster are within this share of their distance from the middle of each other.
TOGETHER = 0.25
# In points: an arrow's length, and how far its middle is inside the frame.
ARROW, INSET = 13, 8
# An arrowhead that points to the right.
OUTLINE = (1, 0), (-1, 0.7), (-0.45, 0), (-1, -0.7), (1, 0)


def far_rows(points: Floats) -> Mask:
    """Rows that are enough for a cluster, and lie together, are never far. Nor are rows of NaN."""
    is_far, present = np.zeros(len(points), bool), np.flatnonzero(~np.isnan(points[:, 0]))
    if not (most := min(MOST_FAR, len(present) // ROWS_PER_FAR)):
        return is_far
    radii = cdist(np.nanmedian(points, axis=0, keepdims=True), points)[0]
    # The last of these is the farthest of the rest.
    rows = present[np.argsort(-radii[present], kind="stable")[: most + 1]]
    is_beside = cdist(points[rows], points) <= TOGETHER * radii[rows, None]
    in_cluster = is_beside[is_beside.sum(axis=1) >= FEWEST_MEMBERS].any(axis=0)
    if reach := radii[in_cluster].max(initial=radii[rows[-1]]):
        is_far[rows] = radii[rows] > FAR * reach
    return is_far & (radii[rows[0]] >= LEAST_GAIN * np.nanmax(radii[~is_far]))


def far_note(is_far: Mask) -> str:
    n = np.count_nonzero(is_far)
    return f"{n} far rows: arrows at the edge" if n > 1 else "1 far row: arrow at the edge" * n


def draw_arrows(ax: Any, offsets: Floats, colours: Any) -> None:
    """One at the frame's edge for each far row, from its offset from the frame's middle."""
    from matplotlib.markers import MarkerStyle
    from matplotlib.path import Path
    from matplotlib.transforms import Affine2D, offset_copy

    size = np.array([in_points(ax.figure, pixels) for pixels in ax.bbox.size])
    style = {"markersize": ARROW, "markeredgecolor": shade(1), "zorder": 7, "gid": "far"}
    for angle, colour in zip(np.arctan2(*offsets.T[::-1]), colours, strict=True):
        way = np.array([np.cos(angle), np.sin(angle)]) / size
        way /= np.abs(way).max()
        x, y = -way * INSET
        edge = offset_copy(ax.transAxes, ax.figure, x, y, units="points")
        marker = MarkerStyle(Path(OUTLINE, closed=True), transform=Affine2D().rotate(angle))
        place = {"transform": edge, "scalex": False, "scaley": False}
        ax.plot(*(1 + way) / 2, marker=marker, markerfacecolor=colour, **place, **style)
