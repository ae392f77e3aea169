"""The Vietoris-Rips filtration."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from .._input.options import check_threshold
from .._input.spaces import Dissimilarities, Metric, check_space
from .._kernels.complexes import CliqueComplex
from .._kernels.distances import eccentricities
from .._kernels.rips import RipsReduction, largest_entries
from .._runtime import progress
from .._runtime.memory import require_memory
from .._runtime.storage import lazy
from .._types import Floats, Ints
from ._bands import Band, entry_bands, joined
from ._filtration import MatrixFiltration
from ._reduction import ABSENT, Ranks, Reduction, from_generators
from ._size import barcode_bytes, count_cliques, rips_bytes


class RipsFiltration(MatrixFiltration):
    """The complex that joins points once they are near, and fills in every clique.

    Parameters
    ----------
    X : array-like or sparse matrix
        Points, of shape (n_samples, n_features). With ``metric="precomputed"``, a square or
        condensed dissimilarity matrix, in which inf or an absent entry means never joined.
    metric : str or callable, default="euclidean"
        Whatever :func:`sklearn.metrics.pairwise_distances` takes.
    max_edge_length : float, optional
        Stop at this value. Bars alive there are infinite and marked `Barcode.censored`.
    max_memory : float, optional
        Refuse work estimated at more than this many bytes. By default, at more than is free.

    Examples
    --------
    >>> np.asarray(RipsFiltration([[0, 0], [1, 0], [1, 1], [0, 1]]).barcode())
    array([[1.        , 1.41421356]])
    """

    def __init__(
        self,
        X: Any,
        *,
        metric: Metric = "euclidean",
        max_edge_length: float | None = None,
        max_memory: float | None = None,
    ) -> None:
        self._threshold, self._max_memory = check_threshold(max_edge_length), max_memory
        self._space = check_space(X, metric, "X", max_memory).subset(None)
        self.n_vertices = self._space.n

    @lazy
    def _matrix(self) -> Floats:
        return self._space.condensed()

    @lazy
    def _cone(self) -> float:
        radius = float(eccentricities(self._matrix, self.n_vertices).min())
        return radius if radius <= self._threshold else math.inf

    @lazy
    def _ranks(self) -> Ranks:
        edges, values, _ = joined(self._bands(1), 1)
        ranks = np.full((self.n_vertices,) * 2, ABSENT, np.int32)
        np.fill_diagonal(ranks, 0)
        first, second = edges.T
        ranks[first, second] = ranks[second, first] = np.arange(1, len(edges) + 1)
        return Ranks(partial(CliqueComplex, ranks), np.append(0.0, values))

    def _check_size(self, dimension: int) -> None:
        n = self.n_vertices
        work = f"The Rips barcode of {n} points in dimension {dimension}"
        complete = self._threshold == math.inf and not isinstance(self._space, Dissimilarities)
        require_memory(rips_bytes(n, dimension, complete), work, self._max_memory)
        if dimension > 1:
            if not complete:
                rows = Dissimilarities(self._matrix, n).distances_from
                degrees = np.array([np.sum(rows(row) <= self._limit) - 1 for row in range(n)])
                n_bytes = barcode_bytes(n * n / 2, count_cliques(degrees, dimension), dimension)
                require_memory(n_bytes, work, self._max_memory)
            super()._check_size(dimension)

    def _values(self, simplices: Ints) -> Floats:
        values = largest_entries(self._matrix, np.ascontiguousarray(simplices), self.n_vertices)
        return self._thresholded(values)

    def _new_bands(self, dimension: int, after: float, stop: float) -> Iterator[Band]:
        if dimension == 1:
            return entry_bands(self._matrix, self.n_vertices, after, stop)
        return super()._new_bands(dimension, after, stop)

    def _reduce(self, dimension: int, prime: int) -> Reduction:
        if dimension != 1:
            return super()._reduce(dimension, prime)
        n, stop, n_fed, last_birth = self.n_vertices, self._before_cone, 0, None
        kernel = RipsReduction(n, prime)
        for band in self._bands(1, stop):
            kernel.feed(band.simplices, band.values)
            n_fed += len(band.values)
            progress.report(n_fed / max(1, len(self._matrix)))
            if not kernel.generators.n_alive and band.reach < stop:
                if last_birth is None:
                    last_birth = kernel.last_birth(self._matrix, band.reach, stop)
                if last_birth <= band.reach:
                    break
        names = kernel.annotation_ids
        return from_generators(
            kernel.generators,
            self._cone,
            lambda edges: largest_entries(names, np.ascontiguousarray(edges), n),
        )
