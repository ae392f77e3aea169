"""scikit-learn's metrics, applied only where they fit."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.impute import SimpleImputer
from sklearn.metrics import pairwise_distances
from sklearn.pipeline import make_pipeline

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._runtime.facade import core_of
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import make_topology_scorer, topology_preservation_score

from ..graphs.shapes import noisy_ring, statuses

pytestmark = pytest.mark.filterwarnings("error")

R, TRUTH = noisy_ring(240, 2, 0.05)
R10 = R @ np.linalg.qr(np.random.default_rng(0).normal(size=(10, 10)))[0][:2]
SECTORS = (np.arctan2(*TRUTH.T) // (np.pi / 6)).astype(int) + 6
BITS = cdist(R, R[:60]) < 1
GAPPY = np.where(np.random.default_rng(0).random(R10.shape) < 0.1, np.nan, R10)


def assert_scikit_learns(points, metric, params=None):
    barcode = RipsFiltration(points, metric=metric, metric_params=params).barcode()
    distances = pairwise_distances(points, metric=metric, **(params or {}))
    expected = RipsFiltration(distances, metric="precomputed").barcode()
    assert len(barcode.prominent) == 1
    np.testing.assert_allclose(np.asarray(barcode)[:5], np.asarray(expected)[:5], rtol=1e-6)


@pytest.mark.parametrize(
    ("points", "metric", "params"),
    [
        (R, "minkowski", {"p": 3}),
        (R, "minkowski", {"p": 1, "w": [1, 2]}),
        (R, "euclidean", {"squared": True}),
        (R, "seuclidean", {"V": np.array([1.0, 3.0])}),
        (R, "mahalanobis", {"VI": np.diag([1.0, 3.0])}),
        (R * [4e7, 1], "mahalanobis", None),
        (GAPPY, "nan_euclidean", None),
        (BITS, "jaccard", None),
        (R[:60], lambda u, v, power: np.abs(u - v).max() ** power, {"power": 2}),
    ],
)
def test_distances_are_scikit_learns(points, metric, params):
    assert_scikit_learns(points, metric, params)


def test_mahalanobis_passes_over_redundant_columns():
    padded = np.c_[R, np.full(len(R), 0.1), R.sum(axis=1)]
    found, expected = (RipsFiltration(data, metric="mahalanobis").barcode() for data in (padded, R))
    np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_y_has_xs_parameters_only_with_its_metric():
    def bars(p):
        return RipsFiltration(TRUTH, metric="minkowski", metric_params={"p": p}).barcode()

    for more, p in [({}, 1), ({"metric_y_params": {"p": 4}}, 4), ({"metric_y": "minkowski"}, 2)]:
        estimator = PersistentExtension(metric="minkowski", metric_params={"p": 1}, **more)
        np.testing.assert_allclose(estimator.fit(R, TRUTH).barcode_y_, bars(p))


def test_the_scorers_cache_tells_parameters_apart():
    fitted = PCA(2).fit(R)
    round_ring = make_topology_scorer(metric="minkowski", metric_params={"w": [1, 1]})
    assert round_ring(fitted, R) > 0.9
    flattened = make_topology_scorer(metric="minkowski", metric_params={"w": [1, 0]})
    assert flattened(fitted, R) < 0.5


@pytest.mark.parametrize("metric", ["correlation", "cosine"])
def test_an_embedding_is_euclidean(metric):
    fitted = PersistentExtension(metric=metric, reducer=PCA(2)).fit(R10)
    assert statuses(fitted) == ["preserved"]
    assert make_topology_scorer(metric=metric)(fitted.reducer_, R10) > 0.9
    with pytest.warns(UserWarning, match='metric_y="euclidean"'):
        assert topology_preservation_score(R10, R + 9, metric=metric) < 0.5
    assert topology_preservation_score(R10, R + 9, metric=metric, metric_y="euclidean") > 0.9
    assert topology_preservation_score(R10, 2 * R10, metric=metric) > 0.9
    PersistentExtension(metric=metric, metric_y=metric).fit(R10, R)


@pytest.mark.parametrize("metric", ["jaccard", "hamming"])
def test_categories(metric):
    assert statuses(PersistentExtension(metric=metric, reducer=PCA(2)).fit(BITS)) == ["preserved"]
    with pytest.warns(UserWarning) as caught:
        PersistentExtension(metric=metric).fit(BITS, R)
    assert "compares categories" in str(caught[-1].message)
    clusterer = KMeans(12, random_state=0)
    for fitted in (
        AnalogousBars(metric=metric).fit(BITS, SECTORS),
        AnalogousBars(metric=metric, clusterer=clusterer).fit(BITS),
    ):
        assert statuses(fitted) == ["preserved"]
        assert cdist(fitted.Y_, BITS).min(axis=1).max() == 0
    assert make_topology_scorer(metric=metric)(clusterer.fit(BITS), BITS) > 0.7


def test_numbers_under_a_boolean_metric_warn_once():
    with pytest.warns(UserWarning, match="X != 0") as caught:
        RipsFiltration(3 * BITS, metric="jaccard").barcode()
    assert len(caught) == 1


def test_haversine_in_degrees():
    degrees = 10 * R + [40, 60]
    with pytest.warns(UserWarning, match=r"np\.radians\(X\)"):
        RipsFiltration(degrees, metric="haversine")
    assert_scikit_learns(np.radians(degrees), "haversine")


def test_centres_across_longitude_180():
    scores = []
    for longitude in (0, np.pi):
        places = 0.2 * R + [0.5, longitude]
        places[:, 1] = (places[:, 1] + np.pi) % (2 * np.pi) - np.pi
        fitted = AnalogousBars(metric="haversine").fit(places, (SECTORS + np.arange(240) % 2) % 12)
        assert pairwise_distances(fitted.Y_, places, metric="haversine").min(axis=1).max() < 0.03
        scores.append(fitted.score())
    assert scores[0] == pytest.approx(scores[1])
    assert scores[0] > 0.7


def test_missing_values_at_every_entrance():
    options = {"metric": "nan_euclidean"}
    fitted = PersistentExtension(**options).fit(GAPPY, TRUTH)
    assert fitted.score(GAPPY.copy()) == fitted.score() > 0.9
    assert topology_preservation_score(GAPPY, TRUTH, n_landmarks=80, **options) > 0.9
    assert statuses(AnalogousBars(**options).fit(GAPPY, SECTORS)) == ["preserved"]
    assert statuses(AnalogousBars(**options).fit(R10, GAPPY)) == ["preserved"]
    pipeline = make_pipeline(SimpleImputer(), PCA(2)).fit(GAPPY)
    assert make_topology_scorer(dimension=1, **options)(pipeline, GAPPY) > 0.7
    assert topology_preservation_score(GAPPY, R, metric="resistance", metric_params=options) > 0.9
    with pytest.raises(ValueError, match="no column that is present in both"):
        RipsFiltration([[1, np.nan], [np.nan, 1]], **options).barcode()


@pytest.mark.parametrize(
    ("metric", "params", "is_squared"),
    [
        *[(metric, None, True) for metric in ("cosine", "sqeuclidean", "resistance")],
        *[(metric, None, False) for metric in ("euclidean", "diffusion", "geodesic")],
        ("euclidean", {"squared": True}, True),
    ],
)
def test_the_space_knows_whether_its_values_are_squared(metric, params, is_squared):
    complex = core_of(RipsFiltration(R, metric=metric, metric_params=params))
    assert complex.space.is_squared == complex.holds_squares == is_squared
