"""An unfitted copy of a user's estimator, with every setting that it has.

scikit-learn's `clone` calls the constructor with what `get_params` gives. That drops ``**kwargs``
in silence, and fails where a constructor renames or changes an argument. So the attributes are
copied instead, unless a clone is sure to have the settings, and there is a fit to forget.
"""

import copy
import inspect
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, clone

# Parameters in which PaCMAP's and TriMap's `fit` leave indices of the training rows. A copy would
# use them on other rows, and read beyond its arrays.
OVERWRITTEN_BY_FIT = (("pair_neighbors", "pair_MN", "pair_FP"), ("triplets", "weights"))
# What `get_params`, or a constructor that is given its result, may raise.
REFUSALS = (AssertionError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)


def _is_estimator(value: Any) -> bool:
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
    return list(filter(_is_estimator, settings_of(model)))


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


def _may_be_fitted(model: Any, blank: Any) -> bool:
    """Whether it holds what its clone, `blank`, lacks. A lone number or text is a setting."""
    return any(
        name.endswith("_") or not np.isscalar(value)
        for name, value in vars(model).items()
        if value is not None and vars(blank).get(name) is None
    )


def _overrides(model: Any, blank: Any) -> dict[str, Any]:
    """Numbers and texts that were set afterwards, in place of those of its class."""
    return {
        name: value
        for name, value in vars(model).items()
        if name == name.strip("_") and np.isscalar(value)
        if name not in vars(blank) and hasattr(type(model), name)
    }


def _with_same_attributes(model: Any, blank: Any) -> Any:
    """Without those that end in an underscore and are not the constructor's."""
    fresh = copy.copy(model)
    copies = {id(model): fresh} | {id(part): _unfitted(part) for part in _parts(model)}
    made = {} if blank is None else vars(blank)
    for name, value in vars(model).items():
        if blank is not None and name.endswith("_") and name not in made:
            vars(fresh).pop(name, None)
            continue
        try:
            vars(fresh)[name] = copy.deepcopy(value, copies)
        except TypeError:
            # Such as a lock, or an open file.
            vars(fresh)[name] = value if made.get(name) is None else made[name]
    return fresh


def _unfitted(model: Any) -> Any:
    if _clones_itself(model):
        return clone(model)
    if not (_is_estimator(model) and hasattr(model, "__dict__")):
        fresh = copy.deepcopy(model)
    else:
        blank, is_whole = None, False
        with suppress(*REFUSALS):
            blank = clone(model)
            is_whole = _names_every_argument(model)
        if is_whole and _may_be_fitted(model, blank):
            fresh = blank
            vars(fresh).update(_overrides(model, blank))
        else:
            fresh = _with_same_attributes(model, blank)
    for names in OVERWRITTEN_BY_FIT:
        if all(hasattr(model, name) for name in ("embedding_", *names)):
            vars(fresh).update(dict.fromkeys(names))
    return fresh


def unfitted_copy(model: Any) -> Any:
    """As scikit-learn's `clone`, for any object."""
    if isinstance(model, type):
        raise TypeError(f"{model.__name__} is a class. Give an instance: {model.__name__}().")
    return _unfitted(model)
