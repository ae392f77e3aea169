"""Algorithms 6 and 7 against the oracle."""

import numpy as np
import pytest

from skanalogous.matching import feature_centric, similarity_centric

from .. import strategies
from ..oracle import extensions as oracle
from ..sweeps import sweep
from .checks import analogy, assert_first_answer, assert_onward, assert_paper_sets, assert_routes


def _similarity(barcodes, dowker, x, y, rng):
    for bar in rng.permutation(len(dowker.rows.bars))[:2].tolist():
        psi, level = (
            ("birth", dowker.rows.bars[bar][0]) if rng.random() < 0.25 else ("terminal", None)
        )
        match = similarity_centric(*barcodes, bar, psi=psi)
        expected = oracle.similarity_centric(bar, dowker, x, y, level)
        for extension, extensions in zip((match.to_x, match.to_y), expected, strict=True):
            assert_first_answer(extension, extensions)
            assert_paper_sets(extension, extensions)
        assert (match.x_bar, match.y_bar) == (match.to_x.partner, match.to_y.partner)
        assert (match.cross_bar, match.to_cross) == (bar, None)


def _feature(barcodes, source, dowker, own, far, rng):
    for bar in rng.permutation(len(own.bars))[:1].tolist():
        match = feature_centric(*barcodes, bar, source=source)
        inward = oracle.of_bar(own, bar, dowker.rows)
        assert_first_answer(match.to_cross, inward)
        assert_onward(match, inward, dowker, far)
        assert_routes(match, oracle.feature_centric(inward, dowker, far))


def _both_methods(options):
    views = strategies.two_sets(options)
    cross, *sides = (views[i].barcode() for i in (0, 2, 3))
    dowker, x, y = analogy(views, cross, *sides)
    barcodes, rng = (*sides, cross), np.random.default_rng(options.seed)
    _similarity(barcodes, dowker, x, y, rng)
    _feature(barcodes, "X", dowker, x, y, rng)
    _feature(barcodes, "Y", dowker.transposed(), y, x, rng)


@pytest.mark.parametrize("dimension", sweep([0, 1, 2], quick=[1]))
def test_both_methods_give_the_papers_sets(dimension):
    strategies.for_options(_both_methods, dimension, share=0.48)


def test_identical_bars_go_on_with_all_the_witness_classes_that_die_first():
    _both_methods(strategies.options_from_seed(1, 15))


@pytest.mark.parametrize(
    ("dimension", "seed", "bar"), [(0, 2, 0), (1, 1, 0), (2, 4, 0), (2, 25, 1), (2, 30, 1)]
)
def test_several_routes(dimension, seed, bar):
    """Few random inputs have them in dimension 2."""
    views = strategies.two_sets(strategies.options_from_seed(dimension, seed))
    cross, *sides = (views[i].barcode() for i in (0, 2, 3))
    dowker, x, y = analogy(views, cross, *sides)
    expected = oracle.feature_centric(oracle.of_bar(x, bar, dowker.rows), dowker, y)
    assert len(expected) > 1
    assert_routes(feature_centric(*sides, cross, bar), expected)
