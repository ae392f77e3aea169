"""Data in one piece with a true chart, and the harms that an embedding can do to it."""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from sklearn.datasets import make_swiss_roll


def padded(points, n_columns, noise, rng):
    cloud = rng.normal(0, noise, (len(points), n_columns))
    cloud[:, : points.shape[1]] += points
    return cloud


def roll(seed, n_rows=1000):
    """With its flat chart."""
    X, turn = make_swiss_roll(n_rows, noise=0.05, random_state=seed)
    return X, np.column_stack([turn**2 / 2, X[:, 1]])


def lineage(seed, n_rows=900):
    """A noisy line of three cell types, with a good picture of it."""
    rng = np.random.default_rng(seed)
    time = rng.uniform(0, 30, n_rows)
    labels = np.array(["red", "stem", "white"])[np.searchsorted([11, 18], time)]
    X = padded(time[:, None], 15, 0.6, rng)
    return X, X[:, :2].copy(), labels


def harmed(Y, labels):
    """By name, a picture of a `lineage` whose red cells are harmed."""
    is_red, order = labels == "red", np.random.default_rng(0).permutation(len(Y))
    times = {
        "grafted": 30 + (11 - Y[:, 0]),
        "reversed": 11 - Y[:, 0],
        "torn off": Y[:, 0] - 20,
        "overlaid": 29 - Y[:, 0],
    }
    found = {
        name: np.column_stack([np.where(is_red, time, Y[:, 0]), Y[:, 1]])
        for name, time in times.items()
    }
    found["shuffled"] = Y.copy()
    found["shuffled"][is_red] = Y[order[is_red[order]]]
    return found


def sheets(seed, count, n_each=200):
    """Squares far apart in ten columns, each row's square, and a picture of them side by side."""
    rng = np.random.default_rng(seed)
    square, chart = np.repeat(np.arange(count), n_each), rng.random((count * n_each, 2))
    X = padded(chart, 10, 0.01, rng) + 5 * rng.normal(size=(count, 10))[square]
    return X, square, chart + np.column_stack([3 * square, 0 * square])


def noisy_blobs(seed, count=5, n_each=150):
    """Round clusters in 50 columns, each row's cluster, and a picture with other noise."""
    rng = np.random.default_rng(seed)
    blob = np.repeat(np.arange(count), n_each)
    X = 2 * rng.normal(size=(count, 50))[blob] + rng.normal(size=(len(blob), 50))
    return X, blob, rng.normal(size=(len(blob), 2)) + np.column_stack([20 * blob, 0 * blob])


def head_direction(seed, n_rows=700):
    """Few spikes of 20 neurons, smoothed in time, while a head turns and favours one side."""
    rng = np.random.default_rng(seed)
    angles = np.zeros(4 * n_rows)
    for now in range(1, len(angles)):
        angles[now] = angles[now - 1] + rng.normal(0, 0.3) - 0.025 * np.sin(angles[now - 1])
    favourites = 2 * np.pi * (np.arange(20) + rng.uniform(-0.7, 0.7, 20)) / 20
    tuning = 0.06 + np.exp(rng.uniform(2, 5, 20) * (np.cos(angles[:, None] - favourites) - 1))
    spikes = rng.poisson(0.8 * rng.lognormal(0, 0.5, 20) * tuning).astype(float)
    return np.sqrt(gaussian_filter1d(spikes, 1.5, axis=0))[::4], angles[::4] % (2 * np.pi)
