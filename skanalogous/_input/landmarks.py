"""Farthest-point subsamples."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from sklearn.utils import check_random_state

from .._kernels.distances import farthest
from .._runtime import progress
from .._runtime.parallel import checkpoint
from .._types import Ints
from .spaces import Space


class Cover(NamedTuple):
    """Ascending rows, None for all, and how far any row is from them in each space."""

    rows: Ints | None
    radii: tuple[float, ...]


def choose_landmarks(spaces: Sequence[Space], n_landmarks: int | None, random_state: Any) -> Cover:
    """Rows that cover one space, or two on the same rows at once.

    Each next landmark is the row worst covered in either space, in units of that space's
    reach from the first landmark.
    """
    n = spaces[0].n
    if n_landmarks is None or n_landmarks >= n:
        return Cover(None, (0.0,) * len(spaces))
    # A fit is repeatable even without a seed.
    row = int(check_random_state(0 if random_state is None else random_state).randint(n))
    nearest = [np.full(n, np.inf) for _ in spaces]
    rows: list[int] = []
    weight = 1.0
    with progress.stage("landmarks", 1) as bar, progress.task(bar, 0):
        while len(rows) < n_landmarks and any(distances[row] > 0 for distances in nearest):
            checkpoint()
            for space, distances in zip(spaces, nearest, strict=True):
                space.approach(row, distances)
            if not rows:
                reach = [d.max(where=d < np.inf, initial=0) or 1.0 for d in nearest]
                weight = reach[0] / reach[-1]
            rows.append(row)
            row = farthest(nearest[0], nearest[-1], weight)
            progress.report(len(rows) / n_landmarks)
    return Cover(np.sort(rows), tuple(float(distances.max()) for distances in nearest))
