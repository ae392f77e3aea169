"""The verdict, the score and the warning tell one story."""

import importlib
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import ortho_group
from sklearn.datasets import load_iris
from sklearn.decomposition import PCA
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skanalogous import (
    PersistentExtension,
    compare_embeddings,
    make_topology_scorer,
    topology_preservation_score,
)
from skanalogous.datasets import make_circle, make_sphere, make_torus

from .shapes import TURN, buried_circle, curled_loop, drawn, on_circle, spike_counts

BENCHMARKS = Path(__file__).parents[2] / "examples" / "benchmarks"


@pytest.mark.parametrize("noise", [0.02, 0.1, 0.14])
def test_the_verdict_on_a_single_loop_bounds_the_score(noise):
    X, angles = buried_circle(0, 300, noise)
    damaged = [drawn(share * angles, 0) for share in np.linspace(0.6, 1, 9)]
    damaged += [drawn(angles, 0) * [1, height] for height in np.linspace(0.05, 0.6, 9)]
    damaged += [drawn(angles, 0, blur) for blur in np.linspace(0.1, 0.6, 9)]
    scores = {"preserved": [], "split": [], "weakened": [], "lost": []}
    for Y in damaged:
        estimator = PersistentExtension().fit(X, Y)
        (match,) = estimator.matches_
        scores[match.status].append(estimator.score())
    assert min(scores["preserved"]) >= 0.7
    assert max(scores["lost"]) <= 0.3
    assert max(scores["lost"]) < min(scores["weakened"]) <= max(scores["weakened"]) < 0.8


SHAPES = {
    "circle": make_circle(200, n_features=3, random_state=0),
    "regular polygon": on_circle(TURN * np.arange(60) / 60),
    "arc": on_circle(np.linspace(0, 0.8 * TURN, 80)),
    "buried circle": buried_circle(0, 400)[0],
    "neurons": spike_counts(0, 200)[0],
    "curled loop": curled_loop()[0],
    "torus": make_torus(150, random_state=0),
    "sphere": make_sphere(60, random_state=0),
    "blob": np.random.default_rng(0).normal(size=(200, 6)),
    "iris": load_iris().data,
    "lattice": np.indices((7, 7)).reshape(2, -1).T.astype(float),
    "simplex": np.eye(20),
}


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
@pytest.mark.parametrize("name", SHAPES)
def test_a_copy_scores_exactly_one(name):
    for dimension, X in enumerate([SHAPES[name], SHAPES[name], SHAPES[name][:60]]):
        turned = 7 * X @ ortho_group.rvs(X.shape[1], random_state=0)
        for Y in (X, X / 3, turned):
            assert topology_preservation_score(X, Y, dimension=dimension) == 1


class TestNoLoop:
    X = np.random.default_rng(0).normal(size=(200, 30))

    def message(self, score):
        with pytest.warns(UndefinedMetricWarning) as caught:
            assert 0.9 < score() <= 1
        (warning,) = caught
        assert warning.filename == __file__
        return str(warning.message)

    def test_every_score_warns_with_remedies(self):
        X, pca = self.X, PCA(2).fit(self.X)
        for score in (
            lambda: topology_preservation_score(X, X[:, :2]),
            lambda: make_topology_scorer()(pca, X),
            lambda: PersistentExtension(reducer=pca).fit(X).score(),
        ):
            assert 'metric="resistance"' in self.message(score)

    def test_folds_are_blamed_only_where_there_may_be_any(self):
        X, fitted = self.X, PersistentExtension(reducer=PCA(2)).fit(self.X)
        for score in (
            lambda: make_topology_scorer()(fitted.reducer_, X),
            lambda: fitted.score(X[:150]),
        ):
            message = self.message(score)
            assert "shuffle=True" in message
            assert "fewer folds" in message
        assert " fold" not in self.message(lambda: topology_preservation_score(X, X[:, :2]))
        assert "cv=" not in fitted.summary()

    def test_a_pipeline_gets_one_warning_that_names_the_reference(self):
        steps = make_pipeline(StandardScaler(), PCA(2)).fit(self.X)
        assert "reference_step=-1" in self.message(lambda: make_topology_scorer()(steps, self.X))

    def test_the_summary_has_them_too(self):
        summary = PersistentExtension(reducer=PCA(2)).fit(self.X).summary()
        assert 'metric="resistance"' in summary
        assert max(map(len, str(summary).splitlines())) <= 100

    def test_resistance_is_not_advised_under_a_graph_metric(self):
        X = self.X
        message = self.message(lambda: topology_preservation_score(X, X, metric="diffusion"))
        assert "resistance" not in message

    @pytest.mark.filterwarnings("error")
    def test_shuffling_ordered_folds_is_a_remedy(self):
        X = np.hstack([drawn(np.linspace(0, TURN, 400), 0), 0.01 * np.tile(self.X[:, :6], (2, 1))])
        search = GridSearchCV(PCA(), {"n_components": [1, 2]}, scoring=make_topology_scorer())
        with pytest.warns(UndefinedMetricWarning, match="ordered rows"):
            search.fit(X)
        assert np.isfinite(search.cv_results_["mean_test_score"]).all()
        search.set_params(cv=KFold(shuffle=True, random_state=0))
        assert search.fit(X).best_params_ == {"n_components": 2}


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
def test_the_trials(shared_data, monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    rankings, words = map(importlib.import_module, ["rankings", "judge_scores"])
    folder, orders = shared_data / "trials" / "data", defaultdict(list)
    for file in folder.glob("*.npz"):
        for outcome in rankings.outcomes_of(rankings.read_trial(file), ["default"]):
            orders[outcome.data].append(outcome.leads[0] > 1e-3)
    assert np.concatenate(list(orders.values())).mean() >= 0.99
    assert min(map(np.mean, orders.values())) >= 0.9
    shares = words.shares_preserved(words.read_trials(folder))
    assert shares["kept"] >= 0.95
    assert shares["broken"] <= 0.05


@pytest.mark.parametrize("metric", ["resistance", "diffusion", "geodesic"])
def test_x_against_itself_under_a_graph_metric(metric):
    X, _ = buried_circle(0, 300, 0.2)
    options = {"metric": metric, "dimension": 1}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UndefinedMetricWarning)
        assert topology_preservation_score(X, X.copy(), **options) == 1
        assert compare_embeddings(X, {"X": X}, **options).scores == {"X": 1}
        assert PersistentExtension(metric=metric).fit(X, X).score() == 1
        with pytest.warns(UserWarning, match=f"metric_y='{metric}'"):
            topology_preservation_score(X, 2 * X, **options)
        assert topology_preservation_score(X, 2 * X, metric_y=metric, **options) == 1
