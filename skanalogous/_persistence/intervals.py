"""The bars of a barcode as intervals, their partial order, and the user's numbering of them."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._checks.arguments import is_integer
from .._runtime.storage import Stored, lazy
from .._types import Floats, Ints, Mask, Vector


class Intervals(Stored):
    """Births and deaths by position.

    Users know a bar by its *index*, longest first. That numbering is used only where an argument
    comes in, or an answer goes out.
    """

    def __init__(self, births: Floats, deaths: Floats, last_values: Floats) -> None:
        self.births = births
        self.deaths = deaths
        # The filtration's last value before each finite death.
        self.last_values = last_values

    def __len__(self) -> int:
        return len(self.births)

    def alive(self, at: float) -> Mask:
        alive = self.births <= at
        # Deaths ascend, and an infinite bar is alive even at inf.
        alive[: self.deaths.searchsorted(min(at, sys.float_info.max), side="right")] = False
        return alive

    def identical(self, position: int) -> Mask:
        """The bars with this one's ends, itself among them. Their positions are consecutive."""
        return (self.births == self.births[position]) & (self.deaths == self.deaths[position])

    def below(self, position: int) -> Mask:
        """The bars that are born no later and die no later, other than the identical ones.

        A change of interval decomposition can add any of them to this bar.
        """
        no_later = (self.births <= self.births[position]) & (self.deaths <= self.deaths[position])
        return no_later & ~self.identical(position)

    @lazy
    def position_of(self) -> Ints:
        """By index. Identical bars have consecutive indices, from the highest position down."""
        ties = -np.arange(len(self)), -self.deaths, self.births
        return np.lexsort((*ties, self.births - self.deaths))

    @lazy
    def index_of(self) -> Ints:
        """By position."""
        return np.argsort(self.position_of)

    def indices(self, positions: Any) -> list[int]:
        """Of the bars at some positions, or under a mask, in ascending order."""
        return sorted(self.index_of[positions].tolist())

    def locate(self, index: Any) -> int:
        """The position of a bar that the user named."""
        if not is_integer(index) or not 0 <= index < len(self):
            choice = f"Give an integer from 0 to {len(self) - 1}" if len(self) else "Select none"
            raise ValueError(
                f"Bar {index} is out of range: the barcode has {len(self)} bars. {choice}."
            )
        return int(self.position_of[index])

    def by_position(self, given: int | Mapping[int, int], prime: int) -> Vector:
        """A bar, or a combination of bars, that the user named."""
        if not isinstance(given, Mapping):
            return {self.locate(given): 1}
        if not all(map(is_integer, given.values())):
            raise ValueError(f"The coefficients in {given!r} are not all integers. Make them so.")
        return {self.locate(bar): int(c) % prime for bar, c in given.items() if c % prime}

    def by_index(self, vector: Vector) -> dict[int, int]:
        """A combination of bars, as the user sees it."""
        return dict(sorted((int(self.index_of[position]), c) for position, c in vector.items()))
