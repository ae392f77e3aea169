"""Multiply wound loops, as the views of an object that looks alike from behind.

Once its strands are joined, such a loop is twice a shorter one. F2 counts that as zero, so its bar
dies and a younger bar, its *continuation*, goes on. Over a large prime the two are one bar.
"""

import math

import numpy as np

from .._persistence.intervals import Intervals
from .._persistence.module import PersistenceModule
from .._persistence.size import BYTES_PER_HELD_EDGE, BYTES_PER_PAIR
from .._phases.bars import over_lift_prime
from .._phases.lift import LIFT_PRIME
from .._runtime.storage import memoised
from .._types import Ints, Mask
from .distances import as_lengths
from .harm_constants import SHORTEST_DOUBLE_WINDING


def possible_continuations(module: PersistenceModule, positions: Ints) -> Ints:
    """Rows (loop, continuation) of these bars, as far as their ends can tell."""
    births = module.bars.births[positions]
    deaths = module.observed_deaths(module.bars.deaths[positions])
    birth, death = births[:, None], deaths[:, None]
    follows = (birth < births) & (births <= death) & (death < deaths)
    return positions[np.argwhere(follows)]


def _length(module: PersistenceModule, position: int) -> float:
    edges = np.ascontiguousarray(module.bar_cycle(position).simplices)
    return float(as_lengths(module.complex, module.complex.values(edges)).sum())


@memoised
def _bars_over_lift_prime(module: PersistenceModule) -> Intervals:
    """Their cocycles are kept for the phases only where there is room to spare."""
    complex = module.complex
    n_bytes = BYTES_PER_PAIR * math.comb(complex.n_vertices, 2)
    if complex.can_hold(math.ceil(n_bytes / BYTES_PER_HELD_EDGE)):
        return over_lift_prime(module).bars
    return PersistenceModule.of(complex, 1, LIFT_PRIME).bars


def are_continuations(module: PersistenceModule, pairs: Ints) -> Mask:
    """Which of the `possible_continuations` are one bar over a large prime."""
    none = np.zeros(len(pairs), bool)
    if module.prime == LIFT_PRIME:
        return none
    complex, births, deaths = module.complex, module.bars.births, module.bars.deaths
    loops, places = np.unique(pairs[:, 0], return_inverse=True)
    lengths = np.array([_length(module, loop) for loop in loops.tolist()])[places]
    # Most loops are too short to go twice around the other, which saves a second reduction.
    holes = as_lengths(complex, module.observed_deaths(deaths[pairs[:, 1]]))
    is_long_enough = lengths >= SHORTEST_DOUBLE_WINDING * holes
    if not is_long_enough.any():
        return none
    lifted = _bars_over_lift_prime(module)
    joined = set(zip(lifted.births, lifted.deaths, strict=True))
    joined -= set(zip(births, deaths, strict=True))
    return is_long_enough & [
        (births[loop], deaths[continuation]) in joined for loop, continuation in pairs
    ]
