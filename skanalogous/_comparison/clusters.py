"""Clusters as a second set of points."""

import numpy as np
from scipy import sparse

from .._input.labels import NOISE
from .._input.spaces import PointCloud, Space
from .._runtime.parallel import checkpoint
from .._types import Floats, Ints


def cluster_means(cloud: PointCloud, labels: Ints) -> Floats:
    rows = np.flatnonzero(labels != NOISE)
    sizes = np.bincount(labels[rows])
    members = sparse.csr_matrix((np.ones(len(rows)), (labels[rows], rows)), (len(sizes), cloud.n))
    sums = members @ cloud.points
    return np.ascontiguousarray(
        (sums.toarray() if sparse.issparse(sums) else sums) / sizes[:, None]
    )


def cluster_medoids(space: Space, labels: Ints) -> Ints:
    """In each cluster, the row nearest to the others: joined to most, then by the sum."""
    medoids = []
    for cluster in range(labels.max() + 1):
        checkpoint()
        members = np.flatnonzero(labels == cluster)
        rows = (space.distances_from(member)[members] for member in members.tolist())
        costs = [(np.isinf(row).sum(), row.sum(where=row < np.inf)) for row in rows]
        medoids.append(members[costs.index(min(costs))])
    return np.array(medoids)
