"""Asking the aspects, and the score that their findings make."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from .._comparison.link import Link
from .._loops.advice import warn_of_undefined_score
from .._loops.report import TopologyReport
from .._persistence.module import PersistenceModule
from .._records.records import Findings
from .clusters import clusters
from .layout import layout
from .loops import loops
from .question import Question

# In the order in which a report prints their remarks.
ASPECTS: dict[str, Callable[[Link, Question], Findings]] = {
    "clusters": clusters,
    "layout": layout,
    "loops": loops,
}

# By aspect, its kind of `Findings`.
Judgement: TypeAlias = dict[str, Any]


def judge(link: Link, question: Question) -> Judgement:
    """By each aspect that the question's options ask for."""
    asked = filter(question.options.judges, ASPECTS)
    return {name: ASPECTS[name](link, question) for name in asked}


def score_of(found: Judgement) -> float:
    return round(math.prod(findings.score for findings in found.values()), 12)


def report_of(found: Judgement) -> TopologyReport:
    """Where loops were judged."""
    report = replace(found["loops"].report, score=score_of(found))
    if "clusters" not in found:
        return report
    of_clusters, of_layout = found["clusters"], found["layout"]
    report = replace(report, clusters=of_clusters.score, n_clusters=of_clusters.n_clusters)
    return replace(report, layout=of_layout.score, has_layout=of_layout.has_layout)


def warn_if_nothing_to_keep(
    reports: Sequence[TopologyReport],
    x: PersistenceModule,
    further_causes: Sequence[str],
    side: str = "X",
) -> None:
    """Where X has no loop, none is revealed, and X has no clusters or layout that count."""
    if any(
        r.n_prominent_x or r.n_revealed or r.has_layout or (r.n_clusters or 0) > 1 for r in reports
    ):
        return
    has_invented = any(report.precision < 1 for report in reports)
    of_clusters = [report.clusters for report in reports if report.clusters is not None]
    warn_of_undefined_score(x, side, has_invented, further_causes, min(of_clusters, default=None))


def report_on(link: Link, question: Question, further_causes: Sequence[str] = ()) -> TopologyReport:
    """It warns where the score says little, and adds the `further_causes` to the likely ones."""
    report, side = report_of(judge(link, question)), question.original
    warn_if_nothing_to_keep([report], link.pairs[-1].modules[side], further_causes, side)
    return report


def part_of(part: str, link: Link, question: Question, further_causes: Sequence[str] = ()) -> float:
    """One number of `report_on`, or the score of an aspect that is judged alone."""
    if part in ASPECTS:
        return ASPECTS[part](link, question).score
    return float(getattr(report_on(link, question, further_causes), part))
