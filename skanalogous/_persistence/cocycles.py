"""Reading the class of a cycle from a reduction."""

from dataclasses import dataclass

import numpy as np

from .._types import Ints, Vector
from .chains import Chain
from .filtered_complex import FilteredComplex
from .intervals import Intervals
from .reduction import AnnotationTable, Reduction
from .vectors import combination, restricted, unpacked


@dataclass(frozen=True, eq=False)
class Cocycles:
    """A cocycle for each bar. Their values on a cycle are its class in the *cocycle basis*."""

    complex: FilteredComplex
    dimension: int
    prime: int
    bars: Intervals
    reduction: Reduction

    def annotate(self, simplices: Ints, at: float | None) -> AnnotationTable:
        """See `FilteredComplex.annotate`."""
        return self.complex.annotate(self.reduction, simplices, at)

    def evaluate(self, cycle: Chain, at: float) -> Vector:
        """The class at `at` of a cycle that is present there."""
        starts, terms, ids = self.annotate(cycle.simplices, at)
        factors = (np.sign(ids) * cycle.coefficients[:, None])[ids != 0]
        rows = unpacked(starts, terms, np.abs(ids[ids != 0]))
        return restricted(combination(rows, factors.tolist(), self.prime), self.bars.alive(at))
