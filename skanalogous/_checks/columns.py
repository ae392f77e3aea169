"""Warnings of a frame's columns that are plainly no coordinates."""

import re
from typing import Any

import numpy as np

from .._runtime.alerts import warn_user
from .._runtime.text import listed
from .._types import Floats, Matrix
from .containers import as_dense
from .table import Table

# What pandas, polars, pyarrow and R call an index that has been turned into a column.
INDEX_NAME = re.compile(r"Unnamed: [\d.]+|index|level_\d+|__index_level_\d+__|")
# "id", "patient_id" and "CustomerID", but neither "valid" nor the gene "BID".
ID_NAME = re.compile(r"(.*[\W_])?(?i:id)|.*[a-z](ID|Id)")
# Fewer whole numbers can follow each other by chance.
FEWEST_COUNTED = 20
# An id may repeat, as a patient's does. A column of two values answers a question.
FEWEST_IDS = 3
MOST_NAMED = 5


def _names(table: Table, points: Matrix) -> list[Any]:
    """Empty unless there are several columns, and each has a name."""
    names = [] if table.columns is None else list(table.columns)
    return names if points.ndim == 2 and len(names) == points.shape[1] > 1 else []


def _column(points: Matrix, place: int) -> Floats:
    return np.ravel(as_dense(points[:, [place]]))


def _is_whole(values: Floats) -> bool:
    return bool((values == values.round()).all())


def _counting(points: Matrix) -> set[int]:
    """The columns that have each whole number of some range once. Ranks of data are left out."""
    n = points.shape[0]
    if n < FEWEST_COUNTED or not isinstance(points, np.ndarray):
        return set()
    found = {
        place
        for place in np.flatnonzero(np.ptp(points, axis=0) == n - 1).tolist()
        if _is_whole(points[:, place]) and len(np.unique(points[:, place])) == n
    }
    return found if 2 * len(found) <= points.shape[1] else set()


def _is_named_as_id(name: Any, points: Matrix, place: int) -> bool:
    is_index = isinstance(name, str) and INDEX_NAME.fullmatch(name)
    if not (is_index or (isinstance(name, str) and ID_NAME.fullmatch(name))):
        return False
    values = _column(points, place)
    least = len(values) if is_index else FEWEST_IDS
    return _is_whole(values) and len(np.unique(values)) >= least


def _warn(table: Table, names: list[Any], looks: str) -> None:
    if names:
        warn_user(
            f"{table.name} has the column{'s' * (len(names) > 1)} "
            f"{listed([*map(repr, names)], MOST_NAMED)}, which may hold {looks}, but every column "
            f"is read as a coordinate. Leave such columns out. If they are coordinates, give "
            f"np.asarray({table.name})."
        )


def warn_if_ids(table: Table, points: Matrix) -> None:
    """Row numbers would swamp the other columns."""
    if names := _names(table, points):
        points = points if isinstance(points, np.ndarray) else points.tocsc()
        counting = _counting(points)
        ids = [n for at, n in enumerate(names) if at in counting or _is_named_as_id(n, points, at)]
        _warn(table, ids, "row numbers or ids")


def warn_if_labels_in_embedding(table: Table, x: Table) -> None:
    """Whole numbers that repeat and are not from X, beside as many columns of fractions."""
    points = table.values
    if table.is_sparse or not (names := _names(table, points)):
        return
    is_whole = (points == points.round()).all(axis=0)
    if 2 * is_whole.sum() > len(names) or len(names) - is_whole.sum() < 2:
        return
    found = []
    for place in np.flatnonzero(is_whole):
        values = points[:, place]
        is_of_x = x.columns is not None and names[place] in list(x.columns)
        if not is_of_x and 1 < len(np.unique(values)) <= len(values) / 2:
            found.append(names[place])
    _warn(table, found, "labels")
