"""The connected component that a loop lies in when it is born."""

from typing import NamedTuple

import numpy as np

from .._kernels.ordering import edges_among, growing_components
from .._persistence.bands import Band, joined
from .._persistence.edges import components_at, edge_bands, is_among, selected, thinned_bands
from .._persistence.filtered_complex import FilteredComplex
from .._persistence.module import PersistenceModule
from .._types import Floats, Ints
from .constants import COARSE_RATIO, LONG, MOST_COARSE, NEARLY_ALL, ROWS_PER_LOOP
from .noise import spacing

# A diameter is measured from this many vertices at a time.
BLOCK = 64


class ComponentMeasures(NamedTuple):
    """For each bar, the measures of its component."""

    n_rows: Ints
    # The root-mean-square distance of a ring with the component's diameter, or else of the data.
    sizes: Floats
    spacings: Floats
    # The length that a coarse bar needs among those that are born in it.
    least_lengths: Floats


def diameter(module: PersistenceModule, vertices: Ints, most: float) -> float:
    """Of the ascending vertices, or `most` if that is less."""
    found = 0.0
    # One vertex often settles it.
    for start, stop in [(0, 1), *((i, i + BLOCK) for i in range(1, len(vertices), BLOCK))]:
        found = module.complex.largest_value(edges_among(vertices[start:], stop - start), found)
        if found >= most:
            return most
    return found


def _lengths(module: PersistenceModule) -> Floats:
    return module.observed_deaths(module.bars.deaths) - module.bars.births


def _least_length(lengths: Floats) -> float:
    """Half the longest, or twice that which too many have for all to be loops."""
    common = np.sort(lengths)[-MOST_COARSE - 1] if len(lengths) > MOST_COARSE else 0
    return float(max(lengths.max(initial=0) / 2, 2 * common))


def _least_length_around(
    module: PersistenceModule, vertex: int, birth: float, death: float
) -> float:
    """Of the bars born before a loop's death, in its component at the middle of its life."""
    births, middle = module.bars.births, np.sqrt(birth) * np.sqrt(death)
    labels, distinct = components_at(module.complex, middle), np.unique(births)
    is_inside = np.zeros(len(births), bool)
    for band in edge_bands(module.complex, max(middle, births[births < death].max())):
        edges, values, _ = selected(band, is_among(band, distinct))
        is_inside |= np.isin(births, values[(labels[edges] == labels[vertex]).all(axis=1)])
    return _least_length(_lengths(module)[is_inside])


def all_the_data(module: PersistenceModule, n_bars: int) -> ComponentMeasures:
    """For bars whose component is everything."""
    whole = (
        module.complex.n_vertices,
        module.scale,
        spacing(module),
        _least_length(_lengths(module)),
    )
    return ComponentMeasures(*(np.full(n_bars, value) for value in whole))


class Component(NamedTuple):
    """A connected component, by its first vertex in the order of a `Growth`."""

    first: int
    size: int


class Growth:
    """The connected components of a band's edges, each at that edge's value."""

    def __init__(self, band: Band, n_vertices: int) -> None:
        self.values = band.values
        self.order, self.firsts, self.sizes = growing_components(*band[:2], n_vertices)
        self.places = np.argsort(self.order)

    def gaining_at(self, value: float) -> list[Component]:
        """Those that gain an edge then."""
        edges = slice(self.values.searchsorted(value), self.values.searchsorted(value, "right"))
        sizes = dict(zip(self.firsts[edges].tolist(), self.sizes[edges].tolist(), strict=True))
        return [Component(first, sizes[first]) for first in set(self.firsts[edges].tolist())]

    def vertices(self, component: Component) -> Ints:
        """Ascending."""
        return np.sort(self.order[self.places[component.first] :][: component.size])

    def four_vertices(self, edges: Ints) -> Ints:
        """For the edges at these places, a row of vertices that are spread over the component."""
        steps = np.arange(4) * (self.sizes[edges, None] - 1) // 3
        return self.order[self.places[self.firsts[edges, None]] + steps]


def _spacings(
    complex: FilteredComplex, growth: Growth, pieces: set[Component]
) -> dict[Component, float]:
    """For each, the value at which it has as many edges as vertices."""
    n_missing, found = {piece: piece.size for piece in pieces}, {}
    for band in edge_bands(complex, growth.values[-1]) if pieces else ():
        for piece, count in list(n_missing.items()):
            is_member = np.bincount(growth.vertices(piece), minlength=complex.n_vertices) > 0
            values = band.values[is_member[band.simplices[:, 0]] & is_member[band.simplices[:, 1]]]
            if len(values):
                found[piece], n_missing[piece] = values[:count][-1], count - len(values)
        n_missing = {piece: count for piece, count in n_missing.items() if count > 0}
        if not n_missing:
            break
    return found


def _widest_among(module: PersistenceModule, few: Ints) -> Floats:
    """The diameter of each row of four vertices."""
    ends = few[:, [0, 0, 0, 1, 1, 2]].ravel(), few[:, [1, 2, 3, 2, 3, 3]].ravel()
    edges = np.column_stack([np.minimum(*ends), np.maximum(*ends)])
    values, is_edge = np.zeros(len(edges)), edges[:, 0] < edges[:, 1]
    values[is_edge] = module.complex.values(edges[is_edge])
    return values.reshape(-1, 6).max(axis=1)


def components_at_birth(
    module: PersistenceModule, births: Floats, deaths: Floats
) -> ComponentMeasures:
    """Of loops with these ends, which are born when bars of the module are.

    A component counts as all the data if it is nearly as large, or if the loop is short beside it.
    Where several of them gain an edge at the birth, the loop's is taken to be the widest.
    """
    n_vertices = module.complex.n_vertices
    found = all_the_data(module, len(births))
    # The diameter beside which each is just long. No component is narrower than its hole.
    widest = np.sqrt(2) * np.minimum((deaths - births) / LONG, NEARLY_ALL * module.scale)
    asked = np.flatnonzero((births > 0) & (deaths < widest))
    if not len(asked):
        return found
    asked = asked[np.argsort(births[asked])]
    band = joined(thinned_bands(module.complex, births[asked[-1]], np.unique(births[asked])), 1)
    # After unpickling, rounding may have moved the edge at which a bar is born.
    edges = band.values.searchsorted(births[asked])
    has_edge = edges < band.values.searchsorted(births[asked], "right")
    growth = Growth(band, n_vertices)
    asked, edges = asked[has_edge], edges[has_edge]
    is_part = growth.sizes[edges] < n_vertices
    if not is_part.any():
        return found
    asked, least = asked[is_part], _widest_among(module, growth.four_vertices(edges[is_part]))
    # The diameters of components, as many bars are born in the same one.
    measured: dict[Component, float] = {}
    born_in: dict[int, Component] = {}
    for bar in asked[least < widest[asked]].tolist():
        pieces = growth.gaining_at(births[bar])
        widths = [
            measured.get(p) or diameter(module, growth.vertices(p), widest[bar]) for p in pieces
        ]
        width, piece = max(zip(widths, pieces, strict=True), key=lambda p: (p[0], p[1].size))
        if width >= widest[bar] or piece.size < ROWS_PER_LOOP:
            continue
        measured[piece], born_in[bar], found.n_rows[bar] = width, piece, piece.size
        found.sizes[bar] = max(width, deaths[bar]) / np.sqrt(2)
        if deaths[bar] < COARSE_RATIO * births[bar]:
            found.least_lengths[bar] = _least_length_around(
                module, piece.first, births[bar], deaths[bar]
            )
    spacings = _spacings(module.complex, growth, set(measured))
    found.spacings[list(born_in)] = [spacings[piece] for piece in born_in.values()]
    return found
