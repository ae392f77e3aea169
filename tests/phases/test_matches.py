"""A match's two phases, its winding, its tears and pinches, and the words for those."""

import pickle
import warnings

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.neighbors import kneighbors_graph

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._persistence.rips import RipsComplex
from skanalogous._persistence.tree_rips import TreeRipsComplex

from .shapes import (
    TURN,
    degrees_apart,
    error,
    flat_torus,
    on_circle,
    populations,
    ring,
    twelve_rings,
)

pytestmark = pytest.mark.filterwarnings("error")


def jittered(points, seed=0):
    return points + np.random.default_rng(100 + seed).normal(0, 0.02, points.shape)


def cut_open(angles, at):
    return on_circle(0.6 * ((angles - at) % TURN))


def figure_of_eight(angles):
    return np.column_stack([np.cos(angles), np.sin(2 * angles) / 2])


def first_match(X, Y, **options):
    return PersistentExtension(bars=1, **options).fit(X, Y).matches_[0]


@pytest.mark.parametrize("source", ["X", "Y"])
def test_two_views_share_direction_and_origin(source):
    X, angles = ring()
    match = first_match(X, jittered(on_circle(2 - angles)), source=source)
    assert error(match.x_phase, angles) < 4
    assert degrees_apart(match.x_phase, match.y_phase).max() < 10
    assert match.winding == 1


@pytest.mark.parametrize("seed", range(6))
def test_each_angle_of_a_torus_is_paired_with_itself(seed):
    X, _ = flat_torus(400, seed)
    Y = X + np.random.default_rng(seed).normal(0, 0.06, X.shape)
    for match in PersistentExtension(bars=2).fit(X, Y).matches_:
        assert np.median(degrees_apart(match.x_phase, match.y_phase)) < 10
        assert match.winding == 1
        assert len(match.tears) == len(match.pinches) == 0


def test_a_side_without_a_partner_has_no_phase():
    X, angles = ring()
    match = first_match(X, X[:, 0])
    assert match.y_phase is None
    assert match.winding is None
    assert error(match.x_phase, angles) < 4


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    "options", [{}, {"method": "feature"}, {"method": "feature", "source": "Y"}], ids=str
)
def test_two_populations_get_one_frame(options, seed):
    matrices, preferred = populations(seed)
    (match,) = AnalogousBars(metric="precomputed", bars=1, **options).fit(*matrices).matches_
    assert error(np.append(match.x_phase, match.y_phase), preferred) < 15
    assert match.winding == 1


def test_centres_take_the_phase_of_their_clusters():
    X, angles = ring(300)
    estimator = AnalogousBars(clusterer=KMeans(12, random_state=0)).fit(X)
    (match,) = estimator.matches_
    truth = np.append(angles, np.arctan2(estimator.Y_[:, 1], estimator.Y_[:, 0]))
    assert error(np.append(match.x_phase, match.y_phase), truth) < 4
    with pytest.raises(AttributeError, match="two views of the same rows has tears"):
        _ = match.tears


@pytest.mark.parametrize("coeff", [2, 3, 47])
@pytest.mark.parametrize("turns", [1, 2, 3, -2, 4])
def test_windings_are_told_over_every_field(turns, coeff):
    X, angles = ring(300, 0.05)
    estimator = PersistentExtension(coeff=coeff).fit(X, jittered(on_circle(turns * angles)))
    (match,) = estimator.matches_
    assert match.winding == abs(turns)
    assert np.median(degrees_apart(match.y_phase, abs(turns) * match.x_phase)) < 5 * abs(turns)
    assert ("wound" in estimator.summary()) == (turns != 1)


def test_the_summary_says_what_a_field_makes_of_a_winding():
    X, angles = ring(300, 0.05)
    twice, thrice = (jittered(on_circle(turns * angles)) for turns in (2, 3))
    summary = PersistentExtension().fit(X, twice).summary()
    assert summary.statuses == ["lost"]
    assert "wound twice around Y bar 0" in summary
    assert "coeff=3 matches it" in summary
    assert first_match(X, twice, coeff=3).y_bar == 0
    summary = PersistentExtension(psi=0.8).fit(X, thrice).summary()
    assert summary.statuses == ["preserved"]
    assert "wound three times: coeff=2 counts that as the same loop" in summary
    # Just before its death, the bar has edges of a third of a turn, which Y shrinks to nothing.
    summary = PersistentExtension().fit(X, thrice).summary()
    assert summary.statuses == ["lost"]
    assert "wound three times: it still goes around" in summary


def test_direction_goes_twice_around_orientation():
    rng = np.random.default_rng(0)
    direction, orientation = rng.uniform(0, TURN, (2, 120))
    X, Y = on_circle(direction), on_circle(orientation)
    estimator = AnalogousBars(method="feature", bars=1).fit(
        X, Y, cdist(on_circle(2 * direction), Y)
    )
    assert estimator.matches_[0].winding == 2
    assert "wound twice" in estimator.summary()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("shape", ["arc", "line"])
def test_a_cut_ring_is_torn_at_the_cut(shape, seed):
    X, angles = ring(seed=seed)
    Y = cut_open(angles, seed) if shape == "arc" else ((angles - seed) % TURN)[:, None]
    estimator = PersistentExtension().fit(X, jittered(Y))
    (match,) = estimator.matches_
    (pair,) = match.tears
    assert degrees_apart(angles[pair], seed).max() < 10
    assert np.sin(angles[pair] - seed).prod() < 0
    assert match.pinches.shape == (0, 2)
    assert f"torn between rows {pair[0]} and {pair[1]}" in estimator.summary()


def test_the_widest_tear_comes_first():
    X, angles = ring(300)
    Y = on_circle(angles)
    is_upper = angles < np.pi
    Y[is_upper] = on_circle(0.7 * angles[is_upper]) + np.array([0, 0.8])
    first, second = first_match(X, jittered(Y)).tears
    assert degrees_apart(angles[first], np.pi).max() < 10
    assert degrees_apart(angles[second], 0).max() < 10


@pytest.mark.parametrize("seed", range(4))
def test_a_figure_of_eight_is_pinched_at_the_crossing(seed):
    X, angles = ring(seed=seed)
    estimator = PersistentExtension().fit(X, jittered(figure_of_eight(angles)))
    (match,) = estimator.matches_
    (pair,) = match.pinches
    assert degrees_apart(np.sort(angles[pair]), np.array([TURN / 4, 3 * TURN / 4])).max() < 10
    assert len(match.tears) == 0
    assert f"crosses itself at rows {pair[0]} and {pair[1]}" in estimator.summary()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("n", [25, 300])
@pytest.mark.parametrize("axes", [(1, 1), (2e6, 1e6), (1, 4)])
def test_an_ellipse_is_neither_torn_nor_pinched(axes, n, seed):
    X, _ = ring(n, seed=seed)
    match = first_match(X, X * axes)
    assert match.tears.shape == match.pinches.shape == (0, 2)


def test_a_gap_that_was_there_is_no_tear_and_a_misplaced_row_no_damage():
    X, angles = ring(300)
    X = X[angles > 0.8]
    Y = jittered(X)
    Y[::40] *= -1
    match = first_match(X, Y)
    assert len(match.tears) == len(match.pinches) == 0


def test_folded_and_scrambled():
    X, _ = ring()
    assert "folded onto itself" in PersistentExtension().fit(X, X[:, 0]).summary()
    estimator = PersistentExtension().fit(X, np.random.default_rng(0).permutation(X))
    assert "scrambled" in estimator.summary()
    assert len(estimator.matches_[0].tears) > 3


def test_only_the_rings_that_were_cut_are_torn():
    X, angles, labels = twelve_rings(10)
    Y = np.where(labels[:, None] < 5, X - on_circle(angles) + cut_open(angles, 1), X)
    for match in PersistentExtension(bars=18).fit(X, Y).matches_:
        if len(own := set(labels[match.x_cycle.vertices])) == 1 and len(match.x_cycle) > 8:
            assert set(labels[match.tears.ravel()]) == {label for label in own if label < 5}


@pytest.mark.parametrize("cut", [0, 1])
def test_identical_rings_have_the_phase_of_the_loop_that_was_matched(cut):
    angles = np.arange(40) * TURN / 40
    X = np.vstack([on_circle(angles), on_circle(angles) + np.array([8, 0])])
    Y, labels = X.copy(), np.arange(80) // 40
    Y[labels == cut] = cut_open(angles, 0) + np.array([8 * cut, 0])
    estimator = PersistentExtension(metric="precomputed", metric_y="euclidean")
    kept, torn = estimator.fit(cdist(X, X).round(9), Y).matches_
    assert_array_equal(np.isnan(kept.x_phase), labels == cut)
    assert_array_equal(np.isnan(kept.y_phase), labels == cut)
    assert_array_equal(np.isnan(torn.x_phase), labels != cut)
    assert torn.tears.tolist() == [[40 * cut, 40 * cut + 39]]


def test_a_sparse_graph_is_followed_by_its_paths():
    X, angles = ring()
    graph = kneighbors_graph(X, 15, mode="distance")
    options = {"metric": "precomputed", "metric_y": "euclidean"}
    (pair,) = first_match(graph, cut_open(angles, 1), **options).tears
    assert degrees_apart(angles[pair], 1).max() < 10
    assert len(first_match(graph, X, **options).tears) == 0


def test_tears_name_the_users_rows_under_landmarks():
    X, angles = ring(2000)
    (pair,) = first_match(X, cut_open(angles, 1), n_landmarks=100).tears
    assert degrees_apart(angles[pair], 1).max() < 10


def test_a_pickle_keeps_the_answers():
    X, angles = ring()
    estimator = PersistentExtension().fit(X, jittered(figure_of_eight(angles)))
    early = pickle.loads(pickle.dumps(estimator)).matches_[0]
    (match,) = estimator.matches_
    assert degrees_apart(early.y_phase, match.y_phase).max() < 1e-4
    for loaded in (early, pickle.loads(pickle.dumps(match))):
        assert_array_equal(loaded.pinches, match.pinches)
        assert loaded.winding == match.winding == 1


def test_a_loaded_summary_has_its_words_without_a_reduction(monkeypatch):
    X, angles = ring()
    views = cut_open(angles, 1), jittered(on_circle(2 * angles))
    stored = pickle.dumps([PersistentExtension().fit(X, Y) for Y in views])
    for kind in (RipsComplex, TreeRipsComplex):
        monkeypatch.setattr(kind, "reduce", None)
    torn, wound = pickle.loads(stored)
    assert "torn between" in torn.summary()
    assert "wound twice" in wound.summary()


def test_other_dimensions_say_that_they_have_none_of_this():
    X, _ = ring(30)
    estimator = PersistentExtension(dimension=0, bars=1).fit(X, X)
    for name in ("x_phase", "y_phase", "winding", "tears", "pinches"):
        with pytest.raises(ValueError, match="Use dimension=1"):
            getattr(estimator.matches_[0], name)
    assert "preserved" in estimator.summary()


def test_words_on_embeddings_of_noisy_and_real_data(shared_data):
    """The labels of these embeddings come from the true angle, and from no homology."""
    is_damaged = {"kept": [], "broken": []}
    for name in ("gait", "neurons_strong", "photo_china", "uneven"):
        data = np.load(shared_data / "trials" / "data" / f"{name}-1.npz")
        for key in data:
            if (label := key.split(":")[0]) in is_damaged:
                match = first_match(data["X"], data[key])
                is_damaged[label].append(len(match.tears) + len(match.pinches) > 0)
    assert np.mean(is_damaged["kept"]) <= 0.1
    assert np.mean(is_damaged["broken"]) >= 0.9


@pytest.mark.parametrize("seed", range(20))
def test_no_matrix_damages_itself_whatever_its_ties_zeros_and_gaps(seed):
    upper = np.triu(np.random.default_rng(seed).choice([0, 1, 2, 3, 4, 5, np.inf], (12, 12)), 1)
    with warnings.catch_warnings(action="ignore"):
        estimator = PersistentExtension(metric="precomputed", bars=3).fit(upper + upper.T)
    for match in estimator.matches_:
        assert len(match.tears) == len(match.pinches) == 0
        assert 0 <= np.nanmin(match.x_phase) < np.nanmax(match.x_phase) < TURN
