"""Subsamples that stand in for all rows: farthest points, dense ones, random ones, or given."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import check_random_state

from .._graphs.space import GraphSpace
from .._kernels.distances import farthest
from .._runtime import progress
from .._runtime.memory import require_memory
from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored
from .._spaces.base import Space
from .._spaces.search import nearest_rows
from .._types import Floats, Ints
from .density import NEAR, dense_rows, find_outliers, nearest_columns

STRATEGIES = ("farthest", "dense", "random")
# Dense landmarks are chosen among a random sample: this many rows for each, within these bounds.
CANDIDATES_EACH, FEWEST_CANDIDATES, MOST_CANDIDATES = 8, 2000, 5000
# Landmarks are called outliers against a sample of this size, if this many times sparser.
REFERENCE_ROWS, CLEARLY_OUTLYING = 1000, 2.5
# The peak of judging a sample's density: for each cell of its matrix, and for the blocks of work.
BYTES_PER_CELL, WORKING_BYTES = 13, 10 * 2**20
# Where `max_memory` is less, those blocks shrink with the matrix, and take at most this for a cell.
MOST_BYTES_PER_CELL = 64
# The peak of finding each row's nearest landmark, for each row of each space.
BYTES_PER_ROW = 64


@dataclass(frozen=True, eq=False)
class NearestLandmarks(Stored):
    """For each row, its nearest landmark's position among the landmarks, and the distance."""

    nearest: Ints
    distances: NDArray[np.float32]


class Cover(NamedTuple):
    """Ascending rows, None for all, and for each space how far the other rows are from them."""

    rows: Ints | None
    radii: tuple[float, ...]
    nearest: tuple[NearestLandmarks, ...] = ()


def check_strategy(landmarks: Any, n_landmarks: int | None) -> str | Ints:
    """A strategy's name, or distinct ascending rows."""
    if isinstance(landmarks, str) and landmarks in STRATEGIES:
        return landmarks
    rows = np.asarray(landmarks if np.iterable(landmarks) else [])
    if rows.ndim != 1 or not len(rows) or rows.dtype.kind not in "iu":
        hint = " For a mask, give np.flatnonzero(mask)." * (rows.dtype.kind == "b")
        hint += " Their number is n_landmarks." * isinstance(landmarks, int | np.integer)
        shown = f"={landmarks!r}" if rows.size <= 1 else ""
        raise ValueError(
            f'landmarks{shown} is not valid. Choose from "farthest", "dense" and "random", or '
            f"give a 1-D array of row indices.{hint}"
        )
    distinct = np.unique(rows).astype(np.intp)
    if distinct[0] < 0 or len(distinct) < len(rows):
        raise ValueError(
            "landmarks has negative or repeated indices. Give each row once, counting from 0."
        )
    if n_landmarks not in (None, len(rows)):
        raise ValueError(
            f"landmarks lists {len(rows)} rows, but n_landmarks={n_landmarks}. Leave it out."
        )
    return distinct


def _cover(rows: Ints, found: Sequence[tuple[Ints, Floats]]) -> Cover:
    nearest = []
    for positions, distances in found:
        positions[rows], distances[rows] = np.arange(len(rows)), 0
        with np.errstate(over="ignore"):
            compact = positions.astype(np.min_scalar_type(len(rows))), distances.astype(np.float32)
        nearest.append(NearestLandmarks(*compact))
    return Cover(rows, tuple(float(distances.max()) for _, distances in found), tuple(nearest))


def _farthest(spaces: Sequence[Space], n_landmarks: int, row: int) -> Cover:
    """Each next landmark is the row worst covered in either space.

    That is in units of the space's reach from the first landmark, `row`.
    """
    n = spaces[0].n
    nearest = [np.full(n, np.inf) for _ in spaces]
    owners = [np.zeros(n, np.int32) for _ in spaces]
    rows: list[int] = []
    weight = 1.0
    while len(rows) < n_landmarks and any(distances[row] > 0 for distances in nearest):
        checkpoint()
        for space, distances, owner in zip(spaces, nearest, owners, strict=True):
            space.claim_nearest(row, distances, owner, len(rows))
        if not rows:
            reach = [d.max(where=d < np.inf, initial=0) or 1.0 for d in nearest]
            weight = reach[0] / reach[-1]
        rows.append(row)
        row = farthest(nearest[0], nearest[-1], weight)
        progress.report(len(rows) / n_landmarks)
    positions = np.argsort(np.argsort(rows))
    return _cover(np.sort(rows), [(positions[o], d) for o, d in zip(owners, nearest, strict=True)])


def _sample(space: Space, size: int, generator: Any) -> Ints:
    """Random rows, in canonical order: the same points however the rows are arranged."""
    order = space.canonical_order()
    if size >= space.n:
        return order
    return order[np.sort(generator.choice(space.n, size, replace=False))]


def _lengths(space: Space, rows: Ints) -> Floats:
    """What breaks the triangle inequality is mostly a squared length, as cosine distance is."""
    matrix = space.sketch(rows)
    return matrix if space.obeys_triangle_inequality else np.sqrt(matrix, out=matrix)


def _sample_bytes(size: int) -> int:
    return min(BYTES_PER_CELL * size**2 + WORKING_BYTES, MOST_BYTES_PER_CELL * size**2)


def _dense(space: Space, n_landmarks: int, generator: Any, max_memory: float | None) -> Ints:
    """Farthest points among the dense rows of a sample."""
    size = int(np.clip(CANDIDATES_EACH * n_landmarks, FEWEST_CANDIDATES, MOST_CANDIDATES))
    size = min(max(size, 3 * n_landmarks // 2), space.n)
    work = f"Choosing {n_landmarks:,} dense landmarks among {size:,} rows"
    require_memory(_sample_bytes(size), work, max_memory, 'Set landmarks="random" or "farthest"')
    sample = _sample(space, size, generator)
    matrix = _lengths(space, sample)
    progress.report(0.4)
    is_stretched = isinstance(space, GraphSpace) and not space.geometry.searches_paths
    candidates = dense_rows(matrix, n_landmarks, is_stretched)
    nearest = np.full(len(candidates), np.inf)
    chosen: list[int] = []
    while len(chosen) < n_landmarks and nearest.max() > 0:
        chosen.append(candidates[nearest.argmax()])
        np.minimum(nearest, matrix[chosen[-1], candidates], out=nearest)
    return np.sort(sample[chosen])


def choose_landmarks(
    spaces: Sequence[Space],
    n_landmarks: int | None,
    random_state: Any,
    *,
    strategy: str | Ints = "farthest",
    max_memory: float | None = None,
) -> Cover:
    """Rows that stand in for one space, or for two on the same rows.

    `strategy` is what `check_strategy` gave. Farthest points cover both spaces at once. Dense and
    random ones depend on the first alone, so that all its embeddings are judged on the same rows.
    """
    n = spaces[0].n
    if not isinstance(strategy, str):
        if strategy[-1] >= n:
            raise ValueError(
                f"landmarks has the index {strategy[-1]}, but the data has {n} rows. Give indices "
                'below that, or a strategy such as "dense", which also suits folds and new data.'
            )
        n_landmarks = len(strategy)
    if n_landmarks is None or n_landmarks >= n:
        return Cover(None, (0.0,) * len(spaces))
    work = f"Finding the nearest landmarks of {n:,} rows"
    require_memory(BYTES_PER_ROW * n * len(spaces), work, max_memory, "Work on fewer rows")
    # A fit is repeatable even without a seed.
    generator = check_random_state(0 if random_state is None else random_state)
    with progress.stage("landmarks", 1) as bar, progress.task(bar, 0):
        if not isinstance(strategy, str):
            rows = strategy
        elif strategy == "farthest":
            return _farthest(spaces, n_landmarks, int(generator.randint(n)))
        elif strategy == "dense":
            rows = _dense(spaces[0], n_landmarks, generator, max_memory)
        else:
            rows = np.sort(_sample(spaces[0], n_landmarks, generator))
        return _cover(rows, [nearest_rows(space, rows) for space in spaces])


def outlying_share(space: Space, rows: Ints, max_memory: float | None = None) -> float:
    """The share of these rows that lie far outside the bulk of the data.

    It is an estimate from samples, which are smaller where `max_memory` asks for that.
    """
    generator, size = np.random.RandomState(0), REFERENCE_ROWS
    while size > 4 * NEAR and _sample_bytes(min(3 * size // 2, space.n)) > (max_memory or math.inf):
        size = 9 * size // 10
    sample = generator.choice(space.n, min(space.n, size), replace=False)
    tested = generator.choice(rows, min(len(rows), size // 2), replace=False)
    both = np.union1d(sample, tested)
    columns = np.searchsorted(both, sample)
    matrix = _lengths(space, both)
    sparseness = nearest_columns(matrix, NEAR + 1, columns)[0][:, -1]
    is_outlier = find_outliers(matrix, sparseness, sparseness[columns], CLEARLY_OUTLYING)
    return float(is_outlier[np.searchsorted(both, tested)].mean())
