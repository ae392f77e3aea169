"""Loops that Euclidean distance hides, and loops that a graph might make up."""

import numpy as np
import pytest
from sklearn import datasets
from sklearn.decomposition import PCA

from skanalogous import PersistentExtension
from skanalogous._graphs import metrics as graph_metrics
from skanalogous.homology import RipsFiltration

from ..sweeps import sweep
from .shapes import affinities, lengths, noisy_ring, ring, statuses

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(("metric", "noise"), [("resistance", 0.25), ("diffusion", 0.3)])
def test_a_circle_under_noise(metric, noise):
    X, truth = noisy_ring(1000, 50, noise)
    assert not len(RipsFiltration(X).barcode().prominent)
    fitted = PersistentExtension(metric=metric).fit(X, truth)
    assert len(fitted.barcode_x_.prominent) == 1
    assert statuses(fitted) == ["preserved"]


WITHOUT_LOOPS = {
    "noise": lambda: np.random.default_rng(0).normal(size=(600, 100)),
    "blobs": lambda: datasets.make_blobs(600, random_state=0)[0],
    "digits": lambda: datasets.load_digits().data,
    "S-curve": lambda: datasets.make_s_curve(800, random_state=0)[0],
    "swiss roll": lambda: datasets.make_swiss_roll(1500, random_state=0)[0],
}


@pytest.mark.parametrize("metric", ["resistance", "diffusion"])
@pytest.mark.parametrize("name", sweep(WITHOUT_LOOPS, quick=["noise", "blobs"]))
def test_no_loop_is_made_up(name, metric):
    assert not len(RipsFiltration(WITHOUT_LOOPS[name](), metric=metric).barcode().prominent)


def test_a_loop_that_only_short_cuts_close_is_not_prominent():
    roll = WITHOUT_LOOPS["swiss roll"]()
    one_graph = RipsFiltration(affinities(roll, 50) > 0, metric="connectivity")
    both = RipsFiltration(roll, metric="resistance", metric_params={"n_neighbors": 50})
    assert len(one_graph.barcode().prominent) > 0 == len(both.barcode().prominent)


@pytest.mark.parametrize("metric", ["resistance", "diffusion", "geodesic"])
@pytest.mark.slow
def test_chance_gaps_do_not_tear_a_clean_circle(metric):
    for seed in range(4):
        X = ring(np.random.default_rng(seed).uniform(0, 2 * np.pi, 400))
        assert len(RipsFiltration(X, metric=metric).barcode().prominent) == 1


def test_outliers_that_a_kernel_all_but_cuts_off_do_not_hide_the_loop():
    X, truth = noisy_ring(1000, 3, 0.08)
    generator = np.random.default_rng(0)
    far = np.repeat(generator.normal(size=(20, 3)), 2, axis=0)
    X[:40] = far / np.linalg.norm(far, axis=1, keepdims=True) * 2 + 0.01 * X[:40]
    graph = lengths(X)
    graph.data = np.exp(-np.square(graph.data / np.median(graph.data)) / 2)
    fitted = PersistentExtension(metric="connectivity").fit(graph, truth)
    birth, death = np.asarray(fitted.barcode_x_)[0]
    # The mean distance is 1.
    assert death - birth > 0.5
    assert statuses(fitted) == ["preserved"]


def test_a_graph_on_a_sample_says_so(monkeypatch):
    monkeypatch.setattr(graph_metrics, "MOST_VERTICES", 500)
    X, truth = noisy_ring(3000, 50, 0.2)
    options = {"metric": "resistance", "n_landmarks": 300, "landmarks": "dense"}
    fitted = PersistentExtension(**options).fit(X, truth)
    assert statuses(fitted) == ["preserved"]
    assert "sample of 500 rows" in " ".join(str(fitted.summary()).split())


@pytest.mark.parametrize("metric", ["resistance", "diffusion"])
def test_the_cell_cycle(metric, shared_data):
    X = np.load(shared_data / "data" / "neural_ipc_cell_cycle.npz")["X"].astype(float)
    # The angle is model-labelled: that around the hole in the cells' PCA.
    from_hole = PCA(2).fit_transform(X) - [0.4, 1.0]
    truth = from_hole / np.linalg.norm(from_hole, axis=1, keepdims=True)
    fitted = PersistentExtension(metric=metric, n_landmarks=1000, landmarks="dense").fit(X, truth)
    assert len(fitted.barcode_x_.prominent) == 1
    assert statuses(fitted) == ["preserved"]
