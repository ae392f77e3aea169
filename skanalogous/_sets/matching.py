"""From two sets of rows, each with its groups, to the pairs of groups."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._runtime.blocks import row_blocks
from .._spaces.base import Dissimilarities, Space
from .._spaces.clouds import PointCloud
from .._types import Floats, Ints, Matrix
from .constants import (
    FARTHER,
    LEAST_GAIN,
    LIST_SHARE,
    MOST_SAMPLED,
    REACH,
    SMALL_SHIFT,
    SURE_STRENGTH,
    TIMES_THE_PAIRS,
)
from .crosses import Cross, Dense, Graph, Measured
from .drift import with_drifted
from .lists import Lists
from .pairs import Pairs, Side, by_neighbours
from .shares import Sample, Shares, source_of
from .shift import Shift, proposed_shifts, sampled_clouds

# Two distances that differ by this share differ by rounding, as in float32.
SAME_DISTANCE = 1e-4


def _longest_list(sources: list[Any]) -> int | None:
    """What the given graphs among these allow. None if there is no graph."""
    counts = []
    for source in sources:
        if sparse.issparse(source):
            counts.append(source.nnz / max(source.shape))
        elif isinstance(source, Dissimilarities | np.ndarray):
            values = source.matrix if isinstance(source, Dissimilarities) else source
            if values.max(initial=0) == np.inf:
                n = source.n / 2 if isinstance(source, Dissimilarities) else max(source.shape)
                counts.append(np.count_nonzero(values < np.inf) / n)
    return max(1, int(min(min(counts) / REACH, LIST_SHARE * MOST_SAMPLED))) if counts else None


class _Own(NamedTuple):
    """What a sample tells of itself."""

    sample: Sample
    shares: Shares
    # How far each row may reach into the other set, and the `radii` of its `Side`.
    limits: Floats | None
    radii: Floats | None
    is_squared: bool

    @classmethod
    def of(cls, sample: Sample, cloud: PointCloud | None, n_jobs: int | None) -> "_Own":
        """`cloud` has its points under the metric of both sets. It is None if `cross` is given."""
        lists = sample.own_lists(cloud, n_jobs)
        if cloud is None:
            return cls(sample, sample.own_shares(lists), None, None, False)
        radii = np.bincount(sample.groups, lists.radii) / sample.counts
        limits = FARTHER ** (1 + cloud.is_squared) * np.maximum(lists.radii, radii[sample.groups])
        return cls(sample, sample.own_shares(lists), limits, radii, cloud.is_squared)


def _pairs(cross: Cross, x: _Own, y: _Own, n_jobs: int | None) -> Pairs:
    of_x, of_y = (
        Lists.of(way.listed(other.sample.count, n_jobs), other.sample.costs, own.limits)
        for way, own, other in ((cross, x, y), (cross.back(), y, x))
    )
    first, second = (
        Side(own.sample, own.sample.shares(*lists), own.shares, own.radii, own.is_squared)
        for own, lists in ((x, (of_x, y.sample, of_y)), (y, (of_y, x.sample, of_x)))
    )
    return with_drifted(cross, first, second, by_neighbours(first, second))


def _count_sure(pairs: Pairs) -> int:
    """A split, or a merge, counts once."""
    is_sure = pairs.strengths >= SURE_STRENGTH
    return min(len(set(pairs.x[is_sure])), len(set(pairs.y[is_sure])))


def _is_borne_out(shift: Shift, pairs: Pairs, unshifted: Pairs, n_groups: int) -> bool:
    """Any two groups can be laid on each other, so several must agree. `n_groups` is the fewer."""
    n_pairs, n_before = map(_count_sure, (pairs, unshifted))
    if shift.size <= SMALL_SHIFT:
        return n_pairs >= min(n_groups, max(2, n_groups / 2))
    return n_pairs >= max(2, n_groups / 2) and n_pairs > TIMES_THE_PAIRS * n_before


def _is_measured(cross: Matrix, x: Any, y: Any) -> bool:
    """Whether it holds just what X's metric gives, so that the points can stand for it."""
    if sparse.issparse(cross) or not (isinstance(x, PointCloud) and isinstance(y, PointCloud)):
        return False
    return x.points.shape[1] == y.points.shape[1] and all(
        np.allclose(x.like(x.points[rows], x.name).between(y), cross[rows], SAME_DISTANCE, 0)
        for rows in row_blocks(*cross.shape)
    )


def match_groups(
    spaces: tuple[Space, Space], groups: tuple[Ints, Ints], cross: Matrix | None, n_jobs: int | None
) -> tuple[Pairs, float]:
    """The pairs, and the size of the shift that was taken out. Without `cross`, both are points."""
    sources = list(map(source_of, spaces))
    if cross is not None and _is_measured(cross, *sources):
        cross = None
    longest, counts = _longest_list([*sources, cross]), [int(each.max()) + 1 for each in groups]
    samples = [Sample(*side, longest) for side in zip(sources, groups, counts[::-1], strict=True)]
    if cross is not None:
        of_x, of_y = (_Own.of(sample, None, n_jobs) for sample in samples)
        rows, columns = samples[0].rows, samples[1].rows
        if sparse.issparse(cross):
            return _pairs(Graph(cross[rows][:, columns]), of_x, of_y, n_jobs), 0.0
        return _pairs(Dense(cross[np.ix_(rows, columns)]), of_x, of_y, n_jobs), 0.0
    x, y = clouds = sampled_clouds(samples)
    of_x, of_y = (_Own.of(*side, n_jobs) for side in zip(samples, clouds, strict=True))
    sizes = [sample.sizes for sample in samples]
    best = unshifted = _pairs(Measured(x, y), of_x, of_y, n_jobs)
    size, least = 0.0, unshifted.mean_strength(*sizes) + LEAST_GAIN
    for shift in proposed_shifts(samples, clouds) if least < 1 else ():
        half = shift.step / 2
        moved = Measured(x.like(x.points + half, "X"), y.like(y.points - half, "Y"))
        pairs = _pairs(moved, of_x, of_y, n_jobs)
        strength = pairs.mean_strength(*sizes)
        if strength > least and _is_borne_out(shift, pairs, unshifted, min(counts)):
            best, size, least = pairs, shift.size, strength
    return best, size
