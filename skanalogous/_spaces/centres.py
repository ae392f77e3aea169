"""The centres of clusters, in the sense that suits the metric."""

from typing import Any

import numpy as np
from scipy import sparse

from .._checks.containers import as_dense
from .._runtime.blocks import row_blocks
from .._runtime.parallel import checkpoint
from .._types import Floats, Ints, Matrix
from .base import Dissimilarities, Space
from .clouds import CATEGORY_METRICS, PointCloud

# Beyond this many members, a medoid is sought among an even sample of them.
MOST_MEMBERS = 2000
# The same where each member costs a search of the whole graph.
MOST_PATH_MEMBERS = 50


def has_plain_means(cloud: PointCloud) -> bool:
    """Whether the mean of near points is near them. Nothing is known of a user's function."""
    return not (callable(cloud.metric) or cloud.metric in (*CATEGORY_METRICS, "haversine"))


def _sums(points: Matrix, labels: Ints, n_clusters: int | None = None) -> Floats:
    rows = np.flatnonzero(labels >= 0)
    shape = n_clusters or labels.max() + 1, len(labels)
    sums = sparse.csr_array((np.ones(len(rows)), (labels[rows], rows)), shape) @ points
    return np.ascontiguousarray(as_dense(sums))


def _means_about(guesses: Floats, points: Matrix, labels: Ints, has_gaps: bool) -> Floats:
    """The clusters' means of the entries present, as their guesses plus the mean offsets."""
    n_clusters = len(guesses)
    counts: Any = np.bincount(labels[labels >= 0])[:, None]
    if sparse.issparse(points):
        offsets = sparse.csr_array(points, copy=True)
        offsets.sum_duplicates()
        offsets.data -= guesses[np.repeat(labels, np.diff(offsets.indptr)), offsets.indices]
        sums = _sums(offsets, labels)
        offsets.data[:] = 1
        return guesses + (sums - guesses * (counts - _sums(offsets, labels))) / counts
    sums, n_missing = np.zeros_like(guesses), np.zeros_like(guesses)
    for rows in row_blocks(len(labels), 8 * points.shape[1]):
        offsets = points[rows] - guesses[labels[rows]]
        if has_gaps:
            n_missing += _sums(np.isnan(offsets), labels[rows], n_clusters)
            offsets[np.isnan(offsets)] = 0
        sums += _sums(offsets, labels[rows], n_clusters)
    with np.errstate(invalid="ignore"):
        return guesses + sums / (counts - n_missing)


def _means_on_sphere(points: Floats, labels: Ints) -> Floats:
    latitude, longitude = points.T
    radius = np.cos(latitude)
    vectors = np.c_[radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude)]
    x, y, z = _sums(vectors, labels).T
    return np.c_[np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]


def cluster_centres(cloud: PointCloud, labels: Ints) -> Any:
    """A point for each cluster, numbered from 0; negative labels are noise.

    It is the mean, on the sphere for "haversine" and of the entries present for "nan_euclidean".
    Where a mean is no point of the space, it is the medoid.
    """
    points = cloud.points
    if cloud.metric == "haversine" and points.shape[1] == 2 and not sparse.issparse(points):
        return _means_on_sphere(points, labels)
    if not has_plain_means(cloud):
        return points[cluster_medoids(cloud, labels)]
    has_gaps = cloud.metric == "nan_euclidean" and not sparse.issparse(points)
    means = np.zeros((labels.max() + 1, points.shape[1]))
    # Far from zero a sum loses digits, which a second pass over the offsets wins back.
    for _ in range(2):
        means = _means_about(means, points, labels, has_gaps)
    return means


def _most_central(condensed: Floats, n: int) -> int:
    """The row that is joined to most others, and then has the least sum."""
    is_apart = condensed == np.inf
    sums, n_apart, stop = np.zeros(n), np.zeros(n), 0
    has_gaps = is_apart.any()
    for row in range(n - 1):
        start, stop = stop, stop + n - 1 - row
        distances = condensed[start:stop]
        if has_gaps:
            n_apart[row] += is_apart[start:stop].sum()
            n_apart[row + 1 :] += is_apart[start:stop]
            distances = np.where(is_apart[start:stop], 0, distances)
        sums[row] += distances.sum()
        sums[row + 1 :] += distances
    return int(np.lexsort((sums, n_apart))[0])


def cluster_medoids(space: Space, labels: Ints) -> Ints:
    """In each cluster, the row nearest to the others: joined to most, then by the sum."""
    most = MOST_MEMBERS
    if isinstance(space, Dissimilarities):
        most = space.n
    elif space.searches_paths:
        most = MOST_PATH_MEMBERS
    medoids = []
    for cluster in range(labels.max() + 1):
        checkpoint()
        members = np.flatnonzero(labels == cluster)
        if len(members) > most:
            members = members[np.linspace(0, len(members), most, endpoint=False).astype(int)]
        medoids.append(members[_most_central(space.subset(members).condensed(), len(members))])
    return np.array(medoids)
