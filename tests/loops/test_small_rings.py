"""Many loops, each of them small beside the data."""

import gudhi
import numpy as np
import pytest
from sklearn.cluster import KMeans

from skanalogous import AnalogousBars, PersistentExtension, topology_preservation_score
from skanalogous.homology import SimplicialFiltration
from skanalogous.metrics import topology_preservation_report

from ..sweeps import sweep
from .shapes import TURN, drawn, on_circle, on_grid, turning_objects

RINGS = np.repeat(np.arange(12), 50)


def twelve_rings(seed, is_regular):
    if is_regular:
        angles = np.tile(TURN * np.arange(50) / 50, 12)
        return np.round(1024 * on_circle(angles)) / 1024 + on_grid(RINGS, 8), angles
    angles = np.random.default_rng(seed).uniform(0, TURN, len(RINGS))
    return drawn(angles, seed, 0.03) + on_grid(RINGS, 8), angles


@pytest.mark.parametrize("is_regular", [False, True])
@pytest.mark.parametrize("n_kept", [0, 3, 6, 9, 12])
def test_exactly_the_rings_that_were_kept_are_preserved(n_kept, is_regular):
    X, angles = twelve_rings(n_kept, is_regular)
    Y = drawn(np.where(n_kept > RINGS, angles, 0.6 * angles), 99, 0.03) + on_grid(RINGS, 30)
    estimator = PersistentExtension().fit(X, Y)
    assert len(estimator.matches_) == 12
    preserved = [match for match in estimator.matches_ if match.status == "preserved"]
    rings = sorted(np.unique(RINGS[match.x_cycle.vertices]).tolist() for match in preserved)
    assert rings == [[ring] for ring in range(n_kept)]
    assert estimator.score() == pytest.approx(n_kept / 12, abs=0.1)


@pytest.mark.parametrize("method", ["similarity", "feature"])
def test_centres_keep_small_rings(method):
    X, _ = twelve_rings(0, is_regular=True)
    estimator = AnalogousBars(method=method, clusterer=KMeans(144, random_state=0)).fit(X)
    assert estimator.summary().statuses == ["preserved"] * 12


@pytest.mark.parametrize("seed", sweep(range(3)))
def test_turning_objects_tell_rings_from_noise(seed):
    X, objects, angles = turning_objects(seed)
    rings = drawn(angles, 0) + on_grid(objects, 15)
    noise = np.random.default_rng(0).normal(size=rings.shape)
    # An object that looks alike from two sides has a second loop, which its ring lacks.
    assert 18 <= PersistentExtension().fit(X, rings).summary().statuses.count("preserved") <= 20
    assert topology_preservation_score(X, rings) > 0.8
    assert topology_preservation_score(X, noise) < 0.1


def test_the_order_of_rows_does_not_change_the_size_of_a_ring():
    X, angles = twelve_rings(0, is_regular=False)
    Y = drawn(angles, 1) * [1, 0.4] + on_grid(RINGS, 20)
    order = np.random.default_rng(0).permutation(len(X))
    for views in ((X, Y), (np.round(8 * X), np.round(8 * Y))):
        score = topology_preservation_score(*views)
        # Neither end of the range hides a change.
        assert 0.2 < score < 0.95
        assert topology_preservation_score(*(view[order] for view in views)) == score


@pytest.mark.parametrize("n_kept", [0, 1, 6])
def test_rings_that_lack_a_quarter_earn_nothing(n_kept):
    X, angles = twelve_rings(0, is_regular=True)
    Y = on_circle(np.where(n_kept > RINGS, angles, 0.75 * angles)) + on_grid(RINGS, 30)
    assert topology_preservation_score(X, Y) == pytest.approx(n_kept / 12, abs=0.05)


def test_a_bar_that_is_two_rings_is_not_measured_by_the_distance_between_them():
    angles = np.tile(TURN * np.arange(40) / 40, 2)
    is_upper = np.arange(80) >= 40
    # One ring above another: their difference is a bar, which dies when the two are joined.
    X = np.column_stack([drawn(angles, 0, 0.01), is_upper])
    Y = drawn(angles, 1, 0.01) + 50 * is_upper[:, None]
    matches = PersistentExtension().fit(X, Y).matches_
    assert len(matches[1].x_cycle.vertices) > 60
    assert [match.retention for match in matches] == pytest.approx([1, 1], abs=0.05)


def test_a_small_ring_that_is_not_prominent_is_not_invented():
    large, small = (TURN * np.arange(n_rows) / n_rows for n_rows in (200, 14))
    centre = np.array([9, 0])
    # It touches the large ring, and a row at its centre cuts its bar short.
    X = np.vstack([8 * drawn(large, 0, 0.01), drawn(small, 0, 0.03) + centre, centre])
    Y = np.vstack([drawn(large, 1, 0.01), drawn(small, 1, 0.01) + 5, [20, 20]])
    report = topology_preservation_report(X, Y)
    assert (report.n_prominent_x, report.n_prominent_y) == (1, 2)
    assert report.precision > 0.85


def ring_on_a_stalk():
    """A small ring that a line joins to a large one, and a view that shrinks only the small one."""
    large, small = (TURN * np.arange(n_rows) / n_rows for n_rows in (200, 30))
    stalk = np.column_stack([np.linspace(8.15, 9.85, 12), np.zeros(12)])
    rest, ring = np.vstack([8 * drawn(large, 0, 0.002), stalk]), drawn(small, 0, 0.02)
    rest += np.random.default_rng(0).normal(0, 0.01, rest.shape)
    return (np.vstack([rest, radius * ring + [10 + radius, 0]]) for radius in (1.8, 0.4))


def retentions(X, Y, **parameters):
    return [match.retention for match in PersistentExtension(**parameters).fit(X, Y).matches_]


@pytest.mark.parametrize("copied", [100, 220], ids=["far away", "on the ring"])
def test_a_copied_row_does_not_change_the_size_of_a_ring(copied):
    X, Y = ring_on_a_stalk()
    rows = np.append(np.arange(len(X)), copied)
    assert PersistentExtension().fit(X[rows], Y[rows]).summary().statuses == ["preserved"] * 2
    assert retentions(X[rows], Y[rows]) == pytest.approx(retentions(X, Y), abs=0.01)


def test_no_order_of_rows_picks_one_ring_of_a_tube():
    square = np.argwhere(np.pad(np.zeros((3, 3)), 1, constant_values=1)) - 2.0
    X = np.vstack([np.insert(square, 2, height, axis=1) for height in range(20)])
    # Its rings are all alike in X, and flatter and flatter in Y.
    Y = X * np.column_stack([np.ones(len(X)), 1 - X[:, 2] / 30, np.ones(len(X))])
    orders = [np.random.default_rng(seed).permutation(len(X)) for seed in range(4)]
    (retention,) = {retentions(X[order], Y[order], bars=1)[0] for order in orders}
    assert 0 < retention < 1


@pytest.mark.parametrize("seed", range(2))
def test_no_order_of_rows_picks_among_the_copies_on_a_ring(seed):
    rng = np.random.default_rng(seed)
    ring = on_circle(TURN * np.arange(24) / 24 + rng.normal(0, 0.02, 24))
    X = np.vstack([ring, ring, rng.normal(30, 1, (30, 2))])
    Y = (X + rng.normal(0, 0.15, X.shape)) * [1, 0.5]
    orders = [rng.permutation(len(X)) for _ in range(4)]
    (retention,) = {retentions(X[order], Y[order], bars=1)[0] for order in orders}
    assert 0 < retention < 1


def test_small_rings_are_preserved_in_an_alpha_complex():
    X, angles = twelve_rings(0, is_regular=False)
    Y = drawn(angles, 1, 0.03) + on_grid(RINGS, 30)
    tree = gudhi.AlphaComplex(points=Y).create_simplex_tree()
    fitted = PersistentExtension().fit(X, SimplicialFiltration(tree.get_filtration()))
    assert fitted.summary().statuses == ["preserved"] * 12
