"""Recordings and photographs whose loops are known."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE

from skanalogous import PersistentExtension, compare_clusters, compare_embeddings
from skanalogous.homology import RipsFiltration

from .shapes import TURN, on_circle


def days(shared_data, season):
    """The 24-hour windows of the rentals, and the angle of each one's first hour."""
    hours = np.load(shared_data / "data" / "bike_rentals.npz")[season]
    windows = sliding_window_view(hours[:, 0].astype(float), 24)
    return windows, TURN * hours[: len(windows), 1] / 24


@pytest.mark.parametrize("metric", ["euclidean", "resistance"])
@pytest.mark.parametrize("season", ["spring", "autumn"])
def test_the_clock_keeps_the_day_and_leads_a_line(shared_data, season, metric):
    X, angles = days(shared_data, season)
    ways = {"clock": on_circle(angles), "plane": PCA(2), "line": angles}
    loops = compare_embeddings(X, ways, metric=metric, dimension=1)
    assert loops.statuses == {"clock": ["preserved"], "plane": ["preserved"], "line": ["lost"]}
    assert loops.scores["clock"] > loops.scores["line"] + (0.3 if season == "spring" else 0.05)
    report = compare_embeddings(X, ways, metric=metric)
    # Autumn's loop is faint, and its neighbour graph is no ring, so by default it has no column.
    assert report.statuses == (loops.statuses if season == "spring" else {way: [] for way in ways})
    assert not any(report.invented.values())
    # All three lay weekends on working days, and all score low for it. Only a loop that is judged
    # sets the line far back: to part the hours is no fault, as each is a cluster on working days.
    assert set(report.layout_statuses.values()) == {"folded"}
    times = 10 if season == "spring" else 1
    assert min(report.scores["clock"], report.scores["plane"]) > times * report.scores["line"]


@pytest.mark.parametrize("season", ["spring", "autumn"])
def test_an_hour_of_the_working_days_is_a_cluster(shared_data, season):
    X, angles = days(shared_data, season)
    labels = compare_clusters(X, X).labels_x
    n_hours = [len(set(angles[labels == group])) for group in range(labels.max() + 1)]
    assert n_hours.count(1) >= max(12, 0.75 * len(n_hours))


def test_the_phase_of_the_day_is_the_hour(shared_data):
    X, angles = days(shared_data, "spring")
    phase = RipsFiltration(X).barcode().phase(0)
    offsets = max(
        (np.exp(1j * (way * phase - angles)) for way in (1, -1)), key=lambda z: abs(z.mean())
    )
    assert np.degrees(np.abs(np.angle(offsets / offsets.mean()))).mean() <= 15


def test_the_loop_of_one_day_has_a_phase_on_that_day(shared_data):
    X, _ = days(shared_data, "spring")
    fitted = PersistentExtension(metric="resistance", bars=[5]).fit(X, X[:, :2])
    rows = np.flatnonzero(~np.isnan(fitted.barcode_x_.phase(5)))
    assert 24 <= len(rows) <= 30
    assert f"a loop of {len(rows)} of the 1,201 rows" in fitted.summary()


def test_ten_turning_objects_at_once(shared_data):
    X = np.load(shared_data / "data" / "turning_objects.npz")["X"]
    noise = np.random.default_rng(0).normal(size=(len(X), 2))
    ways = {"t-SNE": TSNE(random_state=0).fit_transform(X), "noise": noise}
    for dimension in ("auto", 1):
        report = compare_embeddings(X, ways, dimension=dimension)
        assert len(report.statuses["noise"]) >= 8
        assert report.scores["t-SNE"] > report.scores["noise"] + 0.3
