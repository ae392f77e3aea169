"""SciPy is deprecating sparse matrices, so none is made, unless to hand a user's own class back."""

import inspect
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs
from sklearn.neighbors import kneighbors_graph
from sklearn.preprocessing import FunctionTransformer

import skanalogous
from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    match_clusters,
)
from skanalogous._checks.containers import as_dense
from skanalogous._checks.table import Table
from skanalogous._runtime.sparse_arrays import as_csr, diagonal_array, stacked
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import shuffle_test, stability
from skanalogous.plot import CycleDisplay

from ..sweeps import sweep
from ..users import space_of

FORMATS = "bsr", "coo", "csc", "csr", "dia", "dok", "lil"
# Before, SciPy's own routines made matrices of arrays.
SCIPY_KEEPS_ARRAYS = np.lib.NumpyVersion(scipy.__version__) >= "1.15.0"

RING = make_circle(60, n_features=4, noise=0.03, random_state=0)
BLOBS, LABELS = make_blobs(150, n_features=4, cluster_std=0.5, random_state=0)
LARGE = make_circle(450, n_features=3, random_state=0)
GRAPH = sparse.csr_array(kneighbors_graph(RING, 12, mode="distance"))
BLOB_GRAPH = sparse.csr_array(kneighbors_graph(BLOBS, 12, mode="distance"))
FRAME = pd.DataFrame(RING).astype(pd.SparseDtype(float, 0))
PLANE = FunctionTransformer(lambda rows: as_dense(rows)[:, :3])


def wide(values):
    """With 64-bit indices, as an array that is made of NumPy's own integers has."""
    rows, columns = np.nonzero(values)
    return sparse.csr_array((values[rows, columns], (rows, columns)), values.shape)


@pytest.fixture
def made(monkeypatch):
    """Where the package makes a matrix, by itself or through SciPy."""
    places = []

    def watch(kind, original):
        def init(self, *arguments, **options):
            frame = inspect.currentframe().f_back
            while SCIPY_KEEPS_ARRAYS and frame.f_globals["__name__"].startswith("scipy."):
                frame = frame.f_back
            if frame.f_globals["__name__"].startswith("skanalogous"):
                places.append(f"{frame.f_globals['__name__']}:{frame.f_lineno}")
            original(self, *arguments, **options)

        monkeypatch.setattr(kind, "__init__", init)

    for name in FORMATS:
        kind = getattr(sparse, f"{name}_matrix")
        watch(kind, kind.__init__)
    monkeypatch.setattr("skanalogous._checks.points.DENSE_CELLS", 0)
    return places


def _used(estimator, *data):
    fitted = pickle.loads(pickle.dumps(estimator.fit(*data)))
    return fitted.transform(data[0]), fitted.score(), str(fitted.summary())


def _drawn(draw):
    plt = pytest.importorskip("matplotlib.pyplot")
    draw()
    plt.close("all")


def _resampled(estimator, *data):
    return stability(estimator.fit(*data), *data, n_resamples=2)


def _shuffled(null):
    data = wide(RING)
    return shuffle_test(PersistentExtension(reducer=PLANE), data, n_shuffles=2, null=null)


WORK = {
    "embeddings": lambda: str(compare_embeddings(RING, {"flat": RING[:, :2]})),
    "labels": lambda: str(compare_embeddings(BLOBS, {"flat": BLOBS[:, :1]}, labels=LABELS)),
    "clustering": lambda: str(compare_clusters(BLOBS, LABELS // 2)),
    "clusterer": lambda: str(compare_clusters(BLOBS, KMeans(4, random_state=0))),
    "two sets": lambda: str(match_clusters(BLOBS[::2], BLOBS[1::2])),
    "two sparse sets": lambda: str(match_clusters(wide(BLOBS[::2]), BLOBS[1::2])),
    "centres": lambda: AnalogousBars().fit(wide(RING), np.arange(60) // 4).score(),
    "one graph of two sets": lambda: AnalogousBars(metric="geodesic").fit(wide(RING), RING[::2]),
    "phases": lambda: _used(PersistentExtension(output="phases"), RING, RING[:, :3]),
    "sparse rows": lambda: _used(PersistentExtension(), wide(RING + 5), RING),
    "sparse angles": lambda: _used(PersistentExtension(metric="cosine"), wide(RING * 1e-30)),
    "sparse blocks": lambda: _used(PersistentExtension(metric="cityblock"), wide(RING)),
    "sparse frame": lambda: _used(PersistentExtension(), FRAME),
    "sparse series": lambda: _used(
        PersistentExtension(metric="lagged_correlation", metric_params={"max_lag": 0}), wide(RING)
    ),
    "graph": lambda: _used(PersistentExtension(metric="precomputed"), GRAPH),
    "graph of clusters": lambda: str(compare_clusters(BLOB_GRAPH, BLOBS, metric="precomputed")),
    "affinities": lambda: _used(PersistentExtension(metric="connectivity"), GRAPH.sign()),
    "diffusion": lambda: _used(PersistentExtension(metric="diffusion", n_landmarks=40), LARGE),
    "subsamples": lambda: _resampled(PersistentExtension(), wide(RING), RING),
    "subgraphs": lambda: _resampled(PersistentExtension(metric="precomputed"), GRAPH),
    "shuffled rows": lambda: _shuffled("within_rows"),
    "shuffled columns": lambda: _shuffled("within_columns"),
    "rolled rows": lambda: _shuffled("roll"),
    "picture of a report": lambda: _drawn(compare_embeddings(BLOBS, {"Y": BLOBS[:, :2]}).plot),
    "picture of a graph": lambda: _drawn(
        lambda: CycleDisplay.from_estimator(PersistentExtension(metric="precomputed").fit(GRAPH))
    ),
}


@pytest.mark.parametrize("name", WORK)
def test_no_matrix_is_made(name, made):
    WORK[name]()
    assert not set(made)


def test_the_watch_sees_a_matrix(made):
    _resampled(PersistentExtension(), sparse.csr_matrix(RING), RING)
    assert "skanalogous._runtime.sparse_arrays" in {place.split(":")[0] for place in made}


def test_the_source_names_no_maker_of_matrices():
    """This covers the paths that no case above takes."""
    classes = "|".join(f"{name}_matrix" for name in FORMATS)
    makers = re.compile(rf"\b({classes}|sparse\.(identity|eye|diags|spdiags|rand|random))\b")
    sources = Path(skanalogous.__file__).parent.rglob("*.py")
    assert not [source.name for source in sources if makers.search(source.read_text("utf-8"))]


KINDS = [sparse.csr_matrix, sparse.csr_array, sparse.csc_matrix, sparse.coo_array]


@pytest.mark.parametrize("kind", sweep(KINDS, KINDS[:2]))
@pytest.mark.parametrize("test", [stability, shuffle_test])
def test_an_estimator_gets_the_class_that_was_given(test, kind):
    seen = set()

    def reduce(rows):
        seen.add((type(rows), rows.tocsr().indices.dtype))
        return rows.toarray()[:, :3]

    count = {"n_resamples" if test is stability else "n_shuffles": 2}
    test(
        PersistentExtension(reducer=FunctionTransformer(reduce)).fit(kind(RING)),
        kind(RING),
        **count,
    )
    assert seen == {(kind, np.dtype(np.int32))}


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.csr_array])
def test_a_function_as_metric_gets_rows_of_the_class_that_was_given(kind, monkeypatch):
    """To a matrix, `*` is the dot product."""
    monkeypatch.setattr("skanalogous._checks.points.DENSE_CELLS", 0)
    seen = set()

    def metric(first, second):
        seen.update([type(first), type(second)])
        return abs(first - second).sum()

    RipsFiltration(kind(RING[:8]), metric=metric).barcode(1)
    assert seen == {kind}


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "cityblock", "chebyshev"])
def test_stored_matrices_are_measured_against_arrays(metric, monkeypatch):
    """Pickles of earlier releases hold their sparse points as a matrix."""
    monkeypatch.setattr("skanalogous._checks.points.DENSE_CELLS", 0)
    new = space_of(sparse.csr_array(RING), metric)
    stored = new.like(sparse.csr_matrix(RING), "X")
    assert stored.equals(new)
    for first, second in [(stored, new), (new, stored), (stored, new.like(wide(RING), "X"))]:
        np.testing.assert_allclose(first.between(second), cdist(RING, RING, metric), atol=1e-7)


@pytest.mark.parametrize("dtype", [float, np.float32, int, bool])
def test_a_sparse_frame_keeps_its_entries(dtype):
    values = (np.arange(12).reshape(4, 3) % 3 * (np.arange(4) != 2)[:, None]).astype(dtype)
    found = Table(pd.DataFrame(values).astype(pd.SparseDtype(dtype, dtype(0))), "X").values
    assert isinstance(found, sparse.sparray)
    assert found.nnz == np.count_nonzero(values)
    np.testing.assert_array_equal(found.toarray(), values)


def test_arrays_have_narrow_indices_where_those_fit():
    given = wide(RING)
    for found, expected in [
        (as_csr(given), RING),
        (stacked([given, RING], 0), np.vstack([RING, RING])),
        (stacked([given, given], 1), np.hstack([RING, RING])),
        (diagonal_array(np.arange(3.0)), np.diag(np.arange(3.0))),
    ]:
        assert type(found) is sparse.csr_array
        assert found.indices.dtype == found.indptr.dtype == np.int32
        assert found.nnz == np.count_nonzero(expected)
        np.testing.assert_array_equal(found.toarray(), expected)
    assert given.indices.dtype == np.int64
    assert as_csr(([1.0], ([0], [2**31])), (1, 2**31 + 1)).indices[0] == 2**31
