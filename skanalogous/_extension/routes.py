"""Every way through the witness complex: step 3 of the paper's Algorithm 6."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from .._persistence.module import PersistenceModule
from .._persistence.vectors import Span, shifted, window
from .._types import Vector
from .extension import ClassExtension
from .relation import RelatedPair
from .source_classes import SourceClasses


def _images_within(
    pairs: Sequence[RelatedPair], n_generators: int, n_bars: int, prime: int
) -> tuple[list[Vector], Span]:
    """The relation cut to the first `n_bars` bars: the source classes' images, and the offsets."""
    # With the bars above the factors, the rows that lead below a bar have no later one.
    rows = Span(prime, (factors | shifted(image, n_generators) for factors, image in pairs)).rows
    within = [row for pivot, row in rows.items() if pivot < n_generators + n_bars]
    # With the factors above the bars, the rows without a factor are the offsets.
    span = Span(prime)
    for row in within:
        span.add(
            window(row, n_generators, math.inf) | shifted(window(row, 0, n_generators), n_bars)
        )
    images = [window(row, 0, n_bars) for row in span if max(row) >= n_bars]
    return images, Span(prime, (row for row in span if max(row) < n_bars))


def find_routes(
    inward: ClassExtension, witness: PersistenceModule, target: PersistenceModule
) -> Iterator[tuple[set[int], ClassExtension]]:
    """For each death in `witness`, the bars that die then, and their classes' extension.

    A class that dies at d is, just before d, a sum of bars that die at d, and is still an
    extension there. So it is enough to cut the extensions just before d to those bars.
    """
    deaths, prime = witness.bars.deaths, witness.prime
    for death in np.unique(deaths[deaths > inward.birth]):
        n_bars = int(np.searchsorted(deaths, death, side="right"))
        at = witness.last_alive(n_bars - 1)
        pairs = inward.history.pairs_at(at)
        images, offsets = _images_within(pairs, len(inward.classes.generators), n_bars, prime)
        whole = Span(prime, offsets)
        if whole.add_all(images):
            classes = SourceClasses(witness, at, images, scalable=True, free=list(offsets))
        else:
            # Zero is an extension, and so then is every sum of the others.
            classes = SourceClasses(witness, at, list(whole), scalable=True)
        if classes.generators:
            alive = witness.bars.alive(at)
            bars = {bar for row in whole for bar in witness.basis.to_cycle_basis(row, alive)}
            yield bars, ClassExtension.of(classes, target)
