"""Data with known angles, and the error of a phase against those."""

import numpy as np
from scipy.spatial.distance import cdist

TURN = 2 * np.pi


def on_circle(angles):
    return np.column_stack([np.cos(angles), np.sin(angles)])


def ring(n=200, noise=0.03, seed=0):
    rng = np.random.default_rng(seed)
    angles = rng.uniform(0, TURN, n)
    return on_circle(angles) + rng.normal(0, noise, (n, 2)), angles


def flat_torus(n, seed):
    angles = np.random.default_rng(seed).uniform(0, TURN, (n, 2))
    return np.hstack([np.cos(angles), np.sin(angles)]), angles


def twelve_rings(spacing, seed=0):
    """The points, their angles, and the ring of each."""
    points, angles = ring(720, 0.03, seed)
    labels = np.arange(720) % 12
    return points + spacing * np.column_stack([labels % 4, labels // 4]), angles, labels


def projective_plane(n=300, seed=0):
    points = np.random.default_rng(seed).normal(size=(n, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return (points[:, :, None] * points[:, None]).reshape(n, 9)


def populations(seed, sizes=(70, 50)):
    """The three correlation distances of two populations, and all their preferred directions."""
    rng = np.random.default_rng(seed)
    heading, preferred = rng.uniform(0, TURN, 1000), rng.uniform(0, TURN, sum(sizes))
    counts = rng.poisson(0.5 + 8 * np.exp(2 * (np.cos(heading - preferred[:, None]) - 1)))
    a, b = counts[: sizes[0]], counts[sizes[0] :]
    return [cdist(u, v, "correlation") for u, v in ((a, a), (b, b), (a, b))], preferred


def degrees_apart(first, second):
    return np.degrees(np.abs(np.angle(np.exp(1j * (first - second)))))


def error(phase, truth):
    """The median, in degrees, in the best direction and from the best origin. NaN counts as 180."""
    medians = []
    for differences in (phase - truth, phase + truth):
        origin = np.angle(np.nansum(np.exp(1j * differences)))
        medians.append(np.median(np.nan_to_num(degrees_apart(differences, origin), nan=180)))
    return min(medians)
