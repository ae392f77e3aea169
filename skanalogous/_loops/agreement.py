"""Whether the rows of one loop go around another, by a vote that a few stray rows cannot swing."""

import math
from typing import NamedTuple

import numpy as np

from .._persistence.chains import Chain
from .._persistence.edges import components_at
from .._persistence.module import PersistenceModule
from .._phases.angles import winding_along
from .._phases.bars import during_life
from .._phases.lift import integer_cycle
from .._types import Floats, Ints
from .constants import NEAR_TIE
from .distances import Distances, as_lengths
from .harm_constants import NEIGHBOURING
from .track import CyclePoints, Track, ranked_pairs, simple_walk, walk


def loop_of(module: PersistenceModule, cycle: Chain) -> Ints:
    """A cycle's vertices in order. Of several loops far apart, the one that closes last."""
    values = module.complex.values(np.ascontiguousarray(cycle.simplices))
    unit = np.abs(values).max() or 1.0
    order = ranked_pairs(-values / unit, *cycle.simplices.T)
    edges = cycle.simplices[order]
    loop = simple_walk(edges)
    if loop is None:
        return walk(edges, integer_cycle(*cycle, module.prime)[order], int(edges[0, 0]))
    # From the longest edge, towards its longer neighbour, so the rows' order settles only ties.
    ends = np.sort([[loop[1], loop[2]], [loop[-1], loop[0]]]).astype(np.int32)
    ahead, behind = module.complex.values(ends)
    return loop if ahead >= behind - NEAR_TIE * unit else np.roll(loop[::-1], 2)


def _widths(module: PersistenceModule, position: int) -> tuple[float, float]:
    """Two measures of how far from its cycle a loop's rows lie: twice its birth, and its middle."""
    parameters = [module.bars.births[position], during_life(module, position)]
    birth, middle = as_lengths(module.complex, np.array(parameters))
    return 2 * birth, middle


def track_of(module: PersistenceModule, position: int, loop: Ints, distances: Distances) -> Track:
    """The rows along a bar's loop."""
    return Track.around(loop, distances, module.complex.n_vertices, min(_widths(module, position)))


def rows_joined_to(module: PersistenceModule, position: int) -> Ints:
    """The user's rows that gaps like the loop's own connect to it."""
    complex = module.complex
    twice = (4 if complex.holds_squares else 2) * float(module.bars.births[position])
    at = min(twice, during_life(module, position))
    pieces = components_at(complex, at)
    vertices = np.flatnonzero(pieces == pieces[loop_of(module, module.bar_cycle(position))[0]])
    return vertices if complex.rows is None else complex.rows[vertices]


class Vote(NamedTuple):
    """How often rows go around a loop, and from 0 to 1 how well they agree on that."""

    turns: int
    agreement: float


def vote(
    rows: Ints, angles: Floats, module: PersistenceModule, position: int, distances: Distances
) -> Vote:
    """On the bar at `position`, by rows with ascending `angles` along a loop of their own.

    Two successive rows agree if both are near the bar's loop, and step along it as along their
    own. The mean is lessened by what chance gives to so many rows.
    """
    points = CyclePoints.along(loop_of(module, module.bar_cycle(position)), distances)
    places, apart = points.locate(rows, distances)
    turns = winding_along(angles, places).turns
    # The cycle of a thick ring hugs its hole, so its outer rows can be as far away as the death.
    death = as_lengths(module.complex, module.bars.deaths[position])
    is_near = apart < max(death, *_widths(module, position))
    offsets = places - turns * angles
    agreeing = np.cos(offsets - np.roll(offsets, 1)) * (is_near & np.roll(is_near, 1))
    return Vote(abs(turns), max(0.0, float(agreeing.mean()) - 1 / math.sqrt(len(rows))))


def neighbours_along(n_rows: int) -> Ints:
    """For each of so many rows in order around a loop, the places of its neighbours there."""
    reach = max(1, round(n_rows * NEIGHBOURING))
    offsets = np.append(np.arange(-reach, 0), np.arange(1, reach + 1))
    return (np.arange(n_rows)[:, None] + offsets) % n_rows


def order_of(square: Floats) -> float:
    """How often a row's neighbour on a loop is nearer than another row, less how often farther.

    `square` has the distances between the rows, in their order around the loop. It goes by rank,
    as noise in many dimensions leaves all distances nearly alike.
    """
    places, neighbours = np.arange(len(square))[:, None], neighbours_along(len(square))
    is_other = ~np.eye(len(square), dtype=bool)
    is_other[places, neighbours] = False
    others = square[is_other].reshape(len(square), 1, -1)
    near = square[places, neighbours][:, :, None]
    if not (n_pairs := others.size * near.shape[1]):
        return 1.0
    n_farther, n_nearer = np.count_nonzero(others > near), np.count_nonzero(others < near)
    return float(n_farther / n_pairs - n_nearer / n_pairs)
