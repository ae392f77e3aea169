"""What a page says of single rows: their index, and their values if those are asked for."""

from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

import numpy as np
from scipy import sparse

from ..._checks.alignment import check_reported_order
from ..._checks.containers import as_frame, check_container, n_rows_of
from ..._checks.table import Table
from ..._pages.records import RowSet
from ..._records.row_index import IndexLevel, RowIndex, first_index
from ..._runtime.text import one_line

# More columns than this could not be read on hovering, and would swell the file.
MOST_COLUMNS = 100
# The significant digits of a value.
DIGITS = 6


def _level_texts(level: IndexLevel) -> list[str]:
    values: Any = level.values
    if level.dtype.startswith(("datetime", "timedelta", "period", "interval")):
        # A pickle opens without pandas. The stored values then stand in.
        with suppress(ImportError):
            values = level.restored(import_module("pandas")).astype(str)
    return list(map(one_line, values))


def _texts(index: RowIndex | None) -> list[str] | None:
    if index is None:
        return None
    return list(map(", ".join, zip(*map(_level_texts, index.levels), strict=True)))


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 10**DIGITS <= abs(value) < 2**53 else f"{value:.{DIGITS}g}"
    return "" if value is None else one_line(value)


def _check_rows(table: Table, n_rows: int, labels: Sequence[str] | None) -> None:
    name = table.name
    if (n_given := n_rows_of(table.plain)) != n_rows:
        raise ValueError(
            f"{name} has {n_given:,} rows, and the report has {n_rows:,}. Give the rows that the "
            f"report was made from, or leave {name} out."
        )
    check_reported_order(labels, _texts(first_index(n_rows, table.index)), name)


def _columns(table: Table) -> tuple[Sequence[Any], list[list[Any]]]:
    """Their names, and their cells."""
    data, name = table.plain, table.name
    if (frame := as_frame(data)) is None and not sparse.issparse(data):
        data = np.asarray(data, None if isinstance(data, np.ndarray) else object)
    if len(data.shape) > 2:
        raise ValueError(
            f"{name} has {len(data.shape)} axes. Give {name}.reshape(len({name}), -1)."
        )
    if (width := (*data.shape, 1)[1]) > MOST_COLUMNS:
        first = f"{name}{'.iloc' * hasattr(data, 'iloc')}[:, :{MOST_COLUMNS}]"
        raise ValueError(
            f"{name} has {width:,} columns, and a page holds {MOST_COLUMNS}. Give those that a "
            f"reader needs, such as {first}."
        )
    if frame is not None:
        cells = [column.to_list() for column in frame.iter_columns()]
    else:
        cells = (data.toarray() if sparse.issparse(data) else data).reshape(-1, width).T.tolist()
    if table.is_flat:
        return [getattr(data, "name", None) or "value"], cells
    return [
        f"column {at}" for at in range(width)
    ] if table.columns is None else table.columns, cells


def row_set(n_rows: int, index: RowIndex | None, given: Any, side: str, name: str = "") -> RowSet:
    """`given` is the user's argument `side`, with the values to show, or None."""
    labels = _texts(index)
    are_positions = labels is None or all(text == str(row) for row, text in enumerate(labels))
    rows = RowSet(name, np.arange(n_rows), None if are_positions else labels)
    if given is None:
        return rows
    if isinstance(given, bool | str):
        raise TypeError(
            f"{side}={given!r} has no values. Give the data itself, or the columns of it to show, "
            "since a report does not keep them."
        )
    table = Table(given, side)
    check_container(table.plain, side)
    _check_rows(table, n_rows, labels)
    names, cells = _columns(table)
    return rows._replace(
        columns=list(map(one_line, names)), values=[list(map(_text, each)) for each in cells]
    )


def about_values(sets: Sequence[RowSet]) -> str:
    """What a reader who passes the file on should know."""
    held = "This file has each row's index, its groups, and its place in the pictures."
    if n_columns := max(len(each.columns) for each in sets):
        return f"{held} It also has the values of {n_columns:,} column{'s' * (n_columns > 1)}."
    return f"{held} It does not have the values in the data's columns."
