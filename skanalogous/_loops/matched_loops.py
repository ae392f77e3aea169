"""The loop that a match finds on the other side, and the other matches between those sides."""

from typing import NamedTuple

from .._extension.extension import ClassExtension
from .._extension.match import BarMatch
from .._extension.methods import other_side
from .._extension.selection import classes_of_bar
from .._persistence.module import PersistenceModule
from .._runtime.storage import memoised, recorded
from .counterparts import Counterpart, counterpart_of, whole_life
from .long_bars import long_parts
from .pair import LoopPair, PairedMatch
from .prominence import is_prominent, prominent_bars
from .shapes import NOTHING, Shape, arrived_shape, bar_shape, support


class MatchedLoop(NamedTuple):
    """A loop on the other side, as plain values."""

    found: Counterpart
    # The long bars that it is a sum of, the counterpart first.
    parts: list[int]
    # Whether the counterpart is the extension's own partner.
    is_partner: bool
    before: Shape
    after: Shape
    # Of `before`, in `after`.
    shares: Shape
    # How far the other side has a prominent loop at all, if only faintly.
    support: float


@recorded("witness bar")
def witness_bar(match: BarMatch) -> int | None:
    """The position of the witness bar that the match goes through, or None.

    For the feature-centric method that is the partner, or the counterpart if that leads farther.
    """
    if "cross" not in match.extensions:
        return match.position if match.source == "cross" else None
    inward, (outward,) = match.extensions["cross"], match.ends.values()
    if is_prominent(outward.target, counterpart_of(outward).bar):
        return inward.partner
    bar = counterpart_of(inward).bar
    return inward.partner if bar is None else bar


@memoised
def last_leg(match: BarMatch, side: str) -> ClassExtension:
    """The extension into that side, or a new one from the witness bar that the rows voted for."""
    leg, inward = match.extensions[side], match.extensions.get("cross")
    if inward is None or side == "cross" or (bar := witness_bar(match)) in (None, inward.partner):
        return leg
    assert bar is not None
    return ClassExtension.of(classes_of_bar(leg.source, bar, "terminal"), leg.target)


def _wanted(match: BarMatch, side: str, before: Shape) -> Shape:
    """A coarse Y makes a witness bar as poor as itself, so Y must measure up to X's loop too."""
    if match.source == "cross" and side == "Y":
        to_x = match.ends["X"]
        bar = counterpart_of(to_x).bar
        if bar is not None and is_prominent(to_x.target, bar):
            return Shape(*map(max, before, bar_shape(to_x.target, bar, to_x, in_target=True)))
    return before


@memoised
def matched_loop(match: BarMatch, side: str, found: Counterpart) -> MatchedLoop:
    """For a counterpart in the target of the match's `last_leg`."""
    leg = last_leg(match, side)
    if found.bar is None:
        return MatchedLoop(found, [], False, NOTHING, NOTHING, NOTHING, 0.0)
    before, after = (
        bar_shape(match.module, match.position, match.first_leg),
        arrived_shape(leg, found),
    )
    shares = after.shares_of(_wanted(match, side, before))
    parts = long_parts(leg) if found.bar == leg.partner else [found.bar]
    how_far = (
        support(leg.target, found, shares) if is_prominent(match.module, match.position) else 0.0
    )
    return MatchedLoop(found, parts, found.bar == leg.partner, before, after, shares, how_far)


@memoised
def matched_loop_of(pair: LoopPair, source: str, position: int, side: str) -> MatchedLoop:
    """Of any bar's terminal match."""
    (match,) = pair.follow(source, [position])
    return matched_loop(match, side, counterpart_of(last_leg(match, side)))


@memoised
def _within(pair: LoopPair, x: PersistenceModule, y: PersistenceModule) -> LoopPair:
    """A witness complex and one of its sides, which are two views of the same rows."""
    return LoopPair({"X": x, "Y": y})


def reverse_match(match: PairedMatch, side: str, bar: int) -> MatchedLoop:
    """Of a bar of `side`, in the barcode that the match comes from."""
    if "cross" in (match.source, side):
        leg = match.extensions[side]
        return matched_loop_of(_within(match.pair, leg.target, leg.source), "X", bar, "Y")
    return matched_loop_of(match.pair, side, bar, other_side(side))


def leads_back_to(back: MatchedLoop, module: PersistenceModule) -> int | None:
    """The faint bar that a prominent loop of the other side comes from, if there is one."""
    bar = back.found.bar
    if bar is None or is_prominent(module, bar):
        return None
    # No order of the rows tells identical bars apart.
    return bar if module.bars.identical(bar).sum() == 1 else None


def counterpart_along(match: PairedMatch, side: str, leg: ClassExtension) -> Counterpart:
    """Noise can lead a faint bar astray, so it also gets a loop that leads back to it."""
    found, target = counterpart_of(leg), leg.target
    is_faint = match.source != "cross" and not is_prominent(match.module, match.position)
    if is_faint and leg.exists and not is_prominent(target, found.bar):
        for bar in prominent_bars(target).tolist():
            back = reverse_match(match, side, bar)
            if leads_back_to(back, match.module) == match.position:
                return whole_life(target, bar)._replace(agreement=back.found.agreement)
    return found


def counterpart_in(match: PairedMatch, side: str) -> Counterpart:
    """The part of the evidence that says which bar it is, and when it lives."""
    return counterpart_along(match, side, last_leg(match, side))
