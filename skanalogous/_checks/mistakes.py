"""Warnings where distances, similarities, graphs and coordinates are taken for each other.

A barcode's structure depends only on the order of the entries, so the signs rest on that order, or
on exact facts, where they can. Each reads a bounded sample of the rows, and none changes a result.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import squareform

from .._runtime.alerts import warn_user
from .._runtime.blocks import pair_indices
from .._types import Floats, Ints
from .entries import AS_ARRAY, set_metric

# Smaller matrices are written by hand, and show too little to be judged.
LEAST_ROWS = 6
# Standard deviations beyond what a matrix with no structure shows. Half as many clear a suspect.
SIGNIFICANT = 6.0
# Entries that differ by less than this share of the largest look equal, in any float type.
NEARLY = 1e-3


@lru_cache
def _sample(n: int, size: int = 128) -> Ints:
    """Ascending rows. Even steps could fall in with a period of the data."""
    if n <= size:
        return np.arange(n)
    return np.sort(np.random.default_rng(0).choice(n, size, replace=False))


def _by_order(score: Callable[[Floats], float], values: Floats) -> float:
    """A score of the values' ranks. Their sizes may make a weak one stronger, but never turn it."""
    _, levels, counts = np.unique(values, return_inverse=True, return_counts=True)
    of_ranks = score(((counts.cumsum() - counts / 2) / len(values))[levels])
    if 0 < abs(of_ranks) < SIGNIFICANT and values.any():
        return (max if of_ranks > 0 else min)(of_ranks, score(values / values.max()))
    return of_ranks


def _skewness(values: Floats) -> float:
    deviations = (values - values.mean()) / (np.ptp(values) or 1)
    squares = deviations**2
    return float(np.mean(squares * deviations) / (squares.mean() ** 1.5 or 1))


def _transitivity(entries: Floats) -> float:
    """Positive where large entries are transitive, as similarities are; negative where small are.

    It sums, over all triangles of a condensed matrix, the product of the three entries, each less
    its row's and its column's mean. With independent entries it is about standard normal.
    """
    square = squareform(entries.astype(np.float32))
    n, sums = len(square), square.sum(axis=1)
    centred = square - np.add.outer(sums, sums) / (n - 2) + sums.sum() / ((n - 1) * (n - 2))
    np.fill_diagonal(centred, 0)
    squares = centred**2
    variance = 6 * np.vdot(squares @ squares, squares)
    return float(np.vdot(centred @ centred, centred)) / math.sqrt(variance + NEARLY**6)


def _is_path_metric(entries: Floats) -> bool:
    """Whether the triangle inequality holds, and somewhere with equality."""
    square = squareform(entries / entries.max())
    edges = square + np.diag(np.full(len(square), np.inf))
    return bool(abs(min((np.add.outer(row, row) - square).min() for row in edges)) < NEARLY**2)


def _are_similarities(entries: Floats, n: int) -> bool:
    """For a sample, condensed, of a matrix of n rows."""
    # Small complexes that are built to have a void, such as joins, have transitive large entries.
    if n < 24 or entries.max() == np.inf:
        return False
    if (score := _by_order(_transitivity, entries)) < -SIGNIFICANT / 2:
        return False
    # Absolute correlations of unrelated series have no order to read. They lie below 1 and
    # crowd at zero, with the skewness 1 of a half-normal law; a triangular law has 0.57.
    is_noise = n >= 40 and entries.max() < 1 and 0.75 < _skewness(entries) < 1.75
    if score < SIGNIFICANT and not (is_noise and np.mean(entries < entries.mean() / 4) > 0.1):
        return False
    # Paths in a bipartite graph have transitive large entries too. Ranks restore counts of steps.
    steps = np.unique(entries, return_inverse=True)[1] + 1.0 * entries.all()
    return not (_is_path_metric(entries) or (steps.max() < n and _is_path_metric(steps)))


def _is_mostly_no_edge(rows: Floats) -> bool:
    """Whether most entries are zero, and a path of three zeros ends at an entry that is not.

    Between copies it ends at zero, and between distances that are rounded, within two steps of it.
    """
    zeros = (rows == 0).astype(np.float32)
    if zeros.mean() <= 0.5 or zeros.all():
        return False
    reached = rows[zeros @ zeros.T @ zeros > 0].max()
    return bool(reached == rows.max() or reached / 2 > rows[rows > 0].min())


def _zeros_are_no_edges(entries: Floats, rows: Floats) -> bool:
    """For a sample, condensed, and some whole rows. Pairs that truly are at zero have like rows."""
    if _is_mostly_no_edge(rows):
        # Distances that are rounded to one or two steps show it only in that their zeros are
        # transitive. So are those of a bipartite graph, which has no triangle.
        edges = squareform(is_edge := np.sign(entries))
        is_coarse = len(np.unique(entries)) <= 3 and np.vdot(edges @ edges, edges)
        return not is_coarse or _transitivity(is_edge) > -SIGNIFICANT / 2
    lengths = entries[(entries > 0) & (entries < np.inf)]
    if len(rows) < 20 or not len(lengths):
        return False
    square = squareform(np.minimum(entries, lengths.max()) / lengths.max())
    products = square @ square
    norms = products.diagonal()
    differences = squareform(np.add.outer(norms, norms) - 2 * products, checks=False)
    is_short = (entries > 0) & (entries <= np.quantile(lengths, 0.1))
    margin = 1 + SIGNIFICANT / len(square)
    return bool(differences[entries == 0].mean() > margin * differences[is_short].mean())


def warn_if_not_dissimilarities(condensed: Floats, n: int, name: str) -> None:
    """Warn where a checked dense matrix looks like an adjacency matrix, or like similarities."""
    if n < LEAST_ROWS:
        return
    sample, entries = _sample(n), condensed
    if len(sample) < n:
        entries = condensed[squareform(pair_indices(sample[:, None], sample, n), checks=False)]
    if (zero_share := np.mean(entries == 0)) > 0.05:
        few, every = _sample(n, 48)[:, None], np.arange(n)
        cells = pair_indices(np.minimum(few, every), np.maximum(few, every), n)
        if _zeros_are_no_edges(entries, np.where(few == every, 0, condensed[cells])):
            warn_user(
                f"{name} has zeros for about {zero_share:.0%} of its pairs, like an adjacency "
                "matrix, but a zero is read as an edge of length 0. If it means no edge, use "
                "np.where(D == 0, np.inf, D) for lengths, or set "
                f"{set_metric(name, 'connectivity')} for similarities."
            )
            return
    if _are_similarities(entries, n):
        warn_user(
            f"{name} looks like similarities, in which large means near, but is read as distances. "
            f"That gives many prominent bars that mean nothing, slowly. {AS_ARRAY} Use "
            "D = S[np.isfinite(S)].max() - S, and if it is square call np.fill_diagonal(D, 0). Or "
            f"give it, square, with {set_metric(name, 'connectivity')}."
        )


def _agreement(rows: Ints, values: Floats, closeness: Floats, weak: float = 0.15) -> float:
    """Positive where a row's larger values are on its closer edges, and 0 where that is weak.

    It is Student's t of the rows' correlations between the two.
    """
    sizes = np.maximum(np.bincount(rows), 1)

    def score(weights: Floats) -> float:
        x, y = (v - (np.bincount(rows, v) / sizes)[rows] for v in (weights, closeness))
        spreads = np.sqrt(np.bincount(rows, x**2) * np.bincount(rows, y**2))
        varies = (sizes >= 3) & (spreads > NEARLY**4)
        r = np.bincount(rows, x * y)[varies] / spreads[varies]
        if len(r) < 16 or abs(r.mean()) < weak:
            return 0.0
        return float(r.mean() * math.sqrt(len(r)) / (r.std() + NEARLY**3))

    return _by_order(score, values)


def _pattern(graph: Any) -> Any:
    return sparse.csr_array((np.ones(graph.nnz), graph.indices, graph.indptr), graph.shape)


def _overlaps(graph: Any) -> tuple[Ints, Floats, Floats]:
    """Sampled edges: their rows, their values, and the Jaccard index of their ends' neighbours."""
    degrees = np.diff(graph.indptr)
    rows = np.flatnonzero(degrees >= min(3, degrees.max()))
    rows = rows[_sample(len(rows), 64)]
    part = graph[rows]
    at = np.repeat(np.arange(len(rows)), degrees[rows])
    shared = (_pattern(part) @ _pattern(graph))[at, part.indices]
    return at, part.data, shared / (degrees[rows[at]] + degrees[part.indices] - shared)


def _if_complete(graph: Any) -> Floats | None:
    """A sample, condensed, of a graph that joins nearly all pairs, where overlaps say nothing."""
    n = graph.shape[0]
    if graph.nnz < 0.9 * n * (n - 1):
        return None
    sample = _sample(n)
    return squareform(graph[sample][:, sample].toarray(), checks=False)


def _is_lattice(graph: Any) -> bool:
    """Whether the edges lie as a lattice's shortest do, which truly are all of one length.

    At a point with all its neighbours, each of those edges is in as many triangles as any edge
    anywhere. Among scattered points, a shorter edge is in more triangles than a longer one.
    """
    degrees = np.diff(graph.indptr)
    # A lattice has no hubs, and its points have few nearest neighbours.
    if (most := degrees.max()) > min(2 * degrees[degrees > 0].mean(), 64):
        return False
    rows = np.append(_sample(len(degrees)), degrees.argmax())
    part, at = _pattern(graph[rows]), np.repeat(np.arange(len(rows)), degrees[rows])
    paths = part @ _pattern(graph)
    triangles = paths[at, part.indices]
    shared = paths.data[paths.indices != np.repeat(rows, np.diff(paths.indptr))]
    is_even = triangles[degrees[rows[at]] == most].min() == triangles.max()
    # Nor is it a clique, and points that are not joined share few more neighbours.
    return bool(is_even and triangles.max() < most - 1 and shared.max() <= triangles.max() + 2)


def _rows_peak_at_one(graph: Any) -> bool:
    """UMAP gives each point's nearest neighbour the weight 1."""
    peaks = np.maximum.reduceat(graph.data, graph.indptr[:-1][np.diff(graph.indptr) > 0])
    return bool(peaks.max() < 1 + NEARLY**2 and np.mean(peaks > 1 - NEARLY**2) > 0.95)


def _stored_zeros_are_no_edges(graph: Any) -> bool:
    """Points that truly are at distance zero are equally far from their common neighbours."""
    zeros = np.flatnonzero(graph.data == 0)
    if len(zeros) < graph.nnz / 20:
        return False
    zeros = zeros[_sample(len(zeros), 32)]
    ends = graph[np.searchsorted(graph.indptr, zeros, "right") - 1], graph[graph.indices[zeros]]
    first, second = ends[0].multiply(_pattern(ends[1])), ends[1].multiply(_pattern(ends[0]))
    if (abs(first - second) > NEARLY * first).nnz <= 1 + 0.9 * (first + second).count_nonzero():
        return False
    # Lengths that are rounded down to zero are still the shortest.
    rows, values, overlaps = _overlaps(graph)
    return _agreement(rows, np.sign(values), overlaps) > -SIGNIFICANT / 2


def warn_if_affinities(graph: Any, name: str) -> None:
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
        is_suspect = _are_similarities(entries, graph.shape[0])
    else:
        score = _agreement(*_overlaps(graph))
        is_suspect = score > (-SIGNIFICANT / 2 if peaks_at_one else SIGNIFICANT)
    if is_suspect:
        warn_user(
            f"{name} looks like a graph of similarities, in which large means near, but is read "
            f"as distances. Set {connectivity}, or give the graph of distances."
        )


def warn_if_lengths(graph: Any, name: str) -> None:
    """Warn where a checked graph of affinities looks like one of distances."""
    if graph.shape[0] < LEAST_ROWS or not graph.nnz:
        return
    entries = _if_complete(graph)
    score = _agreement(*_overlaps(graph)) if entries is None else _by_order(_transitivity, entries)
    if score < -SIGNIFICANT:
        warn_user(
            f"{name} looks like distances, in which small means near, but is read as affinities. "
            f"If it holds distances, set {set_metric(name, 'precomputed')}."
        )


def _is_kernel(cross: Floats) -> bool:
    """Whether entries break the triangle inequality, and not as a function of distances does."""
    if min(cross.shape) < 12 or cross.size < 1000:
        return False
    generator = np.random.default_rng(0)
    row, other_row = generator.integers(cross.shape[0], size=(2, 2000))
    column, other_column = generator.integers(cross.shape[1], size=(2, 2000))
    sides = cross[[row, row, other_row, other_row], [column, other_column, other_column, column]]
    sides = sides[:, (sides < np.inf).all(axis=0)]
    # A distance is at most a path of three steps, and a squared one at most three times that.
    # Independent exponential entries are over four times as long as 0.8% of their paths.
    if np.sum(sides[0] / 12 > (sides[1:] / 3).sum(axis=0)) <= 0.02 * len(row):
        return False
    # Most points are some point's nearest, but only those on the rim are some point's farthest.
    block = cross[np.ix_(_sample(cross.shape[0]), _sample(cross.shape[1]))]
    n_least, n_most = (len({*b.argmin(0)}) + len({*b.argmin(1)}) for b in (block, -block))
    if max(n_least, n_most) > 4 / 3 * min(n_least, n_most):
        return n_most > n_least
    # A sphere has no rim, and a kernel there grows with the distance to the antipode, so order
    # cannot tell. The logarithm of a power of distances trails off downwards, that of their
    # inverse upwards, and that of their exponential obeys the triangle inequality.
    skewness, logs = _skewness(np.log(sides[sides > 0])), np.log1p(sides)
    return skewness > 0.5 or (skewness > -1 and bool(np.any(logs[0] > logs[1:].sum(axis=0))))


def _cross_agreement(cross: Floats) -> float:
    """An entry is inf where there is no edge. More short paths lead to a row's nearer columns."""
    values = cross[_sample(len(cross), 400)]
    pattern = (values < np.inf).astype(np.float32)
    if not 0 < pattern.mean() <= 0.5:
        return 0.0
    sample = _sample(len(values), 64)
    overlaps = pattern[sample] @ pattern.T
    overlaps[np.arange(len(sample)), sample] = 0
    closeness = overlaps @ pattern / np.maximum(pattern.sum(axis=0) - 1, 1)
    rows, columns = np.nonzero(pattern[sample] * (pattern[sample].sum(axis=1)[:, None] >= 4))
    # Hubs in many dimensions give true distances a slight correlation of this sign.
    return _agreement(rows, values[sample[rows], columns], closeness[rows, columns], weak=0.25)


def warn_if_cross_is_similarity(cross: Floats, name: str, *, was_sparse: bool) -> None:
    """For a checked dense copy, in which what a sparse matrix lacked is inf."""
    if len(cross) < LEAST_ROWS or cross.shape[1] < 3:
        return
    if _is_mostly_no_edge(cross[_sample(len(cross), 32)]):
        warn_user(
            f"{name} has zeros for most of its pairs, like an adjacency matrix, "
            "but a zero is read as distance 0. If it means no edge, use "
            f"np.where(D == 0, np.inf, D) for lengths, or S.max() - S for similarities. {AS_ARRAY}"
        )
    elif was_sparse and _cross_agreement(cross) > SIGNIFICANT:
        warn_user(
            f"{name} looks like a graph of similarities, in which large means near, but is read "
            "as distances. Use S = S.tocsr(); S.data = S.data.max() - S.data."
        )
    elif not was_sparse and _is_kernel(cross):
        warn_user(
            f"{name} looks like similarities, in which large means near, but is read as "
            f"distances. {AS_ARRAY} Use S.max() - S."
        )


def _mirrored(matrix: Any) -> tuple[Ints, Ints, Floats, Floats]:
    """Edges of sampled rows of an array or CSR array: rows, columns, values and their mirrors."""
    sample = _sample(matrix.shape[0], 64)
    edges = sparse.coo_array(matrix[sample])
    rows = sample[edges.row]
    keep = (rows != edges.col) & (edges.data != 0) & np.isfinite(edges.data)
    rows, columns, values = rows[keep], edges.col[keep], edges.data[keep]
    mirrors = matrix[columns, rows] if len(rows) else values
    return rows, columns, values, np.where(np.isfinite(mirrors), mirrors, 0)


def _mutual_edges(values: Floats, mirrors: Floats, n: int) -> tuple[bool, bool]:
    """Whether edges go both ways, all or more than by chance; and whether those have one value."""
    values, mirrors = values / 2, mirrors / 2  # So that no difference overflows.
    is_equal = np.abs(values - mirrors) <= NEARLY * np.ptp(values) + NEARLY**2 * np.abs(values)
    by_chance = len(values) ** 2 / (min(n, 64) * (n - 1))
    are_many = is_equal.all() or np.count_nonzero(mirrors) > 1.5 * by_chance + 16
    return bool(are_many), bool(is_equal[mirrors != 0].all())


def _rounding(values: Floats) -> float:
    """What passes for zero beside these. One huge value does not make all the others pass."""
    sizes = np.abs(values)
    return float(min(NEARLY * sizes.max(), np.median(sizes[_sample(len(sizes))] / 2)))


def is_among_own_rows(matrix: Any) -> bool:
    """Whether a square matrix's columns are its own rows, not another set's. In doubt they are."""
    n = matrix.shape[0]
    matrix = sparse.csr_array(matrix) if sparse.issparse(matrix) else matrix
    rows, columns, values, mirrors = _mirrored(matrix)
    if n < LEAST_ROWS or np.all(rows < columns) or np.all(rows > columns):
        return True
    are_many, are_equal = _mutual_edges(values, mirrors, n)
    if are_many and are_equal:
        return True
    diagonal = np.nan_to_num(matrix.diagonal(), posinf=0, neginf=0)
    sums = (np.bincount(rows, values / (2 * n), n) + diagonal / (2 * n))[rows]
    is_normalised = np.ptp(sums) <= NEARLY * np.abs(sums).max()
    if np.abs(diagonal).max() > _rounding(values):
        # In most rows the diagonal is then the largest entry, or the smallest.
        own = diagonal[rows]
        n_astray = min(len(np.unique(rows[(own == 0) | (s * values > s * own)])) for s in (1, -1))
        return bool(n_astray < min(n, 64) / 2 or (is_normalised and diagonal.all()))
    # A block can miss its diagonal by chance, or because the rows are sorted. But among a set's
    # own rows each has its k nearest, or an edge has one length in both directions.
    graph = sparse.csr_array(matrix)
    if are_equal or is_normalised or np.ptp(np.diff(graph.indptr)) == 0:
        return True
    return (are_many or graph.nnz >= n * min(10, n / 2)) and len(np.unique(graph.indices)) > n / 2


def warn_if_distances(points: Any, name: str) -> None:
    """Warn where coordinates look like a matrix or a graph of distances, or of similarities."""
    n = points.shape[0]
    if points.shape != (n, n) or n < 2:
        return
    points = sparse.csr_array(points) if sparse.issparse(points) else points
    rows, columns, values, mirrors = _mirrored(points)
    if not len(values):
        return
    is_mirrored = all(_mutual_edges(values, mirrors, n))
    tolerance = _rounding(values)
    if values.min() >= -tolerance and np.abs(points.diagonal()).max() <= tolerance:
        is_triangle = len(values) >= 15 and (np.all(rows < columns) or np.all(rows > columns))
        # Rows with ten entries each would not all miss the diagonal by chance.
        if is_mirrored or is_triangle or len(values) >= 10 * min(n, 64):
            setting = set_metric(name, "precomputed")
            if setting.startswith("metric_y"):
                setting += ' (metric="precomputed" is for both sides)'
            warn_user(
                f"{name} is square with a zero diagonal, like a distance matrix or a neighbour "
                f"graph, but is read as coordinates. If it holds distances, set {setting}; if "
                f"affinities, {set_metric(name, 'connectivity')}."
            )
    # The windows of a series are symmetric too, with each row the last one moved by a step.
    elif n >= LEAST_ROWS and is_mirrored and (points[1:9, :-1] != points[:-1, 1:][:8]).sum():
        warn_user(
            f"{name} is square and its entries mirror each other, like similarities, but it is "
            f"read as coordinates. For affinities, set {set_metric(name, 'connectivity')}. For "
            f"correlations, give 1 - C with {set_metric(name, 'precomputed')}."
        )
