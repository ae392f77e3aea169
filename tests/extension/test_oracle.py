"""The oracle itself, and whether its inputs are worth testing on."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

from skanalogous import AnalogousBars

from .. import strategies
from ..homology.checks import decomposition
from ..oracle import bases, complexes
from ..oracle import extensions as oracle


@pytest.mark.parametrize(("p", "n"), [(2, 4), (3, 3), (5, 2)])
def test_row_operations_reach_what_the_matrices_do(p, n):
    rng = np.random.default_rng(p)
    for _ in range(12):
        allowed = bases.pattern(rng.integers(2, size=(n, 2)).tolist())
        for vector in map(tuple, rng.integers(p, size=(4, n)).tolist()):
            expected = bases.orbit_by_enumeration(vector, allowed, p)
            assert bases.orbit_by_row_operations(vector, allowed, p) == expected


def test_identical_bars_have_the_general_linear_group():
    assert len(bases.matrices(3, bases.pattern([(0, 1)] * 3), 2)) == 168
    assert len(bases.matrices(2, bases.pattern([(0, 2), (1, 3)]), 5)) == 4 * 4 * 5


def test_a_false_decomposition_is_refused():
    edges = {(0, 1): 1, (1, 2): 1, (0, 2): 1, (2, 3): 2, (0, 3): 2}
    values = {(v,): 0 for v in range(4)} | edges | {(0, 2, 3): 3, (0, 1, 2): 4}
    filtered = complexes.Filtered(values, 1, 3)
    bars = filtered.barcode()
    assert bars == [(1, 4), (2, 3)]
    old, young = (complexes.boundary({s: 1}, 3) for s in [(0, 1, 2), (0, 2, 3)])
    complexes.Decomposition(filtered, bars, [old, young])
    both = complexes.combine([1, 1], [old, young], 3)
    for cycles in ([young, old], [old, both], [both, young], [old, {}]):
        with pytest.raises(AssertionError):
            complexes.Decomposition(filtered, bars, cycles)


def _features(options, kinds):
    views = strategies.same_rows(kinds, options)
    z, y = (decomposition(view.barcode(), view.filtered) for view in views)
    found = [oracle.of_bar(z, bar, y) for bar in range(len(z.bars))]
    first = [e.at(e.birth) for e in found if e.births]
    pairs = list(itertools.combinations(z.bars, 2))
    return {
        "several bars": bool(pairs),
        "identical bars": any(a == b for a, b in pairs),
        "other ties": any(a != b and (a[0] == b[0] or a[1] == b[1]) for a, b in pairs),
        "infinite bars": any(death == math.inf for _, death in z.bars),
        "a partner": any(() not in members for members in first),
        "a lost class": any(() in members for members in first),
        "no extension": len(first) < len(found),
        "offsets": any(e.births and len(e.at(e.birth)) > len(e.classes) for e in found),
        "several parameters": any(len(e.parameters) > 1 for e in found),
        f"F{options.coeff}": True,
    }


@pytest.mark.parametrize("dimension", [0, 1, 2])
@pytest.mark.slow
def test_the_inputs_have_every_feature(dimension):
    counts = Counter()
    for seed, kinds in zip(range(40), itertools.cycle(strategies.PAIRS)):
        counts.update(_features(strategies.options_from_seed(dimension, seed), kinds))
    assert len(counts) == 12
    assert min(counts.values()) >= 2, counts
    assert min(counts["several bars"], counts["a partner"]) >= 20, counts


@pytest.mark.parametrize("dimension", [0, 1, 2])
@pytest.mark.slow
def test_the_two_sets_often_have_analogous_bars(dimension):
    counts = Counter()
    for seed in range(20):
        options = strategies.options_from_seed(dimension, seed)
        cross, _, x, y = (view.data for view in strategies.two_sets(options))
        model = AnalogousBars(
            dimension=dimension,
            coeff=options.coeff,
            max_edge_length=options.limit,
            metric="precomputed",
            bars="all",
        )
        matches = model.fit(x, y, cross).matches_
        counts["both sides"] += any(None not in (m.x_bar, m.y_bar) for m in matches)
        matches = model.set_params(method="feature").fit(x, y, cross).matches_
        counts["all the way"] += any(any(match.bar_extensions()) for match in matches)
    assert min(counts.values()) >= 10, counts
