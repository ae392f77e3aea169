"""Reading the rows that `transform` places against the fitted cycles."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import numpy as np
from scipy import sparse
from sklearn.utils.validation import validate_data

from .._checks.containers import as_floats
from .._comparison.options import ComparisonOptions
from .._comparison.sides import Side, space_of
from .._graphs.space import GraphSpace
from .._input.new_rows import place_rows
from .._input.reading import check_rows, is_precomputed
from .._runtime.parallel import checkpoint
from .._spaces.base import Space
from .._spaces.clouds import PointCloud
from .._types import Floats, Ints
from ..homology import Filtration, RipsFiltration
from ._fitted import FittedMatching
from ._set_pairing import ClusterDistancePairing

Checked = TypeVar("Checked")

# Samples are measured in blocks of this many distances.
BLOCK_CELLS = 2**21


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
    """Points, or under a graph metric their `GraphSpace`.

    Where X `holds_distances`, their matrix, or the `Space` of the training rows.
    """
    if X is None or not isinstance(fitted.comparison.filtrations["X"], RipsFiltration):
        raise ValueError(
            f'output="{estimator.output}" measures the rows of X, so give X as an array.'
        )
    own = space_of(fitted.comparison.filtrations["X"])
    if isinstance(own, GraphSpace) and not fitted.pairing.takes_cluster_distances:
        place = partial(place_rows, own, name="X", max_memory=options.max_memory)
        return place(X) if own.cloud is None else read_with_fitted_features(estimator, X, place)
    if not holds_distances(fitted):
        assert isinstance(own, PointCloud)
        check = partial(check_rows, metric=own.metric, name="X")
        return read_with_fitted_features(estimator, X, check)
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


def _rows_in_use(side: Side) -> Ints:
    return np.arange(side.n_rows) if side.rows is None else side.rows


def distances_to_vertices(fitted: FittedMatching, samples: Any) -> Iterator[tuple[slice, Floats]]:
    """For blocks of what `read_samples` gave, the distances to X's vertices, or to the clusters."""
    pairing, sides = fitted.pairing, fitted.comparison.sides
    own = space_of(fitted.comparison.filtrations["X"])
    if isinstance(samples, GraphSpace):
        assert isinstance(own, GraphSpace)
        yield from samples.near_blocks(own)
        return
    if isinstance(pairing, ClusterDistancePairing):
        columns = pairing.columns[_rows_in_use(sides["Y"])]
    else:
        columns = _rows_in_use(sides["X"])
    n_rows = samples.n if isinstance(samples, Space) else samples.shape[0]
    step = max(1, BLOCK_CELLS // len(columns))
    for start in range(0, n_rows, step):
        checkpoint()
        rows = slice(start, min(start + step, n_rows))
        if isinstance(samples, Space):
            yield rows, np.array([samples.distances_from(r)[columns] for r in range(n_rows)[rows]])
        elif holds_distances(fitted):
            yield rows, samples[rows, columns]
        else:
            assert isinstance(own, PointCloud)
            yield rows, own.distances_to(samples[rows]).T
