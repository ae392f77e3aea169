"""Rows that are time series, under the metric "lagged_correlation".

With U the rows over their norms, and B the band of ones within `max_lag` of the diagonal, the sums
of the cross-correlations over all lags are U B U'. Each of those 2 * max_lag + 1 correlations lies
in [-1, 1], so 1 minus their mean is never negative, whatever the data. That scale is learnt from
no row, and so two sets, their subsets, new rows and shuffles all share it. With "center", each row
first loses its own mean, which no other row has a part in either.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._checks.arguments import is_integer
from .._checks.containers import as_dense
from .._checks.entries import set_metric
from .._checks.recordings.time_axis import transposed
from .._checks.table import Table
from .._runtime.blocks import condensed_from_blocks, row_blocks
from .._runtime.parallel import checkpoint
from .._runtime.storage import lazy
from .._types import Floats, Matrix
from .clouds import PointCloud
from .precision import cells_of, row_squares, with_safe_rows

LAGGED_CORRELATION = "lagged_correlation"
# One product, which cannot be interrupted, takes so many rows and at most so many columns. It
# takes fewer columns where the other factor would have more than so many cells.
TILE_ROWS, TILE_COLUMNS, FACTOR_CELLS = 128, 4096, 2**23
# A sparse factor is filled in where its product would take more than so many steps for each cell.
DENSE_WORK = 6
# Correlations closer than this may differ by rounding alone.
ROUNDING = 1e-9
# A mean within this share of its row's root mean square is what centring leaves in float32.
NO_MEAN = 1e-4


def check_settings(params: Mapping[str, Any], table: Table, argument: str) -> dict[str, Any]:
    """From the parameters that messages call `argument`.

    "center" is there only if it is set. So equal metrics have equal settings, stored ones too.
    """
    name, (n_rows, n_columns) = table.name, (*table.values.shape, 1)[:2]
    for_y = ""
    if name not in ("X", "y"):
        for_y = f" If {name} holds no time series, set {set_metric(name, 'euclidean')}."
    if others := sorted(params.keys() - {"max_lag", "center"}):
        raise ValueError(
            f'{argument} has {others}, but "lagged_correlation" takes only "max_lag" and '
            '"center". Leave the rest out.'
        )
    if "max_lag" not in params:
        raise ValueError(
            '"lagged_correlation" needs the largest shift, in columns, at which two series count '
            f'as alike. Put it in {argument}, as in {{"max_lag": 5}}.'
        )
    lag = params["max_lag"]
    if not is_integer(lag) or lag < 0:
        raise ValueError(
            f"max_lag={lag!r} is not valid. Give a whole number of columns, 0 or more. For a "
            "time, divide it by the width of a bin, and round."
        )
    if lag >= n_columns:
        turn = f" If time runs along its rows, transpose it: {transposed(table)}."
        raise ValueError(
            f"max_lag={lag} reaches beyond the series, since {name} has {n_columns} columns. Give "
            f"a lag well below that, and a row for each series with a column for each time."
            f"{turn * (lag < n_rows and n_columns > 1)}{for_y}"
        )
    center = params.get("center", False)
    if not isinstance(center, bool | np.bool_):
        raise ValueError(
            f"center={center!r} is not valid. Give True to remove the mean of each row, or False."
        )
    return {"max_lag": int(lag)} | ({"center": True} if center else {})


def _centred(points: Matrix) -> tuple[Matrix, Floats]:
    """Rows, and the means that are still to be taken from them, since sparse ones stay sparse.

    A row first loses one of its own entries. That makes a constant row exactly zero, and leaves
    no baseline to cancel digits later. A sparse row with an absent entry has lost that one.
    """
    if not sparse.issparse(points):
        rows = points - points[:, :1]
        rows -= rows.mean(axis=1, keepdims=True)
        return rows, np.zeros(len(rows))
    rows = sparse.csr_array(points, copy=True)
    rows.sum_duplicates()
    counts, n_columns = np.diff(rows.indptr), rows.shape[1]
    firsts = np.where(counts == n_columns, rows[:, [0]].toarray().ravel(), 0)
    rows.data -= np.repeat(firsts, counts)
    return rows, rows @ np.ones(n_columns) / n_columns


class _Rows(NamedTuple):
    """Series, in the form that is multiplied."""

    # Dense, or CSC, since it is cut by columns. Counts stay whole numbers, so their sums are exact.
    values: Any
    # The series are the values minus these. They are 0, except in sparse rows that are centred.
    means: Floats
    # A silent row has 1, which makes its correlations 0.
    norms: Floats

    @classmethod
    def of(cls, points: Matrix, center: bool) -> "_Rows":
        points = with_safe_rows(points)
        points, means = _centred(points) if center else (points, np.zeros(points.shape[0]))
        norms = np.sqrt(row_squares(points) - points.shape[1] * means**2)
        values = sparse.csc_array(points) if sparse.issparse(points) else points
        return cls(values, means, np.where(norms > 0, norms, 1))

    def part(self, rows: slice) -> "_Rows":
        return _Rows(self.values[rows], self.means[rows], self.norms[rows])

    def columns(self, start: int, width: int) -> Floats:
        """Dense, with zeros for the times before and after the series."""
        low, high = max(start, 0), min(start + width, self.values.shape[1])
        if high - low == width and not self.means.any():
            return as_dense(self.values[:, low:high])
        padded = np.zeros((len(self.means), width))
        if low < high:
            inside = as_dense(self.values[:, low:high])
            padded[:, low - start : high - start] = inside - self.means[:, None]
        return padded


def _window_sums(rows: _Rows, lag: int, width: int) -> Iterator[tuple[slice, Floats]]:
    """Each entry's sum with those within `lag` of it, for `width` columns at a time.

    From one column to the next, one entry enters the window and one leaves, whatever the lag.
    """
    last = rows.values[:, :lag].sum(axis=1).ravel() - lag * rows.means
    for start in range(0, rows.values.shape[1], width):
        checkpoint()
        count = min(width, rows.values.shape[1] - start)
        sums = rows.columns(start + lag, count) - rows.columns(start - lag - 1, count)
        sums[:, 0] += last
        last = np.cumsum(sums, axis=1, out=sums)[:, -1]
        yield slice(start, start + count), sums


def _mean_correlations(first: _Rows, second: _Rows, lag: int) -> tuple[Floats, Floats]:
    """Of each row of `first`: with each row of `second`, and with itself."""
    totals, own = np.zeros((len(first.norms), len(second.norms))), np.zeros(len(first.norms))
    width = min(TILE_COLUMNS, max(TILE_ROWS, FACTOR_CELLS // len(second.norms)))
    for columns, sums in _window_sums(first, lag, width):
        factor = second.values[:, columns]
        n_cells = factor.shape[0] * factor.shape[1]
        if sparse.issparse(factor) and factor.nnz * len(sums) > DENSE_WORK * n_cells:
            factor = factor.toarray()
        totals += sums @ factor.T
        if second.means.any():
            totals -= np.outer(sums.sum(axis=1), second.means)
        own += np.einsum("ij,ij->i", sums, first.columns(columns.start, sums.shape[1]))
    totals /= np.outer(first.norms, second.norms)
    n_lags = 2 * lag + 1
    return totals / n_lags, own / first.norms**2 / n_lags


def _are_equal(first: Matrix, second: Matrix) -> Any:
    """Row by row."""
    if sparse.issparse(first) and sparse.issparse(second):
        return np.diff((sparse.csr_array(first) != sparse.csr_array(second)).indptr) == 0
    return (as_dense(first) == as_dense(second)).all(axis=1)


class TimeSeries(PointCloud):
    """1 minus the mean cross-correlation over the lags up to ``settings["max_lag"]``.

    The formula sets a row apart from itself. But every space has equal rows 0 apart, which is how
    a landmark or a vertex of a graph is recognised when it comes again, and so has this one.
    Rows are equal or not as they were given, before any centring.
    """

    is_series = True

    def __init__(self, points: Matrix, name: str, settings: dict[str, Any]) -> None:
        super().__init__(points, LAGGED_CORRELATION, name, settings)

    @property
    def is_centred(self) -> bool:
        return "center" in self.settings

    @lazy
    def rows(self) -> _Rows:
        return _Rows.of(self.points, self.is_centred)

    # It is not `is_squared`, though without a lag it is the cosine distance. Its values lie near 1,
    # where roots would halve every life beside those of the witness complex.

    @property
    def obeys_triangle_inequality(self) -> bool:
        return False

    def like(self, points: Matrix, name: str) -> "TimeSeries":
        return TimeSeries(points, name, self.settings)

    def remarks(self, name: str) -> list[str]:
        lowest, highest = self._ranges()
        is_silent = (lowest == highest) & (self.is_centred | (highest == 0))
        if not is_silent.any():
            return []
        content = "is constant" if self.is_centred else "has only zeros"
        return [
            f"{name} {content} in {is_silent.sum():,} of its {self.n:,} rows. Such a row is "
            "correlated with no other, and its phase means nothing."
        ]

    def _ranges(self) -> tuple[Floats, Floats]:
        """Each row's lowest and highest value."""
        return as_dense(self.points.min(axis=1)).ravel(), as_dense(self.points.max(axis=1)).ravel()

    def may_have_baseline(self) -> bool:
        """Whether some row has a mean, and does not rest at zero as counts and events do.

        A row rests at zero if that is its lowest value, and comes more than once.
        """
        if self.is_centred:
            return False
        points, n_columns = with_safe_rows(self.points), self.points.shape[1]
        n_zeros = n_columns - np.asarray((points != 0).sum(axis=1)).ravel()
        rests = (self._ranges()[0] == 0) & (n_zeros > 1)
        sums = points @ np.ones(n_columns)
        has_mean = sums**2 > NO_MEAN**2 * n_columns * row_squares(points)
        return bool((has_mean & ~rests).any())

    def _blocks(self, other: "TimeSeries", *, is_upper_part: bool = False) -> Iterator[Floats]:
        """Consecutive rows of the matrix, whole or from the diagonal on."""
        for start in range(0, self.n, TILE_ROWS):
            skipped = start if is_upper_part else 0
            block, own = _mean_correlations(
                self.rows.part(slice(start, start + TILE_ROWS)),
                other.rows.part(slice(skipped, None)) if skipped else other.rows,
                self.settings["max_lag"],
            )
            # Only a row that is as like this one as it is like itself can be equal to it.
            is_alike = np.abs(block - own[:, None]) < ROUNDING
            rows, columns = cells_of(np.triu(is_alike, 1) if is_upper_part else is_alike)
            for part in row_blocks(len(rows), self.points.shape[1]):
                checkpoint()
                i, j = rows[part], columns[part]
                is_equal = _are_equal(self.points[start + i], other.points[skipped + j])
                block[i[is_equal], j[is_equal]] = 1
            # Rounding alone can take a correlation beyond 1.
            yield 1 - np.minimum(block, 1, out=block)

    def _matrix(self, other: "TimeSeries") -> Floats:
        result = np.empty((self.n, other.n))
        for start, block in zip(range(0, self.n, TILE_ROWS), self._blocks(other), strict=True):
            result[start : start + TILE_ROWS] = block
        return result

    def between(self, other: PointCloud) -> Floats:
        if not (isinstance(other, TimeSeries) and other.settings == self.settings):
            other = self.like(other.points, other.name)
        if other.n < self.n:
            # The windows are summed on the side with fewer rows.
            return np.ascontiguousarray(other.between(self).T)
        return self._matrix(other)

    def distances_to(self, other: Matrix) -> Floats:
        return self.between(self if other is self.points else self.like(other, self.name))

    def condensed(self) -> Floats:
        return condensed_from_blocks(self._blocks(self, is_upper_part=True), self.n)
