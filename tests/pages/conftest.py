import importlib
import os
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[2] / "examples" / "benchmarks"


@pytest.fixture(scope="package")
def benchmarks():
    """It imports one of their modules."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(BENCHMARKS)
        yield importlib.import_module


@pytest.fixture(scope="package")
def chromium(benchmarks):
    reader = benchmarks("reader")
    if lack := reader.lack_of_chromium():
        (pytest.fail if os.environ.get("SKANALOGOUS_NEEDS_CHROMIUM") else pytest.skip)(lack)
    with reader.start_chromium() as driver:
        yield driver


@pytest.fixture
def opened(chromium, benchmarks, tmp_path):
    """It writes a report's page and opens it. No page may complain, or ask for anything."""
    readers = []

    def check():
        for reader in readers[-1:]:
            assert reader.complaints() == []
            assert reader.requests() == []

    def open_page(report, size=(1440, 900), touch=False, **values):
        check()
        report.write_html(path := tmp_path / f"report {len(readers)}.html", **values)
        readers.append(benchmarks("reader").Reader(chromium, path, size, touch))
        return readers[-1]

    yield open_page
    check()
