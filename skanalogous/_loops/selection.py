"""Which bars are worth matching, where the user names none."""

from collections.abc import Sequence

import numpy as np

from .._extension.methods import other_side
from .._extension.selection import Psi
from .._types import Ints
from .agreement import rows_joined_to
from .evidence import matched_cycle
from .matched_loops import leads_back_to, matched_loop_of
from .pair import LoopPair, PairedMatch
from .prominence import default_bars, prominent_bars
from .verdicts import deciding, is_feature, is_revealed, status


def bars_matched_back(pair: LoopPair, source: str, loops: Sequence[int]) -> set[int]:
    """The faint bars of the source that these loops of the other side lead back to."""
    backward = (matched_loop_of(pair, other_side(source), loop, source) for loop in loops)
    return {
        bar for back in backward if (bar := leads_back_to(back, pair.modules[source])) is not None
    }


def candidate_matches(
    pair: LoopPair, source: str, psi: Psi, n_jobs: int | None
) -> list[PairedMatch]:
    """Of the `default_bars` and, where none is prominent, of those that the other side points to.

    Under heavy noise, the real loop need not be among the longest bars.
    """
    own, positions = pair.modules[source], default_bars(pair.modules[source]).tolist()
    if source != "cross" and len(own.bars) > len(positions) and not len(prominent_bars(own)):
        matched_back = bars_matched_back(
            pair, source, prominent_bars(pair.modules[other_side(source)]).tolist()
        )
        positions = own.bars.position_of[own.bars.indices([*{*positions, *matched_back}])].tolist()
    return pair.follow(source, positions, psi, n_jobs)


def default_matches(pair: LoopPair, source: str, psi: Psi, n_jobs: int | None) -> list[PairedMatch]:
    """What bars="auto" gives. Beside a revealed loop, the other faint bars are left out."""
    own = pair.modules[source]
    matches = candidate_matches(pair, source, psi, n_jobs)
    if len(prominent_bars(own)):
        return matches
    if any(map(is_revealed, matches)):
        return [m for m in matches if is_revealed(m) or own.bars.deaths[m.position] == np.inf]
    usual = default_bars(own)
    return [match for match in matches if match.position in usual]


def _feature_matches(pair: LoopPair, n_jobs: int | None) -> list[PairedMatch]:
    """Of the prominent bars of X or, where it has none, of the faint ones that Y reveals."""
    x, y = pair.modules["X"], pair.modules["Y"]
    positions = prominent_bars(x).tolist()
    if not positions:
        matched_back = bars_matched_back(pair, "X", prominent_bars(y).tolist())
        positions = x.bars.position_of[x.bars.indices([*matched_back])].tolist()
    return list(filter(is_feature, pair.follow("X", positions, n_jobs=n_jobs)))


def kept_loops(pair: LoopPair, n_jobs: int | None) -> list[Ints]:
    """The rows on the cycles of the loops that Y did not lose: in X, and in a Y of the same rows.

    Each loop is also given with the rows beside it, and loops that merge as one, so that the score
    of clusters does not count the strands of a loop again.
    """
    kept = {m.index: m for m in _feature_matches(pair, n_jobs) if status(m) != "lost"}
    sides = "X" if "cross" in pair.modules else "XY"
    rows = {(bar, s): np.unique(matched_cycle(m, s)[0]) for bar, m in kept.items() for s in sides}
    merged = [
        np.union1d(rows[bar, "X"], rows[other, "X"])
        for bar, match in kept.items()
        for other in deciding(match).merged_with
        if status(match) == "merged" and other in kept
    ]
    beside = [rows_joined_to(match.module, match.position) for match in kept.values()]
    return [*rows.values(), *merged, *beside]
