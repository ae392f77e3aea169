"""The interval decomposition that users see, in which each bar is the class of its cycle.

In the cocycle basis a bar's loop follows a spanning tree, around whatever small holes lie on the
way. Adding the bars below it gives another valid decomposition. So each bar takes the short loop,
or the clean surface, that a search finds among those sums: the *cycle basis*. The change of basis
is triangular by position with ones on the diagonal, and is worked out only for the bars that
someone asks about.
"""

import math
from typing import NamedTuple

import numpy as np

from .._kernels.sweep import Annotations
from .._runtime.parallel import checkpoint
from .._types import Ints, Mask, Vector
from .bands import joined
from .chains import Chain
from .cocycles import Cocycles
from .cycle_search import ClassConstraint, LoopFinder, earliest_cycle, loop_in_steps
from .edges import held_edges
from .reduction import AnnotationTable
from .surfaces import SurfaceFinder, surface_of_class
from .ties import TieBreak, first_edges, has_tied_birth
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
    `seeks_surfaces`, the cycles of dimension 2 come from all triangles. A `tie_break` is what
    a pickle held.
    """

    def __init__(
        self,
        cocycles: Cocycles,
        cycles: dict[int, Chain],
        original: "CycleBasis | None",
        seeks_surfaces: bool,
        tie_break: TieBreak | None,
    ) -> None:
        self.cocycles = cocycles
        self.cycles = cycles
        self.original = original
        self.seeks_surfaces: bool = original.seeks_surfaces if original else seeks_surfaces
        self._surface_search: SurfaceFinder | None = None
        self._classes: dict[int, Vector] = {}
        self._loop_search: _LoopSearch | None = None
        self._too_many_from = math.inf
        # By position; -1 where the search finds it among the edges that it holds.
        self._birth_edges = np.full((len(cocycles.bars), 2), -1, np.int32)
        if original is None and cocycles.reduction.birth_edges is not None:
            self._birth_edges[:] = cocycles.reduction.birth_edges
        if tie_break is not None:
            self._birth_edges[has_tied_birth(cocycles.bars.births)] = tie_break.birth_edges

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
        search = self._loop_search_reaching(birth) if cocycles.dimension == 1 else None
        if search is not None and self.original is None:
            root = self._birth_edges[position, 0]
            return search.finder.find_bar(cocycles.bars, position, search.annotations, root)
        counted = cocycles.bars.alive(birth)
        wanted = {position: 1} if self.original is None else self.bar_class(position)
        complex, prime = cocycles.complex, cocycles.prime
        if cocycles.dimension == 1 and self.original is None:
            # A living bar at a lower position is below this one, or identical to it.
            counted[:position] = False

        def constrain(simplices: Ints) -> list[ClassConstraint]:
            return [ClassConstraint(cocycles.annotate(simplices, birth), counted, wanted)]

        if cocycles.dimension == 2 and self.seeks_surfaces:
            if self.original is None:
                return self._surface_search_reaching(birth).find(position)
            return surface_of_class(complex, birth, constrain, prime)
        if cocycles.dimension != 1:
            present = joined(complex.bands(cocycles.dimension, birth), cocycles.dimension).simplices
            return earliest_cycle(present, constrain(present), prime, complex.n_vertices)
        if search is None:
            birth_edge = self.birth_edges(np.ones(len(counted), bool))[position]
            return loop_in_steps(complex, birth, birth_edge, constrain, prime)
        constraints = [ClassConstraint(search.table, counted, wanted)]
        return search.finder.find(birth, constraints, position, self._birth_edges[position, 0])

    def birth_edges(self, bars: Mask) -> Ints:
        """For each of these loops, the edge at whose first end the search for its cycle starts."""
        missing = np.flatnonzero(bars & (self._birth_edges[:, 0] < 0))
        if len(missing):
            self._birth_edges[missing] = first_edges(self.cocycles, missing)
        return self._birth_edges[bars]

    def _reach_for(self, birth: float) -> float:
        """Room for somewhat later births saves preparing a search again for each bar."""
        births = self.cocycles.bars.births
        return float(births.max(where=births <= 1.5 * birth, initial=birth))

    def _surface_search_reaching(self, birth: float) -> SurfaceFinder:
        search = self._surface_search
        if search is None or search.reach < birth:
            search = self._surface_search = SurfaceFinder(self.cocycles, self._reach_for(birth))
        return search

    def _loop_search_reaching(self, birth: float) -> _LoopSearch | None:
        """None where the complex cannot hold the edges up to then."""
        search, complex = self._loop_search, self.cocycles.complex
        if search is not None and search.finder.edges.reach >= birth:
            return search
        for reach in (self._reach_for(birth), birth):
            if reach >= self._too_many_from:
                continue
            if (edges := held_edges(complex, reach)) is None:
                self._too_many_from = reach
                continue
            finder = LoopFinder(complex, edges._replace(reach=reach), self.cocycles.prime)
            table = self.cocycles.annotate(edges.simplices, None)
            annotations = table.for_sweep(np.ones(len(self.cocycles.bars), bool), 0)
            search = self._loop_search = _LoopSearch(finder, table, annotations)
            return search
        return None
