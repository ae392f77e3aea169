"""A bounded store of the values that were used last."""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Value = TypeVar("Value")


class Recent:
    """Threads may share it. Those that race for one key compute equal values."""

    def __init__(self, most_values: int, most_bytes: float = math.inf) -> None:
        self.most_values, self.most_bytes = most_values, most_bytes
        self._entries: OrderedDict[Hashable, tuple[Any, float]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        """None where nothing is kept."""
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: Any, n_bytes: float = 0) -> None:
        """A value that could never fit displaces no other."""
        if n_bytes > self.most_bytes:
            return
        with self._lock:
            self._entries[key] = value, n_bytes
            while (
                len(self._entries) > self.most_values
                or sum(size for _, size in self._entries.values()) > self.most_bytes
            ):
                self._entries.popitem(last=False)

    def recall(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """The value that is kept, or else a new one, which counts for no bytes."""
        if (value := self.get(key)) is None:
            self.put(key, value := compute())
        return value
