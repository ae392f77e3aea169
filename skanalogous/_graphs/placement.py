"""Where a row lies, given where its neighbours lie."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from .._runtime.blocks import row_blocks
from .._runtime.parallel import checkpoint
from .._runtime.storage import State, Stored
from .._spaces.search import TIE
from .._types import Floats, Ints, Sparse

# Steps of mean shift. Its strength rises from none to full as the variance of a row's neighbours
# goes between these shares of the kernel's.
N_SHIFTS, GATHERED, SCATTERED = 3, 0.05, 0.15


@dataclass(frozen=True, eq=False)
class SpectralLayer(Stored):
    """Rows as one graph sees them: their components, and their coordinates within those."""

    components: Ints
    coordinates: Floats

    def __iter__(self) -> Iterator[Any]:
        return iter((self.components, self.coordinates))

    def __getstate__(self) -> State:
        narrow = self.coordinates.astype(np.float32)
        is_exact = np.array_equal(narrow, self.coordinates)
        return super().__getstate__() | ({"coordinates": narrow} if is_exact else {})

    def __setstate__(self, state: State) -> None:
        super().__setstate__(state | {"coordinates": np.array(state["coordinates"], float)})


def narrowed(coordinates: Floats) -> Floats:
    """Rounded to float32, which halves a pickle."""
    return coordinates.astype(np.float32).astype(float)


def _shift_means(means: Floats, walk: Sparse, values: Floats, variance: float) -> None:
    """Move each row whose neighbours are scattered towards where most of them lie, in place.

    Noise gives a few rows neighbours all around a loop. Their plain means would fill it in.
    """
    spreads = walk @ np.square(values).sum(axis=1) - np.square(means).sum(axis=1)
    strengths = np.clip((spreads / variance - GATHERED) / (SCATTERED - GATHERED), 0, 1)
    scattered = np.flatnonzero(strengths)
    width = values.shape[1] * np.diff(walk.indptr)[scattered].max(initial=1)
    for block in row_blocks(len(scattered), 8 * width):
        checkpoint()
        rows = scattered[block]
        part = walk[rows]
        starts, counts = part.indptr[:-1], np.diff(part.indptr)
        around, weights = values[part.indices], part.data.copy()
        sharpness = np.repeat(strengths[rows], counts) / (2 * variance)
        for _ in range(N_SHIFTS):
            offsets = around - np.repeat(means[rows], counts, axis=0)
            squares = np.where(weights > 0, np.einsum("ij,ij->i", offsets, offsets), np.inf)
            # Relative to the nearest, so that the kernel cannot round every weight to zero.
            squares -= np.repeat(np.minimum.reduceat(squares, starts), counts)
            part.data = weights * np.exp(-sharpness * squares)
            means[rows] = part @ values / np.add.reduceat(part.data, starts)[:, None]


def among_neighbours(
    affinities: Sparse, vertices: SpectralLayer, variance: float | None
) -> SpectralLayer:
    """Each row joins the component of its strongest neighbour, and is averaged within it.

    With the `variance` of a kernel, the mean is then shifted. A row with no neighbour gets the
    component -1.
    """
    n, counts = affinities.shape[0], np.diff(affinities.indptr)
    rows, weights = np.repeat(np.arange(n), counts), affinities.data
    reached = vertices.components[affinities.indices]
    components = np.full(n, -1, np.int32)
    strongest = np.maximum.reduceat(weights, affinities.indptr[:-1][counts > 0])
    is_strongest = weights == np.repeat(strongest, counts[counts > 0])
    components[rows[is_strongest][::-1]] = reached[is_strongest][::-1]
    weights = weights * (reached == components[rows])
    weights = weights / np.bincount(rows, weights, n)[rows]
    walk = sparse.csr_array((weights, affinities.indices, affinities.indptr), affinities.shape)
    means = np.asarray(walk @ vertices.coordinates, float)
    if variance is not None:
        _shift_means(means, walk, vertices.coordinates, variance)
    return SpectralLayer(components, means)


def equal_affinities(distances: Floats, neighbours: Ints, count: int, n_vertices: int) -> Any:
    """Equal weights on the `count` nearest, nearest first, but none on a tie with the next."""
    count = min(count, neighbours.shape[1] - 1) or 1
    near = distances[:, :count]
    is_kept = near < (1 - TIE) * distances[:, min(count, neighbours.shape[1] - 1), None]
    is_all_tied = ~is_kept[:, 0]
    is_kept[is_all_tied] = near[is_all_tied] < np.inf
    starts = np.append(0, np.cumsum(is_kept.sum(axis=1)))
    entries = np.ones(starts[-1]), neighbours[:, :count][is_kept], starts
    return sparse.csr_array(entries, shape=(len(near), n_vertices))
