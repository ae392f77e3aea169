"""Questions about all the edges up to a value, answered without holding those edges.

Among tight clusters they are most of all pairs.
"""

import math
from collections.abc import Iterator

import numpy as np

from .._kernels.ordering import component_labels, merging_edges
from .._types import Floats, Ints, Mask
from .bands import Band, joined
from .filtered_complex import FilteredComplex


def edge_bands(complex: FilteredComplex, stop: float) -> Iterator[Band]:
    """In slices that leave room to work on them."""
    for band in complex.bands(1, stop):
        yield from complex.slices_of(band)


def held_edges(complex: FilteredComplex, stop: float) -> Band | None:
    """All at once, or None where the complex cannot hold them."""
    if complex.can_hold(math.comb(complex.n_vertices, 2)):
        return complex.edges_up_to(stop)
    bands, count = [], 0
    for band in complex.bands(1, stop):
        count += len(band.values)
        if not complex.can_hold(count):
            return None
        bands.append(band)
    return joined(iter(bands), 1)


def first_edge_at(complex: FilteredComplex, value: float) -> Ints:
    """The first that enters then."""
    band = next(b for b in complex.bands(1, value) if len(b.values) and b.values[-1] == value)
    return band.simplices[band.values.searchsorted(value)].copy()


def selected(band: Band, mask: Mask) -> Band:
    places = np.flatnonzero(mask)
    return Band(band.simplices.take(places, axis=0), band.values[places], band.reach)


def is_among(band: Band, values: Floats) -> Mask:
    """Which edges enter at one of these distinct values."""
    steps = np.zeros(len(band.values) + 1, np.int8)
    np.add.at(steps, band.values.searchsorted(values), np.int8(1))
    np.add.at(steps, band.values.searchsorted(values, "right"), np.int8(-1))
    return np.cumsum(steps[:-1], dtype=np.int8).view(bool)


class Components:
    """The connected components of the edges that it has been given."""

    def __init__(self, n_vertices: int) -> None:
        self._parents = np.arange(n_vertices, dtype=np.int32)

    def add(self, edges: Ints) -> Mask:
        """Marks those that join two components. In all, they are a spanning forest."""
        return merging_edges(self._parents, np.ascontiguousarray(edges))

    def labels(self) -> Ints:
        """They count in the order of the components' lowest vertices."""
        vertices = np.arange(len(self._parents), dtype=np.int32)
        return component_labels(np.column_stack([vertices, self._parents]), len(vertices))


def components_at(complex: FilteredComplex, at: float) -> Ints:
    """A label for each vertex."""
    found, n_components = Components(complex.n_vertices), complex.n_vertices
    for band in complex.bands(1, at):
        n_components -= int(np.count_nonzero(found.add(band.simplices)))
        if n_components == 1:
            break
    return found.labels()


def thinned_bands(
    complex: FilteredComplex, stop: float, births: Floats, is_whole: Mask | None = None
) -> Iterator[Band]:
    """A spanning forest, and each vertex's first edge to a higher one at each of the `births`.

    Those are distinct and ascend. The components that `is_whole` marks keep all their edges.
    """
    forest = Components(complex.n_vertices)
    for band in edge_bands(complex, stop):
        is_kept, places = forest.add(band.simplices), np.flatnonzero(is_among(band, births))
        keys = births.searchsorted(band.values[places]) * complex.n_vertices
        is_kept[places[np.unique(keys + band.simplices[places, 0], return_index=True)[1]]] = True
        if is_whole is not None:
            is_kept |= is_whole[band.simplices[:, 0]]
        yield selected(band, is_kept)


def edges_around(
    complex: FilteredComplex, stop: float, vertices: Ints, births: Floats, cost: float, work: str
) -> Band:
    """For `work` that takes `cost` bytes for each edge in the components of these vertices.

    Where that leaves no room for all edges, the other components are thinned. Where it leaves
    none even so, the work is refused.
    """
    n_bytes = cost * math.comb(complex.n_vertices, 2)
    if complex.has_room(n_bytes) or complex.has_room(n_bytes := cost * complex.count_edges(stop)):
        return complex.edges_up_to(stop)
    labels = components_at(complex, stop)
    is_whole, bands, count = np.isin(labels, labels[vertices]), [], 0
    for band in thinned_bands(complex, stop, np.unique(births), is_whole):
        count += len(band.values)
        if is_whole.all() or not complex.has_room(cost * count):
            complex.require_room(n_bytes, work)
        bands.append(band)
    return joined(iter(bands), 1)
