"""Refusing work that would not fit in memory, before it starts."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from numbers import Real
from pathlib import Path

# Below this, asking the system costs more than the work.
NEGLIGIBLE_BYTES = 2**24


def _fields(path: Path) -> dict[str, int]:
    """The lines "name number ..." of a kernel file."""
    with suppress(OSError):
        lines = (line.split() for line in path.read_text().splitlines())
        return {w[0].rstrip(":"): int(w[1]) for w in lines if len(w) > 1 and w[1].isdigit()}
    return {}


def _control_group_room(root: Path) -> Iterator[float]:
    """What each enclosing control group still allows. Its idle file cache can be reclaimed."""
    layouts = {
        "": ("memory.max", "memory.current", "inactive_file"),
        "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
    }
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controller, name = line.split(":", 2)
            if controller not in layouts:
                continue
            limit, usage, cache = layouts[controller]
            group = Path(name.lstrip("/"))
            for folder in (
                root / "sys/fs/cgroup" / controller / g for g in (group, *group.parents)
            ):
                with suppress(OSError, ValueError):
                    room = int((folder / limit).read_text()) - int((folder / usage).read_text())
                    yield room + _fields(folder / "memory.stat").get(cache, 0)


def available_memory(root: Path = Path("/")) -> float:
    """Bytes that this process may still use, by the machine, its container and its limits."""
    bounds = [math.inf, *_control_group_room(root)]
    if (free := _fields(root / "proc/meminfo").get("MemAvailable")) is not None:
        bounds.append(1024 * free)
    if sys.platform != "win32":
        import resource

        with suppress(OSError, ValueError):
            bounds.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
        status = _fields(root / "proc/self/status")
        for kind, used in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                bounds.append(limit - 1024 * status.get(used, 0))
    return max(0, min(bounds))


def _readable(n_bytes: float) -> str:
    units = ("bytes", "KiB", "MiB", "GiB", "TiB", "PiB")
    power = min(int(math.log2(max(n_bytes, 1))) // 10, len(units) - 1)
    return f"{n_bytes / 1024**power:.4g} {units[power]}"


def require_memory(n_bytes: float, work: str, max_memory: float | None) -> None:
    """Raise MemoryError if `work` needs more than `max_memory`, or than there is."""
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
            f"{_readable(allowed)}. Work on a subsample with n_landmarks, or set max_memory "
            "(in bytes) to try anyway."
        )
