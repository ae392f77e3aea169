"""Placing new rows in a graph that is made already."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import squareform

from .._checks.graphs import (
    check_affinity_graph,
    check_affinity_signs,
    check_distance_graph,
    distinct_entries,
)
from .._checks.matrices import check_cross, non_negative
from .._checks.table import Table
from .._graphs.space import GraphSpace
from .._spaces.base import digest
from .._types import Matrix
from .measuring import check_rows, given_dissimilarities


def _training_matrix(space: GraphSpace, table: Table, max_memory: float | None) -> Any:
    """The training matrix as the fit read it, with one-way edges mirrored; None for any other."""
    with suppress(ValueError):
        if space.geometry.search is not None:
            condensed = given_dissimilarities(table, max_memory).condensed()
            return squareform(condensed) if digest(condensed) == space.origin else None
        check = check_affinity_graph if space.metric == "connectivity" else check_distance_graph
        graph = check(table)
        return graph if digest(graph) == space.origin else None
    return None


def _check_edges(space: GraphSpace, matrix: Matrix, name: str) -> Any:
    """Each new row's edges to the training rows, as a CSR array."""
    are_affinities = space.metric == "connectivity"
    if matrix.ndim != 2 or matrix.shape[1] != space.n_columns:
        raise ValueError(
            f"{name} has shape {matrix.shape}. Give a row for each sample, with its "
            f"{'affinities' if are_affinities else 'distances'} to the {space.n_columns} "
            "training rows."
        )
    if sparse.issparse(matrix):
        rows, columns, values = distinct_entries(matrix, name)
    else:
        rows, columns = np.nonzero(matrix != (0 if are_affinities else np.inf))
        values = matrix[rows, columns].astype(float)
    if not are_affinities:
        values = non_negative(values, matrix, name)
    elif np.isfinite(values).all():
        check_affinity_signs(matrix, name, values)
    else:
        raise ValueError(f"{name} contains NaN or inf, which is no affinity. Write 0 for no edge.")
    is_edge = values > 0 if are_affinities else values < np.inf
    return sparse.csr_array((values[is_edge], (rows[is_edge], columns[is_edge])), matrix.shape)


def place_rows(space: GraphSpace, table: Table, max_memory: float | None) -> GraphSpace:
    """Check rows, and place them in the graph of `space`, which they do not change.

    They are points; or where the graph came from a matrix, their entries to its rows.
    """
    name = table.name
    if space.cloud is not None:
        points = check_rows(table, space.cloud.metric)
        if points.shape[1] != space.n_columns:
            raise ValueError(
                f"{name} has {points.shape[1]} features, but the fitted graph is expecting "
                f"{space.n_columns} features as input. Give the same columns as in fit."
            )
        return space.like(points, name)
    matrix = table.values
    if matrix.ndim == 1 or matrix.shape == (space.n_columns,) * 2:
        training = _training_matrix(space, table, max_memory)
        if training is not None:
            return space.like(training, name, is_training=True)
    if space.geometry.search is None:
        return space.like(_check_edges(space, matrix, name), name)
    return space.like(check_cross(table, (None, space.n_columns), max_memory), name)
