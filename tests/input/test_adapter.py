"""Other people's reducers and clusterers run, whatever their signatures."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist
from sklearn import cluster, decomposition, manifold, mixture, preprocessing
from sklearn.base import BaseEstimator, clone
from sklearn.ensemble import IsolationForest
from sklearn.frozen import FrozenEstimator
from sklearn.impute import SimpleImputer
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsTransformer, LocalOutlierFactor
from sklearn.pipeline import make_pipeline
from sklearn.svm import OneClassSVM
from sklearn.utils import all_estimators

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    make_topology_scorer,
    topology_preservation_score,
)
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import stability

from ..users import refusal
from . import stand_ins

X = make_circle(80, n_features=4, noise=0.03, random_state=0)
TARGET = np.arange(80) % 3
SIGNATURES = ["Phate", "TriMap", "PaCMAP", "OpenTsne", "DensMap", "OnlyFit", "Plain", "Unclonable"]


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_reducer_with_any_signature(name):
    reducer = getattr(stand_ins, name)()
    for each in (reducer, make_pipeline(preprocessing.FunctionTransformer(), reducer)):
        fitted = PersistentExtension(reducer=each).fit(X, TARGET)
        assert type(fitted.Y_) is np.ndarray
        assert_array_equal(fitted.Y_, stand_ins.flattened(X))
        assert fitted.score(X[:70]) == make_topology_scorer()(fitted.reducer_, X) == 1
    assert compare_embeddings(X, {name: reducer}, y=TARGET).scores == {name: 1}
    assert compare_clusters(X, reducer).score == 1
    assert vars(reducer) == vars(getattr(stand_ins, name)())


def test_a_fitted_reducer_forgets_its_training_rows():
    fitted = PersistentExtension(reducer=stand_ins.TriMap().fit(X[:20])).fit(X)
    assert len(fitted.reducer_.triplets) == len(X)
    assert stability(fitted, X, n_resamples=1, fraction=0.9, random_state=0).scores[0] == 1


@pytest.mark.parametrize("name", SIGNATURES[:6])
def test_a_search_over_it(name):
    search = GridSearchCV(getattr(stand_ins, name)(), {}, scoring=make_topology_scorer(), cv=2)
    assert search.fit(make_circle(200, n_features=4, random_state=0)).best_score_ > 0.9


@pytest.mark.parametrize(
    "method",
    [
        lambda self, X, y: (X, y),
        lambda self, X, groups=None: (X, groups),
        lambda self, X, *, y=None: (X, y),
        lambda self, X, init=None, y=None: (X, y),
        lambda self, *data: data,
    ],
)
def test_the_target_reaches_a_reducer_that_has_a_place_for_it(method):
    def fit_transform(*data, **named):
        return np.column_stack(method(*data, **named))

    fit_transform.__wrapped__ = method
    reducer = type("Supervised", (), {"fit_transform": fit_transform})()
    assert_array_equal(PersistentExtension(reducer=reducer).fit(X, TARGET).Y_[:, -1], TARGET)


# By their packages, those that give coordinates for numeric rows, and those that give labels.
TRANSFORMING = (
    "cross_decomposition", "decomposition", "discriminant_analysis", "impute",
    "kernel_approximation", "manifold", "neighbors", "neural_network", "random_projection",
)  # fmt: skip
# These take a dictionary or a graph, or give a graph or a mask.
NO_REDUCERS = (
    "SparseCoder",
    "MissingIndicator",
    "KNeighborsTransformer",
    "RadiusNeighborsTransformer",
)
REDUCERS = [
    *(
        kind
        for name, kind in all_estimators()
        if kind.__module__.split(".")[1] in TRANSFORMING
        and hasattr(kind, "fit_transform")
        and name not in NO_REDUCERS
    ),
    cluster.FeatureAgglomeration,
    preprocessing.MinMaxScaler,
    preprocessing.Normalizer,
    preprocessing.PolynomialFeatures,
    preprocessing.PowerTransformer,
    preprocessing.SplineTransformer,
    preprocessing.StandardScaler,
]
CLUSTERERS = [
    *(kind for _, kind in all_estimators("cluster") if hasattr(kind(), "fit_predict")),
    mixture.BayesianGaussianMixture,
    mixture.GaussianMixture,
]


def made(kind, **settings):
    return kind(**{k: v for k, v in settings.items() if k in kind().get_params()})


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", REDUCERS)
def test_each_of_scikit_learns_reducers(kind):
    n_steps = 250 if kind is manifold.TSNE else 3
    reducer = made(kind, n_components=2, random_state=0, max_iter=n_steps, n_init=1)
    points = X + 2
    target = X[:, :2] if "cross_decomposition" in kind.__module__ else TARGET
    own = clone(reducer).fit_transform(points, target)
    expected = own[0] if isinstance(own, tuple) else own
    fitted = PersistentExtension(reducer=reducer).fit(points, target)
    assert pytest.approx(expected) == fitted.Y_
    report = compare_embeddings(points, {"made": reducer}, y=target, dimension=1)
    assert report.scores["made"] == pytest.approx(fitted.score())
    assert 0 <= make_topology_scorer()(fitted.reducer_, points[:60]) <= 1


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", CLUSTERERS)
@pytest.mark.parametrize("leading", [[], [preprocessing.StandardScaler()]], ids=["bare", "scaled"])
def test_each_of_scikit_learns_clusterers(kind, leading):
    clusterer = made(kind, n_clusters=8, n_components=8, random_state=0, eps=0.4, bandwidth=0.6)
    fitted = AnalogousBars(clusterer=make_pipeline(*leading, clusterer)).fit(X)
    labels = make_pipeline(*leading, clone(clusterer)).fit_predict(X)
    assert len(fitted.Y_) == len(set(labels) - {-1})
    assert make_topology_scorer(dimension=1)(fitted.clusterer_, X) == fitted.score()


def test_the_scorer_and_the_estimator_agree_on_a_scaled_ellipse():
    ellipse = make_circle(300, random_state=0) * [3, 1]
    steps = make_pipeline(preprocessing.StandardScaler(), cluster.KMeans(8, random_state=0))
    fitted = AnalogousBars(clusterer=steps).fit(ellipse)
    assert make_topology_scorer()(fitted.clusterer_, ellipse) == fitted.score() > 0.9
    on_loops = make_topology_scorer(dimension=1)
    assert on_loops(fitted.clusterer_, ellipse[:200]) == pytest.approx(fitted.score(ellipse[:200]))
    scaler, kmeans = fitted.clusterer_
    assert pytest.approx(scaler.inverse_transform(kmeans.cluster_centers_), abs=0.02) == fitted.Y_


def test_a_pipelines_centres_are_in_the_units_of_x():
    small = make_circle(200, random_state=0) / 100
    kmeans = cluster.KMeans(12, random_state=0)
    steps = make_pipeline(preprocessing.StandardScaler(), kmeans)
    for options in ({"max_edge_length": 0.03}, {"psi": 0.012}, {"metric_y": "cityblock"}):
        fitted = AnalogousBars(clusterer=steps, bars=1, **options).fit(small)
        assert fitted.summary().statuses == ["preserved"]
        of_means = RipsFiltration(fitted.Y_, metric=options.get("metric_y", "euclidean"))
        assert fitted.barcode_y_.deaths == pytest.approx(of_means.barcode().deaths, rel=0.1)


@pytest.mark.parametrize(
    "last",
    [
        manifold.SpectralEmbedding(
            affinity="precomputed_nearest_neighbors", n_neighbors=12, random_state=0
        ),
        cluster.DBSCAN(0.5, metric="precomputed"),
    ],
)
def test_the_step_that_makes_a_graph_is_fitted_anew_with_its_reader(last):
    steps = make_pipeline(KNeighborsTransformer(n_neighbors=15), last).fit(X)
    scorer = make_topology_scorer()
    for rows in (X[::-1], X[:70]):
        assert scorer(steps, rows) == pytest.approx(scorer(clone(steps).fit(rows), rows), abs=1e-3)


def test_a_matrix_of_new_rows_is_not_read_against_the_training_rows():
    D, isomap = cdist(X, X), manifold.Isomap(metric="precomputed", n_neighbors=12)
    fitted = PersistentExtension(metric="precomputed", reducer=isomap).fit(D)
    scorer = make_topology_scorer(metric="precomputed")
    for matrix in (D[::-1, ::-1], D[:70, :70]):
        assert min(fitted.score(matrix), scorer(fitted.reducer_, matrix)) > 0.9
    assert "cv=[(rows, rows)]" in refusal(PersistentExtension(reducer=isomap).fit, D[:40])


def test_a_tensor_reaches_the_reducer_as_a_tensor():
    tensor = stand_ins.Tensor(X)
    reducer = preprocessing.FunctionTransformer(lambda rows: rows.flattened())
    fitted = PersistentExtension(reducer=reducer).fit(tensor, np.ma.masked_equal(TARGET, 0))
    assert isinstance(fitted.Y_, stand_ins.Tensor)
    assert make_topology_scorer()(reducer, tensor) == fitted.score() == 1
    assert (
        stability(fitted, tensor, TARGET, n_resamples=1, fraction=0.9, random_state=0).scores[0]
        > 0.9
    )


def test_centres_are_followed_through_subsamples_whose_steps_differ():
    points = make_circle(200, n_features=4, random_state=0)
    steps = make_pipeline(decomposition.PCA(2), cluster.KMeans(14, random_state=0))
    fitted = AnalogousBars(clusterer=steps, method="feature", source="Y").fit(points)
    assert stability(fitted, points, n_resamples=3, random_state=0).agreement.tolist() == [1]


def test_a_clusterer_after_a_step_that_is_fitted_anew():
    steps = make_pipeline(stand_ins.PaCMAP(), cluster.KMeans(10, random_state=0))
    fitted = AnalogousBars(clusterer=steps).fit(X)
    assert_array_equal(fitted.barcode_y_, RipsFiltration(fitted.Y_).barcode())
    assert make_topology_scorer(dimension=1)(fitted.clusterer_, X) == fitted.score() > 0.9


class Counting(BaseEstimator):
    """Each fit gives another answer."""

    n_fits = 0

    def fit(self, X, y=None):
        type(self).n_fits += 1
        self.embedding_ = stand_ins.flattened(X) * [1, self.n_fits]
        return self

    def fit_transform(self, X, y=None):
        return self.fit(X).embedding_


@pytest.mark.parametrize(
    "freeze",
    [
        FrozenEstimator,
        lambda step: FrozenEstimator(make_pipeline(step)),
        lambda step: make_pipeline(preprocessing.FunctionTransformer(), FrozenEstimator(step)),
    ],
)
def test_a_frozen_reducer_gives_its_own_embedding(freeze):
    inner = Counting().fit(X)
    frozen, n_fits = freeze(inner), Counting.n_fits
    assert_array_equal(PersistentExtension(reducer=frozen).fit(X).Y_, inner.embedding_)
    expected = topology_preservation_score(X, inner.embedding_)
    assert make_topology_scorer()(frozen, X) == expected
    assert compare_embeddings(X, {"frozen": frozen}).scores["frozen"] == expected
    assert "for 80 rows, and X has 50" in refusal(PersistentExtension(reducer=frozen).fit, X[:50])
    assert "without FrozenEstimator" in refusal(make_topology_scorer(), frozen, X[:50])
    assert Counting.n_fits == n_fits


def test_a_frozen_clusterer_gives_its_own_labels():
    inner = cluster.AgglomerativeClustering(8).fit(X)
    frozen = FrozenEstimator(inner.set_params(n_clusters=2))
    assert len(AnalogousBars(clusterer=frozen).fit(X).Y_) == 8
    assert "labels_ for 80 rows" in refusal(AnalogousBars(clusterer=frozen).fit, X[:50])


@pytest.mark.parametrize("detector", [IsolationForest(), LocalOutlierFactor(), OneClassSVM()])
def test_an_outlier_detector_is_no_clusterer(detector):
    for each in (detector, make_pipeline(decomposition.PCA(2), detector)):
        assert "is no clusterer" in refusal(AnalogousBars(clusterer=each).fit, X)
        assert "is no clusterer" in refusal(make_topology_scorer(), each, X)


def test_a_reducer_that_moves_the_rows():
    frame = pd.DataFrame(X).sample(frac=1, random_state=0)
    sorting = preprocessing.FunctionTransformer(lambda rows: rows.sort_values(0))
    assert "keep the order" in refusal(PersistentExtension(reducer=sorting).fit, frame)
    assert "keep the order" in refusal(make_topology_scorer(), sorting, frame)
    relabelling = preprocessing.FunctionTransformer(lambda rows: rows.reset_index(drop=True))
    assert make_topology_scorer()(relabelling, frame) == 1


def test_what_gives_no_coordinates():
    assert "PCA()" in refusal(PersistentExtension(reducer=decomposition.PCA).fit, X)
    assert "no fit_transform" in refusal(compare_embeddings, X, {"Y": cluster.DBSCAN()})


def test_the_scorer_names_the_step_that_imputes():
    gaps = np.where(np.eye(80, 4), np.nan, X)
    steps = make_pipeline(SimpleImputer(), decomposition.PCA(2)).fit(gaps)
    assert "reference_step=-1" in refusal(make_topology_scorer(), steps, gaps)
    assert make_topology_scorer(reference_step=-1)(steps, gaps) > 0.9
