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
# A fold has one view with its clusters, and one with the barcodes of each choice of landmarks.
kept_views = Recent(2 * MOST_FOLDS)


def _barcode_bytes(barcode: Barcode) -> float:
    space = space_of(barcode.filtration)
    no_simplices = np.empty((0, barcode.dimension + 1), np.int32)
    annotations = core_of(barcode).cocycles.annotate(no_simplices, None).terms.nbytes
    held = bytes_for(space, space.n, barcode.dimension, lists_simplices=False)
    return held + annotations + getattr(space.data, "nbytes", 0)


def _bytes_of(view: View) -> float:
    """An estimate."""
    of_tree = 0 if view.tree is None else view.tree.n_bytes
    of_layout = 0 if view.layout is None else view.layout.n_bytes
    barcodes = [*view.barcodes.values(), *([] if view.ring is None else [view.ring])]
    return of_tree + of_layout + sum(map(_barcode_bytes, barcodes))


def recalling(options: ComparisonOptions) -> ComparisonOptions:
    """The default landmarks rest on X's clusters, so those are wanted before there is a link."""
    options.recall_x = lambda x: kept_views.get((x.cache_key(), options.max_memory))
    return options


@contextmanager
def keeping_x(link: Link, x: Space, options: ComparisonOptions) -> Iterator[None]:
    """X's view starts with what an earlier call found of the same data, and is kept afterwards.

    All that is kept leaves room within `max_memory` for another call like this one.
    """
    view, distances = link.views["X"], x.cache_key()
    rows = None if view.side is None else view.side.rows
    landmarks = None if rows is None else rows.tobytes()
    of_bars = distances, landmarks, options.coeff, options.threshold, options.max_memory
    of_clusters = distances, options.max_memory
    if (known := kept_views.get(of_bars)) is not None:
        view.take_barcodes_of(known)
    if view.tree is None and (known := kept_views.get(of_clusters)) is not None:
        view.take_clusters_of(known)
    yield
    room: float = MOST_BYTES
    if options.max_memory is not None:
        in_use = sum(_bytes_of(each) for name, each in link.views.items() if name != "cross")
        room = min(room, options.max_memory - in_use)
    # These hold nothing of the user's data, which may change.
    with_bars, with_clusters = View(view.filtration), View(None)
    with_bars.barcodes, with_bars.ring = view.barcodes, view.ring
    with_clusters.take_clusters_of(view)
    for key, kept in ((of_bars, with_bars), (of_clusters, with_clusters)):
        if distances is not None and (kept.barcodes or kept.clusters):
            kept_views.put(key, kept, _bytes_of(kept), room)
