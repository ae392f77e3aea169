"""Which rows are the same, and an order of the others that does not depend on the given one."""

import numpy as np
from scipy import sparse

from .._runtime.blocks import row_blocks
from .._runtime.parallel import checkpoint
from .._types import Floats, Ints, Matrix
from .base import Dissimilarities
from .precision import are_same

# Given distances within this share of each other may differ by rounding alone.
ROUNDING = 1e-6
# Rows of a matrix that tie are told apart by their distances from at most this many of them.
MOST_ANCHORS = 32


def _projection(points: Matrix) -> Floats:
    """Equal rows get equal keys. Other rows rarely do, unless one column dwarfs the rest."""
    direction = np.random.RandomState(0).normal(size=points.shape[1])
    if sparse.issparse(points):
        return points @ direction
    keys, lowest = np.empty(len(points)), np.fmin.reduce(points, axis=0)
    missing = None
    with np.errstate(over="ignore", invalid="ignore"):
        for rows in row_blocks(len(points), 8 * points.shape[1]):
            terms = points[rows] - lowest
            if np.isnan(terms.min()):
                if missing is None:
                    missing = np.nan_to_num(np.fmax.reduce(points, axis=0) - lowest) / -np.pi
                terms = np.where(np.isnan(terms), missing, terms)
            terms *= direction
            # Not through BLAS, whose rounding depends on where a row stands.
            keys[rows] = terms.sum(axis=1)
    return keys


def _exact_ranks(points: Matrix) -> Ints:
    if sparse.issparse(points):
        rows = map(slice, points.indptr[:-1], points.indptr[1:])
        listed = [points.indices[row].tobytes() + points.data[row].tobytes() for row in rows]
        return np.unique(np.array(listed, object), return_inverse=True)[1]
    filled = np.where(np.isnan(points), np.inf, points)
    return np.unique(filled, axis=0, return_inverse=True)[1].ravel()


def row_ranks(points: Matrix) -> Ints:
    """A number for each row, from 0 on, which is equal for equal rows and for no others."""
    if sparse.issparse(points):
        points = sparse.csr_array(points, copy=True)
        points.sum_duplicates()
        points.eliminate_zeros()
    keys = _projection(points)
    order = np.argsort(keys)
    keys = keys[order]
    is_new = np.append(True, keys[1:] > keys[:-1])
    ranks = np.empty(len(keys), np.intp)
    ranks[order] = np.cumsum(is_new) - 1
    repeats = np.flatnonzero(~is_new)
    if are_same(points, points, order[repeats - 1], order[repeats]).all():
        return ranks
    return np.unique(ranks * len(ranks) + _exact_ranks(points), return_inverse=True)[1]


def _split(ranks: Ints, values: Floats, rounding: float) -> Ints:
    """Ranks from 0 on, in which rows that had one rank go by their values."""
    order = np.lexsort((values, ranks))
    ranks, values = ranks[order], values[order]
    is_new = (ranks[1:] > ranks[:-1]) | (values[1:] > (1 + rounding) * values[:-1])
    ranks[order] = np.append(0, np.cumsum(is_new))
    return ranks


def matrix_ranks(space: Dissimilarities) -> Ints:
    """`row_ranks` for a matrix. Rows are equal if they are 0 apart, and as far from every other.

    They go by the sums of their distances. Where those tie, as a symmetry makes them, any one of
    the rows is taken to come first, and the rest go by their distances from it.
    """
    totals, twins = np.empty(space.n), np.arange(space.n)
    for row in range(space.n):
        checkpoint()
        distances = space.distances_from(row)
        totals[row] = distances[distances < np.inf].sum()
        others = np.flatnonzero(distances[:row] == 0)
        if not len(others):
            continue
        is_alike = np.abs(totals[others] - totals[row]) <= ROUNDING * totals[row]
        slack = ROUNDING * totals[row] / space.n
        for other in others[is_alike & (twins[others] == others)]:
            if np.allclose(space.distances_from(other), distances, ROUNDING, slack):
                twins[row] = other
                break
    rows, positions = np.unique(twins, return_inverse=True)
    # The error of a sum is far less than that of given distances may be.
    ranks = _split(np.zeros(len(rows), np.intp), totals[rows], ROUNDING**2)
    for _ in range(MOST_ANCHORS):
        sizes = np.bincount(ranks)
        if len(sizes) == len(rows):
            break
        anchor = rows[np.argmax(ranks == np.argmax(sizes > 1))]
        ranks = _split(ranks, space.distances_from(anchor)[rows], ROUNDING**2)
    return np.argsort(np.argsort(ranks, kind="stable"))[positions]
