"""Iterations that find a few eigenpairs of a symmetric operator, beside some that are known.

SciPy has both, but neither will do. ARPACK restarts from vectors that no seed controls, and may
then fail on a graph with few distinct eigenvalues. Its LOBPCG warns of a spare vector that falls
short, and only the warnings filters, which all threads share, could silence that.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._runtime.parallel import checkpoint
from .._types import Floats, Matrix

Operator: TypeAlias = Callable[[Floats], Floats]

# Lanczos' iteration restarts when it has this many vectors, or twice as many as are wanted.
FEWEST_VECTORS = 30
# Residuals, as a share of the eigenvalue or of 1. Eigenvalues that differ by less are equal.
PRECISION = 1e-12
# The same for an eigenvalue of which only its rank is asked.
ROUGHLY = 1e-3


class Eigenpairs(NamedTuple):
    values: Floats
    # One in each row.
    vectors: Floats
    is_converged: bool


def _orthogonalise(vector: Floats, basis: Floats) -> tuple[Floats, float]:
    """In place, against orthonormal rows. Gives its parts along those, and the length left."""
    parts = basis @ vector
    vector -= parts @ basis
    length = float(np.sqrt(vector @ vector))
    if length**2 < parts @ parts:
        # So much has cancelled that rounding counts.
        vector -= (basis @ vector) @ basis
        length = float(np.sqrt(vector @ vector))
    return parts, length


def _lanczos(
    operator: Operator,
    known: Floats,
    count: int,
    tolerance: float,
    most_steps: float,
    generator: Any,
) -> Eigenpairs:
    """Lanczos' iteration with thick restarts (Wu and Simon, 2000), orthogonal to `known`."""
    n_known, n = known.shape
    size = max(2 * count + 1, FEWEST_VECTORS)
    whole = np.vstack([known, np.empty((size + 1, n))])
    basis, projected = whole[n_known:], np.zeros((size, size))

    def start_afresh(step: int) -> None:
        vector = generator.normal(size=n)
        basis[step] = vector / _orthogonalise(vector, whole[: n_known + step])[1]

    start_afresh(0)
    n_kept, length = 0, 0.0
    while True:
        for step in range(n_kept, size):
            checkpoint()
            vector = operator(basis[step])
            # With its two large parts gone, one pass against all of the basis is mostly enough.
            own = basis[step] @ vector
            vector -= own * basis[step]
            if step > n_kept:
                vector -= length * basis[step - 1]
            parts, left = _orthogonalise(vector, whole[: n_known + step + 1])
            projected[step, : step + 1] = parts[n_known:]
            projected[step, step] += own
            if step > n_kept:
                projected[step, step - 1] += length
            if left > 1e-15 * max(abs(own), 1):
                basis[step + 1], length = vector / left, left
            else:
                start_afresh(step + 1)
                length = 0.0
        most_steps -= size - n_kept
        values, mixtures = np.linalg.eigh(projected)
        values, mixtures = values[::-1], np.ascontiguousarray(mixtures.T[::-1])
        allowed = np.maximum(PRECISION * np.maximum(values[:count], 1), tolerance)
        is_converged = bool((np.abs(length * mixtures[:count, -1]) <= allowed).all())
        if is_converged or most_steps <= 0:
            return Eigenpairs(values[:count], mixtures[:count] @ basis[:size], is_converged)
        n_kept = count + (size - count) // 4
        basis[:n_kept], basis[n_kept] = mixtures[:n_kept] @ basis[:size], basis[size]
        projected[:n_kept, :n_kept] = np.diag(values[:n_kept])


def largest_eigenpairs(
    operator: Operator, known: Floats, count: int, most_steps: float, tolerance: float = 0.0
) -> Eigenpairs:
    """Descending, and orthogonal to the unit vector `known`. The operator's norm is at least 1.

    From one start, Lanczos' iteration finds a repeated eigenvalue only once, and cannot tell. So
    it starts again beside all that it found, until nothing larger turns up.
    """
    generator = np.random.RandomState(0)
    found = _lanczos(operator, known[None], count, tolerance, most_steps, generator)
    # Each round that finds more adds another copy of every repeated eigenvalue.
    for _ in range(count):
        if not found.is_converged:
            break
        first, last = found.values[[0, -1]]
        beside = np.vstack([known, found.vectors])
        rough = max(ROUGHLY * min(first - last, abs(last)), tolerance)
        highest = _lanczos(operator, beside, 1, rough, most_steps, generator)
        if highest.values[0] <= last + max(PRECISION * max(last, 1), tolerance):
            return found._replace(is_converged=highest.is_converged)
        more = _lanczos(operator, beside, count, tolerance, most_steps, generator)
        values = np.append(found.values, more.values)
        best = np.argsort(-values, kind="stable")[:count]
        vectors = np.vstack([found.vectors, more.vectors])[best]
        found = Eigenpairs(values[best], vectors, more.is_converged)
    return found


def _smallest_in_span(blocks: list[Floats], images: list[Floats]) -> tuple[Floats, Floats]:
    """The Ritz values of some blocks of columns, and the mixtures that give their vectors."""

    def products(others: list[Floats]) -> Floats:
        """Only the lower triangle is filled."""
        rows = [
            [
                a.T @ b if j <= i else np.zeros((a.shape[1], b.shape[1]))
                for j, b in enumerate(others)
            ]
            for i, a in enumerate(blocks)
        ]
        lower = np.tril(np.block(rows))
        return lower + np.tril(lower, -1).T

    gram = products(blocks)
    lengths = np.sqrt(gram.diagonal())
    lengths[lengths == 0] = 1
    spreads, axes = np.linalg.eigh(gram / np.outer(lengths, lengths))
    # Near the solution, the columns are all but dependent.
    is_kept = spreads > 1e-10
    whitening = axes[:, is_kept] / np.sqrt(spreads[is_kept]) / lengths[:, None]
    values, mixtures = np.linalg.eigh(whitening.T @ products(images) @ whitening)
    return values, whitening @ mixtures


def smallest_eigenpairs(
    matrix: Matrix,
    known: Floats,
    block: Floats,
    precondition: Operator,
    count: int,
    tolerance: float,
    most_steps: int,
) -> Eigenpairs:
    """LOBPCG (Knyazev, 2001), from the columns of `block`, of which those beyond `count` are spare.

    Ascending, and orthogonal to the unit vector `known`.
    """
    width = block.shape[1]
    blocks = [block - np.outer(known, known @ block)]
    images = [matrix @ blocks[0]]
    for step in range(most_steps + 1):
        checkpoint()
        values, mixtures = _smallest_in_span(blocks, images)
        if len(values) < width:
            return Eigenpairs(values, block.T, False)
        parts = np.split(mixtures[:, :width], np.cumsum([b.shape[1] for b in blocks[:-1]]))
        # Each list becomes the new vectors, and the move that led to them.
        for each in (blocks, images):
            each[:] = [columns @ part for columns, part in zip(each, parts, strict=True)]
            if len(each) == 3:
                each[1] += each.pop()
            if len(each) == 2:
                each[0] += each[1]
        residuals = images[0] - blocks[0] * values[:width]
        is_open = np.einsum("ij,ij->j", residuals, residuals) > tolerance**2
        if not is_open[:count].any() or step == most_steps:
            break
        for each in (blocks, images):
            each[1:] = [move.compress(is_open, axis=1) for move in each[1:]]
        residuals = precondition(residuals.compress(is_open, axis=1))
        residuals -= np.outer(known, known @ residuals)
        blocks.append(residuals)
        images.append(matrix @ residuals)
    return Eigenpairs(values[:count], blocks[0].T[:count], not is_open[:count].any())
