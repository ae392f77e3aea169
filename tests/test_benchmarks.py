"""The rules and the peers by which the benchmark of accuracy judges the score."""

import importlib
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

BENCHMARKS = Path(__file__).parents[1] / "examples" / "benchmarks"


@pytest.fixture
def layouts(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return importlib.import_module("layout_trials")


@pytest.fixture
def rankings(layouts):
    return importlib.import_module("rankings")


@pytest.fixture
def trial(layouts, rankings, tmp_path):
    shape = next(layouts.curves(np.random.default_rng(0)))
    shuffled = np.random.default_rng(0).permutation(shape.chart)
    file = tmp_path / "spiral-0.npz"
    np.savez(file, X=shape.X, chart=shape.chart, shuffled=shuffled, **layouts.drawn(shape, 0))
    return rankings.read_trial(file)


def test_the_rule_finds_the_damage_done_to_a_chart(rankings, trial):
    assert rankings.layout_labels(trial) == {
        **dict.fromkeys(["true", "true_blurred", "true_bent"], "kept"),
        **dict.fromkeys(["true_folded", "shuffled"], "folded"),
        **dict.fromkeys(["true_cut", "true_grafted"], "torn"),
    }


def test_class_agreement_runs_from_chance_to_one(layouts):
    classes, noise = np.repeat([0, 1], [500, 100]), np.random.default_rng(0).random((600, 2))
    assert layouts.class_agreement(noise, classes) == pytest.approx(0, abs=0.05)
    assert layouts.class_agreement(noise + 5 * classes[:, None], classes) == 1


def test_the_rnx_area_follows_its_definition(rankings):
    X = np.random.default_rng(0).normal(size=(30, 4))
    orders = [cdist(Z, Z).argsort(axis=1)[:, 1:] for Z in (X, X[:, :2])]
    sizes = np.arange(1, 29)
    shared = [[len({*a[:k]} & {*b[:k]}) / k for k in sizes] for a, b in zip(*orders, strict=True)]
    curve = (29 * np.mean(shared, axis=0) - sizes) / (29 - sizes)
    assert rankings.rnx_area(X, X[:, :2]) == pytest.approx(np.average(curve, weights=1 / sizes))
    assert rankings.rnx_area(X, X) == pytest.approx(1)


@pytest.mark.parametrize("is_peer", [True, False])
def test_only_a_peer_is_cached_and_only_for_the_same_arrays(is_peer, rankings, trial, monkeypatch):
    values = iter([0.1, 0.2, 0.3])
    measure = rankings.Measure("fake", lambda X, Y: next(values), is_peer)
    monkeypatch.setitem(rankings.MEASURES, "fake", measure)
    given = [
        rankings.value_of("fake", t, "true") for t in (trial, trial, trial._replace(X=-trial.X))
    ]
    assert given == ([0.1, 0.1, 0.2] if is_peer else [0.1, 0.2, 0.3])


def test_each_planting_moves_the_rows_that_it_names_to_where_it_says(layouts):
    misplaced = importlib.import_module("misplaced_rows")
    classes = np.arange(800) % 2
    Y = np.random.default_rng(0).random((800, 2)) + np.outer(classes, [9, 0])
    found = {}
    for (_, kind), moved, is_moved in misplaced.planted(
        misplaced.Table("a", Y, classes, {"Y": Y}), 0
    ):
        assert np.array_equal((moved != Y).any(axis=1), is_moved)
        assert 8 <= is_moved.sum() <= 16
        gaps = cdist(moved[is_moved], Y[~is_moved])
        assert (
            (gaps.min() > 3) if kind == "into empty space" else (0 < gaps.min(axis=1).max() < 0.3)
        )
        is_stranger = classes[~is_moved][gaps.argmin(axis=1)] != classes[is_moved]
        found[kind] = is_stranger.all(), len(np.unique((moved - Y)[is_moved].round(6), axis=0))
    assert found["onto any row"] == (False, 16)
    assert found["into another class"] == (True, 16)
    assert found["in clumps"] == (True, 2)
    assert misplaced.how_well(is_moved, 1.0 - is_moved) == (1, 1)


def test_the_table_of_words(rankings, trial, monkeypatch, capsys):
    def report(X, embeddings):
        layout = dict.fromkeys(embeddings, "preserved")
        clusters = {name: SimpleNamespace(statuses={0: "preserved"}) for name in embeddings}
        return SimpleNamespace(
            layout_statuses=layout | {"true_grafted": "torn", "shuffled": "scrambled"},
            statuses={name: [] for name in embeddings} | {"true_bent": ["lost"]},
            clusters=clusters | {"true_cut": SimpleNamespace(statuses={0: "split"})},
        )

    monkeypatch.setattr(rankings, "compare_embeddings", report)
    rankings.print_layout_words([trial])
    assert capsys.readouterr().out.splitlines()[-4:] == [
        "| kept | 3 | 3 | 0 | 0 | 0 | 2 |",
        "| folded | 1 | 1 | 0 | 0 | 0 | 1 |",
        "| torn | 2 | 1 | 0 | 1 | 0 | 0 |",
        "| shuffled | 1 | 0 | 0 | 0 | 1 | 0 |",
    ]
