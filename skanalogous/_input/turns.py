"""On threads that we start, a user's estimators take turns, unless they are known to be safe.

Under numba's workqueue, two UMAPs at once abort the interpreter, and nothing in an estimator says
whether it would. Threads that the user starts are left alone, so that an estimator which starts
its own never waits for itself.
"""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeVar

from .copying import settings_of

Outcome = TypeVar("Outcome")

# Separate copies of their estimators can run side by side.
SAFE_PACKAGES = ("builtins", "numpy", "scipy", "sklearn")

_turn = threading.RLock()
_thread = threading.local()


def _package(value: Any) -> str:
    module = getattr(value, "__module__", None) or type(value).__module__
    return module.partition(".")[0]


def is_thread_safe(model: Any) -> bool:
    """Whether it runs no code but that of the SAFE_PACKAGES, also through its parameters."""
    if _package(model) == "skanalogous":
        # Our estimators make their own parts take turns.
        return hasattr(model, "fit")
    return _package(model) in SAFE_PACKAGES and all(map(is_thread_safe, settings_of(model)))


def beside_others(work: Callable[[int], Outcome], seed: int) -> Outcome:
    """Do work that other threads are doing too."""
    before, _thread.is_shared = getattr(_thread, "is_shared", False), True
    try:
        return work(seed)
    finally:
        _thread.is_shared = before


def turn_of(model: Any) -> AbstractContextManager[Any]:
    """To be held while the model is copied or run."""
    must_wait = getattr(_thread, "is_shared", False) and not is_thread_safe(model)
    return _turn if must_wait else nullcontext()
