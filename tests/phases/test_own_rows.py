"""A loop that only some rows make has a phase on those rows alone."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from skanalogous import PersistentExtension
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration


@pytest.mark.parametrize(("n_landmarks", "most_others"), [(None, 0.05), (200, 0.2)])
@pytest.mark.parametrize("seed", range(3))
def test_one_wave_in_a_quiet_series(seed, n_landmarks, most_others):
    series = np.random.default_rng(seed).normal(0, 0.1, 623)
    series[300:324] += np.sin(2 * np.pi * np.arange(24) / 24)
    X = sliding_window_view(series, 24)
    fitted = PersistentExtension(n_landmarks=n_landmarks, bars=1).fit(X, X)
    has_phase = ~np.isnan(fitted.matches_[0].x_phase)
    assert has_phase[288:313].all()
    assert np.delete(has_phase, np.arange(277, 324)).mean() < most_others
    assert f"a loop of {has_phase.sum()} of the 600 rows" in fitted.summary()


def test_a_tail_has_no_phase_and_a_tall_cylinder_has_one_everywhere():
    rng, ring = np.random.default_rng(0), make_circle(400, random_state=0)
    tail = np.column_stack([np.linspace(1, 5, 300), rng.normal(0, 0.05, 300)])
    phase = RipsFiltration(np.vstack([ring, tail])).barcode().phase(0)
    assert not np.isnan(phase[:400]).any()
    assert np.isnan(phase[400:][tail[:, 0] > 2.5]).all()
    cylinder = np.column_stack([ring, rng.uniform(0, 6, 400)])
    assert not np.isnan(RipsFiltration(cylinder).barcode().phase(0)).any()


@pytest.mark.parametrize(("n_dense", "spread"), [(200, 0.15), (400, 0.3), (800, 0.3), (200, 0.05)])
def test_a_dense_arc_of_a_ring_keeps_its_phase(n_dense, spread):
    rng = np.random.default_rng(0)
    angles = np.append(rng.uniform(0, 2 * np.pi, 200), rng.normal(1, spread, n_dense))
    X = np.column_stack([np.cos(angles), np.sin(angles)]) + rng.normal(0, 0.05, (len(angles), 2))
    assert not np.isnan(RipsFiltration(X).barcode().phase(0)).any()
