"""What an entry point wants to know of a link."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from .._comparison.options import ComparisonOptions
from .._types import Ints


class Question(NamedTuple):
    options: ComparisonOptions
    # Whether fates and remarks will be read. If not, an aspect may give its score alone.
    wants_words: bool = False
    # The user's label for each row, from 0 on, or -1.
    labels: Ints | None = None
    # The bars of X whose fates to tell, by dimension and index.
    bars: Sequence[tuple[int, int]] | Literal["auto"] = "auto"
    # The side whose loops the other should keep.
    original: str = "X"
