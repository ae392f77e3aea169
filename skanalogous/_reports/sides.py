"""The tables of a matching of two sets' groups."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._clusters.partition import NONE
from .._records.frames import Column, Frame
from .._records.names import Names, plain_names
from .._records.row_index import RowIndex
from .._runtime.storage import Stored
from .._sets.findings import SetFindings
from .._types import Ints
from .profiles import GroupColumns


@dataclass(frozen=True, eq=False)
class SetDetails(Stored):
    """What is noted of one of the two sets."""

    names: list[Any]
    columns: GroupColumns
    row_index: RowIndex | None = None

    def named(self, places: Ints) -> Names:
        return Names(places, plain_names(self.names))


def _pairs(found: SetFindings, x: SetDetails, y: SetDetails) -> Frame:
    """The pairs and the lost groups in the order of X's groups, and then the new ones."""
    pairs, of_x, of_y = found.pairs, found.fates_x(), found.fates_y()
    lines = [(group, at) for group, places in enumerate(of_x.pairs) for at in places or [NONE]]
    new = [group for group, places in enumerate(of_y.pairs) if not places]
    in_x, places = np.array([*lines, *[(NONE, NONE)] * len(new)]).T
    in_y = np.append(np.append(pairs.y, NONE)[places[: len(lines)]], new).astype(int)
    return Frame(
        {
            "group_x": x.named(in_x),
            "group_y": y.named(in_y),
            "n_rows_x": np.append(found.x.sizes, 0)[in_x],
            "n_rows_y": np.append(found.y.sizes, 0)[in_y],
            "status": [*(of_x.statuses[group] for group, _ in lines), *["new"] * len(new)],
            "strength": np.append(pairs.strengths, 0)[places],
            "share_x": np.append(pairs.shares_x, 0)[places],
            "share_y": np.append(pairs.shares_y, 0)[places],
        }
    )


def _of_side(found: SetFindings, sides: tuple[SetDetails, ...], side: int, by_row: bool) -> Frame:
    """A row for each group of X or of Y, or for each of its rows."""
    own, other, pairs = sides[side], sides[1 - side], found.pairs
    fates, groups = (found.fates_y(), found.y) if side else (found.fates_x(), found.x)
    firsts = np.array([*(next(iter(places), NONE) for places in fates.pairs), NONE])
    at = groups.groups if by_row else np.arange(len(fates.pairs))
    partners = other.named(np.append(pairs.x if side else pairs.y, NONE)[firsts[at]])
    words = np.array([*fates.statuses, ""], object)[at].tolist()
    columns: dict[str, Column] = {"group": own.named(at), "status": words, "partner": partners}
    if by_row:
        return Frame({"row": np.arange(len(at)), **columns}, own.row_index)
    numbers = {
        "strength": np.append(pairs.strengths, 0)[firsts[at]],
        "n_partners": np.array(list(map(len, fates.pairs))),
    }
    return Frame({"group": columns["group"], "n_rows": groups.sizes} | columns | numbers)


def frames_of_sets(
    found: SetFindings, sides: tuple[SetDetails, ...]
) -> dict[str, Callable[[], Frame]]:
    tables = {"groups": (0, False), "groups_y": (1, False), "rows": (0, True), "rows_y": (1, True)}
    of_sides = {name: partial(_of_side, found, sides, *which) for name, which in tables.items()}
    return {"pairs": partial(_pairs, found, *sides), **of_sides}
