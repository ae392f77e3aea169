"""What the two estimators share: fit, transform, score and summary."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, ClassVar, Self

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from .._input.arrays import as_floats, check_cross, check_points
from .._input.options import check_choice, is_integer
from .._input.spaces import Space, digest, is_precomputed
from .._runtime import progress
from .._runtime.memory import require_memory
from .._runtime.storage import stamped, upgraded
from .._types import Floats, Ints
from ..homology import Filtration, RipsFiltration
from ..matching import Match, Summary
from ..matching._selection import check_bars, check_psi, select_bars
from ._comparison import Comparison, match
from ._outputs import as_matrix, as_table, distances_to_rows, table_columns
from ._preservation import measure
from ._setup import Setup

# The parameters that the fitted barcodes and matches depend on.
BINDING = (
    "bars", "coeff", "dimension", "input", "max_edge_length", "method", "metric", "metric_y",
    "n_landmarks", "psi", "source",
)  # fmt: skip
TARGET_HINT = (
    "y was read as the second data set. If it is a pipeline's target, give the estimator a "
    "reducer or clusterer, or pass the second data set as Y=; then y is not read."
)


class Framing(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """The one method that `set_output` wraps.

    Its wrapper needs an X, and gives the result X's index. That suits only a result with a
    row per sample, so the estimators' own methods stay unwrapped and call this one.
    """

    def transform(self, X: Any, result: Any) -> Any:
        return result

    def __getstate__(self) -> dict[str, Any]:
        return stamped(super().__getstate__())

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(upgraded(state))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = tags.input_tags.positive_only = self._takes_square_input
        return tags


class Matcher:
    """The public methods. An estimator adds its parameters, `_compare` and `_compare_again`."""

    _title: ClassVar[str]
    # scikit-learn does not take an argument called Y for metadata unless it is named here.
    __metadata_request__fit: ClassVar = {"Y": True, "cross": True}
    __metadata_request__transform: ClassVar = {"Y": True, "cross": True}
    __metadata_request__score: ClassVar = {"Y": True, "cross": True, "sample_weight": None}

    metric: Any
    metric_y: Any
    bars: Any
    source: str
    psi: str | float
    output: str
    verbose: bool | int
    get_params: Any

    def fit(self, X: Any, y: Any = None, cross: Any = None, *, Y: Any = None) -> Self:
        """Compute the barcodes, and match the selected bars.

        A fit that fails or is interrupted leaves the estimator as it was.

        Parameters
        ----------
        X : array-like or sparse matrix of shape (n_samples, n_features)
            The first data set; with ``metric="precomputed"``, its square, condensed or sparse
            dissimilarity matrix.
        y : array-like, optional
            The second data set, by position. The class's description lists what it may be.
        cross : array-like or sparse matrix of shape (n_samples, n_samples_y), optional
            Dissimilarities between the rows of X and of Y.
        Y : array-like, optional
            The second data set, by keyword. Where it is given, `y` is ignored.

        Returns
        -------
        self
        """
        fitted = object.__new__(type(self))
        vars(fitted).update({k: v for k, v in vars(self).items() if not k.endswith("_")})
        with progress.shown(self.verbose):
            fitted._fit(X, y, cross, Y)
        self.__dict__ = vars(fitted)
        return self

    def transform(self, X: Any = None, y: Any = None, cross: Any = None, *, Y: Any = None) -> Any:
        """Return the bar matching, in the form that ``output`` names.

        With no data, or the training data, this is the fitted matching. A new X alone is
        matched against the fitted Y, and a new pair with each other. For ``output="samples"``,
        the rows of X are measured against the fitted cycles. The estimator never changes.

        Parameters
        ----------
        X, y, cross, Y : optional
            As for `fit`.

        Returns
        -------
        ndarray or sparse array
            For "table", a row per match, with the columns of `get_feature_names_out`; no
            partner is -1, NaN, NaN. For "matrix", X's bars by Y's bars, with 1 where they stand
            in each other's baselines. For "samples", a row per sample and a column per match.
        """
        check_is_fitted(self)
        if self._checked_output == "samples":
            return Framing.transform(self, X, self._samples(X))  # type: ignore[arg-type]
        with progress.shown(self.verbose):
            comparison, matches = self._comparison_for(X, y, cross, Y), self.matches_
            if comparison is not self._comparison:
                matches = self._match(comparison, self._set_up())
        result = (as_table if self.output == "table" else as_matrix)(comparison.barcodes, matches)
        return Framing.transform(self, None, result)  # type: ignore[arg-type]

    def fit_transform(self, X: Any, y: Any = None, cross: Any = None, *, Y: Any = None) -> Any:
        """Fit, and return the bar matching. See `fit` and `transform`."""
        self.fit(X, y, cross, Y=Y)
        return self.transform(X if self.output == "samples" else None)

    def score(
        self,
        X: Any = None,
        y: Any = None,
        cross: Any = None,
        *,
        Y: Any = None,
        sample_weight: None = None,
    ) -> float:
        """How well the two sides share their prominent topology, from 0 to 1.

        This is the formula of `topology_preservation_score`. It extends the prominent bars of
        both sides, whatever ``bars``, ``source``, ``method`` and ``psi`` are.

        Parameters
        ----------
        X, y, cross, Y : optional
            As for `transform`.
        sample_weight : None
            Weights are not supported. Pipelines pass the argument all the same.

        Returns
        -------
        float
        """
        check_is_fitted(self)
        if sample_weight is not None:
            raise ValueError("sample_weight has no meaning for a barcode. Leave it out.")
        with progress.shown(self.verbose):
            barcodes = self._comparison_for(X, y, cross, Y).barcodes
            return measure([barcodes], self._set_up().n_jobs).score

    def summary(self) -> Summary:
        """Say what became of each selected bar: preserved, split, weakened or lost.

        Returns
        -------
        Summary
            It prints as a table. `Match.status` has the rule.
        """
        check_is_fitted(self)
        notes = [
            f"{name} is a subsample: {side.n_used} landmarks of {side.n_rows} rows, with cover "
            f"radius {side.landmarks.cover_radius:.3g}. Its bars' ends are good to "
            f"{side.landmarks.error_bound:.3g}."
            for name, side in self._comparison.sides.items()
            if side.landmarks is not None
        ]
        return Summary(self._title, self._comparison.barcodes, self._source, self.matches_, notes)

    def get_feature_names_out(self, input_features: Any = None) -> Any:
        """Name the columns of `transform`'s result.

        Parameters
        ----------
        input_features : array-like of str, optional
            Only checked against the names seen in `fit`.

        Returns
        -------
        ndarray of str objects
        """
        check_is_fitted(self)
        names = Framing.get_feature_names_out(self, input_features)
        if self.output == "table":
            names = table_columns(self._comparison.barcodes)
        elif self.output == "matrix":
            names = [f"y_bar{bar}" for bar in range(len(self.barcode_y_))]
        return np.asarray(names, dtype=object)

    def _compare(self, setup: Setup, x: Any, X: Any, y: Any, cross: Any, Y: Any) -> Comparison:
        """Read the arguments of `fit`. `x` is X, checked."""
        raise NotImplementedError

    def _compare_again(self, setup: Setup, x: Any, X: Any, second: Any, cross: Any) -> Comparison:
        """Read new data, against what was fitted where `second` is None."""
        raise NotImplementedError

    def _second(self, y: Any, Y: Any) -> Any:
        """The second data set among the two arguments that may carry it."""
        return y if Y is None else Y

    @property
    def _selected_side(self) -> str:
        return check_choice(self.source, "source", ("X", "Y"))

    @property
    def _checked_output(self) -> str:
        return check_choice(self.output, "output", ("table", "matrix", "samples"))

    @property
    def _metric_y(self) -> Any:
        return self.metric if self.metric_y is None else self.metric_y

    @property
    def _takes_square_input(self) -> bool:
        return is_precomputed(self.metric)

    @property
    def _n_features_out(self) -> int:
        return max(len(self.matches_), self.bars if is_integer(self.bars) else 0)

    def _set_up(self) -> Setup:
        return Setup(self.get_params(deep=False))

    def _check_first(self, setup: Setup, X: Any) -> Any:
        return X if isinstance(X, Filtration) else setup.space(X, self.metric, "X")

    def _check_features(self, X: Any, reset: bool) -> None:
        if not isinstance(X, Filtration):
            validate_data(self, X, reset=reset, skip_check_array=True)

    @contextmanager
    def _checking_features(self, X: Any, by_count: bool = True) -> Iterator[None]:
        """Compare new data with the fitted: a frame before its values are read, others after."""
        is_frame = hasattr(X, "columns")
        if by_count and is_frame:
            self._check_features(X, reset=False)
        yield
        if by_count and not is_frame:
            self._check_features(X, reset=False)

    def _fit(self, X: Any, y: Any, cross: Any, Y: Any) -> None:
        setup, self._source, _ = self._set_up(), self._selected_side, self._checked_output
        self._psi, _ = check_psi(self.psi), check_bars(self.bars)
        x = self._check_first(setup, X)
        self._check_features(X, reset=True)
        self._fitted_parameters = {
            k: v for k, v in self.get_params(deep=False).items() if k in BINDING
        }
        may_be_target = self.output == "samples" and y is not None and self._second(y, Y) is y
        try:
            self._comparison = comparison = self._compare(setup, x, X, y, cross, Y)
        except (TypeError, ValueError) as error:
            if may_be_target:
                error.add_note(TARGET_HINT)
            raise
        comparison.compute(setup)
        self._training = self._identity(x)
        self.matches_ = self._match(comparison, setup)
        if may_be_target and not self.matches_ and len(comparison.barcodes["X"].prominent):
            message = f"X has a prominent bar, but there is no match to measure. {TARGET_HINT}"
            warnings.warn(message, UserWarning, stacklevel=3)
        self.barcode_x_, self.barcode_y_ = comparison.barcodes["X"], comparison.barcodes["Y"]
        if "cross" in comparison.barcodes:
            self.barcode_cross_ = comparison.barcodes["cross"]
        self.landmarks_ = {
            name: side.landmarks for name, side in comparison.sides.items() if side.landmarks
        }
        vars(self).update(comparison.by_products)

    def _match(self, comparison: Comparison, setup: Setup) -> list[Match]:
        bars = select_bars(comparison.barcodes[self._source], self.bars)
        return match(comparison.barcodes, self._source, bars, self.psi, setup.n_jobs)

    def _identity(self, x: Any) -> Any:
        """What recognises the training X: its stored copy if that is whole, or else a digest."""
        filtration = self._comparison.filtrations["X"]
        if isinstance(x, Filtration):
            return x
        if isinstance(x, Space) and self._comparison.sides["X"].landmarks is None:
            assert isinstance(filtration, RipsFiltration)
            return filtration._space
        return digest(x)

    def _is_training(self, x: Any) -> bool:
        if isinstance(x, Filtration) or isinstance(self._training, Filtration):
            return x is self._training
        if isinstance(self._training, bytes):
            return digest(x) == self._training
        return self._training.equals(x)

    def _comparison_for(self, X: Any, y: Any, cross: Any, Y: Any) -> Comparison:
        second = self._second(y, Y)
        if X is None:
            if second is not None or cross is not None:
                raise ValueError("X is missing. Give it with Y or cross, or give no data at all.")
            return self._comparison
        self._check_unchanged()
        setup = self._set_up()
        with self._checking_features(X, by_count=not self._takes_square_input):
            x = self._check_first(setup, X)
        if second is None and cross is None and self._is_training(x):
            return self._comparison
        comparison = self._compare_again(setup, x, X, second, cross)
        comparison.reuse_equal(self._comparison, setup)
        comparison.compute(setup)
        return comparison

    def _check_unchanged(self) -> None:
        """New data is matched with fitted barcodes, which must still be what the parameters say."""
        for name, fitted in self._fitted_parameters.items():
            if (now := getattr(self, name)) is not fitted and not np.array_equal(now, fitted):
                raise ValueError(f"{name} has changed since fit, from {fitted!r}. Call fit again.")

    def _cycle_rows(self) -> list[Ints]:
        """For each match, the columns of the first argument or the rows of X on its cycle."""
        return [match.x_cycle.vertices for match in self.matches_]

    def _samples(self, X: Any) -> Floats:
        self._check_unchanged()
        filtration, setup = self.barcode_x_.filtration, self._set_up()
        if X is None or not isinstance(filtration, RipsFiltration):
            raise ValueError('output="samples" measures the rows of X, so give X as an array.')
        if self._takes_columns:
            samples = self._check_columns(X, setup)
        else:
            with self._checking_features(X):
                samples = check_points(X, "X")
        width = self._n_features_out
        n_rows = samples.n if isinstance(samples, Space) else samples.shape[0]
        require_memory(8.0 * n_rows * width, f"An output of bars={width} columns", setup.max_memory)
        result = np.zeros((n_rows, width))
        for column, rows in enumerate(self._cycle_rows()):
            if len(rows):
                cloud = None if self._takes_columns else filtration
                result[:, column] = distances_to_rows(samples, rows, cloud)
        return result

    def _check_columns(self, X: Any, setup: Setup) -> Space | Floats:
        """Distances from samples to the training rows, or to the clusters."""
        given, n_rows = as_floats(X, "X"), self._comparison.sides["X"].n_rows
        if self._takes_square_input and (given.ndim == 1 or sparse.issparse(given)):
            # The training matrix is read as fit read it: condensed, or with one-way edges.
            with suppress(ValueError):
                if self._is_training(space := setup.space(given, self.metric, "X")):
                    return space
        self._check_features(X, reset=False)
        width = n_rows if self._takes_square_input else None
        return check_cross(given, "X", (None, width), setup.max_memory)

    @property
    def _takes_columns(self) -> bool:
        """Whether the first argument holds distances already."""
        return self._takes_square_input
