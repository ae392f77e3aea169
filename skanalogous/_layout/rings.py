"""A loop that noise hides from the distances, and that the neighbour graph still goes around."""

import math
from typing import NamedTuple

import numpy as np

from .._clusters.graph import tails_of
from .._clusters.tree import ClusterTree
from .._types import Floats, Ints
from .constants import HOLE_RADIUS, MOST_IN_HOLE, NEXT_MODE, ROWS_BY_CHANCE, THICKNESS, THINNEST
from .modes import ROUNDING, smoothness


class Ring(NamedTuple):
    """The rows in the plane of the two slowest modes, moved onto a circle."""

    # From 1 on, they do lie around a hole there.
    evidence: float
    points: Floats


NO_RING = Ring(0.0, np.empty((0, 2)))


def _thinnest_share(tree: ClusterTree, angles: Floats, ranks: Ints) -> float:
    """The least weight of the edges across any angle, as a share of the median."""
    graph = tree.graph
    tails = tails_of(graph.starts)
    steps = angles[graph.heads] - angles[tails]
    # The ranks decide, since vertices with the same neighbours have the same angle.
    is_ahead = np.where(ranks[graph.heads] > ranks[tails], steps < math.pi, steps < -math.pi)
    first, last = ranks[tails[is_ahead]], ranks[graph.heads[is_ahead]]
    weights = graph.weights[is_ahead]
    changes = np.bincount(first, weights, graph.n) - np.bincount(last, weights, graph.n)
    across = np.cumsum(changes) + weights[first > last].sum()
    return float(across.min() / usual) if (usual := np.median(across)) > ROUNDING else 0.0


def ring_of(tree: ClusterTree, modes: Floats) -> Ring:
    """From the modes of all the vertices.

    The evidence is the least of three: the plane has a hole, edges lead all the way around it, and
    no third mode is nearly as slow, as it is where a sheet is rolled up.
    """
    if modes.shape[1] < 3:
        return NO_RING
    _, second, third = 1 - np.diag(smoothness(tree.graph.matrix(tree.graph.plain), modes[:, :3]))
    if second < ROUNDING:
        return NO_RING
    plane = modes[:, :2]
    # The centre of the circle that fits best, since the modes have the mean 0 and the variance 1.
    plane = plane - np.square(plane).sum(axis=1) @ plane / (2 * len(plane))
    radii, angles = np.hypot(*plane.T), np.arctan2(*plane.T)
    radii /= np.median(radii) or 1
    ranks = np.argsort(np.argsort(angles, kind="stable"))
    in_hole = (np.count_nonzero(radii < HOLE_RADIUS) + ROWS_BY_CHANCE) / len(radii)
    evidence = min(
        MOST_IN_HOLE / in_hole,
        _thinnest_share(tree, angles, ranks) / THINNEST,
        (third / second - 1) / (NEXT_MODE - 1),
    )
    # Halfway to even steps, so that a thin place leaves no gap.
    angles = (angles + math.tau * ranks / len(ranks)) / 2
    points = (1 + THICKNESS * (radii - 1)) * np.array([np.cos(angles), np.sin(angles)])
    return Ring(evidence, points.T[tree.vertices])
