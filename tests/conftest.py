import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("MPLBACKEND", "Agg")
# With a thread for each core in every worker, BLAS and OpenMP mostly wait for each other. These are
# read when NumPy is first imported, and workers and child processes inherit them.
for _library in ("OMP", "OPENBLAS", "MKL"):
    os.environ.setdefault(f"{_library}_NUM_THREADS", os.environ.get("OMP_NUM_THREADS", "1"))

# Property tests are seeded. `--hypothesis-profile=thorough` runs many more, at random.
_common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=25, derandomize=True, **_common)
settings.register_profile("thorough", max_examples=500, **_common)
settings.load_profile("quick")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What is imported here lives to the end, so the garbage collector need never visit it."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


def pytest_itemcollected(item):
    if "shared_data" in getattr(item, "fixturenames", ()):
        item.add_marker(pytest.mark.slow)


def pytest_terminal_summary(terminalreporter, config):
    # Under xdist, pytest does not say that any test was deselected.
    if config.getoption("markexpr") == "not slow":
        terminalreporter.write_line('Slow tests are left out: -m slow runs them, and -m "" all.')


@pytest.fixture(scope="session")
def shared_data():
    """The folder that holds reference/ and data/."""
    folder = os.environ.get("SKANALOGOUS_DATA")
    if not folder or not Path(folder, "reference").is_dir():
        pytest.skip("SKANALOGOUS_DATA does not name a folder with the authors' reference data")
    return Path(folder)
