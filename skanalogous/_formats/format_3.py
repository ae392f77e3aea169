"""From format 3 to format 4, which has views and links, remarks as values, and final records alone.

Of the answers that format 3 holds, the final ones become records. Two others are put among the
workings, which no pickle keeps, so that a summary can still be had without the distances.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._aspects import loops
from .._clusters import findings, verdicts
from .._comparison.link import Link
from .._comparison.view import View
from .._extension.extension import ClassExtension
from .._extension.match import BarMatch
from .._loops.long_bars import long_offsets
from .._loops.noise import spacing
from .._loops.pair import LoopPair, paired
from .._persistence.module import PersistenceModule
from .._records.frames import Column, unknown
from .._records.records import Remark
from .._reports.clusters import ClusterReport
from .._reports.details import ClusterDetails
from .._runtime.facade import core_of
from .._runtime.storage import State, Stored, is_known, migration, renamed, supply
from ..estimators._fitted import FittedMatching
from ..matching import Match
from ..matching._summary import NO_BAR, Summary, bar_columns
from ..metrics import EmbeddingsReport

renamed("Comparison", Link)


def _taken(answers: State, keys: dict[str, Any]) -> dict[tuple, Any]:
    """Those that are there, under their new keys."""
    return {(new,): answers[old] for old, new in keys.items() if old in answers}


@migration(3, PersistenceModule)
def _module(state: State) -> State:
    answers = state.pop("answers")
    phases = {key: phase for key, phase in answers.items() if key.startswith("phase of bar")}
    records: dict[tuple, Any] = {("phase", int(k.split()[-1])): p for k, p in phases.items()}
    if "_prominences_alone" in answers and "prominences" in answers:
        found = answers["prominences"]
        records["prominence",] = found, (answers["_prominences_alone"] > 0) & (found == 0)
    if state.pop("was_from_format_1", False):
        state["seeks_surfaces"] = False
    return state | {"records": records, "workings": _taken(answers, {"spacing": spacing})}


@migration(3, ClassExtension)
def _extension(state: State) -> State:
    workings = _taken(state.pop("answers"), {"long_offsets": long_offsets})
    return state | {"workings": workings}


@migration(3, BarMatch)
def _bar_match(state: State) -> State:
    answers = state.pop("answers")
    final = {"evidence": "evidence", "witness_bar": "witness bar", "phases_in_one_frame": "phases"}
    final |= {"cheap_loop_findings": "cheap harm", "loop_findings": "harm"}
    records = _taken(answers, final)
    if "_remarks_on_rows" in answers:
        records["few rows",] = tuple(_stored(text, {}) for text in answers["_remarks_on_rows"])
    return state | {"records": records}


@migration(3, Match)
def _match(state: State) -> State:
    core = paired(stored := state["core"])
    if is_known(stored, "routes"):
        supply(core, routes=stored.routes)
    return {"core": core}


@migration(3, Link)
def _link(state: State) -> State:
    views = {name: View(f, state["sides"].get(name)) for name, f in state["filtrations"].items()}
    for name, barcode in state["barcodes"].items():
        views[name].barcodes[barcode.dimension] = barcode
    pair = LoopPair({name: core_of(barcode) for name, barcode in state["barcodes"].items()})
    return {"views": views, "labels": None, "by_products": state["by_products"], "pairs": [pair]}


def share_pair(link: Link, matches: Sequence[Match]) -> None:
    """A fit's matches were read one by one, and each was given a pair of its own."""
    for match in matches:
        core_of(match).pair = link.pairs[0]


@migration(3, FittedMatching)
def _fitted(state: State) -> State:
    state["link"] = state.pop("comparison")
    share_pair(state["link"], state["matches"])
    return state


@migration(3, Summary)
def _summary(state: State) -> State:
    """Its text has the bars' indices, and its other numbers only rounded."""
    (header, *rows), numbers = state["_rows"], dict[str, Column]()
    for side in ("X", "Y", "cross"):
        if (heading := f"{side} bar") in header:
            cells = [row[header.index(heading)].partition(":")[0] for row in rows]
            bars = [NO_BAR if cell == "-" else (int(cell), *NO_BAR[1:]) for cell in cells]
            numbers |= bar_columns(side, bars)
    return state | {"_numbers": numbers | {"retention": unknown(len(rows))}}


class GroupVerdict(Stored):
    """A cluster's fate, which `_grouping` converts."""

    status: str
    partner: int
    pieces: list[Any]


@migration(3, findings.Grouping)
def _grouping(state: State) -> State:
    nowhere = np.empty(0, np.intp)
    fates = [
        verdicts.fate_of_group(v.status, v.partner, v.pieces, nowhere) for v in state["verdicts"]
    ]
    return {"groups": state["groups"], "fates": fates}


@migration(3, findings.ClusterFindings)
def _cluster_findings(state: State) -> State:
    remarks = findings.general_remarks(state["clusters"], state["labels"], state["statuses_y"])
    return state | {"remarks": remarks}


@migration(3, ClusterReport)
def _cluster_report(state: State) -> State:
    return state | {"_details": ClusterDetails(state["_findings"], state["_names"])}


def _factors(score: float, clusters: ClusterReport | None) -> dict[str, float]:
    """The score was the product of these two, or that of the loops alone."""
    if clusters is None:
        return {"loops": score}
    of_loops = min(score / clusters.score, 1) if clusters.score else np.nan
    return {"clusters": clusters.score, "loops": of_loops}


def _stored(text: str, marks: dict[str, Any]) -> Remark:
    """Those that name rows have them among the marks. Any other remark keeps its text."""
    for opening, kind, mark in (
        ("torn between", "tear", "tear"),
        ("touches or crosses itself", "pinch", "pinch"),
        ("folded onto itself", "fold", "pinch"),
    ):
        if text.startswith(opening):
            return Remark(kind, marks[mark])
    # A caption names the loop where its remark is about other bars.
    return Remark("stored phrase", groups={"X": ()} if " bar" in text else {}, values=(text,))


def _loop_fate(stored: Any) -> loops.LoopFate:
    remarks = [_stored(text, stored.marks) for text in stored.remarks]
    remarks += [Remark("stored note", values=(text,)) for text in stored.notes]
    places = tuple(Remark(kind, pairs) for kind, pairs in stored.marks.items())
    told = stored.is_feature, stored.is_plausible, places
    return loops.LoopFate(stored.status, tuple(remarks), *told)


@migration(3, EmbeddingsReport)
def _embeddings_report(state: State) -> State:
    cycles = state.pop("_invented")
    # These made a note, which a user could do nothing with.
    del state["_faint_losses"]
    names, findings = state["scores"], state["_findings"]
    general = {
        "clusters": {n: findings[n].remarks if n in findings else () for n in names},
        "loops": {n: loops.general_remarks(cycles.get(n, {})) for n in names},
    }
    fates = {name: list(map(_loop_fate, each)) for name, each in state["_fates"].items()}
    state["_details"] = {name: vars(each)["_details"] for name, each in state["clusters"].items()}
    state["_factors"] = {n: _factors(score, state["clusters"].get(n)) for n, score in names.items()}
    return state | {"_general": general, "_fates": fates, "layout_statuses": {}}
