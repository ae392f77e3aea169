"""The interface that all filtrations share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from .._input.options import check_dimension, check_prime
from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored, lazy
from .._types import Floats, Ints, Mask
from ._bands import GROWTH, LARGEST, Band, sorted_band
from ._barcode import Barcode
from ._reduction import Ranks, Reduction, check_key_width, reduce_complex, reduce_components
from ._scale import matrix_scale


class Filtration(Stored, ABC):
    """A simplicial complex that grows with a parameter.

    This is the common type of `RipsFiltration`, `WitnessFiltration` and
    `SimplicialFiltration`. It is not for subclassing outside the package.

    Attributes
    ----------
    n_vertices : int
    """

    # Inside, vertices are 0..n_vertices - 1 and simplices are ascending rows of int32.
    n_vertices: int
    # On landmarks, the user's row for each vertex.
    _rows: Ints | None = None
    _threshold: float = math.inf

    def barcode(self, dimension: int = 1, coeff: int = 2) -> Barcode:
        """Compute the bars of reduced homology.

        Parameters
        ----------
        dimension : int, default=1
            0 for gaps between clusters, 1 for loops, 2 for voids. From 2 on, the work grows
            with ``n_vertices ** (dimension + 1)``.
        coeff : int, default=2
            A prime up to 65521.

        Returns
        -------
        Barcode
        """
        dimension, prime = check_dimension(dimension), check_prime(coeff)
        self._check_size(dimension)
        return Barcode(self, dimension, prime, self._reduce(dimension, prime))

    @abstractmethod
    def _values(self, simplices: Ints) -> Floats:
        """When each simplex enters; inf for never."""

    @lazy
    @abstractmethod
    def _ranks(self) -> Ranks:
        """The filtration as the kernels for any dimension read it."""

    @lazy
    @abstractmethod
    def _scale(self) -> float:
        """The size of the data, against which a bar is long or short."""

    @lazy
    def _end(self) -> float:
        """The last finite value."""
        return float(self._ranks.levels.max(initial=-np.inf))

    @lazy
    def _cone(self) -> float:
        """A value from which on the complex is known to be contractible."""
        return math.inf

    @lazy
    def _is_cut(self) -> bool:
        """Whether the threshold left out a simplex that would enter later."""
        return False

    @lazy
    def _kept_bands(self) -> dict[int | str, tuple[Band, ...]]:
        return {}

    @property
    def _n_kept(self) -> int:
        """How many simplices of a dimension are worth keeping sorted."""
        return max(200 * self.n_vertices, 2**17)

    @property
    def _limit(self) -> float:
        return min(self._threshold, LARGEST)

    def _has_vertices_of(self, other: "Filtration") -> bool:
        if self._rows is None or other._rows is None:
            return self._rows is other._rows and self.n_vertices == other.n_vertices
        return np.array_equal(self._rows, other._rows)

    def _check_size(self, dimension: int) -> None:
        """Refuse a barcode that is beyond the limits, before the work starts."""
        if dimension + 2 <= self.n_vertices:
            check_key_width(self.n_vertices, dimension + 2)

    def _contains(self, simplices: Ints, at: float) -> Mask:
        return self._values(simplices) <= min(at, LARGEST)

    def _reduce(self, dimension: int, prime: int) -> Reduction:
        n = self.n_vertices
        if dimension == 0:
            vertices = np.arange(n, dtype=np.int32)[:, None]
            return reduce_components(self._values(vertices), self._bands(1), n)
        if dimension + 2 > n:
            return reduce_components(np.empty(0), (), n)
        return reduce_complex(self._ranks, n, dimension, prime, self._cone)

    def _annotate(self, reduction: Reduction, simplices: Ints, at: float | None) -> Ints:
        """For each simplex, the signed names whose rows sum to the cocycles' values on it.

        The values hold from `at` on, where all the simplices are present; for None, from
        when each enters.
        """
        return reduction.lookup(simplices)[:, None]

    def _bands(self, dimension: int, stop: float = math.inf) -> Iterator[Band]:
        """The simplices up to `stop`, in bands that do not depend on earlier calls."""
        return self._remembered(dimension, partial(self._new_bands, dimension), stop)

    def _remembered(
        self, key: int | str, make: Callable[[float, float], Iterator[Band]], stop: float
    ) -> Iterator[Band]:
        """The bands that `make(after, stop)` gives, of which the first few are made only once."""
        stop, reach = min(stop, self._limit), -math.inf
        kept = self._kept_bands.get(key, ())
        for band in kept:
            yield band.up_to(stop)
            reach = band.reach
            if reach >= stop:
                return
        size = sum(len(band.values) for band in kept)
        for band in make(reach, stop):
            checkpoint()
            size += len(band.values)
            if size <= self._n_kept and (band.reach < stop or stop == self._limit):
                kept = self._kept_bands[key] = (*kept, band)
            yield band

    def _new_bands(self, dimension: int, after: float, stop: float) -> Iterator[Band]:
        if dimension == 0:
            vertices = np.arange(self.n_vertices, dtype=np.int32)[:, None]
            yield sorted_band(vertices, self._values(vertices), math.inf).up_to(stop)
            return
        if dimension >= self.n_vertices:
            return
        ranks, high = self._ranks, self.n_vertices
        low, complex_ = ranks.count_up_to(after), ranks.make_complex()
        while after < stop:
            high = int(high * GROWTH ** (1 / dimension)) + 1
            reach = min(stop, ranks.levels[high]) if high < len(ranks.levels) else stop
            if reach > after:
                end = ranks.count_up_to(reach)
                simplices, found = complex_.simplices(dimension, low, end)
                yield sorted_band(simplices, ranks.levels[found], reach)
                low, after = end, reach


class MatrixFiltration(Filtration):
    """A filtration whose values are the entries of one matrix, up to a threshold."""

    _max_memory: float | None

    @lazy
    @abstractmethod
    def _matrix(self) -> Floats:
        """Non-negative, and never changed."""

    @lazy
    def _scale(self) -> float:
        return matrix_scale(self._matrix, self.n_vertices, self._cone == math.inf)

    @lazy
    def _end(self) -> float:
        return float(self._matrix.max(where=self._matrix <= self._limit, initial=0))

    @lazy
    def _is_cut(self) -> bool:
        return bool(self._matrix.max(where=self._matrix < np.inf, initial=0) > self._threshold)

    def _thresholded(self, values: Floats) -> Floats:
        return (
            values
            if self._threshold == math.inf
            else np.where(values <= self._threshold, values, np.inf)
        )

    @property
    def _before_cone(self) -> float:
        """How far a reduction must go."""
        return min(math.nextafter(self._cone, -math.inf), self._limit)
