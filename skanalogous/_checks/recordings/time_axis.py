"""Time that runs down the rows, as most tables and libraries store it."""

import re
from typing import Any

import numpy as np
from scipy import sparse

from ..._runtime.alerts import warn_user
from ..containers import as_frame
from ..table import Table
from .spikes import how_to_bin_by_unit

LAYOUT = '"lagged_correlation" takes a row for each series and a column for each time'
# As in "time", "Time (s)", "time_ms" and "timestamps", but not "time constant" or "timer".
TIME_NAME = re.compile(
    r"(t|times?|time[ _]?(stamp|point|bin)s?|datetime|date|seconds|frames?)"
    r"([ _][mu]?s(ec)?| ?[(\[].*[)\]])?",
    re.IGNORECASE,
)
# What spike sorters call the column that says which neuron fired.
UNIT_NAME = re.compile(r"(unit|neuron|cell|cluster|channel|sender)s?([ _]?ids?)?", re.IGNORECASE)
# As in "spike_times" and "spike_clusters".
SPIKE_PREFIX = re.compile(r"^spike[ _]?", re.IGNORECASE)


def transposed(table: Table) -> str:
    """Code for any container. Not every frame has a ``.T``."""
    return f"{table.name}.T" if sparse.issparse(table.plain) else f"np.asarray({table.name}).T"


def _names_time(name: Any) -> bool:
    return isinstance(name, str) and TIME_NAME.fullmatch(name) is not None


def _are_times(labels: Any) -> bool:
    """Of an index, by its type or its name."""
    if labels is None or not hasattr(labels, "names"):
        return False
    is_dated = labels.dtype.kind in "mM" or hasattr(labels.dtype, "freq")
    return is_dated or _names_time(labels.names[-1])


def _is_clock(labels: Any) -> bool:
    """An index with no name, of fractions that rise."""
    if labels is None or labels.dtype.kind != "f" or labels.name is not None:
        return False
    values = np.asarray(labels, float)
    return bool((values[1:] > values[:-1]).all() and (values != values.round()).any())


def _sign_of_time(table: Table) -> str | None:
    """What says that the rows are times. If the columns are too, the rows may be days or trials."""
    n_rows, n_columns = table.values.shape
    # xarray names its axes, with or without labels.
    axes = getattr(table.native, "dims", None) if table.native is not table.plain else None
    first, second = axes or (None, None)
    if _are_times(table.columns) or _names_time(second):
        return None
    if _names_time(first):
        return f"its first axis is {first!r}"
    if _are_times(table.index) or (n_rows > n_columns and _is_clock(table.index)):
        return "its index holds times"
    if table.native is not table.plain and np.shape(getattr(table.native, "t", ())) == (n_rows,):
        # As pynapple's frames.
        return "it has a time for each row"
    return None


def _table_of_spikes(table: Table, frame: Any) -> str | None:
    """A message for a frame with a column of times, and one of units that repeat."""
    stems = {name: SPIKE_PREFIX.sub("", name) for name in frame.columns if isinstance(name, str)}
    times = [name for name, stem in stems.items() if _names_time(stem)]
    units = [name for name, stem in stems.items() if UNIT_NAME.fullmatch(stem)]
    if not (times and units) or frame.get_column(units[0]).n_unique() == len(frame):
        return None
    return (
        f"{table.name} looks like a list of spikes, but {LAYOUT}. Take times = "
        f"np.asarray({table.name}[{times[0]!r}]) and units = "
        f"np.asarray({table.name}[{units[0]!r}]), and {how_to_bin_by_unit('times')}"
    )


def column_of_time(table: Table) -> str | None:
    """A message for a list of spikes, or a frame with rising dates or a rising column "time"."""
    if (frame := as_frame(table.plain)) is None or frame.shape[1] < 2 or _are_times(table.columns):
        return None
    if message := _table_of_spikes(table, frame):
        return message
    for column, dtype in frame.schema.items():
        if not (dtype.is_temporal() or (dtype.is_numeric() and _names_time(column))):
            continue
        times = frame.get_column(column).to_numpy()
        if frame.get_column(column).null_count() or not (times[1:] > times[:-1]).all():
            continue
        dropped = f"{'columns=' * frame.implementation.is_pandas_like()}[{column!r}]"
        return (
            f"{table.name} has time along its rows, in the column {column!r}, but {LAYOUT}. Drop "
            f"that column and transpose the rest: np.asarray({table.name}.drop({dropped})).T."
        )
    return None


def warn_if_time_on_rows(table: Table) -> None:
    """Its shape alone is no sign, since there may be more series than bins."""
    if message := column_of_time(table):
        warn_user(message)
    elif sign := _sign_of_time(table):
        warn_user(
            f"{table.name} seems to have time along its rows, since {sign}. But {LAYOUT}. "
            f"Transpose it: {transposed(table)}. If each row is a series, such as one day's, give "
            f"np.asarray({table.name})."
        )


def how_to_turn(x: tuple[int, ...], y: tuple[int, ...], axis: int) -> str:
    """For the shapes of X and Y, which must agree along that axis. Nothing, if none can help."""
    if len(x) != 2 or len(y) != 2:
        return ""
    other = 1 - axis
    ways = ["X.T"] * (x[other] == y[axis]) + ["Y.T"] * (x[axis] == y[other])
    if not ways and x[other] == y[other]:
        # With equal columns, two sets of neurons are as likely as two transposed recordings.
        ways = ["X.T and Y.T"] * (axis == 1)
    return f" Where time runs along the rows, transpose: give {' or '.join(ways)}." * bool(ways)


def check_fitted_bins(table: Table, n_bins: int) -> None:
    """Refuse new series that have the fitted bins along their rows."""
    n_rows, n_columns = (*table.values.shape, 1)[:2]
    if n_rows == n_bins != n_columns:
        remedy = transposed(table) if table.values.ndim == 2 else f"np.array([{table.name}])"
        raise ValueError(
            f"{table.name} has {n_columns} features, but the fit is expecting {n_bins} features: "
            f"{LAYOUT}. If time runs along its {n_rows} rows, transpose it: {remedy}."
        )
