"""Groups that have moved, or drawn apart, and still lie far nearer each other than any else."""

from collections.abc import Iterator

import numpy as np

from .._clusters.copies import evenly
from .._clusters.mixing import joined
from .._clusters.partition import renumbered, rows_by_group
from .._runtime.parallel import checkpoint
from .._types import Floats, Ints
from .constants import DRIFT_ROWS, FARTHEST_DRIFT, ISOLATION, LARGE_PART, LEAST_STRENGTH, MOSTLY
from .crosses import Cross
from .pairs import Pairs, Side, entries_at


def _distances(cross: Cross, side: Side, groups: Ints, among: Ints, rank: int) -> Floats:
    """For each of a side's groups: the median of `Cross.to_nearest` from its rows."""
    rows = [evenly(np.flatnonzero(side.sample.groups == group), DRIFT_ROWS) for group in groups]
    found = cross.to_nearest(np.concatenate(rows), among, rank)
    return np.array([*map(np.median, np.split(found, np.cumsum([*map(len, rows)])[:-1]))])


def _nearness(cross: Cross, x: Side, y: Side, first: Ints, second: Ints) -> float:
    """Of some groups on each side: how far apart they are, as a share of how far they may be."""
    checkpoint()
    inside, outside, radii = [], [], []
    for way, side, other, own, partners in (
        (cross, x, y, first, second),
        (cross.back(), y, x, second, first),
    ):
        is_inside = np.isin(other.sample.groups, partners)
        inside.append(_distances(way, side, own, np.flatnonzero(is_inside), 0).max())
        if len(rest := np.flatnonzero(~is_inside)):
            # Other groups may have a few rows here that were labelled wrongly.
            rank = int(LARGE_PART * min(is_inside.sum(), len(rest)))
            outside.append(_distances(way, side, own, rest, rank).min())
        if side.radii is not None:
            radii.append(side.radii[own].max())
        else:
            # Seen from here, the partners' width is all that tells the units.
            farthest = _distances(way, side, own, np.flatnonzero(is_inside), is_inside.sum() - 1)
            radii.append((farthest.max() - inside[-1]) / FARTHEST_DRIFT)
    # With no other group to compare with, only a group that lies between two is evidence enough.
    if not outside and len(first) + len(second) <= 2:
        return np.inf
    power = 1 + x.is_squared
    limits = [FARTHEST_DRIFT**power * max(radii), *(ISOLATION**power * each for each in outside)]
    return float((np.max(inside) / most) ** (1 / power)) if (most := np.min(limits)) > 0 else np.inf


def _drifted(cross: Cross, x: Side, y: Side, pairs: Pairs) -> Iterator[tuple[np.ndarray, ...]]:
    both = x.across.mean.multiply(y.across.mean.T).tocoo()
    first, second = both.row.astype(np.intp), both.col.astype(np.intp)
    of_x, of_y = entries_at(x.across.mean, first, second), entries_at(y.across.mean, second, first)
    # The fewer rows of a small part are made up for by how surely they belong.
    is_near = (np.maximum(of_x, of_y) >= MOSTLY) & (np.minimum(of_x, of_y) >= LARGE_PART / 2)
    is_near &= ~np.isin(first, pairs.x) & ~np.isin(second, pairs.y)
    first, second, of_x, of_y = first[is_near], second[is_near], of_x[is_near], of_y[is_near]
    n_x = len(x.sample.sizes)
    for at in rows_by_group(renumbered(joined(first, n_x + second, n_x)[first])):
        nearness = _nearness(cross, x, y, np.unique(first[at]), np.unique(second[at]))
        if nearness <= 1:
            strengths = np.full(len(at), 1 - (1 - LEAST_STRENGTH) * np.sqrt(nearness))
            yield first[at], second[at], strengths, of_x[at], of_y[at]


def with_drifted(cross: Cross, x: Side, y: Side, pairs: Pairs) -> Pairs:
    """The pairs, and those among the groups that they leave out."""
    return pairs.with_more(_drifted(cross, x, y, pairs))
