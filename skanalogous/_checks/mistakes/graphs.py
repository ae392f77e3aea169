"""A sparse graph whose lengths and affinities are taken for each other."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import squareform

from ..._runtime.alerts import warn_user
from ..._types import Floats, Ints, Sparse
from ..entries import set_metric
from .signs import (
    LEAST_ROWS,
    NEARLY,
    SIGNIFICANT,
    agreement,
    are_similarities,
    by_order,
    sampled_rows,
    transitivity,
)


def _pattern(graph: Sparse) -> Any:
    return sparse.csr_array((np.ones(graph.nnz), graph.indices, graph.indptr), graph.shape)


def _overlaps(graph: Sparse) -> tuple[Ints, Floats, Floats]:
    """Sampled edges: their rows, their values, and the Jaccard index of their ends' neighbours."""
    degrees = np.diff(graph.indptr)
    rows = np.flatnonzero(degrees >= min(3, degrees.max()))
    rows = rows[sampled_rows(len(rows), 64)]
    part = graph[rows]
    at = np.repeat(np.arange(len(rows)), degrees[rows])
    shared = (_pattern(part) @ _pattern(graph))[at, part.indices]
    return at, part.data, shared / (degrees[rows[at]] + degrees[part.indices] - shared)


def _if_complete(graph: Sparse) -> Floats | None:
    """A sample, condensed, of a graph that joins nearly all pairs, where overlaps say nothing."""
    n = graph.shape[0]
    if graph.nnz < 0.9 * n * (n - 1):
        return None
    sample = sampled_rows(n)
    return squareform(graph[sample][:, sample].toarray(), checks=False)


def _is_lattice(graph: Sparse) -> bool:
    """Whether the edges lie as a lattice's shortest do, which truly are all of one length.

    At a point with all its neighbours, each of those edges is in as many triangles as any edge
    anywhere. Among scattered points, a shorter edge is in more triangles than a longer one.
    """
    degrees = np.diff(graph.indptr)
    # A lattice has no hubs, and its points have few nearest neighbours.
    if (most := degrees.max()) > min(2 * degrees[degrees > 0].mean(), 64):
        return False
    rows = np.append(sampled_rows(len(degrees)), degrees.argmax())
    part, at = _pattern(graph[rows]), np.repeat(np.arange(len(rows)), degrees[rows])
    paths = part @ _pattern(graph)
    triangles = paths[at, part.indices]
    shared = paths.data[paths.indices != np.repeat(rows, np.diff(paths.indptr))]
    is_even = triangles[degrees[rows[at]] == most].min() == triangles.max()
    # Nor is it a clique, and points that are not joined share few more neighbours.
    return bool(is_even and triangles.max() < most - 1 and shared.max() <= triangles.max() + 2)


def _rows_peak_at_one(graph: Sparse) -> bool:
    """UMAP gives each point's nearest neighbour the weight 1."""
    peaks = np.maximum.reduceat(graph.data, graph.indptr[:-1][np.diff(graph.indptr) > 0])
    return bool(peaks.max() < 1 + NEARLY**2 and np.mean(peaks > 1 - NEARLY**2) > 0.95)


def _stored_zeros_are_no_edges(graph: Sparse) -> bool:
    """Points that truly are at distance zero are equally far from their common neighbours."""
    zeros = np.flatnonzero(graph.data == 0)
    if len(zeros) < graph.nnz / 20:
        return False
    zeros = zeros[sampled_rows(len(zeros), 32)]
    ends = graph[np.searchsorted(graph.indptr, zeros, "right") - 1], graph[graph.indices[zeros]]
    first, second = ends[0].multiply(_pattern(ends[1])), ends[1].multiply(_pattern(ends[0]))
    if (abs(first - second) > NEARLY * first).nnz <= 1 + 0.9 * (first + second).count_nonzero():
        return False
    # Lengths that are rounded down to zero are still the shortest.
    rows, values, overlaps = _overlaps(graph)
    return agreement(rows, np.sign(values), overlaps) > -SIGNIFICANT / 2


def warn_if_affinities(graph: Sparse, name: str) -> None:
    """Warn where a checked sparse graph of lengths looks like one of similarities."""
    if graph.shape[0] < LEAST_ROWS or not graph.nnz:
        return
    connectivity = set_metric(name, "connectivity")
    if graph.data.min() == graph.data.max() == 1:
        if not _is_lattice(graph):
            warn_user(
                f"{name} has only ones, like an adjacency matrix of similarities, but they are "
                f"read as lengths, so all edges enter at once. Set {connectivity}, or give "
                'lengths, as from kneighbors_graph with mode="distance".'
            )
        return
    # UMAP stores zeros for its weakest edges, but those are the lesser trouble.
    peaks_at_one = _rows_peak_at_one(graph)
    if not peaks_at_one and _stored_zeros_are_no_edges(graph):
        warn_user(
            f"{name} stores zeros between points that are no copies of each other, and a stored "
            f"zero is an edge of length 0. If it means no edge, call {name}.eliminate_zeros()."
        )
        return
    if np.ptp(graph.data) < NEARLY**4 * graph.data.max():
        return
    if (entries := _if_complete(graph)) is not None:
        is_suspect = are_similarities(entries, graph.shape[0])
    else:
        score = agreement(*_overlaps(graph))
        is_suspect = score > (-SIGNIFICANT / 2 if peaks_at_one else SIGNIFICANT)
    if is_suspect:
        warn_user(
            f"{name} looks like a graph of similarities, in which large means near, but is read "
            f"as distances. Set {connectivity}, or give the graph of distances."
        )


def warn_if_lengths(graph: Sparse, name: str) -> None:
    """Warn where a checked graph of affinities looks like one of distances."""
    if graph.shape[0] < LEAST_ROWS or not graph.nnz:
        return
    entries = _if_complete(graph)
    score = agreement(*_overlaps(graph)) if entries is None else by_order(transitivity, entries)
    if score < -SIGNIFICANT:
        warn_user(
            f"{name} looks like distances, in which small means near, but is read as affinities. "
            f"If it holds distances, set {set_metric(name, 'precomputed')}."
        )
