"""Data that comes after a fit is held to the labels that the fit saw."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.neighbors import kneighbors_graph

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous.datasets import make_circle
from skanalogous.plot import CycleDisplay

from ..users import refusal

pytestmark = pytest.mark.filterwarnings("error")
RING = make_circle(60, n_features=3, random_state=0)
NAMES = [f"cell {i}" for i in range(60)]
FRAMES = {
    "euclidean": pd.DataFrame(RING),
    "precomputed": pd.DataFrame(cdist(RING, RING)),
    "connectivity": pd.DataFrame(kneighbors_graph(RING, 10).toarray(), NAMES, NAMES),
}


@pytest.mark.parametrize("metric", FRAMES)
def test_new_rows_with_columns_in_another_order(metric):
    frame = FRAMES[metric]
    fitted = PersistentExtension(metric=metric, output="samples").fit(frame)
    reordered = frame.iloc[:5, ::-1]
    assert "in the fitted order" in refusal(fitted.transform, reordered)
    assert_array_equal(fitted.transform(reordered[frame.columns]), fitted.transform(frame[:5]))


def test_other_integer_labels_on_columns_go_by_position():
    fitted = PersistentExtension().fit(pd.DataFrame(RING, columns=[1, 2, 3]))
    assert fitted.score(pd.DataFrame(RING)) == 1
    assert "in the fitted order" in refusal(fitted.score, pd.DataFrame(RING, columns=[3, 2, 1]))


def test_a_new_cross_is_held_to_the_fitted_y():
    Y = pd.DataFrame(RING[:40], NAMES[:40])
    cross = pd.DataFrame(cdist(RING, Y), columns=Y.index)
    fitted, reordered = AnalogousBars().fit(RING, Y, cross), cross.iloc[:, ::-1]
    assert "the fitted Y's index" in refusal(fitted.score, RING, cross=reordered)
    assert fitted.score(RING, cross=reordered[Y.index]) == fitted.score()


@pytest.mark.parametrize("side", ["X", "Y"])
def test_coordinates_for_a_plot_of_two_sets(side):
    frames = {"X": pd.DataFrame(RING, NAMES), "Y": pd.DataFrame(RING[20:], NAMES[20:])}
    fitted, frame = AnalogousBars().fit(*frames.values()), frames[side]
    draw = CycleDisplay.from_estimator
    assert f"The index of {side}" in refusal(draw, fitted, **{side: frame[::-1]})
    assert "cannot be drawn" in refusal(draw, fitted, **{side: frame * np.nan})
    pytest.importorskip("matplotlib.pyplot").close(draw(fitted, **{side: frame}).figure_)
