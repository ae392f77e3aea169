"""All interval decompositions, through the matrices L of section 4.2."""

import functools
import itertools

import numpy as np

from . import linear
from .complexes import sparse

MOST_MATRICES = 20_000


def pattern(bars):
    """The positions (r, c) at which L may be non-zero."""
    return tuple(
        (r, c)
        for (r, row), (c, column) in itertools.product(enumerate(bars), repeat=2)
        if not (row[0] > column[0] or row[1] > column[1])
    )


def _nonsingular(matrices, p):
    # Doubles hold these small determinants exactly, once rounded.
    return matrices[np.rint(np.linalg.det(matrices)).astype(np.int64) % p != 0]


@functools.lru_cache(maxsize=256)
def matrices(n, allowed, p):
    """Every invertible matrix with the pattern: without identical bars, the paper's L_Z."""
    entries = linear.all_vectors(len(allowed), p)
    stack = np.zeros((len(entries), n, n), dtype=np.int64)
    for (r, c), column in zip(allowed, entries.T, strict=True):
        stack[:, r, c] = column
    return _nonsingular(stack, p)


def orbit_by_enumeration(vector, allowed, p):
    return set(map(tuple, (matrices(len(vector), allowed, p) @ vector % p).tolist()))


def orbit_by_row_operations(vector, allowed, p):
    """The same set where the matrices are too many to list: each is a product of these."""
    found = {tuple(vector)}
    frontier = np.array([vector])
    while len(frontier):
        images = set()
        for r, c in allowed:
            for scale in range(2, p) if r == c else [1]:
                image = frontier.copy()
                image[:, r] = (scale * image[:, r] if r == c else image[:, r] + image[:, c]) % p
                images.update(map(tuple, image.tolist()))
        frontier = np.array(list(images - found))
        found |= images
    return found


@functools.lru_cache(maxsize=4096)
def _orbit(vector, allowed, p):
    if not any(vector):
        return {vector}
    few = p ** len(allowed) <= MOST_MATRICES
    return (orbit_by_enumeration if few else orbit_by_row_operations)(vector, allowed, p)


def in_all_bases(decomposition, representations, level):
    """``{L y}``, for every L at this level and every given y."""
    alive = decomposition.alive(level)
    allowed = pattern([decomposition.bars[i] for i in alive])
    found = set()
    for representation in map(dict, representations):
        assert set(representation) <= set(alive)
        vector = tuple(representation.get(i, 0) for i in alive)
        if vector not in found:  # the matrices form a group
            found |= _orbit(vector, allowed, decomposition.p)
    return {sparse(alive, vector) for vector in found}


def terminal_classes(decomposition, bar, psi=None):
    """Steps 2 to 4 of Algorithm 2."""
    if psi is None:
        psi = decomposition.filtered.before(decomposition.bars[bar][1])
    return in_all_bases(decomposition, [((bar, 1),)], psi)
