"""What a pickle holds of an object, what is made again on demand, and the format's version."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Generic, TypeAlias, TypeVar, TypeVarTuple

Value = TypeVar("Value")
State: TypeAlias = dict[str, Any]

FORMAT_VERSION = 4
FORMAT_KEY = "_skanalogous_format"

# Pickles name a class by its name alone, so that it can move between modules.
_classes: dict[str, type] = {}
_migrations: dict[tuple[int, type], Callable[[State], State]] = {}


class lazy(Generic[Value]):
    """An attribute that is computed on first use, and that pickles leave out.

    It takes no lock. Threads that race compute equal values, and all get the first stored.
    Assigning to it supplies a value that is known already.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self.compute = compute
        self.__doc__ = compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        return vars(instance).setdefault(self.name, self.compute(instance))


class remembered(lazy[Value]):
    """A `lazy` attribute that pickles keep once it is computed: an answer that was given.

    Its value must not depend on the cocycle basis that a kernel picks.
    """


def is_known(instance: Any, name: str) -> bool:
    """Whether a `lazy` attribute has been computed."""
    return name in vars(instance)


def supply(instance: Any, **values: Any) -> None:
    """Give `lazy` attributes the values that they would compute."""
    vars(instance).update(values)


def migration(version: int, *kinds: type) -> Callable[[Callable[[State], State]], Any]:
    """Register what turns a class's state in format `version` into that of the next format."""

    def register(convert: Callable[[State], State]) -> Callable[[State], State]:
        _migrations.update({(version, kind): convert for kind in kinds})
        return convert

    return register


def renamed(name: str, kind: type) -> None:
    """Register today's class for one that earlier formats call `name`."""
    _classes[name] = kind


def stamped(state: State) -> State:
    """The state, with its format version."""
    return {**state, FORMAT_KEY: FORMAT_VERSION}


def upgraded(kind: type, state: State) -> State:
    """A stored state of the class `kind`, in today's format."""
    state = dict(state)
    stored_version = state.pop(FORMAT_KEY)
    if stored_version > FORMAT_VERSION:
        raise ValueError(
            f"This pickle has format {stored_version}, and this skanalogous reads formats up to "
            f"{FORMAT_VERSION}. Upgrade skanalogous to open it."
        )
    for version in range(stored_version, FORMAT_VERSION):
        for base in kind.__mro__:
            if (version, base) in _migrations:
                state = _migrations[version, base](state)
                break
    return state


def blank(name: str) -> Any:
    """An instance that awaits its state. Pickles name this function, so it must never move."""
    if name not in _classes:
        raise ValueError(
            f"This pickle holds a {name}, which this skanalogous does not know. "
            "Upgrade skanalogous to open it."
        )
    return object.__new__(_classes[name])


class Stored:
    """Pickles by its class's name, with a format version, and without its `lazy` attributes."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls.__module__.startswith("skanalogous."):
            earlier = _classes.get(cls.__name__, cls)
            assert earlier.__module__ == cls.__module__, f"{cls.__name__} names two stored classes"
            _classes[cls.__name__] = cls

    def __reduce_ex__(self, protocol: Any) -> Any:
        name = type(self).__name__
        if _classes.get(name) is not type(self):
            # A user's subclass goes by its module, as any class does.
            return super().__reduce_ex__(protocol)
        return blank, (name,), self.__getstate__()

    def __getstate__(self) -> State:
        state = {}
        # Another thread may fill in a lazy attribute meanwhile, so this reads a copy.
        for name, value in vars(self).copy().items():
            descriptor = getattr(type(self), name, None)
            if isinstance(descriptor, remembered) or not isinstance(descriptor, lazy):
                state[name] = value.copy() if name == "records" else value
        return stamped(state)

    def __setstate__(self, state: State) -> None:
        vars(self).update(upgraded(type(self), state))


class Studied(Stored):
    """Higher layers keep here what their `memoised` and `recorded` functions find out about it.

    No value may refer to the object, or both would wait for the garbage collector.
    """

    @lazy
    def workings(self) -> dict[tuple, Any]:
        return {}

    @remembered
    def records(self) -> dict[tuple, Any]:
        return {}


Subject = TypeVar("Subject", bound=Studied)
Arguments = TypeVarTuple("Arguments")
Function: TypeAlias = Callable[[Subject, *Arguments], Value]


def _kept(
    compute: Function[Subject, *Arguments, Value], name: str | None
) -> Function[Subject, *Arguments, Value]:
    @wraps(compute)
    def recall(subject: Subject, *arguments: *Arguments) -> Value:
        kept, key = subject.records if name else subject.workings, (name or recall, *arguments)
        return kept[key] if key in kept else kept.setdefault(key, compute(subject, *arguments))

    return recall


def memoised(compute: Function[Subject, *Arguments, Value]) -> Function[Subject, *Arguments, Value]:
    """`lazy`, for a function of a `Studied` object and of further, hashable arguments."""
    return _kept(compute, None)


def recorded(
    name: str,
) -> Callable[[Function[Subject, *Arguments, Value]], Function[Subject, *Arguments, Value]]:
    """`remembered`, for such a function whose value users see. The `name` is part of the format."""
    return lambda compute: _kept(compute, name)
