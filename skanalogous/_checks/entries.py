"""The rules for the entries of a dissimilarity matrix, dense or sparse, and their errors."""

import math
from typing import Any, NoReturn

import numpy as np
from scipy import sparse

from .._types import Floats, Matrix

# Rounding that any matrix may show, as a share of its largest finite entry.
TOLERANCE = 1e-6
# The error of a long dot product, in units of its type's epsilon.
ROUNDING_STEPS = 32
# No error beyond this share of the largest finite entry is taken for rounding.
MOST_ROUNDING = 0.01

# On frames and on booleans, the remedies' operations mean something else or fail.
AS_ARRAY = "Start from np.array(matrix, float)."
SIMILARITY_REMEDY = (
    f"{AS_ARRAY} Convert a correlation with D = 1 - C, or another similarity with "
    "D = S.max() - S, and then call np.fill_diagonal(D, 0)."
)
ROUNDING_REMEDY = (
    "If that is rounding, use D = np.maximum(np.array(D), 0), and then call np.fill_diagonal(D, 0)."
)


def set_metric(name: str, metric: str) -> str:
    """The argument that gives the data set `name` a metric, as the user would write it."""
    return f'{"metric" if name in ("X", "y") else "metric_y"}="{metric}"'


def rounding(dtype: Any, highest: float) -> float:
    """How far an entry may be off, in a matrix of this type and this largest finite entry.

    In 1 - C the error is that of numbers near 1, however small the differences are.
    """
    of_type = ROUNDING_STEPS * float(np.finfo(dtype).eps) * max(highest, 1)
    return max(TOLERANCE * highest, min(of_type, MOST_ROUNDING * highest))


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
    matrix: Matrix, name: str, lowest: float, highest: float, *, is_square: bool
) -> None:
    """Refuse entries below zero by more than rounding. `is_square` if it has a diagonal."""
    if lowest >= -rounding(matrix.dtype, highest):
        return
    is_slight = lowest >= -MOST_ROUNDING * highest
    if sparse.issparse(matrix) and is_slight:
        remedy = "If that is rounding, use abs(D)."
    elif sparse.issparse(matrix):
        remedy = "Convert similarities with S = S.tocsr(); S.data = S.data.max() - S.data."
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


def check_diagonal(matrix: Matrix, name: str, diagonal: np.ndarray, highest: float) -> None:
    """Refuse a diagonal that is neither zero nor inf, the usual way to say "no edge"."""
    largest = float(np.abs(diagonal).max(where=diagonal != np.inf, initial=0))
    # A distance from dot products is the root of a difference, and so is its error at zero.
    root_error = min(math.sqrt(ROUNDING_STEPS * np.finfo(matrix.dtype).eps), MOST_ROUNDING)
    if largest <= max(rounding(matrix.dtype, highest or 1), root_error * highest):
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


def gaps_beyond_rounding(first: Floats, second: Floats, dtype: Any, highest: float) -> Floats:
    """How far mirrored entries differ; 0 where one is inf, or where rounding explains it.

    In a distance from dot products it is the square that is rounded, so short ones are off most.
    """
    of_square = ROUNDING_STEPS * float(np.finfo(dtype).eps) * highest
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        gaps = np.abs(first - second)
        of_root = np.minimum(of_square * (highest / (first + second)), MOST_ROUNDING * highest)
    allowed = np.fmax(rounding(dtype, highest), of_root)
    return np.where((allowed < gaps) & (gaps < np.inf), gaps, 0.0)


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
