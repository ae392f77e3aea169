"""Distances, neighbours, duplicates and centres keep their digits far from zero."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.metrics import pairwise_distances

from skanalogous import AnalogousBars
from skanalogous._spaces.centres import cluster_centres
from skanalogous._spaces.clouds import PointCloud
from skanalogous._spaces.search import PointSearch, distinct_rows
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import compare_clusters

from ..graphs.shapes import noisy_ring, statuses
from ..landmarks.test_memory import peak_of
from ..users import space_of

pytestmark = pytest.mark.filterwarnings("error")

R10, TRUTH = noisy_ring(200, 10, 0.05)
# On a binary grid, which no offset here rounds.
R10 = np.round(R10 * 2**20) / 2**20
GAPPY = np.where(np.random.default_rng(0).random(R10.shape) < 0.02, np.nan, R10)
SECTORS = (np.arctan2(*TRUTH.T) // (np.pi / 6)).astype(int) + 6
TIMESTAMP = 1.7e15 + 0.25


def stamped(points):
    return np.c_[points, np.full(len(points), TIMESTAMP)]


def n_loops(data, metric):
    return len(RipsFiltration(data, metric=metric).barcode().prominent)


@pytest.mark.parametrize(
    ("points", "form", "metric", "params"),
    [
        (GAPPY, np.asarray, "nan_euclidean", {}),
        (GAPPY, np.asarray, "nan_euclidean", {"squared": True}),
        (R10, np.asarray, "euclidean", {"squared": True}),
        (R10, sparse.csr_matrix, "euclidean", {}),
    ],
)
def test_two_groups_far_from_zero_and_from_each_other(points, form, metric, params):
    expected = pairwise_distances(points[:60], points[60:100], metric, **params)
    near, far = (np.vstack([part + 1e8, part - 3e8]) for part in (points[:60], points[60:100]))
    found = PointCloud(form(near), metric, "X", params).distances_to(form(far))
    np.testing.assert_allclose(found[:60, :40], expected, rtol=1e-9)
    np.testing.assert_allclose(found[60:, 40:], expected, rtol=1e-9)


def test_sparse_rows_stay_sparse_against_dense_ones():
    rows, columns = np.arange(500), np.random.default_rng(0).integers(20_000, size=500)
    points = sparse.csr_matrix((np.ones(500), (rows, columns)), (500, 20_000))
    assert peak_of(PointCloud(points, "euclidean", "X").distances_to, np.ones((3, 20_000))) < 8e6


def test_another_mark_for_what_is_missing():
    marked = np.nan_to_num(GAPPY + 1e8, nan=-999)
    found = PointCloud(marked, "nan_euclidean", "X", {"missing_values": -999}).condensed()
    expected = pairwise_distances(GAPPY, metric="nan_euclidean")
    np.testing.assert_allclose(squareform(found), expected, atol=1e-7)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix])
def test_small_angles(form):
    found = PointCloud(form(np.c_[R10, np.full(len(R10), 1e9)]), "cosine", "X").condensed()
    np.testing.assert_allclose(found, pdist(R10, "sqeuclidean") / 2e18, rtol=1e-6)


def test_a_fill_value_leaves_the_other_distances_alone():
    for metric, params in (("euclidean", {}), ("minkowski", {"p": 30})):
        found = PointCloud(np.vstack([R10, 1e200 * R10[:1]]), metric, "X", params).condensed()
        np.testing.assert_allclose(squareform(found)[:-1, :-1], cdist(R10, R10, metric, **params))


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix])
@pytest.mark.parametrize("n_features", [3, 10])
@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "chebyshev"])
def test_neighbours_at_every_scale_at_once(metric, n_features, form):
    part = R10[:40, :n_features]
    points = np.vstack([part, part + 1e7, 1e-9 * part, 1e20 * part])
    queries = np.vstack([points[::3], points[::3] * (1 + 1e-9)])
    distances, neighbours = PointSearch(PointCloud(form(points), metric, "X")).query(queries, 8)
    expected = cdist(queries, points, metric)
    np.testing.assert_allclose(distances, np.sort(expected)[:, :8], rtol=1e-7)
    np.testing.assert_allclose(distances, np.take_along_axis(expected, neighbours, 1), rtol=1e-7)


def test_neighbours_by_angle_with_a_zero_row():
    points = np.vstack([R10[:30], np.zeros((1, 10))])
    search = PointSearch(PointCloud(points * np.logspace(-200, 200, 31)[:, None], "cosine", "X"))
    expected = np.sort(pairwise_distances(R10[30:50], points, "cosine"))
    np.testing.assert_allclose(search.query(R10[30:50], 31)[0], expected, atol=1e-12)


def test_two_rings_far_apart():
    assert n_loops(np.vstack([R10[:, :8], R10[:, :8] + 1e7]), "geodesic") == 2


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix])
def test_duplicates_are_exact(form):
    points = np.c_[R10[:50], 1e30 * (np.arange(50) % 2)]
    points[0, :3], points[1, 0] = 0, np.nan
    copies = np.random.default_rng(0).integers(50, size=200)
    rows = points[np.r_[np.arange(50), copies, 0]]
    rows[-1, :3] = -0.0
    firsts, positions = distinct_rows(PointCloud(form(rows), "nan_euclidean", "X"))
    np.testing.assert_array_equal(firsts[positions], np.r_[np.arange(50), copies, 0])


def test_rows_of_a_matrix_that_are_zero_apart_may_differ():
    matrix = squareform(np.floor(3 * pdist(TRUTH[np.r_[:40, :10]])))
    firsts, positions = distinct_rows(space_of(matrix, "precomputed"))
    assert len(firsts) == len(np.unique(matrix, axis=0))
    np.testing.assert_array_equal(matrix[firsts[positions]], matrix)


@pytest.mark.parametrize("metric", ["resistance", "diffusion", "geodesic"])
def test_a_column_of_timestamps(metric):
    space, plain = (space_of(data, metric) for data in (stamped(R10), R10))
    np.testing.assert_allclose(space.condensed(), plain.condensed(), atol=1e-6)
    found = space.like(stamped(R10[:20] + 0.01), "X").between(space)
    np.testing.assert_allclose(found, plain.like(R10[:20] + 0.01, "X").between(plain), atol=1e-6)


def test_clusters_and_landmarks_beside_timestamps():
    blobs = R10 + 9 * (np.arange(len(R10)) % 3)[:, None]
    found, expected = compare_clusters(stamped(blobs), stamped(R10)), compare_clusters(blobs, R10)
    assert found.statuses == expected.statuses
    assert found.score == pytest.approx(expected.score)
    fitted = AnalogousBars(n_landmarks=80, landmarks="dense").fit(stamped(R10), SECTORS)
    assert statuses(fitted) == ["preserved"]


@pytest.mark.parametrize(
    ("points", "form", "metric"),
    [
        (R10, np.asarray, "euclidean"),
        (np.maximum(R10, 0), sparse.csr_matrix, "euclidean"),
        (GAPPY, np.asarray, "nan_euclidean"),
    ],
)
def test_centres_beside_timestamps(points, form, metric):
    found = cluster_centres(PointCloud(form(stamped(points)), metric, "X"), SECTORS - 1)
    expected = [np.nanmean(points[sector == SECTORS], axis=0) for sector in range(1, 12)]
    np.testing.assert_allclose(found[:, :-1], expected, atol=1e-14)
    np.testing.assert_array_equal(found[:, -1], TIMESTAMP)
