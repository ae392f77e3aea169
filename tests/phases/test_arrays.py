"""The numerical core, against dense linear algebra and answers known by construction."""

from concurrent.futures import CancelledError
from unittest.mock import Mock

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from skanalogous._phases.angles import (
    TURN,
    common_frame,
    from_neighbours,
    signed,
    winding_along,
    wrapped,
)
from skanalogous._phases.forest import Forest
from skanalogous._phases.harmonic import WeightedGraph, unmixed
from skanalogous._phases.lift import LIFT_PRIME, dual_combinations, integer_cocycle, integer_cycle


def random_graph(seed, n=30, density=0.15):
    rng = np.random.default_rng(seed)
    edges = np.argwhere(np.triu(rng.random((n, n)) < density, 1)).astype(np.int32)
    edges = rng.permutation(edges)
    coboundary = np.zeros((len(edges), n), int)
    coboundary[np.arange(len(edges)), edges[:, 0]] = -1
    coboundary[np.arange(len(edges)), edges[:, 1]] = 1
    return rng, edges, coboundary


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("prime", [2, 3, 7])
def test_a_cycle_lifts_to_a_closed_multiple_of_itself(seed, prime):
    rng = np.random.default_rng(seed)
    flow = np.zeros((9, 9), int)
    for _ in range(4):
        loop = rng.permutation(9)[:5]
        flow[loop, np.roll(loop, 1)] += rng.integers(1, prime)
    flow = np.triu(flow - flow.T) % prime
    edges, coefficients = np.argwhere(flow), flow[flow > 0]
    lifted = integer_cycle(edges, coefficients, prime)
    assert_array_equal(np.bincount(edges[:, 0], lifted, 9), np.bincount(edges[:, 1], lifted, 9))
    assert_array_equal(lifted * coefficients[0] % prime, coefficients)


@pytest.mark.parametrize("density", [0.06, 0.3])
def test_an_integer_cocycle_is_recovered_from_any_member_of_its_class(density):
    rng, edges, coboundary = random_graph(0, density=density)
    cocycle = rng.integers(-1, 2, len(edges))
    residues = cocycle + coboundary @ rng.integers(LIFT_PRIME, size=30)
    difference = integer_cocycle(edges, residues % LIFT_PRIME, Forest(edges, 30)) - cocycle
    potential = np.linalg.lstsq(coboundary, difference, rcond=None)[0]
    assert_allclose(coboundary @ potential, difference, atol=1e-9)


@pytest.mark.parametrize("denominator", [2, 3, 50])
def test_a_fraction_has_no_lift(denominator):
    rng, edges, _ = random_graph(0)
    residues = rng.integers(2, size=len(edges)) * pow(denominator, -1, LIFT_PRIME)
    assert integer_cocycle(edges, residues, Forest(edges, 30)) is None


def test_duals_skip_the_cycles_that_depend_on_earlier_ones():
    pairings = np.array([[0, 0, 0], [1, 2, 0], [2, 4, 0], [5, 1, 1], [0, 0, 3]])
    duals = dual_combinations(pairings)
    assert list(duals) == [1, 3, 4]
    products = pairings[list(duals)] @ np.column_stack(list(duals.values()))
    assert_array_equal(products % LIFT_PRIME, np.eye(3))


@pytest.mark.parametrize("density", [0.06, 0.3])
def test_smoothing_is_weighted_least_squares(density):
    rng, edges, coboundary = random_graph(1, density=density)
    graph = WeightedGraph.of(edges, np.sort(rng.random(len(edges))), 30)
    cocycles, root = rng.integers(-1, 2, (2, len(edges))), np.sqrt(graph.weights)
    best = np.linalg.lstsq(root[:, None] * coboundary, -(root * cocycles).T, rcond=None)[0]
    forms = cocycles + (coboundary @ best).T
    functions = [graph.smooth(cocycle) for cocycle in cocycles]
    assert_allclose(cocycles[0] + coboundary @ functions[0], forms[0], atol=1e-6)
    gram = forms * graph.weights @ forms.T
    assert_allclose(graph.gram_matrix(cocycles, functions), gram, atol=1e-8)


def uneven_ring(n):
    """A flow around it is the same on every edge, which takes about `n` steps to find."""
    edges = np.c_[np.arange(n), np.roll(np.arange(n), -1)]
    return WeightedGraph(edges, np.random.default_rng(0).lognormal(0, 2, n), n), np.eye(n)[0]


@pytest.mark.filterwarnings("error")
def test_smoothing_that_reaches_its_cap_is_refused(monkeypatch):
    graph, cocycle = uneven_ring(300)
    flow = graph.weights * graph.form(cocycle, graph.smooth(cocycle))
    assert_allclose(flow, 1 / (1 / graph.weights).sum(), rtol=1e-4)
    # Rounding makes it take more than one step for each vertex.
    monkeypatch.setattr("skanalogous._phases.harmonic.MOST_STEPS_PER_VERTEX", 1)
    with pytest.raises(RuntimeError, match=r"300 rows.*converging.*n_landmarks"):
        graph.smooth(cocycle)


@pytest.mark.filterwarnings("error")
def test_a_zero_cocycle_is_smooth():
    graph, cocycle = uneven_ring(10)
    assert_array_equal(graph.smooth(0 * cocycle), 0)


def test_smoothing_can_be_interrupted(monkeypatch):
    graph, cocycle = uneven_ring(50)
    checkpoint = Mock(side_effect=[None, None, CancelledError])
    monkeypatch.setattr("skanalogous._phases.harmonic.checkpoint", checkpoint)
    with pytest.raises(CancelledError):
        graph.smooth(cocycle)


def test_lattice_reduction_undoes_a_mixture():
    mixture = np.array([[2, 1, 0], [1, 1, 0], [3, -2, 1]])
    basis = unmixed(mixture @ np.diag([1.0, 1.2, 3.0]) @ mixture.T, np.ones(3))
    assert sorted(np.abs(basis @ mixture).tolist()) == [[0, 0, 1], [0, 1, 0], [1, 0, 0]]


def test_a_form_is_not_reduced_by_one_that_dies_sooner():
    gram = np.array([[1.0, 1.0], [1.0, 2.0]])
    assert_array_equal(unmixed(gram, np.array([1.0, 2.0])), np.eye(2))
    assert_array_equal(unmixed(gram, np.array([2.0, 1.0])), [[1, 0], [-1, 1]])


def test_neighbours_are_averaged_on_the_circle():
    phases = np.array([0.1, TURN - 0.1, 3.0, np.nan])
    distances = np.array([[1, 1, 9, 9], [5, 0, 1, 1], [3, 3, 3, 1], [7, 8, 9, 9], [np.inf] * 4])
    found = from_neighbours(distances, phases, reach=4.0)
    assert_allclose(signed(found[:2]), [0, -0.1], atol=1e-12)
    assert np.isnan(found[2:]).all()


@pytest.mark.parametrize("turns", [-3, -1, 1, 2, 5])
def test_winding_and_frame(turns):
    rng = np.random.default_rng(0)
    first = rng.uniform(0, TURN, 300)
    second = wrapped(turns * first + 1 + rng.normal(0, 0.1, 300))
    winding = winding_along(first, second)
    assert winding.turns == turns
    assert winding.coherence > 0.9 > 0.2 > winding_along(first, rng.permutation(second)).coherence
    aligned = common_frame(first, second, turns)(second)
    assert np.abs(signed(aligned - abs(turns) * first)).mean() < 0.1


def test_a_full_turn_is_zero():
    assert wrapped(np.array([-1e-20])) == 0
