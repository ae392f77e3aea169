"""Chains of simplices, on a complex's own vertices or on the user's rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._types import Ints
from .filtered_complex import FilteredComplex
from .simplices import facets, find_keys, sorted_with_signs


class Chain(NamedTuple):
    """Ascending rows of vertices, and a coefficient for each. Pickles hold it as a plain pair."""

    simplices: Ints
    coefficients: Ints


def collected(simplices: Ints, coefficients: Ints, prime: int) -> Chain:
    """The same chain with distinct ascending simplices and coefficients in 1..prime - 1."""
    simplices, signs = sorted_with_signs(simplices)
    order = np.lexsort(simplices.T[::-1])
    simplices, totals = simplices[order], (coefficients % prime * signs)[order]
    repeats = (simplices[1:] == simplices[:-1]).all(axis=1)
    if repeats.any():
        firsts = np.flatnonzero(np.append(True, ~repeats))
        simplices, totals = simplices[firsts], np.add.reduceat(totals, firsts)
    totals %= prime
    return Chain(simplices[totals != 0], totals[totals != 0])


def is_closed(simplices: Ints, coefficients: Ints, prime: int) -> bool:
    """Whether the boundary is zero. That of a vertex is 1, as homology is reduced."""
    if simplices.shape[1] == 1:
        return bool(coefficients.sum() % prime == 0)
    signed = [(-1) ** place * coefficients for place in range(simplices.shape[1])]
    return not len(collected(np.vstack(facets(simplices)), np.concatenate(signed), prime).simplices)


def chain_sum(chains: Sequence[Chain], factors: Sequence[int], dimension: int, prime: int) -> Chain:
    """The linear combination, collected."""
    simplices: list[Ints] = [np.empty((0, dimension + 1), np.int32)]
    coefficients: list[Ints] = [np.empty(0, np.int64)]
    for chain, factor in zip(chains, factors, strict=True):
        simplices.append(chain.simplices)
        coefficients.append(chain.coefficients * factor % prime)
    return collected(np.concatenate(simplices), np.concatenate(coefficients), prime)


def in_user_rows(complex: FilteredComplex, chain: Chain) -> Chain:
    if complex.rows is None:
        return chain
    return Chain(complex.rows[chain.simplices], chain.coefficients)


def stored_chain(complex: FilteredComplex, chain: Chain) -> tuple[Ints, Ints]:
    """As a pickle holds it: in the user's rows, and in small integers."""
    simplices, coefficients = in_user_rows(complex, chain)
    return simplices.astype(np.min_scalar_type(simplices.max(initial=0))), coefficients.astype(
        np.uint16
    )


def restored_chain(complex: FilteredComplex, stored: tuple[Ints, Ints]) -> Chain:
    """The inverse of `stored_chain`."""
    simplices, coefficients = stored
    if complex.rows is not None:
        simplices = np.searchsorted(complex.rows, simplices)
    return Chain(simplices.astype(np.int32), coefficients.astype(np.int64))


def checked_cycle(complex: FilteredComplex, cycle: Chain, prime: int, at: float) -> Chain:
    """A user's cycle on the complex's vertices, refused unless it is closed and present at `at`."""
    given, coefficients = collected(*cycle, prime)
    rows = np.arange(complex.n_vertices) if complex.rows is None else complex.rows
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
    values = complex.values(simplices)
    if len(values) and ((latest := values.max()) > at or latest == np.inf):
        remedy = "Choose another cycle" if latest == np.inf else f"Give a value from {latest!s} on"
        raise ValueError(
            f"The chain is not a cycle of the complex at {at:g}: its simplex "
            f"{given[values.argmax()].tolist()} enters at {latest:g}. {remedy}."
        )
    return Chain(simplices, coefficients)
