"""What the displays with a panel for each side share."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, Self

from .._drawing.canvas import key, lay_out, pyplot, symbol_keys, titles
from .._drawing.margins import make_room
from .._drawing.style import COLOURS, colour_of, threshold_style
from ..estimators._base import fitted_matching
from ..homology import Barcode
from ..matching import Match
from ._reading import SIDES, choose, describe, describe_rest, fitted_matcher


class Panels:
    """A row of panels above a legend of the matches. A subclass draws the panels."""

    matches: Sequence[Match]

    def plot(
        self,
        ax: Any = None,
        *,
        which: int | Iterable[int] | None = None,
        names: Mapping[str, str] | None = None,
        legend: bool = True,
    ) -> Self:
        """Draw the panels.

        Parameters
        ----------
        ax : matplotlib Axes or list of Axes, optional
            One to divide into panels, or one for each panel from left to right. A panel with
            three coordinates needs ``projection="3d"``. By default, a new figure.
        which : int or list of int, optional
            The matches to colour, as indices into ``matches_``. By default eight, with the
            real loops before noise. A match has the same colour in every plot.
        names : dict, optional
            For the panels' titles, such as ``{"X": "data", "Y": "PCA"}``.
        legend : bool, default=True

        Returns
        -------
        self
        """
        shown, headings, projections = (
            choose(self.matches, which),
            titles(names),
            self._projections(),
        )
        keys = self._keys(shown) + symbol_keys(self._symbols(shown)) if legend else []
        in_order = [headings[side] for side in projections]
        canvas = lay_out(ax, list(projections.values()), in_order, keys, self._size(shown))
        self.figure_, self.ax_, self.legend_ = canvas.figure, canvas.ax, canvas.legend
        self.axes_ = dict(zip(projections, canvas.panels, strict=True))
        self._draw(shown)
        make_room(canvas.panels)
        return self

    def _keys(self, shown: Mapping[int, Match]) -> list[Any]:
        listed = list(shown)[: len(COLOURS)]
        keys = [
            key(describe(shown[i]), color=colour_of(i), **self._key_style(i, shown[i]))
            for i in listed
        ]
        rest = describe_rest(self.matches, listed)
        return [*keys, key(rest, linestyle="")] if rest else keys

    def _projections(self) -> dict[str, str | None]:
        """For each panel, from left to right."""
        raise NotImplementedError

    def _size(self, shown: Mapping[int, Match]) -> tuple[float, float]:
        """Of a panel in a new figure, in inches."""
        return 3.6, 3.6

    def _key_style(self, index: int, match: Match) -> dict[str, Any]:
        raise NotImplementedError

    def _symbols(self, shown: Mapping[int, Match]) -> list[str]:
        """Those that the legend explains."""
        return []

    def _draw(self, shown: Mapping[int, Match]) -> None:
        raise NotImplementedError


def _check_thresholds(thresholds: Any, sides: Sequence[str]) -> dict[str, float]:
    if thresholds is None:
        return {}
    if not isinstance(thresholds, Mapping) or not all(
        side in sides and isinstance(life, Real) and float(life) >= 0
        for side, life in thresholds.items()
    ):
        raise ValueError(
            f"thresholds is not valid. Give a dict of lives, 0 or more, with keys among {sides}: "
            "of what shuffle_test returns, its attribute thresholds."
        )
    return {side: float(life) for side, life in thresholds.items()}


class BarcodePanels(Panels):
    """A panel for each barcode."""

    def __init__(
        self,
        barcodes: Mapping[str, Barcode],
        matches: Sequence[Match],
        *,
        thresholds: Mapping[str, float] | None = None,
    ) -> None:
        self.barcodes, self.matches = barcodes, matches
        self.thresholds = _check_thresholds(thresholds, list(barcodes))

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        *,
        thresholds: Mapping[str, float] | None = None,
        which: int | Iterable[int] | None = None,
        names: Mapping[str, str] | None = None,
        legend: bool = True,
        ax: Any = None,
    ) -> Self:
        """Plot a fitted estimator's barcodes and matches.

        Parameters
        ----------
        estimator : PersistentExtension, AnalogousBars, Pipeline or search
            Fitted. A pipeline must end in one of the two.
        thresholds : dict of float, optional
            By side, the life that noise reaches: `~skanalogous.metrics.ShuffleResult.thresholds`.
            A bar that crosses its line lives longer.
        which, names, legend, ax
            As for `plot`.

        Returns
        -------
        display
            An instance of this class, already drawn.
        """
        pyplot()
        fitted = fitted_matcher(estimator)
        barcodes = dict(fitted_matching(fitted).link.barcodes)
        display = cls(barcodes, fitted.matches_, thresholds=thresholds)
        return display.plot(ax, which=which, names=names, legend=legend)

    def _keys(self, shown: Mapping[int, Match]) -> list[Any]:
        line = [key("the life that noise reaches", **threshold_style())] if self.thresholds else []
        return super()._keys(shown) + line

    def _projections(self) -> dict[str, str | None]:
        return dict.fromkeys(side for side in SIDES if side in self.barcodes)
