"""Stage 4: from a loop's evidence to its retention, its word and its credit."""

import numpy as np

from .._records.records import STATUSES
from .constants import (
    CREDIT_IF_MERGED,
    CREDIT_IF_PRESERVED,
    DAMAGED,
    LOST_BELOW,
    ROUNDNESS_WEIGHT,
    UNCHANGED,
    WEAKENED_BELOW,
)
from .evidence import Evidence, evidence
from .matched_loops import counterpart_in
from .pair import PairedMatch
from .prominence import is_prominent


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
    retentions, credits = (LOST_BELOW, WEAKENED_BELOW, UNCHANGED), (0, CREDIT_IF_PRESERVED, 1)
    credit = float(np.interp(retention_by(found), retentions, credits))
    credit *= 1 - ROUNDNESS_WEIGHT * (1 - found.roundness)
    return credit * (CREDIT_IF_MERGED if found.merged_with else 1)


def _badness(found: Evidence) -> tuple[int, float]:
    """For a loop, the later word is the worse."""
    return STATUSES.index(status_by(found)), -retention_by(found)


def deciding(match: PairedMatch) -> Evidence:
    """That of the match's worst end."""
    first, *others = evidence(match).values()
    return max(first, *others, key=_badness) if others else first


def status(match: PairedMatch) -> str:
    return status_by(deciding(match))


def retention(match: PairedMatch) -> float:
    """The lowest among the match's ends."""
    return min(map(retention_by, evidence(match).values()))


def match_statistic(match: PairedMatch) -> float:
    """What the permutation test compares with shuffles. No cap lets a shuffle tie with it."""
    ends = match.ends.items()
    return min(counterpart_in(match, side).length / leg.target.scale for side, leg in ends)


def lives_on(match: PairedMatch) -> bool:
    """Whether it is preserved, merged or split."""
    return status(match) not in ("weakened", "lost")


def is_revealed(match: PairedMatch) -> bool:
    """Whether one of its ends reveals a loop, and none loses it."""
    return status(match) != "lost" and any(end.is_revealed for end in evidence(match).values())


def is_feature(match: PairedMatch) -> bool:
    """Whether the match is about a real loop, and not noise: its bar is prominent, or revealed."""
    return is_prominent(match.module, match.position) or is_revealed(match)
