"""The distances themselves, against formulas and libraries that share no code with them."""

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import eigh
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import pdist, squareform
from sklearn.manifold import Isomap
from sklearn.neighbors import kneighbors_graph

from skanalogous._graphs import eigenpairs, spectral
from skanalogous._graphs import metrics as graph_metrics
from skanalogous._graphs.neighbours import graph_of
from skanalogous._graphs.placement import SpectralLayer, among_neighbours
from skanalogous._spaces.search import Nearest
from skanalogous.homology import RipsFiltration

from ..users import space_of
from .shapes import affinities, lengths, noisy_ring, ring

pytestmark = pytest.mark.filterwarnings("error")

X, _ = noisy_ring(450, 6, 0.15)
ON_POINTS = ["resistance", "diffusion", "geodesic"]


def matrix(data, metric, /, **params):
    return squareform(space_of(data, metric, params=params).condensed())


def assert_proportional(found, expected):
    np.testing.assert_allclose(found / found.mean(), expected / expected.mean(), atol=1e-9)


@pytest.fixture
def lazy_graph(monkeypatch):
    """With all its modes kept. Heavy loops leave no negative eigenvalue, which would be dropped."""
    monkeypatch.setattr(spectral, "GIVEN_MODES", 60)
    monkeypatch.setattr("skanalogous._graphs.neighbours.LEAST_SHARE", 0)
    monkeypatch.setattr("skanalogous._graphs.placement.N_SHIFTS", 0)
    graph = affinities(X[:60]).toarray()
    return graph + np.diag(1.5 * graph.sum(axis=1))


def test_resistance_is_the_corrected_effective_resistance(lazy_graph):
    degrees = lazy_graph.sum(axis=1)
    inverse = np.linalg.pinv(np.diag(degrees) - lazy_graph)
    plain = np.diag(inverse)[:, None] + np.diag(inverse) - 2 * inverse
    # Von Luxburg, Radl and Hein's correction.
    own = 1 / degrees + np.diag(lazy_graph) / degrees**2
    corrected = plain - own[:, None] - own + 2 * lazy_graph / np.outer(degrees, degrees)
    geometry, places = spectral.SpectralGeometry.of_graph(
        sparse.csr_array(lazy_graph), True, False, None
    )
    assert_proportional(geometry.condensed(places), squareform(corrected, checks=False))


def test_diffusion_compares_the_walks_distributions(lazy_graph):
    degrees = lazy_graph.sum(axis=1)
    reached = np.linalg.matrix_power(lazy_graph / degrees[:, None], 5)
    geometry, places = spectral.SpectralGeometry.of_graph(
        sparse.csr_array(lazy_graph), True, True, 5
    )
    assert_proportional(geometry.condensed(places), pdist(reached / np.sqrt(degrees)))


def test_a_row_goes_to_where_most_of_its_neighbours_lie():
    vertices = SpectralLayer(np.array([0, 0, 0, 0, 1]), np.array([[-1], [1], [1.1], [1.2], [0.4]]))
    rows = sparse.csr_array(np.array([[1, 1, 1, 0, 0.5], [0, 1, 1, 1, 0], [0, 0, 0, 0, 0]]))
    placed = among_neighbours(rows, vertices, 0.35)
    np.testing.assert_array_equal(placed.components, [0, 0, -1])
    np.testing.assert_allclose(placed.coordinates[:, 0], [1.05, 1.1, 0], atol=0.01)


def test_connectivity_is_the_manuals_formula(monkeypatch):
    monkeypatch.setattr("skanalogous._graphs.placement.N_SHIFTS", 0)
    graph = affinities(X).toarray()
    values, vectors = eigh(graph, np.diag(graph.sum(axis=1)))
    values, vectors = values[-2:-15:-1], vectors[:, -2:-15:-1]
    weights = values**2 / (1 - values)
    expected = pdist(vectors * np.sqrt(weights - weights[-1]), "sqeuclidean")
    assert_proportional(squareform(matrix(graph, "connectivity")), expected)


def test_geodesics_are_isomaps():
    expected = Isomap(n_neighbors=9).fit(X).dist_matrix_
    np.testing.assert_allclose(matrix(X, "geodesic", n_neighbors=9), expected, atol=1e-9)
    found = matrix(lengths(X, 9), "geodesic", metric="precomputed")
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_the_strict_graph():
    distances = squareform(pdist(X))
    neighbours = distances.argsort(axis=1)[:, 1:21]
    found = Nearest.of(np.arange(len(X)), np.sort(distances)[:, 1:21], neighbours, 20)
    graph = graph_of(found, len(X), 5, 20)
    near, far = (kneighbors_graph(X, k).toarray() > 0 for k in (5, 20))
    np.testing.assert_allclose(graph.toarray(), distances * (near | near.T | (far & far.T)))


@pytest.mark.parametrize("most_iterations", [40, 1])
def test_the_two_level_solver_agrees_with_lanczos(most_iterations, monkeypatch):
    graph = affinities(noisy_ring(1500, 3, 0.1)[0])
    expected = matrix(graph, "connectivity")
    monkeypatch.setattr(eigenpairs, "LANCZOS_VERTICES", 1000)
    monkeypatch.setattr(eigenpairs, "CHEAP_STEPS", 0)
    monkeypatch.setattr(eigenpairs, "COARSE_VERTICES", 60)
    monkeypatch.setattr(eigenpairs, "MOST_ITERATIONS", most_iterations)
    np.testing.assert_allclose(matrix(graph, "connectivity"), expected, atol=2e-3)


@pytest.mark.parametrize("metric", ["resistance", "diffusion"])
def test_repeated_eigenvalues_keep_a_regular_polygon_regular(metric):
    distances = matrix(ring(np.arange(500) * 2 * np.pi / 500), metric)
    np.testing.assert_allclose(distances, np.roll(distances, (37, 37), (0, 1)), atol=1e-7)


@pytest.mark.parametrize("most_vertices", [4000, 200])
@pytest.mark.parametrize("points", [X, np.round(3 * X)], ids=["generic", "tied"])
@pytest.mark.parametrize("metric", ON_POINTS)
def test_row_order_does_not_count(metric, points, most_vertices, monkeypatch):
    monkeypatch.setattr(graph_metrics, "MOST_VERTICES", most_vertices)
    order = np.random.default_rng(0).permutation(len(points))
    expected = matrix(points, metric)[np.ix_(order, order)]
    np.testing.assert_allclose(matrix(points[order], metric), expected, atol=1e-12)


@pytest.mark.parametrize(
    "change", [lambda X: 1e-150 * X, lambda X: X + 1e7], ids=["unit", "origin"]
)
def test_units_and_origin_do_not_count(change):
    np.testing.assert_allclose(matrix(change(X), "resistance"), matrix(X, "resistance"), atol=1e-7)


@pytest.mark.parametrize("metric", ON_POINTS)
def test_duplicates_change_nothing(metric):
    rows = np.r_[np.arange(len(X)), np.zeros(200, int), np.arange(100)]
    expected = RipsFiltration(X, metric=metric).barcode()
    np.testing.assert_allclose(RipsFiltration(X[rows], metric=metric).barcode(), expected)


@pytest.mark.parametrize("metric", ON_POINTS)
def test_a_matrix_gives_what_its_points_give(metric):
    points = np.vstack([X[:200], X[:30]])
    found = matrix(pdist(points, "cityblock"), metric, metric="precomputed")
    np.testing.assert_allclose(found, matrix(points, metric, metric="manhattan"), atol=1e-7)


def test_sparse_features(monkeypatch):
    expected = matrix(X, "diffusion", metric="cosine")
    monkeypatch.setattr("skanalogous._checks.points.DENSE_CELLS", 0)
    found = matrix(sparse.csr_matrix(X), "diffusion", metric="cosine")
    np.testing.assert_allclose(found, expected, atol=1e-7)


@pytest.mark.parametrize("metric", [*ON_POINTS, "precomputed"])
def test_every_way_to_ask_agrees(metric):
    points = np.vstack([X[:150], X[:60] + 9])
    data = lengths(points) if metric == "precomputed" else points
    space = space_of(data, metric, by_paths=True)
    whole, rows = squareform(space.condensed()), np.arange(0, 210, 7)
    if metric == "precomputed":
        np.testing.assert_allclose(whole, shortest_path(data, directed=False))
    else:
        assert np.ptp(whole[:150, 150:]) == 0
        assert 2 * whole[0, 150] >= whole.max()
        np.testing.assert_allclose(space.like(points, "X").between(space), whole, atol=1e-6)
    np.testing.assert_allclose(space.distances_from(160), whole[160], atol=1e-12)
    np.testing.assert_allclose(space.subset(rows).between(space), whole[rows], atol=1e-12)
    positions, distances = space.nearest_among(rows)
    np.testing.assert_allclose(distances, whole[:, rows].min(axis=1), atol=1e-12)
    np.testing.assert_allclose(whole[np.arange(210), rows[positions]], distances, atol=1e-12)
    assert (space.sketch(rows) >= whole[np.ix_(rows, rows)] - 1e-12).all()
