"""Where a harm is: pairs of rows to mark, and the labels between which it lies."""

from typing import NamedTuple

import numpy as np

from .._clusters.partition import NONE
from .._records.records import Remark
from .._types import Floats, Ints
from .constants import LEAST_OF_WORST, MOST_PLACES

# Harms that agree to so many digits are tied, and the lowest rows go first.
DIGITS = 9


class HarmedPairs(NamedTuple):
    """Of rows, which Y wrongly joins or parts."""

    rows: Ints
    amounts: Floats

    @classmethod
    def of(cls, rows: Ints, tails: Ints, heads: Ints, amounts: Floats) -> "HarmedPairs":
        """From symmetric edges, between vertices that those rows stand for."""
        used = np.flatnonzero(amounts > 0)
        used = used[rows[tails[used]] < rows[heads[used]]]
        return cls(np.column_stack([rows[tails[used]], rows[heads[used]]]), amounts[used])


def _worst(found: HarmedPairs, groups: Ints) -> list[int]:
    """The worst pair of rows, for each of the pairs of groups that have the most harm."""
    ends = np.sort(groups[found.rows]) + 1
    places = np.unique(ends @ [groups.max() + 2, 1], return_inverse=True)[1]
    totals = np.bincount(places, found.amounts).round(DIGITS)
    chosen = np.argsort(-totals, kind="stable")[:MOST_PLACES]
    order = np.lexsort((*found.rows.T[::-1], -found.amounts.round(DIGITS)))
    chosen = chosen[totals[chosen] >= LEAST_OF_WORST * totals.max()]
    return [int(order[np.argmax(places[order] == place)]) for place in chosen]


def remark_on(kind: str, each: list[HarmedPairs], labels: Ints | None, patches: Ints) -> Remark:
    """It names the labels of its pairs of rows, if the worst pair has labels."""
    found = HarmedPairs(*map(np.concatenate, zip(*each, strict=True)))
    if not len(found.rows):
        return Remark(kind)
    if labels is not None:
        pairs = found.rows[_worst(found, labels)]
        if (is_named := (labels[pairs] != NONE).all(axis=1))[0]:
            named = np.sort(labels[pairs[is_named]]).ravel().tolist()
            return Remark(kind, pairs[is_named], {"label": tuple(named)})
    return Remark(kind, found.rows[_worst(found, patches)])
