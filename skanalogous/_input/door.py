"""What X and Y are, and under which metric. Every estimator and score asks here, once."""

from collections.abc import Callable, Mapping
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from .._checks.alignment import check_aligned, check_output_aligned
from .._checks.columns import warn_if_labels_in_embedding
from .._checks.matrices import check_cross
from .._checks.recordings.time_axis import how_to_turn
from .._checks.table import Table
from .._graphs.space import cloud_of
from .._runtime.alerts import warn_user
from .._spaces.base import Metric, Space
from .._types import Floats, Ints
from .embeddings import EMBEDDING_COLUMNS, own_metric, unfit_for, unplaced_rows, with_rows_misplaced
from .measuring import check_recording, measured
from .metrics import MetricChoice, check_params


class DataSet(NamedTuple):
    """A data set that has come through the door."""

    # What was given, with its labels.
    table: Table
    # The metric that it has, whether the user named it or left it to a default.
    metric: MetricChoice
    # Its rows under that metric. It may share memory with the user's data.
    space: Space
    # The rows of an embedding that were all NaN. `space` has them at random places.
    unplaced: Ints = np.empty(0, np.intp)

    @property
    def is_square(self) -> bool:
        """Whether it was given as a matrix among its own rows, and not as points."""
        return self.metric.content != "points"


class Role(Enum):
    """What a Y on the rows of X is. That settles its metric, where the user names none."""

    # Other coordinates, or another matrix, under X's metric.
    LIKE_X = auto()
    # The same; but a graph metric serves to see through X's noise, and Y is judged as it looks.
    VIEW = auto()
    # Euclidean coordinates.
    EMBEDDING = auto()
    # LIKE_X if it has the form of X, and else an EMBEDDING.
    BY_SHAPE = auto()


def _has_form_of(x: DataSet, table: Table) -> bool:
    """A matrix among the same rows may be square on one side, and condensed on the other."""
    n, shape = x.space.n, table.values.shape
    is_matrix = shape == (n, n) or (shape == (n * (n - 1) // 2,) and shape != (n,))
    return shape == x.table.values.shape or (x.is_square and is_matrix)


def _hint_on_series(x: DataSet, y: DataSet) -> str:
    has_series = any((cloud := cloud_of(d.space)) is not None and cloud.is_series for d in (x, y))
    return how_to_turn(x.table.values.shape, y.table.values.shape, axis=0) * has_series


def check_same_rows(n_x: int, n_y: int, name: str, hint: str = "") -> None:
    if n_x != n_y:
        raise ValueError(
            f"X has {n_x} rows and {name} has {n_y}, but persistent extension compares two views "
            "of the same rows. Give both every row, or use AnalogousBars for two sets of points."
            f"{hint}"
        )


class Door:
    """Reads data under the metrics among an estimator's parameters or a score's arguments.

    `needs_all_pairs` says, of a number of rows, whether a barcode will be computed on all of them.
    If not, a sparse graph of distances is measured by its shortest paths.
    """

    def __init__(self, given: Mapping[str, Any], needs_all_pairs: Callable[[int], bool]) -> None:
        self.metric = MetricChoice(given["metric"], given["metric_params"])
        self.metric_y: Metric | None = given["metric_y"]
        self.y_params = check_params(given["metric_y_params"], "metric_y_params")
        # Whether nothing was said of Y's metric.
        self.y_follows_x = self.metric_y is None and given["metric_y_params"] is None
        self.max_memory: float | None = given["max_memory"]
        self._needs_all_pairs = needs_all_pairs

    def metric_of_y(self, default: Metric | None = None, params: Any = None) -> MetricChoice:
        """`metric_y`; or else `default`, with its `params`; or else X's."""
        if default is None:
            default, params = self.metric.metric, self.metric.params
        metric = default if self.metric_y is None else self.metric_y
        params = params if self.y_follows_x else self.y_params
        return MetricChoice(metric, params, "metric_y_params")

    def _read(self, table: Table, metric: MetricChoice, *, allow_1d: bool = True) -> DataSet:
        check_recording(table, metric.metric, metric.params)
        by_paths = table.is_sparse and not self._needs_all_pairs(table.values.shape[0])
        space = measured(table, metric, self.max_memory, allow_1d=allow_1d, by_paths=by_paths)
        return DataSet(table, metric, space)

    def check_form_of_y(self, table: Table) -> None:
        """Before its shape is asked for, or it is taken for labels."""
        of_x = self.metric.metric, self.metric.params
        check_recording(table, *(of_x if self.metric_y is None else (self.metric_y, self.y_params)))

    def read_x(self, table: Table) -> DataSet:
        return self._read(table, self.metric, allow_1d=False)

    def read_set(self, table: Table) -> DataSet:
        """A Y with rows of its own."""
        return self._read(table, self.metric_of_y())

    def read_cross(self, table: Table, n_rows: int | None, n_columns: int | None) -> Floats:
        return check_cross(table, (n_rows, n_columns), self.max_memory)

    def _read_on_rows(self, x: DataSet | None, table: Table, metric: MetricChoice) -> DataSet:
        if metric.content == "points" and len(rows := unplaced_rows(table)):
            table = with_rows_misplaced(table, rows, None if x is None else cloud_of(x.space))
            y = self._read(table, metric)._replace(unplaced=rows)
        else:
            y = self._read(table, metric)
        if x is not None:
            check_same_rows(x.space.n, y.space.n, table.name, _hint_on_series(x, y))
        return y

    def read_view(self, x: DataSet | None, table: Table, role: Role = Role.VIEW) -> DataSet:
        """A Y that the user gave, on the rows of X. `x` is None where X is a filtration."""
        if role is not Role.EMBEDDING or self.metric_y is not None:
            self.check_form_of_y(table)
        if role is Role.BY_SHAPE:
            role = Role.LIKE_X if x is not None and _has_form_of(x, table) else Role.EMBEDDING
        is_after_graph = self.metric.graph is not None and role is not Role.LIKE_X
        is_euclidean = is_after_graph or role is Role.EMBEDDING
        metric = self.metric_of_y("euclidean" if is_euclidean else None)
        if x is None:
            return self._read_on_rows(None, table, metric)
        check_aligned(x.table, table)
        sees_through_x_alone = is_after_graph and self.y_follows_x
        if sees_through_x_alone and table.equals(x.table):
            return x._replace(table=table)
        y = self._read_on_rows(x, table, metric)
        is_narrow = metric.content == "points" and table.values.shape[-1] <= EMBEDDING_COLUMNS
        if is_narrow and (role is Role.EMBEDDING or not _has_form_of(x, table)):
            warn_if_labels_in_embedding(table, x.table)
        if sees_through_x_alone:
            self._warn_if_as_wide(x, y)
        elif role is Role.VIEW:
            self.warn_if_metric_is_unfit(x, y)
        return y

    def read_output(
        self, x: DataSet, output: Table, reducer: Any, default: Metric = "euclidean"
    ) -> DataSet:
        """What a fitted reducer made of X. It has the reducer's own metric, or else `default`."""
        check_output_aligned(x.table, output)
        output, own, params = own_metric(reducer, output, self.metric_y)
        return self._read_on_rows(x, output, self.metric_of_y(own or default, params))

    def _warn_if_as_wide(self, x: DataSet, y: DataSet) -> None:
        """A Y with all of X's many columns may have its noise too, so the user is asked."""
        shape = y.table.values.shape
        is_as_wide = shape == x.table.values.shape and shape[-1] > EMBEDDING_COLUMNS
        if is_as_wide and self.metric.content == "points":
            warn_user(
                f"{y.table.name} has as many columns as X, but is read as Euclidean, and not under "
                f"metric={self.metric.metric!r}, so noise may hide its loops. Set "
                f'metric_y={self.metric.metric!r}, or metric_y="euclidean" if that is meant.'
            )

    def warn_if_metric_is_unfit(self, x: DataSet, y: DataSet) -> None:
        """Where the user's Y inherits a metric that would misjudge it, or X."""
        if self.metric_y is not None:
            return
        metric = self.metric.metric
        if cause := unfit_for(x.space, y.space):
            warn_user(
                f"Y inherits metric={metric!r}, which {cause}. Set "
                f'metric_y="euclidean", or metric_y={metric!r} if that is meant.'
            )
        elif unfit_for(y.space, x.space):
            # As at the end of a pipeline, which hands over its output first.
            warn_user(
                f"metric={metric!r} suits Y, but X looks like an embedding, which it would "
                f'misjudge. Set metric="euclidean", metric_y={metric!r}; or only the second, '
                "if both are meant to have it."
            )
