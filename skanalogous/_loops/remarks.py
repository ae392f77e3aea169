"""What became of a loop, in the words of a summary."""

from collections.abc import Sequence

from .._extension.match import BarMatch
from .._phases.rows import pairs_of_rows
from .._runtime.storage import remembered_answer
from .._types import Ints
from .constants import N_CYCLE_POINTS
from .damage import cheap_findings, findings
from .few_rows import count_rows_of_loop
from .followed import module_of, sides_of
from .prominence import is_prominent, prominent_bars

TIMES = {2: "twice", 3: "three times", 4: "four times"}
MOST_MARKS, MOST_COUNTED = 6, 12


def _places(match: BarMatch, pairs: Ints) -> str:
    first, second = pairs_of_rows(match.module.complex, pairs)[0]
    others = ", and elsewhere" if len(pairs) > 1 else ""
    return f"rows {first} and {second}{others}"


def _wound(turns: int) -> str:
    return "wound " + TIMES.get(turns, f"{turns} times")


def loop_remarks(match: BarMatch) -> list[str]:
    """Where the other side tore or pinched the loop, or how it wound it. Empty if it is intact."""
    found, remarks = cheap_findings(match), []
    if found.wound_bar is not None:
        side = sides_of(match)[1]
        bar = module_of(match, side).bars.index_of[found.wound_bar]
        remarks.append(f"{_wound(found.turns)} around {side} bar {bar}")
    elif found.damage is not None and found.damage.is_scrambled:
        remarks.append("scrambled")
    if (damage := found.places) is None:
        return remarks
    if len(damage.tears):
        remarks.append(f"torn between {_places(match, damage.tears)}")
    if damage.is_folded:
        remarks.append("folded onto itself")
    elif len(damage.pinches):
        remarks.append(f"touches or crosses itself at {_places(match, damage.pinches)}")
    return remarks


@remembered_answer("_remarks_on_rows")
def _remarks_on_rows(match: BarMatch) -> list[str]:
    """How many rows make the selected loop, if they are few.

    A count may take a phase, so the smallest holes get none, and nor does data without a loop.
    """
    module, position = match.module, match.position
    if module.dimension != 1 or match.source == "cross" or not len(prominent_bars(module)):
        return []
    is_long = 2 * len(module.bar_cycle(position).simplices) >= N_CYCLE_POINTS
    counts = (
        count_rows_of_loop(module, position) if is_long or is_prominent(module, position) else None
    )
    return [] if counts is None else ["a loop of {:,} of the {:,} rows".format(*counts)]


def remarks_on_rows(matches: Sequence[BarMatch]) -> list[list[str]]:
    """For each match. A count may take a phase, so a long table has none."""
    return [_remarks_on_rows(match) if len(matches) <= MOST_COUNTED else [] for match in matches]


def pairs_to_show(match: BarMatch) -> dict[str, Ints]:
    """The rows to mark in a picture, under "tear" and "pinch", where there are any."""
    damage = findings(match).places if match.module.dimension == 1 else None
    if damage is None:
        return {}
    n_pinches = 1 if damage.is_folded else MOST_MARKS
    found = {"tear": damage.tears[:MOST_MARKS], "pinch": damage.pinches[:n_pinches]}
    return {kind: pairs_of_rows(match.module.complex, p) for kind, p in found.items() if len(p)}


def loop_notes(match: BarMatch, lives_on: bool) -> list[str]:
    """Sentences for beneath the table, where `loop_remarks` needs explaining.

    `lives_on` says whether the result beside those remarks is preserved, merged or split.
    """
    found = cheap_findings(match)
    damage, wound_bar, turns = found
    prime = match.module.prime
    if wound_bar is not None and turns % prime:
        fact = f"coeff={prime} counts that as the same loop" if lives_on else "it still goes around"
        return [f"{_wound(turns)}: {fact}, though distant rows now lie side by side."]
    if wound_bar is not None and wound_bar != match.ends[sides_of(match)[1]].partner:
        other_prime = next(p for p in (3, 5, 7) if turns % p)
        return [
            f"{_wound(turns)}: it still goes around, but coeff={prime} counts that as no loop. "
            f"coeff={other_prime} matches it."
        ]
    if wound_bar is None and damage is not None and damage.is_scrambled:
        return ["scrambled: neighbours on the loop are hardly nearer than any two of its rows."]
    return []
