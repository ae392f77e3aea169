"""Figures, panels and legends. The plots reach matplotlib only after `pyplot` has found it."""

from collections.abc import Mapping, Sequence
from itertools import chain, product
from typing import Any, NamedTuple

import numpy as np

from .margins import is_managed
from .style import DARK_GREY, SMALL, TITLE, shade, symbols
from .text import LITERAL, in_points, lines_of, measurer, wrapped

# In inches.
LEGEND_COLUMN, TITLE_ROW = 2.6, 0.18
# In inches, above the legend. Only the constrained layout finds room for axis labels itself.
LEGEND_GAP, AXIS_LABELS = 0.1, 0.55
# The most of a divided Axes' height that its legend takes.
LEGEND_SHARE = 0.6
AT_FOOT = {"loc": "lower center", "frameon": False, "borderaxespad": 0}
LEGEND_SIZES = SMALL, 8, 7, 6
TITLES = {"X": "X", "Y": "Y", "cross": "cross: links of X with Y"}


def pyplot() -> Any:
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError("Plots need matplotlib. Get it with pip install matplotlib.") from error
    return plt


def new_axes(width: float, height: float) -> Any:
    return pyplot().subplots(figsize=(width, height), layout="constrained")[1]


def key(label: str, **style: Any) -> Any:
    """An entry for a legend."""
    return pyplot().Line2D([], [], label=label, **style)


def symbol_keys(names: Sequence[str]) -> list[Any]:
    return [key(linestyle="", **style) for name, style in symbols().items() if name in names]


def titles(names: Mapping[str, str] | None) -> dict[str, str]:
    if names is not None and not (isinstance(names, Mapping) and set(names) <= set(TITLES)):
        raise ValueError(
            f'names={names!r} is not valid. Give a dict with keys among "X", "Y" and "cross", '
            'such as {"X": "data", "Y": "PCA"}.'
        )
    return TITLES | {side: f"{side}: {name}" for side, name in (names or {}).items()}


def fit_text(ax: Any, text: Any, paragraphs: Sequence[str]) -> None:
    """Write the paragraphs into one of the panel's texts, as they are and within its width."""
    from .fitting import TextFitter

    TextFitter(ax, text, paragraphs)


def set_title(ax: Any, name: Any, beneath: Sequence[str] = (), **style: Any) -> None:
    fit_text(ax, ax.set_title("", fontsize=TITLE, **style), [*lines_of(name), *beneath])


def show_message(ax: Any, message: str) -> None:
    place = {"transform": ax.transAxes, "ha": "center", "va": "center"}
    fit_text(ax, ax.text(0.5, 0.5, "", color=shade(DARK_GREY), **place), lines_of(message))


def add_legend(owner: Any, keys: Sequence[Any], **style: Any) -> Any:
    """To an Axes or a figure."""
    # matplotlib leaves out a label that starts with an underscore, so they are written afterwards.
    legend = owner.legend(keys, ["key"] * len(keys), **style)
    for text, entry in zip(legend.get_texts(), keys, strict=True):
        text.set(text=entry.get_label(), **LITERAL)
    return legend


def fit_legend(owner: Any, keys: Sequence[Any], width: float, n_columns: int, **style: Any) -> Any:
    """Add a legend that fits in so many points.

    It gets fewer columns if it must, then smaller type, and at last its labels are wrapped.
    """
    for size, n in product(LEGEND_SIZES, range(min(n_columns, len(keys)), 0, -1)):
        legend = add_legend(owner, keys, fontsize=size, ncols=n, **style)
        excess = in_points(owner.figure, legend.get_window_extent().width) - width
        if excess <= 0:
            return legend
        legend.remove()
    measure = measurer(owner.figure, fontsize=size)
    paragraphs = [entry.get_label().splitlines() for entry in keys]
    room = max(map(measure, chain(*paragraphs))) - excess
    for entry, lines in zip(keys, paragraphs, strict=True):
        entry.set_label("\n".join(line for p in lines for line in wrapped(p, room, measure)))
    return add_legend(owner, keys, fontsize=size, **style)


class Canvas(NamedTuple):
    figure: Any
    ax: Any
    panels: list[Any]
    legend: Any


def _set_titles(panels: Sequence[Any], headings: Sequence[str]) -> float:
    """Gives the inches that the tallest takes beyond one line."""
    for panel, heading in zip(panels, headings, strict=False):
        set_title(panel, heading)
    return TITLE_ROW * max(panel.get_title().count("\n") for panel in panels)


def _given_panels(
    axes: Any, projections: Sequence[str | None], headings: Sequence[str], keys: list[Any]
) -> Canvas:
    panels = list(np.ravel(axes))
    if len(panels) != len(projections) or not all(isinstance(p, pyplot().Axes) for p in panels):
        raise ValueError(
            f"ax must be one matplotlib Axes to divide, or {len(projections)} of them: one for "
            "each panel."
        )
    _set_titles(panels, headings)
    last, legend = panels[-1], None
    if keys:
        width = in_points(last.figure, last.bbox.width) - SMALL
        legend = fit_legend(last, keys, width, 1)
    return Canvas(panels[0].figure, axes, panels, legend)


def lay_out(
    ax: Any,
    projections: Sequence[str | None],
    headings: Sequence[str],
    keys: list[Any],
    size: tuple[float, float],
) -> Canvas:
    """Divide `ax` into a row of panels above a legend. A new figure has panels of this size.

    The first panels get the `headings` as their titles.
    """
    plt, n = pyplot(), len(projections)
    if ax is not None and not isinstance(ax, plt.Axes):
        return _given_panels(ax, projections, headings, keys)
    width = n * size[0] if ax is None else ax.bbox.width / ax.figure.dpi
    is_new = ax is None
    ax = new_axes(width, size[1]) if is_new else ax
    figure, place, box = ax.figure, ax.get_subplotspec(), ax.get_position()
    wspace = 0.08 if is_managed(ax) else 0.3
    shape = {"nrows": 2 if keys else 1, "ncols": n, "wspace": wspace, "hspace": 0}
    if place is None:
        grid = figure.add_gridspec(left=box.x0, right=box.x1, bottom=box.y0, top=box.y1, **shape)
    else:
        grid = place.subgridspec(**shape)
    ax.set_axis_off()
    panels = [figure.add_subplot(grid[0, i], projection=p) for i, p in enumerate(projections)]
    legend = None
    if keys:
        # A figure's legend would lie over the panels once the user calls tight_layout.
        strip = figure.add_subplot(grid[1, :])
        strip.set_axis_off()
        legend = fit_legend(strip, keys, 72 * width, max(1, int(width / LEGEND_COLUMN)), **AT_FOOT)
        legend.set_in_layout(False)
        room = legend.get_window_extent().height / figure.dpi
        room += LEGEND_GAP if figure.get_constrained_layout() else AXIS_LABELS
        if is_new:
            figure.set_figheight(size[1] + room)
        share = min(LEGEND_SHARE, room * figure.dpi / ax.bbox.height)
        grid.set_height_ratios([1 - share, share])
        # An Axes takes up new ratios only when it is given its place again.
        for each in (*panels, strip):
            each.set_subplotspec(each.get_subplotspec())
    extra = _set_titles(panels, headings)
    if is_new:
        figure.set_figheight(figure.get_figheight() + extra)
    return Canvas(figure, ax, panels, legend)
