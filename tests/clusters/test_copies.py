"""Rows that are repeated, nearly repeated, or made of whole numbers."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.spatial.distance import pdist
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

from skanalogous import compare_clusters, make_topology_scorer

from .shapes import blobs, laid

SEEDS = pytest.mark.parametrize("seed", range(3))


@SEEDS
@pytest.mark.parametrize("n_copies", [30, 300])
def test_near_copies_count_as_copies(n_copies, seed):
    X, truth, Y = blobs(seed=seed)
    rows = np.append(np.arange(len(X)), np.zeros(n_copies, int))
    rounding = np.random.default_rng(seed).normal(0, 1e-6, X[rows].shape)
    exact, near = (compare_clusters(X[rows] + e, laid(Y, truth)[rows]) for e in (0, rounding))
    assert_array_equal(near.labels_x, exact.labels_x)
    assert near.statuses == exact.statuses
    assert near.score == pytest.approx(exact.score, abs=0.01)


@SEEDS
def test_copies_that_y_draws_side_by_side_are_not_split(seed):
    X, _, Y = blobs((80, 60, 60), seed)
    rng = np.random.default_rng(seed)
    rows = rng.integers(len(X), size=4000)
    report = compare_clusters(X[rows], Y[rows] + rng.normal(0, 0.01, (4000, 2)))
    assert set(report.statuses.values()) == {"preserved"}
    assert report.score > 0.95


@SEEDS
@pytest.mark.parametrize("n_columns", [1, 2, 5])
def test_whole_numbers_with_few_values(n_columns, seed):
    truth = np.arange(900) % 3
    X = np.round(np.random.default_rng(seed).normal(20 * truth[:, None], 2, (900, n_columns)))
    assert adjusted_rand_score(truth, compare_clusters(X, X).labels_x) > 0.95
    scorer = make_topology_scorer(part="clusters")
    scores = [scorer(KMeans(k, n_init=3, random_state=0).fit(X), X) for k in range(1, 6)]
    assert np.argmax(scores) + 1 == 3


@SEEDS
@pytest.mark.parametrize("metric", ["euclidean", "hamming"])
def test_yes_or_no_columns(metric, seed):
    rng, truth = np.random.default_rng(seed), np.arange(900) % 3
    patterns = np.repeat(np.eye(3, dtype=bool), 4, axis=1)
    X = (patterns[truth] ^ (rng.random((900, 12)) < 0.06)).astype(float)
    assert adjusted_rand_score(truth, compare_clusters(X, X, metric=metric).labels_x) > 0.9
    coins = rng.integers(2, size=(900, 12))
    assert not compare_clusters(coins, coins, metric=metric).labels_x.any()


@pytest.mark.parametrize("seed", range(10))
def test_tied_points_score_as_their_matrix_does(seed):
    rng = np.random.default_rng(seed)
    X = rng.integers([60, 3], size=(120, 2)) * [0.1, rng.choice([0.3, 1, 5])]
    Y = rng.integers(8, size=(120, 2))
    of_matrices = compare_clusters(pdist(X), pdist(Y), metric="precomputed")
    assert of_matrices.score == pytest.approx(compare_clusters(X, Y).score, abs=0.05)
