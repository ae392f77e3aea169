"""Finite sets with a dissimilarity, given by coordinates or by a matrix."""

import hashlib
import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.metrics import pairwise_distances

from .._kernels.distances import approach, euclidean
from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored
from .._types import Floats, Ints
from .arrays import check_dissimilarities, check_points, warn_if_distances

Metric: TypeAlias = str | Callable[..., float]

SYNONYMS = {
    "l2": "euclidean",
    "nan_euclidean": "euclidean",
    "l1": "cityblock",
    "manhattan": "cityblock",
}
CATEGORY_METRICS = (
    "dice", "hamming", "jaccard", "matching", "rogerstanimoto", "russellrao", "sokalsneath", "yule"
)  # fmt: skip
SPARSE_METRICS = ("euclidean", "cityblock", "cosine")
# Work that one call into SciPy or scikit-learn may do, since neither can be interrupted.
BLOCK_WORK = 2**24


def pair_indices(first: Any, second: Any, n: int) -> Ints:
    """Where a condensed matrix holds the pairs with first < second."""
    first = np.asarray(first, dtype=np.int64)
    return (first * (2 * n - 3 - first) >> 1) + second - 1


class Space(Stored, ABC):
    n: int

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


class Dissimilarities(Space):
    def __init__(self, matrix: Floats, n: int) -> None:
        self.matrix, self.n = matrix, n

    @property
    def data(self) -> Floats:
        return self.matrix

    def condensed(self) -> Floats:
        return self.matrix

    def subset(self, rows: Ints | None) -> "Dissimilarities":
        if rows is None:
            return self
        parts = [self.matrix[pair_indices(u, rows[i + 1 :], self.n)] for i, u in enumerate(rows)]
        return Dissimilarities(np.concatenate(parts), len(rows))

    def distances_from(self, row: int) -> Floats:
        before = self.matrix[pair_indices(np.arange(row), row, self.n)]
        after = self.matrix[pair_indices(row, np.arange(row + 1, self.n), self.n)]
        return np.concatenate([before, [0.0], after])


class PointCloud(Space):
    def __init__(
        self, points: Any, metric: Metric, name: str, settings: dict[str, Any] | None = None
    ) -> None:
        self.points, self.n, self.name = points, points.shape[0], name
        self.metric = SYNONYMS.get(metric, metric) if isinstance(metric, str) else metric
        self.settings = self._fitted_settings() if settings is None else settings

    def _fitted_settings(self) -> dict[str, Any]:
        """What a metric learns from the data, fixed once so that subsets agree with the whole."""
        if self.metric not in ("seuclidean", "mahalanobis"):
            return {}
        points = self.points.toarray() if sparse.issparse(self.points) else self.points
        if self.n < 2:
            return {"V": np.ones(points.shape[1])} if self.metric == "seuclidean" else {}
        if self.metric == "seuclidean":
            return {"V": np.var(points, axis=0, ddof=1)}
        return {"VI": np.linalg.pinv(np.atleast_2d(np.cov(points.T))).T}

    @property
    def data(self) -> Any:
        return self.points

    def equals(self, other: Space) -> bool:
        return (
            isinstance(other, PointCloud) and other.metric == self.metric and super().equals(other)
        )

    def like(self, points: Any, name: str) -> "PointCloud":
        """Other points under the same metric."""
        return PointCloud(points, self.metric, name, self.settings)

    def subset(self, rows: Ints | None) -> "PointCloud":
        return self.like(self.points.copy() if rows is None else self.points[rows], self.name)

    def _is_compiled(self, other: Any) -> bool:
        dense = not (sparse.issparse(self.points) or sparse.issparse(other))
        return dense and self.metric == "euclidean"

    def _euclidean(self, other: Floats, condensed: bool) -> Floats:
        extent = max(self.points.max(), -self.points.min(), other.max(), -other.min())
        if extent == 0 or 1e-100 < extent < 1e100:
            return euclidean(self.points, other, condensed)
        # Squares would leave float64's range. A power of two rescales without rounding.
        shift = math.frexp(extent)[1]
        scaled = euclidean(np.ldexp(self.points, -shift), np.ldexp(other, -shift), condensed)
        return np.ldexp(scaled, shift, out=scaled)

    def _block(self, first: Any, second: Any) -> Floats:
        if isinstance(self.metric, str) and self.metric not in SPARSE_METRICS:
            step = max(1, BLOCK_WORK // second.shape[1])
            if sparse.issparse(second) and second.shape[0] > step:
                starts = range(0, second.shape[0], step)
                return np.hstack([self._block(first, second[i : i + step]) for i in starts])
            first, second = (a.toarray() if sparse.issparse(a) else a for a in (first, second))
        try:
            if self.metric in ("cosine", "cityblock") and not (
                sparse.issparse(first) or sparse.issparse(second)
            ):
                # SciPy's results, unlike those through BLAS, do not depend on the block.
                block = cdist(first, second, self.metric)
                if self.metric == "cosine":
                    block[np.isnan(block)] = 1  # A zero vector, as scikit-learn treats it.
            else:
                block = pairwise_distances(first, second, metric=self.metric, **self.settings)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"metric={self.metric!r} cannot measure {self.name}: {error} Choose a metric "
                'that pairwise_distances takes, or "precomputed".'
            ) from error
        if not block.min() >= -1e-12:
            raise ValueError(
                f"metric={self.metric!r} gives NaN or negative distances on {self.name}, as it "
                "may for constant rows or columns. Drop those, or choose another metric."
            )
        return np.where(block > 0, block, 0.0)

    def _block_rows(self, n_columns: int) -> int:
        cost = 2000 if callable(self.metric) else self.points.shape[1] + 10
        if sparse.issparse(self.points) and self.metric in SPARSE_METRICS:
            cost = self.points.nnz // self.n + 10
        return max(1, BLOCK_WORK // (cost * n_columns))

    def distances_to(self, other: Any) -> Floats:
        """A row for each of these points, and a column for each of the others."""
        m = other.shape[0]
        if self._is_compiled(other):
            return self._euclidean(other, False).reshape(self.n, m)
        result, step = np.empty((self.n, m)), self._block_rows(m)
        for start in range(0, self.n, step):
            checkpoint()
            result[start : start + step] = self._block(self.points[start : start + step], other)
        return result

    def condensed(self) -> Floats:
        if self._is_compiled(self.points):
            return self._euclidean(self.points, True)
        n, step = self.n, self._block_rows(self.n)
        result = np.empty(n * (n - 1) // 2)
        for start in range(0, n - 1, step):
            checkpoint()
            block = self._block(self.points[start : start + step], self.points[start:])
            above = block[np.triu(np.ones(block.shape, bool), 1)]
            first = int(pair_indices(start, start + 1, n))
            result[first : first + len(above)] = above
        return result

    def distances_from(self, row: int) -> Floats:
        return self.distances_to(self.points[row : row + 1]).ravel()

    def approach(self, row: int, nearest: Floats) -> None:
        if self._is_compiled(self.points) and 1e-100 < np.abs(self.points[row]).max() < 1e100:
            approach(self.points, row, nearest)
        else:
            super().approach(row, nearest)


def digest(data: Any) -> bytes:
    """A fingerprint of a space or a checked array."""
    array = data.data if isinstance(data, Space) else data
    fingerprint = hashlib.blake2b(repr(array.shape).encode(), digest_size=16)
    for part in (array.indptr, array.indices, array.data) if sparse.issparse(array) else (array,):
        fingerprint.update(np.ascontiguousarray(part).data)
    return fingerprint.digest()


def warn_if_for_categories(metric: Any, name: str, remedy: str) -> None:
    """Warn where real-valued points, made from X, inherit a metric that cannot measure them."""
    if isinstance(metric, str) and metric in CATEGORY_METRICS:
        warnings.warn(
            f"metric={metric!r} compares categories, and will find no shape in {name}. {remedy}",
            UserWarning,
            stacklevel=2,
        )


def is_precomputed(metric: Any) -> bool:
    return isinstance(metric, str) and metric == "precomputed"


def check_space(
    data: Any, metric: Metric, name: str, max_memory: float | None, *, allow_1d: bool = False
) -> Space:
    """The one entrance for a data set and its metric."""
    if isinstance(data, Space):
        return data
    if is_precomputed(metric):
        return Dissimilarities(*check_dissimilarities(data, name, max_memory))
    if not (isinstance(metric, str) or callable(metric)):
        raise TypeError(f"metric={metric!r} is not valid. Give a metric's name, or a function.")
    points = check_points(data, name, allow_1d=allow_1d)
    warn_if_distances(points, name)
    return PointCloud(points, metric, name)
