"""The aspect of loops: which of X's bars Y keeps, and which it invents."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from .._comparison.faint_loops import faint_loop_of
from .._comparison.link import Link
from .._loops.advice import feature_name
from .._loops.pair import LoopPair, PairedMatch
from .._loops.prominence import prominent_bars
from .._loops.real_loops import measure_real_loops, real_loops
from .._loops.remarks import is_worth_describing, places_to_mark, remarks_on_loop
from .._loops.report import TopologyReport
from .._loops.score import invented_loops, measure
from .._loops.selection import candidate_matches
from .._loops.verdicts import is_feature, retention, status
from .._records.records import Fate, Findings, Remark
from .._types import Ints
from ..matching._phases import position_of_loop
from .question import Question


@dataclass(frozen=True, eq=False)
class LoopFate(Fate):
    # Whether the bar is prominent or revealed here, and whether it at least could be a loop.
    is_feature: bool = False
    is_plausible: bool = False
    # The tears and pinches for a figure to mark. They include some that no remark names.
    places: tuple[Remark, ...] = ()
    # NaN in a pickle of an earlier release.
    retention: float = np.nan


@dataclass(frozen=True, eq=False, kw_only=True)
class LoopFindings(Findings):
    """Bars go by their dimension and index."""

    report: TopologyReport
    fates: dict[tuple[int, int], LoopFate] = field(default_factory=dict)
    # The bars of Y that X lacks.
    invented: list[tuple[int, int]] = field(default_factory=list)


def _fate(match: PairedMatch, numbers: Mapping[int, int]) -> LoopFate:
    """`numbers` has the index that the report gives each matched bar."""
    if not is_worth_describing(match) and len(prominent_bars(match.module)):
        return LoopFate(status(match), retention=retention(match))
    # Among faint bars, another embedding may yet reveal that this one is a loop.
    remarks = tuple(
        replace(r, groups={"X": tuple(sorted(numbers.get(bar, bar) for bar in r.groups["X"]))})
        if "X" in r.groups
        else r
        for r in remarks_on_loop(match)
    )
    told = is_feature(match), is_worth_describing(match), tuple(places_to_mark(match))
    return LoopFate(status(match), remarks, *told, retention(match))


def _fates(pair: LoopPair, question: Question) -> dict[tuple[int, int], LoopFate]:
    x, n_jobs = pair.modules["X"], question.options.n_jobs
    if question.bars == "auto" and question.options.aspect is None:
        matches = pair.follow("X", real_loops(x).tolist(), n_jobs=n_jobs)
    elif question.bars == "auto":
        matches = candidate_matches(pair, "X", "terminal", n_jobs)
    else:
        positions = [x.bars.locate(bar) for k, bar in question.bars if k == x.dimension]
        matches = pair.follow("X", positions, n_jobs=n_jobs)
    # Identical bars are shared out by how they extend, but a report's column is one loop.
    numbers = {match.index: int(x.bars.index_of[position_of_loop(match)]) for match in matches}
    if set(numbers.values()) != numbers.keys():
        numbers = {bar: bar for bar in numbers}
    return {(x.dimension, numbers[match.index]): _fate(match, numbers) for match in matches}


def general_remarks(cycles: Mapping[tuple[int, int], Ints]) -> tuple[Remark, ...]:
    """`cycles` are those of the invented bars."""
    groups: dict[str, tuple[int, ...]] = {}
    for dimension, bar in cycles:
        groups[feature_name(dimension)] = (*groups.get(feature_name(dimension), ()), bar)
    edges = np.vstack([np.empty((0, 2), int), *(c for (k, _), c in cycles.items() if k == 1)])
    return (Remark("invented bars", edges, groups),) * bool(groups)


def _measured(link: Link, question: Question) -> tuple[TopologyReport, list[tuple[int, int]]]:
    """The report and, where words are wanted, the invented bars."""
    options, pairs = question.options, link.find_pairs(question.options)
    if options.aspect is not None:
        report, told = (
            measure(pairs, options.n_jobs, question.original),
            pairs * question.wants_words,
        )
        return report, [
            (pair.modules["Y"].dimension, bar)
            for pair in told
            for bar in sorted(invented_loops(pair, "X"))
        ]
    # A clusterer's centres are not on the rows of the ring, so there the faint bars stand for it.
    weighs_faint = link.labels is not None and faint_loop_of(link.views["X"], options) is not None
    report, bars = measure_real_loops(
        pairs[0], link.find_ring(options), options.n_jobs, weighs_faint
    )
    return report, [(1, bar) for bar in bars]


def loops(link: Link, question: Question) -> LoopFindings:
    """In all the dimensions that are asked for."""
    report, invented = _measured(link, question)
    rows = link.modules["X"].complex.rows
    report = replace(report, n_landmarks=None if rows is None else len(rows))
    if not question.wants_words:
        return LoopFindings(score=report.score, report=report)
    ring = link.find_ring(question.options) if question.bars == "auto" else None
    fates: dict[tuple[int, int], LoopFate] = {}
    for pair in link.pairs if ring is None else [ring.judged]:
        fates |= _fates(pair, question)
    cycles = {(k, bar): link.views["Y"].barcodes[k].cycle(bar).simplices for k, bar in invented}
    remarks = general_remarks(cycles)
    return LoopFindings(
        score=report.score, remarks=remarks, report=report, fates=fates, invented=invented
    )
