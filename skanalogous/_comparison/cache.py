"""Keeps the views of a search's folds, which all its candidates share."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from .._persistence.tree_rips import bytes_for
from .._runtime.facade import core_of
from .._runtime.recent import Recent
from .._spaces.base import Space
from ..homology import Barcode
from .link import Link
from .options import ComparisonOptions
from .sides import space_of
from .view import View

MOST_FOLDS, MOST_BYTES = 16, 640 * 2**20

# They belong to the process, since a search's workers get a fresh copy of the scorer each time.
kept_views = Recent(MOST_FOLDS)


def _barcode_bytes(barcode: Barcode) -> float:
    space = space_of(barcode.filtration)
    no_simplices = np.empty((0, barcode.dimension + 1), np.int32)
    annotations = core_of(barcode).cocycles.annotate(no_simplices, None).terms.nbytes
    held = bytes_for(space, space.n, barcode.dimension, lists_simplices=False)
    return held + annotations + getattr(space.data, "nbytes", 0)


def _bytes_of(view: View) -> float:
    """An estimate."""
    of_tree = 0 if view.clusters is None else view.clusters.tree.n_bytes
    return of_tree + sum(map(_barcode_bytes, view.barcodes.values()))


@contextmanager
def keeping_x(link: Link, x: Space, options: ComparisonOptions) -> Iterator[None]:
    """X's view starts with what an earlier call found of the same data, and is kept afterwards.

    All that is kept leaves room within `max_memory` for another call like this one.
    """
    view, distances = link.views["X"], x.cache_key()
    key = distances, options.coeff, options.threshold, options.max_memory
    if (known := kept_views.get(key)) is not None:
        view.take_barcodes_of(known)
        view.clusters = known.clusters
    yield
    room: float = MOST_BYTES
    if options.max_memory is not None:
        in_use = sum(_bytes_of(each) for name, each in link.views.items() if name != "cross")
        room = min(room, options.max_memory - in_use)
    # It holds nothing of the user's data, which may change. Too large a barcode leaves the tree.
    kept, with_bars = View(None), known if view.filtration is None else view
    kept.clusters = view.clusters
    if with_bars is not None and _bytes_of(with_bars) <= room:
        kept.filtration, kept.barcodes = with_bars.filtration, with_bars.barcodes
    if distances is not None:
        kept_views.put(key, kept, _bytes_of(kept), room)
