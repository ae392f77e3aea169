"""The Rips complex of Euclidean points in up to three dimensions, which needs no matrix."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from .._kernels.distances import euclidean
from .._kernels.kdtree import KDTree
from .._kernels.rips import RipsReduction
from .._runtime import progress
from .._runtime.memory import require_memory
from .._runtime.storage import lazy
from .._spaces.base import Space
from .._spaces.clouds import PointCloud
from .._spaces.sparse_graph import SparseGraph
from .._types import Floats, Ints
from .bands import FIRST_BAND, GROWTH, Band
from .copies import with_vertices_sent
from .filtered_complex import EDGES_PER_VERTEX
from .graph_rips import GraphRipsComplex
from .hubs import useful_hubs_among
from .neighbourhood import Neighbourhood
from .planar import reduce_planar
from .reduction import Reduction, from_generators, reduce_components
from .rips import RipsComplex
from .scale import rounded_scale
from .simplices import of_pairs
from .size import BYTES_PER_ENTRY, BYTES_PER_PAIR, graph_bytes, rips_bytes, tree_bytes

# With three columns, the matrix is faster below this many points.
FEWEST_IN_SPACE = 2000
# The distances from this many points place the ends of the bands, which bears on speed alone.
N_SAMPLED = 24
# Where there is room, bands grow to at least this many edges.
FAST_BAND = 2**19
# A band is still held while the next one is made.
BANDS_AT_ONCE = 2
BYTES_OF_BANDS = BANDS_AT_ONCE * BYTES_PER_ENTRY * FAST_BAND
# A band may be this many times as large as the sample was to make it.
LEEWAY = 2
# Between these sizes of coordinates, no square of a difference leaves float64's range.
SMALLEST, LARGEST = 1e-100, 1e100


def _varying_columns(space: Space) -> Floats | None:
    """Those of Euclidean points, if they are at most three. The others add 0 to every square."""
    if not isinstance(space, PointCloud) or space.metric != "euclidean" or space.settings:
        return None
    points = space.points
    if sparse.issparse(points) or space.n < 2 or np.count_nonzero(points[0] != points[-1]) > 3:
        return None
    varies = (points != points[0]).any(axis=0)
    if varies.sum() > 3 or max(points.max(), -points.min()) >= LARGEST:
        return None
    columns = points[:, varies]
    return None if ((columns != 0) & (np.abs(columns) <= SMALLEST)).any() else columns


def _columns_for_tree(space: Space, n: int) -> int | None:
    """How many columns vary, if a tree serves `n` of the space's rows better than a matrix."""
    if (columns := _varying_columns(space)) is None:
        return None
    return columns.shape[1] if columns.shape[1] < 3 or n >= FEWEST_IN_SPACE else None


def rips_complex(
    space: Space, threshold: float, max_memory: float | None, rows: Ints | None = None
) -> RipsComplex:
    """The kind that suits the space."""
    if isinstance(space, SparseGraph):
        return GraphRipsComplex(space, threshold, max_memory, rows)
    kind = RipsComplex if _columns_for_tree(space, space.n) is None else TreeRipsComplex
    return kind(space, threshold, max_memory, rows)


def bytes_for(space: Space, n: int, dimension: int, lists_simplices: bool) -> float:
    """An estimate for the barcode of `n` of the space's rows, with all its simplices or none."""
    if dimension <= 1 and isinstance(space, SparseGraph):
        return graph_bytes(n, space.graph.nnz // 2)
    if dimension <= 1 and (n_columns := _columns_for_tree(space, n)) is not None:
        return tree_bytes(n, dimension == 0 or n_columns < 3)
    return rips_bytes(n, dimension, lists_simplices)


def second_reduction_bytes(n_entries: int, held: float) -> float:
    """Of a matrix whose barcode takes `held`: its annotations, and the bands on their way."""
    return min(BYTES_PER_PAIR * n_entries + BYTES_OF_BANDS, BANDS_AT_ONCE * held)


def working_bytes_for(space: Space, n: int, dimension: int) -> float:
    """What its barcode adds for a while. A loop that may be wound takes a second prime."""
    if dimension != 1:
        return min(BYTES_OF_BANDS, rips_bytes(n, 2) / 2) if dimension else 0
    if (n_columns := _columns_for_tree(space, n)) is None:
        return second_reduction_bytes(math.comb(n, 2), bytes_for(space, n, dimension, False))
    return BYTES_PER_PAIR * math.comb(n, 2) if n_columns == 3 else 0


class TreeRipsComplex(RipsComplex):
    """Its edges come from a k-d tree. Only dimensions above 1 make the matrix."""

    @lazy
    def points(self) -> Floats:
        """In three columns, of which the last is zero for points in the plane."""
        columns, points = _varying_columns(self.space), np.zeros((self.n_vertices, 3))
        assert columns is not None
        points[:, : columns.shape[1]] = columns
        return points

    @lazy
    def is_planar(self) -> bool:
        return not self.points[:, 2].any()

    @lazy
    def tree(self) -> KDTree:
        return KDTree(self.points)

    @property
    def is_matrix_stored(self) -> bool:
        return True

    @lazy
    def scale(self) -> float:
        """The root mean square of all distances."""
        variances = (self.points - self.points[0]).var(axis=0, ddof=1)
        return rounded_scale(math.sqrt(2 * variances.sum()))

    @lazy
    def last_value(self) -> float:
        return self.tree.longest_up_to(self.threshold)

    @lazy
    def is_truncated(self) -> bool:
        return self.threshold < math.inf and self.tree.longest_up_to(math.inf) > self.threshold

    def value_before(self, value: float) -> float:
        return self.tree.longest_up_to(min(math.nextafter(value, 0), self.threshold))

    def values(self, simplices: Ints) -> Floats:
        return self.thresholded(self.tree.longest_edges(np.ascontiguousarray(simplices)))

    def lengths(self, first: Ints, second: Ints) -> Floats:
        return of_pairs(self.tree.longest_edges, first, second)

    @lazy
    def _reaches(self) -> Floats:
        """Where the bands end. But for ties, their size is linear in the number of points."""
        n, n_sampled = self.n_vertices, min(N_SAMPLED, self.n_vertices)
        sampled = self.points[np.random.default_rng(0).choice(n, n_sampled, replace=False)]
        # Each sampled point's distance from itself comes first.
        sample = np.sort(euclidean(sampled, self.points, False))[n_sampled:]
        n_edges, largest = math.comb(n, 2), EDGES_PER_VERTEX * n
        if self.can_hold(min(FAST_BAND, n_edges)):
            largest = max(largest, FAST_BAND)
        sizes = np.minimum(max(FIRST_BAND * n, 512) * float(GROWTH) ** np.arange(8), largest)
        counts = np.append(np.cumsum(sizes), np.arange(sizes.sum(), n_edges, largest))
        return np.unique(sample[(counts[counts < n_edges] / n_edges * len(sample)).astype(int)])

    def make_bands(self, dimension: int, after: float, stop: float) -> Iterator[Band]:
        if dimension != 1:
            yield from super().make_bands(dimension, after, stop)
            return
        for reach in [*self._reaches[self._reaches < stop].tolist(), stop]:
            if reach > after:
                yield from self._bands_between(after, reach)
                after = reach

    def _bands_between(self, after: float, reach: float) -> Iterator[Band]:
        """One, unless a tie or a cluster that the sample missed makes it too large to hold."""
        most = LEEWAY * EDGES_PER_VERTEX * self.n_vertices
        is_small = self.can_hold(math.comb(self.n_vertices, 2))
        if (
            is_small
            or (count := self.tree.count_between(after, reach)) <= most
            or self.can_hold(count)
        ):
            yield Band(*self.tree.edges_between(after, reach), reach)
            return
        longest = self.tree.longest_up_to(reach)
        if self.tree.count_between(after, math.nextafter(longest, -math.inf)):
            middle = (max(after, 0) + longest) / 2
            yield from self._bands_between(after, middle)
            yield from self._bands_between(middle, reach)
        else:
            yield from self._tied_bands(longest, reach)

    def _tied_bands(self, length: float, reach: float) -> Iterator[Band]:
        """The edges of one length, in the tree's order."""
        vertices, below = np.arange(self.n_vertices), math.nextafter(length, -math.inf)
        for start in range(0, self.n_vertices, EDGES_PER_VERTEX):
            rows, columns = vertices[start : start + EDGES_PER_VERTEX, None], vertices[start:]
            places = np.argwhere((self.lengths(rows, columns) == length) & (rows < columns))
            yield Band((start + places).astype(np.int32, "C"), np.full(len(places), length), below)
        yield Band(np.empty((0, 2), np.int32), np.empty(0), reach)

    def carrier_edges(self, stop: float) -> Iterator[Band]:
        graph = Neighbourhood(self.points, self.tree)
        yield graph.with_copies().up_to(min(stop, self.highest_value))

    def count_edges(self, stop: float) -> int:
        return self.tree.count_between(-math.inf, min(stop, self.threshold))

    def check_size(self, dimension: int) -> None:
        if dimension > 1:
            super().check_size(dimension)
        else:
            self._require_memory(dimension, dimension == 0 or self.is_planar)

    def _require_memory(self, dimension: int, is_linear: bool) -> None:
        work = f"The Rips barcode of {self.n_vertices} points in dimension {dimension}"
        require_memory(tree_bytes(self.n_vertices, is_linear), work, self.max_memory)

    def reduce(self, dimension: int, prime: int) -> Reduction:
        if dimension > 1:
            return super().reduce(dimension, prime)
        graph = Neighbourhood(self.points, self.tree)
        if dimension == 0:
            edges = graph.with_copies().up_to(self.highest_value)
            found = reduce_components(np.zeros(self.n_vertices), [edges], self.n_vertices)
            return found._replace(last_values=np.full(len(found.births), np.nan))
        if self.is_planar:
            if (reduction := reduce_planar(graph, prime, self.threshold)) is not None:
                return reduction
            self._require_memory(dimension, False)
        if graph.places is None:
            return self._reduce_in_order(prime, graph.last_birth())
        firsts = TreeRipsComplex(self.space.subset(graph.vertices), self.threshold, self.max_memory)
        firsts.bytes_in_use = self.bytes_in_use
        return with_vertices_sent(firsts._reduce_in_order(prime, graph.last_birth()), graph.places)

    def _reduce_in_order(self, prime: int, last_birth: float) -> Reduction:
        """By the general kernel, until the last bar has died."""
        n, n_fed = self.n_vertices, 0
        loops = RipsReduction(n, prime, useful_hubs_among(self.points, self.tree.longest_edges))
        for edges, values, reach in self.bands(1):
            loops.feed(edges, values)
            n_fed += len(values)
            progress.report(n_fed / math.comb(n, 2))
            if not loops.generators.n_alive and reach >= last_birth:
                break
        return from_generators(loops.generators, math.inf, loops.annotations.signed_ids)
