"""Phases for every row and for new ones, under landmarks and under every kind of metric."""

import pickle

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.neighbors import NearestNeighbors

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._runtime.facade import core_of

from .shapes import TURN, degrees_apart, error, on_circle, ring

pytestmark = pytest.mark.filterwarnings("error")

POINTS, ANGLES = ring(700, 0.05)
X, NEW = POINTS[:600], POINTS[600:]
CUT = on_circle(0.6 * ((ANGLES[:600] - 1) % TURN))


def as_input(metric):
    """The training and the new rows, as the metric takes them."""
    if metric == "connectivity":
        search = NearestNeighbors(n_neighbors=20).fit(X)
        return search.kneighbors_graph(), search.kneighbors_graph(NEW)
    return (cdist(X, X), cdist(NEW, X)) if metric == "precomputed" else (X, NEW)


@pytest.mark.parametrize("n_landmarks", [None, 120])
@pytest.mark.parametrize(
    "metric",
    ["euclidean", "cosine", "precomputed", "resistance", "diffusion", "geodesic", "connectivity"],
)
def test_every_metric(metric, n_landmarks):
    train, new = as_input(metric)
    options = {"metric": metric, "metric_y": "euclidean", "n_landmarks": n_landmarks, "bars": 1}
    estimator = PersistentExtension(output="phases", **options).fit(train, Y=X)
    (match,) = estimator.matches_
    cosines, sines = pickle.loads(pickle.dumps(estimator)).transform(new).T
    assert np.hypot(cosines, sines).min() > 0.99
    assert not np.isnan(match.x_phase).any()
    assert error(np.append(match.x_phase, np.arctan2(sines, cosines)), ANGLES) < 10
    assert (
        np.median(degrees_apart(np.arctan2(sines, cosines), match.x_phase[cdist(NEW, X).argmin(1)]))
        < 3
    )
    assert np.median(degrees_apart(match.x_phase, match.y_phase)) < 10
    assert len(match.tears) == len(match.pinches) == 0

    (pair,) = PersistentExtension(**options).fit(train, CUT).matches_[0].tears
    assert degrees_apart(ANGLES[pair], 1).max() < 15


@pytest.mark.parametrize("landmarks", ["dense", "random"])
def test_outliers_that_no_landmark_is_near_have_no_phase(landmarks):
    points, angles = ring(3000, 0.05)
    points[1:4] += 50
    estimator = PersistentExtension(n_landmarks=100, landmarks=landmarks).fit(points)
    phase = estimator.barcode_x_.phase(0)
    assert np.flatnonzero(np.isnan(phase)).tolist() == [1, 2, 3]
    assert error(phase, angles) < 4


def test_two_sets_on_landmarks_share_a_frame():
    Y, y_angles = ring(500, 0.05, seed=1)
    estimator = AnalogousBars(n_landmarks=60).fit(X, Y)
    (match,) = estimator.matches_
    assert error(estimator.barcode_cross_.dual.phase(0), y_angles) < 6
    assert error(np.append(match.x_phase, match.y_phase), np.append(ANGLES[:600], y_angles)) < 4


def test_a_fit_that_kept_nothing_of_the_other_rows_says_so():
    barcode = PersistentExtension(n_landmarks=50).fit(X).barcode_x_
    core_of(barcode).complex.nearest_landmarks = None
    with pytest.raises(ValueError, match=r"no landmarks cannot be given a phase.*Fit again"):
        barcode.phase(0)
