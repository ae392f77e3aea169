"""The one measure of a loop, and of what became of it.

A bar and an extension each have a birth and a death, and from those a `Shape`. Retention compares
the two shapes. The verdicts, the score and the test's statistic are all read from them.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._extension.extension import ClassExtension
from .._extension.match import BarMatch
from .._extension.relation import image_at
from .._extension.source_classes import SourceClasses
from .._persistence.module import PersistenceModule
from .._runtime.storage import remembered_answer
from .constants import CLEAR_LIFE, CLEAR_SHARE, CREDIBLE_LIFE, LATE, LONG, SLIGHT, SMALLEST_CROWD
from .extent import size_around
from .prominence import bar_lives, is_sequel, prominence_of, prominences, prominent_bars, spacing


class Shape(NamedTuple):
    """How clear a loop is. Noise, a pinch and a tear each lower one of the three the most."""

    # death - birth, as a share of a size.
    life: float
    # The death as a share of that size, which is how wide the hole is.
    width: float
    # The share of the scales from the points' spacing to the death at which the loop is closed.
    # Noise in many dimensions delays the birth and the spacing alike; a gap delays only the birth.
    closure: float

    @property
    def roundness(self) -> float:
        """From 0 to 1, how nearly it is a clean, round ring."""
        return min(1.0, self.life / CLEAR_LIFE, self.width)


CLEAR = Shape(CLEAR_LIFE, CLEAR_SHARE, CLEAR_SHARE)


def _finite_death(module: PersistenceModule, death: float) -> float:
    """The threshold for a censored bar. One that never dies outlasts the end by the data's size."""
    if death < math.inf:
        return death
    if module.censored.any():
        return module.complex.threshold
    return (module.original or module).complex.last_value + module.scale


def _shape(module: PersistenceModule, birth: float, death: float, size: float) -> Shape:
    if death <= birth:
        return Shape(0.0, max(death / size, 0.0), 0.0)
    life = (death - birth) / size
    earliest = min(birth, spacing(module))
    return Shape(life, max(death / size, life), (death - birth) / (death - earliest))


def _bar_ends(module: PersistenceModule, position: int) -> tuple[float, float]:
    birth, death = module.bars.births[position], module.bars.deaths[position]
    return float(birth), _finite_death(module, float(death))


def _merits_second_look(extension: ClassExtension) -> bool:
    """Between two bars of noise, chance does no harm.

    Identical bars share out their classes by birth and death alone. What else those classes do
    depends on the order of the rows.
    """
    source, position = extension.source, max(extension.source_class)
    matters = prominences(source)[position] or prominences(extension.target)[extension.partner]
    return bool(matters) and source.bars.identical(position).sum() == 1


def _death_seen_at(classes: SourceClasses, target: PersistenceModule, at: float) -> float:
    """Of the last-dying class that they reach at `at`, or -inf where they reach none."""
    reached = image_at(classes, target, at).reached
    return max((float(target.bars.deaths[max(v)]) for _, v in reached if v), default=-math.inf)


@remembered_answer
def confirmed_death(extension: ClassExtension) -> float:
    """Its death, unless a second look finds that other cycles of the class die sooner.

    At the birth, the first cycle to arrive may go around a hole of the target by chance. Then
    others soon arrive that do not, and the match has ended somewhere between the two looks.
    """
    target, birth = extension.target, extension.birth
    if extension.partner is None:
        return birth
    death = _finite_death(target, extension.death)
    later = min(2 * birth, (birth + death) / 2)
    if later <= birth or not _merits_second_look(extension):
        return death
    seen = _death_seen_at(extension.classes, target, later)
    classes, bar = extension.classes, extension.classes.modulo_below
    if seen < extension.death and bar is not None:
        # Just before its death a bar has very long edges, so a few stray rows can go around it.
        # At the middle of its life they cannot.
        middle = sum(_bar_ends(extension.source, bar)) / 2
        if middle < classes.psi:
            seen = max(seen, _death_seen_at(replace(classes, psi=middle), target, later))
    return min(death, _finite_death(target, seen)) if seen > later else (birth + later) / 2


def _shapes(match: BarMatch, extension: ClassExtension) -> tuple[Shape, Shape]:
    """Of the selected bar, and of an extension that has a partner."""
    module, position = match.module, match.position
    if position not in prominent_bars(module) and bar_trace(module, position) > 0:
        # A faint bar is of interest only as a loop of the whole data.
        return bar_shape(module, position), extension_shape(extension)
    birth, death = _bar_ends(module, position)
    before = _shape(module, birth, death, size_around(match.first_leg, death, in_target=False))
    death = confirmed_death(extension)
    size = size_around(extension, death, in_target=True)
    return before, _shape(extension.target, extension.birth, death, size)


def _shape_in_x(match: BarMatch, extension: ClassExtension) -> Shape:
    """For a witness bar's extension into Y, the shape of its partner in X, if that is prominent.

    A coarse Y makes the witness bar as poor as itself, so that bar alone would ask too little.
    """
    if match.source == "cross" and extension is match.ends["Y"]:
        to_x = match.ends["X"]
        if extension_prominence(to_x) > 0 and to_x.partner is not None:
            birth, death = _bar_ends(to_x.target, to_x.partner)
            return _shape(to_x.target, birth, death, size_around(to_x, death, in_target=True))
    return Shape(0.0, 0.0, 0.0)


def retention_in(match: BarMatch, extension: ClassExtension) -> float:
    """The worst of three shares: of the bar's life, width and closure, or of a clear loop's."""
    if extension.partner is None:
        return 0.0
    before, after = _shapes(match, extension)
    wanted = np.minimum(np.maximum(before, _shape_in_x(match, extension)), CLEAR)
    # A bar born at the threshold that cuts it off has nothing to lose.
    shares = [kept / due for kept, due in zip(after, wanted, strict=True) if due > 0]
    if confirmed_death(extension) < _finite_death(extension.target, extension.death):
        # A faint bar asks for little, so what little a chance match has must not satisfy it.
        whole = _finite_death(extension.target, extension.death) - extension.birth
        shares.append((confirmed_death(extension) - extension.birth) / whole)
    return float(min([1.0, *shares]))


def finish_in(match: BarMatch, extension: ClassExtension) -> float:
    """From 0 to 1, how nearly the extension is a clean ring, or else the bar as it was."""
    if extension.partner is None:
        return 0.0
    before, after = _shapes(match, extension)
    births = before.width - before.life, after.width - after.life
    span = max(before.width, after.width) - min(births)
    overlap = (min(before.width, after.width) - max(births)) / span if span > 0 else 1.0
    return max(after.roundness, min(1.0, overlap / (1 - SLIGHT)))


def bar_shape(module: PersistenceModule, position: int) -> Shape:
    """Against the size of all its data."""
    return _shape(module, *_bar_ends(module, position), module.scale)


def extension_shape(extension: ClassExtension) -> Shape:
    """Against the size of all its data."""
    if extension.partner is None:
        return Shape(0.0, 0.0, 0.0)
    target = extension.target
    return _shape(target, extension.birth, confirmed_death(extension), target.scale)


@remembered_answer
def extension_prominence(extension: ClassExtension) -> float:
    """What a target bar with its life would have."""
    if extension.partner is None:
        return 0.0
    death = confirmed_death(extension)
    if death == _finite_death(extension.target, extension.death):
        death = extension.death
    target, partner = extension.target, extension.partner
    delay = extension.birth - target.bars.births[partner]
    is_whole = death == extension.death and delay <= SLIGHT * extension.lifetime
    if is_whole and not is_sequel(target, partner):
        # It has nearly all its partner's life, and the partner may be prominent as an island.
        return float(prominences(target)[partner])
    return float(prominence_of(target, np.array([extension.birth]), np.array([death]))[0])


@remembered_answer
def longest_faint_life(module: PersistenceModule) -> float:
    """Among the bars that are not prominent; never so low that rounding could make it."""
    lives = np.delete(bar_lives(module), prominent_bars(module))
    return float(lives.max(where=lives < np.inf, initial=SLIGHT**2))


@remembered_answer
def median_birth(module: PersistenceModule) -> float:
    """As a share of the data's size."""
    return float(np.median(module.bars.births)) / module.scale


def _credibility(shape: Shape, life: float) -> float:
    """1 with that life, and half the width and closure of a clear loop; 0 with half of any."""
    share = min(shape.life / life, 2 * shape.width / CLEAR.width, 2 * shape.closure / CLEAR.closure)
    return float(min(max(2 * share - 1, 0.0), 1.0))


def _trace(module: PersistenceModule, shape: Shape) -> float:
    """From 0 to 1, how well a loop that is not prominent could be a real one under noise."""
    if len(module.bars) > SMALLEST_CROWD and shape.life > 0:
        # Where the noise varies, so does the spacing. A gap is far later than most bars of noise.
        delay = shape.width - shape.life - LATE * median_birth(module)
        closure = shape.life / (shape.life + max(delay, 0))
        shape = shape._replace(closure=max(shape.closure, closure))
    return _credibility(shape, CREDIBLE_LIFE * longest_faint_life(module))


def bar_trace(module: PersistenceModule, position: int) -> float:
    """From 0 to 1, how well the bar could be a real loop under noise."""
    return _trace(module, bar_shape(module, position))


def extension_trace(extension: ClassExtension) -> float:
    """From 0 to 1, how well the target could have the loop under its noise."""
    if extension.partner is None:
        return 0.0
    return _trace(extension.target, extension_shape(extension))


def small_trace(match: BarMatch, extension: ClassExtension) -> float:
    """From 0 to 1, how well the target has the loop against the loop's own size.

    A small ring that touches the rest of the data is not prominent, and yet it is there.
    """
    if extension.partner is None:
        return 0.0
    return _credibility(_shapes(match, extension)[1], LONG)
