"""How many rows make a loop, where those are few."""

import numpy as np

from .._persistence.module import PersistenceModule
from .._phases.angles import angular_density
from .._phases.bars import NoIntegerLift, Phase, bar_phase, during_life
from .._phases.constants import PEAK_DENSITY
from .._phases.rows import phase_of_rows
from .._records.records import Remark
from .agreement import loop_of
from .distances import as_lengths, edge_lengths, measures_directly
from .harm_constants import FEW_ROWS
from .track import Track


def phase_along_cycle(module: PersistenceModule, position: int) -> Phase | None:
    """A rough one that takes no edges: the rows near the bar's cycle, by their places along it.

    It leaves out the rows that gather at one place. None where only neighbours have a distance.
    """
    complex, loop = module.complex, loop_of(module, module.bar_cycle(position))
    distances, middle = edge_lengths(complex), during_life(module, position)
    if not measures_directly(distances, loop):
        return None
    track = Track.around(loop, distances, complex.n_vertices, as_lengths(complex, middle))
    is_spread = angular_density(track.angles) <= PEAK_DENSITY
    angles = np.full(complex.n_vertices, np.nan)
    angles[track.vertices[is_spread]] = track.angles[is_spread]
    return Phase(angles, middle)


def phase_that_fits(module: PersistenceModule, position: int) -> tuple[Phase, bool]:
    """The bar's phase, or the rough one if that is refused its memory; and whether it is rough."""
    try:
        return bar_phase(module, position), False
    except MemoryError:
        if (rough := phase_along_cycle(module, position)) is None:
            raise
        return rough, True


def remark_on_rows_of_loop(module: PersistenceModule, position: int) -> Remark | None:
    """How many rows have a phase on the bar, of how many, if those are few.

    A phase takes a second reduction, so the rows near the bar's cycle are counted first.
    """
    complex, rough = module.complex, phase_along_cycle(module, position)
    if rough is None or np.count_nonzero(~np.isnan(rough.angles)) >= FEW_ROWS * complex.n_vertices:
        return None
    try:
        phase, is_rough = phase_that_fits(module, position)
    except NoIntegerLift:
        return None
    angles = phase.angles if complex.nearest_landmarks is None else phase_of_rows(complex, phase)
    count = int(np.count_nonzero(~np.isnan(angles)))
    kind = "roughly few rows" if is_rough else "few rows"
    return Remark(kind, values=(count, len(angles))) if 2 * count < len(angles) else None
