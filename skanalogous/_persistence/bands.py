"""Simplices in ascending order of value, a band at a time, so that the rest is never sorted."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from .._kernels.ordering import EntrySorter, stable_order
from .._types import Floats, Ints

LARGEST = float(np.finfo(np.float64).max)
# The first band has this many simplices for each vertex, and the next ones grow fourfold.
FIRST_BAND = 8
GROWTH = 4
SAMPLE_SIZE = 2**14


class Band(NamedTuple):
    """Sorted simplices. With the bands before it, it has all whose value is at most `reach`.

    Where a tie is too large for one band, a band may end with some of it, above its reach.
    """

    simplices: Ints
    values: Floats
    reach: float

    def up_to(self, stop: float) -> "Band":
        end = self.values.searchsorted(stop, "right")
        return Band(self.simplices[:end], self.values[:end], min(stop, self.reach))


def sorted_band(simplices: Ints, values: Floats, reach: float) -> Band:
    order = stable_order(values)
    return Band(simplices.take(order, axis=0), values.take(order), reach)


def joined(bands: Iterator[Band], dimension: int) -> Band:
    parts = [Band(np.empty((0, dimension + 1), np.int32), np.empty(0), -np.inf), *bands]
    simplices, values, reaches = zip(*parts, strict=True)
    return Band(np.concatenate(simplices), np.concatenate(values), reaches[-1])


def band_sizes(n_vertices: int, n_entries: int) -> Iterator[int]:
    """Without end. The cap bounds the memory, and the number of passes over a matrix."""
    size = max(FIRST_BAND * n_vertices, 512)
    while True:
        yield size
        size = min(GROWTH * size, max(2**19, n_entries // 12))


@lru_cache(maxsize=4)
def _sample_places(n_entries: int) -> Ints:
    """Ascending, which is the fastest way through a matrix."""
    size = min(SAMPLE_SIZE, n_entries // 16)
    return np.sort(np.random.default_rng(0).integers(n_entries, size=size))


def _reaches(flat: Floats, n_vertices: int, after: float, stop: float) -> list[float]:
    """Where the bands end. A sample places them, which bears on speed alone."""
    sample = flat
    if flat.size > SAMPLE_SIZE:
        sample = flat.take(_sample_places(flat.size))
    sample = np.sort(sample)
    reaches = []
    for count in accumulate(band_sizes(n_vertices, flat.size)):
        if count >= flat.size:
            break
        reaches.append(float(sample[count * len(sample) // flat.size]))
    return sorted({reach for reach in [*reaches, stop] if after < reach <= stop})


def listed_bands(edges: Band, n_vertices: int, after: float, stop: float) -> Iterator[Band]:
    """Those in (after, stop] of edges that are sorted already."""
    for low, reach in pairwise([after, *_reaches(edges.values, n_vertices, after, stop)]):
        start, end = edges.values.searchsorted([low, reach], "right")
        yield Band(edges.simplices[start:end], edges.values[start:end], reach)


def entry_bands(matrix: Floats, n_rows: int, after: float, stop: float) -> Iterator[Band]:
    """The entries in (after, stop] of a condensed or a rectangular matrix, as pairs."""
    condensed, flat = matrix.ndim == 1, matrix.ravel()
    n_columns = n_rows if condensed else matrix.shape[1]
    reaches = _reaches(flat, max(n_rows, n_columns), after, stop)
    if not reaches:
        return
    sorter = EntrySorter(flat, n_rows, n_columns, condensed, after, reaches[0])
    for reach, next_reach in pairwise([*reaches, stop]):
        yield Band(*sorter.next_band(next_reach), reach)
