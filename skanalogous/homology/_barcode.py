"""Barcodes, and the classes of cycles in terms of their bars."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks.arguments import check_number, is_integer
from .._loops.advice import is_of_series
from .._loops.noise import noise_pvalues
from .._loops.prominence import prominences, prominent_bars
from .._persistence.chains import in_user_rows
from .._persistence.class_sets import Orbit
from .._persistence.module import PersistenceModule
from .._persistence.witness import WitnessComplex
from .._phases.bars import bar_phase
from .._phases.rows import phase_of_rows
from .._runtime.facade import Facade, facade_of
from .._runtime.storage import State, Stored
from .._types import Floats, Ints, Mask, Vector
from ._cycle import Cycle, as_cycle, read_cycle
from ._sets import RepresentationSet


def read_class(module: PersistenceModule, given: Any, at: float) -> Vector:
    """A user's cycle, bar or combination of bars at `at`, in the cocycle basis."""
    if is_integer(given) or isinstance(given, Mapping):
        vector = module.bars.by_position(given, module.prime)
        if (birth := max(module.bars.births[list(vector)], default=at)) > at:
            raise ValueError(
                f"The combination {given!r} is not yet a cycle at {at:g}. Give a value "
                f"from its birth, {birth!s}, on."
            )
        return module.basis.to_cocycle_basis(vector, at)
    if isinstance(given, Cycle) and given.dimension != module.dimension:
        raise ValueError(
            f"cycle has dimension {given.dimension}, and the barcode {module.dimension}. "
            f"Give simplices of {module.dimension + 1} vertices."
        )
    return module.cocycles.evaluate(read_cycle(module.complex, given, module.prime, at), at)


@dataclass(frozen=True)
class HomologyClass(Stored):
    """A cycle's class at one scale, as a sum of bars.

    Get one from `Barcode.homology_class`.

    Attributes
    ----------
    representation : dict
        The sum, as ``{bar: coefficient}``. It is empty for a cycle that is filled in.
    at : float
        The scale.
    birth, death : float
        The latest birth and the latest death among its bars. They do not depend on which cycle
        stands for each bar. Both equal ``at`` for a cycle that is filled in.
    """

    representation: dict[int, int]
    at: float
    birth: float
    death: float


class Barcode(Facade[PersistenceModule], covers=PersistenceModule):
    """All the loops of one data set, as bars, longest first.

    Rows are joined once they are nearer than a growing scale. A loop appears at one scale, its
    *birth*, and is filled in at a larger one, its *death*. That range is its *bar*, and the bar's
    length is its *life*. Long bars are features of the data, and short ones are mostly noise.

    ``np.asarray(barcode)`` has a row (birth, death) for each bar, and a bar's index is its row
    there. Get a barcode from a fitted estimator's ``barcode_x_``, or from `Filtration.barcode`.

    Attributes
    ----------
    filtration : Filtration
        The growing shape whose bars these are.
    dimension : int
        What the bars stand for: 1 for loops, 2 for voids, and 0 for the gaps between clusters.
    coeff : int
        The prime that they were computed with. See `PersistentExtension`.
    """

    def _cover(self, core: PersistenceModule) -> None:
        super()._cover(core)
        self.filtration = facade_of(core.complex)
        self.dimension = core.dimension
        self.coeff = core.prime

    def __getstate__(self) -> State:
        # A pickle keeps this judgement, so that no later one can change the bars' standing.
        prominences(self._core)
        return super().__getstate__()

    def __len__(self) -> int:
        return len(self._core.bars)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.asarray(np.column_stack([self.births, self.deaths]), dtype=dtype)

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[key]

    def __iter__(self) -> Iterator[Floats]:
        return iter(np.asarray(self))

    def __repr__(self) -> str:
        shown = [f"[{birth:.4g}, {death:.4g})" for birth, death in self[:3]]
        bars = ", ".join(shown + ["..."] * (len(self) > 3)) or "none"
        return f"<Barcode of H{self.dimension} over F{self.coeff}, {len(self)} bars: {bars}>"

    def _by_index(self, by_position: Any) -> Any:
        return by_position[self._core.bars.position_of]

    @property
    def births(self) -> Floats:
        """The scale at which each bar appears."""
        return self._by_index(self._core.bars.births)

    @property
    def deaths(self) -> Floats:
        """The scale at which each bar is gone, or inf if it is alive at the largest scale."""
        return self._by_index(self._core.bars.deaths)

    @property
    def censored(self) -> Mask:
        """For each bar, whether ``max_edge_length`` cut it off. Other infinite bars never die."""
        return self._by_index(self._core.censored)

    @property
    def prominence(self) -> Floats:
        """For each bar, how far it stands out from noise: from 0, not at all, to 1, clearly."""
        return self._by_index(prominences(self._core))

    @property
    def prominent(self) -> Ints:
        """The indices of the bars whose `prominence` is above 0. The other bars are *faint*."""
        return np.sort(self._core.bars.index_of[prominent_bars(self._core)])

    @property
    def pvalues(self) -> Floats:
        """For each bar, the chance that a bar of noise has as high a ratio of death to birth.

        Each p-value is for one bar. To test the best of all bars, multiply by ``len(barcode)``.

        They rest on an empirical law for independent points (Bobrowski and Skraba, Scientific
        Reports 13:12274), which does not hold for grids, landmarks or cluster centres. A `censored`
        bar gets an upper bound.

        Raises
        ------
        ValueError
            For cross bars, for a `SimplicialFiltration`, in dimension 0, and under a metric on a
            graph of neighbours or "lagged_correlation". Use `shuffle_test` instead.
        """
        if self._core.complex.space is None or self.dimension == 0:
            raise ValueError(
                "pvalues are known only for Rips bars of dimension 1 or above. Use prominence or "
                "metrics.shuffle_test, or test a match with permutation_test."
            )
        if is_of_series(self._core):
            raise ValueError(
                'pvalues are not known under "lagged_correlation", where death / birth depends on '
                "the lag and the rates. Use metrics.shuffle_test."
            )
        return self._by_index(noise_pvalues(self._core))

    @property
    def dual(self) -> "Barcode":
        """For cross bars, the same bars with their cycles through rows of Y instead of X."""
        if not isinstance(self._core.complex, WitnessComplex):
            raise AttributeError("Only the barcode of a WitnessFiltration has a dual.")
        return facade_of(self._core.dual)

    def alive(self, at: float) -> Ints:
        """The indices of the bars that exist at a scale: those with ``birth <= at < death``."""
        bars = self._core.bars
        return np.sort(bars.index_of[bars.alive(check_number(at, "at"))])

    def cycle(self, bar: int | Mapping[int, int]) -> Cycle:
        """A closed path through the rows that goes around a bar's loop.

        Many paths do. This is a short one, which exists from the bar's birth on. For a void, it is
        a closed surface.

        Parameters
        ----------
        bar : int or dict
            A bar's index, or a sum of bars as ``{bar: coefficient}``.

        Returns
        -------
        Cycle
        """
        module = self._core
        if isinstance(bar, Mapping):
            chain = module.sum_of_cycles(module.bars.by_position(bar, module.prime))
        else:
            chain = module.bar_cycle(module.bars.locate(bar))
        return as_cycle(in_user_rows(module.complex, chain))

    def phase(self, bar: int) -> Floats:
        """Each row's place on a loop, as an angle.

        The angle changes smoothly from row to row. It goes once around this bar's loop, and around
        no other. Its zero is the first row that has an angle, and its direction is the one in which
        successive rows mostly move. The first call takes about twice as long as the barcode did.

        Parameters
        ----------
        bar : int
            A bar's index. The barcode must have dimension 1.

        Returns
        -------
        ndarray of shape (n_samples,)
            In [0, 2π), or NaN for a row that is no part of the loop. With landmarks, every other
            row has the angle of its nearest landmark.

        Raises
        ------
        ValueError
            If no angle can go around the loop. That is rare: a projective plane has such a loop.

        Examples
        --------
        >>> from skanalogous.homology import RipsFiltration
        >>> square = RipsFiltration([[0, 0], [1, 0], [1, 1], [0, 1]]).barcode()
        >>> np.degrees(square.phase(0)).round()
        array([  0.,  90., 180., 270.])
        """
        module = self._core
        return phase_of_rows(module.complex, bar_phase(module, module.bars.locate(bar)))

    def homology_class(self, cycle: Cycle | int | Mapping[int, int], at: float) -> HomologyClass:
        """Write a cycle as a sum of bars.

        Cycles that go around the same holes are in one *class*, and every class is a sum of bars.

        Parameters
        ----------
        cycle : Cycle, int or dict
            A cycle, a bar's index, or a sum of bars as ``{bar: coefficient}``.
        at : float
            A scale at which the cycle exists.

        Returns
        -------
        HomologyClass
            The sum, with its birth and death.
        """
        module, bars = self._core, self._core.bars
        at = check_number(at, "at")
        vector = module.basis.to_cycle_basis(read_class(module, cycle, at), bars.alive(at))
        birth = max(bars.births[list(vector)], default=at)
        death = max(bars.deaths[list(vector)], default=at)
        return HomologyClass(bars.by_index(vector), at, float(birth), float(death))

    def representations(
        self, cycle: Cycle | int | Mapping[int, int], at: float
    ) -> RepresentationSet:
        """All the ways to write a cycle as a sum of bars.

        The sum depends on which cycle stands for each bar, which the paper calls an interval
        decomposition. `homology_class` gives the sum for one such choice, and this for all.

        Parameters
        ----------
        cycle : Cycle, int or dict
            As for `homology_class`.
        at : float
            A scale at which the cycle exists.

        Returns
        -------
        RepresentationSet
        """
        at = check_number(at, "at")
        return facade_of(Orbit.of(self._core, read_class(self._core, cycle, at), at))

    def terminal_classes(self, bar: int) -> RepresentationSet:
        """All the sums of bars that a bar can stand for just before its death.

        With ``coeff=2`` there is only one, unless another bar dies with it and was born no later.
        """
        module = self._core
        position = module.bars.locate(bar)
        return facade_of(Orbit.of(module, {position: 1}, module.last_alive(position)))
