"""From coordinates to places in a picture, which keep their shape and lose their units."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._drawing.coordinates import FlatView
from .._graphs.space import cloud_of
from .._spaces.base import Space
from .._types import Floats, Ints

# Where outliers are drawn, as a share of the picture beyond the other rows.
EDGE = 0.06
# A picture of the data itself gives away a column that outweighs the others. So its rows are drawn
# only to within one of so many cells across it, which is about a dot's width.
N_CELLS = 100

# By the start of a projection's note.
PROJECTIONS = {
    "PCA": "Projected to two dimensions ({note}), so rows may seem nearer than they are.",
    "MDS": "Drawn from distances ({note}), so rows may seem nearer than they are.",
}


class Placed(NamedTuple):
    """The fields of a `Panel` that tell where its rows are."""

    points: Floats
    outliers: Ints
    notes: list[str]


def _frame(near: Floats) -> tuple[Floats, float]:
    """The centre and the width of the square that holds those rows."""
    low, high = near.min(axis=0), near.max(axis=0)
    return low / 2 + high / 2, float((high - low).max()) or 1.0


def _in_square(view: FlatView, centre: Floats, width: float) -> tuple[Floats, Ints]:
    """An outlier goes to the edge, in its own direction. NaN stays."""
    offsets = (view.points - centre) / width
    reaches = 2 * np.abs(offsets).max(axis=1)
    outliers = np.flatnonzero(view.is_far & (reaches > 1))
    offsets[outliers] *= (1 + 2 * EDGE) / reaches[outliers, None]
    return offsets, outliers


def _blurred(points: Floats) -> Floats:
    """Each row gets a random place in its cell, which does not depend on where in it the row is."""
    cells = np.floor(points * N_CELLS).clip(0, N_CELLS - 1)
    return (cells + np.random.default_rng(0).random(points.shape)) / N_CELLS


def _notes(view: FlatView, n_outliers: int) -> list[str]:
    notes = [PROJECTIONS[view.note[:3]].format(note=view.note)] if view.note else []
    if (n_shown := np.count_nonzero(~np.isnan(view.points[:, 0]))) < len(view.points):
        notes.append(f"It shows a sample of {n_shown:,} of the {len(view.points):,} rows.")
    if n_outliers == 1:
        notes.append("1 row lies far outside. It is the triangle at the edge.")
    elif n_outliers:
        notes.append(f"{n_outliers:,} rows lie far outside. They are the triangles at the edge.")
    return notes


def placed_together(views: Sequence[FlatView]) -> list[Placed]:
    """In one frame, so that their pictures can be compared."""
    points = np.vstack([view.extent for view in views]).astype(float)
    frame = _frame(points[~np.isnan(points).any(axis=1)])
    found = [_in_square(view, *frame) for view in views]
    scale = 1 + 2 * EDGE * any(len(outliers) for _, outliers in found)
    return [
        Placed(offsets / scale + 0.5, outliers, _notes(view, len(outliers)))
        for view, (offsets, outliers) in zip(views, found, strict=True)
    ]


def placed(view: FlatView) -> Placed:
    return placed_together([view])[0]


def shown_of_data(picture: Placed, space: Space, side: str) -> Placed:
    """A picture of the data itself. It is blurred, unless that has no columns to give away."""
    if cloud_of(space) is None:
        return picture
    note = (
        f"To keep the values of {side} out of the file, the picture is blurred by "
        f"{1 / N_CELLS:.0%} of its width."
    )
    return Placed(_blurred(picture.points), picture.outliers, [*picture.notes, note])
