"""The aspect of clusters: which of X's clusters Y keeps, merges or splits."""

from .._clusters.pair import LabelPair, TreePair
from .._clusters.verdicts import ClusterFindings, judge_clusters
from .._comparison.link import Link
from .._comparison.view import find_clusters
from .._loops.selection import kept_loops
from .._types import Ints
from .question import Question


def clusters(link: Link, question: Question) -> ClusterFindings:
    """Where loops are judged too, the arcs of one that Y keeps are no clusters."""
    options, has_loops = question.options, question.options.judges("loops")

    def cycles() -> list[Ints]:
        return kept_loops(link.find_pairs(options)[0], options.n_jobs) if has_loops else []

    if link.labels is None:
        x, y = find_clusters([link.views["X"], link.views["Y"]], options)
        return judge_clusters(TreePair(x, y.tree, cycles), question.labels, counts_splits=True)
    (x,) = find_clusters([link.views["X"]], options)
    # Beside loops, cutting a ring into arcs is a clusterer's job.
    pair = LabelPair(x, link.labels, cycles)
    return judge_clusters(pair, question.labels, counts_splits=not has_loops)
