"""Choosing hubs, which speed up the H1 kernel on large data and change no result."""

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage

from .._kernels.distances import largest_entries
from .._kernels.hubs import Hubs, farthest_hubs
from .._types import Floats

# Below this many points, whole rows of bits are in the cache, and are as fast.
FEWEST_POINTS = 3000
# Hubs prove little unless the cells' radius is below this share of the data's diameter.
LARGEST_RADIUS = 0.15


def useful_hubs(condensed: Floats, n: int) -> Hubs | None:
    """None where they would not pay."""
    if n < FEWEST_POINTS:
        return None
    hubs, cells, gaps = farthest_hubs(condensed, n)
    # The second hub is at about the diameter from the first, and the last at the cells' radius.
    if gaps[-1] > LARGEST_RADIUS * gaps[1]:
        return None
    pairs = np.sort(hubs[np.column_stack(np.triu_indices(len(hubs), 1))], axis=1)
    # Ranks are finite where distances are not.
    ranks = np.argsort(np.argsort(largest_entries(condensed, pairs, n)))
    places = np.argsort(leaves_list(linkage(ranks, "complete")))
    is_no_hub = hubs[cells] != np.arange(n)
    vertices = np.lexsort((is_no_hub, places[cells])).astype(np.int32)
    return Hubs(vertices, cells[vertices], len(hubs))
