"""The options of a comparison, checked once."""

import copy
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from .._checks.arguments import (
    check_count,
    check_dimension,
    check_prime,
    check_threshold,
    is_automatic,
)
from .._clusters.room import BYTES_PER_FURTHER_ROW, cluster_bytes
from .._input.door import Door
from .._landmarks.choice import check_strategy
from .._persistence.room import comparison_bytes
from .._persistence.size import rips_bytes
from .._persistence.tree_rips import bytes_for
from .._runtime.memory import available_memory, require_memory
from .._runtime.parallel import count_threads
from .._spaces.base import Dissimilarities, Space

# Under n_landmarks="auto", data of more rows than the first number gets the second.
MOST_ROWS_IN_FULL, AUTOMATIC_LANDMARKS = 20_000, 1000
# The default score adds landmarks where X has a small loop, so it can begin with fewer rows.
MOST_ROWS_BY_DEFAULT = 2000


class ComparisonOptions:
    """From an estimator's parameters or a score's arguments, which have the same names.

    A score sets the keywords. `aspect` is the only one to judge, or None for all of them.
    """

    def __init__(
        self,
        given: Mapping[str, Any],
        *,
        aspect: str | None = "loops",
        lower_dimensions: Sequence[int] = (),
        chooses_landmarks: bool = False,
    ) -> None:
        self.aspect, self._chooses_landmarks = aspect, chooses_landmarks
        self.dimension = check_dimension(given["dimension"])
        # The highest comes first, as that may be refused.
        self.dimensions = [self.dimension, *lower_dimensions]
        self.coeff = check_prime(given["coeff"])
        self.door = Door(given, self._needs_all_pairs)
        self.threshold = check_threshold(given["max_edge_length"])
        self.n_landmarks: int | None = given["n_landmarks"]
        if self.n_landmarks is not None:
            check_count(self.n_landmarks, "n_landmarks", 1)
        self.landmarks = check_strategy(given["landmarks"], self.n_landmarks)
        if not isinstance(self.landmarks, str):
            self.n_landmarks = len(self.landmarks)
        # A copy, so that using a RandomState changes no estimator.
        self.random_state = copy.deepcopy(given["random_state"])
        # Gives a view of that space with the clusters that an earlier call found, or None.
        self.recall_x: Callable[[Space], Any] | None = None
        self._is_default = (
            chooses_landmarks
            and aspect is None
            and self.threshold == math.inf
            and self.n_landmarks is None
            and self.landmarks == "dense"
            and is_automatic(given.get("bars", "auto"))
        )
        self.n_jobs: int | None = given["n_jobs"]
        count_threads(self.n_jobs)
        self.max_memory: float | None = given["max_memory"]
        require_memory(0, "", self.max_memory)

    def judges(self, aspect: str) -> bool:
        return self.aspect in (None, aspect)

    def takes_default_landmarks(self, n_rows: int) -> bool:
        """Not where the user names bars or a threshold, which are meant for all rows."""
        return self._is_default and n_rows > MOST_ROWS_BY_DEFAULT

    def count_landmarks(self, n_rows: int) -> int | None:
        """How many to take of so many rows, or None for all."""
        if self._chooses_landmarks and self.n_landmarks is None and n_rows > MOST_ROWS_IN_FULL:
            return AUTOMATIC_LANDMARKS
        return self.n_landmarks

    def _count_used(self, n_rows: int) -> int:
        if self.takes_default_landmarks(n_rows):
            # That leaves room for a few small loops.
            return MOST_ROWS_BY_DEFAULT
        return min(n_rows, self.count_landmarks(n_rows) or n_rows)

    def _needs_all_pairs(self, n_rows: int) -> bool:
        return self.judges("loops") and self._count_used(n_rows) == n_rows

    def bytes_beside_loops(self, spaces: Sequence[Space]) -> float:
        """What the other aspects take while the barcodes are held."""
        if self.aspect is not None:
            return 0
        return max((cluster_bytes(s, count_threads(self.n_jobs)) for s in spaces), default=0)

    def require_room_to_read_y(self, x: Space) -> None:
        """A matrix is copied as it is read, so X's is refused before a second one is."""
        if isinstance(x, Dissimilarities):
            self.require_room([x])

    def _bytes_for(
        self, spaces: Sequence[Space], sizes: Sequence[int], cross: tuple[int, int] | None
    ) -> float:
        is_whole = self.threshold == math.inf
        total = sum(
            bytes_for(s, n, self.dimension, is_whole and not isinstance(s, Dissimilarities))
            for n, s in zip(sizes, spaces, strict=True)
        )
        shape = None if cross is None else [*map(self._count_used, cross)]
        used, beside = [*zip(spaces, sizes, strict=True)], self.bytes_beside_loops(spaces)
        return total + comparison_bytes(used, shape, self.dimension, beside)

    def require_room(
        self,
        spaces: Sequence[Space],
        cross: tuple[int, int] | None = None,
        n_used: int | None = None,
    ) -> None:
        """Refuse, before any distance is computed, barcodes that do not fit side by side.

        `n_used` is their number of rows, where the landmarks are chosen already.
        """
        if self.judges("loops"):
            sizes = [n_used or self._count_used(space.n) for space in spaces]
            work = f"Comparing {' and '.join(map(str, sizes))} points in dimension {self.dimension}"
            require_memory(self._bytes_for(spaces, sizes, cross), work, self.max_memory)

    def count_room(self, x: Space, embeddings: Sequence[Space], n_used: int) -> int:
        """How many of them can be judged at the same time. It is at least one."""
        first = max(self._bytes_for([x, y], [n_used] * 2, None) for y in embeddings)
        further = max(bytes_for(y, n_used, self.dimension, True) for y in embeddings)
        further += BYTES_PER_FURTHER_ROW * x.n * (self.aspect is None) + rips_bytes(n_used, 1) / 2
        room = available_memory() if self.max_memory is None else self.max_memory
        return 1 + int(min(max(room - first, 0) / max(further, 1), len(embeddings)))


def _is_automatic(given: Mapping[str, Any], name: str, other_values: str) -> bool:
    if isinstance(given[name], str) and given[name] != "auto":
        raise ValueError(f'{name}={given[name]!r} is not valid. Give "auto", {other_values}.')
    return isinstance(given[name], str)


def options_of_score(given: Mapping[str, Any], part: str = "score") -> ComparisonOptions:
    """From a score's arguments. They leave out the work that this `part` does not need."""
    is_whole = _is_automatic(given, "dimension", "an integer, or a list such as [1, 2]")
    chooses_landmarks = _is_automatic(given, "n_landmarks", "an integer, or None for all rows")
    if chooses_landmarks:
        given = {**given, "n_landmarks": None}
    asked = 1 if is_whole else given["dimension"]
    listed = asked if isinstance(asked, Iterable) else [asked]
    dimensions = sorted({check_count(k, "dimension", 0) for k in listed}, reverse=True)
    if not dimensions:
        raise ValueError("dimension is empty. Give an integer, or a list such as [1, 2].")
    # Any other part is the name of an aspect.
    aspects = {"score": None if is_whole else "loops", "recall": "loops", "precision": "loops"}
    return ComparisonOptions(
        {**given, "dimension": dimensions[0]},
        aspect=aspects.get(part, part),
        lower_dimensions=dimensions[1:],
        chooses_landmarks=chooses_landmarks,
    )
