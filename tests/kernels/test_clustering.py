"""The compiled stages, against their definitions."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path
from scipy.spatial.distance import cdist
from scipy.stats import rankdata
from sklearn.neighbors import kneighbors_graph

from skanalogous._clusters import constants
from skanalogous._clusters.graph import Graph
from skanalogous._clusters.neighbours import neighbours_of
from skanalogous._clusters.tree import ClusterTree
from skanalogous._kernels.clustering import merge_tree
from skanalogous._spaces.search import MOST_TIED

from ..runtime.child import plain_linux, run_python
from ..users import space_of

GRAPHS = st.tuples(st.integers(1, 25), st.floats(0, 1), st.integers(0, 2**31))


def random_graph(n, density, seed, tied=False):
    rng = np.random.default_rng(seed)
    lists = np.where(rng.random((n, n)) < density, 1.0 if tied else rng.random((n, n)), 0)
    np.fill_diagonal(lists, 0)
    return lists, Graph.of(sparse.csr_array(lists))


def dense(graph, values):
    return graph.matrix(values).toarray()


@given(GRAPHS)
def test_edges_are_weighted_by_shared_neighbours(drawn):
    lists, graph = random_graph(*drawn)
    plain, with_self = dense(graph, graph.plain), lists + np.eye(len(lists))
    cosines = 1 - cdist(with_self, with_self, "cosine")
    assert_allclose(plain * (lists + lists.T).sum(), (lists + lists.T) * plain.any(axis=1).sum())
    assert_allclose(dense(graph, graph.weights), plain * cosines**constants.SHARPNESS, atol=1e-12)


@given(GRAPHS)
def test_the_tree_is_that_of_merging_the_nearest_two_each_time(drawn):
    _, graph = random_graph(*drawn)
    weights, expected = dense(graph, graph.weights), set()
    groups = [(vertex,) for vertex in range(graph.n)]

    def pull(pair):
        a, b = map(list, pair)
        between = weights[np.ix_(a, b)].sum()
        return between and between / weights[a].sum() / weights[b].sum()

    while len(groups) > 1 and pull(pair := max(combinations(groups, 2), key=pull)):
        expected.add(frozenset(map(frozenset, pair)))
        groups = [group for group in groups if group not in pair] + [pair[0] + pair[1]]

    order, merges, ways_out = merge_tree(graph.starts, graph.heads, graph.weights)
    found = {frozenset([frozenset(order[a:b]), frozenset(order[b:c])]) for a, b, c in merges}
    assert found == expected
    for (start, _, stop), way_out in zip(merges, ways_out, strict=True):
        inside = order[start:stop]
        assert way_out == pytest.approx(np.delete(weights[inside], inside, 1).sum(), abs=1e-9)


@given(GRAPHS)
def test_tied_weights_give_a_whole_tree(drawn):
    _, graph = random_graph(*drawn, tied=True)
    order, merges, _ = merge_tree(graph.starts, graph.heads, graph.plain)
    assert sorted(order) == list(range(graph.n))
    assert len(merges) == graph.n - connected_components(graph.matrix(graph.plain))[0]


@given(GRAPHS)
def test_cuts(drawn):
    _, graph = random_graph(*drawn)
    weights, plain = dense(graph, graph.weights), dense(graph, graph.plain)
    is_inside = np.random.default_rng(drawn[2]).random(graph.n) < 0.7
    members = np.flatnonzero(is_inside)

    def around(matrix, vertices):
        return np.delete(matrix[vertices], vertices, axis=1).sum()

    hops = shortest_path(weights > 0, unweighted=True)[:, ~is_inside].min(axis=1, initial=np.inf)
    reached = np.flatnonzero(is_inside & (hops < np.inf))
    expected = [around(weights, members), 0, 0]
    if len(reached):
        depths, walk = hops[reached], weights[reached] / weights[reached].sum(axis=1)[:, None]
        for _ in range(constants.WALK_STEPS):
            depths = depths / 8 + 7 / 8 * walk[:, reached] @ depths
        deepest = reached[np.argsort(-depths, kind="stable")]
        low, high = (int(share * len(reached)) for share in constants.PREFIXES)
        for place, matrix in ((1, weights), (2, plain)):
            cuts = sorted(around(matrix, deepest[: i + 1]) for i in range(low, max(high, low + 1)))
            expected[place] = cuts[len(cuts) // 2]
    # The same set twice, as the kernel keeps its work space between sets.
    found = graph.cuts(members, [[0, len(members)]] * 2)
    assert_allclose(np.transpose(found), [expected] * 2, atol=1e-9)


def test_tied_neighbours_share_the_weights_of_their_ranks():
    grid = np.argwhere(np.ones((6, 6, 6))).astype(float)
    found = neighbours_of(space_of(grid, "cityblock"), None, None)
    distances = cdist(grid, grid, "cityblock") + np.diag(np.full(len(grid), np.inf))
    lowest, highest = (rankdata(distances, how, axis=1) for how in ("min", "max"))
    totals = np.append(0, np.cumsum(np.maximum(1 - np.arange(len(grid)) / 20, 0)))
    expected = (totals[highest.astype(int)] - totals[lowest.astype(int) - 1]) / (
        highest - lowest + 1
    )
    assert_allclose(found.lists.toarray()[np.ix_(found.vertices, found.vertices)], expected)


@pytest.mark.parametrize("form", ["points", "matrix", "graph"])
def test_each_listed_neighbour_keeps_its_distance(form):
    rng = np.random.default_rng(0)
    # Ties, copies, and a cluster of duplicates, whose edges are taken out.
    X = np.vstack([rng.integers(12, size=(300, 3)), np.full((40, 3), 50)]).astype(float)
    data = {"points": X, "matrix": cdist(X, X), "graph": kneighbors_graph(X, 45, mode="distance")}
    space = space_of(data[form], "euclidean" if form == "points" else "precomputed")
    found = neighbours_of(space, None, None)
    assert found.is_duplicate_cluster.any() == (form != "graph")
    for each in (found, ClusterTree(found).neighbours):
        points, lists = X[np.unique(each.vertices, return_index=True)[1]], each.lists.tocoo()
        assert lists.nnz == found.lists.nnz > 0
        assert_allclose(each.distances, cdist(points, points)[lists.row, lists.col])


def test_affinities_give_no_distances():
    graph = kneighbors_graph(np.random.default_rng(0).normal(size=(50, 2)), 10)
    found = neighbours_of(space_of(graph, "connectivity"), None, None)
    assert_allclose(found.distances, np.full(found.lists.nnz, np.nan))


def test_a_row_at_an_infinite_distance_is_no_neighbour():
    X = np.append(np.arange(30.0) / 30, [5, 5.5, 9])[:, None]
    space = space_of(X, lambda a, b: abs(a - b)[0] if abs(a - b) < 1 else np.inf)
    found = neighbours_of(space, None, None)
    assert np.diff(found.lists.indptr)[found.vertices[-3:]].tolist() == [1, 1, 0]
    assert np.isinf(found.reaches[found.vertices]).tolist() == [False] * 30 + [True] * 3


def test_too_many_ties_are_cut_off_alike_in_any_order():
    X, order = np.eye(400), np.random.default_rng(0).permutation(400)
    first, second = (neighbours_of(space_of(A, "euclidean"), None, None) for A in (X, X[order]))
    assert np.diff(first.lists.indptr).max() <= constants.N_NEIGHBOURS + MOST_TIED
    assert (first.vertices[order] == second.vertices).all()
    assert not (first.lists != second.lists).nnz


def test_remoteness_is_a_half_by_chance():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(150, 2)) + 50 * rng.integers(3, size=(150, 1))
    X = np.vstack([X, X[:30]])
    tree = ClusterTree(neighbours_of(space_of(X, "euclidean"), None, None))
    remoteness = tree.remoteness(*np.indices((180, 180)).reshape(2, -1))
    assert remoteness.mean() == pytest.approx(0.5)
    is_apart = cdist(X, X).ravel() > 25
    assert remoteness[is_apart].min() > remoteness[~is_apart].max()


@plain_linux
def test_the_kernels_release_the_gil_and_answer_ctrl_c():
    """The timer's thread needs the GIL to send its signal, and the cuts would take hours."""
    output = run_python(
        """
import os, signal, threading
from scipy import sparse
from skanalogous._kernels.clustering import cuts, merge_tree
signal.signal(signal.SIGINT, signal.default_int_handler)
n = 300_000
# A star's hub takes in one leaf at a time, and looks at all the others each time.
star = sparse.csr_array((np.ones(n - 1), (np.zeros(n - 1, int), np.arange(1, n))), shape=(n, n))
star = (star + star.T).tocsr()
graph = star.indptr.astype(np.int64), star.indices.astype(np.int32), star.data
sets = np.arange(n, dtype=np.int32), np.array([[0, n // 2]])
for work in (lambda: merge_tree(*graph), lambda: cuts(*graph, star.data, *sets, 10**8, 0.3, 0.8)):
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        work()
    except KeyboardInterrupt:
        print("stopped")
"""
    )
    assert output.split() == ["stopped"] * 2
