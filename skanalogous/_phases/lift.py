"""From classes over a prime field to integer ones, which alone give maps to the circle.

A cocycle over F2 has no signs, so none is lifted from the fitted field. The bars' cycles are
lifted instead, and the cocycles dual to them are found over one large prime. There, an integer
cocycle shows as one with small values.
"""

import numpy as np

from .._types import Ints
from .forest import Forest

# The largest prime that the kernels take.
LIFT_PRIME = 65521
# Integer cocycles have values of a few units. The residue of a fraction is larger than this,
# unless its denominator is.
LARGEST_VALUE = 127


def _centred(residues: Ints, prime: int) -> Ints:
    """The integers of least size with these residues."""
    half = (prime - 1) // 2
    return (residues + half) % prime - half


def integer_cycle(edges: Ints, coefficients: Ints, prime: int) -> Ints:
    """Integer coefficients that close a cycle over F_prime, and equal it up to a factor."""
    vertices, local = np.unique(edges, return_inverse=True)
    local = local.reshape(edges.shape)
    lifted = _centred(coefficients.astype(np.int64) * pow(int(coefficients[0]), -1, prime), prime)
    excess = np.zeros(len(vertices), np.int64)
    np.add.at(excess, local[:, 1], lifted)
    np.subtract.at(excess, local[:, 0], lifted)
    # The boundary is a multiple of the prime. Sending it down a forest leaves the residues alone.
    forest = Forest(local, len(vertices))
    for vertex in forest.order[::-1].tolist():
        edge = forest.indices[forest.parent_edge[vertex]]
        lifted[edge] -= excess[vertex] if local[edge, 1] == vertex else -excess[vertex]
        excess[forest.parent[vertex]] += excess[vertex]
    return lifted


def dual_combinations(pairings: Ints) -> dict[int, Ints]:
    """For each cycle, a combination of cocycles that is 1 on it and 0 on the other cycles.

    `pairings` has a row for each cycle and a column for each cocycle, both in order of death.
    A cycle that is a combination of earlier ones gets nothing: over the integers, what it adds
    to those is torsion. Where there is a choice, the cocycles that die last are used.
    """
    n_cycles, n_cocycles = pairings.shape
    # Column operations on the upper block are recorded in the lower one.
    matrix = np.vstack([pairings % LIFT_PRIME, np.eye(n_cocycles, dtype=np.int64)])
    is_unused = np.ones(n_cocycles, bool)
    pivots = {}
    for cycle in range(n_cycles):
        seeing = np.flatnonzero(matrix[cycle])
        candidates = seeing[is_unused[seeing]]
        if not len(candidates):
            continue
        pivot = pivots[cycle] = candidates[-1]
        is_unused[pivot] = False
        column = matrix[:, pivot] * pow(int(matrix[cycle, pivot]), -1, LIFT_PRIME) % LIFT_PRIME
        cleared = matrix[:, seeing] - np.outer(column, matrix[cycle, seeing])
        matrix[:, seeing] = cleared % LIFT_PRIME
        matrix[:, pivot] = column
    return {cycle: matrix[n_cycles:, pivot] for cycle, pivot in pivots.items()}


def integer_cocycle(edges: Ints, residues: Ints, forest: Forest) -> Ints | None:
    """An integer cocycle in the class of `residues`, or None if there is none.

    `residues` is a cocycle over LIFT_PRIME on `edges`, and `forest` spans them. The sum of the
    result around a triangle is a multiple of the prime, and smaller than it, so it is zero.
    """
    # Once it is zero on the forest, its values are those on loops, which a class determines.
    potential = forest.integrate(residues[forest.indices])
    on_loops = residues - potential[edges[:, 1]] + potential[edges[:, 0]]
    lifted = _centred(on_loops, LIFT_PRIME)
    return lifted.astype(np.int8) if np.abs(lifted).max() <= LARGEST_VALUE else None
