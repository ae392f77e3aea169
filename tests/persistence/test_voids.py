"""The kernels for dimension 2, which list few triangles, against those that list them all."""

import pickle
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist, squareform

from skanalogous import PersistentExtension
from skanalogous._extension.relation import RelationHistory
from skanalogous._extension.source_classes import SourceClasses
from skanalogous._persistence import rips
from skanalogous._persistence.bands import joined
from skanalogous._persistence.derived import Intersection, Relabelled
from skanalogous._persistence.module import PersistenceModule
from skanalogous._persistence.surfaces import carrier_bands
from skanalogous._persistence.vectors import Span, shifted
from skanalogous._runtime.facade import core_of
from skanalogous.datasets import make_sphere, make_torus
from skanalogous.homology import RipsFiltration, WitnessFiltration

from ..homology.libraries import Ripser
from ..homology.test_libraries import few, on_sphere, rows, small_input, symmetric
from ..runtime.child import plain_linux, run_python
from ..sweeps import sweep

seeds = st.integers(0, 2**32 - 1)


def assert_equals_general_reduction(complex, prime):
    found, expected = complex.reduce(2, prime), complex.reduce_generally(2, prime)
    assert np.array_equal(found.births, expected.births)
    assert np.array_equal(found.deaths, expected.deaths)
    dies = found.deaths < np.inf
    assert np.array_equal(found.last_values[dies], expected.last_values[dies])


@given(seeds)
def test_bars_equal_the_general_reductions(seed):
    rng = np.random.default_rng(seed)
    matrix = small_input(int(rng.integers(4, 45)), None, 2, rng)
    threshold = None if rng.random() < 0.5 else np.quantile(matrix[matrix < np.inf], 0.6) + 1e-9
    filtration = RipsFiltration(matrix, metric="precomputed", max_edge_length=threshold)
    assert_equals_general_reduction(core_of(filtration), int(rng.choice([2, 3, 5, 65521])))


@pytest.mark.parametrize("prime", sweep([2, 3, 5], quick=[3]))
@pytest.mark.parametrize("shape", ["sphere", "Gaussian", "grid", "random"])
def test_bars_equal_ripsers_on_rows_of_several_words(shape, prime):
    rng = np.random.default_rng(prime)
    points = {
        "sphere": on_sphere(80, 2, rng),
        "Gaussian": rng.normal(size=(140, 8)),
        "grid": rng.permutation(list(product(range(6), repeat=3)))[:100],
    }.get(shape)
    matrix = symmetric(rng.random((70, 70))) if points is None else cdist(points, points)
    barcode = RipsFiltration(matrix, metric="precomputed").barcode(2, prime)
    assert len(barcode)
    assert rows(barcode) == rows(Ripser(matrix, 2, prime).bars)


def subdivided(triangles):
    """Path lengths in the barycentric subdivision, which is the clique complex at 1."""
    faces = sorted({f for t in triangles for k in (1, 2, 3) for f in combinations(sorted(t), k)})
    return shortest_path(
        np.array([[set(a) < set(b) for b in faces] for a in faces]), directed=False
    )


def klein_bottle(size=4):
    def vertex(i, j):
        return (j if i < size else -j) % size + size * (i % size)

    return [
        (vertex(i, j), vertex(*corner), vertex(i + 1, j + 1))
        for i, j in product(range(size), repeat=2)
        for corner in ((i + 1, j), (i, j + 1))
    ]


PROJECTIVE_PLANE = [
    t for i in range(5) for t in ((5, i, (i + 1) % 5), (i, (i + 1) % 5, (i + 3) % 5))
]


@pytest.mark.parametrize("triangles", [PROJECTIVE_PLANE, klein_bottle()], ids=["RP2", "Klein"])
def test_a_surface_without_orientation_encloses_a_void_over_f2_only(triangles):
    matrix = subdivided(triangles)
    filtration = RipsFiltration(matrix, metric="precomputed")
    over_f2, over_f3 = filtration.barcode(2, 2), filtration.barcode(2, 3)
    (bar,) = over_f2.alive(1)
    assert len(over_f2.cycle(bar).simplices) == 6 * len(triangles)
    assert not len(over_f3.alive(1))
    for barcode in (over_f2, over_f3):
        assert rows(barcode) == rows(Ripser(matrix, 2, barcode.coeff).bars)


def random_module(kind, n, prime, rng):
    if kind == "rips":
        complex = core_of(RipsFiltration(small_input(n, None, 2, rng), metric="precomputed"))
    else:
        complex = core_of(WitnessFiltration(small_input(n, int(rng.integers(12, 80)), 2, rng)))
    module = PersistenceModule.of(complex, 2, prime)
    if rng.random() < 0.2:
        # A few exchanges keep the two sides related.
        order = np.arange(n)
        order[:3] = 1, 2, 0
        return module.seen_from(Relabelled(complex, order))
    return module


@pytest.mark.parametrize("kinds", [("rips", "rips"), ("rips", "witness"), ("witness", "rips")])
@few
@given(seeds)
def test_the_carrier_relates_the_classes_that_all_triangles_do(kinds, seed):
    rng = np.random.default_rng(seed)
    n, prime = int(rng.integers(14, 30)), int(rng.choice([2, 3, 5]))
    source, target = (random_module(kind, n, prime, rng) for kind in kinds)
    if not len(source.bars):
        return
    psi = float(rng.choice(source.bars.births))
    living = np.flatnonzero(source.bars.alive(psi)).tolist()
    classes = SourceClasses(source, psi, [{position: 1} for position in living], scalable=True)
    few_triangles = RelationHistory(classes, target, -np.inf)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Intersection, "clique_form", None)
        all_triangles = RelationHistory(classes, target, -np.inf)

    def relation(history, at):
        pairs = history.pairs_at(at)
        return Span(prime, (f | shifted(image, len(living)) for f, image in pairs)).canonical()

    for at in {*few_triangles.times, *all_triangles.times}:
        if len(living) > 1 or at <= target.bars.deaths.max(initial=-np.inf):
            assert relation(few_triangles, at) == relation(all_triangles, at)


def test_the_carrier_of_a_sphere_is_about_one_surface():
    complex = core_of(RipsFiltration(make_sphere(300, random_state=0)))
    assert 500 < len(joined(carrier_bands(complex, 2, 1.0), 2).values) < 700


def euler_characteristic_of_closed_surface(triangles):
    edges = Counter(edge for t in triangles.tolist() for edge in combinations(t, 2))
    assert set(edges.values()) == {2}
    return len(np.unique(triangles)) - len(edges) + len(triangles)


@pytest.mark.parametrize("prime", [2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_a_voids_cycle_is_its_surface(seed, prime):
    angles = np.random.default_rng(seed).uniform(0, 2 * np.pi, (600, 2))
    shapes = [
        (make_sphere(600, noise=0.08, random_state=seed), 2),
        (make_sphere(400, noise=0.05, n_features=10, random_state=seed), 2),
        (np.hstack([np.cos(angles), np.sin(angles)]), 0),
    ]
    for points, characteristic in shapes:
        cycle = RipsFiltration(points).barcode(2, prime).cycle(0)
        assert euler_characteristic_of_closed_surface(cycle.simplices) == characteristic
        assert set(cycle.coefficients.tolist()) <= {1, prime - 1}


def test_an_extensions_cycle_is_a_sphere():
    X = make_sphere(500, noise=0.03, random_state=0)
    (match,) = PersistentExtension(dimension=2).fit(X, X * [1, 1, 0.7]).matches_
    assert match.status == "preserved"
    assert euler_characteristic_of_closed_surface(match.to_y.cycle.simplices) == 2


def test_hundreds_of_voids_pickle_small():
    barcode = RipsFiltration(make_torus(700, random_state=0)).barcode(2)
    stored = pickle.dumps(barcode)
    assert len(barcode) > 100
    assert len(stored) < 2**17
    loaded = pickle.loads(stored)
    for bar in range(0, len(barcode), 20):
        found = loaded.homology_class(barcode.cycle(bar), barcode.births[bar])
        assert found.representation == {bar: 1}


def test_one_pass_gives_the_loops_too(monkeypatch):
    points = np.round(make_torus(200, random_state=0), 1)
    expected = RipsFiltration(points).barcode(1, 3)
    filtration = RipsFiltration(points)
    filtration.barcode(2, 3)
    monkeypatch.delattr(rips, "RipsReduction")
    found = filtration.barcode(1, 3)
    assert np.array_equal(found, expected)
    for bar in range(len(found)):
        assert np.array_equal(found.cycle(bar).simplices, expected.cycle(bar).simplices)


def test_threads_read_the_same_annotations():
    points = np.random.default_rng(0).normal(size=(150, 5))
    complex = core_of(RipsFiltration(points))
    alone, shared = (PersistenceModule.of(complex, 2, 3) for _ in range(2))
    cycles = [(alone.bar_cycle(p), birth) for p, birth in enumerate(alone.bars.births)] * 4
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda pair: shared.cocycles.evaluate(*pair), cycles))
    assert found == [alone.cocycles.evaluate(*pair) for pair in cycles]


def test_a_random_matrix_that_outgrows_its_memory_is_refused():
    matrix = squareform(np.random.default_rng(0).random(400 * 399 // 2))
    filtration = RipsFiltration(matrix, metric="precomputed", max_memory=2**24)
    with pytest.raises(MemoryError, match=r"annotations do not fit.*max_edge_length"):
        filtration.barcode(2)
    remedied = RipsFiltration(matrix, metric="precomputed", max_memory=2**24, max_edge_length=0.1)
    assert len(remedied.barcode(2))


@plain_linux
@pytest.mark.slow
def test_ctrl_c_stops_a_reduction_of_a_random_matrix():
    output = run_python(
        """
        import os, signal, threading
        from skanalogous.homology import RipsFiltration
        signal.signal(signal.SIGINT, signal.default_int_handler)
        noise = np.random.default_rng(0).random(800 * 799 // 2)
        filtration = RipsFiltration(noise, metric="precomputed")
        threading.Timer(0.7, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            filtration.barcode(2)
        except KeyboardInterrupt:
            print("stopped")
        """
    )
    assert output.split() == ["stopped"]
