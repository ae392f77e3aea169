"""The holes that a sparse graph never fills, measured along the graph's shortest paths."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from .._checks.graphs import Edges, graph_of_shortest
from .._kernels.adjacency import Adjacency
from .._kernels.ordering import component_labels
from .._persistence.bands import joined
from .._persistence.graph_rips import GraphRipsComplex
from .._persistence.module import PersistenceModule
from .._persistence.rips import RipsComplex
from .._persistence.tree_rips import rips_complex
from .._runtime.blocks import condensed_from_blocks, row_blocks
from .._spaces.base import Dissimilarities
from .._spaces.sparse_graph import SparseGraph
from .._types import Floats, Ints, Sparse

# A loop lives this many times as long as the chance holes of its graph.
STANDS_OUT = 2
# Beyond this many rows, paths go by way of landmarks: at most so many anywhere, and beside holes.
MOST_ROWS_FOR_ALL_PATHS, N_LANDMARKS = 2000, 256


def unfilled_bars(module: PersistenceModule) -> Ints:
    """The positions of the loops that stay open only because some pairs of rows have no edge."""
    is_graph = module.dimension == 1 and isinstance(module.complex, RipsComplex)
    return np.flatnonzero(np.isinf(module.bars.deaths) & ~module.censored & is_graph)


def graph_of(module: PersistenceModule) -> SparseGraph:
    complex = module.complex
    if isinstance(complex, GraphRipsComplex):
        return complex.space
    edges, lengths, _ = joined(complex.bands(1), 1)
    return SparseGraph(
        graph_of_shortest(Edges(edges[:, 0], edges[:, 1], lengths), complex.n_vertices)
    )


def _all_paths(graph: Sparse) -> Dissimilarities:
    n = graph.shape[0]
    blocks = (
        dijkstra(graph, indices=np.arange(n)[rows])[:, rows.start :] for rows in row_blocks(n, n)
    )
    return Dissimilarities(condensed_from_blocks(blocks, n), n)


def _landmarks(module: PersistenceModule, graph: SparseGraph) -> Ints:
    """Rows that are spread as all rows are, one in each component, and some beside the holes.

    A hole is filled from its nearest landmarks, so it would seem larger if those were far away.
    """
    edges, lengths = graph.edges()
    # This order does not depend on that of the rows.
    weights = np.bincount(edges.ravel(), np.repeat(lengths, 2), graph.n)
    order = np.argsort(weights, kind="stable")
    firsts = np.unique(component_labels(edges, graph.n)[order], return_index=True)[1]
    closing = edges[np.isin(lengths, module.bars.births[unfilled_bars(module)])]
    beside = np.unique(np.argsort(order)[closing].min(axis=1))
    spread = (places[:: 1 + len(places) // N_LANDMARKS] for places in (np.arange(graph.n), beside))
    return order[np.unique(np.concatenate([firsts, *spread]))]


def _paths_by_landmarks(graph: SparseGraph, landmarks: Ints) -> SparseGraph:
    """The graph with enough of its paths, as further edges, to fill every hole.

    Each row is joined to its nearest landmark and to those of its neighbours, and the landmarks to
    each other. Each such edge has a detour of two that are no longer, so it starts no bar.
    """
    gaps, _, nearest = dijkstra(
        graph.graph, indices=landmarks, min_only=True, return_predecessors=True
    )
    edges, lengths = graph.edges()
    crosses = nearest[edges[:, 0]] != nearest[edges[:, 1]]
    (tails, heads), steps = edges[crosses].T, lengths[crosses]
    # A landmark that is alone in its component has no paths to others.
    linked, ends = np.unique(nearest[np.append(tails, heads)], return_inverse=True)
    borders = Edges(ends[: len(tails)], ends[len(tails) :], gaps[tails] + steps + gaps[heads])
    between = dijkstra(graph_of_shortest(borders, len(linked)))
    first, second = np.nonzero(np.triu(between < np.inf, 1))
    parts = [
        (edges[:, 0], edges[:, 1], lengths),
        (np.arange(graph.n), nearest, gaps),
        (tails, nearest[heads], steps + gaps[heads]),
        (heads, nearest[tails], steps + gaps[tails]),
        (linked[first], linked[second], between[first, second]),
    ]
    return SparseGraph(
        graph_of_shortest(Edges(*map(np.concatenate, zip(*parts, strict=True))), graph.n)
    )


def along_paths(module: PersistenceModule, graph: SparseGraph) -> PersistenceModule:
    """The loops of the module's graph, where rows are as far apart as their shortest path.

    A hole is born at the same edge there, and is filled at about a third of the way around it.
    """
    assert isinstance(module.complex, RipsComplex)
    if graph.n <= MOST_ROWS_FOR_ALL_PATHS:
        paths = _all_paths(graph.graph)
    else:
        paths = _paths_by_landmarks(graph, _landmarks(module, graph))
    complex = rips_complex(paths, np.inf, module.complex.max_memory)
    return PersistenceModule.of(complex, 1, module.prime)


def trusted_births(graph: SparseGraph, births: Floats) -> Floats:
    """Each is delayed as far as the ends of its edge share fewer neighbours than is usual.

    So one short circuit between the layers of a swiss roll closes no loop.
    """
    edges, lengths = graph.edges()
    shared = 1 + Adjacency(graph.graph).count_common(edges)
    at_birth = [shared[lengths == birth].max(initial=1) for birth in births]
    return births * np.maximum(np.median(shared) / np.array(at_birth), 1)


def standing_out(module: PersistenceModule, loops: Ints) -> Ints:
    """The longest of these bars, down to the last one that is far longer than the next bar."""
    bars = module.bars
    lives = np.append((bars.deaths - bars.births)[bars.position_of], 0)
    ranks = bars.index_of[loops]
    return loops[ranks <= ranks[lives[ranks] >= STANDS_OUT * lives[ranks + 1]].max(initial=-1)]
