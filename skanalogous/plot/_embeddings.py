"""Several embeddings of one data set, each coloured by the data's own phase."""

import math
from collections.abc import Mapping
from textwrap import wrap
from typing import Any, NamedTuple, Self

import numpy as np

from .._input.options import check_count
from .._types import Floats, Ints
from ._angles import draw_marks, draw_phase_scale, draw_phases, mark_keys
from ._canvas import pyplot
from ._clouds import frame_cloud
from ._coordinates import View
from ._style import SMALL

# In inches.
PANEL_WIDTH, PANEL_HEIGHT, SCALE_WIDTH, LEGEND_HEIGHT = 3.0, 3.3, 0.8, 0.3
MOST_COLUMNS = 4
# The characters that fit beneath a panel.
LINE_LENGTH = 44


class EmbeddingPanel(NamedTuple):
    view: View
    # An angle or NaN for each row.
    phases: Floats | None
    # Beneath the name, and beneath the panel.
    verdict: str
    remarks: list[str]
    # Pairs of rows, under "tear" and "pinch".
    marks: Mapping[str, Ints]


def _new_axes(n_panels: int, n_columns: int | None) -> list[Any]:
    if n_columns is None:
        n_columns = math.ceil(n_panels / math.ceil(n_panels / MOST_COLUMNS))
    n_columns = min(n_panels, check_count(n_columns, "n_columns", 1))
    n_rows = math.ceil(n_panels / n_columns)
    size = n_columns * PANEL_WIDTH + SCALE_WIDTH, n_rows * PANEL_HEIGHT + LEGEND_HEIGHT
    figure = pyplot().figure(figsize=size, layout="constrained")
    return [figure.add_subplot(n_rows, n_columns, 1 + place) for place in range(n_panels)]


class EmbeddingsDisplay:
    """What `EmbeddingsReport.plot` returns: `figure_`, `axes_` by name, and `legend_`."""

    def __init__(self, panels: Mapping[Any, EmbeddingPanel]) -> None:
        self.panels = panels

    def plot(self, ax: Any, n_columns: int | None, cmap: Any, legend: bool) -> Self:
        plt, n_panels = pyplot(), len(self.panels)
        axes = _new_axes(n_panels, n_columns) if ax is None else list(np.ravel(ax))
        if len(axes) != n_panels or not all(isinstance(each, plt.Axes) for each in axes):
            raise ValueError(f"ax must be {n_panels} matplotlib Axes: one for each embedding.")
        self.figure_ = axes[0].figure
        self.axes_ = dict(zip(self.panels, axes, strict=True))

        coloured = None
        for name, (view, phases, verdict, remarks, marks) in self.panels.items():
            panel = self.axes_[name]
            coloured = draw_phases(panel, view.points, phases, cmap) or coloured
            lines = [line for text in (view.note, *remarks) for line in wrap(text, LINE_LENGTH)]
            frame_cloud(panel, view.points, "\n".join(lines))
            panel.set_title(f"{name}\n{verdict}", fontsize=11)
            for kind, pairs in marks.items():
                draw_marks(panel, view.points, kind, pairs)

        self.legend_ = None
        if legend and coloured is not None:
            rightmost = max(axes, key=lambda each: each.get_position(original=True).x1)
            draw_phase_scale(rightmost, coloured, "place on the loop of X")
        keys = mark_keys({kind for panel in self.panels.values() for kind in panel.marks})
        if legend and keys:
            is_managed = self.figure_.get_layout_engine() is not None
            place = "outside lower center" if is_managed else "lower center"
            style = {"ncols": 1 if n_panels == 1 else 2, "fontsize": SMALL, "frameon": False}
            self.legend_ = self.figure_.legend(handles=keys, loc=place, handlelength=4, **style)
        return self
