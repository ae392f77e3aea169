"""Estimates of the memory that a barcode takes."""

import math

import numpy as np
from scipy.special import comb

from .._types import Ints

# A float64 entry, its int32 annotation, and its share of the bands being sorted.
BYTES_PER_ENTRY = 16
# In a Rips H2, also its rank twice over, and its state in the skeleton of an extension.
BYTES_PER_EDGE_OF_VOIDS = 28
# With its rank, twice over, its level, and its place in the sorted list.
BYTES_PER_RANKED_ENTRY = 56
# Simplices are enumerated, not stored; this covers the cocycles and the working column.
BYTES_PER_SIMPLEX = 16
# Without a matrix: the trees, the edges that stay sorted, and a band of further ones.
BYTES_PER_POINT = 6000
# An edge that is held: its ends and its value, twice while they are sorted, and its adjacency.
BYTES_PER_HELD_EDGE = 48
# For a pair that has no entry: its annotation, and its bits of adjacency.
BYTES_PER_PAIR = 4.5
# A sparse graph, with the paths that judge its holes: for each row or edge, and for any graph.
BYTES_PER_LISTED_EDGE, BYTES_PER_GRAPH = 400, 2**25
# Bitsets are faster than long lists. They serve a graph with an edge among every so many pairs.
MOST_PAIRS_PER_EDGE = 50


def count_subsets(n: int, size: int) -> float:
    return float(comb(n, size))


def count_cliques(degrees: Ints, dimension: int) -> float:
    """A bound on the simplices of a flag complex, exact for a complete graph."""
    return float(np.sum(comb(degrees, dimension))) / (dimension + 1)


def barcode_bytes(n_entries: float, n_simplices: float, dimension: int) -> float:
    """For a matrix with `n_entries`, and a complex with `n_simplices` of the dimension."""
    if dimension <= 1:
        return BYTES_PER_ENTRY * n_entries
    return BYTES_PER_RANKED_ENTRY * n_entries + BYTES_PER_SIMPLEX * n_simplices


def rips_bytes(n: int, dimension: int, complete: bool = True) -> float:
    """Above dimension 2, this leaves out the simplices unless the graph is `complete`."""
    if dimension == 2:
        return BYTES_PER_EDGE_OF_VOIDS * math.comb(n, 2)
    return barcode_bytes(math.comb(n, 2), complete and count_subsets(n, dimension + 1), dimension)


def tree_bytes(n: int, is_linear: bool) -> float:
    """For a Rips barcode of dimension 0 or 1 whose edges come from a tree, and not a matrix."""
    of_pairs = 0 if is_linear else BYTES_PER_PAIR * math.comb(n, 2)
    # Few points have fewer edges in all than the tree would keep.
    return min(BYTES_PER_POINT * n + of_pairs, rips_bytes(n, 1))


def suits_bitsets(n: int, n_edges: int) -> bool:
    return math.comb(n, 2) <= MOST_PAIRS_PER_EDGE * n_edges


def graph_bytes(n: int, n_edges: int) -> float:
    """For a Rips barcode of dimension 0 or 1 on a sparse graph."""
    of_pairs = BYTES_PER_PAIR * math.comb(n, 2) if suits_bitsets(n, n_edges) else 0
    return min(BYTES_PER_GRAPH + BYTES_PER_LISTED_EDGE * (n + n_edges) + of_pairs, rips_bytes(n, 1))


def witness_bytes(n: int, m: int, dimension: int) -> float:
    """The matrix is held once for each side. This leaves out the simplices."""
    return 8.0 * n * m + barcode_bytes(n * m, 0, dimension)
