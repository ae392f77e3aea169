"""Large data: the default finds small loops, with work that does not grow with the rows."""

import pickle
import threading

import numpy as np
import pytest
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.neighbors import kneighbors_graph

from skanalogous import compare_embeddings, make_topology_scorer
from skanalogous._clusters import neighbours
from skanalogous._clusters.tree import ClusterTree
from skanalogous._comparison import small_loops, view
from skanalogous._persistence.module import PersistenceModule
from skanalogous._spaces.clouds import PointCloud
from skanalogous._spaces.search import PointSearch
from skanalogous.metrics import topology_preservation_report


def ring(n, width, rng, radius=2.0):
    angles, points = rng.uniform(0, 2 * np.pi, n), rng.normal(size=(n, width)) * radius / 50
    points[:, :2] += radius * np.c_[np.cos(angles), np.sin(angles)]
    return points


def blobs_and_ring(n, n_ring=120, seed=0):
    """Four blobs in 30 columns, and a tight ring. The first three columns show all five."""
    rng = np.random.default_rng(seed)
    X = np.vstack([rng.normal(size=(n - n_ring, 30)), ring(n_ring, 30, rng)])
    X[:-n_ring, 2] += 20 * rng.integers(1, 5, n - n_ring)
    return X


def flattened(X, n_ring=120):
    Y = X[:, :3].copy()
    Y[-n_ring:, 1] *= 0.01
    return Y


X = blobs_and_ring(3000)


@pytest.fixture
def reduced(monkeypatch):
    """The number of rows of each barcode."""
    sizes, reduce = [], PersistenceModule.of.__func__

    def counted(cls, complex, *given):
        sizes.append(complex.n_vertices)
        return reduce(cls, complex, *given)

    monkeypatch.setattr(PersistenceModule, "of", classmethod(counted))
    return sizes


def test_a_small_loop_is_judged_as_among_all_rows():
    embeddings = {"kept": X[:, :3], "flat": flattened(X)}
    report = compare_embeddings(X, embeddings)
    exact = compare_embeddings(X, embeddings, n_landmarks=None)
    assert report.statuses == exact.statuses == {"kept": ["preserved"], "flat": ["lost"]}
    assert report.scores == pytest.approx(exact.scores, abs=0.02)
    assert "Loops were sought among 1," in report
    assert "landmarks" not in exact
    assert repr(pickle.loads(pickle.dumps(report))) == repr(report)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_small_loop_within_one_cluster_of_20_000_rows(seed, reduced):
    rng = np.random.default_rng(seed)
    X = np.vstack([rng.normal(size=(19_800, 50)), ring(200, 50, rng) + np.eye(50)[0]])
    assert topology_preservation_report(X, X[:, :2]).n_prominent_x == 1
    assert max(reduced) < 2000


@pytest.mark.parametrize("has_hole", [False, True])
def test_a_sheet_has_a_loop_only_around_a_hole(has_hole):
    sheet = np.random.default_rng(0).random((4000, 2))
    sheet = sheet[np.hypot(*(sheet - 0.4).T) > 0.13 * has_hole]
    assert topology_preservation_report(sheet, sheet).n_prominent_x == has_hole


def test_each_turning_object_keeps_its_loop_among_other_rows(shared_data):
    objects = np.load(shared_data / "data" / "turning_objects.npz")["X"].astype(float)
    others = np.random.default_rng(0).normal(size=(4000, 50)) + 5
    X = np.vstack([objects / objects.std(), others])
    found, exact = (
        topology_preservation_report(X, X[:, :2], n_landmarks=n).n_prominent_x
        for n in ("auto", None)
    )
    assert found >= exact >= 9


def test_the_landmarks_leave_no_false_hole_in_cyclooctane(shared_data):
    X = np.load(shared_data / "data" / "cyclooctane.npz")["X"]
    for rows in (slice(None), *(np.random.default_rng(s).permutation(6040)[:4000] for s in (0, 1))):
        assert topology_preservation_report(X[rows], X[rows, :2]).n_prominent_x == 1


def test_no_barcode_grows_with_the_rows(reduced):
    work = []
    for n in (3000, 9000):
        X = blobs_and_ring(n)
        compare_embeddings(X, {"Y": X[:, :3]})
        work.append(np.square(reduced).sum())
        assert max(reduced) < 1300
        reduced.clear()
    assert work[1] < 1.5 * work[0]


def test_the_order_of_the_rows_and_a_rotation_change_nothing():
    rng = np.random.default_rng(1)
    order, turn = rng.permutation(len(X)), np.linalg.qr(rng.normal(size=(30, 30)))[0]
    Y = X[:, :3] * [1, 0.5, 1]
    plain = topology_preservation_report(X, Y)
    moved = topology_preservation_report(3 * X[order] @ turn, Y[order])
    assert moved.n_landmarks == plain.n_landmarks
    assert moved.score == pytest.approx(plain.score, abs=1e-6)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_extreme_units_change_nothing(unit):
    assert compare_embeddings(unit * X, {"Y": X[:, :3]}).statuses == {"Y": ["preserved"]}


def test_a_given_graph_is_judged_through_landmarks_too(reduced):
    points = ring(3000, 3, np.random.default_rng(0))
    graph = kneighbors_graph(points, 20, mode="distance")
    report = compare_embeddings(
        graph, {"a": points[:, :2], "b": points[:, :1]}, metric="precomputed"
    )
    assert report.statuses == {"a": ["preserved"], "b": ["lost"]}
    assert max(reduced) < 2000


@pytest.mark.parametrize(
    "options", [{"n_landmarks": None}, {"dimension": 1}, {"bars": [0]}, {"max_edge_length": 5}]
)
def test_all_rows_are_used_where_the_options_speak_of_them(options, reduced):
    compare_embeddings(X[-2100:], {"Y": X[-2100:, :3]}, **options)
    assert set(reduced) == {2100}


def test_loops_for_which_there_is_no_room_are_told(monkeypatch):
    monkeypatch.setattr(small_loops, "MOST_PLACES", 1)
    other = ring(100, 30, np.random.default_rng(1)) - 30 * np.eye(30)[2]
    both = np.vstack([X, other])
    assert "about 1 left out" in compare_embeddings(both, {"Y": both[:, :3]})


def test_a_scorer_chooses_the_landmarks_of_a_fold_once(monkeypatch, reduced):
    trees, make = [], ClusterTree.__init__
    monkeypatch.setattr(ClusterTree, "__init__", lambda *given: trees.append(make(*given)))
    scorer = make_topology_scorer()
    scorer.clear_cache()
    first = scorer(PCA(3).fit(X), X)
    trees.clear(), reduced.clear()
    assert scorer(PCA(3).fit(X), X) == first
    assert (len(trees), len(reduced)) == (1, 1)
    assert 0 < scorer(KMeans(40, n_init=1, random_state=0).fit(X), X) <= 1


def test_a_scorer_with_another_coeff_chooses_its_own(monkeypatch):
    asked, choose = [], view.default_landmarks
    monkeypatch.setattr(view, "default_landmarks", lambda *a: asked.append(a[-1]) or choose(*a))
    make_topology_scorer().clear_cache()
    for coeff in (2, 2, 3):
        make_topology_scorer(coeff=coeff)(PCA(3).fit(X), X)
    assert asked == [2, 3]


def test_embeddings_are_judged_side_by_side_and_reducers_one_at_a_time(monkeypatch):
    threads, make = {"reducer": set(), "tree": set()}, ClusterTree.__init__

    class Reducer(PCA):
        def fit_transform(self, X, y=None):
            threads["reducer"].add(threading.current_thread())
            return super().fit_transform(X)

    def tree(*given):
        threads["tree"].add(threading.current_thread())
        make(*given)

    monkeypatch.setattr(ClusterTree, "__init__", tree)
    embeddings = {k: Reducer(k, svd_solver="full") for k in (1, 2, 3)} | {"flat": flattened(X)}
    alone = compare_embeddings(X, embeddings)
    assert threads["tree"] == {threading.current_thread()}
    assert repr(compare_embeddings(X, embeddings, n_jobs=2)) == repr(alone)
    assert threads["reducer"] == {threading.current_thread()}
    assert len(threads["tree"]) == 3


def test_near_copies_have_only_their_neighbours_searched_again(monkeypatch):
    asked, query = [], PointSearch._query
    monkeypatch.setattr(
        PointSearch, "_query", lambda s, d, c: asked.append(len(d)) or query(s, d, c)
    )
    plain, copied = (
        neighbours.neighbours_of(PointCloud(points, "euclidean", "X"), None, None)
        for points in (X, np.vstack([X, X[:5] + 1e-9]))
    )
    assert sum(asked) < 2.2 * len(X)
    order = copied.vertices[np.unique(plain.vertices, return_index=True)[1]]
    assert (copied.lists[order][:, order] != plain.lists).nnz == 0
