"""What is noted of a data set's groups while it is at hand, so that a report need not keep it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks.arguments import is_integer
from .._graphs.space import cloud_of
from .._records.names import plain_names
from .._runtime.storage import Stored
from .._runtime.text import listed
from .._spaces.base import Space, digest
from .._types import Ints
from .columns import MOST_COLUMNS, ColumnStudy, Effects
from .nearest import nearest_groups

# The groups that an error lists.
MOST_LISTED = 10


@dataclass(frozen=True, eq=False)
class GroupColumns(Stored):
    """The columns that set apart the groups of one grouping."""

    # None where the data set is a matrix or a graph.
    effects: Effects | None
    # The names of the columns that occur there, by position. None where they have no names.
    names: dict[int, Any] | None = None
    width: int = 0


class Profiler:
    """Of one data set. Equal groupings, as under several embeddings, share their answers."""

    def __init__(self, space: Space, column_names: Any) -> None:
        self._space, cloud = space, cloud_of(space)
        self._study = None if cloud is None else ColumnStudy(cloud.points)
        self._width = 0 if cloud is None else cloud.points.shape[1]
        has_names = cloud is not None and column_names is not None
        self._names = plain_names(list(column_names)) if has_names else None
        self._columns: dict[tuple[bytes, int], GroupColumns] = {}
        self._nearest: dict[bytes, Ints] = {}

    def columns(self, groups: Ints, n_groups: int) -> GroupColumns:
        if self._study is None:
            return GroupColumns(None)
        if (key := (digest(groups), n_groups)) not in self._columns:
            effects, names = self._study.effects(groups, n_groups), None
            if self._names is not None:
                names = {at: self._names[at] for at in np.unique(effects.columns).tolist()}
            self._columns[key] = GroupColumns(effects, names, self._width)
        return self._columns[key]

    def nearest(self, groups: Ints) -> Ints:
        if (key := digest(groups)) not in self._nearest:
            self._nearest[key] = nearest_groups(self._space, groups, groups.max() + 1)
        return self._nearest[key]


def place_of(group: Any, names: Sequence[Any]) -> int | None:
    """By the user's name for it, or by the text that stands for that in a table."""
    for spelt in (names, plain_names(names)):
        try:
            places = {name: place for place, name in enumerate(spelt)}
            if group in places:
                return places[group]
        except TypeError:
            raise TypeError(
                f"group is a {type(group).__name__}. Give the name or the number of one group."
            ) from None
    return None


def none_such(group: Any, groupings: dict[str, Sequence[Any]]) -> ValueError:
    """`groupings` has the names under each value of `of`."""
    known = (
        f'of="{of}" has {listed([*map(repr, names)], MOST_LISTED) or "none"}.'
        for of, names in groupings.items()
    )
    return ValueError(f"There is no group {group!r} there. {' '.join(known)}")


def check_grouping(of: Any, groupings: Sequence[str]) -> None:
    if of is not None and not (isinstance(of, str) and of in groupings):
        choices = ", ".join(f'of="{name}"' for name in groupings)
        raise ValueError(f"of={of!r} is unknown. Give one of: {choices}.")


def telling_columns(found: GroupColumns | None, place: int, n: int, side: str) -> dict[Any, float]:
    """`found` is None in a report of an earlier release."""
    if found is None:
        raise ValueError(
            "This report was pickled by an earlier release, which noted nothing of the columns. "
            "Make the report again from the data."
        )
    if found.effects is None:
        raise ValueError(
            f"{side} is a matrix of distances or a graph, so it has no columns to tell of. Make a "
            "report on the table that it was computed from, with the same groups as labels."
        )
    if not is_integer(n) or n < 1 or min(n, found.width) > MOST_COLUMNS:
        raise ValueError(
            f"n={n!r} must be a whole number from 1 to {MOST_COLUMNS}, since a report keeps that "
            f"many columns for each group. Give n={MOST_COLUMNS} for all of them."
        )
    columns, sizes = found.effects.columns[place, :n], found.effects.sizes[place, :n]
    pairs = zip(columns.tolist(), sizes.tolist(), strict=True)
    return {at if found.names is None else found.names[at]: size for at, size in pairs if size}
