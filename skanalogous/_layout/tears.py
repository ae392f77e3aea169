"""Tears: cuts through the graph of X, across which Y keeps hardly any edge short."""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from .._clusters.partition import ramp
from .._kernels.clustering import merge_tree
from .._runtime.blocks import in_blocks
from .._types import Floats, Ints, Sparse
from .constants import CUT_PRIOR, LONG_EDGE_SHARE, N_REGIONS, TORN
from .patches import Shortness, summed


class Edges(NamedTuple):
    """Those of X within one part, each in both directions."""

    tails: Ints
    heads: Ints
    # The weight that is short in Y, and that which is short in X alone.
    kept: Floats
    lost: Floats
    graph: Sparse

    @classmethod
    def of(cls, graph: Sparse, in_x: Shortness, in_y: Shortness) -> "Edges":
        edges = graph.tocoo(copy=False)
        lost, kept = (in_blocks(side.of, edges.row, edges.col) for side in (in_x, in_y))
        lost -= kept
        np.maximum(lost, 0, out=lost)
        kept *= edges.data
        lost *= edges.data
        return cls(edges.row, edges.col, kept, lost, graph)


class Tear(NamedTuple):
    # A standardised function that jumps at the tear, and is nearly even elsewhere.
    function: Floats
    # From 0 to 1.
    severity: float

    @property
    def share(self) -> float:
        """About that of the vertices on its smaller side, and at most a quarter."""
        return float(np.ptp(self.function) ** -2)

    def across(self, edges: Edges) -> Floats:
        """The weight that each edge loses to it."""
        function, share = self.function, self.share

        def of_edges(tails: Ints, heads: Ints, lost: Floats) -> Floats:
            return lost * np.square(function[tails] - function[heads]) * share

        return in_blocks(of_edges, edges.tails, edges.heads, edges.lost)


def _regions(edges: Edges, count: int) -> Ints:
    """For each vertex, one of about so many groups that short edges hold together."""
    graph = edges.graph
    starts, heads = graph.indptr.astype(np.int64), graph.indices.astype(np.int32, copy=False)
    order, merges, _ = merge_tree(starts, heads, edges.kept + LONG_EDGE_SHARE * graph.data)
    largest = np.argsort(merges[:, 0] - merges[:, 2], kind="stable")[: count - 1]
    return np.searchsorted(np.sort(merges[largest, 1]), np.argsort(order), "right")


def tears_of(edges: Edges, smallest: int) -> list[Tear]:
    """A function's squared steps are summed over the kept edges, and over all of them.

    The generalised eigenvectors make the first sum as small a share of the second as can be, one
    for each tear. So a ring that is opened, or a slit, counts as a part that is cut off does.
    """
    count = min(N_REGIONS, edges.graph.shape[0] // smallest)
    if count < 2 or not (edges.lost.any() and edges.kept.any()):
        return []
    regions = _regions(edges, count)
    shares = np.bincount(regions) / len(regions)
    kept, lost = (summed(regions, edges.tails, edges.heads, w) for w in (edges.kept, edges.lost))
    # The second term only holds the constant function, which has no steps, at the share 1.
    prior = CUT_PRIOR * np.diag(shares) + (1 - CUT_PRIOR) * np.outer(shares, shares)
    of_kept, of_all = (np.diag(w.sum(axis=1)) - w + prior for w in (kept, kept + lost))
    left, functions = linalg.eigh(of_kept, of_all)
    # Noise and folds lose edges everywhere. A tear loses more than that.
    severities = 1 - ramp(left * (1 + lost.sum() / kept.sum()), TORN)
    found = [(functions[regions, k], float(severities[k])) for k in np.flatnonzero(severities)]
    return [Tear((f - f.mean()) / f.std(), severity) for f, severity in found]
