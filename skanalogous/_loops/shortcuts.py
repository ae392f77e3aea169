"""The shortest paths of a large graph, as far as a few landmarks tell them."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import dijkstra

from .._checks.graphs import Edges, graph_of_shortest
from .._kernels.adjacency import Adjacency
from .._kernels.ordering import component_labels
from .._persistence.graph_rips import GraphRipsComplex
from .._runtime.parallel import checkpoint
from .._spaces.sparse_graph import SparseGraph
from .._types import Floats, Ints

# So many landmarks are spread as the rows are. Holes lie where rows are few, so in each of some
# rounds, the landmarks with the farthest rows make those landmarks too.
N_SPREAD, N_ROUNDS, N_PER_ROUND = 128, 8, 64


def _nearest_landmarks(graph: SparseGraph) -> tuple[Ints, Floats]:
    """Each row's, and its distance along paths. They do not depend on the order of the rows."""
    edges, lengths = graph.edges()
    order = np.argsort(np.bincount(edges.ravel(), np.repeat(lengths, 2), graph.n), kind="stable")
    one_per_component = np.unique(component_labels(edges, graph.n)[order], return_index=True)[1]
    landmarks = np.union1d(order[one_per_component], order[:: 1 + graph.n // N_SPREAD])
    for _ in range(N_ROUNDS + 1):
        checkpoint()
        gaps, _, nearest = dijkstra(
            graph.graph, indices=landmarks, min_only=True, return_predecessors=True
        )
        by_gap = order[np.argsort(-gaps[order], kind="stable")]
        farthest = np.sort(np.unique(nearest[by_gap], return_index=True)[1])[:N_PER_ROUND]
        landmarks = np.union1d(landmarks, by_gap[farthest])
    return nearest, gaps


def _across(graph: SparseGraph, holes: list[Ints]) -> Iterator[tuple[Ints, Ints, Floats]]:
    """The paths among the rows around each hole, from the smallest, up to as many as edges."""
    adjacency, n_spare = Adjacency(graph.graph), graph.graph.nnz
    for rows in sorted(holes, key=len):
        if (n_spare := n_spare - len(rows) ** 2) < 0:
            return
        first, second = np.triu_indices(len(rows), 1)
        square = adjacency.path_lengths(rows, np.broadcast_to(rows, (len(rows), len(rows))))
        yield rows[first], rows[second], square[first, second]


class ShortcutComplex(GraphRipsComplex):
    """A graph with enough of its paths, as further edges, to fill every hole.

    Each row is joined to its nearest landmark and to those of its neighbours, and the landmarks to
    each other. Such an edge has a detour of two that are no longer, so it starts no bar. That would
    fill a small hole too late, so the rows around each of the `holes` are joined as well.

    It serves a judgement, which also measures components. So `values` gives the pairs that are no
    edges their path by way of landmarks, and no cycle may rest on it.
    """

    def __init__(self, graph: SparseGraph, holes: list[Ints]) -> None:
        nearest, gaps = _nearest_landmarks(graph)
        edges, lengths = graph.edges()
        crosses = nearest[edges[:, 0]] != nearest[edges[:, 1]]
        (tails, heads), steps = edges[crosses].T, lengths[crosses]
        # Landmarks that are alone in their components, however many, share the last place.
        linked = np.unique(nearest[edges[crosses]])
        places = np.where(np.isin(nearest, linked), linked.searchsorted(nearest), len(linked))
        borders = Edges(places[tails], places[heads], gaps[tails] + steps + gaps[heads])
        between = dijkstra(graph_of_shortest(borders, len(linked) + 1))
        first, second = np.nonzero(np.triu(between < np.inf, 1))
        parts = [
            (edges[:, 0], edges[:, 1], lengths),
            (np.arange(graph.n), nearest, gaps),
            (tails, nearest[heads], steps + gaps[heads]),
            (heads, nearest[tails], steps + gaps[tails]),
            (linked[first], linked[second], between[first, second]),
            *_across(graph, holes),
        ]
        joined = Edges(*map(np.concatenate, zip(*parts, strict=True)))
        # The estimate for the graph's own barcode covers this one.
        super().__init__(SparseGraph(graph_of_shortest(joined, graph.n)), math.inf, math.inf)
        self._gaps, self._places, self._between = gaps, places, between

    def values(self, simplices: Ints) -> Floats:
        values = super().values(simplices)
        if simplices.shape[1] != 2:
            return values
        tails, heads = simplices.T
        between = self._between[self._places[tails], self._places[heads]]
        return np.where(values < np.inf, values, self._gaps[tails] + between + self._gaps[heads])
