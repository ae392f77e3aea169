"""Similarities between two sets that are read as their dissimilarities."""

import numpy as np

from ..._runtime.alerts import warn_user
from ..._types import Floats
from ..entries import AS_ARRAY
from .signs import LEAST_ROWS, SIGNIFICANT, agreement, is_mostly_no_edge, sampled_rows, skewness


def _is_kernel(cross: Floats) -> bool:
    """Whether entries break the triangle inequality, and not as a function of distances does."""
    if min(cross.shape) < 12 or cross.size < 1000:
        return False
    generator = np.random.default_rng(0)
    row, other_row = generator.integers(cross.shape[0], size=(2, 2000))
    column, other_column = generator.integers(cross.shape[1], size=(2, 2000))
    sides = cross[[row, row, other_row, other_row], [column, other_column, other_column, column]]
    sides = sides[:, (sides < np.inf).all(axis=0)]
    # A distance is at most a path of three steps, and a squared one at most three times that.
    # Independent exponential entries are over four times as long as 0.8% of their paths.
    if np.sum(sides[0] / 12 > (sides[1:] / 3).sum(axis=0)) <= 0.02 * len(row):
        return False
    # Most points are some point's nearest, but only those on the rim are some point's farthest.
    block = cross[np.ix_(sampled_rows(cross.shape[0]), sampled_rows(cross.shape[1]))]
    n_least, n_most = (len({*b.argmin(0)}) + len({*b.argmin(1)}) for b in (block, -block))
    if max(n_least, n_most) > 4 / 3 * min(n_least, n_most):
        return n_most > n_least
    # A sphere has no rim, and a kernel there grows with the distance to the antipode, so order
    # cannot tell. The logarithm of a power of distances trails off downwards, that of their
    # inverse upwards, and that of their exponential obeys the triangle inequality.
    skew, logs = skewness(np.log(sides[sides > 0])), np.log1p(sides)
    return skew > 0.5 or (skew > -1 and bool(np.any(logs[0] > logs[1:].sum(axis=0))))


def _cross_agreement(cross: Floats) -> float:
    """An entry is inf where there is no edge. More short paths lead to a row's nearer columns."""
    values = cross[sampled_rows(len(cross), 400)]
    pattern = (values < np.inf).astype(np.float32)
    if not 0 < pattern.mean() <= 0.5:
        return 0.0
    sample = sampled_rows(len(values), 64)
    overlaps = pattern[sample] @ pattern.T
    overlaps[np.arange(len(sample)), sample] = 0
    closeness = overlaps @ pattern / np.maximum(pattern.sum(axis=0) - 1, 1)
    rows, columns = np.nonzero(pattern[sample] * (pattern[sample].sum(axis=1)[:, None] >= 4))
    # Hubs in many dimensions give true distances a slight correlation of this sign.
    return agreement(rows, values[sample[rows], columns], closeness[rows, columns], weak=0.25)


def warn_if_cross_is_similarity(cross: Floats, name: str, *, was_sparse: bool) -> None:
    """For a checked dense copy, in which what a sparse matrix lacked is inf."""
    if len(cross) < LEAST_ROWS or cross.shape[1] < 3:
        return
    if is_mostly_no_edge(cross[sampled_rows(len(cross), 32)]):
        warn_user(
            f"{name} has zeros for most of its pairs, like an adjacency matrix, "
            "but a zero is read as distance 0. If it means no edge, use "
            f"np.where(D == 0, np.inf, D) for lengths, or S.max() - S for similarities. {AS_ARRAY}"
        )
    elif was_sparse and _cross_agreement(cross) > SIGNIFICANT:
        warn_user(
            f"{name} looks like a graph of similarities, in which large means near, but is read "
            "as distances. Use S = S.tocsr(); S.data = S.data.max() - S.data."
        )
    elif not was_sparse and _is_kernel(cross):
        warn_user(
            f"{name} looks like similarities, in which large means near, but is read as "
            f"distances. {AS_ARRAY} Use S.max() - S."
        )
