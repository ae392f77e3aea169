"""Choosing hubs, which speed up the H1 kernel on large data and change no result."""

from collections.abc import Callable

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage

from .._kernels.distances import approach, largest_entries
from .._kernels.hubs import Hubs, farthest_hubs
from .._types import Floats, Ints, Mask

# Below this many points, whole rows of bits are in the cache, and are as fast.
FEWEST_POINTS = 3000
# Hubs prove little unless the cells' radius is below this share of the data's diameter.
LARGEST_RADIUS = 0.15
# As many as the kernel has room for.
N_HUBS = 256


def useful_hubs(condensed: Floats, is_copy: Mask) -> Hubs | None:
    """None where they would not pay. The copies of earlier rows get no edges."""
    n = len(is_copy)
    if n - np.count_nonzero(is_copy) < FEWEST_POINTS:
        return None
    return _arranged(
        *farthest_hubs(condensed, n), lambda p: largest_entries(condensed, p, n), is_copy
    )


def useful_hubs_among(points: Floats, lengths: Callable[[Ints], Floats]) -> Hubs | None:
    """The same from points, and the lengths of edges between them."""
    if len(points) < FEWEST_POINTS:
        return None
    nearest, cells = np.full(len(points), np.inf), np.zeros(len(points), np.int32)
    hubs, gaps = np.empty(N_HUBS, np.int32), np.empty(N_HUBS)
    for cell in range(N_HUBS):
        hubs[cell] = nearest.argmax()
        gaps[cell] = nearest[hubs[cell]]
        approach(points, hubs[cell], nearest, cells, cell)
    return _arranged(hubs, cells, gaps, lengths, np.zeros(len(points), bool))


def _arranged(
    hubs: Ints, cells: Ints, gaps: Floats, lengths: Callable[[Ints], Floats], is_copy: Mask
) -> Hubs | None:
    # The second hub is at about the diameter from the first, and the last at the cells' radius.
    # That is 0 with fewer distinct points than hubs.
    if not 0 < gaps[-1] <= LARGEST_RADIUS * gaps[1]:
        return None
    pairs = np.sort(hubs[np.column_stack(np.triu_indices(len(hubs), 1))], axis=1)
    # Ranks are finite where distances are not.
    ranks = np.argsort(np.argsort(lengths(pairs)))
    places = np.argsort(leaves_list(linkage(ranks, "complete")))
    is_no_hub = hubs[cells] != np.arange(len(cells))
    vertices = np.lexsort((is_no_hub, places[cells], is_copy)).astype(np.int32)
    return Hubs(vertices, cells[vertices[~is_copy[vertices]]], len(hubs))
