"""The compiled search for neighbours, for the metrics that are Euclidean in other coordinates."""

import math

import numpy as np
from scipy import sparse

from .._kernels.neighbours import Cells, nearest_centres
from .._runtime.blocks import row_blocks
from .._types import Floats, Ints
from .clouds import PointCloud
from .learnt import whitened
from .precision import (
    ANGULAR_METRICS,
    LEAST_SUM,
    angles_of_chords,
    cells_of,
    directions,
    paired,
    row_squares,
    safe_shift,
    with_safe_rows,
)

# These bear on speed alone. A cell has about this many rows, or the root of their number if more.
ROWS_PER_CELL = 256
# The centres are those of so many rounds of k-means, on a sample of so many rows for each.
ROUNDS, SAMPLED_PER_CELL = 3, 32
# Copies of a block of rows that finding their directions makes.
N_TEMPORARIES = 8
# The kernel takes no row with a larger square.
LARGEST_SQUARE = 1e300


def _centres(points: Floats) -> Floats:
    n = len(points)
    count = max(1, min(n // ROWS_PER_CELL, math.isqrt(n)))
    sample = points[np.random.default_rng(0).choice(n, min(n, SAMPLED_PER_CELL * count), False)]
    centres = sample[:count]
    for _ in range(ROUNDS):
        _, cells, sizes = np.unique(
            nearest_centres(sample, centres), return_inverse=True, return_counts=True
        )
        centres = sparse.csr_array((1 / sizes[cells], (cells, np.arange(len(cells))))) @ sample
    return centres


class PointIndex:
    """Among dense points. It knows when its digits may not suffice."""

    def __init__(self, cloud: PointCloud) -> None:
        self._metric, self._settings = cloud.metric, cloud.settings
        self._points = self._as_points(cloud.points)
        self._shift = safe_shift(max(self._points.max(), -self._points.min()))
        scaled = self._scaled(self._points)
        self._centres = _centres(scaled)
        self._cells = Cells(scaled, self._centres, self._metric == "cityblock")

    @staticmethod
    def serves(cloud: PointCloud) -> bool:
        if cloud.is_whitened:
            return True
        if cloud.settings or sparse.issparse(cloud.points):
            return False
        if cloud.metric == "correlation":
            # A constant row has none, and the cloud says so.
            return bool(np.ptp(cloud.points, axis=1).all())
        return cloud.metric in ("euclidean", "sqeuclidean", "cityblock", "cosine")

    def _as_points(self, data: Floats) -> Floats:
        """Angles go by their chords. A zero vector gets an axis, at right angles to all others."""
        if self._metric not in ANGULAR_METRICS:
            return whitened(data, self._settings) if self._settings else data
        points = np.empty((len(data), data.shape[1] + 1))
        for block in row_blocks(len(data), N_TEMPORARIES * data.shape[1]):
            rows = with_safe_rows(data[block])
            if self._metric == "correlation":
                rows = rows - rows[:, :1]
                rows = with_safe_rows(rows - rows.mean(axis=1, keepdims=True))
            points[block, :-1], points[block, -1] = directions(rows), ~rows.any(axis=1)
        return points

    def _scaled(self, points: Floats) -> Floats:
        """Rows that are too large to be asked are zero."""
        with np.errstate(over="ignore"):
            scaled = np.ldexp(points, self._shift) if self._shift else points
            is_large = row_squares(scaled) > LARGEST_SQUARE
        if is_large.any():
            scaled = np.where(is_large[:, None], 0, scaled)
        return np.ascontiguousarray(scaled)

    @property
    def own_homes(self) -> Ints:
        """The cell of each of its points."""
        return self._cells.cells

    def homes(self, data: Floats) -> Ints:
        """The cell of each row."""
        return nearest_centres(self._scaled(self._as_points(data)), self._centres)

    def query(self, data: Floats, count: int) -> tuple[Floats, Ints, Ints]:
        """The distances, the neighbours, and the rows for which those may be the wrong ones."""
        points = self._as_points(data)
        scaled = self._scaled(points)
        distances, neighbours, _ = self._cells.query(scaled, count)
        is_rough = distances < math.sqrt(LEAST_SUM)
        is_doubted = is_rough[:, -1] | (points.any(axis=1) & ~scaled.any(axis=1))
        if self._metric == "correlation":
            is_doubted |= points[:, -1] > 0
        distances = np.ldexp(distances, -self._shift) if self._shift else distances
        # The others have the right neighbours, of which the nearest may have rough distances.
        rows, places = cells_of(is_rough & ~is_doubted[:, None])
        p = 1 if self._metric == "cityblock" else 2
        distances[rows, places] = paired(points, self._points, rows, neighbours[rows, places], p)
        rows = np.unique(rows[places > 0])
        order = np.argsort(distances[rows], axis=1, kind="stable")
        for table in (distances, neighbours):
            table[rows] = np.take_along_axis(table[rows], order, axis=1)
        if self._metric in ANGULAR_METRICS:
            distances = angles_of_chords(distances)
        elif self._metric == "sqeuclidean":
            with np.errstate(over="ignore"):
                distances = np.square(distances)
        return distances, neighbours, np.flatnonzero(is_doubted)
