"""Telling the bulk of a sample from its outliers, by its distances alone."""

import numpy as np

from .._types import Floats, Ints, Mask
from .neighbours import smallest
from .space_base import row_blocks

# A row's sparseness is its distance to this neighbour, and its reach that to this one.
NEAR, FAR = 8, 64
# Up to a fifth of the rows may be outliers, so this quantile of sparseness is still the bulk's.
BULK_QUANTILE = 0.8
# An outlier is this many times sparser than that...
OUTLYING = 1.75
# ... unless it lies on a thin part of a curve. There the reach is up to FAR / NEAR times the
# sparseness, whereas scatter over a plane gives the square root of that, and over a space less.
CURVE_GROWTH = 3.4
# A row stands down for the densest among at most this many of its neighbours.
MOST_RIVALS = 16


def nearest_columns(matrix: Floats) -> tuple[Floats, Ints]:
    """Each row's smallest entries, up to its FAR-th neighbour after itself, and their columns."""
    count = min(FAR + 1, matrix.shape[1])
    blocks = [smallest(matrix[rows], count) for rows in row_blocks(*matrix.shape)]
    distances, columns = (np.vstack(part) for part in zip(*blocks, strict=True))
    return distances, columns


def find_outliers(distances: Floats, neighbours: Ints, sample: Ints, factor: float) -> Mask:
    """The rows that are `factor` times sparser than the bulk, and lie on no curve.

    The neighbours are among the rows `sample`, and are given by their positions in it.
    """
    if distances.shape[1] <= FAR:
        return np.zeros(len(distances), bool)
    sparseness = distances[:, NEAR]
    bulk = np.quantile(sparseness[sample], BULK_QUANTILE, method="lower")
    with np.errstate(invalid="ignore", divide="ignore"):
        growth = np.nan_to_num(distances[:, FAR] / sparseness, nan=1.0, posinf=1.0)
    # The median over the neighbours steadies it. Those in the bulk say nothing of this row.
    is_sparse = (sparseness > factor * bulk) & (bulk > 0)
    around = sample[neighbours[:, : 2 * NEAR]]
    is_alike = 2 * sparseness[around] >= sparseness[:, None]
    on_curve = (is_alike & (growth[around] > CURVE_GROWTH)).sum(axis=1) > NEAR
    return is_sparse & ~on_curve


def dense_rows(matrix: Floats, least: int) -> Ints:
    """At least `least` rows of a square matrix: no outliers, and each the densest near some row.

    Density counts only among neighbours, so a thin part of the data keeps its rows. In many
    noisy dimensions, the densest rows are those with the least noise.
    """
    distances, neighbours = nearest_columns(matrix)
    everything = np.arange(len(matrix))
    is_outlier = find_outliers(distances, neighbours, everything, OUTLYING)
    sparseness = distances[:, : 2 * NEAR + 1].mean(axis=1)
    rivals = neighbours[~is_outlier, :MOST_RIVALS]
    ranks = np.where(is_outlier, np.inf, sparseness)[rivals]
    for count in range(rivals.shape[1], 1, -1):
        winners = np.unique(rivals[np.arange(len(rivals)), ranks[:, :count].argmin(axis=1)])
        if len(winners) >= least:
            return winners
    n_kept = max(least, np.count_nonzero(~is_outlier))
    return np.sort(np.lexsort((sparseness, is_outlier))[:n_kept])
