"""Points in the plane with ties, repeats, lines, circles, and scales far apart."""

import numpy as np


def on_circle(angles):
    return np.column_stack([np.cos(angles), np.sin(angles)])


def turned(points, rng):
    cosine, sine = on_circle(rng.uniform(0, 7, 1))[0]
    return points @ [[cosine, sine], [-sine, cosine]]


def grid(n, rng):
    """With a random share of its points left out."""
    side = int(np.sqrt(n / rng.uniform(0.3, 1))) + 1
    return rng.permutation(np.indices((side, side)).reshape(2, -1).T)[:n].astype(float)


def circles(n, rng):
    """Regular polygons that cross, touch, or lie within each other."""
    owner = np.arange(n) % rng.integers(1, 4)
    angles = 2 * np.pi * np.arange(n) / n
    return (
        on_circle(angles) * rng.integers(1, 3, (3, 1))[owner] + rng.integers(3, size=(3, 2))[owner]
    )


def lines(n, rng):
    ends = rng.integers(4, size=(rng.integers(1, 7), 2, 2))
    chosen = ends[rng.integers(len(ends), size=n)]
    share = rng.integers(n, size=(n, 1)) / n
    return share * chosen[:, 0] + (1 - share) * chosen[:, 1]


def wavy(n, rng):
    """One closed curve with bays and pockets."""
    angles = rng.uniform(0, 2 * np.pi, n)
    waves = np.sin(np.outer(angles, rng.integers(2, 9, 3)) + rng.uniform(0, 7, 3))
    return on_circle(angles) * np.exp(waves @ rng.uniform(0, 0.4, 3))[:, None]


def spiral(n, rng):
    angles = np.sort(rng.uniform(0, rng.uniform(5, 20), n))
    return on_circle(angles) * (1 + angles[:, None]) ** rng.uniform(0.3, 2)


def clumps(n, rng):
    centres, owner = rng.random((8, 2)), rng.integers(8, size=n)
    return centres[owner] + rng.normal(size=(n, 2)) * 10.0 ** -rng.uniform(1, 6, (8, 1))[owner]


def twins(n, rng, digits=None):
    """Points that all but meet, whose rounded lengths need fit no plane."""
    points = turned(grid(n // 2 + 1, rng), rng)[rng.integers(n // 2 + 1, size=n)]
    return points + rng.normal(size=(n, 2)) * 10.0 ** -(digits or rng.uniform(7, 15))


SHAPES = {
    "square": lambda n, rng: rng.random((n, 2)),
    "ring": lambda n, rng: on_circle(rng.uniform(0, 7, n)) + rng.normal(0, 0.1, (n, 2)),
    "grid": grid,
    "turned grid": lambda n, rng: turned(grid(n, rng), rng),
    "tenths": lambda n, rng: grid(n, rng) * 0.1 + 0.7,
    "honeycomb": lambda n, rng: grid(n, rng) @ [[1, 0], [0.5, np.sqrt(0.75)]],
    "repeats": lambda n, rng: rng.integers(int(np.sqrt(n)) + 2, size=(n, 2)).astype(float),
    "circles": circles,
    "hub": lambda n, rng: on_circle(2 * np.pi * np.arange(n) / n) * (np.arange(n) > 0)[:, None],
    "ellipse": lambda n, rng: on_circle(rng.uniform(0, 2 * np.pi, n)) * [1, rng.uniform(0.05, 1)],
    "lines": lines,
    "turned lines": lambda n, rng: turned(lines(n, rng), rng),
    "wavy": wavy,
    "spiral": spiral,
    "clumps": clumps,
    "heavy tails": lambda n, rng: rng.standard_cauchy((n, 2)),
    "far away": lambda n, rng: rng.random((n, 2)) + 1e13,
    "float32": lambda n, rng: (wavy(n, rng) + 1000).astype(np.float32).astype(float),
    "thin": lambda n, rng: rng.random((n, 2)) * [1, 10.0 ** -rng.uniform(1, 9)],
    "rails": lambda n, rng: np.transpose(np.divmod(np.arange(n), 2)) * [1, 10 ** rng.uniform(0, 9)],
    "twins": twins,
    "last-bit twins": lambda n, rng: twins(n, rng, digits=16),
}


def hostile(name, n, seed):
    rng = np.random.default_rng(seed)
    return rng.permutation(SHAPES[name](n, rng))


def lengths_of(points):
    """As `pdist`, but with the same bits everywhere. On arm64, SciPy fuses multiply and add."""
    first, second = np.triu_indices(len(points), 1)
    return np.sqrt(sum(np.square(column[first] - column[second]) for column in points.T))
