"""Every snippet runs, prints what its page says, and draws the pictures beside it."""

import doctest
import importlib
import pkgutil
import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import skanalogous

from .last_digits import nudge_all_data
from .sweeps import sweep

ROOT = Path(__file__).resolve().parents[1]
SNIPPETS = runpy.run_path(str(ROOT / "docs" / "run_snippets.py"))
PAGES = {page: page.read_text(encoding="utf-8") for page in SNIPPETS["pages"]()}
WITH_SNIPPETS = [page for page, text in PAGES.items() if SNIPPETS["SNIPPET"].search(text)]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, pictures = SNIPPETS["run"](page)
    assert text == PAGES[page]
    assert all(path.is_file() and len(png) < 120_000 for path, png in pictures.items())


@pytest.mark.parametrize("seed", sweep(range(3)))
@pytest.mark.parametrize("page", sweep(WITH_SNIPPETS, [ROOT / "README.md"]), ids=name_of)
def test_no_page_turns_on_the_last_digits(page, seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nudge_all_data(monkeypatch, seed)
    text, _ = SNIPPETS["run"](page, draw=lambda figure: b"")
    assert text == PAGES[page]


def test_a_page_that_prints_its_last_digits_is_caught(tmp_path, monkeypatch):
    page = tmp_path / "page.md"
    code = "from skanalogous.datasets import make_circle\nprint(make_circle(random_state=0).sum())"
    page.write_text(f"# Title\n\n```python\n{code}\n```\n")
    plain, _ = SNIPPETS["run"](page)
    nudge_all_data(monkeypatch, 0)
    assert SNIPPETS["run"](page)[0] != plain


def test_a_picture_that_no_snippet_draws_is_refused(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# Title\n\n![A ring](ring.png)\n\n```python\nradius = 1\n```\n")
    with pytest.raises(ValueError, match="shows 1 pictures under '# Title'"):
        SNIPPETS["run"](page)


def test_each_picture_is_shown_once():
    shown = [
        page.parent / link
        for page, text in PAGES.items()
        for link in SNIPPETS["PICTURE"].findall(text)
    ]
    assert sorted(shown) == sorted((ROOT / "docs" / "images").glob("*.png"))


def test_the_main_command_runs_the_first_example():
    readme = PAGES[ROOT / "README.md"]
    script = ROOT / re.search(r"(?m)^python3 -m venv .* (examples/\w+\.py)$", readme)[1]
    code = script.read_text(encoding="utf-8")
    assert all(line in code for line in SNIPPETS["SNIPPET"].search(readme)[2].splitlines())


def test_the_citation_is_of_this_version():
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {skanalogous.__version__}\n" in citation


@pytest.mark.parametrize("is_nudged", sweep([False, True]), ids=["as written", "nudged"])
def test_docstrings(is_nudged, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if is_nudged:
        nudge_all_data(monkeypatch, 0)
    modules = pkgutil.walk_packages(skanalogous.__path__, "skanalogous.")
    results = [doctest.testmod(importlib.import_module(module.name)) for module in modules]
    plt.close("all")
    assert sum(result.attempted for result in results) > 20
    assert not any(result.failed for result in results)
