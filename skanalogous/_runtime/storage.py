"""The pickle format: what is stored, what is made again on demand, and the version."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")

FORMAT_VERSION = 1
FORMAT_KEY = "_skanalogous_format"


class lazy(Generic[Value]):
    """An attribute that is computed on first use, and that pickles leave out.

    It takes no lock. Threads that race compute equal values, and all get the first stored.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self.compute, self.__doc__ = compute, compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        return vars(instance).setdefault(self.name, self.compute(instance))


def stamped(state: dict[str, Any]) -> dict[str, Any]:
    """The state, with its format version."""
    return {**state, FORMAT_KEY: FORMAT_VERSION}


def upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """A stored state in today's format. Migrations from older formats belong here."""
    state = dict(state)
    if (version := state.pop(FORMAT_KEY)) > FORMAT_VERSION:
        raise ValueError(
            f"This pickle has format {version}, and this skanalogous reads formats up to "
            f"{FORMAT_VERSION}. Upgrade skanalogous to open it."
        )
    return state


class Stored:
    """Pickles with a format version, and without its lazy attributes."""

    def __getstate__(self) -> dict[str, Any]:
        state = vars(self).copy()
        return stamped(
            {k: v for k, v in state.items() if not isinstance(getattr(type(self), k, None), lazy)}
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(upgraded(state))
