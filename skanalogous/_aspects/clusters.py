"""The aspect of clusters: which of X's clusters Y keeps, merges or splits."""

from .._clusters.pair import ClusterPair, LabelPair, TreePair
from .._clusters.verdicts import judge_clusters, score_clusters
from .._comparison.link import Link
from .._comparison.view import find_clusters
from .._loops.selection import kept_loops
from .._records.records import Findings
from .._types import Ints
from .question import Question


def clusters(link: Link, question: Question) -> Findings:
    """Where loops are judged too, the arcs of one that Y keeps are no clusters."""
    options, has_loops = question.options, question.options.judges("loops")

    def cycles() -> list[Ints]:
        if not has_loops:
            return []
        pairs = dict.fromkeys([link.find_pairs(options)[0], *(link.find_ring(options) or ())])
        return [rows for pair in pairs for rows in kept_loops(pair, options.n_jobs)]

    pair: ClusterPair
    if link.labels is None:
        x, y = find_clusters([link.views["X"], link.views["Y"]], options)
        pair = TreePair(x, y.tree, cycles)
    else:
        (x,) = find_clusters([link.views["X"]], options)
        pair = LabelPair(x, link.labels, cycles)
    # Beside loops, cutting a ring into arcs is a clusterer's job.
    counts_splits = link.labels is None or not has_loops
    if question.wants_words:
        return judge_clusters(pair, question.labels, counts_splits, options.judges("layout"))
    return score_clusters(pair, counts_splits, options.judges("layout"))
