"""The persistent homology of a complex in one dimension: the core of a `Barcode`."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from .._runtime.storage import State, Studied, is_known, lazy, remembered, supply
from .._types import Floats, Mask, Vector
from .basis import CycleBasis
from .chains import Chain, chain_sum, restored_chain, stored_chain
from .cocycles import Cocycles
from .filtered_complex import FilteredComplex
from .intervals import Intervals
from .realignment import leading_terms, on_stored_bars, realigned
from .reduction import Reduction
from .room import claim_room
from .ties import TieBreak, has_tied_birth
from .witness import WitnessComplex


class PersistenceModule(Studied):
    """Bars, with a cocycle and a cycle for each.

    Classes are vectors by position in the cocycle basis, unless a name says otherwise. That basis
    is the kernel's choice, so no such vector is ever shown to a user or put in a pickle.

    A pickle holds the bars, some of their cycles, and how ties were broken. The cocycles are
    computed again when they are first needed, and are fitted to those.
    """

    # For a module that borrows another's bars and bases, that other.
    original: "PersistenceModule | None" = None
    # For stored cycles of identical bars, their `leading_terms`.
    stored_terms: dict[int, Vector]
    # After unpickling, for loops with tied births of which not all have stored cycles.
    tie_break: TieBreak | None = None
    # False where an earlier release's cycles of voids, which come from all triangles, must stay.
    seeks_surfaces = True
    # Whether no kernel can change its cocycles. A set of classes is then listed in their order.
    has_fixed_cocycles = False

    def __init__(
        self, complex: FilteredComplex, dimension: int, prime: int, bars: Intervals
    ) -> None:
        self.complex = complex
        self.dimension = dimension
        self.prime = prime
        self.bars = bars
        # The bars' cycles that have been found, by position.
        self.cycles: dict[int, Chain] = {}
        self.stored_terms = {}

    @classmethod
    def of(cls, complex: FilteredComplex, dimension: int, prime: int) -> "PersistenceModule":
        """Reduce a complex."""
        if isinstance(complex, WitnessComplex) and complex.untransposed is not complex:
            return cls.of(complex.untransposed, dimension, prime).seen_from(complex)
        complex.check_size(dimension)
        claim_room([complex], dimension)
        reduction = complex.reduce(dimension, prime)
        bars = Intervals(reduction.births, reduction.deaths, reduction.last_values)
        complex.keep_exact([bars.births, bars.deaths, bars.last_values])
        module = cls(complex, dimension, prime, bars)
        supply(module, cocycles=Cocycles(complex, dimension, prime, bars, reduction))
        return module

    def seen_from(self, complex: FilteredComplex) -> "PersistenceModule":
        """The same bars in a complex that can read this one's reduction."""
        view = PersistenceModule(complex, self.dimension, self.prime, self.bars)
        view.original = self
        return view

    @property
    def dual(self) -> "PersistenceModule":
        """Of a witness complex, the same bars with their cycles on the witnesses."""
        assert isinstance(self.complex, WitnessComplex)
        return self.seen_from(self.complex.dual) if self.original is None else self.original

    def _reduce_again(self) -> Reduction:
        return self.complex.reduce(self.dimension, self.prime)

    @lazy
    def cocycles(self) -> Cocycles:
        if self.original is not None:
            return replace(self.original.cocycles, complex=self.complex)
        complex = self.complex
        reduction = on_stored_bars(self._reduce_again(), self.bars, complex.scale, self.prime)
        cocycles = Cocycles(complex, self.dimension, self.prime, self.bars, reduction)
        if self.dimension == 0:
            # The elder rule, and no kernel, picks the basis of dimension 0.
            return cocycles
        cycles = self.cycles.copy()
        if self.tie_break is not None:
            cocycles, is_tied = self.tie_break.restore(cocycles), has_tied_birth(self.bars.births)
            cycles = {position: c for position, c in cycles.items() if not is_tied[position]}
        return realigned(cocycles, cycles, self.stored_terms)

    @lazy
    def basis(self) -> CycleBasis:
        original = None if self.original is None else self.original.basis
        return CycleBasis(self.cocycles, self.cycles, original, self.seeks_surfaces, self.tie_break)

    @remembered
    def scale(self) -> float:
        """The size of the data, against which a bar is long or short."""
        if self.original is not None:
            return self.original.scale
        self.check_metric()
        return self.complex.scale

    @remembered
    def censored(self) -> Mask:
        """Which bars the threshold cut off. Any other infinite bar never dies."""
        if self.original is not None:
            return self.original.censored
        infinite = np.isinf(self.bars.deaths)
        return infinite & (bool(infinite.any()) and self.complex.is_truncated)

    def check_metric(self) -> None:
        """Raise if the metric has changed since a pickle was made."""
        self.complex.check_metric()

    def observed_deaths(self, deaths: Floats) -> Floats:
        """Deaths of this module's bars, with the threshold for those that it cut off."""
        return np.minimum(deaths, self.complex.threshold) if self.censored.any() else deaths

    def last_alive(self, position: int) -> float:
        """The filtration's last value in the bar's life."""
        bars, complex = self.bars, (self.original or self).complex
        if bars.deaths[position] == math.inf:
            return complex.last_value
        if math.isnan(bars.last_values[position]):
            last = complex.value_before(bars.deaths[position])
            # Replaced and not written to, since an unpickled array may be read-only.
            bars.last_values = np.where(
                bars.deaths == bars.deaths[position], last, bars.last_values
            )
            return last
        return float(bars.last_values[position])

    def bar_cycle(self, position: int) -> Chain:
        """The bar's cycle. One that was stored needs no reduction."""
        return self.cycles[position] if position in self.cycles else self.basis.cycle(position)

    def sum_of_cycles(self, combination: Vector) -> Chain:
        """The cycle of a vector in the cycle basis."""
        cycles = [self.bar_cycle(position) for position in combination]
        return chain_sum(cycles, list(combination.values()), self.dimension, self.prime)

    def _tie_break_to_store(self) -> TieBreak | None:
        """None where no loop's cycle would depend on the kernel that runs after unpickling."""
        if self.dimension != 1 or self.tie_break is not None:
            return self.tie_break
        is_tied = has_tied_birth(self.bars.births)
        if self.cycles.keys() >= set(np.flatnonzero(is_tied).tolist()):
            return None
        birth_edges = self.basis.birth_edges(is_tied)
        return TieBreak.of(self.cocycles, birth_edges, is_borrowed=self.original is not None)

    def _terms_to_store(self) -> dict[int, Vector]:
        if self.original is not None or self.dimension == 0 or not is_known(self, "cocycles"):
            return self.stored_terms
        births, deaths = self.bars.births, self.bars.deaths
        # The basis is triangular, so the lowest of identical bars leads with itself alone.
        repeats = 1 + np.flatnonzero((births[1:] == births[:-1]) & (deaths[1:] == deaths[:-1]))
        terms = {p: leading_terms(self.cocycles, p, self.cycles[p]) for p in repeats.tolist()}
        return {position: vector for position, vector in terms.items() if len(vector) > 1}

    def __getstate__(self) -> State:
        if self.dimension > 1 and self.original is None:
            # Each of these cycles would depend on the kernel if it were found after unpickling.
            for position in range(len(self.bars)):
                self.bar_cycle(position)
        tie_break = self._tie_break_to_store()
        # With these two, the bars can be judged without the distances.
        _ = self.scale, self.censored
        state = super().__getstate__()
        if tie_break is None:
            state["stored_terms"] = self._terms_to_store()
        else:
            state["tie_break"] = tie_break
        cycles = sorted(self.cycles.copy().items())
        state["cycles"] = {position: stored_chain(self.complex, c) for position, c in cycles}
        return state

    def __setstate__(self, state: State) -> None:
        super().__setstate__(state)
        stored: dict[int, Any] = self.cycles
        self.cycles = {position: restored_chain(self.complex, c) for position, c in stored.items()}
