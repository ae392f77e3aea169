"""Where a second view of the same rows tears a loop, or pinches it.

Distances in a view count in units of the loop's size there: the root mean square distance
between its rows, which for a circle is 1.41 radii. So no view's scale matters, and a view does
no damage to itself. Where rows would do equally well but for their last digits, the lowest are
named.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._phases.angles import TURN
from .._types import Floats, Ints, Mask
from .agreement import neighbours_along, order_of
from .constants import NEAR_TIE
from .distances import Distances
from .harm_constants import (
    ASTRAY_SHARE,
    ASTRAY_STRETCH,
    CLEAN_SHARE,
    FAR_APART,
    FEWEST_BESIDE_TEAR,
    FOLDED_SHARE,
    LEAST_ORDER,
    N_AROUND_PINCH,
    N_AROUND_TEAR,
    N_CYCLE_POINTS,
    N_SAMPLED,
    NARROWEST_TEAR,
    NOISY_CONTRAST,
    PINCH_SQUEEZE,
    SAME_PLACE,
    TEAR_STRETCH,
    WIDEST_PINCH,
)
from .track import CyclePoints, Track, angles_between, ranked, ranked_pairs, steps_along


class Damage(NamedTuple):
    """Pairs of vertices, one for each place, the worst first."""

    tears: Ints
    pinches: Ints
    # Whether it lies on itself for much of its length, and whether nothing of its order is left.
    is_folded: bool = False
    is_scrambled: bool = False


def _pairs(pairs: list[tuple[int, int]]) -> Ints:
    return np.array([sorted(pair) for pair in pairs], np.int64).reshape(-1, 2)


INTACT = Damage(_pairs([]), _pairs([]))


def _middle(values: Floats) -> Floats:
    """The lower median along the last axis, in a fraction of np.median's time."""
    return np.sort(values)[..., (values.shape[-1] - 1) // 2]


class SampleDistances:
    """The distances within a sample of the track, in one view and in units of its size there."""

    def __init__(self, distances: Distances, sample: Track, neighbours: Ints) -> None:
        self._distances = distances
        square = distances(sample.vertices[:, None], sample.vertices)
        self._largest = square.max(where=square < np.inf, initial=0) or 1.0
        square = np.minimum(square / self._largest, 2)
        self._size = np.sqrt(np.vdot(square, square) / square.size) or 1.0
        self.square = square / self._size
        # For each sampled row, its distances to its neighbours on the loop, and a typical one.
        self.to_neighbours = self.square[np.arange(len(square))[:, None], neighbours]
        self.spreads = _middle(self.to_neighbours)
        self.spread = float(_middle(self.spreads))

    def between(self, rows: Ints, columns: Ints) -> Floats:
        block = self._distances(rows[:, None], columns)
        return np.minimum(block / self._largest, 2) / self._size

    @property
    def contrast(self) -> float:
        """How much nearer neighbours on the loop are than other rows: 0 for not at all."""
        overall = self.square.sum() / (self.square.size - len(self.square))
        return float(1 - self.to_neighbours.mean() / overall) if overall else 0.0


def _least(block: Floats, rows: Ints, columns: Ints) -> tuple[int, int]:
    """The place of the least distance in a block between these vertices."""
    i, j = np.nonzero(block <= block.min() + NEAR_TIE)
    best = ranked_pairs(block[i, j], rows[i], columns[j])[0]
    return i[best], j[best]


def _closest(square: Floats, vertices: Ints, first: Ints, second: Ints) -> Ints:
    """Of two sets of places among the `vertices`, the member of each that is nearest the other."""
    i, j = _least(square[first[:, None], second], vertices[first], vertices[second])
    return np.array([first[i], second[j]])


def _tear_between(
    ends: Ints, around: Ints, n_vertices: int, source: SampleDistances, other: SampleDistances
) -> tuple[float, tuple[int, int]] | None:
    """Where a gap in the other view parts two vertices, its width and the neighbours across it."""
    vertices = np.append(ends, around[(around != ends[0]) & (around != ends[1])])
    there = other.between(vertices, vertices)
    # Each side grows from its vertex by steps shorter than a tear. Stray rows join neither.
    is_step = there < NARROWEST_TEAR
    sides = is_step[:2]
    while ((grown := sides @ is_step) != sides).any():
        if grown[0, 1]:
            return None
        sides = grown
    if sides[0, 1]:
        return None
    first, second = np.flatnonzero(sides[0]), np.flatnonzero(sides[1])
    if min(len(first), len(second)) < min(FEWEST_BESIDE_TEAR, len(vertices) // 3):
        return None
    here = source.between(vertices, vertices)
    neighbours, tips = (_closest(square, vertices, first, second) for square in (here, there))

    # A row that the track left out may lie in the gap, and belong to this stretch of the loop.
    to_tips = other.between(vertices[tips], np.arange(n_vertices)).max(axis=0)
    inside = np.flatnonzero(to_tips < there[tips[0], tips[1]] - NEAR_TIE)
    inside = inside[source.between(vertices[tips], inside).min(axis=0) < 1]
    # In many dimensions, noise keeps all rows apart by about the same distance.
    gap = to_tips[inside].min(initial=there[tips[0], tips[1]]) - _middle(np.sort(there)[:, 1])
    own_gap = here[neighbours[0], neighbours[1]] - _middle(np.sort(here)[:, 1])
    if gap < max(NARROWEST_TEAR, TEAR_STRETCH * own_gap):
        return None
    return there[neighbours[0], neighbours[1]], (vertices[neighbours[0]], vertices[neighbours[1]])


def _suspect_places(other: SampleDistances, reach: int) -> Iterator[tuple[Any, Any, Any]]:
    """Places in the sample where there may be a tear, each with a row before it and one after.

    A place is named by the row that follows it.
    """
    n = len(other.square)
    places = np.arange(n)
    # Where the rows are in their true order, a tear is one long step.
    is_long = other.square[places - 1, places] >= NARROWEST_TEAR
    if np.count_nonzero(is_long) <= n * CLEAN_SHARE:
        for place in np.flatnonzero(is_long):
            yield place, place - 1, place

    # Under noise the rows of both sides are mixed, but most pairs across the place are far apart.
    behind = (places[:, None] - np.arange(1, 2 * reach)) % n
    ahead = (behind + 2 * reach - 1) % n
    straddling = other.square[behind, ahead]
    jumps = _middle(straddling)
    is_stretched = jumps >= max(NARROWEST_TEAR, float(_middle(jumps)) + NARROWEST_TEAR / 2)
    while is_stretched.any():
        place = ranked(np.where(is_stretched, -straddling.sum(axis=1), 1))[0]
        is_stretched[np.arange(place - 2 * reach + 1, place + 2 * reach) % n] = False
        before, after = (
            rows[ranked(other.square[rows[:, None], rows].sum(axis=1))[0]]
            for rows in (behind[place], ahead[place])
        )
        yield place, before, after


def _tears(
    track: Track, sample: Track, source: SampleDistances, other: SampleDistances, reach: int
) -> Ints:
    n = len(sample.vertices)
    widths: dict[tuple[int, int], float] = {}
    is_explained = np.zeros(n, bool)
    for place, before, after in _suspect_places(other, reach):
        is_one_step = after - before == 1
        if is_explained[place] and not is_one_step:
            continue
        # Each side needs a few rows, to tell the gap from their own spacing.
        span = max(reach if is_one_step else 2 * reach - 1, min(FEWEST_BESIDE_TEAR, n // 4))
        start, stop = sample.angles[[(place - span) % n, (place + span - 1) % n]]
        between = np.flatnonzero((track.angles - start) % TURN <= (stop - start) % TURN)
        around = track.vertices[between[:: 1 + len(between) // N_AROUND_TEAR]]
        ends = sample.vertices[[before, after]]
        if tear := _tear_between(ends, around, track.n_vertices, source, other):
            width, pair = tear
            widths[min(pair), max(pair)] = width
            is_explained[np.arange(place - 2 * reach + 1, place + 2 * reach) % n] = True
    pairs = _pairs(list(widths))
    return pairs[ranked_pairs(-np.array(list(widths.values())), *pairs.T)]


def _worst_of_each_place(candidates: Mask, badness: Floats, sample: Track) -> Ints:
    first, second = np.nonzero(candidates)
    order = ranked_pairs(-badness[first, second], sample.vertices[first], sample.vertices[second])
    first, second = first[order], second[order]
    is_near = angles_between(sample.angles, sample.angles) < SAME_PLACE - NEAR_TIE
    found = []
    while len(first):
        found.append((sample.vertices[first[0]], sample.vertices[second[0]]))
        near_a, near_b = is_near[first[0]], is_near[second[0]]
        is_elsewhere = ~(near_a[first] & near_b[second] | near_b[first] & near_a[second])
        first, second = first[is_elsewhere], second[is_elsewhere]
    return _pairs(found)


def _between_stretches(view: SampleDistances, neighbours: Ints) -> Floats:
    """For each two rows, the mean distance between the neighbours of one and those of the other."""
    averaging = np.zeros(view.square.shape)
    np.put_along_axis(averaging, neighbours, 1 / neighbours.shape[1], axis=1)
    return averaging @ view.square @ averaging.T


def _stretches_differ(source: SampleDistances, neighbours: Ints, is_far: Mask) -> Mask:
    """For each two rows, whether they really lie at different places in the loop's own view.

    Under heavy noise a cycle can dither on the spot, for what counts as a quarter of its length.
    """
    between = _between_stretches(source, neighbours)
    # Less the distance of each row to itself, which noise does not lengthen.
    within = between.diagonal() * neighbours.shape[1] / (neighbours.shape[1] - 1)
    beyond_noise = between - (within[:, None] + within) / 2
    return beyond_noise >= _middle(beyond_noise[is_far]) / 2


def _stretches_meet(other: SampleDistances, neighbours: Ints) -> Mask:
    """For each two rows, whether their neighbours on the loop come together too.

    Otherwise one of the rows is misplaced: in the other view, or by noise in its angle.
    """
    between = _between_stretches(other, neighbours)
    within = between.diagonal()
    is_in_place = other.spreads <= max(2 * other.spread, NARROWEST_TEAR)
    are_near = between <= (within[:, None] + within) / 2 + 2 * WIDEST_PINCH
    return are_near & is_in_place & is_in_place[:, None]


def _widest_pinch(before: Floats) -> Floats:
    """For rows that were so far apart in the loop's own view."""
    return np.minimum(WIDEST_PINCH, before / PINCH_SQUEEZE)


def _narrowest(pair: Ints, track: Track, other: SampleDistances) -> tuple[int, int]:
    """The nearest two rows at a pinch, of which the sample may have had only neighbours."""
    n = len(track.vertices)
    count = min(2 * n // N_SAMPLED, N_AROUND_PINCH // 2)
    reach = np.arange(-count, count + 1)
    first, second = ((np.argmax(track.vertices == vertex) + reach) % n for vertex in pair)
    # Where the rows are few, the two stretches reach each other.
    is_far = angles_between(track.angles[first], track.angles[second]) > FAR_APART / 2 + NEAR_TIE
    rows, columns = track.vertices[first], track.vertices[second]
    i, j = _least(np.where(is_far, other.between(rows, columns), np.inf), rows, columns)
    return rows[i], columns[j]


def is_plainly_intact(loop: Ints, in_other: Distances) -> bool:
    """Whether the loop's own vertices show that there is no damage, as they do for most ellipses.

    The other view must pass around it in steps too short for a tear, and hold it open.
    """
    spread = loop[:: 1 + len(loop) // N_CYCLE_POINTS]
    square = in_other(spread[:, None], spread)
    size = np.sqrt(np.vdot(square, square) / square.size)
    longest_step = in_other(spread, np.append(spread[1:], spread[0])).max()
    angles = np.arange(len(spread), dtype=np.float64) * (TURN / len(spread))
    nearest = square[angles_between(angles, angles) >= FAR_APART - NEAR_TIE].min()
    is_open = nearest > WIDEST_PINCH * size + longest_step
    return bool(is_open and steps_along(loop, in_other).max() < NARROWEST_TEAR * size < np.inf)


def confirmed(found: Damage, rows: Ints, ring: Ints, gap: float, in_other: Distances) -> Damage:
    """What is left of the damage, given that the `rows` go once around the other view's `ring`.

    Noise in the loop's own view puts its rows out of order, which looks like damage. But a ring
    whose widest `gap` is narrow has no tear, and an open one that all rows lie along has no pinch.
    """
    square = in_other(rows[:, None], rows)
    size = np.sqrt(np.vdot(square, square) / square.size)
    apart = in_other(rows[:, None], ring).min(axis=1)
    is_astray = apart > size * np.clip(
        ASTRAY_STRETCH * _middle(apart) / size, WIDEST_PINCH, NARROWEST_TEAR
    )
    if is_astray.mean() > ASTRAY_SHARE:
        return found
    points, angles = CyclePoints.along(ring, in_other)
    is_far = angles_between(angles, angles) > FAR_APART + NEAR_TIE
    is_open = in_other(points[:, None], points)[is_far].min(initial=np.inf) > NARROWEST_TEAR * size
    tears = INTACT.tears if gap < NARROWEST_TEAR * size else found.tears
    return INTACT._replace(tears=tears) if is_open else found._replace(tears=tears)


def find_damage(track: Track, in_source: Distances, in_other: Distances) -> Damage:
    """Compare a loop's track in the view that it comes from with another view."""
    sample = track.thinned(N_SAMPLED)
    n = len(sample.vertices)
    neighbours = neighbours_along(n)
    reach = neighbours.shape[1] // 2
    source, other = (
        SampleDistances(in_source, sample, neighbours),
        SampleDistances(in_other, sample, neighbours),
    )

    is_far = angles_between(sample.angles, sample.angles) >= FAR_APART - NEAR_TIE
    widest = _widest_pinch(source.square)
    is_pinched = is_far & (other.square < widest)
    order = order_of(other.square)
    if order < LEAST_ORDER and max(2 * order, 0) < order_of(source.square):
        is_torn = ~is_far & (other.square >= np.maximum(1, TEAR_STRETCH * source.square))
        tears = _worst_of_each_place(is_torn, other.square - source.square, sample)
        pinches = _worst_of_each_place(is_pinched, -other.square, sample)
        return Damage(tears, pinches, is_scrambled=True)

    tears = _tears(track, sample, source, other, reach)
    # The sample may step over a crossing, so the rows around a near miss are looked at too.
    is_near = is_far & (other.square < 2 * widest)
    if is_near.any():
        is_near &= _stretches_meet(other, neighbours)
    is_folded = np.count_nonzero((is_pinched & is_near).any(axis=1)) >= FOLDED_SHARE * n
    if is_near.any() and source.contrast < NOISY_CONTRAST:
        is_near &= _stretches_differ(source, neighbours, is_far)
    if is_folded and (is_pinched & is_near).any():
        return Damage(
            tears, _worst_of_each_place(is_pinched & is_near, -other.square, sample), True
        )
    places = _worst_of_each_place(is_near, -other.square, sample)
    pinches = _pairs([_narrowest(pair, track, other) for pair in places])
    widths, before = (view.between(*pinches.T).diagonal() for view in (other, source))
    ascending = ranked_pairs(widths, *pinches.T)
    return Damage(tears, pinches[ascending][(widths < _widest_pinch(before))[ascending]])
