"""Stage 2: which bar of the other side a loop lives on as.

The extension answers exactly for the first cycle to arrive. That is not the whole answer where a
bar is also an offset: some cycles of the class then go around it, and some do not. Loops that merge
do that, and so do a few misplaced rows, or a shuffle. There the loop's rows decide, by a vote.
"""

import math
from typing import NamedTuple

from .._extension.extension import ClassExtension
from .._extension.relation import image_at
from .._persistence.module import PersistenceModule
from .._runtime.storage import lazy, memoised
from .agreement import Vote, loop_of, order_of, track_of, vote
from .constants import CLEAR_LIFE, WEAKENED_BELOW
from .distances import distances_across
from .extent import extended_cycle
from .harm_constants import AGREED, N_FOLLOWED
from .long_bars import long_offsets
from .prominence import default_bars, is_prominent


class Counterpart(NamedTuple):
    """A position in the target or None, and when the loop lives there."""

    bar: int | None
    birth: float
    death: float
    # That of the rows' vote, and 1 where the extension left no doubt.
    agreement: float = 1.0

    @property
    def length(self) -> float:
        return 0.0 if self.bar is None else self.death - self.birth


def finite_death(module: PersistenceModule, position: int) -> float:
    """The threshold for a censored bar. One that never dies outlasts the end by the data's size."""
    death = float(module.bars.deaths[position])
    if death < math.inf:
        return death
    if module.censored.any():
        return module.complex.threshold
    return (module.original or module).complex.last_value + module.scale


def whole_life(module: PersistenceModule, bar: int) -> Counterpart:
    """The bar from its own birth on."""
    return Counterpart(bar, float(module.bars.births[bar]), finite_death(module, bar))


def living_as(extension: ClassExtension, bar: int | None, agreement: float = 1.0) -> Counterpart:
    """From when both the extension and that bar of the target are there."""
    if bar is None:
        return Counterpart(None, extension.birth, extension.birth, agreement)
    birth = max(extension.birth, float(extension.target.bars.births[bar]))
    return Counterpart(bar, birth, finite_death(extension.target, bar), agreement)


class Voters:
    """The rows along the loop that was extended."""

    def __init__(self, extension: ClassExtension) -> None:
        self.extension = extension

    @lazy
    def _sample(self) -> tuple:
        source, position = self.extension.source, max(self.extension.source_class)
        loop = loop_of(source, extended_cycle(self.extension))
        track = track_of(source, position, loop, distances_across(source.complex, loop))
        rows, angles, _ = track.thinned(N_FOLLOWED)
        return rows, angles, distances_across(self.extension.target.complex, loop)

    def on(self, bar: int) -> Vote:
        rows, angles, distances = self._sample
        return vote(rows, angles, self.extension.target, bar, distances)

    def order(self) -> float:
        """How well the target keeps their neighbours along the loop."""
        rows, _, distances = self._sample
        return max(0.0, order_of(distances(rows[:, None], rows)))


def _is_offset_soon(extension: ClassExtension, found: Counterpart) -> bool:
    """Whether other cycles of the class soon arrive that do not go around the partner."""
    later = min(2 * found.birth, (found.birth + found.death) / 2)
    if later <= found.birth:
        return False
    return found.bar in image_at(extension.classes, extension.target, later).offset_pivots


def _agreement(voters: Voters, found: Counterpart) -> float:
    """That the partner was not met by chance. Between two bars of noise, chance does no harm."""
    extension = voters.extension
    source, target, position = extension.source, extension.target, max(extension.source_class)
    if found.bar is None:
        return 1.0
    if not is_prominent(target, found.bar):
        # A faint bar's cycle is too rough to be voted on.
        return voters.order() if target.dimension == 1 and is_prominent(source, position) else 1.0
    if target.dimension != 1:
        # Which offsets a class of identical bars has depends on the order of the rows.
        return float(
            source.bars.identical(position).sum() > 1 or not _is_offset_soon(extension, found)
        )
    if not _is_offset_soon(extension, found):
        return 1.0
    turns, agreement = voters.on(found.bar)
    is_wound_to_zero = agreement >= AGREED and turns > 0 and turns % target.prime == 0
    # A knot's shadow is wound twice too, but it also goes once around other long bars.
    return 0.0 if is_wound_to_zero and not long_offsets(extension) else voters.order()


@memoised
def counterpart_of(extension: ClassExtension) -> Counterpart:
    """The partner, unless the rows vote against it, or for a much longer bar."""
    found = living_as(extension, extension.partner)
    if not extension.exists:
        return found
    voters = Voters(extension)
    agreement = _agreement(voters, found)
    found = living_as(extension, found.bar if agreement >= AGREED else None, agreement)

    source, target, position = extension.source, extension.target, max(extension.source_class)
    is_loop = source.dimension == 1 and is_prominent(source, position)
    life = (finite_death(source, position) - source.bars.births[position]) / source.scale
    if is_loop and found.length / target.scale < WEAKENED_BELOW * min(life, CLEAR_LIFE):
        for bar in default_bars(target).tolist():
            if living_as(extension, bar).length > 2 * found.length:
                turns, agreement = voters.on(bar)
                if turns == 1 and agreement >= AGREED:
                    return living_as(extension, bar, agreement)
    return found
