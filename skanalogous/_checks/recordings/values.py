"""A table of numbers that is read as time series: its gaps, and signs of other content."""

import math
from collections.abc import Iterator

import narwhals.stable.v2 as nw
import numpy as np
from scipy import sparse

from ..._runtime.alerts import warn_user
from ..._types import Floats, Matrix
from ..containers import as_dense
from ..table import Table
from .spikes import are_rising, how_to_bin, how_to_bin_by_unit, is_list_of_spikes
from .time_axis import LAYOUT, warn_if_time_on_rows

TO_CENTRE = 'add "center": True wherever you give "max_lag"'


def _rows(values: Matrix) -> Iterator[Floats]:
    if not sparse.issparse(values):
        return iter(values)
    rows = sparse.csr_array(values)
    return (as_dense(rows[[row]])[0] for row in range(rows.shape[0]))


def _as_array(table: Table) -> str:
    """Code that gives its floats. NumPy cannot read pandas's own missing value."""
    if sparse.issparse(table.plain):
        return f"{table.name}.toarray()"
    if nw.dependencies.is_pandas_like_dataframe(table.plain):
        return f"{table.name}.to_numpy(float, na_value=np.nan)"
    return f"np.asarray({table.name}, float)"


def _how_to_bin_rows(table: Table, values: Matrix, turn: str = "") -> str:
    """NaN and inf are in no bin, but zeros that pad would be in the first."""
    pads = {row[-1] for row in _rows(values) if -np.inf < row[-1] <= 0 and (row > row[-1]).any()}
    times = f"times[times != {pads.pop():g}]" if len(pads) == 1 else "times"
    return how_to_bin(_as_array(table) + turn, times)


def _how_to_fill(table: Table) -> str:
    """A row's own mean is harmless with a baseline, where a zero is a dip that all rows share."""
    values, name = table.values, table.name
    if sparse.issparse(table.plain):
        code = f"{name} = {name}.tocsr(); {name}.data[np.isnan({name}.data)] = 0"
        return f"Count those bins as silent: {code}."
    is_missing = np.isnan(as_dense(values))
    is_empty = is_missing.all(axis=1)
    steps = [f"Take {name} = {_as_array(table)}."]
    if is_empty.any():
        steps.append(
            f"Drop the {is_empty.sum():,} of its rows that hold nothing else, here and wherever "
            f"the same rows are given: {name} = {name}[~np.isnan({name}).all(axis=1)]."
        )
    if is_missing[~is_empty].any():
        steps.append(
            f"Fill each gap with the mean of its row, which keeps the bins in step: {name} = "
            f"np.where(np.isnan({name}), np.nanmean({name}, axis=1, keepdims=True), {name})."
        )
    return " ".join(steps)


def has_gaps(table: Table, n_columns: int) -> bool:
    """Whether it is a table of more than so many columns, with NaN in only a part of some row."""
    try:
        values = table.values
    except (TypeError, ValueError):
        return False
    entries = values.data if sparse.issparse(values) else values
    if values.ndim < 2 or values.shape[1] <= n_columns or not math.isnan(entries.min(initial=0)):
        return False
    return any(0 < np.isnan(row).sum() < len(row) for row in _rows(values))


def check_series(table: Table, *, allow_1d: bool = False) -> None:
    """Before the checks of any coordinates, whose remedies do not suit series."""
    values, name = table.values, table.name
    if values.ndim == 1:
        if allow_1d:
            return
        raise ValueError(
            f"{name} is 1-D, with shape {values.shape}, but {LAYOUT}. If it is one series, give "
            f"np.array([{name}]). If it lists spike times, and units has the unit of each, "
            f"{how_to_bin_by_unit(name)}"
        )
    entries = values.data if sparse.issparse(values) else values
    lowest, highest = entries.min(initial=0), entries.max(initial=0)
    is_finite = math.isfinite(lowest) and math.isfinite(highest)
    if not sparse.issparse(values) and is_list_of_spikes(values):
        warn_user(
            f"{name} looks like a list of spikes, but {LAYOUT}. Call its two columns times and "
            f"units, and {how_to_bin_by_unit('times')}"
        )
    elif are_rising(_rows(values)):
        binning = _how_to_bin_rows(table, values)
        message = f"Each row of {name} only rises, but {LAYOUT}. If they are spike times, {binning}"
        if not is_finite:
            raise ValueError(f"{name} contains {'NaN' if math.isnan(lowest) else 'inf'}. {message}")
        warn_user(f"{message} If they are running totals, give np.diff({name}).")
    elif math.isnan(lowest) and are_rising(_rows(values.T)):
        raise ValueError(
            f"{name} contains NaN, and each of its columns only rises, but {LAYOUT}. If they are "
            f"spike times, {_how_to_bin_rows(table, values.T, '.T')}"
        )
    else:
        warn_if_time_on_rows(table)
    if math.isnan(lowest):
        raise ValueError(
            f'{name} contains NaN, which "lagged_correlation" cannot measure. {_how_to_fill(table)}'
        )
    if not is_finite:
        raise ValueError(
            f'{name} contains inf, which "lagged_correlation" cannot measure. Mark those bins as '
            f"missing: {name} = {_as_array(table)}; {name} = np.where(np.isinf({name}), np.nan, "
            f"{name}). Then fill them, as the error on NaN says."
        )


def warn_if_below_zero(points: Matrix, name: str) -> None:
    """For series that are not centred. Above zero there is no sign: counts may stay there too."""
    if points.max() < 0:
        warn_user(
            f"All of {name} is below zero, so its rows have a baseline, as voltages do. That makes "
            f"them all alike. To remove each row's mean, {TO_CENTRE}."
        )
