"""The metric "lagged_correlation", against a literal loop over the lags."""

import pickle
import tracemalloc
from concurrent.futures import CancelledError
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import pdist, squareform
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.preprocessing import FunctionTransformer

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    make_topology_scorer,
    topology_preservation_score,
)
from skanalogous._checks.containers import as_dense
from skanalogous._spaces import series
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import shuffle_test, stability

from ..users import follow, refusal, space_of, warning

pytestmark = pytest.mark.filterwarnings("error")
NAME = "lagged_correlation"


def lagged(max_lag):
    return {"metric": NAME, "metric_params": {"max_lag": max_lag}}


def literal(X, Y, max_lag):
    X, Y, n = np.asarray(X, float), np.asarray(Y, float), np.shape(X)[1]
    sums = np.zeros((len(X), len(Y)))
    for lag in range(-max_lag, max_lag + 1):
        times = np.arange(max(0, -lag), min(n, n - lag))
        sums += X[:, times] @ Y[:, times + lag].T
    norms = np.outer(np.linalg.norm(X, axis=1), np.linalg.norm(Y, axis=1))
    found = 1 - np.divide(sums, norms, out=sums, where=norms > 0) / (2 * max_lag + 1)
    return np.where((X[:, None] == Y).all(axis=2), 0, found)


def population(angles, n_neurons, rng):
    """Spike counts, and each neuron's preferred angle."""
    preferred = (np.arange(n_neurons) + rng.random(n_neurons)) * 2 * np.pi / n_neurons
    rates = 0.05 + 4 * np.exp(2 * (np.cos(angles - preferred[:, None]) - 1))
    return rng.poisson(rates), preferred


_rng = np.random.default_rng(0)
HEAD = _rng.normal(0, 0.3, 600).cumsum()
(A, A_ANGLES), (B, B_ANGLES) = population(HEAD, 40, _rng), population(HEAD, 30, _rng)


@pytest.fixture
def small_tiles(monkeypatch):
    monkeypatch.setattr(series, "TILE_ROWS", 4)
    monkeypatch.setattr(series, "TILE_COLUMNS", 7)
    monkeypatch.setattr("skanalogous._checks.points.DENSE_CELLS", 0)


@pytest.mark.parametrize("max_lag", [0, 1, 6, 7, 15, 29])
@pytest.mark.parametrize("kind", ["counts", "signed"])
def test_it_is_the_literal_loop(kind, max_lag, small_tiles, monkeypatch):
    rng = np.random.default_rng(max_lag)
    rows = rng.poisson(0.3, (17, 30)) * (1 if kind == "counts" else rng.normal(size=(17, 30)))
    # Silent rows, copies and a multiple, within each set and between the two.
    rows[[2, 9, 12]], rows[[5, 14]], rows[6] = 0, rows[0], 2 * rows[0]
    X, Y = rows[:11], rows[11:]
    within, between = literal(X, X, max_lag), literal(X, Y, max_lag)
    forms = np.asarray, sparse.csr_array, sparse.coo_matrix
    for place, form in enumerate(forms):
        monkeypatch.setattr(series, "DENSE_WORK", 100 * (place % 2))
        x = space_of(form(X), NAME, {"max_lag": max_lag})
        assert_allclose(squareform(x.condensed()), within, atol=1e-13)
        assert_allclose(x.distances_from(5), within[5], atol=1e-13)
        assert_allclose(x.subset(np.array([1, 7])).condensed(), within[1, 7], atol=1e-13)
        for other in forms[:2]:
            y = space_of(other(Y), NAME, {"max_lag": max_lag})
            assert_allclose(x.between(y), between, atol=1e-13)
            assert_allclose(y.between(x), between.T, atol=1e-13)


def test_without_a_lag_it_is_the_cosine_distance():
    assert_allclose(space_of(A, NAME, {"max_lag": 0}).condensed(), pdist(A, "cosine"), atol=1e-13)


def test_it_lies_between_0_and_2_in_any_unit():
    slow = np.sin(np.linspace(0, np.pi, 5000))
    rows = np.array([slow, 3 * slow, -slow, 1e-170 * slow, 1e170 * slow, 0.1 * slow])
    for max_lag in (0, 3):
        found = squareform(space_of(rows, NAME, {"max_lag": max_lag}).condensed())
        assert not np.signbit(found).any()
        assert_allclose(found[0], [0, 0, 2, 0, 0, 0], atol=1e-5)


def test_counts_give_the_same_bits_in_any_form_and_order(small_tiles):
    counts, order = A[:9, :40], np.random.default_rng(0).permutation(9)
    expected = squareform(space_of(counts, NAME, {"max_lag": 3}).condensed())
    found = squareform(space_of(sparse.csr_array(counts[order]), NAME, {"max_lag": 3}).condensed())
    assert_array_equal(found, expected[order][:, order])


def test_it_holds_no_second_copy_and_can_be_interrupted(monkeypatch):
    space = space_of(np.random.default_rng(0).random((20, 200_000)), NAME, {"max_lag": 90_000})
    tracemalloc.start()
    space.condensed()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < space.points.nbytes / 4

    def cancel():
        raise CancelledError

    monkeypatch.setattr(series, "checkpoint", cancel)
    with pytest.raises(CancelledError):
        space.condensed()


@pytest.mark.parametrize("n_landmarks", [None, 20])
def test_both_sides_and_cross_have_one_scale(n_landmarks):
    fitted = AnalogousBars(**lagged(3), n_landmarks=n_landmarks).fit(sparse.csr_array(A), B)
    matrices = literal(A, A, 3), literal(B, B, 3), literal(A, B, 3)
    given = AnalogousBars(metric="precomputed", n_landmarks=n_landmarks).fit(*matrices)
    for estimator in (fitted, pickle.loads(pickle.dumps(fitted))):
        for name in ("barcode_x_", "barcode_y_", "barcode_cross_"):
            assert_allclose(getattr(estimator, name), getattr(given, name))
        (match,) = estimator.matches_
        assert match.status == "preserved"
        phases, truth = np.r_[match.x_phase, match.y_phase], np.r_[A_ANGLES, B_ANGLES]
        assert max(abs(np.exp(1j * (phases - sign * truth)).mean()) for sign in (1, -1)) > 0.95
    assert all(each.error_bound == np.inf for each in fitted.landmarks_.values())


def test_new_rows():
    fitted = AnalogousBars(**lagged(3), output="samples").fit(A, B)
    # A constant row is more like the others than any of the training rows is.
    new = np.vstack([B, A[:5], np.ones(A.shape[1]), np.zeros(A.shape[1])])
    cycle = A[fitted.matches_[0].x_cycle.vertices]
    assert_allclose(fitted.transform(new)[:, 0], literal(new, cycle, 3).min(axis=1))
    cosines = fitted.set_params(output="phases").transform(B)[:, 0]
    assert np.corrcoef(cosines, np.cos(fitted.matches_[0].y_phase))[0, 1] > 0.95
    again = AnalogousBars(**lagged(3)).fit(A[::2], B).transform()
    assert_allclose(fitted.set_params(output="table").transform(A[::2]), again)


@pytest.mark.parametrize("metric", ["resistance", "geodesic"])
def test_it_finds_the_neighbours_of_a_graph_metric(metric):
    found = RipsFiltration(A, metric=metric, metric_params={"metric": NAME, "max_lag": 3})
    given = RipsFiltration(literal(A, A, 3), metric=metric, metric_params={"metric": "precomputed"})
    assert len(given.barcode())
    assert_allclose(found.barcode(), given.barcode(), rtol=1e-6)


def test_every_entrance_takes_it():
    options, matrix, plane = lagged(3), literal(A, A, 3), PCA(2).fit_transform(A)
    given = {"metric": "precomputed", "metric_y": "euclidean"}
    score = topology_preservation_score(matrix, plane, **given)
    assert score > 0.7
    assert [
        topology_preservation_score(A, plane, **options, metric_y="euclidean"),
        make_topology_scorer(**options)(PCA(2).fit(A), A),
        compare_embeddings(A, {"PCA": PCA(2)}, **options).scores["PCA"],
    ] == pytest.approx([score] * 3)
    for estimator in (
        PersistentExtension(**options, reducer=PCA(2)),
        AnalogousBars(**options, clusterer=KMeans(12, random_state=0)),
        AnalogousBars(**options, n_landmarks=20, landmarks="dense"),
    ):
        assert estimator.fit(A).matches_[0].status == "preserved"
    assert stability(estimator, A, n_resamples=2, fraction=0.9, random_state=0).recurrence[0] == 1

    rng = np.random.default_rng(0)
    groups = rng.poisson(np.repeat(3 * np.kron(np.eye(3), np.ones(40)), 30, axis=0))
    labels = compare_clusters(groups, PCA(2), **options).labels_x
    assert sorted(map(tuple, labels.reshape(3, 30))) == [(k,) * 30 for k in range(3)]


def test_silent_rows_change_no_loop_and_are_named():
    quiet = AnalogousBars(**lagged(3)).fit(np.vstack([A, 0 * A[:2]]), B)
    plain = AnalogousBars(**lagged(3)).fit(A, B)
    assert_allclose(quiet.barcode_x_, plain.barcode_x_)
    assert_allclose(quiet.barcode_cross_, plain.barcode_cross_)
    assert_allclose(quiet.barcode_x_.phase(0)[:-2], plain.barcode_x_.phase(0), atol=1e-9)
    assert quiet.matches_[0].status == "preserved"
    assert "X has only zeros in 2 of its 42 rows" in quiet.summary()
    assert not len(AnalogousBars(**lagged(3)).fit(0 * A, B).barcode_x_)


@pytest.mark.parametrize(
    ("params", "message"),
    [
        (None, 'Put it in metric_params, as in {"max_lag": 5}'),
        ({"max_lag": 3, "p": 2}, "metric_params has ['p']"),
        ({"max_lag": 3, "centre": True}, 'takes only "max_lag" and "center"'),
        ({"max_lag": 3, "center": "mean"}, "Give True to remove the mean of each row"),
        ({"max_lag": -1}, "Give a whole number of columns"),
        ({"max_lag": 2.5}, "Give a whole number of columns"),
        ({"max_lag": True}, "Give a whole number of columns"),
        ({"max_lag": 600}, "reaches beyond the series, since X has 600 columns"),
    ],
)
def test_bad_parameters(params, message):
    assert message in refusal(RipsFiltration, A, metric=NAME, metric_params=params)


def test_bad_data():
    estimator = AnalogousBars(**lagged(3))
    assert "X have 600 columns and those of Y 599" in refusal(estimator.fit, A, B[:, 1:])
    assert "all of one length" in refusal(estimator.fit, [[0, 1, 0, 1, 1], [1, 0, 1, 0]])
    assert "expecting 600 features" in refusal(estimator.fit(A, B).transform, A[:, 1:])
    assert "Use metrics.shuffle_test" in refusal(lambda: estimator.barcode_x_.pvalues)
    assert "metric_y_params" in refusal(PersistentExtension(metric_y=NAME).fit, A)

    plane = PCA(2).fit_transform(A)
    assert "looks like an embedding" in warning(PersistentExtension(**lagged(1)).fit, A, plane)
    message = refusal(PersistentExtension(**lagged(3)).fit, A, plane)
    remedy = {"metric_y": follow(message, 'metric_y="euclidean"')["metric_y"]}
    assert PersistentExtension(**lagged(3), **remedy).fit(A, plane).score() > 0.7


def test_the_authors_recordings(shared_data):
    spikes, theirs = (
        np.load(shared_data / "reference" / f"neural_V1_AL{end}.npz") for end in ("_spikes", "")
    )
    X, Y = spikes["X"], spikes["Y"]
    x, y = (space_of(counts, NAME, {"max_lag": 50}) for counts in (X, Y))
    for found, expected in (
        (x.condensed(), squareform(theirs["DX"], checks=False)),
        (y.condensed(), squareform(theirs["DY"], checks=False)),
        (x.between(y), theirs["cross"]),
    ):
        # They divide the sum over the 101 lags by about 33.
        assert_allclose(1 - (1 - found) * 101 / 33, expected, rtol=0, atol=0.02)
    fitted = AnalogousBars(**lagged(50)).fit(X, Y)
    assert len(fitted.barcode_cross_) == 2
    assert fitted.summary().statuses == ["lost", "preserved"]
    assert "metrics.shuffle_test tells it from noise" in fitted.summary()
    test = shuffle_test(fitted, X, Y, n_shuffles=99, random_state=0)
    assert test.pvalues["X"][fitted.matches_[1].x_bar] <= 0.01


CENTRED = {"max_lag": 3, "center": True}
RAW_A, RAW_B = (50 * side + _rng.uniform(200, 2000, (len(side), 1)) for side in (A, B))


def literal_centred(X, Y, max_lag):
    """With exact means, so that a constant row is exactly zero."""

    def centred(row):
        exact = list(map(Fraction, map(float, row)))
        mean = sum(exact) / len(exact)
        return [float(value - mean) for value in exact]

    x, y = (np.array(list(map(centred, rows))) for rows in (X, Y))
    found = np.ones((len(x), len(y)))
    for i, j in np.ndindex(found.shape):
        middle, norms = x.shape[1] - 1, np.linalg.norm(x[i]) * np.linalg.norm(y[j])
        if np.array_equal(X[i], Y[j]):
            found[i, j] = 0
        elif norms:
            by_lag = np.correlate(x[i], y[j], "full")[middle - max_lag : middle + max_lag + 1]
            found[i, j] = 1 - by_lag.mean() / norms
    return found


@pytest.mark.parametrize("max_lag", [0, 1, 7, 29])
@pytest.mark.parametrize("baseline", [0, -70.1, 1e11])
def test_centred_it_is_the_literal_loop(baseline, max_lag, small_tiles, monkeypatch):
    rng = np.random.default_rng(max_lag)
    rows = rng.poisson(0.4, (17, 30)) * rng.random((17, 30))
    rows[::2] += baseline
    # Silent and constant rows, copies, a row that is moved up, and one that is upside down.
    rows[[1, 12]], rows[[3, 13]], rows[9] = 0, 0.1, 1e20 / 3
    rows[[5, 14]], rows[6], rows[15] = rows[0], rows[0] + 2, -rows[0]
    X, Y, params = rows[:11], rows[11:], {"max_lag": max_lag, "center": True}
    within, between = literal_centred(X, X, max_lag), literal_centred(X, Y, max_lag)
    for form, work in product((np.asarray, sparse.csr_array, sparse.coo_matrix), (0, 100)):
        monkeypatch.setattr(series, "DENSE_WORK", work)
        x = space_of(form(X), NAME, params)
        assert sparse.issparse(x.rows.values) == (form is not np.asarray)
        assert_allclose(squareform(x.condensed()), within, atol=1e-12)
        assert_allclose(x.distances_from(5), within[5], atol=1e-12)
        assert_allclose(x.subset(np.array([2, 7])).condensed(), within[2, 7], atol=1e-12)
        assert_array_equal(as_dense(x.points), X)
        for other in (np.asarray, sparse.csr_array):
            y = space_of(other(Y), NAME, params)
            assert_allclose(x.between(y), between, atol=1e-12)
            assert_allclose(y.between(x), between.T, atol=1e-12)


def test_centred_without_a_lag_it_is_the_correlation_distance_in_any_unit():
    expected = pdist(A, "correlation")
    assert expected.max() > 1.2
    for unit in (1, 1e-170, 1e170):
        found = space_of(unit * RAW_A, NAME, {"max_lag": 0, "center": np.True_}).condensed()
        assert_allclose(found, expected, atol=1e-12)


def test_centring_keeps_sparse_rows_sparse(monkeypatch):
    monkeypatch.setattr("skanalogous._checks.points.DENSE_CELLS", 0)
    rng, shape = np.random.default_rng(0), (20, 500_000)
    cells = tuple(rng.integers(length, size=5000) for length in shape)
    space = space_of(sparse.csr_array((np.ones(5000), cells), shape), NAME, CENTRED)
    tracemalloc.start()
    space.condensed()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * shape[0] * shape[1] / 4


def test_centring_is_part_of_what_a_space_is():
    plain, off, centred = (
        space_of(RAW_A, NAME, {"max_lag": 3} | extra)
        for extra in ({}, {"center": False}, {"center": True})
    )
    # These are the settings that earlier releases stored.
    assert off.settings == {"max_lag": 3}
    assert plain.equals(off) and plain.cache_key() == off.cache_key()
    assert not plain.equals(centred) and plain.cache_key() != centred.cache_key()
    assert_array_equal(pickle.loads(pickle.dumps(centred)).condensed(), centred.condensed())


@pytest.mark.parametrize("n_landmarks", [None, 20])
def test_fits_pickles_and_new_rows_are_centred(n_landmarks):
    fitted = AnalogousBars(metric=NAME, metric_params=CENTRED, n_landmarks=n_landmarks, bars=1)
    fitted.set_params(output="samples").fit(RAW_A, RAW_B)
    matrices = [literal_centred(*pair, 3) for pair in ((A, A), (B, B), (A, B))]
    given = AnalogousBars(metric="precomputed", n_landmarks=n_landmarks).fit(*matrices)
    for estimator in (fitted, pickle.loads(pickle.dumps(fitted))):
        for name in ("barcode_x_", "barcode_y_", "barcode_cross_"):
            assert_allclose(getattr(estimator, name), getattr(given, name))
        (match,) = estimator.matches_
        phases, truth = np.r_[match.x_phase, match.y_phase], np.r_[A_ANGLES, B_ANGLES]
        assert max(abs(np.exp(1j * (phases - sign * truth)).mean()) for sign in (1, -1)) > 0.95
        nearest = matrices[2][match.x_cycle.vertices].min(axis=0)
        assert_allclose(estimator.transform(RAW_B - 5000)[:, 0], nearest)


def test_scores_shuffles_and_subsamples_are_centred():
    options, line = {"metric": NAME, "metric_params": CENTRED}, A_ANGLES[:, None]
    reducer = FunctionTransformer(lambda _: line)
    with pytest.warns(UserWarning, match="A baseline in X"):
        assert make_topology_scorer(**lagged(3), dimension=1)(reducer, RAW_A) > 0.9
    # The scorer has now kept its view of the same rows without centring.
    assert make_topology_scorer(**options, dimension=1)(reducer, RAW_A) < 0.1
    by_hand = [side - side.mean(axis=1, keepdims=True) for side in (RAW_A, RAW_B)]
    results = []
    for settings, data in ((options, (RAW_A, RAW_B)), (lagged(3), by_hand)):
        fitted = AnalogousBars(**settings, bars=1).fit(*data)
        test = shuffle_test(fitted, *data, n_shuffles=5, random_state=0)
        again = stability(fitted, *data, n_resamples=2, fraction=0.9, random_state=0)
        assert again.recurrence[0] == 1
        results.append(np.r_[test.null_distribution["cross"], again.scores])
    assert_allclose(*results)


def test_centring_finds_the_neighbours_of_a_graph_metric():
    found = RipsFiltration(RAW_A, metric="geodesic", metric_params={"metric": NAME, **CENTRED})
    matrix = literal_centred(A, A, 3)
    given = RipsFiltration(matrix, metric="geodesic", metric_params={"metric": "precomputed"})
    assert len(given.barcode())
    assert_allclose(found.barcode(), given.barcode(), rtol=1e-6)


def test_constant_rows_are_named_and_leave_the_loop():
    X = np.vstack([RAW_A, np.full((2, A.shape[1]), [[0.1], [700]])])
    fitted = AnalogousBars(metric=NAME, metric_params=CENTRED, bars=1).fit(X, RAW_B)
    assert fitted.matches_[0].status == "preserved"
    assert "X is constant in 2 of its 42 rows" in fitted.summary()
