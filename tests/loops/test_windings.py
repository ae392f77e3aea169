"""A loop that runs twice alongside itself is one loop, though F2 gives it two bars."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from ripser import ripser

from skanalogous import AnalogousBars, PersistentExtension, topology_preservation_score
from skanalogous.datasets import make_torus
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import topology_preservation_report

from ..sweeps import sweep
from .shapes import TURN, drawn, on_circle, on_grid


def wound_ring(seed, apart=0.4, turns=2, n_rows=240):
    """Its strands are 2 * `apart` from each other, around a hole of radius 1."""
    rng = np.random.default_rng(seed)
    angles = TURN * (np.arange(n_rows) + rng.uniform(-0.5, 0.5, n_rows)) / n_rows
    points = np.hstack([apart * on_circle(angles), on_circle(turns * angles)])
    return points + rng.normal(0, 0.01, points.shape), angles


@pytest.mark.parametrize(("turns", "apart"), [(2, 0.4), (2, 0.6), (3, 0.5)])
@pytest.mark.parametrize("seed", sweep(range(3)))
def test_the_prominent_bar_is_the_one_that_ripser_continues_over_another_prime(seed, turns, apart):
    X, _ = wound_ring(seed, apart, turns)
    barcode = RipsFiltration(X).barcode(coeff=turns)
    two = np.asarray(barcode)[:2]
    other = ripser(X, coeff=5)["dgms"][1]
    whole = other[np.ptp(other, axis=1).argmax()]
    assert_allclose(whole, [two[:, 0].min(), two[:, 1].max()], rtol=1e-5)
    assert barcode.prominent.tolist() == [two[:, 0].argmin()]


@pytest.mark.parametrize("apart", [0.1, 0.15])
@pytest.mark.parametrize("seed", range(2))
def test_close_strands_are_still_one_loop_that_is_wound_twice(seed, apart):
    X, angles = wound_ring(seed, apart)
    assert topology_preservation_score(X, drawn(angles, 0), dimension=1) > 0.95
    assert topology_preservation_score(X, drawn(2 * angles, 0), dimension=1) < 0.1


@pytest.mark.parametrize("seed", range(3))
def test_the_plain_ring_beats_the_one_that_is_wound_twice(seed):
    X, angles = wound_ring(seed)
    assert topology_preservation_score(X, X) == 1
    assert topology_preservation_score(X, drawn(angles, seed)) > 0.95
    report = topology_preservation_report(X, drawn(2 * angles, seed))
    assert report.score < 0.1
    assert (report.precision, report.n_revealed) == (1, 0)


def test_the_words():
    X, angles = wound_ring(0)
    note = "X bar 0 is not another loop"
    summary = PersistentExtension().fit(X, drawn(angles, 0)).summary()
    assert summary.statuses == ["preserved"]
    assert note in summary
    twice = drawn(2 * angles, 0)
    assert "wound twice" in PersistentExtension().fit(X, twice).summary()
    for options in ({"bars": 2}, {"source": "Y"}):
        fitted = PersistentExtension(**options).fit(X, twice)
        summary = fitted.summary()
        assert summary.statuses[0] == "preserved"
        assert "revealed" not in summary
        assert "noise" not in summary
        assert repr(pickle.loads(pickle.dumps(fitted)).summary()) == repr(summary)


def test_strands_that_nearly_touch_are_one():
    X, angles = wound_ring(0, apart=0.08)
    assert topology_preservation_score(X, drawn(2 * angles, 0)) > 0.95


@pytest.mark.parametrize("apart", [0.4, 0.6])
def test_several_wound_rings_far_apart(apart):
    parts = [wound_ring(seed, apart, n_rows=120) for seed in range(6)]
    offsets = on_grid(np.repeat(np.arange(6), 120), 20)
    X, angles = np.vstack([part[0] for part in parts]), np.concatenate([part[1] for part in parts])
    X[:, :2] += offsets
    fitted = PersistentExtension().fit(X, drawn(angles, 0) + offsets)
    assert fitted.summary().statuses == ["preserved"] * 6
    assert fitted.score() > 0.9
    assert np.ptp(fitted.barcode_x_.prominence[fitted.barcode_x_.prominent]) < 0.05
    assert topology_preservation_score(X, drawn(2 * angles, 0) + offsets) < 0.1


def test_a_wound_ring_against_a_sample_of_itself():
    X, _ = wound_ring(0)
    assert AnalogousBars().fit(X, X[::2]).summary().statuses == ["preserved"]


@pytest.mark.parametrize("seed", range(3))
def test_a_long_wavy_loop_beside_a_wider_one_is_no_wound_ring(seed):
    """It is long enough to go twice around the other, so only the algebra tells."""
    angles = TURN * np.arange(400) / 400
    wavy = np.hstack([0.7 * on_circle(angles), 0.15 * on_circle(15 * angles)])
    wide = np.pad(drawn(angles[::10], seed, noise=0.01), [(0, 0), (2, 0)]) + 2
    assert len(RipsFiltration(np.vstack([wavy, wide])).barcode().prominent) == 2
    assert len(RipsFiltration(make_torus(500, random_state=seed)).barcode().prominent) == 2


@pytest.mark.parametrize("seed", [0, 10])
def test_the_shadow_of_a_knot_is_not_lost(seed):
    angles = TURN * np.arange(150) / 150
    flat = np.column_stack(
        [np.sin(angles) + 2 * np.sin(2 * angles), np.cos(angles) - 2 * np.cos(2 * angles)]
    )
    X = np.pad(flat, [(0, 0), (0, 1)]) + np.random.default_rng(seed).normal(0, 0.03, (150, 3))
    X[:, 2] -= np.sin(3 * angles)
    (match,) = PersistentExtension().fit(X, X[:, :2]).matches_
    assert match.status in ("weakened", "split")
