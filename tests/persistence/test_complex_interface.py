"""The contract of `FilteredComplex`, which every kind of complex must meet. Add a new kind here."""

import pickle
from itertools import combinations

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

from skanalogous._loops.shortcuts import ShortcutComplex
from skanalogous._persistence.bands import joined
from skanalogous._persistence.chains import Chain
from skanalogous._persistence.derived import Intersection, Relabelled
from skanalogous._persistence.filtered_complex import FilteredComplex
from skanalogous._persistence.module import PersistenceModule
from skanalogous._persistence.pullback import Pullback
from skanalogous._persistence.simplices import facets
from skanalogous._runtime.facade import core_of
from skanalogous.datasets import make_sphere
from skanalogous.homology import RipsFiltration, SimplicialFiltration, WitnessFiltration

N = 12
POINTS, OTHERS = (make_sphere(N, noise=0.1, random_state=seed) for seed in (0, 1))
IN_PLANE = np.column_stack([np.cos(np.arange(N)), np.sin(np.arange(N))]) + 0.05 * POINTS[:, :2]


def all_simplices(dimension):
    return np.array(list(combinations(range(N), dimension + 1)), np.int32)


def complexes():
    rips = core_of(RipsFiltration(POINTS))
    witness = core_of(WitnessFiltration(cdist(POINTS, OTHERS)))
    listed = [
        entry
        for simplices in map(all_simplices, range(4))
        for entry in zip(simplices.tolist(), rips.values(simplices), strict=True)
    ]
    rng = np.random.default_rng(0)
    square = cdist(POINTS, POINTS)
    graph = sparse.csr_array(square * (square < 1.6))
    on_graph = core_of(RipsFiltration(graph, metric="precomputed"))
    return {
        "rips": rips,
        "planar": core_of(RipsFiltration(IN_PLANE)),
        "truncated planar": core_of(RipsFiltration(IN_PLANE, max_edge_length=1.5)),
        "truncated": core_of(RipsFiltration(POINTS, max_edge_length=1.5)),
        "graph": on_graph,
        "truncated graph": core_of(
            RipsFiltration(graph, metric="precomputed", max_edge_length=1.5)
        ),
        # Only where every row is a landmark, as here, does it list all the edges that have values.
        "shortcuts": ShortcutComplex(on_graph.space, []),
        "witness": witness,
        "dual": witness.dual,
        "explicit": core_of(SimplicialFiltration(listed)),
        "intersection": Intersection(witness, 1.3, rips),
        "relabelled": Relabelled(rips, rng.permutation(N)),
        "pullback": Pullback(rips, rng.integers(N, size=N)),
        "graph pullback": Pullback(on_graph, rng.permutation(N)),
        "witness pullback": Pullback(witness, rng.integers(N, size=N)),
    }


COMPLEXES = complexes()
BORROWERS = ("relabelled", "pullback", "graph pullback", "witness pullback")
every_complex = pytest.mark.parametrize("name", COMPLEXES)


def module_of(name, dimension):
    complex = COMPLEXES[name]
    if name in BORROWERS:
        return PersistenceModule.of(complex.original, dimension, 3).seen_from(complex)
    return PersistenceModule.of(complex, dimension, 3)


def test_every_kind_is_listed():
    def concrete(kind):
        below = {each for child in kind.__subclasses__() for each in concrete(child)}
        return below if kind.__abstractmethods__ else below | {kind}

    assert concrete(FilteredComplex) == set(map(type, COMPLEXES.values()))


@every_complex
@pytest.mark.parametrize("dimension", [0, 1, 2])
def test_values_bands_and_membership_agree(name, dimension):
    complex, simplices = COMPLEXES[name], all_simplices(dimension)
    values = complex.values(simplices)
    for faces in facets(simplices) if dimension else ():
        assert (complex.values(np.ascontiguousarray(faces)) <= values).all()
    for stop in (0.9, 1.4, np.inf):
        present = (values <= stop) & (values < np.inf)
        assert np.array_equal(complex.contains(simplices, stop), present)
        band = joined(complex.bands(dimension, stop), dimension)
        assert sorted(band.simplices.tolist()) == simplices[present].tolist()
        assert np.array_equal(band.values, np.sort(values[present]))
        assert np.array_equal(band.values, complex.values(band.simplices))
    assert 0 < complex.scale < np.inf


@pytest.mark.parametrize("name", ["rips", "planar", "truncated planar", "explicit"])
def test_the_value_before_another(name):
    complex = COMPLEXES[name]
    values = np.concatenate([complex.values(all_simplices(k)) for k in range(4)])
    levels = np.unique(values[values < np.inf])
    assert [complex.value_before(level) for level in levels[1:]] == levels[:-1].tolist()
    assert complex.value_before(np.inf) == complex.last_value == levels[-1]


@every_complex
@pytest.mark.parametrize("dimension", [1, 2])
def test_annotations_vanish_on_boundaries(name, dimension):
    module, cofaces = module_of(name, dimension), all_simplices(dimension + 1)
    signs = np.array([1, 2, 1, 2][: dimension + 2])
    for coface, value in zip(cofaces, module.complex.values(cofaces), strict=True):
        if value < np.inf:
            assert not module.cocycles.evaluate(
                Chain(np.vstack(facets(coface[None])), signs), value
            )


@pytest.mark.parametrize("name", [name for name in COMPLEXES if name not in BORROWERS])
def test_each_cycle_leads_with_its_bar_also_after_pickling(name):
    module = module_of(name, 1)
    assert len(module.bars)
    for each in (module, pickle.loads(pickle.dumps(module))):
        for position, birth in enumerate(each.bars.births):
            found = each.cocycles.evaluate(each.bar_cycle(position), birth)
            assert (max(found), found[position]) == (position, 1)


@every_complex
def test_the_largest_value_is_that_of_the_latest_edge(name):
    complex, edges = COMPLEXES[name], all_simplices(1)
    for chosen in (edges[:0], edges[:3], edges):
        for floor in (0.0, 1.0, 9.0):
            assert complex.largest_value(chosen, floor) == complex.values(chosen).max(initial=floor)


@pytest.mark.parametrize("name", [name for name in COMPLEXES if name != "explicit"])
def test_the_clique_form_has_the_same_tetrahedra(name):
    complex, tetrahedra = COMPLEXES[name], all_simplices(3)
    vertices = np.arange(N, dtype=np.int32)
    graph_at, witness_sets_at, *_ = complex.clique_form
    for at in (1.2, 1.7):
        is_present = np.ones(len(tetrahedra), bool)
        if graph_at:
            shared = np.bitwise_and.reduce(graph_at(vertices, at)[tetrahedra, 0], axis=1)
            is_present &= (shared[:, None] >> tetrahedra.astype(np.uint64) & 1).all(axis=1)
        if witness_sets_at:
            shared = np.bitwise_and.reduce(witness_sets_at(vertices, at)[tetrahedra, 0], axis=1)
            is_present &= shared != 0
        assert np.array_equal(is_present, complex.contains(tetrahedra, at))
