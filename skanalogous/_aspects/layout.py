"""The aspect of layout: where Y folds or tears a cluster of X, or an X that is in one piece."""

import numpy as np

from .._comparison.link import Link
from .._comparison.view import distances_of, find_trees, layout_of
from .._layout.evidence import JudgedLoop, JudgedLoops, LayoutPair
from .._layout.verdicts import LayoutFindings, judge_layout, score_layout
from .._loops.evidence import matched_cycle
from .._loops.pair import PairedMatch
from .._loops.real_loops import real_loops
from .._loops.remarks import remarks_on_harm
from .._loops.verdicts import deciding, status
from .._runtime.storage import supply
from .loops import loops
from .question import Question

# By the kind of a loop's remark.
WORDS = {"tear": "torn", "pinch": "folded", "fold": "folded", "scrambled": "scrambled"}


def _words(match: PairedMatch) -> list[str]:
    return [WORDS[remark.kind] for remark in remarks_on_harm(match) if remark.kind in WORDS]


def _judged_loops(link: Link, question: Question) -> JudgedLoops:
    """Loops that merge are given as one, since a fold then lies between them."""
    if not question.options.judges("loops"):
        return JudgedLoops()
    ring = link.find_ring(question.options)
    pair = link.pairs[0] if ring is None else ring.judged
    matches = pair.follow("X", real_loops(pair.modules["X"]).tolist())
    rows = {match.index: matched_cycle(match, "X")[0].ravel() for match in matches}
    each = [
        JudgedLoop(
            np.concatenate(
                [rows[b] for b in (match.index, *deciding(match).merged_with) if b in rows]
            ),
            status(match) == "preserved",
            _words(match) if question.wants_words else (),
        )
        for match in matches
    ]
    return JudgedLoops(each, loops(link, question._replace(wants_words=False)).report.recall)


def layout(link: Link, question: Question) -> LayoutFindings:
    """A clusterer lays out no rows, so it loses nothing here."""
    if link.labels is not None:
        return LayoutFindings(score=1.0, has_layout=False)
    _, y = find_trees([link.views["X"], link.views["Y"]], question.options)
    x = layout_of(link.views["X"], question.options)
    pair = LayoutPair(x, distances_of(link.views["X"]), y, _judged_loops(link, question))
    if link.plain_clusters is not None:
        supply(pair, clusters=link.plain_clusters)
    return judge_layout(pair, question.labels) if question.wants_words else score_layout(pair)
