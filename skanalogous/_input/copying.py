"""An unfitted copy of a user's estimator, with every setting that it has.

scikit-learn's `clone` calls the constructor with what `get_params` gives. That drops ``**kwargs``
in silence, and fails where a constructor renames or changes an argument. Then the attributes are
copied too.
"""

import copy
import inspect
import keyword
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.pipeline import FeatureUnion, Pipeline

from .._runtime.alerts import warn_user

# Parameters in which PaCMAP's and TriMap's `fit` leave indices of the training rows. A copy would
# use them on other rows, and read beyond its arrays.
OVERWRITTEN_BY_FIT = (("pair_neighbors", "pair_MN", "pair_FP"), ("triplets", "weights"))
# What `get_params`, or a constructor that is given its result, may raise.
REFUSALS = (AssertionError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)


def is_estimator(value: Any) -> bool:
    return hasattr(type(value), "get_params")


def _leaves(value: Any) -> Iterator[Any]:
    if type(value) in (dict, list, tuple):
        for item in value.values() if type(value) is dict else value:
            yield from _leaves(item)
    else:
        yield value


def settings_of(model: Any) -> list[Any]:
    """The values of its parameters, taken out of any lists and dicts."""
    with suppress(*REFUSALS):
        return list(_leaves(dict(model.get_params(deep=False))))
    return []


def _parts(model: Any) -> list[Any]:
    """The estimators among its parameters, such as a pipeline's steps."""
    return list(filter(is_estimator, settings_of(model)))


def _clones_itself(model: Any) -> bool:
    usual = BaseEstimator.__sklearn_clone__
    return getattr(type(model), "__sklearn_clone__", usual) is not usual


def _names_every_argument(model: Any) -> bool:
    """Whether `get_params` has all that the constructor takes, for its parts too."""
    if _clones_itself(model):
        return True
    arguments = inspect.signature(type(model)).parameters.keys()
    is_named = arguments <= model.get_params(deep=False).keys()
    return is_named and all(map(_names_every_argument, _parts(model)))


def _overrides(model: Any, blank: Any) -> dict[str, Any]:
    """Numbers and texts that were set afterwards, in place of those of its class."""
    return {
        name: value
        for name, value in vars(model).items()
        if name == name.strip("_") and np.isscalar(value)
        if name not in vars(blank) and hasattr(type(model), name)
    }


def _is_learnt(name: str, blank: Any) -> bool:
    """By scikit-learn's convention, which ``lambda_`` only seems to follow."""
    return name.endswith("_") and not keyword.iskeyword(name[:-1]) and name not in vars(blank)


def _with_same_attributes(model: Any, blank: Any) -> Any:
    """Set on `blank`, its clone, if it has one. What it learnt is left out where that shows."""
    fresh = copy.copy(model) if blank is None else blank
    made = {} if blank is None else dict(vars(blank))
    inner = [value for name, value in vars(model).items() if is_estimator(made.get(name))]
    copies = {id(part): _unfitted(part) for part in (*_parts(model), *inner)} | {id(model): fresh}
    for name, value in vars(model).items():
        # A function that the constructor defines refers to the object that it was defined for.
        is_own = inspect.isfunction(value) and inspect.isfunction(made.get(name))
        is_own = is_own and value.__code__ is made[name].__code__
        if is_own or (blank is not None and _is_learnt(name, blank)):
            continue
        try:
            vars(fresh)[name] = copy.deepcopy(value, copies)
        except REFUSALS:
            # Such as a lock, or an open file.
            vars(fresh)[name] = value if made.get(name) is None else made[name]
    return fresh


def _warn_if_cloned_again(model: Any) -> None:
    """Most of scikit-learn's wrappers clone their parts when they are fitted."""
    if isinstance(model, Pipeline | FeatureUnion) and getattr(model, "memory", None) is None:
        return
    for part in _parts(model) if type(model).__module__.startswith("sklearn.") else ():
        with suppress(*REFUSALS):
            blank = clone(part)
            lost = [
                name
                for name, value in vars(part).items()
                if not _is_learnt(name, blank) and (np.isscalar(value) or type(value) is dict)
                if repr(value) != repr(vars(blank).get(name))
            ]
            if lost and not _names_every_argument(part):
                warn_user(
                    f"{type(model).__name__} clones its {type(part).__name__}, which drops the "
                    f"settings in {lost}. Put that step in a Pipeline without memory, or run it "
                    "yourself and give its output."
                )


def _unfitted(model: Any) -> Any:
    if _clones_itself(model):
        return clone(model)
    fresh: Any
    if not (is_estimator(model) and hasattr(model, "__dict__")):
        fresh = copy.deepcopy(model)
    else:
        fresh, is_whole = None, False
        with suppress(*REFUSALS):
            fresh = clone(model)
            is_whole = _names_every_argument(model)
        if is_whole:
            vars(fresh).update(_overrides(model, fresh))
        else:
            _warn_if_cloned_again(model)
            fresh = _with_same_attributes(model, fresh)
    for names in OVERWRITTEN_BY_FIT:
        if all(hasattr(model, name) for name in ("embedding_", *names)):
            vars(fresh).update(dict.fromkeys(names))
    return fresh


def unfitted_copy(model: Any) -> Any:
    """As scikit-learn's `clone`, for any object."""
    if isinstance(model, type):
        raise TypeError(f"{model.__name__} is a class. Give an instance: {model.__name__}().")
    return _unfitted(model)
