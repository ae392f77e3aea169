"""From the evidence to the score of the layout, its word, its places, and a score for each row."""

from dataclasses import dataclass

import numpy as np

from .._clusters.constants import LOST_BELOW
from .._clusters.evidence import coherence_of_all
from .._clusters.partition import ratios
from .._records.records import Findings
from .._types import Floats, Ints
from .constants import (
    CHARGED_AGAIN,
    CREDIT,
    FOLDED_SHARE,
    FOLDED_WEIGHT,
    FOLDS_OUTWEIGH,
    HALF_OF_THAT_AT,
    KEPT,
    MOST_FOR_TEARS,
    N_PLACES,
    SCRAMBLED_BELOW,
    TORN_FROM,
    TORN_SHARE,
)
from .evidence import LayoutPair, PartEvidence
from .folds import Fold, strangers
from .patches import patches_of
from .places import HarmedPairs, remark_on
from .tears import Edges, Tear


@dataclass(frozen=True, eq=False, kw_only=True)
class LayoutFindings(Findings):
    # Whether X has enough of a layout that losing it all would be told.
    has_layout: bool
    status: str = "preserved"
    # Each row's patch of X, for the colours of a picture.
    patches: Ints | None = None


def _is_on_harmed_loop(pair: LayoutPair, found: PartEvidence, function: Floats) -> bool:
    return not all(loop.is_preserved for loop in pair.loops_under(found.part, function))


def _size(pair: LayoutPair, found: PartEvidence, tear: Tear) -> float:
    """The share of all rows that it pulls off, beyond a few misplaced ones."""
    tree = pair.x.tree
    return max(
        0, tear.share * found.part.share - tree.neighbours.smallest_cluster / 2 / tree.graph.n
    )


def _score(pair: LayoutPair, evidence: list[PartEvidence]) -> float:
    folded = on_loops = torn = 0.0
    for found in evidence:
        for function, loss in found.folds:
            share = found.part.share * loss / pair.x.due
            folded += share
            on_loops += share * _is_on_harmed_loop(pair, found, function)
        for tear in found.tears:
            is_on_loop = _is_on_harmed_loop(pair, found, tear.function)
            charged = 1 if is_on_loop else pair.split_share(found, tear)
            amount = tear.severity * _size(pair, found, tear)
            torn += amount * (1 - (1 - CHARGED_AGAIN) * charged)
    of_tears = 1 - MOST_FOR_TEARS * torn / (HALF_OF_THAT_AT + torn)
    # Folds on loops cost only what the score of loops has not taken.
    whole, at_most = np.interp(
        [1 - folded, 1 - folded + (1 - CHARGED_AGAIN) * on_loops], KEPT, CREDIT
    )
    of_folds = float(min(whole / pair.loops.recall, at_most))
    return round(of_folds * of_tears, 12)


def _has_layout(pair: LayoutPair) -> bool:
    is_heavy = any(part.weights.sum() >= FOLDED_WEIGHT for part in pair.x.parts)
    return is_heavy or pair.x.weight >= FOLDED_SHARE * pair.x.due or pair.x.is_ring


def score_layout(pair: LayoutPair) -> LayoutFindings:
    evidence = list(map(pair.gather, pair.x.parts))
    return LayoutFindings(score=_score(pair, evidence), has_layout=_has_layout(pair))


def _loss(folds: list[Fold]) -> float:
    return sum(fold.loss for fold in folds)


def _share_of_strangers(pair: LayoutPair, found: PartEvidence) -> Floats:
    """For each vertex: that among its neighbours in Y, less that in X."""
    if not found.folds:
        return np.zeros(len(found.rows))
    in_y, ones = pair.graph_in_y(found.part), np.ones(len(found.rows))
    after = strangers(in_y, found.folds) @ ones / np.maximum(in_y @ ones, 1)
    lists = pair.x.lists_in(pair.x.tree, found.rows)
    joins = strangers(lists, found.folds)
    before = (joins @ ones + ones @ joins) / np.maximum(lists @ ones + ones @ lists, 1)
    return np.maximum(after - before, 0)


def _share_kept(edges: Edges, lost: Floats | None = None) -> Floats:
    """For each vertex, of the weight of its edges in X. By default all that they lose counts."""
    lost = edges.lost if lost is None else lost
    tails, n = edges.tails, edges.graph.shape[0]
    whole = np.bincount(tails, edges.kept + edges.lost, n).astype(float)
    return ratios(whole - np.bincount(tails, lost, n), whole).clip(0, 1)


def _clear_tears(pair: LayoutPair, found: PartEvidence) -> list[Tear]:
    """The gaps between the arcs of a loop that is preserved are none."""
    return [
        tear
        for tear in found.tears
        if tear.severity >= TORN_FROM
        and tear.share >= TORN_SHARE
        and _size(pair, found, tear)
        and not any(loop.is_preserved for loop in pair.loops_under(found.part, tear.function))
    ]


def judge_layout(pair: LayoutPair, labels: Ints | None) -> LayoutFindings:
    """`labels` has the user's for each row, from 0 on, or -1.

    A harm to a loop gives the word, but no remark, as the loop has its own.
    """
    tree, evidence = pair.x.tree, list(map(pair.gather, pair.x.parts))
    losses = [_loss(found.folds) for found in evidence]
    folded_share = np.dot(losses, [found.part.share for found in evidence]) / pair.x.due
    least = FOLDED_WEIGHT if folded_share < FOLDED_SHARE else min(FOLDED_WEIGHT, max(losses) / 2)
    scores, words = np.ones(tree.graph.n), set[str]()
    harmed: dict[str, list[HarmedPairs]] = {"overlay": [], "jumble": [], "seam": []}
    for found, loss in zip(evidence, losses, strict=True):
        overlaid = _share_of_strangers(pair, found)
        scores[found.part.vertices] = 1 - overlaid
        if loss >= least:
            folds = [f for f in found.folds if not _is_on_harmed_loop(pair, found, f.function)]
            is_beside_loops = _loss(folds) >= least
            # A fold keeps each row's neighbours of X beside it, and a shuffle does not.
            kept = _share_kept(pair.edges_of(found.part))
            is_scrambled = is_beside_loops and overlaid @ kept < SCRAMBLED_BELOW * overlaid.sum()
            words.add("scrambled" if is_scrambled else "folded")
            if is_beside_loops:
                joins = strangers(pair.graph_in_y(found.part), folds)
                pairs = HarmedPairs.of(found.rows, joins.row, joins.col, joins.data)
                harmed["jumble" if is_scrambled else "overlay"].append(pairs)
            if is_scrambled or folded_share >= FOLDS_OUTWEIGH:
                continue
        for tear in _clear_tears(pair, found):
            words.add("torn")
            edges = pair.edges_of(found.part)
            scores[found.part.vertices] *= _share_kept(edges, lost := tear.across(edges))
            if not _is_on_harmed_loop(pair, found, tear.function):
                harmed["seam"].append(HarmedPairs.of(found.rows, edges.tails, edges.heads, lost))
    # A loop is examined more closely, and the two words must not contradict each other.
    words.update(*(loop.words for loop in pair.loops.each))
    # Noise has no mode to lose, but it can still be shuffled.
    if coherence_of_all(pair.clusters) < LOST_BELOW:
        words.add("scrambled")
    if "torn" in words and folded_share < FOLDS_OUTWEIGH:
        words.discard("folded")
    patches = patches_of(tree, np.arange(len(tree.vertices)), N_PLACES)
    return LayoutFindings(
        score=_score(pair, evidence),
        remarks=tuple(remark_on(k, each, labels, patches) for k, each in harmed.items() if each),
        row_scores=scores[tree.vertices].round(12),
        has_layout=_has_layout(pair),
        status=next((w for w in ("scrambled", "folded", "torn") if w in words), "preserved"),
        patches=patches,
    )
