"""Identical rows, of which a reduction above dimension 0 needs only the first.

Sending each to its first is a homotopy equivalence at every parameter. So the bars are those of
the firsts, and a simplex has the annotation of its image.
"""

import numpy as np

from .._kernels.copies import edges_avoiding, first_copies
from .._types import Floats, Ints
from .bands import Band
from .reduction import AnnotationTable, Reduction
from .simplices import sorted_with_signs


def with_vertices_sent(reduction: Reduction, images: Ints) -> Reduction:
    """From that of the images. For edges it must be a kernel's, which reads any two vertices."""

    def annotate(simplices: Ints, at: float | None = None) -> AnnotationTable:
        if simplices.shape[1] == 2:
            return reduction.annotate(images.take(simplices), at)
        ascending, signs = sorted_with_signs(images.take(simplices))
        # A simplex whose image repeats a vertex is zero as a chain.
        is_proper = signs != 0
        table = reduction.annotate(ascending[is_proper], at)
        ids = np.zeros((len(simplices), table.ids.shape[1]), np.int32)
        ids[is_proper] = table.ids * signs[is_proper, None]
        return table.with_ids(ids)

    return reduction._replace(annotate=annotate)


class Copies:
    """Those of a condensed matrix. The first band of its edges tells whether there can be any."""

    def __init__(self, matrix: Floats, n: int, first: Band) -> None:
        self._firsts = first_copies(matrix, n) if 0 in first.values[:1] else np.arange(n)
        self.is_copy = self._firsts != np.arange(n)
        self._has_any = self.is_copy.any()

    def left_out_of(self, band: Band) -> Band:
        return Band(*edges_avoiding(self.is_copy, *band[:2]), band.reach) if self._has_any else band

    def restored(self, reduction: Reduction) -> Reduction:
        """On all rows, from a reduction that they were left out of."""
        return with_vertices_sent(reduction, self._firsts) if self._has_any else reduction
