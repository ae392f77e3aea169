"""Exact nearest neighbours, among points or among the rows of a matrix."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._checks.containers import as_dense
from .._runtime.blocks import row_blocks
from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored, lazy
from .._types import Floats, Ints, Mask, Matrix
from .base import Dissimilarities, Space
from .clouds import PointCloud
from .duplicates import matrix_ranks, row_ranks
from .index import PointIndex

# Distances within this share of each other tie, as they may after a rotation in float32.
TIE = 1e-6
# At most this many neighbours that tie with the last are taken too, which bounds a graph's size.
MOST_TIED = 200
# What a row counts for in a block of queries: its temporary arrays for each neighbour, and a floor
# that keeps a block short enough to be interrupted.
CELLS_PER_NEIGHBOUR, LEAST_CELLS = 16, 1024


def are_tied(lower: Floats, higher: Floats) -> Mask:
    return higher <= lower + TIE * np.abs(lower)


def smallest(block: Floats, count: int) -> tuple[Floats, Ints]:
    """The `count` smallest entries of each row, ascending, and their columns."""
    columns = np.sort(np.argpartition(block, count - 1, axis=1)[:, :count], axis=1)
    values = np.take_along_axis(block, columns, axis=1)
    order = np.argsort(values, axis=1, kind="stable")
    return np.take_along_axis(values, order, axis=1), np.take_along_axis(columns, order, axis=1)


def _others_among(distances: Floats, neighbours: Ints, own: Ints) -> tuple[Floats, Ints]:
    """What a search found for the vertices `own`, without those themselves."""
    is_other = neighbours != own[:, None]
    # Among many at distance zero, a vertex may miss itself.
    is_other[is_other.all(axis=1), -1] = False
    shape = len(own), neighbours.shape[1] - 1
    return distances[is_other].reshape(shape), neighbours[is_other].reshape(shape)


def distinct_rows(space: PointCloud | Dissimilarities) -> tuple[Ints, Ints]:
    """One row of each set of duplicates, and for every row the position of its own among them.

    They come in an order that does not depend on the given one, and so ties do not either.
    """
    ranks = row_ranks(space.points) if isinstance(space, PointCloud) else matrix_ranks(space)
    rows = np.full(ranks.max() + 1, space.n)
    np.minimum.at(rows, ranks, np.arange(space.n))
    return rows, ranks


class Nearest(NamedTuple):
    """Rows with their neighbours at a finite distance, sorted by row and then by that."""

    rows: Ints
    vertices: Ints
    distances: Floats
    # How many neighbours are nearer. Those that tie have the same.
    ranks: Ints

    @classmethod
    def of(cls, rows: Ints, distances: Floats, vertices: Ints, count: int) -> "Nearest":
        """Those with a rank below `count`, from a table that has a line for each of the rows."""
        ranks = _tied_ranks(distances)
        is_kept = (ranks < count) & (distances < np.inf)
        if distances.shape[1] > count + MOST_TIED:
            ties = np.lexsort((vertices, ranks))[:, count + MOST_TIED :]
            np.put_along_axis(is_kept, ties, False, axis=1)
        listed = np.repeat(rows.astype(np.int32), is_kept.sum(axis=1))
        return cls(listed, vertices[is_kept].astype(np.int32), distances[is_kept], ranks[is_kept])

    @classmethod
    def joined(cls, parts: list["Nearest"]) -> "Nearest":
        fields = [np.concatenate(field) for field in zip(*parts, strict=True)]
        order = np.argsort(fields[0], kind="stable")
        return cls(*(field[order] for field in fields))

    def table(self, n: int, count: int) -> tuple[Floats, Ints]:
        """Of all `n` vertices among themselves: what a query of `count` gives, themselves first."""
        distances, vertices = np.full((n, count), np.inf), np.zeros((n, count), np.intp)
        distances[:, 0], vertices[:, 0] = 0, np.arange(n)
        starts = np.searchsorted(self.rows, np.arange(n + 1))
        entries = starts[:-1, None] + np.arange(count - 1)
        is_listed = entries < starts[1:, None]
        entries = entries[is_listed]
        distances[:, 1:][is_listed] = self.distances[entries]
        vertices[:, 1:][is_listed] = self.vertices[entries]
        return distances, vertices


def _tied_ranks(distances: Floats) -> Ints:
    ranks = np.tile(np.arange(distances.shape[1], dtype=np.int32), (len(distances), 1))
    ranks[:, 1:] *= ~are_tied(distances[:, :-1], distances[:, 1:])
    return np.maximum.accumulate(ranks, axis=1)


class NeighbourSearch(Stored, ABC):
    """Finds the nearest of `n` fixed rows, the graph's vertices."""

    n: int

    @abstractmethod
    def _query(self, data: Matrix, count: int) -> tuple[Floats, Ints]: ...

    def query(self, data: Matrix, count: int) -> tuple[Floats, Ints]:
        """For each row of `data`, its distances to the nearest vertices, ascending, and those."""
        checkpoint()
        return self._query(data, min(count, self.n))

    def _in_order(self, data: Matrix, rows: Ints | None) -> Ints:
        """Those that `nearest` is asked of, in the order that is fastest."""
        return np.arange(data.shape[0] if rows is None else self.n)

    def parts(self, data: Matrix, rows: Ints | None, is_asked: Mask | None = None) -> list[Ints]:
        """For `nearest`, to share its work out. Each ascends."""
        order = self._in_order(data, rows)
        order = order if is_asked is None else order[is_asked[order]]
        return [np.sort(order[block]) for block in row_blocks(len(order), LEAST_CELLS)]

    def nearest(
        self,
        data: Matrix,
        count: int,
        rows: Ints | None = None,
        part: Ints | None = None,
        picks_by_order: bool = True,
    ) -> Nearest:
        """The `count` nearest vertices of each row of `data`, and those that tie with the last.

        With `rows`, it is asked of the vertices, which are `data[rows]`, and none is its own
        neighbour. Only a `part` of those asked may be wanted.

        Of too many ties, `picks_by_order` takes the first vertices, so that rounding has no say.
        That needs a search of all vertices. Without it, they are those that the search met.
        """
        widths = [count + 2]
        while 2 * widths[-1] <= count + MOST_TIED:
            widths.append(2 * widths[-1])
        n_narrow = len(widths) - 1
        if picks_by_order:
            widths += [2 * widths[-1], self.n]
        found, asked = [], self._in_order(data, rows) if part is None else part
        # Sparse vertices stay sparse, but other rows may be made dense to match the vertices.
        n_columns = 0 if rows is not None and sparse.issparse(data) else data.shape[1]
        for step, width in enumerate(widths):
            still_tied = [asked[:0]]
            for block in row_blocks(
                len(asked), max(CELLS_PER_NEIGHBOUR * width, n_columns, LEAST_CELLS)
            ):
                own = asked[block]
                distances, vertices = self.query(data[own if rows is None else rows[own]], width)
                if rows is not None:
                    distances, vertices = _others_among(distances, vertices, own)
                if width < min(self.n, widths[-1]):
                    is_tied = (_tied_ranks(distances)[:, -1] < count) & (distances[:, -1] < np.inf)
                    still_tied.append(own[is_tied])
                    own, distances, vertices = (
                        own[~is_tied],
                        distances[~is_tied],
                        vertices[~is_tied],
                    )
                found.append(Nearest.of(own, distances, vertices, count))
                if step < n_narrow and 2 * len(own) < len(asked[block]):
                    # Where most rows tie, the rest would be searched twice too.
                    still_tied.append(asked[block.stop :])
                    break
            asked = np.concatenate(still_tied)
        return found[0] if len(found) == 1 and part is not None else Nearest.joined(found)


class ColumnSearch(NeighbourSearch):
    """Among rows that are known by their distances: `data` has a column for each training row."""

    def __init__(self, columns: Ints) -> None:
        self.columns, self.n = columns, len(columns)

    def _query(self, data: Matrix, count: int) -> tuple[Floats, Ints]:
        return smallest(data[:, self.columns], count)


class PointSearch(NeighbourSearch):
    def __init__(self, cloud: PointCloud) -> None:
        self.cloud, self.n = cloud, cloud.n

    @lazy
    def _index(self) -> PointIndex | None:
        return PointIndex(self.cloud) if PointIndex.serves(self.cloud) else None

    def _in_order(self, data: Matrix, rows: Ints | None) -> Ints:
        if self._index is None:
            return super()._in_order(data, rows)
        if rows is not None:
            return np.argsort(self._index.own_homes, kind="stable")
        blocks = row_blocks(data.shape[0], data.shape[1])
        homes = [self._index.homes(as_dense(data[block])) for block in blocks]
        return np.argsort(np.concatenate([np.empty(0, int), *homes]), kind="stable")

    def _compare_all(self, data: Matrix, count: int) -> tuple[Floats, Ints]:
        """PointCloud knows what each metric needs, and what to say when it fails."""
        blocks = []
        for rows in row_blocks(data.shape[0], 2 * self.n):
            checkpoint()
            queries = self.cloud.like(data[rows], self.cloud.name)
            blocks.append(smallest(queries.between(self.cloud), count))
        distances, neighbours = (np.vstack(part) for part in zip(*blocks, strict=True))
        return distances, neighbours

    def _query(self, data: Matrix, count: int) -> tuple[Floats, Ints]:
        if self._index is None:
            return self._compare_all(data, count)
        data = as_dense(data)
        distances, neighbours, doubted = self._index.query(data, count)
        if len(doubted):
            distances[doubted], neighbours[doubted] = self._compare_all(data[doubted], count)
        return distances, neighbours


def nearest_rows(space: Space, rows: Ints) -> tuple[Ints, Floats]:
    """`Space.nearest_among`, by a search where that is faster."""
    if not isinstance(space, PointCloud) or not PointIndex.serves(space):
        return space.nearest_among(rows)
    search = PointSearch(space.subset(rows))
    positions, distances = np.empty(space.n, np.intp), np.zeros(space.n)
    positions[rows], others = np.arange(len(rows)), np.setdiff1d(np.arange(space.n), rows, True)
    for block in row_blocks(len(others), max(space.points.shape[1], LEAST_CELLS)):
        found = search.query(space.points[others[block]], 1)
        distances[others[block]], positions[others[block]] = (each.ravel() for each in found)
    return positions, distances


class _SquareRows:
    """The rows of a square matrix, each made from the condensed one when it is asked for."""

    def __init__(self, space: Dissimilarities) -> None:
        self.space, self.shape = space, (space.n, space.n)

    def __getitem__(self, rows: Ints | slice) -> Floats:
        return np.array([self.space.distances_from(row) for row in np.arange(self.space.n)[rows]])


def search_among(space: PointCloud | Dissimilarities, rows: Ints) -> tuple[NeighbourSearch, Any]:
    """A search among some rows, and all rows in the form that it takes."""
    if isinstance(space, PointCloud):
        return PointSearch(space.like(space.points[rows], space.name)), space.points
    return ColumnSearch(rows), _SquareRows(space)
