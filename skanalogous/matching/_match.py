"""What became of one selected bar."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._runtime.storage import Stored, lazy
from ..homology import Barcode, Cycle
from ..homology._vectors import Span, restricted, shifted, window
from . import _verdict
from ._extension import Extension
from ._relation import Classes
from ._sets import BarExtensions


@dataclass(frozen=True, eq=False)
class Route(Stored):
    """One way through the witness complex, for the classes there that die at one time.

    Attributes
    ----------
    cross_bars : tuple of int
        The witness bars that those classes consist of at the end of their life.
    extension : Extension
        Of all those classes, into the other side.
    """

    cross_bars: tuple[int, ...]
    extension: Extension


def _routes(inward: Extension, outward: Extension) -> Iterator[Route]:
    """Algorithm 6, step 3, with one extension for each death.

    A class that dies at d is, just before d, a sum of bars that die at d, and is still an
    extension there. So it is enough to cut the extensions just before d to those bars.
    """
    witness, n_heads, prime = outward.source, len(inward._classes.heads), outward.source.coeff
    for death in np.unique(witness._deaths[witness._deaths > inward.birth]):
        last = int(np.searchsorted(witness._deaths, death, side="right")) - 1
        at = witness._last_alive(last)
        pairs = list(inward._history.rows_at(at))
        # With the bars above the heads, the rows that lead at a dying bar have no later one.
        rows = Span(prime, (head | shifted(image, n_heads) for head, image in pairs)).rows
        dying = [row for pivot, row in rows.items() if pivot <= last + n_heads]
        # With the heads above the bars, the rows without a head are the offsets.
        span = Span(
            prime,
            (
                window(r, n_heads, math.inf) | shifted(window(r, 0, n_heads), last + 1)
                for r in dying
            ),
        )
        free = Span(prime, (row for row in span if max(row) <= last))
        reached = [window(row, 0, last + 1) for row in span if max(row) > last]
        whole = Span(prime, free)
        if all([whole.add(vector) for vector in reached]):  # noqa: C419 - every one is added
            classes = Classes(witness, at, reached, scalable=True, free=list(free))
        else:
            # Zero is an extension, and so then is every sum of the others.
            classes = Classes(witness, at, list(whole), scalable=True)
        if classes.heads:
            bars = {p for row in whole for p in witness._basis.from_cocycles(row, at)}
            yield Route(
                tuple(sorted(witness._bar[list(bars)].tolist())), Extension(classes, outward.target)
            )


class Match(Stored):
    """A selected bar, and the bars that correspond to it.

    Attributes
    ----------
    source : {"X", "Y", "cross"}
        The barcode in which the bar was selected.
    x_bar, y_bar, cross_bar : int or None
        The selected bar, and its partners. A partner may be a short bar that the extension
        met by chance, so read `status` too.
    to_x, to_y : Extension or None
        None on the side where the bar was selected.
    to_cross : Extension or None
        For the feature-centric method, the extension into the witness complex.
    """

    def __init__(
        self, source: str, barcode: Barcode, bar: int, extensions: dict[str, Extension]
    ) -> None:
        self.source, self._barcode, self._bar = source, barcode, int(bar)
        self.to_x, self.to_y, self.to_cross = map(extensions.get, ("X", "Y", "cross"))
        bars = {side: extension.partner for side, extension in extensions.items()}
        self.x_bar, self.y_bar, self.cross_bar = map(
            (bars | {source: self._bar}).get, ("X", "Y", "cross")
        )

    @property
    def retention(self) -> float:
        """How long the loop lives on the other side, as a share of how long it lived.

        Both lives are measured against the size of their data, and count up to 0.7 of it.
        For a witness bar this is the lower of the two sides' shares.
        """
        return min(_verdict.retention(self._barcode, self._bar, e) for e in self._ends.values())

    @lazy
    def status(self) -> str:
        """One of "preserved", "split", "weakened" and "lost".

        The first of these that holds decides:

        1. *lost*: `retention` is below 0.2.
        2. *weakened*: the loop appears only in the second half of its partner's life.
        3. *split*: the baseline has several long bars, and the extension has some prominence
           or a `retention` of 0.5.
        4. *preserved*: `retention` is at least 0.5.
        5. *weakened*: otherwise.

        A witness bar gets the worse of its two sides' results.
        """
        verdicts = (_verdict.status(self._barcode, self._bar, e) for e in self._ends.values())
        return max(verdicts, key=_verdict.STATUSES.index)

    @property
    def x_cycle(self) -> Cycle:
        """The loop on the rows of X. It has no simplices where none reaches X."""
        return self._cycle("X")

    @property
    def y_cycle(self) -> Cycle:
        """The loop on the rows of Y. It has no simplices where none reaches Y."""
        return self._cycle("Y")

    @lazy
    def routes(self) -> list[Route]:
        """For the feature-centric method, every way through the witness complex.

        ``to_x`` or ``to_y`` follows only the baseline. Together, the routes extend every
        non-zero class that the bar reaches in the witness complex, at any parameter.
        """
        if self.to_cross is None:
            raise AttributeError("Only a match by the feature-centric method has routes.")
        (outward,) = self._ends.values()
        return list(_routes(self.to_cross, outward))

    def bar_extensions(self) -> BarExtensions:
        """For the feature-centric method, the union over all `routes`: Algorithm 6's result."""
        return BarExtensions([(route.extension, None) for route in self.routes])

    def __repr__(self) -> str:
        through = "" if self.cross_bar is None else f", cross_bar={self.cross_bar}"
        return f"<Match: {self.status}, x_bar={self.x_bar}, y_bar={self.y_bar}{through}>"

    @property
    def _ends(self) -> dict[str, Extension]:
        """The extensions that arrive at X or Y."""
        return {side: e for side, e in (("X", self.to_x), ("Y", self.to_y)) if e is not None}

    def _cycle(self, side: str) -> Cycle:
        if side in self._ends:
            return self._ends[side].cycle
        leaving = self.to_cross or next(iter(self._ends.values()))
        # Among identical bars, the class that was extended need not be the bar's own.
        barcode, counted = self._barcode, leaving._classes.counted
        vector = restricted(barcode._basis.from_cocycles(leaving._head, leaving.psi), counted)
        return barcode.cycle(barcode._bars(vector))
