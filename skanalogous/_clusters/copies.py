"""Rows that differ by far less than neighbours do, and so count as copies of each other."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._runtime.sparse_arrays import as_csr
from .._spaces.base import Space
from .._spaces.clouds import PointCloud
from .._spaces.precision import paired
from .._spaces.search import Nearest
from .._types import Ints
from .constants import DRAWN_TOGETHER, NEAR_COPY, SPACING_RANK, SPACING_ROWS


def evenly(values: Ints, most: int) -> Ints:
    """At most so many, from all over."""
    return values if len(values) <= most else values[np.arange(most) * len(values) // most]


def _spacing(space: Space, rows: Ints) -> float:
    """The usual distance between near ones in a sample, which has few copies of any one row."""
    sample = np.sort(evenly(rows, SPACING_ROWS))
    distances = np.sort(space.sketch(sample))[:, min(SPACING_RANK, len(sample) - 1)]
    return float(np.median(distances)) if len(sample) > 2 * SPACING_RANK else 0.0


def near_copies(space: Space, rows: Ints, found: Sequence[Nearest]) -> Ints:
    """For each of the distinct `rows`, its set of near-copies, from their neighbours."""
    near = NEAR_COPY ** (1 + space.is_squared) * _spacing(space, rows)
    pairs = [np.array([part.rows, part.vertices])[:, part.distances < near] for part in found]
    ends = np.hstack([np.empty((2, 0), np.int32), *pairs])
    graph = as_csr((np.ones(ends.shape[1]), tuple(ends)), (len(rows),) * 2)
    return connected_components(graph, directed=False)[1]


def with_copies_rejoined(cloud: PointCloud, vertices: Ints) -> PointCloud:
    """Rows that have one of the original's `vertices`, and lie together here, become identical."""
    if sparse.issparse(cloud.points) or vertices.max() + 1 == cloud.n:
        return cloud
    order = cloud.canonical_order()
    firsts = order[np.unique(vertices[order], return_index=True)[1]]
    plain = PointCloud(np.nan_to_num(cloud.points), "euclidean", cloud.name)
    moved = paired(plain.points, plain.points, np.arange(cloud.n), firsts[vertices], 2)
    is_near = moved <= DRAWN_TOGETHER * _spacing(plain, firsts)
    return cloud.like(
        cloud.points[np.where(is_near, firsts[vertices], np.arange(cloud.n))], cloud.name
    )
