"""From the evidence to a word for each cluster, a score for each row, and the score."""

import numpy as np

from .._records.records import Fate, Remark
from .._types import Floats, Ints
from .company import as_sign, company
from .constants import (
    COHERENCE_WEIGHT,
    EVEN_CREDIT,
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
from .evidence import GroupEvidence, Piece, coherence_of_all, gather
from .findings import (
    ClusterFindings,
    ClusterScore,
    Grouping,
    Numbers,
    general_remarks,
    mark_mixed,
    touching_lists,
)
from .mixing import joined, voted
from .pair import ClusterPair
from .partition import (
    NONE,
    counts_by,
    majority_labels,
    ramp,
    ratios,
    renumbered,
    rows_by_group,
    spread,
    without_strays,
)


def fate_of_group(status: str, partner: int, pieces: list[Ints], place: Ints) -> Fate:
    """It mixes with or touches its `partner` at the rows `place`. `pieces` have those cut off."""
    remarks = []
    if status in ("merged", "weakened") and partner != NONE:
        kind = "mixes" if status == "merged" else "touches"
        remarks.append(Remark(kind, place, {"X": (partner,)}))
    if pieces and status != "lost":
        remarks.append(Remark("pieces", np.concatenate(pieces), values=(*map(len, pieces),)))
    return Fate(status, tuple(remarks))


def _partners(evidence: GroupEvidence) -> Ints:
    return np.where(evidence.purity < WEAKENED_BELOW, evidence.mixes_with, evidence.touches)


def _worst_rows(rows: Ints, purity: Floats) -> Ints:
    """Those that have lost at least half as many neighbours as any."""
    losses = 1 - purity[rows]
    return rows[2 * losses >= losses.max(initial=0)]


def _judged(pair: ClusterPair, groups: Ints, evidence: GroupEvidence) -> Grouping:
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
    places = [_worst_rows(rows, evidence.row_purity) for rows in rows_by_group(groups)]
    fates = list(map(fate_of_group, words, _partners(evidence).tolist(), invented, places))
    numbers: Numbers = {
        "purity": evidence.purity,
        "coherence": evidence.coherence,
        "n_cut_off": np.array([sum(map(len, pieces)) for pieces in invented], int),
        "mixes_with": np.where(evidence.purity < WEAKENED_BELOW, evidence.mixes_with, NONE),
        "touches": evidence.touches,
    }
    return Grouping(groups, fates, numbers)


def _clusters_y(pair: ClusterPair, evidence: GroupEvidence) -> Ints:
    """Its well-separated clusters, each divided among the clusters of X that it leaves unmixed."""
    if pair.is_like_x:
        return pair.clusters
    tree, met, is_mixed = pair.y, evidence.contacts.tocoo(), _partners(evidence) != NONE
    is_one = is_mixed[met.row] | is_mixed[met.col]
    wholes = np.append(joined(met.row[is_one], met.col[is_one], len(is_mixed)), NONE)
    rows = tree.rows_for(pair.x.tree)
    separated, whole = pair.parted_y[rows], wholes[pair.clusters[rows]]
    keys = renumbered(separated * len(wholes) + whole + len(wholes) + 1)
    sizes, of_whole = (np.bincount(each + 1, tree.masses)[each + 1] for each in (keys, whole))
    # A few misplaced rows join the rows around them.
    is_seed = (sizes >= FAIR_SHARE * of_whole) & (whole != NONE)
    has_seeds = np.bincount(separated + 1, is_seed * tree.masses) * 2 > np.bincount(
        separated + 1, tree.masses
    )
    seeds = np.where(is_seed, keys, NONE)
    seeds = np.where(has_seeds[separated + 1], seeds, keys.max() + 1 + separated)
    found = np.where(separated == NONE, NONE, spread(tree.graph, seeds))
    return without_strays(tree, voted(tree, renumbered(found)))


def _statuses_y(
    pair: ClusterPair, clusters_y: Ints, evidence: GroupEvidence
) -> tuple[list[str], Numbers]:
    counts = counts_by(clusters_y, pair.clusters)
    is_mixed = _partners(evidence) != NONE
    pieces = {(piece.group, piece.separated): piece for piece in evidence.pieces}
    largest: dict[int, Piece] = {piece.group: piece for piece in reversed(evidence.pieces)}
    words, n = [], counts.shape[0]
    n_held, shares, supports = np.zeros(n, int), np.zeros(n), np.ones(n)
    for cluster_y, separated in enumerate(majority_labels(clusters_y, pair.separated_y).tolist()):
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
        n_held[cluster_y], shares[cluster_y] = len(held), sizes.max() / evidence.sizes[cluster]
        supports[cluster_y] = 1 if piece is None else 1 - piece.invention
        if len(held) > 1 and is_mixed[held].any():
            words.append("merged")
        elif piece is None and not len(held):
            # It is too small for a piece, so nothing has tested its border.
            words.append("unclear")
            supports[cluster_y] = np.nan
        elif piece is None:
            words.append("preserved")
        else:
            words.append("invented" if piece.is_invented else "revealed")
    return words, {"n_held": n_held, "share": shares, "support": supports}


def _row_scores(pair: ClusterPair, clusters_y: Ints, evidence: GroupEvidence) -> Floats:
    # The share of each row's cluster that no invented gap parts from it.
    sizes = np.append(evidence.sizes, 1)
    n_cut_off = np.zeros(len(sizes))
    for group, _, rows, invention in evidence.pieces:
        n_cut_off[group] += invention * len(rows)
    together = 1 - (n_cut_off / sizes)[pair.clusters]
    for group, _, rows, invention in evidence.pieces:
        together[rows] = 1 - invention * (1 - len(rows) / sizes[group])
    in_x, in_y = pair.nearness()
    in_place = as_sign(ramp(ratios(in_y.share, in_x.share), (0, NEAR))) * company(pair)
    of_cluster = np.append(evidence.coherence, coherence_of_all(pair))[pair.clusters]
    # An outlier that Y puts in a cluster looks like one of its rows.
    in_place[(pair.clusters == NONE) & (clusters_y != NONE)] *= HIDDEN_STRAY
    return (as_sign(evidence.row_purity) * together * in_place * of_cluster).round(12)


def _score(pair: ClusterPair, evidence: GroupEvidence, has_layout: bool) -> float:
    """`has_layout` says that the layout is judged too."""
    n = evidence.sizes.sum()
    weights = np.sqrt(np.minimum(evidence.sizes, n - evidence.sizes) / n)
    credits = ramp(evidence.purity, PURITY_CREDIT)
    # The layout also sees clusters mix that no gap parts, so their credit falls more gently.
    homes = majority_labels(pair.clusters, pair.x.own.by_gaps)
    has_sibling = np.bincount(homes + 1)[homes + 1] > 1
    credits += has_sibling * EVEN_CREDIT * (evidence.purity - credits).clip(0)
    credits[evidence.touches != NONE] *= TOUCHING_CREDIT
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


def score_clusters(pair: ClusterPair, has_layout: bool) -> ClusterScore:
    evidence = gather(pair, pair.clusters)
    return ClusterScore(score=_score(pair, evidence, has_layout), n_clusters=len(evidence.sizes))


def judge_clusters(pair: ClusterPair, labels: Ints | None, has_layout: bool) -> ClusterFindings:
    """`labels` has the user's for each row, from 0 on, or NONE."""
    evidence = gather(pair, pair.clusters)
    clusters = _judged(pair, pair.clusters, evidence)
    clusters_y, by_label = _clusters_y(pair, evidence), None
    statuses_y, evidence_y = _statuses_y(pair, clusters_y, evidence)
    if labels is not None:
        by_label = mark_mixed(pair.x, _judged(pair, labels, gather(pair, labels)))
    return ClusterFindings(
        score=_score(pair, evidence, has_layout),
        remarks=general_remarks(clusters, by_label, statuses_y),
        row_scores=_row_scores(pair, clusters_y, evidence),
        clusters=clusters,
        labels=by_label,
        clusters_y=clusters_y,
        statuses_y=statuses_y,
        touching=touching_lists(pair.x),
        evidence_y=evidence_y,
    )
