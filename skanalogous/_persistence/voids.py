"""The reduction of a Rips complex in dimension 2, whose annotations are worked out on demand."""

import numpy as np

from .._kernels.triangles import Definitions, Evaluator, make_evaluator
from .._kernels.voids import VoidReduction
from .._types import Floats, Ints
from .reduction import AnnotationTable, Reduction, final_intervals


class TriangleAnnotations:
    """A reduction's `annotate`. Threads can call it at once."""

    def __init__(self, definitions: Definitions, labels: Ints, prime: int, max_bytes: int) -> None:
        self.definitions = definitions
        self.labels = labels
        self.prime = prime
        self.max_bytes = max_bytes
        # Each call takes an evaluator for itself. What one remembers changes no result.
        self._idle: list[Evaluator] = []

    def __call__(self, triangles: Ints, at: float | None = None) -> AnnotationTable:
        try:
            evaluator = self._idle.pop()
        except IndexError:
            evaluator = make_evaluator(self.definitions, self.prime, self.max_bytes)
        starts, terms, ids = evaluator.annotate(self.labels.take(triangles))
        # One that raised is in the middle of its work, and is not put back.
        self._idle.append(evaluator)
        return AnnotationTable(starts, terms, ids[:, None])


class VoidReducer:
    """Takes the edges in order, each band after the H1 kernel has."""

    def __init__(self, n_vertices: int, prime: int, max_bytes: int) -> None:
        self.prime, self.max_bytes = prime, max_bytes
        # The kernel is fastest where low labels are spread evenly over the data.
        self.labels = np.random.default_rng(0).permutation(n_vertices).astype(np.int32)
        self.kernel = VoidReduction(self.labels, prime, max_bytes)

    def feed(self, edges: Ints, values: Floats, killers: Ints) -> None:
        self.kernel.feed(edges, values, killers)

    def finish(self, cone: float) -> Reduction:
        """Once all edges below `cone` are fed."""
        intervals, positions = final_intervals(self.kernel.generators, cone)
        definitions = self.kernel.finish(positions)
        annotate = TriangleAnnotations(definitions, self.labels, self.prime, self.max_bytes)
        return Reduction(*intervals, annotate)
