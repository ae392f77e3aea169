"""The score's formula."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from .._extension.match import BarMatch
from .._extension.methods import Modules, match_bars, other_side
from .._persistence.module import PersistenceModule
from .._runtime.storage import Stored
from .advice import warn_of_undefined_score
from .constants import (
    CREDIT_IF_PRESERVED,
    FAINT_WEIGHT,
    FINISH,
    N_FAINT_BARS,
    SMOOTHING,
    TOLERANCE,
    WEAKENED_BELOW,
)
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
)
from .verdicts import is_revealed


@dataclass(frozen=True, repr=False)
class TopologyReport(Stored):
    """A preservation score with its parts. The three shares lie in [0, 1].

    Attributes
    ----------
    score : float
        Lost and invented features both lower it.
    recall : float
        How much of X's topology Y has. Lost features lower it.
    precision : float
        How much of Y's prominent topology X has, clearly or faintly. Invented features lower it.
    n_prominent_x, n_prominent_y : int
        The number of prominent bars on each side.
    n_revealed : int
        How many of Y's prominent bars are faint bars of X, brought out of the noise.
    """

    score: float
    recall: float
    precision: float
    n_prominent_x: int
    n_prominent_y: int
    n_revealed: int = 0

    @property
    def informative(self) -> bool:
        """False where neither side has a prominent bar: the score is then 0.9 or more."""
        return self.n_prominent_x + self.n_prominent_y > 0

    def __repr__(self) -> str:
        names = [f.name for f in fields(self) if f.name != "n_revealed" or self.n_revealed]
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


def _credit(match: BarMatch) -> float:
    """From 0 to 1, for the match's retention."""
    (extension,) = match.ends.values()
    retentions = TOLERANCE, WEAKENED_BELOW, 1 - TOLERANCE
    credits = 0, CREDIT_IF_PRESERVED, 1
    return float(np.interp(retention_in(match, extension), retentions, credits))


def _is_retained(match: BarMatch) -> bool:
    (extension,) = match.ends.values()
    return retention_in(match, extension) >= WEAKENED_BELOW


def _finish(match: BarMatch) -> float:
    (extension,) = match.ends.values()
    return finish_in(match, extension)


def _support(backward: BarMatch) -> float:
    """From 0 to 1, how far X has a loop of Y. It need not have it as clearly."""
    (extension,) = backward.ends.values()
    if extension_prominence(extension) > 0:
        return 1.0
    trace = extension_trace(extension)
    return trace if trace == 1 else max(trace, _credit(backward))


def _revealed_bars(forward: Sequence[BarMatch]) -> set[int]:
    """Y's bars that are the partners of faint bars of X."""
    faint = [match for match in forward if match.position not in prominent_bars(match.module)]
    return sole_partners([e for match in filter(is_revealed, faint) for e in match.ends.values()])


def _faint_weights(x: PersistenceModule) -> dict[int, float]:
    """For those of the longest bars that could be real loops."""
    traces = {bar: bar_trace(x, bar) for bar in x.bars.position_of[:N_FAINT_BARS].tolist()}
    return {bar: trace for bar, trace in traces.items() if trace > 0}


def _best_evidence(forward: Sequence[BarMatch], backward: Sequence[BarMatch]) -> float:
    """From 0 to 1, the clearest loop of Y that is a faint one of X, by how long it is in X."""
    found = [0.0]
    for match in forward:
        (extension,) = match.ends.values()
        x, position = match.module, match.position
        rank = min(1.0, bar_shape(x, position).life / longest_faint_life(x))
        in_y = extension_shape(extension).roundness * _credit(match)
        found.append(in_y * rank * bar_trace(x, position))
    for match in backward:
        (extension,) = match.ends.values()
        rank = min(1.0, extension_shape(extension).life / longest_faint_life(extension.target))
        in_y = bar_shape(match.module, match.position).roundness
        found.append(in_y * rank * extension_trace(extension))
    return max(found)


def _tally(modules: Modules, original: str, weighs_faint: bool, n_jobs: int | None) -> Tally:
    """The weights depend on X alone, so that the scores of several Y compare."""
    x, y = modules[original], modules[other_side(original)]
    x_loops, y_loops = prominent_bars(x).tolist(), prominent_bars(y).tolist()
    if weighs_faint:
        weights = _faint_weights(x)
    else:
        weights = {bar: (prominences(x)[bar] / prominences(x).max()) ** 0.5 for bar in x_loops}
    weighted = match_bars(modules, original, list(weights), "terminal", n_jobs)
    # A loop of Y that a prominent one of X has become needs no way back.
    kept_whole = [m for m in weighted if not weighs_faint and _is_retained(m)]
    explained = sole_partners([e for match in kept_whole for e in match.ends.values()])
    unexplained = [bar for bar in y_loops if bar not in explained]
    backward = match_bars(modules, other_side(original), unexplained, "terminal", n_jobs)
    traced = sorted(traced_bars(backward) - set(weights))
    forward = weighted + match_bars(modules, original, traced, "terminal", n_jobs)
    revealed = _revealed_bars(forward) & set(y_loops) if backward else set()
    credits = np.array([_credit(match) for match in weighted])
    finishes = np.array([_finish(match) for match in weighted])

    shares = np.array(list(weights.values()))
    if not weighs_faint:
        weight = shares.sum()
        kept = shares @ (credits * (1 - FINISH * (1 - finishes)))
    elif weights:
        # Y must either show one of the faint bars as a clear loop, or keep them all as they are.
        copied = np.average(credits * finishes, weights=shares)
        weight = FAINT_WEIGHT * shares.max()
        kept = weight * max(copied, _best_evidence(forward, backward))
    else:
        weight = kept = 0.0

    supports = [1 if match.position in revealed else _support(match) for match in backward]
    invented = float(prominences(y)[unexplained] @ np.subtract(1, supports))
    return Tally(weight, kept, prominences(y)[y_loops].sum(), invented, len(revealed))


def _share(part: float, whole: float) -> float:
    return round(float((SMOOTHING + part) / (SMOOTHING + whole)), 12)


def measure(
    by_dimension: Iterable[Modules], n_jobs: int | None, original: str = "X", warns: bool = True
) -> TopologyReport:
    """Extend the loops of both sides, each into the other, and pool the dimensions.

    The report calls the side `original` X. Where that has no loop to keep, the user is warned.
    """
    by_dimension = list(by_dimension)
    n_prominent_x, n_prominent_y = (
        sum(len(prominent_bars(modules[side])) for modules in by_dimension)
        for side in (original, other_side(original))
    )
    tallies = [_tally(modules, original, not n_prominent_x, n_jobs) for modules in by_dimension]
    total = Tally(*map(sum, zip(*tallies, strict=True)))
    if warns and not n_prominent_x and not total.n_revealed:
        lowest = min((modules[original] for modules in by_dimension), key=lambda m: m.dimension)
        warn_of_undefined_score(lowest, original, total.invented > 0)
    return TopologyReport(
        score=_share(total.kept, total.weight + total.invented),
        recall=_share(total.kept, total.weight),
        precision=_share(total.shown - total.invented, total.shown),
        n_prominent_x=n_prominent_x,
        n_prominent_y=n_prominent_y,
        n_revealed=total.n_revealed,
    )
