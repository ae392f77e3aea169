"""The witness complex of a cross-dissimilarity, and Dowker duality."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import permutations
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._graphs.space import GraphSpace
from .._kernels.complexes import DowkerComplex
from .._kernels.witness import WitnessGraph, WitnessReduction
from .._kernels.witness_sets import (
    add_witness_sets,
    common_witnesses,
    earliest_witnesses,
    latest_arrival,
    witness_sets,
)
from .._landmarks.choice import NearestLandmarks
from .._runtime import progress
from .._runtime.memory import require_memory
from .._runtime.storage import lazy
from .._spaces.clouds import PointCloud
from .._types import Floats, Ints, Mask
from .bands import Band, band_sizes, entry_bands, joined
from .cliques import CliqueForm
from .matrix_complex import MatrixComplex
from .reduction import (
    ABSENT,
    AnnotationTable,
    Ranks,
    Reduction,
    from_generators,
    reduce_components,
)
from .simplices import check_key_width, flat_places, sorted_with_signs
from .size import barcode_bytes, count_subsets, witness_bytes

SAMPLE_SIZE = 32
# More than any sample has.
FEWEST_FOR_WITNESS_SETS = 4 * SAMPLE_SIZE

# Two sets of rows under one metric, or in one graph.
SpacePair: TypeAlias = tuple[PointCloud, PointCloud] | tuple[GraphSpace, GraphSpace]
# The matrix; or two spaces, which pickle smaller; or the complex that this one transposes.
Origin: TypeAlias = "Floats | SpacePair | WitnessComplex"


class WitnessComplex(MatrixComplex):
    """Rows of a matrix form a simplex once some column, a witness, is near to all of them."""

    # As `nearest_landmarks`, for the columns.
    nearest_witnesses: NearestLandmarks | None = None

    def __init__(
        self,
        origin: Origin,
        shape: tuple[int, ...],
        threshold: float,
        max_memory: float | None,
        rows: Ints | None = None,
        witness_rows: Ints | None = None,
    ) -> None:
        super().__init__(shape[0], threshold, max_memory, rows)
        self.origin = origin
        self.n_witnesses = shape[1]
        self.witness_rows = witness_rows

    @property
    def dual(self) -> "WitnessComplex":
        """The complex of the transposed matrix. By Dowker's theorem it has the same homology."""
        if self.untransposed is not self:
            return self.untransposed
        shape = self.n_witnesses, self.n_vertices
        dual = WitnessComplex(
            self, shape, self.threshold, self.max_memory, self.witness_rows, self.rows
        )
        dual.bytes_in_use = self.bytes_in_use
        dual.nearest_landmarks = self.nearest_witnesses
        dual.nearest_witnesses = self.nearest_landmarks
        return dual

    @property
    def is_matrix_stored(self) -> bool:
        return not isinstance(self.origin, tuple)

    def compute_matrix(self) -> Floats:
        if isinstance(self.origin, WitnessComplex):
            return np.ascontiguousarray(self.origin.matrix.T)
        if isinstance(self.origin, tuple):
            return self.origin[0].between(self.origin[1])  # type: ignore[arg-type]
        return self.origin

    @property
    def is_reduced_here(self) -> bool:
        """Reductions run on the side with fewer vertices."""
        if self.n_vertices == self.n_witnesses:
            return self.untransposed is self
        return self.n_vertices < self.n_witnesses

    @property
    def untransposed(self) -> "WitnessComplex":
        """This filtration, or the one that it transposes. Going there saves a transposed copy."""
        return self.origin if isinstance(self.origin, WitnessComplex) else self

    @lazy
    def scale(self) -> float:
        return super().scale if self.untransposed is self else self.untransposed.scale

    @lazy
    def last_value(self) -> float:
        return super().last_value if self.untransposed is self else self.untransposed.last_value

    @lazy
    def is_truncated(self) -> bool:
        return super().is_truncated if self.untransposed is self else self.untransposed.is_truncated

    def keep_exact(self, parameters: ArrayLike) -> None:
        MatrixComplex.keep_exact(self.untransposed, parameters)

    def check_metric(self) -> None:
        MatrixComplex.check_metric(self.untransposed)

    @lazy
    def cone_value(self) -> float:
        radius = float(min(self.untransposed.matrix.max(axis=axis).min() for axis in (0, 1)))
        return radius if radius <= self.threshold else math.inf

    def entries(self, stop: float) -> Iterator[Band]:
        """The (landmark, witness) pairs up to `stop`."""
        given = self.untransposed
        make = partial(entry_bands, given.matrix, given.n_vertices)
        for pairs, values, reach in given.bands_through_cache("entries", make, stop):
            yield Band(
                pairs if given is self else np.column_stack([pairs[:, 1], pairs[:, 0]]),
                values,
                reach,
            )

    @lazy
    def ranks(self) -> Ranks:
        entries, values, _ = joined(self.entries(self.highest_value), 1)
        ranks = np.full(self.matrix.shape, ABSENT, np.int32)
        ranks.put(flat_places(ranks, *entries.T), np.arange(len(entries)))
        return Ranks(partial(DowkerComplex, ranks, ranks.T.copy(), entries[:, 1].copy()), values)

    def check_size(self, dimension: int) -> None:
        n, m = self.n_vertices, self.n_witnesses
        work = f"The witness barcode of {n} by {m} points in dimension {dimension}"
        require_memory(witness_bytes(n, m, dimension), work, self.max_memory)
        if dimension > 1 and dimension + 2 <= min(n, m):
            degrees = np.sum(self.matrix <= self.highest_value, axis=0 if n <= m else 1)
            count = min(
                count_subsets(min(n, m), dimension + 1),
                sum(count_subsets(degree, dimension + 1) for degree in degrees),
            )
            require_memory(barcode_bytes(n * m, count, dimension), work, self.max_memory)
            check_key_width(max(n, m), dimension + 2)

    @lazy
    def _latest_witness_sets(self) -> list[tuple[float, Any]]:
        """One pair: a parameter, and each vertex's witnesses there, as bitsets."""
        return [(math.nan, None)]

    def _witness_sets(self, at: float) -> Ints:
        taken, sees = self._latest_witness_sets[0]
        if taken != at:
            sees = self._find_witness_sets(min(at, self.highest_value))
            self._latest_witness_sets[0] = at, sees
        return sees

    def _find_witness_sets(self, at: float) -> Ints:
        given = self.untransposed
        sorted_already = given.cached_bands.get("entries", ())
        if not sorted_already or sorted_already[-1].reach < at:
            return witness_sets(given.matrix, at, given is not self)
        sees = np.zeros((self.n_vertices, math.ceil(self.n_witnesses / 64)), np.uint64)
        for band in sorted_already:
            add_witness_sets(sees, band.up_to(at).simplices, given is not self)
        return sees

    @property
    def clique_form(self) -> CliqueForm:
        def witness_sets_at(vertices: Ints, at: float) -> Ints:
            return self._witness_sets(at).take(vertices, axis=0)

        return CliqueForm(None, witness_sets_at, self.entries, self.n_witnesses)

    def witnesses(self, simplices: Ints, at: float | None) -> Ints:
        """A witness of each simplex at `at`, or -1; for None, its earliest."""
        simplices = np.ascontiguousarray(simplices)
        if at is not None:
            return common_witnesses(self._witness_sets(at), simplices)
        sees = None
        if len(simplices) > max(self.n_vertices, FEWEST_FOR_WITNESS_SETS):
            # Simplices that enter early have few witnesses by the time that most of them have.
            sample = simplices[:: len(simplices) // SAMPLE_SIZE]
            sees = self._witness_sets(float(self.values(sample).max()))
        return earliest_witnesses(self.matrix, simplices, sees)

    def values(self, simplices: Ints) -> Floats:
        witnesses = self.witnesses(simplices, None)
        seen = self.matrix.take(flat_places(self.matrix, simplices, witnesses[:, None]))
        return self.thresholded(seen.max(axis=1))

    def contains(self, simplices: Ints, at: float) -> Mask:
        return self.witnesses(simplices, at) >= 0

    def largest_value(self, edges: Ints, floor: float) -> float:
        edges, largest = np.ascontiguousarray(edges), floor
        if len(edges) > max(self.n_vertices, FEWEST_FOR_WITNESS_SETS):
            # Few edges come after a sample's latest. Witness sets from then rule the rest out.
            largest = latest_arrival(self.matrix, edges[:: len(edges) // SAMPLE_SIZE].copy(), floor)
            taken = self._latest_witness_sets[0][0]
            edges = edges[
                ~self.contains(edges, taken if 0.9 * largest <= taken <= largest else largest)
            ]
        largest = latest_arrival(self.matrix, edges, largest)
        return largest if largest <= max(floor, self.threshold) else math.inf

    def make_bands(self, dimension: int, after: float, stop: float) -> Iterator[Band]:
        if dimension != 1:
            yield from super().make_bands(dimension, after, stop)
            return
        n = self.n_vertices
        graph, sizes = WitnessGraph(n, self.n_witnesses), band_sizes(n, n * n // 2)
        n_pairs, most = math.comb(n, 2), n * n
        while not self.can_hold(most):
            most //= 2
        for entries, times, reach in self.entries(stop):
            while len(times):
                edges, values, used = graph.edges(entries, times, next(sizes), most)
                end = float(times[used - 1]) if used < len(times) else reach
                entries, times = entries[used:], times[used:]
                if end > after:
                    start = values.searchsorted(after, "right")
                    is_within_tie = len(times) and times[0] == end and graph.n_edges < n_pairs
                    end = math.nextafter(end, -math.inf) if is_within_tie else end
                    yield Band(edges[start:], values[start:], end)
                if graph.n_edges == n_pairs:
                    return

    def reduce(self, dimension: int, prime: int) -> Reduction:
        if not self.is_reduced_here:
            return self.dual.reduce(dimension, prime)
        n, m = self.n_vertices, self.n_witnesses
        if dimension == 0:
            arrivals = np.concatenate([self.matrix.min(axis=1), self.matrix.min(axis=0)])
            shift = np.array([0, n], np.int32)
            edges = (Band(b.simplices + shift, *b[1:]) for b in self.entries(self.highest_value))
            return reduce_components(self.thresholded(arrivals), edges, n)
        if dimension > 1:
            return self.reduce_generally(dimension, prime)
        kernel, n_fed = WitnessReduction(n, m, prime), 0
        for band in self.entries(self.last_value_to_reduce):
            if kernel.feed(band.simplices, band.values):
                break
            n_fed += len(band.values)
            progress.report(n_fed / (n * m))
        ids = kernel.annotation_ids
        return from_generators(
            kernel.generators,
            self.cone_value,
            lambda entries: ids.take(flat_places(ids, *entries.T)),
        )

    def dowker_map(self, simplices: Ints, at: float | None) -> tuple[Ints, Ints]:
        """Each simplex's image on the witnesses: (dimension + 1)! simplices, and their signs.

        This is barycentric subdivision, after which each face goes to a witness of it.
        """
        orders = np.array(list(permutations(range(simplices.shape[1]))))
        chosen: dict[tuple[int, ...], Ints] = {}
        images = np.empty((len(simplices), *orders.shape), np.int32)
        for piece, order in enumerate(orders.tolist()):
            for place in range(len(order)):
                face = tuple(sorted(order[: place + 1]))
                if face not in chosen:
                    chosen[face] = self.witnesses(simplices[:, face], at)
                images[:, piece, place] = chosen[face]
        ascending, signs = sorted_with_signs(images.reshape(-1, orders.shape[1]))
        orientations = sorted_with_signs(orders)[1]
        return ascending.reshape(images.shape), signs.reshape(images.shape[:2]) * orientations

    def annotate(self, reduction: Reduction, simplices: Ints, at: float | None) -> AnnotationTable:
        if simplices.shape[1] == 2:
            return self._annotate_edges(reduction, simplices, at)
        if self.is_reduced_here:
            return reduction.annotate(simplices)
        images, signs = self.dowker_map(simplices, at)
        table = reduction.annotate(images.reshape(-1, simplices.shape[1]))
        return table.with_ids(table.ids.reshape(signs.shape) * signs)

    def _annotate_edges(
        self, reduction: Reduction, edges: Ints, at: float | None
    ) -> AnnotationTable:
        """H1 is reduced on the bipartite graph of the matrix, whose edges are its entries.

        There an edge of the complex is the path from its first end to a witness, and on to its
        second end. An entry is oriented from the side that was reduced to the other.
        """
        entries = np.empty((len(edges), 2, 2), np.int32)
        own = 0 if self.is_reduced_here else 1
        entries[:, :, own] = edges
        entries[:, :, 1 - own] = self.witnesses(edges, at)[:, None]
        table = reduction.annotate(entries.reshape(-1, 2))
        directions = np.array([1, -1] if self.is_reduced_here else [-1, 1], np.int32)
        return table.with_ids(table.ids.reshape(-1, 2) * directions)
