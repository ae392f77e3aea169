"""The tears, pinches and windings of a match's loop, checked against its counterpart."""

from typing import NamedTuple

from .._phases.bars import require_loops
from .._runtime.storage import memoised, recorded
from .followed import FollowedLoop, are_views, sides_of
from .matched_loops import counterpart_in
from .pair import PairedMatch
from .prominence import is_prominent, prominent_bars
from .tears import Damage


class Harm(NamedTuple):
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


def _can_be_followed(match: PairedMatch) -> bool:
    return match.source != "cross" or match.ends["X"].partner is not None


@recorded("harm")
def _examined(match: PairedMatch) -> tuple:
    """`Harm` in plain tuples."""
    if not _can_be_followed(match):
        return tuple(Harm())
    followed, damage = FollowedLoop(match), None
    if are_views(match):
        is_faint = not is_prominent(match.module, match.position)
        bar = counterpart_in(match, sides_of(match)[1]).bar
        if is_faint and not is_prominent(followed.other, bar):
            bar = next(iter(prominent_bars(followed.other).tolist()), bar)
        damage = tuple(followed.damage(bar, is_rough=is_faint))
    return damage, *(followed.multiple_winding() or (None, 0))


def harm(match: PairedMatch) -> Harm:
    """What became of the match's loop."""
    require_loops(match.module.dimension, "Following a match")
    damage, *winding = _examined(match)
    return Harm(damage and Damage(*damage), *winding)


@memoised
def is_cheap(match: PairedMatch) -> bool:
    """Whether its `harm` can be found without a search for shortest paths."""
    return match.module.dimension == 1 and _can_be_followed(match) and FollowedLoop(match).is_cheap


def cheap_harm(match: PairedMatch) -> Harm:
    """The `harm` if that `is_cheap`, and else none. A word rests on no other."""
    return harm(match) if is_cheap(match) else Harm()


def count_damage(match: PairedMatch) -> tuple[int, int]:
    """How many tears and pinches a summary tells of."""
    damage = cheap_harm(match).places if are_views(match) else None
    return (0, 0) if damage is None else (len(damage.tears), len(damage.pinches))
