"""A sparse graph has the bars and extensions of its matrix, in memory linear in its edges."""

import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ripser import ripser
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs, make_swiss_roll
from sklearn.neighbors import kneighbors_graph

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._kernels.adjacency import Adjacency
from skanalogous._loops import unfilled
from skanalogous._loops.distances import path_lengths
from skanalogous._persistence import size
from skanalogous._runtime.facade import core_of
from skanalogous._spaces.sparse_graph import SparseGraph
from skanalogous.datasets import make_circle, make_torus
from skanalogous.homology import RipsFiltration
from skanalogous.matching import extend_bar
from skanalogous.metrics import stability, topology_preservation_score

from .. import strategies
from ..homology.checks import decomposition
from ..matching.checks import assert_whole_answer
from ..oracle import extensions as oracle
from ..sweeps import sweep
from .test_hubs import cocycles_on_edges


def as_graph(square):
    rows, columns = np.nonzero(square < np.inf)
    return sparse.csr_array((square[rows, columns], (rows, columns)), square.shape)


def as_square(graph):
    entries, square = graph.tocoo(), np.full(graph.shape, np.inf)
    square[entries.row, entries.col] = square[entries.col, entries.row] = entries.data
    np.fill_diagonal(square, 0)
    return square


def neighbours(points, count=15):
    return kneighbors_graph(points, count, mode="distance")


def rips(matrix, **options):
    return RipsFiltration(matrix, metric="precomputed", **options)


@st.composite
def squares(draw):
    """With ties, zeros, rows that have no edge, and rows that have most."""
    n, rng = draw(st.integers(1, 60)), np.random.default_rng(draw(st.integers(0, 2**32)))
    lengths = np.floor(rng.random((n, n)) * draw(st.sampled_from([4, 30, 1e9])))
    chances = np.where(rng.random(n) < 0.05, rng.choice([0.8, 1]), rng.choice([0, 0.1, 0.3, 0.7]))
    upper = np.triu(np.where(rng.random((n, n)) < chances[:, None], lengths, np.inf), 1)
    order = rng.permutation(n)
    return (upper + upper.T)[order][:, order]


@pytest.mark.parametrize("pairs_per_edge", [0, 10**6], ids=["lists", "bitsets"])
@pytest.mark.filterwarnings("ignore::UserWarning")
@given(square=squares(), prime=st.sampled_from([2, 3, 7]), limit=st.sampled_from([None, 2, 20]))
def test_a_graph_has_the_cocycles_of_its_matrix(pairs_per_edge, square, prime, limit):
    graph, matrix = (core_of(rips(m, max_edge_length=limit)) for m in (as_graph(square), square))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(size, "MOST_PAIRS_PER_EDGE", pairs_per_edge)
        found = cocycles_on_edges(graph, prime)
    assert all(map(np.array_equal, found, cocycles_on_edges(matrix, prime)))
    assert np.array_equal(graph.reduce(0, prime).deaths, matrix.reduce(0, prime).deaths)
    for name in ("cone_value", "last_value", "is_truncated", "scale"):
        assert getattr(graph, name) == pytest.approx(getattr(matrix, name))
    rows = np.arange(len(square))
    assert np.array_equal(graph.lengths(rows[:, None], rows), square)
    assert "matrix" not in vars(graph.space)
    assert graph.space.equals(matrix.space)
    assert matrix.space.equals(graph.space)
    assert np.array_equal(
        graph.space.subset(rows[::2]).matrix, matrix.space.subset(rows[::2]).matrix
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(squares())
def test_paths_and_common_neighbours(square):
    complex = core_of(rips(as_graph(square)))
    graph, rows = complex.space.graph, np.arange(len(square))
    expected, distances = dijkstra(graph), path_lengths(complex)
    assert np.array_equal(distances(rows[:, None], rows), expected)
    assert np.array_equal(distances(rows[:, None], rows[:2]), expected[:, :2])
    assert np.array_equal(distances(rows, rows[::-1]), expected[rows, rows[::-1]])
    edges, links = complex.space.edges()[0], (square < np.inf) - np.eye(len(square))
    assert np.array_equal(Adjacency(graph).count_common(edges), (links @ links)[tuple(edges.T)])


def _extends_as_defined(options):
    views = strategies.same_rows("rips-rips", options)
    source, target = (
        rips(as_graph(view.data), max_edge_length=options.limit).barcode(
            options.dimension, options.coeff
        )
        for view in views
    )
    z, y = decomposition(source, views[0].filtered), decomposition(target, views[1].filtered)
    assert_whole_answer(extend_bar(source, 0, target), oracle.of_bar(z, 0, y))


@pytest.mark.parametrize("dimension", sweep([1, 0, 2]))
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_extensions_are_the_oracle_s(dimension, monkeypatch):
    monkeypatch.setattr(size, "MOST_PAIRS_PER_EDGE", 0)
    strategies.for_options(_extends_as_defined, dimension)


def test_the_bars_are_ripser_s():
    graph = neighbours(make_torus(3000, random_state=0)).astype(np.float32)
    expected = ripser(sparse.coo_matrix(graph.maximum(graph.T)), distance_matrix=True)["dgms"][1]
    assert sorted(np.asarray(rips(graph).barcode()).tolist()) == sorted(expected.tolist())


def test_a_fit_is_that_of_the_matrix_and_knows_either_form():
    X = make_circle(1200, random_state=0)
    forms = neighbours(X), as_square(neighbours(X))
    model = PersistentExtension(metric="precomputed", metric_y="euclidean")
    fits = [pickle.loads(pickle.dumps(model.fit(form, X))) for form in forms]
    assert str(fits[0].summary()) == str(fits[1].summary())
    for fit in fits:
        assert np.array_equal(*map(fit.transform, forms), equal_nan=True)


def test_stability_makes_no_matrix(monkeypatch):
    X = make_circle(300, random_state=0)
    graph = neighbours(X, 30)
    model = PersistentExtension(metric="precomputed", metric_y="euclidean").fit(graph, X)
    monkeypatch.setattr(SparseGraph, "matrix", None)
    stability(model, graph, X, n_resamples=2, random_state=0)


def _ring(n, noise=0.05, seed=0):
    return make_circle(n, noise=noise, random_state=seed)


# Each makes n rows, and has so many loops.
SHAPES = {
    "ring": (_ring, 1),
    "two rings": (lambda n: np.vstack([_ring(n // 2), 3 + 0.6 * _ring(n // 2, seed=1)]), 2),
    "small ring": (
        lambda n: np.vstack([make_blobs(n, centers=1, random_state=0)[0], 20 + 0.4 * _ring(150)]),
        1,
    ),
    "torus": (lambda n: make_torus(n, random_state=0), 2),
    "swiss roll": (lambda n: make_swiss_roll(n, random_state=0)[0], 0),
    "blobs": (lambda n: make_blobs(n, centers=5, random_state=0)[0], 0),
}


@pytest.mark.parametrize("shape", sweep(SHAPES, ["small ring"]))
def test_landmarks_find_the_loops_that_all_paths_do(shape, monkeypatch):
    make, n_loops = SHAPES[shape]
    graph = neighbours(make(2100))
    found = rips(graph).barcode().prominent
    monkeypatch.setattr(unfilled, "MOST_ROWS_FOR_ALL_PATHS", np.inf)
    assert found.tolist() == rips(graph).barcode().prominent.tolist()
    assert len(found) == n_loops


@pytest.mark.slow
def test_a_few_chance_holes_do_not_stand_out_among_many_rows():
    barcode = rips(neighbours(np.random.default_rng(0).random((40_000, 2)), 30)).barcode()
    assert np.isinf(barcode.deaths).any()
    assert not len(barcode.prominent)


def _read_barcodes(graph, X):
    assert len(rips(graph).barcode(0)) == len(X) - 1
    barcode = rips(graph).barcode()
    (loop,) = barcode.prominent
    barcode.cycle(loop), barcode.phase(loop)


def _read_fit(model, *data):
    model.fit(*data).summary()
    model.transform(data[0])
    pickle.loads(pickle.dumps(model)).summary()


AS_X = {"metric": "precomputed", "metric_y": "euclidean"}
USES = {
    "barcodes": _read_barcodes,
    "as X": lambda graph, X: _read_fit(PersistentExtension(**AS_X), graph, X),
    "as Y": lambda graph, X: _read_fit(PersistentExtension(metric_y="precomputed"), X, graph),
    "loops": lambda graph, X: topology_preservation_score(graph, X, dimension=1, **AS_X),
    "score": lambda graph, X: topology_preservation_score(graph, X, n_landmarks=None, **AS_X),
}


@pytest.mark.parametrize("use", sweep(USES))
def test_no_use_holds_all_pairs(use):
    X = _ring(8000)
    graph = neighbours(X)
    tracemalloc.start()
    try:
        USES[use](graph, X)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    # A condensed matrix alone takes 244 MiB.
    assert peak < 100 * 2**20


def test_analogous_bars_make_no_matrix(monkeypatch):
    monkeypatch.setattr(SparseGraph, "matrix", None)
    X, Y = _ring(600), _ring(50)
    _read_fit(AnalogousBars(**AS_X), neighbours(X), Y, cdist(X, Y))
    _read_fit(AnalogousBars(metric_y="precomputed"), Y, neighbours(X), cdist(Y, X))


def test_what_needs_a_matrix_is_refused_before_that_is_made():
    filtration = rips(neighbours(_ring(8000)), max_memory=10**8)
    barcode = filtration.barcode()
    with pytest.raises(MemoryError, match="made dense"):
        _ = extend_bar(barcode, 0, barcode).auxiliary_barcode
    with pytest.raises(MemoryError, match="dimension 2"):
        filtration.barcode(2)
