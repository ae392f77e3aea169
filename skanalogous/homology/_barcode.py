"""Barcodes, and the classes of cycles in terms of their bars."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks.arguments import check_number, is_integer
from .._judgement.advice import is_of_series
from .._judgement.noise import noise_pvalues
from .._judgement.prominence import prominences, prominent_bars
from .._persistence.chains import in_user_rows
from .._persistence.class_sets import Orbit
from .._persistence.module import PersistenceModule
from .._persistence.rips import RipsComplex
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
    """A class at one parameter, as `Barcode.homology_class` returns it.

    Attributes
    ----------
    representation : dict
        The class as ``{bar: coefficient}``. Empty for a cycle that bounds.
    at : float
    birth, death : float
        The latest birth and the latest death among its bars, which no choice of basis
        changes. Both are `at` for a cycle that bounds.
    """

    representation: dict[int, int]
    at: float
    birth: float
    death: float


class Barcode(Facade[PersistenceModule], covers=PersistenceModule):
    """The bars of a filtration, longest first, each with a cycle.

    A bar is the range [birth, death) of scales over which a loop exists, and its index is its
    row in ``np.asarray(barcode)``. Get one from an estimator or from `Filtration.barcode`.

    Attributes
    ----------
    filtration : Filtration
    dimension : int
    coeff : int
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
        """The value at which each bar appears."""
        return self._by_index(self._core.bars.births)

    @property
    def deaths(self) -> Floats:
        """The value at which each bar is gone; inf if it is alive at the end."""
        return self._by_index(self._core.bars.deaths)

    @property
    def censored(self) -> Mask:
        """Which bars ``max_edge_length`` cut off. Any other infinite bar never dies."""
        return self._by_index(self._core.censored)

    @property
    def prominence(self) -> Floats:
        """For each bar, from 0 for noise to 1 for a clear feature."""
        return self._by_index(prominences(self._core))

    @property
    def prominent(self) -> Ints:
        """The bars whose `prominence` is above zero, in ascending order."""
        return np.sort(self._core.bars.index_of[prominent_bars(self._core)])

    @property
    def pvalues(self) -> Floats:
        """For each Rips bar, the chance that a bar of noise has so high a death / birth.

        This rests on an empirical law (Bobrowski and Skraba, Scientific Reports 13:12274) for
        independent points under a metric, in dimension 1 or above. It does not hold on grids,
        landmarks or cluster centres. Multiply by ``len(barcode)`` to test the best of all
        bars. A censored bar gets an upper bound. Under a graph metric or "lagged_correlation" it
        raises; `~skanalogous.metrics.shuffle_test` serves there too.
        """
        if not isinstance(self._core.complex, RipsComplex) or self.dimension == 0:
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
        """For a witness barcode, the same bars with their cycles on the witnesses."""
        if not isinstance(self._core.complex, WitnessComplex):
            raise AttributeError("Only the barcode of a WitnessFiltration has a dual.")
        return facade_of(self._core.dual)

    def alive(self, at: float) -> Ints:
        """The bars with ``birth <= at < death``."""
        bars = self._core.bars
        return np.sort(bars.index_of[bars.alive(check_number(at, "at"))])

    def cycle(self, bar: int | Mapping[int, int]) -> Cycle:
        """A representative, which is present from the bar's birth on.

        Parameters
        ----------
        bar : int or dict
            A bar's index, or a combination ``{bar: coefficient}``.

        Returns
        -------
        Cycle
            In dimension 1, a short loop.
        """
        module = self._core
        if isinstance(bar, Mapping):
            chain = module.sum_of_cycles(module.bars.by_position(bar, module.prime))
        else:
            chain = module.bar_cycle(module.bars.locate(bar))
        return as_cycle(in_user_rows(module.complex, chain))

    def phase(self, bar: int) -> Floats:
        """Each row's place on a loop, as an angle.

        This is the smoothest angle that goes once around the bar's loop, and around no other.
        The first row that has one is at 0, and successive rows mostly go forwards. The first
        call takes about twice as long as the barcode did.

        Parameters
        ----------
        bar : int
            Of a barcode of dimension 1.

        Returns
        -------
        ndarray of shape (n_samples,)
            In [0, 2π), or NaN for a row that has nothing to do with the loop. With landmarks,
            each other row has the angle of the nearest landmark.

        Raises
        ------
        ValueError
            Where the bar is torsion, as in a projective plane, so that no angle goes around it.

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
        """Which bars a cycle consists of, and when its class is born and dies.

        Parameters
        ----------
        cycle : Cycle, int or dict
            A cycle, a bar, or a combination ``{bar: coefficient}``.
        at : float
            A parameter at which it is present.

        Returns
        -------
        HomologyClass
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
        """All the ways to write a class in bars, over all interval decompositions.

        Parameters
        ----------
        cycle : Cycle, int or dict
            As for `homology_class`.
        at : float

        Returns
        -------
        RepresentationSet
        """
        at = check_number(at, "at")
        return facade_of(Orbit.of(self._core, read_class(self._core, cycle, at), at))

    def terminal_classes(self, bar: int) -> RepresentationSet:
        """All the classes that a bar can stand for just before its death.

        Over F2 there is only one, unless a bar that is no younger dies with it.
        """
        module = self._core
        position = module.bars.locate(bar)
        return facade_of(Orbit.of(module, {position: 1}, module.last_alive(position)))
