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
for X, dimension in [(many, 1), (some, 5), (make_circle(6_000), 1)]:
    for work in (
        lambda: PersistentExtension(dimension=dimension).fit(X, X),
        lambda: AnalogousBars(dimension=dimension).fit(X, X),
        lambda: AnalogousBars(dimension=dimension).fit(X),
        lambda: topology_preservation_score(X, X, dimension=dimension),
        lambda: RipsFiltration(X).barcode(dimension),
        lambda: RipsFiltration(sparse.eye(200_000, k=1), metric="precomputed"),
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


def test_a_container_limit_is_respected(tmp_path):
    files = {
        "proc/self/cgroup": "0::/outer/inner",
        "proc/meminfo": "MemAvailable: 8000000 kB",
        "sys/fs/cgroup/outer/inner/memory.max": "max",
        "sys/fs/cgroup/outer/memory.max": "5000",
        "sys/fs/cgroup/outer/memory.current": "3000",
        "sys/fs/cgroup/outer/memory.stat": "anon 2500\ninactive_file 500",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert available_memory(tmp_path) == 2500
