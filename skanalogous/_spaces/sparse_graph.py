"""Dissimilarities that are given as a sparse graph, and stay one."""

import numpy as np

from .._runtime.blocks import pair_indices
from .._runtime.memory import require_memory
from .._runtime.storage import lazy
from .._types import Floats, Ints, Sparse
from .base import Dissimilarities, Space, digest


class SparseGraph(Dissimilarities):
    """Rows without an edge are infinitely far apart. Reading `matrix` makes one of all pairs.

    `graph` is a symmetric CSR array of finite lengths, with sorted indices and no diagonal.
    """

    def __init__(self, graph: Sparse) -> None:
        self.graph, self.n = graph, graph.shape[0]

    def edges(self) -> tuple[Ints, Floats]:
        """Each once, with their lengths, in the order of a condensed matrix."""
        tails = np.repeat(np.arange(self.n, dtype=np.int32), np.diff(self.graph.indptr))
        above = tails < self.graph.indices
        heads = self.graph.indices[above].astype(np.int32, copy=False)
        return np.column_stack([tails[above], heads]), self.graph.data[above]

    @lazy
    def matrix(self) -> Floats:  # type: ignore[override]
        require_memory(4.0 * self.n**2, f"A graph of {self.n} rows, made dense,", None)
        edges, lengths = self.edges()
        matrix = np.full(self.n * (self.n - 1) // 2, np.inf)
        matrix[pair_indices(edges[:, 0], edges[:, 1], self.n)] = lengths
        return matrix

    @property
    def data(self) -> Sparse:
        return self.graph

    def equals(self, other: Space) -> bool:
        """Also to a matrix with inf in place of the missing edges."""
        if not isinstance(other, Dissimilarities) or other.n != self.n:
            return False
        if isinstance(other, SparseGraph):
            return digest(self) == digest(other)
        edges, lengths = self.edges()
        given = other.matrix[pair_indices(edges[:, 0], edges[:, 1], self.n)]
        n_finite = np.count_nonzero(other.matrix < np.inf)
        return n_finite == len(lengths) and np.array_equal(given, lengths)

    def subset(self, rows: Ints | None) -> "SparseGraph":
        return self if rows is None else SparseGraph(self.graph[rows][:, rows].sorted_indices())

    def distances_from(self, row: int) -> Floats:
        entries = slice(*self.graph.indptr[row : row + 2])
        distances = np.full(self.n, np.inf)
        distances[self.graph.indices[entries]], distances[row] = self.graph.data[entries], 0
        return distances
