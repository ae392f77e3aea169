"""The numbers behind each word, the nearest groups, and the group among which a row is drawn."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.datasets import load_digits, make_blobs
from sklearn.decomposition import PCA
from sklearn.neighbors import NearestNeighbors, kneighbors_graph

from skanalogous import compare_clusters, compare_embeddings, make_topology_scorer
from skanalogous._clusters import among
from skanalogous._reports import nearest, profiles

from ..clusters.shapes import blobs, cut, laid
from ..users import space_of


def by_means(X, groups):
    means = np.array([X[groups == g].mean(axis=0) for g in range(groups.max() + 1)])
    return (cdist(means, means) + np.diag([np.inf] * len(means))).argmin(axis=1).tolist()


def centres_apart(squares, groups):
    members = [groups == g for g in range(groups.max() + 1)]
    means = np.array([[squares[a][:, b].mean() for b in members] for a in members])
    apart = means - np.add.outer(means.diagonal(), means.diagonal()) / 2
    return apart + np.diag([np.inf] * len(apart))


def by_edges(graph, groups):
    is_edge = (graph + graph.T).toarray() > 0
    members = [groups == g for g in range(groups.max() + 1)]
    shares = np.array([[is_edge[a][:, b].mean() * (a is not b) for b in members] for a in members])
    return np.where(shares.any(axis=1), shares.argmax(axis=1), -1).tolist()


@pytest.fixture(scope="module")
def harmed():
    X, truth, Y = blobs((90, 70, 60, 50))
    noise = np.random.default_rng(0).normal(size=Y.shape)
    drawn = {"kept": Y, "laid": laid(Y, truth), "touching": laid(Y, truth, gap=3.5), "noise": noise}
    drawn["cut"] = cut(Y, truth == 0)
    labels = np.where(truth == 3, 3 + np.arange(len(X)) % 2, truth)
    return compare_embeddings(X, drawn, labels=labels)


def word_of(line):
    """By the rules that the manual states."""
    if getattr(line, "purity_x", 1) < 0.15:
        return "mixed"
    if line.purity < 0.75:
        return "lost" if line.coherence < 0.5 else "merged"
    if line.n_cut_off:
        return "split"
    if line.purity < 0.9 or line.touches != -1:
        return "weakened"
    return "mixed" if getattr(line, "overlap_x", 0) > 0.85 else "preserved"


def test_the_words_follow_from_the_numbers(harmed):
    X, y = load_digits(return_X_y=True)
    digits = compare_clusters(X[:700], PCA(3), labels=y[:700])
    seen = set()
    for report in (harmed, digits):
        for what in ("clusters", "labels"):
            lines = list(report.to_frame(what).itertuples())
            assert [line.status for line in lines] == list(map(word_of, lines))
            assert all(line.mixes_with != -1 for line in lines if line.status == "merged")
            assert all(line.mixes_with == -1 for line in lines if line.status == "preserved")
            seen |= {line.status for line in lines}
    assert seen == {"preserved", "merged", "split", "weakened", "lost", "mixed"}


def test_the_planted_harm_is_in_the_tables(harmed):
    labels = harmed.to_frame("labels").set_index(["embedding", "label"])
    assert labels.loc["laid"].mixes_with.tolist() == [1, 0, -1, 4, 3]
    islands = harmed.clusters["cut"].to_frame("clusters_y").query("status == 'invented'")
    assert islands.cluster_x.tolist() == [0, 0] and islands.support.max() <= 0.9
    assert labels.loc["cut", 0].n_cut_off == islands.n_rows.min()
    assert islands.share.sum() == pytest.approx(1, abs=0.03)
    merged = harmed.clusters["laid"].to_frame("clusters_y").query("status == 'merged'")
    assert merged.n_held.tolist() == [2]


def test_nearest_groups_of_the_digits():
    X, y = load_digits(return_X_y=True)
    Y = PCA(4).fit_transform(X)
    report = compare_clusters(X, Y, labels=y)
    for what, groups in (
        ("labels", y),
        ("clusters", report.labels_x),
        ("clusters_y", report.labels_y),
    ):
        table = report.to_frame(what)
        assert table.nearest_x.tolist() == by_means(X, groups)
        assert table.nearest_y.tolist() == by_means(Y, groups)


def test_a_cluster_that_is_moved_has_another_nearest_and_the_same_score():
    X, y = make_blobs(300, centers=[[0, 0], [15, 0], [60, 0], [80, 0]], random_state=0)
    Y = X + np.outer(y == 0, [95, 0])
    report = compare_clusters(X, Y, labels=y)
    table = report.to_frame("labels")
    assert (table.nearest_x.tolist(), table.nearest_y.tolist()) == ([1, 0, 3, 2], [3, 2, 3, 0])
    assert report.score == pytest.approx(1)


def canberra(a, b):
    return np.sum(np.abs(a - b) / (np.abs(a) + np.abs(b)))


@pytest.mark.parametrize("metric", ["cityblock", "cosine", "correlation", "chebyshev", canberra])
def test_any_metric_against_all_pairs(metric):
    X, y = make_blobs(180, 6, centers=9, cluster_std=np.linspace(0.5, 4, 9), random_state=0)
    y[:10] = -1
    lengths = squareform(pdist(X, metric))
    squares = lengths if metric in ("cosine", "correlation") else lengths**2
    table = compare_clusters(X, y, metric=metric).to_frame()
    assert table.nearest_x.tolist() == centres_apart(squares, y).argmin(axis=1).tolist()


def test_a_sample_names_a_group_that_is_the_nearest_or_nearly():
    X, y = load_digits(return_X_y=True)
    apart = centres_apart(squareform(pdist(X, "cityblock")) ** 2, y)
    found = nearest.nearest_groups(space_of(X, "cityblock"), y, 10)
    assert (np.sqrt(apart[np.arange(10), found] / apart.min(axis=1)) < 1.1).all()


def test_a_matrix_sparse_points_and_a_graph_metric_agree_with_the_points():
    X, y = make_blobs(300, 6, centers=9, cluster_std=np.linspace(0.5, 4, 9), random_state=1)
    for given, metric in (
        (pdist(X), "precomputed"),
        (X, "geodesic"),
        (1e200 * pdist(X), "precomputed"),
    ):
        assert compare_clusters(given, y, metric=metric).to_frame().nearest_x.tolist() == by_means(
            X, y
        )
    wide = sparse.hstack([sparse.csr_array(X), sparse.csr_array((300, 200_000))], "csr")
    assert nearest.nearest_groups(space_of(wide, "euclidean"), y, 9).tolist() == by_means(X, y)


@pytest.mark.parametrize("form", ["lengths", "affinities", "dense"])
def test_a_graph_against_its_edges(form):
    centres = [[0, 0], [3, 0], [7, 0], [7, 3], [50, 50]]
    X, y = make_blobs([100, 60, 80, 40, 50], centers=centres, random_state=0)
    graph = kneighbors_graph(X, 15, mode="connectivity" if form == "affinities" else "distance")
    given = graph
    if form == "dense":
        given = squareform(graph.maximum(graph.T).toarray())
        given[given == 0] = np.inf
    report = compare_clusters(
        given, y, metric="connectivity" if form == "affinities" else "precomputed"
    )
    assert report.to_frame().nearest_x.tolist() == by_edges(graph, y) == [1, 0, 3, 2, -1]


@pytest.mark.slow
@pytest.mark.parametrize("form", ["euclidean", "cityblock", "graph"])
def test_100_000_rows(form):
    places = np.cumsum([0, 4, 5, 6, 4.5, 6.5])
    X, y = make_blobs(100_000, centers=np.outer(places, [1, 0, 0]), random_state=0)
    given, metric = X, form
    if form == "graph":
        given, metric = kneighbors_graph(X, 15, mode="distance"), "precomputed"
    table = compare_clusters(given, X[:, :2], labels=y, metric=metric).to_frame("labels")
    assert table.nearest_x.tolist() == table.nearest_y.tolist() == by_means(X, y)


def test_a_scorer_does_none_of_it(monkeypatch):
    monkeypatch.setattr(profiles.Profiler, "__init__", None)
    monkeypatch.setattr(among, "groups_around", None)
    X, _, _ = blobs((60, 50, 40))
    assert make_topology_scorer()(PCA(2).fit(X), X) > 0.9
    with pytest.raises(TypeError, match="NoneType"):
        compare_clusters(X, PCA(2))


def test_misplaced_rows_are_drawn_among_their_hosts():
    X, truth, Y = blobs((90, 70, 60))
    moved, hosts = np.flatnonzero(truth == 0)[:3], np.flatnonzero(truth == 2)[:3]
    Y[moved], expected = Y[hosts] + 0.01, truth.copy()
    expected[moved] = 2
    report = compare_clusters(X, Y, labels=truth)
    rows = report.to_frame("rows")
    assert rows.among_label.tolist() == expected.tolist()
    assert rows.among_cluster[moved].tolist() == report.labels_x[hosts].tolist()
    assert set(rows.nsmallest(3, "score").row) == set(moved)


@pytest.mark.parametrize("is_clustering", [False, True])
def test_the_vote_against_scikit_learns_neighbours(is_clustering):
    generator = np.random.default_rng(0)
    X, labels = generator.uniform(size=(400, 4)), generator.integers(-1, 3, 400)
    Y = X[:, :3]
    around = labels[NearestNeighbors().fit(X if is_clustering else Y).kneighbors(None, 20, False)]
    votes = np.array([(around == label) @ np.arange(20, 0, -1) for label in range(3)])
    rows = compare_clusters(X, labels if is_clustering else Y, labels=labels).to_frame("rows")
    # A list of neighbours ends early at a jump in their distances.
    assert np.mean(rows.among_label == votes.argmax(axis=0)) > 0.99
    assert rows.among_cluster.equals(rows.among_label) == is_clustering


def test_a_row_that_is_not_drawn_is_among_none():
    X, truth, Y = blobs((90, 70, 60))
    Y[:2] = np.nan
    with pytest.warns(UserWarning):
        rows = compare_clusters(X, Y, labels=truth).to_frame("rows")
    assert rows.among_label.tolist() == [-1, -1, *truth[2:]]
