"""The real reducers and AnnData, where they are installed. `stand_ins.py` imitates them."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs
from sklearn.decomposition import PCA, TruncatedSVD
from sklearn.manifold import SpectralEmbedding
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.neighbors import kneighbors_graph
from sklearn.pipeline import make_pipeline

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    make_topology_scorer,
)
from skanalogous.datasets import make_circle
from skanalogous.metrics import stability

# These libraries warn of their own settings.
pytestmark = pytest.mark.filterwarnings("ignore")
X = make_circle(400, n_features=10, random_state=0)
SEED = {"random_state": 0}
REDUCERS = {
    "UMAP": ("umap", "UMAP", {"n_neighbors": 30, **SEED}),
    "densMAP": ("umap", "UMAP", {"n_neighbors": 30, "densmap": True, "output_dens": True, **SEED}),
    "UMAP on a sphere": ("umap", "UMAP", {"n_neighbors": 30, "output_metric": "haversine", **SEED}),
    "openTSNE": ("openTSNE", "TSNE", {"perplexity": 50, **SEED}),
    "openTSNE for scikit-learn": ("openTSNE.sklearn", "TSNE", {"perplexity": 50, **SEED}),
    "PaCMAP": ("pacmap", "PaCMAP", {"n_neighbors": 30, **SEED}),
    "PHATE": ("phate", "PHATE", {"knn": 15, "verbose": 0, **SEED}),
    "TriMap": ("trimap", "TRIMAP", {"n_inliers": 30}),
}


def as_given(name):
    """The options under which the reducer's output is read rightly as an array."""
    if "sphere" not in name:
        return {}
    distance = pytest.importorskip("umap.distances").haversine_grad
    return {"metric_y": lambda first, second: distance(first, second)[0]}


@pytest.mark.parametrize("name", REDUCERS)
@pytest.mark.slow
def test_a_reducer_in_a_fit_a_search_and_a_comparison(name):
    module, kind, settings = REDUCERS[name]
    reducer = getattr(pytest.importorskip(module), kind)(**settings)
    # The target reaches only those that have a place for one.
    fitted = PersistentExtension(reducer=reducer).fit(X, np.zeros(len(X), int))
    given = PersistentExtension(**as_given(name)).fit(X, fitted.Y_)
    assert type(fitted.Y_) is np.ndarray
    assert np.asarray(fitted.barcode_y_)[0] == pytest.approx(np.asarray(given.barcode_y_)[0])
    assert fitted.summary().statuses == given.summary().statuses
    assert 0 < fitted.score(X[:300]) <= 1
    if "sphere" in name:
        # There UMAP tangles the ring for about half of all seeds, so no word is known to be right.
        return
    assert fitted.summary().statuses != ["lost"]

    folds = KFold(2, shuffle=True, random_state=0)
    search = GridSearchCV(reducer, {}, scoring=make_topology_scorer(), cv=folds, refit=False)
    assert 0 < search.fit(X).best_score_ <= 1

    report = compare_embeddings(X, {"line": PCA(1), name: make_pipeline(PCA(5), reducer)})
    assert report.best == name


@pytest.mark.slow
def test_phate_keeps_its_keyword_arguments():
    phate = pytest.importorskip("phate")
    plain, wide = (phate.PHATE(verbose=0, **SEED, **more) for more in ({}, {"bandwidth": 3.0}))
    made = compare_embeddings(X, {"plain": plain, "wide": wide}).embeddings
    assert not np.allclose(made["wide"], made["plain"], atol=1e-4)
    assert np.allclose(made["wide"], wide.fit_transform(X))
    # Now it is fitted, and must forget those rows.
    other = make_circle(400, n_features=10, random_state=1)
    again = compare_embeddings(other, {"wide": wide}).embeddings["wide"]
    assert np.allclose(again, phate.PHATE(verbose=0, bandwidth=3.0, **SEED).fit_transform(other))


@pytest.mark.slow
def test_umap_on_numbas_workqueue():
    pytest.importorskip("umap")
    program = (
        "from umap import UMAP; import skanalogous as s, skanalogous.datasets as d, "
        "skanalogous.metrics as m; X = d.make_circle(300, n_features=5, random_state=0); "
        "fitted = s.PersistentExtension(reducer=UMAP()).fit(X); "
        "m.stability(fitted, X, n_resamples=8, n_jobs=2); "
        "m.shuffle_test(fitted, X, n_shuffles=4, n_jobs=2)"
    )
    settings = {"NUMBA_THREADING_LAYER": "workqueue", "NUMBA_NUM_THREADS": "2"}
    subprocess.run([sys.executable, "-c", program], env=os.environ | settings, check=True)


def test_hdbscan_with_rows_that_it_cannot_measure():
    clusterer = pytest.importorskip("hdbscan").HDBSCAN(min_cluster_size=20)
    blobs = make_blobs(300, centers=20 * np.eye(4)[1:], **SEED)[0]
    blobs[::20, 0] = np.nan
    report = compare_clusters(blobs, clusterer, metric="nan_euclidean")
    assert report.statuses_y == dict.fromkeys(range(3), "preserved")


@pytest.mark.slow
def test_tslearns_centres():
    kmeans = pytest.importorskip("tslearn.clustering").TimeSeriesKMeans(15, **SEED)
    fitted = AnalogousBars(clusterer=kmeans).fit(X)
    assert np.array_equal(fitted.Y_, fitted.clusterer_.cluster_centers_[..., 0])
    assert fitted.summary().statuses == ["preserved"]
    assert make_topology_scorer()(fitted.clusterer_, X) > 0.5


def annotated(form):
    anndata = pytest.importorskip("anndata")
    adata = anndata.AnnData(form(X))
    adata.obsm["frame"] = pd.DataFrame(X, index=adata.obs_names).add_prefix("pc")
    adata.obsp["graph"] = kneighbors_graph(X, 30)
    adata.obs["half"] = pd.Categorical(np.where(X[:, 0] > 0, "a", "b"))
    return adata


def assert_read_as(given, expected):
    reducer, clusterer = TruncatedSVD(2, random_state=0), KMeans(12, random_state=0)
    scorer = make_topology_scorer()

    def answers(data):
        fitted = PersistentExtension(reducer=reducer).fit(data)
        assert fitted.summary().statuses == ["preserved"]
        return [
            fitted.score(),
            AnalogousBars(clusterer=clusterer).fit(data).score(),
            scorer(fitted.reducer_, data),
            compare_embeddings(data, {"SVD": reducer}).scores["SVD"],
            compare_clusters(data, reducer).score,
            *stability(fitted, data, n_resamples=2, random_state=0).scores,
        ]

    assert answers(given) == pytest.approx(answers(expected))


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix, sparse.csc_matrix, sparse.csr_array])
@pytest.mark.parametrize("rows", [np.argsort(X[:, 0]), slice(300)], ids=["sorted", "subset"])
def test_a_view_of_an_anndata(form, rows):
    view = annotated(form)[rows]
    assert_read_as(view.X, X[rows])
    assert_read_as(view.obsm["frame"], X[rows])
    spectral = SpectralEmbedding(affinity="precomputed", random_state=0)
    options = {"metric": "connectivity", "labels": view.obs["half"]}
    report = compare_embeddings(view.obsp["graph"], {"spectral": spectral}, **options)
    assert report.statuses == {"spectral": ["preserved"]}
    search = GridSearchCV(TruncatedSVD(), {"n_components": [1, 2]}, scoring=make_topology_scorer())
    search.set_params(cv=KFold(2, shuffle=True, random_state=0))
    assert search.fit(view.X).best_params_ == {"n_components": 2}


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix])
def test_a_backed_anndata(form, tmp_path):
    annotated(form).write_h5ad(tmp_path / "ring.h5ad")
    assert_read_as(pytest.importorskip("anndata").read_h5ad(tmp_path / "ring.h5ad", "r").X, X)


def test_tensors():
    torch = pytest.importorskip("torch")
    narrow = torch.tensor(X).bfloat16()
    with pytest.raises(TypeError, match=r"Give X\.float\(\)"):
        PersistentExtension().fit(narrow)
    assert_read_as(narrow.float(), narrow.float().numpy())
