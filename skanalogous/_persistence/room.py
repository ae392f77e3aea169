"""What the barcodes of one comparison take of `max_memory`, and so what is left for later steps."""

import math
from collections.abc import Collection, Sequence

from .._runtime.memory import require_memory
from .._spaces.base import Dissimilarities, Space
from .filtered_complex import FilteredComplex
from .size import rips_bytes, witness_bytes
from .tree_rips import bytes_for, second_reduction_bytes, working_bytes_for
from .witness import WitnessComplex

# Even a few witnesses join many edges, of which the first stay sorted.
BYTES_PER_WITNESSED_ROW = 3500
# `pickle.dumps` copies an array, and writes that to a buffer with half as much again to spare.
COPIES_IN_PICKLING = 2.5


def _data_bytes(space: Space) -> int:
    return getattr(space.data, "nbytes", 0)


def comparison_bytes(
    spaces: Sequence[tuple[Space, int]], cross: Sequence[int] | None, dimension: int, beside: float
) -> float:
    """What a comparison takes beyond the Rips barcodes of so many rows of each space.

    That is a copy of their points, the witness barcode of a `cross` of this shape, and the largest
    of the steps that follow each other, of which one takes so many bytes `beside` the barcodes.
    """
    steps = [beside, *(working_bytes_for(space, n, dimension) for space, n in spaces)]
    points = sum(_data_bytes(s) * n / s.n for s, n in spaces if not isinstance(s, Dissimilarities))
    if cross is None:
        return points + max(steps)
    held = witness_bytes(cross[0], cross[1], dimension)
    if dimension == 1:
        of_edges = sum(min(BYTES_PER_WITNESSED_ROW * n, rips_bytes(n, 1)) for n in cross)
        steps += [second_reduction_bytes(math.prod(cross), held), of_edges]
    return points + held + max(steps)


def _total(complexes: Collection[FilteredComplex], dimension: int, beside: float) -> float:
    spaces = [(each.space, each.n_vertices) for each in complexes if each.space is not None]
    shapes = [(c.n_vertices, c.n_witnesses) for c in complexes if isinstance(c, WitnessComplex)]
    total = sum(bytes_for(space, n, dimension, lists_simplices=False) for space, n in spaces)
    return total + comparison_bytes(spaces, max(shapes, default=None), dimension, beside)


def claim_room(complexes: Collection[FilteredComplex], dimension: int, beside: float = 0) -> None:
    """Tell each of them what their comparison takes."""
    if any(complex.max_memory is not None for complex in complexes):
        total = _total(complexes, dimension, beside)
        for complex in complexes:
            complex.bytes_in_use = max(complex.bytes_in_use, total)


def _stored_bytes(complex: FilteredComplex) -> int:
    """Of the points or the matrix that the user gave."""
    if isinstance(complex, WitnessComplex):
        return getattr(complex.origin, "nbytes", 0)
    return 0 if complex.space is None else _data_bytes(complex.space)


def require_room_to_pickle(
    complexes: Collection[FilteredComplex], dimension: int, max_memory: float
) -> None:
    """Refuse barcodes beside which their own pickle would not fit."""
    pickled = COPIES_IN_PICKLING * sum(map(_stored_bytes, complexes))
    work = "A fit that holds this data, with room to pickle it,"
    require_memory(_total(complexes, dimension, pickled), work, max_memory)
