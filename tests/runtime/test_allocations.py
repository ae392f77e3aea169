"""Whatever address space is left, a kernel gives its result or a MemoryError, and never aborts."""

import json

import pytest

from .child import plain_linux, run_python

# For each name: what is prepared with no cap, and the work that is tried under each.
WORK = {
    "distances": ("X = make_torus(900, random_state=0)", "rips(X).cone_value"),
    "ordering": (
        "complex = rips(make_torus(900, random_state=0)); complex.matrix",
        "sum(len(band.values) for band in complex.bands(1))",
    ),
    "rips": (
        "complex = rips(random_matrix(300), metric='precomputed'); list(complex.bands(1))",
        "len(complex.reduce(1, 3).births)",
    ),
    "hubs": (
        "hubs.FEWEST_POINTS = 0; complex = rips(make_circle(700, n_features=4, random_state=0))",
        "len(complex.reduce(1, 3).births)",
    ),
    "adjacency": (
        "from sklearn.neighbors import kneighbors_graph; X = make_circle(3000, random_state=0)"
        "; complex = rips(kneighbors_graph(X, 15, mode='distance'), metric='precomputed')"
        "; list(complex.bands(1)); ends = np.arange(3000, dtype=np.int32)",
        "len(complex.reduce(1, 3).births),"
        " complex.adjacency.path_lengths(ends[:1], ends[None]).max()",
    ),
    "kdtree": (
        "X = make_circle(900, random_state=0)",
        "sum(len(band.values) for band in rips(X).bands(1))",
    ),
    "faces": ("X = make_circle(900, noise=0, random_state=0)", "len(rips(X).reduce(1, 3).births)"),
    "cuts": (
        "complex = rips(make_circle(900, random_state=0)); reduction = complex.reduce(1, 3)"
        "; edges = np.vstack([band.simplices for band in complex.bands(1, 1.0)])",
        "len(reduction.annotate(edges).terms)",
    ),
    "paths": (
        # Every edge is there at the birth, which makes the search's queue long.
        "angles = np.linspace(0, 4.8, 700); arc = np.column_stack([np.cos(angles), np.sin(angles)])"
        "; barcode = RipsFiltration(arc, max_memory=np.inf).barcode()",
        "len(barcode.cycle(0).simplices)",
    ),
    "witness": (
        "cross = np.random.default_rng(0).random((200, 200))",
        "len(WitnessFiltration(cross, max_memory=np.inf).barcode().dual.cycle(0).simplices)",
    ),
    "cohomology": (
        "complex = rips(random_matrix(70), metric='precomputed')",
        "len(complex.reduce_generally(2, 3).births)",
    ),
    "voids": (
        "complex = rips(random_matrix(120), metric='precomputed')",
        "len(complex.reduce(2, 3).births)",
    ),
    "surfaces": (
        "barcode = RipsFiltration(make_sphere(900, random_state=0), max_memory=np.inf).barcode(2)",
        "len(barcode.cycle(0).simplices)",
    ),
    "sweep": (
        "X = make_sphere(400, random_state=0); x = RipsFiltration(X).barcode(2)"
        "; cross = WitnessFiltration(cdist(X, X[:25])).barcode(2)",
        "len(extend_bar(x, 0, cross).cycle.simplices), extend_bar(cross, 0, x).birth",
    ),
}

SCRIPT = """
import json, os, resource, traceback
from scipy.spatial.distance import cdist
from skanalogous._persistence import hubs
from skanalogous._runtime.facade import core_of
from skanalogous.homology import *
from skanalogous.matching import extend_bar

def rips(X, **options):
    return core_of(RipsFiltration(X, max_memory=np.inf, **options))

def random_matrix(n):
    return np.random.default_rng(0).random(n * (n - 1) // 2)

def outcome(work, names, room):
    reader, writer = os.pipe()
    if not os.fork():
        try:
            used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            hard = resource.getrlimit(resource.RLIMIT_AS)[1]
            resource.setrlimit(resource.RLIMIT_AS, (used + room, hard))
            try:
                result = repr(eval(work, names))
            except MemoryError:
                result = "MemoryError"
            os.write(writer, result.encode())
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(0)
    os.close(writer)
    with os.fdopen(reader) as pipe:
        return pipe.read() + f" with status {os.wait()[1]}"

# NumPy itself crashes where it cannot allocate a buffer, so its buffers are kept small.
np.setbufsize(64)
found = {}
for name, (setup, work) in WORK.items():
    names = dict(globals())
    exec(setup, names)
    rooms = [2**34, *(int(2**15 * 1.5**step) for step in range(18))]
    found[name] = [outcome(compile(work, name, "eval"), names, room) for room in rooms]
print(json.dumps(found))
"""


@plain_linux
@pytest.mark.slow
def test_each_kernel_gives_its_result_or_a_memory_error(monkeypatch):
    # No cap holds back what glibc has already: freed blocks, and other threads' arenas.
    monkeypatch.setenv("MALLOC_MMAP_THRESHOLD_", str(2**14))
    monkeypatch.setenv("MALLOC_ARENA_MAX", "1")
    outcomes = json.loads(run_python(f"WORK = {WORK!r}\n{SCRIPT}"))
    for name, (uncapped, *capped) in outcomes.items():
        assert set(capped) == {uncapped, "MemoryError with status 0"}, name
        assert uncapped.endswith("with status 0")
        assert not uncapped.startswith(("MemoryError", " "))
