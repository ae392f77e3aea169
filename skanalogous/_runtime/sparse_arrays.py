"""SciPy's sparse arrays, made alike under every version. SciPy is deprecating its matrices."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from .._types import Matrix, Sparse


def as_csr(entries: Any, shape: tuple[int, ...] | None = None) -> Sparse:
    """As `sparse.csr_array`, but with 32-bit indices where they fit. It may share memory.

    An array keeps wider ones, which scikit-learn refuses, as older SciPy's graph routines do.
    """
    array = sparse.csr_array(entries, shape=shape)
    if max(*array.shape, array.nnz) <= np.iinfo(np.int32).max:
        array.indices = array.indices.astype(np.int32, copy=False)
        array.indptr = array.indptr.astype(np.int32, copy=False)
    return array


def diagonal_array(entries: np.ndarray) -> Sparse:
    """It stores no zeros. SciPy 1.11 has no `diags_array`."""
    return as_csr(sparse.dia_array((entries[None], [0]), shape=(len(entries),) * 2))


def stacked(parts: Sequence[Matrix], axis: int) -> Sparse:
    """As `np.concatenate`. Under SciPy 1.11, a stack of arrays is a matrix."""
    stack = sparse.hstack if axis else sparse.vstack
    return as_csr(stack([as_csr(part) for part in parts], "csr"))


def sparse_class(given: Any) -> type:
    """What the user's estimators get in place of sparse data. A frame has no such class."""
    return type(given) if sparse.issparse(given) else sparse.csr_array


def in_class(kind: type, matrix: Sparse) -> Sparse:
    """In a `sparse_class`. Only so is a sparse matrix made, and only for a user who gave one."""
    return kind(as_csr(matrix))
