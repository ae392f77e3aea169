"""Each row's nearest neighbours, weighted by rank."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._graphs.space import GraphSpace
from .._runtime.blocks import row_blocks
from .._runtime.memory import require_memory
from .._runtime.parallel import checkpoint, run_tasks
from .._spaces.base import Dissimilarities, Space
from .._spaces.clouds import PointCloud
from .._spaces.search import ColumnSearch, PointSearch, distinct_rows, others_among
from .._types import Floats, Ints, Mask, Sparse
from .constants import (
    FEWEST_MEMBERS,
    FEWEST_NEIGHBOURS,
    JUMP,
    MOST_TIED,
    N_NEIGHBOURS,
    OUT_OF_REACH,
    ROWS_PER_MEMBER,
    ROWS_PER_NEIGHBOUR,
    SMALLEST_CLUSTER,
    TIE,
    USUAL_COPIES,
)

# The peak of a whole comparison, measured on a sheet.
BYTES_PER_ROW = 4000
# Copies that come this near in Y, as a share of its extent, differ by a reducer's rounding.
ROUNDING = 1e-5


class Neighbours(NamedTuple):
    """Identical rows are one *vertex*."""

    # For each row.
    vertices: Ints
    # CSR, with a row for each vertex: the weights of its neighbours, which fall from 1 to 0.
    lists: Sparse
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


class Entries(NamedTuple):
    """Pairs of vertices with their dissimilarity, sorted by tail and then by that."""

    tails: Ints
    heads: Ints
    values: Floats


def count_neighbours(n_vertices: int) -> int:
    return min(max(n_vertices // ROWS_PER_NEIGHBOUR, FEWEST_NEIGHBOURS), N_NEIGHBOURS)


def _smallest_cluster(n_vertices: int) -> int:
    return min(max(n_vertices // ROWS_PER_MEMBER, FEWEST_MEMBERS), SMALLEST_CLUSTER)


def _are_tied(lower: Floats, higher: Floats) -> Mask:
    return higher <= lower + TIE * np.abs(lower)


def _weighted(entries: Entries, n_vertices: int, are_lengths: bool = True) -> Entries:
    """Those that count, with the weight 1 - rank / `count_neighbours` as their value.

    Tied neighbours share their weights. A row that has a cluster's worth of neighbours before a
    jump in length has none after it, so that a small cluster is not joined to far ones.
    """
    tails, heads, values = entries
    count, places = count_neighbours(n_vertices), np.arange(len(tails))
    is_first = np.diff(tails, prepend=-1) != 0
    firsts = np.maximum.accumulate(places * is_first)
    ranks = places - firsts
    is_first[1:] |= ~_are_tied(values[:-1], values[1:])
    ties = np.cumsum(is_first) - 1
    weights = (np.bincount(ties, np.maximum(count - ranks, 0)) / np.bincount(ties))[ties] / count
    is_jump = (ranks >= _smallest_cluster(n_vertices) - 1) & are_lengths
    is_jump[1:] &= (values[1:] > JUMP * values[:-1]) & (values[:-1] > 0)
    kept = (weights > 0) & (np.maximum.accumulate(np.where(is_jump, places, -1)) < firsts)
    return Entries(tails[kept], heads[kept].astype(np.int32), weights[kept])


def _search(source: PointCloud | Dissimilarities, rows: Ints) -> Callable[[Ints, int], Any]:
    """From some positions in `rows` and a count, to the distances and positions of the nearest."""
    if isinstance(source, PointCloud):
        cloud = source.like(source.points[rows], source.name)
        search = PointSearch(cloud)
        return lambda asked, count: search.query(cloud.points[asked], count)

    columns = ColumnSearch(rows)
    return lambda asked, count: columns.query(
        np.array([source.distances_from(row) for row in rows[asked]]), count
    )


def _nearest(
    source: PointCloud | Dissimilarities, rows: Ints, n_jobs: int | None
) -> tuple[list[Entries], Mask, Floats]:
    """The weighted neighbours among distinct `rows`, which rows are strays, and their reaches."""
    n = len(rows)
    count = min(count_neighbours(n), n - 1)
    if not count:
        return [], np.zeros(n, bool), np.zeros(n)
    query = _search(source, rows)
    # The distances to the first neighbour and to the last.
    gaps, reaches = np.empty(n), np.empty(n)

    def of_block(block: slice) -> list[Entries]:
        asked, width, found = np.arange(*block.indices(n)), min(count + 2, n), []
        while len(asked):
            distances, heads = query(asked, width)
            distances, heads = others_among(distances, heads, asked)
            gaps[asked], reaches[asked] = distances[:, 0], distances[:, count - 1]
            # The search widens until it has all who tie for the last place.
            is_done = ~_are_tied(reaches[asked], distances[:, -1]) | (width >= min(n, MOST_TIED))
            tails = np.repeat(asked[is_done].astype(np.int32), width - 1)
            entries = Entries(tails, heads[is_done].ravel(), distances[is_done].ravel())
            found.append(_weighted(entries, n))
            asked, width = asked[~is_done], min(2 * width, n)
        return found

    blocks = row_blocks(n, 1024 if isinstance(source, PointCloud) else n)
    found = run_tasks([partial(of_block, block) for block in blocks], n_jobs, "neighbours")
    entries = [each for of_one_block in found for each in of_one_block]
    # How far each row lies beyond the reach of its neighbours, summed with their weights.
    excesses = np.zeros(n)
    for tails, heads, weights in entries:
        np.add.at(excesses, tails, weights * (gaps[tails] - OUT_OF_REACH * reaches[heads]))
    return entries, excesses > 0, reaches


def _of_graph(graph: Sparse, has_affinities: bool) -> list[Entries]:
    """The nearest, or the strongest, among each vertex's stored edges."""
    n, found = graph.shape[0], []
    for block in row_blocks(n, max(1024, 8 * graph.nnz // n)):
        checkpoint()
        starts = graph.indptr[block.start : block.stop + 1]
        tails = np.repeat(np.arange(n, dtype=np.int32)[block], np.diff(starts))
        heads, values = (part[starts[0] : starts[-1]] for part in (graph.indices, graph.data))
        values = -values if has_affinities else values
        order = np.lexsort((values, tails))
        found.append(_weighted(Entries(tails, heads[order], values[order]), n, not has_affinities))
    return found


def _finite_part(matrix: Dissimilarities) -> Any:
    """The graph of lengths that a matrix with infinite entries stands for."""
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


def _with_copies_rejoined(cloud: PointCloud, original: Neighbours) -> PointCloud:
    """Rows that are identical in the original, and all but identical here, become identical."""
    if sparse.issparse(cloud.points) or len(original.is_duplicate_cluster) == cloud.n:
        return cloud
    order = cloud.canonical_order()
    firsts = order[np.unique(original.vertices[order], return_index=True)[1]]
    snapped = cloud.points[firsts[original.vertices]]
    is_near = np.abs(cloud.points - snapped) <= ROUNDING * np.ptp(cloud.points, axis=0).max()
    return cloud.like(np.where(is_near.all(axis=1)[:, None], snapped, cloud.points), cloud.name)


def _usual_copies(masses: Ints) -> float:
    """Where every row is repeated, or rounded, repeating says nothing of clusters."""
    if len(masses) < 2 * _smallest_cluster(len(masses)):
        return 1.0
    return float(np.quantile(masses, USUAL_COPIES))


def neighbours_of(
    space: Space, max_memory: float | None, n_jobs: int | None, original: Neighbours | None = None
) -> Neighbours:
    """Of X, or of a Y whose `original` is X's. A graph metric's own input is what is searched."""
    work = f"Finding the clusters of {space.n:,} rows"
    remedy = "Work on fewer rows, or have a score judge loops alone with dimension=1"
    require_memory(BYTES_PER_ROW * space.n, work, max_memory, remedy)
    source: Any = space.source if isinstance(space, GraphSpace) else space
    if isinstance(source, Dissimilarities) and source.matrix.max(initial=0) == np.inf:
        source = _finite_part(source)
    if isinstance(source, PointCloud) and original is not None:
        source = _with_copies_rejoined(source, original)
    vertices: Ints
    if sparse.issparse(source):
        has_affinities = isinstance(space, GraphSpace) and space.metric == "connectivity"
        found = _of_graph(source, has_affinities)
        vertices, is_stray, reaches = np.arange(space.n), np.zeros(space.n, bool), np.zeros(space.n)
    else:
        rows, vertices = distinct_rows(source)
        found, is_stray, reaches = _nearest(source, rows, n_jobs)

    masses = np.bincount(vertices)
    n, n_copies = len(masses), _usual_copies(masses) if original is None else original.n_copies
    lists = sparse.csr_array((n, n))
    if found:
        tails, heads, weights = map(np.concatenate, zip(*found, strict=True))
        lists = sparse.csr_array((weights, (tails, heads)), shape=(n, n))
    is_duplicate_cluster = masses >= _smallest_cluster(int(space.n / n_copies)) * n_copies
    if is_duplicate_cluster.any():
        # Amid other rows, many copies are no cluster.
        is_duplicate_cluster &= is_stray | (
            lists @ is_duplicate_cluster >= lists @ ~is_duplicate_cluster
        )
        others = sparse.csr_array(sparse.diags(1.0 * ~is_duplicate_cluster))
        lists = others @ lists @ others
    return Neighbours(
        vertices, lists, is_duplicate_cluster, is_stray & ~is_duplicate_cluster, reaches, n_copies
    )
