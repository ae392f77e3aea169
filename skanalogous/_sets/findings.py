"""The record of a matching, with the word for each group and the score."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._clusters.constants import SMALLEST_CLUSTER
from .._runtime.storage import Stored
from .._types import Floats, Ints, Mask
from .pairs import Pairs


@dataclass(frozen=True, eq=False)
class SetGroups(Stored):
    """One side's."""

    # Each row's group, or NONE.
    groups: Ints
    # Where the rows are the other side's centres, the rows that each stands for.
    cells: Ints | None = None
    # Whether they are clusters that were found, and not labels or centres.
    are_found: bool = False

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.groups + 1)[1:]


class Fates(NamedTuple):
    """For each group of one side."""

    statuses: list[str]
    # The places of its pairs, strongest first.
    pairs: list[list[int]]


@dataclass(frozen=True, eq=False)
class SetFindings(Stored):
    x: SetGroups
    y: SetGroups
    pairs: Pairs
    # The shift that was taken out, in spreads of a group.
    shift: float = 0.0

    def swapped(self) -> "SetFindings":
        """With X and Y exchanged."""
        p = self.pairs
        pairs = Pairs.of(p.y, p.x, p.strengths, p.shares_y, p.shares_x)
        return SetFindings(self.y, self.x, pairs, self.shift)

    def _fates(self, own: Ints, others: Ints, shares: Floats, n: int, words: list[str]) -> Fates:
        """`words` are for a group with no partner, with several, and with a shared one."""
        places: list[list[int]] = [[] for _ in range(n)]
        for place in np.lexsort((others, -shares.round(6), -self.pairs.strengths)).tolist():
            places[own[place]].append(place)
        is_shared = np.bincount(others)[others] > 1
        rules = [(not at, len(at) > 1, is_shared[at].any(), True) for at in places]
        return Fates([[*words, "preserved"][rule.index(True)] for rule in rules], places)

    def fates_x(self) -> Fates:
        pairs, words = self.pairs, ["lost", "split", "merged"]
        return self._fates(pairs.x, pairs.y, pairs.shares_x, len(self.x.sizes), words)

    def fates_y(self) -> Fates:
        pairs, words = self.pairs, ["new", "merged", "split"]
        return self._fates(pairs.y, pairs.x, pairs.shares_y, len(self.y.sizes), words)

    def are_too_small(self) -> tuple[Mask, Mask]:
        """For each side, the groups with no partner that the other, at its size, may not show."""
        of_x, of_y = (
            other.are_found & (own.sizes * len(other.groups) < SMALLEST_CLUSTER * len(own.groups))
            for own, other in ((self.x, self.y), (self.y, self.x))
        )
        of_x[self.pairs.x] = of_y[self.pairs.y] = False
        return of_x, of_y

    @property
    def score(self) -> float:
        """The mean over both sides' groups of the best strength times the share of the rows."""
        pairs, n_x = self.pairs, len(self.x.sizes)
        credits = pairs.strengths * pairs.shares_x * pairs.shares_y
        best = np.zeros(n_x + len(self.y.sizes))
        np.maximum.at(best, np.append(pairs.x, n_x + pairs.y), np.tile(credits, 2))
        return round(float(best.mean()), 6)
