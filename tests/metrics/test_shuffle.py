"""shuffle_test: its p-values, its nulls, what it refits, and how it is shown."""

import pickle
from collections import Counter
from functools import partial

import joblib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from dask.distributed import Client, LocalCluster
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse, stats
from scipy.spatial.distance import cdist, pdist
from sklearn.base import clone
from sklearn.cluster import KMeans
from sklearn.compose import make_column_transformer
from sklearn.decomposition import PCA
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._checks.table import Table
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import shuffle_test
from skanalogous.metrics._nulls import shuffled
from skanalogous.plot import DiagramDisplay, MatchingDisplay

from ..spaces.test_series import A, B, lagged, population
from ..users import refusal, warning

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RING = make_circle(60, n_features=4, random_state=0)
KMEANS = KMeans(10, random_state=0)
few = partial(shuffle_test, n_shuffles=3, random_state=0)


def barcodes(fitted):
    found = {
        side: getattr(fitted, f"barcode_{side.lower()}_", None) for side in ("X", "Y", "cross")
    }
    return {side: bars for side, bars in found.items() if bars is not None}


def assert_same(first, second):
    assert first.pvalues.keys() == second.pvalues.keys()
    for side in first.pvalues:
        assert_allclose(first.null_distribution[side], second.null_distribution[side])
        assert_array_equal(first.pvalues[side], second.pvalues[side])


WAYS = {
    "two sets": (AnalogousBars(**lagged(3)), A, B),
    "landmarks": (AnalogousBars(**lagged(3), n_landmarks=20), A, B),
    "views": (PersistentExtension(output="samples"), RING, RING[:, :3]),
    "reducer": (PersistentExtension(reducer=PCA(2), metric="resistance"), RING, None),
    "clusterer": (AnalogousBars(clusterer=KMEANS), RING, None),
    "censored": (PersistentExtension(max_edge_length=0.9), RING, None),
    "gaps": (PersistentExtension(dimension=0), RING, RING[:, 0]),
    "pipeline": (make_pipeline(PCA(2), PersistentExtension()), RING, RING),
    "after k-means": (make_pipeline(KMEANS, AnalogousBars(input="cluster_distances")), RING, RING),
}


@pytest.mark.parametrize("way", WAYS)
def test_it_is_a_literal_loop_of_fits(way):
    estimator, X, y = WAYS[way]
    made = []

    def null(data, generator):
        made.append(generator.permuted(data, axis=0, out=data))
        return data

    def lives(X, y):
        fitted = clone(estimator).fit(X, y)
        last = fitted[-1] if hasattr(fitted, "steps") else fitted
        cut = last.max_edge_length or np.inf
        return {side: np.minimum(b.deaths, cut) - b.births for side, b in barcodes(last).items()}

    before = X.copy()
    result = few(clone(estimator).fit(X, y), X, y, null=null)
    assert_array_equal(X, before)
    if y is None or y is X:
        shuffles = [lives(each, None if y is None else each) for each in made]
    else:
        shuffles = list(map(lives, made[::2], made[1::2]))
    assert len(shuffles) == 3
    assert list(result.pvalues) == list(shuffles[0])
    for side, observed in lives(X, y).items():
        longest = [max(each[side], default=0) for each in shuffles]
        assert_allclose(result.lives[side], observed)
        assert_allclose(result.null_distribution[side], longest)
        assert result.thresholds[side] == pytest.approx(max(longest))
        expected = [(1 + sum(each >= life - 1e-9 for each in longest)) / 4 for life in observed]
        assert_allclose(result.pvalues[side], expected)
    # A named null serves every way too, and an estimator need not be fitted.
    assert_allclose(few(estimator, X, y, n_shuffles=1).lives["X"], result.lives["X"])


def test_rounding_breaks_no_tie():
    def turned(data, generator):
        return data @ np.linalg.qr(generator.normal(size=(4, 4)))[0]

    assert (few(PersistentExtension(), RING, null=turned, n_shuffles=9).pvalues["X"] == 1).all()


@pytest.mark.parametrize("form", [np.array, sparse.csr_array, sparse.coo_matrix])
@pytest.mark.parametrize(
    ("null", "n_outcomes"), [("within_rows", 18), ("roll", 9), ("within_columns", 8)]
)
def test_a_null_draws_each_of_its_arrangements_equally_often(null, n_outcomes, form):
    data, generator = np.array([[1, 2, 0], [0, 0, 3]]), np.random.default_rng(0)
    table, counts = Table(form(data), "X"), Counter()
    for _ in range(15 * n_outcomes):
        result = shuffled(table, null, generator)
        assert sparse.issparse(result) == (form is not np.array)
        counts[tuple(sparse.csr_array(result).toarray().ravel())] += 1
    assert_array_equal(sparse.csr_array(table.plain).toarray(), data)
    axis = int(null != "within_columns")
    for outcome in counts:
        assert_array_equal(np.sort(np.reshape(outcome, (2, 3)), axis), np.sort(data, axis))
        assert null != "roll" or outcome[:3] in [(1, 2, 0), (0, 1, 2), (2, 0, 1)]
    assert len(counts) == n_outcomes
    assert stats.chisquare(list(counts.values())).pvalue > 1e-4


@pytest.mark.slow
def test_noise_rarely_gets_a_small_pvalue():
    """The benchmark has 200 trials of each null, at 0.05. Here every trial has many bars."""
    n_small, n_bars, n_trials = 0, 0, 40
    for trial in range(n_trials):
        noise = np.random.default_rng(trial).poisson(1, (25, 60))
        result = few(
            PersistentExtension(**lagged(1), bars=0), noise, n_shuffles=4, random_state=trial
        )
        n_small += (result.pvalues["X"] <= 0.2).any()
        n_bars += len(result.pvalues["X"])
    assert n_bars > 5 * n_trials
    assert stats.binomtest(n_small, n_trials, 0.2).pvalue > 0.001


def test_a_shared_loop_is_matched_and_an_unrelated_one_is_not():
    def is_matched(X, Y):
        fitted = AnalogousBars(**lagged(3), bars=1).fit(X, Y)
        if not any(match.status != "lost" for match in fitted.matches_):
            return False
        return few(fitted, X, Y, null="roll", n_shuffles=19).pvalues["cross"][0] <= 0.05

    for trial in range(3):
        rng = np.random.default_rng(trial)
        head, grating = rng.normal(0, 0.5, (2, 1000)).cumsum(axis=1)
        first, second, third = (population(angles, 20, rng)[0] for angles in (head, head, grating))
        assert is_matched(first, second)
        assert not is_matched(first, third)


def test_the_default_null_suits_each_side():
    assert "(null: within_columns)" in repr(few(PersistentExtension(), RING))
    assert "(null: within_rows)" in repr(few(AnalogousBars(**lagged(3)), sparse.csr_array(A), B))
    mixed = PersistentExtension(**lagged(3), metric_y="euclidean")
    assert "within_rows for X, within_columns for Y" in repr(few(mixed, A, RING[:40]))
    params = {"metric": "lagged_correlation", "max_lag": 3}
    graph = AnalogousBars(metric="resistance", metric_params=params)
    assert "(null: within_rows)" in repr(few(graph, A, B, n_shuffles=1))


def test_frames_and_wrappers():
    expected, names = few(PersistentExtension(), RING), list("abcd")
    by_name = make_pipeline(make_column_transformer(("passthrough", names)), PersistentExtension())
    for frame in (pd.DataFrame(RING, columns=names), pl.DataFrame(RING, names)):
        assert_same(few(by_name, frame), expected)
    assert not hasattr(by_name[-1], "matches_")
    assert_same(few(FrozenEstimator(PersistentExtension().fit(RING)), RING.tolist()), expected)
    rows = np.arange(len(RING))
    grid = {"metric": ["euclidean"]}
    search = GridSearchCV(PersistentExtension(metric="cityblock"), grid, cv=[(rows, rows)])
    assert_same(few(search, RING), expected)


def test_a_precomputed_matrix_needs_a_function():
    def noise(matrix, generator):
        return pdist(generator.normal(size=RING.shape))

    fitted = PersistentExtension(metric="precomputed").fit(pdist(RING))
    assert "X is a precomputed matrix" in refusal(few, fitted, pdist(RING))
    assert few(fitted, pdist(RING), null=noise).pvalues["X"][0] == 0.25
    estimator = PersistentExtension(metric_y="precomputed")
    assert "Y is a precomputed matrix" in refusal(few, estimator, RING, pdist(RING))


def test_no_backend_changes_the_result(capsys):
    fitted = AnalogousBars(**lagged(3)).fit(A, B)
    before, run = dict(vars(fitted)), partial(few, fitted, A, B, n_shuffles=5)
    expected = run(verbose=True)
    progress = capsys.readouterr().err
    assert progress.count("\n") == 1 and "shuffles" in progress and "100%" in progress
    assert_same(run(n_jobs=2), expected)
    assert not capsys.readouterr().err
    # Tasks are pickled for these workers too, though they need no new process.
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1"}
    with (
        LocalCluster(n_workers=1, dashboard_address=None, **options) as cluster,
        Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        assert_same(run(n_jobs=2), expected)
    assert vars(fitted) == before
    assert run(random_state=1).thresholds != expected.thresholds


def test_misuse():
    fitted = AnalogousBars(**lagged(3)).fit(A, B)
    assert "fitted with y, so give that too" in refusal(few, fitted, A)
    assert "other bars of X" in refusal(few, fitted, B, A)
    assert "other bars of Y" in refusal(few, fitted, A, B[::2])
    assert "other bars of cross" in refusal(few, fitted, A, B[:, ::-1])
    assert "Choose from" in refusal(few, fitted, A, B, null="rows")
    assert "n_shuffles" in refusal(few, fitted, A, B, n_shuffles=0)
    assert "n_jobs" in refusal(few, fitted, A, B, n_jobs=0)
    assert "returned None for X" in refusal(few, fitted, A, B, null=lambda x, rng: rng.shuffle(x))
    assert "cannot be fitted on shuffled" in refusal(
        few, fitted, A, B, null=lambda x, _: x * np.nan
    )
    assert "Call fit again" in refusal(few, fitted.set_params(coeff=3), A, B)
    assert "ends in, a PCA" in refusal(few, make_pipeline(PCA()), A)
    assert "Filtration" in refusal(few, PersistentExtension(), RipsFiltration(RING))
    assert "fitted with cross" in refusal(few, AnalogousBars().fit(A, B, cdist(A, B)), A, B)
    distances = clone(KMEANS).fit_transform(RING)
    estimator = AnalogousBars(input="cluster_distances")
    assert "whole pipeline" in refusal(few, estimator, distances, RING)


def test_what_is_not_learnt_again_gets_a_warning():
    assert "labels stay" in warning(few, AnalogousBars(), RING, clone(KMEANS).fit_predict(RING))
    frozen = FrozenEstimator(PCA(2).fit(RING))
    for estimator in (PersistentExtension(reducer=frozen), make_pipeline(frozen, AnalogousBars())):
        assert "frozen step" in warning(few, estimator, RING)


def test_it_prints_and_pickles():
    result = few(PersistentExtension(), RING, RING[:, 0], null=lambda x, _: x / 2, n_shuffles=19)
    result = pickle.loads(pickle.dumps(result))
    title, _, _, first, *_, last, _, _, _ = repr(result).splitlines()
    life = result.lives["X"][0]
    assert title == "Bars against 19 shuffles (null: a function)"
    assert first.split() == ["X", "0", f"{life:.3g}", f"{life / 2:.3g}", "0.05"]
    assert last.split() == ["Y", "-", "-", "0", "-", "no", "bars"]
    assert f">{life:.3g}</td>" in result._repr_html_()


def test_plots_draw_the_thresholds():
    fitted, thresholds = AnalogousBars(**lagged(3)).fit(A, B), {"X": 0.02, "cross": 0.5}
    bars, points = (
        kind.from_estimator(fitted, thresholds=thresholds)
        for kind in (MatchingDisplay, DiagramDisplay)
    )

    def lines(display, side):
        return [line for line in display.axes_[side].lines if line.get_gid() == "threshold"]

    for side, life in thresholds.items():
        births = barcodes(fitted)[side].births
        places = np.unique(np.concatenate([line.get_xdata() for line in lines(bars, side)]))
        assert_allclose(places, np.unique(births) + life)
        left, right = bars.axes_[side].get_xlim()
        assert 0 < left < births.min() and places.max() < right
        (line,) = lines(points, side)
        assert_allclose(line.get_ydata() - line.get_xdata(), life)
    for display in (bars, points):
        assert not lines(display, "Y")
        assert "the life that noise reaches" in [t.get_text() for t in display.legend_.get_texts()]
    for bad in (0.1, {"Z": 0.1}, {"X": -1}, {"X": np.nan}, {"X": np.ones(2)}):
        assert "its attribute thresholds" in refusal(
            MatchingDisplay.from_estimator, fitted, thresholds=bad
        )
    plt.close("all")
