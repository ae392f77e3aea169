"""What a summary says must agree with the score, and with itself."""

import numpy as np
import pytest
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA

from skanalogous import AnalogousBars, PersistentExtension, compare_embeddings
from skanalogous._records.records import STATUSES
from skanalogous.matching._summary import MEANINGS
from skanalogous.plot._matching import LINE_STYLES

from .shapes import TURN, buried_circle, drawn, on_circle, on_grid

ANGLES = np.random.default_rng(0).uniform(0, TURN, 200)
RING = drawn(ANGLES, 0, 0.12)


def test_every_status_has_a_meaning_and_a_line_style():
    assert MEANINGS.keys() >= set(STATUSES) == LINE_STYLES.keys()


def test_the_verdict_on_a_witness_bar_bounds_the_score():
    rng = np.random.default_rng(0)
    estimators = [
        AnalogousBars(clusterer=KMeans(n_clusters, n_init=1, random_state=seed)).fit(RING)
        for n_clusters in (3, 4, 5, 6)
        for seed in range(3)
    ]
    estimators += [
        AnalogousBars().fit(RING, drawn(rng.uniform(0, TURN, 12), seed)) for seed in range(15)
    ]
    scores = {"preserved": [], "weakened": [], "lost": []}
    for estimator in estimators:
        scores[estimator.matches_[0].status].append(estimator.score())
    assert min(scores["preserved"]) >= 0.7
    assert max(scores["lost"]) <= 0.3


@pytest.mark.parametrize("n_clusters", [2, 4])
def test_a_clear_loop_with_few_centres_is_neither_noise_nor_revealed(n_clusters):
    summary = AnalogousBars(clusterer=KMeans(n_clusters, random_state=0)).fit(RING).summary()
    assert "noise" not in summary
    assert ("perhaps not shared: X bar 0" in summary) == (n_clusters == 2)


def test_two_sets_without_a_loop_are_told_of_resistance():
    X, Y = np.random.default_rng(0).normal(size=(2, 100, 6))
    assert 'metric="resistance"' in AnalogousBars().fit(X, Y).summary()


def test_a_gap_between_clusters_is_not_filled_in_or_torn():
    line = np.random.default_rng(0).normal(size=(90, 1)) + 20 * (np.arange(90)[:, None] % 3)
    summary = PersistentExtension(dimension=0).fit(line, np.sin(line)).summary()
    assert "lost: Y does not have this cluster gap." in summary


def test_noise_in_x_does_not_make_a_true_ring_touch_itself():
    for seed in range(12):
        X, angles = buried_circle(seed, 600, 0.23)
        (match, *_) = PersistentExtension().fit(X, on_circle(angles)).matches_
        assert match.status != "preserved" or not len(match.pinches)


def test_every_embedding_has_its_share_of_the_remarks():
    angles, rings = np.tile(TURN * np.arange(20) / 20, 12), np.repeat(np.arange(12), 20)
    X = drawn(angles, 0, 0.01) + on_grid(rings, 8)
    cut = drawn(0.5 * angles, 0, 0.01) + on_grid(rings, 8)
    report = compare_embeddings(X, {"line": PCA(1), "first": cut, "last": cut})
    assert "last, loop" in report
    assert "more loops are damaged" in report


@pytest.mark.parametrize("n_rows", [16, 20, 30])
def test_a_ring_of_few_rows_has_its_tear_at_the_cut(n_rows):
    angles = TURN * np.arange(n_rows) / n_rows
    X = drawn(angles, 0, 0.02)
    cut, oval = drawn(0.6 * angles, 1, 0.02), drawn(angles, 1, 0.02) * [2, 1]
    assert PersistentExtension().fit(X, cut).matches_[0].tears.tolist() == [[0, n_rows - 1]]
    assert not len(PersistentExtension().fit(X, oval).matches_[0].tears)


@pytest.mark.parametrize("seed", [2, 3])
def test_a_half_shuffled_sphere_loses_its_void(seed):
    X = np.random.default_rng(seed).normal(size=(40, 3))
    X /= np.linalg.norm(X, axis=1, keepdims=True)
    Y, rows = X.copy(), np.random.default_rng(seed).choice(40, 20, replace=False)
    Y[rows] = X[np.random.default_rng(seed + 9).permutation(rows)]
    assert PersistentExtension(dimension=2).fit(X, Y).summary().statuses == ["lost"]
