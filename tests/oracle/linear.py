"""Dense linear algebra over a prime field. Vectors are rows."""

import itertools

import numpy as np


def echelon(matrix, p):
    """The non-zero rows of the reduced row echelon form, and their pivot columns."""
    matrix = np.array(matrix, dtype=np.int64) % p
    pivots = []
    for column, entries in enumerate(matrix.T if len(matrix) else ()):
        row, hit = len(pivots), entries.nonzero()[0]
        if not len(hit) or hit[-1] < row:
            continue
        other = hit[-1]
        pivot_row = matrix[other] * pow(int(entries[other]), -1, p) % p
        rows = matrix[hit]
        matrix[hit] = (rows - rows[:, column, None] * pivot_row) % p
        matrix[other], matrix[row] = matrix[row], pivot_row
        pivots.append(column)
    return matrix[: len(pivots)], np.array(pivots, dtype=int)


def rank(matrix, p):
    return len(echelon(matrix, p)[1])


def kernel(matrix, p):
    """A basis of the x with ``x @ matrix == 0``."""
    rows, pivots = echelon(matrix.T, p)
    free = sorted(set(range(len(matrix))) - set(pivots.tolist()))
    basis = np.eye(len(matrix), dtype=np.int64)[free]
    basis[:, pivots] = -rows[:, free].T % p
    return basis


def solve(matrix, target, p):
    """One x with ``x @ matrix == target``, or None."""
    rows, pivots = echelon(np.column_stack([matrix.T, target]), p)
    if len(matrix) in pivots:
        return None
    solution = np.zeros(len(matrix), dtype=np.int64)
    solution[pivots] = rows[:, -1]
    return solution


def inverse(matrix, p):
    """The inverse, or None if the matrix has none."""
    n = len(matrix)
    if matrix.shape != (n, n):
        return None
    rows, pivots = echelon(np.hstack([matrix, np.eye(n, dtype=np.int64)]), p)
    return rows[:, n:] if (pivots < n).all() else None


def product(choices):
    """Every vector whose i-th entry is one of ``choices[i]``."""
    return np.array(list(itertools.product(*choices)), dtype=np.int64)


def all_vectors(n, p):
    return product([range(p)] * n)
