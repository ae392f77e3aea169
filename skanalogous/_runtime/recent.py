"""A bounded store of the values that were used last."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any


class Recent:
    """Threads may share it. Those that race for one key compute equal values."""

    def __init__(self, most_values: int) -> None:
        self.most_values = most_values
        self._entries: OrderedDict[Hashable, tuple[Any, float]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        """None where nothing is kept."""
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: Any, n_bytes: float, most_bytes: float) -> None:
        """Afterwards all that is kept fits in `most_bytes`. A larger value is not kept."""
        with self._lock:
            if n_bytes <= most_bytes:
                self._entries[key] = value, n_bytes
            while len(self._entries) > self.most_values or self.n_bytes > max(most_bytes, 0):
                self._entries.popitem(last=False)

    @property
    def n_bytes(self) -> float:
        return sum(size for _, size in self._entries.values())

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
