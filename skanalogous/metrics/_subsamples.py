"""An estimator's arguments on a random share of their rows."""

from typing import Any, NamedTuple

import numpy as np

from .._checks.containers import n_rows_of
from .._checks.table import Table, table_or_none
from .._comparison.options import ComparisonOptions
from .._input.door import DataSet
from .._input.subsamples import cross_slicer_of, slicer_of
from .._runtime.facade import core_of
from .._spaces.clouds import PointCloud
from .._types import Ints
from ..estimators import AnalogousBars, PersistentExtension
from ..estimators._fitted import FittedMatching
from ..estimators._pairing import Arguments
from ..homology import Filtration


class Subsample(NamedTuple):
    X: Any
    y: Any
    cross: Any
    # The user's rows that it has.
    x_rows: Ints
    y_rows: Ints


def _check_view(fitted: FittedMatching, y: DataSet) -> None:
    """Other coordinates would silently agree with no verdict. Landmarks keep too few to tell."""
    complex = core_of(fitted.link.filtrations["Y"])
    if complex.rows is not None:
        return
    if isinstance(complex.space, PointCloud) and not complex.space.equals(y.space):
        raise ValueError("y is not what the estimator was fitted with. Give the data of its fit.")


def _count_own_rows(estimator: Any, fitted: FittedMatching, cross: Table | None) -> int | None:
    """Those of a second set of points, or the columns of cross. None where y has X's rows."""
    sides = fitted.link.sides
    if isinstance(estimator, AnalogousBars):
        return None if "Y_" in fitted.link.by_products else sides["Y"].n_rows
    return None if "Y" in sides or cross is None else cross.values.shape[1]


class Subsampler:
    """It checks that it has the data of the fit, and reads that as the fit did."""

    def __init__(
        self,
        estimator: PersistentExtension | AnalogousBars,
        fitted: FittedMatching,
        X: Any,
        y: Any,
        cross: Any,
    ) -> None:
        if isinstance(X, Filtration) or isinstance(y, Filtration):
            raise TypeError(
                "A Filtration cannot be subsampled. Fit on the points or their distances."
            )
        parameters, pairing = estimator.get_params(deep=False), fitted.pairing
        fitted.check_ready_for_data(parameters)
        door, first = ComparisonOptions(parameters).door, Table(X, "X")
        x = pairing.read_first(door, first)
        if not fitted.is_training(x):
            raise ValueError(
                "X is not what the estimator was fitted on. Give the data of its fit; for the last "
                "step of a pipeline, that is pipeline[:-1].transform(X)."
            )
        for name in fitted.arguments or ():
            if {"y": y, "cross": cross}[name] is None:
                raise ValueError(f"The estimator was fitted with {name}, so give that too.")

        second, cross_table = table_or_none(y, pairing.second_name), table_or_none(cross, "cross")
        self.n_x = fitted.link.sides["X"].n_rows
        self._n_y = _count_own_rows(estimator, fitted, cross_table)
        if second is not None:
            door.check_form_of_y(second)
            self._check_rows(second)
        given = Arguments(first, x, None if pairing.has_maker else second, cross_table)
        y_set = pairing.read_second(door, given)
        if y_set is not None and isinstance(estimator, PersistentExtension):
            _check_view(fitted, y_set)
        x_content = "points" if pairing.takes_cluster_distances else door.metric.content
        y_content = "points" if y_set is None else y_set.metric.content
        self._slice_x = slicer_of(first, x_content, door.max_memory)
        self._slice_y = None if second is None else slicer_of(second, y_content, door.max_memory)
        self._slice_cross = None if cross_table is None else cross_slicer_of(cross_table)

    def _check_rows(self, y: Table) -> None:
        n = self.n_x if self._n_y is None else self._n_y
        length = n_rows_of(y.plain)
        if length != n and not (y.is_flat and length == n * (n - 1) // 2):
            raise ValueError(f"y has {length} rows, and the fit had {n}. Give the data of the fit.")

    def draw(self, fraction: float, seed: int) -> Subsample:
        generator = np.random.default_rng(seed)

        def choose(n_rows: int) -> Ints:
            size = max(1, round(fraction * n_rows))
            return np.sort(generator.choice(n_rows, size, replace=False))

        x_rows = choose(self.n_x)
        y_rows = x_rows if self._n_y is None else choose(self._n_y)
        y = None if self._slice_y is None else self._slice_y(y_rows)
        cross = None if self._slice_cross is None else self._slice_cross(x_rows, y_rows)
        return Subsample(self._slice_x(x_rows), y, cross, x_rows, y_rows)
