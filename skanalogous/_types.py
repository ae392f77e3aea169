"""Type names that the whole package shares."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]

# A sparse vector over a prime field: coordinate to non-zero coefficient.
Vector: TypeAlias = dict[int, int]
