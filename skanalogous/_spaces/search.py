"""Exact nearest neighbours, among points or among the rows of a matrix."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.neighbors import NearestNeighbors

from .._runtime.blocks import row_blocks
from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored, lazy
from .._types import Floats, Ints
from .base import Dissimilarities
from .clouds import SPARSE_METRICS, PointCloud, row_keys

# A tree beats comparing all pairs up to this many features, and more where there are many rows.
TREE_FEATURES, MANY_ROWS = 5, 20_000


def smallest(block: Floats, count: int) -> tuple[Floats, Ints]:
    """The `count` smallest entries of each row, ascending, and their columns."""
    columns = np.sort(np.argpartition(block, count - 1, axis=1)[:, :count], axis=1)
    values = np.take_along_axis(block, columns, axis=1)
    order = np.argsort(values, axis=1, kind="stable")
    return np.take_along_axis(values, order, axis=1), np.take_along_axis(columns, order, axis=1)


def others_among(distances: Floats, neighbours: Ints, own: Ints) -> tuple[Floats, Ints]:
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
    if isinstance(space, PointCloud):
        keys = row_keys(space.points)
        return np.unique(keys, return_index=True, return_inverse=True)[1:]
    totals, twins = np.empty(space.n), np.empty(space.n, np.intp)
    for row in range(space.n):
        distances = space.distances_from(row)
        totals[row] = np.sort(distances[distances < np.inf]).sum()
        first = distances.argmin()
        twins[row] = row if first == row else twins[first]
    rows = np.unique(twins)
    rows = rows[np.argsort(totals[rows], kind="stable")]
    positions = np.empty(space.n, np.intp)
    positions[rows] = np.arange(len(rows))
    return rows, positions[twins]


class NeighbourSearch(Stored, ABC):
    """Finds the nearest of `n` fixed rows, the graph's vertices."""

    n: int

    @abstractmethod
    def _query(self, data: Any, count: int) -> tuple[Floats, Ints]: ...

    def query(self, data: Any, count: int) -> tuple[Floats, Ints]:
        """For each row of `data`, its distances to the nearest vertices, ascending, and those."""
        checkpoint()
        return self._query(data, min(count, self.n))

    def among_vertices(self, data: Any, count: int) -> tuple[Floats, Ints]:
        """The same for the vertices themselves, which `data` holds: none is its own neighbour."""
        blocks = [self.query(data[rows], count + 1) for rows in row_blocks(self.n, 1024)]
        distances, neighbours = (np.vstack(part) for part in zip(*blocks, strict=True))
        return others_among(distances, neighbours, np.arange(self.n))


class ColumnSearch(NeighbourSearch):
    """Among rows that are known by their distances: `data` has a column for each training row."""

    def __init__(self, columns: Ints) -> None:
        self.columns, self.n = columns, len(columns)

    def _query(self, data: Any, count: int) -> tuple[Floats, Ints]:
        return smallest(data[:, self.columns], count)


class PointSearch(NeighbourSearch):
    def __init__(self, cloud: PointCloud) -> None:
        self.cloud, self.n = cloud, cloud.n

    @lazy
    def _frame(self) -> tuple[Any, float]:
        """An origin and a unit. scikit-learn expands squares, which far from zero loses digits."""
        points = self.cloud.points
        if sparse.issparse(points) or self.cloud.metric == "cosine":
            return None, 1.0
        origin = points[self.n // 2]
        return origin, math.ldexp(1.0, math.frexp(np.abs(points - origin).max())[1])

    def _in_frame(self, points: Any) -> Any:
        origin, unit = self._frame
        if origin is None:
            return points
        return ((points.toarray() if sparse.issparse(points) else points) - origin) / unit

    @lazy
    def _index(self) -> NearestNeighbors:
        has_few_features = self.cloud.points.shape[1] <= TREE_FEATURES
        algorithm = "auto" if has_few_features or self.n > MANY_ROWS else "brute"
        index = NearestNeighbors(metric=self.cloud.metric, algorithm=algorithm, n_jobs=1)
        return index.fit(self._in_frame(self.cloud.points))

    def _query(self, data: Any, count: int) -> tuple[Floats, Ints]:
        if self.cloud.metric in SPARSE_METRICS and not self.cloud.settings:
            distances, neighbours = self._index.kneighbors(self._in_frame(data), count)
            return distances * self._frame[1], neighbours
        # PointCloud knows what the other metrics need, and what to say when they fail.
        blocks = []
        for rows in row_blocks(data.shape[0], self.n):
            queries = self.cloud.like(data[rows], self.cloud.name)
            blocks.append(smallest(queries.distances_to(self.cloud.points), count))
        distances, neighbours = (np.vstack(part) for part in zip(*blocks, strict=True))
        return distances, neighbours
