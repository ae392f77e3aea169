"""Each form of input goes through each entry point, and they agree."""

from functools import cache

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.cluster import KMeans
from sklearn.neighbors import kneighbors_graph
from sklearn.preprocessing import FunctionTransformer

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    make_topology_scorer,
    topology_preservation_score,
)
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration, WitnessFiltration
from skanalogous.metrics import stability, topology_preservation_report

from ..sweeps import sweep
from ..users import follow, refusal
from .stand_ins import FrameView, NarrowTensor, OnDisk, SparseOnDisk, SparseView, view_of

pytestmark = pytest.mark.filterwarnings("error")
X = make_circle(70, n_features=3, noise=0.03, random_state=0)
# Flat enough that no score is 1, and not so flat that the loop is lost.
Y = (X - X.mean(axis=0)) @ np.linalg.svd(X - X.mean(axis=0))[2][:2].T * [1, 0.4]
D = cdist(X, X)


def dense(data):
    return data.toarray() if sparse.issparse(data) else np.asarray(data)


def with_missing_neighbours(values):
    """Each row ends in an entry at the index -1, as from pynndescent or faiss."""
    graph = sparse.csr_matrix(values)
    ends = graph.indptr[1:]
    entries = np.insert(graph.data, ends, np.inf), np.insert(graph.indices, ends, -1)
    return sparse.csr_matrix((*entries, graph.indptr + np.arange(len(ends) + 1)), graph.shape)


CONTAINERS = {
    "list": np.ndarray.tolist,
    "list of unmasked rows": lambda values: list(np.ma.array(values, mask=False)),
    "Fortran order": np.asfortranarray,
    "pandas": pd.DataFrame,
    "polars": lambda values: pl.DataFrame(values, orient="row"),
    "view of a frame": lambda values: view_of(values, FrameView),
    "on disk": OnDisk,
    "memoryview": memoryview,
}
SPARSE_CONTAINERS = {
    "CSR matrix": sparse.csr_matrix,
    "COO array": sparse.coo_array,
    "sparse view": lambda values: view_of(values, SparseView),
    "sparse on disk": SparseOnDisk,
    "missing neighbours": with_missing_neighbours,
    "sparse frame": lambda values: pd.DataFrame(values).astype(pd.SparseDtype(float, 0)),
}
FORMS = CONTAINERS | SPARSE_CONTAINERS


def answers(x, y, reducer, **options):
    """By what is asked, the answer of each entry point that can be asked it."""
    named = {"metric_y": "euclidean", **options}
    given = PersistentExtension(**named).fit(x, y)
    reduced = PersistentExtension(reducer=reducer, **options).fit(x)
    report = compare_embeddings(x, {"given": y, "made": reducer}, **options)
    parts = topology_preservation_report(x, y, **named)
    barcodes = [
        given.barcode_x_,
        reduced.barcode_x_,
        AnalogousBars(**named).fit(x, y, cdist(Y, Y + 0.01)).barcode_x_,
        RipsFiltration(x, **options).barcode(),
    ]
    return {
        "bars": [np.asarray(barcode).ravel().tolist() for barcode in barcodes],
        "loops": [given.score(), reduced.score(), given.score(x, y), parts.loops],
        "both": [
            parts.score,
            topology_preservation_score(x, y, **named),
            make_topology_scorer(**options)(reducer, x),
            *report.scores.values(),
        ],
        "clusters": [
            compare_clusters(x, y, **options).score,
            compare_clusters(x, reducer, **options).score,
            make_topology_scorer(part="clusters", **options)(reducer, x),
        ],
        "subsamples": [stability(given, x, y, n_resamples=1, random_state=0).scores[0]],
    }


def reducer_for(expected):
    """It gives Y, if it is handed the rows that the user gave."""

    def embed(data):
        np.testing.assert_array_equal(dense(data), expected)
        return Y

    return FunctionTransformer(embed)


def assert_agree(found, expected):
    for question, (first, *_) in expected.items():
        assert found[question] == [pytest.approx(first)] * len(found[question]), question


@cache
def of_arrays():
    expected = answers(X, Y, reducer_for(X))
    assert 0.5 < expected["loops"][0] < 1
    return expected


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_points(form):
    assert_agree(answers(form(X), form(Y), reducer_for(X)), of_arrays())


@pytest.mark.parametrize("form", [np.array, pd.DataFrame, OnDisk, squareform, sparse.csr_array])
def test_their_distances(form):
    matrix = squareform(pdist(X))
    reducer = reducer_for(dense(form(matrix)))
    assert_agree(answers(form(matrix), Y, reducer, metric="precomputed"), of_arrays())


GRAPHS = {
    "precomputed": kneighbors_graph(X, 15, mode="distance").toarray(),
    "connectivity": kneighbors_graph(X, 15).toarray(),
}


@cache
def of_graph(metric):
    return answers(sparse.csr_array(GRAPHS[metric]), Y, reducer_for(GRAPHS[metric]), metric=metric)


@pytest.mark.parametrize("metric", GRAPHS)
@pytest.mark.parametrize(
    "form", sweep(["COO array", "sparse view", "missing neighbours", "sparse frame"])
)
def test_graphs(form, metric):
    found = answers(FORMS[form](GRAPHS[metric]), Y, reducer_for(GRAPHS[metric]), metric=metric)
    assert_agree(found, of_graph(metric))


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_clusterer_and_cross(form):
    kmeans, cross = KMeans(12, n_init=1, random_state=0), cdist(X, X[:30] + 0.01)
    found, expected = (AnalogousBars(clusterer=kmeans).fit(x) for x in (form(X), X))
    assert pytest.approx(expected.Y_) == found.Y_
    bars = [np.asarray(WitnessFiltration(each).barcode()) for each in (form(cross), cross)]
    np.testing.assert_array_equal(*bars)


ARGUMENTS = {
    "X": lambda data: PersistentExtension().fit(data, Y),
    "Y": lambda data: topology_preservation_score(X, data),
    "cross": lambda data: AnalogousBars().fit(X, X[:3], data),
    "the estimator's output": lambda data: make_topology_scorer()(
        FunctionTransformer(lambda _: data), X
    ),
    "embeddings['e']": lambda data: compare_embeddings(X, {"e": data}),
}
MASKED = np.ma.masked_equal(np.where(np.eye(70, 3), -999, np.abs(X)), -999)


@pytest.mark.parametrize("name", ARGUMENTS)
@pytest.mark.parametrize(
    "data", [MASKED, list(MASKED), tuple(MASKED), [list(row) for row in MASKED], OnDisk(MASKED)]
)
def test_a_mask_is_never_dropped(name, data):
    assert f"{name} has masked entries" in refusal(ARGUMENTS[name], data)


def test_labels_in_a_list_keep_their_cells():
    pairs, ids = [(0, 1), (1, 0)] * 35, [2**60, 2**60 + 1, np.nan, np.nan, np.nan] * 14
    assert list(compare_clusters(X, Y, labels=pairs).label_statuses) == pairs[:2]
    assert list(compare_clusters(X, Y, labels=ids).label_statuses) == ids[:2]


def test_masked_labels():
    labels = list(np.ma.masked_equal(np.arange(70) % 3, 2))
    assert "Y has masked" in refusal(AnalogousBars().fit, X, labels)
    assert "labels has masked" in refusal(compare_clusters, X, Y, labels=labels)


@pytest.mark.parametrize("name", ["X", "Y", "cross"])
@pytest.mark.parametrize(
    ("form", "remedy"), [(lambda a: a[None], "[0]"), (NarrowTensor, ".float()")]
)
def test_a_batch_of_one_and_a_narrow_tensor(name, form, remedy):
    values = cdist(X, X[:3]) if name == "cross" else X
    mended = follow(refusal(ARGUMENTS[name], form(values)), name + remedy, **{name: form(values)})
    assert ARGUMENTS[name](mended["_"])


def test_an_index_beyond_a_sparse_matrix():
    graph = sparse.csr_matrix(GRAPHS["precomputed"])
    graph.indices[5] = 70
    assert "X has the shape (70, 70), but stores" in refusal(RipsFiltration, graph)


def test_x_itself_keeps_its_graph_metric():
    graph = sparse.csr_array(GRAPHS["connectivity"])
    fitted = PersistentExtension(metric="connectivity").fit(graph, graph.copy())
    assert fitted.barcode_y_ is fitted.barcode_x_
    assert compare_embeddings(graph, {"same": graph}, metric="connectivity").scores == {"same": 1}
