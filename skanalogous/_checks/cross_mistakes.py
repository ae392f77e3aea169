"""Warnings where similarities between two sets are taken for their dissimilarities.

Each test reads a bounded sample of the rows, and none changes a result.
"""

import numpy as np

from .._runtime.alerts import warn_user
from .._types import Floats
from .entries import AS_ARRAY
from .mistakes import LEAST_ROWS, SIGNIFICANT, sample_of

# A distance is at most a path of three steps, and a squared one at most three times that.
MOST_DETOUR = 4
# The share of paths beyond that in a kernel. Independent exponential entries give 0.008.
MANY_DETOURS = 0.02


def _is_mostly_zero(cross: Floats) -> bool:
    rows = cross[sample_of(len(cross), 32)]
    # Where all rows have their zeros in the same columns, the points may just be copies.
    patterns = {(row == 0).tobytes() for row in rows if not row.all()}
    return bool(np.mean(rows == 0) > 0.5) and len(patterns) > 2


def _is_like_a_kernel(cross: Floats) -> bool:
    """Whether many entries are far larger than a path between their row and their column."""
    if min(cross.shape) < 12 or cross.size < 1000:
        return False
    generator = np.random.default_rng(0)
    row, other_row = generator.integers(cross.shape[0], size=(2, 2000))
    column, other_column = generator.integers(cross.shape[1], size=(2, 2000))
    steps = cross[row, other_column], cross[other_row, other_column], cross[other_row, column]
    direct, paths = cross[row, column], sum(step / 3 for step in steps)
    is_detour = (direct < np.inf) & (direct / (3 * MOST_DETOUR) > paths)
    return bool(is_detour.mean() > MANY_DETOURS)


def _is_like_a_graph_of_affinities(cross: Floats) -> bool:
    """Whether a row's larger entries are at the columns to which more short paths lead.

    Those are the nearer columns. An entry is inf where there is no edge.
    """
    sample = sample_of(len(cross), 400)
    values = cross[sample]
    is_edge = values < np.inf
    if is_edge.mean() > 0.5:
        return False
    pattern = is_edge.astype(np.float32)
    rows = sample_of(len(sample), 64)
    overlaps = pattern[rows] @ pattern.T
    overlaps[np.arange(len(rows)), rows] = 0
    closeness = overlaps @ pattern / np.maximum(pattern.sum(axis=0) - 1, 1)
    correlations = []
    for row, near in zip(rows, closeness, strict=True):
        weights, near = values[row, is_edge[row]], near[is_edge[row]]
        if len(weights) >= 4 and np.ptp(weights) > 0 and np.ptp(near) > 0:
            correlations.append(np.corrcoef(weights / weights.max(), near)[0, 1])
    if len(correlations) < 16:
        return False
    error = np.std(correlations) / np.sqrt(len(correlations))
    return bool(np.mean(correlations) > max(0.3, SIGNIFICANT * error))


def warn_if_cross_is_similarity(cross: Floats, name: str, *, was_sparse: bool) -> None:
    """For a checked dense copy, in which what a sparse matrix lacked is inf."""
    if len(cross) < LEAST_ROWS or cross.shape[1] < 3:
        return
    if _is_mostly_zero(cross):
        warn_user(
            f"{name} has zeros for most of its pairs, like an adjacency matrix, "
            "but a zero is read as distance 0. If it means no edge, use "
            f"np.where(D == 0, np.inf, D) for lengths, or S.max() - S for similarities. {AS_ARRAY}"
        )
    elif was_sparse and _is_like_a_graph_of_affinities(cross):
        warn_user(
            f"{name} looks like a graph of similarities, in which large means near, but is read "
            "as distances. Use S = S.tocsr(); S.data = S.data.max() - S.data."
        )
    elif not was_sparse and _is_like_a_kernel(cross):
        warn_user(
            f"{name} looks like similarities, in which large means near, but is read as "
            f"distances. {AS_ARRAY} Use S.max() - S."
        )
