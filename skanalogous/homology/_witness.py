"""The witness filtration of a cross-dissimilarity, and Dowker duality."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import permutations
from typing import Any

import numpy as np

from .._input.arrays import check_cross
from .._input.options import check_prime, check_threshold
from .._input.spaces import PointCloud
from .._kernels.complexes import DowkerComplex
from .._kernels.witness import (
    WitnessGraph,
    WitnessReduction,
    common_witnesses,
    earliest_witnesses,
    sightings,
)
from .._runtime import progress
from .._runtime.memory import require_memory
from .._runtime.storage import lazy
from .._types import Floats, Ints, Mask
from ._bands import Band, band_sizes, entry_bands, joined
from ._barcode import Barcode
from ._chains import local_chain, user_cycle
from ._cycle import Cycle, sorted_with_signs
from ._filtration import MatrixFiltration
from ._reduction import (
    ABSENT,
    Ranks,
    Reduction,
    check_key_width,
    from_generators,
    reduce_components,
)
from ._size import barcode_bytes, count_subsets, witness_bytes


class WitnessFiltration(MatrixFiltration):
    """The complex that joins rows once some column is near to all of them.

    The rows are its vertices, or landmarks, and the columns its witnesses. A vertex too
    enters only with its first witness. By Dowker's theorem, rows and columns can change
    places without changing the homology: see `dual`.

    Parameters
    ----------
    cross : array-like or sparse matrix of shape (n_landmarks, n_witnesses)
        Non-negative dissimilarities. An inf or absent entry means never seen.
    max_edge_length : float, optional
        Stop at this value. Bars alive there are infinite and marked `Barcode.censored`.
    max_memory : float, optional
        Refuse work estimated at more than this many bytes. By default, at more than is free.
    """

    # The matrix; or two clouds, which pickle smaller; or the filtration that this transposes.
    _origin: "Floats | tuple[PointCloud, PointCloud] | WitnessFiltration"
    _witness_rows: Ints | None = None

    def __init__(
        self, cross: Any, *, max_edge_length: float | None = None, max_memory: float | None = None
    ) -> None:
        matrix = check_cross(cross, "cross", (None, None), max_memory)
        self._set_up(matrix, matrix.shape, check_threshold(max_edge_length), max_memory)

    def _set_up(
        self, origin: Any, shape: tuple[int, ...], threshold: float, max_memory: float | None
    ) -> None:
        self._origin, (self.n_vertices, self._n_witnesses) = origin, shape
        self._threshold, self._max_memory = threshold, max_memory

    @classmethod
    def _from_checked(
        cls, origin: Any, shape: tuple[int, ...], threshold: float, max_memory: float | None
    ) -> "WitnessFiltration":
        filtration = cls.__new__(cls)
        filtration._set_up(origin, shape, threshold, max_memory)
        return filtration

    @property
    def dual(self) -> "WitnessFiltration":
        """The filtration of the transposed matrix. Its bars are these, in the same basis."""
        if self._given is not self:
            return self._given
        shape = self._n_witnesses, self.n_vertices
        dual = self._from_checked(self, shape, self._threshold, self._max_memory)
        dual._rows, dual._witness_rows = self._witness_rows, self._rows
        return dual

    def dual_cycle(self, cycle: Cycle, coeff: int = 2) -> Cycle:
        """Carry a cycle on the rows to one of the same class on the columns.

        Parameters
        ----------
        cycle : Cycle
        coeff : int, default=2

        Returns
        -------
        Cycle
            It enters `dual` no later than `cycle` enters this filtration.
        """
        prime = check_prime(coeff)
        simplices, coefficients = local_chain(self, cycle, prime, math.inf)
        images, signs = self._dowker_map(simplices, None)
        factors = (signs * coefficients[:, None]).ravel()
        return user_cycle(self.dual, images.reshape(-1, simplices.shape[1]), factors, prime)

    def barcode(self, dimension: int = 1, coeff: int = 2) -> Barcode:
        if self._given is not self:
            return self._given.barcode(dimension, coeff)._seen_from(self)
        return super().barcode(dimension, coeff)

    @lazy
    def _matrix(self) -> Floats:
        if isinstance(self._origin, WitnessFiltration):
            return np.ascontiguousarray(self._origin._matrix.T)
        if isinstance(self._origin, tuple):
            return self._origin[0].distances_to(self._origin[1].points)
        return self._origin

    @property
    def _is_reduced_here(self) -> bool:
        """Reductions run on the side with fewer vertices."""
        if self.n_vertices == self._n_witnesses:
            return self._given is self
        return self.n_vertices < self._n_witnesses

    @property
    def _given(self) -> "WitnessFiltration":
        """This filtration, or the one that it transposes. Going there saves a transposed copy."""
        return self._origin if isinstance(self._origin, WitnessFiltration) else self

    @lazy
    def _scale(self) -> float:
        return super()._scale if self._given is self else self._given._scale

    @lazy
    def _cone(self) -> float:
        radius = float(min(self._given._matrix.max(axis=axis).min() for axis in (0, 1)))
        return radius if radius <= self._threshold else math.inf

    def _entries(self, stop: float) -> Iterator[Band]:
        """The (landmark, witness) pairs up to `stop`."""
        given = self._given
        make = partial(entry_bands, given._matrix, given.n_vertices)
        for pairs, values, reach in given._remembered("entries", make, stop):
            yield Band(
                pairs if given is self else np.column_stack([pairs[:, 1], pairs[:, 0]]),
                values,
                reach,
            )

    @lazy
    def _ranks(self) -> Ranks:
        entries, values, _ = joined(self._entries(self._limit), 1)
        ranks = np.full(self._matrix.shape, ABSENT, np.int32)
        ranks[entries[:, 0], entries[:, 1]] = np.arange(len(entries))
        return Ranks(partial(DowkerComplex, ranks, ranks.T.copy(), entries[:, 1].copy()), values)

    def _check_size(self, dimension: int) -> None:
        n, m = self.n_vertices, self._n_witnesses
        work = f"The witness barcode of {n} by {m} points in dimension {dimension}"
        require_memory(witness_bytes(n, m, dimension, False), work, self._max_memory)
        if dimension > 1 and dimension + 2 <= min(n, m):
            degrees = np.sum(self._matrix <= self._limit, axis=0 if n <= m else 1)
            count = min(
                count_subsets(min(n, m), dimension + 1),
                sum(count_subsets(degree, dimension + 1) for degree in degrees),
            )
            require_memory(barcode_bytes(n * m, count, dimension), work, self._max_memory)
            check_key_width(max(n, m), dimension + 2)

    @lazy
    def _last_snapshot(self) -> list[tuple[float, Any]]:
        return [(math.nan, None)]

    def _witnesses(self, simplices: Ints, at: float | None) -> Ints:
        """A witness of each simplex at `at`, or -1; for None, its earliest."""
        simplices = np.ascontiguousarray(simplices)
        if at is None:
            return earliest_witnesses(self._matrix, simplices)
        taken, sees = self._last_snapshot[0]
        if taken != at:
            sees = sightings(self._given._matrix, min(at, self._limit), self._given is not self)
            self._last_snapshot[0] = at, sees
        return common_witnesses(sees, simplices)

    def _values(self, simplices: Ints) -> Floats:
        witnesses = self._witnesses(simplices, None)
        return self._thresholded(self._matrix[simplices, witnesses[:, None]].max(axis=1))

    def _contains(self, simplices: Ints, at: float) -> Mask:
        return self._witnesses(simplices, at) >= 0

    def _new_bands(self, dimension: int, after: float, stop: float) -> Iterator[Band]:
        if dimension != 1:
            yield from super()._new_bands(dimension, after, stop)
            return
        n = self.n_vertices
        graph, sizes = WitnessGraph(n, self._n_witnesses), band_sizes(n, n * n // 2)
        for entries, times, reach in self._entries(stop):
            while len(times):
                edges, values, used = graph.edges(entries, times, next(sizes))
                end = float(times[used - 1]) if used < len(times) else reach
                entries, times = entries[used:], times[used:]
                if end > after:
                    yield Band(edges, values, end)
                if graph.n_edges == math.comb(n, 2):
                    return

    def _reduce(self, dimension: int, prime: int) -> Reduction:
        if not self._is_reduced_here:
            return self.dual._reduce(dimension, prime)
        n, m = self.n_vertices, self._n_witnesses
        if dimension == 0:
            arrivals = np.concatenate([self._matrix.min(axis=1), self._matrix.min(axis=0)])
            shift = np.array([0, n], np.int32)
            edges = (Band(b.simplices + shift, *b[1:]) for b in self._entries(self._limit))
            return reduce_components(self._thresholded(arrivals), edges, n)
        if dimension > 1:
            return super()._reduce(dimension, prime)
        kernel, n_fed = WitnessReduction(n, m, prime), 0
        for band in self._entries(self._before_cone):
            if kernel.feed(band.simplices, band.values):
                break
            n_fed += len(band.values)
            progress.report(n_fed / (n * m))
        names = kernel.annotation_ids
        return from_generators(
            kernel.generators, self._cone, lambda entries: names[entries[:, 0], entries[:, 1]]
        )

    def _dowker_map(self, simplices: Ints, at: float | None) -> tuple[Ints, Ints]:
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
                    chosen[face] = self._witnesses(simplices[:, face], at)
                images[:, piece, place] = chosen[face]
        ascending, signs = sorted_with_signs(images.reshape(-1, orders.shape[1]))
        orientations = sorted_with_signs(orders)[1]
        return ascending.reshape(images.shape), signs.reshape(images.shape[:2]) * orientations

    def _annotate(self, reduction: Reduction, simplices: Ints, at: float | None) -> Ints:
        if simplices.shape[1] == 2:
            # An edge is the path from its first end to a witness and on to its second end.
            witnesses, step = self._witnesses(simplices, at), 1 if self._is_reduced_here else -1
            first, second = (
                step * reduction.lookup(np.column_stack([ends, witnesses][::step]))
                for ends in simplices.T
            )
            return np.column_stack([first, -second])
        if self._is_reduced_here:
            return super()._annotate(reduction, simplices, at)
        images, signs = self._dowker_map(simplices, at)
        return reduction.lookup(images.reshape(-1, simplices.shape[1])).reshape(signs.shape) * signs
