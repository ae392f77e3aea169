"""How every result becomes a data frame or a dict. A result only gives its columns."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import Any, NamedTuple, TypeAlias

import narwhals.stable.v2 as nw
import numpy as np

from .names import Names, plain_names, storable
from .row_index import IndexLevel, RowIndex

# Numbers, with NaN for a missing one; text, with none missing; or names.
Column: TypeAlias = np.ndarray | list[str] | Names
BACKENDS = ("pandas", "polars")
# The tables with a row for each row of the data, which a dict leaves out.
OF_ROWS = ("rows", "rows_y")


class Frame(NamedTuple):
    columns: dict[str, Column]
    # The user's, at the positions in the column "row".
    row_index: RowIndex | None = None


def unknown(n: int) -> np.ndarray:
    """A column that does not apply, or that an earlier release did not store."""
    return np.full(n, np.nan)


def _joined(parts: Sequence[Any]) -> Column:
    if isinstance(parts[0], Names):
        # Numbered groups differ in how many there are.
        names = max((part.names for part in parts), key=len)
        return Names(np.concatenate([part.places for part in parts]), names)
    if isinstance(parts[0], list):
        return [text for part in parts for text in part]
    return np.concatenate(parts)


def _length(frame: Frame) -> int:
    first = next(iter(frame.columns.values()))
    return len(first.places if isinstance(first, Names) else first)


def stacked(heading: str, frames: Mapping[Any, Frame]) -> Frame:
    """In long form, with a first column for their keys."""
    parts = list(frames.values())
    keys = np.repeat(np.arange(len(parts)), list(map(_length, parts)))
    columns = {name: _joined([part.columns[name] for part in parts]) for name in parts[0].columns}
    return Frame({heading: Names(keys, plain_names(list(frames))), **columns}, parts[0].row_index)


def _library(backend: str) -> Any:
    if not isinstance(backend, str) or backend not in BACKENDS:
        raise ValueError(
            f'backend={backend!r} is unknown. Give backend="pandas" or backend="polars".'
        )
    try:
        return import_module(backend)
    except ImportError as error:
        (other,) = set(BACKENDS) - {backend}
        raise ImportError(
            f"to_frame needs {backend}, which is not installed. Run `pip install {backend}`, or "
            f'give backend="{other}". to_dict() needs neither.'
        ) from error


def _series(column: Column, library: Any) -> Any:
    is_pandas = library.__name__ == "pandas"
    if isinstance(column, list):
        texts = list(map(storable, column))
        return library.Series(texts, dtype=str if is_pandas else library.String)
    if not isinstance(column, Names):
        return (
            library.Series(column.copy()) if is_pandas else library.Series(column, nan_to_null=True)
        )
    if column.are_integers:
        return library.Series(column.cells(None))
    if is_pandas:
        # Of pandas' types with missing values, this is the one that every AnnData saves.
        return library.Series(library.Categorical.from_codes(column.places, column.names))
    return library.Series([*column.names, None]).gather(column.places % (len(column.names) + 1))


def _index_column(level: IndexLevel, polars: Any) -> Any:
    values = np.asarray(level.values)
    if level.dtype.startswith("period"):
        return polars.Series(list(map(str, level.restored(import_module("pandas")))))
    if values.dtype.kind in "mM" and np.datetime_data(values.dtype)[0] == "s":
        values = values.astype(f"{values.dtype.kind}8[ms]")
    if values.dtype != object:
        series = polars.Series(values)
        is_zoned = values.dtype.kind == "M" and "," in level.dtype
        return series.dt.replace_time_zone("UTC") if is_zoned else series
    cells = values.tolist()
    kinds = {type(cell) for cell in cells if cell is not None}
    if len(kinds) > 1 or kinds & {str, tuple}:
        cells = [None if cell is None else storable(cell) for cell in cells]
    return polars.Series(cells)


def as_data_frame(frame: Frame, backend: str) -> Any:
    """polars has no index, so there the user's comes first among the columns."""
    library, index = _library(backend), frame.row_index
    columns = {name: _series(column, library) for name, column in frame.columns.items()}
    if index is not None and backend == "polars":
        levels: dict[str, Any] = {}
        for level in index.levels:
            name = "index" if level.name is None else storable(level.name)
            while name in columns or name in levels:
                name += "_"
            levels[name] = _index_column(level, library).gather(columns["row"])
        columns = levels | columns
    found = nw.from_dict(columns, backend=library).to_native()
    if backend == "pandas" and "row" in columns:
        rows = frame.columns["row"]
        found.index = library.Index(rows) if index is None else index.restored(library).take(rows)
    return found


def _plain(column: Column) -> list[Any]:
    """JSON has no NaN, and HDF5 no None. So a column that would need one is text."""
    if isinstance(column, list):
        return list(map(storable, column))
    if isinstance(column, Names):
        is_whole = column.are_integers or (column.places >= 0).all()
        cells = column.cells("").tolist()
    else:
        is_whole, cells = np.isfinite(column).all(), column.tolist()
    return cells if is_whole else list(map(str, cells))


def _is_unknown(column: Column) -> bool:
    return isinstance(column, np.ndarray) and len(column) > 0 and bool(np.isnan(column).all())


def as_lists(frame: Frame) -> dict[str, list[Any]]:
    return {name: _plain(each) for name, each in frame.columns.items() if not _is_unknown(each)}


class Tabular:
    """A result that has tables."""

    def _frames(self) -> Mapping[str, Callable[[], Frame]]:
        """By name. The first is the default."""
        raise NotImplementedError

    def _totals(self) -> dict[str, Any]:
        """The plain values that belong to no table."""
        return {}

    def to_frame(self, what: str | None = None, *, backend: str = "pandas") -> Any:
        """Give one of the tables as a data frame. :doc:`/reports` defines their columns.

        Parameters
        ----------
        what : str, optional
            The name of the table. By default it is the first that the notes on this class list.
        backend : {"pandas", "polars"}, default="pandas"
            The library, which must be installed.

        Returns
        -------
        DataFrame
        """
        frames = self._frames()
        what = next(iter(frames)) if what is None else what
        if not isinstance(what, str) or what not in frames:
            calls = ", ".join(f'to_frame("{name}")' for name in frames)
            raise ValueError(f"{type(self).__name__} has no table {what!r}. Call one of: {calls}.")
        return as_data_frame(frames[what](), backend)

    def to_dict(self) -> dict[str, Any]:
        """Give the tables of `to_frame` as plain values, without those of the rows.

        `json.dumps` takes the result, and so do AnnData's ``uns`` and MLflow's ``log_dict``.

        Returns
        -------
        dict
            By the name of each table, a dict with a list for each column. Beside them stand single
            values, such as the score. Nothing is None or NaN: a column with no known value is left
            out, and one with some that are missing or infinite is text, such as ``["0.5", "nan"]``.
        """
        frames = self._frames().items()
        return self._totals() | {n: as_lists(make()) for n, make in frames if n not in OF_ROWS}
