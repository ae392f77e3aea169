"""Whether each row keeps the company that it has in X. Only the row scores read this."""

import numpy as np
from scipy import sparse

from .._runtime.parallel import checkpoint
from .._types import Floats
from .pair import ClusterPair
from .partition import ramp, ratios

# What one sign of harm leaves of a row's score, so that a row with several signs ranks below it.
LEFT_BY_ONE_SIGN = 0.1
# By how much a row's share of kept neighbours falls short of its neighbours' shares, where that
# begins to count and where it counts fully. In a projection of a blob, chance gives the first.
SHORTFALL = 0.4, 0.7
# The most that a row loses as its neighbours grow more remote. That orders the rows with no sign.
REMOTENESS_COST = 0.1
# The rows whose lists are read at once.
BLOCK_ROWS = 2048


def as_sign(values: Floats) -> Floats:
    """From a number between 0 and 1 to a factor of the row's score."""
    return 1 - (1 - LEFT_BY_ONE_SIGN) * (1 - values)


def _shares_kept(pair: ClusterPair) -> Floats:
    """For each row, of the weight of its neighbours in X: those that are neighbours in Y too."""
    x, y = pair.x.tree, pair.y
    n, in_y = x.graph.n, y.vertices[x.rows_for(y)]
    to_y = sparse.csr_array((np.ones(n), (np.arange(n), in_y)), shape=(n, y.graph.n))
    found = []
    for start in range(0, len(x.vertices), BLOCK_ROWS):
        checkpoint()
        rows = slice(start, start + BLOCK_ROWS)
        before, own = x.neighbours.lists[x.vertices[rows]] @ to_y, y.vertices[rows]
        # Rows that Y lays on one spot are neighbours too.
        kept = before.multiply(y.neighbours.lists[own] > 0) @ np.ones(y.graph.n)
        kept += np.ravel(before[np.arange(len(own)), own])
        found.append(ratios(kept, before @ np.ones(y.graph.n)))
    return np.concatenate(found)


def company(pair: ClusterPair) -> Floats:
    """From 0 to 1. A row is held against its neighbours of X, as no plane keeps all of them."""
    x, kept = pair.x.tree, _shares_kept(pair)
    lists, of_vertex = x.neighbours.lists, np.bincount(x.vertices, kept) / x.masses
    usual = ratios(lists @ of_vertex, lists @ np.ones(x.graph.n))[x.vertices]
    beside_others = as_sign(1 - ramp(usual - kept, SHORTFALL))
    in_x, in_y = (0.5 + nearness.mean for nearness in pair.nearness())
    return beside_others * (1 - REMOTENESS_COST * (1 - ratios(in_y, in_x).clip(0, 1)))
