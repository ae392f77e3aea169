"""Seeing through pipelines, searches and other wrappers to the estimators that do the work."""

from typing import Any, NamedTuple

from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import Pipeline
from sklearn.utils import Tags, get_tags

# Where an estimator without scikit-learn's tags says "precomputed". The last is PHATE's.
METRIC_PARAMETERS = ("metric", "affinity", "knn_dist")


class Step(NamedTuple):
    estimator: Any
    # Whether a `FrozenEstimator` holds it, so that it must not be fitted again.
    is_frozen: bool


def _wrapped_by(estimator: Any) -> Any:
    """What a search or a `FrozenEstimator` passes everything on to. None for any other."""
    if isinstance(estimator, FrozenEstimator):
        return estimator.estimator
    if hasattr(estimator, "best_estimator_"):
        return estimator.best_estimator_
    if not (hasattr(estimator, "refit") and hasattr(estimator, "estimator")):
        return None
    if estimator.refit is False:
        raise ValueError(
            f"{type(estimator).__name__} has refit=False, so it keeps no estimator to "
            "compare with. Set refit=True."
        )
    return estimator.estimator


def innermost(estimator: Any, is_frozen: bool = False) -> Step:
    """Without the wrappers that pass everything on."""
    while (inner := _wrapped_by(estimator)) is not None:
        is_frozen |= isinstance(estimator, FrozenEstimator)
        estimator = inner
    return Step(estimator, is_frozen)


def unwrapped(estimator: Any) -> Any:
    return innermost(estimator).estimator


def steps_of(estimator: Any, is_frozen: bool = False) -> list[Step]:
    """The estimators that the data passes in turn, with no pipeline or search among them."""
    estimator, is_frozen = innermost(estimator, is_frozen)
    if estimator is None or isinstance(estimator, str):
        return []
    if isinstance(estimator, Pipeline):
        return [step for _, part in estimator.steps for step in steps_of(part, is_frozen)]
    return [Step(estimator, is_frozen)]


def split_at(estimator: Any, step: int | str | None) -> tuple[list[Step], list[Step]]:
    """The steps before the scorer's `reference_step`, and those from it on."""
    if step is None:
        return [], steps_of(estimator)
    pipeline, is_frozen = innermost(estimator)
    if not isinstance(pipeline, Pipeline):
        pipeline = Pipeline([(type(pipeline).__name__.lower(), pipeline)])
    names = [name for name, _ in pipeline.steps]
    if step not in (*names, *range(-len(names), len(names))):
        raise ValueError(
            f"reference_step={step!r} is no step of the estimator. Give one of {names}, "
            "or its index."
        )
    start = names.index(step) if isinstance(step, str) else step
    return steps_of(pipeline[:start], is_frozen), steps_of(pipeline[start:], is_frozen)


def _tags(estimator: Any) -> Tags | None:
    try:
        return get_tags(estimator) if hasattr(estimator, "__sklearn_tags__") else None
    except AttributeError:
        # It has one of scikit-learn's mixins without the base class.
        return None


def takes_pairs(steps: list[Step]) -> bool:
    """Whether the first step's input has a column for each training row. UMAP has no such tag."""
    first = steps[0].estimator if steps else None
    tags, settings = _tags(first), [getattr(first, name, None) for name in METRIC_PARAMETERS]
    return (tags is not None and tags.input_tags.pairwise) or any(
        isinstance(setting, str) and setting.startswith("precomputed") for setting in settings
    )


def is_clustering(steps: list[Step]) -> bool:
    """Whether they end in a clusterer, or in a wrapper of one that gives labels."""
    if not steps:
        return False
    last = steps[-1].estimator
    if (tags := _tags(last)) is not None and tags.estimator_type == "outlier_detector":
        raise TypeError(
            f"{type(last).__name__} is no clusterer: it only tells outliers from other rows. Give "
            "one such as KMeans(20), or HDBSCAN(), which also marks outliers."
        )
    if hasattr(last, "fit_predict"):
        return True
    inner = getattr(last, "estimator_", getattr(last, "estimator", None))
    return hasattr(last, "predict") and is_clustering(steps_of(inner))


def is_reducing(steps: list[Step]) -> bool:
    """Whether they end in a step that gives coordinates, if only as the result of its `fit`."""
    return all(
        hasattr(last, "transform")
        or hasattr(last, "fit_transform")
        or (hasattr(last, "fit") and not hasattr(last, "predict"))
        for last, _ in steps[-1:]
    )


def is_reducer(embedding: Any) -> bool:
    """Whether it is to be fitted, and is not an array of coordinates already."""
    # A pandas frame has a `transform`, and its columns are attributes too.
    is_estimator = any(hasattr(embedding, name) for name in ("fit", "fit_transform", "fit_predict"))
    return is_estimator and not hasattr(embedding, "shape")
