"""The landmarks that the default score adds, where a loop is too small to show among the others.

A *place* is some vertices of X's cluster tree that could hold a loop: a cluster, or all around a
long cycle of the neighbour graph. Each place gets a barcode of its own, on a sample of fixed size.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import squareform

from .._clusters.constants import CLEAR
from .._clusters.copies import evenly
from .._clusters.graph import edges_between, edges_from
from .._clusters.own import OwnClusters
from .._clusters.partition import rows_by_group
from .._clusters.tree import ClusterTree
from .._kernels.fronts import long_cycles
from .._landmarks.density import spread_out
from .._loops.constants import FEW_ROWS_POWER, LEAST_POWER, LONG, MANY_ROWS, ROWS_PER_LOOP
from .._loops.noise import noise_pvalues, spacing
from .._loops.prominence import bar_lives, closures
from .._persistence.module import PersistenceModule
from .._persistence.rips import RipsComplex
from .._runtime.parallel import checkpoint
from .._spaces.base import Dissimilarities, Space, sketch_of
from .._types import Floats, Ints, Mask

# A place's sample has at most the first number of vertices, picked among the second.
SAMPLED, CANDIDATES = 200, 500
# A cycle is long if it has more steps than this, beside the two at which it closes. Where so few
# steps reach that many vertices, the data has too many dimensions for the graph to show a hole.
SHORT_STEPS, THICK_BALL = 4, 400
# A row whose neighbours are this many times as far as another's is an outlier beside it.
SPARSER = 2
# A bar may be a loop if noise has so high a death / birth in this share of the samples.
BY_CHANCE = 0.1
# The samples that have loops share this many landmarks, but each keeps the second number.
SHARED_LANDMARKS, FEWEST_LANDMARKS = 4000, 36
# At most this many of them are kept, which makes 18,000 landmarks.
MOST_PLACES = 500


class Place(NamedTuple):
    vertices: Ints
    # Those on which its loop would lie, and those that its sample is picked among.
    core: Ints
    candidates: Ints


def _without_short_cuts(tree: ClusterTree) -> tuple[Ints, Ints]:
    """The starts and heads of the graph, where no sparse row joins two places of a dense loop."""
    graph, reaches = tree.graph, tree.neighbours.reaches.astype(np.float32)
    own, other = np.repeat(reaches, np.diff(graph.starts)), reaches[graph.heads]
    dropped = np.flatnonzero((own > SPARSER * other) | (other > SPARSER * own))
    return graph.starts - np.searchsorted(dropped, graph.starts), np.delete(graph.heads, dropped)


def _around(starts: Ints, heads: Ints, cycle: Ints) -> Place:
    """Far enough to hold whatever lies in its hole."""
    is_met, layers = np.zeros(len(starts) - 1, bool), [cycle]
    is_met[cycle] = True
    for _ in range(len(cycle) // 4):
        met = heads[edges_from(starts, layers[-1])]
        layers.append(np.unique(met[~is_met[met]]))
        is_met[met] = True
    # The rows along the cycle decide when it is born, and the others must not crowd them out.
    beside, vertices = np.union1d(*layers[:2]), np.flatnonzero(is_met)
    return Place(
        vertices, beside, np.union1d(evenly(beside, CANDIDATES), evenly(vertices, SAMPLED))
    )


def _places(clusters: OwnClusters) -> list[Place]:
    """The smaller first, as a larger one may only hold their loops."""
    tree = clusters.tree
    groups = [np.arange(*ends) for ends in tree.branches[tree.separations >= CLEAR]]
    groups += rows_by_group(clusters.labels[tree.rows])
    distinct = {each.tobytes(): each for each in groups}.values()
    found = [Place(each, each, evenly(each, CANDIDATES)) for each in distinct]
    graph = _without_short_cuts(tree)
    listed, ends = long_cycles(*graph, SHORT_STEPS, THICK_BALL, MOST_PLACES)
    found += [_around(*graph, cycle) for cycle in np.split(listed, ends)[:-1]]
    return sorted(found, key=lambda place: len(place.vertices))


def _distances(tree: ClusterTree, space: Space | None, place: Place) -> Floats:
    """Among the candidates. In a given graph they are along the paths within the place."""
    if space is not None:
        return sketch_of(space, tree.rows[place.candidates])
    lists = tree.neighbours.lists
    starts, heads, edges = edges_between(lists.indptr, lists.indices, *[place.vertices] * 2)
    # Affinities have no lengths.
    lengths = np.nan_to_num(tree.neighbours.distances[edges], nan=1)
    graph = sparse.csr_matrix((lengths, heads, starts), (len(place.vertices),) * 2)
    at = np.searchsorted(place.vertices, place.candidates)
    paths = dijkstra(graph, directed=False, indices=at)[:, at]
    return np.minimum(paths, paths.max(where=paths < np.inf, initial=0))


def _possible_loops(distances: Floats, coeff: int) -> Iterator[Ints]:
    """The cycles of the bars that could be prominent, were these rows a small part of the data."""
    n = len(distances)
    space = Dissimilarities(squareform(distances, checks=False), n)
    module = PersistenceModule.of(RipsComplex(space, math.inf, None), 1, coeff)
    if not len(module.bars):
        return
    closed = closures(module.bars.births, module.bars.deaths, spacing(module)) ** LEAST_POWER
    is_long = closed * min(n / MANY_ROWS, 1) ** FEW_ROWS_POWER * bar_lives(module) > LONG
    is_unusual = len(module.bars) * noise_pvalues(module) < BY_CHANCE
    for position in np.flatnonzero(is_long | is_unusual).tolist():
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
    for place in _places(clusters):
        checkpoint()
        n_known = np.count_nonzero(is_landmark[place.core])
        if len(place.vertices) < ROWS_PER_LOOP or n_known >= min(len(place.core), CANDIDATES):
            continue
        distances = _distances(tree, space, place)
        picked = spread_out(distances, tree.neighbours.reaches[place.candidates], SAMPLED)
        sample = place.candidates[picked]
        loops = _possible_loops(distances[picked][:, picked], coeff)
        if any(not is_served[sample[cycle]].all() for cycle in loops):
            samples.append(np.append(sample, np.setdiff1d(place.candidates, sample)))
            is_served[place.core] = True
    kept = samples[-MOST_PLACES:]
    size = max(SHARED_LANDMARKS // max(len(kept), 1), FEWEST_LANDMARKS)
    added = np.concatenate([np.empty(0, int), *(sample[:size] for sample in kept)])
    return SmallLoops(added, len(samples) - len(kept))
