"""One match's loop as colours on the two data sets, with its tears and pinches."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from .._drawing.angles import DEGREES, draw_marks, draw_phase_scale, draw_phases, mark_keys
from .._drawing.canvas import key, lay_out, pyplot, set_title, show_message, titles
from .._drawing.clouds import fitted_to, frame_cloud
from .._drawing.margins import make_room
from .._drawing.style import FRAME, SMALL, shade
from .._loops.followed import are_views
from .._loops.remarks import places_to_mark, remarks_on_harm
from .._phases.angles import TURN
from .._phases.bars import require_loops
from .._records.phrases import captions
from .._records.records import pairs_to_mark
from .._runtime.facade import core_of
from .._types import Floats
from ..matching import Match
from ..matching._phases import phases_of_related_rows
from ._reading import check_match, describe, fitted_matcher, fitted_views, in_order_of_interest


def _colours(match: Match) -> dict[str, Floats | None]:
    """A row has one colour in both views. Two sets of points each have their own phase."""
    if not are_views(core_of(match)):
        return {"X": match.x_phase, "Y": match.y_phase}
    return dict.fromkeys("XY", match.x_phase if match.source == "X" else match.y_phase)


def _draw_phase_against_phase(ax: Any, match: Match, cmap: Any) -> None:
    ax.set(xlim=(0, TURN), ylim=(0, TURN), xlabel="phase in X", ylabel="phase in Y", aspect="equal")
    ax.set_xticks(**DEGREES, fontsize=SMALL)
    ax.set_yticks(**DEGREES, fontsize=SMALL)
    ax.spines[:].set_color(shade(FRAME))
    x_phase, y_phase = match.x_phase, match.y_phase
    if x_phase is None or y_phase is None:
        show_message(ax, f"no partner in {'X' if x_phase is None else 'Y'}")
        return
    set_title(ax, f"winding {match.winding}")
    if are_views(core_of(match)):
        pairs = np.column_stack([x_phase, y_phase])
    else:
        pairs = phases_of_related_rows(core_of(match))
    pairs[np.isnan(pairs).any(axis=1)] = np.nan
    if not np.isnan(pairs).all():
        draw_phases(ax, pairs, pairs[:, int(match.source == "Y")], cmap)


class PhaseDisplay:
    """The two data sets coloured by each row's place on one loop, with its tears and pinches.

    For two views of the same rows, both take the selected loop's colours, so a row looks the same
    on both sides. Two sets of points take their own phases, which share one frame. Rows that have
    nothing to do with the loop are grey. Make one with `from_estimator`.

    Parameters
    ----------
    points : dict of ndarray
        Under "X" and "Y", two or three coordinates for each row. Rows of NaN are left out.
    match : Match or None
        None draws the points in grey.
    notes : dict of str, optional
        A line to write under each panel.

    Attributes
    ----------
    figure_, ax_, axes_, legend_
        As for `MatchingDisplay`. The panels are "X", "Y" and, if asked for, "phases".

    Examples
    --------
    >>> from skanalogous import PersistentExtension
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(100, random_state=0)
    >>> estimator = PersistentExtension().fit(X, 2 * X)
    >>> list(PhaseDisplay.from_estimator(estimator, phase_plot=True).axes_)
    ['X', 'Y', 'phases']
    """

    def __init__(
        self,
        points: Mapping[str, Floats],
        match: Match | None,
        *,
        notes: Mapping[str, str] | None = None,
    ) -> None:
        self.points = points
        self.match = match
        self.notes = notes

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: Any = None,
        Y: Any = None,
        *,
        match: int | None = None,
        n_components: int | None = None,
        phase_plot: bool = False,
        cmap: Any = None,
        names: Mapping[str, str] | None = None,
        legend: bool = True,
        ax: Any = None,
    ) -> Self:
        """Plot the phases of one of a fitted estimator's matches.

        Parameters
        ----------
        estimator, X, Y, n_components
            As for `CycleDisplay.from_estimator`.
        match : int, optional
            An index into ``matches_``. By default the first that is no noise.
        phase_plot, cmap, names, legend, ax
            As for `plot`.

        Returns
        -------
        PhaseDisplay
        """
        pyplot()
        fitted = fitted_matcher(estimator)
        require_loops(fitted.barcode_x_.dimension, "PhaseDisplay")
        matches, chosen = fitted.matches_, None
        if match is not None:
            chosen = matches[check_match(match, "match", len(matches))]
        elif matches:
            chosen = matches[in_order_of_interest(matches)[0]]
        views = fitted_views(fitted, {"X": X, "Y": Y}, n_components)
        display = cls(
            {side: view.points for side, view in views.items()},
            chosen,
            notes={side: view.note for side, view in views.items()},
        )
        return display.plot(ax, phase_plot=phase_plot, cmap=cmap, names=names, legend=legend)

    def plot(
        self,
        ax: Any = None,
        *,
        phase_plot: bool = False,
        cmap: Any = None,
        names: Mapping[str, str] | None = None,
        legend: bool = True,
    ) -> Self:
        """Draw the panels.

        Parameters
        ----------
        ax, names, legend
            As for `CycleDisplay.plot`.
        phase_plot : bool, default=False
            Add a panel of Y's phase against X's. A kept loop is the diagonal, and one that is
            wound twice is two lines. For two sets of points, each is paired with its nearest
            under ``cross``.
        cmap : str or Colormap, optional
            A cyclic colour map.

        Returns
        -------
        self
        """
        match, headings = self.match, titles(names)
        colours = dict.fromkeys("XY") if match is None else _colours(match)
        marks = {} if match is None else pairs_to_mark(places_to_mark(core_of(match)))
        keys = []
        if legend and match is not None:
            words = "\n".join([describe(match), *captions(remarks_on_harm(core_of(match)))])
            keys = [key(words, linestyle=""), *mark_keys(set(marks))]
        projections = {side: "3d" if self.points[side].shape[1] == 3 else None for side in "XY"}
        if phase_plot:
            projections["phases"] = None
        canvas = lay_out(
            ax, list(projections.values()), [headings["X"], headings["Y"]], keys, (4.1, 3.7)
        )
        self.figure_, self.ax_, self.legend_ = canvas.figure, canvas.ax, canvas.legend
        self.axes_ = dict(zip(projections, canvas.panels, strict=True))

        coloured = None
        for side in "XY":
            panel = self.axes_[side]
            points = fitted_to(panel, self.points[side], side)
            coloured = draw_phases(panel, points, colours[side], cmap) or coloured
            frame_cloud(panel, points, (self.notes or {}).get(side, ""))
            for kind, pairs in marks.items():
                draw_marks(panel, points, kind, pairs)
        if legend and coloured is not None:
            draw_phase_scale(canvas.panels[-1], coloured, "phase")
        if phase_plot and match is not None:
            _draw_phase_against_phase(self.axes_["phases"], match, cmap)
        make_room(canvas.panels)
        return self
