"""A loop that noise hides from a view's distances, and that its neighbour graph confirms."""

import math

import numpy as np

from .._landmarks.choice import NearestLandmarks
from .._layout.constants import ENOUGH_IN_Y
from .._loops.evidence import position_in
from .._loops.pair import LoopPair
from .._loops.prominence import is_prominent, prominent_bars
from .._loops.real_loops import FaintLoop, real_loops
from .._loops.remarks import remarks_on_harm
from .._persistence.tree_rips import rips_complex
from .._runtime.facade import core_of, facade_of
from .._spaces.clouds import PointCloud
from ..homology import Barcode
from .options import ComparisonOptions
from .view import View, layout_of


def _ring_of(view: View, options: ComparisonOptions, least: float) -> Barcode | None:
    """On the rows of the view's own barcode, if there is that much evidence for a ring."""
    ring, side = layout_of(view, options).ring, view.side
    if ring.evidence < least or side is None:
        return None
    if view.ring is None:
        cloud = PointCloud(ring.points, "euclidean", "the ring").subset(side.rows)
        complex = rips_complex(cloud, math.inf, options.max_memory, side.rows)
        if (cover := side.nearest_landmarks) is not None:
            # Every row lies on the ring.
            complex.nearest_landmarks = NearestLandmarks(
                cover.nearest, np.zeros_like(cover.distances)
            )
        view.ring = facade_of(complex).barcode(1, options.coeff)
    return view.ring if len(view.ring.prominent) == 1 else None


def faint_loop_of(view: View, options: ComparisonOptions) -> Barcode | None:
    """For the default score, of a view whose barcode is found and has no real loop."""
    if options.aspect is not None or len(real_loops(core_of(view.barcodes[1]))):
        return None
    return _ring_of(view, options, least=1)


def faint_loop_in(x: View, y: View, options: ComparisonOptions) -> FaintLoop | None:
    """Y need not show the loop more clearly than X does, so it is redrawn in the same way."""
    if (ring := faint_loop_of(x, options)) is None:
        return None
    direct = LoopPair({"X": core_of(ring), "Y": core_of(y.barcodes[1])})
    if len(prominent_bars(direct.modules["Y"])):
        (match,) = direct.follow("X", prominent_bars(direct.modules["X"]).tolist())
        if is_prominent(direct.modules["Y"], position_in(match, "Y")) and remarks_on_harm(match):
            return FaintLoop(direct, direct)
    of_y = _ring_of(y, options, ENOUGH_IN_Y)
    return FaintLoop(
        direct, direct if of_y is None else LoopPair({"X": core_of(ring), "Y": core_of(of_y)})
    )
