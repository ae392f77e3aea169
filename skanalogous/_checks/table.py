"""One argument that holds data, as the rest of the package knows it."""

import copy
from typing import Any

import numpy as np
from scipy import sparse

from .._runtime.storage import lazy, supply
from .._types import Matrix
from .containers import axis_labels, computes_like_an_array, plain_container
from .numbers import as_floats


class Table:
    """What the user gave for one argument, taken out of its container once, and never changed.

    Attributes
    ----------
    name : str
        What messages call it.
    plain
        An array, a sparse matrix or a frame, with the user's types.
    native
        What the user's own estimators get. It is `plain`, unless that was made of a tensor or the
        like, which they may need as it is.
    cells
        What labels are read from. It is `plain`, unless that was made of a list, whose cells may
        be tuples or very large integers.
    index, columns
        The labels of its rows and of its columns, or None.
    was_categorical : bool
        Whether it was an array of categories, which `plain` no longer shows.
    companions : dict
        By name, the indexes of other arguments on its rows, as `check_aligned` has met them.
    """

    def __init__(self, data: Any, name: str) -> None:
        self.name = name
        self.index, self.columns = axis_labels(data)
        self.was_categorical = hasattr(type(data), "categories")
        self.companions: dict[str, Any] = {}
        self.plain = plain_container(data, name)
        was_converted = isinstance(self.plain, np.ndarray)
        self.native = data if was_converted and computes_like_an_array(data) else self.plain
        self.cells = data if isinstance(data, list | tuple) else self.plain

    @lazy
    def values(self) -> Matrix:
        """Floats, with one or two axes and at least one row. Asking refuses anything else."""
        return as_floats(self.plain, self.name)

    @property
    def row_labels(self) -> Any:
        """Its index; or else a companion's, which is a default one only if all are; or None."""
        if self.index is not None:
            return self.index
        return min(self.companions.values(), key=lambda each: hasattr(each, "step"), default=None)

    @property
    def is_sparse(self) -> bool:
        """Whether its values are a sparse matrix, in which an absent entry need not be a zero."""
        return sparse.issparse(self.values)

    @property
    def is_flat(self) -> bool:
        """Whether it has one axis, as labels and a condensed matrix do."""
        if hasattr(self.plain, "shape"):
            return len(self.plain.shape) == 1
        return np.asarray(self.plain, dtype=object).ndim == 1

    def copy_for_estimator(self) -> Any:
        """An estimator may work in place, as with ``copy=False``."""
        return copy.deepcopy(self.native)

    def equals(self, other: "Table") -> bool:
        first, second = self.values, other.values
        if first.shape != second.shape:
            return False
        if sparse.issparse(first) or sparse.issparse(second):
            return not (sparse.csr_array(first) != sparse.csr_array(second)).nnz
        return np.array_equal(first, second, equal_nan=True)

    def with_values(self, values: Matrix) -> "Table":
        """The same argument, to be measured by other numbers."""
        other = copy.copy(self)
        supply(other, values=values)
        return other


def table_or_none(data: Any, name: str) -> Table | None:
    return None if data is None else Table(data, name)
