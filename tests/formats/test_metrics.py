"""Stored fits under metrics that tie, that learn from the data, or that go through a graph."""

import pickle

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.decomposition import PCA

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._input.door import Door
from skanalogous._spaces import clouds
from skanalogous.datasets import make_circle

from .results import Ruler

RING = make_circle(60, random_state=0)


class Taxicab(Ruler):
    """Under it, many cycles are equally short."""

    def __call__(self, first, second):
        wobble = np.sin(1e4 * (first.sum() + second.sum()))
        return np.abs(first - second).sum() * (1 + self.rounding * wobble)


def test_rounding_gives_a_match_no_other_cycle(monkeypatch):
    def cycles(estimator):
        return [(match.x_cycle, match.y_cycle) for match in estimator.matches_]

    fitted = PersistentExtension(metric=Taxicab()).fit(RING, 2 * RING)
    data, expected = pickle.dumps(fitted), cycles(fitted)
    monkeypatch.setattr(Ruler, "rounding", 4e-16)
    assert cycles(PersistentExtension(metric=Taxicab()).fit(RING, 2 * RING)) != expected
    assert cycles(pickle.loads(data)) == expected


@pytest.mark.parametrize("metric", ["geodesic", "resistance"])
def test_a_changed_function_places_no_row_in_the_stored_graph(metric, monkeypatch):
    options = {"metric": metric, "metric_params": {"metric": Ruler()}, "output": "samples"}
    fitted, new = PersistentExtension(**options).fit(RING), RING[:5] + 0.01
    data, expected = pickle.dumps(fitted), fitted.transform(new)
    monkeypatch.setattr(Ruler, "rounding", 4e-16)
    assert pickle.loads(data).transform(new) == pytest.approx(expected)
    monkeypatch.setattr(Ruler, "power", 0.5)
    with pytest.raises(RuntimeError, match="metric no longer gives"):
        pickle.loads(data).transform(new)


def test_training_rows_are_recognised_where_a_learnt_metric_rounds_otherwise(monkeypatch):
    fitted = AnalogousBars(metric="mahalanobis").fit(RING, RING[:40], cdist(RING, RING[:40]))
    learn = clouds.learnt_settings

    def rounded_otherwise(*given):
        return {name: value * (1 + 1e-15) for name, value in learn(*given).items()}

    monkeypatch.setattr(clouds, "learnt_settings", rounded_otherwise)
    assert fitted.score(RING) == fitted.score()


def test_new_rows_are_reduced_under_the_stored_fits_metric(monkeypatch):
    with monkeypatch.context() as release:
        # Version 0.1.0 measured a reducer's output under X's metric.
        read = Door.read_output
        release.setattr(Door, "read_output", lambda *given: read(*given, "cityblock"))
        fitted = PersistentExtension(metric="cityblock", reducer=PCA(2)).fit(RING)
    assert fitted.transform(RING[::-1]) == pytest.approx(fitted.transform())


def test_resistance_on_two_thousand_points_pickles_small():
    X = make_circle(2000, n_features=3, random_state=0)
    fitted = PersistentExtension(metric="resistance", output="samples").fit(X, 2 * X)
    data = pickle.dumps(fitted)
    assert len(data) < 2**20
    assert np.array_equal(pickle.loads(data).transform(X[:9] / 2), fitted.transform(X[:9] / 2))


@pytest.mark.parametrize("metric", ["geodesic", "resistance"])
def test_two_sets_in_one_graph_store_no_cross(metric):
    X, Y = np.split(make_circle(1200, n_features=3, random_state=0), 2)
    fitted = AnalogousBars(metric=metric).fit(X, Y)
    data = pickle.dumps(fitted)
    assert len(data) < 2**20
    assert pickle.loads(data).score() == fitted.score()
