"""The choices of landmarks, and sparse graphs that stay sparse."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist, pdist

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._landmarks.choice import choose_landmarks
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import topology_preservation_report, topology_preservation_score

from ..graphs.shapes import affinities, lengths, noisy_ring, ring, ring_with_outliers, statuses
from ..users import space_of

pytestmark = pytest.mark.filterwarnings("error")

X, TRUTH = ring_with_outliers(1200, 0.05)
GIVEN = np.arange(1199, 100, -11)


def text(estimator):
    return " ".join(str(estimator.summary()).split())


@pytest.mark.parametrize("strategy", ["farthest", "dense", "random", GIVEN[::-1]], ids=str)
def test_the_cover_is_true_in_each_space(strategy):
    spaces = [
        space_of(X, "euclidean"),
        space_of(pdist(TRUTH), "precomputed"),
    ]
    cover = choose_landmarks(spaces, 100, 0, strategy=strategy)
    assert len(set(cover.rows)) == 100
    for points, radius, found in zip((X, TRUTH), cover.radii, cover.nearest, strict=True):
        distances = cdist(points, points[cover.rows])
        assert radius == pytest.approx(distances.min(axis=1).max())
        np.testing.assert_array_equal(found.nearest, distances.argmin(axis=1))
        np.testing.assert_allclose(found.distances, distances.min(axis=1), rtol=1e-6)


@pytest.mark.parametrize(("share", "n_features"), [(0.05, 2), (0.1, 2), (0.1, 5)])
@pytest.mark.slow
def test_the_score_sees_through_outliers(share, n_features):
    points, truth = ring_with_outliers(20_000, share, n_features)
    report = topology_preservation_report(points, truth, n_landmarks=500)
    assert report.loops * report.clusters >= 0.9
    # The truth puts the outliers at random places on the ring, which the layout charges for.
    assert report.score > 0.5
    assert topology_preservation_score(points, truth[:, :1], n_landmarks=500) < 0.2


def test_the_summary_tells_of_outliers_and_its_remedy_works():
    points, truth = ring_with_outliers(8000, 0.05)
    farthest = PersistentExtension(n_landmarks=300).fit(points, truth)
    assert "outliers of X" in text(farthest)
    assert 'landmarks="dense"' in text(farthest)
    dense = farthest.set_params(landmarks="dense").fit(points, truth)
    assert statuses(dense) == ["preserved"]
    clean = PersistentExtension(n_landmarks=300).fit(points[400:], truth[400:])
    assert "outliers" not in text(dense) + text(clean)


def test_the_summary_suggests_dense_landmarks_where_farthest_ones_show_nothing():
    points, truth = noisy_ring(1500, 50, 0.2)
    estimator = PersistentExtension(n_landmarks=100)
    assert 'Try landmarks="dense"' in text(estimator.fit(points, truth))
    assert "dense" not in text(estimator.fit(truth, points))


def test_dense_landmarks_keep_the_thin_side_of_a_loop():
    generator = np.random.default_rng(0)
    points = ring(generator.vonmises(0, 2, 10_000)) + 0.04 * generator.normal(size=(10_000, 2))
    fitted = PersistentExtension(n_landmarks=400, landmarks="dense").fit(points)
    birth, death = np.asarray(fitted.barcode_x_)[0]
    assert death > 3 * birth


@pytest.mark.parametrize("metric", ["euclidean", "resistance"])
@pytest.mark.parametrize("strategy", ["dense", "random"])
def test_neither_row_order_nor_y_counts(strategy, metric):
    order = np.random.default_rng(0).permutation(600)
    estimator = PersistentExtension(metric=metric, n_landmarks=60, landmarks=strategy)
    rows = estimator.fit(X[::2], TRUTH[::2]).landmarks_["X"].indices
    again = estimator.fit(X[::2][order], TRUTH[:600, 0]).landmarks_["X"].indices
    np.testing.assert_array_equal(np.sort(order[again]), rows)


@pytest.mark.parametrize("metric", ["euclidean", "diffusion", "geodesic"])
def test_more_landmarks_than_distinct_rows(metric):
    points = np.repeat(ring(np.arange(30) * np.pi / 15), 20, axis=0)
    fitted = PersistentExtension(metric=metric, n_landmarks=50, landmarks="dense").fit(points)
    assert len(fitted.landmarks_["X"].indices) == 30
    assert fitted.landmarks_["X"].cover_radius == 0


def test_given_rows():
    fitted = PersistentExtension(landmarks=GIVEN).fit(X, TRUTH)
    np.testing.assert_array_equal(fitted.landmarks_["Y"].indices, np.sort(GIVEN))
    np.testing.assert_allclose(fitted.barcode_x_, RipsFiltration(X[GIVEN]).barcode())
    assert set(fitted.matches_[0].x_cycle.vertices) <= set(GIVEN)
    sets = AnalogousBars(landmarks=GIVEN.tolist()).fit(X, TRUTH[:300])
    assert statuses(sets) == ["preserved"]
    assert len(sets.landmarks_["Y"].indices) == len(GIVEN)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"landmarks": "kmeans"}, "Choose from"),
        ({"landmarks": None}, "Choose from"),
        ({"landmarks": 100}, "n_landmarks"),
        ({"landmarks": []}, "row indices"),
        ({"landmarks": [0.5, 2]}, "row indices"),
        ({"landmarks": X[:, 0] > 0}, "flatnonzero"),
        ({"landmarks": [1, 1, 2]}, "repeated"),
        ({"landmarks": [-1, 2]}, "negative"),
        ({"landmarks": [1, 1200]}, "1200 rows"),
        ({"landmarks": [1, 2], "n_landmarks": 3}, "Leave it out"),
    ],
)
def test_bad_landmarks(options, message):
    with pytest.raises(ValueError, match=message):
        PersistentExtension(**options).fit(X)


@pytest.mark.parametrize("strategy", ["farthest", "dense", "random"])
def test_a_sparse_graph_is_measured_by_its_paths(strategy):
    points, truth = noisy_ring(500, 3, 0.08)
    graph = lengths(points)
    options = {"metric": "precomputed", "metric_y": "euclidean", "landmarks": strategy}
    fitted = PersistentExtension(n_landmarks=80, **options).fit(graph, truth)
    landmarks, paths = fitted.landmarks_["X"], shortest_path(graph, directed=False)
    among = paths[np.ix_(landmarks.indices, landmarks.indices)]
    np.testing.assert_allclose(
        fitted.barcode_x_, RipsFiltration(among, metric="precomputed").barcode()
    )
    assert landmarks.cover_radius == pytest.approx(paths[landmarks.indices].min(axis=0).max())
    assert statuses(fitted) == ["preserved"]
    assert "shortest paths" in text(fitted)


def test_dense_landmarks_pass_over_rows_without_an_edge():
    graph = sparse.block_diag([lengths(TRUTH), sparse.csr_matrix((60, 60))])
    estimator = PersistentExtension(metric="precomputed", n_landmarks=50)
    with pytest.raises(ValueError, match='landmarks="dense"'):
        estimator.fit(graph)
    estimator.set_params(landmarks="dense").fit(graph)
    assert estimator.landmarks_["X"].indices.max() < len(TRUTH)
    assert estimator.landmarks_["X"].cover_radius == np.inf


@pytest.mark.parametrize(
    ("metric", "make"), [("precomputed", lengths), ("connectivity", affinities)]
)
@pytest.mark.slow
def test_a_graph_of_50_000_rows_stays_sparse(metric, make):
    points, truth = noisy_ring(50_000, 2, 0.08)
    options = {"metric_y": "euclidean", "n_landmarks": 60, "max_memory": 2**28}
    fitted = PersistentExtension(metric=metric, **options).fit(make(points), truth)
    assert statuses(fitted) == ["preserved"]
