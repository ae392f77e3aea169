"""The rounding in other libraries' graphs is accepted, and mistakes of its size are not."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score, pairwise_distances
from sklearn.neighbors import KNeighborsTransformer, RadiusNeighborsTransformer, kneighbors_graph

from skanalogous import AnalogousBars, PersistentExtension, compare_clusters, match_clusters
from skanalogous._checks.graphs import check_distance_graph
from skanalogous._checks.matrices import check_cross
from skanalogous._checks.table import Table
from skanalogous.datasets import make_circle
from skanalogous.metrics import stability

from ..sweeps import sweep
from ..users import follow, refusal, space_of, warning

pytestmark = pytest.mark.filterwarnings("error")
COUNT = 15
TIGHT, LABELS = make_blobs(150, n_features=50, cluster_std=0.05, random_state=0)
RING = make_circle(150, n_features=30, random_state=0)
ROWS = {
    "tight clusters": TIGHT,
    "uncentred": RING + 5,
    "copies": np.repeat(TIGHT[:50], 3, axis=0),
    "large units": TIGHT * 1000,
    "small units": TIGHT / 1000,
}


def listed(values, indices, n_columns):
    """From the two arrays that a search returns."""
    starts = np.arange(0, values.size + 1, values.shape[1])
    return sparse.csr_array((values.ravel(), indices.ravel(), starts), (len(values), n_columns))


def nearest(matrix, first=0):
    indices = np.argsort(matrix, axis=1)[:, first:COUNT]
    return listed(np.take_along_axis(matrix, indices, 1), indices, matrix.shape[1])


def squares(rows, others=None, dtype=np.float32):
    """As faiss computes them. The order of the sum sets mirrored entries apart."""
    a, b = rows.astype(dtype), (rows if others is None else others).astype(dtype)
    return (a * a).sum(axis=1)[:, None] - 2 * a @ b.T.copy() + (b * b).sum(axis=1)


def cosines(rows):
    units = (rows / np.linalg.norm(rows, axis=1, keepdims=True)).astype(np.float32)
    return 1 - units @ units.T.copy()


def off_diagonal(matrix):
    return nearest(np.where(np.eye(len(matrix)), np.inf, matrix).astype(matrix.dtype))


def without_zeros(matrix):
    graph = nearest(matrix)
    graph.eliminate_zeros()
    return graph


def with_missing(graph):
    values, indices = graph.data.reshape(-1, COUNT).copy(), graph.indices.reshape(-1, COUNT).copy()
    values[::3, -1], indices[::3, -1] = np.finfo(np.float32).max, -1
    return listed(values, indices, graph.shape[1])


def transformed(rows, metric="euclidean"):
    return KNeighborsTransformer(n_neighbors=COUNT, metric=metric).fit_transform(rows)


def within_radius(rows):
    return RadiusNeighborsTransformer(radius=transformed(rows).max()).fit_transform(rows)


# Each has its metric, and makes a graph of rows.
MAKERS = {
    "transformer": ("euclidean", transformed),
    "transformer, float32": ("euclidean", lambda rows: transformed(rows.astype(np.float32))),
    "transformer, cosine": ("cosine", lambda rows: transformed(rows.astype(np.float32), "cosine")),
    "radius": ("euclidean", within_radius),
    "include_self": (
        "euclidean",
        lambda rows: kneighbors_graph(rows, COUNT, mode="distance", include_self=True),
    ),
    "squares": ("sqeuclidean", lambda rows: nearest(squares(rows))),
    "squares, widened": ("sqeuclidean", lambda rows: nearest(squares(rows)).astype(float)),
    "squares, no diagonal": ("sqeuclidean", lambda rows: off_diagonal(squares(rows))),
    "squares, some missing": ("sqeuclidean", lambda rows: with_missing(nearest(squares(rows)))),
    "roots": ("euclidean", lambda rows: nearest(np.sqrt(squares(rows).clip(0)))),
    "roots, no zeros": ("euclidean", lambda rows: without_zeros(np.sqrt(squares(rows).clip(0)))),
    "roots, no diagonal": ("euclidean", lambda rows: off_diagonal(np.sqrt(squares(rows).clip(0)))),
    "inner products": ("cosine", lambda rows: nearest(cosines(rows))),
    "inner products, widened": ("cosine", lambda rows: off_diagonal(cosines(rows)).astype(float)),
}


def check_read_rightly(graph, rows, metric):
    """As a graph and as a cross, it has the true distances to within float32's rounding."""
    power = 2 if metric == "euclidean" else 1
    truth = cdist(rows, rows, metric) ** power
    size = 1 if metric == "cosine" else np.square(rows).sum(axis=1).max()
    found = check_distance_graph(Table(graph, "X")).tocoo()
    assert found.nnz >= len(rows)
    assert found.data.min() >= 0
    assert_allclose(found.data**power, truth[found.row, found.col], atol=4e-6 * size)
    cross = check_cross(Table(graph, "cross"), (None, None), None)
    assert cross.min() >= 0
    assert_allclose(cross[cross < np.inf] ** power, truth[cross < np.inf], atol=4e-6 * size)


@pytest.mark.parametrize("maker", MAKERS)
@pytest.mark.parametrize("name", ROWS)
def test_graphs_are_read_rightly(name, maker):
    metric, make = MAKERS[maker]
    check_read_rightly(make(ROWS[name]), ROWS[name], metric)


@pytest.mark.parametrize("maker", sweep(MAKERS, ["transformer", "squares"]))
def test_clusters_are_found(maker):
    graph = MAKERS[maker][1](TIGHT)
    assert compare_clusters(graph, LABELS, metric="precomputed").score == 1
    matches = match_clusters(TIGHT, TIGHT, graph)
    assert list(matches.statuses.values()) == ["preserved"] * 3
    assert adjusted_rand_score(matches.labels_x, LABELS) == 1


@pytest.mark.parametrize("name", ROWS)
def test_dense_matrices(name):
    rows = ROWS[name]
    truth = space_of(cdist(rows, rows, "sqeuclidean"), "precomputed").condensed()
    size = np.square(rows).sum(axis=1).max()
    for matrix, power in [(squares(rows), 1), (np.sqrt(squares(rows).clip(0)), 2)]:
        found = space_of(matrix, "precomputed").condensed() ** power
        assert_allclose(found, truth, atol=4e-6 * size)


def test_float64_far_from_the_origin():
    rows = RING + 10_000
    assert check_distance_graph(Table(transformed(rows), "X")).nnz
    found = space_of(pairwise_distances(rows, rows.copy()), "precomputed").condensed()
    assert_allclose(found, space_of(RING, "euclidean").condensed(), atol=1e-3)


def test_a_graph_of_nothing_but_copies():
    graph = transformed(np.repeat(TIGHT[:30], 2 * COUNT, axis=0))
    assert check_distance_graph(Table(graph, "X")).max() < 1e-4


@cache
def ring_graphs():
    """Of the training rows, and of new rows, some of which are copies of those."""
    rows = ROWS["uncentred"]
    graph, new = nearest(squares(rows)), nearest(squares(rows[:60], rows))
    assert new.data.min() < -1e-5 * new.data.max()
    return graph, new


@pytest.mark.parametrize(
    "options",
    [
        {"metric": "precomputed"},
        {"metric": "precomputed", "n_landmarks": 60},
        {"metric": "geodesic", "metric_params": {"metric": "precomputed"}},
        {"metric": "diffusion", "metric_params": {"metric": "precomputed"}},
    ],
)
def test_fits_new_rows_and_subsamples(options):
    graph, new = ring_graphs()
    fitted = PersistentExtension(output="phases", metric_y="euclidean", bars=1, **options)
    phases = fitted.fit(graph, RING).transform(graph) @ [1, 1j]
    assert abs(np.mean(fitted.transform(new) @ [1, 1j] * phases[:60].conj())) > 0.95
    assert len(stability(fitted, graph, RING, n_resamples=2, random_state=0).scores) == 2


def test_a_cross_and_its_subsamples():
    cross = ring_graphs()[1].T
    fitted = AnalogousBars().fit(RING, RING[:60], cross)
    assert len(stability(fitted, RING, RING[:60], cross, n_resamples=2).scores) == 2


def test_affinities_of_new_rows_may_round_below_zero():
    graph, new = (each.astype(float) for each in ring_graphs())
    for each in graph, new:
        each.data = np.exp(-10 * each.data)
    rounded, exact = new.copy(), new.copy()
    rounded.data[5::COUNT], exact.data[5::COUNT] = -2e-6, 0
    fitted = PersistentExtension(metric="connectivity", output="samples").fit(graph, RING)
    assert_array_equal(fitted.transform(rounded), fitted.transform(exact))
    rounded.data[5] = -0.005
    mended = follow(refusal(fitted.transform, rounded), "S.maximum(0)", S=rounded)["_"]
    assert_array_equal(fitted.transform(mended), fitted.transform(exact))


def test_an_edge_listed_from_both_ends_may_differ_by_rounding():
    entries = ring_graphs()[0].tocoo()
    cells = np.r_[entries.row, entries.col], np.r_[entries.col, entries.row]
    twice = sparse.coo_array((np.tile(entries.data, 2), cells), entries.shape)
    found, expected = (check_distance_graph(Table(each, "X")) for each in (twice, entries))
    assert_array_equal(found.data, expected.data)


def test_rounding_that_swamps_the_distances_is_named():
    rows = RING + 60
    message = warning(space_of, nearest(squares(rows)), "precomputed")
    assert "unreliable" in message
    centred = follow(message, "rows - rows.mean(axis=0)", rows=rows)["_"]
    check_read_rightly(nearest(squares(centred)), centred, "sqeuclidean")
    assert "in float64" in message
    check_read_rightly(nearest(squares(rows, dtype=float)), centred, "sqeuclidean")
    assert "lost their digits" in refusal(
        check_cross, Table(nearest(squares(rows)), "cross"), (None, None), None
    )


def changed(matrix, cells, values):
    matrix = matrix.copy()
    matrix[cells] = values
    return matrix


# The longest edge is some hundreds, so that 1 is within a hundredth of it.
LENGTHS = 500 * cdist(RING, RING)
EDGES = nearest(LENGTHS).toarray() > 0
OWN, EDGE = np.diag_indices(len(RING)), (0, np.flatnonzero(EDGES[0] & EDGES.T[0])[0])
KERNEL = np.exp(-LENGTHS / 500)
FAR = changed(LENGTHS * (1 + np.tri(len(RING)) / 20), (0, np.flatnonzero(~EDGES.T[0])[-1]), 1e4)
MISTAKES = {
    "kernel": (KERNEL, "diagonal"),
    "kernel in small units": (KERNEL / 2**20, "diagonal"),
    "kernel with an empty row": (changed(KERNEL, 0, 0), "diagonal"),
    "lazy walk with an empty row": (changed(KERNEL / 4, 0, 0), "diagonal"),
    "adjacency": (np.ones_like(KERNEL), "diagonal"),
    "ones on the diagonal": (changed(LENGTHS / 5, OWN, 1), "diagonal"),
    "a constant on the diagonal": (changed(LENGTHS / 500, OWN, 2**-6), "diagonal"),
    "one entry on the diagonal": (changed(LENGTHS / 500, (3, 3), 0.125), "diagonal"),
    "counts on the diagonal": (changed(LENGTHS.round(), OWN, np.arange(150) % 4), "diagonal"),
    "weights on the diagonal": (changed(LENGTHS, OWN, np.arange(150) / 15), "diagonal"),
    "-1 for a missing entry": (changed(LENGTHS, EDGE, -1), "Negative"),
    "a negative length": (changed(LENGTHS / 500, EDGE, -0.125), "Negative"),
    "negated": (-LENGTHS, "Negative"),
    "one way is longer": (LENGTHS * (1 + np.tri(len(RING)) / 20), "not symmetric"),
    "one way is longer, and one row far": (FAR, "not symmetric"),
    "one edge is longer": (changed(LENGTHS, EDGE, LENGTHS[EDGE] * 1.05), "not symmetric"),
    "counts that differ": (LENGTHS.round() + np.tri(len(RING), k=-1), "not symmetric"),
}


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("name", MISTAKES)
def test_mistakes_stay_caught(name, dtype):
    matrix, cause = MISTAKES[name]
    cells = np.nonzero(EDGES | np.eye(len(RING), dtype=bool) | (matrix == 1e4))
    graph = sparse.csr_array((matrix[cells].astype(dtype), cells), matrix.shape)
    assert cause in refusal(space_of, graph, "precomputed")
    assert cause in refusal(space_of, matrix.astype(dtype), "precomputed")


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_similarity_just_below_zero_is_no_rounding(dtype):
    cross = (KERNEL - KERNEL.min() - 0.003).astype(dtype)[:100]
    assert "Negative" in refusal(check_cross, Table(cross, "cross"), (None, None), None)


@pytest.mark.slow
@pytest.mark.parametrize("name", ROWS)
def test_faiss(name, monkeypatch):
    faiss = pytest.importorskip("faiss")
    # It multiplies matrices only for large searches.
    monkeypatch.setattr(faiss.cvar, "distance_compute_blas_threshold", 1)
    rows = ROWS[name].astype(np.float32)
    units = rows / np.linalg.norm(rows, axis=1, keepdims=True)

    def search(index, rows):
        index.train(rows)
        index.add(rows)
        return index.search(rows, COUNT)

    for kind in "Flat", "IVF15,Flat", "HNSW16":
        values, indices = search(faiss.index_factory(rows.shape[1], kind), rows)
        check_read_rightly(listed(values, indices, len(rows)), rows, "sqeuclidean")
        check_read_rightly(listed(values**0.5, indices, len(rows)), rows, "euclidean")
    values, indices = search(faiss.IndexFlatIP(rows.shape[1]), units)
    check_read_rightly(listed(1 - values, indices, len(rows)), rows, "cosine")


@pytest.mark.slow
@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
def test_pynndescent(metric):
    pynndescent = pytest.importorskip("pynndescent")
    for rows in ROWS.values():
        index = pynndescent.NNDescent(rows, metric, n_neighbors=COUNT, random_state=0)
        for indices, values in index.neighbor_graph, index.query(rows, COUNT):
            check_read_rightly(listed(values, indices, len(rows)), rows, metric)
