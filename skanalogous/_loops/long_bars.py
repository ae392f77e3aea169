"""The other long bars of the target that an extension meets, beside its partner."""

import numpy as np

from .._extension.extension import ClassExtension
from .._extension.match import BarMatch
from .._extension.relation import image_at
from .._persistence.module import PersistenceModule
from .._runtime.storage import memoised
from .._types import Mask
from .constants import CLEAR_LIFE
from .prominence import bar_lives, prominences, prominent_bars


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


def accounts_for(match: BarMatch, side: str, position: int | None) -> bool:
    """Whether the selected bar lives at least half as long as that one, or as a clear loop."""
    partner_life = bar_lives(match.ends[side].target)[position]
    own_life = bar_lives(match.module)[match.position]
    return bool(2 * own_life >= min(partner_life, CLEAR_LIFE))


@memoised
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


@memoised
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
