"""From the evidence to a word for each cluster, a score for each row, and the score."""

from dataclasses import dataclass

import numpy as np

from .._records.records import STATUSES, Fate, Findings, Remark
from .._runtime.storage import Stored
from .._types import Floats, Ints
from .constants import (
    COHERENCE_WEIGHT,
    FAIR_SHARE,
    HIDDEN_STRAY,
    LOST_BELOW,
    MERGED_BELOW,
    MOST_OF,
    MUCH_CUT_OFF,
    NEAR,
    PURITY_CREDIT,
    TOUCHING_CREDIT,
    WEAKENED_BELOW,
)
from .evidence import GroupEvidence, Piece, coherence_of_all, gather, ramp, ratios
from .pair import ClusterPair
from .partition import NONE, counts_by, majority_labels


@dataclass(frozen=True, eq=False)
class Grouping(Stored):
    """The clusters of X, or the user's labels."""

    # Each row's group, or NONE.
    groups: Ints
    fates: list[Fate]

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.groups + 1, minlength=len(self.fates) + 1)[1:]


@dataclass(frozen=True, eq=False, kw_only=True)
class ClusterFindings(Findings):
    """All that is told of the clusters of X in one Y. Its remarks are about the labels, if any."""

    clusters: Grouping
    labels: Grouping | None
    # Each row's cluster in Y, and the word for each of those.
    clusters_y: Ints
    statuses_y: list[str]
    row_scores: Floats

    @property
    def n_clusters(self) -> int:
        return len(self.clusters.fates)


@dataclass(frozen=True, eq=False, kw_only=True)
class ClusterScore(Findings):
    """Where no words are wanted."""

    n_clusters: int


def fate_of_group(status: str, partner: int, pieces: list[Ints]) -> Fate:
    """`partner` is the group that it mixes with or touches, and `pieces` have the rows cut off."""
    remarks = []
    if status in ("merged", "weakened") and partner != NONE:
        kind = "mixes" if status == "merged" else "touches"
        remarks.append(Remark(kind, groups={"X": (partner,)}))
    if pieces and status != "lost":
        remarks.append(Remark("pieces", np.concatenate(pieces), values=(*map(len, pieces),)))
    return Fate(status, tuple(remarks))


def _partners(evidence: GroupEvidence) -> Ints:
    return np.where(evidence.purity < WEAKENED_BELOW, evidence.mixes_with, evidence.touches)


def _fates(evidence: GroupEvidence) -> list[Fate]:
    invented: list[list[Ints]] = [[] for _ in evidence.sizes]
    for piece in evidence.pieces:
        if piece.is_invented:
            invented[piece.group].append(piece.rows)
    is_split = np.array([bool(pieces) for pieces in invented], bool)
    is_mixed = evidence.purity < MERGED_BELOW
    # A group that Y keeps clear of the others is not lost. A lone one has no others.
    is_scattered = is_mixed | ((len(invented) == 1) & ~is_split)
    rules = {
        "lost": is_scattered & (evidence.coherence < LOST_BELOW),
        "merged": is_mixed,
        "split": is_split,
        "weakened": (evidence.purity < WEAKENED_BELOW) | (evidence.touches != NONE),
    }
    words = np.select(list(rules.values()), list(rules), "preserved").tolist()
    return list(map(fate_of_group, words, _partners(evidence).tolist(), invented))


def _statuses_y(pair: ClusterPair, evidence: GroupEvidence) -> list[str]:
    counts = counts_by(pair.clusters_y, pair.clusters)
    is_mixed = _partners(evidence) != NONE
    pieces = {(piece.group, piece.separated): piece for piece in evidence.pieces}
    largest: dict[int, Piece] = {piece.group: piece for piece in reversed(evidence.pieces)}
    words = []
    for cluster_y, separated in enumerate(
        majority_labels(pair.clusters_y, pair.separated_y).tolist()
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
            words.append("invented" if piece.is_invented else "revealed")
    return words


def _row_scores(pair: ClusterPair, evidence: GroupEvidence) -> Floats:
    # The share of each row's cluster that no invented gap parts from it.
    sizes = np.append(evidence.sizes, 1)
    n_cut_off = np.zeros(len(sizes))
    for group, _, rows, invention in evidence.pieces:
        n_cut_off[group] += invention * len(rows)
    together = 1 - (n_cut_off / sizes)[pair.clusters]
    for group, _, rows, invention in evidence.pieces:
        together[rows] = 1 - invention * (1 - len(rows) / sizes[group])
    in_x, in_y = pair.nearness()
    in_place = ramp(ratios(in_y.share, in_x.share), (0, NEAR))
    of_cluster = np.append(evidence.coherence, coherence_of_all(pair))[pair.clusters]
    # An outlier that Y puts in a cluster looks like one of its rows.
    in_place[(pair.clusters == NONE) & (pair.clusters_y != NONE)] *= HIDDEN_STRAY
    return (evidence.row_purity * together * in_place * of_cluster).round(12)


def _score(pair: ClusterPair, evidence: GroupEvidence, has_layout: bool) -> float:
    """`has_layout` says that the layout is judged too."""
    n = evidence.sizes.sum()
    weights = np.sqrt(np.minimum(evidence.sizes, n - evidence.sizes) / n)
    credits = ramp(evidence.purity, PURITY_CREDIT)
    credits[evidence.touches != NONE] *= TOUCHING_CREDIT
    credits *= np.bincount(pair.clusters + 1, pair.is_counted)[1:] / evidence.sizes
    kept = COHERENCE_WEIGHT * coherence_of_all(pair) + weights @ credits
    due = COHERENCE_WEIGHT + weights.sum()
    # Data in one piece has little weight here, so a small island would outweigh any fold.
    cut_off = sum(len(piece.rows) for piece in evidence.pieces) / n
    scale = min(1, cut_off / MUCH_CUT_OFF) ** 2 if has_layout and len(weights) == 1 else 1
    for piece in evidence.pieces:
        # It counts as a cluster of its own, which is kept as far as X has its gap.
        weight = scale * np.sqrt(len(piece.rows) / n)
        kept, due = kept + weight * (1 - piece.invention) * credits[piece.group], due + weight
    return round(float(kept / due), 12)


def general_remarks(
    clusters: Grouping, labels: Grouping | None, statuses_y: list[str]
) -> tuple[Remark, ...]:
    """Which groups have each word but "preserved", and how many clusters of Y are invented."""
    noun, fates = (
        ("label", labels.fates) if labels and labels.fates else ("cluster", clusters.fates)
    )
    remarks = [
        Remark(word, groups={noun: groups})
        for word in STATUSES[1:]
        if (groups := tuple(group for group, fate in enumerate(fates) if fate.status == word))
    ]
    n_invented = statuses_y.count("invented")
    return (*remarks, *[Remark("invented clusters", values=(n_invented,))] * bool(n_invented))


def score_clusters(pair: ClusterPair, counts_splits: bool, has_layout: bool) -> ClusterScore:
    evidence = gather(pair, pair.clusters, counts_splits)
    return ClusterScore(score=_score(pair, evidence, has_layout), n_clusters=len(evidence.sizes))


def judge_clusters(
    pair: ClusterPair, labels: Ints | None, counts_splits: bool, has_layout: bool
) -> ClusterFindings:
    """`labels` has the user's for each row, from 0 on, or NONE."""
    evidence = gather(pair, pair.clusters, counts_splits)
    clusters, statuses_y = Grouping(pair.clusters, _fates(evidence)), _statuses_y(pair, evidence)
    by_label = None if labels is None else Grouping(labels, _fates(gather(pair, labels)))
    return ClusterFindings(
        score=_score(pair, evidence, has_layout),
        remarks=general_remarks(clusters, by_label, statuses_y),
        row_scores=_row_scores(pair, evidence),
        clusters=clusters,
        labels=by_label,
        clusters_y=pair.clusters_y,
        statuses_y=statuses_y,
    )
