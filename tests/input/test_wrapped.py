"""Reducers and clusterers inside pipelines, searches and other wrappers."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import BaseEstimator, clone
from sklearn.cluster import DBSCAN, KMeans
from sklearn.compose import make_column_transformer
from sklearn.decomposition import PCA
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.experimental import enable_halving_search_cv  # noqa: F401
from sklearn.frozen import FrozenEstimator
from sklearn.impute import SimpleImputer
from sklearn.manifold import SpectralEmbedding
from sklearn.model_selection import GridSearchCV, HalvingGridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skanalogous import AnalogousBars, PersistentExtension, make_topology_scorer
from skanalogous.datasets import make_circle
from skanalogous.plot import DiagramDisplay

RING = make_circle(250, random_state=0)


class Delegating(BaseEstimator):
    """A wrapper that scikit-learn does not know."""

    def __init__(self, estimator):
        self.estimator = estimator

    def fit(self, X, y=None):
        self.estimator_ = clone(self.estimator).fit(X)
        return self

    def predict(self, X):
        return self.estimator_.predict(X)

    def transform(self, X):
        return self.estimator_.transform(X)


def search(estimator, kind=GridSearchCV):
    return kind(estimator, {}, scoring=lambda estimator, X, y=None: 0.0, cv=2)


WRAPPERS = {
    "search": search,
    "halving": lambda inner: search(inner, HalvingGridSearchCV),
    "search in a search": lambda inner: search(search(inner)),
    "search in a pipeline": lambda inner: make_pipeline("passthrough", search(inner)),
    "pipeline in a search": lambda inner: search(make_pipeline("passthrough", inner)),
    "frozen": lambda inner: FrozenEstimator(clone(inner).fit(RING)),
}
every_wrapper = pytest.mark.parametrize("wrap", WRAPPERS.values(), ids=WRAPPERS)


@every_wrapper
@pytest.mark.parametrize(
    "inner", [KMeans(3, random_state=0), KMeans(9, random_state=0), DBSCAN(0.1)]
)
def test_a_wrapped_clusterer_counts_as_the_bare_one(wrap, inner):
    scorer = make_topology_scorer()
    assert scorer(wrap(inner).fit(RING, None), RING) == scorer(clone(inner).fit(RING), RING)
    bare, wrapped = (AnalogousBars(clusterer=each).fit(RING) for each in (inner, wrap(inner)))
    assert_array_equal(wrapped.Y_, bare.Y_)


@every_wrapper
@pytest.mark.parametrize("inner", [PCA(1), SpectralEmbedding(n_neighbors=30, random_state=0)])
def test_a_wrapped_reducer_counts_as_the_bare_one(wrap, inner):
    scorer = make_topology_scorer()
    assert scorer(wrap(inner).fit(RING, None), RING) == scorer(clone(inner).fit(RING), RING)
    bare, wrapped = (PersistentExtension(reducer=each).fit(RING) for each in (inner, wrap(inner)))
    assert pytest.approx(bare.Y_) == wrapped.Y_
    assert wrapped.score(RING[:200]) == pytest.approx(bare.score(RING[:200]))


def test_an_unknown_wrapper_of_a_clusterer_gives_labels():
    three = Delegating(KMeans(3, random_state=0))
    assert make_topology_scorer()(three.fit(RING), RING) < 0.15
    assert len(AnalogousBars(clusterer=three).fit(RING).Y_) == 3


def test_a_search_that_keeps_no_estimator():
    without = search(PCA(2)).set_params(refit=False)
    with pytest.raises(ValueError, match="Set refit=True"):
        PersistentExtension(reducer=without).fit(RING)
    assert PersistentExtension(reducer=without.set_params(refit=True)).fit(RING).score() == 1


@pytest.mark.parametrize("as_given", [np.array, pd.DataFrame])
def test_steps_that_work_in_place_change_no_input(as_given):
    X = as_given(RING * [2, 1] + 5)
    before = np.array(X)
    in_place, copying = (
        PersistentExtension(reducer=StandardScaler(copy=copy)).fit(X) for copy in (False, True)
    )
    assert_array_equal(in_place.transform(), copying.transform())
    assert_array_equal(in_place.transform(X[:200]), copying.transform(X[:200]))
    steps = make_pipeline(StandardScaler(copy=False), KMeans(9, random_state=0, copy_x=False))
    make_topology_scorer()(AnalogousBars(clusterer=steps).fit(X).clusterer_, X)
    assert_array_equal(X, before)


def test_the_reference_can_follow_a_scaler():
    X, grid = RING * [1000, 1], {"pca__n_components": [1, 2]}
    steps = make_pipeline(StandardScaler(), PCA())
    with pytest.warns(UndefinedMetricWarning) as warned:
        GridSearchCV(steps, grid, scoring=make_topology_scorer(), cv=2).fit(X)
    assert any("reference_step=-1" in str(warning.message) for warning in warned)
    for step in (-1, 1, "pca"):
        found = GridSearchCV(steps, grid, scoring=make_topology_scorer(reference_step=step), cv=2)
        assert found.fit(X).best_params_ == {"pca__n_components": 2}
    with pytest.raises(ValueError, match=r"Give one of \['standardscaler', 'pca'\]"):
        make_topology_scorer(reference_step="umap")(steps.fit(X), X)


def test_the_reference_can_follow_steps_that_impute_and_drop():
    frame = pd.DataFrame(RING, columns=["u", "v"]).assign(name="cell", w=[np.nan, 0.0] * 125)
    columns = make_column_transformer((SimpleImputer(), ["u", "v", "w"]))
    steps = make_pipeline(columns, PCA(2)).fit(frame)
    with pytest.raises(ValueError, match=r"reference_step=-1"):
        make_topology_scorer()(steps, frame)
    assert make_topology_scorer(reference_step=-1)(steps, frame) == 1


def test_a_search_over_rows_in_time_order():
    ordered = make_circle(500, random_state=0)
    ordered = ordered[np.argsort(np.arctan2(*ordered.T))]
    found = GridSearchCV(PCA(), {"n_components": [1, 2]}, scoring=make_topology_scorer())
    with pytest.warns(UndefinedMetricWarning, match="shuffle"):
        found.fit(ordered)
    found.set_params(cv=KFold(shuffle=True, random_state=0))
    assert found.fit(ordered).best_params_ == {"n_components": 2}


def test_a_plot_sees_through_a_search():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    rows = np.arange(len(RING))
    steps = make_pipeline(StandardScaler(), PersistentExtension(reducer=PCA(2)))
    search = GridSearchCV(steps, {"standardscaler__with_std": [True]}, cv=[(rows, rows)]).fit(RING)
    for wrapped in (search, FrozenEstimator(search)):
        display = DiagramDisplay.from_estimator(wrapped)
        assert display.matches == search.best_estimator_[-1].matches_
        pyplot.close(display.figure_)


def test_only_new_rows_are_told_of_folds():
    blob = np.random.default_rng(0).normal(size=(100, 4))
    fitted = PersistentExtension(reducer=PCA(3)).fit(blob)
    for data, is_fold in ((None, False), (blob, False), (blob[:80], True)):
        with pytest.warns(UndefinedMetricWarning) as caught:
            fitted.score(data)
        assert ("shuffle" in str(caught[0].message)) == is_fold
