"""Telling the bulk of a sample from its outliers, by its distances alone."""

import numpy as np

from .._runtime.blocks import row_blocks
from .._runtime.parallel import checkpoint
from .._spaces.search import smallest
from .._types import Floats, Ints, Mask

# A row's sparseness is its distance to this neighbour.
NEAR = 8
# Up to a fifth of the rows may be outliers, so this quantile of sparseness is still the bulk's.
BULK_QUANTILE = 0.8
# An outlier is this many times sparser than that...
OUTLYING = 1.75
# ... unless it lies on a thin part of a curve: among the sparse rows, one of these numbers of its
# neighbours has this share of its variance along a line. Scatter over a plane hardly ever has.
CURVE_NEIGHBOURS, ALONG_LINE = (16, 32, 64), 0.88
# Sparse rows that fill less than this share of the bulk's area are no background of outliers.
LEAST_AREA = 0.25
# The same under resistance and diffusion, which stretch the thin parts of a loop.
LEAST_AREA_IF_STRETCHED = 0.6
# A row that is this many times sparser than its own neighbours is a stray.
STRAYING = 1.5
# A row stands down for the densest of its nearest rows, itself included: at most this many, and
# where they are farther than in the bulk, only this few. Else thin parts would be torn.
MOST_RIVALS, FEWEST_RIVALS = 16, 3


def nearest_columns(matrix: Floats, count: int, among: Ints | None = None) -> tuple[Floats, Ints]:
    """Each row's `count` smallest entries, ascending, and their columns, or positions `among`."""
    count = min(count, matrix.shape[1] if among is None else len(among))
    blocks = [
        smallest(matrix[rows] if among is None else matrix[rows, among], count)
        for rows in row_blocks(len(matrix), 8 * matrix.shape[1])
    ]
    distances, columns = (np.vstack(part) for part in zip(*blocks, strict=True))
    return distances, columns


def _lies_on_line(matrix: Floats, groups: Ints) -> Mask:
    """Whether each group of rows lies along a line, and its first no less than the others.

    This is classical scaling: the line is the first principal axis of the group's Gram matrix.
    """
    distances = matrix[groups[:, :, None], groups[:, None, :]]
    extents = distances.max(axis=(1, 2), keepdims=True)
    is_finite = (extents > 0) & (extents < np.inf)
    gram = -np.square(np.divide(distances, extents, np.zeros_like(distances), where=is_finite))
    gram -= gram.mean(axis=1, keepdims=True)
    gram -= gram.mean(axis=2, keepdims=True)
    values, vectors = np.linalg.eigh(gram)
    # Distances that are not Euclidean have negative eigenvalues, which are no line either.
    off_line = np.einsum("gij,gj->gi", vectors[:, :, :-1] ** 2, np.abs(values[:, :-1]))
    is_line = values[:, -1] > ALONG_LINE * np.abs(values).sum(axis=1)
    return is_line & (off_line[:, 0] <= 2 * off_line.mean(axis=1) + 1e-9)


def find_outliers(matrix: Floats, sparseness: Floats, bulk: Floats, factor: float) -> Mask:
    """The rows of a square matrix that are `factor` times sparser than the bulk, and on no curve.

    `bulk` is the sparseness of a random sample.
    """
    limit = factor * np.quantile(bulk, BULK_QUANTILE, method="lower")
    is_outlier = (sparseness > limit) & (limit > 0)
    sparse_rows = np.flatnonzero(is_outlier)
    if len(sparse_rows) <= CURVE_NEIGHBOURS[0]:
        return is_outlier
    among = matrix[np.ix_(sparse_rows, sparse_rows)]
    neighbours = nearest_columns(among, CURVE_NEIGHBOURS[-1] + 1)[1]
    for count in CURVE_NEIGHBOURS:
        left = np.flatnonzero(is_outlier[sparse_rows])
        for block in row_blocks(len(left), 32 * count**2):
            checkpoint()
            rows = left[block]
            groups = neighbours[rows, : count + 1]
            # A stray row and the patch of fringe that is nearest to it make a line too.
            typical = np.median(sparseness[sparse_rows[groups]], axis=1)
            is_alike = sparseness[sparse_rows[rows]] <= STRAYING * typical
            is_outlier[sparse_rows[rows[is_alike & _lies_on_line(among, groups)]]] = False
    return is_outlier


def dense_rows(matrix: Floats, least: int, is_stretched: bool) -> Ints:
    """At least `least` rows of a square matrix: no outliers, and each the densest near some row.

    Density counts only among neighbours, so a thin part of the data keeps its rows. In many
    noisy dimensions, the densest rows are those with the least noise.
    """
    distances, neighbours = nearest_columns(matrix, MOST_RIVALS + 1)
    radii = distances[:, min(NEAR, len(matrix) - 1)]
    is_outlier = find_outliers(matrix, radii, radii, OUTLYING)
    bulk = np.quantile(radii, BULK_QUANTILE, method="lower")
    area = np.square(radii[is_outlier] / bulk).sum() / len(matrix)
    if area < (LEAST_AREA_IF_STRETCHED if is_stretched else LEAST_AREA):
        is_outlier[:] = False
    # The mean ranks neighbours more steadily than one distance does.
    sparseness = distances.mean(axis=1)
    around = np.median(sparseness[neighbours[:, : NEAR + 1]], axis=1)
    is_outlier |= (sparseness > STRAYING * around) & (sparseness > bulk)

    rivals = neighbours[~is_outlier, :MOST_RIVALS]
    ranks = np.where(is_outlier, np.inf, sparseness)[rivals]
    is_far = distances[~is_outlier, :MOST_RIVALS] > bulk
    is_far[:, :FEWEST_RIVALS] = False
    ranks[is_far] = np.inf
    for count in range(rivals.shape[1], 1, -1):
        winners = np.unique(rivals[np.arange(len(rivals)), ranks[:, :count].argmin(axis=1)])
        if len(winners) >= least:
            return winners
    n_kept = max(least, np.count_nonzero(~is_outlier))
    return np.sort(np.lexsort((sparseness, is_outlier))[:n_kept])


def spread_out(matrix: Floats, reaches: Floats, count: int) -> Ints:
    """So many rows of a square matrix, or all distinct ones, from the first on.

    Each next one is the farthest from those before, in units of its own reach, which is how far its
    neighbours are. So every part of the data is covered about as well as its density allows. A
    reach of 0 or inf is not known.
    """
    chosen, nearest = [0], matrix[0].copy()
    is_known = (reaches > 0) & (reaches < np.inf)
    units = np.where(is_known, reaches, reaches.min(where=is_known, initial=np.finfo(float).max))
    weights = units.min() / units
    while len(chosen) < count and nearest[farthest := (nearest * weights).argmax()] > 0:
        chosen.append(farthest)
        np.minimum(nearest, matrix[farthest], out=nearest)
    return np.array(chosen)
