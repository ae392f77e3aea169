"""Chains of simplices."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime.storage import Stored
from .._types import Ints


def sorted_with_signs(simplices: Ints) -> tuple[Ints, Ints]:
    """Each row in ascending order, and the sign of that permutation: 0 if a vertex repeats."""
    signs = np.ones(len(simplices), np.int32)
    for j in range(simplices.shape[1]):
        for i in range(j):
            signs *= np.sign(simplices[:, j] - simplices[:, i]).astype(np.int32)
    return np.sort(simplices, axis=1), signs


def facets(simplices: Ints) -> list[Ints]:
    """For each place, the simplices without their vertex at that place."""
    return [np.delete(simplices, place, axis=1) for place in range(simplices.shape[1])]


def collected(simplices: Ints, coefficients: Ints, prime: int) -> tuple[Ints, Ints]:
    """The same chain with distinct ascending simplices and coefficients in 1..prime - 1."""
    simplices, signs = sorted_with_signs(simplices)
    order = np.lexsort(simplices.T[::-1])
    simplices, totals = simplices[order], (coefficients % prime * signs)[order]
    repeats = (simplices[1:] == simplices[:-1]).all(axis=1)
    if repeats.any():
        firsts = np.flatnonzero(np.append(True, ~repeats))
        simplices, totals = simplices[firsts], np.add.reduceat(totals, firsts)
    totals %= prime
    return simplices[totals != 0], totals[totals != 0]


def is_closed(simplices: Ints, coefficients: Ints, prime: int) -> bool:
    """Whether the boundary is zero. That of a vertex is 1, as homology is reduced."""
    if simplices.shape[1] == 1:
        return bool(coefficients.sum() % prime == 0)
    signed = [(-1) ** place * coefficients for place in range(simplices.shape[1])]
    return not len(collected(np.vstack(facets(simplices)), np.concatenate(signed), prime)[0])


class Cycle(Stored):
    """A sum of simplices: a loop in dimension 1, a closed surface in dimension 2.

    Parameters
    ----------
    simplices : array-like of shape (n_simplices, dimension + 1)
        Row indices of the data. A row out of ascending order is sorted, and its coefficient
        changes sign with its orientation.
    coefficients : array-like of shape (n_simplices,), optional
        Integers. By default all are 1.

    Attributes
    ----------
    simplices : ndarray of shape (n_simplices, dimension + 1)
        Each row ascends.
    coefficients : ndarray of shape (n_simplices,)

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

    @classmethod
    def _from_collected(cls, simplices: Ints, coefficients: Ints) -> "Cycle":
        cycle = cls.__new__(cls)
        cycle.simplices, cycle.coefficients = simplices.astype(np.int64), coefficients.copy()
        return cycle

    @property
    def dimension(self) -> int:
        """The dimension of its simplices."""
        return self.simplices.shape[1] - 1

    @property
    def vertices(self) -> Ints:
        """The rows that it passes through, ascending."""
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
