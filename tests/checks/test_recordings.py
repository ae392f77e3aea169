"""Recordings as users bring them. Each remedy is carried out, and must find the true loop."""

import pickle
import re
import warnings
from collections import UserDict

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy
from numpy.testing import assert_array_equal
from scipy import sparse
from sklearn.decomposition import PCA
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.preprocessing import FunctionTransformer

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    make_topology_scorer,
    match_clusters,
    topology_preservation_score,
)
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import shuffle_test, stability

from ..spaces.test_series import A_ANGLES, B_ANGLES, NAME, A, B, lagged
from ..users import follow, refusal, space_of, warning

pytestmark = pytest.mark.filterwarnings("error")
N_ROWS, N_BINS = A.shape
LAGGED, PLANE = lagged(3), PCA(2).fit_transform(A)
OF_Y = {"metric_y": NAME, "metric_y_params": {"max_lag": 3}}
GRAPH = {"metric": "geodesic", "metric_params": {"metric": NAME, "max_lag": 3}}
CLOCK, EDGES = np.arange(N_BINS) / 10, np.arange(N_BINS + 1) / 10
_rng = np.random.default_rng(0)
SPIKES = [np.sort(np.repeat(CLOCK, row) + _rng.uniform(0.01, 0.09, row.sum())) for row in A]
FEWEST, MOST = min(map(len, SPIKES)), max(map(len, SPIKES))
RAW = 50 * A + _rng.uniform(200, 2000, (N_ROWS, 1)) + _rng.normal(0, 5, A.shape)
LOOPS = {"metric_y": "euclidean", "dimension": 1}
TO_CENTRE = '"center": True'


def assert_finds_the_loop(X, Y=B, angles=A_ANGLES, **params):
    estimator = AnalogousBars(metric=NAME, metric_params={"max_lag": 3} | params, bars=1)
    (match,) = estimator.fit(X, Y).matches_
    assert match.status == "preserved"
    phases, truth = np.r_[match.x_phase, match.y_phase], np.r_[angles, B_ANGLES]
    assert max(abs(np.exp(1j * (phases - sign * truth)).mean()) for sign in (1, -1)) > 0.9


def said(work, *arguments):
    """All warnings, and the error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            work(*arguments)
            error = ""
        except (TypeError, ValueError) as refused:
            error = str(refused)
    return " ".join([*(str(each.message) for each in caught), error])


def as_x(data):
    return said(lambda: space_of(data, NAME, {"max_lag": 3}))


def objects(parts):
    array = np.empty(len(parts), object)
    for place, part in enumerate(parts):
        array[place] = part
    return array


def padded(filler):
    return np.array([np.r_[times, np.full(MOST - len(times), filler)] for times in SPIKES])


def with_gaps(counts):
    gaps = counts.astype(float)
    gaps[:, 100:130] = np.nan
    return gaps


class SpikeTrain:
    """As pynapple's Ts."""

    def __init__(self, times):
        self.t = times


class TimeFrame:
    """As pynapple's TsdFrame."""

    __array_ufunc__ = None

    def __init__(self, values):
        self.values, self.t = values, CLOCK

    def __array__(self, dtype=None, copy=None):
        return np.asarray(self.values, dtype)


class NamedAxes(TimeFrame):
    """As xarray's DataArray, with no labels."""

    def __init__(self, values, dims):
        self.values, self.dims = values, dims


def fitted(options=LAGGED, **more):
    return AnalogousBars(**options, **more).fit(A, B)


ENTRANCES = {
    "analogous X": lambda data: AnalogousBars(**LAGGED).fit(data, B),
    "analogous Y": lambda data: AnalogousBars(**LAGGED).fit(B, data),
    "analogous both": lambda data: AnalogousBars(**LAGGED).fit(data, data),
    "analogous Y, cross": lambda data: AnalogousBars(**OF_Y).fit(PLANE, data, np.ones((40, 40))),
    "analogous clusters": lambda data: AnalogousBars(**LAGGED, output="clusters").fit(B, data),
    "graph X": lambda data: AnalogousBars(**GRAPH).fit(data, B),
    "graph Y": lambda data: AnalogousBars(**GRAPH).fit(B, data),
    "extension X": lambda data: PersistentExtension(**LAGGED, reducer=PCA(2)).fit(data),
    "extension Y": lambda data: PersistentExtension(**LAGGED).fit(A, data),
    "extension metric_y": lambda data: PersistentExtension(**OF_Y).fit(PLANE, data),
    "extension clusters": lambda d: PersistentExtension(**LAGGED, output="clusters").fit(A, d),
    "new table": lambda data: fitted().transform(data),
    "new Y": lambda data: fitted().score(B, data),
    "new samples": lambda data: fitted(output="samples").transform(data),
    "new rows of a graph": lambda data: fitted(GRAPH, output="phases").transform(data),
    "filtration": lambda data: RipsFiltration(data, **LAGGED),
    "score X": lambda d: topology_preservation_score(d, PLANE, **LAGGED, metric_y="euclidean"),
    "score Y": lambda data: topology_preservation_score(PLANE, data, **OF_Y),
    "scorer": lambda d: make_topology_scorer(**LAGGED)(FunctionTransformer(lambda _: PLANE), d),
    "embeddings X": lambda data: compare_embeddings(data, {"PCA": PCA(2)}, **LAGGED),
    "embeddings Y": lambda data: compare_embeddings(PLANE, {"other": data}, **OF_Y),
    "clusters X": lambda data: compare_clusters(data, PLANE, **LAGGED),
    "clusters Y": lambda data: compare_clusters(A, data, **LAGGED),
    "match X": lambda data: match_clusters(data, B, **LAGGED),
    "match Y": lambda data: match_clusters(B, data, **LAGGED),
    "shuffle X": lambda d: shuffle_test(AnalogousBars(**LAGGED), d, B, n_shuffles=1),
    "shuffle Y": lambda data: shuffle_test(fitted(), A, data, n_shuffles=1),
    "stability X": lambda data: stability(fitted(), data, B, n_resamples=1),
    "graph view": lambda data: PersistentExtension(**GRAPH).fit(A, data),
}
KINDS = {
    "ragged": (SPIKES, "count them in bins"),
    "dict": (dict(enumerate(SPIKES)), "count them in bins"),
    "padded": (padded(np.nan), "count them in bins"),
    "axes": (np.stack(np.hsplit(A, 6)), "join them end to end"),
    "trials": (np.hsplit(A, [100, 350]), "join them end to end"),
    "gaps": (with_gaps(A), "Fill each gap"),
    "frame": (pd.DataFrame(A.T, pd.Index(CLOCK, name="Time (s)")), "ranspose"),
}


@pytest.mark.parametrize("entrance", ENTRANCES)
def test_every_entrance_names_every_kind(entrance):
    for kind, (data, remedy) in KINDS.items():
        message = said(ENTRANCES[entrance], data)
        assert remedy in message, kind
        assert "np.stack" not in message and "nan_euclidean" not in message, kind


def test_stability_names_what_its_y_holds():
    for kind, (data, remedy) in KINDS.items():
        expected = "Give the data of the fit" if kind == "frame" else remedy
        assert expected in refusal(stability, fitted(), A, data)


def binned(units, times="times"):
    return f"np.array([np.histogram({times}, edges)[0] for times in {units}])"


LISTS, AS_FLOATS = [list(times) for times in SPIKES], "np.asarray(X, float)"
OF_PANDAS = "X.to_numpy(float, na_value=np.nan)"
TRAINS = list(map(SpikeTrain, SPIKES))
SPIKE_TIMES = {
    "arrays": (SPIKES, binned("X")),
    "lists": (LISTS, binned("X")),
    "unsorted": ([times[::-1] for times in SPIKES], binned("X")),
    "objects": (objects(SPIKES), binned("X")),
    "cells": (objects([times[:, None] for times in SPIKES])[:, None], binned("X.ravel()")),
    "dict": ({f"unit {i}": times for i, times in enumerate(SPIKES)}, binned("X.values()")),
    "trains": (TRAINS, binned("X", "times.t")),
    "group": (UserDict(enumerate(TRAINS)), binned("X.values()", "times.t")),
    "pandas": (pd.Series(SPIKES), binned("X.to_numpy()")),
    "polars": (pl.Series(LISTS), binned("X.to_numpy()")),
    "units": (pd.DataFrame({"depth": 1.0, "spikes": SPIKES}), binned("X['spikes'].to_numpy()")),
    "arrow": (pa.table({"spikes": LISTS}), binned("X['spikes'].to_numpy()")),
    "NaN": (padded(np.nan), binned(AS_FLOATS)),
    "inf": (padded(np.inf), binned(AS_FLOATS)),
    "zeros": (padded(0), binned(AS_FLOATS, "times[times != 0]")),
    "-1": (padded(-1), binned(AS_FLOATS, "times[times != -1]")),
    "sparse": (sparse.csr_array(padded(0)), binned("X.toarray()", "times[times != 0]")),
    "frame": (pd.DataFrame(padded(np.nan)), binned(OF_PANDAS)),
    "columns": (pd.DataFrame(padded(np.nan).T), binned(f"{OF_PANDAS}.T")),
    "flat": (
        np.concatenate(SPIKES),
        "np.array([np.histogram(X[units == unit], edges)[0] for unit in np.unique(units)])",
    ),
}


@pytest.mark.parametrize("form", SPIKE_TIMES)
def test_spike_times_are_binned(form):
    X, code = SPIKE_TIMES[form]
    lines = ["edges = np.linspace(start, stop, n_bins + 1)", code]
    units = np.repeat(np.arange(N_ROWS), A.sum(axis=1))
    names = {"start": 0, "stop": N_BINS / 10, "n_bins": N_BINS, "units": units}
    assert_array_equal(follow(as_x(X), lines, X=X, **names)["_"], A)


def test_units_with_one_spike_or_none():
    X = [*SPIKES, 0.55, [], None]
    counts = follow(as_x(X), binned("X", "[] if times is None else times"), X=X, edges=EDGES)["_"]
    assert_array_equal(counts, np.vstack([A, np.arange(N_BINS) == 5, 0 * A[:2]]))


def test_rising_rows_of_one_length():
    X = np.array([np.sort(_rng.choice(times, FEWEST, replace=False)) for times in SPIKES])
    message = warning(RipsFiltration, X, **LAGGED)
    assert_finds_the_loop(follow(message, binned(AS_FLOATS), X=X, edges=EDGES)["_"])
    totals = np.cumsum(np.c_[np.ones(N_ROWS), A + 0.01], axis=1)
    assert_finds_the_loop(follow(as_x(totals), "np.diff(X)", X=totals)["_"])


@pytest.mark.parametrize("is_by_time", [False, True])
def test_a_list_of_spikes(is_by_time):
    X = pd.DataFrame({"time": np.concatenate(SPIKES), "unit": np.repeat(range(40), A.sum(axis=1))})
    X = X.sort_values("time") if is_by_time else X
    code = "np.array([np.histogram(times[units == unit], edges)[0] for unit in np.unique(units)])"
    for form in (X, X.to_numpy()[:, ::-1]):
        assert_array_equal(
            follow(as_x(form), code, times=X.time, units=X.unit, edges=EDGES)["_"], A
        )


@pytest.mark.parametrize("library", [pd.DataFrame, pl.from_pandas])
@pytest.mark.parametrize("as_text", [False, True])
def test_a_table_of_spikes_with_more_columns(library, as_text):
    units = np.repeat(range(100, 140), A.sum(axis=1))
    columns = {"spike_times": np.concatenate(SPIKES), "unit_id": units, "amplitude": 1.5}
    X = pd.DataFrame(columns).astype({"unit_id": str if as_text else int})
    X = library(X.sort_values("spike_times"))
    lines = [
        "times = np.asarray(X['spike_times'])",
        "units = np.asarray(X['unit_id'])",
        "np.array([np.histogram(times[units == unit], edges)[0] for unit in np.unique(units)])",
    ]
    assert_array_equal(follow(as_x(X), lines, X=X, edges=EDGES)["_"], A)


def test_spike_times_by_trial():
    X = [[t[(start <= t) & (t < start + 20)] - start for t in SPIKES] for start in (0, 20, 40)]
    code = "np.array([[np.histogram(times, edges)[0] for times in part] for part in X])"
    X = follow(as_x(X), code, X=X, edges=EDGES[:201])["_"]
    assert_array_equal(follow(as_x(X), "np.hstack(np.asarray(X))", X=X)["_"], A)


CUBE, UNEVEN = np.stack(np.hsplit(A, 6)), np.hsplit(A, [100, 350])
MOVED = [
    "A = np.moveaxis(np.asarray(X), (series_axis, time_axis), (0, -1))",
    "A.reshape(len(A), -1)",
]
TRIALS = {
    "trials first": (CUBE, "np.hstack(np.asarray(X))"),
    "series first": (CUBE.swapaxes(0, 1), "np.asarray(X).reshape(40, -1)"),
    "time first": (CUBE.transpose(2, 0, 1), MOVED),
    "four axes": (CUBE.reshape(2, 3, N_ROWS, -1).transpose(3, 0, 2, 1), MOVED),
    "one channel": (A[:, :, None], "np.squeeze(np.asarray(X))"),
    "equal": (list(CUBE), "np.hstack(np.asarray(X))"),
    "unequal": (UNEVEN, "np.hstack(list(X))"),
    "objects": (objects(UNEVEN), "np.hstack(list(X))"),
    "frames": ([pd.DataFrame(trial.T) for trial in UNEVEN], "np.vstack(list(X)).T"),
    "dict": (dict(enumerate(CUBE)), "np.hstack(list(X.values()))"),
    "sparse": (list(map(sparse.csr_array, UNEVEN)), "scipy.sparse.hstack(list(X))"),
    "by series": (
        [np.split(row, [100, 350]) for row in A],
        "np.array([np.concatenate(list(part)) for part in X])",
    ),
    "series by name": (dict(enumerate(A)), "np.array(list(X.values()))"),
    "series as objects": (objects(A), "np.array(list(X))"),
    "unequal series": ([*A[:-1], np.r_[A[-1], 0, 1]], "np.array([row[:600] for row in X])"),
}


@pytest.mark.parametrize("form", TRIALS)
def test_trials_are_joined(form):
    X, code = TRIALS[form]
    joined = follow(as_x(X), code, X=X, scipy=scipy, series_axis=2, time_axis=0)["_"]
    assert_array_equal(joined.toarray() if sparse.issparse(joined) else joined, A)


def test_what_those_remedies_give_has_the_loop():
    assert_finds_the_loop(A)
    X = [UNEVEN[0], UNEVEN[1], np.vstack([UNEVEN[2][:, :-1], UNEVEN[2][:1, :-1]])]
    assert "keep the series that all of them have" in as_x(X)
    assert_finds_the_loop(np.hstack([trial[:N_ROWS] for trial in X]), B[:, :-1])


def test_one_series_is_placed_as_a_row():
    estimator = fitted(output="phases")
    row = follow(refusal(estimator.transform, A[3]), "np.array([X])", X=A[3])["_"]
    assert_array_equal(row, A[3:4])
    assert_array_equal(follow(as_x(A[3]), "np.array([X])", X=A[3])["_"], row)
    assert estimator.transform(row).any()


FILL = [
    f"X = {AS_FLOATS}",
    "X = np.where(np.isnan(X), np.nanmean(X, axis=1, keepdims=True), X)",
]
DROP = "X = X[~np.isnan(X).all(axis=1)]"


def nullable(values):
    return pd.DataFrame(values, dtype="Float64")


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, nullable, pl.DataFrame])
@pytest.mark.parametrize(("rows", "center"), [(A, False), (RAW, True)], ids=["counts", "raw"])
def test_gaps_are_filled(form, rows, center):
    shared = with_gaps(rows)
    scattered = np.where(np.random.default_rng(0).random(A.shape) < 0.2, np.nan, rows)
    silent = np.vstack([rows, np.full((2, N_BINS), np.nan)])
    both = np.vstack([shared, silent[-2:]])
    for gaps, lines in (
        (shared, FILL),
        (scattered, FILL),
        (silent, [FILL[0], DROP]),
        (both, [FILL[0], DROP, FILL[1]]),
    ):
        X = form(gaps)
        lines = [f"X = {OF_PANDAS}", *lines[1:]] if form is nullable else lines
        message = refusal(RipsFiltration, X, **LAGGED)
        assert message.count("X = ") == len(lines)
        assert_finds_the_loop(follow(message, lines, X=X)["X"], center=center)


def test_masked_and_infinite_bins_become_gaps():
    gaps = with_gaps(A)
    for X, lines in (
        (np.ma.masked_invalid(gaps), ["np.ma.array(X, float).filled(np.nan)"]),
        (np.nan_to_num(gaps, nan=-np.inf), [FILL[0], "np.where(np.isinf(X), np.nan, X)"]),
    ):
        assert_array_equal(follow(as_x(X), lines, X=X)["_"], gaps)


def test_gaps_in_sparse_counts():
    X = sparse.coo_array(with_gaps(A))
    code = "X = X.tocsr(); X.data[np.isnan(X.data)] = 0"
    assert_finds_the_loop(follow(as_x(X), code, X=X)["X"])


DATES = pd.date_range("2020-01-01", periods=N_BINS, freq="s")
COLUMNS = {f"unit {i}": row for i, row in enumerate(A)}
TURN = "np.asarray(X).T"
TIME_ON_ROWS = {
    "named": (pd.DataFrame(A.T).rename_axis("time_ms"), TURN),
    "clock": (pd.DataFrame(A.T, CLOCK), TURN),
    "dates": (pd.DataFrame(A.T, DATES), TURN),
    "zone": (pd.DataFrame(A.T, DATES.tz_localize("UTC")), TURN),
    "periods": (pd.DataFrame(A.T, DATES.to_period()), TURN),
    "durations": (pd.DataFrame(A.T, DATES - DATES[0]), TURN),
    "trials": (
        pd.DataFrame(A.T, pd.MultiIndex.from_product([range(6), range(100)], names=["trial", "t"])),
        TURN,
    ),
    "frame of times": (TimeFrame(A.T), TURN),
    "named axes": (NamedAxes(A.T, ("time", "unit")), TURN),
    "column": (pd.DataFrame({"Time": CLOCK} | COLUMNS), "np.asarray(X.drop(columns=['Time'])).T"),
    "column of dates": (pl.DataFrame({"at": DATES} | COLUMNS), "np.asarray(X.drop(['at'])).T"),
    "arrow": (pa.table({"t": CLOCK} | COLUMNS), "np.asarray(X.drop(['t'])).T"),
}


@pytest.mark.parametrize("form", TIME_ON_ROWS)
def test_time_on_the_rows_is_named(form):
    X, code = TIME_ON_ROWS[form]
    assert_array_equal(follow(as_x(X), code, X=X)["_"], A)


def test_rows_that_are_days():
    X = pd.DataFrame(A, pd.date_range("2020-01-01", periods=N_ROWS))
    assert_finds_the_loop(follow(as_x(X), "np.asarray(X)", X=X)["_"])


def test_real_libraries():
    nap, xr = pytest.importorskip("pynapple"), pytest.importorskip("xarray")
    for X in (nap.TsdFrame(t=CLOCK, d=A.T), xr.DataArray(A.T, dims=("time", "unit"))):
        assert_array_equal(follow(as_x(X), TURN, X=X)["_"], A)
    assert not as_x(xr.DataArray(A, {"time": CLOCK}, ("unit", "time")))
    X = nap.TsGroup({unit: nap.Ts(times) for unit, times in enumerate(SPIKES)})
    assert_array_equal(follow(as_x(X), binned("X.values()", "times.t"), X=X, edges=EDGES)["_"], A)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("turned", ["X", "Y", "XY"])
def test_shapes_that_fit_once_transposed(turned, form):
    data = {name: form(side.T if name in turned else side) for name, side in (("X", A), ("Y", B))}
    for work in (AnalogousBars(**LAGGED).fit, lambda *sets: match_clusters(*sets, **LAGGED)):
        message = refusal(work, *data.values())
        assert re.findall(r"(\w)\.T", message) == list(turned)
    data |= {name: follow(message, f"{name}.T", **data)["_"] for name in turned}
    assert_finds_the_loop(*data.values())


def test_one_view_is_transposed():
    for X, Y, code in ((A, A.T, "Y.T"), (A.T, A, "X.T")):
        message = refusal(PersistentExtension(**LAGGED).fit, X, Y)
        assert_array_equal(follow(message, code, X=X, Y=Y)["_"], A)
    assert PersistentExtension(**LAGGED).fit(A, A).matches_[0].status == "preserved"


@pytest.mark.parametrize(("form", "code"), [(np.array, TURN), (sparse.csr_array, "X.T")])
def test_too_few_columns_for_the_lag_or_the_fit(form, code):
    X = form(A.T)
    for message in (refusal(RipsFiltration, X, **lagged(50)), refusal(fitted().transform, X)):
        assert_finds_the_loop(follow(message, code, X=X)["_"])


@pytest.mark.parametrize("options", [LAGGED, GRAPH, LAGGED | {"n_landmarks": 20}])
def test_a_summary_with_no_loop_asks_about_tall_arrays(options):
    X, Y = A[:30, :300].T, B[:, :300].T[:, np.random.default_rng(0).permutation(30)]
    summary = AnalogousBars(**options, bars=1).fit(X, Y).summary()
    assert "preserved" not in summary.statuses
    assert "transpose: give X.T and Y.T" in summary


BASELINES = {
    "raw": RAW,
    "integers": RAW.astype(np.uint16),
    "sparse": sparse.csr_array(RAW),
    "offset": 0.1 * A + _rng.normal(_rng.uniform(-1, 1, (N_ROWS, 1)), 0.05, A.shape),
}


@pytest.mark.parametrize("form", BASELINES)
def test_a_summary_with_no_loop_asks_about_a_baseline(form):
    X = BASELINES[form]
    estimator = AnalogousBars(**LAGGED, bars=1).fit(X, B)
    for summary in (estimator.summary(), pickle.loads(pickle.dumps(estimator)).summary()):
        assert "A baseline in X would" in summary
    assert "A baseline in Y would" in estimator.fit(B, X).summary()
    assert TO_CENTRE in summary
    assert_finds_the_loop(X, center=True)


def test_voltages_are_warned_of():
    X = 3 * A + np.random.default_rng(0).uniform(-120, -60, (N_ROWS, 1))
    assert TO_CENTRE in warning(RipsFiltration, X, **LAGGED)
    assert_finds_the_loop(X, center=True)


def test_other_results_that_show_nothing_ask_too():
    noise = np.random.default_rng(0).normal(100, 1, A.shape)
    for result in (
        compare_clusters(noise, PLANE, **LAGGED),
        match_clusters(noise, noise[::-1], **LAGGED),
        shuffle_test(AnalogousBars(**LAGGED), RAW, B, n_shuffles=3, random_state=0),
        warning(topology_preservation_score, RAW, PLANE[:, :1], **LAGGED, **LOOPS),
    ):
        assert TO_CENTRE in str(result)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UndefinedMetricWarning)
        assert TO_CENTRE in str(compare_embeddings(RAW, {"line": PLANE[:, :1]}, **LAGGED))


def test_no_hint_where_it_cannot_help():
    rng = np.random.default_rng(0)
    noise = rng.normal(size=A.shape)
    centred = (RAW - RAW.mean(axis=1, keepdims=True)).astype(np.float32)
    for X, Y, params in (
        (rng.permuted(A, axis=1), B, {}),
        (centred, rng.permuted(B, axis=1), {}),
        (noise + 100, B, {"center": True}),
        (A + 0.1, B, {}),
    ):
        estimator = AnalogousBars(metric=NAME, metric_params={"max_lag": 3} | params, bars=1)
        summary = estimator.fit(X, Y).summary()
        assert "baseline" not in summary and "transpose" not in summary


@pytest.mark.parametrize("rate", [0.001, 0.05, 1, 200])
@pytest.mark.parametrize("shape", [(40, 600), (300, 20), (500, 4), (2, 5)])
def test_clean_counts_give_no_warning(rate, shape):
    counts = np.random.default_rng(0).poisson(rate, shape)
    for X in (counts, counts / 0.025, sparse.csr_array(counts), pd.DataFrame(counts)):
        assert not as_x(X)


def test_other_clean_series_give_no_warning():
    for X in (
        pd.DataFrame(A, columns=pd.Index(CLOCK, name="time")),
        pd.DataFrame(A, A_ANGLES),
        pd.DataFrame(A, pd.Index(A_ANGLES, name="time constant")),
        pd.DataFrame(A, pd.date_range("2020-01-01", periods=N_ROWS), DATES - DATES[0]),
        NamedAxes(A, ("unit", "time")),
        np.triu(np.ones(A.shape)),
        np.eye(*A.shape),
        RAW + 1e4 * np.arange(N_ROWS)[:, None],
        -A,
    ):
        assert not as_x(X)


def test_labels_and_other_metrics_are_read_as_before():
    labels = [f"sector {int(angle)}" for angle in A_ANGLES]
    assert len(compare_clusters(A, labels, **LAGGED).statuses_y) == 7
    assert "bins" not in refusal(RipsFiltration, SPIKES)
    estimator = PersistentExtension(**LAGGED, metric_y="euclidean")
    assert "trials" not in refusal(estimator.fit, A, CUBE)
