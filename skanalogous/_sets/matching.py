"""From two sets of rows, each with its groups, to the pairs of groups."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._runtime.blocks import row_blocks
from .._spaces.base import Dissimilarities, Space
from .._spaces.clouds import PointCloud
from .._types import Floats, Ints, Matrix
from .absorbed import with_absorbed
from .constants import (
    FARTHER,
    FEW_COLUMNS,
    FINER,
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
from .findings import SetFindings, SetGroups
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
    # How far each row may reach into the other set, and the mean reach of each group's rows.
    limits: Floats | None
    radii: Floats | None
    is_squared: bool

    @classmethod
    def of(cls, sample: Sample, cloud: PointCloud | None, n_jobs: int | None) -> "_Own":
        """`cloud` has its points under the metric of both sets. It is None if `cross` is given."""
        lists = sample.own_lists(cloud, n_jobs)
        if cloud is None:
            return cls(sample, sample.own_shares(lists), None, None, False)
        radii = sample.radii(lists)
        limits = FARTHER ** (1 + cloud.is_squared) * np.maximum(lists.radii, radii[sample.groups])
        return cls(sample, sample.own_shares(lists), limits, radii, cloud.is_squared)


def _with_reach(side: Side, lists: Lists, paired: Ints) -> Side:
    """A given cross has units of its own, in which the groups with a partner tell the reach."""
    radii = side.sample.radii(lists)
    return side._replace(radii=np.full_like(radii, np.median(radii[paired])))


class _Attempt(NamedTuple):
    """The matching under one cross."""

    x: Side
    y: Side
    pairs: Pairs

    @classmethod
    def of(cls, cross: Cross, x: _Own, y: _Own, n_jobs: int | None) -> "_Attempt":
        of_x, of_y = (
            Lists.of(way.listed(other.sample.count, n_jobs), other.sample.costs, own.limits)
            for way, own, other in ((cross, x, y), (cross.back(), y, x))
        )
        first, second = (
            Side(own.sample, own.sample.shares(*lists), own.shares, own.radii, own.is_squared)
            for own, lists in ((x, (of_x, y.sample, of_y)), (y, (of_y, x.sample, of_x)))
        )
        pairs = by_neighbours(first, second)
        if x.radii is None and len(pairs):
            first, second = _with_reach(first, of_x, pairs.x), _with_reach(second, of_y, pairs.y)
        return cls(first, second, with_drifted(cross, first, second, pairs))

    @property
    def mean_strength(self) -> float:
        return self.pairs.mean_strength(self.x.sample.sizes, self.y.sample.sizes)

    @property
    def n_sure(self) -> int:
        """Of its pairs. A split, or a merge, counts once."""
        is_sure = self.pairs.strengths >= SURE_STRENGTH
        return min(len(set(self.pairs.x[is_sure])), len(set(self.pairs.y[is_sure])))


def _is_borne_out(shift: Shift, shifted: _Attempt, unshifted: _Attempt) -> bool:
    """Any two groups can be laid on each other, so several must agree."""
    fewer, more = sorted(len(side.sample.sizes) for side in (shifted.x, shifted.y))
    needed = max(2, fewer / 2)
    if shift.size <= SMALL_SHIFT:
        return shifted.n_sure >= min(fewer, needed)
    if len(shift.step) <= FEW_COLUMNS:
        needed = np.clip(more - 1, needed, needed + 1)
    return shifted.n_sure >= needed and shifted.n_sure > TIMES_THE_PAIRS * unshifted.n_sure


def _is_measured(cross: Matrix, x: Any, y: Any) -> bool:
    """Whether it holds just what X's metric gives, so that the points can stand for it."""
    if sparse.issparse(cross) or not (isinstance(x, PointCloud) and isinstance(y, PointCloud)):
        return False
    return x.points.shape[1] == y.points.shape[1] and all(
        np.allclose(x.like(x.points[rows], x.name).between(y), cross[rows], SAME_DISTANCE, 0)
        for rows in row_blocks(*cross.shape)
    )


def _through_cross(samples: list[Sample], cross: Matrix, n_jobs: int | None) -> _Attempt:
    of_x, of_y = (_Own.of(sample, None, n_jobs) for sample in samples)
    rows, columns = samples[0].rows, samples[1].rows
    if sparse.issparse(cross):
        return _Attempt.of(Graph(cross[rows][:, columns]), of_x, of_y, n_jobs)
    return _Attempt.of(Dense(cross[np.ix_(rows, columns)]), of_x, of_y, n_jobs)


def _through_points(samples: list[Sample], n_jobs: int | None) -> tuple[_Attempt, float]:
    """The best attempt, and the size of its shift."""
    x, y = clouds = sampled_clouds(samples)
    of_x, of_y = (_Own.of(*side, n_jobs) for side in zip(samples, clouds, strict=True))
    best = unshifted = _Attempt.of(Measured(x, y), of_x, of_y, n_jobs)
    size, least = 0.0, unshifted.mean_strength + LEAST_GAIN
    for shift in proposed_shifts(samples, clouds) if least < 1 else ():
        half = shift.step / 2
        moved = Measured(x.like(x.points + half, "X"), y.like(y.points - half, "Y"))
        shifted = _Attempt.of(moved, of_x, of_y, n_jobs)
        strength = shifted.mean_strength
        if strength > least and _is_borne_out(shift, shifted, unshifted):
            best, size, least = shifted, shift.size, strength
    return best, size


def match_groups(
    spaces: tuple[Space, Space],
    sides: tuple[SetGroups, SetGroups],
    cross: Matrix | None,
    n_jobs: int | None,
) -> SetFindings:
    """Without `cross`, both spaces are points."""
    sources = list(map(source_of, spaces))
    if cross is not None and _is_measured(cross, *sources):
        cross = None
    longest, counts = _longest_list([*sources, cross]), [len(side.sizes) for side in sides]
    samples = [
        Sample(source, side.groups, n_others, longest)
        for source, side, n_others in zip(sources, sides, counts[::-1], strict=True)
    ]
    if cross is None:
        best, shift = _through_points(samples, n_jobs)
    else:
        best, shift = _through_cross(samples, cross, n_jobs), 0.0
    # Labels of one kind on both sides would name a group that is there, however it overlaps others.
    may_differ = any(side.are_found for side in sides) or max(counts) >= FINER * min(counts)
    return SetFindings(*sides, with_absorbed(*best) if may_differ else best.pairs, shift)
