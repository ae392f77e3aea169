"""One side's sampled groups, and the shares of their rows' neighbours that other groups have."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._clusters.copies import evenly
from .._clusters.partition import NONE, rows_by_group
from .._graphs.space import GraphSpace
from .._runtime.sparse_arrays import diagonal_array
from .._spaces.base import Space
from .._spaces.clouds import PointCloud
from .._spaces.search import distinct_rows, search_among
from .._types import Floats, Ints, Sparse
from .constants import (
    FEWEST_WITH_EXTENT,
    LIST_SHARE,
    MOST_PARTS,
    MOST_SAMPLED,
    REACH,
    SHORTEST_LIST,
)
from .lists import Listed, Lists


def source_of(space: Space) -> Any:
    """What its rows' neighbours are found in: points, a matrix, or a sparse graph of distances."""
    if not isinstance(space, GraphSpace):
        return space
    is_affinity = sparse.issparse(space.source) and space.metric == "connectivity"
    return -space.source if is_affinity else space.source


class Shares(NamedTuple):
    """Sparse, with a row for each group that lists, and a column for each that is listed."""

    # Over the first group's rows: the mean share of a list, and the squared standard error of that.
    mean: Sparse
    error: Sparse
    # The mean share, of those neighbours only that list the row too.
    mutual: Sparse
    # What the first and the last are the means of. These have a row for each sampled row.
    by_row: Sparse
    mutual_by_row: Sparse


class Sample:
    """The rows that stand for each group of one side.

    The other side has `n_others` groups. With a `longest` list, as in a graph, all rows are taken.

    Attributes
    ----------
    rows, groups : ndarray
        The rows, and the group of each.
    members : sparse array
        The same, with a row for each of the rows and a column for each group.
    sizes, counts : ndarray
        The rows of each whole group, and those that stand for it.
    has_extent : ndarray of bool
        For each group.
    costs : ndarray
        The share of a list that each of the rows fills.
    count : int
        The neighbours among these rows that a search must find.
    """

    def __init__(self, source: Any, groups: Ints, n_others: int, longest: int | None) -> None:
        self.source, self.sizes = source, np.bincount(groups + 1)[1:]
        self.rows = np.flatnonzero(groups != NONE)
        # Beside a side with many times the groups, each group has that many parts to show.
        n_parts = min(max(n_others // len(self.sizes), 1), MOST_PARTS)
        if longest is None:
            # This order, and so the sample, does not depend on the order of the rows.
            order = np.argsort(distinct_rows(source)[1], kind="stable")
            places = [evenly(each, n_parts * MOST_SAMPLED) for each in rows_by_group(groups[order])]
            self.rows = order[np.sort(np.concatenate(places))]
        self.groups = groups[self.rows]
        self.counts = np.bincount(self.groups, minlength=len(self.sizes))
        lengths = np.minimum(
            np.maximum(LIST_SHARE / n_parts * self.counts, SHORTEST_LIST), self.counts
        )
        lengths = np.minimum(lengths, longest or np.inf)
        self.costs, self.count = 1 / lengths[self.groups], math.ceil(REACH * lengths.max())
        self.has_extent = self.counts >= FEWEST_WITH_EXTENT
        entries = np.ones(len(self.rows)), (np.arange(len(self.rows)), self.groups)
        self.members = sparse.csr_array(entries, shape=(len(self.rows), len(self.sizes)))

    def radii(self, lists: Lists) -> Floats:
        """The mean reach of each group's rows."""
        return np.bincount(self.groups, lists.radii) / self.counts

    def _means(self, by_row: Sparse) -> Sparse:
        return diagonal_array(1 / self.counts) @ (self.members.T @ by_row)

    def shares(self, lists: Lists, other: "Sample", back: Lists) -> Shares:
        """Of these rows' `lists` of the other's rows, whose lists of these are `back`."""
        by_row = lists.weights @ other.members
        mean = self._means(by_row)
        variance = self._means(by_row.power(2)) - mean.power(2)
        # A row with no extent cannot tell near from far, so it returns every listing.
        has_reach = diagonal_array(other.has_extent[other.groups].astype(float))
        returned = lists.weights.multiply(back.reach.T) @ has_reach
        returned += lists.weights - lists.weights @ has_reach
        error = diagonal_array(1 / self.counts) @ variance
        returned = sparse.csr_array(returned @ other.members)
        return Shares(mean, error, self._means(returned), sparse.csr_array(by_row), returned)

    def own_lists(self, cloud: PointCloud | None, n_jobs: int | None) -> Lists:
        """Within this side. A `cloud` of the sampled rows stands for the source."""
        if sparse.issparse(self.source):
            return Lists.of(Listed.of_graph(self.source[self.rows][:, self.rows]), self.costs)
        source, rows = (self.source, self.rows) if cloud is None else (cloud, np.arange(cloud.n))
        listed = Listed.by_search(*search_among(source, rows), self.count, rows, n_jobs)
        return Lists.of(listed, self.costs)

    def own_shares(self, lists: Lists) -> Shares:
        """A group with no extent has only itself."""
        found = self.shares(lists, self, lists)
        kept, alone = (diagonal_array(each * 1.0) for each in (self.has_extent, ~self.has_extent))
        mean, mutual = (kept @ each + alone for each in (found.mean, found.mutual))
        by_row = diagonal_array(self.has_extent[self.groups] * 1.0) @ found.by_row
        return found._replace(mean=mean, mutual=mutual, by_row=by_row)
