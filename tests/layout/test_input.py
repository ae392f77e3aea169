"""The layout under every form of input, and what must not change it."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from scipy.stats import ortho_group
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.neighbors import kneighbors_graph

from skanalogous import compare_embeddings, make_topology_scorer
from skanalogous import topology_preservation_score as score

from ..sweeps import sweep
from .shapes import harmed, lineage, noisy_blobs, roll, sheets

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
X, CHART = roll(0)
FOLDED = np.abs(CHART - [55, 0])
GRID = np.indices((15, 15)).reshape(2, -1).T
DATA = {
    "roll": X,
    "sheets": sheets(0, 3)[0],
    "blobs": noisy_blobs(0)[0],
    "digits": load_digits().data[:600],
    "grid": GRID,
    "copies": np.repeat(X[:150], 4, axis=0),
    "categories": np.random.default_rng(0).integers(3, size=(500, 4)),
}


@pytest.mark.parametrize("name", DATA)
def test_x_against_itself(name):
    report = compare_embeddings(DATA[name], {"same": DATA[name], "doubled": 2 * DATA[name]})
    assert report.scores == {"same": 1, "doubled": 1}
    assert report.layout_statuses["same"] == "preserved"
    assert (report.clusters["same"].row_scores == 1).all()


@pytest.mark.parametrize("harm", sweep(["grafted", "overlaid", "shuffled", "torn off"]))
def test_order_scale_and_rotation_change_nothing(harm):
    points, good, labels = lineage(0)
    Y, order = harmed(good, labels)[harm], np.random.default_rng(1).permutation(len(points))
    before = compare_embeddings(points, {0: Y}, labels=labels)
    turned = [7 * Z[order] @ ortho_group.rvs(Z.shape[1], random_state=0) for Z in (points, Y)]
    after = compare_embeddings(turned[0], {0: turned[1]}, labels=labels[order])
    assert after.scores[0] == pytest.approx(before.scores[0], abs=1e-9)
    assert str(after) == str(before)
    assert after.clusters[0].row_scores == pytest.approx(before.clusters[0].row_scores[order])


def test_the_order_of_copies_changes_nothing():
    rng = np.random.default_rng(0)
    rows, order = rng.integers(300, size=800), rng.permutation(800)
    points, Y = X[rows], np.round(FOLDED[rows] + rng.normal(0, 0.3, (800, 2)))
    found = score(points, Y, part="layout")
    assert found == pytest.approx(score(points[order], Y[order], part="layout"), abs=0.02)
    assert found < 0.8


FORMS = {
    "cityblock": (X, {"metric": "cityblock"}),
    "resistance": (X, {"metric": "resistance"}),
    "geodesic": (X, {"metric": "geodesic"}),
    "sparse points": (sparse.csr_array(X), {}),
    "matrix": (cdist(X, X), {"metric": "precomputed"}),
    "8 neighbours": (kneighbors_graph(X, 8, mode="distance"), {"metric": "precomputed"}),
    "15 neighbours": (kneighbors_graph(X, 15, mode="distance"), {"metric": "precomputed"}),
    "unweighted": (kneighbors_graph(X, 10), {"metric": "connectivity"}),
    "landmarks": (X, {"n_landmarks": 200}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_metric_and_graph(form):
    data, options = FORMS[form]
    report = compare_embeddings(data, {"flat": CHART, "folded": FOLDED}, **options)
    assert report.layout_statuses == {"flat": "preserved", "folded": "folded"}
    assert report.scores["flat"] > 0.95 > 0.7 > report.scores["folded"]


def test_y_as_a_graph():
    options = {"metric_y": "precomputed", "part": "layout"}
    flat, folded = (kneighbors_graph(Y, 20, mode="distance") for Y in (CHART, FOLDED))
    assert score(X, flat, **options) > 0.95 > 0.7 > score(X, folded, **options)


def test_a_graph_in_parts():
    points, square, Y = sheets(0, 3)
    graph = sparse.block_diag([kneighbors_graph(points, 12, mode="distance"), np.zeros((2, 2))])
    graph = sparse.csr_array(graph)
    graph.eliminate_zeros()
    folded = np.where(square[:, None] == 0, np.abs(Y - [0.5, 0]), Y)
    views = {name: np.vstack([Z, [[-9, 9], [30, 9]]]) for name, Z in enumerate([Y, folded])}
    found = compare_embeddings(graph, views, metric="precomputed")
    assert found.layout_statuses == {0: "preserved", 1: "folded"}


@pytest.mark.parametrize("n_rows", [1, 2, 3, 4, 5, 6, 9, 12, 20, 31, 45])
def test_few_rows(n_rows):
    points = X[:n_rows]
    report = compare_embeddings(points, {"same": points, "line": points[:, :1], "dot": 0 * points})
    assert report.scores["same"] == 1
    assert all(0 <= value <= 1 for value in report.scores.values())
    assert np.isfinite(report.clusters["dot"].row_scores).all()


def test_rows_that_y_makes_identical():
    coarse, rounded = np.round(CHART / 2), np.round(CHART[:, :1] / 10)
    views = {"coarse": coarse, "ten values": rounded, "one value": 0 * rounded}
    report = compare_embeddings(X, views)
    assert list(report.layout_statuses.values())[::2] == ["preserved", "scrambled"]
    assert score(X, coarse, part="layout") > 0.95 > 0.8 > score(X, rounded, part="layout")


def test_a_scorer_reuses_the_layout_and_gives_the_same():
    scorer = make_topology_scorer()
    for count in (1, 2, 1):
        fitted = PCA(count).fit(X)
        assert scorer(fitted, X) == score(X, fitted.transform(X))


@pytest.mark.filterwarnings("error")
def test_a_grid_is_not_taken_for_a_curve_in_order():
    grid = np.indices((25, 20, 1)).reshape(3, -1).T
    assert make_topology_scorer()(PCA(2).fit(grid), grid) > 0.99


def test_too_little_memory_is_refused_before_the_work():
    with pytest.raises(MemoryError, match=r"clusters of 1,000 rows.*fewer rows"):
        score(X, CHART, part="layout", max_memory=4.5e6)
