"""The rule that turns an extension into a word."""

from dataclasses import dataclass

import numpy as np

from .._extension.extension import ClassExtension
from .._extension.match import BarMatch
from .._extension.relation import image_at
from .._persistence.module import PersistenceModule
from .._phases.words import loop_remarks
from .._runtime.storage import Stored, remembered_answer
from .._types import Mask
from .constants import CLEAR_LIFE, LOST_BELOW, WEAKENED_BELOW
from .prominence import bar_lives, is_sequel, prominences, prominent_bars
from .shapes import (
    bar_trace,
    extension_prominence,
    extension_shape,
    extension_trace,
    retention_in,
)

# From the best to the worst.
STATUSES = ("preserved", "split", "weakened", "lost")


def match_statistic(match: BarMatch) -> float:
    """What the permutation test compares with shuffles. No cap lets a shuffle tie with it."""
    return min(extension_shape(extension).life for extension in match.ends.values())


def _other_long_bars(target: PersistenceModule, partner: int) -> Mask:
    """The others that are prominent, or at least half as long as the partner.

    Beside a partner that is noise itself, all noise is that long, so only prominence counts.
    """
    long = np.zeros(len(target.bars), bool)
    if prominences(target)[partner] > 0:
        lives = bar_lives(target)
        long = lives >= min(lives[partner], CLEAR_LIFE) / 2
    long[prominent_bars(target)] = True
    long[partner] = False
    return long


def accounts_for_partner(match: BarMatch, extension: ClassExtension) -> bool:
    """Whether the bar lives at least half as long as its partner, or as a clear loop."""
    partner_life = bar_lives(extension.target)[extension.partner]
    own_life = bar_lives(match.module)[match.position]
    return bool(2 * own_life >= min(partner_life, CLEAR_LIFE))


@remembered_answer
def long_parts(extension: ClassExtension) -> list[int]:
    """The partner, and then the other long bars of the baseline."""
    if (partner := extension.partner) is None:
        return []
    target = extension.target
    long = _other_long_bars(target, partner) & target.bars.alive(extension.birth)
    long[partner:] = False
    if long.any():
        long[extension.image.offset_pivots] = False
    # The baseline takes a search for cycles, so it is asked for only where it can matter.
    return [partner, *([bar for bar in extension.baseline if long[bar]] if long.any() else [])]


@remembered_answer
def long_offsets(extension: ClassExtension) -> list[int]:
    """The long bars that become offsets in the first half of the extension's life.

    An offset counts by its last-dying bar, which no choice of basis changes.
    """
    if (partner := extension.partner) is None:
        return []
    target, birth = extension.target, extension.birth
    long = _other_long_bars(target, partner)
    if not long.any():
        return []
    bars, pivots = target.bars, extension.image.offset_pivots
    soon = long & (bars.births <= birth + extension.lifetime / 2) & (bars.deaths > birth)
    soon[pivots] = False
    if (latest := float(bars.births[soon].max(initial=birth))) > birth:
        later = image_at(extension.classes, target, latest)
        # Where the partner itself has become an offset, another bar has taken its place.
        leading = [max(image) for _, image in later.reached if image]
        pivots = np.union1d(pivots, np.append(later.offset_pivots, leading)).astype(int)
    return pivots[long[pivots]].tolist()


@dataclass(frozen=True)
class Verdict(Stored):
    """What became of a selected bar on one side. `Match.status` states the rule."""

    status: str
    retention: float
    # Whether the loop is faint on the side that it comes from, and prominent on the other.
    is_revealed: bool = False


def _status_by_retention(share: float, extension: ClassExtension) -> str:
    if share < LOST_BELOW:
        return "lost"
    is_clear = share >= WEAKENED_BELOW or extension_prominence(extension) > 0
    if is_clear and len(long_parts(extension)) > 1:
        return "split"
    return "preserved" if share >= WEAKENED_BELOW else "weakened"


def verdict_on(match: BarMatch, extension: ClassExtension) -> Verdict:
    """For any of the match's extensions, also that into the witness complex."""
    if extension.partner is None:
        return Verdict("lost", 0.0)
    share = retention_in(match, extension)
    word = _status_by_retention(share, extension)
    is_prominent_there = extension_prominence(extension) > 0
    if match.position not in prominent_bars(match.module):
        is_clear = word == "preserved" and is_prominent_there
        is_faint = is_clear and not is_sequel(match.module, match.position)
        return Verdict(word, share, is_faint and bar_trace(match.module, match.position) == 1)
    if match.source == "Y" and not is_prominent_there and extension_trace(extension) == 1:
        # Y's bars are selected to find invented loops, and X has this one.
        return Verdict("weakened" if word == "lost" else word, share, True)
    return Verdict(word, share)


@remembered_answer
def verdicts(match: BarMatch) -> dict[str, Verdict]:
    """For each of the match's ends."""
    return {side: verdict_on(match, extension) for side, extension in match.ends.items()}


def status(match: BarMatch) -> str:
    """The worst among the match's ends."""
    return max((verdicts(match)[side].status for side in match.ends), key=STATUSES.index)


def retention(match: BarMatch) -> float:
    """The lowest among the match's ends."""
    return min(verdicts(match)[side].retention for side in match.ends)


def lives_on(match: BarMatch) -> bool:
    """Whether it is preserved or split."""
    return status(match) in ("preserved", "split")


def is_revealed(match: BarMatch) -> bool:
    """Whether one side has the loop among its noise, and another shows it clearly."""
    found = verdicts(match).values()
    if match.source == "cross" and not lives_on(match):
        return False
    return any(verdict.is_revealed for verdict in found)


def is_feature(match: BarMatch) -> bool:
    """Whether the match is about a real loop, and not noise: its bar is prominent, or revealed.

    A faint witness bar that one side reveals is about that side's loop, unless the other loses it.
    """
    if match.position in prominent_bars(match.module):
        return True
    return status(match) != "lost" and any(v.is_revealed for v in verdicts(match).values())


def is_worth_describing(match: BarMatch) -> bool:
    """Whether it is a feature or, where nothing is prominent, the longest bar and could be one."""
    if is_feature(match):
        return True
    is_best_guess = match.index == 0 and not len(prominent_bars(match.module))
    return is_best_guess and bar_trace(match.module, match.position) == 1


def judge_for_storage(match: BarMatch) -> None:
    """Work out what a summary asks of a match, so that a pickle can give it without reducing."""
    if is_worth_describing(match):
        loop_remarks(match)
    for extension in match.extensions.values():
        prominences(extension.target)
    if status(match) != "lost":
        for extension in match.ends.values():
            long_parts(extension)
            long_offsets(extension)
