"""Clusters that no gap parts, against what is known of the data."""

import importlib

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.spatial.distance import pdist
from scipy.special import softmax
from sklearn.datasets import load_digits, load_iris, load_wine, make_blobs, make_moons
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score
from sklearn.preprocessing import scale

from skanalogous import compare_clusters, topology_preservation_score

from ..graphs.shapes import ring_with_outliers
from ..sweeps import sweep
from .shapes import ONE_PIECE, types

SEEDS = pytest.mark.parametrize("seed", range(3))


def found_in(X, **options):
    return compare_clusters(X, X, **options).labels_x


def agreement(truth, found):
    """Among the rows that are no strays, which must be most."""
    assert np.mean(found == -1) < 0.1
    return adjusted_rand_score(truth[found >= 0], found[found >= 0])


@pytest.mark.parametrize("n_columns", [2, 10, 30])
def test_the_report_tells_a_valley_from_a_gap(n_columns):
    n_right = 0
    for seed in range(10):
        X, truth = types([[0, 0], [4.5, 0], [0, 25]], [700, 500, 300], seed, n_columns)
        report = compare_clusters(X, X)
        # In few columns, chance can leave a real gap between the first two.
        if report.touching == {0: [1], 1: [0], 2: []}:
            n_right += 1
            assert agreement(truth, report.labels_x) > 0.85
            assert "touches 1" in report
            assert "apart" in report
    assert n_right >= 7


def test_a_report_of_gaps_alone_says_nothing_of_touching():
    X = types([[0, 0], [25, 0]], [100, 100])[0]
    report = compare_clusters(X, X)
    assert report.touching == {0: [], 1: []}
    assert "touch" not in report


@SEEDS
def test_touching_clusters_may_be_parted_or_left_but_not_laid_on_each_other(seed):
    X, truth = types([[0, 0], [4.5, 0]], [400, 400], seed)
    left, parted, laid = (X[:, :2] + np.outer(truth, [shift, 0]) for shift in (0, 20, -4.5))
    for Y in (left, parted):
        report = compare_clusters(X, Y)
        assert report.statuses == {0: "preserved", 1: "preserved"}
        assert "invented" not in report.statuses_y.values()
        assert report.score > 0.95
    report = compare_clusters(X, laid)
    assert report.statuses == {0: "merged", 1: "merged"}
    assert report.score < 0.5


@SEEDS
def test_moons_that_touch(seed):
    X, truth = make_moons(2000, noise=0.12, random_state=seed)
    assert agreement(truth, found_in(X)) > 0.9


def test_standardised_iris_has_setosa_apart():
    X, species = load_iris(return_X_y=True)
    X = scale(X)
    assert agreement(species == 0, found_in(X)) == 1
    good = PCA(2).fit_transform(X)
    bad = good + np.outer(species == 0, good[species == 1].mean(0) - good[species == 0].mean(0))
    assert topology_preservation_score(X, bad) < topology_preservation_score(X, good) - 0.3


def test_the_three_wines():
    X, cultivars = load_wine(return_X_y=True)
    assert agreement(cultivars, found_in(scale(X))) > 0.7


@SEEDS
def test_class_probabilities_have_their_classes(seed):
    truth = np.arange(1200) % 8
    X = softmax(np.random.default_rng(seed).normal(0, 2.5, (1200, 8)) + 9 * np.eye(8)[truth], 1)
    assert adjusted_rand_score(truth, found_in(X)) > 0.7


@SEEDS
def test_many_groups_of_ten(seed):
    X, truth = make_blobs(400, centers=40, n_features=50, random_state=seed)
    report = compare_clusters(X, X)
    assert agreement(truth, report.labels_x) > 0.85
    assert not any(report.touching.values())


def test_a_matrix_has_the_valleys_of_its_points():
    X = types([[0, 0], [4, 0]], [300, 300])[0]
    assert found_in(X).max() == 1
    assert_array_equal(found_in(pdist(X), metric="precomputed"), found_in(X))


@pytest.mark.parametrize("n_rows", sweep([100, 50, 400]))
def test_shapes_in_one_piece_are_seldom_cut(n_rows):
    rngs = map(np.random.default_rng, range(10))
    is_cut = [found_in(shape(n_rows, rng)).any() for rng in rngs for shape in ONE_PIECE.values()]
    assert np.mean(is_cut) <= 0.05


@SEEDS
@pytest.mark.parametrize("length", [100, 300, 1000])
def test_a_long_strip_is_one_cluster_that_y_can_split(length, seed):
    X = np.random.default_rng(seed).random((2500, 2)) * [length, 1]
    report = compare_clusters(X, X + np.outer(X[:, 0] > length / 2, [length, 0]))
    assert report.statuses == {0: "split"}


def test_outliers_do_not_cut_a_dense_ring_into_arcs():
    assert found_in(ring_with_outliers(5000, 0.05)[0]).max() == 0


def test_a_faint_saddle_that_y_opens_is_seldom_invented():
    n_invented = 0
    for seed in range(10):
        X = types([[0, 0], [3.8, 0]], [750, 750], seed, n_columns=2)[0]
        report = compare_clusters(X, X + np.outer(X[:, 0] > 1.9, [9, 0]))
        n_invented += "invented" in report.statuses_y.values()
    assert n_invented <= 2


@SEEDS
def test_small_clusters_beside_a_large_one_and_in_few_rows(seed):
    X, truth = types([[0, 0], [14, 0], [0, 14]], [800, 16, 17], seed)
    assert agreement(truth, found_in(X)) > 0.95
    X, truth = types([[0, 0], [14, 0], [0, 14]], [8, 8, 8], seed)
    assert agreement(truth, found_in(X)) == 1


@SEEDS
@pytest.mark.parametrize("distance", [30, 10_000])
def test_ten_rows_that_lie_far_off_are_a_cluster(distance, seed):
    X, truth = types([[0, 0], [distance, 0]], [1000, 10], seed)
    assert agreement(truth, found_in(X)) == 1


@SEEDS
def test_skewed_and_heavy_tails_are_no_clusters(seed):
    rng = np.random.default_rng(seed)
    for X in (rng.exponential(size=(800, 4)), rng.standard_t(3, (800, 8)), rng.random((800, 5))):
        assert not found_in(X).any()


def test_subsamples_have_much_the_same_clusters():
    X = load_digits().data
    whole = found_in(X)
    for seed in range(3):
        rows = np.random.default_rng(seed).random(len(X)) < 0.9
        assert adjusted_rand_score(whole[rows], found_in(X[rows])) > 0.8


def test_five_cell_lines_and_six_plain_clusters(shared_data):
    cells = np.load(shared_data / "layout_trials" / "data" / "real_five_cell_lines.npz")
    found = found_in(cells["X"])
    assert found.max() + 1 == 5
    assert agreement(cells["classes"], found) > 0.95
    plain = np.load(shared_data / "data" / "six_clusters.npz")
    found, is_known = found_in(plain["X"]), plain["labels"] >= 0
    assert found.max() + 1 == 6
    assert agreement(plain["labels"][is_known], found[is_known]) > 0.95


@pytest.mark.parametrize(
    ("name", "real", "made_up"), [("ours", 0.40, 0.98), ("our k", 0.38, 0.79)], ids=["found", "k"]
)
@pytest.mark.filterwarnings("ignore")
def test_the_trials(name, real, made_up, shared_data, monkeypatch):
    monkeypatch.syspath_prepend(shared_data / "cluster_trials")
    finder = importlib.import_module("finder")
    folders = [shared_data / f"{kind}_trials" / "data" for kind in ("cluster", "layout")]
    found = finder.judged(folders, finder.FINDERS[name])
    assert found["real"] >= real
    assert found["made-up"] >= made_up
    assert found["whole"] <= 0.1
