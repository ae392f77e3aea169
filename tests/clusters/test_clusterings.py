"""A clustering that the user brings: its words, and its score."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.cluster import DBSCAN, KMeans
from sklearn.datasets import load_digits, load_iris, load_wine
from sklearn.decomposition import PCA
from sklearn.neighbors import kneighbors_graph
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler, scale

from skanalogous import compare_clusters, make_topology_scorer

from .shapes import ONE_PIECE, blobs, types

X, TRUTH, KEPT = blobs()
ANIMALS = ["ant", "bee", "cow", "doe"]
NAMES = np.array(ANIMALS)[TRUTH]
SEEDS = pytest.mark.parametrize("seed", range(3))


class Fixed(ClusterMixin, BaseEstimator):
    def __init__(self, labels=None):
        self.labels = labels

    def fit(self, X, y=None):
        self.labels_ = self.labels
        return self


def kmeans(k):
    return KMeans(k, n_init=3, random_state=0)


@pytest.mark.parametrize(
    "labels",
    [NAMES, NAMES.tolist(), NAMES[:, None], pd.Series(NAMES, dtype="category"), pl.Series(NAMES)],
    ids=lambda labels: type(labels).__name__,
)
def test_clusters_go_by_their_own_names(labels):
    report = compare_clusters(X, labels)
    assert report.statuses_y == dict.fromkeys(ANIMALS, "preserved")
    assert report.labels_y.tolist() == NAMES.tolist()
    assert report.score == 1


def test_numbers_keep_their_values_and_their_order():
    numbers = np.array([30, 2, 10, 1])[TRUTH]
    for labels in (numbers, numbers.astype(float), numbers.tolist()):
        report = compare_clusters(X, labels)
        assert list(report.statuses_y) == [1, 2, 10, 30]
        assert_array_equal(report.labels_y, numbers)
    assert list(compare_clusters(X, numbers.astype(str)).statuses_y) == ["1", "2", "10", "30"]


def test_fractions_and_a_column_of_numbers_are_an_embedding():
    for Y in (KEPT[:, 0], 10 * TRUTH[:, None]):
        assert list(compare_clusters(X, Y).statuses_y) == [0, 1, 2, 3]


@pytest.mark.filterwarnings("ignore:The pipeline")
@pytest.mark.parametrize("clusterer", [kmeans(2), make_pipeline(PCA(5), kmeans(6)), DBSCAN(3)])
def test_a_clusterer_its_labels_and_the_scorer_agree(clusterer):
    report, labels = compare_clusters(X, clusterer), clusterer.fit_predict(X)
    assert_array_equal(report.labels_y, labels)
    assert str(report) == str(compare_clusters(X, labels))
    assert report.score == make_topology_scorer(part="clusters")(Fixed(labels).fit(X), X)


def test_each_word():
    labels = np.array(["left", "pair", "pair", "whole"], object)[TRUTH]
    labels[(TRUTH == 0) & (X[:, 5] > 0)] = "right"
    report = compare_clusters(X, labels)
    assert report.statuses_y == {
        "left": "invented",
        "pair": "merged",
        "right": "invented",
        "whole": "preserved",
    }
    assert report.statuses == {0: "split", 1: "merged", 2: "merged", 3: "preserved"}
    assert "not set apart from right of Y" in report
    assert "has rows of clusters 1, 2 of X" in report


def test_a_merged_cluster_names_those_of_x_however_few_y_has():
    assert "has rows of all 4 clusters of X" in compare_clusters(X, ["all"] * len(X))


def test_noise_and_missing_labels_are_no_cluster():
    for labels in (np.where(TRUTH == 3, -1, TRUTH), np.where(TRUTH == 3, None, NAMES)):
        report = compare_clusters(X, labels)
        assert list(report.statuses_y.values()) == ["preserved"] * 3
        assert report.statuses[3] == "lost"
        assert "Rows that Y calls noise: 80." in report
        assert not report.row_scores[TRUTH == 3].any()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("part", ["clusters", "score"])
@pytest.mark.parametrize("data", [X, X[TRUTH == 0]], ids=["four clusters", "one"])
def test_calling_rows_noise_never_pays(data, part):
    scorer = make_topology_scorer(part=part)
    for k in (1, 3, 4, 7):
        labels = kmeans(k).fit_predict(data)
        # The rows go at random, or a cluster at a time.
        for order in (np.random.default_rng(k).permutation(len(data)), np.argsort(labels)):
            scores = []
            for share in (0, 0.1, 0.3, 0.6, 1):
                fewer = labels.copy()
                fewer[order[: int(share * len(data))]] = -1
                scores.append(scorer(Fixed(fewer).fit(data), data))
            assert scores == sorted(scores, reverse=True)
            assert scores[-1] == 0


@SEEDS
@pytest.mark.parametrize("n_columns", [2, 3, 10])
def test_types_that_overlap_a_little_are_not_invented(n_columns, seed):
    points, truth = types([[0, 0], [4, 0], [0, 15]], [450, 250, 300], seed, n_columns)
    assert "invented" not in compare_clusters(points, truth).statuses_y.values()


def test_thin_evidence_is_unclear():
    points, species = load_iris(return_X_y=True)
    report = compare_clusters(scale(points), species)
    assert report.statuses_y == {0: "preserved", 1: "unclear", 2: "unclear"}
    few = np.where(np.arange(len(X)) < 3, "few", NAMES)
    assert compare_clusters(X, few).statuses_y["few"] == "unclear"


@pytest.mark.parametrize("shape", ONE_PIECE)
def test_no_part_of_one_piece_is_called_real(shape):
    report = compare_clusters(ONE_PIECE[shape](600, np.random.default_rng(0)), kmeans(4))
    assert set(report.statuses_y.values()) <= {"invented", "unclear"}
    assert report.score < 0.5


def test_noise_around_a_cluster_is_no_gap():
    square = np.random.default_rng(0).random((1000, 2))
    labels = np.select([square[:, 0] < 0.4, square[:, 0] > 0.6], [0, 1], -1)
    assert compare_clusters(square, labels).statuses_y == {0: "invented", 1: "invented"}
    scrap = compare_clusters(square, np.where(np.arange(1000) < 10, 0, -1))
    assert (scrap.statuses, scrap.statuses_y) == ({0: "lost"}, {0: "unclear"})


def test_both_sides_of_an_uneven_cut_are_invented():
    report = compare_clusters(X, np.where((TRUTH == 0) & (X[:, 5] > 0.6), "cap", NAMES))
    assert report.statuses_y["cap"] == report.statuses_y["ant"] == "invented"


def test_a_cluster_with_rows_from_far_apart_is_merged():
    report = compare_clusters(X, np.where(TRUTH < 2, np.arange(len(X)) % 2, TRUTH))
    assert report.statuses_y == {0: "merged", 1: "merged", 2: "preserved", 3: "preserved"}


def test_what_is_shattered_or_much_thinned_is_not_preserved():
    thinned = np.where(np.arange(len(X)) % 20 < 9, -1, TRUTH)
    for labels in (kmeans(150), np.arange(len(X)).astype(str), thinned):
        assert "preserved" not in compare_clusters(X, labels).statuses.values()


def test_outliers_are_no_cluster():
    points = np.vstack([X, np.full(10, 200), np.full(10, -200)])
    assert compare_clusters(points, np.append(TRUTH, [4, 4])).statuses_y[4] == "unclear"


def test_a_graph_calls_no_touching_classes_invented():
    points, cultivars = load_wine(return_X_y=True)
    graph = kneighbors_graph(scale(points), 15, mode="distance")
    report = compare_clusters(graph, cultivars, metric="precomputed")
    assert "invented" not in report.statuses_y.values()


def test_a_pipeline_that_scales_is_warned_of():
    with pytest.warns(UserWarning, match="give their output as X"):
        compare_clusters(load_wine().data, make_pipeline(StandardScaler(), kmeans(3)))


def test_many_small_clusters_and_categories_are_labels_too():
    many = np.arange(len(X)) % 300
    for labels in (many, pd.DataFrame({"k": pd.Categorical(7 * many)})):
        assert len(compare_clusters(X, labels).statuses_y) == 300
    assert compare_clusters(X, [None] * len(X)).score == 0
    as_text = np.where(TRUTH == 3, -1, TRUTH).astype(str)
    assert compare_clusters(X, as_text).labels_y.tolist() == as_text.tolist()


def test_the_scorer_picks_k_where_clusters_touch():
    scorer = make_topology_scorer(part="clusters")
    corners = types(4.5 * np.eye(5) / np.sqrt(2), [200] * 5)[0]
    for points, best in ((scale(load_wine().data), 3), (corners, 5)):
        assert max(range(1, 9), key=lambda k: scorer(kmeans(k).fit(points), points)) == best


def test_the_order_of_rows_and_the_names_change_nothing():
    points = load_digits().data[:800]
    labels, order = kmeans(16).fit_predict(points), np.random.default_rng(0).permutation(800)
    before, after = (
        compare_clusters(points, labels),
        compare_clusters(points[order], 15 - labels[order]),
    )
    assert after.score == before.score
    assert {15 - name: word for name, word in after.statuses_y.items()} == before.statuses_y


@SEEDS
def test_labels_that_are_no_groups_are_mixed(seed):
    shuffled = np.random.default_rng(seed).permutation(NAMES)
    for Y in (KEPT, KEPT[:, 1], NAMES):
        report = compare_clusters(X, Y, labels=shuffled)
        assert report.label_statuses == dict.fromkeys(ANIMALS, "mixed")
        assert "nothing to keep" in report


def test_a_label_that_is_a_region_of_one_piece_is_not_mixed():
    sheet = ONE_PIECE["sheet"](600, np.random.default_rng(0))
    report = compare_clusters(sheet, sheet[:, :2], labels=(4 * sheet[:, 0]).clip(0, 3).astype(int))
    assert set(report.label_statuses.values()) == {"preserved"}


def test_it_pickles_and_draws():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    report = compare_clusters(X, kmeans(6).fit_predict(X).astype(str), labels=NAMES)
    again = pickle.loads(pickle.dumps(report))
    assert (str(again), again._repr_html_()) == (str(report), report._repr_html_())
    assert (again.statuses_y, again.touching) == (report.statuses_y, report.touching)
    display = again.plot()
    assert "invented" in display.ax_.get_title()
    pyplot.close(display.figure_)


def test_mistakes_are_named():
    for labels in (NAMES, TRUTH):
        with pytest.raises(ValueError, match=r"Y has shape \(449,\), and X has 450 rows"):
            compare_clusters(X, labels[1:])
    with pytest.raises(ValueError, match="indexes of X and Y"):
        compare_clusters(pd.DataFrame(X), pd.Series(NAMES).sort_values())
