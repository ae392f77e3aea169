"""Stage 6: the score, from the credit of each loop that counts and the loops that are invented.

The credits come from the evidence, and their weights from the barcodes alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._extension.methods import other_side
from .._runtime.storage import memoised
from .._types import Ints
from .constants import FAINT_WEIGHT, LOST_BELOW, SMOOTHING, WEAKENED_BELOW
from .counterparts import whole_life
from .matched_loops import matched_loop_of
from .pair import LoopPair, PairedMatch
from .prominence import prominences, prominent_bars
from .report import TopologyReport
from .selection import bars_matched_back, candidate_matches
from .shapes import plausibility, relative_length
from .verdicts import credit_by, deciding, is_revealed, status


class ScoreTerms(NamedTuple):
    """The terms of the score in one dimension. X is the original here, whichever side that is."""

    # The weight of X's loops, and how much of it Y keeps.
    weight: float
    kept: float
    # The prominence of all Y's loops.
    shown: float
    # By the index of a loop of Y, the part of its prominence that X does not account for.
    invented: dict[int, float]
    # The indices of the loops of Y that are faint bars of X.
    revealed: set[int]


def _belief(support: float) -> float:
    """From 0 where a loop with that retention is lost, to 1 where it is preserved."""
    return float(np.interp(support, (LOST_BELOW, WEAKENED_BELOW), (0, 1)))


@memoised
def _unexplained(pair: LoopPair, original: str) -> list[int]:
    """The loops of Y that no prominent loop of X lives on as."""
    x, y = pair.modules[original], pair.modules[other_side(original)]
    loops = prominent_bars(y).tolist()
    forward = pair.follow(original, prominent_bars(x).tolist()) if loops else []
    # Beyond loops, the further bars of a sum depend on the order of tied rows.
    counted = slice(None if x.dimension == 1 else 1)
    reached = {bar for m in forward if status(m) != "lost" for bar in deciding(m).bars[counted]}
    # No order of the rows tells identical bars apart, so each of those is asked for its way back.
    return [p for p in loops if y.bars.index_of[p] not in reached or y.bars.identical(p).sum() > 1]


def invented_loops(pair: LoopPair, original: str) -> dict[int, float]:
    """`ScoreTerms.invented`."""
    other, found = other_side(original), {}
    y, loops = pair.modules[other], _unexplained(pair, original)
    # All at once, so that identical bars share out their classes once.
    pair.follow(other, loops)
    for loop in loops:
        if lacking := 1 - _belief(matched_loop_of(pair, other, loop, original).support):
            found[int(y.bars.index_of[loop])] = lacking * float(prominences(y)[loop])
    return found


def _faint_credit(match: PairedMatch) -> float:
    """Y must either show a faint loop clearly, or keep the longest bar as it is."""
    if not (is_revealed(match) or match.index == 0):
        return 0.0
    rank = relative_length(match.module, whole_life(match.module, match.position))
    return rank * credit_by(deciding(match)) * deciding(match).roundness


def score_terms(
    pair: LoopPair, original: str, n_jobs: int | None, counted: Ints | None = None
) -> ScoreTerms:
    """The weights depend on X alone, so that the scores of several Y compare.

    The `counted` bars of X are by default the prominent ones, or else all the faint ones together.
    """
    x, y = pair.modules[original], pair.modules[other_side(original)]
    loops = prominent_bars(x) if counted is None else counted
    if len(loops) or counted is not None:
        matches = pair.follow(original, loops.tolist(), n_jobs=n_jobs)
        weights = prominences(x)[loops] / prominences(x).max(initial=0)
        weight, kept = weights.sum(), weights @ [credit_by(deciding(m)) for m in matches]
        matched_back = bars_matched_back(pair, original, _unexplained(pair, original))
        faint = pair.follow(original, sorted(matched_back), n_jobs=n_jobs)
    else:
        # All the faint bars together weigh a little, if one of them could be a loop.
        weight = FAINT_WEIGHT * plausibility(x)
        if len(prominent_bars(y)):
            faint = candidate_matches(pair, original, "terminal", n_jobs)
        else:
            faint = pair.follow(original, x.bars.position_of[: int(weight > 0)].tolist())
        kept = weight * max(map(_faint_credit, faint), default=0)
    revealed = {deciding(match).bars[0] for match in faint if is_revealed(match)}
    invented = invented_loops(pair, original)
    return ScoreTerms(float(weight), float(kept), float(prominences(y).sum()), invented, revealed)


def smoothed_share(part: float, whole: float) -> float:
    return round((SMOOTHING + part) / (SMOOTHING + whole), 12)


def measure(
    by_dimension: Sequence[LoopPair], n_jobs: int | None, original: str = "X"
) -> TopologyReport:
    """Pool the terms of the dimensions. The report calls the side `original` X."""
    n_prominent_x, n_prominent_y = (
        sum(len(prominent_bars(pair.modules[side])) for pair in by_dimension)
        for side in (original, other_side(original))
    )
    terms = [score_terms(pair, original, n_jobs) for pair in by_dimension]
    # Faint bars count only where no dimension has a prominent one.
    weighed = [
        each
        for each, pair in zip(terms, by_dimension, strict=True)
        if len(prominent_bars(pair.modules[original])) or not n_prominent_x
    ]
    weight, kept = sum(each.weight for each in weighed), sum(each.kept for each in weighed)
    shown = sum(each.shown for each in terms)
    invented = sum(amount for each in terms for amount in each.invented.values())
    score = smoothed_share(kept, weight + invented)
    return TopologyReport(
        score=score,
        loops=score,
        recall=smoothed_share(kept, weight),
        precision=smoothed_share(shown - invented, shown),
        n_prominent_x=n_prominent_x,
        n_prominent_y=n_prominent_y,
        n_revealed=sum(len(each.revealed) for each in terms),
    )
