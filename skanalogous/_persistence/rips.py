"""The Vietoris-Rips complex."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from .._input.spaces import Dissimilarities, Space
from .._kernels.complexes import CliqueComplex
from .._kernels.distances import eccentricities
from .._kernels.rips import RipsReduction, largest_entries
from .._runtime import progress
from .._runtime.memory import require_memory
from .._runtime.storage import lazy
from .._types import Floats, Ints
from .bands import Band, entry_bands, joined
from .matrix_complex import MatrixComplex
from .reduction import ABSENT, Ranks, Reduction, from_generators
from .size import barcode_bytes, count_cliques, rips_bytes


class RipsComplex(MatrixComplex):
    """The clique complex of a space: a simplex enters with its longest edge."""

    def __init__(
        self, space: Space, threshold: float, max_memory: float | None, rows: Ints | None = None
    ) -> None:
        super().__init__(space.n, threshold, max_memory, rows)
        self.space = space

    @property
    def is_matrix_stored(self) -> bool:
        return isinstance(self.space, Dissimilarities)

    def compute_matrix(self) -> Floats:
        return self.space.condensed()

    @lazy
    def cone_value(self) -> float:
        radius = float(eccentricities(self.matrix, self.n_vertices).min())
        return radius if radius <= self.threshold else math.inf

    @lazy
    def ranks(self) -> Ranks:
        edges, values, _ = joined(self.bands(1), 1)
        ranks = np.full((self.n_vertices,) * 2, ABSENT, np.int32)
        np.fill_diagonal(ranks, 0)
        first, second = edges.T
        ranks[first, second] = ranks[second, first] = np.arange(1, len(edges) + 1)
        return Ranks(partial(CliqueComplex, ranks), np.append(0.0, values))

    def check_size(self, dimension: int) -> None:
        n = self.n_vertices
        work = f"The Rips barcode of {n} points in dimension {dimension}"
        complete = self.threshold == math.inf and not isinstance(self.space, Dissimilarities)
        require_memory(rips_bytes(n, dimension, complete), work, self.max_memory)
        if dimension > 1:
            if not complete:
                rows = Dissimilarities(self.matrix, n).distances_from
                degrees = np.array(
                    [np.sum(rows(row) <= self.highest_value) - 1 for row in range(n)]
                )
                n_bytes = barcode_bytes(n * n / 2, count_cliques(degrees, dimension), dimension)
                require_memory(n_bytes, work, self.max_memory)
            super().check_size(dimension)

    def values(self, simplices: Ints) -> Floats:
        values = largest_entries(self.matrix, np.ascontiguousarray(simplices), self.n_vertices)
        return self.thresholded(values)

    def make_bands(self, dimension: int, after: float, stop: float) -> Iterator[Band]:
        if dimension == 1:
            return entry_bands(self.matrix, self.n_vertices, after, stop)
        return super().make_bands(dimension, after, stop)

    def reduce(self, dimension: int, prime: int) -> Reduction:
        if dimension != 1:
            return self.reduce_generally(dimension, prime)
        n, stop = self.n_vertices, self.last_value_to_reduce
        n_fed, last_birth = 0, None
        kernel = RipsReduction(n, prime)
        for band in self.bands(1, stop):
            kernel.feed(band.simplices, band.values)
            n_fed += len(band.values)
            progress.report(n_fed / max(1, len(self.matrix)))
            # With no bar alive, the rest of the edges matter only if one of them starts a bar.
            if not kernel.generators.n_alive and band.reach < stop:
                if last_birth is None:
                    last_birth = kernel.last_birth(self.matrix, band.reach, stop)
                if last_birth <= band.reach:
                    break
        ids = kernel.annotation_ids
        return from_generators(
            kernel.generators,
            self.cone_value,
            lambda edges: largest_entries(ids, np.ascontiguousarray(edges), n),
        )
