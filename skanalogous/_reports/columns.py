"""The columns that set each group of rows apart from all other rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from .._clusters.partition import rows_by_group
from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored, lazy
from .._types import Floats, Ints, Matrix

# What a report keeps for each group, so that its size does not grow with the width of X.
MOST_COLUMNS = 100
# The entries that are copied at once, which fit in a processor's cache.
BLOCK_ENTRIES = 2**16
# Effects are rounded, so that equal ones tie on any processor.
DECIMALS = 9


@dataclass(frozen=True, eq=False)
class Effects(Stored):
    """For each group, its most telling columns and their effects. An effect of 0 fills a row."""

    columns: Ints
    sizes: Floats


def _effects(own: Floats, whole: Floats) -> Floats:
    """Each has the count, the sum and the sum of squares of the entries that are not NaN.

    The effect is a column's correlation with being in the group, where the group and the rest weigh
    the same. It divides by the spread of both together, which rounding cannot cancel.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        (mean, square), (mean_rest, square_rest) = (m[1:] / m[0] for m in (own, whole - own))
        variance = (square + square_rest) / 2 - np.square((mean + mean_rest) / 2)
        found = (mean - mean_rest) / 2 / np.sqrt(variance)
    return np.where(np.isfinite(found), found, 0).clip(-1, 1).round(DECIMALS)


def _largest(values: Floats, count: int) -> Ints:
    """Their places, largest first. Of equal ones, the first."""
    places = np.flatnonzero(values >= np.partition(values, -count)[-count])
    return places[np.argsort(-values[places], kind="stable")[:count]]


class ColumnStudy:
    """Of dense or CSR points, which are read a few rows at a time. No report keeps it."""

    def __init__(self, points: Matrix) -> None:
        self._points, self._is_sparse = points, sparse.issparse(points)
        self._n, self._width = points.shape

    def _blocks(self, rows: Ints) -> Iterator[Any]:
        """Copies."""
        n_entries = self._points.nnz // self._n + 1 if self._is_sparse else self._width
        step = max(1, BLOCK_ENTRIES // n_entries)
        for start in range(0, len(rows), step):
            checkpoint()
            block = self._points[rows[start : start + step]]
            if self._is_sparse:
                block.sum_duplicates()
            yield block

    @lazy
    def _ranges(self) -> tuple[Floats, Floats]:
        """Each column's origin and unit, which put it within -1 and 1, and leave zeros zero."""
        if not self._is_sparse:
            low, high = np.fmin.reduce(self._points), np.fmax.reduce(self._points)
        else:
            low, high = np.full((2, self._width), np.nan)
            n_stored = np.zeros(self._width, int)
            for block in self._blocks(np.arange(self._n)):
                np.fmin.at(low, block.indices, block.data)
                np.fmax.at(high, block.indices, block.data)
                np.add.at(n_stored, block.indices, 1)
            zeros = np.where(n_stored < self._n, 0, np.nan)
            low, high = np.fmin(low, zeros), np.fmax(high, zeros)
        origins = np.nan_to_num(np.clip(0, low, high))
        units = np.maximum(high - origins, origins - low)
        return origins, np.where(units > 0, units, 1)

    def _moments(self, rows: Ints) -> tuple[Floats, Any]:
        """Each column's number of NaN, sum and sum of squares; and whether it has entries."""
        (origins, units), found = self._ranges, np.zeros((3, self._width))
        is_stored = np.full(self._width, not self._is_sparse)
        for block in self._blocks(rows):
            at: Any = block.indices if self._is_sparse else slice(None)
            values = block.data if self._is_sparse else block
            values -= origins[at]
            values /= units[at]
            is_missing = np.isnan(values)
            if has_missing := is_missing.any():
                values[is_missing] = 0
            if self._is_sparse:
                is_stored[at] = True
                for total, part in zip(found, (1.0 * is_missing, values, values**2), strict=True):
                    np.add.at(total, at, part)
            else:
                found[0] += is_missing.sum(axis=0) if has_missing else 0
                found[1] += np.einsum("ij->j", values)
                found[2] += np.einsum("ij,ij->j", values, values)
        return found, is_stored

    @lazy
    def _whole(self) -> Floats:
        found, _ = self._moments(np.arange(self._n))
        found[0] = self._n - found[0]
        return found

    @lazy
    def _by_absence(self) -> Ints:
        """The columns, by their effect for a group that has nothing but zeros in them."""
        zeros = np.zeros_like(self._whole)
        zeros[0] = 1
        return np.argsort(-np.abs(_effects(zeros, self._whole + zeros)), kind="stable")

    def effects(self, groups: Ints, n_groups: int) -> Effects:
        """`groups` has each row's, from 0 on, or -1."""
        count = min(self._width, MOST_COLUMNS)
        columns, sizes = np.zeros((n_groups, count), np.int32), np.zeros((n_groups, count))
        for group, rows in enumerate(rows_by_group(groups)):
            if not 0 < len(rows) < self._n:
                continue
            moments, is_asked = self._moments(rows)
            if self._is_sparse:
                is_asked[self._by_absence[: count + np.count_nonzero(is_asked)]] = True
            asked = np.flatnonzero(is_asked)
            own = moments[:, asked]
            own[0] = len(rows) - own[0]
            found = _effects(own, self._whole[:, asked])
            best = _largest(np.abs(found), count)
            columns[group], sizes[group] = asked[best], found[best]
        return Effects(columns, sizes)
