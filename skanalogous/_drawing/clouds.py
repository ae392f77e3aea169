"""A panel for a cloud of points."""

from typing import Any

import numpy as np

from .._runtime.text import one_line
from .._types import Floats, Mask
from .canvas import fit_text
from .coordinates import FlatView
from .far import draw_arrows, far_note
from .style import DARK_GREY, FRAME, POINTS, SMALL, WASH, is_dark, shade

# From this many on, points are one image in a vector file.
MOST_VECTOR_POINTS = 5000


def fitted_to(ax: Any, points: Floats, side: str) -> Floats:
    """The points with as many coordinates as the Axes has."""
    if ax.name != "3d" and points.shape[1] == 3:
        raise ValueError(
            f"{side} has three coordinates, and its Axes two. Make that with "
            'projection="3d", or give from_estimator n_components=2.'
        )
    return np.pad(points, ((0, 0), (0, 3 - points.shape[1]))) if ax.name == "3d" else points


def draw_points(ax: Any, points: Floats, rows: Mask, **style: Any) -> Any:
    """Some rows of a cloud, in a size that suits the whole. By default they are grey."""
    n_present = np.count_nonzero(~np.isnan(points[:, 0]))
    style = style or {"color": shade(POINTS), "alpha": 0.6, "gid": "points"}
    if ax.name == "3d":
        style["depthshade"] = False
    size = float(np.clip(3000 / (n_present or 1), 3, 36))
    is_large = n_present > MOST_VECTOR_POINTS
    return ax.scatter(*points[rows].T, s=size, linewidths=0, rasterized=is_large, **style)


def draw_scale(ax: Any, coloured: Any, label: str, ticks: Any, labels: list[str]) -> None:
    """A colour bar to the right of a panel."""
    strip = ax.inset_axes([1.04, 0, 0.035, 1])
    bar = ax.figure.colorbar(coloured, cax=strip)
    bar.set_ticks(ticks, labels=labels, fontsize=SMALL)
    bar.set_label(label, fontsize=SMALL)
    bar.outline.set_visible(False)


def frame_view(ax: Any, view: FlatView, extent: Floats, colours: Any, remarks: list[str]) -> None:
    """Frame the `extent`, after all else is drawn. Each far row is an arrow, in its colour."""
    # A mark may have reached out to a far row.
    ax.ignore_existing_data_limits |= bool(view.is_far.any())
    frame_cloud(ax, extent, "\n".join(filter(None, [view.note, far_note(view.is_far), *remarks])))
    middle = (np.nanmin(extent, axis=0) + np.nanmax(extent, axis=0)) / 2
    draw_arrows(ax, view.points[view.is_far] - middle, colours)


def frame_cloud(ax: Any, points: Floats, note: str) -> None:
    """Set the limits and the aspect, and write the note beneath. Rows of NaN are left out."""
    present = points[~np.isnan(points[:, 0])]
    low, high = present.min(axis=0), present.max(axis=0)
    extent = (high - low).max() or 1.0
    # A flat cloud still gets a box with some depth.
    half, centre = 0.54 * np.maximum(high - low, 0.3 * extent), (low + high) / 2
    ax.set(xticks=[], yticks=[])
    if points.shape[1] == 3:
        xlim, ylim, zlim = zip(centre - half, centre + half, strict=True)
        ax.set(xlim=xlim, ylim=ylim, zlim=zlim, zticks=[])
        # A flat cloud is seen from higher up. Flat and tall boxes reach the frame sooner.
        is_flat = half[2] < 0.6 * half[:2].min()
        ax.view_init(elev=45 if is_flat else 25)
        ax.set_box_aspect(half / extent, zoom=1.0 if is_flat or half[2] > half[:2].max() else 1.08)
        ax.computed_zorder = False
        for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
            axis.line.set_color(shade(FRAME))
            if is_dark():
                # matplotlib's dark styles leave the panes light.
                axis.set_pane_color(shade(WASH), 0.5)
    else:
        ax.update_datalim([centre - half, centre + half])
        ax.margins(0.02)
        ax.set_aspect("equal", adjustable="datalim")
        ax.spines[:].set_color(shade(FRAME))
    if len(present) < len(points):
        note = f"{len(present):,} landmarks" + f"; {note}" * bool(note)
    if note:
        write_note(ax, note)


def write_note(ax: Any, note: str) -> None:
    """Beneath the panel."""
    place = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "top"}
    text = ax.annotate("", (0.5, 0), (0, -4), ha="center", fontsize=SMALL, **place)
    # Its fitter stands for it in the layout.
    text.set(color=shade(DARK_GREY), in_layout=False)
    fit_text(ax, text, [*map(one_line, note.splitlines())])
