"""What a clusterer returns: labels with any negative code, memberships, centres with more axes."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator
from sklearn.cluster import HDBSCAN, KMeans
from sklearn.datasets import make_blobs
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from skanalogous import AnalogousBars, compare_clusters, compare_embeddings, make_topology_scorer
from skanalogous.datasets import make_circle
from skanalogous.metrics import stability

from ..users import follow, refusal

X = make_circle(200, n_features=4, random_state=0)
K = 14


class Dressed(BaseEstimator):
    """k-means, which calls every tenth row noise, and hands its labels to a function."""

    def __init__(self, dress):
        self.dress = dress

    def fit_predict(self, X, y=None):
        self.kmeans_ = KMeans(K, random_state=0).fit(X)
        return self.predict(X)

    def predict(self, X):
        return self.dress(np.where(np.arange(len(X)) % 10, self.kmeans_.predict(X), -1))


def soft(labels, of_noise=0.0):
    return np.where(labels[:, None] < 0, of_noise, 0.02 + 0.6 * np.eye(K)[labels])


DRESSES = {
    "-2 and -3": lambda labels: np.where(labels < 0, -2 - np.arange(len(labels)) // 10 % 2, labels),
    "-99.0": lambda labels: np.where(labels < 0, -99.0, labels),
    "a column": lambda labels: labels[:, None],
    "memberships": soft,
    "with NaN": lambda labels: soft(labels, np.nan),
    "transposed": lambda labels: soft(labels).T,
    "a frame": lambda labels: pd.DataFrame(soft(labels)),
    "booleans": lambda labels: soft(labels) > 0.5,
    "sparse": lambda labels: sparse.csr_array(soft(labels) > 0.5),
}


def answers(clusterer):
    fitted = AnalogousBars(clusterer=clusterer).fit(X)
    return [
        *np.ravel(fitted.Y_),
        *compare_clusters(X, clusterer).labels_y,
        *np.ravel(AnalogousBars(clusterer=clusterer, output="clusters").fit(X).transform(X[:150])),
        *(make_topology_scorer(part=part)(fitted.clusterer_, X) for part in ("score", "recall")),
        *stability(fitted, X, n_resamples=1, random_state=0).scores,
    ]


@pytest.mark.parametrize("name", DRESSES)
def test_as_plain_labels(name):
    assert_allclose(answers(Dressed(DRESSES[name])), answers(Dressed(np.array)))


def test_hdbscans_code_for_rows_with_nan():
    blobs = make_blobs(300, n_features=4, random_state=0)[0]
    blobs[::10, 0] = np.nan
    fitted = HDBSCAN(min_cluster_size=20, copy=True).fit(blobs)
    assert fitted.labels_.min() == -3
    expected = compare_clusters(blobs, fitted.labels_.clip(-1), metric="nan_euclidean")
    for Y in (fitted, fitted.labels_):
        report = compare_clusters(blobs, Y, metric="nan_euclidean")
        assert (report.score, report.statuses_y) == (expected.score, expected.statuses_y)
    scorer = make_topology_scorer(part="clusters", metric="nan_euclidean")
    assert scorer(fitted, blobs) == expected.score


def test_all_noise_under_any_code_scores_zero():
    clusterer = Dressed(lambda labels: 0 * labels - 3)
    clusterer.fit_predict(X)
    assert make_topology_scorer()(clusterer, X) == 0


def test_distances_are_no_memberships():
    distances = 5 * cdist(X, KMeans(K, random_state=0).fit(X).cluster_centers_)
    message = refusal(AnalogousBars(clusterer=Dressed(lambda _: distances)).fit, X)
    labels = follow(message, "distances.argmin(axis=1)", distances=distances)["_"]
    fitted = AnalogousBars(clusterer=Dressed(lambda _: labels)).fit(X)
    assert fitted.summary().statuses == ["preserved"]


def test_labels_in_another_order():
    backwards = Dressed(lambda labels: pd.Series(labels)[::-1])
    assert "keep the order" in refusal(compare_clusters, pd.DataFrame(X), backwards)


class SeriesKMeans(BaseEstimator):
    """As tslearn's, whose series have a third axis."""

    def fit_predict(self, X, y=None):
        self.kmeans_ = KMeans(K, random_state=0).fit(np.reshape(X, (len(X), -1)))
        self.cluster_centers_ = self.kmeans_.cluster_centers_[..., None]
        return self.kmeans_.labels_

    fit = fit_predict

    def predict(self, X):
        return self.kmeans_.predict(np.reshape(X, (len(X), -1)))


@pytest.mark.filterwarnings("ignore:The pipeline's clusters")
@pytest.mark.parametrize("is_scaled", [False, True])
def test_centres_with_a_third_axis(is_scaled):
    found, expected = SeriesKMeans(), KMeans(K, random_state=0)
    if is_scaled:
        found = make_pipeline(StandardScaler(), FunctionTransformer(np.atleast_3d), found)
        expected = make_pipeline(StandardScaler(), expected)
    assert_allclose(answers(found), answers(expected))


def test_an_embedding_with_a_third_axis():
    report = compare_embeddings(X, {"series": FunctionTransformer(np.atleast_3d)})
    assert_array_equal(report.embeddings["series"], X)
