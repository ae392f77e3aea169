"""A metric that Y inherits and that does not fit it, and similarities given as cross."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import load_breast_cancer
from sklearn.utils import get_tags

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration, WitnessFiltration

from ..users import follow, refusal, warning

pytestmark = pytest.mark.filterwarnings("error")
WIDE = make_circle(140, n_features=10, random_state=0)
RING = np.linalg.svd(WIDE, full_matrices=False)[0][:, :2] * 70**0.5
CROSS = cdist(RING, RING[:70])


def statuses(estimator, *data):
    return estimator.fit(*data).summary().statuses


def test_a_second_set_that_is_an_embedding():
    data = WIDE, RING[:70] + 5, CROSS
    message = warning(AnalogousBars(metric="cosine").fit, *data)
    metric_y = follow(message, 'metric_y="euclidean"')["metric_y"]
    assert statuses(AnalogousBars(metric="cosine", metric_y=metric_y), *data) == ["preserved"]


@pytest.mark.parametrize(
    ("options", "X", "Y", "complaint"),
    [
        ({"metric": "mahalanobis", "metric_params": {"VI": np.eye(10)}}, WIDE, RING, refusal),
        ({"metric": "seuclidean", "metric_params": {"V": np.ones(10)}}, WIDE, RING, refusal),
        ({"metric": "haversine"}, RING / 5, WIDE, refusal),
        ({"metric": "haversine"}, RING / 5, 8 * RING, warning),
    ],
)
def test_the_remedy_for_an_inherited_metric(options, X, Y, complaint):
    message = complaint(PersistentExtension(**options).fit, X, Y)
    metric_y = follow(message, 'metric_y="euclidean"')["metric_y"]
    assert statuses(PersistentExtension(metric_y=metric_y, **options), X, Y) == ["preserved"]


def test_the_tags_say_where_nan_is_allowed():
    assert get_tags(AnalogousBars(metric="nan_euclidean")).input_tags.allow_nan
    assert not get_tags(AnalogousBars()).input_tags.allow_nan


def test_a_kernel_as_cross():
    kernel = np.exp(-3 * CROSS**2)
    message = warning(WitnessFiltration, kernel)
    cross = follow(message, "S.max() - S", S=kernel)["_"]
    assert statuses(AnalogousBars(), RING, RING[:70], cross) == ["preserved"]


def test_a_graph_of_affinities_as_cross():
    graph = sparse.csr_array(np.exp(-(CROSS**2)) * (CROSS < 0.7))
    message = warning(WitnessFiltration, graph)
    cross = follow(message, "S = S.tocsr(); S.data = S.data.max() - S.data", S=graph)["S"]
    assert statuses(AnalogousBars(), RING, RING[:70], cross) == ["preserved"]


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cosine"])
def test_true_distances_as_cross_raise_no_alarm(metric):
    heavy_tails = np.random.default_rng(0).standard_cauchy((300, 2))
    for points in (WIDE, load_breast_cancer().data, heavy_tails):
        cross = cdist(points[60:], points[:60], metric)
        for given in (cross, sparse.csr_array(cross * (cross < np.quantile(cross, 0.2)))):
            assert WitnessFiltration(given).n_vertices == len(cross)


@pytest.mark.parametrize("seed", range(3))
def test_a_wide_kernel_keeps_its_loop_under_connectivity(seed):
    ring = make_circle(150, random_state=seed)
    distances = cdist(ring, ring)
    fitted = PersistentExtension(metric="connectivity").fit(distances.max() - distances, ring)
    assert len(fitted.barcode_x_.prominent) == 1


def test_an_embedding_that_a_pipeline_hands_over_first():
    message = warning(PersistentExtension(metric="correlation", source="Y").fit, RING, WIDE)
    assert "Set metric=\"euclidean\", metric_y='correlation'" in message
    mended = PersistentExtension(metric="euclidean", metric_y="correlation", source="Y")
    assert statuses(mended, RING, WIDE) == ["preserved"]
    assert PersistentExtension(metric="correlation", metric_y="correlation").fit(RING, WIDE)


def test_a_kernel_as_the_metric():
    def kernel(first, second):
        return np.exp(-np.sum((first - second) ** 2))

    assert "1 minus a kernel" in warning(RipsFiltration, RING, metric=kernel)
    mended = PersistentExtension(metric=lambda a, b: 1 - kernel(a, b), bars=1)
    assert statuses(mended, RING[:50]) == ["preserved"]


@pytest.mark.parametrize("kind", [AnalogousBars, PersistentExtension])
def test_landmarks_that_thin_a_sparse_cross(kind):
    distances = cdist(RING, 1.01 * RING)
    data = RING, 1.01 * RING, sparse.csr_array(distances * (distances < 0.4))
    assert "Raise n_landmarks, set it to None" in warning(kind(n_landmarks=12).fit, *data)
    for n_landmarks in (100, None):
        assert statuses(kind(n_landmarks=n_landmarks), *data) == ["preserved"]


def test_a_graph_is_refused_before_it_is_made_dense():
    graph = sparse.csr_array(([0.5], ([0], [1])), shape=(1000, 1000))
    message = refusal(RipsFiltration(graph, metric="precomputed", max_memory=6e6).barcode, 2)
    assert "dimension 2" in message
    assert "n_landmarks" in message
