"""Spike times, which must be counted in bins before they are series."""

from collections.abc import Iterable

import numpy as np

from ..._types import Floats

# Noise rises so many times without a fall in at most one data set in four billion.
LEAST_RISES = 32


def _without_padding(row: Floats) -> Floats:
    """What makes rows of one length is NaN, inf, or at the end a number that is not positive."""
    row = row[np.isfinite(row)]
    if len(row) and row[-1] <= 0:
        return row[: np.flatnonzero(row != row[-1]).max(initial=-1) + 1]
    return row


def are_rising(rows: Iterable[Floats]) -> bool:
    """Whether no row ever falls. Most steps must rise, since a series may be one step or flat."""
    n_rises = n_steps = 0
    for row in map(_without_padding, rows):
        if (row[1:] < row[:-1]).any():
            return False
        n_rises += int(np.count_nonzero(row[1:] > row[:-1]))
        n_steps += len(row[1:])
    return n_rises >= LEAST_RISES and 2 * n_rises > n_steps


def is_list_of_spikes(values: Floats) -> bool:
    """Whether one of two columns numbers the units, and each unit's times in the other rise."""
    if values.shape[1] != 2:
        return False
    for times, units in (values.T, values.T[::-1]):
        if (units == units.round()).all():
            order = np.argsort(units, kind="stable")
            starts = np.unique(units[order], return_index=True)[1]
            if are_rising(np.split(times[order], starts[1:])):
                return True
    return False


def how_to_bin_by_unit(times: str) -> str:
    return in_bins(
        f"np.array([np.histogram({times}[units == unit], edges)[0] for unit in np.unique(units)])"
    )


def how_to_bin(units: str, times: str = "times") -> str:
    """`units` is code that lists each unit's spikes, and `times` reads the times of one."""
    return in_bins(f"np.array([np.histogram({times}, edges)[0] for times in {units}])")


def in_bins(code: str) -> str:
    return (
        f"count them in bins: {code}, with edges = np.linspace(start, stop, n_bins + 1). Use the "
        "same edges for every data set."
    )
