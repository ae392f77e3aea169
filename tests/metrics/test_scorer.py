import joblib
import numpy as np
import pytest
import sklearn
from dask.distributed import Client, LocalCluster
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.cluster import DBSCAN, AgglomerativeClustering, FeatureAgglomeration, KMeans
from sklearn.decomposition import PCA
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.linear_model import Ridge
from sklearn.manifold import TSNE, Isomap
from sklearn.mixture import GaussianMixture
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skanalogous import make_topology_scorer, topology_preservation_score
from skanalogous.datasets import make_circle, make_ring_of_clusters, make_torus
from skanalogous.homology import Filtration

RING = make_ring_of_clusters(200, noise=0.03, random_state=0)
SEARCHES = [
    (PCA(), "n_components", [1, 2, 3], make_circle(400, n_features=6, random_state=0), 2),
    (PCA(), "n_components", [1, 2, 3, 4], make_torus(1000, n_features=6, random_state=0), 3),
    (KMeans(random_state=0), "n_clusters", [2, 3, 6, 10], RING, 6),
]


def search_all(n_jobs):
    scores = []
    for estimator, name, values, X, least in SEARCHES:
        search = GridSearchCV(
            estimator, {name: values}, scoring=make_topology_scorer(), n_jobs=n_jobs
        )
        assert search.fit(X).best_params_[name] >= least
        scores += search.cv_results_["mean_test_score"].tolist()
    return scores


@pytest.fixture(scope="module")
def serial_scores():
    return search_all(None)


def test_searches_in_processes(serial_scores):
    assert_array_equal(search_all(2), serial_scores)


@pytest.mark.slow
def test_searches_on_dask(serial_scores):
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, processes=True, **options) as cluster,
        Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        assert_array_equal(search_all(-1), serial_scores)
        assert all(client.run(lambda: "skanalogous" in __import__("sys").modules).values())


@pytest.mark.parametrize("metric", ["euclidean", "chebyshev"])
def test_a_score_sends_no_work_to_dask(metric):
    X = make_circle(100, n_features=3, random_state=0)
    expected = topology_preservation_score(X, X[:, :2], metric=metric)
    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": "localhost:0"}
    with (
        Client(processes=False, **options) as client,
        joblib.parallel_config(backend="dask"),
    ):
        assert topology_preservation_score(X, X[:, :2], metric=metric) == expected
        assert client.cluster.scheduler.n_tasks == 0


@pytest.mark.parametrize(
    ("estimator", "kept"),
    [
        (Isomap(n_neighbors=30), True),
        (make_pipeline(StandardScaler(), TSNE(perplexity=50, random_state=0)), True),
        (make_pipeline(StandardScaler(), PCA(1)), False),
        (FeatureAgglomeration(1), False),
        (make_pipeline(StandardScaler(), make_pipeline(PCA(2), KMeans(10, random_state=0))), True),
        (make_pipeline(PCA(1), KMeans(10, random_state=0)), False),
        (make_pipeline(StandardScaler(), AgglomerativeClustering(10)), True),
        (GaussianMixture(10, random_state=0), True),
        (DBSCAN(0.1), True),
        (DBSCAN(1e-6), False),
    ],
)
def test_any_reducer_or_clusterer(estimator, kept):
    score = make_topology_scorer()(estimator.fit(RING), RING)
    assert score > 0.9 if kept else score < 0.15


def test_folds_are_reduced_once(monkeypatch):
    seen, barcode = [], Filtration.barcode
    monkeypatch.setattr(Filtration, "barcode", lambda f, *a: seen.append(f) or barcode(f, *a))
    search = GridSearchCV(PCA(), {"n_components": [1, 2, 3]}, scoring=make_topology_scorer(), cv=4)
    search.fit(make_circle(200, n_features=5, random_state=11))
    assert len(seen) == 4 + 3 * 4


def test_options_and_routing():
    X = make_circle(20_000, n_features=3, random_state=0)
    scorer = make_topology_scorer(n_landmarks=100, part="recall")
    with sklearn.config_context(enable_metadata_routing=True):
        search = GridSearchCV(PCA(), {"n_components": [1, 2]}, scoring=scorer, cv=2).fit(X)
    assert search.cv_results_["mean_test_score"] == pytest.approx([0.1 / 1.1, 1])
    assert repr(scorer) == "make_topology_scorer(part='recall', n_landmarks=100)"


def test_precomputed_needs_whole_folds():
    D, rows = cdist(RING, RING), np.arange(200)
    scorer = make_topology_scorer(metric="precomputed")
    estimator, grid = Isomap(metric="precomputed", n_neighbors=30), {"n_components": [1, 2]}
    search = GridSearchCV(estimator, grid, scoring=scorer, cv=[(rows, rows)])
    assert search.fit(D).best_params_ == {"n_components": 2}
    with pytest.raises(ValueError, match=r"cv=\[\(rows, rows\)\]"):
        scorer(search.best_estimator_, D[:50])


def test_misuse():
    with pytest.raises(TypeError, match="neither transforms nor clusters"):
        make_topology_scorer()(Ridge(), RING)
    with pytest.raises(TypeError, match="dimensions"):
        make_topology_scorer(dimensions=1)
    with pytest.raises(ValueError, match="coeff=4"):
        make_topology_scorer(coeff=4)


def test_a_search_for_k_warns_where_there_is_one_cluster():
    blob = np.random.default_rng(0).normal(size=(200, 4))
    steps = make_pipeline(StandardScaler(), KMeans(1, n_init=1))
    with pytest.warns(UndefinedMetricWarning, match="no clear gap.*silhouette.*reference_step"):
        assert make_topology_scorer(part="clusters")(steps.fit(blob), blob) == 1
    with pytest.warns(UndefinedMetricWarning, match='number of clusters, use .*part="clusters"'):
        make_topology_scorer()(steps[-1], blob)
