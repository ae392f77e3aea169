"""A data set on some of its rows, in the form in which the user gave it."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse
from scipy.spatial.distance import squareform
from sklearn.neighbors import sort_graph_by_row_values

from .._checks.containers import take_rows
from .._checks.graphs import check_affinity_graph, check_distance_graph, distinct_entries
from .._checks.table import Table
from .._graphs.subgraphs import subgraph
from .._runtime.sparse_arrays import as_csr, in_class, sparse_class
from .._types import Floats, Ints, Sparse
from .metrics import Content

# From ascending rows to the data on those. It pickles, since it may be sent to other processes.
Slicer: TypeAlias = Callable[[Ints], Any]


def _take(data: Any, rows: Ints) -> Any:
    if sparse.issparse(data):
        return in_class(type(data), as_csr(data)[rows])
    return take_rows(data, rows)


def _take_pairs(data: Any, rows: Ints) -> Any:
    return take_rows(data, rows, rows)


def _take_condensed(square: Floats, rows: Ints) -> Floats:
    return squareform(square[np.ix_(rows, rows)], checks=False)


def _is_mostly_filled(graph: Sparse) -> bool:
    """Then it is no neighbour graph, and loses nothing by slicing."""
    return graph.nnz >= graph.shape[0] ** 2 / 2


class _GraphSlicer:
    """For a sparse matrix, or a dense one of affinities that are mostly zero."""

    def __init__(
        self, table: Table, graph: Sparse, is_affinity: bool, max_memory: float | None
    ) -> None:
        self.graph, self.is_affinity, self.max_memory = graph, is_affinity, max_memory
        self.dtype = table.values.dtype
        self.form = sparse_class(table.plain) if table.is_sparse else None
        # Estimators count a stored diagonal among a row's neighbours, and a kernel needs its own.
        entries = sparse.coo_array(table.values)
        is_own = entries.row == entries.col
        self.diagonal = np.full(graph.shape[0], np.nan)
        own = entries.data[is_own]
        # A distance there is rounding, which a part of the graph may no longer show it to be.
        self.diagonal[entries.row[is_own]] = own if is_affinity else np.where(own < np.inf, 0, own)

    def __call__(self, rows: Ints) -> Any:
        if _is_mostly_filled(self.graph):
            part = self.graph[rows][:, rows].tocoo()
        else:
            part = subgraph(
                self.graph, rows, is_affinity=self.is_affinity, max_memory=self.max_memory
            ).tocoo()
        stored = np.flatnonzero(~np.isnan(self.diagonal[rows]))
        values = np.append(part.data, self.diagonal[rows][stored]).astype(self.dtype)
        cells = np.append(part.row, stored), np.append(part.col, stored)
        matrix = as_csr((values, cells), shape=part.shape)
        if self.form is None:
            return matrix.toarray()
        if not self.is_affinity:
            # As a neighbour search lists them, which scikit-learn's estimators count on.
            matrix = sort_graph_by_row_values(matrix, warn_when_not_sorted=False)
        return in_class(self.form, matrix)


def slicer_of(table: Table, content: Content, max_memory: float | None) -> Slicer:
    """Labels and targets are sliced as points are."""
    if content == "points":
        return partial(_take, table.native)
    if table.is_flat:
        return partial(_take_condensed, squareform(table.values, checks=False))
    if content == "affinities":
        graph = check_affinity_graph(table)
        if table.is_sparse or not _is_mostly_filled(graph):
            return _GraphSlicer(table, graph, True, max_memory)
    elif table.is_sparse:
        return _GraphSlicer(table, check_distance_graph(table), False, max_memory)
    return partial(_take_pairs, table.plain)


def _take_block(form: type, matrix: Sparse, rows: Ints, columns: Ints) -> Sparse:
    return in_class(form, matrix[rows][:, columns])


def cross_slicer_of(table: Table) -> Callable[[Ints, Ints], Any]:
    """A `Slicer` of rows and of columns."""
    if not table.is_sparse:
        return partial(take_rows, table.plain)
    # As in the fit, an entry that is listed twice is not twice as long.
    tails, heads, values = distinct_entries(table.values, table.name)
    # The fit has found what is below zero to be rounding.
    matrix = sparse.csr_array((np.maximum(values, 0), (tails, heads)), shape=table.values.shape)
    return partial(_take_block, sparse_class(table.plain), matrix)
