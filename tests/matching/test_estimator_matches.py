"""The estimators' `matches_` against the oracle, and under a reordering of the rows."""

import math
from collections import defaultdict

import numpy as np
import pytest

from skanalogous import AnalogousBars, PersistentExtension

from .. import strategies
from ..homology.checks import as_chain, decomposition
from ..oracle import extensions as oracle
from ..oracle import linear
from ..oracle.bases import terminal_classes
from ..sweeps import sweep
from .checks import analogy, assert_first_answer, assert_onward, assert_routes, dense


def _parameters(options):
    return {
        "dimension": options.dimension,
        "coeff": options.coeff,
        "max_edge_length": options.limit,
        "metric": "precomputed",
        "bars": "all",
    }


def _blocks(basis):
    blocks = defaultdict(list)
    for bar, ends in enumerate(basis.bars):
        blocks[ends].append(bar)
    return blocks.values()


def _part(representation, block):
    return tuple((bar, c) for bar, c in representation if bar in block)


def _arrivals(whole, block):
    """When the classes of a block that extend gain each dimension; inf for never."""
    times = []
    for level in sorted(set(whole.births.values())):
        parts = [_part(tau, block) for tau, birth in whole.births.items() if birth <= level]
        times += [level] * (linear.rank(dense(parts, max(block) + 1), whole.p) - len(times))
    return times + [math.inf] * (len(block) - len(times))


def _shared_out(source, target, extensions, cycles, *, ordered=True):
    """Check each bar's extension, given a cycle of the class that it got. Yields the oracle's."""
    assert len(extensions) == len(source.bars)
    for block in _blocks(source):
        whole = oracle.of_bar(source, block[0], target)
        births = [extensions[bar].birth for bar in block]
        assert (births if ordered else sorted(births)) == _arrivals(whole, block)
        known = [bar for bar in block if len(cycles[bar])]
        heads = [
            _part(source.representation(as_chain(cycles[bar], source.p), whole.psi), block)
            for bar in known
        ]
        assert linear.rank(dense(heads, len(source.bars)), source.p) == len(heads)
        for bar, head in zip(known, heads, strict=True):
            multiples = {tuple((b, c * f % source.p) for b, c in head) for f in range(1, source.p)}
            own = [tau for tau in terminal_classes(source, bar) if _part(tau, block) in multiples]
            expected = oracle.Extensions(source, whole.psi, own, target)
            assert_first_answer(extensions[bar], expected)
            yield bar, expected


def _fit_extension(kinds, views, options):
    """Returns the estimator, with the first view as the source."""
    first, second = (view.data for view in views)
    model = PersistentExtension(**_parameters(options))
    if kinds == "rips-rips":
        return model.fit(first, second)
    if kinds == "rips-witness":
        return model.fit(first, cross=second)
    if kinds == "witness-rips":
        return model.set_params(source="Y").fit(second, cross=first)
    return model.set_params(max_edge_length=None).fit(*(view.filtration() for view in views))


def _persistent_extension(options, kinds):
    views = strategies.same_rows(kinds, options)
    model = _fit_extension(kinds, views, options)
    own, other = "yx" if model.source == "Y" else "xy"
    z, y = (
        decomposition(getattr(model, f"barcode_{side}_"), view.filtered)
        for side, view in zip((own, other), views, strict=True)
    )
    extensions = [getattr(match, f"to_{other}") for match in model.matches_]
    cycles = [getattr(match, f"{own}_cycle") for match in model.matches_]
    assert len(list(_shared_out(z, y, extensions, cycles))) == len(z.bars)
    for bar, (match, extension) in enumerate(zip(model.matches_, extensions, strict=True)):
        assert getattr(match, f"{own}_bar") == bar
        assert getattr(match, f"{other}_bar") == extension.partner
        assert getattr(match, f"to_{own}") is None


@pytest.mark.parametrize("kinds", strategies.PAIRS)
@pytest.mark.parametrize("dimension", [0, 1, 2])
def test_persistent_extension(dimension, kinds):
    strategies.for_options(
        _persistent_extension, dimension, kinds, share=0.2, steps=(0, *strategies.TIED_STEPS)
    )


def _analogous_bars(options):
    views = strategies.two_sets(options)
    data = views[2].data, views[3].data, views[0].data
    model = AnalogousBars(**_parameters(options)).fit(*data)
    barcodes = model.barcode_cross_, model.barcode_x_, model.barcode_y_
    dowker, x, y = analogy(views, *barcodes)
    to_x, to_y = ([getattr(match, name) for match in model.matches_] for name in ("to_x", "to_y"))
    on_x = dict(_shared_out(dowker.rows, x, to_x, [e.cycle for e in to_x]))
    on_y = dict(_shared_out(dowker.columns, y, to_y, [e.cycle for e in to_y], ordered=False))
    for bar in on_x.keys() & on_y.keys():
        # It is one witness class that goes to both sides.
        psi = on_x[bar].psi
        duals = {dowker.columns.representation(dowker.dual(t), psi) for t in on_x[bar].classes}
        assert duals == on_y[bar].classes

    source = "XY"[options.seed % 2]
    model.set_params(method="feature", source=source).fit(*data)
    dowker, own, far = (dowker, x, y) if source == "X" else (dowker.transposed(), y, x)
    inwards = [match.to_cross for match in model.matches_]
    cycles = [getattr(match, f"{source.lower()}_cycle") for match in model.matches_]
    for bar, inward in _shared_out(own, dowker.rows, inwards, cycles):
        assert_onward(model.matches_[bar], inward, dowker, far)
        if bar == len(inwards) - 1:
            assert_routes(model.matches_[bar], oracle.feature_centric(inward, dowker, far))


@pytest.mark.parametrize("dimension", sweep([0, 1, 2], quick=[1]))
def test_analogous_bars(dimension):
    strategies.for_options(_analogous_bars, dimension, share=0.3, steps=(0, *strategies.TIED_STEPS))


def _invariants(model, *data):
    model.fit(*data)
    barcodes = [getattr(model, f"barcode_{side}_", []) for side in ("x", "y", "cross")]
    ends = [
        [(e.birth, e.death) for e in (match.to_x, match.to_y, match.to_cross) if e]
        for match in model.matches_
    ]
    return [np.asarray(barcode).tolist() for barcode in barcodes], ends, model.score(*data)


def _assert_order_is_irrelevant(parameters, x, other, y, cross, rng):
    """`other` has the rows of `x`, and `y` the columns of `cross`."""

    def answers(rows, columns):
        dx, dy, relation = (
            x[np.ix_(rows, rows)],
            y[np.ix_(columns, columns)],
            cross[rows][:, columns],
        )
        return [
            _invariants(PersistentExtension(**parameters), dx, other[np.ix_(rows, rows)]),
            _invariants(PersistentExtension(source="Y", **parameters), dx, None, relation),
            _invariants(AnalogousBars(**parameters), dx, dy, relation),
            _invariants(AnalogousBars(method="feature", **parameters), dx, dy, relation),
        ]

    expected = answers(np.arange(len(x)), np.arange(len(y)))
    assert answers(rng.permutation(len(x)), rng.permutation(len(y))) == expected


def _reordered(options):
    cross, _, x, y = (view.data for view in strategies.two_sets(options))
    rng = np.random.default_rng(options.seed)
    shifts = np.triu(rng.integers(2, size=x.shape), 1) * options.step
    _assert_order_is_irrelevant(_parameters(options), x, x + shifts + shifts.T, y, cross, rng)


@pytest.mark.parametrize("dimension", sweep([0, 1, 2], quick=[1]))
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
def test_the_order_of_tied_rows_changes_nothing(dimension):
    strategies.for_options(_reordered, dimension, share=0.2, steps=strategies.TIED_STEPS)


def _reordered_lattice(options):
    rng = np.random.default_rng(options.seed)
    n_axes, side = (3, 4) if options.dimension == 2 else (2, 7)
    lattice = np.indices([side] * n_axes).reshape(n_axes, -1).T
    p, q = (rng.permutation(lattice)[:size] for size in (30, 26))

    def between(first, second):
        return np.abs(first[:, None] - second).sum(axis=2).astype(float)

    moved = p + (rng.random(p.shape) < 0.2)
    matrices = between(p, p), between(moved, moved), between(q, q), between(p, q)
    _assert_order_is_irrelevant(_parameters(options), *matrices, rng)


@pytest.mark.parametrize("dimension", sweep([0, 1, 2], quick=[1]))
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
def test_the_order_of_lattice_points_changes_nothing(dimension):
    strategies.for_options(_reordered_lattice, dimension, share=0.08)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
def test_identical_bars_are_told_apart_beyond_the_witness_complex():
    _reordered_lattice(strategies.Options(0, 3, 0, "cut", 3_711_582_217))
