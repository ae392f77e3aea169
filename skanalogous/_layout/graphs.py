"""Either side's neighbour graph, on the vertices of one cluster of X."""

import numpy as np
from scipy import sparse

from .._clusters.constants import N_NEIGHBOURS
from .._clusters.tree import ClusterTree
from .._types import Floats, Ints, Sparse


def last_weight(tree: ClusterTree) -> float:
    """That of a usual vertex's last neighbour. It is high in a given graph with few edges."""
    lists = tree.neighbours.lists
    starts = lists.indptr[:-1][np.diff(lists.indptr) > 0]
    return float(np.median(np.minimum.reduceat(lists.data, starts))) if len(starts) else 0.0


def graph_among(tree: ClusterTree, rows: Ints, least: float) -> Sparse:
    """The symmetric graph of the tree's neighbours, with a vertex for each of the rows.

    Neighbours below the `least` weight are left out, as a longer list would make any mode rougher.
    Rows that are identical on this side are each other's neighbours. Each is joined to a random one
    of its copies and of its neighbours' copies, so the graph has no more edges than any other.
    """
    n, vertices = len(rows), tree.vertices[rows]
    listed = tree.neighbours.lists[vertices].tocoo()
    counts = np.bincount(vertices, minlength=tree.graph.n)
    order = np.lexsort((np.random.default_rng(0).permutation(n), vertices))
    firsts, places = np.cumsum(counts) - counts, np.argsort(order)
    is_inside = (counts[listed.col] > 0) & (listed.data >= least)
    copies = np.flatnonzero(counts[vertices] > 1)
    tails = np.append(listed.row[is_inside], copies)
    at = np.append(listed.col[is_inside], vertices[copies])
    heads = order[firsts[at] + (places[tails] + 1 - firsts[at]) % counts[at]]
    shares = 1 / counts[vertices]
    # A full list of neighbours weighs half their number.
    to_copies = (1 - shares[copies]) * N_NEIGHBOURS / 2
    weights = np.append(listed.data[is_inside] * shares[listed.row[is_inside]], to_copies)
    one_way = sparse.csr_array((weights, (tails, heads)), shape=(n, n))
    return (one_way + one_way.T).tocsr()


def trusted_graph(tree: ClusterTree, vertices: Ints) -> Sparse:
    """X's graph, where an edge whose ends share few neighbours counts little, as a short circuit.

    A vertex's edges weigh 1 on average.
    """
    graph = tree.graph.among(vertices)
    weights: Floats = np.sqrt(graph.plain * graph.weights)
    return graph.matrix(weights * (len(vertices) / (weights.sum() or 1)))
