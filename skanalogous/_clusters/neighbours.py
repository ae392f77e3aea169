"""Each row's nearest neighbours, weighted by rank."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._graphs.space import GraphSpace
from .._runtime.blocks import row_blocks
from .._runtime.parallel import checkpoint, count_threads, run_tasks
from .._spaces.base import Dissimilarities, Space
from .._spaces.clouds import PointCloud
from .._spaces.search import Nearest, are_tied, distinct_rows, search_among
from .._spaces.sparse_graph import SparseGraph
from .._types import Floats, Ints, Mask, Sparse
from .constants import (
    FEWEST_MEMBERS,
    FEWEST_NEIGHBOURS,
    JUMP,
    N_NEIGHBOURS,
    OUT_OF_REACH,
    ROWS_PER_MEMBER,
    ROWS_PER_NEIGHBOUR,
    SMALLEST_CLUSTER,
    SMALLEST_GROUP,
    USUAL_COPIES,
)
from .copies import near_copies, with_copies_rejoined
from .room import BYTES_PER_NEIGHBOUR, cluster_bytes, require_room_for_clusters


class Neighbours(NamedTuple):
    """Identical rows, and near-copies, are one *vertex*."""

    # For each row.
    vertices: Ints
    # CSR, with a row for each vertex: the weights of its neighbours, which fall from 1 to 0.
    lists: Sparse
    # The distance to each of those, in the order of `lists.data`. It is NaN under affinities.
    distances: Floats
    # The vertices with a cluster's worth of rows, apart from ordinary ones. They have no edges.
    is_duplicate_cluster: Mask
    # The vertices that lie beyond the reach of their neighbours.
    is_stray: Mask
    # The distance to each vertex's last neighbour, and 0 in a given graph.
    reaches: Floats
    # How many rows an ordinary vertex stands for, at most.
    n_copies: float

    @property
    def smallest_cluster(self) -> int:
        """In vertices."""
        return _smallest_cluster(len(self.is_duplicate_cluster))

    @property
    def smallest_group(self) -> int:
        """The same, of one that stands very clear."""
        return min(self.smallest_cluster, SMALLEST_GROUP)

    @property
    def list_length(self) -> int:
        return count_neighbours(len(self.is_duplicate_cluster))

    def renumbered(self, order: Ints) -> "Neighbours":
        """With the vertices in that order."""
        places, listed = np.argsort(order), self.lists.tocoo(copy=False)
        tails, heads = (places.astype(np.int32)[ends] for ends in (listed.row, listed.col))
        return Neighbours(
            places[self.vertices],
            *Entries(tails, heads, listed.data, self.distances).as_lists(len(order)),
            self.is_duplicate_cluster[order],
            self.is_stray[order],
            self.reaches[order],
            self.n_copies,
        )


class Entries(NamedTuple):
    """Vertices, each with one of its neighbours."""

    tails: Ints
    heads: Ints
    weights: Floats
    distances: Floats

    @classmethod
    def joined(cls, parts: list["Entries"]) -> "Entries":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def as_lists(self, n: int) -> tuple[Sparse, Floats]:
        """The `lists` of `Neighbours`, with sorted indices, and their `distances`."""
        places = np.arange(len(self.tails), dtype=np.min_scalar_type(len(self.tails)))
        lists = sparse.csr_array((places, (self.tails, self.heads)), (n, n))
        order = lists.data
        lists.data = self.weights[order]
        return lists, self.distances[order]


def count_neighbours(n_vertices: int) -> int:
    return min(max(n_vertices // ROWS_PER_NEIGHBOUR, FEWEST_NEIGHBOURS), N_NEIGHBOURS)


def _smallest_cluster(n_vertices: int) -> int:
    return min(max(n_vertices // ROWS_PER_MEMBER, FEWEST_MEMBERS), SMALLEST_CLUSTER)


def _weighted(
    tails: Ints, heads: Ints, values: Floats, n_vertices: int, are_lengths: bool = True
) -> Entries:
    """The pairs that count, weighted 1 - rank / `count_neighbours`. They come by tail and value.

    Tied neighbours share their weights. A row that has a cluster's worth of neighbours before a
    jump in length has none after it, so that a small cluster is not joined to far ones.
    """
    count, places = count_neighbours(n_vertices), np.arange(len(tails))
    is_first = np.diff(tails, prepend=-1) != 0
    firsts = np.maximum.accumulate(places * is_first)
    ranks = places - firsts
    is_first[1:] |= ~are_tied(values[:-1], values[1:])
    ties = np.cumsum(is_first) - 1
    weights = (np.bincount(ties, np.maximum(count - ranks, 0)) / np.bincount(ties))[ties] / count
    least = _smallest_cluster(n_vertices)
    is_jump = (ranks >= min(least, SMALLEST_GROUP) - 1) & are_lengths
    # An earlier jump must be longer, to be as rare.
    jumps = JUMP ** ((least - 1) / np.arange(1, least))
    needed = jumps[(ranks[1:] - 1).clip(0, least - 2)]
    is_jump[1:] &= (values[1:] / needed > values[:-1]) & (values[:-1] > 0)
    kept = (weights > 0) & (np.maximum.accumulate(np.where(is_jump, places, -1)) < firsts)
    distances = values[kept] if are_lengths else np.full(kept.sum(), np.nan)
    return Entries(tails[kept], heads[kept].astype(np.int32), weights[kept], distances)


def _searched(
    source: PointCloud | Dissimilarities, rows: Ints, is_asked: Mask, n_jobs: int | None
) -> list[Nearest]:
    """The neighbours of some of the distinct `rows` among them all, a part at a time."""
    if not (count := min(count_neighbours(len(rows)), len(rows) - 1)):
        return []
    search, data = search_among(source, rows)
    # In data of categories most rows have too many ties, and would each search all vertices.
    nearest = partial(search.nearest, data, count, rows, picks_by_order=False)
    tasks = [partial(nearest, part) for part in search.parts(data, rows, is_asked)]
    return run_tasks(tasks, n_jobs, "neighbours")


def _without_near_copies(
    source: PointCloud | Dissimilarities, n_jobs: int | None
) -> tuple[Ints, list[Nearest]]:
    """Each row's vertex, and the neighbours among those. Near-copies show in a first search."""
    rows, vertices = distinct_rows(source)
    found = _searched(source, rows, np.ones(len(rows), bool), n_jobs)
    while (sets := near_copies(source, rows, found)).max() + 1 < len(rows):
        firsts = np.unique(sets, return_index=True)[1]
        is_gone = np.bincount(firsts, minlength=len(rows)) == 0
        # Only the lists that lose a member are made again, unless all become shorter.
        is_stale = is_gone | (count_neighbours(len(firsts)) < N_NEIGHBOURS)
        for number, part in enumerate(found):
            is_stale[part.rows[is_gone[part.vertices]]] = True
            tails, heads, *rest = (field[~is_stale[part.rows]] for field in part)
            found[number] = Nearest(sets[tails], sets[heads], *rest)
        rows, vertices = rows[firsts], sets[vertices].astype(np.intp)
        found += _searched(source, rows, is_stale[firsts], n_jobs)
    return vertices, found


def _weighted_nearest(found: list[Nearest], n: int) -> tuple[Entries, Mask, Floats]:
    """The weighted neighbours, the strays, and the reaches. It empties `found`."""
    if n == 1:
        return _of_graph(sparse.csr_array((n, n)), False), np.zeros(n, bool), np.zeros(n)
    # The distances to the first neighbour and to the last. A user's metric may leave them infinite.
    gaps, reaches, entries = np.full(n, np.inf), np.full(n, np.inf), []
    while found:
        checkpoint()
        tails, heads, distances, _ = found.pop()
        own, starts, counts = np.unique(tails, return_index=True, return_counts=True)
        for each, place in ((gaps, 0), (reaches, min(count_neighbours(n), n - 1) - 1)):
            each[own[counts > place]] = distances[starts[counts > place] + place]
        entries.append(_weighted(tails, heads, distances, n))
    # How far each row lies beyond the reach of its neighbours, summed with their weights.
    excesses = np.zeros(n)
    for tails, heads, weights, _ in entries:
        np.add.at(excesses, tails, weights * (gaps[tails] - OUT_OF_REACH * reaches[heads]))
    return Entries.joined(entries), excesses > 0, reaches


def _of_graph(graph: Sparse, has_affinities: bool) -> Entries:
    """The nearest, or the strongest, among each vertex's stored edges."""
    n, found = graph.shape[0], []
    for block in row_blocks(n, max(1024, 8 * graph.nnz // n)):
        checkpoint()
        starts = graph.indptr[block.start : block.stop + 1]
        tails = np.repeat(np.arange(n, dtype=np.int32)[block], np.diff(starts))
        heads, values = (part[starts[0] : starts[-1]] for part in (graph.indices, graph.data))
        values = -values if has_affinities else values
        order = np.lexsort((values, tails))
        found.append(_weighted(tails, heads[order], values[order], n, not has_affinities))
    return Entries.joined(found)


def _finite_part(matrix: Dissimilarities) -> Any:
    """The graph of lengths that a matrix with infinite entries stands for."""
    if isinstance(matrix, SparseGraph):
        return matrix.graph
    heads, lengths = [], []
    for row in range(matrix.n):
        checkpoint()
        distances = matrix.distances_from(row)
        distances[row] = np.inf
        heads.append(np.flatnonzero(distances < np.inf))
        lengths.append(distances[heads[-1]])
    starts = np.cumsum([0, *map(len, heads)])
    parts = np.concatenate(lengths), np.concatenate(heads), starts
    return sparse.csr_array(parts, shape=(matrix.n, matrix.n))


def _usual_copies(masses: Ints) -> float:
    """Where every row is repeated, or rounded, repeating says nothing of clusters."""
    if len(masses) < 2 * _smallest_cluster(len(masses)):
        return 1.0
    return float(np.quantile(masses, USUAL_COPIES))


def stands_for_graph(source: Any) -> bool:
    if isinstance(source, SparseGraph):
        return source.graph.nnz < source.n * (source.n - 1)
    return isinstance(source, Dissimilarities) and source.matrix.max(initial=0) == np.inf


def measured_space(space: Space) -> Space | None:
    """What the neighbours are found in, unless that is a given graph."""
    source = space.source if isinstance(space, GraphSpace) else space
    return source if isinstance(source, Space) and not stands_for_graph(source) else None


def neighbours_of(
    space: Space, max_memory: float | None, n_jobs: int | None, original: Neighbours | None = None
) -> Neighbours:
    """Of X, or of a Y whose `original` is X's. A graph metric's own input is what is searched."""
    require_room_for_clusters(space.n, cluster_bytes(space, count_threads(n_jobs)), max_memory)
    source: Any = space.source if isinstance(space, GraphSpace) else space
    if stands_for_graph(source):
        source = _finite_part(source)
    if isinstance(source, PointCloud) and original is not None:
        source = with_copies_rejoined(source, original.vertices)
    vertices: Ints
    if sparse.issparse(source):
        has_affinities = isinstance(space, GraphSpace) and space.metric == "connectivity"
        entries = _of_graph(source, has_affinities)
        vertices, is_stray, reaches = np.arange(space.n), np.zeros(space.n, bool), np.zeros(space.n)
    else:
        vertices, found = _without_near_copies(source, n_jobs)
        n_listed = sum(len(part.rows) for part in found)
        require_room_for_clusters(space.n, BYTES_PER_NEIGHBOUR * n_listed, max_memory)
        entries, is_stray, reaches = _weighted_nearest(found, vertices.max() + 1)

    masses = np.bincount(vertices)
    n, n_copies = len(masses), _usual_copies(masses) if original is None else original.n_copies
    lists, distances = entries.as_lists(n)
    is_duplicate_cluster = masses >= _smallest_cluster(int(space.n / n_copies)) * n_copies
    if is_duplicate_cluster.any():
        # Amid other rows, many copies are no cluster.
        is_duplicate_cluster &= is_stray | (
            lists @ is_duplicate_cluster >= lists @ ~is_duplicate_cluster
        )
        is_kept = ~(is_duplicate_cluster[entries.tails] | is_duplicate_cluster[entries.heads])
        lists, distances = Entries._make(field[is_kept] for field in entries).as_lists(n)
    is_stray &= ~is_duplicate_cluster
    return Neighbours(vertices, lists, distances, is_duplicate_cluster, is_stray, reaches, n_copies)
