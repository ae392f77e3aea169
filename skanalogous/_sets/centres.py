"""Telling the centres of a clustering from a second set of rows."""

import numpy as np
from scipy import sparse

from .._checks.containers import as_dense
from .._runtime.blocks import row_blocks
from .._spaces.centres import cluster_centres
from .._spaces.clouds import PointCloud, has_nan
from .._spaces.search import PointSearch
from .._types import Ints
from .constants import MOSTLY, OFF_CENTRE


def cells_of_centres(rows: PointCloud | None, centres: PointCloud | None) -> Ints | None:
    """Each row's nearest centre, if the centres are the means of their rows, as in k-means."""
    if rows is None or centres is None or 2 * centres.n > rows.n or sparse.issparse(centres.points):
        return None
    if rows.points.shape[1] != centres.points.shape[1] or has_nan(rows.points):
        return None
    if has_nan(centres.points):
        return None
    search = PointSearch(PointCloud(centres.points, "euclidean", centres.name))
    blocks = row_blocks(rows.n, rows.points.shape[1])
    found = [search.query(as_dense(rows.points[block]), 1) for block in blocks]
    distances, cells = (np.concatenate(each)[:, 0] for each in zip(*found, strict=True))
    used, numbers, sizes = np.unique(cells, return_inverse=True, return_counts=True)
    if len(used) < MOSTLY * centres.n:
        return None
    means = cluster_centres(PointCloud(rows.points, "euclidean", rows.name), numbers)
    unit = distances.max() or 1.0
    off = sizes @ np.square((means - centres.points[used]) / unit).sum(axis=1)
    return cells if off <= OFF_CENTRE**2 * np.square(distances / unit).sum() else None
