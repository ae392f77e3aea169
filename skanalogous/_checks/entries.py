"""The rules for the entries of a dissimilarity matrix, dense or sparse, and their errors."""

import math
from typing import NoReturn

import numpy as np
from scipy import sparse

from .._runtime.alerts import warn_user
from .._types import Matrix
from .rounding import MOST_ROUNDING, Rounding, is_zero_but_for_rounding, rounding_of_type

# On frames and on booleans, the remedies' operations mean something else or fail.
AS_ARRAY = "Start from np.array(matrix, float)."
SIMILARITY_REMEDY = (
    f"{AS_ARRAY} Convert a correlation with D = 1 - C, or another similarity with "
    "D = S.max() - S, and then call np.fill_diagonal(D, 0)."
)
PRECISION_REMEDY = (
    "Compute them in float64, or if they are Euclidean, from rows - rows.mean(axis=0)."
)
ROUNDING_REMEDY = (
    "If that is rounding, use D = np.maximum(np.array(D), 0), and then call np.fill_diagonal(D, 0)."
)


def set_metric(name: str, metric: str) -> str:
    """The argument that gives the data set `name` a metric, as the user would write it."""
    return f'{"metric" if name in ("X", "y") else "metric_y"}="{metric}"'


def refuse_nan(name: str) -> NoReturn:
    raise ValueError(
        f"{name} contains NaN. Impute or drop what is missing; in a dissimilarity matrix, "
        "inf marks a pair that is never joined."
    )


def check_square(matrix: Matrix, name: str, metric: str) -> None:
    n = matrix.shape[0]
    if matrix.shape != (n, n):
        raise ValueError(
            f'{name} has shape {matrix.shape}, but metric="{metric}" expects a square matrix, '
            f"of shape {(n, n)}. If {name} holds coordinates, name their metric, as in "
            f"{set_metric(name, 'euclidean')}. Cross-validation slices only the rows of Y and of "
            "a held-out X."
        )


def check_sign(
    matrix: Matrix, name: str, lowest: float, highest: float, rounding: Rounding, *, is_square: bool
) -> None:
    """Refuse entries below zero by more than rounding. `is_square` if it has a diagonal."""
    if is_zero_but_for_rounding(matrix, lowest, highest, rounding):
        return
    is_slight = lowest >= -MOST_ROUNDING * highest
    if sparse.issparse(matrix) and is_slight:
        remedy = "If that is rounding, use abs(D)."
    elif sparse.issparse(matrix):
        remedy = (
            "Convert similarities with S = S.tocsr(); S.data = S.data.max() - S.data. Distances "
            f"that are off by so much have lost their digits. {PRECISION_REMEDY}"
        )
    elif is_square:
        remedy = ROUNDING_REMEDY if is_slight else SIMILARITY_REMEDY
    elif is_slight:
        remedy = "If that is rounding, use np.maximum(np.array(D), 0)."
    else:
        remedy = (
            f"{AS_ARRAY} Convert a correlation with 1 - C, or another similarity with S.max() - S."
        )
    raise ValueError(
        f"Negative values in data: {name} has the entry {lowest:g}, and a dissimilarity cannot "
        f"be negative. {remedy}"
    )


def check_diagonal(
    matrix: Matrix, name: str, diagonal: np.ndarray, highest: float, rounding: Rounding
) -> None:
    """Refuse a diagonal that is neither zero nor inf, the usual way to say "no edge"."""
    largest = float(np.abs(diagonal).max(where=diagonal != np.inf, initial=0))
    if largest <= max(*rounding, rounding_of_type(matrix.dtype, highest or 1).plain):
        # At `highest` and beyond, the matrix holds only copies, and nothing is lost.
        if math.sqrt(MOST_ROUNDING) * highest < largest < highest:
            warn_user(
                f"{name} has rounding errors of {largest:.2g} on its diagonal, and its largest "
                f"entry is only {highest:.2g}, so its short distances are unreliable. "
                f"{PRECISION_REMEDY}"
            )
        return
    if sparse.issparse(matrix):
        remedy = (
            f"If it holds similarities, set {set_metric(name, 'connectivity')}. If it holds "
            "distances, call D.setdiag(0)."
        )
    elif largest <= MOST_ROUNDING * highest:
        remedy = ROUNDING_REMEDY
    else:
        remedy = (
            f"{SIMILARITY_REMEDY} A dissimilarity needs only that call. For a graph of "
            f"affinities, set {set_metric(name, 'connectivity')}."
        )
    raise ValueError(
        f"{name} has {largest:g} on its diagonal, where a dissimilarity is zero. {remedy}"
    )


def refuse_asymmetry(
    matrix: Matrix, name: str, cell: tuple[int, int], pair: tuple[float, float]
) -> NoReturn:
    """`pair` are the entry in that cell and its mirror."""
    affinities = f"If it holds affinities, set {set_metric(name, 'connectivity')}."
    if sparse.issparse(matrix):
        remedy = f"Use D.maximum(D.T). {affinities}"
    elif min(pair) == 0:
        remedy = (
            f"{AS_ARRAY} If it is a triangle of the matrix, use D + D.T. If it is a graph, its "
            f"zeros are read as edges: use np.where(D == 0, np.inf, D). {affinities}"
        )
    else:
        remedy = f"{AS_ARRAY} Use np.minimum(D, D.T), or (D + D.T) / 2 if it has no inf."
    raise ValueError(
        f"{name} is not symmetric: entry [{cell[0]}, {cell[1]}] is {pair[0]:.9g} and its mirror "
        f"is {pair[1]:.9g}. {remedy}"
    )
