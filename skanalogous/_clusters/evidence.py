"""What Y did to groups of rows, in numbers. The words and the score are both read from these."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._runtime.parallel import checkpoint
from .._types import Floats, Ints, Mask
from .constants import COHERENCE, CONTACT, FAIR_SHARE, INVENTED_FROM, SUPPORT
from .pair import ClusterPair
from .partition import NONE, majority_labels, rows_by_group


class Piece(NamedTuple):
    """The rows of a group in a well-separated cluster of Y that is not the group's main one."""

    group: int
    # Its number in `ClusterPair.separated_y`.
    separated: int
    rows: Ints
    # From 0 where X has a gap between it and the rest of its group, to 1 where X has none.
    invention: float

    @property
    def is_invented(self) -> bool:
        return self.invention >= INVENTED_FROM


class GroupEvidence(NamedTuple):
    """For each group of rows: a cluster of X, or a label."""

    sizes: Ints
    # For each row: 1, less the share of its neighbours in its group that Y replaced by strangers.
    row_purity: Floats
    # The mean of that.
    purity: Floats
    # The group that Y brought the nearest to it, or NONE.
    mixes_with: Ints
    # A group that X sets apart from it and that Y puts against it, or NONE.
    touches: Ints
    # From 0 where its rows lie anywhere in Y, to 1.
    coherence: Floats
    # Those of one group come together, largest first.
    pieces: list[Piece]


def ramp(values: Any, ends: tuple[float, float]) -> Any:
    """0 up to the first end, 1 from the second, and even between them."""
    return np.interp(values, ends, (0.0, 1.0))


def ratios(parts: Floats, wholes: Floats) -> Floats:
    """1 where there is nothing to keep."""
    return np.divide(parts, wholes, out=np.ones(len(parts)), where=wholes > 0)


def _sums(groups: Ints, values: Any) -> Floats:
    return np.bincount(groups + 1, values)[1:].astype(float)


def coherence_of_all(pair: ClusterPair) -> float:
    """Whether the rows' neighbours of X are nearer in Y than by chance, from 0 to 1."""
    in_x, in_y = (nearness.mean.sum(keepdims=True) for nearness in pair.nearness())
    return float(ramp(ratios(in_y, in_x), COHERENCE)[0])


def _coherence(pair: ClusterPair, groups: Ints) -> Floats:
    """For each group. It is at most that of all, since in noise a small group has some by luck."""
    in_x, in_y = (_sums(groups, nearness.mean) for nearness in pair.nearness())
    return np.minimum(ramp(ratios(in_y, in_x), COHERENCE), coherence_of_all(pair))


def _partners(gains: Any, is_eligible: Mask) -> Ints:
    """For each row of a COO matrix, the other column with its largest eligible entry, or NONE."""
    entries = np.flatnonzero(is_eligible & (gains.row != gains.col))
    entries = entries[np.lexsort((gains.col[entries], -gains.data[entries].round(6)))]
    rows, firsts = np.unique(gains.row[entries], return_index=True)
    found = np.full(gains.shape[0], NONE)
    found[rows] = gains.col[entries[firsts]]
    return found


def _inventions(pair: ClusterPair, rows: Ints, parts: list[Ints]) -> Floats:
    """For the parts of a group's `rows`, but for the first, which is the main one."""
    whole, members = np.unique(pair.x.tree.vertices[rows]), list(map(pair.x.tree.members, parts))
    separations = pair.x.tree.separations_within(whole, members)
    # Copies of one row have no gap between them, however Y parts them.
    separations[[len(each) in (0, len(whole)) for each in members]] = 0
    in_x = np.array([np.bincount(pair.clusters[part]).argmax() for part in parts])
    return np.where(in_x == in_x[0], 1 - ramp(separations, SUPPORT), 0)[1:]


def pieces_of(pair: ClusterPair, groups: Ints) -> list[Piece]:
    """A few rows in another group's cluster of Y are misplaced, and no piece."""
    separated_y = pair.separated_y
    found: list[Piece] = []
    separated_sizes = np.bincount(separated_y + 1)[1:]
    is_placed = (separated_y != NONE) & (pair.clusters != NONE)
    for group, rows in enumerate(rows_by_group(np.where(is_placed, groups, NONE))):
        used, counts = np.unique(separated_y[rows], return_counts=True)
        is_piece = (counts >= FAIR_SHARE * len(rows)) | (2 * counts > separated_sizes[used])
        is_piece &= counts >= pair.smallest_piece
        if is_piece.sum() < 2:
            continue
        checkpoint()
        used = used[is_piece][np.argsort(-counts[is_piece], kind="stable")].tolist()
        parts = [rows[separated_y[rows] == separated] for separated in used]
        inventions = _inventions(pair, rows, parts).tolist()
        found += map(partial(Piece, group), used[1:], parts[1:], inventions)
    return found


def _mixing(pair: ClusterPair, groups: Ints) -> tuple[Floats, Floats, Ints, Ints]:
    """`row_purity`, `purity`, `mixes_with` and `touches`."""
    if not groups.any():
        return np.ones(len(groups)), np.ones(1), np.full(1, NONE), np.full(1, NONE)
    is_counted = pair.is_counted
    before, after = pair.x.shares(groups, is_counted), pair.shares_in_y(groups)
    counts = _sums(groups, is_counted)
    # By chance, a neighbour is in a row's group as often as any row is. Only the rest can be lost.
    at_stake = np.append(1 - counts / max(is_counted.sum(), 1), 0)[groups]
    row_purity = ratios(at_stake - (before.own - after.own), at_stake)
    purity = ratios(_sums(groups, row_purity * is_counted), counts)

    gains = (after.between - before.between).tocoo()
    in_x, in_y = majority_labels(groups, pair.clusters), majority_labels(groups, pair.clusters_y)
    is_contact = (in_x[gains.row] != in_x[gains.col]) & (in_y[gains.row] == in_y[gains.col])
    borders = np.sqrt(np.minimum(counts[gains.row], counts[gains.col]))
    touches = _partners(gains, is_contact & (gains.data > CONTACT * borders))
    return row_purity.clip(0, 1), purity.clip(0, 1), _partners(gains, gains.data > 0), touches


def gather(pair: ClusterPair, groups: Ints, counts_splits: bool = True) -> GroupEvidence:
    """`groups` has each row's, from 0 on, or NONE. Pieces are sought only if splits count."""
    sizes = np.bincount(groups + 1)[1:]
    pieces = pieces_of(pair, groups) if counts_splits else []
    return GroupEvidence(sizes, *_mixing(pair, groups), _coherence(pair, groups), pieces)
