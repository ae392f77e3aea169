"""The graph metrics at every entrance."""

import pickle
import warnings

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist, squareform
from sklearn.base import clone
from sklearn.cluster import KMeans, SpectralClustering
from sklearn.decomposition import PCA
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.manifold import SpectralEmbedding
from sklearn.model_selection import GridSearchCV

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._graphs import eigenpairs, spectral
from skanalogous._spaces import search
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import make_topology_scorer, topology_preservation_score

from ..sweeps import sweep
from .shapes import affinities, lengths, noisy_ring, statuses

pytestmark = pytest.mark.filterwarnings("error")

X, TRUTH = noisy_ring(300, 10, 0.1)
NEW, NEW_TRUTH = noisy_ring(200, 10, 0.1, seed=1)
SECTORS = (np.arctan2(*TRUTH.T) // (np.pi / 8)).astype(int) + 8
ON_POINTS = ["resistance", "diffusion", "geodesic"]
PRECOMPUTED = {"metric": "precomputed"}
INPUTS = {
    **{metric: (X, {"metric": metric}) for metric in ON_POINTS},
    "cosine": (X, {"metric": "resistance", "metric_params": {"metric": "cosine"}}),
    "p": (X, {"metric": "diffusion", "metric_params": {"metric": "minkowski", "p": 3, "t": 4}}),
    "square": (squareform(pdist(X)), {"metric": "resistance", "metric_params": PRECOMPUTED}),
    "condensed": (pdist(X), {"metric": "geodesic", "metric_params": PRECOMPUTED}),
    "lengths": (lengths(X), {"metric": "diffusion", "metric_params": PRECOMPUTED}),
    "paths": (lengths(X), {"metric": "geodesic", "metric_params": PRECOMPUTED}),
    "sparse": (affinities(X), {"metric": "connectivity"}),
    "dense": (affinities(X).toarray(), {"metric": "connectivity"}),
}
LANDMARKS = [{}, {"n_landmarks": 80}, {"n_landmarks": 80, "landmarks": "dense"}]


@pytest.mark.parametrize("landmarks", sweep(LANDMARKS), ids=str)
@pytest.mark.parametrize("name", INPUTS)
def test_second_views(name, landmarks):
    data, options = INPUTS[name]
    fitted = PersistentExtension(**options, **landmarks).fit(data, TRUTH)
    assert statuses(fitted) == ["preserved"]
    assert fitted.score(data) == fitted.score() > 0.9
    assert topology_preservation_score(data, TRUTH[:, 0], **options, **landmarks) < 0.3


@pytest.mark.parametrize("landmarks", LANDMARKS[:2], ids=str)
@pytest.mark.parametrize("name", INPUTS)
def test_labels(name, landmarks):
    data, options = INPUTS[name]
    assert statuses(AnalogousBars(**options, **landmarks).fit(data, SECTORS)) == ["preserved"]


@pytest.mark.parametrize("name", ["resistance", "geodesic", "square", "sparse"])
def test_own_subsample(name):
    data, options = INPUTS[name]
    assert statuses(AnalogousBars(**options).fit(data)) == ["preserved"]


@pytest.mark.parametrize("name", INPUTS)
def test_filtration_is_the_estimators(name):
    data, options = INPUTS[name]
    barcode = RipsFiltration(data, **options).barcode()
    assert len(barcode.prominent) == 1
    np.testing.assert_array_equal(barcode, PersistentExtension(**options).fit(data).barcode_x_)


@pytest.mark.parametrize("metric", ON_POINTS)
def test_reducer_gets_the_points_and_is_euclidean(metric):
    fitted = PersistentExtension(metric=metric, reducer=PCA(2)).fit(X)
    assert statuses(fitted) == ["preserved"]
    np.testing.assert_allclose(fitted.barcode_y_, RipsFiltration(PCA(2).fit_transform(X)).barcode())
    assert fitted.score(NEW) > 0.9
    assert clone(fitted).set_params(reducer=PCA(1)).fit(X).score(NEW) < 0.3


@pytest.mark.parametrize("metric", ON_POINTS)
def test_clusterer_and_new_rows(metric):
    fitted = AnalogousBars(metric=metric, clusterer=KMeans(16, random_state=0)).fit(X)
    assert statuses(fitted) == ["preserved"]
    np.testing.assert_array_equal(fitted.Y_, fitted.clusterer_.cluster_centers_)
    assert fitted.score(NEW) > 0.7
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UndefinedMetricWarning)
        assert fitted.score(NEW[NEW_TRUTH[:, 0] > 0]) < 0.3


def test_makers_that_take_the_graph():
    graph = affinities(X)
    reducer = SpectralEmbedding(affinity="precomputed", random_state=0)
    fitted = PersistentExtension(metric="connectivity", reducer=reducer).fit(graph)
    assert statuses(fitted) == ["preserved"]
    clusterer = SpectralClustering(12, affinity="precomputed", random_state=0)
    fitted = AnalogousBars(metric="connectivity", clusterer=clusterer).fit(graph)
    assert statuses(fitted) == ["preserved"]
    assert len(set(fitted.clusterer_.labels_[fitted.Y_])) == 12


@pytest.mark.parametrize("landmarks", LANDMARKS[:2], ids=str)
@pytest.mark.parametrize("metric", ON_POINTS)
def test_two_sets_share_one_graph(metric, landmarks):
    fitted = AnalogousBars(metric=metric, **landmarks).fit(X, NEW)
    assert statuses(fitted) == ["preserved"]
    assert fitted.score(X) == fitted.score()
    far = AnalogousBars(metric=metric, method="feature", **landmarks).fit(X, NEW + 10)
    assert statuses(far) == ["lost"]


def test_two_sets_with_other_metrics():
    for options in ({"metric": "resistance", "metric_y": "euclidean"}, {"metric_y": "diffusion"}):
        assert statuses(AnalogousBars(**options).fit(X, NEW)) == ["preserved"]
    graphs, cross = (affinities(X), affinities(NEW)), 1 - TRUTH @ NEW_TRUTH.T
    assert statuses(AnalogousBars(metric="connectivity").fit(*graphs, cross)) == ["preserved"]
    with pytest.raises(ValueError, match="cross is needed"):
        AnalogousBars(metric="connectivity").fit(*graphs)


def test_graph_as_second_view():
    fitted = PersistentExtension(metric_y="connectivity").fit(TRUTH, affinities(X))
    assert statuses(fitted) == ["preserved"]
    assert statuses(PersistentExtension(metric_y="resistance").fit(X)) == ["preserved"]


@pytest.mark.parametrize("metric", ON_POINTS)
def test_searches(metric):
    scorer, rows = make_topology_scorer(metric=metric, n_landmarks=100), np.arange(len(X))
    search = GridSearchCV(PCA(), {"n_components": [1, 2]}, scoring=scorer, cv=[(rows, rows)])
    assert search.fit(X).best_params_ == {"n_components": 2}
    few, many = (scorer(KMeans(k, random_state=0).fit(X), X) for k in (2, 16))
    assert few < 0.3 < 0.7 < many


@pytest.mark.parametrize("landmarks", LANDMARKS[:2], ids=str)
@pytest.mark.parametrize("name", ["resistance", "geodesic", "square", "paths", "sparse"])
def test_pickles_need_no_solver_and_no_search(name, landmarks, monkeypatch):
    data, options = INPUTS[name]
    fitted = PersistentExtension(**options, **landmarks).fit(data, TRUTH)
    stored = pickle.dumps(fitted)
    assert len(stored) < 400_000
    monkeypatch.delattr(spectral, "slowest_modes")
    monkeypatch.delattr(eigenpairs, "largest_eigenpairs")
    monkeypatch.delattr(search.NeighbourSearch, "query")
    loaded = pickle.loads(stored)
    assert str(loaded.summary()) == str(fitted.summary())
    assert loaded.score(data) == fitted.score()
    np.testing.assert_array_equal(loaded.barcode_x_.filtration.barcode(), fitted.barcode_x_)


def test_the_input_is_neither_changed_nor_kept():
    points, params = X.copy(), {"n_neighbors": 20}
    filtration = RipsFiltration(points, metric="resistance", metric_params=params)
    expected = RipsFiltration(X, metric="resistance", metric_params=params).barcode()
    np.testing.assert_array_equal(points, X)
    points[:], params["n_neighbors"] = 0, 5
    np.testing.assert_array_equal(filtration.barcode(), expected)


def test_parameters_changed_since_fit():
    params = {"n_neighbors": 20}
    fitted = PersistentExtension(metric="resistance", metric_params=params).fit(X, TRUTH)
    params["n_neighbors"] = 10
    with pytest.raises(ValueError, match="metric_params has changed since fit"):
        fitted.score(X)


def test_no_bound_without_the_triangle_inequality():
    for metric, holds in {"resistance": 0, "cosine": 0, "diffusion": 1, "geodesic": 1}.items():
        fitted = PersistentExtension(metric=metric, n_landmarks=60).fit(X)
        landmarks = fitted.landmarks_["X"]
        assert landmarks.error_bound == (2 * landmarks.cover_radius if holds else np.inf)
        assert ("good to" in str(fitted.summary())) == holds
        if holds:
            whole = RipsFiltration(X, metric=metric).barcode()
            gaps = np.asarray(whole)[0] - np.asarray(fitted.barcode_x_)[0]
            assert np.abs(gaps).max() <= landmarks.error_bound


@pytest.mark.parametrize("metric", [*ON_POINTS, "connectivity"])
def test_separate_rings(metric):
    points = np.vstack([X, NEW + 10])
    data = affinities(points) if metric == "connectivity" else points
    fitted = PersistentExtension(metric=metric).fit(data, points[:, :2])
    assert len(fitted.barcode_x_.prominent) == 2
    assert np.isfinite(np.asarray(fitted.barcode_x_)).all()
    assert "falls into 2 parts" in str(fitted.summary())


def test_rows_without_an_edge():
    graph = sparse.block_diag([affinities(X), sparse.csr_matrix((5, 5))])
    fitted = PersistentExtension(metric="connectivity").fit(graph, np.vstack([TRUTH, TRUTH[:5]]))
    assert statuses(fitted) == ["preserved"]


@pytest.mark.parametrize("n_rows", [1, 2, 3, 4, 7])
@pytest.mark.parametrize("metric", ON_POINTS)
def test_tiny_and_constant_data(metric, n_rows):
    for points in (X[:n_rows], np.ones((n_rows, 3))):
        barcode = RipsFiltration(points, metric=metric).barcode(0)
        assert np.isfinite(np.asarray(barcode)).all()
        assert len(barcode) < len(np.unique(points, axis=0))


@pytest.mark.parametrize(
    ("metric", "params", "message"),
    [
        ("resistance", {"n_neighbors": 1}, r'metric_params\["n_neighbors"\]=1'),
        ("resistance", {"n_neighbors": 300}, "too many"),
        ("resistance", {"t": 8}, r"\['t'\], which metric='resistance' does not take"),
        ("geodesic", {"n_neighbours": 8}, '"n_neighbors"'),
        ("diffusion", {"t": 0}, r'\["t"\]=0'),
        ("diffusion", {"metric": "geodesic"}, "cannot find neighbours"),
        ("diffusion", {"metric": "cosine", "k": 3}, "metric_params"),
        ("connectivity", {"n_neighbors": 8}, "as it is given"),
        ("precomputed", {"p": 3}, "as they are given"),
        ("euclidean", {"p": 3}, "metric_params"),
        ("resistence", None, '"resistance"'),
    ],
)
def test_bad_parameters(metric, params, message):
    with pytest.raises(ValueError, match=message):
        PersistentExtension(metric=metric, metric_params=params).fit(X)


def test_bad_parameters_are_called_by_their_name():
    with pytest.raises(TypeError, match="metric_y_params=3"):
        PersistentExtension(metric_y_params=3).fit(X)
    with pytest.raises(ValueError, match=r'metric_y_params\["t"\]'):
        PersistentExtension(metric_y="diffusion", metric_y_params={"t": "long"}).fit(X)
