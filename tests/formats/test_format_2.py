"""A pickle means the same under another kernel and other rounding, and notices another metric."""

import copy
import pickle
import pickletools

import numpy as np
import pytest
from scipy import sparse

from skanalogous import PersistentExtension
from skanalogous._persistence.intervals import Intervals
from skanalogous._persistence.realignment import with_coordinates_changed
from skanalogous._persistence.rips import RipsComplex
from skanalogous._persistence.tree_rips import TreeRipsComplex
from skanalogous._persistence.witness import WitnessComplex
from skanalogous._runtime.facade import core_of
from skanalogous.datasets import make_circle, make_torus
from skanalogous.homology import RipsFiltration

from .results import Ruler, answers, estimators, grid, own_classes


def in_random_basis(reduction, dimension, prime):
    """Add the bars below to each bar, mix identical bars, and scale where a kernel may."""
    bars, rng = Intervals(*reduction[:3]), np.random.default_rng(0)
    mixing = np.identity(len(bars), np.int64)
    additions = np.identity(len(bars), np.int64)
    for position in range(len(bars)):
        lower = np.arange(len(bars)) < position
        may_be_added = bars.below(position) | (bars.identical(position) & lower)
        additions[position, may_be_added] = rng.integers(prime, size=may_be_added.sum())
        higher = bars.identical(position) & ~lower
        mixing[position, higher] = rng.integers(prime, size=higher.sum())
        may_scale = dimension > 1 or bars.identical(position).sum() > 1
        mixing[position, position] = rng.integers(1, prime) if may_scale else 1
    change = sparse.csr_array(mixing @ additions % prime)
    return with_coordinates_changed(reduction, change, prime)


def use_another_kernel(monkeypatch):
    for kind in (RipsComplex, TreeRipsComplex, WitnessComplex):

        def reduce(complex, dimension, prime, own=kind.reduce):
            reduction = own(complex, dimension, prime)
            return in_random_basis(reduction, dimension, prime) if dimension else reduction

        monkeypatch.setattr(kind, "reduce", reduce)


def test_the_other_kernel_has_other_cocycles_and_the_same_bars(monkeypatch):
    filtration = RipsFiltration(make_torus(40, random_state=0))
    ours = filtration.barcode(1, 3)
    use_another_kernel(monkeypatch)
    other = filtration.barcode(1, 3)
    cycle, birth = core_of(ours).bar_cycle(len(ours) - 1), core_of(ours).bars.births[-1]
    assert np.array_equal(ours, other)
    assert core_of(ours).cocycles.evaluate(cycle, birth) != core_of(other).cocycles.evaluate(
        cycle, birth
    )


def stored_before_and_after_asking(results):
    """Pairs of a pickle, and its result's answers."""
    for name, result in results.items():
        unasked = pickle.dumps(result)
        expected = answers(result)
        yield f"{name}, unasked", unasked, expected
        yield f"{name}, asked", pickle.dumps(result), expected


@pytest.mark.parametrize("coeff", [2, 3])
def test_another_basis_gives_the_same_answers(coeff, monkeypatch):
    stored = list(stored_before_and_after_asking(estimators(coeff) | own_classes()))
    use_another_kernel(monkeypatch)
    for name, data, expected in stored:
        assert answers(pickle.loads(data)) == expected, name


@pytest.mark.parametrize(("before", "after"), [(0, 4e-16), (4e-16, 0), (0, 1e-7)])
def test_other_rounding_gives_the_same_answers(before, after, monkeypatch):
    monkeypatch.setattr(Ruler, "rounding", before)
    results = estimators(3, Ruler()) | own_classes(Ruler())
    stored = list(stored_before_and_after_asking(results))
    monkeypatch.setattr(Ruler, "rounding", after)
    refitted = PersistentExtension(metric=Ruler()).fit(grid(4, 5))
    assert not np.array_equal(refitted.barcode_x_, results["grid"].barcode_x_)
    for name, data, expected in stored:
        assert answers(pickle.loads(data)) == expected, name


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
def test_scores_survive_rounding_and_a_second_pickling(monkeypatch):
    fitted = estimators(2, Ruler())
    scores = {name: estimator.score() for name, estimator in fitted.items() if name != "grid"}
    data = pickle.dumps(fitted)
    monkeypatch.setattr(Ruler, "rounding", 4e-16)
    for _ in range(2):
        loaded = pickle.loads(data)
        assert {name: loaded[name].score() for name in scores} == pytest.approx(scores, abs=1e-9)
        data = pickle.dumps(loaded)


@pytest.mark.parametrize("power", [0.2, 1.001])
def test_a_changed_metric_gets_an_error_and_no_other_verdict(power, monkeypatch):
    X = make_circle(40, random_state=0)
    fitted = PersistentExtension(metric=Ruler()).fit(X, 2 * X)
    data, summary = pickle.dumps(fitted), str(fitted.summary())
    monkeypatch.setattr(Ruler, "power", power)
    loaded = pickle.loads(data)
    assert str(loaded.summary()) == summary
    for needs_distances in (
        loaded.score,
        lambda: loaded.matches_[0].to_y.at(2.5),
        lambda: loaded.transform(X[::-1]),
        lambda: loaded.set_params(output="samples").transform(X),
    ):
        with pytest.raises(RuntimeError, match=r"metric no longer gives.*fit again"):
            needs_distances()
    # Nothing is lost: it can be stored again, and works once the metric is back.
    data = pickle.dumps(loaded)
    monkeypatch.setattr(Ruler, "power", 1.0)
    assert pickle.loads(data).score() == fitted.score()


def test_answers_already_given_need_no_reduction(monkeypatch):
    X = make_torus(200, random_state=0)
    fitted = PersistentExtension().fit(X, X * [2, 2, 1, 1])

    def asked(estimator):
        (match, *_), barcode = estimator.matches_, estimator.barcode_x_
        extension = match.to_y
        lists = barcode.prominence.tolist(), extension.changes.tolist(), extension.offsets
        return str(estimator.summary()), match.x_cycle, match.y_cycle, barcode.cycle(5), *lists

    expected = asked(fitted)
    data = pickle.dumps(fitted)
    monkeypatch.delattr(RipsComplex, "compute_matrix")
    assert asked(pickle.loads(data)) == expected


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
def test_a_pickle_names_no_internal_module():
    """So that the inside can be rearranged without another format."""
    fitted = estimators(3)
    for estimator in fitted.values():
        answers(estimator)
        estimator.score()
    strings = {argument for _, argument, _ in pickletools.genops(pickle.dumps(fitted, 4))}
    assert {name for name in strings if str(name).startswith("skanalogous")} == {
        "skanalogous._runtime.storage",
        "skanalogous.estimators._analogous_bars",
        "skanalogous.estimators._persistent_extension",
    }


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda e: pickle.loads(pickle.dumps(e))])
def test_one_barcode_stays_one_object(duplicate):
    X = make_circle(40, random_state=0)
    estimator = duplicate(PersistentExtension().fit(X, 2 * X))
    extension = estimator.matches_[0].to_y
    assert extension.source is estimator.barcode_x_
    assert extension.at(1.0).barcode is extension.target is estimator.barcode_y_


@pytest.mark.slow
def test_tied_points_pickle_small():
    points = grid(12, 13, 13)
    assert len(pickle.dumps(PersistentExtension(bars=1).fit(points))) < 2**20
