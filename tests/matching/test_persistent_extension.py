"""Algorithms 1 to 5 against the oracle."""

import numpy as np
import pytest

from skanalogous import Cycle
from skanalogous.homology import RipsFiltration
from skanalogous.matching import extend_bar, extend_class

from .. import strategies
from ..homology.checks import as_cycle, decomposition, disguised, frozen, random_class
from ..oracle import extensions as oracle
from .checks import assert_first_answer, assert_whole_answer


def _some_bar(source, z, target, y, rng):
    """Every bar's first answer at its terminal psi, and one bar's whole answer at some psi."""
    for bar in range(len(source)):
        assert_first_answer(extend_bar(source, bar, target), oracle.of_bar(z, bar, y))
    bar = int(rng.integers(len(source)))
    birth, death = z.bars[bar]
    within = float(rng.uniform(birth, min(death, 4)))
    psi, level = [("terminal", None), ("terminal", None), ("birth", birth), (within, within)][
        rng.integers(4)
    ]
    assert_whole_answer(extend_bar(source, bar, target, psi=psi), oracle.of_bar(z, bar, y, level))


def _some_class(source, z, target, y, rng):
    """A combination of bars, or a cycle of the user's own, at each kind of psi."""
    level, given = random_class(z, rng)
    if rng.random() < 0.5:
        chain = z.cycle(given)
        first = max(z.bars[bar][0] for bar in given)
    else:
        chain = disguised(z, given, level, rng)
        given = as_cycle(chain, source.dimension)
        first = max(z.filtered.values[simplex] for simplex in chain)
    last = z.filtered.before(z.death(chain, level))
    prominent = set(source.prominent.tolist()) & set(dict(z.representation(chain, first)))
    whole = min((z.filtered.before(z.bars[bar][1]) for bar in prominent), default=last)
    choices = [(level, level), ("terminal", last), ("birth", first), ("prominent", whole)]
    for turn, choice in enumerate(rng.permutation(4)):
        psi, at = choices[choice]
        expected = oracle.Extensions(z, at, [z.representation(chain, at)], y)
        check = assert_first_answer if turn else assert_whole_answer
        extension = extend_class(source, given, target, psi=psi)
        check(extension, expected)
        if extension.exists:
            # For one class, the baseline and the offsets are the whole answer.
            assert frozen(extension.baseline) in expected.at(extension.birth)
            assert z.p ** len(extension.offsets) == len(expected.at(extension.birth))


def _extends_as_defined(options, kinds):
    views = strategies.same_rows(kinds, options)
    source, target = (view.barcode() for view in views)
    z, y = decomposition(source, views[0].filtered), decomposition(target, views[1].filtered)
    rng = np.random.default_rng(options.seed)
    _some_bar(source, z, target, y, rng)
    _some_class(source, z, target, y, rng)


@pytest.mark.parametrize("kinds", strategies.PAIRS)
@pytest.mark.parametrize("dimension", [0, 1, 2])
def test_bars_and_classes_extend_as_defined(dimension, kinds):
    strategies.for_options(_extends_as_defined, dimension, kinds)


def test_changes_skips_an_identical_bar_that_brings_nothing_new():
    _extends_as_defined(strategies.options_from_seed(1, 89), "rips-rips")


class TestWhatIsNoCycleAtPsi:
    @pytest.fixture
    def square(self):
        """One bar, from 1 to sqrt(2), over F3."""
        return RipsFiltration([[0, 0], [1, 0], [1, 1], [0, 1]]).barcode(1, 3)

    @pytest.mark.parametrize(
        ("given", "psi", "message"),
        [
            (Cycle([(0, 1), (1, 2)]), 1.2, "boundary is not zero"),
            (Cycle([(0, 1), (1, 2)]), "terminal", "boundary is not zero"),
            (Cycle([(0, 1), (1, 2), (2, 3), (0, 3)]), 1.2, "not a cycle over F3"),
            (Cycle([(0, 1), (1, 2), (2, 3), (3, 0)]), 0.5, "enters at 1"),
            (Cycle([(0, 1), (1, 2), (2, 0)]), 1.2, r"\[0, 2\] enters at 1.41"),
            (Cycle([(0, 1), (1, 2), (2, 0)]), "terminal", "class is zero"),
            (Cycle([(0, 1), (1, 2), (2, 3), (3, 0)]), 2, "class is zero"),
            (Cycle([(0, 1), (1, 7), (7, 0)]), 1.2, "row 7"),
            (Cycle([(0,), (1,)], [1, -1]), 1.2, "dimension 0"),
            ({0: 1}, 0.5, "not yet a cycle"),
            ({0: 1}, 2, "class is zero"),
            ({0: 3}, "terminal", "class is zero"),
            ({1: 1}, "terminal", "out of range"),
        ],
    )
    def test_a_class_is_refused(self, square, given, psi, message):
        with pytest.raises(ValueError, match=message):
            extend_class(square, given, square, psi=psi)

    @pytest.mark.parametrize("psi", [0.5, np.sqrt(2), 2])
    def test_a_bar_is_refused_outside_its_life(self, square, psi):
        with pytest.raises(ValueError, match="outside the life"):
            extend_bar(square, 0, square, psi=psi)
