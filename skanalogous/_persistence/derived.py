"""Complexes made from others: the auxiliary intersection, and a relabelling."""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from .._kernels.complexes import IntersectionComplex
from .._runtime.storage import lazy
from .._types import Floats, Ints, Mask
from .bands import LARGEST, Band, sorted_band
from .cliques import CliqueForm
from .filtered_complex import FilteredComplex
from .reduction import AnnotationTable, Ranks, Reduction
from .simplices import sorted_with_signs


class Intersection(FilteredComplex):
    """The part of `target` that lies in `source` at `psi`: the paper's auxiliary filtration."""

    def __init__(self, source: FilteredComplex, psi: float, target: FilteredComplex) -> None:
        self.source, self.psi, self.target = source, psi, target
        self.n_vertices, self.rows = target.n_vertices, target.rows
        self.threshold = target.threshold

    def values(self, simplices: Ints) -> Floats:
        inside = self.source.contains(simplices, self.psi)
        return np.where(inside, self.target.values(simplices), np.inf)

    def contains(self, simplices: Ints, at: float) -> Mask:
        return self.source.contains(simplices, self.psi) & self.target.contains(simplices, at)

    @lazy
    def scale(self) -> float:
        return self.target.scale

    @property
    def clique_form(self) -> CliqueForm | None:
        growing, fixed = self.target.clique_form, self.source.clique_form
        return growing and fixed and growing.within(fixed, self.psi)

    def can_hold(self, n_edges: int) -> bool:
        return self.source.can_hold(n_edges) and self.target.can_hold(n_edges)

    def keep_exact(self, parameters: ArrayLike) -> None:
        self.target.keep_exact(parameters)

    @lazy
    def is_truncated(self) -> bool:
        return self.target.is_truncated

    @lazy
    def ranks(self) -> Ranks:
        ranked, fixed = self.target.ranks, self.source.ranks
        limit = fixed.count_up_to(self.psi)
        return Ranks(
            lambda: IntersectionComplex(ranked.make_complex(), fixed.make_complex(), limit),
            ranked.levels,
        )

    def bands(self, dimension: int, stop: float = math.inf) -> Iterator[Band]:
        """Filter the target's bands, or sort the source's simplices where those are fewer.

        Which is cheaper is not known beforehand, so the two advance in step.
        """
        stop, reach = min(stop, LARGEST), -math.inf
        source_bands = self.source.bands(dimension, self.psi)
        target_bands = chain.from_iterable(map(self.slices_of, self.target.bands(dimension, stop)))
        gathered: list[Ints] = [np.empty((0, dimension + 1), np.int32)]
        n_gathered, n_walked, is_within_tie = 0, 0, False
        while reach < stop:
            if gathered and not is_within_tie and n_gathered <= n_walked:
                if band := next(source_bands, None):
                    gathered.append(band.simplices)
                    n_gathered += len(band.values)
                is_whole = band is None or band.reach >= self.psi
                if not self.can_hold(n_gathered) or (
                    n_gathered > self.source.n_cached_simplices and not is_whole
                ):
                    gathered, source_bands = [], iter(())
                elif is_whole:
                    simplices = np.concatenate(gathered)
                    values = self.target.values(simplices)
                    wanted = np.flatnonzero((values > reach) & (values <= stop))
                    yield sorted_band(simplices.take(wanted, axis=0), values[wanted], stop)
                    return
            elif band := next(target_bands, None):
                wanted = np.flatnonzero(self.source.contains(band.simplices, self.psi))
                n_walked, reach = n_walked + len(band.values), band.reach
                is_within_tie = bool((band.values[-1:] > reach).any())
                yield Band(band.simplices.take(wanted, axis=0), band.values[wanted], reach)
            else:
                return


class Relabelled(FilteredComplex):
    """`original` with its vertex order[i] called i. It borrows the original's reduction."""

    def __init__(self, original: FilteredComplex, order: Ints) -> None:
        self.original, self.order = original, order.astype(np.int32)
        self.inverse = np.argsort(order).astype(np.int32)
        self.n_vertices, self.rows = original.n_vertices, original.rows
        self.threshold = original.threshold

    @lazy
    def scale(self) -> float:
        return self.original.scale

    @lazy
    def holds_squares(self) -> bool:
        return self.original.holds_squares

    @lazy
    def ranks(self) -> Ranks:
        raise TypeError("A relabelled filtration is never reduced. Reduce its original.")

    @property
    def clique_form(self) -> CliqueForm | None:
        form = self.original.clique_form
        return form and form.relabelled(self.order, self.inverse)

    def values(self, simplices: Ints) -> Floats:
        return self.original.values(np.sort(self.order[simplices], axis=1))

    def contains(self, simplices: Ints, at: float) -> Mask:
        return self.original.contains(np.sort(self.order[simplices], axis=1), at)

    def annotate(self, reduction: Reduction, simplices: Ints, at: float | None) -> AnnotationTable:
        simplices, signs = sorted_with_signs(self.order[simplices])
        table = self.original.annotate(reduction, simplices, at)
        return table.with_ids(table.ids * signs[:, None])

    def bands(self, dimension: int, stop: float = math.inf) -> Iterator[Band]:
        for simplices, values, reach in self.original.bands(dimension, stop):
            yield Band(np.sort(self.inverse[simplices], axis=1), values, reach)
