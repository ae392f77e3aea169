"""The bars that the argument ``bars`` names."""

from typing import Any

import numpy as np

from .._checks.arguments import check_bars
from .._loops.prominence import default_bars
from .._runtime.facade import core_of
from .._types import Floats
from ..homology import Barcode

# How far a given end may be from a bar's, as a share of it: float32 rounding, with room.
END_TOLERANCE = 1e-5


def _nearest_bars(barcode: Barcode, rows: Floats) -> list[int]:
    ends, taken = np.asarray(barcode), np.zeros(len(barcode), bool)
    selected = []
    # Other libraries list a bar for the component that never dies. Reduced homology has none.
    endless = np.flatnonzero(np.isinf(rows[:, 1]))
    if barcode.dimension == 0 and len(endless) > np.isinf(ends[:, 1]).sum():
        rows = np.delete(rows, endless[rows[endless, 0].argmin()], axis=0)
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


def select_bars(barcode: Barcode, given: Any) -> list[int]:
    """Their positions, in the order selected."""
    given, module = check_bars(given), core_of(barcode)
    if isinstance(given, np.ndarray):
        indices = _nearest_bars(barcode, given.astype(float)) if given.ndim == 2 else given.tolist()
        return [module.bars.locate(index) for index in indices]
    if given == "auto":
        return default_bars(module).tolist()
    return module.bars.position_of[: None if given == "all" else given].tolist()
