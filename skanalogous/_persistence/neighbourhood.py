"""The relative neighbourhood graph of points in up to three dimensions."""

import numpy as np

from .._kernels.kdtree import KDTree
from .._kernels.ordering import merging_edges
from .._types import Floats, Ints
from .bands import Band


class Neighbourhood:
    """The edges, in order, that no earlier two join by way of a third point.

    Equal points count once, so `points`, `tree` and `edges` are of the distinct ones. Those are
    the first of their kind among the given `vertices`, whose order they keep.
    """

    def __init__(self, points: Floats, tree: KDTree) -> None:
        self.vertices = np.arange(len(points), dtype=np.int32)
        # For each given point, its place among the distinct ones. None where all are distinct.
        self.places: Ints | None = None
        ascending = np.sort(points[:, 0])
        if (ascending[1:] == ascending[:-1]).any():
            order = np.lexsort(points.T)
            is_first = np.append(True, np.diff(points[order], axis=0).any(axis=1))
            if not is_first.all():
                firsts = np.empty_like(order)
                firsts[order] = order[is_first][np.cumsum(is_first) - 1]
                self.vertices = self.vertices[firsts == self.vertices]
                self.places = np.searchsorted(self.vertices, firsts).astype(np.int32)
                points = points[self.vertices]
                tree = KDTree(points)
        self.points, self.tree = points, tree
        self.edges, self.lengths = tree.neighbourhood_graph()

    def on_distinct(self, edges: Ints) -> Ints:
        """Edges between the given points, as edges between the distinct ones."""
        return np.ascontiguousarray(edges) if self.places is None else self.places.take(edges)

    def with_copies(self) -> Band:
        """On the given points, each copy joined to its first. It has the spanning tree's edges."""
        edges, lengths = self.vertices[self.edges], self.lengths
        if self.places is not None:
            firsts = self.vertices[self.places]
            copies = np.flatnonzero(firsts != np.arange(len(firsts))).astype(np.int32)
            edges = np.vstack([np.column_stack([firsts[copies], copies]), edges])
            lengths = np.append(np.zeros(len(copies)), lengths)
        return Band(edges, lengths, np.inf)

    def last_birth(self) -> float:
        """No bar of H1 starts later: those start at the edges outside the spanning tree."""
        merges = merging_edges(np.arange(len(self.points), dtype=np.int32), self.edges)
        return float(self.lengths.max(where=~merges, initial=0))
