"""The holes that a sparse graph never fills, measured along the graph's shortest paths."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from .._checks.graphs import Edges, graph_of_shortest
from .._kernels.adjacency import Adjacency
from .._persistence.bands import joined
from .._persistence.graph_rips import GraphRipsComplex
from .._persistence.module import PersistenceModule
from .._persistence.rips import RipsComplex
from .._runtime.blocks import condensed_from_blocks, row_blocks
from .._spaces.base import Dissimilarities
from .._spaces.sparse_graph import SparseGraph
from .._types import Floats, Ints, Sparse
from .shortcuts import ShortcutComplex

# A loop lives this many times as long as the chance holes of its graph.
STANDS_OUT = 2
# Beyond this many rows, paths go by way of landmarks.
MOST_ROWS_FOR_ALL_PATHS = 2000
# Each hole is then measured by its cycle, unless they are too many for a small one to stand out.
MOST_HOLES = 1000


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


def along_paths(module: PersistenceModule, graph: SparseGraph) -> PersistenceModule:
    """The loops of the module's graph, where rows are as far apart as their shortest path.

    A hole is born at the same edge there, and is filled at about a third of the way around it.
    """
    assert isinstance(module.complex, RipsComplex)
    if graph.n <= MOST_ROWS_FOR_ALL_PATHS:
        complex = RipsComplex(_all_paths(graph.graph), np.inf, module.complex.max_memory)
    else:
        bars = unfilled_bars(module).tolist()
        holes = [
            np.unique(module.basis.cycle(b).simplices) for b in bars if len(bars) <= MOST_HOLES
        ]
        complex = ShortcutComplex(graph, holes)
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
