"""Public classes that are thin covers of internal ones.

A *facade* checks a user's arguments and speaks in the user's terms. Its *core* does the work,
and has only plain members. `core_of` and `facade_of` are the only ways between the two.
"""

import threading
from typing import Any, Generic, TypeVar
from weakref import WeakValueDictionary

from .storage import State, Stored, stamped, upgraded

Core = TypeVar("Core")

_facade_classes: dict[type, type["Facade[Any]"]] = {}
# By the identity of their cores, so that one core is always met as one object.
_living: WeakValueDictionary[int, "Facade[Any]"] = WeakValueDictionary()
_lock = threading.RLock()


class Facade(Stored, Generic[Core]):
    """A subclass names the type that it covers: ``class Barcode(Facade, covers=...)``."""

    _core: Core

    def __init_subclass__(cls, covers: type | None = None) -> None:
        super().__init_subclass__()
        if covers is not None:
            _facade_classes[covers] = cls

    def _cover(self, core: Core) -> None:
        """Become the facade of `core`. A subclass sets its public attributes here."""
        self._core = core
        with _lock:
            _living.setdefault(id(core), self)

    def __getstate__(self) -> State:
        return stamped({"core": self._core})

    def __setstate__(self, state: State) -> None:
        self._cover(upgraded(type(self), state)["core"])


def core_of(facade: Facade[Core]) -> Core:
    return facade._core  # noqa: SLF001


def facade_of(core: Any) -> Any:
    """The public object for an internal one, and None for None."""
    if core is None:
        return None
    with _lock:
        facade = _living.get(id(core))
        if facade is None:
            kind = next(_facade_classes[k] for k in type(core).__mro__ if k in _facade_classes)
            facade = object.__new__(kind)
            facade._cover(core)
        return facade
