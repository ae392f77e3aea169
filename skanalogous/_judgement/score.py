"""The score's formula."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._extension.methods import Modules, match_bars
from .._runtime.storage import Stored
from .constants import SMOOTHING
from .prominence import prominences, prominent_bars
from .verdicts import extension_prominence


@dataclass(frozen=True)
class TopologyReport(Stored):
    """A preservation score with its parts. The three shares lie in [0, 1].

    Attributes
    ----------
    score : float
        Lost and invented features both lower it.
    recall : float
        How much of X's prominent topology Y has. Lost features lower it.
    precision : float
        How much of Y's prominent topology X has. Invented features lower it.
    n_prominent_x, n_prominent_y : int
        The number of prominent bars on each side.
    """

    score: float
    recall: float
    precision: float
    n_prominent_x: int
    n_prominent_y: int

    @property
    def informative(self) -> bool:
        """False where neither side has a prominent bar: the score is then 1, and says nothing."""
        return self.n_prominent_x + self.n_prominent_y > 0


class Tally(NamedTuple):
    """Sums of prominence over one side's bars."""

    kept: float
    total: float
    n_prominent: int


def _tally(modules: Modules, source: str, n_jobs: int | None) -> Tally:
    prominence = prominences(modules[source])
    bars = np.flatnonzero(prominence)
    matches = match_bars(modules, source, bars.tolist(), "terminal", n_jobs)
    reached = [extension_prominence(e) for match in matches for e in match.ends.values()]
    kept = np.minimum(prominence[bars], reached).sum()
    return Tally(kept, prominence[bars].sum(), len(prominent_bars(modules[source])))


def _share(tallies: Iterable[Tally]) -> float:
    kept, total, _ = np.sum(list(tallies), axis=0)
    return round(float((SMOOTHING + kept) / (SMOOTHING + total)), 12)


def measure(by_dimension: Iterable[Modules], n_jobs: int | None) -> TopologyReport:
    """Extend the bars of both sides, each into the other, and pool the dimensions."""
    pairs = [[_tally(modules, side, n_jobs) for side in "XY"] for modules in by_dimension]
    x, y = zip(*pairs, strict=True)
    counts = (sum(tally.n_prominent for tally in side) for side in (x, y))
    return TopologyReport(_share(x + y), _share(x), _share(y), *counts)
