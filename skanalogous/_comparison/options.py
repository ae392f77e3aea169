"""The options of a comparison, checked once, and the reading of data under them."""

import copy
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from scipy import sparse

from .._checks.arguments import check_count, check_dimension, check_prime, check_threshold
from .._checks.matrices import check_cross
from .._graphs.metrics import is_graph_metric
from .._input.reading import check_params, check_space, is_precomputed
from .._landmarks.choice import check_strategy
from .._persistence.size import rips_bytes, witness_bytes
from .._runtime.memory import require_memory
from .._runtime.parallel import count_threads
from .._spaces.base import Dissimilarities, Metric, Space
from .._types import Floats

# Under n_landmarks="auto", data of more rows than the first number gets the second.
MOST_ROWS_IN_FULL, AUTOMATIC_LANDMARKS = 20_000, 1000


class ComparisonOptions:
    """From an estimator's parameters or a score's arguments, which have the same names."""

    # A score sets these: for dimension="auto", for n_landmarks="auto", and where it seeks no bars.
    judges_clusters = False
    chooses_landmarks = False
    keeps_graphs_sparse = False

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.dimension = check_dimension(given["dimension"])
        self.coeff = check_prime(given["coeff"])
        self.metric: Metric = given["metric"]
        # None where it was left to its default, which depends on how Y comes about.
        self.metric_y: Metric | None = given["metric_y"]
        self.metric_params = check_params(given["metric_params"], "metric_params")
        self.metric_y_params = check_params(given["metric_y_params"], "metric_y_params")
        self._y_has_params = given["metric_y_params"] is not None
        self.threshold = check_threshold(given["max_edge_length"])
        self.n_landmarks: int | None = given["n_landmarks"]
        if self.n_landmarks is not None:
            check_count(self.n_landmarks, "n_landmarks", 1)
        self.landmarks = check_strategy(given["landmarks"], self.n_landmarks)
        if not isinstance(self.landmarks, str):
            self.n_landmarks = len(self.landmarks)
        # A copy, so that using a RandomState changes no estimator.
        self.random_state = copy.deepcopy(given["random_state"])
        self.n_jobs: int | None = given["n_jobs"]
        count_threads(self.n_jobs)
        self.max_memory: float | None = given["max_memory"]
        require_memory(0, "", self.max_memory)

    @property
    def y_follows_x(self) -> bool:
        """Whether nothing was said of Y's metric."""
        return self.metric_y is None and not self._y_has_params

    def count_landmarks(self, n_rows: int) -> int | None:
        """How many to take of so many rows, or None for all."""
        if self.chooses_landmarks and self.n_landmarks is None and n_rows > MOST_ROWS_IN_FULL:
            return AUTOMATIC_LANDMARKS
        return self.n_landmarks

    def _count_used(self, n_rows: int) -> int:
        return min(n_rows, self.count_landmarks(n_rows) or n_rows)

    def read_x(self, data: Any, name: str = "X") -> Space:
        return self.read_space(data, self.metric, name, params=self.metric_params)

    def read_y(self, data: Any, name: str = "Y", default: Metric | None = None) -> Space:
        """A second data set. Without metric_y it has the metric `default`, or else X's."""
        metric = default if self.metric_y is None else self.metric_y
        params = self.metric_y_params
        if metric is None:
            metric = self.metric
            params = self.metric_params if self.y_follows_x else params
        return self.read_space(
            data, metric, name, allow_1d=True, params=params, argument="metric_y_params"
        )

    def read_second_view(self, data: Any) -> Space:
        """Other coordinates for X's rows, which the user gave.

        A graph metric serves to see through X's noise. Y is judged as it looks.
        """
        return self.read_y(data, default="euclidean" if is_graph_metric(self.metric) else None)

    def read_space(self, data: Any, metric: Metric, name: str, **settings: Any) -> Space:
        # A subsample of a sparse graph would lose its edges, so paths stand in for them.
        is_graph = is_precomputed(metric) and sparse.issparse(data)
        by_paths = is_graph and (
            self.keeps_graphs_sparse or self._count_used(data.shape[0]) < data.shape[0]
        )
        return check_space(data, metric, name, self.max_memory, by_paths=by_paths, **settings)

    def read_cross(
        self, data: Any, n_rows: int | None, n_columns: int | None, name: str = "cross"
    ) -> Floats:
        return check_cross(data, name, (n_rows, n_columns), self.max_memory)

    def require_room(self, spaces: Sequence[Space], cross: tuple[int, int] | None = None) -> None:
        """Refuse, before any distance is computed, barcodes that do not fit side by side."""
        sizes = [self._count_used(space.n) for space in spaces]
        total = sum(
            rips_bytes(
                n, self.dimension, self.threshold == math.inf and not isinstance(s, Dissimilarities)
            )
            for n, s in zip(sizes, spaces, strict=True)
        )
        if cross is not None:
            n_rows, n_columns = map(self._count_used, cross)
            total += witness_bytes(n_rows, n_columns, self.dimension)
        work = f"Comparing {' and '.join(map(str, sizes))} points in dimension {self.dimension}"
        require_memory(total, work, self.max_memory)


def _is_automatic(given: Mapping[str, Any], name: str, other_values: str) -> bool:
    if isinstance(given[name], str) and given[name] != "auto":
        raise ValueError(f'{name}={given[name]!r} is not valid. Give "auto", {other_values}.')
    return isinstance(given[name], str)


def options_by_dimension(given: Mapping[str, Any]) -> list[ComparisonOptions]:
    """For a score: one for each dimension asked for, the highest first, as that may be refused."""
    judges_clusters = _is_automatic(given, "dimension", "an integer, or a list such as [1, 2]")
    chooses_landmarks = _is_automatic(given, "n_landmarks", "an integer, or None for all rows")
    if chooses_landmarks:
        given = {**given, "n_landmarks": None}
    asked = 1 if judges_clusters else given["dimension"]
    listed = asked if isinstance(asked, Iterable) else [asked]
    dimensions = sorted({check_count(k, "dimension", 0) for k in listed}, reverse=True)
    if not dimensions:
        raise ValueError("dimension is empty. Give an integer, or a list such as [1, 2].")
    by_dimension = [ComparisonOptions({**given, "dimension": k}) for k in dimensions]
    for options in by_dimension:
        options.judges_clusters, options.chooses_landmarks = judges_clusters, chooses_landmarks
    return by_dimension
