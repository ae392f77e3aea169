"""The rows of each data set that are in use, and the filtrations on those."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import squareform

from .._graphs.space import GraphSpace, cloud_of
from .._landmarks.choice import NearestLandmarks, choose_landmarks, outlying_share
from .._persistence.tree_rips import rips_complex
from .._persistence.witness import SpacePair, WitnessComplex
from .._runtime.alerts import warn_user
from .._runtime.facade import core_of, facade_of
from .._runtime.storage import Stored
from .._spaces.base import Dissimilarities, Space
from .._spaces.clouds import PointCloud
from .._types import Floats, Ints
from ..homology import Filtration, RipsFiltration, WitnessFiltration
from .options import ComparisonOptions

# From this share on, a summary says that farthest points sit on outliers.
MANY_OUTLIERS = 0.1
# Beyond this share of rows or columns of cross that landmarks cut off, the user is warned.
MANY_THINNED = 0.1


@dataclass(frozen=True, eq=False)
class Landmarks(Stored):
    """The subsample that stands in for one data set.

    Attributes
    ----------
    indices : ndarray of shape (n_landmarks,)
        Its rows, ascending.
    cover_radius : float
        No row is farther than this from a landmark, however they were chosen.
    error_bound : float
        Twice the radius. Each birth and death is within this of what all rows would give, and
        bars shorter than twice this may be missing or false. It is inf under a metric that
        breaks the triangle inequality, such as "resistance" or "cosine".
    """

    indices: Ints
    cover_radius: float
    error_bound: float


@dataclass(frozen=True, eq=False)
class Side(Stored):
    """One data set: how many rows the user gave, and the rows in use if not all."""

    n_rows: int
    landmarks: Landmarks | None = None
    nearest_landmarks: NearestLandmarks | None = None
    # What a summary must say of its distances and of where its landmarks sit.
    remarks: tuple[str, ...] = ()
    # Whether its landmarks are farthest points, of which no remark says that they are outliers.
    may_sit_on_noise: bool = False

    @property
    def rows(self) -> Ints | None:
        return None if self.landmarks is None else self.landmarks.indices

    @property
    def n_used(self) -> int:
        return self.n_rows if self.landmarks is None else len(self.landmarks.indices)

    def notes(self, name: str) -> list[str]:
        """What a summary must say of it."""
        if self.landmarks is None:
            return list(self.remarks)
        bound = self.landmarks.error_bound
        accuracy = f"Births and deaths are good to {bound:.3g}."
        if bound == math.inf:
            accuracy = "The error of births and deaths has no bound."
        subsample = (
            f"{name} is a subsample: {self.n_used} landmarks of {self.n_rows} rows, each row "
            f"within {self.landmarks.cover_radius:.3g} of one. {accuracy}"
        )
        return [subsample, *self.remarks]


def _remarks_on_outliers(
    space: Space, rows: Ints, name: str, max_memory: float | None
) -> list[str]:
    share = outlying_share(space, rows, max_memory)
    if share < MANY_OUTLIERS:
        return []
    return [
        f"About {share:.0%} of the landmarks sit on outliers of {name}, which can hide a loop or "
        'make one up. landmarks="dense" avoids them.'
    ]


def choose_sides(
    options: ComparisonOptions, spaces: Mapping[str, Space], rows: Ints | None = None
) -> list[Side]:
    """The same landmarks for all these spaces, by name, which have the same rows.

    They are the `rows`, if those are chosen already.
    """
    strategy = options.landmarks if rows is None else rows
    if "X" not in spaces and not isinstance(strategy, str):
        # The indices are X's. A second set of points gets as many of its own.
        strategy = "farthest"
    views, max_memory = list(spaces.values()), options.max_memory
    for name, space in spaces.items():
        space.require_room(name, max_memory)
    n_landmarks = options.count_landmarks(views[0].n)
    cover = choose_landmarks(
        views, n_landmarks, options.random_state, strategy=strategy, max_memory=max_memory
    )
    if cover.rows is None:
        return [Side(s.n, remarks=tuple(s.remarks(name))) for name, s in spaces.items()]
    are_farthest = isinstance(strategy, str) and strategy == "farthest"
    if are_farthest and math.inf in cover.radii:
        raise ValueError(
            f"n_landmarks={n_landmarks} leaves some rows at an infinite distance from "
            'every landmark. Raise it, set it to None, or set landmarks="dense" to pass them over.'
        )
    sides = []
    for (name, space), radius, nearest in zip(
        spaces.items(), cover.radii, cover.nearest, strict=True
    ):
        is_checked = are_farthest and (name == "X" or space is not spaces.get("X"))
        on_outliers = (
            _remarks_on_outliers(space, cover.rows, name, max_memory) if is_checked else []
        )
        remarks = (*space.remarks(name), *on_outliers)
        bound = 2 * radius if space.obeys_triangle_inequality else math.inf
        landmarks = Landmarks(cover.rows, radius, bound)
        sides.append(Side(space.n, landmarks, nearest, remarks, is_checked and not on_outliers))
    return sides


def rips_of(options: ComparisonOptions, space: Space, side: Side) -> RipsFiltration:
    used: Space
    is_given_graph = isinstance(space, GraphSpace) and space.metric == "precomputed"
    if is_given_graph and side.rows is not None and options.takes_default_landmarks(space.n):
        # The shortest paths would take a search of the whole graph for each landmark.
        used = Dissimilarities(squareform(space.sketch(side.rows), checks=False), side.n_used)
    else:
        used = space.subset(side.rows)
    complex = rips_complex(used, options.threshold, options.max_memory, side.rows)
    complex.nearest_landmarks = side.nearest_landmarks
    return facade_of(complex)


def space_of(filtration: Filtration) -> Space:
    """That of a Rips filtration's vertices."""
    space = core_of(filtration).space
    assert space is not None
    return space


def _measured_between(x: Space, y: Space) -> SpacePair:
    """The two sets under X's metric."""
    if isinstance(x, GraphSpace) and isinstance(y, GraphSpace) and x.shares_graph_with(y):
        return x, y
    cloud = cloud_of(y)
    assert cloud is not None
    if isinstance(x, GraphSpace):
        return x, x.like(cloud.points, "Y")
    assert isinstance(x, PointCloud)
    return x, cloud


def _warn_if_thinned(whole: Floats, part: Floats, x: Side, y: Side) -> None:
    """A row or column joins others only if it has two entries, and landmarks may leave it fewer."""
    if part is whole or part.max() < math.inf:
        return
    for axis, rows in enumerate((x.rows, y.rows)):
        kept = whole if rows is None else whole.take(rows, axis=axis)
        before, after = (np.isfinite(matrix).sum(axis=1 - axis) for matrix in (kept, part))
        if np.mean((before >= 2) & (after < 2)) > MANY_THINNED:
            warn_user(
                "cross joins only neighbours, and the landmarks keep so few of its entries that "
                "loops may fall apart. Raise n_landmarks, set it to None, or give a full cross."
            )
            return


def witness_of(
    options: ComparisonOptions, given: Floats | tuple[Space, Space], x: Side, y: Side
) -> WitnessFiltration:
    """From a whole checked matrix, or from the spaces of the two sides' rows in use."""
    origin: Floats | SpacePair
    if isinstance(given, np.ndarray):
        origin = given if x.rows is None else given[x.rows]
        origin = origin if y.rows is None else origin.take(y.rows, axis=1)
        _warn_if_thinned(given, origin, x, y)
    else:
        origin = _measured_between(*given)
    shape = x.n_used, y.n_used
    complex = WitnessComplex(origin, shape, options.threshold, options.max_memory, x.rows, y.rows)
    complex.nearest_landmarks = x.nearest_landmarks
    complex.nearest_witnesses = y.nearest_landmarks
    return facade_of(complex)
