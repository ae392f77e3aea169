"""How clear a loop is, on its own side and on the other."""

from typing import NamedTuple

import numpy as np

from .._extension.extension import ClassExtension
from .._persistence.module import PersistenceModule
from .._runtime.storage import memoised
from .components import components_at_birth
from .constants import (
    CLEAR_LIFE,
    CLEAR_SHARE,
    CREDIBLE_SHARE,
    N_FALLBACK_BARS,
    SHORTEST_FAINT,
    UNCHANGED,
    WEAKENED_BELOW,
)
from .counterparts import Counterpart, finite_death, whole_life
from .distances import as_lengths
from .extent import size_around
from .noise import spacing
from .prominence import closures, prominent_bars


class Shape(NamedTuple):
    """Noise, a pinch and a tear each lower one of the three the most."""

    # death - birth, as a share of a size.
    life: float
    # The death as a share of that size, which is how wide the hole is.
    width: float
    # As `prominence.closures` gives it.
    closure: float

    @property
    def roundness(self) -> float:
        """From 0 to 1, how nearly it is a clean, round ring."""
        return min(1.0, self.life / CLEAR_LIFE, self.width)

    def shares_of(self, wanted: "Shape") -> "Shape":
        """Each of the three as a share of the wanted one, or of a clear loop's if that is less."""
        # A bar born at the threshold that cuts it off has nothing to lose.
        pairs = zip(self, map(min, wanted, CLEAR), strict=True)
        return Shape(*(min(1.0, own / due) if due > 0 else 1.0 for own, due in pairs))

    def likeness(self, other: "Shape") -> float:
        """From 0 to 1, how much of the two lives is common to both."""
        births = self.width - self.life, other.width - other.life
        span = max(self.width, other.width) - min(births)
        overlap = (min(self.width, other.width) - max(births)) / span if span > 0 else 1.0
        return max(0.0, min(1.0, overlap / UNCHANGED))


CLEAR = Shape(CLEAR_LIFE, CLEAR_SHARE, CLEAR_SHARE)
NOTHING = Shape(0.0, 0.0, 0.0)


def shape_of(module: PersistenceModule, birth: float, death: float, size: float) -> Shape:
    """Of a life from `birth` to `death` in that module."""
    values = np.array([birth, death, size, min(birth, spacing(module))])
    birth, death, size, earliest = as_lengths(module.complex, values).tolist()
    if death <= birth:
        return Shape(0.0, max(death / size, 0.0), 0.0)
    life = (death - birth) / size
    (closure,) = closures(np.array([birth]), np.array([death]), earliest).tolist()
    return Shape(life, max(death / size, life), closure)


def bar_shape(
    module: PersistenceModule,
    position: int,
    leg: ClassExtension | None = None,
    in_target: bool = False,
) -> Shape:
    """Against the size of the loop that `leg` takes from or to the module, or else of the data."""
    death, size = finite_death(module, position), module.scale
    if leg is not None:
        size = size_around(leg, death, in_target=in_target)
    return shape_of(module, float(module.bars.births[position]), death, size)


def arrived_shape(extension: ClassExtension, found: Counterpart) -> Shape:
    """Of the loop in the target, against its own size there."""
    if found.bar is None:
        return NOTHING
    size = size_around(extension, found.death, in_target=True)
    return shape_of(extension.target, found.birth, found.death, size)


@memoised
def longest_faint_length(module: PersistenceModule) -> float:
    """Among the bars that are not prominent; never so low that rounding could make it."""
    ends = module.bars.births, module.observed_deaths(module.bars.deaths)
    births, deaths = (as_lengths(module.complex, values) for values in ends)
    lengths = np.delete(deaths - births, prominent_bars(module))
    least = SHORTEST_FAINT * as_lengths(module.complex, module.scale)
    return float(lengths.max(where=lengths < np.inf, initial=least))


def relative_length(module: PersistenceModule, found: Counterpart) -> float:
    """Its length, as a share of the longest that is not prominent."""
    birth, death = as_lengths(module.complex, np.array([found.birth, found.death])).tolist()
    return min(1.0, max(0.0, death - birth) / longest_faint_length(module))


def support(
    module: PersistenceModule, found: Counterpart, shares: Shape, in_component: bool = True
) -> float:
    """The retention of a loop with these `shares`, where the module need only have it faintly.

    Noise cuts a real loop short and delays its closing, and the loop need be wide only beside its
    connected component.
    """
    leeway = WEAKENED_BELOW / CREDIBLE_SHARE
    life = max(shares.life, leeway * relative_length(module, found))
    width, closure = shares.width, leeway * shares.closure
    if (
        in_component
        and width < min(life, closure, 1)
        and module.dimension == 1
        and found.bar is not None
    ):
        ends = module.bars.births[[found.bar]], np.array([found.death])
        (size,) = components_at_birth(module.original or module, *ends).sizes
        width = max(width, shape_of(module, found.birth, found.death, size).shares_of(CLEAR).width)
    return min(life, width, closure)


@memoised
def plausibility(module: PersistenceModule) -> float:
    """From 0 to 1, how well one of the longest bars could be a loop of all the rows.

    It is 1 where such a bar's `support` would reveal a loop, and 0 with half of that.
    """
    best = 0.0
    for bar in module.bars.position_of[:N_FALLBACK_BARS].tolist():
        shares = bar_shape(module, bar).shares_of(CLEAR)
        best = max(best, support(module, whole_life(module, bar), shares, in_component=False))
    return float(np.clip(2 * best / WEAKENED_BELOW - 1, 0, 1))
