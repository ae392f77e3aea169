"""The options of a comparison, checked once, and the reading of data under them."""

import copy
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from scipy import sparse

from .._input.matrices import check_cross
from .._input.options import check_count, check_dimension, check_prime, check_threshold
from .._input.spaces import Metric, PointCloud, Space, check_space, is_precomputed
from .._persistence.size import rips_bytes, witness_bytes
from .._runtime.memory import require_memory
from .._runtime.parallel import count_threads
from .._types import Floats


class ComparisonOptions:
    """From an estimator's parameters or a score's arguments, which have the same names."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.dimension = check_dimension(given["dimension"])
        self.coeff = check_prime(given["coeff"])
        self.metric: Metric = given["metric"]
        # None where it was left to its default, which depends on how Y comes about.
        self.metric_y: Metric | None = given["metric_y"]
        self.threshold = check_threshold(given["max_edge_length"])
        self.n_landmarks: int | None = given["n_landmarks"]
        if self.n_landmarks is not None:
            check_count(self.n_landmarks, "n_landmarks", 1)
        # A copy, so that using a RandomState changes no estimator.
        self.random_state = copy.deepcopy(given["random_state"])
        self.n_jobs: int | None = given["n_jobs"]
        count_threads(self.n_jobs)
        self.max_memory: float | None = given["max_memory"]
        require_memory(0, "", self.max_memory)

    def read_x(self, data: Any) -> Space:
        return self.read_space(data, self.metric, "X")

    def read_y(self, data: Any) -> Space:
        """A second data set that the user gave."""
        metric = self.metric if self.metric_y is None else self.metric_y
        return self.read_space(data, metric, "Y", allow_1d=True)

    def read_space(self, data: Any, metric: Metric, name: str, *, allow_1d: bool = False) -> Space:
        is_graph = is_precomputed(metric) and sparse.issparse(data)
        if is_graph and self.n_landmarks is not None and self.n_landmarks < data.shape[0]:
            raise ValueError(
                f"{name} is a sparse graph, and a subsample of it would lose its edges. Give "
                "n_landmarks the points instead, or the graph's shortest_path distances."
            )
        return check_space(data, metric, name, self.max_memory, allow_1d=allow_1d)

    def read_cross(
        self, data: Any, n_rows: int | None, n_columns: int | None, name: str = "cross"
    ) -> Floats:
        return check_cross(data, name, (n_rows, n_columns), self.max_memory)

    def require_room(self, spaces: Sequence[Space], cross: tuple[int, int] | None = None) -> None:
        """Refuse, before any distance is computed, barcodes that do not fit side by side."""
        most = self.n_landmarks or math.inf
        sizes = [int(min(space.n, most)) for space in spaces]
        total = sum(
            rips_bytes(n, self.dimension, isinstance(s, PointCloud) and self.threshold == math.inf)
            for n, s in zip(sizes, spaces, strict=True)
        )
        if cross is not None:
            n_rows, n_columns = (int(min(size, most)) for size in cross)
            total += witness_bytes(n_rows, n_columns, self.dimension)
        work = f"Comparing {' and '.join(map(str, sizes))} points in dimension {self.dimension}"
        require_memory(total, work, self.max_memory)


def options_by_dimension(given: Mapping[str, Any]) -> list[ComparisonOptions]:
    """For a score: one for each dimension asked for, the highest first, as that may be refused."""
    asked = given["dimension"]
    listed = asked if isinstance(asked, Iterable) and not isinstance(asked, str) else [asked]
    dimensions = sorted({check_count(k, "dimension", 0) for k in listed}, reverse=True)
    if not dimensions:
        raise ValueError("dimension is empty. Give an integer, or a list such as [1, 2].")
    return [ComparisonOptions({**given, "dimension": k}) for k in dimensions]
