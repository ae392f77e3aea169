import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import ortho_group
from sklearn.exceptions import UndefinedMetricWarning

from skanalogous import AnalogousBars, PersistentExtension, topology_preservation_score
from skanalogous.datasets import make_circle, make_sphere, make_torus
from skanalogous.metrics import topology_preservation_report

from ..sweeps import sweep

EXAMPLE = Path(__file__).parents[2] / "examples" / "compare_scores.py"


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
@pytest.mark.parametrize("seed", sweep(range(5)))
def test_scores_of_known_pairs(seed):
    pairs = list(runpy.run_path(str(EXAMPLE))["pairs"](seed))
    ranges = [tuple(pair[3]) for pair in pairs]
    assert [ranges.count(r) for r in [(0.9, 1), (0, 0.15), (0.3, 0.8)]] == [5, 5, 3]
    for name, X, Y, (low, high) in pairs:
        assert len(X) == 300
        assert low <= topology_preservation_score(X, Y) <= high, name


def test_invariance():
    X = make_torus(200, noise=0.05, random_state=0)
    Y, order = X * [1, 1, 0.4, 0.4], np.random.default_rng(0).permutation(200)
    score = topology_preservation_score(X, Y)
    assert 0.5 < score < 0.99
    assert topology_preservation_score(X[order], Y[order]) == score
    turned = 7 * X @ ortho_group.rvs(4, random_state=0)
    assert topology_preservation_score(turned, Y / 3) == pytest.approx(score, abs=1e-8)
    assert PersistentExtension().fit(X, Y).score() == topology_preservation_score(X, Y, dimension=1)
    # Flattening a loop costs more than bringing it out.
    assert topology_preservation_score(Y, X, dimension=1) > max(score, 0.9)


def test_halves_tell_lost_from_invented():
    X = make_circle(100, random_state=0)
    report = topology_preservation_report(X, X[:, 0])
    assert (report.recall, report.precision) == (pytest.approx(0.1 / 1.1), 1)
    assert (report.n_prominent_x, report.n_prominent_y, report.informative) == (1, 0, True)
    with pytest.warns(UndefinedMetricWarning, match="only of invented loops"):
        assert topology_preservation_score(X[:, :1], X, part="precision") == report.recall
        assert topology_preservation_score(X[:, :1], X, part="recall") == 1


def test_nothing_to_preserve_is_told():
    X = np.random.default_rng(0).normal(size=(300, 30))
    with pytest.warns(UndefinedMetricWarning, match="X shows no prominent loop"):
        report = topology_preservation_report(X, X[:, :3])
    assert 0.9 < report.score <= 1
    assert not report.informative


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
def test_several_dimensions_are_pooled():
    X = make_sphere(70, random_state=0)
    loops, voids, both = (
        topology_preservation_report(X, X[:, :2], dimension=k) for k in (1, 2, [1, 2])
    )
    assert both.n_prominent_x == loops.n_prominent_x + voids.n_prominent_x
    assert voids.recall < 0.2
    assert min(loops.score, voids.score) * 0.5 < both.score < max(loops.score, voids.score)
    with pytest.raises(ValueError, match="dimension is empty"):
        topology_preservation_score(X, X, dimension=[])


def test_analogous_bars_score_rests_on_cross():
    X, Y = make_circle(150, random_state=0), make_circle(80, random_state=1)
    estimator = AnalogousBars().fit(X, Y)
    assert estimator.score() == estimator.score(X, Y) == 1
    assert estimator.score(X, Y, cdist(X, Y)[::-1]) < 0.15
