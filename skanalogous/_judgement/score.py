"""The score's formula."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from .._extension.extension import ClassExtension
from .._extension.match import BarMatch
from .._extension.methods import Modules, match_bars, other_side
from .._persistence.module import PersistenceModule
from .._runtime.storage import Stored
from .advice import FOLD_CAUSES, warn_of_undefined_score
from .constants import CREDIT_IF_PRESERVED, LOST_BELOW, SLIGHT, SMOOTHING, WEAKENED_BELOW
from .prominence import prominences, prominent_bars
from .selection import sole_partners, traced_bars
from .shapes import (
    bar_shape,
    bar_trace,
    extension_prominence,
    extension_shape,
    extension_trace,
    finish_in,
    longest_faint_life,
    retention_in,
    small_trace,
)
from .verdicts import is_revealed


@dataclass(frozen=True, repr=False)
class TopologyReport(Stored):
    """A preservation score with its parts. The shares lie in [0, 1].

    Attributes
    ----------
    score : float
        By default, ``clusters * loops``. Where ``dimension`` is a number, ``loops``.
    clusters : float or None
        How well Y keeps the clusters of X. None where ``dimension`` is a number.
    loops : float
        How well Y keeps the bars of X. Lost and invented bars both lower it.
    recall : float
        How much of X's bars Y has. Lost bars lower it.
    precision : float
        How much of Y's prominent bars X has, clearly or faintly. Invented bars lower it.
    n_prominent_x, n_prominent_y : int
        The number of prominent bars on each side.
    n_revealed : int
        How many of Y's prominent bars are faint bars of X, brought out of the noise.
    n_clusters : int or None
        The number of clusters in X, which is 1 for data in one piece. None as for ``clusters``.
    n_landmarks : int or None
        How many rows the bars were sought among, or None for all.
    """

    score: float
    recall: float
    precision: float
    n_prominent_x: int
    n_prominent_y: int
    n_revealed: int = 0
    clusters: float | None = None
    loops: float = 1.0
    n_clusters: int | None = None
    n_landmarks: int | None = None

    @property
    def informative(self) -> bool:
        """False where neither side has a prominent bar, and clusters tell nothing either.

        The score is then 0.9 or more.
        """
        tell_of_clusters = self.clusters is not None and (self.clusters < 1 or self.n_clusters != 1)
        return self.n_prominent_x + self.n_prominent_y > 0 or tell_of_clusters

    def __repr__(self) -> str:
        names = ["score", *["clusters", "loops"] * (self.clusters is not None)]
        names += ["recall", "precision", "n_prominent_x", "n_prominent_y"]
        names += [n for n in ("n_revealed", "n_clusters", "n_landmarks") if getattr(self, n)]
        return f"TopologyReport({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"


class Tally(NamedTuple):
    """The sums of one dimension. X is the original here, whichever side that is."""

    # The weight of X's loops, and how much of it Y keeps.
    weight: float
    kept: float
    # The prominence of Y's loops, and how much of it X lacks.
    shown: float
    invented: float
    n_revealed: int


def _end(match: BarMatch) -> ClassExtension:
    (extension,) = match.ends.values()
    return extension


def _credit(match: BarMatch) -> float:
    """From 0 to 1, for the match's retention."""
    retentions = LOST_BELOW, WEAKENED_BELOW, 1 - SLIGHT
    credits = 0, CREDIT_IF_PRESERVED, 1
    return float(np.interp(retention_in(match, _end(match)), retentions, credits))


def _support(backward: BarMatch) -> float:
    """From 0 to 1, how far X has a loop of Y. It need not have it as clearly."""
    trace = extension_trace(_end(backward))
    if trace == 1 or extension_prominence(_end(backward)) > 0:
        return 1.0
    return max(trace, small_trace(backward, _end(backward)), _credit(backward))


def _evidence(match: BarMatch, x: PersistenceModule) -> float:
    """From 0 to 1, how round a loop is in Y, and how long among the faint bars of X."""
    own, other = bar_shape(match.module, match.position), extension_shape(_end(match))
    if match.module is x:
        return other.roundness * min(1.0, own.life / longest_faint_life(x))
    rank = min(1.0, other.life / longest_faint_life(x))
    return own.roundness * rank * extension_trace(_end(match))


def _weights(x: PersistenceModule, weighs_faint: bool) -> dict[int, float]:
    """By position. They depend on X alone, so that the scores of several Y compare."""
    if weighs_faint:
        traces = {bar: bar_trace(x, bar) for bar in x.bars.position_of[:2].tolist()}
        return {bar: trace for bar, trace in traces.items() if trace > 0}
    return {bar: prominences(x)[bar] / prominences(x).max() for bar in prominent_bars(x).tolist()}


def _tally(modules: Modules, original: str, weighs_faint: bool, n_jobs: int | None) -> Tally:
    other = other_side(original)
    x, y = modules[original], modules[other]
    follow = partial(match_bars, modules, psi="terminal", n_jobs=n_jobs)
    weights = _weights(x, weighs_faint)
    forward = follow(original, list(weights))
    credits = np.array([_credit(match) for match in forward])
    finishes = np.array([finish_in(match, _end(match)) for match in forward])

    # A loop of Y that a prominent one of X has become needs no way back.
    retained = np.flatnonzero(credits >= CREDIT_IF_PRESERVED)
    explained = set() if weighs_faint else sole_partners([_end(forward[i]) for i in retained])
    unexplained = [bar for bar in prominent_bars(y).tolist() if bar not in explained]
    backward = follow(other, unexplained)
    revealing = []
    if backward:
        found = forward + follow(original, sorted(traced_bars(backward) - set(weights)))
        revealing = [m for m in found if not prominences(x)[m.position] and is_revealed(m)]
    revealed = sole_partners(list(map(_end, revealing))) & set(unexplained)
    lacking = [0 if match.position in revealed else 1 - _support(match) for match in backward]

    shares = np.array(list(weights.values()))
    if weighs_faint and weights:
        # Y must either show a faint loop clearly, or keep the longest bars as they are.
        copied = np.average(credits * finishes, weights=shares)
        weight = SLIGHT * SMOOTHING * shares.max()
        if not backward and len(y.bars) and bar_trace(y, y.bars.position_of[0]) == 1:
            # Y's loop may be faint too, and yet the clearer of the two.
            backward = follow(other, y.bars.position_of[:1].tolist())
        kept = weight * max([copied, *(_evidence(match, x) for match in revealing + backward)])
    else:
        weight = shares.sum()
        kept = shares @ (credits * (1 - SLIGHT * (1 - finishes)))
    invented = float(prominences(y)[unexplained] @ lacking)
    return Tally(weight, kept, prominences(y).sum(), invented, len(revealed))


def _share(part: float, whole: float) -> float:
    return round(float((SMOOTHING + part) / (SMOOTHING + whole)), 12)


def measure(
    by_dimension: Sequence[Modules],
    n_jobs: int | None,
    original: str = "X",
    warns: bool = True,
    further_causes: Sequence[str] = FOLD_CAUSES,
) -> TopologyReport:
    """Extend the loops of both sides, each into the other, and pool the dimensions.

    The report calls the side `original` X. Where that has no loop to keep, the user is warned,
    and told the `further_causes` beside those that the data suggests.
    """
    n_prominent_x, n_prominent_y = (
        sum(len(prominent_bars(modules[side])) for modules in by_dimension)
        for side in (original, other_side(original))
    )
    tallies = [_tally(modules, original, not n_prominent_x, n_jobs) for modules in by_dimension]
    total = Tally(*map(sum, zip(*tallies, strict=True)))
    if warns and not n_prominent_x and not total.n_revealed:
        lowest = min((modules[original] for modules in by_dimension), key=lambda m: m.dimension)
        warn_of_undefined_score(lowest, original, total.invented > 0, further_causes)
    score = _share(total.kept, total.weight + total.invented)
    return TopologyReport(
        score=score,
        loops=score,
        recall=_share(total.kept, total.weight),
        precision=_share(total.shown - total.invented, total.shown),
        n_prominent_x=n_prominent_x,
        n_prominent_y=n_prominent_y,
        n_revealed=total.n_revealed,
    )
