"""Keeps the barcodes and cluster trees of a search's folds, which all its candidates share."""

from collections.abc import Hashable

import numpy as np

from .._clusters.tree import ClusterTree
from .._persistence.tree_rips import bytes_for
from .._runtime.facade import core_of
from .._runtime.recent import Recent
from .._spaces.base import Space
from ..homology import Barcode
from .clusters import checked_tree, cluster_tree
from .comparison import Comparison
from .options import ComparisonOptions
from .sides import space_of

MOST_FOLDS = 16

# They belong to the process, since a search's workers get a fresh copy of the scorer each time.
# They are apart, so that barcodes too large to stay do not push out the trees.
_barcodes, _trees = Recent(MOST_FOLDS, 2**29), Recent(MOST_FOLDS, 2**27)


def _size(barcode: Barcode) -> float:
    space = space_of(barcode.filtration)
    no_simplices = np.empty((0, barcode.dimension + 1), np.int32)
    annotations = core_of(barcode).cocycles.annotate(no_simplices, None).terms.nbytes
    held = bytes_for(space, space.n, barcode.dimension, lists_simplices=False)
    return held + annotations + getattr(space.data, "nbytes", 0)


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
    if (known := _barcodes.get(key)) is not None:
        comparison.reuse("X", known)
    comparison.compute(options)
    if key is not None and known is None:
        _barcodes.put(key, comparison.barcodes["X"], _size(comparison.barcodes["X"]))


def reused_tree(options: ComparisonOptions, x: Space) -> ClusterTree:
    """X's `cluster_tree`, from an earlier call where there was one. It warns and refuses alike."""
    distances = x.cache_key()
    key = distances, options.max_memory
    if (tree := _trees.get(key)) is not None:
        return checked_tree(tree, "X")
    tree = cluster_tree(options, x)
    if distances is not None:
        _trees.put(key, tree, tree.n_bytes)
    return tree
