"""Each row's nearest rows, in its own set or the other, weighted so that all groups count alike."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._runtime.parallel import run_tasks
from .._spaces.search import Nearest, NeighbourSearch, are_tied
from .._types import Floats, Ints, Sparse
from .constants import REACH


class Listed(NamedTuple):
    """Rows with their neighbours, sorted by row and then by distance."""

    tails: Ints
    heads: Ints
    distances: Floats
    shape: tuple[int, int]

    @classmethod
    def by_search(
        cls, search: NeighbourSearch, data: Any, count: int, rows: Ints | None, n_jobs: int | None
    ) -> "Listed":
        """The arguments are those of `NeighbourSearch.nearest`."""
        n = data.shape[0] if rows is None else search.n
        count = min(count, search.n - (rows is not None))
        if not count:
            return cls(np.empty(0, int), np.empty(0, int), np.empty(0), (n, search.n))
        nearest = partial(search.nearest, data, count, rows, picks_by_order=False)
        tasks = [partial(nearest, part) for part in search.parts(data, rows)]
        tails, heads, distances, _ = Nearest.joined(run_tasks(tasks, n_jobs, "neighbours"))
        return cls(tails, heads, distances, (n, search.n))

    @classmethod
    def of_graph(cls, graph: Sparse) -> "Listed":
        """From stored distances, of which some may be 0."""
        entries = graph.tocoo()
        order = np.lexsort((entries.data, entries.row))
        return cls(entries.row[order], entries.col[order], entries.data[order], graph.shape)


class Lists(NamedTuple):
    """The first two are CSR, with a row for each row and a column for each neighbour."""

    # They fall evenly along a list, and sum to 1 if it is full.
    weights: Sparse
    # 1 within a list, and from there falling to 0 at REACH times its length.
    reach: Sparse
    # For each row, the distance to the last one that it reaches.
    radii: Floats

    @classmethod
    def of(cls, listed: Listed, costs: Floats, limits: Floats | None = None) -> "Lists":
        """A neighbour fills its share `costs` of a list. Tied ones have the same place in it.

        No row reaches farther than its entry of `limits`.
        """
        tails, heads, distances, shape = listed
        is_first = np.diff(tails, prepend=-1) != 0
        starts_tie = is_first.copy()
        starts_tie[1:] |= ~are_tied(distances[:-1], distances[1:])
        ties = np.cumsum(starts_tie) - 1
        widths = np.bincount(ties, costs[heads]).astype(float)
        before = np.cumsum(widths) - widths
        before -= np.maximum.accumulate(before * is_first[starts_tie])
        # Sums over other rows' lists must leave no trace in the last digits.
        before = before.round(8)
        left = np.square((1 - before).clip(0)) - np.square((1 - before - widths).clip(0))
        weights = (left / widths)[ties] * costs[heads]
        reach = ((REACH - before) / (REACH - 1)).clip(0, 1)[ties]
        if limits is not None:
            reach *= are_tied(limits[tails], distances)
        radii = np.zeros(shape[0])
        np.maximum.at(radii, tails, distances * (reach > 0))
        return cls(
            _matrix(weights, tails, heads, shape), _matrix(reach, tails, heads, shape), radii
        )


def _matrix(values: Floats, tails: Ints, heads: Ints, shape: tuple[int, int]) -> Sparse:
    kept = values > 0
    return sparse.csr_array((values[kept], (tails[kept], heads[kept])), shape=shape)
