"""How far rounding may have moved the entries of a dissimilarity matrix.

Libraries compute a distance as 1 - a.b, or as a.a + b.b - 2 a.b or the root of that. The error
is that of the products, so it follows the rows' lengths, which the matrix does not show. Its type
and its largest entry give a bound for centred data. Beyond that, there are two exact signs:

- A neighbour graph lacks the long distances, so its largest entry bounds much less.
- Where the answer is zero, the products cancel, and leave a number with only a few binary digits.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._types import Floats, Mask, Matrix

# Rounding that any matrix may show, as a share of its largest finite entry.
TOLERANCE = 1e-6
# The error of a long dot product, in units of its type's epsilon.
ROUNDING_STEPS = 32
# Only a diagonal can show that an error beyond this share of the largest entry is rounding.
MOST_ROUNDING = 0.01
# The binary digits that cancelled products leave: ROUNDING_STEPS, and two more since the sum of
# the products has a coarser last place than each of them.
REMAINDER_DIGITS = 7
# The binary digits of a float32 that are sure to survive a root and a square.
SURE_DIGITS = 20
# Two mirrored entries each have an error, which may be twice the largest that the diagonal shows.
ERRORS_IN_A_GAP = 4
# The error of a float32 product of rows of length 1.
UNIT_ERROR = ROUNDING_STEPS * float(np.finfo(np.float32).eps)


class Rounding(NamedTuple):
    # How far any entry may be off.
    plain: float
    # How far a root may be off at zero. Its square is how far the square of any entry may be off.
    at_zero: float

    def widened(self, plain: float, at_zero: float) -> "Rounding":
        return Rounding(max(self.plain, plain), max(self.at_zero, at_zero))


def largest_finite(values: np.ndarray) -> float:
    return float(values.max(where=values < np.inf, initial=0))


def rounding_of_type(dtype: Any, highest: float) -> Rounding:
    """In 1 - C the error is that of numbers near 1, however small the differences are."""
    share = ROUNDING_STEPS * float(np.finfo(dtype).eps)
    plain = max(TOLERANCE * highest, min(share * max(highest, 1), MOST_ROUNDING * highest))
    return Rounding(plain, min(math.sqrt(share), MOST_ROUNDING) * highest)


def _is_neighbour_graph(matrix: Matrix) -> bool:
    """Whether it lacks more than its diagonal."""
    return sparse.issparse(matrix) and matrix.nnz < math.prod(matrix.shape) - min(matrix.shape)


def _are_round(values: Any) -> bool:
    """Whole numbers and halves are counted or written down, as the -1 for a missing entry is."""
    with np.errstate(invalid="ignore"):
        return not (np.abs(values) % 0.5 > 0).any()


def _is_single_graph(matrix: Matrix) -> bool:
    """Whether it is a neighbour graph that was computed in float32, whatever its type is now."""
    if not _is_neighbour_graph(matrix):
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        # Counts are exact. What large products leave is whole too, but never odd.
        are_counts = _are_round(matrix.data) and (matrix.data % 2 > 0).any()
        return not are_counts and np.array_equal(matrix.data, matrix.data.astype(np.float32))


def _to_digits(values: Any, count: int) -> Any:
    fractions, exponents = np.frexp(values)
    return np.ldexp(np.round(np.ldexp(fractions, count)), exponents - count)


def are_remainders(values: Any, power: int = 1) -> bool:
    """Whether that power of each has as few digits as cancelled products leave."""
    values = np.asarray(values, float)
    # A small round number has few digits for another reason.
    if np.abs(values).max() < 2**REMAINDER_DIGITS and _are_round(_to_digits(values, SURE_DIGITS)):
        return False
    sure = _to_digits(np.frexp(values)[0] ** power, SURE_DIGITS)
    return np.array_equal(sure, _to_digits(sure, REMAINDER_DIGITS))


def rounding_in(matrix: Matrix, highest: float, diagonal: np.ndarray | None = None) -> Rounding:
    """`highest` is the largest finite entry, off the `diagonal` if it has one."""
    # scikit-learn and pynndescent give float64 graphs, though their search may be in float32.
    rounding = rounding_of_type(
        np.float32 if _is_neighbour_graph(matrix) else matrix.dtype, highest
    )
    if diagonal is None:
        return rounding
    diagonal = diagonal[diagonal != np.inf]
    largest = float(np.abs(diagonal).max(initial=0))
    # Errors go both ways, so they reach zero. A diagonal of similarities has the largest entry.
    if not (diagonal.min(initial=1) <= 0 < largest < max(highest, math.sqrt(UNIT_ERROR))):
        return rounding
    if largest > MOST_ROUNDING * highest and np.count_nonzero(diagonal) == 1:
        # One entry may have few digits by chance.
        return rounding
    gap, root_gap = ERRORS_IN_A_GAP * largest, math.sqrt(ERRORS_IN_A_GAP) * largest
    if are_remainders(diagonal):
        return rounding.widened(gap, root_gap)
    return rounding.widened(0, root_gap) if are_remainders(diagonal, 2) else rounding


def is_zero_but_for_rounding(
    matrix: Matrix, lowest: float, highest: float, rounding: Rounding
) -> bool:
    """Of the lowest entry, which is not positive."""
    if lowest >= -rounding.plain:
        return True
    is_slight = lowest >= -MOST_ROUNDING * highest
    if are_remainders(lowest):
        return is_slight or lowest >= -UNIT_ERROR
    return is_slight and _is_single_graph(matrix) and not _are_round(lowest)


def _differ(first: Floats, second: Floats, rounding: Rounding) -> Mask:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        gaps = np.abs(first - second)
        of_root = rounding.at_zero * (rounding.at_zero / (np.abs(first) + np.abs(second)))
    return (np.fmax(rounding.plain, of_root) < gaps) & (gaps < np.inf)


def gaps_beyond_rounding(
    matrix: Matrix, first: Floats, second: Floats, rounding: Rounding
) -> Floats:
    """How far two values for a pair differ; 0 where one is inf, or where rounding explains it."""
    differ = _differ(first, second, rounding)
    if differ.any() and _is_single_graph(matrix):
        # A true difference grows with the edges. A far row's one-way edges must not excuse it.
        longest = largest_finite(first[first != second])
        shares = MOST_ROUNDING, math.sqrt(MOST_ROUNDING)
        differ = _differ(first, second, rounding.widened(*(longest * each for each in shares)))
    return np.abs(np.subtract(first, second, out=np.zeros(differ.shape), where=differ))
