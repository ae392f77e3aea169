"""Signs that rows are those, in order, to which an estimator without `transform` was fitted.

Another fold of the same size must not pass, so a shape is no sign. Where there is none, the
estimator is fitted anew, which costs only time.
"""

from contextlib import suppress
from importlib import import_module
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.cluster import DBSCAN, HDBSCAN, OPTICS, SpectralClustering
from sklearn.manifold import TSNE, SpectralEmbedding
from sklearn.metrics import pairwise_distances, pairwise_kernels
from sklearn.neighbors import NearestNeighbors, kneighbors_graph
from sklearn.utils import check_array

# Where estimators keep their training data.
TRAINING_DATA = ("_raw_data", "_fit_X", "X_fit_")
# A matrix that is computed again agrees to this share of each entry.
ROUNDING = 1e-7
# t-SNE records its divergence one step before its last. From this many steps on, one step lowers
# it by less than this share, and the rows of another fold have several times as much.
FEWEST_STEPS, LAST_STEP = 299, 0.01
# By how much the divergence of all rows together may be higher than recorded, in nats. One row in
# the place of its tenth nearest neighbour adds about 0.5, and one in another cluster 5 or more.
MOST_EXCESS = 0.25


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


def _has_divergence(model: TSNE, X: Any) -> bool:
    """Whether the embedding suits these rows as well as it did its own, by t-SNE's objective."""
    if model.n_iter_ < FEWEST_STEPS:
        return False
    t_sne, (n, width) = vars(import_module(TSNE.__module__)), model.embedding_.shape
    embedding, shape = model.embedding_.flatten(), (max(width - 1, 1), n, width)
    if model.method == "exact":
        joint = t_sne["_joint_probabilities"](_distances(model, X) ** 2, model.perplexity, 0)
        divergence, _ = t_sne["_kl_divergence"](embedding, joint, *shape)
    else:
        count = min(n - 1, int(3 * model.perplexity + 1))
        search = NearestNeighbors(n_neighbors=count, **_measuring(model)).fit(X)
        squares = search.kneighbors_graph(mode="distance")
        squares.data **= 2
        joint = t_sne["_joint_probabilities_nn"](squares, model.perplexity, 0)
        divergence, _ = t_sne["_kl_divergence_bh"](embedding, joint, *shape, angle=model.angle)
    excess = divergence - model.kl_divergence_
    return bool(-LAST_STEP * model.kl_divergence_ <= excess <= MOST_EXCESS / n)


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


def _has_hierarchy(model: HDBSCAN, X: Any) -> bool:
    """Whether no row joins its tree below that row's core distance."""
    tree, n = vars(model)["_single_linkage_tree_"], X.shape[0]
    heights = np.empty(2 * n)
    heights[tree["left_node"]] = heights[tree["right_node"]] = tree["value"]
    cores = _core_distances(model, X, model.min_samples or model.min_cluster_size)
    return bool((cores <= heights[:n] * (1 + ROUNDING)).all())


def _has_sign(model: Any, X: Any) -> bool:
    # It keeps the user's own array as its training data, and that may have been shuffled since.
    if isinstance(model, HDBSCAN) and not _has_hierarchy(model, X):
        return False
    for holder in (model, getattr(model, "nbrs_", None)):
        for name in TRAINING_DATA:
            if (stored := getattr(holder, name, None)) is not None:
                return _is_equal(X, _as_floats(stored))
    if hasattr(model, "dissimilarity_matrix_"):
        return _is_equal(_distances(model, X), model.dissimilarity_matrix_, ROUNDING)
    if isinstance(model, SpectralEmbedding | SpectralClustering):
        return _is_equal(_affinities(model, X), model.affinity_matrix_, ROUNDING)
    if isinstance(model, TSNE):
        return _has_divergence(model, X)
    if isinstance(model, OPTICS):
        return _has_core_distances(model, X)
    return isinstance(model, DBSCAN) and _has_core_rows(model, X)


def was_fitted_to(model: Any, X: Any) -> bool:
    """For rows that are as many as its own."""
    # A sign that cannot be read, as under another version of the estimator, is none.
    with suppress(AttributeError, LookupError, TypeError, ValueError):
        return _has_sign(model, _as_floats(X))
    return False
