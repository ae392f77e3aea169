"""What the plots need to know of an estimator and its matches."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from .._checks.alignment import check_fitted_order
from .._checks.arguments import is_integer
from .._checks.table import Table
from .._drawing.coordinates import Coordinates, views_of
from .._drawing.style import COLOURS
from .._input.wrappers import steps_of
from .._loops.evidence import evidence, gather_evidence
from .._loops.score import invented_loops
from .._loops.verdicts import is_feature, status_by
from .._runtime.facade import core_of
from ..estimators import AnalogousBars, PersistentExtension
from ..estimators._base import Matcher, fitted_matching
from ..estimators._view_pairing import ViewPairing
from ..homology import Barcode
from ..matching import Extension, Match

# From left to right.
SIDES = ("X", "cross", "Y")


def fitted_matcher(estimator: Any) -> PersistentExtension | AnalogousBars:
    estimator = steps[-1].estimator if (steps := steps_of(estimator)) else estimator
    if not isinstance(estimator, PersistentExtension | AnalogousBars):
        raise TypeError(
            f"estimator is, or ends in, a {type(estimator).__name__}. Give a fitted "
            "PersistentExtension or AnalogousBars, or a pipeline or search that ends in one."
        )
    # It refuses one that is not fitted, or has no bars.
    fitted_matching(estimator)
    return estimator


def fitted_views(
    estimator: Matcher, given: Mapping[str, Any], n_components: int | None
) -> dict[str, Coordinates]:
    """`views_of` a fitted estimator, from the arguments of a display."""
    if n_components is not None and not (is_integer(n_components) and n_components in (2, 3)):
        raise ValueError(f"n_components={n_components!r} cannot be drawn. Give 2, 3 or None.")
    fitted = fitted_matching(estimator)
    for side, coordinates in given.items():
        has_own_rows = side == "Y" and not isinstance(fitted.pairing, ViewPairing)
        table = Table(coordinates, side)
        try:
            check_fitted_order(
                table, fitted.pairing.y_index if has_own_rows else fitted.pairing.index
            )
        except ValueError:
            raise ValueError(
                f"The index of {side} is not that of the fitted rows, and coordinates are "
                f"matched by position. Put {side} in the fitted order, as with "
                f"{side}.loc[index], or give {side}.to_numpy() if it is in that order already."
            ) from None
    return views_of(fitted.link, given, n_components)


def check_match(index: Any, name: str, n_matches: int) -> int:
    if not is_integer(index) or not 0 <= index < n_matches:
        remedy = f"Give an integer from 0 to {n_matches - 1}" if n_matches else "Give none"
        raise ValueError(f"{name} names match {index!r}, and there are {n_matches}. {remedy}.")
    return int(index)


def in_order_of_interest(matches: Sequence[Match]) -> list[int]:
    """Their indices: those of real loops, however faint, before those of noise."""
    return sorted(range(len(matches)), key=lambda index: not is_feature(core_of(matches[index])))


def choose(matches: Sequence[Match], which: int | Iterable[int] | None) -> dict[int, Match]:
    """The matches to draw, by index. By default, as many as there are colours."""
    if which is None:
        which = in_order_of_interest(matches)[: len(COLOURS)]
    listed = which if isinstance(which, Iterable) and not isinstance(which, str) else [which]
    indices = [check_match(index, "which", len(matches)) for index in listed]
    return {index: matches[index] for index in indices}


def extensions_of(match: Match) -> dict[str, Extension]:
    found = zip(SIDES, (match.to_x, match.to_cross, match.to_y), strict=True)
    return {side: extension for side, extension in found if extension is not None}


class Stop(NamedTuple):
    """A match in one barcode."""

    # The selected bar, or the baseline's long bars with the partner first. Empty where it is lost.
    bars: list[int]
    # The extension that arrives here, and the parameter at which one leaves.
    arrival: Extension | None
    psi: float | None


def stops(match: Match) -> dict[str, Stop]:
    """A lost match has no bars where it was lost, even if it met a short one by chance."""
    extensions = extensions_of(match)
    core = core_of(match)
    leaving = extensions[next(iter(core.ends))]
    found = {match.source: Stop([core.index], None, (match.to_cross or leaving).psi)}
    for side, extension in extensions.items():
        shown = evidence(core).get(side) or gather_evidence(core, side)
        is_lost = match.status == status_by(shown) == "lost"
        bars = [*shown.bars[:1], *sorted(shown.bars[1:])]
        psi = leaving.psi if side == "cross" else None
        found[side] = Stop([], None, None) if is_lost else Stop(bars, extension, psi)
    return {side: found[side] for side in SIDES if side in found}


def invented_bars(matches: Sequence[Match]) -> list[int]:
    """The prominent bars of Y that X lacks, where the matches start from X."""
    if not matches or matches[0].source != "X":
        return []
    return sorted(invented_loops(core_of(matches[0]).pair, "X"))


def _named(side: str, bars: Sequence[int]) -> str:
    listed = "+".join(map(str, sorted(bars)[:3])) + "+…" * (len(bars) > 3)
    return f"{side} bar{'s' * (len(bars) > 1)} {listed}"


def describe(match: Match) -> str:
    """Such as "X bar 0 → Y bar 1: preserved"."""
    found = stops(match)
    ends = sorted("XY", key=lambda side: side != match.source)
    reached = [_named(side, found[side].bars) for side in ends if found[side].bars]
    text = (" ↔ " if match.source == "cross" else " → ").join(reached)
    lost = " and ".join(side for side in ends if not found[side].bars)
    text = text or _named("cross", [core_of(match).index])
    return f"{text}: {match.status}{f' in {lost}' if lost else ''}"


def describe_rest(matches: Sequence[Match], listed: Iterable[int]) -> str:
    """Count the matches that a legend leaves out."""
    rest = set(range(len(matches))) - set(listed)
    n_lost = sum(matches[index].status == "lost" for index in rest)
    return f"and {len(rest):,} more, {n_lost:,} of them lost" if rest else ""


def endless(barcode: Barcode) -> str | None:
    """What its infinite bars are, if it has any. One barcode never has both kinds."""
    if barcode.censored.any():
        return "censored"
    return "infinite" if (barcode.deaths == float("inf")).any() else None
