"""Reading the rows that `transform` places against the fitted cycles."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from scipy import sparse
from sklearn.utils.validation import validate_data

from .._comparison.options import ComparisonOptions
from .._input.arrays import check_points
from .._input.spaces import is_precomputed
from .._input.tables import as_floats
from ..homology import Filtration, RipsFiltration
from ._fitted import FittedMatching

Checked = TypeVar("Checked")


def check_features(estimator: Any, X: Any, *, reset: bool) -> None:
    """Record the number and names of X's features, or compare them with those recorded."""
    if not isinstance(X, Filtration):
        validate_data(estimator, X, reset=reset, skip_check_array=True)


def read_with_fitted_features(estimator: Any, X: Any, read: Callable[[Any], Checked]) -> Checked:
    """A frame's names are compared before its values are read, and an array's width after."""
    is_frame = hasattr(X, "columns")
    if is_frame:
        check_features(estimator, X, reset=False)
    checked = read(X)
    if not is_frame:
        check_features(estimator, X, reset=False)
    return checked


def holds_distances(fitted: FittedMatching) -> bool:
    """Whether the first argument has distances, to the training rows or to clusters."""
    return fitted.pairing.takes_cluster_distances or is_precomputed(fitted.parameters["metric"])


def read_samples(estimator: Any, fitted: FittedMatching, options: ComparisonOptions, X: Any) -> Any:
    """Points; or where X `holds_distances`, their matrix, or the `Space` of the training rows."""
    if X is None or not isinstance(fitted.comparison.filtrations["X"], RipsFiltration):
        raise ValueError(
            f'output="{estimator.output}" measures the rows of X, so give X as an array.'
        )
    if not holds_distances(fitted):
        return read_with_fitted_features(estimator, X, lambda data: check_points(data, "X"))
    given, n_columns = as_floats(X, "X"), None
    if not fitted.pairing.takes_cluster_distances:
        n_columns = fitted.comparison.sides["X"].n_rows
        if given.ndim == 1 or sparse.issparse(given):
            # The training matrix is read as fit read it: condensed, or with one-way edges.
            with suppress(ValueError):
                if fitted.is_training(space := options.read_x(given)):
                    return space
    check_features(estimator, X, reset=False)
    return options.read_cross(given, None, n_columns, "X")
