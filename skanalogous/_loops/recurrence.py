"""Which bar of a subsample is which bar of the whole, and whether it stands as high."""

from collections.abc import Sequence

import numpy as np

from .._extension.methods import match_bars
from .._persistence.module import PersistenceModule
from .._persistence.pullback import Pullback
from .._persistence.rips import RipsComplex
from .._persistence.vectors import Span
from .._persistence.witness import WitnessComplex
from .._types import Ints
from .prominence import prominent_bars


def recurring_bars(
    whole: PersistenceModule, positions: Sequence[int], sample: PersistenceModule, images: Ints
) -> dict[int, int]:
    """For those of the whole's bars at `positions` that recur, the sample's bar that each is.

    `images` has the whole's vertex for each of the sample's. The sample's bars are extended into
    the whole along that map, so a bar is recognised by the hole that it goes around.

    Every hole in the whole is a hole in a subsample too, noise or not. So a bar recurs only if it
    is prominent in the sample, or ranks as high there by length as it does in the whole.
    """
    if not positions:
        return {}
    prominent = prominent_bars(sample)
    lowest_rank = int(whole.bars.index_of[list(positions)].max())
    candidates = np.union1d(prominent, sample.bars.position_of[: lowest_rank + 1]).tolist()
    assert isinstance(whole.complex, RipsComplex | WitnessComplex)
    modules = {"X": sample, "Y": whole.seen_from(Pullback(whole.complex, images))}

    # Loops that are alive together come mixed. Elimination in order of death, which is the order
    # of the candidates, gives each its own last-dying bar.
    claimed, found = Span(whole.prime), {}
    for match in match_bars(modules, "X", candidates, "terminal", None):
        bar = max(claimed.add(match.extensions["Y"].target_class), default=None)
        if bar is not None and bar in positions:
            ranks_as_high = match.index <= whole.bars.index_of[bar]
            if ranks_as_high or match.position in prominent:
                found[bar] = match.position
    return found
