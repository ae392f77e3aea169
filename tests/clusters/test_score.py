"""Clusters in the default score, and in searches."""

import importlib

import numpy as np
import pytest
from sklearn.cluster import DBSCAN, KMeans
from sklearn.datasets import make_blobs
from sklearn.decomposition import PCA
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.model_selection import GridSearchCV

from skanalogous import (
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    make_topology_scorer,
    topology_preservation_score,
)
from skanalogous._comparison import options
from skanalogous.metrics import topology_preservation_report

from ..sweeps import sweep
from .shapes import ONE_PIECE, beads, blobs, laid, ring_and_blob

no_loop = pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
X, TRUTH, KEPT = blobs()
MERGED = laid(KEPT, TRUTH)


@pytest.mark.filterwarnings("error")
def test_the_default_is_the_product_and_does_not_warn():
    report = topology_preservation_report(X, MERGED)
    with pytest.warns(UndefinedMetricWarning):
        of_loops = topology_preservation_report(X, MERGED, dimension=1)
    assert report.clusters == compare_clusters(X, MERGED).score < 0.6
    assert report.clusters == topology_preservation_score(X, MERGED, part="clusters")
    assert report.score == pytest.approx(report.clusters * report.loops * report.layout)
    assert (report.n_clusters, report.informative, of_loops.informative) == (4, True, False)
    assert (report.loops, of_loops.clusters, of_loops.layout) == (1, None, None)
    assert topology_preservation_score(X, X) == 1


@no_loop
@pytest.mark.parametrize("dimension", [0, 1])
def test_a_stated_dimension_means_its_bars_alone(dimension):
    fitted = PersistentExtension(dimension=dimension).fit(X, MERGED)
    assert topology_preservation_score(X, MERGED, dimension=dimension) == fitted.score()


@no_loop
@pytest.mark.parametrize("n_rows", [100, 800])
@pytest.mark.parametrize("shape", ONE_PIECE)
def test_clusters_leave_the_score_of_one_piece_alone(shape, n_rows):
    points = ONE_PIECE[shape](n_rows, np.random.default_rng(1))
    of_layout = topology_preservation_score(points, points[:, :2], part="layout")
    assert topology_preservation_score(points, points[:, :2]) == of_layout


def test_one_piece_of_noise_warns():
    blob = np.random.default_rng(0).normal(size=(300, 30))
    with pytest.warns(UndefinedMetricWarning, match="no prominent loop and is one cluster"):
        assert not topology_preservation_report(blob, blob[:, :2]).informative


@pytest.mark.parametrize("seed", sweep(range(3)))
def test_the_arcs_of_a_kept_loop_are_no_clusters(seed):
    angles = np.random.default_rng(seed).uniform(0, 2 * np.pi, 900)
    ring, drawn = np.column_stack([np.cos(angles), np.sin(angles)]), beads(angles)
    assert compare_clusters(ring, drawn).statuses == {0: "split"}
    for views in ((ring, drawn), (drawn, ring)):
        report = topology_preservation_report(*views)
        assert (report.clusters, report.n_clusters) == (1, 1)
    found = compare_embeddings(ring, {"beads": drawn})
    assert found.clusters["beads"].statuses == {0: "preserved"}
    assert "cluster" not in found


def test_a_cluster_beside_a_kept_loop_counts():
    points = ring_and_blob()
    report = topology_preservation_report(points, points[:, :2])
    assert report.loops > 0.9
    assert report.n_clusters == 2
    assert report.clusters < 0.6


@pytest.mark.parametrize("seed", sweep(range(3)))
def test_a_search_finds_the_number_of_clusters(seed):
    points = make_blobs(500, n_features=10, centers=5, random_state=seed)[0]
    grid, scorer = {"n_clusters": [40, 8, 6, 5, 4, 1]}, make_topology_scorer(part="clusters")
    search = GridSearchCV(KMeans(n_init=3, random_state=0), grid, scoring=scorer, cv=3).fit(points)
    assert search.best_params_ == {"n_clusters": 5}
    assert np.sort(search.cv_results_["mean_test_score"])[-2] < search.best_score_ - 0.05


def test_by_default_a_clusterer_may_split_but_not_merge():
    scorer = make_topology_scorer()
    two, four, six = (scorer(KMeans(k, n_init=3, random_state=0).fit(X), X) for k in (2, 4, 6))
    assert two < 0.5
    assert min(four, six) > 0.9


def test_a_clusterers_noise_is_no_cluster():
    scorer = make_topology_scorer(part="clusters")
    assert scorer(DBSCAN(5), X) > 0.95 > scorer(DBSCAN(2.8), X) > scorer(DBSCAN(0.01), X)
    # Some rows left out cost less than two clusters made one.
    assert scorer(DBSCAN(2.8), X) > scorer(KMeans(3, n_init=3, random_state=0).fit(X), X)


def test_a_search_over_a_reducer():
    search = GridSearchCV(PCA(), {"n_components": [1, 3]}, scoring=make_topology_scorer(), cv=2)
    assert search.fit(X).best_params_ == {"n_components": 3}


def test_landmarks_are_taken_beyond_a_size_and_the_report_says_so(monkeypatch):
    monkeypatch.setattr(options, "MOST_ROWS_IN_FULL", 400)
    monkeypatch.setattr(options, "AUTOMATIC_LANDMARKS", 100)
    report = topology_preservation_report(X, MERGED)
    assert report == topology_preservation_report(X, MERGED, n_landmarks=100, random_state=0)
    assert "n_landmarks=100" in repr(report)
    whole = topology_preservation_report(X, MERGED, n_landmarks=None)
    assert (whole.n_landmarks, whole.clusters) == (None, report.clusters)
    assert topology_preservation_report(X[:400], MERGED[:400]).n_landmarks is None
    assert topology_preservation_report(X, MERGED, landmarks=np.arange(50)).n_landmarks == 50
    assert "100 landmarks" in compare_embeddings(X, {"merged": MERGED})
    assert make_topology_scorer()(KMeans(4, n_init=3, random_state=0).fit(X), X) > 0.9


def test_mistaken_options_are_named():
    with pytest.raises(ValueError, match=r"dimension='clusters' is not valid.*auto"):
        topology_preservation_score(X, KEPT, dimension="clusters")
    with pytest.raises(ValueError, match=r"n_landmarks='all' is not valid.*None for all rows"):
        make_topology_scorer(n_landmarks="all")


@pytest.fixture
def judge(shared_data, monkeypatch):
    if not (shared_data / "cluster_trials").is_dir():
        pytest.skip("SKANALOGOUS_DATA has no cluster_trials")
    monkeypatch.syspath_prepend(shared_data / "cluster_trials")
    return importlib.import_module("judge")


def test_the_trials(judge, shared_data, tmp_path):
    """MNIST would take most of the time, and is left to the benchmark."""
    for path in (shared_data / "cluster_trials" / "data").glob("*-0.npz"):
        if "mnist" not in path.name:
            (tmp_path / path.name).symlink_to(path)
    ordered = judge.ordered(tmp_path, judge.SCORES["clusters"])
    assert np.concatenate(list(ordered.values())).mean() >= 0.98
    said = judge.verdicts(tmp_path, compare_clusters)
    for known, word in {"kept": "preserved", "merged": "merged", "split": "split"}.items():
        for counts in (said[known], said[f"real, {known}"]):
            assert counts[word] >= 0.9 * counts.total()


@pytest.mark.parametrize("name", ["digits", "pbmc"])
def test_real_data_with_no_arguments(name, judge, shared_data):
    stored = np.load(shared_data / "cluster_trials" / "data" / f"real_{name}-0.npz")
    views = {method: stored[f"Y:{method}"] for method in ("pca2", "noise", "tsne", "umap")}
    report = compare_embeddings(stored["X"], views)
    assert report.best in ("tsne", "umap")
    assert report.scores[report.best] >= 0.75
    assert report.scores["noise"] <= 0.2
