"""Arithmetic on phases: means over neighbours, windings, and one frame for two of them."""

from typing import NamedTuple

import numpy as np

from .._types import Floats
from .constants import N_NEIGHBOURS, N_STEPS

TURN = 2 * np.pi


def wrapped(angles: Floats) -> Floats:
    """In [0, 2π). The remainder of a tiny negative angle rounds to 2π itself."""
    remainder = angles % TURN
    return np.where(remainder == TURN, 0.0, remainder)


def signed(angles: Floats) -> Floats:
    """In [-π, π]."""
    return (angles + np.pi) % TURN - np.pi


def from_neighbours(distances: Floats, phases: Floats, reach: float) -> Floats:
    """A phase for each row of `distances`, whose columns are points with these `phases`.

    It is a circular mean over the nearest points, with Franke and Little's weights: those make
    it continuous, and exact at the points themselves. A row gets NaN if the nearest point has
    NaN, or is beyond `reach`.
    """
    count = min(N_NEIGHBOURS + 1, distances.shape[1])
    columns = np.argpartition(distances, count - 1, axis=1)[:, :count]
    near, angles = np.take_along_axis(distances, columns, axis=1), phases[columns]
    nearest = near.min(axis=1, keepdims=True)
    with np.errstate(invalid="ignore"):
        closeness = np.where(near == nearest, 1.0, nearest / near)
    weights = (closeness - closeness.min(axis=1, keepdims=True)) ** 2
    weights[~weights.any(axis=1)] = 1
    result = np.angle(np.nansum(weights * np.exp(1j * angles), axis=1))
    of_nearest = angles[np.arange(len(near)), near.argmin(axis=1)]
    is_related = ~np.isnan(of_nearest) & (nearest[:, 0] <= reach)
    return np.where(is_related, wrapped(result), np.nan)


def angular_density(angles: Floats) -> Floats:
    """For each, how many times as many share its arc of the circle as share a typical arc."""
    arcs = (wrapped(angles) * (N_STEPS / TURN)).astype(int) % N_STEPS
    counts = np.bincount(arcs, minlength=N_STEPS)
    # Three arcs together, so that a peak is not cut in two.
    with_neighbours = counts + np.roll(counts, 1) + np.roll(counts, -1)
    return np.maximum(with_neighbours, 3 * counts)[arcs] / max(np.median(with_neighbours), 3)


class Winding(NamedTuple):
    """How a second phase runs while the first goes around once.

    `turns` is negative where it runs backwards. `coherence` is 1 where the second phase is a
    function of the first, and near 0 where the two are unrelated.
    """

    turns: int
    coherence: float


def winding_along(first: Floats, second: Floats) -> Winding:
    """For two phases of the same points. Those with a NaN are left out."""
    known = ~np.isnan(first + second)
    first, second = first[known], second[known]
    if not len(first):
        return Winding(0, 0.0)
    order = np.argsort(first, kind="stable")
    first, pointers = first[order], np.exp(1j * second[order])
    steps = np.floor(first * (N_STEPS / TURN))
    starts = np.flatnonzero(np.diff(steps, prepend=-1))
    means = np.angle(np.add.reduceat(pointers, starts))
    turns = round(signed(np.diff(means, append=means[0])).sum() / TURN)
    # Between successive points, so that it is unbiased however few share a step.
    coherence = (pointers[1:] * pointers[:-1].conj()).real.sum() / max(1, len(first) - 1)
    return Winding(turns, float(coherence))


class Frame(NamedTuple):
    """A reflection and a turn of the circle."""

    direction: int = 1
    origin: float = 0.0

    def __call__(self, phases: Floats) -> Floats:
        return wrapped(self.direction * phases - self.origin)


def common_frame(first: Floats, second: Floats, turns: int) -> Frame:
    """The frame in which `second` is nearest to ``abs(turns) * first``, on the same points."""
    multiple = max(1, abs(turns))
    directions = [int(np.sign(turns))] if turns else [1, -1]
    offsets = [np.nansum(np.exp(1j * (d * second - multiple * first))) for d in directions]
    best = int(np.argmax(np.abs(offsets)))
    return Frame(directions[best], float(np.angle(offsets[best])))


def own_frame(phases: Floats) -> Frame:
    """The frame in which the first row is at 0, and successive rows mostly go forwards.

    So a recording in time order has an increasing phase. Rows that favour no direction keep
    the one given.
    """
    known = phases[~np.isnan(phases)]
    direction = -1 if np.sin(np.diff(known)).sum() < -1e-6 else 1
    return Frame(direction, direction * float(known[0]))
