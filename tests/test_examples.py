"""Every example runs from an empty folder, finds what it says it does, and saves its figures."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

plt = pytest.importorskip("matplotlib.pyplot")

ROOT = Path(__file__).parents[1]
EXAMPLES = sorted((ROOT / "examples").glob("*.py"))
# In inches. The manual's column is about 740 pixels wide, and shrinks any wider figure.
WIDEST = 8
# What an example prints in its own words.
FINDINGS = {
    "compare_scores": [
        "topology score misses 0",
        r"trustworthiness misses \d+(\n    .*)*cut open",
        r"bottleneck distance misses \d+(\n    .*)*shuffled rows",
    ],
    "grid_search": ["12 components are the fewest", "picks 5 clusters"],
    "how_it_works": ["The points have 2 bars", "as bar 0"],
    "kmeans_pipeline": [" 3 centres: the loop is lost", " 6 centres: the loop is preserved"],
    "neurons": [r"A and B: a shared loop \(preserved", "A and C: no shared loop"],
    "pca_and_kmeans": [
        "PCA: the round loop is lost",
        "PCA: the narrow loop is preserved",
        "k-means: the round loop is preserved",
        "k-means: the narrow loop is lost",
    ],
    "single_cell": ["PCA: the cell cycle is lost", "Isomap: the cell cycle is preserved"],
    "sphere_void": [r"PCA\(3\): the void is preserved", r"PCA\(2\): the void is lost"],
    "trefoil_and_cylinder": [
        "trefoil's loop is weakened, and its partner has 3 rivals",
        "cylinder's loop is lost",
    ],
    "two_sets_of_digits": [
        r"digit 7 +\d+ +lost",
        "new: mostly 4",
        *(f"digit {each}: mostly {each}" for each in (0, 2, 6)),
    ],
    "two_tori": ["similarity: 2 of 2", '"terminal": 1 of 2', '"prominent": 2 of 2'],
}


def check_digits(report):
    assert report.best == "t-SNE"
    assert set(report.clusters["t-SNE"].label_statuses.values()) == {"preserved"}
    under_pca = {0: "preserved", 3: "weakened", 5: "merged", 8: "merged"}
    assert report.clusters["PCA"].label_statuses == under_pca


def check_photographs(report):
    assert report.statuses == {"PCA": ["lost"] * 2, "t-SNE": ["preserved"] * 2}
    for clusters in report.clusters.values():
        assert clusters.statuses == {0: "preserved", 1: "preserved"}


# For an example that prints its variable `report`.
REPORT_CHECKS = {"clusters_and_loops": check_photographs, "digits": check_digits}


def test_every_example_is_listed():
    assert {path.stem for path in EXAMPLES} == {*FINDINGS, *REPORT_CHECKS}


@pytest.fixture
def no_figures():
    plt.switch_backend("Agg")
    plt.close("all")
    yield
    plt.close("all")


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.usefixtures("no_figures")
@pytest.mark.parametrize("script", EXAMPLES, ids=lambda path: path.stem)
def test_example(script, tmp_path, monkeypatch, capsys):
    """In this process, since a new one takes longer to import than most examples to run."""
    monkeypatch.chdir(tmp_path)
    with threadpool_limits(1):
        variables = runpy.run_path(str(script), run_name="__main__")
    output = capsys.readouterr().out
    for finding in FINDINGS.get(script.stem, []):
        assert re.search(finding, output), output
    if script.stem in REPORT_CHECKS:
        REPORT_CHECKS[script.stem](variables["report"])
        assert str(variables["report"]) in output

    figures = [plt.figure(number) for number in plt.get_fignums()]
    assert len(list(tmp_path.glob("*.png"))) == len(figures) > 0
    assert all(path.name.startswith(script.stem) for path in tmp_path.iterdir())
    assert max(figure.get_figwidth() for figure in figures) <= WIDEST


def test_an_example_runs_in_a_process_of_its_own(tmp_path):
    result = subprocess.run(
        [sys.executable, str(ROOT / "examples" / "pca_and_kmeans.py")],
        cwd=tmp_path,
        env=os.environ | {"MPLBACKEND": "Agg"},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert result.returncode == 0, result.stderr
    assert all(finding in result.stdout for finding in FINDINGS["pca_and_kmeans"])


@pytest.mark.parametrize("sizes", [(0, 0), (0, 3), (4, 0), (1, 1), (7, 12), (30, 25)])
def test_the_bottleneck_distance_is_gudhis(sizes):
    gudhi = pytest.importorskip("gudhi")
    bottleneck = runpy.run_path(str(ROOT / "examples" / "compare_scores.py"))["bottleneck"]
    first, second = (
        np.sort(np.random.default_rng(n + i).random((n, 2))) for i, n in enumerate(sizes)
    )
    assert bottleneck(first, second) == pytest.approx(gudhi.bottleneck_distance(first, second, 0))
