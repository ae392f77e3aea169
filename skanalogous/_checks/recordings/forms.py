"""Recordings that are no table yet: trials, and a sequence of its own for each unit."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from ..containers import as_frame
from ..table import Table
from .spikes import are_rising, how_to_bin, in_bins
from .time_axis import LAYOUT, column_of_time


def _of_axes(shape: tuple[int, ...], name: str) -> str:
    array = f"np.asarray({name})"
    cause = f"{name} has shape {shape}, but {LAYOUT}."
    if sum(length > 1 for length in shape) == 2:
        return f"{cause} Drop the axes of length 1: np.squeeze({array})."
    usual = (
        f" For the axes (trials, series, bins), that is np.hstack({array}). For (series, trials, "
        f"bins), it is {array}.reshape({shape[0]}, -1)."
    )
    return (
        f"{cause} If it holds trials, join them end to end.{usual * (len(shape) == 3)} For any "
        f"axes, take A = np.moveaxis({array}, (series_axis, time_axis), (0, -1)), and give "
        "A.reshape(len(A), -1)."
    )


def _has_times(part: Any) -> bool:
    """As pynapple's spike trains, which NumPy cannot read."""
    return not hasattr(type(part), "__array__") and isinstance(getattr(part, "t", None), np.ndarray)


def _numbers(part: Any) -> Any:
    """An array or a sparse matrix of numbers, with an axis or more. None for anything else."""
    if sparse.issparse(part):
        return part
    with suppress(TypeError, ValueError):
        array = part.t if _has_times(part) else np.asarray(part)
        if array.ndim and array.dtype.kind in "biuf":
            return array
    return None


def _parts(data: Any, code: str) -> tuple[list[Any], str]:
    """What a collection holds, and the code that lists that. It is empty for anything else."""
    if isinstance(data, Mapping):
        return list(data.values()), f"{code}.values()"
    if (frame := as_frame(data)) is None:
        is_array = isinstance(data, np.ndarray) and data.dtype == object and data.ndim > 0
        if is_array and data.ndim > 1 and data.size in data.shape:
            # As a row or a column of MATLAB's cells is read.
            return list(data.flat), f"{code}.ravel()"
        is_list = isinstance(data, Sequence) and not isinstance(data, str | bytes)
        return list(data) if is_array or is_list else [], code
    for column in frame.iter_columns():
        cells = column.to_numpy()
        if cells.dtype == object and len(cells) and _numbers(cells[0]) is not None:
            selected = f"[{column.name!r}]" * hasattr(type(data), "columns")
            return list(cells), f"{code}{selected}.to_numpy()"
    return [], code


def _spike_trains(parts: list[Any], arrays: list[Any]) -> list[Any]:
    """Empty unless they rise. One may be a column, a number for one spike, or None for none."""
    units = []
    for part, array in zip(parts, arrays, strict=True):
        if part is None or isinstance(part, Real):
            units.append(np.array([] if part is None else [part], float))
        elif isinstance(array, np.ndarray) and array.size in array.shape:
            units.append(array.ravel())
        else:
            return []
    return units if any(map(_has_times, parts)) or are_rising(units) else []


def _of_units(units: list[Any], name: str, code: str) -> str:
    lengths = sorted(map(len, units))
    if lengths[0] == lengths[-1]:
        stacked = f"np.array(list({code}))"
        return f"{name} holds {len(units):,} sequences, and is no table. Give {stacked}."
    return (
        f"{name} holds sequences of {lengths[0]:,} to {lengths[-1]:,} numbers, but {LAYOUT}. If "
        f"they are spike times, {how_to_bin(code)} If they are series that start together, make "
        f"them all of one length: np.array([row[:{lengths[0]}] for row in {code}])."
    )


def _of_trials(trials: list[Any], name: str, code: str) -> str:
    cause = f"{name} holds {len(trials):,} tables, but {LAYOUT}, in one table."
    listed = f"list({code})"
    module = "scipy.sparse" if any(map(sparse.issparse, trials)) else "np"
    heights, widths = zip(*(trial.shape for trial in trials), strict=True)
    ways = [
        f"{join} where each has a {axis} for each series"
        for join, axis, counts in (
            (f"{module}.hstack({listed})", "row", heights),
            (f"{module}.vstack({listed}).T", "column", widths),
        )
        if len(set(counts)) == 1
    ]
    remedy = "keep the series that all of them have, in one order, and join them end to end"
    if ways:
        remedy = f"join them end to end: {', or '.join(ways)}"
    return f"{cause} If they are trials, {remedy}. If they are data sets, give one at a time."


def _of_nested(parts: list[Any], name: str, code: str) -> str | None:
    """Sequences by unit and by trial, in either order."""
    listed = [_parts(part, "part") for part in parts]
    cells = [_numbers(cell) for inner, _ in listed for cell in inner]
    if not cells or any(cell is None or cell.ndim != 1 for cell in cells):
        return None
    inner, times = listed[0][1], "times.t" if any(map(_has_times, listed[0][0])) else "times"
    counts = f"[np.histogram({times}, edges)[0] for times in {inner}]"
    binning = in_bins(f"np.array([{counts} for part in {code}])")
    message = (
        f"{name} holds collections of sequences, but {LAYOUT}. If they are spike times by trial, "
        f"{binning} Then join the trials end to end."
    )
    if are_rising(cells):
        return message
    joined = f"np.array([np.concatenate(list({inner})) for part in {code}])"
    return f"{message} If each part is one series in trials, give {joined}."


def _of_collection(table: Table) -> str | None:
    parts, code = _parts(table.plain, table.name)
    if not parts:
        return None
    arrays = list(map(_numbers, parts))
    n_axes = {None if array is None else array.ndim for array in arrays}
    if n_axes != {None} and (units := _spike_trains(parts, arrays)):
        times = "times.t" if any(map(_has_times, parts)) else "times"
        times = f"[] if times is None else {times}" if any(p is None for p in parts) else times
        return (
            f"{table.name} holds {len(units):,} sequences that rise, as spike times do, but "
            f"{LAYOUT}. So {how_to_bin(code, times)}"
        )
    if n_axes == {1}:
        return _of_units(arrays, table.name, code)
    if n_axes == {2}:
        return _of_trials(arrays, table.name, code)
    return _of_nested(parts, table.name, code)


def check_form(table: Table) -> None:
    """Refuse a recording that is no table. What is neither, such as labels, is let through."""
    with suppress(TypeError, ValueError):
        _ = table.values
        return
    data = table.plain
    if isinstance(data, np.ndarray) and data.ndim > 2 and data.size and data.dtype.kind in "biuf":
        raise ValueError(_of_axes(data.shape, table.name))
    if message := _of_collection(table) or column_of_time(table):
        # As for any other metric, a mapping is of the wrong type.
        raise (TypeError if isinstance(data, Mapping) else ValueError)(message)
