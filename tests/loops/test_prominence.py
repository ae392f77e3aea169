"""Data without a loop has no prominent one."""

import gudhi
import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path
from sklearn import datasets
from sklearn.neighbors import kneighbors_graph
from sklearn.preprocessing import scale

from skanalogous import PersistentExtension
from skanalogous.datasets import make_circle, make_torus
from skanalogous.homology import RipsFiltration, SimplicialFiltration

from .shapes import TURN, buried_circle, in_columns, on_circle


def n_prominent(X, **options):
    return len(RipsFiltration(X, **options).barcode().prominent)


@pytest.mark.parametrize("name", ["digits", "iris", "wine", "breast_cancer", "diabetes"])
def test_tables(name):
    X = getattr(datasets, f"load_{name}")().data
    assert n_prominent(X) == n_prominent(scale(X)) == 0


@pytest.mark.parametrize("seed", range(100, 104))
@pytest.mark.parametrize("name", ["s_curve", "swiss_roll", "blobs"])
def test_sheets_and_blobs(name, seed):
    X, _ = getattr(datasets, f"make_{name}")(800, random_state=seed)
    assert n_prominent(X) == 0


@pytest.mark.parametrize("seed", range(3))
def test_many_small_blobs_are_no_components_with_loops(seed):
    X, _ = datasets.make_blobs(600, centers=20, center_box=(-100, 100), random_state=seed)
    assert n_prominent(X) == 0


def geodesics(X):
    matrix = shortest_path(kneighbors_graph(X, 15, mode="distance"), directed=False)
    return np.minimum(matrix, matrix.T)


@pytest.mark.parametrize("seed", range(2))
def test_geodesics(seed):
    noise = np.random.default_rng(seed).normal(size=(600, 200))
    assert n_prominent(geodesics(noise), metric="precomputed") == 0
    assert n_prominent(noise[:, :50], metric="geodesic", metric_params={"n_neighbors": 30}) == 0
    assert n_prominent(geodesics(buried_circle(seed, noise=0.1)[0]), metric="precomputed") == 1


@pytest.mark.parametrize("seed", range(100, 104))
def test_a_narrow_loop_counts_beside_a_wide_one(seed):
    assert n_prominent(make_torus(500, random_state=seed) * [2, 2, 1, 1]) == 2


def test_similarities_select_few_bars_and_are_named():
    matrix = np.abs(np.corrcoef(make_circle(100, n_features=10, random_state=0)))
    matrix = np.minimum(matrix, matrix.T) * (1 - np.eye(100))
    with pytest.warns(UserWarning, match="similarities"):
        estimator = PersistentExtension(metric="precomputed").fit(matrix, matrix)
    assert len(estimator.matches_) == 5
    assert "suggest similarities" in estimator.summary()


@pytest.mark.parametrize("seed", range(10))
def test_a_circle_is_preserved_in_its_alpha_complex(seed):
    X = make_circle(100, random_state=seed)
    tree = gudhi.AlphaComplex(points=X).create_simplex_tree()
    alpha = SimplicialFiltration(tree.get_filtration())
    assert PersistentExtension().fit(X, alpha).summary().statuses == ["preserved"]


def test_pvalues_are_refused_under_a_graph_metric():
    barcode = RipsFiltration(make_circle(random_state=0), metric="resistance").barcode()
    with pytest.raises(ValueError, match="not known under a graph metric"):
        _ = barcode.pvalues


@pytest.mark.parametrize("power", [1, 0.5])
@pytest.mark.parametrize("height", [1, 3, 8])
def test_a_cylinder_is_preserved_in_its_alpha_complex(height, power):
    rng = np.random.default_rng(height)
    X = np.column_stack([make_circle(400, random_state=height), rng.uniform(0, height, 400)])
    tree = gudhi.AlphaComplex(points=X).create_simplex_tree()
    alpha = SimplicialFiltration([(s, value**power) for s, value in tree.get_filtration()])
    assert PersistentExtension().fit(X, alpha).summary().statuses == ["preserved"]


@pytest.mark.parametrize("n_far", [40, 600])
def test_a_loop_is_measured_against_its_cluster(n_far):
    torus = make_torus(400, random_state=0)
    far = np.random.default_rng(0).normal(100, 10, (n_far, 4))
    assert n_prominent(np.vstack([torus, far])) == n_prominent(torus) == 2


@pytest.mark.parametrize("seed", range(4))
def test_tight_copies_of_twelve_angles_show_their_loop_or_say_how(seed):
    angles = np.repeat(TURN * np.arange(12) / 12, 30)
    X = in_columns(on_circle(angles), 5, 0.02, seed)
    fitted = PersistentExtension(metric="resistance").fit(X, on_circle(angles))
    assert fitted.summary().statuses == ["preserved"] or 'metric="euclidean"' in fitted.summary()
    assert n_prominent(X) == 1


def test_the_faces_of_a_cube_are_no_loops():
    bits = np.random.default_rng(0).integers(0, 2, (60, 6)).astype(float)
    assert n_prominent(bits, metric="hamming") == 0


@pytest.mark.parametrize(("metric", "seed"), [("resistance", 3), ("diffusion", 2)])
def test_a_graph_metric_makes_no_loop_of_a_tight_blob(metric, seed):
    X, _ = datasets.make_blobs(600, centers=4, center_box=(-30, 30), random_state=seed)
    assert n_prominent(X, metric=metric) == 0
