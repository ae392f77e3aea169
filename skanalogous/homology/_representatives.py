"""Finding a cycle of a given class, and a short one in dimension 1."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._kernels.paths import Graph
from .._kernels.sweep import Annotations, Sweep
from .._types import Ints, Mask, Vector
from ._bands import Band
from ._chains import Chain
from ._vectors import add_multiple, shifted

if TYPE_CHECKING:
    from ._barcode import Barcode
    from ._filtration import Filtration

# Each edge of a loop costs its length and this share of the longest, so few edges win ties.
TOLL = 0.02


class Demand(NamedTuple):
    """In `barcode`, a class must be `vector` modulo `free`, on the `counted` bars.

    `names` has the annotations of the simplices on offer.
    """

    barcode: "Barcode"
    names: Ints
    counted: Mask
    vector: Vector
    free: Sequence[Vector] = ()


def _prepare(demands: Sequence[Demand], n_tracked: int) -> tuple[Sweep, Annotations, Annotations | None]:
    """A sweep in which one coordinate, the goal, stands for one or two demands."""
    barcode, goal = demands[0].barcode, n_tracked
    n_classes = 1 + sum(len(demand.barcode) for demand in demands)
    sweep = Sweep(barcode.coeff, barcode.filtration.n_vertices, goal, n_classes, goal, goal + 1)
    wanted, first, readings = {goal: barcode.coeff - 1}, goal + 1, []
    for demand in demands:
        wanted |= shifted(demand.vector, first)
        for vector in demand.free:
            sweep.impose(shifted(vector, first))
        columns = demand.barcode._columns(demand.counted, first)
        readings.append(demand.barcode._reading(demand.names, columns))
        first += len(demand.barcode)
    sweep.impose(wanted)
    return sweep, readings[0], readings[1] if len(readings) > 1 else None


def _goal_chain(sweep: Sweep, goal: int, independent: Ints, prime: int) -> Chain:
    """The sum of the independent simplices that reached the goal, in ascending order."""
    assert sweep.n_reached, "the class was found among these simplices before"
    # What is left of minus the goal is that sum.
    terms = sweep.reduce({goal: prime - 1})
    simplices = independent[list(terms)]
    order = np.lexsort(simplices.T[::-1])
    return simplices[order], np.array(list(terms.values()), np.int64)[order]


def solve(simplices: Ints, demands: Sequence[Demand]) -> Chain:
    """A cycle that meets the demands, from as early in `simplices` as can be."""
    # Tracking long chains is slow, so a first sweep finds the simplices that matter.
    for is_tracked in (False, True):
        goal = is_tracked * len(simplices)
        sweep, first, second = _prepare(demands, goal)
        independent = sweep.feed(simplices, np.zeros(len(simplices)), first, second, 1)
        simplices = simplices[independent]
        demands = [demand._replace(names=demand.names[independent]) for demand in demands]
    return _goal_chain(sweep, goal, simplices, demands[0].barcode.coeff)


class LoopFinder:
    """Searches a sorted list of edges, or any beginning of it, for short loops."""

    def __init__(self, edges: Band, n_vertices: int) -> None:
        self.edges = edges
        self.lengths = edges.values - edges.values.min(initial=0)
        self.graph = Graph(n_vertices, edges.simplices, self.lengths)

    def find(
        self, filtration: "Filtration", at: float, demands: Sequence[Demand], bar: int = -1
    ) -> Chain:
        """A cycle in `filtration` at `at`, made of the shortest loops through one vertex.

        That is an end of an edge that enters at `at`: if possible, one that `bar` sees.
        """
        edges, values, _ = self.edges
        n_edges = int(values.searchsorted(at, side="right"))
        # No more edges are independent than those of a forest, and one for each class.
        goal = filtration.n_vertices + sum(len(demand.barcode) for demand in demands)
        sweep, first, second = _prepare(demands, goal)
        root = int(edges[first.first_with(bar, int(values.searchsorted(at)), n_edges), 0])
        toll, prime = TOLL * self.lengths[n_edges - 1] or 1.0, demands[0].barcode.coeff
        found = self.graph.search(root, n_edges, toll, sweep, first, second)
        chain = _goal_chain(sweep, goal, edges.take(found, axis=0), prime)
        if _is_one_loop_through(chain[0], root):
            return chain
        return _cut_corners(chain, filtration, at, prime)


def _is_one_loop_through(edges: Ints, root: int) -> bool:
    """Such a loop from the search is nearly always two shortest paths, with no corner to cut."""
    ends = set(edges.ravel().tolist())
    return root in ends and len(ends) == len(edges)


def _cut_corners(chain: Chain, filtration: "Filtration", at: float, prime: int) -> Chain:
    """Replace a-b-c by a-c across each triangle of the complex, which keeps the class."""
    # flow[a][b] is the coefficient of the edge from a to b.
    flow: dict[int, Vector] = defaultdict(dict)

    def add_edge(tail: int, head: int, amount: int) -> None:
        add_multiple(flow[tail], {head: 1}, amount, prime)
        add_multiple(flow[head], {tail: 1}, -amount, prime)

    def passes(a: int, b: int, c: int) -> bool:
        return c in flow[b] and flow[a].get(b) == flow[b][c]

    for (tail, head), amount in zip(chain[0].tolist(), chain[1].tolist(), strict=True):
        add_edge(tail, head, amount)
    while corners := [
        (a, b, c) for b in sorted(flow) for a, c in combinations(flow[b], 2) if passes(a, b, c)
    ]:
        filled = filtration._contains(np.sort(np.array(corners, np.int32), axis=1), at)
        if not filled.any():
            break
        for a, b, c in (corners[i] for i in np.flatnonzero(filled)):
            if passes(a, b, c):
                amount = flow[b][c]
                for tail, head in ((b, a), (c, b), (a, c)):
                    add_edge(tail, head, amount)
    terms = np.array(sorted((a, b, x) for a in flow for b, x in flow[a].items() if a < b), np.int64)
    return terms[:, :2].astype(np.int32), terms[:, 2]
