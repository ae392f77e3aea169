"""A matching as an array."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from .._input.spaces import PointCloud, Space
from .._types import Floats, Ints
from ..homology import Barcode, RipsFiltration
from ..matching import Match

# Samples are measured against a cycle in blocks of this many distances.
BLOCK_CELLS = 2**22


def table_columns(barcodes: dict[str, Barcode]) -> list[str]:
    parts = ("bar", "birth", "death")
    return [*(f"{name.lower()}_{part}" for name in barcodes for part in parts), "retention"]


def as_table(barcodes: dict[str, Barcode], matches: Sequence[Match]) -> Floats:
    columns = []
    for name, barcode in barcodes.items():
        found = (getattr(match, f"{name.lower()}_bar") for match in matches)
        bars = np.array([-1 if bar is None else bar for bar in found], int)
        ends = np.vstack([np.asarray(barcode), [np.nan, np.nan]])
        columns += [bars, ends[bars]]
    return np.column_stack([*columns, [match.retention for match in matches]]).astype(float)


def as_matrix(barcodes: dict[str, Barcode], matches: Sequence[Match]) -> Any:
    cells = {
        (x, y)
        for match in matches
        for x in ([match.x_bar] if match.to_x is None else match.to_x.baseline)
        for y in ([match.y_bar] if match.to_y is None else match.to_y.baseline)
    }
    rows, columns = np.array(sorted(cells), np.int32).reshape(-1, 2).T
    shape = len(barcodes["X"]), len(barcodes["Y"])
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)


def distances_to_rows(samples: Any, rows: Ints, cloud: RipsFiltration | None) -> Floats:
    """Each sample's distance to the nearest of some training rows.

    The samples are points in the space of `cloud`; without one, they hold the distances.
    """
    if isinstance(samples, Space):
        nearest = np.full(samples.n, np.inf)
        for row in rows.tolist():
            samples.approach(row, nearest)
        return nearest
    if cloud is None:
        return samples[:, rows].min(axis=1)
    assert isinstance(cloud._space, PointCloud)
    cycle = cloud._space.subset(rows if cloud._rows is None else np.searchsorted(cloud._rows, rows))
    step = max(1, BLOCK_CELLS // len(rows))
    blocks = (samples[start : start + step] for start in range(0, samples.shape[0], step))
    return np.concatenate([cycle.distances_to(block).min(axis=0) for block in blocks])
