"""Spanning forests: integrating along them, and which vertices belong to a loop."""

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from .._kernels.ordering import component_labels, merging_edges
from .._runtime.sparse_arrays import as_csr
from .._types import Floats, Ints, Mask, Sparse
from .constants import CONTACT_SHARE, SEPARATION, SMALLEST_OBJECT, STRAY_SHARE


def _adjacency(edges: Ints, n_vertices: int) -> Sparse:
    ones = np.ones(len(edges))
    return as_csr((ones, (edges[:, 0], edges[:, 1])), shape=(n_vertices, n_vertices))


def components(edges: Ints, n_vertices: int) -> Ints:
    """A label for each vertex."""
    return component_labels(np.ascontiguousarray(edges, dtype=np.int32), n_vertices)


class Forest:
    """The edges that join two components when taken in order, with a root in each tree.

    For edges in ascending order of length, this is a minimum spanning forest.

    Attributes
    ----------
    edges : ndarray
        The forest's own.
    indices : ndarray
        Their places among the given edges.
    order : ndarray
        The vertices other than roots, each after its parent.
    parent, parent_edge : ndarray
        For each vertex, the next one towards its root, and the place of the edge there among
        `edges`. A root is its own parent, by the edge -1.
    """

    def __init__(self, edges: Ints, n_vertices: int, first_root: int = 0) -> None:
        edges = np.ascontiguousarray(edges, dtype=np.int32)
        self.indices = np.flatnonzero(merging_edges(np.arange(n_vertices, dtype=np.int32), edges))
        self.edges = edges[self.indices]

        labels = components(self.edges, n_vertices)
        roots = np.unique(labels, return_index=True)[1]
        roots[labels[first_root]] = first_root
        # One search covers all the trees, from an extra vertex that is joined to their roots.
        to_roots = np.column_stack([np.full(len(roots), n_vertices), roots])
        joined = _adjacency(np.vstack([self.edges, to_roots]), n_vertices + 1)
        order, parent = breadth_first_order(joined, n_vertices, directed=False)
        self.order = order[1 + len(roots) :]
        self.parent = parent[:n_vertices]
        self.parent[roots] = roots

        tails, heads = self.edges.T
        children = np.where(self.parent[heads] == tails, heads, tails)
        self.parent_edge = np.full(n_vertices, -1)
        self.parent_edge[children] = np.arange(len(children))

    def _from_roots(self, values: Ints, combine: np.ufunc) -> Ints:
        """Combine the vertices' values over the path from its root to each."""
        # Each result covers the path below the vertex's ancestor, and each round doubles that.
        ancestor = self.parent
        while (ancestor != ancestor[ancestor]).any():
            values = combine(values, values[ancestor])
            ancestor = ancestor[ancestor]
        return values

    def integrate(self, steps: Ints) -> Ints:
        """The function on vertices that is 0 at roots, and rises by `steps` along `edges`."""
        children = self.order
        own_edges = self.parent_edge[children]
        rises = np.zeros(len(self.parent), np.int64)
        rises[children] = np.where(self.edges[own_edges, 1] == children, 1, -1) * steps[own_edges]
        return self._from_roots(rises, np.add)

    def last_edges(self) -> Ints:
        """For each vertex, the highest place among `edges` on its way to the root, or -1."""
        return self._from_roots(self.parent_edge, np.maximum)


def own_part(
    edges: Ints, lengths: Floats, n_vertices: int, vertex: int, on_others: Ints, closed_at: Floats
) -> tuple[Mask, Mask]:
    """The vertices that belong to the loop through `vertex`, and the strays.

    `edges` ascend in length. The loop has its component, without other loops that are separate
    objects. `on_others` are vertices on other loops, and `closed_at` the length at which both that
    loop and this one are closed. Another is separate if the way to it takes a clearly longer edge,
    which is then the border. Strays lie in components that are too small to be objects.
    """
    forest = Forest(edges, n_vertices, vertex)
    borders = forest.last_edges()[on_others]
    is_separate = (borders >= 0) & (lengths[forest.indices[borders]] > SEPARATION * closed_at)
    labels = components(np.delete(forest.edges, borders[is_separate], axis=0), n_vertices)
    sizes = np.bincount(labels)
    is_own = labels == labels[vertex]
    if is_separate.any():
        crossing = edges[is_own[edges[:, 0]] != is_own[edges[:, 1]]]
        n_touching = np.bincount(labels[np.unique(crossing)], minlength=len(sizes))
        is_own |= (n_touching >= CONTACT_SHARE * sizes)[labels]
    is_small = sizes[labels] < max(SMALLEST_OBJECT, STRAY_SHARE * sizes[labels[vertex]])
    return is_own, is_small & ~is_own
