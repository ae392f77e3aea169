"""What is timed. Each function prepares its input, and returns the work as a function."""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.base import clone
from workloads import points, two_matrices, two_views

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous.homology import RipsFiltration, WitnessFiltration

Work = Callable[[], Any]


def _whole(estimator: Any, *data: Any) -> Work:
    """A fit from scratch, with its table and its summary."""

    def work() -> Any:
        fresh = clone(estimator)
        fresh.fit_transform(*data)
        fresh.summary()
        return fresh

    return work


def extension(shape: str, n: int, **options: Any) -> Work:
    return _whole(PersistentExtension(metric="precomputed", **options), *two_matrices(shape, n))


def extension_from_points(shape: str, n: int, **options: Any) -> Work:
    return _whole(PersistentExtension(**options), *two_views(shape, n))


def analogous(shape: str, n: int, m: int, **options: Any) -> Work:
    X, Y = points(shape, n), points(shape, m, seed=1)
    matrices = cdist(X, X), cdist(Y, Y), cdist(X, Y)
    return _whole(AnalogousBars(metric="precomputed", **options), *matrices)


def barcode(shape: str, n: int) -> Work:
    X = points(shape, n)
    return lambda: RipsFiltration(X).barcode()


def geoph(shape: str, n: int) -> Work:
    from geoph import ripsPersistenceDiagram2

    X = np.ascontiguousarray(points(shape, n))
    return lambda: ripsPersistenceDiagram2(X)


def redzed(shape: str, n: int, dimension: int = 1) -> Work:
    from redzed_tda import rips

    matrices = two_matrices(shape, n)
    return lambda: [rips(matrix, maxdim=dimension) for matrix in matrices]


def gudhi_rips(shape: str, n: int, dimension: int) -> Work:
    """It collapses edges first, as it sees fit."""
    from gudhi.sklearn import RipsPersistence

    matrices = two_matrices(shape, n)
    peer = RipsPersistence(dimension, input_type="full distance matrix", homology_coeff_field=2)
    return lambda: peer.fit_transform(matrices)


def ripser(shape: str, n: int, dimension: int = 1) -> Work:
    from ripser import ripser as diagrams

    matrices = two_matrices(shape, n)
    return lambda: [diagrams(m, maxdim=dimension, distance_matrix=True) for m in matrices]


def witness_with_cycles(shape: str, n: int) -> Work:
    cross = cdist(points(shape, n), points(shape, n, seed=1))

    def work() -> Any:
        barcode = WitnessFiltration(cross).barcode()
        return [barcode.cycle(bar) for bar in range(len(barcode))]

    return work


def gudhi_witness(shape: str, n: int) -> Work:
    """The explicit 2-skeleton, built with NumPy and GUDHI's batch insertion."""
    from gudhi import SimplexTree

    cross = cdist(points(shape, n), points(shape, n, seed=1))

    def work() -> Any:
        tree = SimplexTree()
        tree.insert_batch(np.arange(n)[None], cross.min(axis=1))
        edges = np.array(list(combinations(range(n), 2)))
        times = np.maximum(cross[edges[:, 0]], cross[edges[:, 1]])
        tree.insert_batch(edges.T, times.min(axis=1))
        for first in range(n - 2):
            later = np.searchsorted(edges[:, 0], first + 1)
            triangles = np.vstack([np.full(len(edges) - later, first), edges[later:].T])
            tree.insert_batch(triangles, np.maximum(times[later:], cross[first]).min(axis=1))
        return tree.persistence(homology_coeff_field=2)

    return work
