"""Type names that the whole package shares."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = sparse.sparray | sparse.spmatrix
# Floats of any width, dense or sparse. SciPy has no types for the checker to narrow this by.
Matrix: TypeAlias = Any

# A sparse vector over a prime field: coordinate to non-zero coefficient.
Vector: TypeAlias = dict[int, int]
