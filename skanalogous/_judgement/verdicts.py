"""The rule that turns an extension into a word."""

from dataclasses import dataclass

import numpy as np

from .._extension.extension import ClassExtension
from .._extension.match import BarMatch
from .._extension.relation import image_at
from .._persistence.module import PersistenceModule
from .._runtime.storage import Stored, remembered_answer
from .._types import Mask
from .constants import FULL_LIFE, LOST_BELOW, WEAKENED_BELOW
from .prominence import prominence_of, prominences, prominent_bars

# From the best to the worst.
STATUSES = ("preserved", "split", "weakened", "lost")


def _life(module: PersistenceModule, birth: float, death: float) -> float:
    """From 0 to 1."""
    observed = float(module.observed_deaths(np.array([death]))[0])
    return min(1.0, (observed - birth) / module.scale / FULL_LIFE)


def _bar_life(module: PersistenceModule, position: int) -> float:
    return _life(module, float(module.bars.births[position]), float(module.bars.deaths[position]))


def _extension_life(extension: ClassExtension) -> float:
    if extension.partner is None:
        return 0.0
    return _life(extension.target, extension.birth, extension.death)


def extension_prominence(extension: ClassExtension) -> float:
    """What a target bar from its birth to its death would have."""
    if extension.partner is None:
        return 0.0
    ends = np.array([extension.birth]), np.array([extension.death])
    return float(prominence_of(extension.target, *ends)[0])


def match_statistic(match: BarMatch) -> float:
    """What the permutation test compares with shuffles."""
    return min(map(_extension_life, match.ends.values()))


def _other_long_bars(target: PersistenceModule, partner: int) -> Mask:
    """The others that are prominent, or at least half as long as the partner.

    Beside a partner that is noise itself, all noise is that long, so only prominence counts.
    """
    long = np.zeros(len(target.bars), bool)
    if prominences(target)[partner] > 0:
        least = _bar_life(target, partner) / 2 * FULL_LIFE * target.scale
        long = target.observed_deaths(target.bars.deaths) - target.bars.births >= least
    long[prominent_bars(target)] = True
    long[partner] = False
    return long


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


def verdict_on(match: BarMatch, extension: ClassExtension) -> Verdict:
    """For any of the match's extensions, also that into the witness complex."""
    own_life, life = _bar_life(match.module, match.position), _extension_life(extension)
    # A bar born at the threshold that cuts it off has no life to compare with.
    share = life / own_life if own_life else float(extension.partner is not None)
    if extension.partner is None or share < LOST_BELOW:
        return Verdict("lost", share)
    if 2 * life < _bar_life(extension.target, extension.partner):
        return Verdict("weakened", share)
    is_clear = share >= WEAKENED_BELOW or extension_prominence(extension) > 0
    if is_clear and len(long_parts(extension)) > 1:
        return Verdict("split", share)
    return Verdict("preserved" if share >= WEAKENED_BELOW else "weakened", share)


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


def judge_for_storage(match: BarMatch) -> None:
    """Work out what a summary asks of a match, so that a pickle can give it without reducing."""
    if status(match) != "lost":
        for extension in match.ends.values():
            long_offsets(extension)
