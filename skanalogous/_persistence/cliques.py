"""Complexes whose simplices are the cliques of a graph, those that have a witness, or both."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from .._types import Ints
from .bands import Band

# For some distinct vertices and a parameter, a row of bits for each of those vertices.
BitsAt: TypeAlias = Callable[[Ints, float], Ints]


class CliqueForm(NamedTuple):
    """What the kernels for dimension 2 need in order to list few triangles, or none.

    A simplex is present when its vertices are adjacent in the graph and share a witness. A
    condition that is None always holds.
    """

    # Each vertex's neighbours, itself included, by their places among the given vertices.
    graph_at: BitsAt | None = None
    # Each vertex's witnesses.
    witness_sets_at: BitsAt | None = None
    # The (vertex, witness) pairs up to a parameter, where these grow and the graph is fixed. With
    # None, the complex grows by its edges, and the witnesses are fixed.
    entries: Callable[[float], Iterator[Band]] | None = None
    n_witnesses: int = 0

    def within(self, other: "CliqueForm", psi: float) -> "CliqueForm | None":
        """The part that lies in `other` at `psi`. None where both have witnesses."""
        if self.witness_sets_at and other.witness_sets_at:
            return None
        return CliqueForm(
            _both(self.graph_at, other.graph_at, psi),
            _both(self.witness_sets_at, other.witness_sets_at, psi),
            self.entries,
            max(self.n_witnesses, other.n_witnesses),
        )

    def relabelled(self, order: Ints, inverse: Ints) -> "CliqueForm":
        """With its vertex order[i] called i."""

        def translated(bits_at: BitsAt | None) -> BitsAt | None:
            return bits_at and (lambda vertices, at: bits_at(order[vertices], at))

        def entries(stop: float) -> Iterator[Band]:
            assert self.entries is not None
            for pairs, values, reach in self.entries(stop):
                yield Band(np.column_stack([inverse[pairs[:, 0]], pairs[:, 1]]), values, reach)

        return CliqueForm(
            translated(self.graph_at),
            translated(self.witness_sets_at),
            self.entries and entries,
            self.n_witnesses,
        )


def _both(growing: BitsAt | None, fixed: BitsAt | None, psi: float) -> BitsAt | None:
    if fixed is None:
        return growing
    if growing is None:
        return lambda vertices, at: fixed(vertices, psi)
    return lambda vertices, at: growing(vertices, at) & fixed(vertices, psi)
