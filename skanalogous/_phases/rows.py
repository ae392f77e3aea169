"""From a complex's vertices to all the user's rows."""

import numpy as np

from .._persistence.filtered_complex import FilteredComplex
from .._types import Floats, Ints
from .bars import Phase


def phase_of_rows(complex: FilteredComplex, phase: Phase) -> Floats:
    """A new array. A row that is no landmark takes the angle of the nearest one."""
    if complex.rows is None:
        return phase.angles.copy()
    cover = complex.nearest_landmarks
    if cover is None:
        raise ValueError(
            "The rows that are no landmarks cannot be given a phase, as this barcode has kept "
            "nothing of them. No pickle from skanalogous 0.1 has. Fit again."
        )
    return np.where(cover.distances <= phase.reach, phase.angles[cover.nearest], np.nan)


def pairs_of_rows(complex: FilteredComplex, pairs: Ints) -> Ints:
    """A new array."""
    return (pairs if complex.rows is None else complex.rows[pairs]).astype(np.intp)
