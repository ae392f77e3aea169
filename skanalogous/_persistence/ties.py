"""What the kernel chose for loops that are born at the same value, in terms of edges alone.

The search for a loop goes by the bar modulo the bars below, and starts at its birth edge. Neither
depends on the kernel, unless another bar is born at the same value. For such bars a pickle holds
the birth edges, and the cocycles' values on a few edges. That takes no search for a cycle.
"""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from scipy import sparse

from .._kernels.sweep import Sweep
from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored
from .._types import Floats, Ints, Mask
from .cocycles import Cocycles
from .edges import Components, edge_bands, is_among, selected
from .realignment import with_coordinates_changed
from .reduction import AnnotationTable


def has_tied_birth(births: Floats) -> Mask:
    _, groups, sizes = np.unique(births, return_inverse=True, return_counts=True)
    return sizes[groups] > 1


def first_edges(cocycles: Cocycles, positions: Ints) -> Ints:
    """For each bar, the first edge that enters at its birth: if any has the bar, of those."""
    births, every_bar = cocycles.bars.births, np.ones(len(cocycles.bars), bool)
    wanted = np.unique(births[positions])
    with_bar, of_any = np.full((2, len(births), 2), -1, np.int32)
    for band in edge_bands(cocycles.complex, wanted[-1]):
        edges, values, _ = selected(band, is_among(band, wanted))
        if not len(values):
            continue
        annotations = cocycles.annotate(edges, None).for_sweep(every_bar, 0)
        places = annotations.first_at_births(values, births)
        is_new = (places >= 0) & (with_bar[:, 0] < 0)
        with_bar[is_new] = edges[places[is_new]]
        places = np.minimum(values.searchsorted(births), len(values) - 1)
        is_new = (values[places] == births) & (of_any[:, 0] < 0)
        of_any[is_new] = edges[places[is_new]]
    return np.where(with_bar < 0, of_any, with_bar)[positions]


def _generating_edges(cocycles: Cocycles, is_tied: Mask) -> Ints:
    """A spanning forest, and at most one edge for each tied bar, in ascending order of value.

    Their cycles tell the cocycles of the bars that are born at one value apart.
    """
    complex, births = cocycles.complex, np.unique(cocycles.bars.births[is_tied])
    sweep = Sweep(cocycles.prime, complex.n_vertices, 0, len(is_tied), 0, 0)
    forest, found = Components(complex.n_vertices), []
    for band in chain.from_iterable(map(complex.slices_of, complex.carrier_edges(births[-1]))):
        edges, values, _ = selected(band, forest.add(band.simplices) | is_among(band, births))
        annotations = cocycles.annotate(edges, None).for_sweep(is_tied, 0)
        found.append(edges[sweep.feed(edges, values, annotations, None, -1)])
    return np.concatenate(found)


def _values_on(cocycles: Cocycles, edges: Ints, is_tied: Mask) -> sparse.coo_array:
    """A row for each edge, with the tied bars' cocycles that it is present at the birth of."""
    starts, terms, ids = cocycles.annotate(edges, None)
    positions, coefficients = terms.astype(np.int64).T
    table = sparse.csr_array((coefficients, positions, starts), (len(starts) - 1, len(is_tied)))
    places = np.repeat(np.arange(len(edges)), ids.shape[1]), np.abs(ids).ravel()
    signs = sparse.csr_array((np.sign(ids).ravel(), places), (len(edges), table.shape[0]))
    found = (signs @ table).tocoo()
    is_present = cocycles.complex.values(edges)[found.row] <= cocycles.bars.births[found.col]
    found.data = found.data % cocycles.prime * (is_tied[found.col] & is_present)
    found.eliminate_zeros()
    return found


def _small(integers: Ints) -> Ints:
    return integers.astype(np.min_scalar_type(integers.max(initial=0)))


@dataclass(frozen=True, eq=False)
class TieBreak(Stored):
    """Edges are on the complex's own vertices."""

    # For each bar with a tied birth, by position.
    birth_edges: Ints
    # None for a module that borrows its cocycles.
    edges: Ints | None = None
    # Rows (place among the `edges`, position, the value of that bar's cocycle there).
    terms: Ints | None = None

    @classmethod
    def of(cls, cocycles: Cocycles, birth_edges: Ints, *, is_borrowed: bool) -> "TieBreak":
        if is_borrowed:
            return cls(birth_edges)
        is_tied = has_tied_birth(cocycles.bars.births)
        edges = _generating_edges(cocycles, is_tied)
        values = _values_on(cocycles, edges, is_tied)
        terms = np.column_stack([values.row, values.col, values.data])
        return cls(birth_edges, _small(edges), _small(terms))

    def restore(self, cocycles: Cocycles) -> Cocycles:
        """Another kernel's cocycles, recombined so that at each tied birth they are the stored."""
        assert self.edges is not None
        assert self.terms is not None
        complex, prime, births = cocycles.complex, cocycles.prime, cocycles.bars.births
        edges, terms, n_bars = self.edges.astype(np.int32), self.terms.astype(np.int32), len(births)
        starts = np.append(0, terms[:, 0].searchsorted(np.arange(len(edges) + 1)))
        ids = np.arange(1, len(edges) + 1, dtype=np.int32)[:, None]
        stored = AnnotationTable(starts.astype(np.int64), terms[:, 1:].copy(), ids)
        found, values = cocycles.annotate(edges, None), complex.values(edges)
        is_tied = has_tied_birth(births)
        change = [(position, position, 1) for position in np.flatnonzero(~is_tied).tolist()]
        for birth in np.unique(births[is_tied]):
            checkpoint()
            is_born, count = births == birth, np.count_nonzero(values <= birth)
            # A cycle's two classes sum to zero here, and the one that was found is eliminated.
            sweep = Sweep(prime, complex.n_vertices, 0, 2 * n_bars, 0, 0)
            annotations = stored.for_sweep(is_born, 0), found.for_sweep(is_born, n_bars)
            sweep.feed(edges[:count], values, *annotations, -1)
            for position in np.flatnonzero(is_born).tolist():
                image = sweep.reduce({n_bars + position: prime - 1})
                change += [(position, *term) for term in image.items()]
        rows, columns, factors = np.array(change).T
        if (rows == columns).all() and (factors == 1).all():
            return cocycles
        matrix = sparse.csr_array((factors, (rows, columns)), (n_bars, n_bars))
        reduction = with_coordinates_changed(cocycles.reduction, matrix, prime)
        return replace(cocycles, reduction=reduction)
