"""The signs that matrices, graphs and cross share."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.spatial.distance import squareform

from ..._types import Floats, Ints

# Smaller matrices are written by hand, and show too little to be judged.
LEAST_ROWS = 6
# Standard deviations beyond what a matrix with no structure shows. Half as many clear a suspect.
SIGNIFICANT = 6.0
# Entries that differ by less than this share of the largest look equal, in any float type.
NEARLY = 1e-3


@lru_cache
def sampled_rows(n: int, size: int = 128) -> Ints:
    """Ascending rows. Even steps could fall in with a period of the data."""
    if n <= size:
        return np.arange(n)
    return np.sort(np.random.default_rng(0).choice(n, size, replace=False))


def by_order(score: Callable[[Floats], float], values: Floats) -> float:
    """A score of the values' ranks. Their sizes may make a weak one stronger, but never turn it."""
    _, levels, counts = np.unique(values, return_inverse=True, return_counts=True)
    of_ranks = score(((counts.cumsum() - counts / 2) / len(values))[levels])
    if 0 < abs(of_ranks) < SIGNIFICANT and values.any():
        return (max if of_ranks > 0 else min)(of_ranks, score(values / values.max()))
    return of_ranks


def skewness(values: Floats) -> float:
    deviations = (values - values.mean()) / (np.ptp(values) or 1)
    squares = deviations**2
    return float(np.mean(squares * deviations) / (squares.mean() ** 1.5 or 1))


def transitivity(entries: Floats) -> float:
    """Positive where large entries are transitive, as similarities are; negative where small are.

    It sums, over all triangles of a condensed matrix, the product of the three entries, each less
    its row's and its column's mean. With independent entries it is about standard normal.
    """
    square = squareform(entries.astype(np.float32))
    n, sums = len(square), square.sum(axis=1)
    centred = square - np.add.outer(sums, sums) / (n - 2) + sums.sum() / ((n - 1) * (n - 2))
    np.fill_diagonal(centred, 0)
    squares = centred**2
    variance = 6 * np.vdot(squares @ squares, squares)
    return float(np.vdot(centred @ centred, centred)) / math.sqrt(variance + NEARLY**6)


def _is_path_metric(entries: Floats) -> bool:
    """Whether the triangle inequality holds, and somewhere with equality."""
    square = squareform(entries / entries.max())
    edges = square + np.diag(np.full(len(square), np.inf))
    return bool(abs(min((np.add.outer(row, row) - square).min() for row in edges)) < NEARLY**2)


def are_similarities(entries: Floats, n: int) -> bool:
    """For a sample, condensed, of a matrix of n rows."""
    # Small complexes that are built to have a void, such as joins, have transitive large entries.
    if n < 24 or entries.max() == np.inf:
        return False
    if (score := by_order(transitivity, entries)) < -SIGNIFICANT / 2:
        return False
    # Absolute correlations of unrelated series have no order to read. They lie below 1 and
    # crowd at zero, with the skewness 1 of a half-normal law; a triangular law has 0.57.
    is_noise = n >= 40 and entries.max() < 1 and 0.75 < skewness(entries) < 1.75
    if score < SIGNIFICANT and not (is_noise and np.mean(entries < entries.mean() / 4) > 0.1):
        return False
    # Paths in a bipartite graph have transitive large entries too. Ranks restore counts of steps.
    steps = np.unique(entries, return_inverse=True)[1] + 1.0 * entries.all()
    return not (_is_path_metric(entries) or (steps.max() < n and _is_path_metric(steps)))


def is_mostly_no_edge(rows: Floats) -> bool:
    """Whether most entries are zero, and a path of three zeros ends at an entry that is not.

    Between copies it ends at zero, and between distances that are rounded, within two steps of it.
    """
    zeros = (rows == 0).astype(np.float32)
    if zeros.mean() <= 0.5 or zeros.all():
        return False
    reached = rows[zeros @ zeros.T @ zeros > 0].max()
    return bool(reached == rows.max() or reached / 2 > rows[rows > 0].min())


def agreement(rows: Ints, values: Floats, closeness: Floats, weak: float = 0.15) -> float:
    """Positive where a row's larger values are on its closer edges, and 0 where that is weak.

    It is Student's t of the rows' correlations between the two.
    """
    sizes = np.maximum(np.bincount(rows), 1)

    def score(weights: Floats) -> float:
        x, y = (v - (np.bincount(rows, v) / sizes)[rows] for v in (weights, closeness))
        spreads = np.sqrt(np.bincount(rows, x**2) * np.bincount(rows, y**2))
        varies = (sizes >= 3) & (spreads > NEARLY**4)
        r = np.bincount(rows, x * y)[varies] / spreads[varies]
        if len(r) < 16 or abs(r.mean()) < weak:
            return 0.0
        return float(r.mean() * math.sqrt(len(r)) / (r.std() + NEARLY**3))

    return by_order(score, values)
