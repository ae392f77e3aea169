"""Runs other people's reducers and clusterers, whatever their signatures, and gives tables.

Nothing else in the package calls their `fit`, `transform` or `predict`.
"""

import copy
import inspect
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from sklearn.base import clone
from sklearn.pipeline import Pipeline

from .._checks.table import Table
from .wrappers import Step, is_clustering, is_reducer, is_reducing, steps_of

# An optional second argument with another name, such as PaCMAP's `init`, is not for the target.
TARGET_NAMES = ("y", "Y", "target", "targets", "labels", "classes")
# Parameters in which PaCMAP's and TriMap's `fit` leave indices of the training rows. A clone would
# use them on other rows, and read beyond its arrays.
OVERWRITTEN_BY_FIT = (("pair_neighbors", "pair_MN", "pair_FP"), ("triplets", "weights"))


class Clustering(NamedTuple):
    labels: Table
    # The ``cluster_centers_``, if it has any.
    centres: Table | None = None
    # The rows in the space of those centres, where earlier steps of a pipeline moved them there.
    moved: Table | None = None


def unfitted_copy(model: Any) -> Any:
    """As scikit-learn's `clone`, for any object."""
    if isinstance(model, type):
        raise TypeError(f"{model.__name__} is a class. Give an instance: {model.__name__}().")
    try:
        fresh = clone(model, safe=False)
    except RuntimeError:
        # Its constructor changes its arguments, which scikit-learn's estimators never do.
        fresh = copy.deepcopy(model)
    for (old, _), (new, is_frozen) in zip(steps_of(model), steps_of(fresh), strict=False):
        for names in OVERWRITTEN_BY_FIT:
            if not is_frozen and all(hasattr(old, name) for name in ("embedding_", *names)):
                vars(new).update(dict.fromkeys(names))
    return fresh


def _second_parameter(method: Callable[..., Any]) -> inspect.Parameter | None:
    """The one that a second positional argument would fill, if that is for a target."""
    try:
        parameters = list(inspect.signature(method).parameters.values())
    except ValueError:
        return None
    for p in parameters[:2]:
        if p.kind is p.VAR_POSITIONAL:
            return p
    positional = [p for p in parameters[1:2] if p.kind <= p.POSITIONAL_OR_KEYWORD]
    return next((p for p in positional if p.name in TARGET_NAMES or p.default is p.empty), None)


def _call(method: Callable[..., Any], X: Any, target: Any) -> Any:
    """With the target only where the method has a place for it."""
    if _second_parameter(method) is not None:
        return method(X, target)
    with suppress(ValueError):
        if target is not None and "y" in inspect.signature(method).parameters:
            return method(X, y=target)
    return method(X)


def _first_array(output: Any) -> Any:
    """Some return more than was asked for, as ``UMAP(output_dens=True)`` does."""
    return output[0] if isinstance(output, tuple) and hasattr(output[0], "shape") else output


def _fit(model: Any, X: Any, target: Any, method: str) -> Any:
    """What `method` gives, "fit_transform" or "fit_predict". None if only `fit` could be called."""
    if isinstance(model, Pipeline):
        parts = [part for _, part in model.steps if steps_of(part)]
        methods = (getattr(s, "fit_transform", None) or s.fit for s, _ in steps_of(model))
        if not all(map(_second_parameter, methods)):
            # A pipeline would hand the target to every step.
            for part in parts[:-1]:
                X = _fitted_output(part, X, target)
            return _fit(parts[-1], X, target, method)
    if hasattr(model, method):
        return _first_array(_call(getattr(model, method), X, target))
    # openTSNE's `fit` returns the embedding.
    returned = _call(model.fit, X, target)
    return returned if hasattr(returned, "shape") else None


def _fitted_output(model: Any, X: Any, target: Any) -> Any:
    """Fit it, and give the coordinates of the same rows."""
    spare = None if hasattr(model, "fit_transform") else copy.deepcopy(X)
    output = _fit(model, X, target, "fit_transform")
    if output is not None:
        return output
    steps = steps_of(model)
    if len(steps) == 1 and steps[0].estimator is model and not hasattr(model, "transform"):
        if not hasattr(model, "embedding_"):
            raise TypeError(
                f"{type(model).__name__} has no fit_transform, and its fit gives no coordinates. "
                "Give a transformer such as PCA(2)."
            )
        return model.embedding_
    return _through(steps, X if spare is None else spare)


def _own_result(step: Step, attribute: str, X: Any) -> Any:
    """What a frozen step that cannot take new rows found for its training rows."""
    result = getattr(step.estimator, attribute, None)
    n_rows = X.shape[0] if hasattr(X, "shape") else len(X)
    if result is None or len(result) != n_rows:
        has = f"no {attribute}" if result is None else f"{attribute} for {len(result)} rows"
        raise ValueError(
            f"The frozen {type(step.estimator).__name__} cannot take new rows. It has {has}, and "
            f"X has {n_rows} rows. Give it the rows that it was fitted on, or give it without "
            "FrozenEstimator, to have a clone fitted."
        )
    return copy.deepcopy(result)


def _takes_new_rows(model: Any) -> bool:
    """PaCMAP's `transform` needs the training rows as its `basis`, unless it saved their tree."""
    if not hasattr(model, "transform"):
        return False
    with suppress(ValueError):
        if "basis" in inspect.signature(model.transform).parameters:
            return bool(getattr(model, "save_tree", False))
    return True


def _transformed(step: Step, X: Any) -> Any:
    if _takes_new_rows(step.estimator):
        # UMAP raises this under some of its settings.
        with suppress(NotImplementedError):
            return _first_array(step.estimator.transform(X))
    if step.is_frozen:
        return _own_result(step, "embedding_", X)
    fresh = unfitted_copy(step.estimator)
    return _fitted_output(fresh, X, None)


def _through(steps: list[Step], X: Any) -> Any:
    for step in steps:
        X = _transformed(step, X)
    return X


def transformed(steps: list[Step], table: Table, name: str) -> Table:
    """Rows after fitted steps. One that cannot take new rows, such as TSNE, is fitted anew."""
    return Table(_through(steps, table.copy_for_estimator()) if steps else table.plain, name)


def fit_reducer(reducer: Any, table: Table, target: Table | None, name: str) -> tuple[Any, Table]:
    """A fitted copy, and its output."""
    if not (is_reducer(reducer) and is_reducing(steps_of(reducer))):
        raise TypeError(
            f"reducer={reducer!r} has no fit_transform. Give a transformer such as PCA(2)."
        )
    fitted, y = unfitted_copy(reducer), None if target is None else target.plain
    return fitted, Table(_fitted_output(fitted, table.copy_for_estimator(), y), name)


def _keep_their_frame(steps: list[Step]) -> bool:
    """Whether they put rows where they put the training rows. A step that is fitted anew cannot."""
    return all(is_frozen or _takes_new_rows(estimator) for estimator, is_frozen in steps)


def _clustering(steps: list[Step], table: Table, labels: Any) -> Clustering:
    *leading, (last, _) = steps
    found = Table(labels, "clusterer's output")
    centres = getattr(last, "cluster_centers_", None)
    if centres is None or not len(centres) or not _keep_their_frame(leading):
        return Clustering(found)
    moved = transformed(leading, table, "the clusterer's input") if leading else None
    return Clustering(found, Table(centres, "cluster_centers_"), moved)


def clustered(steps: list[Step], table: Table) -> Clustering:
    """By fitted steps. A clusterer that cannot take new rows, such as DBSCAN, is fitted anew."""
    *leading, last = steps
    X = _through(leading, table.copy_for_estimator())
    if hasattr(last.estimator, "predict") and (last.is_frozen or _keep_their_frame(leading)):
        labels = _first_array(last.estimator.predict(X))
    elif last.is_frozen:
        labels = _own_result(last, "labels_", X)
    else:
        labels = _fit(unfitted_copy(last.estimator), X, None, "fit_predict")
    return _clustering(steps, table, labels)


def fit_clusterer(clusterer: Any, table: Table) -> tuple[Any, Clustering]:
    """A fitted copy, and what it found."""
    fitted = unfitted_copy(clusterer)
    if not is_clustering(steps_of(fitted)):
        raise TypeError(f"clusterer={clusterer!r} has no fit_predict. Give one such as KMeans(20).")
    labels = _fit(fitted, table.copy_for_estimator(), None, "fit_predict")
    steps = steps_of(fitted)
    return fitted, clustered(steps, table) if labels is None else _clustering(steps, table, labels)
