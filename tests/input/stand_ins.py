"""Small imitations of other libraries, with their signatures and their habits."""

import copy

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.base import BaseEstimator


def flattened(X):
    centred = np.asarray(X) - np.mean(np.asarray(X), axis=0)
    return centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T


class Phate(BaseEstimator):
    def fit(self, X):
        return self

    def fit_transform(self, X, **kwargs):
        return flattened(X)


class FullPhate(BaseEstimator):
    """It has settings that `get_params` lacks, and its `transform` is for the training rows."""

    n_fits = 0

    def __init__(self, knn_dist="euclidean", **kwargs):
        self.knn_dist, self.kwargs, self.X = knn_dist, kwargs, None

    def fit(self, X):
        FullPhate.n_fits += 1
        self.X = np.array(X)
        self.embedding = flattened(X) * [1, self.kwargs.get("height", 1)]
        return self

    def transform(self, X=None, plot_optimal_t=False):
        assert X is None or np.array_equal(X, self.X)
        return self.embedding

    def fit_transform(self, X, **kwargs):
        return self.fit(X).transform(**kwargs)


class TriMap(BaseEstimator):
    def __init__(self, triplets=None, weights=None):
        self.triplets, self.weights = triplets, weights

    def fit(self, X, init=None):
        assert init is None
        # It keeps what it samples in its parameters, and trusts those where it finds them.
        assert self.triplets is None
        self.triplets = np.arange(len(X))
        self.embedding_ = flattened(X)
        return self

    def fit_transform(self, X, init=None):
        return self.fit(X, init).embedding_


class PaCMAP(TriMap):
    def transform(self, X, basis=None):
        return flattened(X) + 0 * basis.sum()


class OpenTsne(BaseEstimator):
    class Embedding(np.ndarray):
        pass

    def fit(self, X=None, affinities=None):
        assert affinities is None
        return flattened(X).view(self.Embedding)


class DensMap(BaseEstimator):
    def fit(self, X, y=None):
        return self

    def fit_transform(self, X, y=None):
        return flattened(X), np.ones(len(X)), np.ones(len(X))

    def transform(self, X):
        raise NotImplementedError


class OnlyFit(BaseEstimator):
    def fit(self, X):
        self.embedding_ = flattened(X)
        return self


class Plain:
    def fit_transform(self, X):
        return flattened(X)


class Unclonable(Phate):
    def __init__(self, scales=(1,)):
        self.scales = list(scales)


class Curved(Phate):
    """Another library's reducer, whose output has a metric of its own."""

    def __init__(self, output_metric="haversine"):
        self.output_metric = output_metric


class SphericalUmap(Curved):
    """It lays a ring on the equator. Its first angle is from the pole, and neither is bounded."""

    __module__ = "umap.umap_"

    def fit_transform(self, X, y=None):
        turns = 2 * np.pi * (np.arange(len(X)) % 3)
        return np.c_[np.pi / 2 + turns, np.arctan2(*flattened(X).T) - turns]


class Disconnecting(Phate):
    def fit_transform(self, X, y=None):
        return np.where(np.arange(len(X))[:, None] < 3, np.nan, flattened(X))


class _View:
    """As AnnData's: a deep copy is of the parent, whose rows are others."""

    parent = None

    def __deepcopy__(self, memo):
        return copy.deepcopy(self.parent)


class SparseView(_View, sparse.csr_matrix):
    pass


class FrameView(_View, pd.DataFrame):
    pass


def view_of(X, kind):
    view = kind(X)
    object.__setattr__(view, "parent", kind.__mro__[2](X[::-1]))
    return view


class OnDisk:
    """As an HDF5 data set."""

    def __init__(self, values):
        self.values, self.shape = values, values.shape

    def __array__(self, dtype=None, copy=None):
        return self.values.copy()

    def __reduce_ex__(self, protocol):
        raise TypeError("h5py objects cannot be pickled")


class SparseOnDisk:
    shape = property(lambda self: self.values.shape)

    def __init__(self, values):
        self.values = values

    def to_memory(self):
        return sparse.csr_matrix(self.values)


class Tensor:
    __torch_function__ = None

    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        return self.values

    def __getitem__(self, rows):
        return Tensor(self.values[rows])

    def flattened(self):
        return Tensor(flattened(self.values))


class NarrowTensor:
    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        raise TypeError("Got unsupported ScalarType BFloat16")

    def float(self):
        return self.values
