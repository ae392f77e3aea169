"""Loops that noise nearly hides."""

import pickle

import numpy as np
import pytest
from scipy.stats import binom
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from skanalogous import PersistentExtension, make_topology_scorer, topology_preservation_score
from skanalogous.metrics import permutation_test, topology_preservation_report

from ..sweeps import sweep
from .shapes import TURN, buried_circle, curled_loop, drawn, on_circle, spike_counts

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")


@pytest.mark.parametrize("seed", sweep(range(3)))
@pytest.mark.parametrize("has_folds", [False, True])
def test_a_search_keeps_two_components_of_a_buried_circle(seed, has_folds):
    X, _ = buried_circle(seed)
    rows = np.arange(len(X))
    search = GridSearchCV(
        PCA(random_state=0),
        {"n_components": [1, 2]},
        scoring=make_topology_scorer(),
        cv=5 if has_folds else [(rows, rows)],
    )
    assert search.fit(X).best_params_ == {"n_components": 2}


def test_a_pipeline_is_scored_from_the_side_of_its_source():
    X, _ = buried_circle(0)
    line, ring = (
        make_pipeline(PCA(k, random_state=0), PersistentExtension(source="Y")).fit(X, X).score(X, X)
        for k in (1, 2)
    )
    assert ring > line + 0.02


@pytest.mark.parametrize("seed", sweep(range(3)))
@pytest.mark.parametrize("noise", [0.1, 0.2])
def test_a_search_picks_enough_clusters_for_a_noisy_ring(seed, noise):
    X, _ = buried_circle(seed, 600, noise)
    rows = np.arange(len(X))
    search = GridSearchCV(
        KMeans(random_state=0),
        {"n_clusters": [2, 3, 8, 12]},
        scoring=make_topology_scorer(),
        cv=[(rows, rows)],
    )
    assert search.fit(X).best_params_["n_clusters"] >= 8


@pytest.mark.parametrize("seed", sweep(range(3)))
@pytest.mark.parametrize("make", [spike_counts, buried_circle])
def test_a_closed_ring_beats_every_broken_one(make, seed):
    X, angles = make(seed)
    folded = drawn(angles, seed)
    folded[:, 1] *= np.clip(folded[:, 0], 0, 1)
    broken = {
        "torn": drawn(0.7 * angles, seed),
        "half folded": folded,
        "flat": drawn(angles, seed)[:, 0],
        "wound twice": drawn(2 * angles, seed),
        "shuffled": drawn(np.random.default_rng(seed).permutation(angles), seed),
    }
    closed = topology_preservation_score(X, drawn(angles, seed))
    assert closed > 0.95
    for name, Y in broken.items():
        assert topology_preservation_score(X, Y) < closed - 0.01, name


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", sweep(range(3)))
def test_a_loop_that_is_brought_out_is_revealed_and_not_invented(seed):
    X, angles = buried_circle(seed)
    Y = drawn(angles, seed)
    report = topology_preservation_report(X, Y)
    assert (report.n_prominent_x, report.n_revealed, report.precision) == (0, 1, 1)
    assert "n_revealed=1" in repr(report)

    estimator = PersistentExtension().fit(X, Y)
    (match,) = estimator.matches_
    assert (match.status, match.y_bar) == ("preserved", 0)
    summary = estimator.summary()
    assert "revealed" in summary
    assert "0.00 / 1.00" in summary
    assert "stands out from noise" not in summary
    assert str(pickle.loads(pickle.dumps(estimator)).summary()) == str(summary)

    from_y = PersistentExtension(source="Y").fit(X, Y).summary()
    assert "revealed" in from_y
    assert from_y.statuses != ["lost"]


@pytest.mark.parametrize("seed", sweep(range(3)))
def test_a_ring_that_x_lacks_is_invented(seed):
    rng = np.random.default_rng(seed)
    angles = rng.uniform(0, TURN, 400)
    for X in (drawn(0.7 * angles, seed), rng.normal(size=(400, 3)), angles[:, None]):
        with pytest.warns(UndefinedMetricWarning, match="only of invented loops"):
            alone = topology_preservation_report(X, drawn(angles, seed + 1), dimension=1)
        for report in (alone, topology_preservation_report(X, drawn(angles, seed + 1))):
            assert report.n_revealed == 0
            assert report.score < 0.3
        assert "and invented: Y bar 0" in (
            PersistentExtension(bars=0).fit(X, drawn(angles, seed + 1)).summary()
        )


@pytest.mark.parametrize("bars", ["auto", 2])
def test_shuffles_do_not_tie_with_a_curled_loop(bars):
    X, angles = curled_loop()
    estimator = PersistentExtension(bars=bars).fit(X, on_circle(angles))
    assert permutation_test(estimator, random_state=0).pvalue == 0.005


@pytest.mark.slow
def test_a_ring_that_is_met_by_chance_is_seldom_preserved():
    matches = []
    for seed in range(60):
        X, angles = spike_counts(seed, 300)
        matches += PersistentExtension(bars=1).fit(X, drawn(2 * angles, seed)).matches_
    # Over F2 a ring wound twice is no ring, yet some first cycles go around it once.
    statuses = [match.status for match in matches if match.y_bar == 0]
    assert len(statuses) >= 4
    assert statuses.count("preserved") <= len(statuses) / 4


@pytest.mark.parametrize("n_strays", sweep([25, 50, 100]))
def test_stray_rows_do_not_undo_a_true_match(n_strays):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        angles = rng.uniform(0, TURN, 500)
        placed = np.append(rng.permutation(angles[:n_strays]), angles[n_strays:])
        (match,) = PersistentExtension().fit(drawn(angles, seed), on_circle(placed)).matches_
        # The extension itself may miss the ring. Where it meets it, the verdict must agree.
        assert (match.status == "preserved") == (match.y_bar == 0)


def test_a_revealed_bar_is_significant():
    X, angles = buried_circle(0)
    estimator = PersistentExtension().fit(X, drawn(angles, 0))
    assert permutation_test(estimator, n_permutations=19, random_state=0).pvalue == 0.05


@pytest.mark.slow
def test_picking_a_revealed_bar_keeps_the_tests_level():
    pvalues = []
    for seed in range(100):
        rng = np.random.default_rng(seed)
        unrelated = rng.normal(size=(30, 8)), drawn(rng.uniform(0, TURN, 30), seed)
        estimator = PersistentExtension().fit(*unrelated)
        pvalues.append(permutation_test(estimator, n_permutations=9, random_state=seed).pvalue)
    assert np.sum(np.array(pvalues) <= 0.1) <= binom.ppf(0.99, 100, 0.1)


@pytest.mark.parametrize(("seed", "n_rows"), [(7, 150), (0, 500)])
def test_a_rough_cycle_does_not_damage_the_true_ring(seed, n_rows):
    X, angles = buried_circle(seed, n_rows, noise=0.35)
    assert PersistentExtension().fit(X, drawn(angles, seed)).summary().statuses == ["preserved"]


def test_a_flat_lattice_has_no_faint_loop_to_lose():
    X = np.argwhere(np.ones((10, 10))) @ np.array([[1, 0], [0.5, np.sqrt(0.75)]])
    X += np.random.default_rng(0).normal(0, 1e-12, X.shape)
    assert topology_preservation_score(X, X[:, :1], dimension=1) == 1
