"""From a complex's vertices to all the user's rows."""

import numpy as np

from .._persistence.filtered_complex import FilteredComplex
from .._persistence.module import PersistenceModule
from .._types import Floats, Ints
from .agreement import loop_of
from .angles import angular_density
from .bars import NoIntegerLift, Phase, bar_phase, during_life
from .constants import FEW_ROWS, PEAK_DENSITY
from .distances import as_lengths, edge_lengths, measures_directly
from .track import Track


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


def count_rows_of_loop(module: PersistenceModule, position: int) -> tuple[int, int] | None:
    """How many rows have a phase on the bar, of how many, if those are few.

    A phase takes a second reduction, so the rows near the bar's cycle are counted first.
    """
    complex, loop = module.complex, loop_of(module, module.bar_cycle(position))
    distances = edge_lengths(complex)
    if not measures_directly(distances, loop):
        return None
    width = as_lengths(complex, during_life(module, position))
    track = Track.around(loop, distances, complex.n_vertices, width)
    if (
        np.count_nonzero(angular_density(track.angles) <= PEAK_DENSITY)
        >= FEW_ROWS * complex.n_vertices
    ):
        return None
    try:
        phase = bar_phase(module, position)
    except NoIntegerLift:
        return None
    angles = phase.angles if complex.nearest_landmarks is None else phase_of_rows(complex, phase)
    count = int(np.count_nonzero(~np.isnan(angles)))
    return (count, len(angles)) if 2 * count < len(angles) else None


def pairs_of_rows(complex: FilteredComplex, pairs: Ints) -> Ints:
    """A new array."""
    return (pairs if complex.rows is None else complex.rows[pairs]).astype(np.intp)
