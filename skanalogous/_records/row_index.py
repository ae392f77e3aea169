"""The user's index, kept so that a pickle opens without pandas."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._runtime.storage import Stored


@dataclass(frozen=True, eq=False)
class IndexLevel(Stored):
    name: Any
    # Dates are in UTC, a period is its ordinal, and an interval its two ends.
    values: np.ndarray | range
    # The name of pandas' type.
    dtype: str

    @classmethod
    def of(cls, level: Any) -> "IndexLevel":
        if str(level.dtype) == "category":
            level = level.astype(object if level.hasnans else level.categories.dtype)
        dtype = str(level.dtype)
        if hasattr(level, "step"):
            return cls(level.name, range(level.start, level.stop, level.step), dtype)
        if getattr(level, "tz", None) is not None:
            values = level.tz_convert(None).to_numpy()
        elif dtype.startswith("period"):
            values = level.asi8
        elif dtype.startswith("interval"):
            values = level.to_tuples().to_numpy()
        elif isinstance(level.dtype, np.dtype):
            values = level.to_numpy()
        else:
            values = np.where(level.isna(), np.array(None), level.to_numpy(object))
        return cls(level.name, values.copy(), dtype)

    def restored(self, pandas: Any) -> Any:
        values, dtype = self.values, self.dtype
        if isinstance(values, range):
            return pandas.Index(values, name=self.name)
        if dtype.startswith("period"):
            values = pandas.arrays.PeriodArray(values, dtype=pandas.api.types.pandas_dtype(dtype))
        elif dtype.startswith("interval"):
            values = pandas.arrays.IntervalArray.from_tuples(values, dtype=dtype)
        index = pandas.Index(values, values.dtype, copy=True, name=self.name, tupleize_cols=False)
        if dtype.startswith("datetime64") and "," in dtype:
            index = index.tz_localize("UTC")
        # A time zone may have no name that pandas reads. The instants are right without it.
        with suppress(TypeError):
            index = index.astype(dtype)
        return index


@dataclass(frozen=True, eq=False)
class RowIndex(Stored):
    levels: list[IndexLevel]
    is_multiple: bool

    def restored(self, pandas: Any) -> Any:
        levels = [level.restored(pandas) for level in self.levels]
        return pandas.MultiIndex.from_arrays(levels) if self.is_multiple else levels[0]


def first_index(n_rows: int, *indexes: Any) -> RowIndex | None:
    """Of the first that has a label for each row. Each is one of pandas, or None."""
    for index in indexes:
        if index is not None and len(index) == n_rows:
            # pandas would take a level's number for the name of another.
            nameless = index.set_names([None] * index.nlevels)
            levels = (nameless.get_level_values(k).rename(n) for k, n in enumerate(index.names))
            return RowIndex(list(map(IndexLevel.of, levels)), hasattr(index, "levels"))
    return None
