"""Graphs that are hard on an eigensolver: symmetric, long, or all but in parts."""

import warnings

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import eigvalsh
from sklearn.metrics.pairwise import rbf_kernel

from skanalogous._checks.graphs import check_affinity_graph
from skanalogous._checks.table import Table
from skanalogous._graphs import eigenpairs, solvers
from skanalogous.homology import RipsFiltration

from ..users import space_of
from .shapes import affinities, noisy_ring, ring

pytestmark = pytest.mark.filterwarnings("error")


def joining(tails, heads):
    graph = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (heads.max() + 1,) * 2)
    return graph + graph.T


def cycle(n):
    return joining(np.arange(n), (np.arange(n) + 1) % n)


def spider(n_legs, length):
    heads = np.arange(1, n_legs * length + 1)
    return joining(np.maximum(heads - n_legs, 0), heads)


def weakly_joined_copies():
    part = affinities(noisy_ring(60, 5, 0.3)[0])
    joints = sparse.kron(cycle(4), sparse.csr_array(([1e-9], ([0], [0])), (60, 60)), "csr")
    return sparse.csr_array(sparse.block_diag([part] * 4) + joints)


GRAPHS = {
    "cycle": lambda: cycle(250),
    "star": lambda: spider(250, 1),
    "spider": lambda: spider(8, 30),
    "tree": lambda: joining(np.arange(254) // 2, np.arange(1, 255)),
    "torus": lambda: sparse.csr_array(sparse.kronsum(cycle(16), cycle(16), "csr")),
    "copies": weakly_joined_copies,
}
SOLVERS = {
    "walk": {"CHEAP_STEPS": 0, "_cost_of_factors": lambda laplacian: 5000},
    "walk, then inverse": {"CHEAP_STEPS": 0, "_cost_of_factors": lambda laplacian: 1},
    "inverse": {"CHEAP_STEPS": np.inf},
    "two levels": {"CHEAP_STEPS": 0, "LANCZOS_VERTICES": 100, "COARSE_VERTICES": 60},
}


def use(solver, monkeypatch):
    for name, value in {"DENSE_VERTICES": 100, **SOLVERS[solver]}.items():
        monkeypatch.setattr(eigenpairs, name, value)


def distances(graph):
    return space_of(graph, "connectivity").condensed()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", GRAPHS)
def test_every_copy_of_an_eigenvalue_is_found(name, solver, monkeypatch):
    use(solver, monkeypatch)
    graph = check_affinity_graph(Table(GRAPHS[name](), "X"))
    degrees = graph @ np.ones(graph.shape[0])
    rates, modes = eigenpairs.slowest_modes(graph, 13)
    expected = 1 - eigvalsh(graph.toarray(), np.diag(degrees))[-2:-15:-1]
    np.testing.assert_allclose(rates, expected, atol=1e-4 if solver == "two levels" else 1e-11)
    np.testing.assert_allclose(modes.T @ (degrees[:, None] * modes), np.eye(13), atol=1e-8)
    np.testing.assert_allclose(degrees @ modes, 0, atol=1e-8)


@pytest.mark.parametrize("gap", [3, 4])
def test_the_kernel_of_four_far_rings(gap):
    generator = np.random.default_rng(0)
    # Evenly spaced, since a chance gap in so few rows may open a ring.
    one = ring(np.arange(110) * np.pi / 55)
    points = np.vstack([generator.normal(one, 0.03) + np.array([gap * i, 0]) for i in range(4)])
    kernels = (rbf_kernel(generator.permutation(points), gamma=20) for _ in range(2))
    first, second = (RipsFiltration(k, metric="connectivity").barcode() for k in kernels)
    assert len(first.prominent) == len(second.prominent) == 4
    np.testing.assert_allclose(np.asarray(first)[:4], np.asarray(second)[:4], rtol=1e-5)


def test_outliers_whose_affinities_are_far_below_rounding():
    points = np.vstack([noisy_ring(150, 2, 0.05)[0], [[4, 1], [4, -1.5], [-5, 0]]])
    order = np.random.default_rng(0).permutation(len(points))
    found, expected = (distances(rbf_kernel(p, gamma=20)) for p in (points[order], points))
    np.testing.assert_allclose(np.sort(found), np.sort(expected), atol=1e-8)
    assert 1 < expected.max() < 10


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_star_has_one_answer(solver, monkeypatch):
    use(solver, monkeypatch)
    # After one step, a walk has forgotten which leaf it left.
    assert not distances(spider(409, 1)).any()


@pytest.mark.parametrize("n", [10_000, 10_001])
def test_a_long_cycle_takes_few_steps(n, monkeypatch):
    steps = []
    monkeypatch.setattr(solvers, "checkpoint", lambda: steps.append(1))
    rates = eigenpairs.slowest_modes(cycle(n), 13)[0]
    np.testing.assert_allclose(rates, 1 - np.cos(2 * np.pi / n * (np.arange(2, 15) // 2)), 1e-7)
    assert len(steps) < 300


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_warnings_filters_are_never_touched(solver, monkeypatch):
    use(solver, monkeypatch)
    monkeypatch.setattr(eigenpairs, "MOST_ITERATIONS", 3)
    space = space_of(affinities(noisy_ring(300, 3, 0.1)[0]), "connectivity")
    with monkeypatch.context() as patch:
        for name in ("catch_warnings", "simplefilter", "filterwarnings"):
            patch.delattr(warnings, name)
        distances = space.condensed()
    assert distances.any()
