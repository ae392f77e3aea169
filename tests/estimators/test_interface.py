"""Each way to call fit and transform."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from ripser import ripser
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.cluster import DBSCAN, AgglomerativeClustering, KMeans
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.manifold import TSNE
from sklearn.metrics import pairwise_distances

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous.datasets import make_circle, make_ring_of_clusters, make_torus, make_trefoil
from skanalogous.homology import Filtration, RipsFiltration, WitnessFiltration

X = make_circle(120, n_features=4, random_state=0)
RING = make_ring_of_clusters(200, noise=0.03, random_state=0)
LABELS = np.round(np.arctan2(RING[:, 1], RING[:, 0]) * 5 / np.pi).astype(int) % 10


@pytest.fixture
def reductions(monkeypatch):
    """The filtrations whose barcodes are computed from now on."""
    seen, barcode = [], Filtration.barcode
    monkeypatch.setattr(Filtration, "barcode", lambda f, *a: seen.append(f) or barcode(f, *a))
    return seen


def test_reducer_equals_giving_its_output():
    expected = PersistentExtension().fit_transform(X, PCA(2).fit_transform(X))
    assert_array_equal(PersistentExtension(reducer=PCA(2)).fit_transform(X), expected)
    assert_array_equal(
        PersistentExtension().fit_transform(X, np.zeros(3), Y=PCA(2).fit_transform(X)), expected
    )


def test_y_goes_to_the_reducer():
    estimator = PersistentExtension(reducer=LinearDiscriminantAnalysis()).fit(RING, LABELS)
    assert len(estimator.reducer_.classes_) == 10
    assert estimator.score(RING, LABELS) == 1


def test_reducer_without_transform():
    estimator = PersistentExtension(reducer=TSNE(perplexity=15, random_state=0)).fit(X)
    # t-SNE widens the sample's widest gap into a tear.
    assert (estimator.summary().statuses, estimator.matches_[0].y_bar) == (["weakened"], 0)
    assert estimator.transform(X[:100])[0, 3] == 0


def test_two_metrics_on_x_alone():
    estimator = PersistentExtension(metric_y="chebyshev").fit(X)
    assert np.isin(np.asarray(estimator.barcode_y_), pdist(X, "chebyshev")).all()
    assert np.isin(estimator.transform(X[:80])[0, 4:6], pdist(X[:80], "chebyshev")).all()


@pytest.mark.parametrize(
    "metric", ["cosine", "manhattan", "seuclidean", "mahalanobis", lambda a, b: abs(a - b).max()]
)
def test_metrics_agree_with_scikit_learn(metric):
    found = PersistentExtension(metric=metric).fit(X[:50]).barcode_x_
    expected = RipsFiltration(pairwise_distances(X[:50], metric=metric), metric="precomputed")
    assert_allclose(found, expected.barcode(), atol=1e-9)


@pytest.mark.parametrize("source", "XY")
def test_rips_and_witness(source):
    cross = cdist(X, X[:40])
    estimator = PersistentExtension(source=source).fit(X, X[:40], cross)
    assert_array_equal(estimator.barcode_y_, WitnessFiltration(cross).barcode())
    assert estimator.summary().statuses == ["preserved"]
    assert_array_equal(
        PersistentExtension(source=source).fit_transform(X, cross=cross), estimator.transform()
    )


def test_filtrations_as_input():
    x, y = RipsFiltration(X), RipsFiltration(X[:, :2])
    expected = PersistentExtension().fit_transform(X, X[:, :2])
    assert_array_equal(PersistentExtension().fit(x, y).transform(x), expected)
    assert_array_equal(PersistentExtension().fit_transform(X, y), expected)


@pytest.mark.parametrize("labels", [LABELS, LABELS.astype(str), list(LABELS * 3.0)])
def test_labels_give_means(labels):
    means = [RING[k == LABELS].mean(axis=0) for k in range(10)]
    estimator = AnalogousBars().fit(RING, labels)
    assert_allclose(estimator.Y_, means)
    assert estimator.summary().statuses == ["preserved"]


def test_noise_labels_and_medoids():
    labels, D = np.where(LABELS == 0, -1, LABELS), squareform(pdist(RING))
    medoids = AnalogousBars(metric="precomputed").fit(D, labels).Y_
    for k, medoid in enumerate(medoids, 1):
        members = np.flatnonzero(labels == k)
        assert medoid == members[D[np.ix_(members, members)].sum(axis=1).argmin()]
    assert len(medoids) == len(AnalogousBars().fit(RING, labels).Y_) == 9


@pytest.mark.parametrize(
    "clusterer", [KMeans(10, random_state=0), DBSCAN(0.1), AgglomerativeClustering(10)]
)
def test_clusterers(clusterer):
    estimator = AnalogousBars(clusterer=clusterer).fit(RING, np.zeros(200))
    assert estimator.summary().statuses == ["preserved"]
    assert len(set(estimator.clusterer_.labels_) - {-1}) == len(estimator.Y_) == 10


@pytest.mark.parametrize("metric", ["euclidean", "precomputed"])
def test_x_alone_meets_a_subsample(metric):
    estimator = AnalogousBars(metric=metric).fit(X if metric == "euclidean" else pdist(X))
    assert len(estimator.Y_) == 44
    assert estimator.summary().statuses == ["preserved"]


def test_selection_of_bars():
    torus = make_torus(200, random_state=0)

    def selected(bars):
        return [match.x_bar for match in PersistentExtension(bars=bars).fit(torus).matches_]

    diagram = ripser(torus)["dgms"][1].astype(np.float32)
    assert selected("auto") == [0, 1]
    assert selected(3) == [0, 1, 2]
    assert selected([4, 0]) == [4, 0]
    assert selected([]) == selected(0) == []
    assert sorted(selected(diagram)) == selected("all") == list(range(len(diagram)))
    blob = np.random.default_rng(0).normal(size=(300, 5))
    assert "stands out" in PersistentExtension().fit(blob).summary()
    assert len(PersistentExtension().fit_transform(blob)) == 5


def test_psi():
    distances = np.sort(pdist(X))
    estimator = PersistentExtension().fit(X)
    birth, death = estimator.barcode_x_[0]
    assert estimator.matches_[0].to_y.psi == distances[distances < death][-1]
    assert PersistentExtension(psi="birth").fit(X).matches_[0].to_y.psi == birth
    assert PersistentExtension(psi=1).fit(X).matches_[0].to_y.psi == 1


def test_table_without_a_partner():
    estimator = PersistentExtension()
    table = estimator.fit_transform(X, X[:, 0])
    assert_array_equal(table, [[0, *estimator.barcode_x_[0], -1, np.nan, np.nan, 0]])
    assert estimator.matches_[0].to_x is None


def test_matrix_shows_a_split():
    x, y = make_circle(300, noise=0.01, random_state=0).T
    estimator = PersistentExtension(output="matrix")
    matrix = estimator.fit_transform(np.c_[x, y], np.c_[x, 2 * x * y])
    assert matrix.shape == (len(estimator.barcode_x_), len(estimator.get_feature_names_out()))
    assert_array_equal(np.argwhere(matrix.toarray()), [[0, 0], [0, 1]])
    assert "into Y bars 0, 1" in estimator.summary()


@pytest.mark.parametrize("kind", [PersistentExtension, AnalogousBars])
@pytest.mark.parametrize("n_landmarks", [None, 40])
def test_samples_are_distances_to_the_cycle(kind, n_landmarks):
    new = np.random.default_rng(0).normal(size=(7, 4))
    options = {"output": "samples", "n_landmarks": n_landmarks}
    on_points = kind(**options).fit(X)
    expected = cdist(new, X[on_points.matches_[0].x_cycle.vertices]).min(axis=1, keepdims=True)
    assert_allclose(on_points.transform(new), expected)
    on_matrix = kind(metric="precomputed", **options)
    assert_allclose(on_matrix.fit_transform(pdist(X)), on_points.transform(X))
    assert_allclose(on_matrix.transform(cdist(new, X)), expected)


@pytest.mark.parametrize("kind", [PersistentExtension, AnalogousBars])
@pytest.mark.parametrize("n_landmarks", [None, 60])
def test_transform_reuses_what_it_can(kind, n_landmarks, reductions):
    Y, new = X[:, ::-1] if kind is PersistentExtension else X[:30], X + 0.01 * X[::-1]
    estimator = kind(n_landmarks=n_landmarks).fit(X, Y)
    table, state = estimator.transform(), dict(vars(estimator))
    reductions.clear()
    assert_array_equal(estimator.transform(X.copy()), table)
    assert not reductions
    against_fitted = estimator.transform(new)
    assert len(reductions) == (1 if kind is PersistentExtension else 2)
    assert_array_equal(against_fitted[:, 3:6], table[:, 3:6])
    expected = kind(n_landmarks=n_landmarks).fit_transform(new, 2 * Y)
    assert_array_equal(estimator.transform(new, 2 * Y), expected)
    assert all(vars(estimator)[name] is value for name, value in state.items())


def test_transform_with_a_reducer_and_with_cross():
    new = make_circle(90, n_features=4, random_state=0)
    estimator = PersistentExtension(reducer=PCA(2)).fit(X)
    expected = PersistentExtension().fit_transform(new, estimator.reducer_.transform(new))
    assert_array_equal(estimator.transform(new), expected)
    analogous = AnalogousBars().fit(X, X[:20], cdist(X, X[:20]))
    assert_array_equal(
        analogous.transform(new, cross=cdist(new, X[:20])),
        AnalogousBars().fit_transform(new, X[:20]),
    )
    with pytest.raises(ValueError, match=r"Give cross too, with shape \(90, 20\)"):
        analogous.transform(new)


def test_refit_drops_what_no_longer_applies():
    estimator = PersistentExtension(reducer=PCA(1)).fit(X).set_params(reducer=None).fit(X, X)
    assert not hasattr(estimator, "reducer_")


def test_summary_in_terminal_and_notebook():
    trefoil = make_trefoil(random_state=0)
    summary = PersistentExtension(reducer=PCA(2)).fit(trefoil).summary()
    assert summary.statuses == ["split"] or summary.rivals[0]
    assert max(map(len, str(summary).splitlines())) <= 100
    assert summary._repr_html_().count("<tr>") == 2
    many = PersistentExtension(bars="all").fit(make_torus(300, random_state=0)).summary()
    assert f"and {len(many.statuses) - 40} more" in many


def test_landmarks_cover_both_views_and_say_so():
    big = make_circle(3000, random_state=0)
    Y = np.c_[big, np.random.default_rng(0).random(3000)]
    estimator = PersistentExtension(n_landmarks=200, random_state=3).fit(big, Y)
    exact = PersistentExtension().fit(big, Y)
    for name, points in zip("XY", (big, Y), strict=True):
        landmarks = estimator.landmarks_[name]
        radius = cdist(points, points[landmarks.indices]).min(axis=1).max()
        assert_allclose([landmarks.cover_radius, landmarks.error_bound], [radius, 2 * radius])
        ends = [getattr(e, f"barcode_{name.lower()}_")[0] for e in (estimator, exact)]
        assert abs(ends[0] - ends[1]).max() <= landmarks.error_bound
    assert estimator.landmarks_["Y"].cover_radius < 0.25
    edges = estimator.barcode_x_.cycle(0).simplices
    assert np.isin(edges, estimator.landmarks_["X"].indices).all()
    lengths = np.linalg.norm(big[edges[:, 0]] - big[edges[:, 1]], axis=1)
    assert lengths.max() == pytest.approx(estimator.barcode_x_[0, 0])
    assert "200 landmarks of 3000 rows" in estimator.summary()
    assert exact.landmarks_ == {}
    rows = [
        PersistentExtension(n_landmarks=200, random_state=seed).fit(big, Y).landmarks_["X"].indices
        for seed in (3, 4)
    ]
    assert [np.array_equal(r, estimator.landmarks_["X"].indices) for r in rows] == [True, False]


def test_analogous_bars_take_landmarks_on_each_side():
    first, second = make_circle(900, random_state=0), make_circle(500, random_state=1)
    estimator = AnalogousBars(n_landmarks=50).fit(first, second)
    match = estimator.matches_[0]
    assert np.isin(match.y_cycle.vertices, estimator.landmarks_["Y"].indices).all()
    assert np.isin(match.x_cycle.vertices, estimator.landmarks_["X"].indices).all()
    given = AnalogousBars(n_landmarks=50, metric="precomputed")
    assert_array_equal(
        given.fit_transform(pdist(first), pdist(second), cdist(first, second)),
        estimator.transform(),
    )
