"""Keeps the barcodes of a search's folds, which every candidate would compute again."""

import math
import threading
from collections import OrderedDict
from collections.abc import Hashable

import numpy as np

from .._persistence.size import barcode_bytes
from .._runtime.facade import core_of
from ..homology import Barcode
from .comparison import Comparison
from .options import ComparisonOptions
from .sides import space_of

MOST_BARCODES = 16
MOST_BYTES = 2**29

# It belongs to the process, since a search's workers get a fresh copy of the scorer each time.
_barcodes: OrderedDict[Hashable, Barcode] = OrderedDict()
_lock = threading.Lock()


def _size(barcode: Barcode) -> float:
    n_entries = math.comb(barcode.filtration.n_vertices, 2)
    no_simplices = np.empty((0, barcode.dimension + 1), np.int32)
    annotations = core_of(barcode).cocycles.annotate(no_simplices, None).terms.nbytes
    data = getattr(space_of(barcode.filtration).data, "nbytes", 0)
    return barcode_bytes(n_entries, 0, barcode.dimension) + annotations + data


def _key(comparison: Comparison, options: ComparisonOptions) -> Hashable | None:
    """What determines X's barcode, or None where that cannot be told."""
    space, rows = space_of(comparison.filtrations["X"]), comparison.sides["X"].rows
    if (distances := space.cache_key()) is None:
        return None
    # The complex says which landmark is nearest to each other row, but scores never ask.
    landmarks = None if rows is None else rows.tobytes()
    return distances, landmarks, options.dimension, options.coeff, options.threshold


def compute_reusing_x(comparison: Comparison, options: ComparisonOptions) -> None:
    """`comparison.compute`, with X's barcode from an earlier call where there was one."""
    key = _key(comparison, options)
    with _lock:
        if key in _barcodes:
            comparison.reuse("X", _barcodes[key])
    comparison.compute(options)
    if key is None:
        return
    with _lock:
        _barcodes[key] = comparison.barcodes["X"]
        _barcodes.move_to_end(key)
        while len(_barcodes) > MOST_BARCODES or sum(map(_size, _barcodes.values())) > MOST_BYTES:
            _barcodes.popitem(last=False)
