"""The real reducers and AnnData, where they are installed. `stand_ins.py` imitates them."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.cluster import KMeans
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
    assert fitted.summary().statuses == given.summary().statuses != ["lost"]
    assert 0 < fitted.score(X[:300]) <= 1

    folds = KFold(2, shuffle=True, random_state=0)
    search = GridSearchCV(reducer, {}, scoring=make_topology_scorer(), cv=folds, refit=False)
    assert 0 < search.fit(X).best_score_ <= 1

    report = compare_embeddings(X, {"line": PCA(1), name: make_pipeline(PCA(5), reducer)})
    assert report.best == name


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
