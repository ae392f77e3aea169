"""The kernels that stand in for NumPy and SciPy give what those would."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import connected_components, laplacian
from scipy.spatial.distance import pdist, squareform

from skanalogous._kernels.clustering import laplacian_product
from skanalogous._kernels.distances import euclidean, finite_squares
from skanalogous._kernels.ordering import (
    component_labels,
    edges_among,
    growing_components,
    stable_order,
)
from skanalogous._kernels.rips import RipsReduction
from skanalogous._persistence import hubs
from skanalogous._persistence.bands import entry_bands, joined


def scipy_labels(edges, n):
    graph = sparse.coo_matrix((np.ones(len(edges)), tuple(edges.T)), shape=(n, n))
    return connected_components(graph, directed=False)[1]


@pytest.mark.parametrize("size", [0, 1, 30, 20_000])
@pytest.mark.sanitized
def test_stable_order(size):
    rng = np.random.default_rng(size)
    odd = [0.0, -0.0, np.inf, -np.inf, 5e-324, -5e-324, 1.0]
    wide = rng.normal(size=size) * 10.0 ** rng.integers(-300, 300, size)
    for values in (rng.random(size), rng.normal(size=size).round(1), rng.choice(odd, size), wide):
        assert np.array_equal(stable_order(values), np.argsort(values, kind="stable"))


@pytest.mark.parametrize("n_edges", [0, 20, 150])
@pytest.mark.sanitized
def test_components(n_edges):
    rng, n = np.random.default_rng(n_edges), 40
    edges = rng.integers(n, size=(n_edges, 2), dtype=np.int32)
    values = np.sort(rng.integers(30, size=n_edges)).astype(float)
    assert np.array_equal(component_labels(edges, n), scipy_labels(edges, n))
    order, firsts, sizes = growing_components(edges, values, n)
    assert sorted(order) == list(range(n))
    for edge, value, first, size in zip(edges, values, firsts, sizes, strict=True):
        labels = scipy_labels(edges[values <= value], n)
        run = order[order.tolist().index(first) :][:size]
        assert sorted(run) == np.flatnonzero(labels == labels[edge[0]]).tolist()


@pytest.mark.sanitized
def test_edges_among():
    vertices = np.array([2, 5, 7, 9], np.int32)
    assert edges_among(vertices, 2).tolist() == [[2, 5], [2, 7], [2, 9], [5, 7], [5, 9]]
    assert [len(edges_among(vertices[start:], 64)) for start in range(5)] == [6, 3, 1, 0, 0]


@pytest.mark.sanitized
def test_laplacian_product():
    rng, n = np.random.default_rng(0), 120
    tails, heads = np.array(np.triu_indices(n, 1), np.int32)
    weights, function = rng.random(len(tails)), rng.normal(size=n)
    matrix, degrees = laplacian(squareform(weights), return_diag=True)
    found = laplacian_product(tails, heads, weights, degrees, function)
    assert found == pytest.approx(matrix @ function)


@pytest.mark.parametrize(("n", "n_features"), [(31, 1), (100, 3), (150, 300)])
@pytest.mark.sanitized
def test_euclidean_sums_take_the_features_in_order(n, n_features):
    X = np.random.default_rng(0).normal(size=(n, n_features))
    expected = np.sqrt(sum(np.square(column[:, None] - column) for column in X.T))
    assert np.array_equal(euclidean(X, X, False), expected.ravel())
    assert np.array_equal(euclidean(X, X, True), squareform(expected))


@pytest.mark.sanitized
def test_finite_squares():
    values = np.arange(2503.0)
    values[[3, 2502]] = np.inf
    finite = values[values < np.inf]
    assert finite_squares(values, 2.0) == (2501, finite @ finite / 4)


@pytest.mark.parametrize("has_hubs", [False, True])
@pytest.mark.parametrize("share_fed", [0.002, 0.03, 0.3])
@pytest.mark.parametrize("n_features", [2, 20])
@pytest.mark.sanitized
def test_last_birth_has_no_shortcut(n_features, share_fed, has_hubs, monkeypatch):
    monkeypatch.setattr(hubs, "FEWEST_POINTS", 0 if has_hubs else np.inf)
    monkeypatch.setattr(hubs, "LARGEST_RADIUS", 1)
    n = 270
    X = np.random.default_rng(0).normal(size=(n, n_features))
    X[::9] += 5 / np.sqrt(n_features)
    X[7] *= 4
    matrix = pdist(X)
    reached, stop = np.quantile(matrix, [share_fed, 0.9])
    is_copy = np.zeros(n, bool)
    kernel = RipsReduction(n, 2, hubs.useful_hubs(matrix, is_copy))
    kernel.feed(*joined(entry_bands(matrix, n, -np.inf, reached), 1)[:2])
    square = squareform(matrix)
    detours = np.array([np.maximum(row, square).min(axis=1) for row in square])
    expected = square.max(where=(detours >= square) & (square <= stop), initial=reached)
    assert kernel.last_birth(matrix, is_copy, reached, stop) == expected
