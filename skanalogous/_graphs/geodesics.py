"""Lengths of shortest paths in a sparse graph, which is never made dense."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from .._runtime.blocks import condensed_from_blocks, row_blocks
from .._runtime.parallel import checkpoint
from .._spaces.search import TIE, NeighbourSearch
from .._types import Floats, Ints, Mask, Sparse
from .neighbours import unweighted
from .space import Geometry

# Where the ends of a component tie, the longest path is sought from at most this many.
MOST_ENDS = 32


def places_at(vertices: Ints, n_vertices: int) -> Any:
    """A place is a sparse row of ways into the graph, with their lengths. A vertex has one."""
    n = len(vertices)
    entries = np.zeros(n), vertices.astype(np.int32), np.arange(n + 1, dtype=np.int32)
    return sparse.csr_array(entries, shape=(n, n_vertices))


def _leave(distances: Floats, places: Any) -> Floats:
    """From distances to the vertices, along the last axis, to distances to some places."""
    ways = distances[..., places.indices] + places.data
    has_way = np.diff(places.indptr) > 0
    if places.nnz == len(has_way) and has_way.all():
        return ways
    result = np.full((*distances.shape[:-1], len(has_way)), np.inf)
    result[..., has_way] = np.minimum.reduceat(ways, places.indptr[:-1][has_way], axis=-1)
    return result


def _signatures(graph: Sparse) -> Floats:
    """A number for each vertex, from the edges within a few steps, in no unit."""
    edges, ones = unweighted(graph), np.ones(graph.shape[0])
    degrees = edges @ ones
    signatures = graph @ ones / (graph.data.max(initial=0) or 1.0) + degrees / np.pi
    for _ in range(3):
        signatures += edges @ np.sqrt(signatures) / np.maximum(degrees, 1)
    return signatures


def longest_path(graph: Sparse) -> float:
    """The largest diameter of a component, as two sweeps find it: at least half of the true one.

    That is enough for it to serve as the distance between components, in a metric. The edges
    choose where each sweep starts, and all who tie take part, so their order does not count.
    """
    n_components, components = connected_components(graph, directed=False)

    def is_highest(values: Floats) -> Mask:
        highest = np.zeros(n_components)
        np.maximum.at(highest, components, values)
        return values >= (1 - TIE) * highest[components]

    signatures = _signatures(graph)
    depths = dijkstra(graph, indices=np.flatnonzero(is_highest(signatures)), min_only=True)
    ends = np.flatnonzero(is_highest(signatures * is_highest(depths)))
    ends = ends[np.argsort(components[ends], kind="stable")]
    turns = np.arange(len(ends)) - np.searchsorted(components[ends], components[ends])
    longest = 0.0
    for turn in range(min(turns.max() + 1, MOST_ENDS)):
        checkpoint()
        depths = dijkstra(graph, indices=ends[turns == turn], min_only=True)
        longest = max(longest, float(depths.max(where=depths < np.inf, initial=0)))
    return longest or 1.0


class PathGeometry(Geometry):
    """Shortest paths in a symmetric graph, whose stored zeros are edges.

    Attributes
    ----------
    gap : float
        The distance between two components.
    search, count
        Finds the `count` vertices through which a new row enters. Without a search, a row
        lists its own.
    """

    searches_paths = True

    def __init__(
        self, graph: Sparse, gap: float, search: NeighbourSearch | None = None, count: int = 0
    ) -> None:
        self.graph, self.gap, self.search, self.count = graph, gap, search, count

    def locate(self, data: Any) -> Any:
        if self.search is None:
            return data
        n = data.shape[0]
        rows, vertices, lengths, _ = self.search.nearest(data, self.count)
        starts = np.searchsorted(rows, np.arange(n + 1))
        return sparse.csr_array((lengths, vertices, starts), (n, self.search.n))

    def locate_training(self, data: Any) -> Any:
        if self.search is not None:
            return self.locate(data)
        return places_at(np.arange(self.n_vertices), self.n_vertices)

    @property
    def n_vertices(self) -> int:
        return self.graph.shape[0]

    @property
    def n_components(self) -> int:
        return connected_components(self.graph, directed=False)[0]

    def _sources(self, places: Any) -> tuple[Any, Ints]:
        """A graph with a vertex for each place, and those vertices. No path leads through one."""
        graph, n = self.graph, places.shape[0]
        if (np.diff(places.indptr) == 1).all() and not places.data.any():
            return graph, places.indices
        size = graph.shape[0] + n
        entries = (
            np.append(graph.data, places.data),
            np.append(graph.indices, places.indices).astype(np.int32),
            np.append(graph.indptr, graph.nnz + places.indptr[1:]).astype(np.int32),
        )
        return sparse.csr_array(entries, shape=(size, size)), np.arange(graph.shape[0], size)

    def _capped(self, distances: Floats) -> Floats:
        distances[distances == np.inf] = self.gap
        return distances

    def _blocks(self, first: Any, second: Any) -> Iterator[tuple[slice, Floats]]:
        graph, sources = self._sources(first)
        for rows in row_blocks(
            len(sources), max(graph.nnz // 2, 8 * graph.shape[0], 8 * second.nnz)
        ):
            checkpoint()
            yield rows, self._capped(_leave(dijkstra(graph, indices=sources[rows]), second))

    def between(self, first: Any, second: Any) -> Floats:
        if second.shape[0] < first.shape[0]:
            return np.ascontiguousarray(self.between(second, first).T)
        result = np.empty((first.shape[0], second.shape[0]))
        for rows, block in self._blocks(first, second):
            result[rows] = block
        return result

    def condensed(self, places: Any) -> Floats:
        blocks = (block[:, rows.start :] for rows, block in self._blocks(places, places))
        return condensed_from_blocks(blocks, places.shape[0])

    def from_row(self, places: Any, row: int, limit: float) -> Floats:
        graph, sources = self._sources(places[[row]])
        # Beyond a limit above the gap, a long path would be mistaken for none.
        limit = limit if limit < self.gap else np.inf
        distances = self._capped(_leave(dijkstra(graph, indices=sources[0], limit=limit), places))
        distances[row] = 0
        return distances

    def _cells(self, targets: Any) -> tuple[Ints, Floats]:
        """For each vertex, the nearest target and its distance, from one search."""
        graph, sources = self._sources(targets)
        distances, _, origins = dijkstra(
            graph, indices=sources, min_only=True, return_predecessors=True
        )
        positions = np.zeros(graph.shape[0], np.intp)
        positions[sources] = np.arange(len(sources))
        n = self.graph.shape[0]
        return positions[np.maximum(origins[:n], 0)], distances[:n]

    def nearest(self, places: Any, targets: Any) -> tuple[Ints, Floats]:
        cells, depths = self._cells(targets)
        distances = _leave(depths, places)
        rows = np.repeat(np.arange(len(distances)), np.diff(places.indptr))
        is_shortest = depths[places.indices] + places.data == distances[rows]
        positions = np.zeros(len(distances), np.intp)
        positions[rows[is_shortest]] = cells[places.indices[is_shortest]]
        return positions, self._capped(distances)

    def sketch(self, places: Any) -> Floats:
        """Paths that go from place to place through neighbouring cells: never too short.

        This takes one search of the whole graph, where the true lengths take one for each place.
        """
        n = places.shape[0]
        cells, depths = self._cells(places)
        edges = self.graph.tocoo()
        steps = np.full((n, n), np.inf)
        lengths = depths[edges.row] + edges.data + depths[edges.col]
        np.minimum.at(steps, (cells[edges.row], cells[edges.col]), lengths)
        # Duplicate places share one cell.
        owners, offsets = self.nearest(places, places)
        steps[np.arange(n), owners] = steps[owners, np.arange(n)] = offsets
        tails, heads = (end.astype(np.int32) for end in np.nonzero(steps < np.inf))
        coarse = sparse.csr_array((steps[tails, heads], (tails, heads)), shape=(n, n))
        for rows in row_blocks(n, 8 * n):
            checkpoint()
            steps[rows] = dijkstra(coarse, indices=np.arange(n)[rows])
        return self._capped(steps)

    def sort_keys(self, places: Any) -> Floats:
        lengths = self.graph @ np.ones(self.graph.shape[0])
        # Rounded, since the order of a sum's terms shows in its last digits.
        return _leave(lengths / (lengths.max() or 1.0), places).astype(np.float32)
