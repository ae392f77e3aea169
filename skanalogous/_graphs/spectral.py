"""Effective resistance and diffusion distance, from the slowest modes of a random walk.

After Damrich, Berens and Kobak, "Persistent homology for high-dimensional data based on spectral
methods" (2024). Each graph gives every row coordinates, and the squared distances of the graphs
are added. docs/methods/distances.md has the formulas.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from .._kernels.distances import approach, euclidean
from .._runtime.blocks import condensed_from_blocks, nearest_in_blocks, row_blocks
from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored
from .._spaces.search import Nearest, NeighbourSearch
from .._types import Floats, Ints, Sparse
from .eigenpairs import slowest_modes
from .neighbours import MUTUAL, NEAREST, components_of, graph_of, unweighted, with_weak_edges_raised
from .placement import SpectralLayer, among_neighbours, equal_affinities, narrowed
from .space import Geometry

# Modes of the wide graph, of the strict graph, and of a graph that the user gives. The strict
# graph has only to say which rows are far apart; its finer modes would show gaps in the sample.
WIDE_MODES, STRICT_MODES, GIVEN_MODES = 30, 6, 12
# By default a walk lasts until this mode has faded to this share of the slowest, and at least
# this many steps.
FADING_MODE, FADED, FEWEST_STEPS = 6, 0.1, 8
# The variance of the kernel that places a row, as a share of the variance of all rows.
KERNEL_SHARE = 1.0
# Rates within this share of each other, or within a solver's error, are one repeated eigenvalue.
SAME_RATE, RATE_ERROR = 1e-8, 1e-13


def resistance_weights(rates: Floats) -> Floats:
    """The squared weight of each mode, from the Laplacian's eigenvalues."""
    return np.maximum(1 - rates, 0) ** 2 / np.maximum(rates, 1e-12)


def diffusion_weights(rates: Floats, steps: float, slowest: float) -> Floats:
    """Relative to the slowest mode, so that a long walk does not round every weight to zero."""
    return (np.maximum(1 - rates, 0) / max(1 - slowest, 1e-12)) ** (2 * steps)


def default_steps(rates: Floats) -> float:
    lasting = rates[rates < 1][:FADING_MODE]
    if len(lasting) < FADING_MODE or lasting[0] >= (1 - SAME_RATE) * lasting[-1]:
        return FEWEST_STEPS
    return max(FEWEST_STEPS, math.log(FADED) / math.log((1 - lasting[-1]) / (1 - lasting[0])))


def _without_rounding(rates: Floats) -> Floats:
    """Rates that only rounding tells from the last, or from 1, become that.

    Their modes have no weight. Where no other has any, as in a star, rounding would set the unit.
    """
    rates = np.where(rates >= (1 - SAME_RATE) * rates[-1] - RATE_ERROR, rates[-1], rates)
    return np.where(rates >= 1 - SAME_RATE, 1.0, rates)


@dataclass(frozen=True, eq=False)
class SpectralPlaces(Stored):
    layers: Sequence[SpectralLayer]

    def __getitem__(self, rows: Any) -> "SpectralPlaces":
        return SpectralPlaces([SpectralLayer(c[rows], x[rows]) for c, x in self.layers])

    def __len__(self) -> int:
        return len(self.layers[0].components)


def embed(graph: Sparse, n_modes: int, diffuses: bool, steps: float | None) -> SpectralLayer:
    """Values on the vertices, whose mean over a row's neighbours gives that row's coordinates."""
    n_components, components = components_of(graph)
    order = np.argsort(components, kind="stable")
    ends = np.append(0, np.cumsum(np.bincount(components)))
    if n_components > 1:
        graph = graph[order][:, order]
    found = []
    for component in range(n_components):
        checkpoint()
        start, stop = ends[component : component + 2]
        if stop - start > 2:
            block = graph if n_components == 1 else graph[start:stop, start:stop]
            rates, modes = slowest_modes(block, n_modes + 1)
            found.append((order[start:stop], _without_rounding(rates), modes))
    weigh: Callable[[Floats], Floats] = resistance_weights
    if diffuses and found:
        # The largest component sets the length of the walk; of several, the one with the longest.
        steps = steps or max((len(f[0]), default_steps(f[1])) for f in found)[1]
        weigh = partial(diffusion_weights, steps=steps, slowest=min(f[1][0] for f in found))
    values = np.zeros((len(components), n_modes))
    for vertices, rates, modes in found:
        if len(rates) > n_modes:
            # On a path, the longest of shapes, rates grow with the square of their rank. A mode
            # that is slower still tells of a few edges between clusters, and would dwarf the rest.
            rates = np.maximum(rates, rates[n_modes] / (n_modes + 1) ** 2)
        weights = weigh(rates)
        # Weights fall to zero at the first mode left out. So no distance depends on which of
        # several equally slow modes the solver happened to return.
        floor = weights[n_modes] if len(rates) > n_modes else 0
        kept = np.sqrt(np.maximum(weights[:n_modes] - floor, 0))
        # The mean over neighbours is one step of the walk, which multiplies by 1 - rate.
        values[vertices, : len(kept)] = modes[:, :n_modes] * (
            kept / np.maximum(1 - rates[:n_modes], 1e-6)
        )
    return SpectralLayer(components, values)


def _unit_and_gap(layer: SpectralLayer, share: float) -> tuple[float, float]:
    """The factor that gives the mean squared distance `share`, and that across components.

    Two components are as far apart as two rows of one can be.
    """
    components, coordinates = layer
    n, sizes = len(components), np.bincount(components)
    members = sparse.csr_array((np.ones(n), (components, np.arange(n))), shape=(len(sizes), n))
    centres = members @ coordinates / np.maximum(sizes, 1)[:, None]
    squares = np.square(coordinates - centres[components]).sum(axis=1)
    gap = 4 * squares.max() or 1.0
    mean = (2 * squares @ sizes[components] + gap * (n**2 - sizes @ sizes)) / n**2 or 1.0
    return math.sqrt(share / mean), gap * share / mean


class SpectralGeometry(Geometry):
    """The sum of the layers' squared distances. For diffusion, its square root.

    Attributes
    ----------
    vertices : list of SpectralLayer
        What `embed` gave for each graph, in units that make the mean of the sum 1.
    gaps : list of float
        For each graph, the squared distance between two components.
    search, counts
        Finds a row's neighbours, and how many count in each graph. Without a search, a row
        lists its own.
    """

    # Whether the given graph joins most pairs within its parts, as a kernel does. Every row's
    # neighbours are then scattered by design, and shifting rows would tear a loop into clumps.
    joins_most_pairs = False

    def __init__(self, diffuses: bool, search: NeighbourSearch | None, is_weighted: bool) -> None:
        self.obeys_triangle_inequality = self.diffuses = diffuses
        self.search, self.is_weighted = search, is_weighted
        self.vertices: list[SpectralLayer] = []
        self.gaps: list[float] = []
        self.counts: list[int] = []

    @classmethod
    def of_neighbours(
        cls,
        search: NeighbourSearch,
        found: Nearest,
        count: int,
        diffuses: bool,
        steps: float | None,
    ) -> "SpectralGeometry":
        """From a wide graph, which averages noise away, and a strict one, which has no short cut.

        Rows are near only if they are near in both, so a loop that short cuts close stays open.
        """
        self = cls(diffuses, search, is_weighted=False)
        strict = graph_of(found, search.n, min(count, NEAREST), min(count, MUTUAL))
        for graph, n_modes, n_nearest in (
            (unweighted(graph_of(found, search.n, count)), WIDE_MODES, count),
            (unweighted(strict), STRICT_MODES, min(count, MUTUAL)),
        ):
            self._add(graph, embed(graph, n_modes, diffuses, steps), share=0.5)
            self.counts.append(n_nearest)
        return self

    @classmethod
    def of_graph(
        cls, graph: Sparse, is_weighted: bool, diffuses: bool, steps: float | None
    ) -> tuple["SpectralGeometry", SpectralPlaces]:
        self = cls(diffuses, None, is_weighted)
        graph = graph if is_weighted else unweighted(graph)
        graph = graph.copy()
        graph.data /= graph.data.max(initial=0)
        graph.eliminate_zeros()
        vertices = embed(with_weak_edges_raised(graph), GIVEN_MODES, diffuses, steps)
        # Between its parts, only underflow decides whether a kernel has entries.
        parts, sizes = vertices.components, np.bincount(vertices.components)
        is_within = np.repeat(parts, np.diff(graph.indptr)) == parts[graph.indices]
        self.joins_most_pairs = bool(np.count_nonzero(is_within) > sizes @ sizes / 2)
        self._add(graph, vertices, share=1.0)
        return self, self.locate_training(graph)

    def _add(self, graph: Sparse, vertices: SpectralLayer, share: float) -> None:
        """Take a graph in, in the unit that gives its rows the mean squared distance `share`."""
        means = among_neighbours(graph, vertices, None).coordinates
        unit, gap = _unit_and_gap(SpectralLayer(vertices.components, means), share)
        coordinates = vertices.coordinates * unit
        if self.search is not None:
            # Two graphs have three times the modes of a given one.
            coordinates = narrowed(coordinates)
        self.vertices.append(SpectralLayer(vertices.components, coordinates))
        self.gaps.append(gap)

    def locate_training(self, data: Any) -> SpectralPlaces:
        return self.locate(data, is_training=True)

    @property
    def _variance(self) -> float:
        """Of the kernel. The layers share a mean squared distance of 1, and a variance is half."""
        return KERNEL_SHARE / 2 / len(self.vertices)

    def locate(self, data: Any, is_training: bool = False) -> SpectralPlaces:
        if (search := self.search) is not None:
            (n, width), count = data.shape, max(self.counts) + 1
            return self._among_nearest(n, width, lambda rows: search.query(data[rows], count))
        affinities = data if self.is_weighted else unweighted(data)
        kernel = None if self.joins_most_pairs else self._variance
        layer = among_neighbours(affinities, self.vertices[0], kernel)
        if is_training:
            # A vertex without an edge is a component of its own.
            layer = SpectralLayer(self.vertices[0].components, layer.coordinates)
        return SpectralPlaces([layer])

    def locate_vertices(self, found: Nearest) -> SpectralPlaces:
        """From the search that made the graphs, which saves another."""
        n = self.n_vertices
        distances, vertices = found.table(n, min(max(self.counts) + 1, n))
        return self._among_nearest(n, 1, lambda rows: (distances[rows], vertices[rows]))

    def _among_nearest(
        self, n: int, width: int, query: Callable[[slice], tuple[Floats, Ints]]
    ) -> SpectralPlaces:
        layers = [
            SpectralLayer(np.empty(n, np.int32), np.empty((n, vertices.coordinates.shape[1])))
            for vertices in self.vertices
        ]
        for rows in row_blocks(n, max(512, width)):
            found = query(rows)
            for layer, vertices, count in zip(layers, self.vertices, self.counts, strict=True):
                affinities = equal_affinities(*found, count, self.n_vertices)
                placed = among_neighbours(affinities, vertices, self._variance)
                layer.components[rows] = placed.components
                layer.coordinates[rows] = narrowed(placed.coordinates)
        return SpectralPlaces(layers)

    def _combine(self, parts: Any) -> Floats:
        """From each layer's Euclidean distances, and where the components differ."""
        total = None
        for (distances, is_apart), gap in zip(parts, self.gaps, strict=True):
            squares = np.square(distances, out=distances)
            np.putmask(squares, is_apart, gap)
            total = squares if total is None else np.add(total, squares, out=total)
        assert total is not None
        return np.sqrt(total, out=total) if self.diffuses else total

    def between(self, first: SpectralPlaces, second: SpectralPlaces) -> Floats:
        return self._combine(
            (
                euclidean(a.coordinates, b.coordinates, False).reshape(len(first), len(second)),
                a.components[:, None] != b.components,
            )
            for a, b in zip(first.layers, second.layers, strict=True)
        )

    def condensed(self, places: SpectralPlaces) -> Floats:
        n = len(places)
        slices = row_blocks(n - 1, 4 * n)
        blocks = (self.between(places[rows], places[rows.start :]) for rows in slices)
        return condensed_from_blocks(blocks, n)

    def sketch(self, places: SpectralPlaces) -> Floats:
        n = len(places)
        matrix = np.empty((n, n))
        for rows in row_blocks(n, 32 * n):
            matrix[rows] = self.between(places[rows], places)
        return matrix

    def from_row(self, places: SpectralPlaces, row: int, limit: float) -> Floats:
        parts = []
        for components, coordinates in places.layers:
            distances = np.full(len(places), np.inf)
            approach(coordinates, row, distances)
            parts.append((distances, components != components[row]))
        return self._combine(parts)

    def nearest(self, places: SpectralPlaces, targets: SpectralPlaces) -> tuple[Ints, Floats]:
        return nearest_in_blocks(
            lambda rows: self.between(places[rows], targets), len(places), 32 * len(targets)
        )

    @property
    def n_vertices(self) -> int:
        return len(self.vertices[0].components)

    @property
    def n_components(self) -> int:
        return int(self.vertices[0].components.max()) + 1

    def sort_keys(self, places: SpectralPlaces) -> Floats:
        return np.square(places.layers[0].coordinates).sum(axis=1)
