"""An estimator's arguments on a random share of their rows."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse
from scipy.spatial.distance import squareform
from sklearn.utils import _safe_indexing

from .._checks.graphs import check_affinity_graph, check_distance_graph, distinct_entries
from .._graphs.subgraphs import subgraph
from .._types import Ints

# What a square matrix holds. Other data has coordinates, labels or targets.
Square: TypeAlias = Literal["distances", "affinities"] | None


def _sliceable(data: Any, name: str, square: Square) -> Any:
    if data is None:
        return None
    if square == "affinities":
        return check_affinity_graph(data, name)
    if sparse.issparse(data):
        if name == "cross":
            # As in the fit, an entry that is listed twice is not twice as long.
            rows, columns, values = distinct_entries(data, name)
            return sparse.csr_array((values, (rows, columns)), shape=data.shape)
        return check_distance_graph(data, name) if square else data.tocsr()
    if not hasattr(data, "shape"):
        data = np.asarray(data)
    return squareform(np.asarray(data), checks=False) if square and len(data.shape) == 1 else data


def _take(data: Any, rows: Ints, columns: Ints | None = None) -> Any:
    if data is None:
        return None
    data = _safe_indexing(data, rows)
    return data if columns is None else _safe_indexing(data, columns, axis=1)


def _on_rows(data: Any, rows: Ints, square: Square) -> Any:
    # A matrix that has most pairs is no neighbour graph, and loses nothing by slicing.
    if square and sparse.issparse(data) and data.nnz < data.shape[0] ** 2 / 2:
        return subgraph(data, rows, is_affinity=square == "affinities")
    return _take(data, rows, rows if square else None)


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
    x_square: Square
    y_square: Square

    def __post_init__(self) -> None:
        self.X = _sliceable(self.X, "X", self.x_square)
        self.y = _sliceable(self.y, "y", self.y_square)
        self.cross = _sliceable(self.cross, "cross", None)
        n_rows = self.n_x if self.n_y is None else self.n_y
        if self.y is not None and self.y.shape[0] != n_rows:
            raise ValueError(
                f"y has {self.y.shape[0]} rows, and the fit had {n_rows}. Give the data of the fit."
            )

    def draw(self, fraction: float, seed: int) -> Subsample:
        generator = np.random.default_rng(seed)

        def choose(n_rows: int) -> Ints:
            size = max(1, round(fraction * n_rows))
            return np.sort(generator.choice(n_rows, size, replace=False))

        x_rows = choose(self.n_x)
        y_rows = x_rows if self.n_y is None else choose(self.n_y)
        return Subsample(
            _on_rows(self.X, x_rows, self.x_square),
            _on_rows(self.y, y_rows, self.y_square),
            _take(self.cross, x_rows, y_rows),
            x_rows,
            y_rows,
        )
