"""Points under one of scikit-learn's metrics."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist, squareform
from sklearn.metrics import pairwise_distances
from sklearn.utils.extmath import safe_sparse_dot

from .._checks.containers import as_dense
from .._checks.entries import set_metric
from .._kernels.distances import approach, euclidean
from .._runtime.blocks import condensed_from_blocks, nearest_in_blocks
from .._runtime.parallel import checkpoint
from .._runtime.sparse_arrays import as_csr
from .._runtime.storage import lazy
from .._types import Floats, Ints, Matrix
from .base import Metric, Space, digest
from .duplicates import row_ranks
from .learnt import ORIGIN, UNITS, WHITENING, learnt_settings, whitened
from .precision import (
    ANGULAR_METRICS,
    cosine_distances,
    directions,
    euclidean_by_products,
    mend_angles,
    mend_powers,
    safe_shift,
    square_by_products,
    with_safe_rows,
)

SYNONYMS = {"l2": "euclidean", "l1": "cityblock", "manhattan": "cityblock"}
BOOLEAN_METRICS = (
    "dice", "jaccard", "rogerstanimoto", "russellrao", "sokalmichener", "sokalsneath", "yule"
)  # fmt: skip
CATEGORY_METRICS = (*BOOLEAN_METRICS, "hamming", "matching")
SPARSE_METRICS = ("euclidean", "cityblock", "cosine")
SQUARED_METRICS = (*ANGULAR_METRICS, "sqeuclidean")
# So is every metric whose values are squared.
WITHOUT_TRIANGLE_INEQUALITY = ("braycurtis", "dice", "yule")
# Work that one call into SciPy or scikit-learn may do, since neither can be interrupted.
BLOCK_WORK = 2**24
# No pair counts as less work than this, which keeps a block and its temporary copies small.
LEAST_COST = 32
# From this many columns on, a sketch is several times faster through BLAS.
WIDE = 128


def same_parameters(first: Mapping[str, Any], second: Mapping[str, Any]) -> bool:
    return first.keys() == second.keys() and all(
        value is second[key] or np.array_equal(value, second[key]) for key, value in first.items()
    )


def parameters_key(parameters: Mapping[str, Any]) -> Hashable | None:
    """None where a value is more than numbers or text: a function may have changed since."""
    arrays = {key: np.asarray(value) for key, value in sorted(parameters.items())}
    if any(array.dtype == object for array in arrays.values()):
        return None
    return tuple((key, a.dtype.str, a.shape, a.tobytes()) for key, a in arrays.items())


def has_nan(points: Matrix) -> bool:
    entries = points.data if sparse.issparse(points) else points
    return bool(entries.size) and math.isnan(entries.min())


def _check_sizes(params: Mapping[str, Any], n_features: int, name: str) -> None:
    """SciPy would read a matrix of any other size as if it fitted."""
    shape = n_features, n_features
    if params.get("VI") is not None and np.atleast_2d(params["VI"]).shape != shape:
        raise ValueError(
            f'{name} has {n_features} features, but the metric\'s parameter "VI" has shape '
            f"{np.shape(params['VI'])}. Give it the shape {shape}, or set "
            f"{set_metric(name, 'euclidean')}."
        )


class PointCloud(Space):
    """`settings` are all of the metric's keyword arguments. Without them, `params` are given."""

    def __init__(
        self,
        points: Matrix,
        metric: Metric,
        name: str,
        settings: dict[str, Any] | None = None,
        *,
        params: Mapping[str, Any] | None = None,
    ) -> None:
        self.points, self.n, self.name = points, points.shape[0], name
        self.metric = SYNONYMS.get(metric, metric) if isinstance(metric, str) else metric
        if settings is None:
            settings = dict(params or {})
            if self.metric == "mahalanobis":
                _check_sizes(settings, points.shape[1], name)
            if not settings.keys() & {"V", "VI"}:
                settings |= learnt_settings(points, self.metric)
        self.settings = settings

    @property
    def data(self) -> Any:
        return self.points

    @lazy
    def _has_nan(self) -> bool:
        return self.metric == "nan_euclidean" and has_nan(self.points)

    @lazy
    def _measured(self) -> Any:
        return self._as_measured(self.points)

    @property
    def is_whitened(self) -> bool:
        """A user's own parameter is refused where the metric is applied."""
        return WHITENING in self.settings and self.settings.keys() <= {WHITENING, ORIGIN, UNITS}

    def _as_measured(self, points: Matrix) -> Any:
        if self.is_whitened:
            return whitened(points, self.settings)
        return with_safe_rows(points) if self.metric in ANGULAR_METRICS else points

    @property
    def is_squared(self) -> bool:
        return self.metric in SQUARED_METRICS or bool(self.settings.get("squared", False))

    @property
    def obeys_triangle_inequality(self) -> bool:
        if self.metric == "minkowski":
            return bool(self.settings.get("p", 2) >= 1)
        return not (self.metric in WITHOUT_TRIANGLE_INEQUALITY or self.is_squared or self._has_nan)

    def equals(self, other: Space) -> bool:
        if not isinstance(other, PointCloud) or other.metric != self.metric:
            return False
        if not same_parameters(self.settings, other.settings):
            return False
        if self._has_nan:
            return np.array_equal(self.points, other.points, equal_nan=True)
        return super().equals(other)

    def cache_key(self) -> Hashable | None:
        key = parameters_key({"metric": self.metric, **self.settings})
        return None if key is None else (digest(self), key)

    def canonical_order(self) -> Ints:
        return np.argsort(row_ranks(self.points), kind="stable")

    def like(self, points: Matrix, name: str) -> "PointCloud":
        """Other points under the same metric."""
        return PointCloud(points, self.metric, name, self.settings)

    def subset(self, rows: Ints | None) -> "PointCloud":
        return self.like(self.points.copy() if rows is None else self.points[rows], self.name)

    def _is_compiled(self, other: Matrix) -> bool:
        if sparse.issparse(self.points) or sparse.issparse(other) or self.settings:
            return False
        if self.metric == "nan_euclidean":
            return not (self._has_nan or (other is not self.points and has_nan(other)))
        return self.metric == "euclidean"

    def _euclidean(self, other: Floats, condensed: bool) -> Floats:
        extent = max(self.points.max(), -self.points.min(), other.max(), -other.min())
        if not (shift := safe_shift(extent)):
            return euclidean(self.points, other, condensed)
        scaled = euclidean(np.ldexp(self.points, shift), np.ldexp(other, shift), condensed)
        return np.ldexp(scaled, -shift, out=scaled)

    def _apply_metric(self, first: Matrix, second: Matrix) -> Floats:
        metric, settings = self.metric, dict(self.settings)
        if (units := settings.pop(UNITS, None)) is not None:
            first, second = first / units, second / units
        if metric == "nan_euclidean":
            settings.pop("copy", None)
            if not math.isnan(missing := settings.pop("missing_values", math.nan)):
                first, second = (np.where(a == missing, np.nan, a) for a in (first, second))
        if metric in ("euclidean", "nan_euclidean") and settings.keys() <= {"squared"}:
            block = euclidean_by_products(first, second)
            return np.square(block, out=block) if self.is_squared else block
        is_dense = not (sparse.issparse(first) or sparse.issparse(second))
        if metric == "cityblock" and is_dense and not settings:
            block = cdist(first, second, metric)
        elif metric == "cosine" and is_dense and not settings:
            block = cosine_distances(first, second)
        elif metric == "cosine" and not settings:
            block = 1 - safe_sparse_dot(directions(first), directions(second).T, dense_output=True)
        else:
            if metric == "cityblock":
                first, second = (as_csr(a) if sparse.issparse(a) else a for a in (first, second))
            block = pairwise_distances(first, second, metric, n_jobs=1, **settings)
        if metric in ANGULAR_METRICS:
            mend_angles(block, first, second, metric == "correlation", settings.get("w"))
        elif metric == "minkowski":
            mend_powers(block, first, second, settings.get("p", 2), settings.get("w"))
        return block

    def _block(self, first: Matrix, second: Matrix) -> Floats:
        if self.is_whitened:
            return PointCloud(first, "euclidean", self.name).distances_to(second)
        if isinstance(self.metric, str) and self.metric not in SPARSE_METRICS:
            step = max(1, BLOCK_WORK // second.shape[1])
            if sparse.issparse(second) and second.shape[0] > step:
                starts = range(0, second.shape[0], step)
                return np.hstack([self._block(first, second[i : i + step]) for i in starts])
            first, second = (as_dense(a) for a in (first, second))
        if self.metric in BOOLEAN_METRICS:
            first, second = first != 0, second != 0
        try:
            block = self._apply_metric(first, second)
        except (TypeError, ValueError) as error:
            raise ValueError(self._cannot_measure(error)) from error
        lowest = block.min()
        if self.metric == "nan_euclidean" and np.isnan(lowest):
            raise ValueError(
                f"Some rows of {self.name} have no column that is present in both, so "
                'metric="nan_euclidean" cannot measure them. Drop the emptiest rows, or impute.'
            )
        if not lowest >= -1e-12:
            raise ValueError(
                f"metric={self.metric!r} gives NaN or negative distances on {self.name}, as it "
                "may for constant rows or columns. Drop those, or choose another metric."
            )
        # The kernels order values by their bits, so -0.0 must become 0.0 too.
        block[block <= 0] = 0
        return block

    def _cannot_measure(self, error: Exception) -> str:
        cause = str(error).splitlines()[0].rstrip(".") if str(error) else type(error).__name__
        for_y = "" if self.name in ("X", "y") else ' To give Y another, set metric_y="euclidean".'
        if self.settings:
            return (
                f"metric={self.metric!r} with the parameters {sorted(self.settings)} cannot "
                f"measure {self.name}: {cause}. Give metric_params (for Y, metric_y_params) only "
                f"what pairwise_distances takes for that metric.{for_y}"
            )
        return (
            f"metric={self.metric!r} cannot measure {self.name}: {cause}. Choose a metric that "
            'pairwise_distances takes, "precomputed", "lagged_correlation", "resistance", '
            f'"diffusion", "geodesic" or "connectivity".{for_y}'
        )

    def _block_rows(self, n_columns: int) -> int:
        cost = 2000 if callable(self.metric) else self.points.shape[1] + 10
        if sparse.issparse(self.points) and self.metric in SPARSE_METRICS:
            cost = self.points.nnz // self.n + 10
        elif self.is_whitened or (self.metric == "cosine" and not self.settings):
            # Their kernels can be interrupted.
            cost = LEAST_COST
        elif self.metric == "mahalanobis":
            cost *= self.points.shape[1]
        return max(1, BLOCK_WORK // (max(cost, LEAST_COST) * n_columns))

    def distances_to(self, other: Matrix) -> Floats:
        """A row for each of these points, and a column for each of the others."""
        m = other.shape[0]
        if self._is_compiled(other):
            return self._euclidean(other, False).reshape(self.n, m)
        result, step = np.empty((self.n, m)), self._block_rows(m)
        points, other = self._measured, self._as_measured(other)
        for start in range(0, self.n, step):
            checkpoint()
            result[start : start + step] = self._block(points[start : start + step], other)
        return result

    def condensed(self) -> Floats:
        if self._is_compiled(self.points):
            return self._euclidean(self.points, True)
        points, step = self._measured, self._block_rows(self.n)
        starts = range(0, self.n - 1, step)
        blocks = (self._block(points[i : i + step], points[i:]) for i in starts)
        return condensed_from_blocks(blocks, self.n)

    def between(self, other: "PointCloud") -> Floats:
        return self.distances_to(other.points)

    def distances_from(self, row: int) -> Floats:
        return self.distances_to(self.points[row : row + 1]).ravel()

    def _is_compiled_from(self, row: int) -> bool:
        """Squares of distances from a point of extreme size would leave float64's range."""
        return self._is_compiled(self.points) and 1e-100 < np.abs(self.points[row]).max() < 1e100

    def claim_nearest(self, row: int, nearest: Floats, cells: Ints, cell: int) -> None:
        if self._is_compiled_from(row):
            approach(self.points, row, nearest, cells, cell)
        else:
            super().claim_nearest(row, nearest, cells, cell)

    def approach(self, row: int, nearest: Floats) -> None:
        if self._is_compiled_from(row):
            approach(self.points, row, nearest)
        else:
            super().approach(row, nearest)

    def nearest_to(self, other: Matrix) -> tuple[Ints, Floats]:
        """For each of the other points, the nearest of these and its distance."""
        return nearest_in_blocks(
            lambda rows: self.like(other[rows], self.name).between(self),
            other.shape[0],
            8 * self.n,
        )

    def sketch(self, rows: Ints) -> Floats:
        cloud = self.subset(rows)
        if callable(self.metric):
            # A function is slow enough that half the calls count for more than the memory.
            return squareform(cloud.condensed())
        is_plain = not (self.settings or sparse.issparse(self.points))
        if is_plain and self.metric in ("euclidean", "cosine") and self.points.shape[1] >= WIDE:
            matrix = square_by_products(cloud.points, self.metric == "cosine")
        else:
            matrix = cloud.distances_to(cloud.points)
        np.fill_diagonal(matrix, 0)
        return matrix

    def nearest_among(self, rows: Ints) -> tuple[Ints, Floats]:
        return self.subset(rows).nearest_to(self.points)
