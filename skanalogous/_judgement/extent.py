"""The size against which one loop is long or short."""

import numpy as np

from .._extension.extension import ClassExtension
from .._kernels.ordering import merging_edges
from .._persistence.bands import joined
from .._persistence.module import PersistenceModule
from .._runtime.storage import remembered_answer
from .._types import Ints
from .constants import ROWS_PER_LOOP

# A diameter is measured from this many vertices at a time.
BLOCK = 64


def _pieces(edges: Ints, n_vertices: int) -> Ints:
    """For each vertex, a label of its connected piece."""
    parents = np.arange(n_vertices, dtype=np.int32)
    merging_edges(parents, np.ascontiguousarray(edges, np.int32))
    while ((grandparents := parents[parents]) != parents).any():
        parents = grandparents
    return parents


def _cycle_edges(extension: ClassExtension) -> Ints:
    """Those of the last-dying bars of the class that was extended."""
    source, vector = extension.source, extension.source_class
    last_dying = source.bars.identical(max(vector))
    if last_dying.sum() == 1:
        return source.bar_cycle(max(vector)).simplices
    return source.sum_of_cycles(source.basis.to_cycle_basis(vector, last_dying)).simplices


def _rings(extension: ClassExtension) -> list[Ints]:
    """The vertices of each separate part of the extended loop, whatever the order of the rows.

    Among edges of equal length, the order decides which cycle is found. The pieces of the
    complex that the cycle lies in then stand for it.
    """
    source, cycle = extension.source, _cycle_edges(extension)
    birth = source.bars.births[max(extension.source_class)]
    edges, values, _ = joined(source.complex.bands(1, birth), 1)
    pieces = _pieces(cycle if np.diff(values).all() else edges, source.complex.n_vertices)
    return [np.flatnonzero(pieces == piece).astype(np.int32) for piece in np.unique(pieces[cycle])]


def _diameter(module: PersistenceModule, vertices: Ints) -> float:
    """Of the vertices, but at most the data's size."""
    diameter = 0.0
    for start in range(0, len(vertices), BLOCK):
        tails, heads = np.nonzero(vertices[start : start + BLOCK, None] < vertices)
        edges = np.column_stack([vertices[start + tails], vertices[heads]])
        diameter = module.complex.largest_value(edges, diameter)
        if diameter >= module.scale:
            return module.scale
    return diameter


class Islands:
    """The connected pieces of a complex at the parameter `at`."""

    def __init__(self, module: PersistenceModule, at: float) -> None:
        self.module = module
        self.at = at
        self.edges, self.values, _ = joined(module.complex.bands(1, at), 1)
        self.pieces = _pieces(self.edges, module.complex.n_vertices)

    def size(self, birth: float) -> float:
        """Of the piece in which a loop is born at `birth`, and inf where that is no island.

        It is the root-mean-square distance of a ring with that diameter. Where several pieces gain
        an edge at `birth`, it is the largest one's. A piece with most of the rows is no island,
        and neither is a handful of them.
        """
        diameter = 0.0
        first, last = (np.searchsorted(self.values, birth, side) for side in ("left", "right"))
        for piece in set(self.pieces[self.edges[first:last, 0]].tolist()):
            vertices = np.flatnonzero(self.pieces == piece).astype(np.int32)
            if not ROWS_PER_LOOP <= len(vertices) <= len(self.pieces) / 2:
                return np.inf
            diameter = max(diameter, _diameter(self.module, vertices))
        return diameter / np.sqrt(2) if 0 < diameter < self.module.scale else np.inf


@remembered_answer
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
