"""Barcodes, classes, their representations and Dowker duals against the oracle."""

import numpy as np
import pytest

from .. import strategies
from ..oracle import bases, dowker
from ..oracle.complexes import boundary
from .checks import (
    as_chain,
    as_cycle,
    assert_same_set,
    decomposition,
    disguised,
    frozen,
    random_class,
)


def _bars_and_classes(options, kind):
    (view,) = strategies.same_rows(kind, options)
    barcode, filtered, rng = view.barcode(), view.filtered, np.random.default_rng(options.seed)
    assert sorted(map(tuple, np.asarray(barcode).tolist())) == filtered.barcode()
    lengths = (barcode.deaths - barcode.births).tolist()
    assert lengths == sorted(lengths, reverse=True)
    basis = decomposition(barcode, filtered)
    for bar in range(len(barcode)):
        assert_same_set(barcode.terminal_classes(bar), bases.terminal_classes(basis, bar), barcode)

    for _ in range(3):
        level, combination = random_class(basis, rng)
        assert barcode.alive(level).tolist() == basis.alive(level)
        assert as_chain(barcode.cycle(combination), basis.p) == basis.cycle(combination)
        chain = disguised(basis, combination, level, rng)
        cycle = as_cycle(chain, options.dimension)
        for at in (level, float(rng.uniform(level, 3.5))):
            representation = basis.representation(chain, at)
            ends = (basis.birth(chain, at), basis.death(chain, at)) if representation else (at, at)
            for given in (cycle, combination):
                found = barcode.homology_class(given, at)
                assert frozen(found.representation) == representation
                assert (found.birth, found.death) == ends
                expected = bases.in_all_bases(basis, [representation], at)
                assert_same_set(barcode.representations(given, at), expected, barcode)

        entry = max(filtered.values[simplex] for simplex in chain)
        with pytest.raises(ValueError, match="not a cycle of the complex"):
            barcode.homology_class(cycle, np.nextafter(entry, -np.inf))
        chain.popitem()
        assert boundary(chain, basis.p)
        with pytest.raises(ValueError, match="boundary is not zero"):
            barcode.homology_class(as_cycle(chain, options.dimension), level)


@pytest.mark.parametrize("kind", ["rips", "witness", "explicit"])
@pytest.mark.parametrize("dimension", [0, 1, 2])
def test_bars_and_classes_are_as_defined(dimension, kind):
    strategies.for_options(_bars_and_classes, dimension, kind, share=0.24)


def _duality(options):
    views, rng = strategies.two_sets(options)[:2], np.random.default_rng(options.seed)
    barcode = views[0].barcode()
    barcodes = barcode, barcode.dual
    assert np.array_equal(barcode, barcode.dual)
    assert np.array_equal(barcode, views[1].barcode())
    sides = [decomposition(b, view.filtered) for b, view in zip(barcodes, views, strict=True)]
    for own, other in ((0, 1), (1, 0)):
        level, combination = random_class(sides[own], rng)
        chain = disguised(sides[own], combination, level, rng)
        entry = max(views[own].filtered.values[simplex] for simplex in chain)
        expected = dowker.dual(chain, views[own].data, views[other].filtered, entry)
        cycle = as_cycle(chain, options.dimension)
        found = as_chain(barcodes[own].filtration.dual_cycle(cycle, options.coeff), options.coeff)
        # The same class from the first moment on, sign included, and in the same bars.
        representation = sides[own].representation(chain, entry)
        assert sides[other].representation(expected, entry) == representation
        assert sides[other].representation(found, entry) == representation


@pytest.mark.parametrize("dimension", [0, 1, 2])
def test_dual_cycles_are_dowker_duals(dimension):
    strategies.for_options(_duality, dimension, share=0.24)
