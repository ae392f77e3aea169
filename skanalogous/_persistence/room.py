"""What the barcodes of one comparison take of `max_memory`, and so what is left for later steps."""

import math
from collections.abc import Collection, Sequence

from .._spaces.base import Space
from .filtered_complex import FilteredComplex
from .size import witness_bytes
from .tree_rips import bytes_for, second_reduction_bytes, working_bytes_for
from .witness import WitnessComplex


def comparison_bytes(
    spaces: Sequence[tuple[Space, int]], cross: Sequence[int] | None, dimension: int, beside: float
) -> float:
    """What a comparison takes beyond the Rips barcodes of so many rows of each space.

    That is the witness barcode of a `cross` of this shape, and the largest of the steps that follow
    each other, of which one takes so many bytes `beside` the barcodes.
    """
    steps = [beside, *(working_bytes_for(space, n, dimension) for space, n in spaces)]
    if cross is None:
        return max(steps)
    held = witness_bytes(cross[0], cross[1], dimension)
    return held + max(*steps, second_reduction_bytes(math.prod(cross), held) * (dimension == 1))


def claim_room(complexes: Collection[FilteredComplex], dimension: int, beside: float = 0) -> None:
    """Tell each of them what their comparison takes."""
    spaces = [(each.space, each.n_vertices) for each in complexes if each.space is not None]
    shapes = [(c.n_vertices, c.n_witnesses) for c in complexes if isinstance(c, WitnessComplex)]
    total = sum(bytes_for(space, n, dimension, lists_simplices=False) for space, n in spaces)
    total += comparison_bytes(spaces, max(shapes, default=None), dimension, beside)
    for complex in complexes:
        complex.bytes_in_use = max(complex.bytes_in_use, total)
