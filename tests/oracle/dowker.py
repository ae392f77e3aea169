"""Dowker duality without subdivision.

Both witness complexes include into the complex of bicliques of the relation, and both inclusions
are homotopy equivalences. Two cycles are dual when they are homologous there.
"""

import functools
import itertools

import numpy as np

from . import linear
from .complexes import combine, homology, subsets


@functools.lru_cache(maxsize=64)
def _bicliques(related, k):
    n = len(related)
    simplices = set()
    for rows in subsets(n, k + 2):
        common = [n + j for j in range(len(related[0])) if all(related[i][j] for i in rows)]
        if common:
            for size in range(k + 3 - len(rows)):
                simplices.update(rows + c for c in itertools.combinations(common, size))
        if len(rows) == 1:
            simplices.update(itertools.combinations(common, k + 2))
    return frozenset(simplices | {s[1:] for s in simplices if s[1:] and s[1] >= n})


def dual(cycle, cross, columns, level):
    """A cycle of `columns`, the witness complex of ``cross.T``, that is dual to one on the rows."""
    k, p, n = columns.k, columns.p, len(cross)
    related = tuple(map(tuple, (np.asarray(cross) <= level).tolist()))
    both = homology(_bicliques(related, k), k, p)
    basis = columns.homology(level).basis
    shifted = [{tuple(n + j for j in s): c for s, c in chain.items()} for chain in basis]
    assert both.rank == len(basis)
    return combine(linear.solve(both.classes(shifted), both.classes([cycle])[0], p), basis, p)
