"""The rows of each data set that are in use, and the filtrations on those."""

import math
from dataclasses import dataclass

import numpy as np

from .._input.landmarks import choose_landmarks
from .._input.spaces import PointCloud, Space
from .._persistence.rips import RipsComplex
from .._persistence.witness import WitnessComplex
from .._runtime.facade import core_of, facade_of
from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored
from .._types import Floats, Ints
from ..homology import Filtration, RipsFiltration, WitnessFiltration
from .options import ComparisonOptions


@dataclass(frozen=True, eq=False)
class Landmarks(Stored):
    """The subsample that stands in for one data set.

    Attributes
    ----------
    indices : ndarray of shape (n_landmarks,)
        Its rows, ascending.
    cover_radius : float
        No row is farther than this from a landmark.
    error_bound : float
        Twice the radius. Under a metric, each end of a bar is within this of the whole data's,
        and bars shorter than twice this may be missing or spurious.
    """

    indices: Ints
    cover_radius: float
    error_bound: float


@dataclass(frozen=True, eq=False)
class Side(Stored):
    """One data set: how many rows the user gave, and the rows in use if not all."""

    n_rows: int
    landmarks: Landmarks | None = None

    @property
    def rows(self) -> Ints | None:
        return None if self.landmarks is None else self.landmarks.indices

    @property
    def n_used(self) -> int:
        return self.n_rows if self.landmarks is None else len(self.landmarks.indices)

    def notes(self, name: str) -> list[str]:
        """What a summary must say of it."""
        if self.landmarks is None:
            return []
        return [
            f"{name} is a subsample: {self.n_used} landmarks of {self.n_rows} rows, with cover "
            f"radius {self.landmarks.cover_radius:.3g}. Its bars' ends are good to "
            f"{self.landmarks.error_bound:.3g}."
        ]


def choose_sides(options: ComparisonOptions, *spaces: Space) -> list[Side]:
    """The same landmarks for all these spaces, which have the same rows."""
    cover = choose_landmarks(spaces, options.n_landmarks, options.random_state)
    if math.inf in cover.radii:
        raise ValueError(
            f"n_landmarks={options.n_landmarks} leaves some rows at an infinite distance from "
            "every landmark. Raise it, or set it to None."
        )
    if cover.rows is None:
        return [Side(space.n) for space in spaces]
    return [Side(spaces[0].n, Landmarks(cover.rows, radius, 2 * radius)) for radius in cover.radii]


def distances_to_nearest(space: Space, rows: Ints) -> Floats:
    """Each point's distance to the nearest of some rows."""
    nearest = np.full(space.n, np.inf)
    for row in rows.tolist():
        checkpoint()
        space.approach(row, nearest)
    return nearest


def rips_of(options: ComparisonOptions, space: Space, side: Side) -> RipsFiltration:
    complex = RipsComplex(space.subset(side.rows), options.threshold, options.max_memory, side.rows)
    return facade_of(complex)


def space_of(filtration: Filtration) -> Space:
    """That of a Rips filtration's vertices."""
    complex = core_of(filtration)
    assert isinstance(complex, RipsComplex)
    return complex.space


def witness_of(
    options: ComparisonOptions, origin: Floats | tuple[PointCloud, PointCloud], x: Side, y: Side
) -> WitnessFiltration:
    """From a whole checked matrix, or from the two clouds' points in use."""
    if isinstance(origin, np.ndarray):
        origin = origin if x.rows is None else origin[x.rows]
        origin = origin if y.rows is None else origin.take(y.rows, axis=1)
    shape = x.n_used, y.n_used
    complex = WitnessComplex(origin, shape, options.threshold, options.max_memory, x.rows, y.rows)
    return facade_of(complex)
