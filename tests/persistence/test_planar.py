"""Rips filtrations without a matrix, against the general kernel, ripser and the oracle."""

import pickle
import tracemalloc
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from ripser import ripser
from scipy import sparse
from scipy.spatial.distance import squareform

from skanalogous import PersistentExtension
from skanalogous._persistence import hubs, tree_rips
from skanalogous._persistence.bands import joined
from skanalogous._persistence.rips import RipsComplex
from skanalogous._runtime.facade import core_of
from skanalogous.datasets import make_circle, make_sphere, make_torus
from skanalogous.homology import RipsFiltration
from skanalogous.matching import extend_bar

from ..homology.checks import decomposition
from ..matching.checks import assert_first_answer, assert_whole_answer
from ..oracle import complexes
from ..oracle import extensions as oracle
from ..sweeps import sweep
from .hostile_points import SHAPES, hostile, lengths_of

every_shape = pytest.mark.parametrize("shape", SHAPES)


def both(points, prime=2, limit=None):
    """The barcode from the points, and that from their matrix."""
    found = RipsFiltration(points, max_edge_length=limit)
    assert isinstance(core_of(found), tree_rips.TreeRipsComplex)
    expected = RipsFiltration(lengths_of(points), metric="precomputed", max_edge_length=limit)
    return found.barcode(1, prime), expected.barcode(1, prime)


def is_from_faces(barcode):
    return core_of(barcode).cocycles.reduction.birth_edges is not None


def assert_same_bars(found, expected):
    assert_array_equal(np.asarray(found), np.asarray(expected))
    assert_array_equal(found.censored, expected.censored)
    found, expected = core_of(found), core_of(expected)
    assert found.scale == pytest.approx(expected.scale, rel=2e-9)
    for position in range(len(found.bars))[-5:]:
        assert found.last_alive(position) == expected.last_alive(position)


@every_shape
@pytest.mark.sanitized
def test_bars_have_the_bits_of_the_general_kernels(shape):
    for seed, n in enumerate([3, 4, 5, 7, 10, 16, 25, 40, 70, 120, 200, 700]):
        points = hostile(shape, n, seed)
        lengths = np.sort(lengths_of(points))
        limit = lengths[len(lengths) // 5] or None if seed % 3 == 1 else None
        found, expected = both(points, limit=limit)
        assert_same_bars(found, expected)
        assert is_from_faces(found) or "twins" in shape


@every_shape
def test_bars_are_ripsers(shape):
    points = hostile(shape, 90, 20)
    lengths = lengths_of(points)
    # ripser works in float32, so it gets the lengths' ranks.
    levels, ranks = np.unique(np.append(0, lengths), return_inverse=True)
    (_, bars), found = ripser(squareform(ranks[1:]), distance_matrix=True)["dgms"], both(points)[0]
    assert sorted(np.asarray(found).tolist()) == sorted(levels[bars.astype(int)].tolist())


@pytest.mark.sanitized
def test_points_that_all_but_meet_go_to_the_general_kernel_where_they_must():
    n_from_faces = 0
    for seed in range(300):
        found, expected = both(hostile("last-bit twins", 30, seed))
        assert_same_bars(found, expected)
        n_from_faces += is_from_faces(found)
    assert 200 < n_from_faces < 300


def test_an_edge_between_the_twins_of_a_filling_edge_passes_the_hole_on_one_side():
    """Its middle is that of the filling edge, so rounding alone picks the side."""
    rng = np.random.default_rng(5399)
    points = SHAPES["ellipse"](17, rng)[rng.integers(17, size=45)]
    points += rng.normal(size=points.shape) * 10.0 ** -rng.choice([8, 9, 15, 15.5, 16, 16.5])
    assert_same_bars(*both(rng.permutation(points)))


@every_shape
@pytest.mark.sanitized
def test_edges_come_in_the_order_of_the_matrix(shape):
    found, expected = (
        joined(core_of(barcode).complex.bands(1), 1) for barcode in both(hostile(shape, 150, 30))
    )
    assert_array_equal(found.simplices, expected.simplices)
    assert_array_equal(found.values, expected.values)


@every_shape
@pytest.mark.parametrize("is_cut", [False, True])
@pytest.mark.sanitized
def test_components_are_the_general_kernels(shape, is_cut):
    points = hostile(shape, 60, 35)
    limit = np.quantile(lengths_of(points), 0.05) or None if is_cut else None
    found, expected = (each.filtration.barcode(0) for each in both(points, limit=limit))
    assert_same_bars(found, expected)
    assert all(found.cycle(bar) == expected.cycle(bar) for bar in range(len(found)))


@every_shape
@pytest.mark.parametrize("prime", [2, 3])
@pytest.mark.sanitized
def test_each_cocycle_is_zero_on_every_triangle_before_its_death(shape, prime):
    n = 40
    module = core_of(both(hostile(shape, n, 40 + prime), prime)[0])
    edges, triangles = (np.array(list(combinations(range(n), k)), np.int32) for k in (2, 3))
    starts, terms, ids = module.cocycles.annotate(edges, None)
    table = sparse.csr_array((*terms.T[::-1], starts), (len(starts) - 1, len(module.bars)))
    values = np.zeros((n, n, len(module.bars)), int)
    values[tuple(edges.T)] = table.toarray()[np.abs(ids[:, 0])] * np.sign(ids)
    a, b, c = triangles.T
    is_early = module.complex.values(triangles)[:, None] < module.bars.deaths
    assert not ((values[a, b] + values[b, c] - values[a, c]) % prime)[is_early].any()


@every_shape
@pytest.mark.sanitized
def test_cycles_and_extensions_are_the_general_kernels(shape):
    points, prime = hostile(shape, 150, 50), 5
    others = points + 0.3 * np.median(lengths_of(points)) * np.random.default_rng(0).random(
        (150, 2)
    )
    sides = both(points, prime), both(others, prime)
    for (source, general_source), (target, general_target) in (sides, sides[::-1]):
        births = np.asarray(source)[:, 0]
        for bar in range(len(source))[:6]:
            if (births == births[bar]).sum() == 1:
                assert source.cycle(bar) == general_source.cycle(bar)
            found = extend_bar(source, bar, target)
            expected = extend_bar(general_source, bar, general_target)
            for name in ("psi", "birth", "death"):
                assert getattr(found, name) == getattr(expected, name)
            assert len(found.offsets) == len(expected.offsets)


@pytest.mark.parametrize("shape", sweep(SHAPES, quick=["ring", "grid", "twins"]))
def test_extensions_in_both_directions_are_the_oracles(shape):
    """Between the shape and a ring, on the first seeds at which the shape has a bar."""
    n, n_checked = 11, 0
    for seed in range(2000):
        prime = (2, 3, 5)[n_checked]
        points = hostile(shape, n, seed)
        if not len(RipsFiltration(points).barcode()):
            continue
        angles = np.arctan2(*(points - points.mean(axis=0)).T).argsort().argsort() * 2 * np.pi / n
        ring = np.column_stack([np.cos(angles), np.sin(angles)])
        sides = []
        for each in (points, ring + np.random.default_rng(seed).normal(0, 0.2, (n, 2))):
            barcode = RipsFiltration(each).barcode(1, prime)
            filtered = complexes.rips(squareform(lengths_of(each)), 1, prime, np.inf)
            sides.append((barcode, decomposition(barcode, filtered)))
        for (source, z), (target, y) in (sides, sides[::-1]):
            for bar in range(len(source)):
                check = assert_first_answer if bar or n_checked else assert_whole_answer
                check(extend_bar(source, bar, target), oracle.of_bar(z, bar, y))
        if (n_checked := n_checked + 1) == 3:
            break
    assert n_checked == 3


@pytest.mark.parametrize("prime", [2, 3, 65521])
@pytest.mark.parametrize("shape", ["cube", "lattice", "repeats", "ring", "sphere", "torus"])
@pytest.mark.sanitized
def test_three_columns(shape, prime, monkeypatch):
    monkeypatch.setattr(tree_rips, "FEWEST_IN_SPACE", 0)
    monkeypatch.setattr(hubs, "FEWEST_POINTS", 0 if prime == 3 else 10**6)
    monkeypatch.setattr(hubs, "LARGEST_RADIUS", 1)
    rng = np.random.default_rng(prime)
    points = {
        "cube": rng.random((400, 3)),
        "lattice": rng.integers(9, size=(400, 3)) * 0.1,
        "repeats": rng.integers(3, size=(400, 3)) * 1.0,
        "ring": make_circle(400, n_features=3, random_state=prime),
        "sphere": make_sphere(400, random_state=prime),
        "torus": make_torus(400, random_state=prime)[:, :3],
    }[shape]
    found, expected = both(points, prime, 1.0 if prime > 3 else None)
    assert_same_bars(found, expected)
    assert extend_bar(found, 0, expected).death == np.asarray(expected)[0, 1]


@pytest.mark.parametrize(
    ("points", "has_tree"),
    [
        (lambda ring: np.column_stack([ring[:, 0], np.full((len(ring), 5), 7), ring[:, 1]]), True),
        (lambda ring: ring[:, :1], True),
        (lambda ring: 0 * ring, True),
        (lambda ring: 1e-200 * ring, False),
        (lambda ring: 1e200 * ring, False),
        (lambda ring: np.vstack([ring, [[0, 0], [0, 1e-170]]]), False),
    ],
    ids=["constant columns", "one column", "one point", "tiny", "huge", "a tiny difference"],
)
@pytest.mark.sanitized
def test_the_path_is_chosen_from_the_values(points, has_tree):
    filtration = RipsFiltration(points(make_circle(60, random_state=0)))
    complex = core_of(filtration)
    assert isinstance(complex, tree_rips.TreeRipsComplex) == has_tree
    general = RipsFiltration(complex.space.condensed(), metric="precomputed")
    for dimension in (0, 1, 2):
        assert_array_equal(*(np.asarray(f.barcode(dimension)) for f in (filtration, general)))


def test_a_fit_and_its_pickle_make_no_matrix(monkeypatch):
    monkeypatch.delattr(RipsComplex, "compute_matrix")
    X = make_circle(300, random_state=0)
    fitted = PersistentExtension().fit(X, X * [1, 0.7])
    early = pickle.loads(pickle.dumps(fitted))
    for each in (fitted, early):
        assert each.matches_[0].status == "preserved"
        assert str(each.summary()) == str(fitted.summary())
        assert each.barcode_x_.cycle(7) == fitted.barcode_x_.cycle(7)
        assert_allclose(each.barcode_y_.phase(0), fitted.barcode_y_.phase(0))
        assert extend_bar(each.barcode_x_, 5, each.barcode_y_).psi > 0


@pytest.mark.parametrize("spread", [0, 0.02])
def test_the_many_edges_of_tight_clusters_are_not_held_for_a_cycle(spread):
    corners = np.tile([[0, 0], [1, 0], [1, 1], [0, 1]], (2000, 1))
    points = corners + np.random.default_rng(0).normal(0, spread, corners.shape)
    filtration = RipsFiltration(points, max_memory=6e7)
    assert len(filtration.barcode(0)) == (7999 if spread else 3)
    barcode = filtration.barcode()
    tracemalloc.start()
    try:
        assert {*barcode.cycle(0).vertices % 4} == {0, 1, 2, 3}
        assert tracemalloc.get_traced_memory()[1] < 6e7
    finally:
        tracemalloc.stop()
    with pytest.raises(MemoryError, match=r"A phase on 8000 points.*n_landmarks"):
        barcode.phase(0)


@every_shape
@pytest.mark.sanitized
def test_edges_are_counted_exactly(shape):
    points = hostile(shape, 200, 36)
    lengths, tree = np.sort(lengths_of(points)), core_of(RipsFiltration(points)).tree
    for after, reach in [(-np.inf, lengths[50]), lengths[[900, 9000]], (0, np.inf)]:
        assert tree.count_between(after, reach) == np.sum((after < lengths) & (lengths <= reach))


def test_memory_is_linear_and_max_memory_holds():
    points = np.random.default_rng(0).random((20_000, 2))
    with pytest.raises(MemoryError, match=r"20000 points in dimension 1.*max_memory allows"):
        RipsFiltration(points, max_memory=1e6).barcode()
    tracemalloc.start()
    try:
        assert len(RipsFiltration(points, max_memory=2**27).barcode()) > 5000
        assert tracemalloc.get_traced_memory()[1] < 2**24
    finally:
        tracemalloc.stop()
