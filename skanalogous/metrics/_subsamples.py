"""An estimator's arguments on a random share of their rows."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial.distance import squareform
from sklearn.utils import _safe_indexing

from .._types import Ints


def _sliceable(data: Any, is_square: bool) -> Any:
    if sparse.issparse(data):
        return data.tocsr()
    if not hasattr(data, "shape") and data is not None:
        data = np.asarray(data)
    if is_square and data is not None and len(data.shape) == 1:
        return squareform(np.asarray(data), checks=False)
    return data


def _take(data: Any, rows: Ints, columns: Ints | None) -> Any:
    if data is None:
        return None
    data = _safe_indexing(data, rows)
    return data if columns is None else _safe_indexing(data, columns, axis=1)


class Subsample(NamedTuple):
    X: Any
    y: Any
    cross: Any
    # The user's rows that it has.
    x_rows: Ints
    y_rows: Ints


@dataclass(eq=False)
class Subsampler:
    """The arguments of a fit, and what their rows and columns are."""

    X: Any
    y: Any
    cross: Any
    n_x: int
    # The number of y's own rows; None where it has those of X, as a view, labels or a target do.
    n_y: int | None
    # Whether each is a matrix with a column for each of its rows.
    x_is_square: bool
    y_is_square: bool

    def __post_init__(self) -> None:
        self.X = _sliceable(self.X, self.x_is_square)
        self.y = _sliceable(self.y, self.y_is_square)
        self.cross = _sliceable(self.cross, False)

    def draw(self, fraction: float, seed: int) -> Subsample:
        generator = np.random.default_rng(seed)

        def choose(n_rows: int) -> Ints:
            size = max(1, round(fraction * n_rows))
            return np.sort(generator.choice(n_rows, size, replace=False))

        x_rows = choose(self.n_x)
        y_rows = x_rows if self.n_y is None else choose(self.n_y)
        return Subsample(
            _take(self.X, x_rows, x_rows if self.x_is_square else None),
            _take(self.y, y_rows, y_rows if self.y_is_square else None),
            _take(self.cross, x_rows, y_rows),
            x_rows,
            y_rows,
        )
