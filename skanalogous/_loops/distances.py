"""How far apart a complex holds its vertices."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from .._checks.graphs import Edges, graph_of_shortest
from .._kernels.adjacency import Adjacency
from .._persistence.bands import joined
from .._persistence.filtered_complex import FilteredComplex
from .._persistence.graph_rips import GraphRipsComplex
from .._types import Floats, Ints

# The dissimilarities between two arrays of vertices, broadcast against each other.
Distances: TypeAlias = Callable[[Ints, Ints], Floats]


def as_lengths(complex: FilteredComplex, values: Any) -> Any:
    """Values of the complex, with their roots in place of squares."""
    return np.sqrt(np.maximum(values, 0)) if complex.holds_squares else values


def edge_lengths(complex: FilteredComplex) -> Distances:
    """From the values at which edges enter. A Rips complex knows those beyond its threshold too."""
    return lambda first, second: as_lengths(complex, complex.lengths(first, second))


def _adjacency(complex: FilteredComplex) -> Adjacency:
    if isinstance(complex, GraphRipsComplex) and not complex.is_truncated:
        return complex.adjacency
    edges, values, _ = joined(complex.bands(1), 1)
    lengths = as_lengths(complex, values - values.min(initial=0))
    return Adjacency(
        graph_of_shortest(Edges(edges[:, 0], edges[:, 1], lengths), complex.n_vertices)
    )


def path_lengths(complex: FilteredComplex) -> Distances:
    """For a complex that joins only neighbours: the shortest paths along its edges."""
    graph = _adjacency(complex)

    def distances(first: Ints, second: Ints) -> Floats:
        if first.size > second.size:
            first, second = second, first
        shape = np.broadcast_shapes(first.shape, second.shape)
        targets = np.broadcast_to(second.astype(np.int32), shape)
        if not targets.size:
            return np.empty(targets.shape)
        # The axes along which the source stays the same go last, so that each is searched once.
        axes = np.argsort(
            np.array((1,) * (targets.ndim - first.ndim) + first.shape) == 1, kind="stable"
        )
        targets = targets.transpose(axes)
        found = graph.path_lengths(first.astype(np.int32).ravel(), targets.reshape(first.size, -1))
        return np.ascontiguousarray(found.reshape(targets.shape).transpose(np.argsort(axes)))

    return distances


def measures_directly(distances: Distances, loop: Ints) -> bool:
    """Whether there are distances across a loop, and not only along it."""
    across = distances(loop, np.append(loop[len(loop) // 2 :], loop[: len(loop) // 2]))
    return bool(across.min() >= 0 and across.max() < np.inf)


def distances_across(complex: FilteredComplex, loop: Ints) -> Distances:
    """The complex's own values, or its paths where it joins only neighbours on that loop."""
    direct = edge_lengths(complex)
    return direct if measures_directly(direct, loop) else path_lengths(complex)
