"""The aspect of clusters: which of X's clusters Y keeps, merges or splits."""

from .._clusters.among import with_groups_around
from .._clusters.clustering import judge_clustering, score_clustering
from .._clusters.findings import ClusterScore
from .._clusters.pair import ClusterPair, Original
from .._clusters.verdicts import judge_clusters, score_clusters
from .._comparison.link import Link
from .._comparison.view import clusters_of, distances_of, find_trees
from .._loops.selection import kept_loops
from .._records.records import Findings
from .._runtime.storage import supply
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

    views = [link.views[name] for name in ("XY" if link.labels is None else "X")]
    trees = find_trees(views, options)
    own, space = clusters_of(views[0], options), distances_of(views[0])
    if link.labels is None:
        pair = ClusterPair(own, space, trees[1], cycles)
        if not pair.has_cycles:
            supply(link, plain_clusters=pair)
        if question.wants_words:
            found = judge_clusters(pair, question.labels, options.judges("layout"))
            return with_groups_around(found, pair.y)
        return score_clusters(pair, options.judges("layout"))
    x = Original(own, space, cycles() if own.labels.any() else ())
    if question.wants_words:
        return with_groups_around(judge_clustering(x, link.labels, question.labels), x.tree)
    # Beside loops, cutting a ring into arcs is a clusterer's job.
    score = score_clustering(x, link.labels, counts_splits=not has_loops)
    return ClusterScore(score=score, n_clusters=int(x.clusters.max()) + 1)
