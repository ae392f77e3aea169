"""The connected component that a loop lies in when it is born."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._kernels.ordering import merging_edges
from .._persistence.bands import Band, joined
from .._persistence.module import PersistenceModule
from .._phases.forest import components
from .._types import Floats, Ints
from .constants import COARSE_RATIO, LONG, MOST_COARSE, ROWS_PER_LOOP, SLIGHT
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
        tails, heads = np.nonzero(vertices[start:stop, None] < vertices)
        edges = np.column_stack([vertices[start + tails], vertices[heads]])
        found = module.complex.largest_value(edges, found)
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
    band = joined(module.complex.bands(1, max(middle, births[births < death].max())), 1)
    labels = components(band.up_to(middle).simplices, module.complex.n_vertices)
    is_inside = (labels[band.simplices] == labels[vertex]).all(axis=1)
    return _least_length(_lengths(module)[np.isin(births, band.values[is_inside])])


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
    """A connected component, as it was when the list that it grows by had so many vertices."""

    vertices: list[int]
    size: int

    @property
    def key(self) -> tuple[int, int]:
        return self.vertices[0], self.size

    def sorted(self) -> Ints:
        return np.sort(np.array(self.vertices[: self.size], np.int32))


def _pieces_at(band: Band, n_vertices: int, births: Floats) -> Iterator[list[Component]]:
    """For ascending births, the connected components that gain an edge then."""
    edges, values, _ = band
    is_merge = merging_edges(np.arange(n_vertices, dtype=np.int32), edges).astype(bool)
    merges, n_merged = edges[is_merge].tolist(), 0
    piece_of = [[vertex] for vertex in range(n_vertices)]
    firsts, lasts = (values.searchsorted(births, side).tolist() for side in ("left", "right"))
    counts = values[is_merge].searchsorted(births, "right").tolist()
    for first, last, count in zip(firsts, lasts, counts, strict=True):
        for tail, head in merges[n_merged:count]:
            smaller, larger = piece_of[tail], piece_of[head]
            if len(smaller) > len(larger):
                smaller, larger = larger, smaller
            larger += smaller
            for vertex in smaller:
                piece_of[vertex] = larger
        n_merged = count
        gaining = {piece_of[vertex][0] for vertex in edges[first:last, 0].tolist()}
        yield [Component(piece_of[vertex], len(piece_of[vertex])) for vertex in gaining]


def _least_diameters(module: PersistenceModule, pieces: list[Component]) -> Floats:
    """From four vertices of each, all at once."""
    few = np.array([[p.vertices[k * (p.size - 1) // 3] for k in range(4)] for p in pieces])
    edges = np.sort(few[:, np.transpose(np.triu_indices(4, 1))]).reshape(-1, 2).astype(np.int32)
    values, is_edge = np.zeros(len(edges)), edges[:, 0] < edges[:, 1]
    values[is_edge] = module.complex.values(edges[is_edge])
    return values.reshape(len(pieces), -1).max(axis=1)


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
    widest = np.sqrt(2) * np.minimum((deaths - births) / LONG, (1 - SLIGHT) * module.scale)
    asked = np.flatnonzero((births > 0) & (deaths < widest))
    if not len(asked):
        return found
    asked = asked[np.argsort(births[asked])]
    band = joined(module.complex.bands(1, births[asked[-1]]), 1)
    # After unpickling, rounding may have moved the edge at which a bar is born.
    asked = asked[np.isin(births[asked], band.values)]
    if not len(asked):
        return found
    by_bar = list(_pieces_at(band, n_vertices, births[asked]))
    least = _least_diameters(module, [pieces[0] for pieces in by_bar])
    # The diameters and spacings of components, as many bars are born in the same one.
    measured: dict[tuple[int, int], float] = {}
    spacings: dict[tuple[int, int], float] = {}
    for place in np.flatnonzero(least < widest[asked]):
        bar, pieces = asked[place], by_bar[place]
        if pieces[0].size == n_vertices:
            continue
        widths = [measured.get(p.key) or diameter(module, p.sorted(), widest[bar]) for p in pieces]
        width, piece = max(zip(widths, pieces, strict=True), key=lambda p: (p[0], p[1].size))
        if width >= widest[bar] or piece.size < ROWS_PER_LOOP:
            continue
        if piece.key not in measured:
            is_member = np.bincount(piece.sorted(), minlength=n_vertices) > 0
            values = band.values[is_member[band.simplices[:, 0]] & is_member[band.simplices[:, 1]]]
            measured[piece.key], spacings[piece.key] = width, values[: piece.size][-1]
        found.n_rows[bar], found.spacings[bar] = piece.size, spacings[piece.key]
        found.sizes[bar] = max(width, deaths[bar]) / np.sqrt(2)
        if deaths[bar] < COARSE_RATIO * births[bar]:
            found.least_lengths[bar] = _least_length_around(
                module, piece.vertices[0], births[bar], deaths[bar]
            )
    return found
