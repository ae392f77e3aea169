"""The aspect of layout: where Y folds or tears a cluster of X, or an X that is in one piece."""

import numpy as np

from .._comparison.link import Link
from .._comparison.view import find_clusters, layout_of
from .._layout.evidence import JudgedLoop, JudgedLoops, LayoutPair
from .._layout.verdicts import LayoutFindings, judge_layout, score_layout
from .._loops.evidence import matched_cycle
from .._loops.prominence import prominent_bars
from .._loops.verdicts import deciding, status
from .loops import loops
from .question import Question


def _judged_loops(link: Link, question: Question) -> JudgedLoops:
    """Loops that merge are given as one, since a fold then lies between them."""
    if not question.options.judges("loops"):
        return JudgedLoops()
    pair = link.find_ring(question.options) or link.pairs[0]
    matches = pair.follow("X", prominent_bars(pair.modules["X"]).tolist())
    rows = {match.index: matched_cycle(match, "X")[0].ravel() for match in matches}
    each = [
        JudgedLoop(
            np.concatenate([rows[bar] for bar in (match.index, *deciding(match).merged_with)]),
            status(match) == "preserved",
        )
        for match in matches
    ]
    return JudgedLoops(each, loops(link, question._replace(wants_words=False)).report.recall)


def layout(link: Link, question: Question) -> LayoutFindings:
    """A clusterer lays out no rows, so it loses nothing here."""
    if link.labels is not None:
        return LayoutFindings(score=1.0, has_layout=False)
    _, y = find_clusters([link.views["X"], link.views["Y"]], question.options)
    x = layout_of(link.views["X"], question.options)
    pair = LayoutPair(x, y.tree, _judged_loops(link, question))
    return judge_layout(pair, question.labels) if question.wants_words else score_layout(pair)
