"""The interval decomposition that users see, in which each loop is a short one.

A reduction's cocycles define a basis whose cycles follow a spanning tree, around whatever
small holes lie on the way. Adding bars that are older and die sooner gives another valid
basis. So each H1 bar takes the short loop that the search finds among those sums. That change
is triangular by position, and is worked out only for the bars that someone asks about.
"""

from typing import TYPE_CHECKING

import numpy as np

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
        demands = [Demand(barcode, birth, counted, wanted)]
        if barcode.dimension != 1:
            present = joined(filtration._bands(barcode.dimension, birth), barcode.dimension)
            chain = solve(present.simplices, demands)
            assert chain is not None, "a bar has a cycle at its birth"
            return chain
        finder = self.cache.get("finder")
        if finder is None or finder.edges.reach < birth:
            # Room for somewhat later births saves building the graph again for each bar.
            reach = barcode._births.max(where=barcode._births <= 1.5 * birth, initial=birth)
            edges = joined(filtration._bands(1, reach), 1)._replace(reach=reach)
            finder = self.cache["finder"] = LoopFinder(edges, filtration.n_vertices)
        return finder.find(filtration, birth, self._root(finder, position), demands)

    def _root(self, finder: LoopFinder, position: int) -> int:
        """An end of an edge that enters at the bar's birth, and that its cocycle sees."""
        barcode, birth = self.barcode, self.barcode._births[position]
        simplices, values, _ = finder.edges
        born = simplices[np.searchsorted(values, birth) : np.searchsorted(values, birth, "right")]
        if len(born) > 1:
            reduction = barcode._reduction
            names = np.abs(barcode.filtration._annotate(reduction, born, birth))
            terms = np.flatnonzero(reduction.terms[:, 0] == position)
            seen = np.isin(names, np.searchsorted(reduction.starts, terms, side="right") - 1)
            return int(born[seen.any(axis=1).argmax(), 0])
        return int(born[0, 0])
