"""A tear or a pinch is at best "weakened", and is not told where there is none."""

import numpy as np
import pytest

from skanalogous import PersistentExtension

from ..sweeps import sweep
from .shapes import TURN, drawn, in_columns, lumpy_circle, on_circle

ANGLES = np.random.default_rng(0).uniform(0, TURN, 300)
RING = in_columns(on_circle(ANGLES), 10, 0.05, 0)
CURL = on_circle(ANGLES) + 0.8 * on_circle(2 * ANGLES)


@pytest.mark.parametrize(("Y", "places"), [(on_circle(0.87 * ANGLES), "tears"), (CURL, "pinches")])
def test_a_ring_with_a_wide_hole_and_one_flaw_is_weakened(Y, places):
    fitted = PersistentExtension().fit(RING, Y)
    (match,) = fitted.matches_
    assert min(match.evidence.life, match.evidence.width, match.evidence.closure) >= 0.5
    assert len(getattr(match, places)) == match.evidence.n_tears + match.evidence.n_pinches == 1
    assert (match.status, match.retention) == ("weakened", 0.4)
    assert fitted.score() < 0.6


@pytest.mark.parametrize("seed", sweep(range(8)))
def test_a_noisy_loop_does_not_damage_a_perfect_circle(seed):
    X, angles = lumpy_circle(seed, 0.35, 30)
    model = PersistentExtension(metric="resistance", bars=1)
    (match,) = model.fit(X, on_circle(angles)).matches_
    assert match.status == "lost" or not len(match.tears) + len(match.pinches)
    (match,) = model.fit(X, drawn(angles, seed) * [1, 0.1]).matches_
    assert (match.pinches[:, 0] != match.pinches[:, 1]).all()


@pytest.mark.parametrize("seed", range(5))
def test_few_rows_whose_neighbours_are_right_are_not_scrambled(seed):
    ring = on_circle(TURN * np.arange(7) / 7)
    Y = (
        np.hstack([ring, 5 * np.eye(7)])
        @ np.linalg.qr(np.random.default_rng(seed).normal(size=(384, 9)))[0].T
    )
    assert "scrambled" not in PersistentExtension().fit(ring, Y).summary()
    assert "scrambled" in PersistentExtension().fit(ring, Y[[0, 3, 6, 2, 5, 1, 4]]).summary()


@pytest.mark.parametrize("fill", [1e12, 1e20, 9.97e36])
def test_a_fill_value_hides_no_tear(fill):
    def tears(value):
        X = RING.copy()
        X[7, 3] = value
        return PersistentExtension().fit(X, ANGLES).matches_[0].tears.tolist()

    assert len(tears(1e6)) == 1
    assert tears(fill) == tears(1e6)


def test_a_ring_in_eight_pieces_is_torn():
    pieces, within = np.divmod(ANGLES, TURN / 8)
    Y = drawn(pieces * TURN / 8 + 0.2 * within, 1, 0.01)
    (match,) = PersistentExtension().fit(drawn(ANGLES, 0, 0.02), Y).matches_
    assert match.status == "weakened"
    assert 7 <= len(match.tears) <= 8


def test_a_loop_that_is_wound_twice_lies_on_itself():
    (match,) = PersistentExtension(coeff=5).fit(RING, drawn(2 * ANGLES, 1)).matches_
    assert len(match.pinches)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
def test_noise_does_not_scramble_itself():
    X = np.random.default_rng(0).normal(size=(200, 100))
    assert "scrambled" not in PersistentExtension().fit(X, X).summary()
