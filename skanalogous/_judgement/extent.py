"""The size against which one loop is long or short."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._extension.extension import ClassExtension
from .._persistence.bands import joined
from .._persistence.module import PersistenceModule
from .._types import Ints

# A diameter is measured from this many vertices at a time.
BLOCK = 64


def _cycle_vertices(extension: ClassExtension) -> Ints:
    """Those of the last-dying bars of the class that was extended."""
    source, vector = extension.source, extension.source_class
    last_dying = source.bars.identical(max(vector))
    if last_dying.sum() == 1:
        return np.unique(source.bar_cycle(max(vector)).simplices)
    bars = source.basis.to_cycle_basis(vector, last_dying)
    return np.unique(source.sum_of_cycles(bars).simplices)


def _loop_vertices(extension: ClassExtension) -> Ints:
    """Vertices that span the extended loop, and that do not depend on the order of the rows.

    Among edges of equal length, the order decides which cycle is found. The pieces of the
    complex that the cycle lies in then stand for it.
    """
    source, vertices = extension.source, _cycle_vertices(extension)
    birth = source.bars.births[max(extension.source_class)]
    edges, values, _ = joined(source.complex.bands(1, birth), 1)
    if np.diff(values).all():
        return vertices
    n = source.complex.n_vertices
    graph = sparse.coo_matrix((np.ones(len(edges)), tuple(edges.T)), shape=(n, n))
    _, pieces = connected_components(graph, directed=False)
    return np.flatnonzero(np.isin(pieces, pieces[vertices]))


def size_around(module: PersistenceModule, extension: ClassExtension, death: float) -> float:
    """The data's size, or the diameter there of the extended loop if that is smaller.

    So a small ring is not judged by how far away the rest of the data is put. The module is on
    the extension's vertices, and has the loop until `death`.
    """
    if module.dimension != 1 or not 0 < death < module.scale:
        return module.scale
    vertices, diameter = _loop_vertices(extension).astype(np.int32), death
    for start in range(0, len(vertices), BLOCK):
        tails, heads = np.meshgrid(vertices[start : start + BLOCK], vertices[start:])
        edges = np.column_stack([tails[tails < heads], heads[tails < heads]])
        diameter = float(module.complex.values(edges).max(initial=diameter))
        if diameter >= module.scale:
            return module.scale
    return diameter
