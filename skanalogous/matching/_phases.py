"""The two phases of a match, in one direction and from one origin."""

from functools import partial
from typing import Any

import numpy as np

from .._loops.evidence import position_in
from .._loops.followed import (
    FollowedLoop,
    are_views,
    cross_matrix,
    module_of,
    sides_of,
    witness_complex,
)
from .._loops.harm import harm
from .._loops.matched_loops import witness_bar
from .._loops.pair import PairedMatch
from .._loops.tears import Damage
from .._persistence.bands import joined
from .._persistence.module import PersistenceModule
from .._phases.angles import TURN, common_frame, signed, winding_along, wrapped
from .._phases.bars import (
    BYTES_PER_EDGE,
    NoIntegerLift,
    Phase,
    bar_phase,
    during_life,
    require_loops,
)
from .._phases.constants import CLOSELY, COHERENT, MOST_OTHER_BARS
from .._phases.harmonic import WeightedGraph
from .._phases.rows import phase_of_rows
from .._runtime.storage import memoised, recorded
from .._types import Floats, Ints

# Smoothing on two sets at once holds each edge in its own band as well.
BYTES_PER_SHARED_EDGE = BYTES_PER_EDGE + 24


@memoised
def position_of_loop(match: PairedMatch) -> int:
    """The selected bar; among identical ones, that whose cycle leads the matched class."""
    identical = match.module.bars.identical(match.position)
    if identical.sum() == 1:
        return match.position
    leg = match.first_leg
    bars = match.module.basis.to_cycle_basis(leg.source_class, leg.classes.counted)
    return int(max(position for position in bars if identical[position]))


def _own_position(match: PairedMatch) -> int | None:
    own_side, _ = sides_of(match)
    return position_of_loop(match) if own_side == match.source else position_in(match, own_side)


def _related_vertices(match: PairedMatch) -> tuple[Ints, Ints]:
    """Pairs from the two sides: each row with itself, or with its nearest under `cross`."""
    if are_views(match):
        vertices = np.arange(match.module.complex.n_vertices)
        return vertices, vertices
    matrix = cross_matrix(match)
    own = np.append(np.arange(matrix.shape[0]), matrix.argmin(axis=0))
    other = np.append(matrix.argmin(axis=1), np.arange(matrix.shape[1]))
    is_related = matrix[own, other] <= match.ends[sides_of(match)[1]].classes.psi
    return own[is_related], other[is_related]


def _mixed_with(module: PersistenceModule, partner: int) -> list[int]:
    """The long bars that are alive together with this one, longest first."""
    bars = module.bars
    lives = module.observed_deaths(bars.deaths) - bars.births
    is_long = bars.alive(during_life(module, partner)) & (2 * lives >= lives[partner])
    is_long[partner] = False
    return sorted(np.flatnonzero(is_long).tolist(), key=lambda bar: -lives[bar])[:MOST_OTHER_BARS]


def _best_follower(own: Floats, module: PersistenceModule, partner: int, vertices: Ints) -> int:
    """The bar whose phase follows the loop: the partner, unless that stands for a sum of loops.

    On a torus the selected cycle may go around both ways. Its phase is then one of the two
    angles, and the partner's may be the other.
    """

    def coherence(position: int) -> float:
        winding = winding_along(own, bar_phase(module, position).angles[vertices])
        return winding.coherence if winding.turns else 0.0

    if coherence(partner) < COHERENT:
        for position in _mixed_with(module, partner):
            try:
                if coherence(position) >= CLOSELY:
                    return position
            except NoIntegerLift:
                continue
    return partner


def _turns_along_cycle(match: PairedMatch, own: Floats, other: Floats) -> int:
    """For phases that are not functions of each other, as on a sheared torus."""
    followed = FollowedLoop(match)

    def turns(angles: Floats) -> int:
        angles = angles[~np.isnan(angles)]
        return round(signed(angles - np.roll(angles, 1)).sum() / TURN)

    return turns(other[followed.image]) * (-1 if turns(own[followed.loop]) < 0 else 1)


def _smoothed_together(match: PairedMatch, own: Phase, other: Phase) -> tuple[Phase, Phase]:
    """Two phases that agree roughly, made into one function on both sets of points.

    It is harmonic on both sides' edges and those of `cross` at once, so each side fills the gaps
    in the other's sampling.
    """
    witnesses = module_of(match, "cross")
    shared = witness_bar(match)
    assert shared is not None, "no class reaches the other side without passing a witness bar"
    own_side, other_side = sides_of(match)
    first, second = module_of(match, own_side).complex, module_of(match, other_side).complex
    entries = partial(witness_complex(match).entries, during_life(witnesses, shared))
    n_edges = first.count_edges(own.at) + second.count_edges(other.at)
    n_edges += sum(len(band.values) for band in entries())
    first.require_room(BYTES_PER_SHARED_EDGE * n_edges, "A phase on both sets of points")
    bands = [first.edges_up_to(own.at), second.edges_up_to(other.at), joined(entries(), 1)]
    n_own = len(own.angles)
    shifts = np.array([[0, 0], [1, 1], [0, 1]], np.int32) * n_own
    edges = np.vstack([band.simplices + shift for band, shift in zip(bands, shifts, strict=True)])
    # The three matrices need not share a unit.
    lengths = np.concatenate([(b.values - b.values[0]) / (np.ptp(b.values) or 1) for b in bands])

    angles = np.append(own.angles, other.angles)
    steps = signed(angles[edges[:, 1]] - angles[edges[:, 0]])
    is_known = ~np.isnan(steps)
    edges, lengths, steps = edges[is_known], lengths[is_known], steps[is_known]
    graph = WeightedGraph.of(edges, lengths, len(angles))
    angles += graph.evened(steps, graph.smooth(steps), lengths)
    angles = wrapped(angles - angles[~np.isnan(angles)][0])
    return Phase(angles[:n_own], own.at), Phase(angles[n_own:], other.at)


@recorded("phases")
def phases_in_one_frame(match: PairedMatch) -> dict[str, Any]:
    """The "winding", and a `Phase` as a plain tuple under each side that has a bar."""
    own_side, other_side = sides_of(match)
    own_position = _own_position(match)
    module, wound_bar = module_of(match, other_side), harm(match).wound_bar
    position = position_in(match, other_side) if wound_bar is None else wound_bar
    if own_position is None:
        return {} if position is None else {other_side: tuple(bar_phase(module, position))}
    own = bar_phase(module_of(match, own_side), own_position)
    if position is None:
        return {own_side: tuple(own)}

    own_vertices, other_vertices = _related_vertices(match)
    leading = own.angles[own_vertices]
    if wound_bar is None:
        position = _best_follower(leading, module, position, other_vertices)
    other = bar_phase(module, position)
    if are_views(match) and other.with_hanging is not None:
        # Rows of the matched loop keep their angle, also where the other side pinches them off.
        other = Phase(np.where(np.isnan(own.angles), other.angles, other.with_hanging), other.at)
    turns, coherence = winding_along(leading, other.angles[other_vertices])
    if coherence < COHERENT:
        turns = _turns_along_cycle(match, own.angles, other.angles)
    frame = common_frame(leading, other.angles[other_vertices], turns)
    other = Phase(frame(other.angles), other.at)
    if not are_views(match) and wound_bar is None and abs(turns) == 1 and coherence >= CLOSELY:
        own, other = _smoothed_together(match, own, other)
    return {own_side: tuple(own), other_side: tuple(other), "winding": abs(turns)}


def match_winding(match: PairedMatch) -> int | None:
    require_loops(match.module.dimension, "A winding")
    if turns := harm(match).turns:
        return turns
    if any(position_in(match, side) is None for side in match.ends):
        return None
    return phases_in_one_frame(match)["winding"]


def match_phase(match: PairedMatch, side: str) -> Phase | None:
    """On the vertices of "X" or "Y". The side from which the loop is followed sets the frame."""
    require_loops(match.module.dimension, "A phase")
    if are_views(match) and side == match.source:
        return bar_phase(match.module, position_of_loop(match))
    lacks_partner = side != match.source and position_in(match, side) is None
    if lacks_partner and (side == sides_of(match)[0] or harm(match).wound_bar is None):
        return None
    return Phase(*phases_in_one_frame(match)[side])


def match_phase_of_rows(match: PairedMatch, side: str) -> Floats | None:
    phase = match_phase(match, side)
    return None if phase is None else phase_of_rows(module_of(match, side).complex, phase)


def match_damage(match: PairedMatch, name: str) -> Damage:
    """`name` is what the user asked for."""
    if not are_views(match):
        raise AttributeError(
            f"Only a match between two views of the same rows has {name}. For two sets of "
            "points, compare x_phase and y_phase."
        )
    require_loops(match.module.dimension, f"Match.{name}")
    damage = harm(match).damage
    assert damage is not None
    return damage


def phases_of_related_rows(match: PairedMatch) -> Floats:
    """Rows (phase in X, phase in Y), for vertices that `cross` puts nearest to each other."""
    columns = {}
    for side, vertices in zip(sides_of(match), _related_vertices(match), strict=True):
        phase = match_phase(match, side)
        assert phase is not None
        columns[side] = phase.angles[vertices]
    return np.column_stack([columns["X"], columns["Y"]])
