"""Barcodes equal ripser's and GUDHI's, and each cycle is the class that it claims to be."""

from collections import defaultdict
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ripser import ripser
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial.distance import cdist, squareform

from skanalogous._runtime.facade import core_of
from skanalogous.datasets import make_circle, make_ring_of_clusters, make_torus
from skanalogous.homology import RipsFiltration, SimplicialFiltration, WitnessFiltration

from ..oracle import complexes, linear
from ..persistence.hostile_points import lengths_of
from .checks import as_chain
from .libraries import Gudhi, Ripser, clique_values, witness_values

PRIMES = [2, 3, 5, 7, 127, 251, 32749, 65521]
MOST_BLOCKS = 20
few = settings(max_examples=settings().max_examples // 4)


def rows(bars):
    return sorted(map(tuple, np.asarray(bars).tolist()))


def assert_agrees(barcode, library, values_of, carry=dict):
    """The same bars; and closed cycles that enter at the birth, and are born and die as claimed."""
    assert rows(barcode) == rows(library.bars)
    blocks = defaultdict(list)
    for bar, ends in enumerate(np.asarray(barcode).tolist()):
        blocks[tuple(ends)].append(bar)
    blocks = list(blocks.items())
    births, deaths = library.bars.T
    for (birth, death), bars in blocks[:5] + blocks[5 :: 1 + len(blocks) // MOST_BLOCKS]:
        identical, leading = (births == birth) & (deaths == death), []
        for bar in bars[:MOST_BLOCKS]:
            cycle = barcode.cycle(bar)
            chain = as_chain(cycle, barcode.coeff)
            assert not complexes.boundary(chain, barcode.coeff)
            assert values_of(cycle.simplices).max() == birth
            vector = library.coordinates(carry(chain))
            assert not vector[(births <= birth) & (deaths > death)].any()
            leading.append(vector[identical])
        assert linear.rank(leading, library.q) == len(leading)


def symmetric(matrix):
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def on_sphere(n, k, rng):
    points = rng.normal(size=(n, k + 1))
    return points / np.linalg.norm(points, axis=1, keepdims=True) + rng.normal(0, 0.05, (n, k + 1))


def small_input(n, m, k, rng):
    """Points near a sphere or no metric at all; perhaps heavily tied; perhaps with holes."""
    matrix = rng.random((n, m or n))
    if rng.random() < 0.5:
        points = on_sphere(n, k, rng)
        matrix = cdist(points, on_sphere(m, k, rng) if m else points) / 2
    if rng.random() < 0.5:
        matrix = np.round(matrix * rng.choice([3, 8]))
    if rng.random() < 0.3:
        matrix[rng.random(matrix.shape) < 0.25] = np.inf
    return matrix if m else symmetric(matrix)


@pytest.mark.parametrize(("k", "n"), [(0, 40), (1, 40), (2, 22), (3, 17)])
@few
@given(st.integers(0, 2**32 - 1))
def test_small_rips(k, n, seed):
    rng = np.random.default_rng([k, seed])
    matrix, p = small_input(n, None, k, rng), int(rng.choice(PRIMES))
    barcode = RipsFiltration(matrix, metric="precomputed").barcode(k, p)
    values_of = partial(clique_values, matrix)
    assert_agrees(barcode, Gudhi(values_of, n, k, p), values_of)
    if k:
        assert rows(barcode) == rows(Ripser(matrix, k, p).bars)
    else:
        # Ripser's homology is not reduced.
        expected = rows(ripser(matrix, maxdim=0, distance_matrix=True, thresh=99)["dgms"][0])[:-1]
        assert rows(np.asarray(barcode, np.float32)) == expected


@pytest.mark.parametrize(("k", "most"), [(0, 40), (1, 32), (2, 20), (3, 16)])
@few
@given(st.integers(0, 2**32 - 1))
def test_small_witness_on_both_sides(k, most, seed):
    rng = np.random.default_rng([k, seed])
    n, m = rng.integers(2 * most // 3, most + 1, size=2)
    cross, p = small_input(n, m, k, rng), int(rng.choice(PRIMES))
    barcode = WitnessFiltration(cross).barcode(k, p)
    for side, matrix in ((barcode, cross), (barcode.dual, cross.T)):
        values_of = partial(witness_values, matrix)
        assert_agrees(side, Gudhi(values_of, len(matrix), k, p), values_of)


@pytest.mark.parametrize("k", [0, 1, 2, 3])
@few
@given(st.integers(0, 2**32 - 1))
def test_small_explicit_complexes(k, seed):
    rng = np.random.default_rng([k, seed])
    n, p, values = k + 7, int(rng.choice(PRIMES)), {}
    for simplex in complexes.subsets(n, k + 2):
        faces = [values.get(face, -np.inf) for face in complexes.boundary({simplex: 1}, 2)]
        own = rng.integers(-3, 3 * len(simplex)) if rng.random() < 0.97 or not faces[1:] else np.inf
        values[simplex] = max(own, *faces)

    def values_of(simplices):
        return np.array([values[tuple(simplex)] for simplex in simplices.tolist()], float)

    barcode = SimplicialFiltration(values.items()).barcode(k, p)
    assert_agrees(barcode, Gudhi(values_of, n, k, p), values_of)


def distances(points):
    return squareform(lengths_of(points))


def neighbour_graph(matrix, n_neighbors):
    near = matrix <= np.sort(matrix, axis=1)[:, [n_neighbors]]
    return np.where(near | near.T, matrix, np.inf)


def far_clusters(rng):
    """Small loops die long before the loop through the clusters is born."""
    return make_ring_of_clusters(260, n_clusters=7, noise=0.02, random_state=rng.integers(99))


def with_outliers(rng):
    """A blob, and a few far points around which loops are born very late."""
    return np.vstack([rng.normal(size=(250, 2)), 40 * on_sphere(9, 1, rng) + [60, 0]])


def lattice(rng):
    return rng.permutation(np.indices((17, 17)).reshape(2, -1).T)[:200].astype(float)


LARGE_RIPS = {
    "circle": lambda rng: distances(on_sphere(200, 1, rng)),
    "torus": lambda rng: distances(make_torus(257, random_state=0)),
    "clusters": lambda rng: distances(far_clusters(rng)),
    "outliers": lambda rng: distances(with_outliers(rng)),
    "gaussian": lambda rng: distances(rng.normal(size=(400, 12))),
    "lattice": lambda rng: distances(lattice(rng)),
    "duplicates": lambda rng: distances(on_sphere(70, 1, rng)[rng.integers(70, size=192)]),
    "graph": lambda rng: neighbour_graph(distances(make_torus(700, random_state=1)), 14),
    "components": lambda rng: neighbour_graph(distances(far_clusters(rng)), 5),
    "no metric": lambda rng: symmetric(rng.random((150, 150))),
    "few values": lambda rng: symmetric(rng.integers(1, 25, (150, 150)).astype(float)),
}


@pytest.mark.parametrize(
    ("name", "p"),
    [(name, PRIMES[i % len(PRIMES)]) for i, name in enumerate(LARGE_RIPS)]
    + [("torus", 2), ("outliers", 65521)],
)
def test_large_rips(name, p):
    matrix = LARGE_RIPS[name](np.random.default_rng(p))
    barcode = RipsFiltration(matrix, metric="precomputed").barcode(1, p)
    assert len(barcode)
    assert_agrees(barcode, Ripser(matrix, 1, p), partial(clique_values, matrix))


@pytest.mark.parametrize(("k", "n", "p"), [(2, 80, 3), (3, 36, 2)])
def test_rips_of_a_sphere(k, n, p):
    matrix = distances(on_sphere(n, k, np.random.default_rng(0)))
    barcode = RipsFiltration(matrix, metric="precomputed").barcode(k, p)
    assert len(barcode)
    assert_agrees(barcode, Ripser(matrix, k, p), partial(clique_values, matrix))


def test_a_threshold_cuts_the_bars():
    points = make_torus(500, random_state=0)
    matrix = distances(points)
    barcode = RipsFiltration(matrix, metric="precomputed", max_edge_length=0.7).barcode(1, 3)
    matrix[matrix > 0.7] = np.inf
    assert_agrees(barcode, Ripser(matrix, 1, 3), partial(clique_values, matrix))
    assert barcode.censored.sum() >= 2


def torus_cross(n, m):
    return cdist(make_torus(n, random_state=2), make_torus(m, random_state=3))


LARGE_CROSS = {
    "tall": lambda rng: torus_cross(700, 40),
    "wide": lambda rng: torus_cross(70, 300),
    "square": lambda rng: cdist(on_sphere(130, 1, rng), on_sphere(150, 1, rng)),
    "clusters": lambda rng: cdist(far_clusters(rng), far_clusters(rng)[:66]),
    "outliers": lambda rng: cdist(with_outliers(rng)[-66:], with_outliers(rng)),
    "lattice": lambda rng: cdist(lattice(rng), lattice(rng)[:66], "cityblock"),
    "no metric": lambda rng: rng.random((66, 150)),
    "sparse": lambda rng: np.where((c := torus_cross(200, 66)) < 0.8, c, np.inf),
}


def to_columns(cross, chain):
    """A loop on the rows as one on the columns: each vertex and edge goes to a witness of it."""
    loop = defaultdict(int)
    for (a, b), coefficient in chain.items():
        path = [int(cross[face].max(axis=0).argmin()) for face in ([a], [a, b], [b])]
        for tail, head in (path[:2], path[1:]):
            if tail != head:
                loop[min(tail, head), max(tail, head)] += coefficient * (1 if tail < head else -1)
    return loop


@pytest.mark.parametrize(
    ("name", "p"), list(zip(LARGE_CROSS, PRIMES[1:] + PRIMES[:1], strict=True))
)
def test_large_witness(name, p):
    cross = LARGE_CROSS[name](np.random.default_rng(p))
    barcode = WitnessFiltration(cross).barcode(1, p)
    assert len(barcode)
    sides = [(barcode, cross), (barcode.dual, cross.T)]
    (small, narrow), (large, tall) = sorted(sides, key=lambda side: len(side[1]))
    library = Gudhi(partial(witness_values, narrow), len(narrow), 1, p)
    assert_agrees(small, library, partial(witness_values, narrow))

    def carry(chain):
        return complexes.combine([1], [to_columns(tall, chain)], p)

    assert_agrees(large, library, partial(witness_values, tall), carry)


def is_one_simple_loop(cycle):
    vertices, edges = np.unique(cycle.simplices, return_inverse=True)
    graph = np.zeros((len(vertices),) * 2)
    graph[tuple(edges.reshape(-1, 2).T)] = 1
    n_components = connected_components(graph, directed=False)[0]
    return n_components == 1 and (np.bincount(edges.ravel()) == 2).all()


def shortest_new_loop(lengths, values, birth):
    """The shortest loop that an edge closes at `birth`, whatever its class."""
    graph = np.where(values < birth, lengths, 0)
    tails, heads = np.nonzero(np.triu(values == birth, 1))
    paths = dijkstra(graph, directed=False, indices=tails)[np.arange(len(tails)), heads]
    return (paths + lengths[tails, heads]).min()


@pytest.mark.parametrize(("kind", "p"), [("rips", 2), ("rips", 3), ("witness", 3), ("dual", 2)])
@pytest.mark.parametrize(("make", "n_long"), [(make_circle, 1), (make_torus, 2)])
def test_loops_are_nearly_as_short_as_can_be(make, n_long, kind, p):
    points, others = make(400, random_state=0), make(300, random_state=1)
    if kind == "rips":
        barcode, values = RipsFiltration(points).barcode(1, p), distances(points)
    else:
        cross = cdist(points, others)
        barcode = WitnessFiltration(cross).barcode(1, p)
        if kind == "dual":
            points, barcode, cross = others, barcode.dual, cross.T
        values = np.array([np.maximum(row, cross).min(axis=1) for row in cross])
    lengths, cycles = distances(points), [barcode.cycle(i) for i in range(min(30, len(barcode)))]
    found = np.array([lengths[tuple(cycle.simplices.T)].sum() for cycle in cycles])
    ratios = found / [shortest_new_loop(lengths, values, b) for b in barcode.births[: len(found)]]
    assert all(map(is_one_simple_loop, cycles[:n_long]))
    assert ratios[:n_long].max() < 1.15
    # The shortest new loop is often of another class, so it is no bound for each short bar.
    assert np.median(ratios) < 1.1
    if make is make_circle:
        assert found[0] < 1.15 * 2 * np.pi


@pytest.mark.parametrize("shape", [(70, 150), (150, 70)])
def test_witness_values_on_rows_of_several_words(shape):
    rng = np.random.default_rng(0)
    cross = np.round(cdist(*(on_sphere(size, 2, rng) for size in shape)), 2)
    given = core_of(WitnessFiltration(cross))
    for _ in range(2):
        for complex, matrix in ((given, cross), (given.dual, cross.T)):
            edges = np.column_stack(np.triu_indices(len(matrix), 1)).astype(np.int32)
            expected = witness_values(matrix, edges)
            for at in (0.3, 0.8):
                early = edges[expected <= at]
                assert np.array_equal(complex.contains(edges, at), expected <= at)
                assert np.array_equal(complex.values(early), expected[expected <= at])
                assert complex.largest_value(early, 0) == expected[expected <= at].max()
        # The second round reads the entries that this sorts.
        given.reduce(1, 2)
