"""The centres of clusters, in the sense that suits the metric."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import squareform

from .._runtime.parallel import checkpoint
from .._types import Floats, Ints
from .base import Dissimilarities, Space
from .clouds import CATEGORY_METRICS, PointCloud

# Beyond this many members, a medoid is sought among an even sample of them.
MOST_MEMBERS = 2000
# The same where each member costs a search of the whole graph.
MOST_PATH_MEMBERS = 50


def has_plain_means(cloud: PointCloud) -> bool:
    """Whether the mean of near points is near them. Nothing is known of a user's function."""
    return not (callable(cloud.metric) or cloud.metric in (*CATEGORY_METRICS, "haversine"))


def _sums(points: Any, labels: Ints) -> Floats:
    rows = np.flatnonzero(labels >= 0)
    shape = labels.max() + 1, len(labels)
    sums = sparse.csr_matrix((np.ones(len(rows)), (labels[rows], rows)), shape) @ points
    return np.ascontiguousarray(sums.toarray() if sparse.issparse(sums) else sums)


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
    if cloud.metric == "nan_euclidean" and not sparse.issparse(points):
        is_present = ~np.isnan(points)
        with np.errstate(invalid="ignore"):
            return _sums(np.where(is_present, points, 0), labels) / _sums(is_present, labels)
    return _sums(points, labels) / np.bincount(labels[labels >= 0])[:, None]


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
        matrix = squareform(space.subset(members).condensed())
        is_joined = matrix < np.inf
        best = np.lexsort((matrix.sum(axis=1, where=is_joined), -is_joined.sum(axis=1)))[0]
        medoids.append(members[best])
    return np.array(medoids)
