"""A matching in words."""

from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from .._extension.methods import Modules, other_side
from .._loops.advice import (
    feature_name,
    hints_on_bars,
    is_of_series,
    likely_causes,
    unusual_settings,
)
from .._loops.evidence import evidence, position_in
from .._loops.long_bars import accounts_for
from .._loops.matched_loops import witness_bar
from .._loops.pair import PairedMatch
from .._loops.prominence import is_continuation, prominences, prominent_bars
from .._loops.remarks import remarks_on_match, remarks_on_rows, rivals
from .._loops.verdicts import is_feature, lives_on, retention, status
from .._persistence.module import PersistenceModule
from .._records.frames import Column, Frame, Tabular
from .._records.phrases import MOST_LISTED, notes_on, phrases
from .._records.records import STATUSES, Remark
from .._runtime.storage import Stored
from .._runtime.text import aligned, as_html, listed_bars

# `other` is the side on which a bar was sought, and `feature` what a bar stands for.
MEANINGS = {
    "preserved": "X and Y both have this {feature}.",
    "merged": "in {other} it has become one with another {feature}.",
    "split": "in {other} it has become several {feature}s.",
    "weakened": "{other} has only a trace of it, which is {damaged}less than half as clear.",
    "lost": "{other} {lacks}.",
    "revealed": "it is faint on one side, and the other side shows it clearly.",
    "ambiguous": "another long bar of {other} could as well be this {feature}, or a part of it.",
}
COLUMN_MEANINGS = {
    "bar": "a {feature}, with the scales (distances) at which it appears and disappears.",
    "cross bar": "a {feature} that runs through the links between X and Y.",
    "prominence": "how clearly the bar of {sides} stands out, from 0 to 1.",
    "retention": "how well the {feature} is kept, from 0 to 1.",
}
TO_CLUSTERS = 'To match clusters, set output="clusters".'
OF_GAPS = f"A bar is a gap, and says little of the rows on its two sides. {TO_CLUSTERS}"
NO_BAR = (-1, np.nan, np.nan, np.nan)
MOST_ROWS = 40
LINE_WIDTH = 100


def _explained(words: Collection[str], sides: Sequence[str], dimension: int) -> list[str]:
    """A line for each of the columns and results that a table uses. The source is `sides[0]`."""
    feature = feature_name(dimension)
    fields = {
        "feature": feature,
        "sides": " / ".join(sides),
        "other": "X or Y" if sides[0] == "cross" else other_side(sides[0]),
        "damaged": "torn, pinched or " * (dimension == 1),
        # Two sets of points may each have a loop, and not the same one.
        "lacks": f"has no {feature} that cross links to this one"
        if "cross" in sides
        else f"does not have this {feature}",
    }
    meanings = (MEANINGS | COLUMN_MEANINGS).items()
    return [f"{word}: {meaning.format(**fields)}" for word, meaning in meanings if word in words]


def _cell(module: PersistenceModule, position: int | None) -> str:
    if position is None:
        return "-"
    birth, death = module.bars.births[position], module.bars.deaths[position]
    end = f">{module.complex.threshold:.3g}" if module.censored[position] else f"{death:.3g}"
    return f"{module.bars.index_of[position]}: {birth:.3g} to {end}"


def _prominence(module: PersistenceModule, position: int | None) -> str:
    return "-" if position is None else f"{prominences(module)[position]:.2f}"


def bar_columns(side: str, numbers: Sequence[Sequence[float]]) -> dict[str, Column]:
    """From the index, birth, death and prominence of each match's bar on that side."""
    bars, *others = np.array(numbers, float).reshape(-1, len(NO_BAR)).T
    parts = zip(("bar", "birth", "death", "prominence"), (bars.astype(int), *others), strict=True)
    return {f"{side.lower()}_{name}": values for name, values in parts}


def _numbers(module: PersistenceModule, position: int | None) -> Sequence[float]:
    if position is None:
        return NO_BAR
    bars = module.bars
    return [of[position] for of in (bars.index_of, bars.births, bars.deaths, prominences(module))]


def _listed(side: str, bars: Sequence[int]) -> str:
    return listed_bars(side, bars, MOST_LISTED)


def _rivals(matches: Sequence[PairedMatch]) -> list[dict[str, list[int]]]:
    """For each match and side, the indices of the long offsets that no other match accounts for."""
    claimed = {
        (side, position_in(match, side))
        for match in filter(lives_on, matches)
        for side in match.ends
        if accounts_for(match, side, position_in(match, side))
    }
    return [
        {
            side: match.ends[side].target.bars.indices(bars)
            for side, found in rivals(match).items()
            if (bars := [bar for bar in found if (side, bar) not in claimed])
        }
        for match in matches
    ]


def _shared_partners(matches: Sequence[PairedMatch]) -> list[str]:
    """A note for each bar that is the partner of several that live on."""
    owners: dict[tuple[str, int], list[int]] = {}
    for match in filter(lives_on, matches):
        for side, found in evidence(match).items():
            if not found.merged_with:
                owners.setdefault((side, found.bars[0]), []).append(match.index)
    is_feature_centric = any("cross" in match.extensions for match in matches)
    hint = ' psi="prominent" may tell them apart.' * is_feature_centric
    return [
        f"Each of {_listed(matches[0].source, bars)} lives on as {side} bar {partner}.{hint}"
        for (side, partner), bars in owners.items()
        if len(bars) > 1
    ][:MOST_LISTED]


def _unshared_bars(modules: Modules, matches: Sequence[PairedMatch]) -> list[str]:
    """For witness bars, a note on each side's prominent bars that the table does not explain."""
    if set(prominent_bars(modules["cross"])) - {match.position for match in matches}:
        return []
    surviving = [match for match in matches if status(match) != "lost"]
    notes = []
    for side in "XY":
        reached = {bar for match in surviving for bar in evidence(match)[side].bars}
        loops = modules[side].bars.indices(prominent_bars(modules[side]))
        if bars := [bar for bar in loops if bar not in reached]:
            remedy = f'method="feature" with source="{side}" will tell.'
            notes.append(f"Prominent, and perhaps not shared: {_listed(side, bars)}. {remedy}")
    return notes


def _note_on_invented(source: str, bars: Sequence[int], dimension: int) -> str:
    named, feature = _listed(other_side(source), bars), feature_name(dimension)
    word = "invented" if source == "X" else "lost"
    return f"Prominent, and {word}: {named}. No {feature} of {source} accounts for that."


def _notes_on_continuations(
    module: PersistenceModule, side: str, matches: Sequence[PairedMatch]
) -> list[str]:
    """Why a long bar is not prominent: a selected one, or the longest."""
    positions = {*module.bars.position_of[:1].tolist(), *(m.position for m in matches[:MOST_ROWS])}
    return [
        f"{side} bar {index} is not another loop: it continues one whose strands run side by side."
        for index in module.bars.indices([p for p in positions if is_continuation(module, p)])
    ]


def _are_all_noise(modules: Modules, source: str, matches: Sequence[PairedMatch]) -> bool:
    """Bars that never die are not, and among time series even a real loop may not stand out."""
    own, ends = modules[source], (leg.target for match in matches for leg in match.ends.values())
    if any(map(is_of_series, [own, *ends])):
        return False
    if any(own.bars.deaths[match.position] == np.inf for match in matches):
        return False
    if source == "cross" and not own.dimension:
        # A stray row of each side makes a long cross bar. A shared gap shows in a side too.
        return not any(len(prominent_bars(modules[side])) for side in "XY")
    return not (len(prominent_bars(own)) or any(map(is_feature, matches)))


def _notes_on_noise(
    modules: Modules, source: str, matches: Sequence[PairedMatch], is_told_alone: bool
) -> list[str]:
    """Which of the selected bars may be noise, and what to do where all of them may."""
    own = modules[source]
    if not matches and len(own.bars):
        return [f"No bar of {source} was selected."]
    if not matches:
        verdict = f"{source} has no bars, so there is nothing to match."
        return [f"{verdict} {TO_CLUSTERS}" if is_told_alone else verdict]
    faint = [m.index for m in matches if not (is_feature(m) or is_continuation(own, m.position))]
    if is_told_alone or (not len(prominent_bars(own)) and len(faint) == len(matches)):
        # The user can do something about X, and not about the witness complex.
        data = modules["Y" if source == "Y" else "X"]
        argument = "metric_y" if source == "Y" else "metric"
        causes = [] if len(prominent_bars(data)) else likely_causes(data, argument)
        verdict = f"No bar of {source} stands out from noise; these may all be noise."
        if is_told_alone:
            feature = feature_name(own.dimension)
            subject = f"shared {feature}" if source == "cross" else f"{feature} of {source}"
            verdict = f"No {subject} stands out from noise. {TO_CLUSTERS}"
        elif is_of_series(data):
            verdict = f"No bar of {source} is prominent, but for time series that says little."
        return [verdict, *(f"- {cause}" for cause in causes)]
    return [f"Not prominent, and perhaps noise: {_listed(source, faint)}."] if faint else []


def _remarks(match: PairedMatch, others: dict[str, list[int]], on_rows: Sequence[Remark]) -> str:
    ambiguous = Remark("rivals", groups={side: tuple(bars) for side, bars in others.items()})
    remarks = [*remarks_on_match(match), *[ambiguous] * bool(others), *on_rows]
    return "; ".join(phrases(remarks))


class Summary(Tabular, Stored):
    """What became of each selected bar. It prints as a table, in a terminal or a notebook.

    Attributes
    ----------
    statuses : list of str
        Each match's `Match.status`. Where ``bars="auto"`` found no bar that stands out from noise,
        each is "noise", and there is no table.
    rivals : list of dict
        For each match, the other long bars that could as well be its partner, as
        ``{"Y": [bars]}``. A bar is left out if another selected bar, of at least half its
        life, lives on as it. The dict is empty unless the table says "ambiguous".

    Notes
    -----
    The one table of `to_frame` is "matches", with a row for each row of the printed table.
    """

    def __init__(
        self,
        title: str,
        modules: Modules,
        source: str,
        matches: Sequence[PairedMatch],
        invented: Mapping[int, float],
        notes: Sequence[str] = (),
        hides_noise: bool = False,
    ) -> None:
        """With `hides_noise`, bars that were selected for want of better ones get no table."""
        own, selected = modules[source], matches
        if is_noise := hides_noise and _are_all_noise(modules, source, matches):
            matches = []
        self.statuses = [status(match) for match in matches]
        self.rivals = _rivals(matches)
        counts = ", ".join(f"{side} has {len(module.bars)}" for side, module in modules.items())
        subject = f"{feature_name(own.dimension)}s{unusual_settings([own.dimension], own.prime)}"
        self._title = [f"{title}: {subject}", f"Bars found, however faint: {counts}."]
        sides = [source, *(side for side in modules if side != source)]
        self._rows = [[*(f"{side} bar" for side in sides), "prominence", "retention", "result", ""]]
        numbers: dict[str, list[Sequence[float]]] = {side: [] for side in modules}
        for match, others, on_rows in zip(
            matches, self.rivals, remarks_on_rows(matches), strict=True
        ):
            bars = {"cross": witness_bar(match)}
            bars |= {side: position_in(match, side) for side in match.ends}
            bars[source] = match.position
            for side, module in modules.items():
                numbers[side].append(_numbers(module, bars[side]))
            cells = [_cell(modules[side], bars[side]) for side in sides]
            cells.append(" / ".join(_prominence(modules[side], bars[side]) for side in sides))
            self._rows.append(
                [*cells, f"{retention(match):.2f}", status(match), _remarks(match, others, on_rows)]
            )
        self._numbers = {k: v for s in modules for k, v in bar_columns(s, numbers[s]).items()}
        self._numbers["retention"] = np.array(list(map(retention, matches)), float)

        used = {*self.statuses, *(["ambiguous"] * any(self.rivals))}
        told = [remark for match in matches for remark in remarks_on_match(match)]
        used |= {remark.kind for remark in told} & {"revealed"}
        if matches:
            used |= {"bar", "prominence", "retention", *["cross bar"] * ("cross" in modules)}
        self._notes = _explained(used, sides, own.dimension)
        self._notes += notes_on(told)
        self._notes += _shared_partners(matches)
        if source == "cross":
            self._notes += _unshared_bars(modules, matches)
        elif invented:
            self._notes.append(_note_on_invented(source, sorted(invented), own.dimension))
        self._notes += _notes_on_continuations(own, source, matches)
        self._notes += _notes_on_noise(modules, source, selected, is_noise)
        self._notes += [] if "preserved" in self.statuses else hints_on_bars(modules)
        self._notes += [OF_GAPS] * (own.dimension == 0 and not is_noise)
        self._notes += notes
        if is_noise:
            self.statuses, self.rivals = ["noise"] * len(selected), [{} for _ in selected]

    def _frames(self) -> dict[str, Callable[[], Frame]]:
        words, remarks = ([row[column] for row in self._rows[1:]] for column in (-2, -1))
        return {"matches": lambda: Frame(self._numbers | {"status": words, "remarks": remarks})}

    def __repr__(self) -> str:
        rows = self._rows[: MOST_ROWS + 1] if len(self._rows) > 1 else []
        table = aligned(rows, LINE_WIDTH).splitlines()
        if len(self.statuses) > MOST_ROWS:
            rest = self.statuses[MOST_ROWS:]
            counts = [f"{rest.count(word)} {word}" for word in STATUSES if word in rest]
            table.append(f"... and {len(rest)} more: {', '.join(counts)}.")
        return "\n\n".join("\n".join(part) for part in (self._title, table, self._notes) if part)

    def __contains__(self, text: str) -> bool:
        return text in repr(self)

    def _repr_html_(self) -> str:
        title, counts = self._title
        return as_html(title, [self._rows] * (len(self._rows) > 1), self._notes, subtitle=counts)
