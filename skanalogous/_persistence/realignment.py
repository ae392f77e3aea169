"""Fitting a reduction that is made after unpickling to the bars and cycles that were stored.

It may come from another kernel, and from distances that are rounded otherwise. So it may have
further bars of next to no length, and may recombine identical bars or scale a bar. What it adds
of the bars below does not matter, since the cycle basis absorbs that.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy import sparse

from .._runtime.sparse_arrays import diagonal_array
from .._types import Ints, Vector
from .chains import Chain
from .cocycles import Cocycles
from .fingerprint import TOLERANCE, refuse_changed_metric
from .intervals import Intervals
from .reduction import AnnotationTable, Reduction
from .vectors import linear_map, restricted


def with_coordinates_changed(
    reduction: Reduction, change: sparse.csr_array, prime: int
) -> Reduction:
    """The reduction in which a class is its present coordinates, as a row, times `change`."""
    # Most reductions return one table throughout, so the latest is converted only once.
    latest: list[tuple[Ints | None, Ints, Ints]] = [(None, np.empty(0, int), np.empty(0, int))]

    def annotate(simplices: Ints, at: float | None = None) -> AnnotationTable:
        table = reduction.annotate(simplices, at)
        converted, starts, terms = latest[0]
        if converted is not table.terms:
            positions, coefficients = table.terms.astype(np.int64).T
            shape = len(table.starts) - 1, change.shape[0]
            product = sparse.csr_array((coefficients, positions, table.starts), shape) @ change
            product.data %= prime
            product.eliminate_zeros()
            starts = product.indptr.astype(np.int64)
            terms = np.column_stack([product.indices, product.data]).astype(np.int32)
            latest[0] = table.terms, starts, terms
        return AnnotationTable(starts, terms, table.ids)

    return reduction._replace(annotate=annotate)


def on_stored_bars(reduction: Reduction, bars: Intervals, scale: float, prime: int) -> Reduction:
    """Without the bars that rounding made, by breaking a tie. Raise if any other bar differs."""
    stored = set(zip(bars.births.tolist(), bars.deaths.tolist(), strict=True))
    found = zip(reduction.births.tolist(), reduction.deaths.tolist(), strict=True)
    is_stored = np.array([ends in stored for ends in found], bool)
    lengths = reduction.deaths - reduction.births
    if not (
        np.array_equal(reduction.births[is_stored], bars.births)
        and np.array_equal(reduction.deaths[is_stored], bars.deaths)
        and (lengths[~is_stored] <= 2 * TOLERANCE * scale).all()
    ):
        refuse_changed_metric()
    if not is_stored.all():
        projection = diagonal_array(np.ones(len(is_stored), np.int64))
        reduction = with_coordinates_changed(reduction, projection[:, is_stored], prime)
    edges = None if reduction.birth_edges is None else reduction.birth_edges[is_stored]
    return Reduction(bars.births, bars.deaths, bars.last_values, reduction.annotate, edges)


def leading_terms(cocycles: Cocycles, position: int, cycle: Chain) -> Vector:
    """The coordinates of a bar's cycle on the bars identical to it."""
    bars = cocycles.bars
    return restricted(cocycles.evaluate(cycle, bars.births[position]), bars.identical(position))


def realigned(
    cocycles: Cocycles, cycles: Mapping[int, Chain], stored_terms: Mapping[int, Vector]
) -> Cocycles:
    """Cocycles under which each stored cycle has the leading terms that it had.

    Those are 1 on its own bar, unless `stored_terms` says otherwise. Of identical bars, all have
    stored cycles or none has.
    """
    pairs = [
        (leading_terms(cocycles, position, cycle), stored_terms.get(position, {position: 1}))
        for position, cycle in cycles.items()
    ]
    if all(found == stored for found, stored in pairs):
        return cocycles
    convert = linear_map(pairs, cocycles.prime)
    change = sparse.dok_array((len(cocycles.bars),) * 2, dtype=np.int64)
    for position in range(len(cocycles.bars)):
        image = convert({position: 1}) if position in cycles else {position: 1}
        for column, coefficient in image.items():
            change[position, column] = coefficient
    reduction = with_coordinates_changed(cocycles.reduction, change.tocsr(), cocycles.prime)
    return replace(cocycles, reduction=reduction)
