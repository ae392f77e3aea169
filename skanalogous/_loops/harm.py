"""The tears, pinches and windings of a match's loop, checked against its counterpart."""

from typing import NamedTuple

from .._phases.bars import require_loops
from .._runtime.storage import recorded
from .followed import FollowedLoop, are_views, sides_of
from .matched_loops import counterpart_in
from .pair import PairedMatch
from .prominence import is_prominent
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


def _examined(match: PairedMatch, followed: FollowedLoop) -> tuple:
    """`Harm` in plain tuples."""
    damage = None
    if are_views(match):
        is_faint = not is_prominent(match.module, match.position)
        bar = counterpart_in(match, sides_of(match)[1]).bar
        damage = tuple(followed.damage(bar, is_rough=is_faint))
    return damage, *(followed.multiple_winding() or (None, 0))


@recorded("cheap harm")
def _if_cheap(match: PairedMatch) -> tuple | None:
    if match.module.dimension != 1 or not _can_be_followed(match):
        return None
    followed = FollowedLoop(match)
    return _examined(match, followed) if followed.is_cheap else None


@recorded("harm")
def _at_any_cost(match: PairedMatch) -> tuple | None:
    return _examined(match, FollowedLoop(match)) if _can_be_followed(match) else None


def _as_harm(record: tuple | None) -> Harm:
    return Harm() if record is None else Harm(record[0] and Damage(*record[0]), *record[1:])


def harm(match: PairedMatch) -> Harm:
    """What became of the match's loop."""
    require_loops(match.module.dimension, "Following a match")
    return _as_harm(_if_cheap(match) or _at_any_cost(match))


def cheap_harm(match: PairedMatch) -> Harm:
    """The `harm`, or none if that takes a search for shortest paths. A word rests on no other."""
    return _as_harm(_if_cheap(match))


def count_damage(match: PairedMatch) -> tuple[int, int]:
    """How many tears and pinches a summary tells of."""
    damage = cheap_harm(match).places if are_views(match) else None
    return (0, 0) if damage is None else (len(damage.tears), len(damage.pinches))
