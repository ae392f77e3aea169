"""The *places* of X that could hold a small loop: its clusters, and all around each long cycle of
its neighbour graph. They are sets of the cluster tree's vertices.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._clusters.constants import CLEAR
from .._clusters.copies import evenly
from .._clusters.graph import edges_between, edges_from, tails_of
from .._clusters.own import OwnClusters
from .._clusters.partition import rows_by_group
from .._clusters.tree import ClusterTree
from .._graphs.geodesics import PathGeometry, places_at
from .._kernels.fronts import long_cycles
from .._landmarks.density import spread_out
from .._runtime.blocks import in_blocks
from .._runtime.sparse_arrays import as_csr
from .._spaces.base import Space
from .._types import Floats, Ints, Mask

# A place's sample has at most the first number of vertices, picked among about the second.
SAMPLED, CANDIDATES = 200, 500
# A cycle is long if it has more steps than this, beside the two at which it closes. Where so few
# steps reach that many vertices, the data has too many dimensions for the graph to show a hole.
SHORT_STEPS, THICK_BALL = 4, 400
# The middle of a round hole is less than a cycle's steps over this from it.
STEPS_PER_LAYER = 4
# A row whose neighbours are this many times as far as another's is an outlier beside it.
SPARSER = 2
# At most this many cycles are looked at, and this many places get landmarks.
MOST_PLACES = 500


class Place(NamedTuple):
    vertices: Ints
    # Those on which its loop would lie, and those that its sample is picked among.
    core: Ints
    candidates: Ints
    # The piece of the data that it is cut out of, if it is no cluster.
    whole: "Place | None" = None

    @classmethod
    def of(cls, vertices: Ints) -> "Place":
        return cls(vertices, vertices, evenly(vertices, CANDIDATES))


def sample_of(tree: ClusterTree, space: Space | None, place: Place) -> tuple[Ints, Floats]:
    """Its vertices, and their distances. In a given graph those are paths within the place."""
    if space is not None:
        distances = space.sketch(tree.rows[place.candidates])
        picked = spread_out(distances, tree.neighbours.reaches[place.candidates], SAMPLED)
        return place.candidates[picked], distances[picked][:, picked]
    lists, n = tree.neighbours.lists, len(place.vertices)
    starts, heads, edges = edges_between(lists.indptr, lists.indices, *[place.vertices] * 2)
    # Affinities have no lengths.
    lengths = np.nan_to_num(tree.neighbours.distances[edges], nan=1)
    graph = sparse.csr_array((lengths, heads, starts.astype(np.int32)), (n, n))
    sample = evenly(place.candidates, SAMPLED)
    places = places_at(np.searchsorted(place.vertices, sample), n)
    paths = PathGeometry(graph.maximum(graph.T).tocsr(), np.inf).sketch(places)
    paths = np.minimum(paths, paths.max(where=paths < np.inf, initial=0))
    picked = spread_out(paths, np.zeros(len(sample)), SAMPLED)
    return sample[picked], paths[picked][:, picked]


def _without_short_cuts(tree: ClusterTree) -> tuple[Ints, Ints]:
    """The starts and heads of the graph, where no sparse row joins two places of a dense loop."""
    graph, reaches = tree.graph, tree.neighbours.reaches

    def is_short_cut(tails: Ints, heads: Ints) -> Mask:
        ends = reaches[tails], reaches[heads]
        return np.maximum(*ends) / SPARSER > np.minimum(*ends)

    dropped = np.flatnonzero(in_blocks(is_short_cut, tails_of(graph.starts), graph.heads))
    return graph.starts - np.searchsorted(dropped, graph.starts), np.delete(graph.heads, dropped)


def _around(starts: Ints, heads: Ints, cycle: Ints) -> Place:
    """Far enough to hold whatever lies in its hole."""
    is_met, layers = np.zeros(len(starts) - 1, bool), [cycle]
    is_met[cycle] = True
    for _ in range(len(cycle) // STEPS_PER_LAYER):
        met = heads[edges_from(starts, layers[-1])]
        layers.append(np.unique(met[~is_met[met]]))
        is_met[met] = True
    # The rows along the cycle decide when it is born, and the others must not crowd them out.
    beside, vertices = np.union1d(*layers[:2]), np.flatnonzero(is_met)
    return Place(
        vertices, beside, np.union1d(evenly(beside, CANDIDATES), evenly(vertices, SAMPLED))
    )


def _around_cycles(tree: ClusterTree) -> list[Place]:
    starts, heads = _without_short_cuts(tree)
    listed, ends = long_cycles(starts, heads, SHORT_STEPS, THICK_BALL, MOST_PLACES)
    if not len(ends):
        return []
    graph = as_csr((np.ones(len(heads)), heads, starts), (tree.graph.n,) * 2)
    # In a symmetric graph these are the components, and are found without a transposed copy.
    pieces = connected_components(graph, connection="strong")[1]
    wholes = {piece: Place.of(np.flatnonzero(pieces == piece)) for piece in set(pieces[listed])}
    cycles = np.split(listed, ends)[:-1]
    return [_around(starts, heads, c)._replace(whole=wholes[pieces[c[0]]]) for c in cycles]


def places_of(clusters: OwnClusters) -> list[Place]:
    """The smaller first, as a larger one may only hold their loops."""
    tree = clusters.tree
    groups: list[Ints] = [np.arange(*ends) for ends in tree.branches[tree.separations >= CLEAR]]
    groups += rows_by_group(clusters.labels[tree.rows])
    found = [*map(Place.of, {each.tobytes(): each for each in groups}.values())]
    return sorted([*found, *_around_cycles(tree)], key=lambda place: len(place.vertices))
