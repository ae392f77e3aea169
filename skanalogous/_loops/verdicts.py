"""Stage 4: from a loop's evidence to its retention, its word and its credit."""

import numpy as np

from .._extension.match import BarMatch
from .._runtime.text import listed_bars
from .constants import (
    CREDIT_IF_MERGED,
    CREDIT_IF_PRESERVED,
    DAMAGED,
    LOST_BELOW,
    ROUND_ENOUGH,
    SLIGHT,
    WEAKENED_BELOW,
)
from .evidence import Evidence, evidence
from .long_bars import long_offsets
from .matched_loops import counterpart_in, witness_bar
from .prominence import is_prominent, prominences, prominent_bars
from .remarks import loop_remarks
from .shapes import plausibility

# From the best to the worst.
STATUSES = ("preserved", "merged", "split", "weakened", "lost")


def retention_by(found: Evidence) -> float:
    share = min(found.life, found.width, found.closure)
    if found.n_tears or found.n_pinches:
        share = min(share, DAMAGED)
    if found.is_revealed:
        # However faintly, both sides have it.
        return max(share, LOST_BELOW)
    return share if found.support >= WEAKENED_BELOW else min(share, found.support)


def status_by(found: Evidence) -> str:
    share = retention_by(found)
    if share < LOST_BELOW:
        return "lost"
    if len(found.bars) > 1:
        return "split"
    if share < WEAKENED_BELOW:
        return "weakened"
    return "merged" if found.merged_with else "preserved"


def credit_by(found: Evidence) -> float:
    """From 0 to 1, what the loop earns in the score."""
    retentions, credits = (LOST_BELOW, WEAKENED_BELOW, 1 - SLIGHT), (0, CREDIT_IF_PRESERVED, 1)
    credit = float(np.interp(retention_by(found), retentions, credits))
    credit *= 1 - SLIGHT * (1 - found.roundness)
    return credit * (CREDIT_IF_MERGED if found.merged_with else 1)


def shortfall(found: Evidence) -> list[str]:
    """Why a loop that is not lost earns less than full credit, where no tear or pinch says so."""
    shares = {
        "blurred or flattened": found.life,
        "narrowed": found.width,
        "has a gap": found.closure,
    }
    if status_by(found) == "lost" or found.n_tears or found.n_pinches:
        return []
    if found.support < WEAKENED_BELOW:
        return ["too faint to account for that loop"]
    if min(shares.values()) < 1 - SLIGHT:
        return [min(shares, key=shares.__getitem__)]
    return ["not quite round"] * (found.roundness < ROUND_ENOUGH)


def _badness(found: Evidence) -> tuple[int, float]:
    return STATUSES.index(status_by(found)), -retention_by(found)


def deciding(match: BarMatch) -> Evidence:
    """That of the match's worst end."""
    first, *others = evidence(match).values()
    return max(first, *others, key=_badness) if others else first


def status(match: BarMatch) -> str:
    return status_by(deciding(match))


def retention(match: BarMatch) -> float:
    """The lowest among the match's ends."""
    return min(map(retention_by, evidence(match).values()))


def match_statistic(match: BarMatch) -> float:
    """What the permutation test compares with shuffles. No cap lets a shuffle tie with it."""
    ends = match.ends.items()
    return min(counterpart_in(match, side).length / leg.target.scale for side, leg in ends)


def lives_on(match: BarMatch) -> bool:
    """Whether it is preserved, merged or split."""
    return status(match) not in ("weakened", "lost")


def is_revealed(match: BarMatch) -> bool:
    """Whether one of its ends reveals a loop, and none loses it."""
    return status(match) != "lost" and any(end.is_revealed for end in evidence(match).values())


def is_feature(match: BarMatch) -> bool:
    """Whether the match is about a real loop, and not noise: its bar is prominent, or revealed."""
    return is_prominent(match.module, match.position) or is_revealed(match)


def is_worth_describing(match: BarMatch) -> bool:
    """Whether it is a feature, or damaged, or the longest of faint bars and could be a loop."""
    if is_feature(match) or any(end.n_tears + end.n_pinches for end in evidence(match).values()):
        return True
    is_best_guess = match.index == 0 and not len(prominent_bars(match.module))
    return is_best_guess and plausibility(match.module) == 1


def remarks_on(match: BarMatch) -> list[str]:
    """What a table says beside the word, of a match that `is_worth_describing`."""
    found = deciding(match)
    remarks = loop_remarks(match)
    if found.merged_with:
        others = listed_bars(match.source, found.merged_with, len(found.merged_with))
        remarks.append(f"as one with {others}")
    return remarks + (shortfall(found) if is_feature(match) and match.module.dimension == 1 else [])


def judge_for_storage(match: BarMatch) -> None:
    """Work out what a summary asks of a match, so that a pickle can give it without reducing."""
    if is_worth_describing(match):
        loop_remarks(match)
    witness_bar(match)
    for extension in match.extensions.values():
        prominences(extension.target)
    if status(match) != "lost":
        for extension in match.ends.values():
            long_offsets(extension)
