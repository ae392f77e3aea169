"""The smoothest map to the circle in the class of an integer cocycle.

After de Silva, Morozov and Vejdemo-Johansson (2011). Loops that are alive together are told
apart by lattice reduction, after Scoccola et al., "Toroidal coordinates" (2023).
"""

from collections.abc import Sequence
from inspect import signature

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from .._kernels.clustering import laplacian_product
from .._runtime.parallel import checkpoint
from .._types import Floats, Ints
from .constants import (
    LEAST_AFFINITY,
    MIXED_ABOVE,
    MOST_STEPS_PER_VERTEX,
    MOST_STIFFENING,
    SHORTEST_RUN,
    TOLERANCE,
)

# SciPy 1.11 has another name for the relative tolerance.
NO_RELATIVE_TOLERANCE = {"rtol" if "rtol" in signature(cg).parameters else "tol": 0.0}


class WeightedGraph:
    """Edges with positive weights, on which cocycles are smoothed."""

    def __init__(self, edges: Ints, weights: Floats, n_vertices: int) -> None:
        self.tails, self.heads = np.ascontiguousarray(edges.T, dtype=np.int32)
        self.weights = weights
        self.n_vertices = n_vertices
        self._diagonal = self._sum_at(self.tails, weights) + self._sum_at(self.heads, weights)

    @classmethod
    def of(cls, edges: Ints, lengths: Floats, n_vertices: int) -> "WeightedGraph":
        """With the weights affinity / (degree * degree).

        Affinity falls with length, so it matters little which edges just made it into the graph.
        Dividing by both ends' degrees keeps dense places from being squeezed into a small angle.
        """
        weights = (lengths.max() - lengths) / (np.ptp(lengths) or 1.0) + LEAST_AFFINITY
        degrees = sum(np.bincount(ends, weights, n_vertices) for ends in edges.T)
        for ends in edges.T:
            weights /= np.take(degrees, ends)
        return cls(edges, weights, n_vertices)

    def _sum_at(self, ends: Ints, values: Floats) -> Floats:
        return np.bincount(ends, values, self.n_vertices).astype(float, copy=False)

    def form(self, cocycle: Ints | Floats, function: Floats) -> Floats:
        """The cocycle plus the function's coboundary: each edge's step in phase."""
        return cocycle + function.take(self.heads) - function.take(self.tails)

    def smooth(self, cocycle: Ints | Floats) -> Floats:
        """The f that minimises the sum of weight * (cocycle + f(head) - f(tail)) ** 2.

        Modulo 1 it is the phase, in turns.
        """
        n, flow = self.n_vertices, self.weights * cocycle
        # The Laplacian is scaled to a unit diagonal, so that light vertices count in the residual.
        scales = 1 / np.sqrt(np.where(self._diagonal > 0, self._diagonal, np.inf))
        sources = scales * (self._sum_at(self.tails, flow) - self._sum_at(self.heads, flow))

        def product(scaled: Floats) -> Floats:
            checkpoint()
            graph = self.tails, self.heads, self.weights, self._diagonal
            return scales * laplacian_product(*graph, scales * scaled)

        scaled, failure = cg(
            LinearOperator((n, n), product, dtype=float),
            sources,
            # Against the cocycle's own energy, as the first residual is mere rounding on a polygon.
            atol=TOLERANCE * np.sqrt(flow @ cocycle),
            maxiter=MOST_STEPS_PER_VERTEX * n,
            **NO_RELATIVE_TOLERANCE,
        )
        if failure:
            raise RuntimeError(
                f"The phase could not be smoothed: on its graph of {n:,} rows, rounding keeps the "
                "solver from converging. Fit again on fewer rows, as with n_landmarks."
            )
        return scales * scaled

    def evened(self, cocycle: Ints | Floats, function: Floats, lengths: Floats) -> Floats:
        """What `smooth` gave, smoothed again so that it rises in proportion to distance.

        A harmonic function jumps across a gap in the sampling, where few edges carry all the
        flow. Weighting the edges that are steeper than most by their slopes takes that out.
        """
        steps = self.form(cocycle, function)
        lengths = lengths - lengths.min(initial=0)
        slopes = np.abs(steps) / (lengths + SHORTEST_RUN * (lengths.max() or 1.0))
        usual = max(float(np.median(slopes)), slopes.max() / MOST_STIFFENING)
        weights = self.weights * np.maximum(slopes / usual, 1)
        edges = np.array([self.tails, self.heads]).T
        return function + WeightedGraph(edges, weights, self.n_vertices).smooth(steps)

    def gram_matrix(self, cocycles: Sequence[Ints], functions: Sequence[Floats]) -> Floats:
        """The inner products of the harmonic forms that `smooth` made of these cocycles."""
        gram = np.empty((len(cocycles), len(cocycles)))
        for row, (cocycle, function) in enumerate(zip(cocycles, functions, strict=True)):
            flow = self.weights * self.form(cocycle, function)
            # A harmonic form is orthogonal to coboundaries, so the other needs no smoothing.
            gram[row] = [flow @ other for other in cocycles]
        return (gram + gram.T) / 2


def unmixed(gram: Floats, deaths: Floats) -> Ints:
    """A unimodular matrix whose rows combine the forms into ones of less energy.

    A form is reduced only by those that die no earlier. It then stays a cocycle for all its
    bar's life, and, unless deaths tie, still goes once around the bar's own cycle.
    """
    basis = np.eye(len(gram), dtype=np.int64)
    may_reduce = (deaths[:, None] <= deaths) & ~np.eye(len(gram), dtype=bool)
    # Each step lowers an energy, and a lattice has few vectors below any bound.
    while True:
        products = basis @ gram @ basis.T
        shares = np.where(may_reduce, products / np.diag(products), 0)
        reduced, by = np.unravel_index(np.abs(shares).argmax(), shares.shape)
        if abs(shares[reduced, by]) <= MIXED_ABOVE:
            return basis
        basis[reduced] -= round(shares[reduced, by]) * basis[by]
