"""Data with a known angle, and the graphs that users bring."""

import numpy as np
from sklearn.neighbors import kneighbors_graph


def ring(angle):
    return np.c_[np.cos(angle), np.sin(angle)]


def noisy_ring(n_rows, n_features, noise, seed=0):
    """The points, and the cosine and sine of their true angle."""
    generator = np.random.default_rng(seed)
    truth = ring(generator.uniform(0, 2 * np.pi, n_rows))
    points = noise * generator.normal(size=(n_rows, n_features))
    points[:, :2] += truth
    return points, truth


def ring_with_outliers(n_rows, share, n_features=2, seed=0):
    points, truth = noisy_ring(n_rows, n_features, 0.06, seed)
    n_outliers = int(share * n_rows)
    generator = np.random.default_rng(seed + 1)
    points[:n_outliers] = generator.uniform(-1.5, 1.5, (n_outliers, n_features))
    return points, truth


def lengths(points, n_neighbors=12):
    return kneighbors_graph(points, n_neighbors, mode="distance")


def affinities(points, n_neighbors=12):
    graph = lengths(points, n_neighbors)
    graph.data = np.exp(-graph.data / graph.data.mean())
    return graph.maximum(graph.T)


def statuses(estimator):
    return [match.status for match in estimator.matches_]
