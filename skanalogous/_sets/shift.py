"""Shifts that may lie between two sets of points, as between two batches."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._checks.containers import as_dense
from .._spaces.centres import cluster_centres
from .._spaces.clouds import PointCloud
from .._spaces.precision import directions, with_safe_rows
from .._spaces.search import PointSearch
from .._types import Floats
from .constants import MEAN_ROUNDS, MEDIAN_STEPS, NO_SHIFT
from .shares import Sample

# Under these, a distance depends on the difference of two points alone.
SHIFTABLE_METRICS = (
    "euclidean", "sqeuclidean", "cityblock", "chebyshev", "minkowski", "seuclidean", "mahalanobis"
)  # fmt: skip


class Shift(NamedTuple):
    # From X to Y.
    step: Floats
    # Its length, in spreads of a group.
    size: float


def sampled_clouds(samples: list[Sample]) -> list[PointCloud]:
    """Their points, under the first one's metric. Directions become points, which can shift."""
    like, points = samples[0].source, [sample.source.points[sample.rows] for sample in samples]
    if like.metric == "cosine" and not (like.settings or any(map(sparse.issparse, points))):
        like, points = (
            PointCloud(points[0], "euclidean", "X"),
            [directions(with_safe_rows(p)) for p in points],
        )
    return list(map(like.like, points, "XY"))


def _median(steps: Floats) -> Floats:
    """The geometric one, which a few wrong pairs do not move."""
    found = steps.mean(axis=0)
    for _ in range(MEDIAN_STEPS):
        weights = 1 / np.maximum(np.linalg.norm(steps - found, axis=1), NO_SHIFT)
        found = weights @ steps / weights.sum()
    return found


def _nearest(points: Floats, among: Floats) -> np.ndarray:
    return PointSearch(PointCloud(among, "euclidean", "Y")).query(points, 1)[1][:, 0]


def _aligning(x: Floats, y: Floats, step: Floats) -> Floats:
    """The step that lays means on each other which are each other's nearest, from a first one."""
    for _ in range(MEAN_ROUNDS):
        there, back = _nearest(x + step, y), _nearest(y - step, x)
        if (is_mutual := back[there] == np.arange(len(x))).any():
            step = _median((y[there] - x)[is_mutual])
    return step


def proposed_shifts(samples: list[Sample], clouds: list[PointCloud]) -> list[Shift]:
    """They differ from each other, and from none. Only the rows can tell which one is right."""
    if any(c.metric not in SHIFTABLE_METRICS or sparse.issparse(c.points) for c in clouds):
        return []
    means, squares = [], []
    extent = max(np.ptp(cloud.points) for cloud in clouds) or 1.0
    for sample, cloud in zip(samples, clouds, strict=True):
        means.append(as_dense(cluster_centres(cloud, sample.groups)))
        offsets = np.square((cloud.points - means[-1][sample.groups]) / extent).sum(axis=1)
        squares.append((np.bincount(sample.groups, offsets) / sample.counts)[sample.has_extent])
    if not (spread := extent * np.sqrt(np.mean([*squares[0], *squares[1]] or 0))):
        return []
    x, y = (each / spread for each in means)
    of_rows = (np.average(m, 0, s.sizes) for m, s in zip((x, y), samples, strict=True))
    starts = np.zeros(x.shape[1]), y.mean(axis=0) - x.mean(axis=0)
    found = [starts[0]]
    for step in (*(_aligning(x, y, start) for start in starts), -np.subtract(*of_rows)):
        if np.linalg.norm(np.array(found) - step, axis=1).min() > NO_SHIFT:
            found.append(step)
    return [Shift(step * spread, float(np.linalg.norm(step))) for step in found[1:]]
