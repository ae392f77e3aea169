"""The Vietoris-Rips complex."""

import math
import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

import numpy as np

from .._kernels.complexes import CliqueComplex
from .._kernels.distances import eccentricities, graph_among, largest_entries
from .._kernels.rips import RipsReduction
from .._runtime import progress
from .._runtime.blocks import pair_indices
from .._runtime.memory import NEGLIGIBLE_BYTES, available_memory, require_memory
from .._runtime.storage import lazy
from .._spaces.base import Dissimilarities, Space
from .._types import Floats, Ints
from .bands import Band, entry_bands, joined
from .cliques import CliqueForm
from .copies import Copies
from .hubs import useful_hubs
from .matrix_complex import MatrixComplex
from .reduction import ABSENT, Ranks, Reduction, from_generators
from .simplices import flat_places
from .size import barcode_bytes, count_cliques, rips_bytes
from .voids import VoidReducer


class RipsComplex(MatrixComplex):
    """The clique complex of a space: a simplex enters with its longest edge."""

    space: Space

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
    def holds_squares(self) -> bool:
        return self.space.is_judged_by_roots

    @lazy
    def cone_value(self) -> float:
        radius = float(eccentricities(self.matrix, self.n_vertices).min())
        return radius if radius <= self.threshold else math.inf

    @lazy
    def ranks(self) -> Ranks:
        edges, values, _ = joined(self.bands(1), 1)
        ranks = np.full((self.n_vertices,) * 2, ABSENT, np.int32)
        np.fill_diagonal(ranks, 0)
        for rows, columns in (edges.T, edges.T[::-1]):
            ranks.put(flat_places(ranks, rows, columns), np.arange(1, len(edges) + 1))
        return Ranks(partial(CliqueComplex, ranks), np.append(0.0, values))

    def check_size(self, dimension: int) -> None:
        n = self.n_vertices
        work = f"The Rips barcode of {n} points in dimension {dimension}"
        complete = self.threshold == math.inf and not isinstance(self.space, Dissimilarities)
        require_memory(rips_bytes(n, dimension, complete), work, self.max_memory)
        if dimension > 1:
            if dimension > 2 and not complete:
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

    @lazy
    def _row_starts(self) -> Ints:
        return pair_indices(np.arange(self.n_vertices), 0, self.n_vertices)

    def lengths(self, first: Ints, second: Ints) -> Floats:
        """Between vertices, broadcast against each other, and beyond the threshold too."""
        places = self._row_starts.take(np.minimum(first, second)) + np.maximum(first, second)
        values = self.matrix.take(places) if self.n_vertices > 1 else np.zeros(places.shape)
        values[first == second] = 0
        return values

    def make_bands(self, dimension: int, after: float, stop: float) -> Iterator[Band]:
        if dimension == 1:
            return entry_bands(self.matrix, self.n_vertices, after, stop)
        return super().make_bands(dimension, after, stop)

    def count_for_cache(self, band: Band) -> int:
        """Unless memory is limited, edges between copies are free, or they would crowd all out."""
        is_free = self.max_memory is None and band.simplices.shape[1] == 2
        return len(band.values) - is_free * int(band.values.searchsorted(0, "right"))

    @property
    def clique_form(self) -> CliqueForm:
        return CliqueForm(graph_at=self.graph_at)

    def graph_at(self, vertices: Ints, at: float) -> Ints:
        return graph_among(self.matrix, self.n_vertices, vertices, min(at, self.highest_value))

    @lazy
    def _spare_loops(self) -> dict[int, Callable[[], Reduction]]:
        """By prime, what finishes the H1 that came with a reduction in dimension 2."""
        return {}

    def reduce(self, dimension: int, prime: int) -> Reduction:
        if dimension == 1:
            finish = self._spare_loops.pop(prime, None) or self._feed_edges(prime, None)[0]
            return finish()
        if dimension == 2:
            voids = VoidReducer(self.n_vertices, prime, self._bytes_for_annotations())
            self._spare_loops[prime], copies = self._feed_edges(prime, voids)
            return copies.restored(voids.finish(self.cone_value))
        return self.reduce_generally(dimension, prime)

    def _bytes_for_annotations(self) -> int:
        """No estimate can tell how many voids there are, so the kernel counts as it goes."""
        allowed = available_memory() if self.max_memory is None else self.max_memory
        spare = allowed - rips_bytes(self.n_vertices, 2)
        return int(min(max(spare, NEGLIGIBLE_BYTES), sys.maxsize))

    def _feed_edges(
        self, prime: int, voids: VoidReducer | None
    ) -> tuple[Callable[[], Reduction], Copies]:
        """One pass over the sorted edges. Returns what finishes H1, and the rows left out."""
        n, stop = self.n_vertices, self.last_value_to_reduce
        bands = self.bands(1, stop)
        first = next(bands, None) or joined(bands, 1)
        copies = Copies(self.matrix, n, first)
        loops = RipsReduction(n, prime, useful_hubs(self.matrix, copies.is_copy))
        n_fed, last_birth, is_complete = 0, None, False
        for edges, values, reach in map(copies.left_out_of, chain([first], bands)):
            killers = np.empty((0, 3), np.int32) if is_complete else loops.feed(edges, values)
            if voids is not None:
                voids.feed(edges, values, killers)
            n_fed += len(values)
            progress.report(n_fed / max(1, len(self.matrix)))
            # With no loop alive, the rest of the edges matter only if one of them starts a loop.
            # That is quick to tell once rows have neighbours, and a band of copies gives none.
            if not loops.generators.n_alive and reach < stop and n_fed >= n:
                if last_birth is None:
                    last_birth = loops.last_birth(self.matrix, copies.is_copy, reach, stop)
                is_complete = last_birth <= reach
            if is_complete and voids is None:
                break
        finish = partial(
            from_generators, loops.generators, self.cone_value, loops.annotations.signed_ids
        )
        return lambda: copies.restored(finish()), copies
