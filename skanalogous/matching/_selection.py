"""Which bars to extend, and at which parameter."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from .._input.options import check_choice, check_count, check_number, is_integer
from .._types import Floats, Mask, Vector
from ..homology import Barcode
from ._identical import Leg, independent_classes
from ._relation import Classes

N_FALLBACK_BARS = 5
# How far a given end may be from a bar's, as a share of it: float32 rounding, with room.
END_TOLERANCE = 1e-5
PSI_CHOICES = ("terminal", "birth", "prominent")


def check_bars(bars: Any) -> Any:
    """`bars` as a name, a count, a 1-D array of indices, or rows of (birth, death)."""
    if isinstance(bars, str):
        return check_choice(bars, "bars", ("auto", "all"))
    if is_integer(bars):
        return check_count(bars, "bars", 0)
    try:
        array = np.asarray(bars)
    except ValueError:
        array = np.array(None)
    are_indices = array.ndim == 1 and (array.dtype.kind in "iu" or not array.size)
    are_rows = array.ndim == 2 and array.shape[1] == 2 and array.dtype.kind in "iuf"
    if not (are_indices or are_rows):
        raise ValueError(
            f'bars={bars!r} is not valid. Give "auto", "all", a number of bars, a list of bar '
            "indices, or rows such as [(birth, death)]."
        )
    return array


def check_psi(psi: Any) -> str | float:
    return (
        check_choice(psi, "psi", PSI_CHOICES) if isinstance(psi, str) else check_number(psi, "psi")
    )


def _nearest_bars(barcode: Barcode, rows: Floats) -> list[int]:
    ends, taken = np.asarray(barcode), np.zeros(len(barcode), bool)
    selected = []
    for row in rows:
        with np.errstate(invalid="ignore"):
            gaps = np.where(ends == row, 0, np.abs(ends - row)).max(axis=1)
        tolerance = END_TOLERANCE * np.abs(row[np.isfinite(row)]).max(initial=0)
        near = np.flatnonzero(gaps <= tolerance)
        if not len(near):
            raise ValueError(
                f"bars has the row {row.tolist()}, which is no bar of {barcode!r}. Take rows from "
                "the diagram of the same data, metric, dimension and coeff, or give indices."
            )
        # Rows that repeat stand for different bars, while there are any.
        selected.append(int(near[np.lexsort((gaps[near], taken[near]))[0]]))
        taken[selected[-1]] = True
    return selected


def select_bars(barcode: Barcode, bars: Any) -> list[int]:
    bars = check_bars(bars)
    if isinstance(bars, np.ndarray):
        if bars.ndim == 2:
            return _nearest_bars(barcode, bars.astype(float))
        return [int(barcode._bar[barcode._locate(bar)]) for bar in bars.tolist()]
    if bars == "auto":
        prominent = barcode.prominent
        chosen = prominent if len(prominent) else np.arange(min(N_FALLBACK_BARS, len(barcode)))
        return np.union1d(chosen, np.flatnonzero(np.isinf(barcode.deaths))).tolist()
    return list(range(len(barcode) if bars == "all" else min(bars, len(barcode))))


def parameter_for(barcode: Barcode, vector: Vector, psi: str | float, whole: Mask) -> float:
    """The parameter that `psi` names for a non-zero class.

    "prominent" keeps alive the prominent bars among those that `whole` marks by position.
    """
    top, birth = max(vector), float(barcode._births[list(vector)].max())
    if psi == "birth":
        return birth
    if psi == "prominent":
        prominent = barcode._position[barcode.prominent]
        top = prominent[whole[prominent] & (barcode._deaths[prominent] > birth)].min(initial=top)
    if isinstance(psi, str):
        return barcode._last_alive(top)
    if not (birth <= psi and barcode._alive(psi)[top]):
        raise ValueError(
            f"psi={psi:g} is outside the life of bar {barcode._bar[top]}, "
            f'[{birth:g}, {barcode._deaths[top]:g}). Give a value within it, or "terminal".'
        )
    return psi


def classes_of_bar(barcode: Barcode, bar: int, psi: str | float) -> Classes:
    """All the classes that a bar can stand for at `psi`."""
    position = barcode._locate(bar)
    at = parameter_for(barcode, {position: 1}, check_psi(psi), np.zeros(len(barcode), bool))
    heads = [{int(other): 1} for other in np.flatnonzero(barcode._identical(position))]
    return Classes(barcode, at, heads, scalable=True, above=position)


def classes_of_bars(
    barcode: Barcode,
    bars: Sequence[int],
    psi: str | float,
    legs: Sequence[Leg],
    onward: Leg | None = None,
) -> list[Classes]:
    """For each bar its classes, where identical bars share theirs out between them."""
    wholes = [classes_of_bar(barcode, bar, psi) for bar in bars]
    # A block's bars have consecutive indices, and its first has the highest position.
    firsts = [int(barcode._bar[max(whole.heads[-1])]) for whole in wholes]
    blocks: dict[int, tuple[list[Vector], Any]] = {}
    selected = []
    for bar, first, whole in zip(bars, firsts, wholes, strict=True):
        if len(whole.heads) > 1:
            found, rest = blocks.setdefault(first, ([], independent_classes(whole, legs, onward)))
            found += islice(rest, max(0, bar - first + 1 - len(found)))
            whole = replace(whole, heads=[found[bar - first]])
        selected.append(whole)
    return selected
