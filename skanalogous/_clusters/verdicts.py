"""From the evidence to a word for each cluster, a score for each row, and the score."""

from dataclasses import dataclass

import numpy as np

from .._runtime.storage import Stored
from .._types import Floats, Ints
from .constants import (
    COHERENCE_WEIGHT,
    FAIR_SHARE,
    HIDDEN_STRAY,
    MERGED_BELOW,
    MOST_OF,
    NEAR,
    PURITY_CREDIT,
    TOUCHING_CREDIT,
    WEAKENED_BELOW,
)
from .evidence import Evidence, Piece, coherence_of_all, gather, ramp, ratios
from .partition import NONE, counts_by, majority_labels
from .sides import Sides

# From the best to the worst.
CLUSTER_STATUSES = ("preserved", "weakened", "split", "merged", "lost")


@dataclass(frozen=True, eq=False)
class GroupVerdict(Stored):
    """What became of a cluster of X, or of the rows with one label."""

    size: int
    status: str
    # The group that it mixes with or touches, or NONE.
    partner: int
    # The rows of each piece that Y cut off, where X has no gap.
    pieces: list[Ints]


@dataclass(frozen=True, eq=False)
class Grouping(Stored):
    # Each row's group, or NONE.
    groups: Ints
    verdicts: list[GroupVerdict]


@dataclass(frozen=True, eq=False)
class ClusterFindings(Stored):
    """All that is told of the clusters of X in one Y."""

    clusters: Grouping
    labels: Grouping | None
    # Each row's cluster in Y, and the word for each of those.
    clusters_y: Ints
    statuses_y: list[str]
    row_scores: Floats
    score: float


def _verdicts(evidence: Evidence) -> list[GroupVerdict]:
    invented: list[list[Ints]] = [[] for _ in evidence.sizes]
    for piece in evidence.pieces:
        if piece.invention:
            invented[piece.group].append(piece.rows)
    is_split = np.array([bool(pieces) for pieces in invented], bool)
    is_mixed = evidence.purity < MERGED_BELOW
    # A group that Y keeps clear of the others is not lost. A lone one has no others.
    is_scattered = is_mixed | ((len(invented) == 1) & ~is_split)
    rules = {
        "lost": is_scattered & (evidence.coherence < 0.5),
        "merged": is_mixed,
        "split": is_split,
        "weakened": (evidence.purity < WEAKENED_BELOW) | (evidence.touches != NONE),
    }
    words = np.select(list(rules.values()), list(rules), "preserved").tolist()
    partners = np.where(evidence.purity < WEAKENED_BELOW, evidence.mixes_with, evidence.touches)
    return list(map(GroupVerdict, evidence.sizes.tolist(), words, partners.tolist(), invented))


def _statuses_y(sides: Sides, evidence: Evidence, verdicts: list[GroupVerdict]) -> list[str]:
    counts = counts_by(sides.clusters_y, sides.clusters)
    is_mixed = np.array([verdict.partner != NONE for verdict in verdicts])
    pieces = {(piece.group, piece.separated): piece for piece in evidence.pieces}
    largest: dict[int, Piece] = {piece.group: piece for piece in reversed(evidence.pieces)}
    words = []
    for cluster_y, separated in enumerate(
        majority_labels(sides.clusters_y, sides.separated_y).tolist()
    ):
        at = slice(*counts.indptr[cluster_y : cluster_y + 2])
        clusters, sizes = counts.indices[at], counts.data[at]
        if not len(clusters):
            # Its rows are strays of X, which lie apart from the clusters there too.
            words.append("revealed")
            continue
        held = clusters[sizes >= FAIR_SHARE * evidence.sizes[clusters]]
        cluster = int(clusters[sizes.argmax()])
        piece = pieces.get((cluster, separated))
        if piece is None and sizes.max() < MOST_OF * evidence.sizes[cluster]:
            # The main piece of a cluster is as real as the next largest.
            piece = largest.get(cluster)
        if len(held) > 1 and is_mixed[held].any():
            words.append("merged")
        elif piece is None:
            words.append("preserved")
        else:
            words.append("invented" if piece.invention else "revealed")
    return words


def _row_scores(sides: Sides, evidence: Evidence) -> Floats:
    # The share of each row's cluster that no invented gap parts from it.
    sizes = np.append(evidence.sizes, 1)
    n_cut_off = np.zeros(len(sizes))
    for group, _, rows, invention in evidence.pieces:
        n_cut_off[group] += invention * len(rows)
    together = 1 - (n_cut_off / sizes)[sides.clusters]
    for group, _, rows, invention in evidence.pieces:
        together[rows] = 1 - invention * (1 - len(rows) / sizes[group])
    in_x, in_y = sides.nearness
    in_place = ramp(ratios(in_y.share, in_x.share), (0, NEAR))
    of_cluster = np.append(evidence.coherence, coherence_of_all(sides))[sides.clusters]
    # An outlier that Y puts in a cluster looks like one of its rows.
    in_place[(sides.clusters == NONE) & (sides.clusters_y != NONE)] *= HIDDEN_STRAY
    return (evidence.row_purity * together * in_place * of_cluster).round(12)


def _score(sides: Sides, evidence: Evidence) -> float:
    n = evidence.sizes.sum()
    weights = np.sqrt(np.minimum(evidence.sizes, n - evidence.sizes) / n)
    credits = ramp(evidence.purity, PURITY_CREDIT)
    credits[evidence.touches != NONE] *= TOUCHING_CREDIT
    credits *= np.bincount(sides.clusters + 1, sides.is_counted)[1:] / evidence.sizes
    kept = COHERENCE_WEIGHT * coherence_of_all(sides) + weights @ credits
    due = COHERENCE_WEIGHT + weights.sum()
    for piece in evidence.pieces:
        # It counts as a cluster of its own, which is kept as far as X has its gap.
        weight = np.sqrt(len(piece.rows) / n)
        kept, due = kept + weight * (1 - piece.invention) * credits[piece.group], due + weight
    return round(float(kept / due), 12)


def cluster_score(sides: Sides, counts_splits: bool = True) -> float:
    """From 0 to 1."""
    return _score(sides, gather(sides, sides.clusters, counts_splits))


def judge_clusters(sides: Sides, labels: Ints | None) -> ClusterFindings:
    """`labels` has each row's, from 0 on, or NONE."""
    evidence = gather(sides, sides.clusters)
    verdicts = _verdicts(evidence)
    by_label = None if labels is None else Grouping(labels, _verdicts(gather(sides, labels)))
    return ClusterFindings(
        clusters=Grouping(sides.clusters, verdicts),
        labels=by_label,
        clusters_y=sides.clusters_y,
        statuses_y=_statuses_y(sides, evidence, verdicts),
        row_scores=_row_scores(sides, evidence),
        score=_score(sides, evidence),
    )
