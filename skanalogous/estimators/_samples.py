"""Reading the rows that `transform` places against the fitted cycles."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import numpy as np
from sklearn.utils.validation import validate_data

from .._checks.alignment import check_fitted_columns
from .._checks.table import Table
from .._comparison.sides import Side, space_of
from .._graphs.space import GraphSpace
from .._input.door import Door
from .._input.measuring import check_recording, check_rows
from .._input.new_rows import place_rows
from .._runtime.blocks import row_blocks
from .._runtime.parallel import checkpoint
from .._spaces.base import Space
from .._spaces.clouds import PointCloud
from .._types import Floats, Ints, Matrix
from ..homology import Filtration, RipsFiltration
from ._fitted import FittedMatching
from ._pairing import Pairing
from ._set_pairing import ClusterDistancePairing

Checked = TypeVar("Checked")


def check_features(estimator: Any, table: Table, *, reset: bool) -> None:
    """Record the number and names of X's features, or compare them with those recorded."""
    if not isinstance(table.plain, Filtration):
        validate_data(estimator, table.plain, reset=reset, skip_check_array=True)


def _check_column_order(pairing: Pairing[Any], table: Table) -> None:
    check_fitted_columns(table, pairing.column_labels, "those seen in fit")


def read_with_fitted_features(
    estimator: Any, pairing: Pairing[Any], table: Table, read: Callable[[Table], Checked]
) -> Checked:
    """A frame's names are compared before its values are read, and an array's width after."""
    if not pairing.takes_cluster_distances:
        n_bins = getattr(estimator, "n_features_in_", None)
        check_recording(table, estimator.metric, estimator.metric_params, n_bins)
    if table.columns is not None:
        check_features(estimator, table, reset=False)
    checked = read(table)
    if table.columns is None:
        check_features(estimator, table, reset=False)
    _check_column_order(pairing, table)
    return checked


class Samples(ABC):
    """`n` rows, and their distances to the fitted `vertices`: ascending rows of X, or clusters."""

    def __init__(self, n: int, vertices: Ints) -> None:
        self.n, self.vertices = n, vertices

    @abstractmethod
    def blocks(self) -> Iterator[tuple[slice, Floats]]:
        """For a block of the samples at a time, the distances to every vertex."""

    @abstractmethod
    def distances_to_nearest(self, vertices: Ints) -> Floats:
        """From each sample, to the nearest of some of the vertices."""

    def _slices(self) -> Iterator[slice]:
        for rows in row_blocks(self.n, len(self.vertices)):
            checkpoint()
            yield rows


class PointSamples(Samples):
    def __init__(self, points: Matrix, vertices: Ints, fitted: PointCloud) -> None:
        super().__init__(points.shape[0], vertices)
        self.points, self.fitted = points, fitted

    def blocks(self) -> Iterator[tuple[slice, Floats]]:
        return ((rows, self.fitted.distances_to(self.points[rows]).T) for rows in self._slices())

    def distances_to_nearest(self, vertices: Ints) -> Floats:
        cycle = self.fitted.subset(np.searchsorted(self.vertices, vertices))
        return cycle.nearest_to(self.points)[1]


class GraphSamples(Samples):
    """Rows that were placed in the fitted graph."""

    def __init__(self, placed: GraphSpace, vertices: Ints, fitted: GraphSpace) -> None:
        super().__init__(placed.n, vertices)
        self.placed, self.fitted = placed, fitted

    def blocks(self) -> Iterator[tuple[slice, Floats]]:
        return self.placed.near_blocks(self.fitted)

    def distances_to_nearest(self, vertices: Ints) -> Floats:
        cycle = self.fitted.subset(np.searchsorted(self.vertices, vertices))
        return self.placed.nearest_in(cycle)[1]


class MatrixSamples(Samples):
    """Rows that come with their distances to all training rows, or to all clusters."""

    def __init__(self, matrix: Floats, vertices: Ints) -> None:
        super().__init__(len(matrix), vertices)
        self.matrix = matrix

    def blocks(self) -> Iterator[tuple[slice, Floats]]:
        return ((rows, self.matrix[rows, self.vertices]) for rows in self._slices())

    def distances_to_nearest(self, vertices: Ints) -> Floats:
        return self.matrix[:, vertices].min(axis=1)


class TrainingSamples(Samples):
    """The training matrix, read as the fit read it: condensed, or with one-way edges."""

    def __init__(self, space: Space, vertices: Ints) -> None:
        super().__init__(space.n, vertices)
        self.space = space

    def blocks(self) -> Iterator[tuple[slice, Floats]]:
        for rows in self._slices():
            block = [self.space.distances_from(row)[self.vertices] for row in range(self.n)[rows]]
            yield rows, np.array(block)

    def distances_to_nearest(self, vertices: Ints) -> Floats:
        return self.space.nearest_among(vertices)[1]


def _rows_in_use(side: Side) -> Ints:
    return np.arange(side.n_rows) if side.rows is None else side.rows


def _read_matrix(
    estimator: Any, fitted: FittedMatching, door: Door, table: Table, n_columns: int | None
) -> Floats:
    check_features(estimator, table, reset=False)
    _check_column_order(fitted.pairing, table)
    return door.read_cross(table, None, n_columns)


def read_samples(estimator: Any, fitted: FittedMatching, door: Door, X: Any) -> Samples:
    pairing, sides = fitted.pairing, fitted.link.sides
    if X is None or not isinstance(fitted.link.filtrations["X"], RipsFiltration):
        raise ValueError(
            f'output="{estimator.output}" measures the rows of X, so give X as an array.'
        )
    table, own = Table(X, "X"), space_of(fitted.link.filtrations["X"])
    if isinstance(pairing, ClusterDistancePairing):
        clusters = pairing.columns[_rows_in_use(sides["Y"])]
        return MatrixSamples(_read_matrix(estimator, fitted, door, table, None), clusters)
    vertices = _rows_in_use(sides["X"])
    read = partial(read_with_fitted_features, estimator, fitted.pairing, table)
    if isinstance(own, PointCloud):
        return PointSamples(read(partial(check_rows, metric=own.metric)), vertices, own)
    if isinstance(own, GraphSpace):
        place = partial(place_rows, own, max_memory=door.max_memory)
        if door.metric.content == "points":
            return GraphSamples(read(place), vertices, own)
        _check_column_order(fitted.pairing, table)
        return GraphSamples(place(table), vertices, own)
    if table.is_sparse or table.is_flat:
        with suppress(ValueError):
            if fitted.is_training(x := door.read_x(table)):
                return TrainingSamples(x.space, vertices)
    return MatrixSamples(_read_matrix(estimator, fitted, door, table, sides["X"].n_rows), vertices)
