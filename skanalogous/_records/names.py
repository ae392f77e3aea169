"""The user's names for groups, embeddings and columns, as values that any table can hold."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._types import Ints

# What neither Arrow nor HDF5 can hold in text.
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def storable(name: Any) -> str:
    return _UNSTORABLE.sub(lambda found: ascii(found[0])[1:-1], str(name))


def told_apart(texts: list[str]) -> list[str]:
    """Those that repeat are followed by their position."""
    while len(counts := Counter(texts)) < len(texts):
        texts = [f"{text} ({at})" if counts[text] > 1 else text for at, text in enumerate(texts)]
    return texts


def _is_plain_number(name: Any) -> bool:
    if type(name) is float:
        return math.isfinite(name)
    return type(name) in (int, bool) and abs(name) < 2**63


def plain_names(names: Sequence[Any]) -> list[Any]:
    """Distinct values of one type: integers, floats or booleans if they are that, and else text."""
    plain = [n.item() if isinstance(n, np.generic) and n.dtype.kind in "biuf" else n for n in names]
    is_one_type = len(set(map(type, plain))) <= 1
    if is_one_type and all(map(_is_plain_number, plain)) and len(set(plain)) == len(plain):
        return plain
    return told_apart(list(map(storable, plain)))


class Names(NamedTuple):
    """A column of a table, whose cells name something."""

    # For each cell, its place among the names, or -1 for none.
    places: Ints
    # As `plain_names` gives them.
    names: list[Any]

    @property
    def are_integers(self) -> bool:
        return all(type(name) is int for name in self.names)

    def cells(self, none: Any) -> np.ndarray:
        """Among integers, -1 stands for none."""
        if self.are_integers:
            return np.array([*self.names, -1])[self.places]
        return np.array([*self.names, none], object)[self.places]
