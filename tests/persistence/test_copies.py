"""The copies of a row are left out of a reduction, which changes no answer."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

from skanalogous._kernels.copies import first_copies
from skanalogous._kernels.kdtree import KDTree
from skanalogous._kernels.rips import RipsReduction
from skanalogous._persistence import copies, hubs, rips, tree_rips
from skanalogous._runtime.facade import core_of
from skanalogous.datasets import make_circle, make_sphere, make_torus
from skanalogous.homology import RipsFiltration
from skanalogous.matching import extend_bar

from .. import strategies
from ..homology.checks import decomposition
from ..matching.checks import assert_first_answer
from ..oracle import extensions as oracle
from .test_hubs import cocycles_on_edges


@given(st.integers(1, 12), st.integers(0, 2**32))
def test_a_copy_is_at_zero_and_as_far_from_every_other_row(n, seed):
    rng = np.random.default_rng(seed)
    rows = rng.integers(4, size=n)
    matrix = squareform(squareform(rng.integers(3, size=6) * 1.0)[rows][:, rows])
    matrix[rng.random(len(matrix)) < 0.05] = np.inf
    square, firsts = squareform(matrix), first_copies(matrix, n)
    assert np.array_equal(square[firsts], square)
    assert np.array_equal(firsts[firsts], firsts)
    nearest = square.argmin(axis=1)
    is_equal = (square[nearest] == square).all(axis=1)
    assert np.array_equal(firsts[is_equal], nearest[is_equal])


@given(st.integers(1, 150), st.integers(0, 2**32))
def test_a_tree_gives_ties_in_the_order_of_a_matrix(n, seed):
    points = np.random.default_rng(seed).integers(2, size=(n, 3)) * 1.0
    expected = np.column_stack(np.triu_indices(n, 1))[np.argsort(pdist(points), kind="stable")]
    edges, lengths = KDTree(points).edges_between(-np.inf, 2)
    assert np.array_equal(edges, expected)
    assert np.array_equal(lengths, np.sort(pdist(points)))


@pytest.mark.parametrize("prime", [2, 5])
@pytest.mark.parametrize("route", ["matrix", "hubs", "tree"])
@pytest.mark.sanitized
def test_the_cocycles_are_those_of_all_rows(route, prime, monkeypatch):
    X = make_torus(400, random_state=0)[np.random.default_rng(0).integers(400, size=600)]
    with monkeypatch.context() as patch:
        patch.setattr(copies, "first_copies", lambda matrix, n: np.arange(n))
        expected = cocycles_on_edges(core_of(RipsFiltration(X)), prime)
    if route == "hubs":
        monkeypatch.setattr(hubs, "FEWEST_POINTS", 0)
        monkeypatch.setattr(hubs, "LARGEST_RADIUS", 1)
    if route == "tree":
        monkeypatch.setattr(tree_rips, "FEWEST_IN_SPACE", 0)
    assert all(map(np.array_equal, cocycles_on_edges(core_of(RipsFiltration(X)), prime), expected))


def _extends_as_defined(options):
    """Each view has a further row, which copies another row in each."""
    options, rng = replace(options, coeff=3), np.random.default_rng(options.seed)
    views = []
    for view in strategies.same_rows("rips-rips", options):
        rows = np.insert(np.arange(len(view.data)), 2, rng.integers(len(view.data)))
        views.append(strategies.View("rips", view.data[rows][:, rows], options))
    source, target = (view.barcode() for view in views)
    z, y = decomposition(source, views[0].filtered), decomposition(target, views[1].filtered)
    for bar in range(len(source)):
        assert_first_answer(extend_bar(source, bar, target), oracle.of_bar(z, bar, y))


@pytest.mark.parametrize("dimension", [1, 2])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_extensions_are_the_oracle_s(dimension):
    strategies.for_options(_extends_as_defined, dimension)


RING = make_circle(200, n_features=5, random_state=0)
DATA = {
    "euclidean": (RING, {}, 1),
    "cosine": (RING, {"metric": "cosine"}, 1),
    "cityblock": (RING, {"metric": "cityblock"}, 1),
    "precomputed": (RING, {"metric": "precomputed"}, 1),
    "tree": (make_torus(200, random_state=0), {}, 1),
    "voids": (make_sphere(200, random_state=0), {}, 2),
}


@pytest.mark.parametrize("name", DATA)
def test_no_edge_of_a_copy_reaches_the_kernel(name, monkeypatch):
    X, options, dimension = DATA[name]
    seen = set()

    class Watched:
        def __init__(self, *arguments):
            self.kernel = RipsReduction(*arguments)

        def __getattr__(self, name):
            return getattr(self.kernel, name)

        def feed(self, edges, values):
            seen.update(edges.ravel().tolist())
            return self.kernel.feed(edges, values)

    def bars(points):
        data = pdist(points) if name == "precomputed" else points
        return np.asarray(RipsFiltration(data, **options).barcode(dimension))

    expected = bars(X)
    for module in (rips, tree_rips):
        monkeypatch.setattr(module, "RipsReduction", Watched)
    if name == "tree":
        monkeypatch.setattr(tree_rips, "FEWEST_IN_SPACE", 0)
    assert np.allclose(bars(np.vstack([X, X, X[[0] * 100]])), expected)
    assert len(seen) == len(X)
