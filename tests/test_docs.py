"""Every snippet runs, and prints what its page says."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import skanalogous

ROOT = Path(__file__).parents[1]
# A Python block, and the text block that may follow it.
SNIPPET = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    if SNIPPET.search(page.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code, expected in SNIPPET.findall(page.read_text(encoding="utf-8")):
        exec(code, names)
        assert capsys.readouterr().out == expected
    plt.close("all")


def test_docstrings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    modules = pkgutil.walk_packages(skanalogous.__path__, "skanalogous.")
    results = [doctest.testmod(importlib.import_module(module.name)) for module in modules]
    plt.close("all")
    assert sum(result.attempted for result in results) > 20
    assert not any(result.failed for result in results)
