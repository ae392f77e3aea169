"""The interface of a filtration, which is all that the layers above know of one."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._landmarks.choice import NearestLandmarks
from .._runtime.memory import has_room, require_memory
from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored, lazy
from .._spaces.base import Space
from .._types import Floats, Ints, Mask
from .bands import GROWTH, LARGEST, Band, joined, sorted_band
from .cliques import CliqueForm
from .reduction import AnnotationTable, Ranks, Reduction, reduce_complex, reduce_components
from .simplices import check_key_width
from .size import BYTES_PER_HELD_EDGE

# For each vertex, the estimates of memory leave room to work on this many edges at once.
EDGES_PER_VERTEX = 32
# More are held only in this share of the spare memory, since several steps hold some side by side.
HELD_SHARE = 1 / 8


class FilteredComplex(Stored, ABC):
    """A simplicial complex that grows with a parameter.

    Its vertices are 0 to ``n_vertices - 1``, and simplices are ascending rows of int32.

    A subclass must set `n_vertices`, and define `values`, `ranks` and `scale`. Every other
    member has a general form, which a subclass overrides to be faster (`contains`, `make_bands`,
    `value_before`, `reduce`, `cone_value`, `clique_form`), or because it has a threshold
    (`is_truncated`), borrows a reduction (`annotate`) or computes its values again after
    unpickling (`keep_exact`, `check_metric`). tests/persistence/test_complex_interface.py holds
    every subclass to this contract.
    """

    n_vertices: int
    # For a Rips complex, the vertices with their distances.
    space: Space | None = None
    # On landmarks, the user's row for each vertex, ascending.
    rows: Ints | None = None
    # On landmarks, the nearest vertex to each of the user's rows.
    nearest_landmarks: NearestLandmarks | None = None
    # No simplex enters above this value.
    threshold: float = math.inf
    max_memory: float | None = None
    # Of that, the estimate for its barcodes and for those that they are compared with.
    bytes_in_use: float = 0

    @abstractmethod
    def values(self, simplices: Ints) -> Floats:
        """When each simplex enters; inf for never."""

    @lazy
    @abstractmethod
    def ranks(self) -> Ranks:
        """The filtration as the kernels for any dimension read it."""

    @lazy
    @abstractmethod
    def scale(self) -> float:
        """The size of the data, against which a bar is long or short."""

    @lazy
    def last_value(self) -> float:
        """The last finite value at which a simplex enters."""
        return float(self.ranks.levels.max(initial=-np.inf))

    @lazy
    def cone_value(self) -> float:
        """A value from which on the complex is known to be contractible."""
        return math.inf

    @lazy
    def is_truncated(self) -> bool:
        """Whether the threshold left out a simplex that would enter later."""
        return False

    @lazy
    def holds_squares(self) -> bool:
        """Whether its values grow with the square of a length."""
        return False

    @lazy
    def cached_bands(self) -> dict[int | str, tuple[Band, ...]]:
        return {}

    @property
    def n_cached_simplices(self) -> int:
        """How many simplices of a dimension are worth keeping sorted."""
        return max(200 * self.n_vertices, 2**17)

    @property
    def highest_value(self) -> float:
        """The threshold as a finite number, so that comparing with it leaves out inf."""
        return min(self.threshold, LARGEST)

    @property
    def clique_form(self) -> CliqueForm | None:
        """With one, cycles of dimension 2 are found without listing all triangles."""
        return None

    def has_vertices_of(self, other: "FilteredComplex") -> bool:
        if self.rows is None or other.rows is None:
            return self.rows is other.rows and self.n_vertices == other.n_vertices
        return np.array_equal(self.rows, other.rows)

    def can_hold(self, n_edges: int) -> bool:
        """Whether a step may hold so many at once. If not, it takes a slower way to its answer."""
        return n_edges <= EDGES_PER_VERTEX * self.n_vertices or has_room(
            BYTES_PER_HELD_EDGE * n_edges, HELD_SHARE, self.max_memory, self.bytes_in_use
        )

    def has_room(self, n_bytes: float) -> bool:
        """Beside the barcodes."""
        return has_room(n_bytes, 1, self.max_memory, self.bytes_in_use)

    def require_room(self, n_bytes: float, work: str) -> None:
        # Free memory leaves out what is in use already.
        in_use = 0 if self.max_memory is None else self.bytes_in_use
        require_memory(in_use + n_bytes, work, self.max_memory)

    def slices_of(self, band: Band) -> Iterator[Band]:
        """The band itself, if the complex can hold it."""
        simplices, values, reach = band
        start, size = 0, EDGES_PER_VERTEX * self.n_vertices
        for end in () if self.can_hold(len(values)) else range(size, len(values), size):
            below = math.nextafter(values[end], -math.inf)
            yield Band(simplices[start:end], values[start:end], below)
            start = end
        yield Band(simplices[start:], values[start:], reach)

    def keep_exact(self, parameters: ArrayLike) -> None:
        """Answers refer to these parameters, so a pickle must give the same complex at them."""

    def check_metric(self) -> None:
        """Raise if the values, computed again after unpickling, are no longer those of the fit."""

    def check_size(self, dimension: int) -> None:
        """Refuse a barcode that is beyond the limits, before the work starts."""
        if dimension + 2 <= self.n_vertices:
            check_key_width(self.n_vertices, dimension + 2)

    def contains(self, simplices: Ints, at: float) -> Mask:
        """Which simplices have entered by `at`."""
        return self.values(simplices) <= min(at, LARGEST)

    def value_before(self, value: float) -> float:
        """The last value below this one at which a simplex enters."""
        levels = self.ranks.levels
        return float(levels.max(where=levels < value, initial=-np.inf))

    def lengths(self, first: Ints, second: Ints) -> Floats:
        """The values of the edges between two arrays of vertices, broadcast against each other."""
        low, high = np.minimum(first, second), np.maximum(first, second)
        values, is_edge = np.zeros(low.shape), low != high
        edges = np.column_stack([low[is_edge], high[is_edge]]).astype(np.int32)
        values[is_edge] = self.values(edges)
        return values

    def largest_value(self, edges: Ints, floor: float) -> float:
        """The largest of `floor` and the edges' values."""
        return float(self.values(edges).max(initial=floor))

    def reduce(self, dimension: int, prime: int) -> Reduction:
        """The bars and their cocycles, by the fastest method that the complex has."""
        return self.reduce_generally(dimension, prime)

    def reduce_generally(self, dimension: int, prime: int) -> Reduction:
        """By the methods that suit any complex."""
        n = self.n_vertices
        if dimension == 0:
            vertices = np.arange(n, dtype=np.int32)[:, None]
            return reduce_components(self.values(vertices), self.bands(1), n)
        if dimension + 2 > n:
            return reduce_components(np.empty(0), (), n)
        return reduce_complex(self.ranks, n, dimension, prime, self.cone_value)

    def annotate(self, reduction: Reduction, simplices: Ints, at: float | None) -> AnnotationTable:
        """The values of the reduction's cocycles on the simplices.

        They hold from `at` on, where all the simplices are present; for None, from when each
        enters. A complex that borrows another's reduction translates its simplices here.
        """
        return reduction.annotate(simplices, at)

    def bands(self, dimension: int, stop: float = math.inf) -> Iterator[Band]:
        """The simplices up to `stop`, in bands that do not depend on earlier calls."""
        return self.bands_through_cache(dimension, partial(self.make_bands, dimension), stop)

    def edges_up_to(self, stop: float) -> Band:
        """All at once, and whatever their number. See `edges.py` for ways around that."""
        return joined(self.bands(1, stop), 1)

    def carrier_edges(self, stop: float) -> Iterator[Band]:
        """Edges that have, at each value, all the components and classes of loops that it has."""
        return self.bands(1, stop)

    def count_edges(self, stop: float) -> int:
        return sum(len(band.values) for band in self.bands(1, stop))

    def bands_through_cache(
        self, key: int | str, make: Callable[[float, float], Iterator[Band]], stop: float
    ) -> Iterator[Band]:
        """The bands that `make(after, stop)` gives, of which the first few are made only once."""
        stop, reach = min(stop, self.highest_value), -math.inf
        kept = self.cached_bands.get(key, ())
        for band in kept:
            yield band.up_to(stop)
            reach = band.reach
            if reach >= stop:
                return
        size, may_keep = sum(map(self.count_for_cache, kept)), True
        for band in make(reach, stop):
            checkpoint()
            size += self.count_for_cache(band)
            # After part of a tie, `make` could not go on from the reach.
            may_keep = may_keep and not (band.values[-1:] > band.reach).any()
            if (
                may_keep
                and size <= self.n_cached_simplices
                and (band.reach < stop or stop == self.highest_value)
            ):
                kept = self.cached_bands[key] = (*kept, band)
            yield band

    def count_for_cache(self, band: Band) -> int:
        """What it takes of `n_cached_simplices`."""
        return len(band.values)

    def make_bands(self, dimension: int, after: float, stop: float) -> Iterator[Band]:
        """The simplices whose values lie in (after, stop], in ascending order."""
        if dimension == 0:
            vertices = np.arange(self.n_vertices, dtype=np.int32)[:, None]
            yield sorted_band(vertices, self.values(vertices), math.inf).up_to(stop)
            return
        if dimension >= self.n_vertices:
            return
        ranks, high = self.ranks, self.n_vertices
        low, complex_ = ranks.count_up_to(after), ranks.make_complex()
        while after < stop:
            high = int(high * GROWTH ** (1 / dimension)) + 1
            reach = min(stop, ranks.levels[high]) if high < len(ranks.levels) else stop
            if reach > after:
                end = ranks.count_up_to(reach)
                simplices, found = complex_.simplices(dimension, low, end)
                yield sorted_band(simplices, ranks.levels[found], reach)
                low, after = end, reach
