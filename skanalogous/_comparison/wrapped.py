"""Seeing through pipelines, searches and other wrappers to the estimator that does the work."""

import copy
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import Pipeline


def protected(X: Any) -> Any:
    """A copy to hand to an estimator, which may work in place, as with ``copy=False``."""
    return copy.deepcopy(X)


def _is_search(estimator: Any) -> bool:
    return hasattr(estimator, "refit") and hasattr(estimator, "estimator")


def unwrapped(estimator: Any) -> Any:
    """Without the wrappers that pass everything on: searches, and `FrozenEstimator`."""
    while True:
        if isinstance(estimator, FrozenEstimator):
            estimator = estimator.estimator
        elif hasattr(estimator, "best_estimator_"):
            estimator = estimator.best_estimator_
        elif _is_search(estimator):
            if estimator.refit is False:
                raise ValueError(
                    f"{type(estimator).__name__} has refit=False, so it keeps no estimator to "
                    "compare with. Set refit=True."
                )
            estimator = estimator.estimator
        else:
            return estimator


def steps_of(estimator: Any) -> list[Any]:
    """The estimators that the data passes in turn, with no pipeline or search among them."""
    estimator = unwrapped(estimator)
    if estimator is None or isinstance(estimator, str):
        return []
    if isinstance(estimator, Pipeline):
        return [step for _, part in estimator.steps for step in steps_of(part)]
    return [estimator]


def is_clustering(estimator: Any) -> bool:
    """Whether it ends in a clusterer, or in a wrapper of one that gives labels."""
    steps = steps_of(estimator)
    if not steps:
        return False
    last = steps[-1]
    if hasattr(last, "fit_predict"):
        return True
    inner = getattr(last, "estimator_", getattr(last, "estimator", None))
    return hasattr(last, "predict") and is_clustering(inner)


def is_reducer(embedding: Any) -> bool:
    """Whether it is to be fitted, and is not an array of coordinates already."""
    # A pandas frame has a `transform`, and its columns are attributes too.
    is_estimator = hasattr(embedding, "fit") or hasattr(embedding, "fit_transform")
    return is_estimator and not hasattr(embedding, "shape")


def is_reducing(estimator: Any) -> bool:
    """Whether it ends in a step that gives coordinates."""
    last = steps_of(estimator)[-1:]
    return all(hasattr(step, "transform") or hasattr(step, "fit_transform") for step in last)


def transformed(steps: list[Any], X: Any) -> Any:
    """New rows after fitted steps. One that cannot take them, such as TSNE, is fitted anew."""
    X = protected(X) if steps else X
    for step in steps:
        X = step.transform(X) if hasattr(step, "transform") else clone(step).fit_transform(X)
    return X


def predicted_labels(clusterer: Any, X: Any) -> Any:
    """Those of new rows. A clusterer that cannot take them, such as DBSCAN, is fitted anew."""
    *leading, last = steps_of(clusterer)
    X = transformed(leading, X) if leading else protected(X)
    return np.asarray(last.predict(X) if hasattr(last, "predict") else clone(last).fit_predict(X))


def fit_reducer(reducer: Any, X: Any, y: Any) -> tuple[Any, Any]:
    """A fitted clone, and its output."""
    if not is_reducing(reducer) or not (
        hasattr(reducer, "fit") or hasattr(reducer, "fit_transform")
    ):
        raise TypeError(
            f"reducer={reducer!r} has no fit_transform. Give a transformer such as PCA(2)."
        )
    fitted = clone(reducer)
    if hasattr(fitted, "fit_transform"):
        return fitted, fitted.fit_transform(protected(X), y)
    fitted.fit(protected(X), y)
    return fitted, transformed(steps_of(fitted), X)


def fit_clusterer(clusterer: Any, X: Any) -> tuple[Any, Any]:
    """A fitted clone, and its labels."""
    if not is_clustering(clusterer):
        raise TypeError(f"clusterer={clusterer!r} has no fit_predict. Give one such as KMeans(20).")
    fitted = clone(clusterer)
    if hasattr(fitted, "fit_predict"):
        return fitted, fitted.fit_predict(protected(X))
    fitted.fit(protected(X), None)
    return fitted, predicted_labels(fitted, X)


def centres_among_input(clusterer: Any) -> Any:
    """Its ``cluster_centers_``, or None if it has none, or if earlier steps moved the points."""
    steps = steps_of(clusterer)
    centres = getattr(steps[0], "cluster_centers_", None) if len(steps) == 1 else None
    return centres if centres is not None and len(centres) else None
