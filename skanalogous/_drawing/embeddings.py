"""Several embeddings of one data set, each coloured by the data's own phase, or by its clusters."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from .._checks.arguments import check_count
from .._types import Floats, Ints
from .angles import draw_marks, draw_phase_scale, draw_phases, mark_keys
from .canvas import fit_legend, pyplot, set_title
from .clouds import frame_cloud
from .clusters import (
    Groups,
    add_group_legend,
    draw_groups,
    draw_verdicts,
    group_keys,
    patch_key,
    verdict_keys,
)
from .coordinates import Coordinates
from .margins import is_managed, make_room
from .text import in_points

# In inches.
PANEL_WIDTH, PANEL_HEIGHT, SCALE_WIDTH, LEGEND_HEIGHT = 3.0, 3.3, 0.8, 0.3
KEY_WIDTH, CHARACTER_WIDTH = 2.75, 0.08
MOST_COLUMNS = 4
# In font sizes: long enough to show the dashes on both sides of a mark.
HANDLE_LENGTH = 4


class EmbeddingPanel(NamedTuple):
    view: Coordinates
    # An angle or NaN for each row.
    phases: Floats | None
    # Beneath the name, and beneath the panel.
    verdict: str
    remarks: list[str]
    # Pairs of rows, by their mark.
    marks: Mapping[str, Ints]
    # The clusters or labels to mark. Without phases they give the colours too.
    groups: Groups | None = None
    # For data in one piece: each row's patch of X, which then gives the colours.
    patches: Ints | None = None


def _new_axes(n_panels: int, n_columns: int | None, zoom: float, margin: float) -> list[Any]:
    if n_columns is None:
        n_columns = math.ceil(n_panels / math.ceil(n_panels / MOST_COLUMNS))
    n_columns = min(n_panels, check_count(n_columns, "n_columns", 1))
    n_rows = math.ceil(n_panels / n_columns)
    width, height = zoom * n_columns * PANEL_WIDTH, zoom * n_rows * PANEL_HEIGHT
    size = width + margin, height + LEGEND_HEIGHT
    figure = pyplot().figure(figsize=size, layout="constrained")
    # Texts are first wrapped before the layout, so the panels start at about their final width.
    figure.subplotpars.update(left=0, right=width / size[0], wspace=0.03)
    return [figure.add_subplot(n_rows, n_columns, 1 + place) for place in range(n_panels)]


class EmbeddingsDisplay:
    """What a report's `plot` returns: `figure_`, `axes_` by name, `ax_` the first, `legend_`."""

    def __init__(self, panels: Mapping[Any, EmbeddingPanel], zoom: float = 1.0) -> None:
        self.panels, self.zoom = panels, zoom

    def plot(self, ax: Any, n_columns: int | None, cmap: Any, legend: bool) -> Self:
        plt, n_panels = pyplot(), len(self.panels)
        first = next(iter(self.panels.values()))
        is_by_group = first.phases is None and first.patches is None and first.groups is not None
        colour_keys = group_keys(first.groups) if first.groups and is_by_group and legend else []
        longest = max((len(entry.get_label()) for entry in colour_keys), default=0)
        margin = max(SCALE_WIDTH, CHARACTER_WIDTH * (longest + 6))
        axes = (
            _new_axes(n_panels, n_columns, self.zoom, margin) if ax is None else list(np.ravel(ax))
        )
        if len(axes) != n_panels or not all(isinstance(each, plt.Axes) for each in axes):
            raise ValueError(f"ax must be {n_panels} matplotlib Axes: one for each embedding.")
        self.figure_, self.ax_ = axes[0].figure, axes[0]
        self.axes_ = dict(zip(self.panels, axes, strict=True))

        coloured, words = None, set()
        for name, (view, phases, verdict, remarks, marks, groups, patches) in self.panels.items():
            panel = self.axes_[name]
            if patches is not None:
                draw_groups(panel, view.points, patches)
            elif groups is not None and is_by_group:
                draw_groups(panel, view.points, groups.grouping.groups)
            else:
                coloured = draw_phases(panel, view.points, phases, cmap) or coloured
            frame_cloud(panel, view.points, "\n".join(filter(None, [view.note, *remarks])))
            set_title(panel, name, verdict.splitlines())
            for kind, pairs in marks.items():
                draw_marks(panel, view.points, kind, pairs)
            if groups is not None:
                # Names crowd a small panel, so they stand there only if no legend has them.
                with_names = len(groups.names) > 1 and not colour_keys
                words |= draw_verdicts(panel, view.points, groups, with_names, is_by_group)

        self.legend_ = None
        rightmost = max(axes, key=lambda each: each.get_position(original=True).x1)
        if legend and coloured is not None:
            draw_phase_scale(rightmost, coloured, "place on the loop of X")
        if first.groups and colour_keys:
            width = 72 * margin if ax is None else None
            self.legend_ = add_group_legend(rightmost, colour_keys, first.groups.noun, width)
        keys = mark_keys({kind for panel in self.panels.values() for kind in panel.marks})
        keys += verdict_keys(words) + ([] if first.patches is None else [patch_key()])
        below = None
        if legend and keys:
            place = "outside lower center" if is_managed(self.ax_) else "lower center"
            width = in_points(self.figure_, self.figure_.bbox.width)
            across = max(1, int(width / 72 / KEY_WIDTH))
            style = {"loc": place, "frameon": False, "handlelength": HANDLE_LENGTH}
            self.legend_ = below = fit_legend(self.figure_, keys, width, across, **style)
        make_room(axes, below)
        return self
