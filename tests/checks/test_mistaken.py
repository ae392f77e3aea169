"""Similarities, graphs, distances and coordinates that are taken for each other get a warning."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.datasets import load_breast_cancer, load_digits
from sklearn.neighbors import kneighbors_graph
from sklearn.pipeline import make_pipeline

from skanalogous import AnalogousBars, PersistentExtension, topology_preservation_score
from skanalogous._checks.graphs import check_affinity_graph
from skanalogous._checks.table import Table
from skanalogous.datasets import make_circle, make_torus
from skanalogous.homology import RipsFiltration, WitnessFiltration

from ..users import follow, refusal, warning

pytestmark = pytest.mark.filterwarnings("error")
RING = make_circle(140, random_state=0)
DISTANCES = cdist(RING, RING)
NEIGHBOURS = kneighbors_graph(RING, 15, mode="distance")
GRAPH = NEIGHBOURS.maximum(NEIGHBOURS.T)


def read(matrix):
    """Check a precomputed matrix. No barcode is computed, so any warning precedes the work."""
    RipsFiltration(matrix, metric="precomputed")


def statuses(matrix, metric="precomputed"):
    return PersistentExtension(metric_y=metric).fit(RING, matrix).summary().statuses


def hollow(matrix):
    return np.where(np.eye(len(matrix)), 0, matrix)


def reweighted(graph, weight):
    return sparse.csr_array((weight(graph.data), graph.indices, graph.indptr), graph.shape)


def fuzzy_graph(points):
    """As UMAP's: the nearest neighbour has weight 1, and the two directions are united."""
    graph = kneighbors_graph(points, 15, mode="distance")
    beyond = graph.data.reshape(-1, 15) - graph.data.reshape(-1, 15).min(axis=1, keepdims=True)
    graph.data = np.exp(-2 * beyond / beyond.mean(axis=1, keepdims=True)).ravel()
    return (graph + graph.T - graph.multiply(graph.T)).astype(np.float32)


def spike_counts(seed):
    """Of cells tuned to the ring's points."""
    rng = np.random.default_rng(seed)
    return rng.poisson(np.exp(2 * RING @ make_circle(300, random_state=seed).T))


AFFINITY_GRAPHS = {
    "UMAP": fuzzy_graph(RING),
    "Gaussian": reweighted(GRAPH, lambda lengths: np.exp(-10 * lengths**2)),
    "inverse": reweighted(GRAPH, lambda lengths: 1 / lengths),
    "unweighted": kneighbors_graph(RING, 15),
}
SIMILARITIES = {
    "kernel": hollow(np.exp(-(DISTANCES**2))),
    "condensed": np.exp(-pdist(RING)),
    "narrow range": hollow(0.9 - DISTANCES / 10),
    "inverse": 1 / np.where(np.eye(140), 1, DISTANCES) + np.diag(np.full(140, np.inf)),
    "correlations": hollow(1 + np.corrcoef(spike_counts(0))),
}


@pytest.mark.parametrize("name", AFFINITY_GRAPHS)
def test_affinities_as_distances(name):
    graph = AFFINITY_GRAPHS[name]
    assert 'metric="connectivity"' in warning(read, graph)
    assert 'metric="connectivity"' in warning(read, graph.maximum(graph.T).toarray())
    assert 'metric="connectivity"' in warning(RipsFiltration, graph)
    check_affinity_graph(Table(graph, "X"))


def test_affinities_of_noise():
    assert "similarities" in warning(read, fuzzy_graph(np.random.default_rng(0).random((200, 99))))


@pytest.mark.parametrize("matrix", [NEIGHBOURS, GRAPH.toarray(), DISTANCES])
def test_distances_as_affinities(matrix):
    assert 'metric="precomputed"' in warning(check_affinity_graph, Table(matrix, "X"))


@pytest.mark.parametrize("name", SIMILARITIES)
def test_similarities_with_a_zeroed_diagonal(name):
    message = warning(read, SIMILARITIES[name])
    assert "looks like similarities" in message
    D = follow(message, "D = S[np.isfinite(S)].max() - S", S=SIMILARITIES[name])["D"]
    if D.ndim == 2:
        follow(message, "np.fill_diagonal(D, 0)", D=D)
    read(D)


@pytest.mark.parametrize("n_observations", [5, 30, 200, 3000])
def test_absolute_correlations(n_observations):
    for seed in range(3):
        correlations = np.corrcoef(np.random.default_rng(seed).normal(size=(140, n_observations)))
        assert "prominent bars" in warning(read, hollow(abs(correlations)))
        read(1 - correlations)
        read(1 - abs(correlations))
    assert "similarities" in warning(read, hollow(abs(np.corrcoef(spike_counts(n_observations)))))


@pytest.mark.parametrize(
    "D", [GRAPH.toarray(), np.where(DISTANCES < 1.6, DISTANCES, 0), 1.0 * (GRAPH.toarray() > 0)]
)
def test_zero_for_no_edge(D):
    message = warning(read, D)
    assert "zeros" in message
    mended = follow(message, "np.where(D == 0, np.inf, D)", D=D)["_"]
    assert statuses(mended) == ["preserved"]


def test_stored_zeros_for_no_edge():
    X = GRAPH.copy()
    X.data[X.data > 0.35] = 0
    follow(warning(read, X), "X.eliminate_zeros()", X=X)
    read(X)


def test_zero_for_no_edge_in_cross():
    D = np.where(DISTANCES < 0.7, DISTANCES, 0)[:, :50]
    cross = follow(warning(WitnessFiltration, D), "np.where(D == 0, np.inf, D)", D=D)["_"]
    assert AnalogousBars().fit(RING, RING[:50], cross).summary().statuses == ["preserved"]


@pytest.mark.parametrize(
    "matrix",
    [
        NEIGHBOURS,
        GRAPH,
        sparse.triu(GRAPH),
        kneighbors_graph(RING, 15, mode="distance", include_self=True),
        (DISTANCES + 1e-4 * np.eye(140)).astype(np.float32),
    ],
)
def test_distances_as_coordinates(matrix):
    assert 'metric="precomputed"' in warning(RipsFiltration, matrix)
    option = follow(warning(statuses, matrix, "euclidean"), 'metric_y="precomputed"')["metric_y"]
    assert statuses(matrix, option) == ["preserved"]


@pytest.mark.parametrize(
    "matrix", [NEIGHBOURS.toarray(), np.triu(DISTANCES), DISTANCES * (1 + np.tri(140))]
)
def test_asymmetric_distances_as_coordinates(matrix):
    assert 'metric="precomputed"' in warning(RipsFiltration, matrix, metric="cosine")


def test_correlations_as_coordinates():
    C = np.corrcoef(spike_counts(0))
    assert statuses(follow(warning(RipsFiltration, C), "1 - C", C=C)["_"]) == ["preserved"]


def test_warnings_point_at_the_users_line():
    small = DISTANCES[:30, :30]
    for work in (
        lambda: PersistentExtension().fit_transform(small),
        lambda: make_pipeline(AnalogousBars(n_jobs=2)).fit(small),
        lambda: topology_preservation_score(small, RING[:30]),
    ):
        with pytest.warns(UserWarning) as caught:
            work()
        assert {(w.filename, w.lineno) for w in caught} == {
            (__file__, work.__code__.co_firstlineno)
        }


@pytest.mark.parametrize("n", [12, 50, 200])
def test_true_dissimilarities_raise_no_alarm(n):
    rng = np.random.default_rng(n)
    for points in (
        make_torus(n, random_state=n),
        rng.normal(size=(n, 300)),
        rng.standard_cauchy((n, 5)),
        rng.normal(size=(3, 4))[rng.choice(3, n, p=[0.8, 0.1, 0.1])],
        rng.choice(load_digits().data, n),
        rng.choice(load_breast_cancer().data, n),
    ):
        for metric in ("euclidean", "sqeuclidean", "cosine", "correlation", "canberra"):
            read(pdist(points, metric))
        read(pdist(points > np.median(points), "jaccard"))
        neighbours = kneighbors_graph(points, 5, mode="distance")
        read(neighbours)
        read(shortest_path(neighbours, directed=False))
        read(shortest_path(neighbours, directed=False, unweighted=True))
    size = n * (n - 1) // 2
    for entries in (rng.random(size), rng.exponential(size=size), rng.integers(3, size=size)):
        read(squareform(entries))
    two_sides = np.zeros((n, n))
    two_sides[: n // 2, n // 2 :] = rng.random((n // 2, n // 2)) < 0.4
    read(shortest_path(two_sides, directed=False))


@pytest.mark.parametrize("n", [8, 30, 100])
def test_square_coordinates_raise_no_alarm(n):
    values = np.random.default_rng(n).random((n, n))
    for points in (values, values < 0.9, values < 0.05, np.eye(n), np.tri(n), values - 0.5):
        RipsFiltration(points)
        RipsFiltration(sparse.csr_array(points))


def test_the_papers_matrices_raise_no_alarm(shared_data):
    files = [np.load(path) for path in (shared_data / "reference").glob("*.npz")]
    assert len(files) > 10
    for arrays in files:
        for name in {"DX", "DY"} & set(arrays):
            read(arrays[name])
        if "cross" in arrays:
            WitnessFiltration(arrays["cross"])


@pytest.mark.parametrize(
    "matrix",
    [
        *AFFINITY_GRAPHS.values(),
        AFFINITY_GRAPHS["UMAP"].toarray(),
        SIMILARITIES["kernel"],
        SIMILARITIES["correlations"],
    ],
)
@pytest.mark.parametrize("metric", ["precomputed", "euclidean"])
def test_connectivity_is_a_remedy_for_warnings(matrix, metric):
    message = warning(RipsFiltration, matrix, metric=metric)
    option = follow(message, 'metric="connectivity"')["metric"]
    assert statuses(matrix, option) == ["preserved"]


@pytest.mark.parametrize(
    "matrix",
    [
        np.exp(-5 * DISTANCES**2),
        kneighbors_graph(RING, 15, include_self=True),
        kneighbors_graph(RING, 15).toarray(),
        sparse.diags(1 / AFFINITY_GRAPHS["Gaussian"].sum(axis=1)) @ AFFINITY_GRAPHS["Gaussian"],
    ],
)
def test_connectivity_is_a_remedy_for_errors(matrix):
    option = follow(refusal(statuses, matrix), 'metric_y="connectivity"')["metric_y"]
    assert statuses(matrix, option) == ["preserved"]


def test_affinities_with_stored_zeros_are_called_similarities():
    """UMAP's graph_ keeps the edges that it prunes, as zeros."""
    graph = reweighted(AFFINITY_GRAPHS["UMAP"], lambda weights: weights * (weights > 0.08))
    assert np.mean(graph.data == 0) > 0.05
    option = follow(warning(read, graph), 'metric="connectivity"')["metric"]
    assert statuses(graph, option) == ["preserved"]
