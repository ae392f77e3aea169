"""Arrays of simplices, a row of vertices for each: orientations, faces and keys."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._types import Floats, Ints

KEY_BITS = 64


def sorted_with_signs(simplices: Ints) -> tuple[Ints, Ints]:
    """Each row in ascending order, and the sign of that permutation: 0 if a vertex repeats."""
    signs = np.ones(len(simplices), np.int32)
    for j in range(simplices.shape[1]):
        for i in range(j):
            signs *= np.sign(simplices[:, j] - simplices[:, i]).astype(np.int32)
    return np.sort(simplices, axis=1), signs


def facets(simplices: Ints) -> list[Ints]:
    """For each place, the simplices without their vertex at that place."""
    return [np.delete(simplices, place, axis=1) for place in range(simplices.shape[1])]


def flat_places(matrix: NDArray[Any], rows: Ints, columns: Ints) -> Ints:
    """For `take` and `put`. Indexing by int32 makes NumPy crash where memory has run out."""
    return rows.astype(np.intp) * matrix.shape[1] + columns.astype(np.intp)


def vertex_bits(n_vertices: int) -> int:
    return max(1, (n_vertices - 1).bit_length())


def check_key_width(n_vertices: int, size: int) -> None:
    """Refuse simplices whose vertices do not fit in one 64-bit key."""
    if size * max(2, vertex_bits(n_vertices)) > KEY_BITS:
        most = 2 ** (KEY_BITS // size) if 2 * size <= KEY_BITS else 0
        raise ValueError(
            f"Simplices of {size} vertices can be indexed on at most {most} points, and there "
            f"are {n_vertices}. Lower the dimension, or work on a subsample with n_landmarks."
        )


def packed(simplices: Ints, n_vertices: int) -> Ints:
    """The simplices' keys, as the kernels make them."""
    shifts = vertex_bits(n_vertices) * np.arange(simplices.shape[1], dtype=np.uint64)
    return (simplices.astype(np.uint64) << shifts).sum(axis=1, dtype=np.uint64)


def find_keys(keys: Ints, wanted: Ints) -> Ints:
    """Each wanted key's place among the sorted keys, or -1."""
    if not len(keys):
        return np.full(len(wanted), -1)
    places = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[places] == wanted, places, -1)


def of_pairs(measure: Callable[[Ints], Floats], first: Ints, second: Ints) -> Floats:
    """A measure of listed edges, between two arrays of vertices that are broadcast together."""
    edges = np.empty((*np.broadcast_shapes(first.shape, second.shape), 2), np.int32)
    edges[..., 0], edges[..., 1] = first, second
    return measure(edges.reshape(-1, 2)).reshape(edges.shape[:-1])
