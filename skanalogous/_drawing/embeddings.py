"""Several embeddings of one data set, coloured by its phase, its groups or the row scores."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from .._checks.arguments import check_count
from .._phases.angles import TURN
from .._types import Floats, Ints
from .angles import draw_marks, draw_phase_scale, draw_phases, mark_keys, phase_colours
from .canvas import TITLE_ROW, fit_legend, pyplot, set_title
from .clouds import frame_view
from .clusters import Groups, draw_verdicts, patch_key, verdict_keys
from .colours import PLAIN_COLOURS, ByGroup
from .coordinates import FlatView
from .legends import add_group_legend, width_wanted
from .margins import free_on_right, is_managed, make_room
from .scores import draw_score_scale, draw_scores, score_colours
from .style import GREY, shade
from .text import in_points

# In inches.
PANEL_WIDTH, PANEL_HEIGHT, SCALE_WIDTH, LEGEND_HEIGHT = 3.0, 3.3, 0.8, 0.3
KEY_WIDTH = 2.75
# In the user's own panels, the legend of colours takes this share of the width of those that yield.
LEGEND_SHARE = 0.45
MOST_COLUMNS = 4
# The lines of title and note that the height allows for.
USUAL_LINES = 5
# Panels are at least this much larger where the groups have tags, which need room.
TAGGED_ZOOM = 1.3
# In font sizes: long enough to show the dashes on both sides of a mark.
HANDLE_LENGTH = 4


class EmbeddingPanel(NamedTuple):
    view: FlatView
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
    # Either of these gives the colours before all else.
    colours: ByGroup | None = None
    row_scores: Floats | None = None

    @property
    def by_group(self) -> ByGroup | None:
        """None where the row scores or the phases give the colours."""
        if self.colours is not None or self.row_scores is not None:
            return self.colours
        if self.patches is not None:
            return ByGroup(self.patches)
        return self.groups.colours if self.groups and self.phases is None else None


def _from_map(cmap: Any, shares: Floats) -> list[Any]:
    colours = pyplot().get_cmap(cmap)
    return [shade(GREY) if np.isnan(share) else colours(share) for share in shares]


def _draw_rows(ax: Any, panel: EmbeddingPanel, cmap: Any) -> tuple[Any, list[Any]]:
    """All but the far ones. Gives the points that need a colour bar, and the far rows' colours."""
    points, is_far = panel.view.near_points, panel.view.is_far
    if (by_group := panel.by_group) is not None:
        by_group.draw(ax, points)
        return None, by_group.colours_at(is_far)
    if (scores := panel.row_scores) is not None:
        return draw_scores(ax, points, scores, cmap), _from_map(score_colours(cmap), scores[is_far])
    phases = np.full(len(points), np.nan) if panel.phases is None else panel.phases
    coloured = draw_phases(ax, points, phases, cmap)
    return coloured, _from_map(phase_colours(cmap), phases[is_far] / TURN)


def _draw_harm(ax: Any, panel: EmbeddingPanel, has_legend: bool) -> set[str]:
    """Gives the words of the groups that it marks."""
    for kind, pairs in panel.marks.items():
        draw_marks(ax, panel.view.points, kind, pairs)
    if (groups := panel.groups) is None:
        return set()
    in_colour = panel.by_group is not None and panel.by_group.noun == groups.noun
    # Names crowd a small panel, and would hide the rows to distrust.
    with_names = len(groups.names) > 1 and not has_legend and panel.row_scores is None
    return draw_verdicts(ax, panel.view.near_points, groups, with_names, in_colour)


def _width_for_legend(axes: list[Any], rightmost: Any) -> float:
    """In points. A layout engine takes it from all panels of the row, and else one panel yields."""
    if is_managed(rightmost):
        row = [each for each in axes if each.bbox.containsy(rightmost.bbox.intervaly.mean())]
        pixels = LEGEND_SHARE * sum(each.bbox.width for each in row)
    else:
        pixels = LEGEND_SHARE * rightmost.bbox.width + free_on_right(rightmost)
    return in_points(rightmost.figure, pixels)


def _make_taller(axes: list[Any]) -> None:
    """A new figure grows with its titles and notes, so that they do not flatten the panels."""
    from .fitting import TextFitter

    fitters = [[each for each in ax.artists if isinstance(each, TextFitter)] for ax in axes]
    n_lines = max(sum(len(each.shown.splitlines()) for each in own) for own in fitters)
    figure, n_rows = axes[0].figure, axes[0].get_gridspec().nrows
    extra = n_rows * TITLE_ROW * max(0, n_lines - USUAL_LINES)
    figure.set_figheight(figure.get_figheight() + extra)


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
        by_group = first.by_group
        listed = by_group if legend and by_group and len(by_group.names) > 1 else None
        margin = max(SCALE_WIDTH, width_wanted(listed)) if listed else SCALE_WIDTH
        is_tagged = listed is not None and len(listed.names) > PLAIN_COLOURS
        zoom = max(self.zoom, TAGGED_ZOOM) if is_tagged else self.zoom
        axes = _new_axes(n_panels, n_columns, zoom, margin) if ax is None else list(np.ravel(ax))
        if len(axes) != n_panels or not all(isinstance(each, plt.Axes) for each in axes):
            raise ValueError(f"ax must be {n_panels} matplotlib Axes: one for each embedding.")
        self.figure_, self.ax_ = axes[0].figure, axes[0]
        self.axes_ = dict(zip(self.panels, axes, strict=True))

        coloured, words = None, set()
        for name, panel in self.panels.items():
            own = self.axes_[name]
            scaled, far_colours = _draw_rows(own, panel, cmap)
            coloured = scaled or coloured
            set_title(own, name, panel.verdict.splitlines())
            words |= _draw_harm(own, panel, has_legend=listed is not None)
            frame_view(own, panel.view, panel.view.extent, far_colours, panel.remarks)

        self.legend_ = None
        rightmost = max(axes, key=lambda each: each.get_position(original=True).x1)
        if legend and first.row_scores is not None:
            draw_score_scale(rightmost, coloured)
        elif legend and coloured is not None:
            draw_phase_scale(rightmost, coloured, "place on the loop of X")
        if listed:
            width = 72 * margin if ax is None else _width_for_legend(axes, rightmost)
            self.legend_, in_legend = add_group_legend(rightmost, listed, width)
        keys = mark_keys({kind for panel in self.panels.values() for kind in panel.marks})
        keys += verdict_keys(words) + ([patch_key()] if by_group and not by_group.names else [])
        below = None
        if legend and keys:
            place = "outside lower center" if is_managed(self.ax_) else "lower center"
            width = in_points(self.figure_, self.figure_.bbox.width)
            across = max(1, int(width / 72 / KEY_WIDTH))
            style = {"loc": place, "frameon": False, "handlelength": HANDLE_LENGTH}
            self.legend_ = below = fit_legend(self.figure_, keys, width, across, **style)
        if ax is None:
            _make_taller(axes)
        make_room(axes, below)
        for own, panel in zip(axes, self.panels.values(), strict=True):
            if listed and panel.by_group:
                panel.by_group.draw_tags(own, panel.view.near_points, in_legend)
        return self
