"""Stage 3: one record of what became of a loop. Its word and its credit rest on that alone."""

from dataclasses import dataclass

import numpy as np

from .._persistence.chains import stored_chain
from .._runtime.storage import Stored, recorded
from .._types import Ints
from .constants import LOST_BELOW, WEAKENED_BELOW
from .harm import count_damage
from .matched_loops import (
    MatchedLoop,
    counterpart_along,
    last_leg,
    leads_back_to,
    matched_loop,
    reverse_match,
)
from .merging import merged_with
from .pair import PairedMatch
from .prominence import is_continuation, is_prominent


@dataclass(frozen=True, repr=False)
class Evidence(Stored):
    """What one side has of a selected loop. `Match.status` says how a word follows from it.

    The numbers lie in [0, 1]. The manual's page on the method for loops has their formulas.

    Attributes
    ----------
    side : {"X", "Y"}
        The side on which the loop was sought.
    bars : tuple of int
        The bars there that it lives on as. The first is its *partner*, and any others are
        further long bars that it goes around. It is empty where there is none.
    life, width, closure : float
        How much of each the partner keeps. Noise shortens the life, a pinch narrows the hole,
        and a gap delays its closing.
    agreement : float
        How well the loop's rows agree that they go around the partner, where the extension
        left that open. Otherwise 1.
    n_tears, n_pinches : int
        The lengths of `Match.tears` and `Match.pinches`. Both are 0 where they do not bear on the
        word: between two sets of points, in a sparse graph, for a loop that is lost anyway, and
        between two bars of noise.
    merged_with : tuple of int
        The other prominent bars of the source that live on as the same `bars`.
    support : float
        Where one side has a prominent loop and the other a faint bar, how far that bar accounts
        for the loop. Below 0.5 the loop is invented. It is 1 for any other match.
    is_revealed : bool
        Whether one side has this loop among its noise, and the other shows it clearly.
    roundness : float
        How nearly the partner is a round ring, or else the bar as it was.
    """

    side: str
    bars: tuple[int, ...] = ()
    life: float = 0.0
    width: float = 0.0
    closure: float = 0.0
    agreement: float = 1.0
    n_tears: int = 0
    n_pinches: int = 0
    merged_with: tuple[int, ...] = ()
    support: float = 1.0
    is_revealed: bool = False
    roundness: float = 0.0

    def __repr__(self) -> str:
        usual, parts = vars(Evidence(self.side)), []
        for name, value in vars(self).items():
            if name in ("side", "bars", "life", "width", "closure") or value != usual[name]:
                parts.append(
                    f"{name}={value:.2f}" if isinstance(value, float) else f"{name}={value!r}"
                )
        return f"Evidence({', '.join(parts)})"


def _support(match: PairedMatch, side: str, there: MatchedLoop) -> tuple[float, bool]:
    """`Evidence.support` and `Evidence.is_revealed`."""
    own, bar, target = match.module, there.found.bar, match.extensions[side].target
    is_loop = is_prominent(own, match.position)
    if bar is None or is_loop == is_prominent(target, bar):
        return 1.0, False
    if is_loop:
        # Y's bars are selected to find invented loops. Of X's, the question is what Y kept.
        is_asked = match.source == "Y" and not is_continuation(target, bar)
        return (there.support, there.support >= WEAKENED_BELOW) if is_asked else (1.0, False)
    if is_continuation(own, match.position):
        return 1.0, False
    # No order of the rows tells identical bars apart.
    backs = [
        reverse_match(match, side, same)
        for same in np.flatnonzero(target.bars.identical(bar)).tolist()
    ]
    supports = [back.support for back in backs]
    mutual = [back.support for back in backs if leads_back_to(back, own) == match.position]
    return max(mutual or supports, default=0.0), max(mutual, default=0.0) >= WEAKENED_BELOW


def gather_evidence(match: PairedMatch, side: str) -> Evidence:
    """For any of the match's extensions, also that into the witness complex."""
    leg = last_leg(match, side)
    there = matched_loop(match, side, counterpart_along(match, side, leg))
    if there.found.bar is None:
        return Evidence(side, agreement=there.found.agreement)
    is_loop, is_there = is_prominent(match.module, match.position), min(there.shares) >= LOST_BELOW
    matters = is_there and (is_loop or is_prominent(leg.target, there.found.bar))
    merged = merged_with(match, side, there) if is_there and is_loop and side in match.ends else []
    if merged is None:
        return Evidence(side)
    return Evidence(
        side,
        tuple(leg.target.bars.index_of[there.parts].tolist()),
        *there.shares,
        there.found.agreement,
        *(count_damage(match) if matters else (0, 0)),
        tuple(match.module.bars.indices(merged)),
        *_support(match, side, there),
        max(there.after.roundness, there.after.likeness(there.before)),
    )


@recorded("evidence")
def evidence(match: PairedMatch) -> dict[str, Evidence]:
    """For each of the match's ends."""
    return {side: gather_evidence(match, side) for side in match.ends}


def position_in(match: PairedMatch, side: str) -> int | None:
    """In one of the match's ends, that of the counterpart, or else of the partner."""
    bars, leg = evidence(match)[side].bars, match.ends[side]
    return leg.target.bars.locate(bars[0]) if bars else leg.partner


def bar_in(match: PairedMatch, side: str) -> int | None:
    """`position_in`, in the user's numbering."""
    position = position_in(match, side)
    return None if position is None else int(match.ends[side].target.bars.index_of[position])


def matched_cycle(match: PairedMatch, side: str) -> tuple[Ints, Ints]:
    """On the user's rows: the match's cycle, or the counterpart's if that is not the partner."""
    position = position_in(match, side) if side in match.ends else None
    if position is None or position == match.ends[side].partner:
        return match.cycle(side)
    target = match.ends[side].target
    return stored_chain(target.complex, target.bar_cycle(position))
