"""Chains between the user's row indices and a filtration's own vertices."""

from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from .._types import Ints
from ._cycle import Cycle, collected, is_closed
from ._reduction import find_keys

if TYPE_CHECKING:
    from ._filtration import Filtration

# Simplices on a filtration's own vertices, and their coefficients.
Chain: TypeAlias = tuple[Ints, Ints]


def user_cycle(filtration: "Filtration", simplices: Ints, coefficients: Ints, prime: int) -> Cycle:
    return in_user_rows(filtration, collected(simplices, coefficients, prime))


def in_user_rows(filtration: "Filtration", chain: Chain) -> Cycle:
    """For a chain whose simplices are distinct and in order already."""
    (simplices, coefficients), rows = chain, filtration._rows
    return Cycle._from_collected(simplices if rows is None else rows[simplices], coefficients)


def local_chain(filtration: "Filtration", cycle: Cycle, prime: int, at: float) -> Chain:
    """A user's cycle, refused unless it is closed and present at `at`."""
    if not isinstance(cycle, Cycle):
        raise TypeError(
            f"cycle is a {type(cycle).__name__}. Give Cycle(simplices, coefficients) instead."
        )
    given, coefficients = collected(cycle.simplices, cycle.coefficients, prime)
    rows = np.arange(filtration.n_vertices) if filtration._rows is None else filtration._rows
    simplices = find_keys(rows, given.ravel()).reshape(given.shape).astype(np.int32)
    if (simplices < 0).any():
        raise ValueError(
            f"cycle passes through row {given[simplices < 0][0]}, which is not among the "
            f"filtration's {len(rows)} vertices. Use row indices of the data, or of its landmarks."
        )
    if not is_closed(simplices, coefficients, prime):
        raise ValueError(
            f"The chain is not a cycle over F{prime}: its boundary is not zero. Close it, and "
            "orient its simplices alike; in dimension 0, make the coefficients sum to zero."
        )
    values = filtration._values(simplices)
    if len(values) and ((latest := values.max()) > at or latest == np.inf):
        remedy = "Choose another cycle" if latest == np.inf else f"Give a value from {latest!s} on"
        raise ValueError(
            f"The chain is not a cycle of the complex at {at:g}: its simplex "
            f"{given[values.argmax()].tolist()} enters at {latest:g}. {remedy}."
        )
    return simplices, coefficients
