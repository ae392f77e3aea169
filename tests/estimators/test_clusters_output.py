"""Both estimators with output="clusters", and what they say of data that has no loop."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.cluster import DBSCAN, KMeans
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from skanalogous import AnalogousBars, PersistentExtension, compare_clusters, match_clusters
from skanalogous._comparison import view
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration
from skanalogous.plot import ExtensionDisplay, MatchingDisplay, PhaseDisplay

from ..clusters.shapes import blobs, cut, laid, types

X, TRUTH, KEPT = blobs()
HARMED = cut(laid(KEPT, TRUTH, 3, 2), TRUTH == 0, 0.4)
OTHER = types(12 * np.eye(5)[[1, 4, 0]], [140, 110, 90], seed=1)[0]
NEW = blobs(seed=1)[0][:400]
NAMES = ["x_cluster", "y_cluster", "x_rows", "y_rows", "strength"]


def bars(**options):
    return AnalogousBars(output="clusters", **options)


def extension(**options):
    return PersistentExtension(output="clusters", **options)


def kmeans(k=4):
    return KMeans(k, n_init=3, random_state=0)


def pairs(table):
    return table[:, :2].astype(int).tolist()


@pytest.fixture
def no_barcodes(monkeypatch):
    monkeypatch.delattr(view, "rips_of")


@pytest.mark.parametrize("cross", [None, cdist(X, OTHER, "cityblock")], ids=["points", "cross"])
def test_two_sets(cross, no_barcodes):
    fitted, expected = bars().fit(X, OTHER, cross), match_clusters(X, OTHER, cross)
    table = fitted.transform()
    assert pairs(table) == [[0, 2], [1, 0], [2, -1], [3, -1], [-1, 1]]
    # A stray or two may be left out.
    sizes = [[150, 90], [120, 140], [100, 0], [80, 0], [0, 110]]
    assert table[:, 2:4] == pytest.approx(np.array(sizes), abs=2)
    assert table[:, 4].tolist() == [*expected.strengths.values(), 0, 0, 0]
    assert str(fitted.summary()) == str(fitted.clusters_) == str(expected)
    assert fitted.score() == fitted.score(X, OTHER, cross) == expected.score
    assert not hasattr(fitted, "matches_")


def test_two_views(no_barcodes):
    fitted, expected = extension().fit(X, HARMED), compare_clusters(X, HARMED)
    assert str(fitted.summary()) == str(expected)
    assert fitted.score() == expected.score
    table = fitted.transform()
    assert pairs(table) == [[0, 2], [0, 3], [1, 1], [2, 0], [3, 0]]
    back = extension(source="Y").fit(HARMED, X)
    assert str(back.clusters_) == str(expected)
    assert sorted(pairs(back.transform()[:, 1::-1])) == pairs(table)


def test_a_scrambled_cluster_has_no_partner():
    table = extension().fit_transform(X, np.random.default_rng(0).normal(size=KEPT.shape))
    assert pairs(table) == [[0, -1], [1, -1], [2, -1], [3, -1], [-1, 0]]


FITS = {
    "sets": (bars(), (X, OTHER)),
    "labels": (bars(), (X, 10 * TRUTH)),
    "centres": (bars(), (X, kmeans().fit(X).cluster_centers_)),
    "kmeans": (bars(clusterer=kmeans()), (X,)),
    "dbscan": (bars(clusterer=DBSCAN(4.5)), (X,)),
    "reducer": (extension(reducer=PCA(3)), (X,)),
    "metric": (extension(metric_y="cityblock"), (X,)),
}


@pytest.mark.parametrize("name", FITS)
def test_every_way_to_fit_pickles_and_takes_new_rows(name, no_barcodes):
    estimator, data = FITS[name]
    fitted = clone(estimator).fit(*data)
    table, again = fitted.transform(), pickle.loads(pickle.dumps(fitted))
    for found in (again.transform(), again.transform(X), again.transform(*data)):
        assert_array_equal(found, table)
    assert (str(again.summary()), again.score()) == (str(fitted.summary()), fitted.score())
    assert again.get_feature_names_out().tolist() == NAMES
    of_new = again.transform(NEW)
    assert sorted(of_new[:, 1]) == sorted(table[:, 1])
    assert 390 <= of_new[:, 2].sum() <= 400
    if name != "sets":
        assert len(table) == 4
        assert fitted.score() > 0.95


def test_labels_keep_their_numbers():
    for estimator in (bars(), extension()):
        assert pairs(estimator.fit_transform(X, 10 * TRUTH)) == [[k, 10 * k] for k in range(4)]
        assert len(estimator.transform(X + 1e-9)) == 4


def test_medoids_of_a_matrix():
    fitted = bars(metric="precomputed").fit(cdist(X, X), TRUTH)
    assert_array_equal(TRUTH[fitted.Y_], range(4))
    assert set(fitted.clusters_.statuses.values()) == {"preserved"}
    with pytest.raises(ValueError, match=r"Give cross too, with shape \(400, 4\)"):
        fitted.transform(cdist(NEW, NEW))
    assert len(fitted.transform(cdist(NEW, NEW), cross=cdist(NEW, X[fitted.Y_]))) == 4


@pytest.mark.parametrize(
    ("pipeline", "name", "values", "best"),
    [
        (make_pipeline(PCA(), extension(source="Y")), "pca__n_components", [1, 3], 3),
        (
            make_pipeline(kmeans(), bars(input="cluster_distances")),
            "kmeans__n_clusters",
            [2, 3, 4, 5, 8],
            4,
        ),
    ],
    ids=["PCA", "k-means"],
)
def test_in_a_pipeline_and_a_search(pipeline, name, values, best, no_barcodes):
    search = GridSearchCV(pipeline, {name: values}, cv=2).fit(X, X)
    assert search.best_params_ == {name: best}
    search.best_estimator_[-1].set_output(transform="pandas")
    frame = search.transform(X)
    assert frame.columns.tolist() == NAMES
    assert sorted(frame.x_cluster) == sorted(frame.y_cluster) == [0, 1, 2, 3]


def test_it_needs_no_room_for_all_pairs():
    large = types([[0], [12]], [4000] * 2, n_columns=3)[0]
    assert len(bars(max_memory=60e6).fit_transform(large, large + 0.1)) == 2
    with pytest.raises(MemoryError):
        AnalogousBars(max_memory=60e6).fit(large, large + 0.1)


def test_mistakes_are_named():
    with pytest.raises(ValueError, match=r"needs a second set of rows"):
        bars().fit(X)
    with pytest.raises(ValueError, match="no cross"):
        extension().fit(X, cross=X**2)
    with pytest.raises(TypeError, match="takes no Filtration"):
        extension().fit(RipsFiltration(X))
    fitted = bars().fit(X, OTHER)
    for display in (MatchingDisplay, PhaseDisplay, ExtensionDisplay):
        with pytest.raises(ValueError, match=r"clusters_\.plot"):
            display.from_estimator(fitted)
    with pytest.raises(ValueError, match="metric has changed"):
        clone(fitted).fit(X, OTHER).set_params(metric="cosine").transform(NEW)
    with pytest.raises(ValueError, match="fit it again with another output"):
        fitted.set_params(output="table").transform()
    with pytest.raises(ValueError, match="Call fit again"):
        fitted.fit(X, OTHER).set_params(output="clusters").transform()
    assert not hasattr(fitted, "clusters_")


@pytest.mark.parametrize("seed", range(3))
def test_noise_is_not_preserved(seed):
    first, second = np.random.default_rng(seed).normal(size=(2, 200, 8))
    for fitted in (AnalogousBars().fit(first, second), PersistentExtension().fit(first, 2 * first)):
        summary = fitted.summary()
        assert summary.statuses == ["noise"] * len(fitted.transform()) == ["noise"] * 5
        assert 'stands out from noise. To match clusters, set output="clusters".' in summary
        assert "preserved" not in summary


def test_gaps_that_are_noise_are_not_preserved():
    images = load_digits().data[:800]
    for fitted in (
        AnalogousBars(dimension=0).fit(images[:400], images[400:]),
        PersistentExtension(dimension=0).fit(images[:300], images[:300, :30]),
    ):
        assert set(fitted.summary().statuses) == {"noise"}
        assert str(fitted.summary()).count('output="clusters"') == 1


def test_bars_that_were_asked_for_keep_their_table():
    points = np.random.default_rng(0).normal(size=(100, 8))
    assert (
        PersistentExtension(bars=2).fit(points, 2 * points).summary().statuses == ["preserved"] * 2
    )
    assert 'output="clusters"' in PersistentExtension(dimension=0).fit(X, KEPT).summary()


def test_a_pipeline_without_its_second_copy_says_so():
    ring, pipeline = make_circle(100, random_state=0), make_pipeline(PCA(2), PersistentExtension())
    assert "compared with itself" in pipeline.fit(ring)[-1].summary()
    assert "itself" not in pipeline.fit(ring, ring)[-1].summary()
    with pytest.warns(UserWarning, match=r"y looks like class labels.*fit\(X, X\)"):
        pipeline.fit(ring, np.arange(100) % 3)
