"""How far apart a complex holds its vertices."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from .._persistence.bands import joined
from .._persistence.filtered_complex import FilteredComplex
from .._types import Floats, Ints

# The dissimilarities between two arrays of vertices, broadcast against each other.
Distances: TypeAlias = Callable[[Ints, Ints], Floats]


def as_lengths(complex: FilteredComplex, values: Any) -> Any:
    """Values of the complex, with their roots in place of squares."""
    return np.sqrt(np.maximum(values, 0)) if complex.holds_squares else values


def edge_lengths(complex: FilteredComplex) -> Distances:
    """From the values at which edges enter. A Rips complex knows those beyond its threshold too."""
    return lambda first, second: as_lengths(complex, complex.lengths(first, second))


def path_lengths(complex: FilteredComplex) -> Distances:
    """For a complex that joins only neighbours: the shortest paths along its edges."""
    n = complex.n_vertices
    edges, values, _ = joined(complex.bands(1), 1)
    lengths = as_lengths(complex, values - values.min(initial=0))
    graph = sparse.csr_matrix((lengths, tuple(edges.T)), shape=(n, n))
    known: dict[int, Floats] = {}

    def distances(first: Ints, second: Ints) -> Floats:
        if first.size > second.size:
            first, second = second, first
        sources = np.unique(first)
        if missing := [source for source in sources.tolist() if source not in known]:
            paths = dijkstra(graph, directed=False, indices=missing)
            known.update(zip(missing, paths, strict=True))
        rows = np.array([known[source] for source in sources.tolist()]).reshape(-1, n)
        return rows[np.searchsorted(sources, first), second]

    return distances


def measures_directly(distances: Distances, loop: Ints) -> bool:
    """Whether there are distances across a loop, and not only along it."""
    across = distances(loop, np.append(loop[len(loop) // 2 :], loop[: len(loop) // 2]))
    return bool(across.min() >= 0 and across.max() < np.inf)


def distances_across(complex: FilteredComplex, loop: Ints) -> Distances:
    """The complex's own values, or its paths where it joins only neighbours on that loop."""
    direct = edge_lengths(complex)
    return direct if measures_directly(direct, loop) else path_lengths(complex)
