"""The holes that a sparse graph never fills, measured along the graph's shortest paths."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from .._persistence.bands import joined
from .._persistence.module import PersistenceModule
from .._persistence.rips import RipsComplex
from .._runtime.blocks import condensed_from_blocks, row_blocks
from .._spaces.base import Dissimilarities
from .._types import Floats, Ints, Sparse

# A loop lives this many times as long as the chance holes of its graph.
STANDS_OUT = 2


def unfilled_bars(module: PersistenceModule) -> Ints:
    """The positions of the loops that stay open only because some pairs of rows have no edge."""
    is_graph = module.dimension == 1 and isinstance(module.complex, RipsComplex)
    return np.flatnonzero(np.isinf(module.bars.deaths) & ~module.censored & is_graph)


def graph_of(module: PersistenceModule) -> Sparse:
    """With each edge once."""
    edges, lengths, _ = joined(module.complex.bands(1), 1)
    return sparse.csr_matrix((lengths, tuple(edges.T)), shape=(module.complex.n_vertices,) * 2)


def along_paths(module: PersistenceModule, graph: Sparse) -> PersistenceModule:
    """The loops of the module's graph, where any two rows are as far apart as their shortest path.

    A hole is born at the same edge there, and is filled at about a third of the way around it.
    """
    complex, n = module.complex, module.complex.n_vertices
    assert isinstance(complex, RipsComplex)
    blocks = (
        dijkstra(graph, directed=False, indices=np.arange(n)[rows])[:, rows.start :]
        for rows in row_blocks(n, n)
    )
    paths = Dissimilarities(condensed_from_blocks(blocks, n), n)
    return PersistenceModule.of(RipsComplex(paths, np.inf, complex.max_memory), 1, module.prime)


def trusted_births(graph: Sparse, births: Floats) -> Floats:
    """Each is delayed as far as the ends of its edge share fewer neighbours than is usual.

    So one short circuit between the layers of a swiss roll closes no loop.
    """
    edges = graph.tocoo()
    links = sparse.csr_matrix((np.ones(edges.nnz), (edges.row, edges.col)), edges.shape)
    links += links.T
    shared = 1 + np.ravel((links @ links)[edges.row, edges.col])
    at_birth = [shared[edges.data == birth].max(initial=1) for birth in births]
    return births * np.maximum(np.median(shared) / np.array(at_birth), 1)


def standing_out(module: PersistenceModule, loops: Ints) -> Ints:
    """The longest of these bars, down to the last one that is far longer than the next bar."""
    bars = module.bars
    lives = np.append((bars.deaths - bars.births)[bars.position_of], 0)
    ranks = bars.index_of[loops]
    return loops[ranks <= ranks[lives[ranks] >= STANDS_OUT * lives[ranks + 1]].max(initial=-1)]
