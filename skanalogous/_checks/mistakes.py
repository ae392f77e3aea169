"""Warnings where distances, similarities, graphs and coordinates are taken for each other.

Each test reads a bounded sample of the rows, and none changes a result.
"""

import math
from typing import Any

import numpy as np
from scipy import sparse

from .._runtime.alerts import warn_user
from .._runtime.blocks import pair_indices
from .._types import Floats, Ints
from .entries import AS_ARRAY, set_metric

SAMPLE_ROWS = 128
# Smaller matrices are written by hand, and show too little to be judged.
LEAST_ROWS = 6
# Standard deviations beyond what a matrix with no structure shows.
SIGNIFICANT = 6.0
# Entries that differ by less than this share of the largest look equal, in any float type.
NEARLY = 1e-3


def sample_of(n: int, size: int = SAMPLE_ROWS) -> Ints:
    """Ascending rows. Even steps could fall in with a period of the data."""
    if n <= size:
        return np.arange(n)
    return np.sort(np.random.default_rng(0).choice(n, size, replace=False))


def _block(condensed: Floats, n: int, rows: Ints, columns: Ints) -> Floats:
    """Part of the square matrix."""
    low = np.minimum.outer(rows, columns)
    high = np.maximum.outer(rows, columns)
    block = condensed[pair_indices(low, high, n)]
    block[low == high] = 0
    return block


def _triangle_score(square: Floats) -> float:
    """Positive where large entries are transitive, as similarities are; negative where small are.

    It sums, over all triangles, the product of the three entries, each less its row's and its
    column's mean. With independent entries the score is about standard normal.
    """
    n = len(square)
    sums = square.sum(axis=1)
    centred = square - np.add.outer(sums, sums) / (n - 2) + sums.sum() / ((n - 1) * (n - 2))
    np.fill_diagonal(centred, 0)
    squares = centred**2
    if squares.max() < NEARLY**4:
        return 0.0
    variance = 6 * np.vdot(squares @ squares, squares)
    return float(np.vdot(centred @ centred, centred) / math.sqrt(variance)) if variance else 0.0


def _is_path_metric(square: Floats) -> bool:
    """Whether the triangle inequality holds, and somewhere with equality.

    Steps in a bipartite graph are such a metric, and their large entries are transitive.
    """
    edges = square + np.diag(np.full(len(square), np.inf))
    least_slack = min((np.add.outer(row, row) - square).min() for row in edges)
    return bool(abs(least_slack) < NEARLY**2)


def _looks_like_similarities(square: Floats) -> bool:
    """For a finite symmetric block with a zero diagonal."""
    highest = square.max()
    # Small complexes that are built to have a void, such as joins, have transitive large entries.
    if highest == 0 or len(square) < 24:
        return False
    square = square / highest
    entries = square[np.triu_indices(len(square), 1)]
    score = _triangle_score(square)
    if score < -SIGNIFICANT / 2:
        return False
    # Absolute correlations of unrelated series have no structure either way. They lie below 1
    # and crowd at zero, with the skewness 1 of a half-normal law; a triangular law has 0.57.
    deviations = entries - entries.mean()
    variance = np.mean(deviations**2)
    skewness = np.dot(deviations**2, deviations) / len(entries) / (variance**1.5 or 1)
    crowds_at_zero = 0.75 < skewness < 1.75 and np.mean(entries < entries.mean() / 4) > 0.1
    is_weak_correlation = len(square) >= 40 and highest < 1 and crowds_at_zero
    return (score > SIGNIFICANT or is_weak_correlation) and not _is_path_metric(square)


def _zeros_mean_no_edge(rows: Floats, sample: Ints) -> bool:
    """For whole sampled rows. Points that truly are at distance zero have like rows."""
    off_diagonal = ~np.eye(len(sample), dtype=bool)
    is_zero = (rows[:, sample] == 0) & off_diagonal
    highest = rows.max(where=rows < np.inf, initial=0)
    if not (highest and is_zero.any()):
        return False
    rows = np.minimum(rows, highest) / highest
    products = rows @ rows.T
    differences = np.add.outer(products.diagonal(), products.diagonal()) - 2 * products
    if is_zero.sum() > off_diagonal.sum() / 2:
        return bool(np.median(differences[is_zero]) > NEARLY**2)
    lengths = np.where(is_zero | ~off_diagonal, np.inf, rows[:, sample])
    is_short = lengths <= np.quantile(lengths[lengths < np.inf], 0.1)
    return len(sample) >= 20 and differences[is_zero].mean() > 1.5 * differences[is_short].mean()


def warn_if_not_dissimilarities(condensed: Floats, n: int, name: str) -> None:
    """Warn where a checked dense matrix looks like an adjacency matrix, or like similarities."""
    if n < LEAST_ROWS:
        return
    sample = sample_of(n)
    square = _block(condensed, n, sample, sample)
    zero_share = (np.sum(square == 0) - len(sample)) / (square.size - len(sample))
    if zero_share > 0.05:
        few = sample_of(n, 48)
        if _zeros_mean_no_edge(_block(condensed, n, few, np.arange(n)), few):
            warn_user(
                f"{name} has zeros for about {zero_share:.0%} of its pairs, like an adjacency "
                "matrix, but a zero is read as an edge of length 0. If it means no edge, use "
                "np.where(D == 0, np.inf, D) for lengths, or set "
                f"{set_metric(name, 'connectivity')} for similarities."
            )
            return
    if np.isfinite(square).all() and _looks_like_similarities(square):
        warn_user(
            f"{name} looks like similarities, in which large means near, but is read as distances. "
            f"That gives many prominent bars that mean nothing, slowly. {AS_ARRAY} Use "
            "D = S[np.isfinite(S)].max() - S, and if it is square call np.fill_diagonal(D, 0). Or "
            f"give it, square, with {set_metric(name, 'connectivity')}."
        )


def _overlap_score(graph: Any) -> float:
    """Positive where a point's heavier edges lead to those that share more of its neighbours.

    Near points share more neighbours, so this is positive for affinities and negative for
    lengths. It is Student's t of the rows' correlations, and 0 where they are weak.
    """
    degrees = np.diff(graph.indptr)
    candidates = np.flatnonzero(degrees >= 3)
    pattern = sparse.csr_array((np.ones(graph.nnz), graph.indices, graph.indptr), graph.shape)
    rows = candidates[sample_of(len(candidates), 64)]
    if len(rows) < 16:
        return 0.0
    edges = graph[rows].tocoo()
    shared = (pattern[rows] @ pattern).tocsr()[edges.row, edges.col]
    overlaps = shared / (degrees[rows[edges.row]] + degrees[edges.col] - shared)

    def centred(values: Floats) -> Floats:
        return values - (np.bincount(edges.row, values) / degrees[rows])[edges.row]

    weights = centred(edges.data / (edges.data.max() or 1))
    overlaps = centred(overlaps)
    spreads = np.sqrt(np.bincount(edges.row, weights**2) * np.bincount(edges.row, overlaps**2))
    varies = spreads > 1e-12
    correlations = np.bincount(edges.row, weights * overlaps)[varies] / spreads[varies]
    if len(correlations) < 16 or abs(correlations.mean()) < 0.15:
        return 0.0
    return float(correlations.mean() * math.sqrt(len(correlations)) / (correlations.std() + 1e-9))


def _dense_block(graph: Any) -> Floats | None:
    """A sampled block of a graph that joins nearly all pairs, where overlaps say nothing."""
    n = graph.shape[0]
    if graph.nnz < 0.9 * n * (n - 1):
        return None
    sample = sample_of(n)
    return graph[sample][:, sample].toarray()


def _rows_peak_at_one(graph: Any) -> bool:
    """UMAP gives each point's nearest neighbour the weight 1, and an unweighted graph all."""
    starts = graph.indptr[:-1][np.diff(graph.indptr) > 0]
    if not len(starts):
        return False
    peaks = np.maximum.reduceat(graph.data, starts)
    return bool(peaks.max() < 1 + 1e-6 and np.mean(peaks > 1 - 1e-6) > 0.95)


def _stored_zeros_mean_no_edge(graph: Any) -> bool:
    """Points that truly are at distance zero are equally far from their common neighbours."""
    zeros = np.flatnonzero(graph.data == 0)
    if len(zeros) < graph.nnz / 20:
        return False
    n_equal = n_unequal = 0
    for position in zeros[sample_of(len(zeros), 32)]:
        ends = np.searchsorted(graph.indptr, position, "right") - 1, graph.indices[position]
        first, second = (slice(graph.indptr[end], graph.indptr[end + 1]) for end in ends)
        _, i, j = np.intersect1d(graph.indices[first], graph.indices[second], return_indices=True)
        from_first, from_second = graph.data[first][i], graph.data[second][j]
        is_equal = np.isclose(from_first, from_second, rtol=NEARLY, atol=NEARLY**2)
        n_equal += np.sum(is_equal & (from_first > 0))
        n_unequal += np.sum(~is_equal)
    return n_unequal > 10 + 9 * n_equal


def warn_if_affinities(graph: Any, name: str) -> None:
    """Warn where a checked sparse graph of lengths looks like one of similarities."""
    if graph.shape[0] < LEAST_ROWS or not graph.nnz:
        return
    # UMAP stores zeros for its weakest edges, but those are the lesser trouble.
    if _stored_zeros_mean_no_edge(graph) and not _rows_peak_at_one(graph):
        warn_user(
            f"{name} stores zeros between points that are no copies of each other, and a stored "
            f"zero is an edge of length 0. If it means no edge, call {name}.eliminate_zeros()."
        )
        return
    connectivity = set_metric(name, "connectivity")
    if graph.data.min() == graph.data.max() == 1:
        warn_user(
            f"{name} has only ones, like an adjacency matrix of similarities, but they are read "
            f"as lengths, so all edges enter at once. Set {connectivity}, or give lengths, as "
            'from kneighbors_graph with mode="distance".'
        )
        return
    if (square := _dense_block(graph)) is not None:
        is_suspect = _looks_like_similarities(square)
    else:
        score = _overlap_score(graph)
        is_suspect = score > SIGNIFICANT or (score > -SIGNIFICANT / 2 and _rows_peak_at_one(graph))
    if is_suspect:
        warn_user(
            f"{name} looks like a graph of similarities, in which large means near, but is read "
            f"as distances. Set {connectivity}, or give the graph of distances."
        )


def warn_if_lengths(graph: Any, name: str) -> None:
    """Warn where a checked graph of affinities looks like one of distances."""
    if graph.shape[0] < LEAST_ROWS or not graph.nnz:
        return
    square = _dense_block(graph)
    if square is None:
        score = _overlap_score(graph)
    else:
        score = _triangle_score(square / (square.max() or 1))
    if score < -SIGNIFICANT:
        warn_user(
            f"{name} looks like distances, in which small means near, but is read as affinities. "
            f"If it holds distances, set {set_metric(name, 'precomputed')}."
        )


def warn_if_distances(points: Any, name: str) -> None:
    """Warn where coordinates look like a matrix or a graph of distances, or of similarities."""
    n = points.shape[0]
    if points.shape != (n, n) or n < 2:
        return
    sample = sample_of(n, 64)
    rows = sparse.csr_array(points[sample])
    mirrors = sparse.csr_array(points[:, sample].T)
    diagonal = points.diagonal()
    n_edges = rows.count_nonzero() - np.count_nonzero(diagonal[sample])
    if not n_edges or not np.isfinite(rows.data).all():
        return
    tolerance = NEARLY * np.abs(rows.data).max()
    unequal = abs(rows - mirrors) > tolerance
    is_symmetric = not unequal.nnz
    # In a neighbour graph many edges go both ways, far more than by chance, with one value.
    mutual = (rows != 0).multiply(mirrors != 0)
    n_mutual = mutual.nnz - np.count_nonzero(diagonal[sample])
    by_chance = n_edges**2 / (len(sample) * (n - 1))
    is_graph = n_mutual > 1.5 * by_chance + 16 and not mutual.multiply(unequal).nnz
    # Rows with this many entries would not all miss the diagonal by chance.
    avoids_diagonal = n_edges >= 10 * len(sample)
    row_numbers, columns = rows.nonzero()
    sides = np.sign(columns - sample[row_numbers])
    is_triangle = n_edges >= 15 and sides.min() == sides.max()
    is_non_negative = rows.data.min() >= -tolerance

    if is_non_negative and np.abs(diagonal).max() <= tolerance:
        if is_symmetric or is_graph or is_triangle or avoids_diagonal:
            setting = set_metric(name, "precomputed")
            if setting.startswith("metric_y"):
                setting += ' (metric="precomputed" is for both sides)'
            warn_user(
                f"{name} is square with a zero diagonal, like a distance matrix or a neighbour "
                f"graph, but is read as coordinates. If it holds distances, set {setting}; if "
                f"affinities, {set_metric(name, 'connectivity')}."
            )
    elif n >= LEAST_ROWS and (is_symmetric or is_graph):
        warn_user(
            f"{name} is square and its entries mirror each other, like similarities, but it is "
            f"read as coordinates. For affinities, set {set_metric(name, 'connectivity')}. For "
            f"correlations, give 1 - C with {set_metric(name, 'precomputed')}."
        )


def is_among_own_rows(matrix: Any) -> bool:
    """Whether a square matrix has a column for each of its own rows."""
    return bool(sparse.issparse(matrix) or np.allclose(matrix, matrix.T))
