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
from .._loops.constants import (
    COARSE_RATIO,
    FEW_ROWS_POWER,
    LEAST_POWER,
    LONG,
    MANY_ROWS,
    ROWS_PER_LOOP,
)
from .._loops.noise import noise_pvalues, spacing
from .._loops.prominence import closures
from .._persistence.module import PersistenceModule
from .._persistence.rips import RipsComplex
from .._runtime.parallel import checkpoint
from .._spaces.base import Dissimilarities, Space
from .._types import Floats, Ints, Mask
from .places import CANDIDATES, MOST_PLACES, Place, places_of, sample_of

# A bar may be a loop if noise has so high a death / birth in this share of the samples.
BY_CHANCE = 0.1
# The places that have loops share this many landmarks, but each keeps the second number.
SHARED_LANDMARKS, FEWEST_LANDMARKS = 4000, 36


def _possible_loops(place: Place, distances: Floats, coeff: int, are_paths: bool) -> Iterator[Ints]:
    """The cycles of a sample's bars that could be prominent among all rows."""
    n = len(distances)
    space = Dissimilarities(squareform(distances, checks=False), n)
    module = PersistenceModule.of(RipsComplex(space, math.inf, None), 1, coeff)
    if not len(module.bars):
        return
    births, deaths = module.bars.births, module.bars.deaths
    # The widest chance hole of a sheet is long, and unusual, beside the rows around it alone.
    n_chances, size = place.whole or (len(births), module.scale)
    trust = closures(births, deaths, spacing(module)) ** LEAST_POWER
    is_long = trust * min(n / MANY_ROWS, 1) ** FEW_ROWS_POWER * (deaths - births) > LONG * size
    is_unusual = n_chances * noise_pvalues(module) < BY_CHANCE
    # Along paths, the steps of the graph alone make holes.
    is_coarse = are_paths & (deaths < COARSE_RATIO * births)
    for position in np.flatnonzero((is_long | is_unusual) & ~is_coarse).tolist():
        yield np.unique(module.bar_cycle(position).simplices)


class SmallLoops(NamedTuple):
    # The vertices to add.
    landmarks: Ints
    # The places with a loop for which there was no room.
    n_left_out: int


def small_loops(
    clusters: OwnClusters, space: Space | None, is_landmark: Mask, coeff: int
) -> SmallLoops:
    """`space` has the distances between all rows, and is None for a given graph."""
    tree, samples = clusters.tree, []
    is_served = np.zeros(tree.graph.n, bool)
    for place in places_of(clusters, space):
        checkpoint()
        n_known = np.count_nonzero(is_landmark[place.core])
        if len(place.vertices) < ROWS_PER_LOOP or n_known >= min(len(place.core), CANDIDATES):
            continue
        sample, distances = sample_of(tree, space, place)
        loops = _possible_loops(place, distances, coeff, space is None)
        if any(not is_served[sample[cycle]].all() for cycle in loops):
            samples.append(np.append(sample, np.setdiff1d(place.candidates, sample)))
            is_served[place.core] = True
    kept = samples[-MOST_PLACES:]
    size = max(SHARED_LANDMARKS // max(len(kept), 1), FEWEST_LANDMARKS)
    added = np.concatenate([np.empty(0, int), *(sample[:size] for sample in kept)])
    return SmallLoops(added, len(samples) - len(kept))
