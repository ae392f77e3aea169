"""The rule that turns an extension into a word."""

import math

import numpy as np

from .._types import Mask
from ..homology import Barcode
from ._extension import Extension
from ._relation import image_at

# From the best to the worst.
STATUSES = ("preserved", "split", "weakened", "lost")
LOST_BELOW, WEAKENED_BELOW = 0.2, 0.5
# A life of this share of the data's scale is as good as any longer one.
FULL_LIFE = 0.7


def _life(barcode: Barcode, birth: float, death: float) -> float:
    """From 0 to 1."""
    if death == math.inf:
        death = float(barcode._known_until(np.array([death]))[0])
    return min(1.0, (death - birth) / barcode._scale / FULL_LIFE)


def _bar_life(barcode: Barcode, bar: int) -> float:
    position = barcode._position[bar]
    return _life(barcode, float(barcode._births[position]), float(barcode._deaths[position]))


def extension_life(extension: Extension) -> float:
    if extension.partner is None:
        return 0.0
    return _life(extension.target, extension.birth, extension.death)


def retention(barcode: Barcode, bar: int, extension: Extension) -> float:
    """See `Match.retention`."""
    own = _bar_life(barcode, bar)
    # A bar born at the threshold that cuts it off has no life to compare with.
    return extension_life(extension) / own if own else float(extension.partner is not None)


def _other_long_bars(extension: Extension, partner: int) -> Mask:
    """By position, the others that are prominent, or at least half as long as the partner.

    Beside a partner that is noise itself, all noise is that long, so only prominence counts.
    """
    target = extension.target
    long = np.zeros(len(target), bool)
    if target.prominence[partner] > 0:
        least = _bar_life(target, partner) / 2 * FULL_LIFE * target._scale
        long = target._known_until(target._deaths) - target._births >= least
    long[target._position[target.prominent]] = True
    long[target._position[partner]] = False
    return long


def parts(extension: Extension) -> list[int]:
    """The partner, and the other long bars of the baseline."""
    if (partner := extension.partner) is None:
        return []
    target = extension.target
    long = _other_long_bars(extension, partner) & target._alive(extension.birth)
    long[extension._image.pivots] = long[target._position[partner] :] = False
    # The baseline takes a search for cycles, so it is asked for only where it can matter.
    others = (
        [bar for bar in extension.baseline if long[target._position[bar]]] if long.any() else []
    )
    return sorted([partner, *others])


def long_offsets(extension: Extension) -> list[int]:
    """The long bars that become offsets in the first half of the extension's life.

    An offset counts by its last-dying bar, which no choice of basis changes.
    """
    if (partner := extension.partner) is None:
        return []
    target, birth = extension.target, extension.birth
    long, pivots = _other_long_bars(extension, partner), extension._image.pivots
    soon = long & (target._births <= birth + extension.lifetime / 2) & (target._deaths > birth)
    soon[pivots] = False
    if (latest := float(target._births[soon].max(initial=birth))) > birth:
        later = image_at(extension._classes, target, latest)
        # Where the partner itself has become an offset, another bar has taken its place.
        leading = [max(vector) for _, vector in later.reached if vector]
        pivots = np.union1d(pivots, np.append(later.pivots, leading)).astype(int)
    return sorted(target._bar[pivots[long[pivots]]].tolist())


def status(barcode: Barcode, bar: int, extension: Extension) -> str:
    """See `Match.status`."""
    share = retention(barcode, bar, extension)
    if extension.partner is None or share < LOST_BELOW:
        return "lost"
    if 2 * extension_life(extension) < _bar_life(extension.target, extension.partner):
        return "weakened"
    if (share >= WEAKENED_BELOW or extension._prominence > 0) and len(parts(extension)) > 1:
        return "split"
    return "preserved" if share >= WEAKENED_BELOW else "weakened"
