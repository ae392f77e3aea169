"""The neighbour graph, and how well it separates a set of vertices from the rest."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from .._kernels.clustering import cuts, row_products
from .._runtime.sparse_arrays import as_csr, diagonal_array
from .._types import Floats, Ints, Matrix, Sparse
from .constants import (
    CHANCE,
    GROWTH,
    LEAST_RATIO,
    MANY_VERTICES,
    PREFIXES,
    SHARPNESS,
    SLANT,
    USUAL_WIDTH,
    WALK_STEPS,
    WIDTH_POWER,
)

# After this many rounds, only vertices that the graph itself hardly tells apart share a colour.
COLOURING_ROUNDS = 3


class Cuts(NamedTuple):
    """For each of some sets of vertices; see the kernel `cuts`."""

    way_out: Floats
    way_through: Floats
    # In the edges of an average vertex.
    width: Floats

    def capped(self, widest_inside: Floats) -> "Cuts":
        """Along a long strip, the cuts by depth slant. The tree's own cuts show how much."""
        shares = np.ones(len(self.width))
        most = SLANT * widest_inside
        np.divide(most, self.way_through, out=shares, where=most < self.way_through)
        return Cuts(self.way_out, self.way_through * shares, self.width * shares)

    def separations(self, n_vertices: int) -> Floats:
        """log(way through / way out), as a multiple of what chance reaches in such a graph."""
        least = np.log(LEAST_RATIO) + GROWTH * np.log(max(1, n_vertices / MANY_VERTICES))
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            needed = least + CHANCE * (USUAL_WIDTH / self.width) ** WIDTH_POWER
            found = np.log(self.way_through / self.way_out) / needed
        return np.where(self.way_out > 0, np.where(found > 0, found, 0.0), np.inf)


def _arrays(matrix: Matrix) -> tuple[Ints, Ints]:
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False)


def edges_from(starts: Ints, vertices: Ints) -> Ints:
    """The places of their edges in a CSR graph."""
    counts = starts[vertices + 1] - starts[vertices]
    edges = np.repeat(starts[vertices + 1] - np.cumsum(counts), counts)
    edges += np.arange(len(edges))
    return edges


def edges_between(starts: Ints, heads: Ints, first: Ints, second: Ints) -> tuple[Ints, Ints, Ints]:
    """The part of a CSR graph from `first` to `second`, each numbered in its given order.

    These are its starts, its heads, and the old places of its edges. No other edge is read.
    """
    edges, ends = edges_from(starts, first), np.cumsum(starts[first + 1] - starts[first])
    places = np.full(len(starts) - 1, -1, np.int32)
    places[second] = np.arange(len(second))
    found, new_starts = places[heads[edges]], np.append(0, ends)
    if len(second) == len(places):
        return new_starts, found, edges
    kept = np.flatnonzero(found >= 0)
    return np.searchsorted(kept, new_starts), found[kept], edges[kept]


def tails_of(starts: Ints) -> Ints:
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))


class Graph(NamedTuple):
    """A symmetric graph in CSR form, whose edges have two weights."""

    starts: Ints
    heads: Ints
    # What the two ends give each other by rank, in units of an average vertex's total.
    plain: Floats
    # The same, made small where the ends share few neighbours.
    weights: Floats

    @classmethod
    def of(cls, lists: Sparse) -> "Graph":
        """From each vertex's weighted neighbours."""
        n = lists.shape[0]
        edges = (lists + lists.T).tocsr()
        edges.sort_indices()
        starts, heads = _arrays(edges)
        plain = edges.data * (np.count_nonzero(np.diff(starts)) / (edges.data.sum() or 1))
        units = (lists + diagonal_array(np.ones(n))).tocsr()
        units.sort_indices()
        norms = np.sqrt(np.add.reduceat(units.data**2, units.indptr[:-1]))
        units.data /= np.repeat(norms, np.diff(units.indptr))
        edges.data = row_products(*_arrays(units), units.data, starts, heads)
        cosines = np.maximum(edges.data, edges.T.tocsr().data)
        return cls(starts, heads, plain, plain * cosines**SHARPNESS)

    @property
    def n(self) -> int:
        return len(self.starts) - 1

    def matrix(self, values: Any) -> Any:
        """With a value for each edge."""
        # With wide starts, SciPy would copy the heads to widen them too.
        starts = self.starts.astype(np.int32) if len(self.heads) < 2**31 else self.starts
        return sparse.csr_array((values, self.heads, starts), shape=(self.n, self.n))

    def among(self, vertices: Ints) -> "Graph":
        """The graph on these vertices, which are numbered in the given order."""
        starts, heads, edges = edges_between(self.starts, self.heads, vertices, vertices)
        return Graph(starts.astype(np.int64), heads, self.plain[edges], self.weights[edges])

    def elongations(self) -> Floats:
        """For each vertex, its component's length in edges, squared, over its vertices."""
        edges = as_csr(self.matrix(np.ones(len(self.heads))))
        components, steps = connected_components(edges, directed=False)[1], np.zeros(self.n)
        # The farthest from any vertex is at an end.
        for _ in range(2):
            ends = np.lexsort((steps, components))[np.cumsum(np.bincount(components)) - 1]
            steps = dijkstra(edges, indices=ends, min_only=True)
        lengths = np.zeros(len(ends))
        np.maximum.at(lengths, components, steps)
        return (lengths**2 / np.bincount(components))[components]

    def cuts(self, members: Ints, ranges: Any) -> Cuts:
        """Of the sets ``members[start:stop]``."""
        members = np.ascontiguousarray(members, np.int32)
        ranges = np.ascontiguousarray(ranges, np.int64).reshape(-1, 2)
        arrays = self.starts, self.heads, self.weights, self.plain, members, ranges
        return Cuts(*cuts(*arrays, WALK_STEPS, *PREFIXES).T)


def _mixed(keys: Any) -> Any:
    """Scrambles 64-bit integers, as SplitMix64 does."""
    keys = (keys ^ keys >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    keys = (keys ^ keys >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return keys ^ keys >> np.uint64(31)


def canonical_order(lists: Sparse) -> Ints:
    """The vertices, in an order that rests on the ranks of their neighbours alone.

    Weights by rank often tie, and the tree breaks ties by this order. So it is the same for any
    order of the rows, any scale and any rotation. The order is that of a colour refinement, in
    integers, whose sums do not depend on the order of their terms.
    """
    codes = _mixed(np.rint(lists.data * 2**20).astype(np.uint64))
    edges = sparse.csr_array((codes, lists.indices, lists.indptr), shape=lists.shape)
    colours = np.ones(lists.shape[0], np.uint64)
    for _ in range(COLOURING_ROUNDS):
        colours = _mixed(_mixed(colours + edges @ colours) + edges.T @ colours)
    return np.argsort(colours, kind="stable")
