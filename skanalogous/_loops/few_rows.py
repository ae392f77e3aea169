"""How many rows make a loop, where those are few."""

import numpy as np

from .._persistence.module import PersistenceModule
from .._phases.angles import angular_density
from .._phases.bars import NoIntegerLift, bar_phase, during_life
from .._phases.constants import PEAK_DENSITY
from .._phases.rows import phase_of_rows
from .agreement import loop_of
from .distances import as_lengths, edge_lengths, measures_directly
from .harm_constants import FEW_ROWS
from .track import Track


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
