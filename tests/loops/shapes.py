"""Data whose loops, and what became of them, are known."""

import numpy as np
from scipy.ndimage import gaussian_filter, rotate

TURN = 2 * np.pi


def on_circle(angles):
    return np.column_stack([np.cos(angles), np.sin(angles)])


def drawn(angles, seed, noise=0.04):
    """A ring as an embedding would draw it."""
    return on_circle(angles) + np.random.default_rng([seed, 1]).normal(0, noise, (len(angles), 2))


def buried_circle(seed, n_rows=1000, noise=0.2):
    """A circle under noise in 50 dimensions, and its angles."""
    rng = np.random.default_rng(seed)
    angles = rng.uniform(0, TURN, n_rows)
    points = rng.normal(0, noise, (n_rows, 50))
    points[:, :2] += on_circle(angles)
    return points, angles


def spike_counts(seed, n_rows=500, n_cells=25):
    """Of cells that are tuned to a direction which is sampled unevenly, and that direction."""
    rng = np.random.default_rng(seed)
    angles = rng.vonmises(1, 0.7, n_rows) % TURN
    rates = 10 * np.exp(3 * (np.cos(angles[:, None] - TURN * np.arange(n_cells) / n_cells) - 1))
    return np.sqrt(rng.poisson(rates * rng.uniform(0.6, 1.4, (n_rows, 1)) + 0.3)), angles


def curled_loop():
    """A loop of 72 rows in eight dimensions, and its angles."""
    angles = TURN * np.arange(72) / 72
    harmonics = {1: 1, 2: 1.2, 3: 0.8, 5: 0.5}
    return np.hstack([size * on_circle(k * angles) for k, size in harmonics.items()]), angles


def on_grid(groups, step):
    return step * np.column_stack(np.divmod(groups, 4))


def turning_objects(seed, n_objects=20, n_frames=24):
    """Pictures of smooth random patterns as they turn, with each one's object and angle."""
    rng = np.random.default_rng(seed)
    in_disc = np.hypot(*(np.indices((16, 16)) - 7.5)) < 7
    degrees = 360 * np.arange(n_frames) / n_frames
    frames = []
    for _ in range(n_objects):
        pattern = gaussian_filter(rng.normal(size=(16, 16)), 3)
        pattern /= pattern[in_disc].std()
        # Each object has markings that look alike from all sides.
        markings = rng.normal(0, 2, in_disc.sum())
        frames += [rotate(pattern, d, reshape=False, order=1)[in_disc] + markings for d in degrees]
    objects = np.repeat(np.arange(n_objects), n_frames)
    return np.array(frames), objects, np.radians(np.tile(degrees, n_objects))


def in_columns(points, n_columns, noise, seed):
    padded = np.pad(points, [(0, 0), (0, n_columns - points.shape[1])])
    return padded + np.random.default_rng([seed, 2]).normal(0, noise, padded.shape)


def lumpy_circle(seed, noise, n_columns):
    """Half of its rows lie near one angle."""
    rng = np.random.default_rng(seed)
    angles = np.append(rng.uniform(0, TURN, 200), rng.normal(0, 0.3, 200))
    return in_columns(on_circle(angles), n_columns, noise, seed), angles


def rhythmic_genes(seed):
    """Two days of ten genes, hour by hour, whose levels differ widely."""
    rng = np.random.default_rng(seed)
    angles = TURN * np.arange(48) / 24
    waves = np.cos(angles[:, None] - rng.uniform(0, TURN, 10)) + rng.normal(0, 0.2, (48, 10))
    return rng.lognormal(0, 1, 10) * waves, angles
