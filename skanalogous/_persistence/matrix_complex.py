"""What the Rips and the witness complex share: their values are the entries of one matrix."""

import math
from abc import abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .._runtime.storage import State, is_known, lazy
from .._types import Floats, Ints
from .filtered_complex import FilteredComplex
from .fingerprint import Fingerprint
from .scale import matrix_scale


class MatrixComplex(FilteredComplex):
    """A complex whose values are the entries of one matrix, up to a threshold.

    A pickle holds the points of a computed matrix, and a `Fingerprint` in place of its entries.
    """

    # After unpickling, what the matrix was.
    fingerprint: Fingerprint | None = None

    def __init__(
        self, n_vertices: int, threshold: float, max_memory: float | None, rows: Ints | None
    ) -> None:
        self.n_vertices = n_vertices
        self.threshold = threshold
        self.max_memory = max_memory
        self.rows = rows

    @property
    @abstractmethod
    def is_matrix_stored(self) -> bool:
        """Whether a pickle holds the entries, or what gives the same bits on every machine."""

    @abstractmethod
    def compute_matrix(self) -> Floats:
        """The entries, which are not negative. Unless they are stored, in a new array."""

    @lazy
    def matrix(self) -> Floats:
        """Never changed."""
        matrix = self.compute_matrix()
        if self.fingerprint is not None:
            self.fingerprint.restore(matrix.reshape(-1))
        return matrix

    @lazy
    def exact_parameters(self) -> set[float]:
        """Those that answers refer to."""
        return set() if self.fingerprint is None else set(self.fingerprint.parameters.tolist())

    def keep_exact(self, parameters: ArrayLike) -> None:
        if not self.is_matrix_stored:
            self.exact_parameters.update(np.ravel(parameters).tolist())

    def check_metric(self) -> None:
        if self.fingerprint is not None:
            _ = self.matrix

    @lazy
    def scale(self) -> float:
        return matrix_scale(self.matrix, self.n_vertices, self.cone_value == math.inf)

    @lazy
    def last_value(self) -> float:
        return float(self.matrix.max(where=self.matrix <= self.highest_value, initial=0))

    @lazy
    def is_truncated(self) -> bool:
        if self.threshold == math.inf:
            return False
        return bool(self.matrix.max(where=self.matrix < np.inf, initial=0) > self.threshold)

    @property
    def last_value_to_reduce(self) -> float:
        """A reduction can stop here, since whatever is alive at the cone dies there."""
        return min(math.nextafter(self.cone_value, -math.inf), self.highest_value)

    def thresholded(self, values: Floats) -> Floats:
        if self.threshold == math.inf:
            return values
        return np.where(values <= self.threshold, values, np.inf)

    def __getstate__(self) -> State:
        state = super().__getstate__()
        is_partial = self.fingerprint is not None and self.fingerprint.is_partial
        if not self.is_matrix_stored and (is_known(self, "matrix") or is_partial):
            parameters = [*self.exact_parameters, self.threshold]
            state["fingerprint"] = Fingerprint.of(self.matrix.reshape(-1), parameters)
        return state
