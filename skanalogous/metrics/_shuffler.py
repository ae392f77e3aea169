"""An estimator's fit, made again on shuffled data."""

from copy import deepcopy
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import make_pipeline

from .._checks.table import Table, table_or_none
from .._comparison.link import Link
from .._graphs.space import cloud_of
from .._input.adapter import fitted_copy
from .._input.copying import unfitted_copy
from .._input.wrappers import Step, steps_of, takes_pairs
from .._persistence.fingerprint import TOLERANCE
from .._persistence.module import PersistenceModule
from .._runtime.alerts import warn_user
from .._types import Floats
from ..estimators._base import fitted_matching
from ..estimators._fitted import FittedMatching
from ..homology import Filtration
from ._nulls import Null, shuffled


def lives_of(module: PersistenceModule) -> Floats:
    """Each bar's length as far as it was observed, by the user's index."""
    bars = module.bars
    return (module.observed_deaths(bars.deaths) - bars.births)[bars.position_of]


def _have_same_bars(first: PersistenceModule, second: PersistenceModule) -> bool:
    """Rounding may add bars of next to no length."""
    count = max(len(first.bars), len(second.bars))
    lives = [np.sort(np.pad(lives_of(m), (0, count - len(m.bars)))) for m in (first, second)]
    return np.allclose(lives[0], lives[1], 0, 10 * TOLERANCE * first.scale)


def _are_equal(x: Table, y: Table) -> bool:
    """The shapes come first, since a pipeline's X may hold more than numbers."""
    return np.shape(x.plain) == np.shape(y.plain) and x.equals(y)


def _template(steps: list[Step]) -> Any:
    """The same steps, unfitted, which find barcodes and match no bar."""
    *leading, (matcher, _) = steps
    last = clone(matcher).set_params(bars=0, output="table", n_jobs=1, verbose=False)
    earlier = [FrozenEstimator(s) if is_frozen else unfitted_copy(s) for s, is_frozen in leading]
    return make_pipeline(*earlier, last) if earlier else last


def _check_arguments(fitted: FittedMatching, X: Any, y: Any) -> None:
    if isinstance(X, Filtration) or isinstance(y, Filtration):
        raise TypeError("A Filtration cannot be shuffled. Fit on the data that it was made from.")
    if "cross" in (fitted.arguments or ()):
        raise ValueError(
            "The estimator was fitted with cross, which cannot be measured again on shuffled data. "
            'Fit on the two data sets themselves, under a metric such as "lagged_correlation". '
            "Or test the match with permutation_test, which needs only the matrices."
        )
    if "y" in (fitted.arguments or ()) and y is None:
        raise ValueError("The estimator was fitted with y, so give that too.")


def _named_null(null: str, name: str, is_matrix: bool, is_series: bool) -> str:
    if is_matrix:
        raise ValueError(
            f"{name} is a precomputed matrix or a graph, and shuffling its entries says nothing of "
            "the data behind it. Fit on that data, or give a function as null, which makes such a "
            "matrix of noise."
        )
    if null != "auto":
        return null
    return "within_rows" if is_series else "within_columns"


def _warn_of_fixed_parts(steps: list[Step], has_labels: bool) -> None:
    """What was learnt from the data, and is not learnt again, suits it better than its shuffles."""
    *leading, (matcher, _) = steps
    maker = getattr(matcher, "reducer", getattr(matcher, "clusterer", None))
    if any(step.is_frozen for step in leading + steps_of(maker)):
        warn_user(
            "A frozen step is not fitted again on the shuffles. If it was fitted on this data, "
            "the p-values of what it makes are not valid. Give it without FrozenEstimator."
        )
    if has_labels:
        warn_user(
            "The labels stay as they are while X is shuffled. If they were found from X, the "
            "p-values of Y and cross are too small. Give the estimator a clusterer instead."
        )


class Shuffler:
    """It holds no fit, so that it is cheap to send to other processes.

    Attributes
    ----------
    nulls : dict
        Under "X", and under "Y" where y is a data set of its own, how each is shuffled.
    """

    def __init__(self, steps: list[Step], X: Any, y: Any, null: Null) -> None:
        matcher = steps[-1].estimator
        fitted = fitted_matching(matcher)
        _check_arguments(fitted, X, y)
        fitted.check_ready_for_data(matcher.get_params(deep=False))
        link, pairing = fitted.link, fitted.pairing
        self._template, self._x = _template(steps), Table(X, "X")
        is_y_made = "Y_" in link.by_products and not pairing.takes_cluster_distances
        self._y = None if is_y_made else table_or_none(y, "y")
        self._given_y = y if self._y is None else self._y.native
        self._check_data(fitted, len(steps) > 1)
        # As in pipeline.fit(X, X). Two different shuffles would not be one data set twice.
        self._is_x_twice = self._y is not None and (y is X or _are_equal(self._x, self._y))
        if pairing.takes_cluster_distances and not (self._is_x_twice and len(steps) > 1):
            raise ValueError(
                "Cluster distances cannot be measured again on shuffled data. Give the whole "
                "pipeline, as in shuffle_test(pipeline, X, X), or an estimator with a clusterer."
            )

        self.nulls = dict.fromkeys("X" if self._y is None or self._is_x_twice else "XY", null)
        if isinstance(null, str):
            clouds = {side: cloud_of(link.modules[side].complex.space) for side in "XY"}
            is_matrix = {"X": takes_pairs(steps), "Y": clouds["Y"] is None}
            for side in self.nulls:
                # A second set of points has X's columns.
                columns_of = "X" if "cross" in link.barcodes else side
                is_series = (cloud := clouds[columns_of]) is not None and cloud.is_series
                self.nulls[side] = _named_null(null, side, is_matrix[side], is_series)

        _warn_of_fixed_parts(steps, is_y_made and not pairing.has_maker and y is not None)

    def _fit(self, X: Any, y: Any) -> Link:
        matcher = steps_of(fitted_copy(self._template, X, y))[-1].estimator
        return fitted_matching(matcher).link

    def _check_data(self, fitted: FittedMatching, is_pipeline: bool) -> None:
        """The shuffles must be of the data that gave the bars. A Y that is made may be random."""
        X = self._x.copy_for_estimator() if is_pipeline else self._x.native
        modules, again = fitted.link.modules, self._fit(X, self._given_y).modules
        for side in ("X",) if fitted.pairing.has_maker else modules:
            if not _have_same_bars(modules[side], again[side]):
                hint = " If a step of the pipeline is random, set its random_state." * is_pipeline
                raise ValueError(
                    f"This data gives other bars of {side} than the estimator has. Give the data "
                    f"of its fit, or an estimator that is not yet fitted.{hint}"
                )

    def longest_lives(self, seed: int) -> dict[str, float]:
        """Of each side after one shuffle, and 0 where it has no bar."""
        generator = np.random.default_rng(seed)
        X, y = shuffled(self._x, self.nulls["X"], generator), self._given_y
        if self._y is not None:
            # A pipeline's step may change X in place.
            y = deepcopy(X) if self._is_x_twice else shuffled(self._y, self.nulls["Y"], generator)
        try:
            modules = self._fit(X, y).modules
        except ValueError as error:
            raise ValueError(
                "The estimator cannot be fitted on shuffled data. Choose another null, or settings "
                f"that also suit data without structure. The fit said: {error}"
            ) from error
        return {side: float(lives_of(module).max(initial=0)) for side, module in modules.items()}
