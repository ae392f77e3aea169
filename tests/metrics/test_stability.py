import pickle

import joblib
import numpy as np
import pytest
from dask.distributed import Client, LocalCluster
from numpy.testing import assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist, pdist
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.neighbors import kneighbors_graph
from sklearn.pipeline import make_pipeline

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._graphs.subgraphs import subgraph
from skanalogous.datasets import make_circle, make_sphere, make_torus
from skanalogous.metrics import stability

X, OTHER = make_circle(200, n_features=4, random_state=0), make_circle(150, random_state=1)
FLAT = PCA(2).fit_transform(X)
KMEANS = KMeans(15, random_state=0)
LABELS = KMeans(15, random_state=0).fit_predict(X)
GRAPH = kneighbors_graph(X, 30)
DISTANCES = kneighbors_graph(X, 30, mode="distance")
CROSS = cdist(FLAT, OTHER)
WAYS = {
    "views": (PersistentExtension(), X, FLAT),
    "reducer": (PersistentExtension(reducer=PCA(2), source="Y", coeff=3), X),
    "condensed": (PersistentExtension(metric="precomputed"), pdist(X), cdist(FLAT, FLAT)),
    "witnesses": (PersistentExtension(source="Y"), X, None, CROSS),
    "landmarks": (PersistentExtension(n_landmarks=40), X, FLAT),
    "given landmarks": (PersistentExtension(landmarks=np.arange(0, 200, 2)), X, FLAT),
    "resistance": (PersistentExtension(metric="resistance", reducer=PCA(2)), X),
    "graph": (PersistentExtension(metric="connectivity"), GRAPH, FLAT),
    "distance graph": (PersistentExtension(metric="precomputed", metric_y="l2"), DISTANCES, FLAT),
    "sets": (AnalogousBars(), FLAT, OTHER),
    "cross": (AnalogousBars(method="feature", source="Y", n_landmarks=60), X, OTHER, CROSS),
    "labels": (AnalogousBars(), X, LABELS),
    "clusterer": (AnalogousBars(clusterer=KMEANS, method="feature", source="Y"), X),
    "after k-means": (AnalogousBars(input="cluster_distances"), KMEANS.fit_transform(X), X),
    "rows of bars": (PersistentExtension(bars=[0], psi=1.0), X, FLAT),
}


@pytest.mark.parametrize("way", WAYS)
def test_a_clear_loop_recurs_however_it_was_fitted(way):
    estimator, *data = WAYS[way]
    result = stability(estimator.fit(*data), *data, n_resamples=8, random_state=0)
    assert result.recurrence.tolist() == result.agreement.tolist() == [1]
    assert 0.7 < result.interval[0] <= np.median(result.scores) <= result.interval[1] <= 1


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
@pytest.mark.parametrize(("seed", "n_features"), [(0, 2), (1, 2), (2, 5), (3, 20)])
@pytest.mark.slow
def test_the_longest_bar_of_a_blob_mostly_does_not(seed, n_features):
    blob = np.random.default_rng(seed).normal(size=(300, n_features))
    estimator = PersistentExtension(bars=1).fit(blob, blob)
    assert stability(estimator, blob, blob, random_state=0).recurrence[0] <= 0.5


def test_loops_with_the_same_ends_are_told_apart():
    """Which ring has the longer bar changes between subsamples, and which is cut does not."""
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, 150)
    ring, arc = (np.column_stack([np.cos(t), np.sin(t)]) for t in (angles, 0.6 * angles))
    whole, cut = (np.vstack([ring, second + np.array([5, 0])]) for second in (ring, arc))
    result = stability(PersistentExtension().fit(whole, cut), whole, cut, random_state=0)
    assert sorted(result.statuses) == ["lost", "preserved"]
    assert result.agreement.tolist() == [1, 1]


def test_both_loops_of_a_torus_and_a_void_recur():
    for points, dimension in (
        (make_torus(400, random_state=0), 1),
        (make_sphere(120, random_state=0), 2),
    ):
        estimator = PersistentExtension(dimension=dimension).fit(points)
        recurrence = stability(estimator, points, n_resamples=5, random_state=0).recurrence
        assert recurrence.tolist() == [1] * (3 - dimension)


def test_a_verdict_that_rests_on_a_few_rows_is_unstable():
    """A thin bridge splits the ring, but only in the subsamples that have enough of it."""
    spoilt = FLAT.copy()
    spoilt[:18] = np.column_stack([np.linspace(-1, 1, 18), np.zeros(18)])
    bridged = PersistentExtension().fit(X, spoilt)
    result = stability(bridged, X, spoilt, fraction=0.3, random_state=0)
    assert result.recurrence[0] > 0.9
    assert result.agreement[0] < result.recurrence[0]


def test_backends_agree_and_the_estimator_is_unchanged(capsys):
    estimator = PersistentExtension(reducer=PCA(2), bars=3).fit(X)
    before = vars(estimator).copy()

    def run(**options):
        result = stability(estimator, X, n_resamples=6, random_state=0, **options)
        return np.concatenate([result.recurrence, result.agreement, result.scores])

    expected = run(verbose=True)
    assert capsys.readouterr().err.count("\n") == 1
    assert_array_equal(run(n_jobs=2), expected)
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=1, **options) as cluster,
        Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        assert_array_equal(run(n_jobs=2), expected)
    assert vars(estimator) == before


def test_it_prints_and_pickles():
    result = stability(PersistentExtension().fit(X, FLAT), X, FLAT, n_resamples=2, random_state=0)
    assert "0      preserved  100%        100%" in repr(pickle.loads(pickle.dumps(result)))


def test_misuse():
    fitted = AnalogousBars().fit(X, LABELS)
    with pytest.raises(ValueError, match="fitted with y, so give that too"):
        stability(fitted, X)
    with pytest.raises(ValueError, match="not what the estimator was fitted on"):
        stability(fitted, X[::-1], LABELS)
    with pytest.raises(ValueError, match="fraction=2"):
        stability(fitted, X, LABELS, fraction=2)
    with pytest.raises(TypeError, match=r"pipeline\[-1\]"):
        stability(make_pipeline(fitted), X, LABELS)


@pytest.mark.parametrize(("is_affinity", "expected"), [(False, 5.0), (True, 2 * 3 / (2 + 3))])
def test_a_subgraph_joins_rows_through_a_dropped_one(is_affinity, expected):
    path = sparse.csr_array(np.array([[0, 2.0, 0, 0], [2, 0, 3, 0], [0, 3, 0, 7], [0, 0, 7, 0]]))
    found = subgraph(path, np.array([0, 2, 3]), is_affinity=is_affinity).toarray()
    assert found.tolist() == [[0, expected, 0], [expected, 0, 7], [0, 7, 0]]
