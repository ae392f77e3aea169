"""The landmarks that the default score adds, where a loop is too small to show among the others.

Each place gets a barcode of its own, on a sample of fixed size. That only nominates loops. They are
judged with all others, in the one barcode of the landmarks.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import squareform

from .._clusters.own import OwnClusters
from .._clusters.tree import ClusterTree
from .._loops.constants import (
    COARSE_RATIO,
    FEW_ROWS_POWER,
    LEAST_POWER,
    LONG,
    MANY_ROWS,
    ROWS_PER_LOOP,
)
from .._loops.noise import log_ratios, noise_level, spacing
from .._loops.prominence import closures
from .._persistence.module import PersistenceModule
from .._persistence.rips import RipsComplex
from .._runtime.parallel import checkpoint
from .._spaces.base import Dissimilarities, Space
from .._types import Ints, Mask
from .places import CANDIDATES, MOST_PLACES, SAMPLED, Place, places_of, sample_of

# A bar may be a loop if noise has so high a death / birth in this share of the samples.
BY_CHANCE = 0.1
# The places that have loops share this many landmarks, but each keeps the second number.
SHARED_LANDMARKS, FEWEST_LANDMARKS = 4000, 36


class _Samples:
    """Of places, each with its barcode. `space` is None for a given graph."""

    def __init__(self, tree: ClusterTree, space: Space | None, coeff: int) -> None:
        self._tree, self._space, self._coeff = tree, space, coeff
        # By the first vertex of a whole piece: its size and its level of noise.
        self._wholes: dict[int, tuple[float, float]] = {}

    def _of(self, place: Place) -> tuple[Ints, PersistenceModule]:
        sample, distances = sample_of(self._tree, self._space, place)
        space = Dissimilarities(squareform(distances, checks=False), len(sample))
        return sample, PersistenceModule.of(RipsComplex(space, math.inf, None), 1, self._coeff)

    def _measures(self, whole: Place) -> tuple[float, float]:
        if whole.vertices[0] not in self._wholes:
            module = self._of(whole)[1]
            self._wholes[whole.vertices[0]] = module.scale, noise_level(module)
        return self._wholes[whole.vertices[0]]

    def possible_loops(self, place: Place) -> tuple[Ints, Iterator[Ints]]:
        """Its sample, and the cycles of the bars that could be prominent among all rows."""
        sample, module = self._of(place)
        if not len(module.bars):
            return sample, iter(())
        births, deaths = module.bars.births, module.bars.deaths
        n_chances, size, noise = len(births), module.scale, noise_level(module)
        if place.whole is not None:
            # The widest chance hole of a sheet is long and unusual beside the rows around it alone.
            n_chances, (size, noise) = len(place.whole.vertices), self._measures(place.whole)
        trust = closures(births, deaths, spacing(module)) ** LEAST_POWER
        trust *= min(len(sample) / MANY_ROWS, 1) ** FEW_ROWS_POWER
        is_possible = trust * (deaths - births) > LONG * size
        is_possible |= log_ratios(births, deaths) > noise * math.log(n_chances / BY_CHANCE)
        if self._space is None:
            # Along paths, the steps of the graph alone make holes.
            is_possible &= deaths >= COARSE_RATIO * births
        positions = np.flatnonzero(is_possible).tolist()
        return sample, (sample[module.bar_cycle(each).simplices] for each in positions)


class SmallLoops(NamedTuple):
    # The vertices to add.
    landmarks: Ints
    # The places with a loop for which there was no room.
    n_left_out: int


def small_loops(
    clusters: OwnClusters, space: Space | None, is_landmark: Mask, coeff: int
) -> SmallLoops:
    """`space` has the distances between all rows, and is None for a given graph."""
    sampler, samples = _Samples(clusters.tree, space, coeff), []
    is_served = np.zeros(len(is_landmark), bool)
    for place in places_of(clusters):
        checkpoint()
        n_known = np.count_nonzero(is_landmark[place.core])
        # The rim of a hole needs more, as its widest gap decides when the loop is born.
        enough = min(len(place.core), SAMPLED if place.whole is None else CANDIDATES)
        if len(place.vertices) < ROWS_PER_LOOP or n_known >= enough:
            continue
        sample, loops = sampler.possible_loops(place)
        if any(not is_served[cycle].all() for cycle in loops):
            samples.append(np.append(sample, np.setdiff1d(place.candidates, sample)))
            is_served[place.core] = True
    kept = samples[-MOST_PLACES:]
    size = max(SHARED_LANDMARKS // max(len(kept), 1), FEWEST_LANDMARKS)
    added = np.concatenate([np.empty(0, int), *(sample[:size] for sample in kept)])
    return SmallLoops(added, len(samples) - len(kept))
