"""The data that the benchmarks run on."""

import numpy as np
from common import outside_file, outside_path
from numpy.typing import NDArray
from scipy.spatial.distance import pdist, squareform

from skanalogous.datasets import make_circle, make_sphere, make_torus

Array = NDArray[np.float64]

PUBLIC_SETS = {
    "cyclo-octane": ("data/cyclooctane.npz", "X"),
    "image patches": ("data/image_patches.npz", "X_k300"),
    "MNIST, PCA": ("data/mnist.npz", "pca"),
    "MNIST, t-SNE": ("data/mnist.npz", "tsne"),
    "MNIST, UMAP": ("data/mnist.npz", "umap"),
}


def is_available(shape: str) -> bool:
    """The public data sets are found through SKANALOGOUS_DATA."""
    return shape not in PUBLIC_SETS or outside_path(PUBLIC_SETS[shape][0]).exists()


def _flat_torus(angles: Array) -> Array:
    return np.hstack([np.cos(angles), np.sin(angles)])


def points(shape: str, n: int, seed: int = 0) -> Array:
    rng = np.random.default_rng(seed)
    if shape in PUBLIC_SETS:
        name, key = PUBLIC_SETS[shape]
        rows = np.load(outside_file(name))[key]
        return rng.permutation(rows.astype(float))[:n]
    return {
        "circle": lambda: make_circle(n, random_state=seed),
        "circle without noise": lambda: _flat_torus(rng.uniform(0, 2 * np.pi, (n, 1))),
        "torus": lambda: make_torus(n, random_state=seed),
        "sphere": lambda: make_sphere(n, random_state=seed),
        "flat torus": lambda: _flat_torus(rng.uniform(0, 2 * np.pi, (n, 2))),
        "10-D Gaussian": lambda: rng.normal(size=(n, 10)),
        "cube": lambda: rng.random((n, 3)),
        "50-D Gaussian": lambda: rng.normal(size=(n, 50)),
        "square": lambda: rng.random((n, 2)),
    }[shape]()


def two_views(shape: str, n: int) -> tuple[Array, Array]:
    """X, and X with noise of 5% of its spread: two barcodes of like cost."""
    X = points(shape, n)
    return X, X + 0.05 * X.std(axis=0) * np.random.default_rng(1).normal(size=X.shape)


def two_matrices(shape: str, n: int) -> tuple[Array, Array]:
    size = n * (n - 1) // 2
    if shape == "random matrix":
        first, second = np.random.default_rng(0).random((2, size))
    else:
        first, second = map(pdist, two_views(shape, n))
    return squareform(first), squareform(second)
