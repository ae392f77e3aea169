"""True distances raise no alarm, however they are rescaled, and their mistaken twins still do."""

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import hankel
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist, pdist
from sklearn.neighbors import NearestNeighbors, kneighbors_graph, radius_neighbors_graph
from sklearn.preprocessing import normalize

from skanalogous._checks.mistakes.squares import is_among_own_rows
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration, WitnessFiltration

from ..users import warning

pytestmark = pytest.mark.filterwarnings("error")
RNG = np.random.default_rng(7)
ANGLES = RNG.uniform(0, 2 * np.pi, 160)
CLOUDS = {
    "ring": make_circle(160, random_state=7),
    "circle": np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]),
    "cloud": RNG.normal(size=(160, 3)) / 2,
    "heavy tails": RNG.standard_t(2, (160, 3)) / 2,
}
INCREASING = {
    "exponential": lambda d: np.expm1(3 * d),
    "power": lambda d: d**6,
    "logarithm": np.log1p,
    "rounded": lambda d: np.round(2 * d),
}
GRID = np.indices((9, 10)).reshape(2, -1).T.astype(float)
LATTICES = {
    "line": np.arange(30.0)[:, None],
    "square": GRID,
    "with holes": GRID[RNG.random(90) < 0.8],
    "cubic": np.indices((4, 4, 4)).reshape(3, -1).T.astype(float),
    "triangular": GRID @ [[1, 0], [0.5, 0.75**0.5]],
}


def read(matrix):
    RipsFiltration(matrix, metric="precomputed")


@pytest.mark.parametrize("function", INCREASING)
@pytest.mark.parametrize("cloud", CLOUDS)
def test_increasing_functions_of_distances(cloud, function):
    points, increasing = CLOUDS[cloud], INCREASING[function]
    read(increasing(pdist(points)))
    WitnessFiltration(increasing(cdist(points[:100], points[100:])))
    graph = kneighbors_graph(points, 15, mode="distance")
    graph.data = increasing(3 * graph.data / graph.data.max())
    read(graph)


@pytest.mark.parametrize("cloud", CLOUDS)
def test_decreasing_functions_of_distances(cloud):
    points = CLOUDS[cloud]
    for decreasing in (
        lambda d: np.exp(-4 * d**2),
        lambda d: 100 * np.exp(-5 * d),
        lambda d: d**-4,
    ):
        assert "similarities" in warning(read, decreasing(pdist(points)))
        cross = decreasing(cdist(points[:100], points[100:]))
        assert "similarities" in warning(WitnessFiltration, cross)


@pytest.mark.parametrize("spacing", [1, 0.1])
@pytest.mark.parametrize("name", LATTICES)
def test_radius_graphs_of_lattices(name, spacing):
    for radius in (1.01, 1.5, 2.01):
        read(radius_neighbors_graph(spacing * LATTICES[name], spacing * radius, mode="distance"))


def test_graphs_of_ones_that_are_no_lattice():
    labels = np.arange(60) % 4
    for graph in (
        kneighbors_graph(GRID, 4),
        radius_neighbors_graph(GRID, 2.1),
        kneighbors_graph(CLOUDS["ring"], 3),
        sparse.csr_array(1.0 * np.equal.outer(labels, labels) - np.eye(60)),
        sparse.csr_array((np.ones(59), (np.arange(1, 60), np.arange(59) // 8)), (60, 60)),
    ):
        assert "only ones" in warning(read, graph)


def test_zeros_of_rounded_distances_and_of_copies():
    read(np.floor(pdist(CLOUDS["cloud"]) / 1.4))
    piles = np.repeat(np.eye(3), [80, 10, 10], axis=0)[::-1]
    WitnessFiltration(cdist(piles, piles[::2]))


def test_a_bipartite_graph():
    edges = np.zeros((60, 60))
    edges[:30, 30:] = np.random.default_rng(0).random((30, 30)) < 0.4
    read(shortest_path(edges, directed=False) ** 2)
    assert "zeros" in warning(read, edges + edges.T)


def test_square_coordinates_with_an_offset_a_fill_value_or_a_lag():
    values = np.random.default_rng(0).random((40, 40))
    filled = values.copy()
    filled[3, 5] = 1e9
    for points in (values + 1e4, filled, hankel(values[0], np.roll(values[0], 1))):
        RipsFiltration(points)


@pytest.mark.parametrize("n_features", [2, 300])
def test_columns_that_are_the_rows_or_another_set(n_features):
    both = np.random.default_rng(0).normal(size=(200, n_features))
    test, train = both[:100], both[100:]
    distances, lengths = cdist(test, test), kneighbors_graph(test, 10, mode="distance")
    kernel = np.exp(-distances / distances.mean())
    for own in (
        distances,
        np.triu(distances),
        normalize(kernel, "l1"),
        lengths,
        lengths.T,
        lengths.toarray(),
        normalize(lengths, "l1"),
        kneighbors_graph(test, 3).tocoo(),
        kneighbors_graph(test, 5, include_self=True),
        kneighbors_graph(test, 5, mode="distance", include_self=True),
        sparse.csr_array((100, 100)),
    ):
        assert is_among_own_rows(own) is True
    search = NearestNeighbors(n_neighbors=10).fit(train)
    for block in (
        cdist(test, train),
        test @ train.T,
        search.kneighbors_graph(test),
        search.kneighbors_graph(test, mode="distance"),
        kneighbors_graph(both, 10, mode="distance")[:100, 100:],
    ):
        assert is_among_own_rows(block) is False
