"""Prominent loops that live on as the same bar."""

import numpy as np

from .._extension.match import BarMatch
from .._phases.agreement import loop_of
from .._phases.bars import during_life, edges_up_to
from .._phases.distances import distances_across
from .._phases.forest import components
from .arrivals import Arrival, arrival_of, modules_of
from .constants import LOST_BELOW, N_PLACES, PLACE_WIDTH
from .prominence import prominent_bars


def _are_one_surface(match: BarMatch, side: str, other: int) -> bool:
    """Whether the rows that land at one place of the target mostly join the two loops.

    A torus that is flattened onto one of its circles has two bars that both go around that circle,
    if one of them winds both ways. Nothing has merged there: their difference is a loop, and lost.
    """
    leg = match.extensions.get("cross") or match.ends[side]
    source, n_vertices = leg.source, leg.source.complex.n_vertices
    own, others = (loop_of(source, source.bar_cycle(bar)) for bar in (match.position, other))
    # Just after both are born, and before either has been joined to the other by long edges.
    at = max(source.bars.births[[match.position, other]])
    at = max(at, min(during_life(source, bar, 1 / 4) for bar in (match.position, other)))
    edges = edges_up_to(source.complex, at).simplices
    places = own[:: 1 + len(own) // N_PLACES]
    distances = distances_across(leg.target.complex, own)(places[:, None], np.arange(n_vertices))
    reach = PLACE_WIDTH * distances[:, own].max()
    n_joined = 0
    for place, is_there in zip(places, distances <= reach, strict=True):
        pieces = components(edges[is_there[edges].all(axis=1)], n_vertices)
        n_joined += pieces[place] in pieces[others]
    return 2 * n_joined > len(places)


def merged_with(match: BarMatch, side: str, there: Arrival) -> list[int] | None:
    """The other loops that are one with the match's on that side.

    It is None where the counterpart belongs to another loop on the same surface: to the one whose
    partner it is, or else to the longer.
    """
    module, modules, merged = match.module, modules_of(match), []
    for bar in prominent_bars(module).tolist() if module.dimension == 1 else []:
        if bar == match.position:
            continue
        other = arrival_of(modules, match.source, bar, side)
        if other.parts != there.parts or min(other.shares) < LOST_BELOW:
            continue
        if not _are_one_surface(match, side, bar):
            merged.append(bar)
        elif (other.is_partner, -module.bars.index_of[bar]) > (there.is_partner, -match.index):
            return None
    return merged
