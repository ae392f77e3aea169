"""Barcodes, and the classes of cycles in terms of their bars."""

import copy
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._input.options import check_number, is_integer
from .._kernels.sweep import Annotations
from .._runtime.storage import Stored, lazy
from .._types import Floats, Ints, Mask, Vector
from . import _prominence
from ._basis import Basis
from ._chains import Chain, in_user_rows, local_chain, user_cycle
from ._cycle import Cycle
from ._reduction import Reduction
from ._sets import RepresentationSet
from ._vectors import combination, restricted, unpacked

if TYPE_CHECKING:
    from ._filtration import Filtration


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


class Barcode(Stored):
    """The bars of a filtration, longest first, each with a cycle.

    A bar is the range [birth, death) of scales over which a loop exists, and its index is its
    row in ``np.asarray(barcode)``. Get one from an estimator or from `Filtration.barcode`.

    Attributes
    ----------
    filtration : Filtration
    dimension : int
    coeff : int
    """

    # For a barcode that borrows another's bars and basis, that other.
    _original: "Barcode | None" = None

    def __init__(
        self, filtration: "Filtration", dimension: int, coeff: int, reduction: Reduction
    ) -> None:
        self.filtration, self.dimension, self.coeff = filtration, dimension, coeff
        vars(self)["_reduction"] = reduction
        # These three are by position.
        self._births, self._deaths, self._lasts = reduction[:3]
        ties = -np.arange(len(self._births)), -self._deaths, self._births
        self._position: Ints = np.lexsort((*ties, self._births - self._deaths))
        self._bar: Ints = np.argsort(self._position)

    def __len__(self) -> int:
        return len(self._births)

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

    @property
    def births(self) -> Floats:
        """The value at which each bar appears."""
        return self._births[self._position]

    @property
    def deaths(self) -> Floats:
        """The value at which each bar is gone; inf if it is alive at the end."""
        return self._deaths[self._position]

    @property
    def censored(self) -> Mask:
        """Which bars ``max_edge_length`` cut off. Any other infinite bar never dies."""
        infinite = np.isinf(self.deaths)
        return infinite & (bool(infinite.any()) and self._owner.filtration._is_cut)

    @property
    def prominence(self) -> Floats:
        """For each bar, from 0 for noise to 1 for a clear feature."""
        return self._prominences.copy()

    @property
    def prominent(self) -> Ints:
        """The bars whose `prominence` is above zero, and at least half of the highest."""
        return _prominence.standing_out(self._prominences)

    @property
    def pvalues(self) -> Floats:
        """For each Rips bar, the chance that a bar of noise has so high a death / birth.

        This rests on an empirical law (Bobrowski and Skraba, Scientific Reports 13:12274) for
        independent points under a metric, in dimension 1 or above. It does not hold on grids,
        landmarks or cluster centres. Multiply by ``len(barcode)`` to test the best of all
        bars. A censored bar gets an upper bound.
        """
        from ._rips import RipsFiltration

        if not isinstance(self.filtration, RipsFiltration) or self.dimension == 0:
            raise ValueError(
                "pvalues are known only for Rips bars of dimension 1 or above. Use prominence, "
                "or test a match with permutation_test."
            )
        ratios = _prominence.log_ratios(self.births, self._known_until(self.deaths))
        return np.exp(-ratios / self._noise)

    @property
    def dual(self) -> "Barcode":
        """For a witness barcode, the same bars with their cycles on the witnesses."""
        if not hasattr(self.filtration, "dual"):
            raise AttributeError("Only the barcode of a WitnessFiltration has a dual.")
        return self._seen_from(self.filtration.dual) if self._original is None else self._original

    def alive(self, at: float) -> Ints:
        """The bars with ``birth <= at < death``."""
        return np.sort(self._bar[self._alive(check_number(at, "at"))])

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
        if not isinstance(bar, Mapping):
            return in_user_rows(self.filtration, self._basis.chain(self._locate(bar)))
        return user_cycle(self.filtration, *self._chain(self._positions(bar)), self.coeff)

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
        at = check_number(at, "at")
        vector = self._basis.from_cocycles(self._class_of(cycle, at), at)
        birth = max(self._births[list(vector)], default=at)
        death = max(self._deaths[list(vector)], default=at)
        return HomologyClass(self._bars(vector), at, float(birth), float(death))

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
        return RepresentationSet(self, self._class_of(cycle, at), at)

    def terminal_classes(self, bar: int) -> RepresentationSet:
        """All the classes that a bar can stand for just before its death.

        Over F2 there is only one, unless a bar that is no younger dies with it.
        """
        position = self._locate(bar)
        return RepresentationSet(self, {position: 1}, self._last_alive(position))

    @property
    def _owner(self) -> "Barcode":
        return self if self._original is None else self._original

    @lazy
    def _reduction(self) -> Reduction:
        """Made again after unpickling, deterministically, so stored classes keep their meaning."""
        if self._original is not None:
            return self._original._reduction
        reduction = self.filtration._reduce(self.dimension, self.coeff)
        if not all(map(np.array_equal, reduction[:2], (self._births, self._deaths))):
            raise RuntimeError(
                "The metric no longer gives the distances that this barcode was computed from. "
                "Fit again, with a deterministic metric or a precomputed matrix."
            )
        return reduction

    @lazy
    def _basis_cache(self) -> dict[Any, Any]:
        return {}

    @property
    def _basis(self) -> Basis:
        # Not stored, as a reference cycle would keep the matrices until the next collection.
        return Basis(self)

    @lazy
    def _prominences(self) -> Floats:
        return self._prominence(self.births, self.deaths)

    @lazy
    def _noise(self) -> float:
        return _prominence.noise_level(self._births, self._deaths)

    @property
    def _scale(self) -> float:
        return self.filtration._scale

    def _seen_from(self, filtration: "Filtration") -> "Barcode":
        """The same bars in a filtration that can read this one's reduction."""
        view = copy.copy(self)
        view.filtration, view._original = filtration, self
        return view

    def _known_until(self, deaths: Floats) -> Floats:
        """The deaths, with the threshold for those that it cut off."""
        if np.isinf(deaths).any() and self._owner.filtration._is_cut:
            return np.minimum(deaths, self.filtration._threshold)
        return deaths

    def _prominence(self, births: Floats, deaths: Floats) -> Floats:
        """What bars with these ends would have here."""
        if not len(births):
            return np.empty(0)
        return _prominence.prominence(
            births, self._known_until(deaths), self.dimension, self._scale, self._noise, len(self)
        )

    def _alive(self, at: float) -> Mask:
        return (self._births <= at) & ((at < self._deaths) | np.isinf(self._deaths))

    def _last_alive(self, position: int) -> float:
        if self._deaths[position] == math.inf:
            return self._owner.filtration._end
        return float(self._lasts[position])

    def _identical(self, position: int) -> Mask:
        return (self._births == self._births[position]) & (self._deaths == self._deaths[position])

    def _below(self, position: int) -> Mask:
        """The other bars that a change of basis can add to this one."""
        no_later = (self._births <= self._births[position]) & (
            self._deaths <= self._deaths[position]
        )
        return no_later & ~self._identical(position)

    def _locate(self, bar: Any) -> int:
        """A user's bar index as a position."""
        if not is_integer(bar) or not 0 <= bar < len(self):
            choice = f"Give an integer from 0 to {len(self) - 1}" if len(self) else "Select none"
            raise ValueError(
                f"Bar {bar} is out of range: the barcode has {len(self)} bars. {choice}."
            )
        return int(self._position[bar])

    def _positions(self, bars: int | Mapping[int, int]) -> Vector:
        """A user's bar or combination of bars, by position."""
        if not isinstance(bars, Mapping):
            return {self._locate(bars): 1}
        if not all(map(is_integer, bars.values())):
            raise ValueError(f"The coefficients in {bars!r} are not all integers. Make them so.")
        return {self._locate(b): int(c) % self.coeff for b, c in bars.items() if c % self.coeff}

    def _bars(self, vector: Vector) -> dict[int, int]:
        return dict(sorted((int(self._bar[position]), c) for position, c in vector.items()))

    def _chain(self, vector: Vector) -> Chain:
        """The sum of the bars' cycles."""
        simplices: list[Ints] = [np.empty((0, self.dimension + 1), np.int32)]
        coefficients: list[Ints] = [np.empty(0, np.int64)]
        for position, factor in vector.items():
            chain = self._basis.chain(position)
            simplices.append(chain[0])
            coefficients.append(chain[1] * factor % self.coeff)
        return np.concatenate(simplices), np.concatenate(coefficients)

    def _evaluate(self, chain: Chain, at: float) -> Vector:
        """The class at `at` of a cycle that is present there, in the cocycles' basis."""
        names = self._names(chain[0], at)
        factors = (np.sign(names) * chain[1][:, None])[names != 0]
        rows = unpacked(self._reduction.starts, self._reduction.terms, np.abs(names[names != 0]))
        return restricted(combination(rows, factors.tolist(), self.coeff), self._alive(at))

    def _class_of(self, given: Any, at: float) -> Vector:
        """A user's cycle, bar or combination at `at`, in the cocycles' basis."""
        if is_integer(given) or isinstance(given, Mapping):
            vector = self._positions(given)
            if (birth := max(self._births[list(vector)], default=at)) > at:
                raise ValueError(
                    f"The combination {given!r} is not yet a cycle at {at:g}. Give a value "
                    f"from its birth, {birth!s}, on."
                )
            return self._basis.to_cocycles(vector, at)
        if isinstance(given, Cycle) and given.dimension != self.dimension:
            raise ValueError(
                f"cycle has dimension {given.dimension}, and the barcode {self.dimension}. "
                f"Give simplices of {self.dimension + 1} vertices."
            )
        return self._evaluate(local_chain(self.filtration, given, self.coeff, at), at)

    def _columns(self, counted: Mask, first: int) -> Ints:
        """Coordinates in a sweep for the counted bars: `first` plus their position."""
        return np.where(counted, np.arange(first, first + len(self), dtype=np.int32), np.int32(-1))

    def _names(self, simplices: Ints, at: float | None) -> Ints:
        """The simplices' annotations, as `Filtration._annotate` gives them."""
        return np.ascontiguousarray(self.filtration._annotate(self._reduction, simplices, at))

    def _reading(self, names: Ints, columns: Ints) -> Annotations:
        return Annotations(self._reduction.starts, self._reduction.terms, names, columns)
