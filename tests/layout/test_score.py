"""The layout's share in the default score, against shapes whose answer is known."""

import importlib
import sys

import numpy as np
import pytest
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.manifold import Isomap
from sklearn.model_selection import GridSearchCV

from skanalogous import compare_embeddings, make_topology_scorer
from skanalogous import topology_preservation_score as score
from skanalogous.datasets import make_circle
from skanalogous.metrics import topology_preservation_report as report_on

from ..sweeps import sweep
from .shapes import harmed, lineage, noisy_blobs, padded, roll, sheets


@pytest.mark.parametrize("seed", sweep(range(5)))
def test_a_swiss_roll(seed):
    X, _ = roll(seed, 1200)
    reducers = {"flat": Isomap(n_neighbors=8), "rolled": Isomap(n_neighbors=40), "PCA": PCA(2)}
    report = compare_embeddings(X, reducers | {"line": PCA(1), "column": X[:, :1]})
    scores = report.scores
    assert scores["flat"] >= max(0.95, scores["PCA"] + 0.05, scores["rolled"] + 0.05)
    assert max(scores["line"], scores["column"]) <= 0.3
    assert list(report.layout_statuses.values()) == ["preserved", *["folded"] * 4]
    assert not any(report.statuses.values())
    assert "loop" not in report


def test_the_layout_is_the_third_factor():
    X, _ = roll(0)
    report = report_on(X, X[:, ::2])
    assert report.score == pytest.approx(report.clusters * report.loops * report.layout)
    assert report.layout == score(X, X[:, ::2], part="layout") < 0.9
    assert report.informative
    assert f"layout={report.layout}" in repr(report)
    ring = make_circle(100, random_state=0)
    assert report_on(ring, ring, dimension=1).layout is None
    assert compare_embeddings(ring, {"same": ring}, dimension=1).layout_statuses == {}


def test_the_layout_alone_takes_no_barcode(monkeypatch):
    monkeypatch.delattr("skanalogous._persistence.module.PersistenceModule.of")
    X, chart = roll(0)
    assert score(X, chart, part="layout") > 0.95
    assert make_topology_scorer(part="layout")(PCA(1).fit(X), X) <= 0.3
    with pytest.raises(TypeError, match=r'no layout.*part="clusters"'):
        make_topology_scorer(part="layout")(KMeans(3, random_state=0).fit(X), X)


@pytest.mark.parametrize("seed", sweep(range(5)))
def test_every_harm_to_a_lineage_costs(seed):
    X, Y, labels = lineage(seed)
    assert score(X, Y) > 0.98
    for name, worse in harmed(Y, labels).items():
        assert score(X, worse) < 0.93, name


@pytest.mark.parametrize("seed", sweep(range(3)))
def test_a_faithful_map_beats_a_random_projection(seed):
    rng = np.random.default_rng(seed)
    chart = rng.random((400, 2))
    X = np.sin(chart @ rng.normal(0, 4, (2, 150)) + rng.uniform(0, 6, 150))
    X += rng.normal(0, 0.4, X.shape)
    assert score(X, chart) > 0.95 > 0.5 > score(X, X @ rng.normal(size=(150, 2)))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
@pytest.mark.parametrize("seed", sweep(range(3)))
def test_faint_classes_among_many_columns_are_still_ranked(seed):
    rng = np.random.default_rng(seed)
    X = padded(1.6 * np.eye(3)[np.arange(600) % 3], 200, 0.5, rng)
    assert score(X, PCA(2, random_state=0).fit_transform(X)) > score(X, X[:, -2:]) + 0.01


@pytest.mark.parametrize("seed", sweep(range(4)))
def test_a_search_stops_where_only_noise_is_left(seed):
    rng = np.random.default_rng(seed)
    X, rows = padded(rng.random((600, 3)), 50, 0.04, rng), np.arange(600)
    grid = {"n_components": [1, 2, 3, 5, 10, 20, 50]}
    search = GridSearchCV(PCA(random_state=0), grid, scoring=make_topology_scorer())
    for cv in (3, [(rows, rows)]):
        assert search.set_params(cv=cv).fit(X).best_params_["n_components"] in (3, 5)


@pytest.mark.parametrize("seed", sweep(range(3)))
def test_the_noise_of_clusters_costs_nothing(seed):
    X, _, Y = noisy_blobs(seed)
    report = compare_embeddings(X, {"Y": Y})
    assert report.scores["Y"] > 0.999
    assert (report.statuses, report.layout_statuses) == ({"Y": []}, {"Y": "preserved"})
    assert "hole" not in report
    assert "layout" not in report


@pytest.mark.parametrize("count", [2, 12])
def test_a_fold_within_one_of_many_clusters(count):
    X, square, Y = sheets(0, count)
    folded = Y.copy()
    folded[square == 0, 0] = np.abs(Y[square == 0, 0] - 0.5)
    report = compare_embeddings(X, {"kept": Y, "folded": folded})
    assert report.scores["kept"] > max(0.99, report.scores["folded"] + 0.01)
    assert report.layout_statuses == {"kept": "preserved", "folded": "folded"}
    rows = report.clusters["folded"].row_scores
    assert rows[square == 0].mean() < 0.8 < 0.98 < rows[square > 0].mean()


class TestNoHarmIsCountedTwice:
    def test_a_merge(self):
        X, square, Y = sheets(0, 4)
        report = report_on(X, Y - np.outer(square == 1, [3, 0]))
        assert report.clusters < 0.7
        assert report.layout > 0.99

    def test_a_split(self):
        X, chart = roll(0)
        cut = chart + np.outer(chart[:, 0] > 55, [50, 0])
        report = report_on(X, cut)
        assert report.clusters < 0.2
        assert report.layout > 0.95
        assert compare_embeddings(X, {"cut": cut}).layout_statuses == {"cut": "torn"}

    def test_a_lost_loop(self):
        X = make_circle(300, random_state=0)
        report = report_on(X, X[:, :1])
        assert report.loops < 0.1
        assert report.layout > 0.95 > 0.75 > score(X, X[:, :1], part="layout")

    def test_a_fold_beside_a_lost_loop_does_count(self):
        X, _, Y = sheets(0, 1, 300)
        ring = make_circle(300, n_features=10, random_state=0)
        X, line = np.vstack([X, ring + 20]), ring[:, :2] * [1, 0] + 5
        kept, folded = (report_on(X, np.vstack([Z, line])) for Z in (Y, np.abs(Y - [0.5, 0])))
        assert kept.layout > folded.layout + 0.1


@pytest.fixture
def judge(shared_data, monkeypatch):
    """Each folder of trials has modules of these names."""
    if not (shared_data / "layout_trials").is_dir():
        pytest.skip("SKANALOGOUS_DATA has no layout_trials")
    monkeypatch.syspath_prepend(shared_data / "layout_trials")
    earlier = {name: sys.modules.pop(name, None) for name in ("judge", "make")}
    yield importlib.import_module("judge")
    for name, module in earlier.items():
        sys.modules.pop(name)
        if module is not None:
            sys.modules[name] = module


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
def test_the_trials(judge, shared_data):
    leads = judge.leads(shared_data / "layout_trials" / "data", score)
    for kind, least in {"folded": 0.99, "torn": 0.95, "real": 0.96, "real, damaged": 0.95}.items():
        assert np.mean(np.array(leads[kind]) > judge.CLEAR_LEAD) >= least, kind


def test_lineages_of_real_cells(shared_data):
    stored = np.load(shared_data / "data" / "myeloid_lineages.npz")
    views = {key[2:]: stored[key] for key in stored if key.startswith("Y:umap")}
    report = compare_embeddings(stored["X"], views, labels=stored["labels"])
    assert report.layout_statuses == {
        "umap": "preserved",
        "umap_torn": "torn",
        "umap_reversed": "torn",
        "umap_grafted": "torn",
        "umap_folded": "folded",
        "umap_shuffled": "scrambled",
    }
    for name in views.keys() - {"umap"}:
        assert report.scores[name] <= report.scores["umap"] - 0.05
        assert any(
            line.startswith(f"{name}: ") and "Eryth" in line for line in str(report).split("\n")
        )
