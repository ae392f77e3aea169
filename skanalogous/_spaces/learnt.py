"""What a metric learns from the data, fixed once so that subsets agree with the whole."""

from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from .._checks.containers import as_dense
from .._kernels.distances import products
from .._runtime.blocks import row_blocks
from .._runtime.memory import require_memory
from .._runtime.parallel import checkpoint, interruptibly
from .._types import Floats, Matrix
from .base import Metric
from .precision import origin_of, safe_shift

# Among the settings: what each column is divided by before it is measured...
UNITS = "column units"
# ... and, in place of "VI", a factor of it with a row for each direction in which the rows differ,
# and the point that they are taken from.
WHITENING, ORIGIN = "whitening", "origin"
# A direction with less than this share of the largest one's variance is rounding.
LEAST_VARIANCE = 1e-13
# Copies of the rows, and matrices over the rows or the columns, that are held at once.
N_COPIES, N_SQUARES = 4, 5
# From this size on, finding a matrix's axes takes long enough to be interrupted.
LARGE_MATRIX = 500


def require_room_to_learn(points: Matrix, metric: Metric, max_memory: float | None) -> None:
    if metric in ("seuclidean", "mahalanobis"):
        n, d = points.shape
        n_cells = N_COPIES * n * d + N_SQUARES * min(n, d) ** 2 * (metric == "mahalanobis")
        work = f"Fitting metric={metric!r} to {n:,} rows of {d:,} columns"
        require_memory(8 * n_cells, work, max_memory, "Use fewer columns, as PCA gives")


def _whitening(centred: Floats) -> Floats:
    """Its square is the pseudo-inverse of the covariance. No matrix is larger than the rows."""
    is_wide = centred.shape[1] > len(centred)
    tall = centred.T if is_wide else centred
    scatter = np.zeros((tall.shape[1],) * 2)
    for block in row_blocks(*tall.shape):
        checkpoint()
        scatter += tall[block].T @ tall[block]
    find = partial(np.linalg.eigh, scatter)
    sums, axes = interruptibly(find) if len(scatter) >= LARGE_MATRIX else find()
    is_kept = sums > LEAST_VARIANCE * sums[-1]
    if not is_kept.any():
        return np.zeros((1, centred.shape[1]))
    factor = axes.T[is_kept] * np.sqrt((len(centred) - 1) / sums[is_kept, None])
    return factor @ centred / np.sqrt(sums[is_kept, None]) if is_wide else factor


def learnt_settings(points: Matrix, metric: Metric) -> dict[str, Any]:
    if metric not in ("seuclidean", "mahalanobis"):
        return {}
    points = points.toarray() if sparse.issparse(points) else points.astype(float)
    if len(points) < 2:
        return {"V": np.ones(points.shape[1])} if metric == "seuclidean" else {}
    origin = origin_of(points)
    points -= points.min(axis=0)
    extents = points.max(axis=0)
    settings = {}
    if safe_shift(extents.max()) or safe_shift(extents.min(where=extents > 0, initial=1)):
        # Variances would leave float64's range.
        settings[UNITS] = np.ldexp(0.5, np.frexp(extents)[1])
        points /= settings[UNITS]
    variances = np.var(points, axis=0, ddof=1)
    if metric == "seuclidean":
        return settings | {"V": variances}
    # The pseudo-inverse drops what is small beside the largest, so the units must go first.
    spreads = np.sqrt(np.where(extents > 0, variances, np.inf))
    points -= points.mean(axis=0)
    points /= spreads
    return settings | {
        ORIGIN: origin,
        WHITENING: np.ascontiguousarray(_whitening(points) / spreads),
    }


def whitened(points: Matrix, settings: dict[str, Any]) -> Floats:
    """Coordinates in which the Mahalanobis distance is the Euclidean one."""
    found = np.empty((points.shape[0], len(settings[WHITENING])))
    for block in row_blocks(points.shape[0], 4 * points.shape[1]):
        moved = (as_dense(points[block]) - settings[ORIGIN]) / settings.get(UNITS, 1)
        found[block] = products(np.ascontiguousarray(moved), settings[WHITENING])
    return found
