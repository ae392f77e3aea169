"""On symmetric data, the rows that are named for a tear or a pinch do not turn on last digits."""

import numpy as np
import pytest

from skanalogous import PersistentExtension
from skanalogous._loops.constants import NEAR_TIE
from skanalogous._loops.track import ranked

from ..last_digits import nudged
from ..sweeps import sweep
from .shapes import TURN, on_circle


def in_arcs(angles, n_arcs):
    """Equal arcs, with equal gaps between them."""
    places = np.arange(len(angles))
    return on_circle(angles - 0.3 * TURN * (places * n_arcs % len(angles)) / (n_arcs * len(angles)))


def eight(angles):
    return np.column_stack([np.cos(angles), np.sin(2 * angles) / 2])


DAMAGES = {
    "torn twice": lambda angles: in_arcs(angles, 2),
    "torn three times": lambda angles: in_arcs(angles, 3),
    "crossed between rows": lambda angles: eight(angles + angles[1] / 2),
    "crossed twice": lambda angles: np.column_stack([np.cos(angles), np.sin(3 * angles) / 2]),
    "trefoil": lambda angles: on_circle(angles) + 2 * on_circle(-2 * angles),
    "pinched": lambda angles: on_circle(angles) * (0.03 + np.cos(angles)[:, None] ** 2) ** [0, 1],
    "thin": lambda angles: on_circle(angles) * [1, 0.08],
    "folded": lambda angles: on_circle(angles) * [1, 0],
    "scrambled": lambda angles: on_circle(37 * angles),
}


def places(X, Y):
    (match,) = PersistentExtension().fit(X, Y).matches_
    return match.tears.tolist(), match.pinches.tolist()


# The loop is examined on all of 90 rows, and on a sample of more.
@pytest.mark.parametrize("n_rows", sweep([120, 42, 90, 192, 402]))
@pytest.mark.parametrize("damage", DAMAGES)
def test_the_same_rows_are_named(damage, n_rows):
    angles = TURN * np.arange(n_rows) / n_rows
    order = np.random.default_rng(0).permutation(n_rows)
    X, Y = on_circle(angles)[order], DAMAGES[damage](angles)[order]
    expected = places(X, Y)
    assert any(expected)
    for seed in range(3):
        assert places(nudged(X, seed), nudged(Y, seed)) == expected


def test_equal_tears_go_by_their_rows_and_a_wider_one_goes_first():
    angles = TURN * np.arange(120) / 120
    X, Y = on_circle(angles), in_arcs(angles, 3)
    assert places(X, Y)[0] == [[0, 119], [39, 40], [79, 80]]
    Y[79] += 1e-6 * (Y[79] - Y[80])
    assert places(X, Y)[0] == [[79, 80], [0, 119], [39, 40]]


def test_only_near_ties_are_ranked_by_rows():
    values = np.array([1 + 10 * NEAR_TIE, 1, 1 + NEAR_TIE / 10, 0, np.inf, np.inf])
    assert ranked(values, np.array([0, 5, 4, 3, 2, 1])).tolist() == [3, 2, 1, 0, 5, 4]
