"""The interval decomposition that users see, in which each loop is a short one.

A reduction's cocycles define a basis whose cycles follow a spanning tree, around whatever
small holes lie on the way. Adding bars that are older and die sooner gives another valid
basis. So each H1 bar takes the short loop that the search finds among those sums. That change
is triangular by position, and is worked out only for the bars that someone asks about.
"""

from typing import TYPE_CHECKING

from .._runtime.parallel import checkpoint
from .._types import Vector
from ._bands import joined
from ._chains import Chain
from ._representatives import Demand, LoopFinder, solve
from ._vectors import Span, add_multiple, combination, restricted

if TYPE_CHECKING:
    from ._barcode import Barcode


class Basis:
    def __init__(self, barcode: "Barcode") -> None:
        self.barcode, self.cache = barcode, barcode._basis_cache

    def chain(self, position: int) -> Chain:
        """The bar's cycle."""
        if ("chain", position) not in self.cache:
            checkpoint()
            self.cache["chain", position] = self._find_chain(position)
        return self.cache["chain", position]

    def vector(self, position: int) -> Vector:
        """The bar's class at its birth, in the cocycles' basis."""
        barcode = self.barcode
        if barcode._original is not None:
            return barcode._original._basis.vector(position)
        if barcode.dimension != 1:
            return {position: 1}
        if ("vector", position) not in self.cache:
            birth = barcode._births[position]
            self.cache["vector", position] = barcode._evaluate(self.chain(position), birth)
        return self.cache["vector", position]

    def to_cocycles(self, vector: Vector, at: float) -> Vector:
        total = combination(map(self.vector, vector), vector.values(), self.barcode.coeff)
        return restricted(total, self.barcode._alive(at))

    def from_cocycles(self, vector: Vector, at: float, modulo: Span | None = None) -> Vector:
        """A class at `at` in this basis; with `modulo`, the one of its coset that has no pivot."""
        vector, result, prime = dict(vector), {}, self.barcode.coeff
        alive, pivots = self.barcode._alive(at), {} if modulo is None else modulo.rows
        while vector:
            top = max(vector)
            if top in pivots:
                add_multiple(vector, pivots[top], -vector[top], prime)
            else:
                result[top] = vector[top]
                add_multiple(vector, restricted(self.vector(top), alive), -vector[top], prime)
        return result

    def _find_chain(self, position: int) -> Chain:
        barcode, filtration = self.barcode, self.barcode.filtration
        birth = float(barcode._births[position])
        counted, wanted = barcode._alive(birth), {position: 1}
        if barcode._original is not None:
            wanted = self.vector(position)
        elif barcode.dimension == 1:
            counted[:position] = False
        if barcode.dimension != 1:
            present = joined(filtration._bands(barcode.dimension, birth), barcode.dimension)
            names = barcode._names(present.simplices, birth)
            return solve(present.simplices, [Demand(barcode, names, counted, wanted)])
        finder, names = self.cache.get("finder", (None, None))
        if finder is None or finder.edges.reach < birth:
            # Room for somewhat later births saves building the graph again for each bar.
            reach = barcode._births.max(where=barcode._births <= 1.5 * birth, initial=birth)
            edges = joined(filtration._bands(1, reach), 1)._replace(reach=reach)
            finder = LoopFinder(edges, filtration.n_vertices)
            names = barcode._names(edges.simplices, None)
            self.cache["finder"] = finder, names
        return finder.find(filtration, birth, [Demand(barcode, names, counted, wanted)], position)
