"""The loop that a match finds on the other side, and the other matches between those sides."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary, WeakValueDictionary, ref

from .._extension.extension import ClassExtension
from .._extension.match import BarMatch
from .._extension.methods import Modules, match_bars, other_side
from .._extension.selection import Psi, classes_of_bar
from .._persistence.module import PersistenceModule
from .._runtime.storage import remembered_answer
from .constants import LOST_BELOW
from .counterparts import Counterpart, counterpart_of, whole_life
from .long_bars import long_parts
from .prominence import is_prominent, prominent_bars
from .shapes import NOTHING, Shape, arrived_shape, bar_shape, support

Value = TypeVar("Value")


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


def _once(values: dict[tuple, Any], key: tuple, compute: Callable[[], Value]) -> Value:
    return values[key] if key in values else values.setdefault(key, compute())


@remembered_answer("witness_bar")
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


def last_leg(match: BarMatch, side: str) -> ClassExtension:
    """The extension into that side, or a new one from the witness bar that the rows voted for."""
    leg, inward = match.extensions[side], match.extensions.get("cross")
    if inward is None or side == "cross" or (bar := witness_bar(match)) in (None, inward.partner):
        return leg
    assert bar is not None
    extend = partial(ClassExtension.of, classes_of_bar(leg.source, bar, "terminal"), leg.target)
    return _once(match.workings, ("last leg", side), extend)


def _wanted(match: BarMatch, side: str, before: Shape) -> Shape:
    """A coarse Y makes a witness bar as poor as itself, so Y must measure up to X's loop too."""
    if match.source == "cross" and side == "Y":
        to_x = match.ends["X"]
        bar = counterpart_of(to_x).bar
        if bar is not None and is_prominent(to_x.target, bar):
            return Shape(*map(max, before, bar_shape(to_x.target, bar, to_x, in_target=True)))
    return before


def matched_loop(match: BarMatch, side: str, found: Counterpart) -> MatchedLoop:
    """For a counterpart in the target of the match's `last_leg`."""
    key = "matched loop", side, found
    return _once(match.workings, key, partial(_matched_loop, match, side, found))


def _matched_loop(match: BarMatch, side: str, found: Counterpart) -> MatchedLoop:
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


class _Known(NamedTuple):
    """Of one pair of sides. It holds no module alive."""

    matches: WeakValueDictionary[tuple[str, int], BarMatch]
    values: dict[tuple, Any]


_by_target: WeakKeyDictionary[PersistenceModule, dict[tuple, _Known]] = WeakKeyDictionary()
_holder: ContextVar[list[BarMatch] | None] = ContextVar("holder", default=None)


@contextmanager
def holding_matches() -> Iterator[None]:
    """Hold all that `follow` makes meanwhile. The modules cannot, as a match refers to them."""
    token = _holder.set([] if (outer := _holder.get()) is None else outer)
    try:
        yield
    finally:
        _holder.reset(token)


def _known(modules: Modules) -> _Known:
    others = tuple(ref(modules[side]) for side in ("X", "cross") if side in modules)
    by_others = _by_target.setdefault(modules["Y"], {})
    return _once(by_others, others, lambda: _Known(WeakValueDictionary(), {}))


def modules_of(match: BarMatch) -> Modules:
    """Those that `match_bars` made it from."""
    modules = {side: extension.target for side, extension in match.extensions.items()}
    if match.source == "Y" and "cross" in modules:
        modules["cross"] = modules["cross"].dual
    return modules | {match.source: match.module}


def follow(
    modules: Modules,
    source: str,
    positions: Sequence[int],
    psi: Psi = "terminal",
    n_jobs: int | None = None,
) -> list[BarMatch]:
    """`match_bars`, which extends no bar again while someone still holds its terminal match."""
    if psi != "terminal":
        return match_bars(modules, source, positions, psi, n_jobs)
    held = _known(modules).matches
    found = {position: held.get((source, position)) for position in positions}
    missing = [position for position, match in found.items() if match is None]
    for match in match_bars(modules, source, missing, psi, n_jobs) if missing else ():
        found[match.position] = held[source, match.position] = match
        if (holder := _holder.get()) is not None:
            holder.append(match)
    return [each for position in positions if (each := found[position])]


def cached(modules: Modules, key: tuple, compute: Callable[[], Value]) -> Value:
    """A plain value about these modules, which is computed on first use."""
    return _once(_known(modules).values, key, compute)


def matched_loop_of(modules: Modules, source: str, position: int, side: str) -> MatchedLoop:
    """Of any bar's terminal match."""

    def compute() -> MatchedLoop:
        (match,) = follow(modules, source, [position])
        return matched_loop(match, side, counterpart_of(last_leg(match, side)))

    return cached(modules, ("matched loop", source, position, side), compute)


def reverse_match(match: BarMatch, side: str, bar: int) -> MatchedLoop:
    """Of a bar of `side`, in the barcode that the match comes from."""
    modules = modules_of(match)
    if "cross" in (match.source, side):
        # A witness complex and one of its sides are two views of the same rows.
        leg = match.extensions[side]
        return matched_loop_of({"X": leg.target, "Y": leg.source}, "X", bar, "Y")
    return matched_loop_of(modules, side, bar, other_side(side))


def leads_back_to(back: MatchedLoop, module: PersistenceModule) -> int | None:
    """The faint bar that a prominent loop of the other side comes from, if there is one."""
    bar = back.found.bar
    if bar is None or back.support < LOST_BELOW or is_prominent(module, bar):
        return None
    # No order of the rows tells identical bars apart.
    return bar if module.bars.identical(bar).sum() == 1 else None


def counterpart_along(match: BarMatch, side: str, leg: ClassExtension) -> Counterpart:
    """Noise can lead a faint bar astray, so it also gets a loop that leads back to it."""
    found, target = counterpart_of(leg), leg.target
    is_faint = match.source != "cross" and not is_prominent(match.module, match.position)
    if is_faint and leg.exists and not is_prominent(target, found.bar):
        for bar in prominent_bars(target).tolist():
            back = reverse_match(match, side, bar)
            if leads_back_to(back, match.module) == match.position:
                return whole_life(target, bar)._replace(agreement=back.found.agreement)
    return found


def counterpart_in(match: BarMatch, side: str) -> Counterpart:
    """The part of the evidence that says which bar it is, and when it lives."""
    return counterpart_along(match, side, last_leg(match, side))
