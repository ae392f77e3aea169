"""A matching as an array, in each form that ``output`` can name."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._checks.arguments import is_integer
from .._comparison.link import Link
from .._comparison.options import ComparisonOptions
from .._phases.angles import from_neighbours
from .._phases.bars import NoIntegerLift, Phase, require_loops
from .._runtime.facade import core_of
from .._runtime.memory import require_memory
from .._types import Floats
from ..matching import Extension, Match
from ..matching._phases import match_phase
from ._fitted import FittedMatching
from ._samples import Samples


class MatchingOutput(NamedTuple):
    """A form that describes a whole matching."""

    make: Callable[[Link, Sequence[Match]], Any]
    column_names: Callable[[FittedMatching, str], list[str]]


class SampleOutput(NamedTuple):
    """A form with a row for each sample."""

    make: Callable[[FittedMatching, ComparisonOptions, Samples], Floats]
    column_names: Callable[[FittedMatching, str], list[str]]


def _table(link: Link, matches: Sequence[Match]) -> Floats:
    columns = []
    for name, barcode in link.barcodes.items():
        found = (getattr(match, f"{name.lower()}_bar") for match in matches)
        bars = np.array([-1 if bar is None else bar for bar in found], int)
        ends = np.vstack([np.asarray(barcode), [np.nan, np.nan]])
        columns += [bars, ends[bars]]
    return np.column_stack([*columns, [match.retention for match in matches]]).astype(float)


def _table_names(fitted: FittedMatching, prefix: str) -> list[str]:
    sides, parts = fitted.link.barcodes, ("bar", "birth", "death")
    return [*(f"{side.lower()}_{part}" for side in sides for part in parts), "retention"]


def _bars_in(extension: Extension | None, bar: int | None) -> list[int]:
    """The baseline, unless the loop lives on as another bar than the partner."""
    if extension is None or bar != extension.partner:
        return [] if bar is None else [bar]
    return list(extension.baseline)


def _matrix(link: Link, matches: Sequence[Match]) -> Any:
    cells = {
        (x, y)
        for match in matches
        for x in _bars_in(match.to_x, match.x_bar)
        for y in _bars_in(match.to_y, match.y_bar)
    }
    rows, columns = np.array(sorted(cells), np.int32).reshape(-1, 2).T
    shape = len(link.barcodes["X"]), len(link.barcodes["Y"])
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)


def _matrix_names(fitted: FittedMatching, prefix: str) -> list[str]:
    return [f"y_bar{bar}" for bar in range(len(fitted.link.barcodes["Y"]))]


def _count_columns(fitted: FittedMatching) -> int:
    """``bars=k`` gives k in every fold, however many bars there are."""
    asked = fitted.parameters["bars"]
    return max(len(fitted.matches), asked if is_integer(asked) else 0)


def _distances(fitted: FittedMatching, options: ComparisonOptions, samples: Samples) -> Floats:
    width = _count_columns(fitted)
    work, remedy = (
        f"An output of bars={width} columns",
        "Ask for fewer bars, or fewer rows at a time",
    )
    require_memory(8.0 * samples.n * width, work, options.max_memory, remedy=remedy)
    result = np.zeros((samples.n, width))
    for column, rows in enumerate(fitted.pairing.cycle_rows(fitted.matches)):
        if len(rows):
            result[:, column] = samples.distances_to_nearest(rows)
    return result


def _distance_names(fitted: FittedMatching, prefix: str) -> list[str]:
    return [f"{prefix}{column}" for column in range(_count_columns(fitted))]


def _fitted_phases(fitted: FittedMatching) -> list[Phase | None]:
    side = "Y" if fitted.pairing.takes_cluster_distances else "X"
    return [match_phase(core_of(match), side) for match in fitted.matches]


def require_room_for_output(
    output: str, fitted: FittedMatching, options: ComparisonOptions
) -> None:
    """In `fit`. Phases hold many edges, so under a `max_memory` they are found, or refused, now."""
    if output == "phases" and options.dimension == 1 and options.max_memory is not None:
        with suppress(NoIntegerLift):
            _fitted_phases(fitted)


def _phases(fitted: FittedMatching, options: ComparisonOptions, samples: Samples) -> Floats:
    require_loops(options.dimension, 'output="phases"')
    width = 2 * _count_columns(fitted)
    require_memory(8.0 * samples.n * width, f"An output of {width} columns", options.max_memory)
    phases = _fitted_phases(fitted)
    result = np.zeros((samples.n, width))
    for rows, distances in samples.blocks():
        for number, phase in enumerate(phases):
            if phase is not None:
                angles = from_neighbours(distances, phase.angles, phase.reach)
                result[rows, 2 * number] = np.cos(angles)
                result[rows, 2 * number + 1] = np.sin(angles)
    # The centre of the circle is as near to one angle as to any other, and models accept it.
    return np.nan_to_num(result, copy=False)


def _phase_names(fitted: FittedMatching, prefix: str) -> list[str]:
    numbers = range(_count_columns(fitted))
    return [f"{prefix}{number}_{part}" for number in numbers for part in ("cos", "sin")]


OUTPUTS: dict[str, MatchingOutput | SampleOutput] = {
    "table": MatchingOutput(_table, _table_names),
    "matrix": MatchingOutput(_matrix, _matrix_names),
    "samples": SampleOutput(_distances, _distance_names),
    "phases": SampleOutput(_phases, _phase_names),
}
