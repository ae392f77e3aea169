"""Counts of the work that scores and searches do."""

import gc
import tracemalloc
import weakref
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs
from sklearn.decomposition import PCA
from sklearn.model_selection import GridSearchCV

from skanalogous import PersistentExtension, compare_embeddings, topology_preservation_score
from skanalogous._clusters import own
from skanalogous._clusters.tree import ClusterTree
from skanalogous._comparison import view
from skanalogous._extension.extension import ClassExtension
from skanalogous._loops import evidence, matched_loops
from skanalogous._persistence.module import PersistenceModule
from skanalogous._phases.lift import LIFT_PRIME
from skanalogous._runtime.recent import Recent
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import make_topology_scorer

RINGS = np.vstack(
    [make_circle(60, n_features=3, random_state=seed) + 8 * seed for seed in range(2)]
)
BLOBS = make_blobs(150, n_features=4, centers=3, random_state=2)[0]
ALL_ROWS = [(np.arange(150), np.arange(150))]


@pytest.fixture(autouse=True)
def _nothing_kept():
    make_topology_scorer().clear_cache()


@pytest.fixture
def counted(monkeypatch):
    """Counts a function's calls by a key of their arguments."""

    def count(owner, name, key):
        calls, function = Counter(), getattr(owner, name)

        def counting(*arguments):
            calls[key(*arguments)] += 1
            return function(*arguments)

        monkeypatch.setattr(owner, name, counting)
        return calls

    return count


@pytest.mark.parametrize("part", ["score", "clusters"])
@pytest.mark.parametrize(
    ("estimator", "grid", "n_trees_of_y"),
    [
        (PCA(), {"n_components": [1, 2, 3]}, 3),
        (KMeans(n_init=1, random_state=0), {"n_clusters": [2, 3, 4]}, 0),
    ],
    ids=["reducer", "clusterer"],
)
def test_a_fold_is_clustered_once(part, estimator, grid, n_trees_of_y, counted):
    searches = counted(view, "neighbours_of", lambda space, _, __, of_x=None: of_x is None)
    partitions = counted(own, "partition", lambda tree, chosen: (tree, chosen.tobytes()))
    scorer = make_topology_scorer(part=part)
    search = GridSearchCV(estimator, grid, scoring=scorer, cv=ALL_ROWS).fit(BLOBS)
    assert (searches[True], searches[False]) == (1, n_trees_of_y)
    assert next(iter(partitions.values())) == 1
    if n_trees_of_y:
        views = [PCA(k).fit(BLOBS).transform(BLOBS) for k in grid["n_components"]]
        alone = [topology_preservation_score(BLOBS, Y, part=part) for Y in views]
        assert search.cv_results_["mean_test_score"].tolist() == alone


def test_embeddings_share_the_clusters_of_x(counted):
    trees = counted(ClusterTree, "__init__", lambda *_: None)
    partitions = counted(own, "partition", lambda tree, *_: tree)
    compare_embeddings(BLOBS, {k: PCA(k) for k in (1, 2, 3)})
    assert trees[None] == 4
    assert next(iter(partitions.values())) == 1


class Labeller(ClusterMixin, BaseEstimator):
    def fit(self, X, y=None):
        self.labels_ = np.arange(X.shape[0]) // 40
        return self


def test_a_kept_tree_warns_and_refuses_again():
    rings = sparse.block_diag([np.roll(np.eye(40), 1, axis=0)] * 2, format="csr")
    scorer = make_topology_scorer(part="clusters", metric="connectivity")
    for _ in range(2):
        with pytest.warns(UserWarning, match="graph of X has about 2 edges"):
            scorer(Labeller(), rings + rings.T)
    make_topology_scorer(part="clusters")(Labeller(), BLOBS)
    with pytest.raises(MemoryError, match="Finding the clusters"):
        make_topology_scorer(part="clusters", max_memory=100_000)(Labeller(), BLOBS)


@pytest.mark.parametrize(
    "work",
    [
        topology_preservation_score,
        lambda X, Y: compare_embeddings(X, {"Y": Y}),
        lambda X, Y: (fitted := PersistentExtension().fit(X, Y)).summary() and fitted.score(X, Y),
    ],
    ids=["score", "embeddings", "estimator"],
)
def test_no_bar_is_extended_or_judged_twice(work, counted):
    extensions = counted(ClassExtension, "of", lambda c, target: (target, c.modulo_below))
    loops = counted(matched_loops, "arrived_shape", lambda leg, found: (leg.classes.psi, found))
    judged = counted(evidence, "gather_evidence", lambda m, side: (m.source, m.position, side))
    work(RINGS, RINGS * [1, 0.9, 0.8])
    assert min(len(extensions), len(loops), len(judged)) >= 2
    assert {*extensions.values(), *loops.values(), *judged.values()} == {1}


def test_a_score_leaves_no_barcode_to_the_collector(counted):
    modules = counted(PersistenceModule, "__init__", lambda module, *_: weakref.ref(module))
    gc.disable()
    try:
        topology_preservation_score(RINGS, RINGS * [1, 0.9, 0.8])
        assert {module() for module in modules} == {None}
    finally:
        gc.enable()


def test_a_wound_loop_and_its_phase_share_the_large_prime(counted):
    angles = np.linspace(0, 4 * np.pi, 120, endpoint=False)
    radii = 2 + 0.5 * np.cos(angles / 2)
    X = np.column_stack([radii * np.cos(angles), radii * np.sin(angles), 0.5 * np.sin(angles / 2)])
    reductions = counted(PersistenceModule, "of", lambda complex, _, prime: prime)
    barcode = RipsFiltration(X).barcode()
    (loop,) = barcode.prominent
    assert reductions[LIFT_PRIME] == 1
    barcode.phase(loop)
    assert reductions[LIFT_PRIME] == 1


def test_recent_values_are_bounded():
    recent = Recent(3)
    for key in "abc":
        recent.put(key, key, 3, most_bytes=10)
    recent.get("a")
    recent.put("too large", "?", 11, most_bytes=10)
    recent.put("d", "d", 0, most_bytes=10)
    assert [recent.get(key) for key in ["too large", *"bcad"]] == [None, None, "c", "a", "d"]
    recent.put("e", "e", 7, most_bytes=10)
    assert [recent.get(key) for key in "cade"] == [None, "a", "d", "e"]


def test_threads_share_the_kept_views():
    scorer, reducers = make_topology_scorer(), [PCA(1 + i % 3).fit(BLOBS) for i in range(12)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda reducer: scorer(reducer, BLOBS), reducers))
    assert found == [topology_preservation_score(BLOBS, r.transform(BLOBS)) for r in reducers]


def _memory_held_after(scorer, folds):
    reducer = PCA(2).fit(folds[0])
    scorer(reducer, folds[0])
    scorer.clear_cache()
    tracemalloc.start()
    try:
        for fold in folds:
            scorer(reducer, fold)
        held = tracemalloc.get_traced_memory()[0]
        scorer.clear_cache()
        return held, tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()


def test_the_scorers_cache_obeys_max_memory_and_can_be_cleared():
    folds = [make_circle(500, n_features=5, random_state=seed) for seed in range(12)]
    limit = 12 * 2**20
    held, cleared = _memory_held_after(make_topology_scorer(), folds)
    assert held > limit > 20 * cleared
    assert _memory_held_after(make_topology_scorer(max_memory=limit), folds)[0] < limit


def test_a_kept_view_holds_nothing_of_the_users_array():
    X, scorer = BLOBS.copy(), make_topology_scorer()
    expected = scorer(PCA(2).fit(BLOBS), X)
    X[:] = 0
    assert scorer(PCA(2).fit(BLOBS), BLOBS) == expected


def test_other_landmarks_keep_the_tree_of_x(counted):
    trees = counted(ClusterTree, "__init__", lambda *_: None)
    for seed in range(3):
        scorer = make_topology_scorer(n_landmarks=60, landmarks="random", random_state=seed)
        scorer(PCA(2).fit(BLOBS), BLOBS)
    assert trees[None] == 1 + 3


def test_scorers_with_other_landmarks_each_keep_the_barcode_of_x(counted):
    reductions = counted(PersistenceModule, "of", lambda complex, *_: complex.n_vertices)
    scorers = {n: make_topology_scorer(n_landmarks=n, random_state=0) for n in (60, 150)}
    for n_components in (1, 2, 3):
        for scorer in scorers.values():
            scorer(PCA(n_components).fit(BLOBS), BLOBS)
    assert reductions == dict.fromkeys(scorers, 1 + 3)
