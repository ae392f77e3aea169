"""The slowest modes of the random walk on a connected graph."""

import warnings
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import dijkstra, reverse_cuthill_mckee
from scipy.sparse.linalg import LinearOperator, eigsh, lobpcg

from .._runtime.parallel import checkpoint
from .._types import Floats

# Up to these many vertices, a dense solver is the fastest, and then Lanczos' iteration.
DENSE_VERTICES, LANCZOS_VERTICES = 400, 10_000
# Lanczos' steps grow with the graph's diameter. A coarse graph of this size takes that away.
COARSE_VERTICES = 1500
# Further vectors in the block, which speed up the last of those that are wanted.
SPARE_VECTORS = 3
# Residuals, as a share of the largest wanted eigenvalue of the Laplacian.
TOLERANCE = 0.01
MOST_ITERATIONS = 40
# Damped Jacobi steps in the preconditioner: the roots of a Chebyshev polynomial on [0.1, 2].
# The Laplacian's spectrum ends at 2, so no step amplifies a mode.
SMOOTHING_STEPS = 1 / (1.05 + 0.95 * np.cos(np.pi * (np.arange(3) + 0.5) / 3))


def _diagonal(entries: Floats) -> Any:
    return sparse.dia_array((entries[None], [0]), shape=(len(entries),) * 2)


def _by_lanczos(laplacian: Any, count: int, tolerance: float) -> tuple[Floats, Floats]:
    def walk(vector: Floats) -> Floats:
        checkpoint()
        return vector - laplacian @ vector

    n = laplacian.shape[0]
    start = np.random.RandomState(0).normal(size=n)
    operator = LinearOperator((n, n), walk, dtype=float)
    values, vectors = eigsh(
        operator, count, which="LA", v0=start, ncv=max(2 * count + 1, 40), tol=tolerance
    )
    return 1 - values, vectors


def _coarse_basis(graph: Any, degrees: Floats) -> Any:
    """Orthonormal columns, one for each cell of the vertices nearest to a random seed."""
    n = len(degrees)
    seeds = np.sort(np.random.RandomState(0).choice(n, COARSE_VERTICES, replace=False))
    # Weak edges are long, so that cells end where the graph nearly falls apart.
    lengths = sparse.csr_array((1 / np.sqrt(graph.data), graph.indices, graph.indptr))
    sources = dijkstra(lengths, indices=seeds, min_only=True, return_predecessors=True)[2]
    cells = np.searchsorted(seeds, sources)
    entries = np.sqrt(degrees / np.bincount(cells, degrees)[cells])
    return sparse.csr_array((entries, cells, np.arange(n + 1)), shape=(n, COARSE_VERTICES))


def _by_two_levels(laplacian: Any, basis: Any, count: int) -> tuple[Floats, Floats]:
    """LOBPCG, started from the coarse graph's eigenvectors and preconditioned by its inverse."""
    values, vectors = linalg.eigh((basis.T @ laplacian @ basis).toarray(), driver="evd")
    shift = max(0.1 * values[1], 1e-13)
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
    with warnings.catch_warnings():
        # It warns where a spare vector falls short. The wanted ones are checked below.
        warnings.simplefilter("ignore")
        values, vectors = lobpcg(
            laplacian, block, M=precondition, tol=tolerance, maxiter=MOST_ITERATIONS, largest=False
        )
    wanted = np.argsort(values)[:count]
    values, vectors = values[wanted], vectors[:, wanted]
    if np.linalg.norm(laplacian @ vectors - vectors * values, axis=0).max() > 2 * tolerance:
        return _by_lanczos(laplacian, count, 1e-7)
    return values, vectors


def slowest_modes(graph: Any, count: int) -> tuple[Floats, Floats]:
    """Up to `count` eigenpairs of the normalised Laplacian, ascending, after the constant one.

    `graph` holds the affinities of a connected graph. The vectors come divided by the square
    roots of the degrees, which makes them the right eigenvectors of the random walk.
    """
    n = graph.shape[0]
    count = min(count + 1, n)
    order = np.arange(n)
    if n > LANCZOS_VERTICES:
        # Neighbours near each other in memory make every product several times faster.
        order = reverse_cuthill_mckee(sparse.csr_matrix(graph), symmetric_mode=True)
        graph = graph[order][:, order]
    degrees = graph @ np.ones(n)
    scaling = _diagonal(1 / np.sqrt(degrees))
    laplacian = sparse.csr_array(_diagonal(np.ones(n)) - scaling @ graph @ scaling)
    if n <= DENSE_VERTICES:
        values, vectors = linalg.eigh(laplacian.toarray(), driver="evd")
    elif n <= LANCZOS_VERTICES:
        values, vectors = _by_lanczos(laplacian, count, 1e-13)
    else:
        values, vectors = _by_two_levels(laplacian, _coarse_basis(graph, degrees), count)
    wanted = np.argsort(values)[1:count]
    modes = np.empty((n, len(wanted)))
    modes[order] = scaling @ vectors[:, wanted]
    return values[wanted], modes
