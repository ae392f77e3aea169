"""Clusters as a second set of points."""

from typing import Any

import numpy as np
from scipy import sparse

from .._input.spaces import PointCloud, Space
from .._runtime.parallel import checkpoint
from .._types import Floats, Ints

NOISE = -1


def check_labels(labels: Any, n_rows: int, name: str) -> Ints:
    """Each row's cluster, numbered in the order of the sorted labels; -1 for noise."""
    values = np.asarray(labels)
    if values.shape != (n_rows,):
        raise ValueError(
            f"{name} is 1-D, so it is read as cluster labels, but has {len(values)} of them for "
            f"{n_rows} rows. Give a label for each row, or reshape points to (-1, 1)."
        )
    if values.dtype == object:
        values = (
            np.asarray(values.tolist())
            if all(isinstance(v, str) for v in values)
            else _numbers(values, name)
        )
    if (
        values.dtype.kind in "fc"
        and not (np.isfinite(values) & (values == values.real.round())).all()
    ):
        raise ValueError(
            f"{name} is 1-D, so it is read as cluster labels, but has NaN or fractions. Give "
            "integers or strings, with -1 for noise, or reshape points to (-1, 1)."
        )
    clustered = values != NOISE if values.dtype.kind in "if" else np.ones(n_rows, bool)
    if not clustered.any():
        raise ValueError(f"{name} labels every row as noise, -1. Cluster so that some are not.")
    numbers = np.full(n_rows, NOISE)
    numbers[clustered] = np.unique(values[clustered], return_inverse=True)[1]
    return numbers


def _numbers(values: Any, name: str) -> Floats:
    try:
        return values.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} has labels that are missing or of mixed types. Give all integers or all "
            "strings."
        ) from error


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
