"""A scorer reuses what an estimator found for its training rows, and for no other rows."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform
from sklearn.base import BaseEstimator, clone
from sklearn.cluster import DBSCAN, HDBSCAN, OPTICS, AgglomerativeClustering, SpectralClustering
from sklearn.datasets import make_blobs
from sklearn.manifold import MDS, TSNE, SpectralEmbedding
from sklearn.model_selection import GridSearchCV, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skanalogous import make_topology_scorer, topology_preservation_score
from skanalogous._input import adapter

pytestmark = [
    pytest.mark.filterwarnings("ignore::FutureWarning"),
    pytest.mark.filterwarnings("ignore:Graph is not fully connected"),
]

# Sorted by cluster, so that a row of one fold lies in the same cluster as that row of the other.
BLOBS = make_blobs(180, n_features=3, random_state=2, shuffle=False)[0]
X, OTHER_FOLD = BLOBS[::2], BLOBS[1::2]
ROWS = np.arange(len(X))
SWAPPED = X[[89, *range(1, 89), 0]]


class Flatten(BaseEstimator):
    """It keeps nothing by which to know its rows."""

    def fit(self, X, y=None):
        self.embedding_ = np.array(X)[:, :2]
        return self


WITH_SIGN = {
    "t-SNE": TSNE(max_iter=400, perplexity=15, random_state=0),
    "exact t-SNE": TSNE(max_iter=400, method="exact", metric="cityblock", random_state=0),
    "MDS": MDS(n_init=1, max_iter=20, random_state=0),
    "spectral": SpectralEmbedding(random_state=0),
    "spectral rbf": SpectralEmbedding(affinity="rbf", gamma=0.1, random_state=0),
    "spectral clusters": SpectralClustering(3, gamma=0.1, random_state=0),
    "DBSCAN": DBSCAN(1.5),
    "OPTICS": OPTICS(),
    "pipeline": make_pipeline(StandardScaler(), SpectralEmbedding(random_state=0)),
}


@pytest.fixture
def refits(monkeypatch):
    """The estimators of which the scorer has fitted a copy."""
    found, copy = [], adapter.unfitted_copy
    monkeypatch.setattr(adapter, "unfitted_copy", lambda model: found.append(model) or copy(model))
    return found


@pytest.mark.parametrize("name", WITH_SIGN)
def test_only_the_training_rows_in_their_order_are_not_fitted_anew(name, refits):
    fitted, scorer = clone(WITH_SIGN[name]).fit(X), make_topology_scorer()
    reused = scorer(fitted, X.copy())
    assert not refits
    for count, rows in enumerate([OTHER_FOLD, X[::-1], SWAPPED, X[1:]], 1):
        scorer(fitted, rows)
        assert len(refits) == count
    assert scorer(clone(fitted).fit(OTHER_FOLD), X) == pytest.approx(reused)


@pytest.mark.parametrize("model", [Flatten(), AgglomerativeClustering(3), HDBSCAN()], ids=str)
def test_without_a_sign_it_is_fitted_anew(model, refits):
    make_topology_scorer()(clone(model).fit(X), X)
    assert len(refits) == 1


def test_a_tsne_that_stops_too_soon_is_taken_on_trust_but_not_in_a_search(refits):
    model, scorer = TSNE(max_iter=250, random_state=0), make_topology_scorer()
    with pytest.warns(UserWarning, match="takes them to be. Raise max_iter"):
        scorer(clone(model).fit(X), X)
    assert not refits
    cross_validate(model, BLOBS, scoring=scorer, cv=[(2 * ROWS, 2 * ROWS + 1)])
    assert len(refits) == 1


def test_the_score_is_that_of_the_stored_embedding():
    fitted = TSNE(max_iter=400, init="random", random_state=np.random.RandomState(0)).fit(X)
    expected = topology_preservation_score(X, fitted.embedding_)
    assert make_topology_scorer()(fitted, pd.DataFrame(X)) == expected


def test_a_precomputed_matrix_is_recognised(refits):
    matrix, scorer = squareform(pdist(X)), make_topology_scorer(metric="precomputed")
    fitted = TSNE(max_iter=400, metric="precomputed", init="random", random_state=0).fit(matrix)
    scorer(fitted, matrix)
    assert not refits
    scorer(fitted, squareform(pdist(OTHER_FOLD)))
    assert len(refits) == 1


def test_a_search_on_all_rows_fits_once_and_folds_of_equal_size_are_told_apart(refits):
    model, scorer = WITH_SIGN["t-SNE"], make_topology_scorer()
    GridSearchCV(model, {}, scoring=scorer, refit=False, cv=[(ROWS, ROWS)]).fit(X)
    assert not refits
    splits = [(2 * ROWS, 2 * ROWS + 1), (ROWS, ROWS[::-1])]
    cross_validate(model, BLOBS, scoring=scorer, cv=splits, return_train_score=True)
    assert len(refits) == len(splits)
