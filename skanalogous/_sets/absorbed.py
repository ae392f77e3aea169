"""Groups with no partner, whose rows the other set has all the same.

Two samples seldom show the same clusters, and a smaller one shows fewer. A cluster that the other
sample does not set apart is merged there, and not lost.
"""

import numpy as np

from .._types import Floats, Ints
from .constants import LARGE_PART, LEAST_STRENGTH, PRESENT
from .pairs import DECIMALS, Pairs, Side, entries_at, is_best_of, overlaps


def _mixing(side: Side) -> Floats:
    """For each group: 1 if its rows mix with the other set's as they do with each other."""
    return np.ravel(side.across.mutual.sum(axis=1)) / side.usual


def _absorbed(side: Side, other: Side, paired: Ints, partners: Ints) -> tuple[np.ndarray, ...]:
    """The columns of `Pairs`, for each such group of this side and the *host* with most of it."""
    listed = other.across.mutual.tocoo()
    # A host with no partner must lie among this side's rows, and the group among the other's.
    kept = (_mixing(other)[listed.row] >= LEAST_STRENGTH) & (
        _mixing(side)[listed.col] >= LARGE_PART
    )
    kept |= np.isin(listed.row, partners)
    kept &= (listed.data > 0) & ~np.isin(listed.col, paired)
    hosts, own = listed.row[kept].astype(np.intp), listed.col[kept].astype(np.intp)
    overlap, sizes = overlaps(side, hosts, own)[0], side.sample.sizes
    # The rows of this side that go with the host, and the share of those that the group would be.
    weights = sizes / side.usual
    others = (weights @ side.across.mutual)[hosts]
    others -= weights[own] * entries_at(side.across.mutual, own, hosts)
    share = sizes[own] / (others + sizes[own])
    if_all = share * side.beyond(own, overlap)
    in_host = ((entries_at(other.across.mean, hosts, own) - overlap) / if_all).round(DECIMALS)
    presence = np.bincount(own, in_host.clip(0))[own]
    kept = is_best_of(own, in_host) & (presence >= PRESENT)
    columns = own, hosts, in_host.clip(LEAST_STRENGTH), np.ones(len(own)), share
    return tuple(column[kept] for column in columns)


def with_absorbed(x: Side, y: Side, pairs: Pairs) -> Pairs:
    """The pairs, and those of the groups that they leave out with their hosts."""
    of_x = _absorbed(x, y, pairs.x, pairs.y)
    second, first, strengths, parts_y, parts_x = _absorbed(y, x, pairs.y, pairs.x)
    return pairs.with_more([of_x, (first, second, strengths, parts_x, parts_y)])
