"""Either side's neighbour graph, on the vertices of one cluster of X."""

import numpy as np
from scipy import sparse

from .._clusters.constants import N_NEIGHBOURS
from .._clusters.graph import tails_of
from .._clusters.tree import ClusterTree
from .._runtime.blocks import in_blocks
from .._types import Floats, Ints, Sparse


def last_weight(tree: ClusterTree) -> float:
    """That of a usual vertex's last neighbour. It is high in a given graph with few edges."""
    lists = tree.neighbours.lists
    starts = lists.indptr[:-1][np.diff(lists.indptr) > 0]
    return float(np.median(np.minimum.reduceat(lists.data, starts))) if len(starts) else 0.0


def lists_among(tree: ClusterTree, rows: Ints, least: float) -> Sparse:
    """The tree's neighbours, with a vertex for each of the rows.

    Neighbours below the `least` weight are left out, as a longer list would make any mode rougher.
    Rows that are identical on this side are each other's neighbours. Each is joined to a random one
    of its copies and of its neighbours' copies, so the graph has no more edges than any other.
    """
    n, vertices = len(rows), tree.vertices[rows]
    counts = np.bincount(vertices, minlength=tree.graph.n)
    order = np.lexsort((np.random.default_rng(0).permutation(n), vertices)).astype(np.int32)
    firsts, places, shares = np.cumsum(counts) - counts, np.argsort(order), 1 / counts[vertices]

    def copy_at(tails: Ints, at: Ints) -> Ints:
        return order[firsts[at] + (places[tails] + 1 - firsts[at]) % counts[at]]

    listed = tree.neighbours.lists[vertices]
    listed.data[(counts == 0)[listed.indices] | (listed.data < least)] = 0
    listed.eliminate_zeros()
    heads = in_blocks(copy_at, tails_of(listed.indptr), listed.indices)
    listed.data *= np.repeat(shares, np.diff(listed.indptr))
    lists = sparse.csr_array((listed.data, heads, listed.indptr), shape=(n, n))
    lists.sort_indices()
    if not len(copies := np.flatnonzero(shares < 1).astype(np.int32)):
        return lists
    # A full list of neighbours weighs half their number.
    weights = (1 - shares[copies]) * N_NEIGHBOURS / 2
    return lists + sparse.csr_array((weights, (copies, copy_at(copies, vertices[copies]))), (n, n))


def graph_among(tree: ClusterTree, rows: Ints, least: float) -> Sparse:
    """The symmetric graph of the `lists_among`."""
    lists = lists_among(tree, rows, least)
    return (lists + lists.T).tocsr()


def trusted_graph(tree: ClusterTree, vertices: Ints) -> Sparse:
    """X's graph, where an edge whose ends share few neighbours counts little, as a short circuit.

    A vertex's edges weigh 1 on average.
    """
    graph = tree.graph if len(vertices) == tree.graph.n else tree.graph.among(vertices)
    weights: Floats = np.sqrt(graph.plain * graph.weights)
    return graph.matrix(weights * (len(vertices) / (weights.sum() or 1)))
