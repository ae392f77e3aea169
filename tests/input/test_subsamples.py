"""A subsample has the form that the user gave."""

import threading

import joblib
import numpy as np
import pandas as pd
import pytest
import sklearn
from scipy import sparse
from scipy.spatial.distance import pdist
from sklearn.cluster import AgglomerativeClustering
from sklearn.manifold import TSNE, SpectralEmbedding
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.neighbors import KNeighborsTransformer, kneighbors_graph
from sklearn.preprocessing import FunctionTransformer

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._input.turns import SAFE_PACKAGES
from skanalogous.datasets import make_circle
from skanalogous.metrics import stability

from ..users import refusal

X = make_circle(120, random_state=0)
ONE_WAY = kneighbors_graph(X, 20)
GRAPH = sparse.csr_matrix(ONE_WAY.maximum(ONE_WAY.T))
KERNEL = rbf_kernel(X, gamma=5)


def subsample_of(data, metric):
    seen = []

    def embed(rows):
        seen.append(rows)
        return X if len(seen) == 1 else X[:60]

    fitted = PersistentExtension(reducer=FunctionTransformer(embed), metric=metric).fit(data)
    stability(fitted, data, n_resamples=1, random_state=0)
    return seen[1]


@pytest.mark.parametrize(
    ("data", "metric"),
    [
        (GRAPH, "connectivity"),
        (sparse.coo_array(GRAPH, dtype=np.float32), "connectivity"),
        (GRAPH.toarray(), "connectivity"),
        (KERNEL, "connectivity"),
        (pd.DataFrame(KERNEL), "connectivity"),
        (KERNEL * (KERNEL > 0.1), "connectivity"),
        (KNeighborsTransformer(n_neighbors=20).fit_transform(X), "precomputed"),
    ],
)
def test_a_matrix(data, metric):
    part = subsample_of(data, metric)
    assert type(part) is type(data)
    assert part.shape == (60, 60)
    whole, values = (a.toarray() if sparse.issparse(a) else np.asarray(a) for a in (data, part))
    assert values.dtype == whole.dtype
    assert values == pytest.approx(values.T)
    assert set(values.diagonal()) == set(whole.diagonal())
    if sparse.issparse(part):
        assert part.tocsr().indices.dtype == np.int32


def test_a_condensed_matrix_and_sparse_points():
    assert subsample_of(pdist(X), "precomputed").shape == (60 * 59 // 2,)
    assert type(subsample_of(sparse.csc_matrix(X), "euclidean")) is sparse.csc_matrix


def test_a_reducer_of_a_graph():
    reducer = SpectralEmbedding(affinity="precomputed", random_state=0)
    graph = kneighbors_graph(make_circle(300, random_state=0), 30)
    graph = graph.maximum(graph.T)
    fitted = PersistentExtension(reducer=reducer, metric="connectivity").fit(graph)
    assert stability(fitted, graph, n_resamples=3, random_state=0).agreement.tolist() == [1]


def test_a_reducer_that_needs_its_number_of_neighbours():
    graph = kneighbors_graph(X, 32, mode="distance")
    tsne = TSNE(metric="precomputed", init="random", perplexity=10, max_iter=250, random_state=0)
    fitted = PersistentExtension(reducer=tsne, metric="precomputed").fit(graph)
    assert "at fraction=0.2. Raise fraction" in refusal(stability, fitted, graph, fraction=0.2)
    result = stability(fitted, graph, n_resamples=1, fraction=0.9, random_state=0)
    assert result.recurrence.tolist() == [1]


def test_a_setting_for_each_row():
    fitted = AnalogousBars(clusterer=AgglomerativeClustering(10, connectivity=GRAPH)).fit(X)
    assert "on a subsample of 60 of the 120 rows" in refusal(stability, fitted, X)


def test_the_settings_of_joblib_and_scikit_learn_hold(monkeypatch):
    monkeypatch.setattr("skanalogous._input.turns.SAFE_PACKAGES", (*SAFE_PACKAGES, "tests"))
    seen, barrier = [], threading.Barrier(2, timeout=60)

    def embed(rows):
        if len(rows) < len(X):
            # Only two jobs at once get past this.
            barrier.wait()
            seen.append(sklearn.get_config()["working_memory"])
        return rows

    fitted = PersistentExtension(reducer=FunctionTransformer(embed)).fit(X)
    with joblib.parallel_config(n_jobs=2), sklearn.config_context(working_memory=7):
        stability(fitted, X, n_resamples=2, random_state=0)
    assert seen == [7, 7]
