"""The change that the pages are tested under is tiny, keeps what is equal, and reaches all data."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE, Isomap

from skanalogous import AnalogousBars, PersistentExtension, datasets
from skanalogous.homology import RipsFiltration

from .last_digits import CHANGE, nudge_all_data, nudged

X = datasets.make_circle(40, n_features=3, random_state=0)


def test_numbers_change_a_little_and_by_their_seed():
    shares = np.abs(nudged(X, 0) / X - 1)
    assert CHANGE / 4 < np.median(shares) < shares.max() < 1.001 * CHANGE
    assert np.array_equal(nudged(X, 0), nudged(X, 0))
    assert (nudged(X, 0) != nudged(X, 1)).mean() > 0.9


def test_what_is_equal_stays_equal():
    copies = nudged(X[[0, 1, 0]], 0)
    assert np.array_equal(copies[0], copies[2])
    matrix = nudged(cdist(X, X), 0)
    assert np.array_equal(matrix, matrix.T)
    assert not matrix.diagonal().any()
    assert np.array_equal(nudged(sparse.csr_array(cdist(X, X)), 0).toarray(), matrix)


def read_by_tsne():
    """It goes on in single precision, so its output need not show the change."""
    rows = []

    def metric(first, second):
        rows.append(first.copy())
        return np.abs(first - second).sum()

    TSNE(perplexity=2, max_iter=250, method="exact", metric=metric, random_state=0).fit(X[:6])
    return np.array(rows)


RESULTS = {
    "maker": lambda: datasets.make_rotating_image(8, return_angles=True, random_state=0)[1],
    "PCA": lambda: PCA(2).fit_transform(X),
    "Isomap": lambda: Isomap(n_neighbors=10).fit(X).dist_matrix_,
    "KMeans": lambda: KMeans(4, random_state=0).fit(X).cluster_centers_,
    "TSNE": read_by_tsne,
    "X": lambda: PersistentExtension().fit(X, X[:, :2]).barcode_x_.deaths,
    "Y": lambda: PersistentExtension().fit(X, X[:, :2]).barcode_y_.deaths,
    "cross": lambda: AnalogousBars().fit(X, X[::2], cdist(X, X[::2])).barcode_cross_.deaths,
    "counts": lambda: RipsFiltration(np.round(100 * X).astype(int)).barcode().deaths,
}


@pytest.mark.parametrize("name", RESULTS)
def test_the_change_reaches(name, monkeypatch):
    plain = RESULTS[name]()
    assert np.array_equal(RESULTS[name](), plain)
    nudge_all_data(monkeypatch, 0)
    assert CHANGE / 100 < np.abs(RESULTS[name]() - plain).max() / np.abs(plain).max() < 100 * CHANGE
