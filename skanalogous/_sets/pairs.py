"""Which groups are partners: by their rows' neighbours, or by the rows that they share."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize

from .._clusters.partition import counts_by
from .._runtime.storage import Stored
from .._types import Floats, Ints, Mask, Sparse
from .constants import (
    LARGE_PART,
    LEAST_OWN_SHARE,
    LEAST_STRENGTH,
    OF_EXPECTED,
    SHARED_ROWS,
    STANDARD_ERRORS,
)
from .shares import Sample, Shares

# Strengths and shares are rounded, so that equal ones tie on any processor.
DECIMALS = 6


@dataclass(frozen=True, eq=False)
class Pairs(Stored):
    """Each is a group of X and a group of Y."""

    x: Ints
    y: Ints
    # From 0 to 1.
    strengths: Floats
    # The shares of the pair's group of X and of Y that belong with the other. A group's sum to 1.
    shares_x: Floats
    shares_y: Floats

    def __len__(self) -> int:
        return len(self.x)

    @classmethod
    def of(cls, x: Ints, y: Ints, strengths: Floats, parts_x: Floats, parts_y: Floats) -> "Pairs":
        """Sorted by the group of X, and then strongest and largest first."""
        strengths = strengths.clip(0, 1).round(DECIMALS)
        shares = [p / np.bincount(g, p)[g] for g, p in ((x, parts_x), (y, parts_y))]
        order = np.lexsort((y, -shares[0].round(DECIMALS), -strengths, x))
        return cls(x[order], y[order], strengths[order], shares[0][order], shares[1][order])

    def mean_strength(self, n_x: int, n_y: int) -> float:
        """Over the groups of both sides: that of each one's strongest pair, or 0."""
        best = np.zeros(n_x + n_y)
        np.maximum.at(best, np.append(self.x, n_x + self.y), np.tile(self.strengths, 2))
        return float(best.mean())


class Side(NamedTuple):
    """The shares of one side's groups, among those of the other side and among its own."""

    sample: Sample
    across: Shares
    own: Shares
    # The mean reach of each group's rows, where the two sets have one metric, which may be squared.
    radii: Floats | None
    is_squared: bool

    @property
    def usual(self) -> Floats:
        """Each group's mutual share in another sample of itself, as its own rows tell."""
        return np.maximum(self.own.mutual.diagonal(), LEAST_OWN_SHARE)


def entries_at(matrix: Sparse, rows: Ints, columns: Ints) -> Floats:
    return np.ravel(matrix[rows, columns]) if len(rows) else np.empty(0)


def _likeness(x: Side, y: Side, first: Ints, second: Ints) -> Floats:
    """The cosine between two groups' shares in all groups, since partners overlap alike."""
    profiles = (
        sparse.hstack([x.own.mean, x.across.mean]),
        sparse.hstack([y.across.mean, y.own.mean]),
    )
    of_x, of_y = (sparse.csr_array(normalize(each)) for each in profiles)
    return np.ravel(of_x[first].multiply(of_y[second]).sum(axis=1)).round(DECIMALS)


def _has_part_in(side: Side, other: Side, own: Ints, asked: Ints, likeness: Floats) -> Mask:
    """For some pairs, whether a part of this side's group `own` lies in the other's, `asked`.

    That holds for the likest. With any further one, it may only overlap as the likest does.
    """
    order = np.lexsort((-likeness, own))
    likest = order[np.searchsorted(own[order], own)]
    main = asked[likest]
    overlap = entries_at(other.own.mean, main, asked)
    excess = entries_at(side.across.mean, own, asked) - overlap
    error = entries_at(side.across.error, own, asked) + entries_at(other.own.error, main, asked)
    error = np.sqrt(error.clip(side.sample.counts[own] ** -2.0))
    part = excess / (other.own.mean.diagonal()[asked] - overlap).clip(LEAST_OWN_SHARE)
    expected = other.sample.sizes[asked] / (other.sample.sizes[asked] + other.sample.sizes[main])
    is_large = part >= np.minimum(LARGE_PART, OF_EXPECTED * expected)
    return (likeness == likeness[likest]) | (is_large & (excess >= STANDARD_ERRORS * error))


def by_neighbours(x: Side, y: Side) -> Pairs:
    """A pair's strength is how far both groups' rows mix with their partners' as with their own."""
    both = x.across.mutual.multiply(y.across.mutual.T).tocoo()
    first, second = (ends[both.data > 0].astype(np.intp) for ends in (both.row, both.col))
    of_x = entries_at(x.across.mutual, first, second) / x.usual[first]
    of_y = entries_at(y.across.mutual, second, first) / y.usual[second]
    likeness = _likeness(x, y, first, second)
    kept = np.flatnonzero(
        _has_part_in(x, y, first, second, likeness) & _has_part_in(y, x, second, first, likeness)
    )
    while True:
        first, second, of_x, of_y = (each[kept] for each in (first, second, of_x, of_y))
        strengths = np.sqrt(np.bincount(first, of_x)[first] * np.bincount(second, of_y)[second])
        if len(kept := np.flatnonzero(strengths >= LEAST_STRENGTH)) == len(first):
            return Pairs.of(first, second, strengths, of_x, of_y)


def by_shared_rows(of_x: Ints, of_y: Ints) -> Pairs:
    """From each row's group on both sides. The strength is the share of the smaller group."""
    counts = counts_by(of_x, of_y).tocoo()
    sizes = (np.bincount(groups, counts.data)[groups] for groups in (counts.row, counts.col))
    strengths = counts.data / np.minimum(*sizes)
    kept = strengths >= SHARED_ROWS
    first, second = (ends[kept].astype(np.intp) for ends in (counts.row, counts.col))
    return Pairs.of(first, second, strengths[kept], counts.data[kept], counts.data[kept])
