"""Which loops the default score counts: no noise, faint real ones, and invented ones by size."""

import warnings

import numpy as np
import pytest
from sklearn.datasets import load_digits, make_swiss_roll
from sklearn.decomposition import PCA
from sklearn.neighbors import kneighbors_graph

from skanalogous import compare_embeddings, make_topology_scorer
from skanalogous import topology_preservation_score as score
from skanalogous.datasets import make_circle, make_torus
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import topology_preservation_report as report_on

from ..layout.shapes import head_direction, noisy_blobs, padded, roll
from ..sweeps import sweep
from .shapes import TURN, drawn


@pytest.mark.parametrize("seed", sweep(range(6)))
def test_the_faint_ring_of_head_direction_counts(seed):
    X, angles = head_direction(seed)
    assert RipsFiltration(X).barcode().prominence.max() < 1
    views = {"ring": drawn(angles, 0), "cut": drawn(0.6 * angles, 0), "line": angles}
    report = compare_embeddings(X, views | {"same": X, "most": PCA(12)})
    assert [words for (words,) in report.statuses.values()] == [
        *("preserved", "lost", "lost", "preserved", "preserved")
    ]
    assert not any(report.invented.values())
    scores = report.scores
    assert scores["same"] == 1
    assert min(scores["ring"], scores["most"]) > 0.8 > 0.4 > max(scores["cut"], scores["line"])
    assert ("Noise blurs the loop" in report) == (not len(RipsFiltration(X).barcode().prominent))


@pytest.mark.parametrize(("n_columns", "noise"), [(10, 0.25), (50, 0.3)])
def test_the_words_of_a_noisy_ring_agree_and_need_no_warning(n_columns, noise):
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, TURN, 500)
    X = padded(np.column_stack([np.cos(angles), np.sin(angles)]), n_columns, noise, rng)
    with warnings.catch_warnings(action="error"):
        report = compare_embeddings(X, {"line": angles, "flat": np.cos(angles)})
    assert report.statuses == {"line": ["lost"], "flat": ["lost"]}
    assert report.layout_statuses == {"line": "torn", "flat": "folded"}


@pytest.mark.parametrize("n_landmarks", [None, 200])
def test_a_faint_ring_is_drawn_and_reused(n_landmarks):
    X = make_circle(600, n_features=50, noise=0.22, random_state=0)
    report = compare_embeddings(X, {k: PCA(k) for k in (1, 2)}, n_landmarks=n_landmarks)
    assert report.statuses == {1: ["lost"], 2: ["preserved"]}
    (points,) = report.plot().axes_[2].collections
    turns = np.exp(1j * np.arctan2(*points.get_offsets().T))
    assert max(abs(np.mean(turns * np.exp(s * points.get_array()))) for s in (1j, -1j)) > 0.9
    scorer = make_topology_scorer(n_landmarks=n_landmarks)
    assert {k: scorer(PCA(k).fit(X), X) for k in (1, 2)} == pytest.approx(report.scores)


def test_the_second_loop_of_a_faint_torus_is_not_invented():
    torus = make_torus(1000, random_state=0) * [1, 1, 0.6, 0.6]
    X = padded(torus, 50, 0.17, np.random.default_rng(0))
    assert report_on(X, torus).precision == 1


@pytest.mark.parametrize("seed", sweep(range(3)))
def test_an_invented_loop_costs_by_its_size(seed):
    X, blob, Y = noisy_blobs(seed)

    def with_ring(rows, centre):
        changed = Y.copy()
        changed[rows] = centre + 2 * drawn(np.linspace(0, TURN, len(rows), endpoint=False), 0)
        return report_on(X, changed)

    few, cluster = with_ring(np.arange(12), [0, 9]), with_ring(np.flatnonzero(blob == 0), 0)
    merged = score(X, Y - np.outer(blob == 1, [20, 0]))
    assert max(few.precision, cluster.precision) < 0.5
    assert few.loops > 0.99
    assert merged < cluster.score < 0.8
    whole = drawn(np.random.default_rng(seed).uniform(0, TURN, len(X)), 0)
    assert report_on(X, whole).loops < 0.1


def test_a_small_hole_that_is_prominent_by_chance_does_not_count():
    """Of the first 150 squares, two have one."""
    squares = (np.random.default_rng(seed).random((1000, 2)) for seed in range(150))
    X = next(X for X in squares if len(RipsFiltration(X).barcode().prominent))
    blurred = X + np.random.default_rng(0).normal(0, 0.015, X.shape)
    assert [report_on(X, blurred, dimension=d).n_prominent_x for d in (1, "auto")] == [1, 0]
    report = compare_embeddings(X, {"blurred": blurred})
    assert report.scores["blurred"] > 0.97
    assert report.statuses == {"blurred": []}


def graph_of(points, n_neighbours=15):
    return kneighbors_graph(points, n_neighbours, mode="distance")


RING = make_circle(300, random_state=0)
GRAPHS = {
    "blobs": (noisy_blobs(0, 4, 300)[0], 15, 0),
    "sheet": (np.random.default_rng(0).random((800, 2)), 10, 0),
    "roll": (make_swiss_roll(1000, random_state=0)[0], 10, 0),
    "short circuits": (roll(0)[0], 15, 0),
    "many short circuits": (roll(1)[0], 30, 0),
    "digits": (load_digits().data, 15, 0),
    "ring": (RING, 15, 1),
    "noisy ring": (make_circle(500, n_features=50, noise=0.12, random_state=0), 15, 1),
    "two rings": (np.vstack([RING, RING / 3 + 5]), 15, 2),
    "torus": (make_torus(1000, random_state=0), 15, 2),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_the_holes_that_a_graph_never_fills_are_no_loops(name):
    points, n_neighbours, n_loops = GRAPHS[name]
    barcode = RipsFiltration(graph_of(points, n_neighbours), metric="precomputed").barcode()
    assert np.isinf(barcode.deaths).sum() >= max(n_loops, 1)
    assert np.isinf(barcode.deaths[barcode.prominent]).tolist() == [True] * n_loops


def test_a_graph_scores_like_its_points():
    X, _, Y = noisy_blobs(0, 4, 300)
    report = compare_embeddings(graph_of(X), {"Y": Y}, metric="precomputed")
    assert report.scores["Y"] > 0.99
    assert report.statuses == {"Y": []}
    report = compare_embeddings(graph_of(RING), {2: RING, 1: RING[:, :1]}, metric="precomputed")
    assert report.statuses == {2: ["preserved"], 1: ["lost"]}
