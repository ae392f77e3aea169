"""Runs other people's reducers and clusterers, whatever their signatures, and gives tables.

Nothing else in the package calls their `fit`, `transform` or `predict`.
"""

import copy
import inspect
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from sklearn.pipeline import Pipeline

from .._checks.alignment import check_target_aligned
from .._checks.containers import n_rows_of
from .._checks.table import Table
from .copying import unfitted_copy
from .folds import ON_ALL_ROWS
from .outputs import as_labels, as_rows
from .training_rows import was_fitted_to
from .turns import turn_of
from .wrappers import Step, is_clustering, is_reducer, is_reducing, steps_of, takes_pairs

# The second argument of PaCMAP's, TriMap's and openTSNE's `fit`, which is not for a target.
NOT_TARGETS = ("init", "initialization", "affinities", "basis", "sample_weight")


class Clustering(NamedTuple):
    labels: Table
    # The ``cluster_centers_``, if it has any.
    centres: Table | None = None
    # The rows in the space of those centres, where earlier steps of a pipeline moved them there.
    moved: Table | None = None


def fitted_copy(model: Any, X: Any, y: Any) -> Any:
    """Of one of our estimators, or of a pipeline or search that ends in one."""
    with turn_of(model):
        return unfitted_copy(model).fit(X, y)


def _parameters(method: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(method).parameters.values())
    except ValueError:
        return []


def _takes_target_second(method: Callable[..., Any]) -> bool:
    parameters = _parameters(method)
    if any(p.kind is p.VAR_POSITIONAL for p in parameters[:2]):
        return True
    return any(
        p.kind <= p.POSITIONAL_OR_KEYWORD and p.name not in NOT_TARGETS for p in parameters[1:2]
    )


def _call(method: Callable[..., Any], X: Any, target: Any) -> Any:
    """With the target only where the method has a place for it."""
    parameters = _parameters(method)
    is_second = _takes_target_second(method)
    if any(p.name == "y" for p in parameters[1 + is_second :]):
        return method(X, y=target)
    is_optional = len(parameters) > 1 and parameters[1].default is not parameters[1].empty
    return method(X, target) if is_second and not (is_optional and target is None) else method(X)


def _first_array(output: Any) -> Any:
    """Some return more than was asked for, as ``UMAP(output_dens=True)`` does."""
    return output[0] if isinstance(output, tuple) and hasattr(output[0], "shape") else output


def _fit(model: Any, X: Any, target: Any, method: str) -> Any:
    """What `method` gives, "fit_transform" or "fit_predict". None if only `fit` could be called."""
    if isinstance(model, Pipeline):
        parts = [part for _, part in model.steps if steps_of(part)]
        methods = (getattr(s, "fit_transform", None) or s.fit for s, _ in steps_of(model))
        if not all(map(_takes_target_second, methods)):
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
    n_rows = n_rows_of(X)
    if result is None or len(result) != n_rows:
        has = f"no {attribute}" if result is None else f"{attribute} for {len(result)} rows"
        raise ValueError(
            f"The frozen {type(step.estimator).__name__} cannot take new rows. It has {has}, and "
            f"X has {n_rows} rows. Give it the rows that it was fitted on, or give it without "
            "FrozenEstimator, to have a clone fitted."
        )
    return copy.deepcopy(result)


def _training_result(step: Step, attribute: str, X: Any, reuses: bool) -> Any:
    """What the step found for its training rows, if there is a sign that these are those."""
    result = getattr(step.estimator, attribute, None)
    if not reuses or getattr(result, "shape", ())[:1] != (n_rows_of(X),):
        return None
    return copy.deepcopy(result) if was_fitted_to(step.estimator, X) else None


def _transform_has(model: Any, parameter: str) -> bool:
    method = getattr(model, "transform", None)
    return method is not None and any(p.name == parameter for p in _parameters(method))


def _is_like_phate(model: Any) -> bool:
    """Its `transform` is meant for the training rows, and warns against any others."""
    return _transform_has(model, "plot_optimal_t")


def _takes_new_rows(model: Any) -> bool:
    """PaCMAP's `transform` needs the training rows as its `basis`, unless it saved their tree."""
    if not hasattr(model, "transform") or _is_like_phate(model):
        return False
    return not _transform_has(model, "basis") or bool(getattr(model, "save_tree", False))


def _fitted_anew(steps: list[Step], can_take: list[bool], is_square: bool) -> list[bool]:
    """Which steps to fit on new rows, given which `can_take` them as they are.

    A step that takes a matrix reads its columns as its training rows. So it is fitted anew if the
    input `is_square`, among the new rows alone. And if it is fitted anew, it needs such a matrix
    from the step before it.
    """
    anew = [not each for each in can_take]
    if steps and is_square and takes_pairs(steps):
        anew[0] = True
    for place in range(len(steps) - 1, 0, -1):
        if anew[place] and not steps[place].is_frozen and takes_pairs(steps[place:]):
            anew[place - 1] = True
    return [each and not step.is_frozen for each, step in zip(anew, steps, strict=True)]


def _transformed(step: Step, X: Any, is_fitted_anew: bool, reuses: bool) -> Any:
    if not is_fitted_anew and _takes_new_rows(step.estimator):
        # UMAP raises this under some of its settings.
        with suppress(NotImplementedError):
            return _first_array(step.estimator.transform(X))
    if _is_like_phate(step.estimator) and (step.is_frozen or was_fitted_to(step.estimator, X)):
        return step.estimator.transform(X)
    if step.is_frozen:
        return _own_result(step, "embedding_", X)
    if (own := _training_result(step, "embedding_", X, reuses)) is not None:
        return own
    return _fitted_output(unfitted_copy(step.estimator), X, None)


def _through(steps: list[Step], X: Any, is_square: bool = False, reuses: bool = False) -> Any:
    anew = _fitted_anew(steps, [_takes_new_rows(step.estimator) for step in steps], is_square)
    for step, is_fitted_anew in zip(steps, anew, strict=True):
        X = _transformed(step, X, is_fitted_anew, reuses)
    return X


def transformed(
    steps: list[Step],
    table: Table,
    name: str,
    *,
    is_square: bool = False,
    reuses: bool = False,
) -> Table:
    """Rows after fitted steps. One that cannot take new rows, such as TSNE, is fitted anew.

    `is_square` says that the table is a matrix among its own rows. If it `reuses`, such a step
    gives its ``embedding_`` instead, where there is a sign that these are its training rows.
    """
    if not steps:
        return Table(table.native, name)
    return as_rows(_through(steps, table.copy_for_estimator(), is_square, reuses), name)


def _check_pairs(model: Any, table: Table) -> None:
    steps = steps_of(model)
    if takes_pairs(steps) and not steps[0].is_frozen and len(set(table.values.shape)) > 1:
        raise ValueError(
            f"{type(steps[0].estimator).__name__} takes a square matrix, but X has shape "
            f'{table.values.shape}. Give one, with metric="precomputed" for distances or '
            f'"connectivity" for a kernel or affinities; and in a search, {ON_ALL_ROWS}.'
        )


def fit_reducer(reducer: Any, table: Table, target: Any, name: str) -> tuple[Any, Table]:
    """A fitted copy, and its output. Only the reducer reads the `target`."""
    check_target_aligned(table, target)
    fitted = unfitted_copy(reducer)
    if not (is_reducer(fitted) and is_reducing(steps_of(fitted))):
        raise TypeError(
            f"reducer={reducer!r} has no fit_transform. Give a transformer such as PCA(2)."
        )
    _check_pairs(fitted, table)
    with turn_of(fitted):
        return fitted, as_rows(_fitted_output(fitted, table.copy_for_estimator(), target), name)


def _clustering(steps: list[Step], found: Table, last_input: Callable[[], Any]) -> Clustering:
    """Of steps that were not fitted anew. `last_input` gives what the last of them takes."""
    *leading, (last, _) = steps
    centres = getattr(last, "cluster_centers_", None)
    can_move = all(step.is_frozen or _takes_new_rows(step.estimator) for step in leading)
    if centres is None or not len(centres) or not can_move:
        return Clustering(found)
    moved = as_rows(last_input(), "the clusterer's input") if leading else None
    return Clustering(found, as_rows(centres, "cluster_centers_"), moved)


def clustered(
    steps: list[Step], table: Table, *, is_square: bool = False, reuses: bool = False
) -> Clustering:
    """As `transformed`. A clusterer that cannot take new rows, such as DBSCAN, is fitted anew."""
    *leading, last = steps
    can_take = [_takes_new_rows(step.estimator) for step in leading]
    anew = _fitted_anew(steps, [*can_take, hasattr(last.estimator, "predict")], is_square)
    X = table.copy_for_estimator()
    for step, is_fitted_anew in zip(leading, anew, strict=False):
        X = _transformed(step, X, is_fitted_anew, reuses)
    # Its centres mean nothing after a step that was fitted anew.
    if any(anew) and not last.is_frozen:
        labels = _training_result(last, "labels_", X, reuses)
        if labels is None:
            labels = _fit(unfitted_copy(last.estimator), X, None, "fit_predict")
        if labels is not None:
            return Clustering(as_labels(labels, table))
    if hasattr(last.estimator, "predict"):
        labels = _first_array(last.estimator.predict(X))
    else:
        labels = _own_result(last, "labels_", X)
    return _clustering(steps, as_labels(labels, table), lambda: X)


def fit_clusterer(clusterer: Any, table: Table) -> tuple[Any, Clustering]:
    """A fitted copy, and what it found."""
    fitted = unfitted_copy(clusterer)
    if not is_clustering(steps_of(fitted)):
        raise TypeError(f"clusterer={clusterer!r} has no fit_predict. Give one such as KMeans(20).")
    _check_pairs(fitted, table)
    with turn_of(fitted):
        labels = _fit(fitted, table.copy_for_estimator(), None, "fit_predict")
        steps = steps_of(fitted)
        if labels is None:
            return fitted, clustered(steps, table)
        found = as_labels(labels, table)
        return fitted, _clustering(
            steps, found, lambda: _through(steps[:-1], table.copy_for_estimator())
        )
