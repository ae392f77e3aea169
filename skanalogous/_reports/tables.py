"""What the reports on clusters share: the user's names for groups, and tables of bounded length."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._clusters.constants import MOST_OF
from .._clusters.partition import NONE
from .._records.phrases import WORDS
from .._runtime.text import Table, counted, one_line
from .._types import Ints

# A longer table keeps this many rows, of which those that are not "preserved" come first.
MOST_ROWS = 30


def by_name(groups: Ints, names: list[Any]) -> np.ndarray:
    """Each row's group under its name. A row in none has -1, as text if the names are."""
    are_numbers = all(type(name) is int and abs(name) < 2**63 for name in names)
    is_text = not are_numbers and all(isinstance(name, str) for name in names)
    cells = [*names, str(NONE) if is_text else NONE]
    return np.fromiter(cells, int if are_numbers else object)[groups]


def usual_label(labels: Ints, names: Sequence[Any]) -> str:
    """The name of the label that most of some rows have, or "" if there is none."""
    counts = np.bincount(labels + 1, minlength=2)[1:]
    is_usual = counts.max() >= MOST_OF * len(labels) > 0
    return one_line(names[int(counts.argmax())]) if is_usual else ""


def shortened_table(table: Table) -> Table:
    """The last column but one has the words."""
    header, *rows = table
    by_interest = sorted(range(len(rows)), key=lambda place: rows[place][-2] == "preserved")
    if not (rest := [rows[place][-2] for place in by_interest[MOST_ROWS:]]):
        return table
    last = [f"{len(rest):,} more", *[""] * (len(header) - 3), counted(rest, WORDS), ""]
    return [header, *(rows[place] for place in sorted(by_interest[:MOST_ROWS])), last]
