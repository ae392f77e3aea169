"""Ordinary input, in all its forms, gives the right answer."""

from functools import cache

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from ripser import ripser
from scipy import sparse
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.metrics import pairwise_distances
from sklearn.neighbors import kneighbors_graph

from skanalogous import AnalogousBars, PersistentExtension, topology_preservation_score
from skanalogous._checks import points as arrays
from skanalogous.datasets import make_circle
from skanalogous.homology import WitnessFiltration
from skanalogous.metrics import permutation_test

from ..users import AS_X, BARCODES, ENTRANCES, SCORES, SQ, D

pytestmark = pytest.mark.filterwarnings("error")
CIRCLE = make_circle(100, random_state=0)
METHODS = [
    PersistentExtension,
    AnalogousBars,
    lambda **options: AnalogousBars(method="feature", **options),
]


def memmap(array, folder):
    np.save(folder / "array.npy", array)
    return np.load(folder / "array.npy", mmap_mode="r")


FORMS = {
    "list": lambda a, _: a.tolist(),
    "integers": lambda a, _: a.astype(np.int16),
    "unsigned": lambda a, _: a.astype(np.uint8),
    "float32": lambda a, _: a.astype(np.float32),
    "big-endian": lambda a, _: a.astype(">f8"),
    "objects": lambda a, _: a.astype(object),
    "fortran": lambda a, _: np.asfortranarray(a),
    "strided": lambda a, _: np.repeat(a[::-1], 2, axis=1)[::-1, ::2],
    "negative zeros": lambda a, _: np.where(a == 0, -0.0, a),
    "memmap": memmap,
    "pandas": lambda a, _: pd.DataFrame(a),
    "nullable pandas": lambda a, _: pd.DataFrame(a).astype("Int64"),
    "polars": lambda a, _: pl.DataFrame(a),
}


def rectangle(metric):
    corners = 3 * SQ * [1, 4 / 3]
    return squareform(pdist(corners)) if metric == "precomputed" else corners


@cache
def score_of_array(score, metric):
    return score(rectangle(metric), metric=metric)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("metric", ["euclidean", "precomputed"])
def test_containers(form, metric, tmp_path):
    clean = rectangle(metric)
    data = FORMS[form](clean.copy(), tmp_path)
    for barcode in BARCODES.values():
        assert_array_equal(barcode(data, metric=metric), [[4, 5]])
    for score in SCORES.values():
        assert score(data, metric=metric) == score_of_array(score, metric)
    assert_array_equal(np.asarray(data, float), clean)


@pytest.mark.parametrize("form", FORMS)
def test_containers_for_cross(form, tmp_path):
    clean = np.array([[0.0, 1, 3], [3, 0, 1], [1, 3, 0], [2, 2, 4]])
    cross = FORMS[form](clean.copy(), tmp_path)
    assert_array_equal(WitnessFiltration(cross).barcode(), [[1, 3]])
    assert_array_equal(AnalogousBars().fit(SQ, SQ[:3], cross).barcode_cross_, [[1, 3]])
    assert_array_equal(PersistentExtension().fit(SQ, cross=cross).barcode_y_, [[1, 3]])
    assert_array_equal(np.asarray(cross, float), clean)


@pytest.mark.parametrize("name", BARCODES)
def test_nothing_is_rounded(name):
    barcode = BARCODES[name](np.where(D > 1, 1 + 1e-9, D), metric="precomputed")
    assert np.asarray(barcode).tolist() == [[1, 1 + 1e-9]]
    assert barcode.cycle(0).simplices.tolist() == [[0, 1], [0, 3], [1, 2], [2, 3]]


@pytest.mark.parametrize("name", BARCODES)
@pytest.mark.parametrize(
    "matrix", [D + 1e-15 * np.tri(4), D + 4e-8 * np.eye(4), D - 2e-16 * np.eye(4), pdist(SQ)]
)
def test_rounding_and_condensed_matrices(name, matrix):
    assert_array_equal(BARCODES[name](matrix, metric="precomputed"), [[1, 2**0.5]])


@pytest.mark.parametrize("name", ENTRANCES)
def test_distances_as_points_warn(name):
    with pytest.warns(UserWarning, match='metric="precomputed"'):
        ENTRANCES[name](D)


def test_later_changes_to_the_input_do_not_reach_the_result():
    X, Y, cross = CIRCLE.copy(), pdist(CIRCLE[:20]), cdist(CIRCLE, CIRCLE[:20])
    first, second = (AnalogousBars(metric_y="precomputed").fit(X, Y, cross) for _ in range(2))
    expected = first.matches_[0].to_x.cycle, first.matches_[0].to_y.cycle
    X[:], Y[:], cross[:] = 0, 0, 0
    assert (second.matches_[0].to_x.cycle, second.matches_[0].to_y.cycle) == expected


@pytest.mark.parametrize("name", AS_X)
def test_duplicates_and_zeros(name):
    barcode = AS_X[name]
    assert_array_equal(barcode(np.repeat(SQ, 3, axis=0)), [[1, 2**0.5]])
    assert len(barcode(np.ones((9, 2)))) == len(barcode(np.ones((9, 2)), dimension=0)) == 0
    assert_array_equal(barcode(np.where(D == 1, 0, D), metric="precomputed"), [[0, 2**0.5]])
    stored_zeros = sparse.csr_matrix((np.zeros(4), ([0, 1, 2, 3], [1, 2, 3, 0])))
    assert_array_equal(barcode(stored_zeros, metric="precomputed"), [[0, np.inf]])


@pytest.mark.parametrize("make", METHODS)
def test_ties_give_the_same_result_every_time(make):
    rng = np.random.default_rng(0)
    X, Y = rng.integers(2, size=(2, 40, 7))
    cross = None if make is PersistentExtension else rng.random((40, 40)) < 0.85
    fits = [make(metric="hamming", bars="all", n_jobs=n).fit(X, Y, cross) for n in (1, 2, 1)]
    diagram = ripser(pairwise_distances(X, metric="hamming"), distance_matrix=True)["dgms"][1]
    assert_allclose(np.sort(fits[0].barcode_x_, axis=0), np.sort(diagram, axis=0), rtol=1e-6)
    assert len(fits[0].matches_) > 3
    for other in fits[1:]:
        assert_array_equal(other.transform(), fits[0].transform())
        assert [m.y_cycle for m in other.matches_] == [m.y_cycle for m in fits[0].matches_]


@pytest.mark.parametrize("make", METHODS)
@pytest.mark.parametrize("cells", [arrays.DENSE_CELLS, 0])
@pytest.mark.parametrize("metric", ["euclidean", "cosine", "chebyshev"])
def test_sparse_features(make, cells, metric, monkeypatch):
    monkeypatch.setattr(arrays, "DENSE_CELLS", cells)
    X, Y = np.c_[CIRCLE, np.zeros(100)], np.c_[CIRCLE + 0.1, np.zeros(100)]
    found = make(metric=metric).fit_transform(sparse.coo_matrix(X), sparse.csc_array(Y))
    assert_allclose(found, make(metric=metric).fit_transform(X, Y), atol=1e-9)


def test_neighbour_graph():
    graph = kneighbors_graph(CIRCLE, 15, mode="distance")
    assert (graph != graph.T).nnz
    dense = np.where(graph.maximum(graph.T).toarray() > 0, squareform(pdist(CIRCLE)), np.inf)
    expected = ripser(graph.maximum(graph.T), distance_matrix=True)["dgms"][1]
    for matrix in (graph, dense):
        options = {"metric": "precomputed", "metric_y": "euclidean"}
        estimator = PersistentExtension(**options).fit(matrix, CIRCLE)
        barcode = estimator.barcode_x_
        assert_allclose(np.sort(barcode, axis=0), np.sort(expected, axis=0), rtol=1e-6)
        assert barcode[0, 1] == np.inf
        assert not barcode.censored.any()
        assert estimator.summary().statuses == ["preserved"]
        assert topology_preservation_score(matrix, CIRCLE, **options) == 1
        assert topology_preservation_score(matrix, CIRCLE[::-1], **options) < 0.15
        assert permutation_test(estimator, n_permutations=19).pvalue <= 0.5
    cross = sparse.csr_matrix(np.where(cdist(CIRCLE, CIRCLE) < 0.6, cdist(CIRCLE, CIRCLE), 0))
    analogous = AnalogousBars(metric="precomputed").fit(graph, graph, cross)
    assert_array_equal(analogous.transform()[:, [2, 5, 8]], [[np.inf] * 3])
    assert analogous.score() == 1


@pytest.mark.parametrize("make", METHODS)
def test_threshold_marks_what_it_cuts_off(make):
    estimator = make(max_edge_length=1).fit(CIRCLE, CIRCLE + 0.01)
    assert estimator.barcode_x_[0, 1] == np.inf
    assert estimator.barcode_x_.censored.tolist() == [True] + [False] * (
        len(estimator.barcode_x_) - 1
    )
    assert estimator.summary().statuses == ["preserved"]
    assert " to >1 " in estimator.summary()
    assert estimator.score() > 0.9
    whole = make().fit_transform(CIRCLE, CIRCLE + 0.01)
    assert_array_equal(make(max_edge_length=9).fit_transform(CIRCLE, CIRCLE + 0.01), whole)


@pytest.mark.parametrize("make", METHODS)
@pytest.mark.parametrize("dimension", [1, 2, 7])
@pytest.mark.parametrize("X", [SQ[:1], SQ[:2], SQ[:3], np.c_[np.arange(9), np.arange(9)]])
def test_no_bars(make, dimension, X):
    estimator = make(dimension=dimension)
    assert estimator.fit_transform(X, X).shape == (0, len(estimator.get_feature_names_out()))
    assert np.asarray(estimator.barcode_x_).shape == (0, 2)
    assert "nothing to match" in estimator.summary()
    with pytest.warns(UndefinedMetricWarning):
        assert estimator.score() == topology_preservation_score(X, X, dimension=dimension) == 1
    assert permutation_test(estimator, n_permutations=3).pvalue == 1
    assert estimator.set_params(output="matrix").transform().shape == (0, 0)
    assert estimator.set_params(output="samples").transform(X).shape == (len(X), 0)


@pytest.mark.parametrize("make", METHODS)
@pytest.mark.parametrize(
    ("scale", "shift"), [(1e-12, 0), (1e12, 0), (1e-200, 0), (1e200, 0), (1, 1e8)]
)
@pytest.mark.parametrize("n_landmarks", [None, 50])
def test_scale_and_offset(make, scale, shift, n_landmarks):
    Y = CIRCLE * [1.2, 1]
    plain = make(bars=3, n_landmarks=n_landmarks).fit(CIRCLE, Y)
    moved = make(bars=3, n_landmarks=n_landmarks).fit(CIRCLE * scale + shift, Y * scale + shift)
    assert_array_equal(moved.transform()[:, [0, 3]], plain.transform()[:, [0, 3]])
    assert_allclose(np.asarray(moved.barcode_x_) / scale, plain.barcode_x_, atol=1e-7)
    assert moved.summary().statuses == plain.summary().statuses
    assert moved.score() == pytest.approx(plain.score())


def test_samples_of_a_graph_are_zero_on_the_cycle():
    graph = kneighbors_graph(CIRCLE, 15, mode="distance")
    estimator = PersistentExtension(metric="precomputed", output="samples", bars=1)
    distances = estimator.fit_transform(graph)[:, 0]
    assert_array_equal(np.flatnonzero(distances == 0), estimator.matches_[0].x_cycle.vertices)


def test_a_threshold_that_hides_the_partner_is_named():
    summary = PersistentExtension(max_edge_length=1).fit(CIRCLE, 10 * CIRCLE).summary()
    assert "beyond max_edge_length" in summary


@pytest.mark.parametrize("jitter", [1e-6, 1e-4, 1e-2])
def test_near_ties_are_not_taken_for_the_noise(jitter):
    rng = np.random.default_rng(0)
    rounded = rng.integers(8, size=(400, 4))
    jittered = rounded + jitter * rng.normal(size=(400, 4))
    with pytest.warns(UndefinedMetricWarning, match="no prominent loop"):
        assert topology_preservation_score(rounded, jittered, dimension=1) == 1
    assert topology_preservation_score(rounded, jittered) == 1


def test_a_random_state_is_not_used_up():
    estimator = PersistentExtension(n_landmarks=30, random_state=np.random.RandomState(0))
    assert_array_equal(estimator.fit_transform(CIRCLE, CIRCLE), estimator.transform(CIRCLE, CIRCLE))
