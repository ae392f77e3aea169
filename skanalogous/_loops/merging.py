"""Prominent loops that live on as the same bar."""

import numpy as np

from .._extension.extension import ClassExtension
from .._persistence.edges import Components, components_at, edge_bands
from .._phases.bars import during_life
from .._runtime.storage import memoised
from .agreement import loop_of
from .constants import LOST_BELOW, N_PLACES, PLACE_WIDTH
from .distances import distances_across
from .matched_loops import MatchedLoop, matched_loop_of
from .pair import LoopPair, PairedMatch
from .prominence import prominent_bars


def _on_its_surface(leg: ClassExtension, bar: int, others: list[int]) -> list[int]:
    """Those of the other bars that the rows which land at one place mostly join to the bar's loop.

    A torus that is flattened onto one of its circles has two bars that both go around that circle,
    if one of them winds both ways. Nothing has merged there: their difference is a loop, and lost.
    """
    source, n_vertices, bars = leg.source, leg.source.complex.n_vertices, [bar, *others]
    # Just after all are born, and before any has been joined to another by long edges.
    at = max(source.bars.births[bars].max(), min(during_life(source, b, 1 / 4) for b in bars))
    own, *loops = (loop_of(source, source.bar_cycle(each)) for each in bars)
    pieces = components_at(source.complex, at)
    if not any(pieces[own[0]] in pieces[loop] for loop in loops):
        return []
    places = own[:: 1 + len(own) // N_PLACES]
    distances = distances_across(leg.target.complex, own)(places[:, None], np.arange(n_vertices))
    are_there = distances <= PLACE_WIDTH * distances[:, own].max()
    found = [Components(n_vertices) for _ in places]
    for edges, _, _ in edge_bands(source.complex, at):
        for components, is_there in zip(found, are_there, strict=True):
            components.add(edges[is_there[edges].all(axis=1)])
    n_joined = np.zeros(len(others))
    for place, components in zip(places, found, strict=True):
        pieces = components.labels()
        n_joined += [pieces[place] in pieces[loop] for loop in loops]
    return np.array(others)[2 * n_joined > len(places)].tolist()


@memoised
def _sharing(pair: LoopPair, source: str, side: str, parts: tuple[int, ...]) -> dict[int, bool]:
    """The prominent bars that live on as these parts, and whether each is a loop of its own there.

    Of those on one surface, that is the one whose partner it is, or else the longest.
    """
    loops = prominent_bars(pair.modules[source]).tolist()
    matched = {bar: matched_loop_of(pair, source, bar, side) for bar in loops}
    bars = [b for b, a in matched.items() if a.parts == [*parts] and min(a.shares) >= LOST_BELOW]
    bars.sort(key=lambda bar: not matched[bar].is_partner)
    is_own = dict.fromkeys(bars, True)
    for place, bar in enumerate(bars[:-1]):
        if is_own[bar]:
            (match,) = pair.follow(source, [bar])
            leg = match.extensions.get("cross") or match.ends[side]
            is_own |= dict.fromkeys(_on_its_surface(leg, bar, bars[place + 1 :]), False)
    return is_own


def merged_with(match: PairedMatch, side: str, there: MatchedLoop) -> list[int] | None:
    """The other loops that are one with the match's on that side.

    It is None where the counterpart belongs to another loop on the same surface.
    """
    if match.module.dimension != 1 or len(prominent_bars(match.module)) < 2:
        return []
    is_own = _sharing(match.pair, match.source, side, tuple(there.parts))
    if not is_own.get(match.position, True):
        return None
    return [bar for bar, counts in is_own.items() if counts and bar != match.position]
