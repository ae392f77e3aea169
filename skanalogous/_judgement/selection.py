"""Which bars are worth matching, where the user names none."""

from collections.abc import Sequence

import numpy as np

from .._extension.extension import ClassExtension
from .._extension.match import BarMatch
from .._extension.methods import Modules, match_bars, other_side
from .._extension.selection import Psi
from .._types import Ints
from .prominence import default_bars, prominent_bars
from .shapes import extension_trace
from .verdicts import is_feature, is_revealed, status


def sole_partners(extensions: Sequence[ClassExtension]) -> set[int]:
    """Their partners, but for those that no order of the rows tells from an identical bar."""
    return {
        extension.partner
        for extension in extensions
        if extension.partner is not None
        and extension.target.bars.identical(extension.partner).sum() == 1
    }


def traced_bars(backward: Sequence[BarMatch]) -> set[int]:
    """The bars that the other side's loops lead back to, where those could be real."""
    extensions = [extension for match in backward for extension in match.ends.values()]
    return sole_partners([e for e in extensions if extension_trace(e) > 0])


def candidate_matches(
    modules: Modules, source: str, psi: Psi, n_jobs: int | None
) -> list[BarMatch]:
    """Of the `default_bars` and, where none is prominent, of those that the other side points to.

    Under heavy noise, the real loop need not be among the longest bars.
    """
    own, positions = modules[source], default_bars(modules[source]).tolist()
    if source != "cross" and len(own.bars) > len(positions) and not len(prominent_bars(own)):
        other = other_side(source)
        loops = prominent_bars(modules[other]).tolist()
        traced = traced_bars(match_bars(modules, other, loops, "terminal", n_jobs))
        positions = own.bars.position_of[own.bars.indices([*{*positions, *traced}])].tolist()
    return match_bars(modules, source, positions, psi, n_jobs)


def default_matches(modules: Modules, source: str, psi: Psi, n_jobs: int | None) -> list[BarMatch]:
    """What bars="auto" gives. Beside a revealed loop, the other faint bars are left out."""
    own = modules[source]
    matches = candidate_matches(modules, source, psi, n_jobs)
    if len(prominent_bars(own)):
        return matches
    if any(map(is_revealed, matches)):
        return [m for m in matches if is_revealed(m) or own.bars.deaths[m.position] == np.inf]
    usual = default_bars(own)
    return [match for match in matches if match.position in usual]


def kept_loops(
    modules: Modules, n_jobs: int | None, matches: Sequence[BarMatch] | None = None
) -> list[Ints]:
    """The rows on the cycles of the loops that Y did not lose: in X, and in a Y of the same rows.

    `matches` are the `candidate_matches` from X, where those are at hand.
    """
    if not any(len(prominent_bars(modules[side])) for side in "XY"):
        return []
    if matches is None:
        matches = candidate_matches(modules, "X", "terminal", n_jobs)
    kept = [match for match in matches if is_feature(match) and status(match) != "lost"]
    sides = "X" if "cross" in modules else "XY"
    return [np.unique(match.cycle(side)[0]) for match in kept for side in sides]
