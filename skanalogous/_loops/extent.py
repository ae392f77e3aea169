"""The size of one loop, against which its life and its hole are measured on each side."""

import numpy as np

from .._extension.extension import ClassExtension
from .._persistence.chains import Chain
from .._persistence.edges import Components, components_at, edge_bands, is_among, selected
from .._persistence.filtered_complex import FilteredComplex
from .._persistence.module import PersistenceModule
from .._runtime.storage import memoised
from .._types import Ints
from .components import diameter
from .distances import as_lengths, edge_lengths, measures_directly, path_lengths


def extended_cycle(extension: ClassExtension) -> Chain:
    """That of the last-dying bars of the class that was extended."""
    source, vector = extension.source, extension.source_class
    last_dying = source.bars.identical(max(vector))
    if last_dying.sum() == 1:
        return source.bar_cycle(max(vector))
    return source.sum_of_cycles(source.basis.to_cycle_basis(vector, last_dying))


def _has_rival(complex: FilteredComplex, cycle: Ints, places: Ints) -> bool:
    """Whether an edge of a cycle is as long as an edge between two other `places`."""
    lengths, firsts = np.unique(complex.values(np.ascontiguousarray(cycle)), return_index=True)
    own = np.sort(places[cycle[firsts]])
    for band in edge_bands(complex, lengths[-1]):
        edges, values, _ = selected(band, is_among(band, lengths))
        if (np.sort(places[edges]) != own[lengths.searchsorted(values)]).any():
            return True
    return False


def _rings(extension: ClassExtension) -> list[Ints]:
    """The vertices of each separate part of the extended loop, whatever the order of the rows.

    The order picks among copies of a row, so the loop has them all. Where an edge of its cycle is
    tied with another, the order may have picked the cycle, and the pieces of the complex that it
    lies in stand for it.
    """
    source, cycle = extension.source, extended_cycle(extension).simplices
    complex = source.complex
    birth, joined = source.bars.births[max(extension.source_class)], Components(complex.n_vertices)
    for band in edge_bands(complex, min(birth, 0)):
        joined.add(band.simplices[band.values == 0])
    is_tied = _has_rival(complex, cycle, joined.labels())
    joined.add(cycle)
    pieces = components_at(complex, birth) if is_tied else joined.labels()
    on_cycle = sorted(set(pieces[cycle[:, 0]].tolist()))
    return [np.flatnonzero(pieces == piece).astype(np.int32) for piece in on_cycle]


def _diameter(module: PersistenceModule, ring: Ints) -> float:
    """At most the data's size. A complex that joins only neighbours is measured along its paths."""
    found, complex = diameter(module, ring, module.scale), module.complex
    if found < module.scale or measures_directly(edge_lengths(complex), ring):
        return found
    paths, most, longest = path_lengths(complex), as_lengths(complex, module.scale), 0.0
    for vertex in ring:
        longest = max(longest, float(paths(vertex[None], ring).max()))
        if longest >= most:
            return module.scale
    return longest**2 if complex.holds_squares else longest


@memoised
def loop_diameters(extension: ClassExtension) -> tuple[float, float]:
    """Of the extended loop, in the source and in the target.

    A bar may be the sum of several rings, and how far apart those lie is no part of its size.
    """
    rings = _rings(extension)
    in_source = max(_diameter(extension.source, ring) for ring in rings)
    in_target = max(_diameter(extension.target, ring) for ring in rings)
    return in_source, in_target


def size_around(extension: ClassExtension, death: float, *, in_target: bool) -> float:
    """The data's size, or the diameter of the extended loop if that is smaller.

    So a small ring is not judged by how far away the rest of the data is put. No loop is smaller
    than its `death`, so a large one needs no search for its cycle.
    """
    module = extension.target if in_target else extension.source
    if module.dimension != 1 or not 0 < death < module.scale:
        return module.scale
    return max(death, loop_diameters(extension)[in_target])
