"""A graph on some of its rows, against dense arithmetic."""

import numpy as np
import pytest
from scipy import sparse
from sklearn.manifold import SpectralEmbedding
from sklearn.metrics.pairwise import rbf_kernel

from skanalogous._checks.graphs import check_affinity_graph, check_distance_graph
from skanalogous._checks.table import Table
from skanalogous._graphs import subgraphs
from skanalogous._graphs.subgraphs import subgraph

from ..landmarks.test_memory import least_allowed, peak_of
from .shapes import affinities, lengths, noisy_ring

pytestmark = pytest.mark.filterwarnings("error")

X, _ = noisy_ring(150, 3, 0.1)
ROWS = np.sort(np.random.default_rng(0).choice(150, 110, replace=False))


@pytest.mark.parametrize("fewest_pairs", [1, 2**20])
@pytest.mark.parametrize("is_affinity", [False, True])
def test_each_row_keeps_its_best_neighbours(is_affinity, fewest_pairs, monkeypatch):
    monkeypatch.setattr(subgraphs, "FEWEST_PAIRS", fewest_pairs)
    if is_affinity:
        graph = check_affinity_graph(Table(affinities(X), "X"))
    else:
        graph = check_distance_graph(Table(lengths(X), "X"))
    dense, dropped = graph.toarray(), np.setdiff1d(np.arange(150), ROWS)
    if not is_affinity:
        dense[dense == 0] = np.inf
    direct, out = dense[ROWS][:, ROWS], dense[ROWS][:, dropped]
    if is_affinity:
        costs = -(direct + out / dense.sum(axis=0)[dropped] @ out.T)
        costs[costs == 0] = np.inf
    else:
        costs = np.minimum(direct, (out[:, None] + out).min(axis=2))
    np.fill_diagonal(costs, np.inf)
    is_kept = costs.argsort().argsort() < np.diff(graph.indptr)[ROWS, None]
    expected = np.where((is_kept | is_kept.T) & (costs < np.inf), np.abs(costs), 0)

    found = subgraph(graph, ROWS, is_affinity=is_affinity)
    np.testing.assert_allclose(found.toarray(), expected)
    assert not (found != found.T).nnz
    assert found.indices.dtype == found.indptr.dtype == np.int32
    assert found.has_canonical_format


def test_scikit_learn_takes_it():
    found = subgraph(check_affinity_graph(Table(affinities(X), "X")), ROWS, is_affinity=True)
    assert SpectralEmbedding(affinity="precomputed").fit_transform(found).shape == (110, 2)


def test_edges_of_length_zero_and_rows_without_any():
    graph = sparse.csr_array((np.zeros(4), ([0, 1, 1, 2], [1, 0, 2, 1])), (4, 4))
    assert subgraph(graph, np.array([0, 2, 3]), is_affinity=False).indices.tolist() == [1, 0]
    for is_affinity in (False, True):
        assert not subgraph(graph, np.array([3]), is_affinity=is_affinity).nnz
    assert subgraph(graph, np.arange(4), is_affinity=False).nnz == 4


@pytest.mark.parametrize("n", [150, 300])
@pytest.mark.parametrize("is_affinity", [False, True])
def test_a_well_filled_kernel_takes_memory_as_its_matrix_does(is_affinity, n):
    kernel = rbf_kernel(noisy_ring(n, 2, 0.1)[0])
    graph = check_affinity_graph(Table(kernel * (kernel > np.quantile(kernel, 0.6)), "X"))

    def work(max_memory):
        subgraph(
            graph, np.flatnonzero(np.arange(n) % 5), is_affinity=is_affinity, max_memory=max_memory
        )

    allowed = least_allowed(work)
    assert peak_of(work, allowed) < allowed < 80 * n**2
