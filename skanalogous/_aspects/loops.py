"""The aspect of loops: which of X's bars Y keeps, and which it invents."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from .._comparison.link import Link
from .._loops.advice import feature_name
from .._loops.pair import LoopPair, PairedMatch
from .._loops.prominence import prominent_bars
from .._loops.remarks import is_worth_describing, places_to_mark, remarks_on_loop
from .._loops.report import TopologyReport
from .._loops.score import invented_loops, measure
from .._loops.selection import candidate_matches
from .._loops.verdicts import is_feature, status
from .._records.records import Fate, Findings, Remark
from .._runtime.facade import facade_of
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
        return LoopFate(status(match))
    # Among faint bars, another embedding may yet reveal that this one is a loop.
    remarks = tuple(
        replace(r, groups={"X": tuple(sorted(numbers.get(bar, bar) for bar in r.groups["X"]))})
        if "X" in r.groups
        else r
        for r in remarks_on_loop(match)
    )
    places = tuple(places_to_mark(match))
    return LoopFate(status(match), remarks, is_feature(match), is_worth_describing(match), places)


def _fates(pair: LoopPair, question: Question) -> dict[tuple[int, int], LoopFate]:
    x, n_jobs = pair.modules["X"], question.options.n_jobs
    if question.bars == "auto":
        matches = candidate_matches(pair, "X", "terminal", n_jobs)
    else:
        positions = [x.bars.locate(bar) for k, bar in question.bars if k == x.dimension]
        matches = pair.follow("X", positions, n_jobs=n_jobs)
    # Identical bars are shared out by how they extend, but a report's column is one loop.
    numbers = {match.index: int(x.bars.index_of[position_of_loop(match)]) for match in matches}
    if set(numbers.values()) != numbers.keys():
        numbers = {bar: bar for bar in numbers}
    return {(x.dimension, numbers[match.index]): _fate(match, numbers) for match in matches}


def general_remarks(
    cycles: Mapping[tuple[int, int], Ints], faint_loss: float
) -> tuple[Remark, ...]:
    """`cycles` are those of the invented bars, and `faint_loss` is what faint bars cost."""
    groups: dict[str, tuple[int, ...]] = {}
    for dimension, bar in cycles:
        groups[feature_name(dimension)] = (*groups.get(feature_name(dimension), ()), bar)
    edges = np.vstack([np.empty((0, 2), int), *(c for (k, _), c in cycles.items() if k == 1)])
    invented, lost = (
        Remark("invented bars", edges, groups),
        Remark("faint loss", values=(faint_loss,)),
    )
    return (*[invented] * bool(groups), *[lost] * bool(faint_loss))


def loops(link: Link, question: Question) -> LoopFindings:
    """In all the dimensions that are asked for."""
    pairs, rows = link.find_pairs(question.options), link.modules["X"].complex.rows
    report = measure(pairs, question.options.n_jobs, question.original)
    report = replace(report, n_landmarks=None if rows is None else len(rows))
    if not question.wants_words:
        return LoopFindings(score=report.score, report=report)
    fates: dict[tuple[int, int], LoopFate] = {}
    cycles: dict[tuple[int, int], Ints] = {}
    for pair in pairs:
        y = facade_of(pair.modules["Y"])
        fates |= _fates(pair, question)
        cycles |= {
            (y.dimension, b): y.cycle(b).simplices for b in sorted(invented_loops(pair, "X"))
        }
    has_faint_loss = not report.n_prominent_x and round(report.recall, 2) < 1
    remarks = general_remarks(cycles, (1 - report.recall) * has_faint_loss)
    return LoopFindings(
        score=report.score, remarks=remarks, report=report, fates=fates, invented=list(cycles)
    )
