"""The distances from the sampled rows of one set to those of the other, in each form."""

from abc import ABC, abstractmethod

import numpy as np

from .._spaces.clouds import PointCloud
from .._spaces.search import ColumnSearch, PointSearch
from .._types import Floats, Ints, Sparse
from .lists import Listed


class Cross(ABC):
    @abstractmethod
    def back(self) -> "Cross":
        """From the other set to this one."""

    @abstractmethod
    def listed(self, count: int, n_jobs: int | None) -> Listed:
        """Each row's nearest."""

    @abstractmethod
    def to_nearest(self, rows: Ints, others: Ints, rank: int) -> Floats:
        """From some rows to that neighbour, from 0 on, among some of the other set's, or NaN."""


class Measured(Cross):
    def __init__(self, first: PointCloud, second: PointCloud) -> None:
        self._first, self._second = first, second

    def back(self) -> Cross:
        return Measured(self._second, self._first)

    def listed(self, count: int, n_jobs: int | None) -> Listed:
        return Listed.by_search(PointSearch(self._second), self._first.points, count, None, n_jobs)

    def to_nearest(self, rows: Ints, others: Ints, rank: int) -> Floats:
        search = PointSearch(self._second.subset(others))
        return search.query(self._first.points[rows], rank + 1)[0][:, rank]


class Dense(Cross):
    def __init__(self, matrix: Floats) -> None:
        self._matrix = matrix

    def back(self) -> Cross:
        return Dense(self._matrix.T)

    def listed(self, count: int, n_jobs: int | None) -> Listed:
        search = ColumnSearch(np.arange(self._matrix.shape[1]))
        return Listed.by_search(search, self._matrix, count, None, n_jobs)

    def to_nearest(self, rows: Ints, others: Ints, rank: int) -> Floats:
        found = np.partition(self._matrix[np.ix_(rows, others)], rank)[:, rank]
        return np.where(found < np.inf, found, np.nan)


class Graph(Cross):
    def __init__(self, matrix: Sparse) -> None:
        self._matrix = matrix

    def back(self) -> Cross:
        return Graph(self._matrix.T)

    def listed(self, count: int, n_jobs: int | None) -> Listed:
        return Listed.of_graph(self._matrix)

    def to_nearest(self, rows: Ints, others: Ints, rank: int) -> Floats:
        return np.full(len(rows), np.nan)
