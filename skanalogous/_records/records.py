"""What an aspect found. These values refer to no barcode and no tree, and pickles hold them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._runtime.storage import Stored
from .._types import Floats, Ints

# What can become of a cluster, a label or a loop, in the order in which every report lists them.
STATUSES = ("preserved", "merged", "split", "weakened", "lost")
# The kinds of remark whose rows are pairs that a figure joins, and the mark that each gets.
MARKED_AS = {"tear": "tear", "pinch": "pinch", "fold": "pinch", "invented bars": "invented"}
MARKED_AS |= {"overlay": "fold", "jumble": "fold", "seam": "tear"}


@dataclass(frozen=True, eq=False)
class Remark(Stored):
    """One thing that a word or a score leaves out. `phrases.py` has the text of each kind."""

    kind: str
    # The user's rows that it is about. For a kind in MARKED_AS they are pairs, the worst first.
    rows: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    # The bars, clusters or labels that it is about, under their side or their noun.
    groups: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    # Any other numbers of its phrase.
    values: tuple[Any, ...] = ()


@dataclass(frozen=True, eq=False)
class Fate(Stored):
    """What became of one cluster, label or loop of X."""

    status: str
    remarks: tuple[Remark, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Findings(Stored):
    """An aspect's answer. One that has fates to tell adds them in a subclass."""

    # From 0 to 1. The default score is the product over all aspects.
    score: float
    # About Y as a whole. A report prints them beneath its table, and beneath Y's picture.
    remarks: tuple[Remark, ...] = ()
    # From 0 to 1 for each row, where the aspect can tell.
    row_scores: Floats | None = None


def pairs_to_mark(remarks: Iterable[Remark]) -> dict[str, Ints]:
    """By mark, the pairs of rows to join in a figure."""
    pairs: dict[str, list[Ints]] = {}
    for remark in remarks:
        if remark.kind in MARKED_AS and len(remark.rows):
            pairs.setdefault(MARKED_AS[remark.kind], []).append(remark.rows)
    return {mark: np.vstack(each) for mark, each in pairs.items()}
