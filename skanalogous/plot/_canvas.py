"""Figures, panels and legends. The plots reach matplotlib only after `pyplot` has found it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ._style import SMALL, SYMBOLS

# In inches.
LEGEND_COLUMN, LEGEND_ROW, AXIS_LABELS = 2.6, 0.21, 0.55
TITLES = {"X": "X", "Y": "Y", "cross": "cross: the witness complex"}


def pyplot() -> Any:
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError(
            'Plots need matplotlib. Get it with pip install "skanalogous[plot]", or with '
            "pip install matplotlib."
        ) from error
    return plt


def new_axes(width: float, height: float) -> Any:
    return pyplot().subplots(figsize=(width, height), layout="constrained")[1]


def key(label: str, **style: Any) -> Any:
    """An entry for a legend."""
    return pyplot().Line2D([], [], label=label, **style)


def symbol_keys(names: Sequence[str]) -> list[Any]:
    return [key(linestyle="", **style) for name, style in SYMBOLS.items() if name in names]


def titles(names: Mapping[str, str] | None) -> dict[str, str]:
    if names is not None and not (isinstance(names, Mapping) and set(names) <= set(TITLES)):
        raise ValueError(
            f'names={names!r} is not valid. Give a dict with keys among "X", "Y" and "cross", '
            'such as {"X": "data", "Y": "PCA"}.'
        )
    return TITLES | {side: f"{side}: {name}" for side, name in (names or {}).items()}


def show_message(ax: Any, message: str) -> None:
    ax.text(0.5, 0.5, message, transform=ax.transAxes, ha="center", va="center", color="0.4")


class Canvas(NamedTuple):
    figure: Any
    ax: Any
    panels: list[Any]
    legend: Any


def _given_panels(axes: Any, projections: Sequence[str | None], keys: list[Any]) -> Canvas:
    panels = list(np.ravel(axes))
    if len(panels) != len(projections) or not all(isinstance(p, pyplot().Axes) for p in panels):
        raise ValueError(
            f"ax must be one matplotlib Axes to divide, or {len(projections)} of them: one for "
            "each panel."
        )
    legend = panels[-1].legend(handles=keys, fontsize=SMALL) if keys else None
    return Canvas(panels[0].figure, axes, panels, legend)


def lay_out(
    ax: Any, projections: Sequence[str | None], keys: list[Any], size: tuple[float, float]
) -> Canvas:
    """Divide `ax` into a row of panels above a legend. A new figure has panels of this size."""
    plt, n = pyplot(), len(projections)
    if ax is not None and not isinstance(ax, plt.Axes):
        return _given_panels(ax, projections, keys)
    width = n * size[0] if ax is None else ax.bbox.width / ax.figure.dpi
    n_columns = max(1, min(len(keys), int(width / LEGEND_COLUMN)))
    extra_lines = sum(entry.get_label().count("\n") for entry in keys)
    room = LEGEND_ROW * (math.ceil(len(keys) / n_columns) + extra_lines)
    if ax is None:
        ax = new_axes(width, size[1] + room)
    figure, place, box = ax.figure, ax.get_subplotspec(), ax.get_position()
    is_managed = place is not None and figure.get_layout_engine() is not None
    room += 0 if is_managed else AXIS_LABELS
    share = min(0.6, room * figure.dpi / ax.bbox.height)
    shape = {
        "nrows": 2 if keys else 1,
        "ncols": n,
        "height_ratios": [1 - share, share] if keys else None,
        "wspace": 0.08 if is_managed else 0.3,
        "hspace": 0,
    }
    if place is None:
        grid = figure.add_gridspec(left=box.x0, right=box.x1, bottom=box.y0, top=box.y1, **shape)
    else:
        grid = place.subgridspec(**shape)
    ax.set_axis_off()
    panels = [figure.add_subplot(grid[0, i], projection=p) for i, p in enumerate(projections)]
    legend = None
    if keys:
        strip = figure.add_subplot(grid[1, :])
        strip.set_axis_off()
        legend = strip.legend(
            handles=keys,
            loc="lower center",
            ncols=n_columns,
            fontsize=SMALL,
            frameon=False,
            borderaxespad=0,
        )
        legend.set_in_layout(False)
    return Canvas(figure, ax, panels, legend)
