"""Barcode.phase, against true angles."""

import itertools
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.neighbors import kneighbors_graph

from skanalogous.homology import RipsFiltration, SimplicialFiltration, WitnessFiltration

from ..formats.test_format_2 import use_another_kernel
from .shapes import (
    TURN,
    degrees_apart,
    error,
    flat_torus,
    on_circle,
    projective_plane,
    ring,
    twelve_rings,
)

pytestmark = pytest.mark.filterwarnings("error")


def turns_around(phase, cycle):
    """For a cycle over an odd prime whose coefficients are all one number or its negative."""
    signs = np.where(cycle.coefficients == cycle.coefficients[0], 1, -1)
    steps = np.angle(np.exp(1j * np.diff(phase[cycle.simplices]).ravel()))
    return abs(round(signs @ steps / TURN))


def test_a_polygon_has_its_exact_angles():
    angles = np.arange(12) * TURN / 12
    for order in (angles, -angles):
        assert_allclose(RipsFiltration(on_circle(order)).barcode().phase(0), angles, atol=1e-7)


@pytest.mark.parametrize("coeff", [3, 47, 65521])
def test_the_prime_does_not_matter(coeff):
    X, angles = ring()
    phase = RipsFiltration(X).barcode(coeff=coeff).phase(0)
    assert error(phase, angles) < 4
    assert phase.min() == phase[0] == 0
    assert phase.max() < TURN
    assert degrees_apart(phase, RipsFiltration(X).barcode().phase(0)).max() < 1e-4


@pytest.mark.parametrize(
    ("name", "bound"),
    {
        "circle_50d_0.1": 6,
        "neurons_strong": 7,
        "neurons_weak": 13,
        "outliers": 6,
        "gait": 9,
        "uneven": 17,
    }.items(),
)
def test_noisy_and_real_data(shared_data, name, bound):
    data = np.load(shared_data / "trials" / "data" / f"{name}-0.npz")
    assert error(RipsFiltration(data["X"]).barcode().phase(0), data["angle"]) < bound


@pytest.mark.parametrize("seed", range(4))
def test_a_torus_has_its_two_angles_and_not_their_sum(seed):
    X, angles = flat_torus(900, seed)
    barcode = RipsFiltration(X).barcode()
    errors = np.array([[error(barcode.phase(bar), t) for t in angles.T] for bar in (0, 1)])
    assert min(errors.diagonal().max(), errors[::-1].diagonal().max()) < 10


def test_a_grid_on_a_torus_whose_bars_are_identical():
    angles = np.array(list(itertools.product(np.arange(12) * TURN / 12, repeat=2)))
    X = np.hstack([np.cos(angles), np.sin(angles)])
    barcode = RipsFiltration(cdist(X, X).round(9), metric="precomputed").barcode()
    assert_array_equal(barcode[0], barcode[1])
    errors = np.array([[error(barcode.phase(bar), t) for t in angles.T] for bar in (0, 1)])
    assert min(errors.diagonal().max(), errors[::-1].diagonal().max()) < 1e-3


# At 3, the rings are joined well before the middle of their lives.
@pytest.mark.parametrize("spacing", [3, 10])
def test_a_phase_is_nan_off_its_own_ring(spacing):
    X, angles, labels = twelve_rings(spacing)
    barcode = RipsFiltration(X).barcode()
    cycles = {bar: set(labels[barcode.cycle(bar).vertices]) for bar in range(18)}
    own = {bar: rings.pop() for bar, rings in cycles.items() if len(rings) == 1}
    own = {bar: label for bar, label in own.items() if barcode.deaths[bar] > 1.4}
    assert sorted(own.values()) == list(range(12))
    for bar, label in own.items():
        phase = barcode.phase(bar)
        assert_array_equal(np.isnan(phase), labels != label)
        assert error(phase[labels == label], angles[labels == label]) < 5


def test_a_stray_row_has_a_phase_and_a_distant_one_has_none():
    X, angles = ring()
    phase = RipsFiltration(np.vstack([X, 2.3 * X[7], [30, 0]])).barcode().phase(0)
    assert degrees_apart(phase[-2], phase[7]) < 10
    assert np.isnan(phase[-1])
    assert error(phase[:-2], angles) < 4


def test_every_bar_of_noise_goes_once_around_its_own_cycle():
    barcode = RipsFiltration(np.random.default_rng(0).random((120, 3))).barcode(coeff=3)
    simple = [
        b for b in range(len(barcode)) if len(barcode.cycle(b)) == len(barcode.cycle(b).vertices)
    ]
    assert len(simple) > 30
    # A step of more than half a turn along one edge would be miscounted here.
    turns = [turns_around(barcode.phase(bar), barcode.cycle(bar)) for bar in simple]
    assert np.mean(np.equal(turns, 1)) > 0.9


def test_torsion_is_refused_with_a_remedy_that_works():
    rips = RipsFiltration(projective_plane())
    barcode, other = rips.barcode(), rips.barcode(coeff=47)
    with pytest.raises(ValueError, match=r"Bar 0 has no phase.*no integer lift.*coeff=47"):
        barcode.phase(0)
    assert np.ptp(other[0]) < np.ptp(barcode[0]) / 2
    assert np.isfinite(other.phase(0)).any()


@pytest.mark.parametrize("seed", range(3))
def test_a_klein_bottle_has_one_phase(seed):
    u, v = np.random.default_rng(seed).uniform(0, TURN, (2, 900))
    radius = 2 + np.cos(v)
    twisted = np.sin(v)[:, None] * on_circle(u / 2)
    barcode = RipsFiltration(np.hstack([radius[:, None] * on_circle(u), twisted])).barcode()
    errors = []
    for bar in (0, 1):
        try:
            errors.append(error(barcode.phase(bar), u))
        except ValueError as refusal:
            assert "torsion" in str(refusal)
    assert len(errors) == 1
    assert errors[0] < 10


def test_other_filtrations():
    gudhi = pytest.importorskip("gudhi")
    (X, angles), (Y, y_angles) = ring(), ring(80, seed=1)
    tree = gudhi.AlphaComplex(points=X).create_simplex_tree()
    witness = WitnessFiltration(cdist(X, Y)).barcode()
    graph = kneighbors_graph(X, 20, mode="distance")
    for barcode, truth in [
        (witness, angles),
        (witness.dual, y_angles),
        (SimplicialFiltration(tree.get_filtration()).barcode(), angles),
        (RipsFiltration(X, max_edge_length=0.8).barcode(), angles),
        (RipsFiltration(graph, metric="precomputed").barcode(), angles),
    ]:
        assert error(barcode.phase(0), truth) < 15


def test_a_pickle_gives_the_same_phases_whether_or_not_they_were_asked_for():
    barcode = RipsFiltration(flat_torus(300, 0)[0]).barcode()
    before = pickle.loads(pickle.dumps(barcode))
    phase = barcode.phase(1)
    assert_array_equal(pickle.loads(pickle.dumps(barcode)).phase(1), phase)
    assert degrees_apart(before.phase(1), phase).max() < 1e-4


@pytest.mark.parametrize("coeff", [2, 3])
def test_a_kernel_with_another_basis_gives_the_same_phases(coeff, monkeypatch):
    barcode = RipsFiltration(flat_torus(200, 0)[0]).barcode(coeff=coeff)
    stored = pickle.dumps(barcode)
    expected = [barcode.phase(bar) for bar in range(12)]
    use_another_kernel(monkeypatch)
    loaded = pickle.loads(stored)
    for bar, phase in enumerate(expected):
        assert_allclose(np.exp(1j * loaded.phase(bar)), np.exp(1j * phase), atol=1e-6)


def test_the_result_is_the_callers_own():
    barcode = RipsFiltration(ring()[0]).barcode()
    barcode.phase(0)[:] = -1
    assert barcode.phase(0).min() == 0


def test_what_has_no_phase():
    rips = RipsFiltration(ring(30)[0])
    with pytest.raises(ValueError, match=r"dimension 0\. Use dimension=1"):
        rips.barcode(0).phase(0)
    with pytest.raises(ValueError, match="out of range"):
        rips.barcode().phase(99)
