"""What Y did to groups of rows, in numbers. The words and the score are both read from these."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._runtime.parallel import checkpoint
from .._runtime.storage import memoised
from .._types import Floats, Ints, Mask, Sparse
from .constants import COHERENCE, FAIR_SHARE, INVENTED_FROM, MOST_OF
from .mixing import contacts, neighbour_shares, touching
from .pair import ClusterPair
from .partition import NONE, majority_labels, ramp, ratios, rows_by_group


class Piece(NamedTuple):
    """The rows of a group in a well-separated cluster of Y that is not the group's main one."""

    group: int
    # Its number in `ClusterPair.separated_y`.
    separated: int
    rows: Ints
    # From 0 where a gap or a valley of X parts it from the rest of its group, to 1 where none does.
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
    # The pairs of groups that Y gives a border's worth of new neighbours from each other.
    contacts: Sparse
    # From 0 where its rows lie anywhere in Y, to 1.
    coherence: Floats
    # Those of one group come together, largest first.
    pieces: list[Piece]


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


def _inventions(pair: ClusterPair, rows: Ints, parts: list[Ints]) -> list[float]:
    """For the parts of a group's `rows`, but for the first, which is the main one."""
    tree = pair.x.tree
    whole, members = np.unique(tree.vertices[rows]), list(map(tree.members, parts))
    separations = tree.separations_within(whole, members)
    n_clusters = pair.clusters.max() + 1
    in_x = [np.bincount(pair.clusters[part], minlength=n_clusters) / len(part) for part in parts]
    # A label's piece is none of Y's making if it lies in other clusters of X than the main one.
    return [
        1 - pair.x.border(own, np.setdiff1d(whole, own), separation).at_most
        if np.minimum(shares, in_x[0]).sum() > 1 - MOST_OF
        else 0.0
        for own, separation, shares in list(zip(members, separations, in_x, strict=True))[1:]
    ]


def pieces_of(pair: ClusterPair, groups: Ints) -> list[Piece]:
    """A few rows in another group's cluster of Y are misplaced, and no piece."""
    separated_y = pair.separated_y
    found: list[Piece] = []
    separated_sizes = np.bincount(separated_y + 1)[1:]
    is_placed = (separated_y != NONE) & (pair.clusters != NONE)
    mains = majority_labels(pair.clusters, separated_y)
    for group, rows in enumerate(rows_by_group(np.where(is_placed, groups, NONE))):
        used, counts = np.unique(separated_y[rows], return_counts=True)
        is_piece = (counts >= FAIR_SHARE * len(rows)) | (2 * counts > separated_sizes[used])
        is_piece &= counts >= pair.x.tree.neighbours.smallest_group
        if groups is pair.clusters and is_piece.sum() > 1:
            # Where two clusters touch, Y may draw the border between them a little elsewhere.
            beside = mains[pair.x.touching[[group]].indices]
            is_piece &= ~np.isin(used, beside) | (counts >= (1 - MOST_OF) * len(rows))
        if is_piece.sum() < 2:
            continue
        checkpoint()
        used = used[is_piece][np.argsort(-counts[is_piece], kind="stable")].tolist()
        parts = [rows[separated_y[rows] == separated] for separated in used]
        inventions = _inventions(pair, rows, parts)
        found += map(partial(Piece, group), used[1:], parts[1:], inventions)
    return found


@memoised
def pieces_of_clusters(pair: ClusterPair) -> list[Piece]:
    return pieces_of(pair, pair.clusters)


def _mixing(pair: ClusterPair, groups: Ints) -> tuple[Floats, Floats, Ints, Ints, Sparse]:
    """`row_purity`, `purity`, `mixes_with`, `touches` and `contacts`."""
    if not groups.any():
        nobody = np.full(1, NONE)
        return np.ones(len(groups)), np.ones(1), nobody, nobody, sparse.csr_array((1, 1))
    is_counted = pair.is_counted
    before, after = (
        pair.x.own.shares(groups, is_counted),
        neighbour_shares(pair.y, groups, is_counted),
    )
    counts = _sums(groups, is_counted)
    # By chance, a neighbour is in a row's group as often as any row is. Only the rest can be lost.
    at_stake = np.append(1 - counts / max(is_counted.sum(), 1), 0)[groups]
    row_purity = ratios(at_stake - (before.own - after.own), at_stake)
    purity = ratios(_sums(groups, row_purity * is_counted), counts)

    gains = (after.between - before.between).tocoo()
    met = contacts(gains, counts)
    # The far neighbours of a small group are strangers in any case.
    new = met.multiply(touching(pair.y, groups, is_counted) > 0).tocoo()
    in_x, in_y = majority_labels(groups, pair.clusters), majority_labels(groups, pair.parted_y)
    is_new = (in_x[new.row] != in_x[new.col]) & (in_y[new.row] == in_y[new.col])
    if is_new.any():
        is_new &= np.ravel(pair.x.touching[in_x[new.row], in_x[new.col]]) == 0
    mixes_with, touches = _partners(gains, gains.data > 0), _partners(new, is_new)
    return row_purity.clip(0, 1), purity.clip(0, 1), mixes_with, touches, met


def gather(pair: ClusterPair, groups: Ints) -> GroupEvidence:
    """`groups` has each row's, from 0 on, or NONE."""
    sizes = np.bincount(groups + 1)[1:]
    pieces = pieces_of_clusters(pair) if groups is pair.clusters else pieces_of(pair, groups)
    return GroupEvidence(sizes, *_mixing(pair, groups), _coherence(pair, groups), pieces)
