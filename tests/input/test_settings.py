"""A user's reducer or clusterer runs as it was set up, and never on two of our threads."""

import multiprocessing
import pickle
import threading
import time

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, clone
from sklearn.cluster import KMeans
from sklearn.compose import make_column_transformer
from sklearn.decomposition import PCA, IncrementalPCA
from sklearn.frozen import FrozenEstimator
from sklearn.manifold import Isomap
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    make_topology_scorer,
)
from skanalogous._input.copying import unfitted_copy
from skanalogous._input.turns import is_thread_safe
from skanalogous.datasets import make_circle
from skanalogous.metrics import shuffle_test, stability

from .stand_ins import FullPhate, flattened

X = make_circle(80, n_features=4, noise=0.03, random_state=0)
OTHER = make_circle(80, n_features=4, noise=0.03, random_state=1)
LOST = 0.2
ALL_ROWS = [(np.arange(80), np.arange(80))]


class Flattening(BaseEstimator):
    """Each subclass is told in its own way to press the ring flat, and checks that it was."""

    height = 1

    def fit(self, X, y=None):
        self.n_rows_ = len(X)
        return self

    def fit_transform(self, X, y=None):
        assert self.fit(X).height == 0
        return flattened(X) * [1, self.height]


class Keywords(Flattening):
    def __init__(self, **kwargs):
        vars(self).update(kwargs)


class Positions(Flattening):
    def __init__(self, *sizes):
        self.height = sizes[0]


class Renaming(Flattening):
    def __init__(self, tall=1):
        self.height = tall


class Changing(Flattening):
    def __init__(self, height=2):
        self.height = height - 1


class Hiding(Flattening):
    def __init__(self, height=1):
        self.height = height

    def get_params(self, deep=True):
        return {}


class Locking(Keywords):
    def __init__(self, **kwargs):
        super().__init__(lock=threading.Lock(), **kwargs)


class Binding(Keywords):
    def __init__(self, **kwargs):
        super().__init__(fit_transform=self.flatten, **kwargs)

    def flatten(self, X, y=None):
        return Flattening.fit_transform(self, X)


def set_afterwards():
    reducer = Flattening()
    reducer.height = 0
    return reducer


SET_UP = {
    "keywords": lambda: Keywords(height=0),
    "fitted": lambda: Keywords(height=0).fit(X[:30]),
    "positions": lambda: Positions(0),
    "renaming": lambda: Renaming(tall=0),
    "changing": lambda: Changing(height=1),
    "hiding": lambda: Hiding(height=0),
    "locking": lambda: Locking(height=0),
    "binding": lambda: Binding(height=0),
    "afterwards": set_afterwards,
    "pipeline": lambda: make_pipeline(StandardScaler(), Keywords(height=0)),
    "nested": lambda: make_pipeline(make_pipeline(PCA(3).fit(OTHER), Changing(height=1))),
}


@pytest.mark.parametrize("name", SET_UP)
def test_every_entrance_keeps_the_settings(name):
    reducer = SET_UP[name]()
    before = dict(vars(reducer))
    assert compare_embeddings(X, {name: reducer}).statuses == {name: ["lost"]}
    assert compare_clusters(X, reducer).score >= 0
    fitted = PersistentExtension(reducer=reducer).fit(X)
    assert not fitted.Y_[:, 1].any()
    assert fitted.score(OTHER) == make_topology_scorer(dimension=1)(fitted.reducer_, OTHER) < LOST
    assert stability(fitted, X, n_resamples=2, fraction=0.9, random_state=0).scores.max() < LOST
    assert not shuffle_test(fitted, X, n_shuffles=2).null_distribution["Y"].any()
    search = GridSearchCV(fitted, {"coeff": [2, 3]}, cv=ALL_ROWS, error_score="raise")
    assert search.fit(X).best_score_ < LOST
    assert vars(reducer) == before


def test_a_step_before_the_estimator_keeps_them():
    class Step(Keywords):
        transform = Flattening.fit_transform

    pipeline = make_pipeline(Step(height=0), PersistentExtension())
    assert not shuffle_test(pipeline, X, X, n_shuffles=2).null_distribution["X"].any()


def test_a_clusterer_keeps_them():
    class Seeded(KMeans):
        def __init__(self, **kwargs):
            super().__init__(random_state=0, **kwargs)

    estimator = AnalogousBars(clusterer=Seeded(n_clusters=17))
    assert len(clone(estimator).fit(X).Y_) == 17
    assert len(compare_clusters(X, Seeded(n_clusters=3)).statuses_y) == 3


def test_a_copy_shares_nothing_and_forgets_the_fit():
    fitted = Keywords(height=0, sizes=[1], inner=PCA(2)).fit(X)
    for model in (fitted, make_union(fitted), make_pipeline(fitted)):
        copy = unfitted_copy(model)
        (fresh,) = [v for v in (copy, *copy.get_params().values()) if isinstance(v, Keywords)]
        assert fresh.sizes == [1] and fresh.sizes is not fitted.sizes
        assert fresh.inner is not fitted.inner and not hasattr(fresh, "n_rows_")
    warm = KMeans(3, random_state=0).set_output(transform="pandas").fit(X)
    assert vars(unfitted_copy(warm)) == vars(clone(warm))
    frozen = FrozenEstimator(warm)
    assert unfitted_copy(make_pipeline(frozen, fitted))[0] is frozen
    bound = PersistentExtension(reducer=Binding(height=0)).fit(X).reducer_
    assert bound.n_rows_ == len(X)


def test_a_wrapper_that_clones_its_parts_is_named(tmp_path):
    step = Keywords(height=0)
    for model in make_column_transformer((step, [0])), make_pipeline(step, memory=str(tmp_path)):
        with pytest.warns(UserWarning, match=r"drops the settings in \['height'\]"):
            unfitted_copy(model)
    unfitted_copy(make_column_transformer((Keywords(), [0])))


@pytest.mark.parametrize("has_keywords", [False, True])
def test_what_the_constructor_builds_is_built_again(has_keywords):
    class Builder(BaseEstimator):
        def __init__(self, n=2):
            self.n, self.pca, self.lock = n, IncrementalPCA(n), multiprocessing.Lock()
            self.project = lambda rows: self.pca.transform(rows)

        def fit_transform(self, X, y=None):
            self.pca.partial_fit(X)
            return self.project(X)

    class Open(Builder):
        def __init__(self, n=2, **kwargs):
            super().__init__(n)
            vars(self).update(kwargs)

    used = Open(lambda_=3) if has_keywords else Builder(1).set_params(n=2)
    used.fit_transform(OTHER[:, :3])
    fitted = PersistentExtension(reducer=used).fit(X)
    assert_allclose(fitted.Y_, IncrementalPCA(2).partial_fit(X).transform(X))
    assert getattr(fitted.reducer_, "lambda_", None) == (3 if has_keywords else None)


def test_phate_is_fitted_anew_for_other_rows_alone():
    scorer, phate = make_topology_scorer(), FullPhate(height=0.5).fit(X)
    before = FullPhate.n_fits
    assert scorer(phate, X) > 0.5 and FullPhate.n_fits == before
    assert scorer(phate, OTHER) > 0.5 and FullPhate.n_fits == before + 1
    assert_array_equal(phate.X, X)
    assert scorer(FrozenEstimator(phate), X) == scorer(phate, X)
    reducer = FullPhate(knn_dist="precomputed_distance")
    fitted = PersistentExtension(metric="precomputed", reducer=reducer).fit(cdist(X, X))
    assert pickle.loads(pickle.dumps(fitted)).score(cdist(OTHER, OTHER)) > 0.5


WORKQUEUE = threading.Lock()


def alone(rows):
    """As numba's workqueue, which would abort the interpreter."""
    assert WORKQUEUE.acquire(blocking=False)
    time.sleep(0.02)
    WORKQUEUE.release()
    return np.asarray(rows)


class Numba(BaseEstimator):
    def fit(self, X, y=None):
        self.n_rows_ = len(X)
        return self

    def transform(self, X):
        return alone(X)

    def fit_predict(self, X, y=None):
        return (2 * np.arctan2(*flattened(alone(X)).T) + 7).astype(int)


ON_WORKQUEUE = {
    "reducer": PersistentExtension(reducer=Numba()),
    "function": PersistentExtension(reducer=make_pipeline(FunctionTransformer(alone), PCA(2))),
    "frozen": PersistentExtension(reducer=FrozenEstimator(Numba().fit(X))),
    "clusterer": AnalogousBars(clusterer=Numba()),
}


@pytest.mark.filterwarnings("ignore:A frozen step")
@pytest.mark.parametrize("name", ON_WORKQUEUE)
def test_it_takes_turns(name):
    fitted = clone(ON_WORKQUEUE[name]).fit(X)
    for test, options, part in (
        (stability, {"n_resamples": 6}, lambda result: result.scores),
        (shuffle_test, {"n_shuffles": 6}, lambda result: result.null_distribution["Y"]),
    ):
        one, two = (part(test(fitted, X, n_jobs=n, random_state=0, **options)) for n in (1, 2))
        assert_allclose(one, two)


def test_a_pipelines_step_takes_turns():
    pipeline = make_pipeline(FunctionTransformer(alone), PersistentExtension())
    assert len(shuffle_test(pipeline, X, X, n_shuffles=6, n_jobs=2).null_distribution["X"]) == 6


def test_scikit_learns_own_run_side_by_side():
    steps = StandardScaler(), FunctionTransformer(np.log1p), PCA(2), PersistentExtension()
    assert is_thread_safe(make_pipeline(*steps))
    assert not is_thread_safe(Isomap(metric=lambda first, second: 1))
