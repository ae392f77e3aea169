"""The modes, their smoothness and the tears, against their definitions."""

import numpy as np
import pytest
from scipy import linalg, sparse

from skanalogous._clusters.neighbours import neighbours_of
from skanalogous._clusters.tree import ClusterTree
from skanalogous._layout.graphs import graph_among, trusted_graph
from skanalogous._layout.modes import slow_modes, smoothness
from skanalogous._layout.patches import patches_of
from skanalogous._layout.tears import Edges, tears_of
from skanalogous._spaces.clouds import PointCloud

from .shapes import lineage, roll


def tree_of(points):
    return ClusterTree(neighbours_of(PointCloud(points, "euclidean", "X"), None, None))


def test_smoothness_is_one_less_the_steps_along_edges_over_those_between_all():
    tree = tree_of(roll(0, 200)[0])
    graph = graph_among(tree, tree.rows_for(tree), 0)
    values = np.random.default_rng(0).normal(size=200).cumsum()
    steps = np.subtract.outer(values, values) ** 2
    expected = 1 - np.average(steps, weights=graph.toarray()) / steps.mean()
    standardised = ((values - values.mean()) / values.std())[:, None]
    assert smoothness(graph, standardised)[0, 0] == pytest.approx(expected)


@pytest.mark.parametrize("points", [roll(0)[0], lineage(0)[0]], ids=["sheet", "curve"])
def test_the_modes_are_nearly_the_laplacians_eigenvectors(points):
    tree = tree_of(points)
    graph = trusted_graph(tree, np.arange(len(points)))
    modes = slow_modes(graph, patches_of(tree, tree.rows_for(tree), 128))
    laplacian = sparse.csgraph.laplacian(graph.toarray())
    exact = linalg.eigh(laplacian, subset_by_index=[1, 6])[1]
    assert modes.T @ modes / len(modes) == pytest.approx(np.eye(8), abs=1e-8)
    assert np.cos(linalg.subspace_angles(exact, modes)).min() > 0.95


@pytest.mark.parametrize(("is_ring", "cuts"), [(0, []), (0, [90]), (0, [60, 210]), (1, [150])])
def test_each_cut_of_a_chain_or_a_ring_is_one_tear(is_ring, cuts):
    tails = np.repeat(np.arange(300), 5)
    heads = tails + np.tile(np.arange(1, 6), 300)
    tails, heads = tails[is_ring | (heads < 300) > 0], heads[is_ring | (heads < 300) > 0] % 300
    one_way = sparse.csr_array((np.full(len(tails), 0.5), (tails, heads)), shape=(300, 300))
    graph = (one_way + one_way.T).tocsr()
    edges = graph.tocoo()
    is_lost = np.searchsorted(cuts, edges.row, "right") != np.searchsorted(cuts, edges.col, "right")
    is_lost &= np.abs(edges.row - edges.col) <= 5
    parted = Edges(edges.row, edges.col, edges.data * ~is_lost, edges.data * is_lost, graph)
    tears = tears_of(parted, 15)
    assert [tear.severity > 0.8 for tear in tears] == [True] * len(cuts)
    for tear in tears:
        assert np.abs(np.diff(tear.function)).argmax() + 1 in cuts
