"""The Rips complex of a sparse graph, which needs no matrix."""

import math
from collections.abc import Iterator

import numpy as np

from .._kernels.adjacency import Adjacency, ListReduction
from .._kernels.rips import RipsReduction
from .._runtime import progress
from .._runtime.memory import require_memory
from .._runtime.storage import lazy
from .._spaces.sparse_graph import SparseGraph
from .._types import Floats, Ints
from .bands import Band, listed_bands, sorted_band
from .reduction import Ranks, Reduction, from_generators
from .rips import RipsComplex
from .scale import path_scale, root_mean_square
from .simplices import of_pairs
from .size import graph_bytes, suits_bitsets


class GraphRipsComplex(RipsComplex):
    """Its edges are listed. Only dimensions above 1 make the matrix."""

    space: SparseGraph

    @lazy
    def adjacency(self) -> Adjacency:
        return Adjacency(self.space.graph)

    @lazy
    def _edges(self) -> Band:
        """Those beyond the threshold too."""
        return sorted_band(*self.space.edges(), math.inf)

    @lazy
    def cone_value(self) -> float:
        graph = self.space.graph
        apexes = np.flatnonzero(np.diff(graph.indptr) == self.n_vertices - 1).tolist()
        radius = min((self.space.distances_from(row).max() for row in apexes), default=math.inf)
        return float(radius) if radius <= self.threshold else math.inf

    @lazy
    def scale(self) -> float:
        """As `matrix_scale`."""
        edges, lengths, _ = self._edges
        if self.cone_value < math.inf or 2 * len(lengths) >= math.comb(self.n_vertices, 2):
            return root_mean_square(self.space.edges()[1])
        return path_scale(edges, lengths, self.n_vertices)

    @lazy
    def last_value(self) -> float:
        return float(self._edges.up_to(self.threshold).values.max(initial=0))

    @lazy
    def is_truncated(self) -> bool:
        return bool(self._edges.values.max(initial=0) > self.threshold)

    @lazy
    def ranks(self) -> Ranks:
        """They are a matrix, which the auxiliary barcode of an extension needs in any dimension."""
        work = f"A graph of {self.n_vertices} rows, made dense,"
        require_memory(4.0 * self.n_vertices**2, work, self.max_memory)
        return super().ranks

    def values(self, simplices: Ints) -> Floats:
        return self.thresholded(self.adjacency.longest_edges(np.ascontiguousarray(simplices)))

    def lengths(self, first: Ints, second: Ints) -> Floats:
        return of_pairs(self.adjacency.longest_edges, first, second)

    def make_bands(self, dimension: int, after: float, stop: float) -> Iterator[Band]:
        if dimension == 1:
            return listed_bands(self._edges, self.n_vertices, after, stop)
        return super().make_bands(dimension, after, stop)

    def edges_up_to(self, stop: float) -> Band:
        return self._edges.up_to(min(stop, self.highest_value))

    def check_size(self, dimension: int) -> None:
        if dimension > 1:
            super().check_size(dimension)
        else:
            n, n_edges = self.n_vertices, self.space.graph.nnz // 2
            work = f"The Rips barcode of {n} points and {n_edges} edges in dimension {dimension}"
            require_memory(graph_bytes(n, n_edges), work, self.max_memory)

    def reduce(self, dimension: int, prime: int) -> Reduction:
        if dimension != 1:
            return super().reduce(dimension, prime)
        n, n_edges, n_fed = self.n_vertices, len(self._edges.values), 0
        loops: RipsReduction | ListReduction
        if suits_bitsets(n, n_edges):
            loops = RipsReduction(n, prime)
            id_of = loops.annotations.signed_ids
        else:
            loops = ListReduction(self.adjacency, prime)
            id_of = loops.signed_ids
        for edges, values, _ in self.bands(1, self.last_value_to_reduce):
            loops.feed(edges, values)
            n_fed += len(values)
            progress.report(n_fed / max(1, n_edges))
        return from_generators(loops.generators, self.cone_value, id_of)
