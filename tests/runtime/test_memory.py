import sys
from types import SimpleNamespace

import pytest

from skanalogous._runtime import memory
from skanalogous._runtime.memory import available_memory

from .child import plain_linux, run_python

CAP = """
import resource
def cap(extra):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + extra, resource.RLIM_INFINITY))
"""


@plain_linux
def test_refusals_come_before_any_large_allocation():
    """The caps on memory and on processor time would end any work that did start."""
    output = run_python(
        CAP
        + """
from scipy import sparse
from skanalogous.homology import RipsFiltration
many, some = make_circle(200_000), make_circle(2_000)
cap(200 << 20)
resource.setrlimit(resource.RLIMIT_CPU, (40, 40))
for X, dimension in [(many, 1), (some, 5), (make_circle(6_000, n_features=4), 1)]:
    for work in (
        lambda: PersistentExtension(dimension=dimension).fit(X, X),
        lambda: AnalogousBars(dimension=dimension).fit(X, X),
        lambda: AnalogousBars(dimension=dimension).fit(X),
        lambda: topology_preservation_score(X, X, dimension=dimension, n_landmarks=None),
        lambda: RipsFiltration(X).barcode(dimension),
        lambda: RipsFiltration(sparse.eye(200_000, k=1), metric="precomputed").barcode(2),
    ):
        try:
            work()
        except MemoryError as error:
            print(error)
"""
    )
    lines = output.splitlines()
    assert len(lines) == 18
    assert all("estimated" in line and "n_landmarks" in line for line in lines)


@plain_linux
def test_a_failed_allocation_in_a_kernel_is_a_memory_error():
    output = run_python(
        CAP
        + """
import traceback
distances = np.random.default_rng(0).random(1500 * 1499 // 2)
estimator = PersistentExtension(metric="precomputed", max_memory=np.inf)
cap(60 << 20)
try:
    estimator.fit(distances)
except MemoryError as error:
    print(traceback.extract_tb(error.__traceback__)[-1].filename)
print(estimator.fit([1, 2, 1, 1, 2, 1]).matches_)
"""
    )
    assert ".pyx" in output
    assert "preserved" in output


@plain_linux
@pytest.mark.slow
def test_a_thousand_fits_do_not_grow_the_process():
    output = run_python(
        """
import gc
gc.disable()
X, Y = make_circle(80, random_state=0), make_sphere(14, random_state=0)
def fits(count):
    for i in range(count // 4):
        PersistentExtension().fit(X, X).matches_[0].to_y.cycle
        AnalogousBars().fit(X, X[:30]).summary()
        AnalogousBars(method="feature").fit(X, X[:30])
        PersistentExtension(dimension=2).fit(Y)
    return int(open("/proc/self/statm").read().split()[1]) * 4096
before = fits(100)
print(fits(1000) - before)
"""
    )
    assert int(output) < 2 << 20


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


def test_a_container_limit_is_respected(tmp_path):
    files = {
        "proc/self/cgroup": "0::/outer/inner",
        "proc/meminfo": "MemAvailable: 8000000 kB",
        "sys/fs/cgroup/outer/inner/memory.max": "max",
        "sys/fs/cgroup/outer/memory.max": "5000",
        "sys/fs/cgroup/outer/memory.current": "3000",
        "sys/fs/cgroup/outer/memory.stat": "anon 2500\ninactive_file 500",
    }
    write(tmp_path, files)
    assert available_memory(tmp_path) == 2500


@pytest.mark.parametrize(
    ("group", "folder", "limit", "usage", "prefix"),
    [
        ("0::/", "", "memory.max", "memory.current", ""),
        ("4:memory:/", "memory/", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
    ],
)
def test_page_cache_counts_as_free(tmp_path, group, folder, limit, usage, prefix):
    """Shared memory is counted under "file" too, but cannot be reclaimed."""
    mebibytes = {"file": 3500, "shmem": 500, "active_file": 2900, "inactive_file": 100}
    statistics = "\n".join(f"{prefix}{name} {size << 20}" for name, size in mebibytes.items())
    files = {
        "proc/self/cgroup": group,
        f"sys/fs/cgroup/{folder}{limit}": str(4096 << 20),
        f"sys/fs/cgroup/{folder}{usage}": str(4080 << 20),
        f"sys/fs/cgroup/{folder}memory.stat": statistics,
    }
    write(tmp_path, files)
    assert available_memory(tmp_path) == (16 + 3000) << 20


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_other_platforms_ask_psutil(platform, tmp_path, monkeypatch):
    """With stand-ins for the platform and for psutil."""
    reading = SimpleNamespace(total=16 << 30, available=100 << 20)
    monkeypatch.setitem(sys.modules, "psutil", SimpleNamespace(virtual_memory=lambda: reading))
    monkeypatch.setattr(memory, "sys", SimpleNamespace(platform=platform))
    if platform == "win32":
        monkeypatch.setitem(sys.modules, "resource", None)
    assert available_memory(tmp_path) == 100 << 20
    with pytest.raises(MemoryError, match="this process can use 100 MiB"):
        memory.require_memory(200 << 20, "The work", None)
