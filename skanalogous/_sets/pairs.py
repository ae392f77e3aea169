"""Which groups are partners: by their rows' neighbours, or by the rows that they share."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from sklearn.preprocessing import normalize

from .._clusters.partition import counts_by
from .._runtime.sparse_arrays import stacked
from .._runtime.storage import Stored
from .._types import Floats, Ints, Mask, Sparse
from .constants import (
    DILUTED_BELOW,
    LARGE_PART,
    LEAST_OWN_SHARE,
    LEAST_STRENGTH,
    MOST_DILUTION,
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

    def with_more(self, more: Iterable[tuple[np.ndarray, ...]]) -> "Pairs":
        """Each has the arguments of `of`. A pair that comes twice has the least of each value."""
        own = self.x, self.y, self.strengths, self.shares_x, self.shares_y
        x, y, *values = map(np.concatenate, zip(own, *more, strict=True))
        ends, places = np.unique([x, y], axis=1, return_inverse=True)
        least = np.full((ends.shape[1], len(values)), np.inf)
        np.minimum.at(least, places.ravel(), np.transpose(values))
        return Pairs.of(*ends, *least.T)

    def mean_strength(self, sizes_x: Ints, sizes_y: Ints) -> float:
        """Over the rows of both sides: that of their group's strongest pair, or 0."""
        means = []
        for own, sizes in ((self.x, sizes_x), (self.y, sizes_y)):
            best = np.zeros(len(sizes))
            np.maximum.at(best, own, self.strengths)
            means.append(np.average(best, weights=sizes))
        return float(np.mean(means))


class Side(NamedTuple):
    """The shares of one side's groups, among those of the other side and among its own."""

    sample: Sample
    across: Shares
    own: Shares
    # The reach of each group's rows, once it is known in the cross's units. Those may be squared.
    radii: Floats | None
    is_squared: bool

    @property
    def usual(self) -> Floats:
        """Each group's mutual share in another sample of itself, as its own rows tell."""
        return np.maximum(self.own.mutual.diagonal(), LEAST_OWN_SHARE)

    def beyond(self, groups: Ints, overlap: Floats) -> Floats:
        """How far those groups' shares in themselves exceed what mere overlap gives."""
        return (self.own.mean.diagonal()[groups] - overlap).clip(LEAST_OWN_SHARE)


def entries_at(matrix: Sparse, rows: Ints, columns: Ints) -> Floats:
    return np.ravel(matrix[rows, columns]) if len(rows) else np.empty(0)


def is_best_of(groups: Ints, values: Floats) -> Mask:
    """Whether each value is the largest of its group's."""
    order = np.lexsort((-values, groups))
    return values == values[order[np.searchsorted(groups[order], groups)]]


def _likeness(x: Side, y: Side, first: Ints, second: Ints) -> Floats:
    """The cosine between two groups' shares in all groups, since partners overlap alike."""
    profiles = (
        stacked([x.own.mean, x.across.mean], 1),
        stacked([y.across.mean, y.own.mean], 1),
    )
    of_x, of_y = map(normalize, profiles)
    return np.ravel(of_x[first].multiply(of_y[second]).sum(axis=1)).round(DECIMALS)


def overlaps(other: Side, own: Ints, asked: Ints) -> tuple[Floats, Floats]:
    """The mean share in `asked`, with its squared error, of the other rows that go with `own`."""
    members, weights = other.sample.members, other.across.mutual_by_row.T
    shares = other.own.by_row - other.own.by_row.multiply(members)
    n_rows = np.ravel(weights.sum(axis=1))[own] - entries_at(weights @ members, own, asked)
    mean, square = (
        entries_at(weights @ shares.power(p), own, asked) / n_rows.clip(1) for p in (1, 2)
    )
    return mean, (square - mean**2) / n_rows.clip(1)


def _has_part_in(side: Side, other: Side, own: Ints, asked: Ints, likeness: Floats) -> Mask:
    """For some pairs, whether a part of this side's group `own` lies in the other's, `asked`.

    That holds for the likest. With any further one, it may only overlap as its partners do.
    """
    overlap, error = overlaps(other, own, asked)
    excess = entries_at(side.across.mean, own, asked) - overlap
    error = (error + entries_at(side.across.error, own, asked)).clip(
        side.sample.counts[own] ** -2.0
    )
    # The share that it would have of all the rows that go with `own`.
    sizes = other.sample.sizes[asked]
    with_own = sizes * (entries_at(other.across.mutual, asked, own) / other.usual[asked]).clip(
        max=1
    )
    expected = sizes / (np.bincount(own, with_own)[own] - with_own + sizes)
    least = other.beyond(asked, overlap) * np.minimum(LARGE_PART, OF_EXPECTED * expected)
    least = np.maximum(least, STANDARD_ERRORS * np.sqrt(error))
    return is_best_of(own, likeness) | (excess >= least)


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
        all_x, all_y = np.bincount(first, of_x)[first], np.bincount(second, of_y)[second]
        # A small part's lists in the whole are longer than those that return them.
        diluted = [
            (DILUTED_BELOW * whole / part).clip(1, MOST_DILUTION)
            for whole, part in ((all_y, of_y), (all_x, of_x))
        ]
        strengths = np.sqrt(
            np.maximum(all_x, (all_x * diluted[0]).clip(max=1))
            * np.maximum(all_y, (all_y * diluted[1]).clip(max=1))
        )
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
