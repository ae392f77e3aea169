"""The matched cycles, drawn on the two data sets."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any, Self

import numpy as np

from .._drawing.canvas import pyplot
from .._drawing.clouds import draw_points, fitted_to, frame_cloud
from .._drawing.style import background, colour_of, shape_of
from .._runtime.facade import core_of
from .._types import Floats
from ..homology import Cycle
from ..matching import Match
from ._panels import Panels
from ._reading import fitted_matcher, fitted_views, stops

DASHES = (0, (2, 2))


def _draw_cycle(
    ax: Any, points: Floats, cycle: Cycle, index: int, is_lost: bool, width: float
) -> None:
    from matplotlib.collections import LineCollection, PolyCollection
    from mpl_toolkits.mplot3d import art3d  # type: ignore[import-untyped]

    colour, is_3d = colour_of(index), points.shape[1] == 3
    style: dict[str, Any] = {"gid": f"{'lost' if is_lost else 'match'} {index}", "zorder": 3}
    if cycle.dimension == 0:
        style |= {"marker": "X" if is_lost else shape_of(index), "markersize": 4 * width}
        corners = points[cycle.vertices].T
        ax.plot(*corners, linestyle="", color=colour, markeredgecolor=background(), **style)
        return
    style["linestyles"] = [DASHES] if is_lost else "solid"
    artist: Any
    if cycle.dimension == 1:
        style |= {"linewidths": 1.4} if is_lost else {"linewidths": width, "capstyle": "round"}
        lines = art3d.Line3DCollection if is_3d else LineCollection
        artist = lines(list(points[cycle.simplices]), colors=colour, **style)
    else:
        # Of a cycle above dimension 2, the triangles are what can be seen.
        faces = cycle.simplices[:, list(combinations(range(cycle.dimension + 1), 3))]
        triangles = points[np.unique(faces.reshape(-1, 3), axis=0)]
        style |= {"facecolors": [(colour, 0 if is_lost else 0.2)], "edgecolors": [(colour, 0.7)]}
        polygons = art3d.Poly3DCollection if is_3d else PolyCollection
        artist = polygons(list(triangles), linewidths=0.6, **style)
    ax.add_collection(artist, autolim=False)


class CycleDisplay(Panels):
    """The two data sets side by side, with the cycles of each match in one colour.

    A cycle is a set of marked points in dimension 0, a loop in dimension 1, and a surface in
    dimension 2. It is one of many that stand for the same feature. On a side where the match
    is lost, whatever remains of it is thin and dashed. Make one with `from_estimator`.

    Parameters
    ----------
    points : dict of ndarray
        Under "X" and "Y", two or three coordinates for each row. Rows of NaN are left out.
    matches : list of Match
    notes : dict of str, optional
        A line to write under each panel.

    Attributes
    ----------
    figure_, ax_, axes_, legend_
        As for `MatchingDisplay`. The panels are "X" and "Y".

    Examples
    --------
    >>> from sklearn.decomposition import PCA
    >>> from skanalogous import PersistentExtension
    >>> from skanalogous.datasets import make_trefoil
    >>> estimator = PersistentExtension(reducer=PCA(2)).fit(make_trefoil(random_state=0))
    >>> CycleDisplay.from_estimator(estimator).axes_["X"].name
    '3d'
    """

    def __init__(
        self,
        points: Mapping[str, Floats],
        matches: Sequence[Match],
        *,
        notes: Mapping[str, str] | None = None,
    ) -> None:
        self.points, self.matches, self.notes = points, matches, notes

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: Any = None,
        Y: Any = None,
        *,
        n_components: int | None = None,
        which: int | Iterable[int] | None = None,
        names: Mapping[str, str] | None = None,
        legend: bool = True,
        ax: Any = None,
    ) -> Self:
        """Plot a fitted estimator's matched cycles.

        Data with more than three features is projected by PCA. Dissimilarities, sparse data,
        and other metrics in many dimensions are placed by multidimensional scaling. A side
        that has no points, such as a witness complex, is drawn on the other side's. A
        projection can flatten a loop that is really there.

        Parameters
        ----------
        estimator : PersistentExtension, AnalogousBars, Pipeline or search
            Fitted. A pipeline must end in one of the two, and its sides are what that last
            step was given.
        X, Y : array-like of shape (n_samples, n_coordinates), optional
            Coordinates to draw on, with a row for each fitted row of that side. They pass
            through no pipeline. By default, the fitted data: with landmarks, only those.
        n_components : {2, 3}, optional
            Draw both sides in this many dimensions. By default, data with three features is
            drawn in three, and projections have two, or three for surfaces.
        which, names, legend, ax
            As for `plot`.

        Returns
        -------
        CycleDisplay
        """
        pyplot()
        fitted = fitted_matcher(estimator)
        views = fitted_views(fitted, {"X": X, "Y": Y}, n_components)
        display = cls(
            {side: view.points for side, view in views.items()},
            fitted.matches_,
            notes={side: view.note for side, view in views.items()},
        )
        return display.plot(ax, which=which, names=names, legend=legend)

    def _projections(self) -> dict[str, str | None]:
        return {side: "3d" if self.points[side].shape[1] == 3 else None for side in "XY"}

    def _size(self, shown: Mapping[int, Match]) -> tuple[float, float]:
        return 3.9, 3.7

    def _draw(self, shown: Mapping[int, Match]) -> None:
        # Later cycles are thinner, so that none hides another where they run together.
        widths = np.linspace(min(4, 1.9 + 0.5 * len(shown)), 1.8, len(shown))
        for side, panel in self.axes_.items():
            points = fitted_to(panel, self.points[side], side)
            draw_points(panel, points, ~np.isnan(points[:, 0]))
            frame_cloud(panel, points, (self.notes or {}).get(side, ""))
            for (index, match), width in zip(shown.items(), widths, strict=True):
                cycle = match.x_cycle if side == "X" else match.y_cycle
                if len(cycle):
                    _draw_cycle(panel, points, cycle, index, not stops(match)[side].bars, width)

    def _key_style(self, index: int, match: Match) -> dict[str, Any]:
        is_lost = match.status == "lost"
        if core_of(match).module.dimension == 0:
            return {"linestyle": "", "marker": "X" if is_lost else shape_of(index)}
        return {"linestyle": DASHES, "linewidth": 1.4} if is_lost else {"linewidth": 2.4}
