"""Every example runs from an empty folder, finds what it says it does, and saves its figure."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("matplotlib")

ROOT = Path(__file__).parents[1]
FINDINGS = {
    "compare_scores": [
        "topology score: none",
        r"trustworthiness: .*cut open",
        r"bottleneck distance: .*shuffled rows",
    ],
    "digits": [r"PCA: merged labels .*5, .*8", "noise: lost all 10 labels", "Best: t-SNE"],
    "kmeans_pipeline": [" 3 clusters: the loop is lost", "15 clusters: the loop is preserved"],
    "neurons": [
        "A and B: a shared loop, which is preserved, with p = 0.01",
        "A and C: no sign of a shared loop",
    ],
    "pca_and_kmeans": [
        "PCA: the round loop is lost",
        "PCA: the narrow loop is preserved",
        "k-means: the round loop is preserved",
        "k-means: the narrow loop is lost",
    ],
    "rotating_image": [
        "PCA: the loop is preserved",
        "Isomap: the loop is preserved",
        "t-SNE: the loop is preserved",
        r"perplexity 2: the loop is \w+, score 0\.[0-7]",
        r"picks \{'perplexity': (3|15)\}, score (1\.00|0\.9)",
    ],
    "single_cell": ["PCA: the cycle is lost", "t-SNE: the cycle is preserved"],
    "sphere_void": [r"PCA\(3\): the void is preserved", r"PCA\(2\): the void is lost"],
    "torn_loop": [
        r"PCA +1\.00 +preserved",
        r"perplexity 2 +0\.\d\d +(weakened|lost) +torn between rows",
    ],
    "trefoil_and_cylinder": [
        "trefoil's loop is weakened, but ambiguous over 4 bars",
        "cylinder's loop is lost.",
    ],
    "two_tori": ["similarity: 2 of 2", '"terminal": 1 of 2', '"prominent": 2 of 2'],
}


def run(script, folder, *arguments):
    command = [
        sys.executable,
        "-Werror::UserWarning",
        "-Werror::RuntimeWarning",
        str(script),
        *arguments,
    ]
    environment = os.environ | {"MPLBACKEND": "Agg"}
    result = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_every_example_is_listed():
    assert {path.stem for path in (ROOT / "examples").glob("*.py")} == set(FINDINGS)


@pytest.mark.parametrize("name", FINDINGS)
def test_example(name, tmp_path):
    output = run(ROOT / "examples" / f"{name}.py", tmp_path)
    for finding in FINDINGS[name]:
        assert re.search(finding, output), output
    assert [path.name for path in tmp_path.iterdir()] == [f"{name}.png"]


def test_the_manuals_pictures_can_be_drawn_again(tmp_path):
    run(ROOT / "docs" / "make_figures.py", tmp_path, str(tmp_path))
    drawn = {path.name: path.stat().st_size for path in tmp_path.iterdir()}
    assert set(drawn) == {path.name for path in (ROOT / "docs" / "images").glob("*.png")}
    assert max(drawn.values()) < 120_000


@pytest.mark.parametrize("sizes", [(0, 0), (0, 3), (4, 0), (1, 1), (7, 12), (30, 25)])
def test_the_bottleneck_distance_is_gudhis(sizes):
    gudhi = pytest.importorskip("gudhi")
    bottleneck = runpy.run_path(str(ROOT / "examples" / "compare_scores.py"))["bottleneck"]
    first, second = (
        np.sort(np.random.default_rng(n + i).random((n, 2))) for i, n in enumerate(sizes)
    )
    assert bottleneck(first, second) == pytest.approx(gudhi.bottleneck_distance(first, second, 0))
