"""How far each vertex's neighbours are, and the dimension that this shows."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._types import Floats, Ints, Mask, Sparse
from .graph import edges_between, tails_of
from .neighbours import Neighbours

# In d dimensions, the logarithm of a last neighbour's distance exceeds the mean by this over d.
LAST_OVER_MEAN = 1.5


class Radii(NamedTuple):
    """Of some vertices. All lengths are logarithms, which have the mean 0."""

    # COO: their lists, and the length of each entry.
    listed: Sparse
    lengths: Floats
    # For each vertex: its weights' sum, and the weighted mean and the largest of its lengths.
    totals: Floats
    mean: Floats
    last: Floats

    @classmethod
    def of(cls, neighbours: Neighbours, is_squared: bool, among: Ints | None = None) -> "Radii":
        """`among` may name the only vertices that count, also as neighbours."""
        lists = neighbours.lists
        among = np.arange(lists.shape[0]) if among is None else among
        starts, heads, at = edges_between(lists.indptr, lists.indices, among, among)
        # Affinities have no lengths, and a user's metric may put distinct rows at no distance.
        is_measured = neighbours.distances[at] > 0
        tails, heads, at = (a[is_measured] for a in (tails_of(starts), heads, at))
        n = len(among)
        listed = sparse.coo_array((lists.data[at], (tails, heads)), (n, n))
        lengths = np.log(neighbours.distances[at]) / (1 + is_squared)
        lengths -= lengths.mean() if len(lengths) else 0
        totals, last = np.bincount(tails, listed.data, n), np.full(n, -np.inf)
        np.maximum.at(last, tails, lengths)
        mean = np.bincount(tails, listed.data * lengths, n) / np.where(totals > 0, totals, 1)
        return cls(listed, lengths, totals.astype(float), mean, last)

    @property
    def has_edges(self) -> Mask:
        return self.totals > 0

    def dimension(self, most: float) -> float:
        """The number of directions in which the rows vary locally, up to `most`."""
        leads = (self.last - self.mean)[self.has_edges]
        return LAST_OVER_MEAN / max(leads.sum() / max(len(leads), 1), LAST_OVER_MEAN / most)
