"""The word, the score and the warning come from one record of evidence."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from sklearn.decomposition import PCA
from sklearn.exceptions import UndefinedMetricWarning

from skanalogous import PersistentExtension, compare_embeddings, topology_preservation_score
from skanalogous._loops import constants
from skanalogous._loops.verdicts import credit_by, retention_by, status_by
from skanalogous.matching import Evidence
from skanalogous.metrics import topology_preservation_report

from .shapes import TURN, drawn, in_columns, lumpy_circle, on_circle, on_grid, rhythmic_genes

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")

WHOLE = {"side": "Y", "bars": (0,), "life": 1, "width": 1, "closure": 1, "roundness": 1}


@pytest.mark.parametrize(
    ("changes", "word", "retention", "credit"),
    [
        ({}, "preserved", 1, 1),
        ({"life": 0.5, "roundness": 0}, "preserved", 0.5, 0.702),
        ({"merged_with": (1,)}, "merged", 1, 0.85),
        ({"bars": (0, 1), "n_pinches": 1}, "split", 0.4, 0.52),
        ({"n_tears": 1}, "weakened", 0.4, 0.52),
        ({"support": 0.35}, "weakened", 0.35, 0.39),
        ({"life": 0.1, "is_revealed": True}, "weakened", 0.2, 0),
        ({"closure": 0.19}, "lost", 0.19, 0),
    ],
)
def test_a_record_gives_its_word_and_its_credit(changes, word, retention, credit):
    record = Evidence(**WHOLE | changes)
    assert status_by(record) == word
    assert (retention_by(record), credit_by(record)) == pytest.approx((retention, credit))


def random_trial(seed):
    """Some rings in noise, a metric, and an embedding that treats all of them in one way."""
    rng = np.random.default_rng(seed)
    n_rings, n_rows = rng.choice([1, 1, 1, 2, 4]), rng.choice([60, 150, 300])
    angles = rng.vonmises(0, rng.choice([0, 1.5]), n_rows) % TURN
    places = on_grid(np.arange(n_rows) % n_rings, 6)
    shape = np.column_stack(
        [
            on_circle(angles) * [1, rng.uniform(0.5, 1)] + places,
            np.sin(2 * angles) * rng.choice([0, 1]),
        ]
    )
    X = in_columns(shape, rng.choice([3, 10, 30]), rng.choice([0.02, 0.08, 0.15, 0.3]), seed)
    ways = [
        drawn(angles, seed, rng.uniform(0.02, 0.3)) + places,
        drawn(angles, seed) * [1, rng.uniform(0, 1)] + places,
        drawn(angles * rng.uniform(0.5, 1), seed) + places,
        drawn(rng.permutation(angles), seed) + places,
        PCA(2).fit_transform(X),
    ]
    metric = rng.choice(
        ["euclidean", "euclidean", "cityblock", "resistance", "geodesic", "diffusion"]
    )
    return X, ways[rng.integers(len(ways))], {"metric": str(metric), "metric_y": "euclidean"}


@pytest.mark.slow
def test_the_words_bound_the_score():
    n_preserved = n_lost = n_revealed = 0
    for seed in range(200):
        X, Y, options = random_trial(seed)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            report = topology_preservation_report(X, Y, dimension=1, **options)
        fitted = PersistentExtension(**options).fit(X, Y)
        summary, prominent = fitted.summary(), fitted.barcode_x_.prominent
        words = {
            m.status for m in fitted.matches_ if m.x_bar in prominent or m.evidence.is_revealed
        }
        assert ("invented" in summary) == (report.precision < 1), seed
        if words == {"preserved"} and "invented" not in summary:
            n_preserved += 1
            assert report.score >= 0.7, seed
        if words == {"lost"}:
            n_lost += 1
            assert report.score <= 0.3, seed
        if report.n_revealed or "revealed" in summary:
            n_revealed += 1
            assert not any(w.category is UndefinedMetricWarning for w in caught), seed
            assert "stands out from noise" not in summary, seed
    assert min(n_preserved, n_lost) >= 20
    assert n_revealed >= 3


@pytest.mark.parametrize(
    ("noise", "n_columns", "metric"), [(0.35, 30, "resistance"), (0.45, 10, "euclidean")]
)
@pytest.mark.slow
def test_a_line_never_leads_a_preserved_ring(noise, n_columns, metric):
    n_preserved = 0
    for seed in range(14):
        X, angles = lumpy_circle(seed, noise, n_columns)
        report = compare_embeddings(
            X, {"ring": on_circle(angles), "line": angles}, metric=metric, dimension=1
        )
        if "preserved" in report.statuses["ring"]:
            n_preserved += 1
            assert report.scores["ring"] > max(0.7, report.scores["line"])
        assert bool(report.invented["ring"]) or report.scores["ring"] >= report.scores["line"]
    assert n_preserved >= 4


@pytest.mark.parametrize("seed", range(5))
def test_noise_reveals_no_unrelated_ring(seed):
    rng = np.random.default_rng(seed)
    report = topology_preservation_report(
        rng.normal(size=(400, 20)), on_circle(rng.uniform(0, TURN, 400)), dimension=1
    )
    assert (report.n_revealed, report.precision < 0.1) == (0, True)


@pytest.mark.parametrize("metric", ["euclidean", "resistance"])
@pytest.mark.slow
def test_the_clock_of_unscaled_genes_leads_a_line_or_the_user_is_told(metric):
    for seed in range(25):
        X, angles = rhythmic_genes(seed)
        line = topology_preservation_score(X, angles, metric=metric, dimension=1)
        fitted = PersistentExtension(metric=metric).fit(X, on_circle(angles))
        if fitted.score() < line:
            with pytest.warns(UndefinedMetricWarning, match="scale the columns"):
                fitted.score()
            scaled = PersistentExtension(metric=metric).fit(X / X.std(axis=0), on_circle(angles))
            assert scaled.score() > 0.9
        else:
            assert "torn" not in fitted.summary()


def test_every_loss_has_its_reason():
    angles = np.random.default_rng(0).uniform(0, TURN, 300)
    ring = drawn(angles, 0)
    ways = {"flattened": ring * [1, 0.35], "torn": drawn(0.87 * angles, 1), "round": 2 * ring}
    report = compare_embeddings(ring, ways)
    lines = {line.split()[0]: line for line in str(report).splitlines() if line}
    assert "preserved  blurred or flattened" in lines["flattened"]
    assert "weakened   torn between" in lines["torn"]
    assert lines["round"].endswith("1.00   preserved  preserved")
    faint = in_columns(ring, 50, 0.25, 0)
    report = compare_embeddings(faint, {"line": angles, "ring": ring}, dimension=1)
    assert report.scores["line"] < report.scores["ring"]
    assert (report.statuses["line"], report.best) == (["lost"], "ring")


def test_the_evidence_prints_what_is_not_as_usual():
    angles = TURN * np.arange(60) / 60
    (match,) = PersistentExtension().fit(drawn(angles, 0), drawn(0.87 * angles, 1)).matches_
    assert repr(match.evidence).startswith("Evidence(side='Y', bars=(0,), life=0.")
    assert "n_tears=1" in repr(match.evidence)
    assert "merged_with" not in repr(match.evidence)


def test_the_manual_has_every_constant():
    page = Path(__file__).parents[2] / "docs" / "methods" / "loops.md"
    listed = dict(re.findall(r"^\| `([A-Z_]+)` \| ([\d.]+) \|", page.read_text("utf-8"), re.M))
    defined = {name: value for name, value in vars(constants).items() if name.isupper()}
    assert {name: float(value) for name, value in listed.items()} == defined
