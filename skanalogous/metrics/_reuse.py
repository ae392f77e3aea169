"""Keeps the barcodes of a search's folds, which every candidate would compute again."""

import math
import threading
from collections import OrderedDict
from collections.abc import Hashable

from .._input.spaces import digest
from ..estimators._comparison import Comparison
from ..estimators._setup import Setup
from ..homology import Barcode, RipsFiltration
from ..homology._size import barcode_bytes

MOST_BARCODES = 16
MOST_BYTES = 2**29

# It belongs to the process, since a search's workers get a fresh copy of the scorer each time.
_barcodes: OrderedDict[Hashable, Barcode] = OrderedDict()
_lock = threading.Lock()


def _size(barcode: Barcode) -> float:
    n_entries = math.comb(barcode.filtration.n_vertices, 2)
    held = barcode._reduction.terms.nbytes + getattr(barcode.filtration._space.data, "nbytes", 0)  # type: ignore[attr-defined]
    return barcode_bytes(n_entries, 0, barcode.dimension) + held


def compute_reusing_x(comparison: Comparison, setup: Setup) -> dict[str, Barcode]:
    """`comparison.compute`, with X's barcode from an earlier call where there was one."""
    rips = comparison.filtrations["X"]
    assert isinstance(rips, RipsFiltration)
    metric = getattr(rips._space, "metric", "precomputed")
    # A function may have changed since, and some metrics depend on rows beyond the landmarks.
    if callable(metric) or (rips._rows is not None and getattr(rips._space, "settings", None)):
        return comparison.compute(setup)
    rows = None if rips._rows is None else rips._rows.tobytes()
    key = digest(rips._space), metric, rows, setup.dimension, setup.coeff, setup.threshold
    with _lock:
        if key in _barcodes:
            comparison.reuse("X", _barcodes[key])
    barcodes = comparison.compute(setup)
    with _lock:
        _barcodes[key] = barcodes["X"]
        _barcodes.move_to_end(key)
        while len(_barcodes) > MOST_BARCODES or sum(map(_size, _barcodes.values())) > MOST_BYTES:
            _barcodes.popitem(last=False)
    return barcodes
