"""Filtrations made from others: the auxiliary intersection, and a relabelling."""

import math
from collections.abc import Iterator

import numpy as np

from .._kernels.complexes import IntersectionComplex
from .._runtime.storage import lazy
from .._types import Floats, Ints, Mask
from ._bands import LARGEST, Band, sorted_band
from ._cycle import sorted_with_signs
from ._filtration import Filtration
from ._reduction import Ranks, Reduction


class Intersection(Filtration):
    """The part of `target` that lies in `source` at `psi`: the paper's auxiliary filtration."""

    def __init__(self, source: Filtration, psi: float, target: Filtration) -> None:
        self.source, self.psi, self.target = source, psi, target
        self.n_vertices, self._rows = target.n_vertices, target._rows
        self._threshold = target._threshold

    def _values(self, simplices: Ints) -> Floats:
        inside = self.source._contains(simplices, self.psi)
        return np.where(inside, self.target._values(simplices), np.inf)

    def _contains(self, simplices: Ints, at: float) -> Mask:
        return self.source._contains(simplices, self.psi) & self.target._contains(simplices, at)

    @lazy
    def _scale(self) -> float:
        return self.target._scale

    @lazy
    def _is_cut(self) -> bool:
        return self.target._is_cut

    @lazy
    def _ranks(self) -> Ranks:
        ranked, fixed = self.target._ranks, self.source._ranks
        limit = fixed.count_up_to(self.psi)
        return Ranks(
            lambda: IntersectionComplex(ranked.make_complex(), fixed.make_complex(), limit),
            ranked.levels,
        )

    def _bands(self, dimension: int, stop: float = math.inf) -> Iterator[Band]:
        """Filter the target's bands, or sort the source's simplices where those are fewer.

        Which is cheaper is not known beforehand, so the two advance in step.
        """
        stop, reach = min(stop, LARGEST), -math.inf
        own, walk = self.source._bands(dimension, self.psi), self.target._bands(dimension, stop)
        gathered: list[Ints] = [np.empty((0, dimension + 1), np.int32)]
        n_gathered = n_walked = 0
        while reach < stop:
            if n_gathered <= min(n_walked, self.source._n_kept):
                if band := next(own, None):
                    gathered.append(band.simplices)
                    n_gathered += len(band.values)
                if band is None or band.reach >= self.psi:
                    simplices = np.concatenate(gathered)
                    values = self.target._values(simplices)
                    wanted = np.flatnonzero((values > reach) & (values <= stop))
                    yield sorted_band(simplices.take(wanted, axis=0), values[wanted], stop)
                    return
            elif band := next(walk, None):
                wanted = np.flatnonzero(self.source._contains(band.simplices, self.psi))
                n_walked, reach = n_walked + len(band.values), band.reach
                yield Band(band.simplices.take(wanted, axis=0), band.values[wanted], reach)
            else:
                return


class Relabelled(Filtration):
    """`original` with its vertex order[i] called i. It borrows the original's reduction."""

    def __init__(self, original: Filtration, order: Ints) -> None:
        self.original, self.order = original, order.astype(np.int32)
        self.inverse = np.argsort(order).astype(np.int32)
        self.n_vertices, self._rows = original.n_vertices, original._rows
        self._threshold = original._threshold

    @lazy
    def _scale(self) -> float:
        return self.original._scale

    @lazy
    def _ranks(self) -> Ranks:
        raise TypeError("A relabelled filtration is never reduced. Reduce its original.")

    def _values(self, simplices: Ints) -> Floats:
        return self.original._values(np.sort(self.order[simplices], axis=1))

    def _contains(self, simplices: Ints, at: float) -> Mask:
        return self.original._contains(np.sort(self.order[simplices], axis=1), at)

    def _annotate(self, reduction: Reduction, simplices: Ints, at: float | None) -> Ints:
        simplices, signs = sorted_with_signs(self.order[simplices])
        return self.original._annotate(reduction, simplices, at) * signs[:, None]

    def _bands(self, dimension: int, stop: float = math.inf) -> Iterator[Band]:
        for simplices, values, reach in self.original._bands(dimension, stop):
            yield Band(np.sort(self.inverse[simplices], axis=1), values, reach)
