"""Cycles, as users give and get them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._persistence.chains import Chain, checked_cycle
from .._persistence.filtered_complex import FilteredComplex
from .._persistence.simplices import sorted_with_signs
from .._runtime.storage import Stored
from .._types import Ints


class Cycle(Stored):
    """A closed path through rows of the data, or a closed surface around a void.

    Its pieces are called *simplices*. Those of a path are edges, each a pair of rows. Those of a
    surface are triangles, each three rows. Get a cycle from `Match.x_cycle` or `Barcode.cycle`.

    Parameters
    ----------
    simplices : array-like of shape (n_simplices, dimension + 1)
        The row indices of each piece. They get sorted, and if that reverses a piece's direction,
        its coefficient changes sign.
    coefficients : array-like of shape (n_simplices,), optional
        How many times the cycle runs through each piece, as an integer that is negative for
        backwards. By default all are 1.

    Attributes
    ----------
    simplices : ndarray of shape (n_simplices, dimension + 1)
        The pieces, each with its row indices in ascending order.
    coefficients : ndarray of shape (n_simplices,)
        Their coefficients.

    Examples
    --------
    >>> Cycle([(0, 1), (1, 2), (2, 0)]).coefficients
    array([ 1,  1, -1])
    """

    def __init__(self, simplices: ArrayLike, coefficients: ArrayLike | None = None) -> None:
        rows = np.asarray(simplices)
        if rows.ndim != 2 or not rows.shape[1] or (rows.size and rows.dtype.kind not in "iu"):
            raise ValueError(
                f"simplices has shape {rows.shape} and type {rows.dtype}. Give integer row "
                "indices, of shape (n_simplices, dimension + 1)."
            )
        factors = np.ones(len(rows), np.int64) if coefficients is None else np.asarray(coefficients)
        if factors.shape != (len(rows),) or (factors.size and factors.dtype.kind not in "iu"):
            raise ValueError(f"coefficients must be {len(rows)} integers, one for each simplex.")
        self.simplices, signs = sorted_with_signs(rows.astype(np.int64))
        if not signs.all():
            raise ValueError(
                f"The simplex {rows[signs == 0][0].tolist()} repeats a vertex. Remove it from "
                "simplices."
            )
        self.coefficients: Ints = factors.astype(np.int64) * signs

    @property
    def dimension(self) -> int:
        """1 for a path, 2 for a surface, and 0 for points on either side of a gap."""
        return self.simplices.shape[1] - 1

    @property
    def vertices(self) -> Ints:
        """The indices of the rows that it passes through, in ascending order."""
        return np.unique(self.simplices)

    def __len__(self) -> int:
        return len(self.simplices)

    def __eq__(self, other: Any) -> bool:
        return (
            isinstance(other, Cycle)
            and np.array_equal(self.simplices, other.simplices)
            and np.array_equal(self.coefficients, other.coefficients)
        )

    def __repr__(self) -> str:
        return (
            f"<Cycle of dimension {self.dimension}: {len(self)} simplices on "
            f"{len(self.vertices)} points>"
        )


def as_cycle(chain: tuple[Ints, Ints]) -> Cycle:
    """Of a collected chain on the user's rows, which needs no checks."""
    cycle = Cycle.__new__(Cycle)
    cycle.simplices, cycle.coefficients = (part.astype(np.int64) for part in chain)
    return cycle


def read_cycle(complex: FilteredComplex, cycle: Any, prime: int, at: float) -> Chain:
    """A user's cycle on the complex's vertices, refused unless it is closed and present at `at`."""
    if not isinstance(cycle, Cycle):
        raise TypeError(
            f"cycle is a {type(cycle).__name__}. Give Cycle(simplices, coefficients) instead."
        )
    return checked_cycle(complex, Chain(cycle.simplices, cycle.coefficients), prime, at)
