"""compare_clusters, against what is known to have been done."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph

from skanalogous import compare_clusters

from ..runtime.child import plain_linux, run_python
from ..sweeps import sweep
from .shapes import ONE_PIECE, blobs, cut, laid

SEEDS = pytest.mark.parametrize("seed", range(3))
KEPT = dict.fromkeys(range(4), "preserved")


@SEEDS
def test_kept(seed):
    X, truth, Y = blobs(seed=seed)
    report = compare_clusters(X, Y, labels=truth)
    for found in (report.labels_x, report.labels_y):
        assert np.sum(found == -1) <= 2
        assert_array_equal(found[found >= 0], truth[found >= 0])
    assert report.statuses == report.statuses_y == report.label_statuses == KEPT
    assert report.score == 1
    assert report.row_scores[report.labels_x >= 0].min() > 0.9


@SEEDS
def test_merged(seed):
    X, truth, Y = blobs(seed=seed)
    report = compare_clusters(X, laid(Y, truth), labels=truth)
    assert report.statuses == report.label_statuses == KEPT | {0: "merged", 1: "merged"}
    assert report.statuses_y == {0: "merged", 1: "preserved", 2: "preserved"}
    assert report.score < 0.6
    assert report.row_scores[truth < 2].mean() < 0.6 < 0.95 < report.row_scores[truth >= 2].mean()
    assert "mixes with cluster 1" in report


@SEEDS
def test_split(seed):
    X, truth, Y = blobs(seed=seed)
    report = compare_clusters(X, cut(Y, truth == 0), labels=truth)
    assert report.statuses == report.label_statuses == KEPT | {0: "split"}
    assert {report.statuses_y[c] for c in report.labels_y[truth == 0] if c >= 0} == {"invented"}
    assert {report.statuses_y[c] for c in report.labels_y[truth > 0] if c >= 0} == {"preserved"}
    assert 0.7 < report.score < 0.9
    assert "75 rows cut off" in report


@SEEDS
def test_a_small_piece_is_invented_and_the_main_one_is_not(seed):
    X, truth, Y = blobs((400, 100), seed)
    moved = cut(Y, truth == 0, 0.1)
    report, is_moved = compare_clusters(X, moved), moved[:, 1] > 20
    is_moved &= report.labels_x >= 0
    assert report.statuses == {0: "split", 1: "preserved"}
    assert report.statuses_y == {0: "preserved", 1: "preserved", 2: "invented"}
    assert report.row_scores[is_moved].max() < 0.2 < 0.7 < report.row_scores[~is_moved].mean()


@SEEDS
def test_clusters_that_abut_are_weakened(seed):
    rng = np.random.default_rng(seed)
    squares, truth = rng.random((2000, 2)), np.arange(2000) % 2
    report = compare_clusters(squares + np.outer(truth, [3, 0]), squares + np.outer(truth, [1, 0]))
    assert report.statuses == {0: "weakened", 1: "weakened"}
    assert report.statuses_y == {0: "merged"}
    assert 0.7 < report.score < 0.85


@SEEDS
def test_noise_loses_everything(seed):
    rng = np.random.default_rng(seed)
    for X in (blobs((400, 300, 300), seed)[0], rng.normal(size=(1000, 5))):
        report = compare_clusters(X, rng.normal(size=(1000, 2)))
        assert set(report.statuses.values()) == {"lost"}
        assert report.score == report.row_scores.max() == 0


@pytest.mark.slow
def test_a_gap_is_invented_or_revealed_or_preserved_as_it_widens():
    def word(distance, seed):
        X = np.random.default_rng(seed).normal(size=(1000, 10))
        X[::2, 0] += distance
        return compare_clusters(X, X[:, :2] + np.outer(X[:, 0] > distance / 2, [9, 0])).statuses_y[
            1
        ]

    said = {distance: [word(distance, seed) for seed in range(10)] for distance in (1, 3, 3.5, 5)}
    assert said[1] == ["invented"] * 10
    assert "revealed" in said[3] + said[3.5]
    assert set(said[3.5]) <= {"revealed", "preserved"}
    assert said[5] == ["preserved"] * 10


def test_a_cut_that_hardly_lowers_the_score_splits_nothing():
    X = np.random.default_rng(0).normal(size=(400, 10))
    along = np.arange(len(X)) % 2 * np.eye(10)[:, :1]

    def report(distance):
        data = X + distance * along.T
        # A graph shows no valley, so X stays one cluster until the gap is plain.
        graph = kneighbors_graph(data, 20, mode="distance")
        Y = data[:, :2] + np.outer(data[:, 0] > distance / 2, [9, 0])
        return compare_clusters(graph, Y, metric="precomputed")

    # The gap is invented at the first distance and real at the second. Close in on the change.
    near, far = 2.0, 4.5
    for _ in range(12):
        middle = (near + far) / 2
        is_split = "split" in report(middle).statuses.values()
        near, far = (middle, far) if is_split else (near, middle)
    split, kept = report(near), report(far)
    assert "invented" in split.statuses_y.values()
    assert set(kept.statuses_y.values()) == {"revealed"}
    assert split.score < 0.95
    assert 0.85 < kept.score < 1


def test_labels_are_not_blamed_for_what_they_have_in_x():
    X, truth, Y = blobs()
    at_random = np.random.default_rng(0).integers(2, size=len(X))
    # One label has two parts, and two others share a cluster.
    labels = np.select([truth < 2, truth == 2, at_random == 0], ["parts", "whole", "a"], "b")
    report = compare_clusters(X, Y, labels=labels)
    assert report.label_statuses == {
        **dict.fromkeys(["parts", "whole"], "preserved"),
        **dict.fromkeys(["a", "b"], "mixed"),
    }
    assert "lies among b in X too" in report
    worse = laid(Y, truth)
    assert compare_clusters(X, worse, labels=labels).label_statuses["parts"] == "preserved"
    assert compare_clusters(X, worse, labels=labels).score == compare_clusters(X, worse).score


@SEEDS
def test_misplaced_rows_score_low(seed):
    X, truth, Y = blobs(seed=seed)
    rows = np.flatnonzero(truth == 0)[:3]
    Y[rows] += [40, 0]
    report = compare_clusters(X, Y)
    assert report.statuses == KEPT
    assert set(np.argsort(report.row_scores)[:3]) == set(rows)
    assert report.row_scores[rows].max() < 0.2


def test_an_outlier_that_y_hides_in_a_cluster_scores_low():
    X, truth, Y = blobs()
    for blob in range(4):
        hidden = np.vstack([Y, Y[truth == blob].mean(axis=0)])
        report = compare_clusters(np.vstack([X, np.full(10, 200)]), hidden)
        assert report.labels_x[-1] == -1
        assert report.row_scores[-1] <= 0.5


def test_whatever_piece_costs_score_splits_its_cluster():
    X = np.random.default_rng(0).normal(size=(2000, 2))
    report = compare_clusters(X, cut(X, np.ones(2000, bool), 0.0125))
    assert (report.statuses, report.statuses_y) == ({0: "split"}, {0: "preserved", 1: "invented"})


def test_a_shattered_cluster_that_stays_apart_is_not_lost():
    X, truth, Y = blobs((600, 600, 600))
    rng = np.random.default_rng(0)
    # Thirty tight clumps for each cluster, whose rows have nothing in common.
    clumps = 30 * truth + rng.permutation(len(X)) % 30
    centres = rng.normal(size=(90, 2)) + np.outer(np.arange(90) // 30, [20, 0])
    report = compare_clusters(X, centres[clumps] + 0.001 * Y)
    assert set(report.statuses.values()) == {"split"}


@SEEDS
def test_background_is_stray(seed):
    rng = np.random.default_rng(seed)
    truth = np.repeat([0, 1, -1], [1500, 1000, 500])
    X = rng.normal(0, 0.05, (3000, 5)) + np.outer(truth - 0.5, np.ones(5))
    X[truth < 0] = rng.uniform(-1.5, 1.5, (500, 5))
    report = compare_clusters(X, X[:, :2])
    assert adjusted_rand_score(truth, report.labels_x) > 0.95
    assert np.mean(report.labels_x[truth < 0] == -1) > 0.8
    assert report.statuses == {0: "preserved", 1: "preserved"}


@pytest.mark.parametrize("n_rows", sweep([100, 1000, 5000], quick=[100, 1000]))
@pytest.mark.parametrize("shape", ONE_PIECE)
def test_a_shape_in_one_piece_is_one_cluster(shape, n_rows):
    X = ONE_PIECE[shape](n_rows, np.random.default_rng(0))
    report = compare_clusters(X, PCA(2))
    assert not report.labels_x.any()
    assert (report.statuses, report.score) == ({0: "preserved"}, 1)


def test_the_clusters_of_the_digits_are_their_classes():
    X, digits = load_digits(return_X_y=True)
    report = compare_clusters(X, PCA(2), labels=digits)
    assert adjusted_rand_score(digits, report.labels_x) > 0.8
    assert report.label_statuses[5] == report.label_statuses[8] == "merged"


@plain_linux
@pytest.mark.slow
def test_a_small_cluster_on_a_large_sheet_by_default():
    output = run_python(
        """
import resource
rng = np.random.default_rng(0)
X = np.pad(rng.random((100_000, 2)), [(0, 0), (0, 1)])
X[:100] = rng.normal(0.5, 0.02, (100, 3))
report = compare_embeddings(X, {"flat": X[:, :2]})
clusters = report.clusters["flat"]
print(len(clusters.statuses), clusters.statuses[np.median(clusters.labels_x[:100])])
print("sought among 1," in report, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < 2**20)
"""
    )
    assert output.split() == ["2", "merged", "True", "True"]


def test_an_island_too_small_to_test_is_not_called_preserved(shared_data):
    """t-SNE draws ten twos beside the eights, though X counts them to a large cluster of ones."""
    if not (path := shared_data / "cluster_trials" / "data" / "real_digits-0.npz").exists():
        pytest.skip("SKANALOGOUS_DATA has no trials of clusters")
    trial = np.load(path)
    report = compare_clusters(trial["X"], trial["Y:tsne"])
    sizes = np.bincount(report.labels_y + 1)[1:]
    assert {word for at, word in report.statuses_y.items() if sizes[at] < 15} == {"unclear"}
    assert "too few to say" in report
