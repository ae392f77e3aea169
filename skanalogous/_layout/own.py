"""The layout of one data set: all that its own graph can tell, for every Y that it meets."""

from typing import NamedTuple

import numpy as np

from .._clusters.own import OwnClusters
from .._clusters.partition import ramp, rows_by_group
from .._clusters.tree import ClusterTree
from .._runtime.storage import is_known, lazy
from .._types import Floats, Ints, Sparse
from .constants import (
    LEAST_WEIGHT,
    MODE_PATCHES,
    NOISE_SMOOTHNESS,
    PRIOR,
    PRIOR_WITH_MORE,
    WEIGHT_POWER,
)
from .graphs import graph_among, last_weight, lists_among, trusted_graph
from .modes import slow_modes, smoothness
from .patches import Shortness, patches_of
from .rings import Ring, ring_of

# Of the modes of all the rows, and the ring.
BYTES_PER_VERTEX = 100


class Part(NamedTuple):
    """A cluster of X that has a mode with a weight."""

    vertices: Ints
    # Of all the vertices.
    share: float
    # A column for each such mode, with its smoothness in X and its weight.
    modes: Floats
    smoothness: Floats
    weights: Floats
    shortness: Shortness


def _modes_of(tree: ClusterTree, vertices: Ints, rows: Ints) -> Floats:
    return slow_modes(trusted_graph(tree, vertices), patches_of(tree, rows, MODE_PATCHES))


class OwnLayout:
    def __init__(self, clusters: OwnClusters) -> None:
        self.clusters, self.tree = clusters, clusters.tree
        self._least = last_weight(self.tree)

    def graph_in(self, tree: ClusterTree, rows: Ints) -> Sparse:
        """That of either side among some rows, with no more neighbours than X has."""
        return graph_among(tree, rows, self._least)

    def lists_in(self, tree: ClusterTree, rows: Ints) -> Sparse:
        """The same, before it is made symmetric."""
        return lists_among(tree, rows, self._least)

    def shortness_in(self, tree: ClusterTree, rows: Ints, graph: Sparse) -> Shortness:
        """From their `graph_in` the tree. Paths also lead through rows that lie among them."""
        is_beside = np.zeros(tree.graph.n, bool)
        is_beside[tree.neighbours.lists[tree.vertices[rows]].indices] = True
        is_beside[tree.vertices[rows]] = False
        if not is_beside.any():
            return Shortness(tree, rows, graph, len(rows))
        wider = np.append(rows, tree.rows[is_beside])
        return Shortness(tree, wider, self.graph_in(tree, wider), len(rows))

    @lazy
    def _modes_of_all(self) -> Floats:
        return _modes_of(self.tree, np.arange(self.tree.graph.n), self.tree.rows)

    def _part(self, vertices: Ints) -> Part | None:
        tree, rows, n = self.tree, self.tree.rows[vertices], self.tree.graph.n
        if len(vertices) < tree.neighbours.smallest_cluster:
            return None
        modes = self._modes_of_all if len(vertices) == n else _modes_of(tree, vertices, rows)
        graph = self.graph_in(tree, rows)
        values, axes = np.linalg.eigh(smoothness(graph, modes))
        weights = ramp(values, (NOISE_SMOOTHNESS, 1)) ** WEIGHT_POWER
        if len(vertices) == n:
            weights[-2:] = np.maximum(weights[-2:], LEAST_WEIGHT * (values[-2:] > 0))
        if not weights.any() or not graph.nnz:
            return None
        values, modes, weights = (
            values[weights > 0],
            modes @ axes[:, weights > 0],
            weights[weights > 0],
        )
        return Part(
            vertices, len(rows) / n, modes, values, weights, self.shortness_in(tree, rows, graph)
        )

    @lazy
    def parts(self) -> list[Part]:
        found = map(self._part, rows_by_group(self.clusters.by_gaps[self.tree.rows]))
        return [part for part in found if part is not None]

    @property
    def weight(self) -> float:
        """Of all the modes."""
        return float(sum(part.share * part.weights.sum() for part in self.parts))

    @property
    def due(self) -> float:
        """The weight, and what counts as kept in any case."""
        has_more = self.clusters.by_gaps.any() or self.is_ring
        return self.weight + (PRIOR_WITH_MORE if has_more else PRIOR)

    @lazy
    def ring(self) -> Ring:
        """Of all the rows, whatever their clusters, as those may be its arcs."""
        return ring_of(self.tree, self._modes_of_all)

    @property
    def is_ring(self) -> bool:
        return self.ring.evidence >= 1

    def complete(self) -> None:
        """Work out now what every Y will ask for, so that no two threads both do."""
        _ = self.parts, self.ring, self.clusters.nearness

    @property
    def n_bytes(self) -> int:
        """An estimate, which takes no work that has not been done."""
        parts = self.parts if is_known(self, "parts") else []
        of_parts = sum(part.modes.nbytes + part.shortness.n_bytes for part in parts)
        return BYTES_PER_VERTEX * self.tree.graph.n + of_parts
