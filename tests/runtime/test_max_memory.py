"""A call holds max_memory or is refused at its start, and a tight limit changes no answer."""

import pickle
import tracemalloc

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.spatial.distance import pdist
from sklearn.cluster import KMeans

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_embeddings,
    topology_preservation_score,
)
from skanalogous._persistence import basis, cycle_search, filtered_complex, tree_rips
from skanalogous._persistence.bands import joined
from skanalogous._persistence.filtered_complex import FilteredComplex
from skanalogous._runtime.facade import core_of
from skanalogous.homology import RipsFiltration, WitnessFiltration

from ..matching import test_persistent_extension as against_oracle
from ..sweeps import sweep


def views(shape, n, n_columns=2):
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 2 * np.pi, n)

    def around(angles, noise):
        return np.column_stack([np.cos(angles), np.sin(angles)]) + rng.normal(0, noise, (n, 2))

    ring, corners = around(angles, 0.03), np.round(angles / (np.pi / 3)) * np.pi / 3
    blob, is_rare = rng.normal(0, 0.1, (n, 2)), np.arange(n)[:, None] % 10 == 0
    grid = np.indices((n // 20, 20)).reshape(2, -1).T * 1.0
    X, Y = {
        "clusters": (around(corners, 0.02), around(corners, 0.03)),
        "copies": (ring, around(corners, 0).round(3)),
        "lost": (ring, 10 * (ring > [0, 2]) + blob / 5),
        "torn": (ring, around(0.8 * angles, 0.03)),
        "rounded": ((4 * ring).round(), (3 * ring).round()),
        "grid": (grid, grid[:, ::-1]),
        "two rings": (ring + np.outer(np.arange(n) % 2, [4, 0]), ring),
        "beside a blob": (np.where(is_rare, ring, blob + 4),) * 2,
        "hanging blob": (np.where(is_rare, ring, blob + 0.9),) * 2,
    }[shape]
    # Further columns repeat the first, so that ties stay ties.
    return (points[:, [0, 1, *[0] * (n_columns - 2)]] for points in (X, Y))


SHAPES = ["clusters", "copies", "lost", "torn", "rounded", "grid", "two rings", "beside a blob"]


def read(fitted):
    """All that a user asks of a fit."""
    cycles = [(match.x_cycle, match.y_cycle, match.to_y.cycle) for match in fitted.matches_]
    return str(fitted.summary()), repr(fitted.matches_), fitted.transform().tobytes(), cycles


def peak_of(work):
    """And whether the work was refused."""
    tracemalloc.start()
    try:
        work()
    except MemoryError:
        return tracemalloc.get_traced_memory()[1], True
    else:
        return tracemalloc.get_traced_memory()[1], False
    finally:
        tracemalloc.stop()


def assert_held_at_the_least_accepted(start, finish=lambda result: None):
    """From 4 MB up, in steps of a fifth. Only `start` may refuse."""
    for allowed in 4e6 * 1.2 ** np.arange(25):
        results = []

        def work(allowed=allowed, results=results):
            results.append(start(allowed))
            finish(results[0])

        peak, is_refused = peak_of(work)
        assert peak < 1.1 * allowed
        assert is_refused != bool(results)
        if results:
            return
    pytest.fail("It was always refused.")


@pytest.mark.parametrize(
    "case",
    sweep(
        [(s, n, d) for s in [*SHAPES, "hanging blob"] for n, d in [(2000, 2), (2000, 3), (1500, 4)]]
    ),
)
def test_an_accepted_fit_is_read_and_pickled_within_max_memory(case):
    X, Y = views(*case)
    assert_held_at_the_least_accepted(
        lambda allowed: PersistentExtension(max_memory=allowed).fit(X, Y),
        lambda fitted: (read(fitted), pickle.dumps(fitted)),
    )


@pytest.mark.parametrize("method", sweep(["feature", "similarity"]))
@pytest.mark.parametrize("shape", sweep(SHAPES[:5]))
def test_analogous_bars_hold_max_memory(method, shape):
    X, Y = views(shape, 800)
    assert_held_at_the_least_accepted(
        lambda allowed: AnalogousBars(method=method, max_memory=allowed).fit(X, Y),
        lambda fitted: (read(fitted), pickle.dumps(fitted)),
    )


def test_given_matrices_are_read_and_pickled_within_max_memory():
    X, Y = map(pdist, views("torn", 1200))
    assert_held_at_the_least_accepted(
        lambda allowed: PersistentExtension(metric="precomputed", max_memory=allowed).fit(X, Y),
        lambda fitted: (read(fitted), pickle.dumps(fitted)),
    )


@pytest.mark.slow
def test_the_many_edges_that_a_few_centres_witness_hold_max_memory():
    X, _ = views("clusters", 5000)
    clusterer = KMeans(5, random_state=0)
    assert_held_at_the_least_accepted(
        lambda allowed: AnalogousBars(
            clusterer=clusterer, method="feature", max_memory=allowed
        ).fit(X),
        lambda fitted: (read(fitted), pickle.dumps(fitted)),
    )


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
@pytest.mark.parametrize("shape", sweep(SHAPES[:4]))
def test_scores_count_both_sides(shape):
    (X, _), (_, Y) = views(shape, 1500, 4), views(shape, 1500)
    assert_held_at_the_least_accepted(
        lambda allowed: compare_embeddings(X, {"Y": Y}, n_landmarks=None, max_memory=allowed), str
    )
    assert_held_at_the_least_accepted(
        lambda allowed: topology_preservation_score(X, Y, dimension=1, max_memory=allowed)
    )


def test_phases_are_refused_by_the_fit_that_is_to_give_them():
    X, Y = views("torn", 1500)
    assert_held_at_the_least_accepted(
        lambda allowed: PersistentExtension(output="phases", max_memory=allowed).fit(X, Y),
        lambda fitted: fitted.transform(X),
    )


def test_a_phase_takes_only_the_edges_of_its_own_component():
    X, _ = views("beside a blob", 1500)
    assert_array_equal(
        RipsFiltration(X, max_memory=2e7).barcode().phase(0), RipsFiltration(X).barcode().phase(0)
    )


def test_a_count_and_a_picture_do_without_a_phase_that_is_refused():
    X, Y = views("hanging blob", 1500)
    assert "a loop of roughly" in str(PersistentExtension(max_memory=2e7).fit(X, Y).summary())
    assert "roughly" not in str(PersistentExtension().fit(X, Y).summary())
    compare_embeddings(X, {"Y": Y}, n_landmarks=None, max_memory=3e7).plot()
    plt.close("all")


def leave_no_room(monkeypatch):
    """Small data then takes every way that large data takes under a tight limit."""
    for module in (filtered_complex, tree_rips):
        monkeypatch.setattr(module, "EDGES_PER_VERTEX", 2)
    monkeypatch.setattr(FilteredComplex, "can_hold", lambda self, count: count <= self.n_vertices)
    monkeypatch.setattr(tree_rips, "FEWEST_IN_SPACE", 0)


@pytest.mark.parametrize("coeff", sweep([3, 2]))
@pytest.mark.parametrize("n_columns", [2, 3, 4])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_tight_limit_changes_no_answer(shape, n_columns, coeff, monkeypatch):
    X, Y = views(shape, 120, n_columns)
    monkeypatch.setattr(tree_rips, "FEWEST_IN_SPACE", 0)

    def answers():
        fitted = PersistentExtension(coeff=coeff).fit(X, Y)
        barcode = fitted.barcode_x_
        # Of equally short cycles through copies, an extension takes the first that it meets.
        told = read(fitted)[: 3 if shape == "copies" else None]
        return told, [barcode.cycle(bar) for bar in range(min(len(barcode), 8))]

    expected = answers()
    leave_no_room(monkeypatch)
    monkeypatch.delattr(cycle_search.LoopFinder, "find_bar")
    monkeypatch.setattr(basis, "held_edges", lambda *_: None)
    assert answers() == expected


@pytest.mark.parametrize("method", ["feature", "similarity"])
@pytest.mark.parametrize("shape", ["clusters", "torn", "rounded"])
def test_a_tight_limit_changes_no_analogous_bar(shape, method, monkeypatch):
    X, Y = views(shape, 100)
    expected = read(AnalogousBars(method=method).fit(X, Y[:60]))
    leave_no_room(monkeypatch)
    assert read(AnalogousBars(method=method).fit(X, Y[:60])) == expected


@pytest.mark.sanitized
@pytest.mark.parametrize("shape", ["clusters", "copies", "rounded", "grid"])
def test_small_bands_have_the_same_edges(shape, monkeypatch):
    _, points = views(shape, 200)
    cross = np.abs(points[:, None] - points[:30]).sum(axis=2)

    def edges():
        for complex in map(core_of, [RipsFiltration(points), WitnessFiltration(cross)]):
            # The second pass starts with the bands that the first has kept.
            for _ in range(2):
                bands = list(complex.bands(1))
                yield joined(iter(bands), 1), max(len(band.values) for band in bands)

    expected = list(edges())
    leave_no_room(monkeypatch)
    for (whole, _), (found, largest) in zip(expected, edges(), strict=True):
        assert_array_equal(found.simplices, whole.simplices)
        assert_array_equal(found.values, whole.values)
        assert largest <= 4 * len(points)


@pytest.mark.parametrize("kinds", ["rips-rips", "rips-witness"])
@pytest.mark.parametrize("dimension", sweep([1, 2]))
def test_extensions_agree_with_the_oracle_where_ties_are_split(dimension, kinds, monkeypatch):
    leave_no_room(monkeypatch)
    against_oracle.test_bars_and_classes_extend_as_defined(dimension, kinds)
