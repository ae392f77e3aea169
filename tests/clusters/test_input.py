"""What compare_clusters takes, and what must not matter."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist, pdist
from scipy.stats import special_ortho_group
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.neighbors import kneighbors_graph

from skanalogous import compare_clusters, topology_preservation_score
from skanalogous._spaces.sparse_graph import SparseGraph

from .shapes import blobs, cut, laid

X, TRUTH, KEPT = blobs()
Y = cut(laid(KEPT, TRUTH, 3, 2), TRUTH == 0)
WORDS = {0: "split", 1: "preserved", 2: "merged", 3: "merged"}
LENGTHS = kneighbors_graph(X, 15, mode="distance")
DIGITS = load_digits().data[:900]
FORMS = {
    "frame": (pd.DataFrame(X), {}),
    "float32": (X.astype(np.float32), {}),
    "sparse points": (sparse.csr_array(X), {}),
    "cosine": (X, {"metric": "cosine"}),
    "minkowski": (X, {"metric": "minkowski", "metric_params": {"p": 3}}),
    "resistance": (X, {"metric": "resistance"}),
    "square": (cdist(X, X), {"metric": "precomputed"}),
    "condensed": (pdist(X), {"metric": "precomputed"}),
    "lengths": (LENGTHS, {"metric": "precomputed"}),
    "paths": (LENGTHS, {"metric": "geodesic", "metric_params": {"metric": "precomputed"}}),
    "affinities": (kneighbors_graph(X, 15), {"metric": "connectivity"}),
    "kernel": (np.exp(-cdist(X, X, "sqeuclidean") / 10), {"metric": "connectivity"}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_x(form):
    data, options = FORMS[form]
    report = compare_clusters(data, Y, **options)
    is_stray = report.labels_x == -1
    assert is_stray.sum() <= 2
    assert_array_equal(report.labels_x[~is_stray], TRUTH[~is_stray])
    assert report.statuses == WORDS
    itself = compare_clusters(data, data, **options)
    assert itself.score == itself.row_scores.min() == 1
    assert_array_equal(itself.labels_y, report.labels_x)


def test_a_function_as_the_metric():
    report = compare_clusters(X[:120], Y[:120], metric=lambda a, b: np.abs(a - b).sum())
    assert report.score == compare_clusters(X[:120], Y[:120], metric="cityblock").score


def test_a_graph_is_never_made_dense(monkeypatch):
    options = {"metric": "precomputed", "metric_y": "euclidean"}
    with_loops = topology_preservation_score(LENGTHS, KEPT, **options)
    monkeypatch.setattr(SparseGraph, "matrix", None)
    assert compare_clusters(LENGTHS, Y, metric="precomputed").statuses == WORDS
    assert topology_preservation_score(LENGTHS, KEPT, part="clusters", **options) == 1 >= with_loops


@pytest.mark.parametrize("data", [DIGITS, np.round(X), np.repeat(X, 2, axis=0)], ids=len)
def test_order_scale_and_rotation_change_nothing(data):
    rng = np.random.default_rng(0)
    flat = PCA(2).fit_transform(data)
    order, turn = rng.permutation(len(data)), special_ortho_group.rvs(data.shape[1], random_state=0)
    expected = compare_clusters(data, flat)
    moved = np.einsum("ij,jk->ik", data, turn) * 1e-7 + 3e-7, 1e9 * flat @ [[0.6, 0.8], [-0.8, 0.6]]
    for views in ((data, flat), moved):
        found = compare_clusters(*(view[order] for view in views), n_jobs=2)
        assert (found.score, found.statuses) == (expected.score, expected.statuses)
        assert_array_equal(found.labels_x, expected.labels_x[order])
        assert_array_equal(found.labels_y, expected.labels_y[order])
        assert_allclose(found.row_scores, expected.row_scores[order], atol=1e-9)
    assert compare_clusters(data, moved[0]).score == 1


def test_the_order_of_an_unweighted_graph_changes_nothing():
    graph, flat = kneighbors_graph(DIGITS, 10), PCA(2).fit_transform(DIGITS)
    order = np.random.default_rng(0).permutation(len(DIGITS))
    expected = compare_clusters(graph, flat, metric="connectivity")
    found = compare_clusters(graph[order][:, order], flat[order], metric="connectivity")
    assert found.score == expected.score
    assert_array_equal(found.labels_x, expected.labels_x[order])


@pytest.mark.parametrize("n_copies", [2, 30])
def test_repeating_every_row_changes_no_word(n_copies):
    many_x, many_y = (np.repeat(view, n_copies, axis=0) for view in (X, Y))
    rounding = np.random.default_rng(0).normal(0, 1e-9, many_y.shape)
    report = compare_clusters(many_x, many_y + rounding)
    assert report.statuses == WORDS
    assert report.score == pytest.approx(compare_clusters(X, Y).score, abs=0.01)


def test_many_duplicate_rows_are_a_cluster():
    points = np.repeat([[0.0, 0], [0, 5], [9, 0]], [50, 40, 30], axis=0)
    report = compare_clusters(points, points[:, :1])
    assert report.statuses == {0: "merged", 1: "merged", 2: "preserved"}
    assert compare_clusters(X, np.eye(4)[TRUTH]).score == 1
    assert compare_clusters(X, np.zeros((len(X), 2))).score < 0.1
    assert compare_clusters(np.ones((50, 2)), np.ones((50, 2))).score == 1


def test_copies_amid_other_rows_are_no_cluster():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(1000, 2))
    points[:15] = 0
    report = compare_clusters(points, points + rng.normal(0, 1e-3, points.shape))
    assert (report.statuses, report.score) == ({0: "preserved"}, 1)
    points[:15] = 30
    assert compare_clusters(points, points).labels_x.tolist() == [1] * 15 + [0] * 985


def test_a_graph_of_too_few_neighbours_is_warned_of():
    points = np.random.default_rng(0).random((1000, 2))
    for graph in (kneighbors_graph(points, 2), sparse.csr_array((1000, 1000))):
        with pytest.warns(UserWarning, match=r"graph of X has about . edges.*10 or more"):
            compare_clusters(graph, points, metric="connectivity")
    assert compare_clusters(kneighbors_graph(points, 10), points, metric="connectivity").score == 1


def test_labels_of_other_kinds():
    days = np.arange(4).astype("datetime64[D]").astype("datetime64[ns]")
    pairs = [(0, "a"), (0, "b"), (1, "a"), (1, "b")]
    doses = np.array([0.5, 1, 1.5, 2])
    for names, labels in (
        (days, days[TRUTH]),
        (pairs, [pairs[i] for i in TRUTH]),
        (doses, doses[TRUTH]),
    ):
        found = compare_clusters(X, Y, labels=labels).label_statuses
        assert [found[name] for name in names] == list(WORDS.values())


def test_grids_and_rounded_data_are_one_cluster():
    rounded = np.round(np.random.default_rng(0).normal(0, 3, (5000, 2)))
    for points in (np.argwhere(np.ones((30, 30))), rounded, np.arange(500)[:, None], np.eye(60)):
        report = compare_clusters(points, 2 * points)
        assert (report.statuses, report.score) == ({0: "preserved"}, 1)


@pytest.mark.parametrize("n_rows", [1, 2, 3, 6, 11, 19])
def test_fewer_rows_than_neighbours(n_rows):
    points = np.random.default_rng(0).normal(size=(n_rows, 4))
    report = compare_clusters(points, points[:, :2], labels=np.arange(n_rows) % 2)
    assert (report.statuses, report.score) == ({0: "preserved"}, 1)
    assert len(report.row_scores) == n_rows


def test_a_graph_in_parts_and_vertices_without_edges():
    graph = sparse.block_diag([kneighbors_graph(X, 15), sparse.csr_array((3, 3))], "csr")
    report = compare_clusters(graph, np.vstack([Y, Y[:3] + 0.01]), metric="connectivity")
    assert_array_equal(report.labels_x, [*TRUTH, -1, -1, -1])
    assert report.statuses == WORDS


NAMES = np.array(["ant", "bee", "cow", "doe"], object)[TRUTH]
WITH_GAPS = np.where(np.arange(len(X)) % 5, NAMES, None)


@pytest.mark.parametrize(
    "labels",
    [
        NAMES.astype(str),
        NAMES[:, None],
        pd.Categorical(NAMES, ["doe", "cow", "bee", "ant", "unused"]),
        WITH_GAPS.tolist(),
        [np.nan if name is None else name for name in WITH_GAPS],
        pd.Series(WITH_GAPS, dtype="string"),
        pd.Series(WITH_GAPS, dtype="category"),
        pl.Series(WITH_GAPS.tolist(), dtype=pl.Categorical),
    ],
    ids=lambda labels: type(labels).__name__,
)
def test_labels_by_name(labels):
    expected = dict(zip(["ant", "bee", "cow", "doe"], WORDS.values(), strict=True))
    assert compare_clusters(X, Y, labels=labels).label_statuses == expected


def test_labels_by_number():
    for missing in (np.nan, -1):
        labels = np.where(TRUTH == 3, missing, TRUTH)
        found = compare_clusters(X, Y, labels=labels).label_statuses
        assert found == {0: "split", 1: "preserved", 2: "merged"}
    assert compare_clusters(X, KEPT, labels=["all"] * len(X)).label_statuses == {"all": "preserved"}
    nothing = compare_clusters(X, Y, labels=[None] * len(X))
    assert nothing.label_statuses == compare_clusters(X, Y).label_statuses == {}
    assert str(nothing) == str(compare_clusters(X, Y))


def test_mistakes_are_named():
    with pytest.raises(ValueError, match=r"labels has shape \(449,\), and X has 450 rows"):
        compare_clusters(X, Y, labels=TRUTH[1:])
    with pytest.raises(ValueError, match="labels has fractions"):
        compare_clusters(X, Y, labels=X[:, 0])
    with pytest.raises(ValueError, match="indexes of X and labels"):
        compare_clusters(pd.DataFrame(X), Y, labels=pd.Series(TRUTH).sort_values())
    with pytest.raises(ValueError, match="X has 450 rows and Y has 449"):
        compare_clusters(X, Y[1:])
    with pytest.raises(ValueError, match="NaN"):
        compare_clusters(X, np.where(Y > 30, np.nan, Y))
    with pytest.raises(MemoryError, match=r"clusters of 450 rows.*max_memory"):
        compare_clusters(X, Y, max_memory=1e5)


def test_progress(capsys):
    compare_clusters(X, Y, verbose=True)
    lines = capsys.readouterr().err.split("\n")[:-1]
    assert [line.split()[0] for line in lines] == ["neighbours", "neighbours", "clusters"]
