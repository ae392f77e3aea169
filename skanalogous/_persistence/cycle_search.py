"""Finding a cycle of a given class, and a short one in dimension 1.

Which cycle is found depends on the classes that are admitted, and not on the basis in which
they are written.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._kernels.ordering import stable_order
from .._kernels.paths import Graph
from .._kernels.sweep import Annotations, Sweep
from .._runtime.parallel import checkpoint
from .._types import Ints, Mask, Vector
from .bands import Band, sorted_band
from .chains import Chain
from .filtered_complex import FilteredComplex
from .intervals import Intervals
from .reduction import AnnotationTable
from .vectors import add_multiple, shifted

# Each edge of a loop costs its length and this share of the longest, so few edges win ties.
TOLL = 0.02
# A search that cannot hold all edges lists those of this many vertices at a time.
VERTICES_AT_ONCE = 16


class ClassConstraint(NamedTuple):
    """In one barcode, a cycle's class must be `vector` modulo `free`, on the `counted` bars."""

    # Of the simplices that the search may use.
    annotations: AnnotationTable
    counted: Mask
    vector: Vector
    free: Sequence[Vector] = ()


def _prepare_sweep(
    constraints: Sequence[ClassConstraint], prime: int, n_vertices: int, n_tracked: int
) -> tuple[Sweep, Annotations, Annotations | None]:
    """A sweep in which one coordinate, the goal, stands for one or two constraints together.

    From the lowest, its coordinates are the `n_tracked` simplices, the goal, and each
    constraint's bars. The wanted classes are set equal to the goal, so a cycle that leads at the
    goal has a multiple of those classes.
    """
    goal = n_tracked
    n_classes = 1 + sum(len(constraint.counted) for constraint in constraints)
    sweep = Sweep(prime, n_vertices, goal, n_classes, goal, goal + 1)
    wanted = {goal: prime - 1}
    first_coordinate = goal + 1
    annotations = []
    for constraint in constraints:
        wanted |= shifted(constraint.vector, first_coordinate)
        for vector in constraint.free:
            sweep.impose(shifted(vector, first_coordinate))
        annotations.append(constraint.annotations.for_sweep(constraint.counted, first_coordinate))
        first_coordinate += len(constraint.counted)
    sweep.impose(wanted)
    return sweep, annotations[0], annotations[1] if len(annotations) > 1 else None


def earliest_cycle(
    simplices: Ints, constraints: Sequence[ClassConstraint], prime: int, n_vertices: int
) -> Chain:
    """A cycle that meets the constraints, from as early in `simplices` as can be."""
    # Tracking long chains is slow, so a first sweep finds the simplices that matter.
    for is_tracked in (False, True):
        goal = is_tracked * len(simplices)
        sweep, first, second = _prepare_sweep(constraints, prime, n_vertices, goal)
        independent = sweep.feed(simplices, np.zeros(len(simplices)), first, second, 1)
        simplices = simplices[independent]
        constraints = [
            ClassConstraint(table.with_ids(table.ids[independent]), counted, vector, free)
            for table, counted, vector, free in constraints
        ]
    assert sweep.n_reached, "the class was found among these simplices before"
    return Chain(*sweep.goal_chain(simplices))


class LoopFinder:
    """Searches a sorted list of a complex's edges, or any beginning of it, for short loops."""

    def __init__(self, complex: FilteredComplex, edges: Band, prime: int) -> None:
        self.complex, self.edges, self.prime = complex, edges, prime
        self.graph = Graph(complex.n_vertices, edges.simplices, edges.values, TOLL)

    def find(
        self, at: float, constraints: Sequence[ClassConstraint], bar: int = -1, root: int = -1
    ) -> Chain:
        """A cycle of the complex at `at`, made of the shortest loops through one vertex.

        Unless it is given, that `root` is an end of an edge that enters at `at`: if possible, of
        one on which the cocycle of `bar` is not zero.
        """
        return self._tidied(*self.graph.search(at, bar, root, *self.sweep_for(constraints)), at)

    def sweep_for(
        self, constraints: Sequence[ClassConstraint]
    ) -> tuple[Sweep, Annotations, Annotations | None]:
        n_vertices = self.complex.n_vertices
        # No more edges are independent than those of a forest, and one for each class.
        goal = n_vertices + sum(len(constraint.counted) for constraint in constraints)
        return _prepare_sweep(constraints, self.prime, n_vertices, goal)

    def find_bar(
        self, bars: Intervals, position: int, annotations: Annotations, root: int
    ) -> Chain:
        """`find` for a bar at its birth, modulo the living bars at lower positions."""
        found = self.graph.bar_loop(
            position, root, self.prime, bars.births, bars.deaths, annotations
        )
        return self._tidied(*found, float(bars.births[position]))

    def _tidied(self, edges: Ints, coefficients: Ints, is_one_loop: bool, at: float) -> Chain:
        """One loop through the root is nearly always two shortest paths, with no corner to cut."""
        chain = Chain(edges, coefficients)
        return chain if is_one_loop else _cut_corners(chain, self.complex, at, self.prime)


def _edges_of(complex: FilteredComplex, vertices: Ints, at: float) -> Ints:
    """Those that the vertices have at `at`. An edge between two of them comes twice."""
    first, second = vertices[:, None], np.arange(complex.n_vertices, dtype=np.int32)
    pairs = np.stack([np.minimum(first, second), np.maximum(first, second)], -1).reshape(-1, 2)
    pairs = pairs.compress(pairs[:, 0] < pairs[:, 1], axis=0)
    return pairs.compress(complex.contains(pairs, at), axis=0)


def loop_in_steps(
    complex: FilteredComplex,
    at: float,
    birth_edge: Ints,
    constrain: Callable[[Ints], Sequence[ClassConstraint]],
    prime: int,
) -> Chain:
    """What `LoopFinder.find` gives, in memory that is linear in the number of vertices.

    It starts at the first end of `birth_edge`, which enters at `at`. Each step lists the edges of
    the nearest vertices that the search has not passed, and keeps those that can still matter.
    """
    n_vertices, root = complex.n_vertices, int(birth_edge[0])
    kept: Ints = np.empty((0, 2), np.int32)
    waiting: Ints = np.array([root], np.int32)
    is_listed = np.zeros(n_vertices, np.uint8)
    while len(waiting):
        checkpoint()
        is_listed[waiting[:VERTICES_AT_ONCE]] = True
        # The birth edge is the longest, and so sets the toll.
        edges = np.vstack([kept, birth_edge, _edges_of(complex, waiting[:VERTICES_AT_ONCE], at)])
        edges = edges.take(stable_order(edges[:, 0] * float(n_vertices) + edges[:, 1]), axis=0)
        band = sorted_band(edges, complex.values(edges), at)
        finder, constraints = LoopFinder(complex, band, prime), constrain(band.simplices)
        needed, is_passed, waiting = finder.graph.explore(
            root, is_listed, *finder.sweep_for(constraints)
        )
        kept, is_listed = band.simplices.take(needed, axis=0), is_passed.view(np.uint8)
    return finder.find(at, constraints, root=root)


def _cut_corners(chain: Chain, complex: FilteredComplex, at: float, prime: int) -> Chain:
    """Replace a-b-c by a-c across each triangle of the complex, which keeps the class."""
    # flow[a][b] is the coefficient of the edge from a to b.
    flow: dict[int, Vector] = defaultdict(dict)

    def add_edge(tail: int, head: int, amount: int) -> None:
        add_multiple(flow[tail], {head: 1}, amount, prime)
        add_multiple(flow[head], {tail: 1}, -amount, prime)

    def passes(a: int, b: int, c: int) -> bool:
        return c in flow[b] and flow[a].get(b) == flow[b][c]

    for (tail, head), amount in zip(
        chain.simplices.tolist(), chain.coefficients.tolist(), strict=True
    ):
        add_edge(tail, head, amount)
    while corners := [
        (a, b, c) for b in sorted(flow) for a, c in combinations(flow[b], 2) if passes(a, b, c)
    ]:
        filled = complex.contains(np.sort(np.array(corners, np.int32), axis=1), at)
        if not filled.any():
            break
        for a, b, c in (corners[i] for i in np.flatnonzero(filled)):
            if passes(a, b, c):
                amount = flow[b][c]
                for tail, head in ((b, a), (c, b), (a, c)):
                    add_edge(tail, head, amount)
    terms = np.array(sorted((a, b, x) for a in flow for b, x in flow[a].items() if a < b), np.int64)
    return Chain(terms[:, :2].astype(np.int32), terms[:, 2])
