"""Finite sets with a dissimilarity: the interface, and the kind that is given by a matrix."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse
from scipy.spatial.distance import squareform

from .._runtime.blocks import pair_indices
from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored
from .._types import Floats, Ints

Metric: TypeAlias = str | Callable[..., float]


class Space(Stored, ABC):
    n: int
    # Whether each row is a time series, and its columns are bins of time.
    is_series = False

    @property
    def searches_paths(self) -> bool:
        """Whether the distances from each row take a search of a whole graph."""
        return False

    @property
    def is_squared(self) -> bool:
        """Whether its values grow with the square of a length, as resistance and cosine do."""
        return False

    @property
    def is_judged_by_roots(self) -> bool:
        """Whether tears, pinches and shapes are measured on the roots of its values."""
        return self.is_squared

    @abstractmethod
    def condensed(self) -> Floats:
        """The dissimilarities above the diagonal, row by row."""

    @abstractmethod
    def subset(self, rows: Ints | None) -> "Space":
        """The space of some ascending rows, or all, sharing no memory with the user's data."""

    @abstractmethod
    def distances_from(self, row: int) -> Floats:
        """One row of the square matrix."""

    @property
    @abstractmethod
    def data(self) -> Any:
        """The array that defines it."""

    def equals(self, other: "Space") -> bool:
        if type(other) is not type(self) or other.data.shape != self.data.shape:
            return False
        if sparse.issparse(self.data) or sparse.issparse(other.data):
            return digest(self) == digest(other)
        return np.array_equal(self.data, other.data)

    def approach(self, row: int, nearest: Floats) -> None:
        """Lower each entry of `nearest` to that point's distance from `row`."""
        np.minimum(nearest, self.distances_from(row), out=nearest)
        nearest[row] = 0

    def claim_nearest(self, row: int, nearest: Floats, cells: Ints, cell: int) -> None:
        """As `approach`, and give the points that came nearer the label `cell` in `cells`."""
        before = nearest.copy()
        self.approach(row, nearest)
        cells[np.flatnonzero(nearest < before)] = cell

    def nearest_among(self, rows: Ints) -> tuple[Ints, Floats]:
        """For each point, the position in `rows` of the nearest of them, and its distance."""
        positions, nearest = np.zeros(self.n, np.intp), np.full(self.n, np.inf)
        for position, row in enumerate(rows.tolist()):
            checkpoint()
            distances = self.distances_from(row)
            positions[distances < nearest] = position
            np.minimum(nearest, distances, out=nearest)
        return positions, nearest

    def sketch(self, rows: Ints) -> Floats:
        """A square matrix good enough to judge density by, of distinct rows in any order."""
        order = np.argsort(rows)
        matrix, places = squareform(self.subset(rows[order]).condensed()), np.argsort(order)
        return matrix if (np.diff(rows) > 0).all() else matrix[np.ix_(places, places)]

    def canonical_order(self) -> Ints:
        """The rows in an order that, where the data allows, does not depend on the given one."""
        return np.arange(self.n)

    @property
    def obeys_triangle_inequality(self) -> bool:
        """False where that is known to fail. The user's own matrix or function is trusted."""
        return True

    def require_room(self, name: str, max_memory: float | None) -> None:
        """Refuse work that has still to be done before any distance is known, if it cannot fit."""

    def remarks(self, name: str) -> list[str]:
        """What a summary must say of how its distances came about."""
        return []

    def cache_key(self) -> Hashable | None:
        """Equal only for spaces with equal distances. None where that cannot be told."""
        return digest(self), "precomputed"


class Dissimilarities(Space):
    def __init__(self, matrix: Floats, n: int) -> None:
        self.matrix, self.n = matrix, n

    @property
    def data(self) -> Floats:
        return self.matrix

    def equals(self, other: Space) -> bool:
        # A sparse graph knows when it equals a matrix.
        is_graph = isinstance(other, Dissimilarities) and sparse.issparse(other.data)
        return other.equals(self) if is_graph else super().equals(other)

    def condensed(self) -> Floats:
        return self.matrix

    def subset(self, rows: Ints | None) -> "Dissimilarities":
        if rows is None:
            return self
        matrix, stop = np.empty(len(rows) * (len(rows) - 1) // 2), 0
        for i, row in enumerate(rows):
            start, stop = stop, stop + len(rows) - 1 - i
            matrix[start:stop] = self.matrix[pair_indices(row, rows[i + 1 :], self.n)]
        return Dissimilarities(matrix, len(rows))

    def distances_from(self, row: int) -> Floats:
        before = self.matrix[pair_indices(np.arange(row), row, self.n)]
        start = pair_indices(row, row + 1, self.n)
        return np.concatenate([before, [0.0], self.matrix[start : start + self.n - row - 1]])


def digest(data: Any) -> bytes:
    """A fingerprint of a space or a checked array."""
    array = data.data if isinstance(data, Space) else data
    fingerprint = hashlib.blake2b(repr(array.shape).encode(), digest_size=16)
    for part in (array.indptr, array.indices, array.data) if sparse.issparse(array) else (array,):
        fingerprint.update(np.ascontiguousarray(part).data)
    return fingerprint.digest()
