"""A match's loop followed into the other side by distances alone: its damage, and its winding."""

import math

import numpy as np

from .._extension.match import BarMatch
from .._persistence.chains import restored_chain
from .._persistence.module import PersistenceModule
from .._persistence.witness import WitnessComplex
from .._runtime.storage import lazy
from .._types import Floats, Ints
from .agreement import loop_of, track_of, vote
from .distances import Distances, as_lengths, edge_lengths, measures_directly, path_lengths
from .harm_constants import (
    AGREED,
    CHANCE_PARTNER,
    MOST_WOUND_BARS,
    N_CYCLE_POINTS,
    N_FOLLOWED,
    SHORTEST_DOUBLE_WINDING,
    SHORTEST_WOUND_BAR,
)
from .tears import INTACT, Damage, confirmed, find_damage, is_plainly_intact
from .track import Track, steps_along


def are_views(match: BarMatch) -> bool:
    """Whether its two sides have the same rows."""
    return match.source != "cross" and "cross" not in match.extensions


def sides_of(match: BarMatch) -> tuple[str, str]:
    """The side whose loop is followed, and the other. A witness bar's is followed from X."""
    return ("Y", "X") if match.source == "Y" else ("X", "Y")


def module_of(match: BarMatch, side: str) -> PersistenceModule:
    return match.module if side == match.source else match.extensions[side].target


def witness_complex(match: BarMatch) -> WitnessComplex:
    """For analogous bars. Its vertices are those of the side whose loop is followed."""
    complex = module_of(match, "cross").complex
    assert isinstance(complex, WitnessComplex)
    return complex


def cross_matrix(match: BarMatch) -> Floats:
    """With a row for each vertex of `witness_complex`. It is a view, where a dual would copy."""
    complex = witness_complex(match)
    matrix = complex.untransposed.matrix
    return matrix if complex.untransposed is complex else matrix.T


class FollowedLoop:
    """The loop of a match that has a bar on the side from which it is followed."""

    def __init__(self, match: BarMatch) -> None:
        own_side, other_side = sides_of(match)
        self.match = match
        self.own = module_of(match, own_side)
        self.other = module_of(match, other_side)
        self.arrival = match.extensions[other_side]
        position = match.position if own_side == match.source else match.ends[own_side].partner
        assert position is not None
        self.position = position
        if own_side == match.source and self.own.bars.identical(position).sum() > 1:
            cycle = restored_chain(self.own.complex, match.cycle(own_side))
        else:
            cycle = self.own.bar_cycle(position)
        self.loop = loop_of(self.own, cycle)
        self.image = self.carried(self.loop)

        self._own_values = edge_lengths(self.own.complex)
        self._other_values = edge_lengths(self.other.complex)
        self._is_own_direct = measures_directly(self._own_values, self.loop)
        self._is_other_direct = measures_directly(self._other_values, self.image)

    @property
    def is_cheap(self) -> bool:
        """Whether it can be followed without a search for shortest paths."""
        return self._is_own_direct and self._is_other_direct

    @lazy
    def in_own(self) -> Distances:
        return self._own_values if self._is_own_direct else path_lengths(self.own.complex)

    @lazy
    def in_other(self) -> Distances:
        return self._other_values if self._is_other_direct else path_lengths(self.other.complex)

    @lazy
    def track(self) -> Track:
        return track_of(self.own, self.position, self.loop, self.in_own)

    def carried(self, vertices: Ints) -> Ints:
        """The same rows on the other side, or those that `cross` puts nearest."""
        if are_views(self.match):
            return vertices
        return cross_matrix(self.match)[vertices].argmin(axis=1)

    def damage(self, counterpart: int | None, is_rough: bool) -> Damage:
        """`counterpart` is the position of the bar that the loop lives on as.

        A loop that `is_rough` has its rows in no reliable order, so they are not asked to vote.
        """
        if is_plainly_intact(self.loop, self.in_other):
            return INTACT
        found = find_damage(self.track, self.in_own, self.in_other)
        if counterpart is None or found.is_scrambled or not len(found.tears) + len(found.pinches):
            return found
        rows, angles, _ = self.track.thinned(N_FOLLOWED)
        if not is_rough and vote(rows, angles, self.other, counterpart, self.in_other).turns != 1:
            return found
        ring = loop_of(self.other, self.other.bar_cycle(counterpart))
        birth = as_lengths(self.other.complex, self.other.bars.births[counterpart])
        return confirmed(found, rows, ring, birth, self.in_other)

    def _possible_wound_bars(self) -> list[int]:
        """The other side's bars that the loop is long enough to go around twice, longest first."""
        complex, bars = self.other.complex, self.other.bars
        deaths = as_lengths(complex, self.other.observed_deaths(bars.deaths))
        # A cycle's zigzag makes it long, and takes it around nothing.
        spread = self.image[:: 1 + len(self.image) // N_CYCLE_POINTS]
        is_possible = SHORTEST_DOUBLE_WINDING * deaths <= steps_along(spread, self.in_other).sum()
        if not is_possible.any():
            return []
        square = self.in_other(spread[:, None], spread)
        shortest = SHORTEST_WOUND_BAR * math.sqrt(np.vdot(square, square) / square.size)
        lives = deaths - as_lengths(complex, bars.births)
        is_possible &= lives >= shortest
        if (partner := self.arrival.partner) is not None:
            arrival = as_lengths(complex, np.array(self.arrival.birth))
            is_displacing = CHANCE_PARTNER * lives > deaths[partner] - arrival
            is_displacing[partner] = True
            is_possible &= is_displacing
        return sorted(np.flatnonzero(is_possible).tolist(), key=lambda wound_bar: -lives[wound_bar])

    def multiple_winding(self) -> tuple[int, int] | None:
        """A bar's position, and how often the loop goes around it, if that is twice or more."""
        for wound_bar in self._possible_wound_bars()[:MOST_WOUND_BARS]:
            rows, angles, _ = self.track.thinned(N_FOLLOWED)
            turns, agreement = vote(
                self.carried(rows), angles, self.other, wound_bar, self.in_other
            )
            if turns > 1 and agreement >= AGREED:
                return wound_bar, turns
        return None
