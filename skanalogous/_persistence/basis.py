"""The interval decomposition that users see, in which each bar is the class of its cycle.

In the cocycle basis a bar's loop follows a spanning tree, around whatever small holes lie on the
way. Adding the bars below it gives another valid decomposition. So each bar takes the short loop,
or the clean surface, that a search finds among those sums: the *cycle basis*. The change of basis
is triangular by position with ones on the diagonal, and is worked out only for the bars that
someone asks about.
"""

from typing import NamedTuple

import numpy as np

from .._kernels.sweep import Annotations
from .._runtime.parallel import checkpoint
from .._types import Ints, Mask, Vector
from .bands import joined
from .chains import Chain
from .cocycles import Cocycles
from .cycle_search import ClassConstraint, LoopFinder, earliest_cycle
from .reduction import AnnotationTable
from .surfaces import SurfaceFinder, surface_of_class
from .vectors import Span, add_multiple, combination, restricted


class _LoopSearch(NamedTuple):
    """A finder, and its edges' annotations: as a table, and as the kernel reads them."""

    finder: LoopFinder
    table: AnnotationTable
    annotations: Annotations


class CycleBasis:
    """Finds the bars' cycles, and converts classes between the two bases.

    With `original`, the complex borrows that basis, and each bar's cycle has exactly the class of
    its cycle there. `cycles` has those known so far, and receives the others. Unless it
    `seeks_surfaces`, the cycles of dimension 2 come from all triangles.
    """

    def __init__(
        self,
        cocycles: Cocycles,
        cycles: dict[int, Chain],
        original: "CycleBasis | None",
        seeks_surfaces: bool,
    ) -> None:
        self.cocycles = cocycles
        self.cycles = cycles
        self.original = original
        self.seeks_surfaces: bool = original.seeks_surfaces if original else seeks_surfaces
        self._surface_search: SurfaceFinder | None = None
        self._classes: dict[int, Vector] = {}
        self._loop_search: _LoopSearch | None = None

    def cycle(self, position: int) -> Chain:
        """The bar's cycle, which is present at its birth."""
        if position not in self.cycles:
            checkpoint()
            self.cycles.setdefault(position, self._find_cycle(position))
        return self.cycles[position]

    def bar_class(self, position: int) -> Vector:
        """The class of the bar's cycle at its birth, in the cocycle basis."""
        if self.original is not None:
            return self.original.bar_class(position)
        if self.cocycles.dimension == 0:
            return {position: 1}
        if position not in self._classes:
            birth = self.cocycles.bars.births[position]
            self._classes[position] = self.cocycles.evaluate(self.cycle(position), birth)
        return self._classes[position]

    def to_cocycle_basis(self, vector: Vector, at: float) -> Vector:
        total = combination(map(self.bar_class, vector), vector.values(), self.cocycles.prime)
        return restricted(total, self.cocycles.bars.alive(at))

    def to_cycle_basis(self, vector: Vector, counted: Mask, modulo: Span | None = None) -> Vector:
        """A class in the cycle basis, by back-substitution from its last-dying bar.

        The bars that are not `counted` are zero: they are dead, or are all those below some bar.
        With `modulo`, the result is the one member of the coset that has none of its pivots.
        """
        rest = restricted(vector, counted)
        pivot_rows = {} if modulo is None else modulo.rows
        result = {}
        while rest:
            top = max(rest)
            if top in pivot_rows:
                row = pivot_rows[top]
            else:
                result[top] = rest[top]
                row = restricted(self.bar_class(top), counted)
            add_multiple(rest, row, -rest[top], self.cocycles.prime)
        return result

    def _find_cycle(self, position: int) -> Chain:
        cocycles = self.cocycles
        birth = float(cocycles.bars.births[position])
        if cocycles.dimension == 1 and self.original is None:
            # A living bar at a lower position is below this one, or identical to it.
            finder, _, annotations = self._loop_search_reaching(birth)
            return finder.find_bar(
                cocycles.bars, position, annotations, cocycles.reduction.birth_edges
            )
        counted = cocycles.bars.alive(birth)
        wanted = {position: 1} if self.original is None else self.bar_class(position)
        complex, prime = cocycles.complex, cocycles.prime

        def constrain(simplices: Ints) -> list[ClassConstraint]:
            return [ClassConstraint(cocycles.annotate(simplices, birth), counted, wanted)]

        if cocycles.dimension == 2 and self.seeks_surfaces:
            if self.original is None:
                return self._surface_search_reaching(birth).find(position)
            return surface_of_class(complex, birth, constrain, prime)
        if cocycles.dimension != 1:
            present = joined(complex.bands(cocycles.dimension, birth), cocycles.dimension).simplices
            return earliest_cycle(present, constrain(present), prime, complex.n_vertices)
        finder, table, _ = self._loop_search_reaching(birth)
        return finder.find(birth, [ClassConstraint(table, counted, wanted)], position)

    def _reach_for(self, birth: float) -> float:
        """Room for somewhat later births saves preparing a search again for each bar."""
        births = self.cocycles.bars.births
        return float(births.max(where=births <= 1.5 * birth, initial=birth))

    def _surface_search_reaching(self, birth: float) -> SurfaceFinder:
        search = self._surface_search
        if search is None or search.reach < birth:
            search = self._surface_search = SurfaceFinder(self.cocycles, self._reach_for(birth))
        return search

    def _loop_search_reaching(self, birth: float) -> _LoopSearch:
        search = self._loop_search
        if search is None or search.finder.edges.reach < birth:
            complex, reach = self.cocycles.complex, self._reach_for(birth)
            edges = complex.edges_up_to(reach)._replace(reach=reach)
            finder = LoopFinder(complex, edges, self.cocycles.prime)
            table = self.cocycles.annotate(edges.simplices, None)
            annotations = table.for_sweep(np.ones(len(self.cocycles.bars), bool), 0)
            search = self._loop_search = _LoopSearch(finder, table, annotations)
        return search
