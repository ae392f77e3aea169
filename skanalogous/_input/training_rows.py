"""Signs that rows are those, in order, to which an estimator without `transform` was fitted.

Another fold of the same size must not pass, so a shape is no sign. Where there is none, the
estimator is fitted anew, which costs only time.
"""

import math
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.cluster import DBSCAN, OPTICS, SpectralClustering
from sklearn.manifold import TSNE, SpectralEmbedding
from sklearn.metrics import pairwise_distances, pairwise_kernels
from sklearn.neighbors import NearestNeighbors, kneighbors_graph
from sklearn.utils import check_array

from .._runtime.alerts import warn_user
from .folds import is_in_cross_validation

# A matrix that is computed again agrees to this share of each entry.
ROUNDING = 1e-7
# t-SNE draws a row's nearest neighbour among its three nearest, for 58% to 94% of the rows of real
# tables. With other rows of the same clusters, that was so for at most 34%.
DRAWN_BESIDE, LEAST_KEPT = 3, 0.5
# It draws at most this share of the rows away from all their neighbours, which are as many as the
# root of the rows, up to the second number.
MOST_STRAYS, MOST_NEIGHBOURS = 0.001, 100
# What scikit-learn records as the divergence where it stops before it has computed one.
NO_DIVERGENCE = np.finfo(float).max


def _as_floats(X: Any) -> Any:
    return check_array(X, accept_sparse="csr", dtype=[np.float64, np.float32])


def _is_equal(found: Any, stored: Any, tolerance: float = 0) -> bool:
    if found.shape != stored.shape or sparse.issparse(found) != sparse.issparse(stored):
        return False
    excess = abs(found.astype(stored.dtype) - stored) - tolerance * abs(stored)
    return bool(excess.max() <= 0)


def _measuring(model: Any) -> dict[str, Any]:
    """The arguments of `NearestNeighbors` that say how the model measures."""
    given = {name: getattr(model, name, None) for name in ("metric", "metric_params", "p")}
    return {name: value for name, value in given.items() if value is not None}


def _core_distances(model: Any, X: Any, count: int) -> Any:
    return NearestNeighbors(n_neighbors=count, **_measuring(model)).fit(X).kneighbors(X)[0][:, -1]


def _distances(model: Any, X: Any) -> Any:
    metric = getattr(model, "metric", None)
    # Before scikit-learn 1.8, the metric of MDS is its `dissimilarity`.
    if isinstance(metric, bool) or getattr(model, "dissimilarity", None) == "precomputed":
        metric = model.dissimilarity if model.dissimilarity == "precomputed" else "euclidean"
    return pairwise_distances(X, metric=metric, **(getattr(model, "metric_params", None) or {}))


def _affinities(model: SpectralEmbedding | SpectralClustering, X: Any) -> Any:
    if model.affinity == "nearest_neighbors":
        count = getattr(model, "n_neighbors_", model.n_neighbors)
        graph = kneighbors_graph(X, count, include_self=True)
        return (graph + graph.T) / 2
    settings = {name: getattr(model, name, None) for name in ("degree", "coef0")}
    settings["gamma"] = getattr(model, "gamma_", model.gamma)
    return pairwise_kernels(X, metric=model.affinity, filter_params=True, **settings)


def _has_neighbours(model: TSNE, X: Any) -> bool:
    """Whether the embedding keeps these rows' own neighbours, and misplaces next to none."""
    if model.kl_divergence_ == NO_DIVERGENCE and not is_in_cross_validation():
        warn_user(
            "TSNE stopped before its picture took shape, so the scorer cannot check that these are "
            "its training rows, and takes them to be. Raise max_iter."
        )
        return True
    n, count = X.shape[0], min(math.isqrt(X.shape[0]), MOST_NEIGHBOURS)
    in_x, in_y = (
        NearestNeighbors(**_measuring(model)).fit(X),
        NearestNeighbors().fit(model.embedding_),
    )

    def shared(of_x: int, of_y: int) -> Any:
        both = in_x.kneighbors_graph(None, of_x).multiply(in_y.kneighbors_graph(None, of_y))
        return np.ravel(both.sum(axis=1)) > 0

    is_kept = shared(1, DRAWN_BESIDE).mean() >= LEAST_KEPT
    return bool(is_kept and np.count_nonzero(~shared(count, count)) <= MOST_STRAYS * n)


def _has_core_rows(model: DBSCAN, X: Any) -> bool:
    """Whether most rows are its stored core rows, and the others' labels follow from those."""
    cores, labels = model.core_sample_indices_, model.labels_
    if 2 * len(cores) <= len(labels) or not _is_equal(X[cores], model.components_):
        return False
    if not len(others := np.setdiff1d(np.arange(len(labels)), cores)):
        return True
    search = NearestNeighbors(radius=model.eps, **_measuring(model)).fit(X)
    near = search.radius_neighbors(X[others], return_distance=False)
    return all(
        len(rows) < model.min_samples and label in ({*labels[np.intersect1d(rows, cores)]} or {-1})
        for label, rows in zip(labels[others], near, strict=True)
    )


def _has_core_distances(model: OPTICS, X: Any) -> bool:
    """They tell rows apart unless they are tied, as on a grid."""
    stored, n = model.core_distances_, X.shape[0]
    count = model.min_samples if model.min_samples > 1 else max(2, int(model.min_samples * n))
    found = _core_distances(model, X, count)
    return 2 * len(np.unique(stored.astype(np.float32))) > n and _is_equal(found, stored, ROUNDING)


def _has_sign(model: Any, X: Any) -> bool:
    if hasattr(model, "dissimilarity_matrix_"):
        return _is_equal(_distances(model, X), model.dissimilarity_matrix_, ROUNDING)
    if isinstance(model, SpectralEmbedding | SpectralClustering):
        return _is_equal(_affinities(model, X), model.affinity_matrix_, ROUNDING)
    if hasattr(model, "knn_dist"):
        # PHATE keeps its input.
        return _is_equal(X, _as_floats(model.X))
    if isinstance(model, TSNE):
        return _has_neighbours(model, X)
    if isinstance(model, OPTICS):
        return _has_core_distances(model, X)
    return isinstance(model, DBSCAN) and _has_core_rows(model, X)


def was_fitted_to(model: Any, X: Any) -> bool:
    """For rows that are as many as its own, unless it keeps those."""
    # A sign that cannot be read, as under another version of the estimator, is none.
    with suppress(AttributeError, LookupError, TypeError, ValueError):
        return _has_sign(model, _as_floats(X))
    return False
