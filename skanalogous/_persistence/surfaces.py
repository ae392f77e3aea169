"""Cycles of dimension 2: the few triangles that they need, and closed surfaces made of those."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from .._kernels.mesh import Mesh
from .._kernels.skeleton import CliqueSkeleton, Skeleton, WitnessSkeleton
from .._kernels.surfaces import Surfaces
from .._types import Ints
from .bands import LARGEST, Band, joined
from .chains import Chain
from .cocycles import Cocycles
from .cycle_search import ClassConstraint, earliest_cycle
from .filtered_complex import FilteredComplex

# A band ends once it has this many triangles, or half as many as all the bands before it.
FEWEST_TRIANGLES = 256
# A void that dies before this multiple of its birth gets a coarse surface. Such voids come in
# hundreds, and pickles hold a cycle for each. The others keep every point, which draws best.
SHORT_LIFE = 1.25


def carrier_bands(
    complex: FilteredComplex, dimension: int, stop: float = math.inf
) -> Iterator[Band]:
    """Simplices whose cycles have, at each value, all the classes of the complex's own.

    In dimension 2 they are few, and one may come later than it enters. Otherwise they are all.
    """
    form = complex.clique_form
    if dimension != 2 or form is None:
        yield from complex.bands(dimension, stop)
        return
    n = complex.n_vertices
    vertices = np.arange(n, dtype=np.int32)
    skeleton: Skeleton
    if form.entries is None:
        skeleton = CliqueSkeleton(
            n, form.witness_sets_at and form.witness_sets_at(vertices, LARGEST)
        )
        growth = complex.bands(1, stop)
    else:
        graph = form.graph_at and form.graph_at(vertices, LARGEST)
        skeleton = WitnessSkeleton(n, form.n_witnesses, graph)
        growth = form.entries(stop)
    n_triangles = 0
    for pairs, times, reach in growth:
        while len(times):
            enough = max(FEWEST_TRIANGLES, n_triangles // 2)
            triangles, values, n_used = skeleton.triangles(pairs, times, enough)
            yield Band(
                triangles, values, float(times[n_used - 1]) if times[n_used:].size else reach
            )
            pairs, times = pairs[n_used:], times[n_used:]
            n_triangles += len(values)


def untangled(
    cycle: Chain, complex: FilteredComplex, at: float, prime: int, coarsen: bool = False
) -> Chain:
    """A cycle of the same class at `at`, without folds and pinches where local moves undo them."""
    form = complex.clique_form
    if form is None:
        return cycle
    vertices, places = np.unique(cycle.simplices, return_inverse=True)
    graph = form.graph_at and form.graph_at(vertices, at)
    witness_sets = form.witness_sets_at and form.witness_sets_at(vertices, at)
    triangles = places.reshape(-1, 3).astype(np.int32)
    mesh = Mesh(len(vertices), triangles, cycle.coefficients, prime, graph, witness_sets)
    mesh.simplify(coarsen)
    rows = mesh.chain()
    rows = rows[np.lexsort(rows.T[2::-1])]
    return Chain(vertices.take(rows[:, :3]), rows[:, 3].astype(np.int64))


def surface_of_class(
    complex: FilteredComplex,
    at: float,
    constrain: Callable[[Ints], Sequence[ClassConstraint]],
    prime: int,
) -> Chain:
    """A cycle at `at` that meets the constraints, which `constrain` gives for any triangles."""
    triangles = joined(carrier_bands(complex, 2, at), 2).simplices
    cycle = earliest_cycle(triangles, constrain(triangles), prime, complex.n_vertices)
    return untangled(cycle, complex, at, prime)


class SurfaceFinder:
    """Finds a cycle for any bar of dimension 2 that is born by `reach`."""

    def __init__(self, cocycles: Cocycles, reach: float) -> None:
        self.cocycles, self.reach = cocycles, reach
        self.triangles, values, _ = joined(carrier_bands(cocycles.complex, 2, reach), 2)
        every_bar = np.ones(len(cocycles.bars), bool)
        annotations = cocycles.annotate(self.triangles, None).for_sweep(every_bar, 0)
        deaths = cocycles.bars.deaths
        self.kernel = Surfaces(self.triangles, values, annotations, deaths, cocycles.prime)

    def find(self, position: int) -> Chain:
        """Its class is the bar, plus bars that are below it or identical and of lower position."""
        cocycles = self.cocycles
        used, coefficients = self.kernel.cycle(position)
        triangles = self.triangles.take(used, axis=0)
        order = np.lexsort(triangles.T[::-1])
        birth, death = cocycles.bars.births[position], cocycles.bars.deaths[position]
        cycle = Chain(triangles[order], coefficients[order])
        return untangled(cycle, cocycles.complex, birth, cocycles.prime, death < SHORT_LIFE * birth)
