"""The tears, pinches and windings of a match's loop, checked against its counterpart."""

from typing import NamedTuple

from .._extension.match import BarMatch
from .._phases.bars import require_loops
from .._runtime.storage import remembered_answer
from .followed import FollowedLoop, are_views, sides_of
from .matched_loops import counterpart_in
from .prominence import is_prominent, prominent_bars
from .tears import Damage


class Findings(NamedTuple):
    """`damage` is None for two sets of points. `wound_bar` is a position on the other side.

    The loop goes `turns` times around that bar, where that is twice or more.
    """

    damage: Damage | None = None
    wound_bar: int | None = None
    turns: int = 0

    @property
    def places(self) -> Damage | None:
        """The damage, unless it is everywhere, as for a scrambled loop or one wound onto itself."""
        damage = self.damage
        if (
            damage is None
            or damage.is_scrambled
            or (damage.is_folded and self.wound_bar is not None)
        ):
            return None
        return damage


def _examined(followed: FollowedLoop) -> tuple:
    """`Findings` in plain tuples, as a pickle keeps them."""
    match, damage = followed.match, None
    if are_views(match):
        is_faint = not is_prominent(match.module, match.position)
        bar = counterpart_in(match, sides_of(match)[1]).bar
        if is_faint and not is_prominent(followed.other, bar):
            bar = next(iter(prominent_bars(followed.other).tolist()), bar)
        damage = tuple(followed.damage(bar, is_rough=is_faint))
    return damage, *(followed.multiple_winding() or (None, 0))


def _followed(match: BarMatch) -> FollowedLoop | None:
    if match.source == "cross" and match.ends["X"].partner is None:
        return None
    return FollowedLoop(match)


@remembered_answer("cheap_loop_findings")
def cheap_loop_findings(match: BarMatch) -> tuple | None:
    followed = _followed(match)
    return _examined(followed) if followed and followed.is_cheap else None


@remembered_answer("loop_findings")
def loop_findings(match: BarMatch) -> tuple | None:
    if found := cheap_loop_findings(match):
        return found
    followed = _followed(match)
    return _examined(followed) if followed else None


def _unpacked(found: tuple | None) -> Findings:
    return Findings() if found is None else Findings(found[0] and Damage(*found[0]), *found[1:])


def findings(match: BarMatch) -> Findings:
    """What became of the match's loop. Pickles keep the answer."""
    require_loops(match.module.dimension, "Following a match")
    return _unpacked(loop_findings(match))


def cheap_findings(match: BarMatch) -> Findings:
    """The `findings` that need no search for shortest paths, which are all that a word rests on."""
    return _unpacked(cheap_loop_findings(match) if match.module.dimension == 1 else None)


def count_damage(match: BarMatch) -> tuple[int, int]:
    """How many tears and pinches a summary tells of."""
    damage = cheap_findings(match).places if are_views(match) else None
    return (0, 0) if damage is None else (len(damage.tears), len(damage.pinches))
