"""Judging a clustering of X: its score, and whether X sets each of its clusters apart."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from .._records.records import Fate, Remark
from .._runtime.parallel import checkpoint
from .._runtime.sparse_arrays import as_csr, diagonal_array, stacked
from .._types import Ints
from .constants import BORDERS_TESTED, FAIR_SHARE, INVENTED_FROM, MERGED_PART, MOST_OF
from .findings import ClusterFindings, Grouping, general_remarks, mark_mixed, touching_lists
from .mixing import neighbour_shares
from .pair import Border, Original
from .partition import NONE, counts_by, majority_labels, rows_by_group, spread


def score_clustering(x: Original, found: Ints, counts_splits: bool) -> float:
    """The share of the rows that are in a cluster of `found` which stands for theirs in X.

    Where splits count, that is multiplied by the share in the one that stands for it best. A row
    that is called noise is in neither share, so that cannot raise the score.
    """
    clusters = np.where(x.tree.neighbours.is_stray[x.tree.vertices], NONE, x.clusters)
    sizes = np.bincount(clusters + 1)[1:]
    weights = np.sqrt(sizes) / np.sqrt(sizes).sum()
    counts = counts_by(clusters, found).tocoo()
    shares = counts.data * weights[counts.row] / sizes[counts.row]
    best = np.zeros(counts.shape[1])
    np.maximum.at(best, counts.col, shares)
    # That of a single cluster, which keeps nothing where X has several.
    trivial = weights.max() if len(sizes) > 1 else 0
    score = max(0, (best.sum() - trivial) / (1 - trivial))
    if counts_splits:
        # Each cluster of X may also stay alone. The costs are above 0, which would be no edge.
        costs = as_csr((2 - shares, (counts.row, counts.col)), counts.shape)
        costs = stacked([costs, diagonal_array(np.full(len(sizes), 2.0))], 1)
        score *= (2 - costs[min_weight_full_bipartite_matching(costs)]).sum()
    return round(float(score), 12)


class Parts(NamedTuple):
    """The rows of one cluster of X, by their cluster in the clustering."""

    rows: dict[int, Ints]
    # For the pairs that were tested.
    borders: dict[frozenset[int], Border]


def _border(x: Original, parts: Parts, first: int, second: int) -> Border:
    if (key := frozenset((first, second))) not in parts.borders:
        checkpoint()
        one, other = (x.tree.members(parts.rows[each]) for each in (first, second))
        separation = 0.0
        if len(one) and len(other):
            separation = x.tree.separations_within(np.union1d(one, other), (one, other)).min()
        parts.borders[key] = x.border(one, other, separation)
    return parts.borders[key]


def _with_noise_placed(x: Original, found: Ints) -> Ints:
    """Noise joins the cluster beside it, or it would look like a gap around that."""
    if (found != NONE).all() or (found == NONE).all():
        return found
    by_vertex = spread(x.tree.graph, majority_labels(x.tree.vertices, found))
    return np.where(found == NONE, by_vertex[x.tree.vertices], found)


def _fate_of_part(x: Original, parts: Parts, number: int, others: list[int]) -> tuple[Fate, Border]:
    """By its borders with the `others` in the same cluster of X, of which one decides."""
    borders = {other: _border(x, parts, number, other) for other in others[:BORDERS_TESTED]}
    faint = [other for other, each in borders.items() if each.support <= 1 - INVENTED_FROM]
    for other in faint:
        if borders[other].at_most <= 1 - INVENTED_FROM and not borders[other].has_dip:
            remark = Remark("runs into", groups={"cluster": (other,)})
            return Fate("invented", (remark,)), borders[other]
    if faint:
        remark = Remark("may run into", groups={"cluster": (faint[0],)})
        return Fate("unclear", (remark,)), borders[faint[0]]
    return Fate("revealed"), min(borders.values())


def _judged_found(x: Original, found: Ints) -> Grouping:
    """A cluster that has only a part of one of X is tested against the other parts beside it."""
    counts, homes = counts_by(found, x.clusters), majority_labels(found, x.clusters)
    sizes, placed = np.bincount(x.clusters + 1)[1:], _with_noise_placed(x, found)
    between = neighbour_shares(x.tree, placed, x.is_counted).between
    links, least = (between + between.T).tocsr(), x.tree.neighbours.smallest_group
    parts = []
    for cluster, rows in enumerate(rows_by_group(x.clusters)):
        fair = {
            n: rows[at]
            for n, at in enumerate(rows_by_group(placed[rows]))
            if homes[n] == cluster or len(at) >= FAIR_SHARE * len(rows)
        }
        parts.append(Parts(fair, {}))

    # The evidence, which `fate` fills in. A border that is not tested has NaN.
    n_found = found.max() + 1
    n_held, own_shares = np.zeros(n_found, int), np.zeros(n_found)
    borders = [Border(np.nan, np.nan)] * n_found

    def fate(number: int) -> Fate:
        if (home := int(homes[number])) == NONE:
            return Fate("unclear", (Remark("strays"),))
        at = slice(*counts.indptr[number : number + 2])
        clusters, n_rows = counts.indices[at], counts.data[at]
        shares = n_rows / sizes[clusters]
        # It has much of those, or they are much of it and lie elsewhere.
        is_held = (shares > 1 - MOST_OF) & (shares.max() >= MOST_OF) | (clusters == home)
        is_far = ~np.isin(clusters, x.touching[[home]].indices)
        is_held |= is_far & (n_rows >= max(MERGED_PART * n_rows.sum(), least / 2))
        own, share = parts[home], float(shares[clusters == home][0])
        n_held[number], own_shares[number] = is_held.sum(), share
        if is_held.sum() > 1:
            held = {"cluster": tuple(clusters[is_held].tolist())}
            return Fate("merged", (Remark("holds", groups=held),))
        at = slice(*links.indptr[number : number + 2])
        beside = links.indices[at][np.lexsort((links.indices[at], -links.data[at].round(6)))]
        others = [other for other in beside.tolist() if other != number and other in own.rows]
        if share >= MOST_OF:
            # Scraps of it, and what other clusters of X took at their borders, do not divide it.
            fair_size = FAIR_SHARE * sizes[home]
            others = [n for n in others if homes[n] == home and len(own.rows[n]) >= fair_size]
        if not others and 2 * share >= 1:
            borders[number] = Border(1.0, 1.0)
            return Fate("preserved")
        if n_rows.sum() < least:
            return Fate("unclear", (Remark("too small"),))
        if not others:
            return Fate("unclear", (Remark("among noise"),))
        of_part, borders[number] = _fate_of_part(x, own, number, others)
        return of_part

    fates = list(map(fate, range(n_found)))
    support, at_most, has_dip = np.array(borders, float).reshape(-1, len(Border._fields)).T
    of_borders = {"support": support, "max_support": at_most, "has_dip": has_dip > 0}
    return Grouping(found, fates, {"n_held": n_held, "share": own_shares, **of_borders})


def _judged_groups(groups: Ints, found: Ints, fates: list[Fate]) -> Grouping:
    """What the clustering did to the clusters of X, or to the labels."""
    mains, homes = majority_labels(groups, found), majority_labels(found, groups)
    words_y = np.array([*(fate.status for fate in fates), ""])
    is_invented, words, numbers = words_y == "invented", [], []
    for group, rows in enumerate(rows_by_group(groups)):
        own, main = found[rows], int(mains[group])
        is_noise, is_away = own == NONE, (own != NONE) & (homes[own] != group)
        rivals = np.setdiff1d(np.append(np.flatnonzero(mains == main), homes[main]), group)
        is_cut = is_invented[own] & (own != main) & (~is_away | is_invented[main])
        is_away |= (words_y[own] == "unclear") & (own != main)
        numbers.append((is_noise.mean(), is_away.mean(), is_cut.sum()))
        if 2 * is_noise.sum() > len(rows):
            words.append(Fate("lost", (Remark("noise"),)))
        elif len(rivals):
            words.append(Fate("merged", (Remark("mixes", groups={"X": (int(rivals[0]),)}),)))
        elif is_cut.any():
            pieces = [at for at in rows_by_group(np.where(is_cut, own, NONE)) if len(at)]
            cut = Remark("pieces", rows[np.concatenate(pieces)], values=(*map(len, pieces),))
            words.append(Fate("split", (cut,)))
        elif is_away.sum() >= FAIR_SHARE * len(rows):
            words.append(Fate("weakened", (Remark("given away", rows[is_away]),)))
        elif is_noise.mean() > 1 - MOST_OF:
            words.append(Fate("weakened", (Remark("some noise", rows[is_noise]),)))
        else:
            words.append(Fate("preserved"))
    noise, given_away, n_cut_off = np.array(numbers).reshape(-1, 3).T
    evidence = {"noise": noise, "given_away": given_away, "n_cut_off": n_cut_off.astype(int)}
    return Grouping(groups, words, evidence)


def judge_clustering(x: Original, found: Ints, labels: Ints | None) -> ClusterFindings:
    """`found` and `labels` have a number for each row, from 0 on, or NONE."""
    clustering = _judged_found(x, found)
    fates = clustering.fates
    clusters = _judged_groups(x.clusters, found, fates)
    by_label = None
    if labels is not None:
        by_label = mark_mixed(x, _judged_groups(labels, found, fates))
    statuses_y, everyone = [fate.status for fate in fates], np.ones(len(found), bool)
    return ClusterFindings(
        score=score_clustering(x, found, counts_splits=True),
        remarks=general_remarks(clusters, by_label, statuses_y),
        row_scores=(neighbour_shares(x.tree, found, everyone).own * (found != NONE)).round(12),
        clusters=clusters,
        labels=by_label,
        clusters_y=found,
        statuses_y=statuses_y,
        touching=touching_lists(x),
        clustering=clustering,
    )
