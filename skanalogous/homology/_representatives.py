"""Finding a cycle of a given class, and a short one in dimension 1."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._kernels.paths import Graph
from .._kernels.sweep import Sweep
from .._types import Ints, Mask, Vector
from ._bands import Band
from ._chains import Chain
from ._vectors import add_multiple, shifted, unpacked, window

if TYPE_CHECKING:
    from ._barcode import Barcode
    from ._filtration import Filtration

# Each edge of a loop costs its length and this share of the longest, so few edges win ties.
TOLL = 0.02


class Demand(NamedTuple):
    """In `barcode` at `at`, a class must be `vector` modulo `free`, on the `counted` bars."""

    barcode: "Barcode"
    at: float
    counted: Mask
    vector: Vector
    free: Sequence[Vector] = ()


def _sweep(simplices: Ints, demands: Sequence[Demand], tracked: bool) -> tuple[Sweep, Mask]:
    """Sweep until a cycle meets the demands. One coordinate, the goal, stands for them all."""
    barcode = demands[0].barcode
    goal = len(simplices) if tracked else 0
    n_classes = 1 + sum(len(demand.barcode) for demand in demands)
    sweep = Sweep(barcode.coeff, barcode.filtration.n_vertices, goal, n_classes, goal, goal + 1)
    wanted, first, readings = {goal: barcode.coeff - 1}, goal + 1, []
    for demand in demands:
        wanted |= shifted(demand.vector, first)
        for vector in demand.free:
            sweep.impose(shifted(vector, first))
        columns = demand.barcode._columns(demand.counted, first)
        readings.append(demand.barcode._reading(simplices, demand.at, columns))
        first += len(demand.barcode)
    sweep.impose(wanted)
    second = readings[1] if len(readings) > 1 else None
    return sweep, sweep.feed(simplices, np.zeros(len(simplices)), readings[0], second, 1)


def solve(simplices: Ints, demands: Sequence[Demand]) -> Chain | None:
    """A cycle that meets one or two demands, from as early in `simplices` as can be."""
    sweep, independent = _sweep(simplices, demands, tracked=False)
    if not sweep.n_reached:
        return None
    simplices, prime = simplices[independent], demands[0].barcode.coeff
    starts, terms, *_ = _sweep(simplices, demands, tracked=True)[0].recorded()
    (row,) = unpacked(starts, terms, [0])
    chain, factor = window(row, 0, len(simplices)), pow(row[len(simplices)], -1, prime)
    return simplices[list(chain)], np.array(list(chain.values()), np.int64) * factor % prime


class LoopFinder:
    """Searches a sorted list of edges, or any beginning of it, for short loops."""

    def __init__(self, edges: Band, n_vertices: int) -> None:
        self.edges = edges
        self.lengths = edges.values - edges.values.min(initial=0)
        self.graph = Graph(n_vertices, edges.simplices, self.lengths)

    def find(
        self, filtration: "Filtration", at: float, root: int, demands: Sequence[Demand]
    ) -> Chain:
        """A cycle in `filtration` at `at`, made of the shortest loops through `root`."""
        n_edges = int(np.searchsorted(self.edges.values, at, side="right"))
        toll, enough = TOLL * self.lengths[n_edges - 1] or 1.0, 256
        while True:
            order = self.graph.edges_around(root, n_edges, toll, enough)
            if chain := solve(self.edges.simplices.take(order, axis=0), demands):
                return _cut_corners(chain, filtration, at, demands[0].barcode.coeff)
            if enough >= n_edges:
                raise RuntimeError(
                    "No cycle has a class that was found before. Please report this."
                )
            enough *= 16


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
    terms = np.array([(a, b, x) for a in flow for b, x in flow[a].items() if a < b], np.int64)
    return terms[:, :2].astype(np.int32), terms[:, 2]
