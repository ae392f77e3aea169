"""Whether few rows lie between two neighbouring groups, along the line that best parts them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.special import xlogy

from .._spaces.base import Space
from .._spaces.clouds import PointCloud
from .._spaces.precision import directions, with_safe_rows
from .._types import Floats, Ints, Mask
from .constants import (
    BINS_BETWEEN,
    DEPTH_BY_CHANCE,
    DIP,
    FEWEST_BINS,
    FILLED,
    FULL_DEPTH,
    FULL_DIMENSION,
    FULL_VALLEY,
    MOST_CROSSINGS,
    MOST_MISPLACED,
    MOST_SAMPLED,
    MUCH_DENSER,
    NO_BEND_FROM,
    PEAK_REACH,
    RIDGE,
    SMALLEST_GROUP,
    STRIDE_AT_BEND,
    WALK_STEPS,
)
from .copies import evenly
from .graph import edges_between, tails_of
from .partition import ratios
from .radii import Radii
from .tree import ClusterTree

# Axes with less than this share of the largest one's variance are rounding.
LEAST_VARIANCE = 1e-10
# The share of a random walk that moves at each step, as in the kernel `cuts`.
MOVING = 0.875


def coordinates(space: Space, rows: Ints) -> Floats:
    """Points whose distances are those of the distinct rows, or near them. They are of size 1."""
    is_euclidean = (
        isinstance(space, PointCloud)
        and space.metric in ("euclidean", "cosine")
        and not (space.settings or sparse.issparse(space.points))
    )
    if is_euclidean and isinstance(space, PointCloud) and space.points.shape[1] <= len(rows):
        points = space.points[rows]
        points = directions(with_safe_rows(points)) if space.metric == "cosine" else points
        points = points - points[0]
        return points / (np.abs(points).max() or 1)
    distances = space.sketch(rows)
    distances = np.minimum(distances, distances.max(where=distances < np.inf, initial=0))
    squares = (distances / (distances.max() or 1)) ** (1 if space.is_squared else 2)
    means = squares.mean(axis=0)
    products = (means + means[:, None] - means.mean() - squares) / 2
    if is_euclidean:
        # No variance is negative, so Cholesky's factor serves, in a tenth of the time.
        least = LEAST_VARIANCE * products.diagonal().max()
        factor, order, n_axes, _ = lapack.dpstrf(products, tol=least, lower=True)
        return np.tril(factor)[np.argsort(order), :n_axes]
    variances, axes = np.linalg.eigh(products)
    is_kept = variances > LEAST_VARIANCE * variances[-1]
    return axes[:, is_kept] * np.sqrt(variances[is_kept])


def discriminant(points: Floats, n_first: int, n_fitted: int) -> Floats:
    """Each point's place, by a ridge regression of the group on the first `n_fitted` points.

    Each of those is placed by the fit to the others. In many columns, any two groups would else
    lie apart.
    """
    points = points - points[:n_fitted].mean(axis=0)
    fitted, is_second = points[:n_fitted], np.arange(n_fitted) >= n_first
    within = sum(len(part) * part.var(axis=0).sum() for part in np.split(fitted, [n_first]))
    scatter = fitted.T @ fitted
    ridge = max(RIDGE * within / n_fitted, LEAST_VARIANCE * np.trace(scatter))
    pulls = np.linalg.solve(scatter + ridge * np.eye(len(scatter)), fitted.T)
    places = points @ (pulls @ is_second) + is_second.mean()
    leverages = np.einsum("ij,ji->i", fitted, pulls) + 1 / n_fitted
    places[:n_fitted] = (places[:n_fitted] - leverages * is_second) / (1 - leverages)
    return places


def depth_of(places: Floats, n_first: int) -> float:
    """In standard deviations: how far the count at the border falls below those on both sides.

    The first group's median is at 0, and the second's at 1. Windows of all widths are tried.
    """
    # The medians are in the middle of bins, so that rounding cannot move them across an edge.
    edges = np.arange(-BINS_BETWEEN // 2, 3 * BINS_BETWEEN // 2 + 2) - 0.5
    ordered = np.sort(places) * BINS_BETWEEN
    border = ordered[n_first - 1 : n_first + 1].mean()
    first, last = np.triu_indices(len(edges), FEWEST_BINS)
    n_before = np.searchsorted(ordered, edges)
    counts, low, high = n_before[last] - n_before[first], edges[first], edges[last]
    floors = np.flatnonzero(
        (low > 0) & (high < BINS_BETWEEN) & (low <= border + 1) & (high >= border - 1)
    )[:, None]
    lefts = np.flatnonzero((low < 0) & (high > 0) & (high < PEAK_REACH))
    rights = np.flatnonzero(
        (low < BINS_BETWEEN) & (high > BINS_BETWEEN) & (low > BINS_BETWEEN - PEAK_REACH)
    )

    widths = high - low
    fits = xlogy(counts, counts / widths)

    def deviance(peaks: Ints, is_beside: Mask) -> Floats:
        """For each floor, of the likelihood that it is as dense as its most telling peak."""
        both = counts[floors] + counts[peaks]
        density = both / (widths[floors] + widths[peaks])
        is_lower = is_beside & (counts[floors] < density * widths[floors])
        return (2 * is_lower * (fits[floors] + fits[peaks] - xlogy(both, density))).max(axis=1)

    of_sides = (
        deviance(lefts, high[lefts] <= low[floors]),
        deviance(rights, low[rights] >= high[floors]),
    )
    return float(np.sqrt(np.minimum(*of_sides).max(initial=0)))


class Valley(NamedTuple):
    # As `depth_of` gives it, less what chance does.
    depth: float
    # The share of the way between the two medians that an edge across the border spans.
    stride: float
    # Of the rows on both sides, up to FULL_DIMENSION.
    dimension: float = 0.0
    # Of the coordinates.
    n_axes: int = 0

    @property
    def is_dip(self) -> bool:
        """Whether the rows thin out, and are no curve or sheet that may only be bent."""
        return self.depth >= DIP and self.dimension >= FILLED * min(self.n_axes, NO_BEND_FROM)

    def evidence(self, separation: float) -> float:
        """From 1 on, the groups are two clusters.

        A line across a bend shows a valley too, but the rows walk around that in short steps.
        """
        stride = max(self.stride - STRIDE_AT_BEND, 0) * self.dimension / FULL_DIMENSION
        return min(self.depth, FULL_DEPTH) * stride * separation / FULL_VALLEY


def valley_between(tree: ClusterTree, space: Space, first: Ints, second: Ints) -> Valley:
    """Of two sets of ascending vertices. Large ones are sampled along the tree."""
    if first[0] > second[0]:
        first, second = second, first
    starts, heads, crossings = edges_between(tree.graph.starts, tree.graph.heads, first, second)
    taken = evenly(np.arange(len(crossings)), MOST_CROSSINGS)
    ends = np.append(first[tails_of(starts)[taken]], second[heads[taken]])
    whole = evenly(np.append(first, second), MOST_SAMPLED)
    n_first = int(np.isin(whole, first).sum())
    if not len(ends) or min(n_first, len(whole) - n_first) < 2:
        return Valley(0.0, 0.0)
    vertices = np.append(whole, np.setdiff1d(ends, whole))
    points = coordinates(space, tree.rows[vertices])
    places = discriminant(points, n_first, len(whole))
    low, high = np.median(places[:n_first]), np.median(places[n_first : len(whole)])
    border = np.sort(places[: len(whole)])[n_first - 1]
    n_smaller = min(n_first, len(whole) - n_first)
    if high <= low or np.count_nonzero(places[:n_first] > border) > MOST_MISPLACED * n_smaller:
        # No line parts them, as where they wind around each other.
        return Valley(0.0, 0.0)
    places, order = (places - low) / (high - low), np.argsort(vertices)
    steps = np.diff(
        places[order[np.searchsorted(vertices, ends, sorter=order)]].reshape(2, -1), axis=0
    )
    stride = np.sqrt(np.average(np.square(steps[0]), weights=tree.graph.plain[crossings[taken]]))
    by_chance = DEPTH_BY_CHANCE / min(len(first), len(second))
    depth = max(depth_of(places[: len(whole)], n_first) - by_chance, 0)
    radii = (Radii.of(tree.neighbours, space.is_squared, side) for side in (first, second))
    dimension = sum(each.dimension(FULL_DIMENSION) for each in radii) / 2
    return Valley(depth, float(stride), dimension, points.shape[1])


def _settled(tree: ClusterTree, first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """The same vertices, after a random walk has moved the border to the thin place near it.

    The tree's own border is ragged, and differs from one sample of the rows to the next.
    """
    whole = np.union1d(first, second)
    graph, is_second = tree.graph.among(whole), np.isin(whole, second)
    edges, shares = graph.matrix(graph.weights), is_second.astype(float)
    totals = edges @ np.ones(len(whole))
    for _ in range(WALK_STEPS):
        shares += MOVING * (ratios(edges @ shares, totals) - shares) * (totals > 0)
    is_second = shares > (np.median(shares[is_second]) + np.median(shares[~is_second])) / 2
    found = whole[~is_second], whole[is_second]
    return found if min(map(len, found)) >= SMALLEST_GROUP else (first, second)


def valley_evidence(tree: ClusterTree, space: Space, first: Ints, second: Ints) -> float:
    """From 1 on, two sets of ascending vertices are two clusters."""
    first, second = _settled(tree, first, second)
    sparser, denser = sorted(np.median(tree.neighbours.reaches[s]) for s in (first, second))[::-1]
    if denser < MUCH_DENSER * sparser:
        # Background thins out around a dense cluster. A cluster there would have a peak.
        return 0.0
    separations = tree.separations_within(np.union1d(first, second), (first, second))
    if np.isinf(separations).any():
        return np.inf
    separation = float(np.sqrt(separations.prod()))
    return separation and valley_between(tree, space, first, second).evidence(separation)
