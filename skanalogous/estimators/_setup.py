"""From checked spaces to filtrations: the options, the landmarks, and the check of size."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._input.arrays import check_cross
from .._input.landmarks import choose_landmarks
from .._input.options import check_count, check_dimension, check_prime, check_threshold
from .._input.spaces import Metric, PointCloud, Space, check_space, is_precomputed
from .._runtime.memory import require_memory
from .._runtime.parallel import count_threads
from .._runtime.storage import Stored
from .._types import Floats, Ints
from ..homology import RipsFiltration, WitnessFiltration
from ..homology._size import rips_bytes, witness_bytes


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


class Side(NamedTuple):
    """One data set: how many rows the user gave, and the rows in use if not all."""

    n_rows: int
    landmarks: Landmarks | None = None

    @property
    def rows(self) -> Ints | None:
        return None if self.landmarks is None else self.landmarks.indices

    @property
    def n_used(self) -> int:
        return self.n_rows if self.landmarks is None else len(self.landmarks.indices)


class Setup:
    """The checked options that estimators and scores share."""

    def __init__(self, options: dict[str, Any]) -> None:
        self.dimension = check_dimension(options["dimension"])
        self.coeff = check_prime(options["coeff"])
        self.max_edge_length = options["max_edge_length"]
        self.threshold = check_threshold(self.max_edge_length)
        self.n_landmarks = options["n_landmarks"]
        if self.n_landmarks is not None:
            check_count(self.n_landmarks, "n_landmarks", 1)
        # A copy, so that using a RandomState changes no estimator.
        self.n_jobs, self.random_state = options["n_jobs"], copy.deepcopy(options["random_state"])
        count_threads(self.n_jobs)
        self.max_memory = options["max_memory"]
        require_memory(0, "", self.max_memory)

    def space(self, data: Any, metric: Metric, name: str, *, allow_1d: bool = False) -> Space:
        if is_precomputed(metric) and sparse.issparse(data) and self._is_too_many(data.shape[0]):
            raise ValueError(
                f"{name} is a sparse graph, and a subsample of it would lose its edges. Give "
                "n_landmarks the points instead, or the graph's shortest_path distances."
            )
        return check_space(data, metric, name, self.max_memory, allow_1d=allow_1d)

    def _is_too_many(self, n_rows: int) -> bool:
        return self.n_landmarks is not None and self.n_landmarks < n_rows

    def require_room(self, spaces: Sequence[Space], cross: tuple[int, int] | None = None) -> None:
        """Refuse, before any distance is computed, barcodes that do not fit side by side."""
        most = self.n_landmarks or math.inf
        sizes = [int(min(space.n, most)) for space in spaces]
        total = sum(
            rips_bytes(n, self.dimension, isinstance(s, PointCloud) and self.threshold == math.inf)
            for n, s in zip(sizes, spaces, strict=True)
        )
        if cross is not None:
            total += witness_bytes(
                int(min(cross[0], most)), int(min(cross[1], most)), self.dimension, False
            )
        work = f"Comparing {' and '.join(map(str, sizes))} points in dimension {self.dimension}"
        require_memory(total, work, self.max_memory)

    def sides(self, *spaces: Space) -> list[Side]:
        """The same landmarks for all these spaces, which have the same rows."""
        rows, radii = choose_landmarks(spaces, self.n_landmarks, self.random_state)
        if math.inf in radii:
            raise ValueError(
                f"n_landmarks={self.n_landmarks} leaves some rows at an infinite distance from "
                "every landmark. Raise it, or set it to None."
            )
        n = spaces[0].n
        return [Side(n, None if rows is None else Landmarks(rows, r, 2 * r)) for r in radii]

    def rips(self, space: Space, side: Side) -> RipsFiltration:
        filtration = RipsFiltration(
            space if side.rows is None else space.subset(side.rows),
            max_edge_length=self.max_edge_length,
            max_memory=self.max_memory,
        )
        filtration._rows = side.rows
        return filtration

    def cross(self, data: Any, n_rows: int, n_columns: int | None, name: str = "cross") -> Floats:
        return check_cross(data, name, (n_rows, n_columns), self.max_memory)

    def witness(
        self, origin: Floats | tuple[PointCloud, PointCloud], x: Side, y: Side
    ) -> WitnessFiltration:
        """From a whole checked matrix, or from the two clouds' points in use."""
        if isinstance(origin, np.ndarray):
            origin = origin if x.rows is None else origin[x.rows]
            origin = origin if y.rows is None else origin.take(y.rows, axis=1)
        shape = x.n_used, y.n_used
        filtration = WitnessFiltration._from_checked(origin, shape, self.threshold, self.max_memory)
        filtration._rows, filtration._witness_rows = x.rows, y.rows
        return filtration
