"""PhaseDisplay draws what the match says."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous.plot import CycleDisplay, MatchingDisplay, PhaseDisplay

from ..metrics.test_compare_embeddings import _close_figures, artists, plt  # noqa: F401
from ..phases.shapes import on_circle, populations, ring

pytestmark = pytest.mark.filterwarnings("error")

X, ANGLES = ring()


def drawn(estimator, **options):
    display = PhaseDisplay.from_estimator(estimator, **options)
    display.figure_.canvas.draw()
    return display


@pytest.mark.parametrize(
    ("kind", "Y"),
    [("tear", on_circle(0.6 * ANGLES)), ("pinch", np.column_stack([X[:, 0], X.prod(axis=1)]))],
)
def test_both_views_take_the_selected_phase_and_the_marks(kind, Y):
    estimator = PersistentExtension().fit(X, Y)
    (match,) = estimator.matches_
    display = drawn(estimator)
    for side, points in {"X": X, "Y": Y}.items():
        (cloud,) = artists(display.axes_[side], "phases")
        assert_allclose(cloud.get_offsets(), points)
        assert_allclose(cloud.get_array(), match.x_phase)
        assert_allclose(cloud.cmap(0.0), cloud.cmap(1.0))
        (mark,) = artists(display.axes_[side], kind)
        assert_allclose(mark.get_xydata(), points[np.vstack([match.tears, match.pinches])[0]])
    assert display.legend_.get_texts()[1].get_text().startswith(kind)


def test_phase_against_phase():
    estimator = PersistentExtension().fit(X, on_circle(2 * ANGLES))
    (match,) = estimator.matches_
    ax = drawn(estimator, phase_plot=True).axes_["phases"]
    assert_allclose(artists(ax, "phases")[0].get_offsets().T, [match.x_phase, match.y_phase])
    assert ax.get_title() == "winding 2"
    ax = drawn(PersistentExtension().fit(X, X[:, 0]), phase_plot=True).axes_["phases"]
    assert ax.texts[0].get_text() == "no partner in Y"


def test_two_sets_take_their_own_phases():
    estimator = AnalogousBars(metric="precomputed").fit(*populations(0)[0])
    panels = drawn(estimator, phase_plot=True, cmap="twilight").axes_
    assert_allclose(artists(panels["Y"], "phases")[0].get_array(), estimator.matches_[0].y_phase)
    x, y = artists(panels["phases"], "phases")[0].get_offsets().T
    assert np.cos(x - y).mean() > 0.95


def test_rows_without_a_phase_are_grey_also_in_three_dimensions():
    far = np.pad(np.vstack([X, X[:5] + 20]), [(0, 0), (0, 1)])
    ax = drawn(PersistentExtension(bars=1).fit(far)).axes_["X"]
    assert ax.name == "3d"
    assert len(artists(ax, "points")[0].get_offsets()) == 5
    ax = drawn(PersistentExtension().fit(X[:, :1])).axes_["X"]
    assert len(artists(ax, "points")[0].get_offsets()) == len(X)


def test_under_landmarks_given_coordinates_are_all_coloured():
    ax = drawn(PersistentExtension(n_landmarks=40).fit(X), X=X).axes_["X"]
    assert len(artists(ax, "phases")[0].get_array()) == len(X)


def test_a_real_loop_is_shown_before_noise():
    estimator = PersistentExtension(bars=[*range(9, 0, -1), 0]).fit(ring(300, 0.08)[0])
    assert drawn(estimator).match is estimator.matches_[9]
    first_key = MatchingDisplay.from_estimator(estimator).legend_.get_texts()[0]
    assert first_key.get_text().startswith("X bar 0 ")


@pytest.mark.parametrize("display", [CycleDisplay, PhaseDisplay])
def test_coordinates_in_another_order_are_refused(display):
    frame = pd.DataFrame(X)
    estimator = PersistentExtension().fit(frame)
    with pytest.raises(ValueError, match="The index of Y is not that of the fitted rows"):
        display.from_estimator(estimator, Y=frame.sort_values(0))
    display.from_estimator(estimator, Y=frame.sort_values(0).loc[frame.index])
