"""Shapes that are in one piece, so that any cluster found in them is false."""

import numpy as np
from sklearn.datasets import make_swiss_roll


def _with_noise(points: np.ndarray, n_columns: int, noise: float, rng) -> np.ndarray:
    cloud = rng.normal(0, noise, (len(points), n_columns))
    cloud[:, : points.shape[1]] += points
    return cloud


def ring(n: int, rng) -> np.ndarray:
    turns = np.exp(2j * np.pi * rng.random(n))
    return _with_noise(np.column_stack([turns.real, turns.imag]), 3, 0.05, rng)


def sheet(n: int, rng) -> np.ndarray:
    return _with_noise(rng.random((n, 2)), 3, 0.002, rng)


def swiss_roll(n: int, rng) -> np.ndarray:
    return make_swiss_roll(n, noise=0.1, random_state=rng.integers(2**31))[0]


def curve(n: int, rng) -> np.ndarray:
    """A helix without noise, whose gaps are as wide as chance can make them."""
    angles = rng.uniform(0, 10, n)
    return np.column_stack([angles, np.cos(angles), np.sin(angles)])


def tree(n: int, rng) -> np.ndarray:
    """A stem that forks twice. Each of its seven arms runs along an axis of its own."""
    points, arms, rows = np.zeros((n, 8)), rng.integers(1, 8, n), np.arange(n)
    points[rows, arms] = rng.random(n)
    # Arm k grows from the end of arm k // 2. The column 0 stands for no arm.
    points[rows, arms // 2] = points[rows, arms // 4] = 1
    return _with_noise(points[:, 1:], 7, 0.05, rng)


def blob(n: int, rng) -> np.ndarray:
    return rng.normal(size=(n, 30))


SHAPES = {shape.__name__: shape for shape in (ring, sheet, swiss_roll, curve, tree, blob)}
