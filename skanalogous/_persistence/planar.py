"""H1 of the Rips filtration of points in the plane, from a graph with a few edges for each point.

An edge with a point in its *lune*, nearer to both ends than they are to each other, starts no bar.
The other edges make the relative neighbourhood graph, which has no crossings. Each of its faces
holds one hole, so the filtration has the H1 of that graph with each face added when its hole fills.
"""

import numpy as np

from .._kernels.cuts import Cuts
from .._kernels.faces import FaceFiller, open_faces
from .._kernels.kdtree import KDTree
from .._types import Floats, Ints
from .neighbourhood import Neighbourhood
from .reduction import AnnotationTable, Reduction, by_position


def _around_faces(points: Floats, tails: Ints) -> tuple[Ints, int]:
    """The half-edge after each around the face on its left, and one that has the outside there.

    Two edges at a vertex are about 60 degrees apart or more, so rounding cannot change their order.
    """
    twins = np.arange(len(tails)) ^ 1
    x, y = points[:, 0].take(tails), points[:, 1].take(tails)
    order = np.argsort(8.0 * tails + np.arctan2(y[twins] - y, x[twins] - x))
    degrees = np.bincount(tails)
    stops = np.cumsum(degrees)
    clockwise = np.arange(-1, len(tails) - 1)
    clockwise[stops - degrees] = stops - 1
    following = np.empty_like(tails)
    following[twins[order]] = order[clockwise]
    leftmost = np.flatnonzero(points[:, 0] == points[:, 0].min())
    return following, int(order[stops[leftmost[points[leftmost, 1].argmin()]] - 1])


def _filled_faces(graph: Neighbourhood) -> tuple[Ints, Ints] | None:
    """As `FaceFiller.fill_faces`, and None too where the graph does not lie in the plane."""
    tails = graph.edges.ravel()
    if not len(tails):
        return tails, np.zeros((1, 2), np.int32)
    found = FaceFiller(graph.tree).fill_faces(tails, *_around_faces(graph.points, tails))
    # Euler's formula.
    is_planar = found is not None and len(found[1]) == len(graph.edges) - len(graph.points) + 2
    return found if is_planar else None


def _filling_times(tree: KDTree, chords: Ints) -> tuple[Floats, Ints]:
    """When each face is filled, and its rank in that order. The outside comes last."""
    times = tree.longest_edges(chords)
    times[0] = np.inf
    ranks = np.empty(len(chords), np.int32)
    ranks[np.lexsort((chords.max(axis=1), chords.min(axis=1), times))] = np.arange(len(chords))
    return times, ranks


def reduce_planar(graph: Neighbourhood, prime: int, threshold: float) -> Reduction | None:
    """None where rounded lengths contradict the plane, as they can for points that all but meet."""
    if (found := _filled_faces(graph)) is None:
        return None
    faces, chords = found
    times, ranks = _filling_times(graph.tree, chords)
    half_edges, elders = np.array(open_faces(faces, ranks), np.intp)
    # Identical bars are in order of birth edge, as in the general kernel.
    inner = 1 + np.argsort(half_edges[1:])
    births, deaths = graph.lengths[half_edges[inner] // 2], times[inner]
    births[births > threshold], deaths[deaths > threshold] = np.inf, np.inf
    order, _ = by_position(births, deaths)
    births, deaths, own = births[order], deaths[order], inner[order]
    chords[0] = -1
    signs = 1 - 2 * (half_edges[own] % 2).astype(np.int32)
    cuts = Cuts(graph.tree, np.column_stack([chords[own], chords[elders[own]], signs]), prime)
    # The threshold cuts bars off in order of birth, which is not the order of their holes.
    all_bars = np.argsort(times[own], kind="stable").astype(np.int32)
    opened, filled = births.take(all_bars), times[own.take(all_bars)]

    def annotate(edges: Ints, at: float | None = None) -> AnnotationTable:
        bars = all_bars if at is None else all_bars[(opened <= at) & (filled > at)]
        starts, terms, ids = cuts.annotate(graph.on_distinct(edges), bars)
        return AnnotationTable(starts, terms, ids[:, None])

    birth_edges = graph.vertices.take(graph.edges[half_edges[own] // 2])
    return Reduction(births, deaths, np.full(len(own), np.nan), annotate, birth_edges)
