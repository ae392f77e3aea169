"""Refusing work that would not fit in memory, before it starts."""

import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from numbers import Real
from pathlib import Path

# Below this, asking the system costs more than the work.
NEGLIGIBLE_BYTES = 2**24
# By controller, for versions 2 and 1: the limit, the usage, and the parts of the usage that are
# page cache. The kernel reclaims those, active or not, before it ends a process.
CONTROL_GROUP_FILES = {
    "": ("memory.max", "memory.current", ("active_file", "inactive_file")),
    "memory": (
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_active_file", "total_inactive_file"),
    ),
}
SUBSAMPLE = "Work on fewer rows, as the estimators and scores do with n_landmarks"


def _fields(path: Path, *names: str) -> dict[str, int]:
    """Those of a kernel file's lines "name number ..." that have these names."""
    with suppress(OSError):
        lines = re.findall(rf"^({'|'.join(names)}):?[ \t]+(\d+)", path.read_text(), re.MULTILINE)
        return {name: int(number) for name, number in lines}
    return {}


def _control_group_room(root: Path, enough: float) -> Iterator[float]:
    """What each enclosing control group still allows, where that may be less than `enough`."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controller, name = line.split(":", 2)
            if controller not in CONTROL_GROUP_FILES:
                continue
            limit, usage, caches = CONTROL_GROUP_FILES[controller]
            group = Path(name.lstrip("/"))
            for enclosing in (group, *group.parents):
                folder = root / "sys/fs/cgroup" / controller / enclosing
                with suppress(OSError, ValueError):
                    room = int((folder / limit).read_text()) - int((folder / usage).read_text())
                    if room < enough:
                        statistics = _fields(folder / "memory.stat", *caches)
                        yield room + sum(statistics.values())


def _machine_room(root: Path) -> Iterator[float]:
    """What the operating system can hand out without swapping."""
    if sys.platform == "linux":
        for kibibytes in _fields(root / "proc/meminfo", "MemAvailable").values():
            yield 1024 * kibibytes
        with suppress(OSError, ValueError):
            yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    else:
        # It is a dependency everywhere but on Linux.
        import psutil  # type: ignore[import]

        yield psutil.virtual_memory().available


def _resource_limit_room(root: Path) -> Iterator[float]:
    """What `ulimit` still allows. Windows has no such limits."""
    if sys.platform != "win32":
        import resource

        for kind, used in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit - 1024 * _fields(root / "proc/self/status", used).get(used, 0)


def available_memory(root: Path = Path("/")) -> float:
    """Bytes that this process may still use, by the machine, its container and its limits."""
    room = min([math.inf, *_machine_room(root), *_resource_limit_room(root)])
    return max(0, min([room, *_control_group_room(root, room)]))


def _readable(n_bytes: float) -> str:
    units = ("bytes", "KiB", "MiB", "GiB", "TiB", "PiB")
    power = min(int(math.log2(max(n_bytes, 1))) // 10, len(units) - 1)
    return f"{n_bytes / 1024**power:.4g} {units[power]}"


def has_room(n_bytes: float, share: float, max_memory: float | None, in_use: float) -> bool:
    """Whether they take at most that share of what is free, or of `max_memory` less `in_use`."""
    if max_memory is None:
        return n_bytes < NEGLIGIBLE_BYTES or n_bytes <= share * available_memory()
    return n_bytes <= share * (max_memory - in_use)


def require_memory(
    n_bytes: float, work: str, max_memory: float | None, remedy: str = SUBSAMPLE
) -> None:
    """Raise MemoryError if `work` needs more than `max_memory`, or than there is.

    `remedy` says how to need less, as a sentence without its full stop.
    """
    if max_memory is None:
        if n_bytes < NEGLIGIBLE_BYTES:
            return
        allowed, limit = available_memory(), "this process can use"
    elif isinstance(max_memory, Real) and max_memory > 0:
        allowed, limit = max_memory, "max_memory allows"
    else:
        raise ValueError(f"max_memory={max_memory!r} is not a size. Give bytes, inf, or None.")
    if n_bytes > allowed:
        raise MemoryError(
            f"{work} needs an estimated {_readable(min(n_bytes, 1e300))}, and {limit} "
            f"{_readable(allowed)}. {remedy}, or set a higher max_memory (in bytes) to try "
            "anyway."
        )
