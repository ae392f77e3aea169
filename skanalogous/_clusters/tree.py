"""One side's cluster tree, with the separation of each branch."""

from collections.abc import Sequence

import numpy as np

from .._kernels.clustering import merge_tree
from .._runtime.storage import lazy
from .._types import Floats, Ints
from .constants import NEARLY_ALL, USUAL_WIDTH
from .graph import Cuts, Graph, canonical_order
from .neighbours import Neighbours

# What a tree holds at most, with the clusters found in it.
BYTES_PER_EDGE, BYTES_PER_ROW = 56, 400


def _largest_apart(ranges: Ints, values: Floats, n: int) -> Floats:
    """For each range, the largest value of any that does not meet it."""
    before, after = np.zeros(n + 1), np.zeros(n + 1)
    np.maximum.at(before, ranges[:, 1], values)
    np.maximum.at(after, ranges[:, 0], values)
    before, after = np.maximum.accumulate(before), np.maximum.accumulate(after[::-1])[::-1]
    return np.maximum(before[ranges[:, 0]], after[ranges[:, 1]])


def _range_maxima(values: Floats, starts: Ints, stops: Ints) -> Floats:
    """Of ``values[start:stop]``, and 0 for an empty range. Each is covered by two windows."""
    found, levels = np.zeros(len(starts)), np.frexp(stops - starts)[1] - 1
    for level in range(levels.max(initial=-1) + 1):
        at, size = np.flatnonzero(levels == level), 2**level
        found[at] = np.maximum(values[starts[at]], values[stops[at] - size])
        values = np.maximum(values[:-size], values[size:])
    return found


class ClusterTree:
    """The vertices are numbered so that each group of the tree is a range of them.

    Attributes
    ----------
    neighbours : Neighbours
        In that numbering.
    masses : ndarray
        The number of rows of each vertex.
    graph : Graph
    branches : ndarray of shape (n_branches, 2)
        The ranges on both sides of each merge of two groups that could be clusters, and the
        graph's components that could be, if there are several.
    separations : ndarray of shape (n_branches,)
        From 1 on, a branch is set apart by more than chance.
    is_fragment : ndarray of bool
        The vertices whose component is too small to be a cluster.
    """

    def __init__(self, neighbours: Neighbours) -> None:
        canonical = canonical_order(neighbours.lists)
        graph = Graph.of(neighbours.lists[canonical][:, canonical])
        order, self._merges, ways_out = merge_tree(graph.starts, graph.heads, graph.weights)
        # For each vertex, of the merge between it and the next: the cut around it, and its range.
        self._ways_out, self._ranges = np.zeros(graph.n), np.zeros((graph.n, 2), int)
        self._ways_out[self._merges[:, 1] - 1] = ways_out
        self._ranges[self._merges[:, 1] - 1] = self._merges[:, ::2]
        self.graph = graph = graph.among(order)
        self.neighbours = neighbours.renumbered(canonical[order])
        self.masses = np.bincount(self.neighbours.vertices)

        least = neighbours.smallest_cluster
        merges = self._merges[np.diff(self._merges).min(axis=1) >= least]
        sides = np.vstack([merges[:, :2], merges[:, 1:]])
        # Two consecutive vertices are in one component unless no merge joins them.
        ends = np.setdiff1d(np.arange(graph.n + 1), self._merges[:, 1])
        parts = np.column_stack([ends[:-1], ends[1:]])
        is_large = np.diff(ends) >= neighbours.smallest_group
        is_large |= self.neighbours.is_duplicate_cluster[ends[:-1]]
        self.is_fragment = np.repeat(~is_large & is_large.any(), np.diff(ends))
        parts = parts[is_large] if is_large.sum() > 1 else parts[:0]
        self.branches = np.vstack([sides, parts])
        self.separations = np.append(self._separations(sides), np.full(len(parts), np.inf))

    def _separations(self, ranges: Ints) -> Floats:
        """A thin tail does not set its blob apart, so some other branch must be as wide."""
        n = self.graph.n
        widest = _range_maxima(self._ways_out, ranges[:, 0], ranges[:, 1] - 1)
        cuts = self.graph.cuts(np.arange(n), ranges)
        way_out, way_through, width = cuts.capped(widest)
        elsewhere = _largest_apart(ranges, np.maximum(cuts.way_through, way_out), n)
        way_through = np.minimum(way_through, elsewhere)
        width = np.minimum(width, _largest_apart(ranges, cuts.width, n))
        return Cuts(way_out, way_through, width).separations(n)

    def _cuts_of(self, members: Ints, graph: Graph, places: Ints) -> Cuts:
        """Of any ascending vertices, which have those `places` in the `graph`."""
        ranges = self._ranges[members]
        is_inside = np.diff(np.searchsorted(members, ranges)) >= NEARLY_ALL * np.diff(ranges)
        widest = self._ways_out[members[is_inside[:, 0]]].max(initial=0, keepdims=True)
        return graph.cuts(places, [0, len(places)]).capped(widest)

    def separation(self, members: Ints) -> float:
        """Of any ascending vertices, from all others."""
        return float(self._cuts_of(members, self.graph, members).separations(self.graph.n)[0])

    def separations_within(self, whole: Ints, parts: Sequence[Ints]) -> Floats:
        """Of some parts of the ascending vertices `whole`, each from the rest of those.

        A small part is narrow, but it has no chance gaps unless the others are narrow too. So each
        counts as wide as the widest, up to the usual width.
        """
        graph = self.graph.among(whole)
        found = [self._cuts_of(part, graph, np.searchsorted(whole, part)) for part in parts]
        way_out, way_through, width = np.hstack(found)
        width = np.maximum(width, min(width.max(), USUAL_WIDTH))
        return Cuts(way_out, way_through, width).separations(self.graph.n)

    def twigs(self, least: int) -> Ints:
        """For each vertex, the largest group of the tree that has no two parts of that size."""
        middles = self._merges[:, 1]
        forks = np.sort(middles[np.diff(self._merges).min(axis=1) >= least])
        starts, _, stops = self._merges.T
        is_plain = np.searchsorted(forks, stops) == np.searchsorted(forks, starts, "right")
        is_first = np.ones(self.graph.n, bool)
        is_first[middles[is_plain]] = False
        return np.cumsum(is_first) - 1

    @property
    def vertices(self) -> Ints:
        """Each row's."""
        return self.neighbours.vertices

    @property
    def n_bytes(self) -> int:
        """An estimate."""
        return BYTES_PER_EDGE * len(self.graph.heads) + BYTES_PER_ROW * len(self.vertices)

    def has_graph_of(self, other: "ClusterTree") -> bool:
        """Whether both sides rank every row's neighbours alike."""
        own, others = self.neighbours.lists, other.neighbours.lists
        return np.array_equal(self.vertices, other.vertices) and not (own != others).nnz

    @lazy
    def rows(self) -> Ints:
        """One for each vertex."""
        return self.rows_for(self)

    def rows_for(self, other: "ClusterTree") -> Ints:
        """A row for each vertex. Its vertex in the other does not depend on the rows' order."""
        return np.lexsort((other.vertices, self.vertices))[np.cumsum(self.masses) - 1]

    def members(self, rows: Ints) -> Ints:
        """The vertices that have most of their rows among these, ascending."""
        vertices, counts = np.unique(self.vertices[rows], return_counts=True)
        return vertices[2 * counts > self.masses[vertices]]

    @lazy
    def _levels(self) -> Floats:
        """Between consecutive vertices: the share of all pairs of rows that join sooner.

        The merges count in order of size, and the pairs of equally large ones count half.
        """
        rows_before = np.append(0.0, np.cumsum(self.masses))
        n_rows = rows_before[-1]
        first, second = np.diff(rows_before[self._merges]).T
        sizes, groups = np.unique(first + second, return_inverse=True)
        n_pairs = np.bincount(groups, 2 * first * second, len(sizes)) / n_rows**2
        in_vertices = np.square(self.masses / n_rows).sum()
        levels = np.full(self.graph.n - 1, (1 + in_vertices + n_pairs.sum()) / 2)
        levels[self._merges[:, 1] - 1] = (in_vertices + np.cumsum(n_pairs) - n_pairs / 2)[groups]
        return levels

    def remoteness(self, first: Ints, second: Ints) -> Floats:
        """For pairs of rows, the share of all pairs that the tree joins sooner: 0.5 by chance."""
        ends = self.vertices[first], self.vertices[second]
        found = _range_maxima(self._levels, np.minimum(*ends), np.maximum(*ends))
        return np.maximum(found, np.square(self.masses / len(self.vertices)).sum() / 2)
