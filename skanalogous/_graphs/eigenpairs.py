"""The slowest modes of the random walk on a connected graph."""

from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import dijkstra, reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from .._runtime.parallel import checkpoint
from .._runtime.sparse_arrays import as_csr, diagonal_array
from .._types import Floats, Sparse
from .solvers import Eigenpairs, largest_eigenpairs, smallest_eigenpairs

# Up to these many vertices, a dense solver is the fastest, and then Lanczos' iteration.
DENSE_VERTICES, LANCZOS_VERTICES = 400, 10_000
# Lanczos' steps grow with the graph's diameter, unless they use the Laplacian's inverse. That is
# taken at once where using it costs no more than this many steps, as in any long, thin graph.
CHEAP_STEPS = 400
# What makes the Laplacian invertible, and the most steps with its inverse.
SHIFT, MOST_INVERSE_STEPS = 1e-9, 2000
# In a large graph whose factors are costly, a coarse graph of this size stands in for them.
COARSE_VERTICES = 1500
# Further vectors in the block, which speed up the last of those that are wanted.
SPARE_VECTORS = 3
# Residuals, as a share of the largest wanted eigenvalue of the Laplacian.
TOLERANCE = 0.01
MOST_ITERATIONS = 40
# Damped Jacobi steps in the preconditioner: the roots of a Chebyshev polynomial on [0.1, 2].
# The Laplacian's spectrum ends at 2, so no step amplifies a mode.
SMOOTHING_STEPS = 1 / (1.05 + 0.95 * np.cos(np.pi * (np.arange(3) + 0.5) / 3))
# A solver's error at a vertex is divided by the root of its degree. Below this share of the
# largest degree, the vertex takes its values from its neighbours instead, in this many steps.
FAINT, FAINT_STEPS = 1e-12, 100


def _cost_of_factors(laplacian: Sparse) -> float:
    """Of making and using them, in steps of Lanczos' iteration on the walk.

    They fill each row from its first entry to the diagonal. The weights are measured.
    """
    n = laplacian.shape[0]
    widths = np.arange(n, dtype=float) - np.minimum.reduceat(
        laplacian.indices, laplacian.indptr[:-1]
    )
    return (widths @ widths + 1000 * widths.sum()) / (2 * laplacian.nnz + 80 * n)


def _by_lanczos(
    laplacian: Sparse, constant: Floats, count: int, most_steps: float, tolerance: float = 0.0
) -> Eigenpairs:
    """On the walk for up to `most_steps`, and if those are too few, on the Laplacian's inverse."""
    if most_steps > CHEAP_STEPS:
        found = largest_eigenpairs(
            lambda vector: vector - laplacian @ vector, constant, count, most_steps, tolerance
        )
        if found.is_converged:
            return found._replace(values=1 - found.values)
    shifted = as_csr(laplacian + diagonal_array(np.full(len(constant), SHIFT))).tocsc()
    factors = splu(shifted, "NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})

    def invert(vector: Floats) -> Floats:
        solution = factors.solve(vector)
        return solution - (constant @ solution) * constant

    found = largest_eigenpairs(invert, constant, count, MOST_INVERSE_STEPS)
    return found._replace(values=np.einsum("ij,ji->i", found.vectors, laplacian @ found.vectors.T))


def _all_eigenpairs(laplacian: Floats, constant: Floats) -> tuple[Floats, Floats]:
    """With the constant mode last. Where a graph all but falls apart, others are as slow as it."""
    return linalg.eigh(laplacian + np.outer(3 * constant, constant), driver="evd", overwrite_a=True)


def _coarse_basis(graph: Sparse, degrees: Floats) -> Any:
    """Orthonormal columns, one for each cell of the vertices nearest to a random seed."""
    n = len(degrees)
    seeds = np.sort(np.random.RandomState(0).choice(n, COARSE_VERTICES, replace=False))
    # Weak edges are long, so that cells end where the graph nearly falls apart.
    lengths = sparse.csr_array((1 / np.sqrt(graph.data), graph.indices, graph.indptr))
    sources = dijkstra(lengths, indices=seeds, min_only=True, return_predecessors=True)[2]
    cells = np.searchsorted(seeds, sources)
    entries = np.sqrt(degrees / np.bincount(cells, degrees)[cells])
    return sparse.csr_array((entries, cells, np.arange(n + 1)), shape=(n, COARSE_VERTICES))


def _by_two_levels(laplacian: Sparse, constant: Floats, basis: Any, count: int) -> Eigenpairs:
    """LOBPCG, started from the coarse graph's eigenvectors and preconditioned by its inverse."""
    values, vectors = _all_eigenpairs((basis.T @ laplacian @ basis).toarray(), basis.T @ constant)
    shift = max(0.1 * values[0], 1e-13)
    inverse = (vectors / (np.maximum(values, 0) + shift)) @ vectors.T

    def smooth(solution: Floats, target: Floats, steps: Floats) -> Floats:
        for step in steps:
            excess = laplacian @ solution
            excess -= target
            excess *= step
            solution -= excess
        return solution

    def precondition(block: Floats) -> Floats:
        checkpoint()
        target = np.ascontiguousarray(block)
        solution = smooth(SMOOTHING_STEPS[0] * target, target, SMOOTHING_STEPS[1:])
        solution += basis @ (inverse @ (basis.T @ (target - laplacian @ solution)))
        return smooth(solution, target, SMOOTHING_STEPS)

    block = basis @ vectors[:, : count + SPARE_VECTORS]
    block = smooth(block, np.zeros(1), np.tile(SMOOTHING_STEPS, 2))
    scale = np.einsum("i,i", block[:, count - 1], laplacian @ block[:, count - 1])
    tolerance = max(TOLERANCE * scale, 1e-10)
    return smallest_eigenpairs(
        laplacian, constant, block, precondition, count, tolerance, MOST_ITERATIONS
    )


def _fill_in_faint(modes: Floats, rates: Floats, graph: Sparse, degrees: Floats) -> None:
    """A step of the walk multiplies a mode by 1 - rate, which gives it at the faint vertices."""
    faint = np.flatnonzero(degrees < FAINT * degrees.max())
    if not len(faint):
        return
    walk = graph[faint]
    walk.data /= np.repeat(degrees[faint], np.diff(walk.indptr))
    modes[faint] = 0
    entering, among = walk @ modes, walk[:, faint]
    for _ in range(FAINT_STEPS):
        checkpoint()
        # A fast mode would grow without end among faint vertices that are joined to each other.
        modes[faint] = (entering + among @ modes[faint]) / np.maximum(1 - rates, 0.9)


def solver_bytes(n: int) -> int:
    """The peak of `slowest_modes` for about a dozen modes, beside its copies of the graph."""
    n_dense = n if n <= DENSE_VERTICES else COARSE_VERTICES * (n > LANCZOS_VERTICES)
    return 40 * n_dense**2 + 1000 * n


def slowest_modes(graph: Sparse, count: int) -> tuple[Floats, Floats]:
    """Up to `count` eigenpairs of the normalised Laplacian, ascending, after the constant one.

    `graph` holds the affinities of a connected graph. The vectors come divided by the square
    roots of the degrees, which makes them the right eigenvectors of the random walk.
    """
    n = graph.shape[0]
    count = min(count, n - 1)
    order = np.arange(n)
    if n > DENSE_VERTICES:
        # Neighbours near each other in memory make products faster, and the factors sparse.
        order = reverse_cuthill_mckee(as_csr(graph), symmetric_mode=True)
        graph = graph[order][:, order]
    degrees = graph @ np.ones(n)
    roots = np.sqrt(degrees)
    constant = roots / np.linalg.norm(roots)
    weights = graph.data / roots[graph.indices] / np.repeat(roots, np.diff(graph.indptr))
    walk = sparse.csr_array((weights, graph.indices, graph.indptr), shape=(n, n))
    laplacian = diagonal_array(np.ones(n)) - walk
    if n <= DENSE_VERTICES:
        values, vectors = _all_eigenpairs(laplacian.toarray(), constant)
        found = Eigenpairs(values[:count], vectors.T[:count], True)
    elif (cost := _cost_of_factors(laplacian)) <= CHEAP_STEPS or n <= LANCZOS_VERTICES:
        found = _by_lanczos(laplacian, constant, count, cost)
    else:
        found = _by_two_levels(laplacian, constant, _coarse_basis(graph, degrees), count)
        if not found.is_converged:
            found = _by_lanczos(laplacian, constant, count, cost, 1e-7)
    wanted = np.argsort(found.values)
    rates, modes = found.values[wanted], np.ascontiguousarray((found.vectors[wanted] / roots).T)
    _fill_in_faint(modes, rates, graph, degrees)
    return rates, modes[np.argsort(order)]
