"""Stage 5: what is told of a loop beside its word."""

from collections.abc import Sequence

from .._phases.rows import pairs_of_rows
from .._records.records import Remark
from .._runtime.storage import recorded
from .constants import ROUND_ENOUGH, UNCHANGED, WEAKENED_BELOW
from .evidence import Evidence, evidence
from .few_rows import remark_on_rows_of_loop
from .followed import module_of, sides_of
from .harm import Harm, cheap_harm, harm
from .harm_constants import N_CYCLE_POINTS
from .long_bars import long_offsets
from .matched_loops import witness_bar
from .pair import PairedMatch
from .prominence import is_prominent, prominences, prominent_bars
from .shapes import plausibility
from .verdicts import deciding, is_feature, is_revealed, lives_on, status, status_by

# The places of one kind that a remark holds, and the matches of a table whose rows are counted.
MOST_PLACES, MOST_COUNTED = 6, 12


def _places(match: PairedMatch, found: Harm) -> list[Remark]:
    """Any one pair of rows shows a fold."""
    if (damage := found.places) is None:
        return []
    places = {"tear": damage.tears[:MOST_PLACES]}
    places |= {"fold": damage.pinches[:1]} if damage.is_folded else {"pinch": damage.pinches}
    complex = match.module.complex
    return [Remark(k, pairs_of_rows(complex, p[:MOST_PLACES])) for k, p in places.items() if len(p)]


def places_to_mark(match: PairedMatch) -> list[Remark]:
    """A picture also marks those that take a search for shortest paths."""
    return _places(match, harm(match)) if match.module.dimension == 1 else []


def _winding(match: PairedMatch, wound_bar: int, turns: int) -> Remark:
    side, prime = sides_of(match)[1], match.module.prime
    if turns % prime:
        kind = "wound and kept" if lives_on(match) else "wound and harmed"
    else:
        kind = "wound" if wound_bar == match.ends[side].partner else "wound to zero"
    bar = int(module_of(match, side).bars.index_of[wound_bar])
    other_prime = next(p for p in (3, 5, 7) if turns % p)
    return Remark(kind, groups={side: (bar,)}, values=(turns, prime, other_prime))


def remarks_on_harm(match: PairedMatch) -> list[Remark]:
    """Where the other side tore or pinched the loop, or how it wound it. Empty if it is intact."""
    found = cheap_harm(match)
    if found.wound_bar is not None:
        return [_winding(match, found.wound_bar, found.turns), *_places(match, found)]
    is_scrambled = found.damage is not None and found.damage.is_scrambled
    return [Remark("scrambled")] if is_scrambled else _places(match, found)


def _shortfall(found: Evidence) -> list[Remark]:
    """Why a loop that is not lost earns less than full credit, where no tear or pinch says so."""
    shares = {"life": found.life, "width": found.width, "closure": found.closure}
    if status_by(found) == "lost" or found.n_tears or found.n_pinches:
        return []
    if found.support < WEAKENED_BELOW:
        return [Remark("support")]
    if min(shares.values()) < UNCHANGED:
        return [Remark(min(shares, key=shares.__getitem__))]
    return [Remark("roundness")] * (found.roundness < ROUND_ENOUGH)


def is_worth_describing(match: PairedMatch) -> bool:
    """Whether it is a feature, or damaged, or the longest of faint bars and could be a loop."""
    if is_feature(match) or any(end.n_tears + end.n_pinches for end in evidence(match).values()):
        return True
    is_best_guess = match.index == 0 and not len(prominent_bars(match.module))
    return is_best_guess and plausibility(match.module) == 1


def remarks_on_loop(match: PairedMatch) -> list[Remark]:
    """What became of its shape, for a match that `is_worth_describing`."""
    found, remarks = deciding(match), remarks_on_harm(match)
    if found.merged_with:
        remarks.append(Remark("as one", groups={match.source: found.merged_with}))
    is_loop = is_feature(match) and match.module.dimension == 1
    return remarks + (_shortfall(found) if is_loop else [])


def _is_called_revealed(match: PairedMatch) -> bool:
    """A faint witness bar between two prominent loops has revealed nothing to the user."""
    is_clear_on_both = len(match.ends) > 1 and all(e.is_revealed for e in evidence(match).values())
    return is_revealed(match) and not is_clear_on_both


@recorded("remarks")
def remarks_on_match(match: PairedMatch) -> tuple[Remark, ...]:
    """What a summary says of it, whatever the other matches are."""
    remarks = remarks_on_loop(match) if is_worth_describing(match) else []
    remarks += [Remark("revealed")] * _is_called_revealed(match)
    for side, extension in match.ends.items():
        if len(parts := evidence(match)[side].bars) > 1 and status(match) == "split":
            remarks.append(Remark("parts", groups={side: tuple(sorted(parts))}))
        elif parts:
            continue
        elif "cross" in match.extensions and match.extensions["cross"].partner is None:
            remarks.append(Remark("not in cross"))
        elif not extension.exists:
            kind = "beyond threshold" if extension.target.complex.is_truncated else "never closes"
            remarks.append(Remark(kind, groups={side: ()}))
    return tuple(remarks)


@recorded("rivals")
def rivals(match: PairedMatch) -> dict[str, list[int]]:
    """By side, the positions of the other long bars that could as well be its partner."""
    ends = {} if status(match) == "lost" else match.ends
    return {side: long_offsets(extension) for side, extension in ends.items()}


@recorded("few rows")
def _few_rows(match: PairedMatch) -> tuple[Remark, ...]:
    """A count may take a phase, so the smallest holes get none, nor does data without a loop."""
    module, position = match.module, match.position
    if module.dimension != 1 or match.source == "cross" or not len(prominent_bars(module)):
        return ()
    is_long = 2 * len(module.bar_cycle(position).simplices) >= N_CYCLE_POINTS
    is_counted = is_long or is_prominent(module, position)
    remark = remark_on_rows_of_loop(module, position) if is_counted else None
    return () if remark is None else (remark,)


def remarks_on_rows(matches: Sequence[PairedMatch]) -> list[tuple[Remark, ...]]:
    """For each match, how many rows make its loop, if they are few. A long table has none."""
    return [_few_rows(match) if len(matches) <= MOST_COUNTED else () for match in matches]


def complete_records(match: PairedMatch) -> None:
    """Work out what a summary asks of a match, so that a pickle can give it without reducing."""
    for record in (remarks_on_match, rivals, witness_bar):
        record(match)
    for extension in match.extensions.values():
        prominences(extension.target)
