"""A comparison's score, over one or several dimensions, and with its clusters."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from .._clusters.sides import Sides
from .._clusters.tree import ClusterTree
from .._clusters.verdicts import cluster_score
from .._extension.methods import Modules
from .._loops.advice import warn_of_undefined_score
from .._loops.matched_loops import holding_matches
from .._loops.report import TopologyReport
from .._loops.score import measure
from .._loops.selection import kept_loops
from .._persistence.module import PersistenceModule
from .._spaces.base import Space
from .._types import Ints
from .cache import compute_reusing_x, reused_tree
from .clusters import cluster_tree, cluster_trees
from .comparison import Comparison
from .options import ComparisonOptions
from .views import compare_views


def with_clusters(report: TopologyReport, n_clusters: int, score: float) -> TopologyReport:
    """The report on loops alone, with the other factor of the default score."""
    both = round(report.score * score, 12)
    return replace(report, score=both, clusters=score, n_clusters=n_clusters)


def warn_if_nothing_to_keep(
    reports: Sequence[TopologyReport],
    x: PersistenceModule,
    further_causes: Sequence[str],
    side: str = "X",
) -> None:
    """Where X has no loop, none is revealed, and X has no clusters or they were not judged."""
    if any(r.n_prominent_x or r.n_revealed or (r.n_clusters or 0) > 1 for r in reports):
        return
    has_invented = any(report.precision < 1 for report in reports)
    of_clusters = [report.clusters for report in reports if report.clusters is not None]
    warn_of_undefined_score(x, side, has_invented, further_causes, min(of_clusters, default=None))


def _trees(
    options: ComparisonOptions, x: Space, y: Space, reuses_x: bool
) -> tuple[ClusterTree, ClusterTree]:
    if not reuses_x:
        return cluster_trees(options, x, y)
    of_x = reused_tree(options, x)
    return of_x, cluster_tree(options, y, of_x)


@holding_matches()
def report_on(
    comparison: Comparison,
    by_dimension: Sequence[ComparisonOptions],
    trees: Sequence[ClusterTree | Ints] = (),
    further_causes: Sequence[str] = (),
    *,
    reuses_x: bool = False,
) -> TopologyReport:
    """Clusters count if there are `trees`: that of X, and that of Y or a clusterer's labels.

    With `reuses_x`, what depends on X alone is kept for the next call, as a search needs.
    """
    compute = compute_reusing_x if reuses_x else Comparison.compute
    modules: list[Modules] = []
    for options in by_dimension:
        in_dimension = comparison.without_barcodes()
        compute(in_dimension, options)
        modules.append(in_dimension.modules)
    n_jobs, rows = by_dimension[0].n_jobs, comparison.sides["X"].rows
    report = measure(modules, n_jobs)
    if rows is not None:
        report = replace(report, n_landmarks=len(rows))
    if trees:
        x, y = trees
        assert isinstance(x, ClusterTree)
        sides = Sides(x, y, partial(kept_loops, modules[0], n_jobs))
        # Cutting a ring into arcs is a clusterer's job.
        score = cluster_score(sides, counts_splits=isinstance(y, ClusterTree))
        report = with_clusters(report, int(sides.clusters.max()) + 1, score)
    warn_if_nothing_to_keep([report], modules[-1]["X"], further_causes)
    return report


def report_on_views(
    by_dimension: Sequence[ComparisonOptions],
    x: Space,
    y: Space,
    further_causes: Sequence[str] = (),
    *,
    reuses_x: bool = False,
) -> TopologyReport:
    """Of two spaces on the same rows."""
    options = by_dimension[0]
    comparison = compare_views(options, x, y)
    trees = _trees(options, x, y, reuses_x) if options.judges_clusters else ()
    return report_on(comparison, by_dimension, trees, further_causes, reuses_x=reuses_x)


def score_of_views(
    part: str,
    by_dimension: Sequence[ComparisonOptions],
    x: Space,
    y: Space,
    further_causes: Sequence[str] = (),
    *,
    reuses_x: bool = False,
) -> float:
    """One part of `report_on_views`. That of the clusters needs no barcode."""
    if part == "clusters":
        return cluster_score(Sides(*_trees(by_dimension[0], x, y, reuses_x)))
    report = report_on_views(by_dimension, x, y, further_causes, reuses_x=reuses_x)
    return float(getattr(report, part))
