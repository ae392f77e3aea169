"""The rows along a bar's cycle, in order: a rough phase at the cost of a few rows of distances.

A summary cannot afford a harmonic phase, which takes a second reduction.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .._phases.angles import TURN
from .._types import Floats, Ints
from .constants import NEAR_TIE
from .distances import Distances
from .harm_constants import N_CYCLE_POINTS


def walk(edges: Ints, flows: Ints, start: int) -> Ints:
    """The vertices of an integer cycle in order, as far as they are connected to `start`."""
    onward: dict[int, list[int]] = defaultdict(list)
    for (tail, head), flow in zip(edges.tolist(), flows.tolist(), strict=True):
        onward[tail if flow > 0 else head] += [head if flow > 0 else tail] * abs(flow)
    # Hierholzer's algorithm, which gives the walk backwards.
    path, visited = [start], []
    while path:
        if onward[path[-1]]:
            path.append(onward[path[-1]].pop())
        else:
            visited.append(path.pop())
    return np.array(visited[:0:-1])


def simple_walk(edges: Ints) -> Ints | None:
    """The same for a cycle that is one simple loop, as most are; None for any other."""
    neighbours = defaultdict(list)
    for tail, head in edges.tolist():
        neighbours[tail].append(head)
        neighbours[head].append(tail)
    if len(neighbours) != len(edges):
        return None
    loop = edges[0].tolist()
    while True:
        one, another = neighbours[loop[-1]]
        following = another if one == loop[-2] else one
        if following == loop[0]:
            return np.array(loop) if len(loop) == len(edges) else None
        loop.append(following)


def ranked(values: Floats, *rows: Ints) -> Ints:
    """The order of ascending values, of about unit size. Near-ties go by `rows`, the first first.

    On symmetric data only the last digits part such values, and each processor has its own.
    """
    order = np.argsort(values, kind="stable")
    ascending = values[order]
    levels = np.zeros(len(values), int)
    levels[order[1:]] = np.cumsum(ascending[1:] > ascending[:-1] + NEAR_TIE)
    return np.lexsort([*rows[::-1], levels])


def ranked_pairs(values: Floats, first: Ints, second: Ints) -> Ints:
    """`ranked`, for pairs of rows whose two members may come either way round."""
    return ranked(values, np.minimum(first, second), np.maximum(first, second))


def angles_between(first: Floats, second: Floats) -> Floats:
    """From each of the first angles to each of the second, the shorter way round."""
    apart = np.abs(first[:, None] - second)
    return np.minimum(apart, TURN - apart)


def evenly(angles: Floats, count: int) -> Ints:
    """The places of at most `count` of some ascending angles, spread around the circle."""
    if len(angles) <= count:
        return np.arange(len(angles))
    # Evenly spaced rows lie right on the borders between steps.
    steps = ((angles + NEAR_TIE) * (count / TURN)).astype(int)
    return np.flatnonzero(np.append(True, steps[1:] != steps[:-1]))


def steps_along(loop: Ints, distances: Distances) -> Floats:
    return distances(loop, np.append(loop[1:], loop[0]))


class CyclePoints(NamedTuple):
    """Vertices spread along a loop, with their angles by arc length."""

    vertices: Ints
    angles: Floats

    @classmethod
    def along(cls, loop: Ints, distances: Distances) -> "CyclePoints":
        steps = steps_along(loop, distances)
        if not steps.any():
            steps = np.ones(len(loop))
        angles = (np.cumsum(steps) - steps) * (TURN / steps.sum())
        chosen = evenly(angles, N_CYCLE_POINTS)
        return cls(loop[chosen], angles[chosen])

    def locate(self, vertices: Ints, distances: Distances) -> tuple[Floats, Floats]:
        """Each vertex's angle, as a mean over the nearest of these, and its distance to them."""
        to_points = distances(vertices[:, None], self.vertices)
        ascending = np.sort(to_points, axis=1)
        # A quarter of the loop has a say, which averages out the noise in single distances.
        count = min(max(2, len(self.vertices) // 4), len(self.vertices) - 1)
        apart = ascending[:, 0]
        # Ties leave the nearest cycle points some weight, and those out of reach have none.
        farthest = ascending.max(axis=1, where=ascending < np.inf, initial=0)
        beyond = np.minimum(ascending[:, count], farthest) + 1e-9 * farthest
        weights = np.maximum(beyond[:, None] - to_points, 0)
        angles = np.arctan2(weights @ np.sin(self.angles), weights @ np.cos(self.angles))
        # A row at the start of the loop must not be rounded to its end.
        return np.where(np.abs(angles) < NEAR_TIE, 0, angles % TURN), apart


class Track(NamedTuple):
    """The vertices near a loop, in ascending order of their angles along it."""

    vertices: Ints
    angles: Floats
    # Of the whole complex.
    n_vertices: int

    @classmethod
    def around(cls, loop: Ints, distances: Distances, n_vertices: int, width: float) -> "Track":
        """Those within `width` of the loop, give or take the spacing of its cycle points."""
        points = CyclePoints.along(loop, distances)
        angles, apart = points.locate(np.arange(n_vertices), distances)
        near = np.flatnonzero(apart <= max(width, apart[loop].max()) * (1 + NEAR_TIE))
        near = near[ranked(angles[near], near)]
        return cls(near, angles[near], n_vertices)

    def thinned(self, count: int) -> "Track":
        chosen = evenly(self.angles, count)
        return Track(self.vertices[chosen], self.angles[chosen], self.n_vertices)
