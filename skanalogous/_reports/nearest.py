"""Each group's nearest other group, in one data set. No score reads this."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import squareform

from .._clusters.among import strongest
from .._clusters.neighbours import measured_space
from .._clusters.partition import NONE, renumbered, rows_by_group
from .._graphs.space import GraphSpace
from .._runtime.blocks import row_blocks
from .._runtime.parallel import checkpoint
from .._spaces.base import Space
from .._spaces.clouds import PointCloud, has_nan
from .._spaces.precision import directions, with_safe_rows
from .._types import Floats, Ints, Matrix, Sparse

# Where a metric has no means, so many rows stand for all groups together, and so many at least for
# each. Their distances then cost less than the search for neighbours.
SAMPLED, FEWEST_SAMPLED = 1000, 5
# The same where each distance is slow: for a user's function, and beyond so many columns.
SAMPLED_IF_SLOW, SLOW_WIDTH = 200, 100
# Distances that differ by this share tie, so that every processor names the same group.
TIE = 1e-9


def _members(groups: Ints, weights: Floats) -> Sparse:
    """A row for each group, with its weight at each of its rows."""
    rows = np.flatnonzero(groups != NONE)
    entries = weights[groups[rows]], (groups[rows], rows)
    return sparse.csr_array(entries, shape=(len(weights), len(groups)))


def _least_of_others(blocks: Iterable[Floats]) -> Ints:
    """For each row of a square matrix that comes in blocks, its least entry off the diagonal."""
    found: list[int] = []
    for block in blocks:
        checkpoint()
        np.fill_diagonal(block[:, len(found) :], np.inf)
        least = block.min(axis=1, keepdims=True)
        found += (block <= least + TIE * np.abs(least)).argmax(axis=1).tolist()
    return np.array(found)


def _euclidean_points(space: Space) -> Matrix | None:
    """Points whose Euclidean distances are the space's lengths, if it has such."""
    if type(space) is not PointCloud or space.settings or has_nan(space.points):
        return None
    if space.metric == "cosine":
        return directions(with_safe_rows(space.points))
    if space.metric == "correlation" and not sparse.issparse(space.points):
        rows = with_safe_rows(space.points)
        return directions(with_safe_rows(rows - rows.mean(axis=1, keepdims=True)))
    return space.points if space.metric in ("euclidean", "sqeuclidean", "nan_euclidean") else None


def _between_means(points: Matrix, groups: Ints, sizes: Ints) -> Iterator[Floats]:
    means = _members(groups, 1 / sizes) @ points
    cloud = PointCloud(
        sparse.csr_array(means) if sparse.issparse(means) else means, "euclidean", "X"
    )
    for rows in row_blocks(len(sizes), len(sizes)):
        yield cloud.like(cloud.points[rows], "X").between(cloud)


def _between_centres(space: Space, groups: Ints, sizes: Ints) -> Iterator[Floats]:
    """The mean squared length between two groups, less half of that within each.

    For Euclidean lengths that is the squared distance between their means. A sample of the rows
    does not bias it.
    """
    is_slow = isinstance(space, PointCloud) and (
        callable(space.metric) or space.points.shape[1] > SLOW_WIDTH
    )
    n_sampled = SAMPLED_IF_SLOW if is_slow else SAMPLED
    quota = n_sampled if sizes.sum() <= n_sampled else max(n_sampled // len(sizes), FEWEST_SAMPLED)
    generator = np.random.default_rng(0)
    rows = np.sort(
        np.concatenate([generator.permutation(r)[:quota] for r in rows_by_group(groups)])
    )
    sample, groups = space.subset(rows), groups[rows]
    members, counts = rows_by_group(groups), np.bincount(groups)
    # Squares of lengths of any size stay in range.
    unit, power = sample.distances_from(0).max() or 1.0, 1 if space.is_squared else 2
    within = np.array([((sample.subset(at).condensed() / unit) ** power).sum() for at in members])
    halves = within / np.maximum(counts * (counts - 1), 1) * (sizes - 1) / sizes
    for group, at in enumerate(members):
        if isinstance(sample, PointCloud):
            lengths = sample.subset(at).between(sample)
        else:
            lengths = np.array([sample.distances_from(row) for row in at.tolist()])
        means = np.bincount(groups, ((lengths / unit) ** power).mean(axis=0)) / counts
        yield (means - halves - halves[group])[None]


def _by_edges(space: Space, groups: Ints, sizes: Ints) -> Ints:
    """A given graph has no long distances. There it is the most edges for the other's rows."""
    graph: Any = space.source if isinstance(space, GraphSpace) else space
    graph = graph.data if isinstance(graph, Space) else graph
    if not sparse.issparse(graph):
        graph = sparse.csr_array(squareform(graph < np.inf))
    edges = sparse.csr_array((np.ones(graph.nnz), graph.indices, graph.indptr), shape=graph.shape)
    members = _members(groups, np.ones(len(sizes)))
    counts = (members @ edges @ members.T).tocoo()
    shares = counts.data * (counts.row != counts.col) / sizes[counts.col]
    return strongest(sparse.csr_array((shares, (counts.row, counts.col)), shape=counts.shape))


def nearest_groups(space: Space, groups: Ints, n_groups: int) -> Ints:
    """For each group, the one with the nearest centre, or NONE. `groups` has each row's."""
    found, sizes = np.full(n_groups, NONE), np.bincount(groups + 1)[1:]
    if len(used := np.flatnonzero(sizes)) < 2:
        return found
    groups, sizes = groups if len(used) == n_groups else renumbered(groups), sizes[used]
    if (measured := measured_space(space)) is None:
        nearest = _by_edges(space, groups, sizes)
    elif (points := _euclidean_points(measured)) is not None:
        nearest = _least_of_others(_between_means(points, groups, sizes))
    else:
        nearest = _least_of_others(_between_centres(measured, groups, sizes))
    found[used] = np.append(used, NONE)[nearest]
    return found
