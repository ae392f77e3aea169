"""The rule that turns an extension into a word."""

from collections.abc import Iterable

import numpy as np

from ..homology import Barcode
from ._extension import Extension

# From the best to the worst.
STATUSES = ("preserved", "split", "weakened", "lost")
LOST_BELOW, WEAKENED_BELOW = 0.15, 0.5


def relative_life(barcode: Barcode, birth: float, death: float) -> float:
    """A life as a share of the data's scale, and at most 1."""
    return min(1.0, (float(barcode._known_until(np.array([death]))[0]) - birth) / barcode._scale)


def _bar_life(barcode: Barcode, bar: int) -> float:
    position = barcode._position[bar]
    return relative_life(barcode, float(barcode._births[position]), barcode._deaths[position])


def extension_life(extension: Extension) -> float:
    if extension.partner is None:
        return 0.0
    return relative_life(extension.target, extension.birth, extension.death)


def retention(barcode: Barcode, bar: int, extension: Extension) -> float:
    """See `Match.retention`."""
    own = _bar_life(barcode, bar)
    # A bar born at the threshold that cuts it off has no life to compare with.
    return extension_life(extension) / own if own else float(extension.partner is not None)


def long_bars(extension: Extension, bars: Iterable[int]) -> list[int]:
    """Those that are prominent, or at least half as long as the partner."""
    if extension.partner is None:
        return []
    target, prominent = extension.target, set(extension.target.prominent.tolist())
    least = _bar_life(target, extension.partner) / 2
    return sorted(bar for bar in bars if bar in prominent or _bar_life(target, bar) >= least)


def long_offsets(extension: Extension) -> list[int]:
    """The long bars among the offsets' last-dying ones, which no choice of basis changes."""
    return long_bars(extension, extension.target._bar[extension._image.pivots].tolist())


def status(barcode: Barcode, bar: int, extension: Extension) -> str:
    """See `Match.status`."""
    share = retention(barcode, bar, extension)
    if extension.partner is None or share < LOST_BELOW:
        return "lost"
    is_late = 2 * extension_life(extension) < _bar_life(extension.target, extension.partner)
    if share < WEAKENED_BELOW or is_late:
        return "weakened"
    return "split" if len(long_bars(extension, extension.baseline)) > 1 else "preserved"
