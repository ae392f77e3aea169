"""Matrices and graphs are read as they were meant, and each error's remedy works."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.neighbors import kneighbors_graph

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._checks.graphs import check_affinity_graph, check_distance_graph
from skanalogous._checks.points import check_points
from skanalogous._checks.table import Table
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration, WitnessFiltration

from ..users import BARCODES, follow, refusal, warning

pytestmark = pytest.mark.filterwarnings("error")
RING = make_circle(60, random_state=0)
DISTANCES = cdist(RING, RING)
GRAPH = kneighbors_graph(RING, 12, mode="distance")
FORMS = [np.array, pd.DataFrame, pl.DataFrame, np.ndarray.tolist]


def bars(matrix, **options):
    return np.asarray(RipsFiltration(matrix, metric="precomputed", **options).barcode())


def cross_bars(cross):
    return np.asarray(WitnessFiltration(cross).barcode())


def statuses(matrix):
    """Of the ring's own loop, in the matrix."""
    return PersistentExtension(metric_y="precomputed").fit(RING, matrix).summary().statuses


def as_array(message, matrix):
    return follow(message, "np.array(matrix, float)", matrix=matrix)["_"]


def cosine_distances(dtype):
    """Of a small ring of unit vectors, so that the rounding is large beside the entries."""
    rows = np.c_[RING / 8, np.ones((60, 62)) / 62**0.5].astype(dtype)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    return 1 - rows @ rows.T


@pytest.mark.parametrize("form", [np.array, pd.DataFrame, pl.DataFrame, sparse.csr_array, list])
def test_rounding_depends_on_the_type(form):
    single = cosine_distances(np.float32)
    assert single.max() < 0.04
    assert single.min() < -1e-6 * single.max()
    assert_allclose(bars(form(single))[0], bars(cosine_distances(float))[0], atol=1e-6)
    assert len(cross_bars(form(single)))
    estimator = PersistentExtension(metric="precomputed", output="samples", bars=1)
    assert estimator.fit_transform(form(single)).shape == (60, 1)


def test_what_is_not_rounding_in_any_type():
    for unit in (1, 1e-9):
        skewed = (unit * DISTANCES * (1 + np.tri(60) / 10)).astype(np.float32)
        assert "not symmetric" in refusal(bars, skewed)
    assert "diagonal" in refusal(bars, (DISTANCES + np.eye(60) / 10).astype(np.float16))


def test_float32_distances_from_dot_products():
    points = np.tile(RING, 20).astype(np.float32)
    norms = (points**2).sum(axis=1)
    matrix = np.sqrt(np.maximum(np.add.outer(norms, norms) - 2 * points @ points.T, 0))
    assert matrix.diagonal().max() > 1e-4 * matrix.max()
    assert statuses(matrix) == ["preserved"]


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_float32_roots_are_off_most_where_they_are_short(form):
    """Whether A @ A.T is symmetric depends on the processor, so here the error is put in."""
    error = 8 * np.finfo(np.float32).eps * DISTANCES.max() ** 2
    matrix = np.sqrt(DISTANCES**2 + error * np.tri(60, k=-1)).astype(np.float32)
    widest = (matrix - matrix.T).max()
    assert widest > 1e-5 * matrix.max()
    assert_allclose(bars(form(matrix)), bars(DISTANCES), atol=1e-6)
    # A smaller gap between two long distances is no rounding.
    row, column = divmod(matrix.argmax(), 60)
    matrix[row, column] += widest / 2
    assert "not symmetric" in refusal(bars, form(matrix))


@pytest.mark.parametrize("form", FORMS)
def test_rounding_whose_type_was_lost(form):
    """Its few digits still show it. In another unit, nothing does."""
    wide = cosine_distances(np.float32).astype(float)
    assert statuses(form(wide)) == ["preserved"]
    assert len(cross_bars(form(wide)))
    D = form(wide * np.pi)
    code = ["D = np.maximum(np.array(D), 0)", "np.fill_diagonal(D, 0)"]
    assert statuses(follow(refusal(bars, D), code, D=D)["D"]) == ["preserved"]
    assert len(cross_bars(follow(refusal(cross_bars, D), "np.maximum(np.array(D), 0)", D=D)["_"]))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("matrix", "code"),
    [
        (np.corrcoef(np.cos(cdist(RING, RING[:20]))), "D = 1 - C"),
        (RING @ RING.T, "D = S.max() - S"),
        (np.exp(-DISTANCES) + np.diag(np.arange(60) / 100), "D = S.max() - S"),
        (DISTANCES < 0.8, "D = S.max() - S"),
        (-DISTANCES, "D = S.max() - S"),
    ],
)
def test_remedy_for_similarities(form, matrix, code):
    message = refusal(bars, form(matrix))
    given = as_array(message, form(matrix))
    done = follow(message, [code, "np.fill_diagonal(D, 0)"], C=given, S=given)
    assert statuses(done["D"]) == ["preserved"]


def test_remedies_for_signs_and_diagonals():
    D = DISTANCES + 0.1
    assert statuses(follow(refusal(bars, D), "np.fill_diagonal(D, 0)", D=D)["D"]) == ["preserved"]
    S = squareform(RING @ RING.T, checks=False)
    assert statuses(follow(refusal(bars, S), "S.max() - S", S=S)["_"]) == ["preserved"]
    S = RING @ RING[:30].T
    cross = follow(refusal(cross_bars, S), "S.max() - S", S=S)["_"]
    (match,) = AnalogousBars().fit(RING, RING[:30], cross).matches_
    assert (match.x_bar, match.y_bar) == (0, 0)
    S = -GRAPH.tolil()
    done = follow(refusal(bars, S), "S = S.tocsr(); S.data = S.data.max() - S.data", S=S)
    assert statuses(done["S"]) == ["preserved"]
    D = GRAPH + sparse.eye(60)
    assert_array_equal(bars(follow(refusal(bars, D), "D.setdiag(0)", D=D)["D"]), bars(GRAPH))
    D = sparse.csr_array(cosine_distances(np.float32), dtype=float).tolil()
    D.setdiag(0)
    D[0, 1] = D[1, 0] = -1e-7
    assert len(bars(follow(refusal(bars, D), "abs(D)", D=D)["_"]))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("matrix", "code"),
    [
        (DISTANCES * (1 + np.tri(60) / 10), "np.minimum(D, D.T)"),
        (DISTANCES * (1 + np.tri(60) / 10), "(D + D.T) / 2"),
        (np.triu(DISTANCES), "D + D.T"),
        (GRAPH.toarray(), "np.where(D == 0, np.inf, D)"),
    ],
)
def test_remedy_for_asymmetry(form, matrix, code):
    message = refusal(bars, form(matrix))
    assert statuses(follow(message, code, D=as_array(message, form(matrix)))["_"]) == ["preserved"]


def test_remedy_for_an_asymmetric_graph():
    D = sparse.coo_array(GRAPH.multiply(1 + np.tri(60) / 10))
    mended = follow(refusal(bars, D), "D.maximum(D.T)", D=D)["_"]
    assert mended.nnz == GRAPH.maximum(GRAPH.T).nnz
    assert statuses(mended) == ["preserved"]
    assert "[1, 0] is 1 and its mirror is 2" in refusal(bars, sparse.coo_array([[0, 2], [1, 0]]))


def test_remedies_for_shapes_and_gaps():
    fit = PersistentExtension(metric="precomputed").fit
    option = follow(refusal(fit, DISTANCES, RING), 'metric_y="euclidean"')["metric_y"]
    assert PersistentExtension(metric="precomputed", metric_y=option).fit(DISTANCES, RING).matches_
    assert "pdist" in refusal(bars, pdist(RING)[1:])
    gaps = np.where(DISTANCES > 1.9, np.nan, DISTANCES)
    assert "inf marks" in refusal(bars, gaps)
    gaps[np.isnan(gaps)] = np.inf
    assert 'metric_y="precomputed"' in refusal(PersistentExtension().fit, RING, gaps)
    assert statuses(gaps) == ["preserved"]
    cross = pl.DataFrame(DISTANCES[:30])
    message = refusal(AnalogousBars().fit, RING, RING[:30], cross)
    cross = follow(message, "np.asarray(cross).T", cross=cross)["_"]
    assert AnalogousBars().fit(RING, RING[:30], cross).matches_


def test_remedies_for_memory():
    options = {"metric": "precomputed", "max_memory": 10_000, "n_landmarks": 8}
    message = refusal(PersistentExtension(**options).fit, DISTANCES)
    assert "fewer rows, or give the points themselves with n_landmarks" in message
    assert PersistentExtension(**options).fit(DISTANCES[:30, :30]).matches_
    assert PersistentExtension(max_memory=10_000, n_landmarks=8).fit(RING).matches_
    assert "n_landmarks" in refusal(PersistentExtension(max_memory=10_000).fit, RING)
    assert len(bars(DISTANCES, max_memory=10**7))


def listed_twice(graph, factor=1):
    """As from appending the reversed edges to a list that has most of them already."""
    entries = graph.tocoo()
    cells = np.r_[entries.row, entries.col], np.r_[entries.col, entries.row]
    return sparse.coo_array((np.r_[entries.data, factor * entries.data], cells), graph.shape)


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int64])
def test_an_edge_listed_twice_keeps_its_length(dtype):
    graph = (1000 * GRAPH).astype(dtype)
    twice = listed_twice(graph)
    before = twice.data.copy()
    assert_array_equal(bars(twice), bars(graph))
    assert_array_equal(cross_bars(twice), cross_bars(graph.maximum(graph.T)))
    assert_array_equal(twice.data, before)
    order = np.argsort(twice.row, kind="stable")
    starts = np.searchsorted(twice.row[order], np.arange(61))
    compressed = sparse.csr_array((twice.data[order], twice.col[order], starts))
    assert_array_equal(bars(compressed), bars(graph))
    assert compressed.nnz == twice.nnz


def test_duplicates_that_differ():
    graph = GRAPH.maximum(GRAPH.T)
    X = listed_twice(graph, 2)
    assert "duplicate" in warning(cross_bars, X)
    with pytest.warns(UserWarning, match="The least is used") as caught:
        assert_array_equal(bars(X), bars(graph))
    follow(caught[0].message, "X.sum_duplicates()", X=X)
    assert_allclose(bars(X), 3 * bars(graph))


@pytest.mark.parametrize("layout", ["csc", "coo", "lil", "dok", "bsr"])
def test_sparse_layouts(layout):
    graph = GRAPH.tobsr((2, 2)) if layout == "bsr" else GRAPH.asformat(layout)
    assert_array_equal(bars(graph), bars(GRAPH))


@pytest.mark.parametrize("name", BARCODES)
def test_a_graph_with_no_edge(name):
    assert len(BARCODES[name](sparse.csr_array((4, 4)), metric="precomputed")) == 0


def test_checked_graphs_stay_sparse():
    n = 10**6
    path = sparse.coo_array(([0.0, 2.0, np.inf], ([0, 1, 2], [1, 2, 3])), shape=(n, n))
    graph = check_distance_graph(Table(path, "X"))
    assert graph.data.tolist() == [0, 0, 2, 2]
    assert graph.indices.tolist() == [1, 0, 2, 1]


def test_affinities():
    S = np.array([[1, 0.2, 0], [0.5, 1, 0.1], [0, 0, np.inf]])
    for form in (*FORMS, sparse.coo_array):
        graph = check_affinity_graph(Table(form(S), "X"))
        assert_array_equal(graph.toarray(), [[0, 0.5, 0], [0.5, 0, 0.1], [0, 0.1, 0]])
    assert "Write 0 for no edge" in refusal(check_affinity_graph, Table(S[::-1], "X"))
    signed = RING @ RING.T
    for S, code in [
        (pl.DataFrame(signed), "np.maximum(np.array(S), 0)"),
        (sparse.csr_array(signed), "S.maximum(0)"),
    ]:
        mended = follow(refusal(check_affinity_graph, Table(S, "X")), code, S=S)["_"]
        assert check_affinity_graph(Table(mended, "X")).nnz == np.sum(signed > 0) - 60


def test_nan_where_the_metric_allows_it():
    X = np.tile(RING, 3)
    X[7, 0] = np.nan
    option = follow(refusal(PersistentExtension().fit, X), 'metric="nan_euclidean"')["metric"]
    assert PersistentExtension(metric=option).fit(X).summary().statuses == ["preserved"]
    assert np.isnan(check_points(Table([[1, np.nan]], "X"), allow_nan=True)[0, 1])
    assert "inf" in refusal(check_points, Table([[np.inf, np.nan]], "X"), allow_nan=True)
