"""The words, places, marks and row scores of folds and tears."""

import pickle
import re

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.decomposition import PCA
from sklearn.exceptions import UndefinedMetricWarning

from skanalogous import PersistentExtension, compare_embeddings

from ..clusters.shapes import beads
from ..sweeps import sweep
from .shapes import harmed, lineage, noisy_blobs, roll

X, Y, LABELS = lineage(0)
HARMED = harmed(Y, LABELS)
TIME = Y[:, 0]
WAYS_AROUND = (1, 1), (0.85, 0.85), (1, 2)


@pytest.fixture(scope="module")
def report():
    return compare_embeddings(X, {"good": Y} | HARMED, labels=LABELS)


@pytest.mark.parametrize("seed", sweep(range(5)))
def test_each_harm_has_its_word(seed):
    points, good, labels = lineage(seed)
    found = compare_embeddings(points, {"good": good} | harmed(good, labels))
    assert found.layout_statuses == {
        "good": "preserved",
        "grafted": "torn",
        "reversed": "torn",
        "torn off": "torn",
        "overlaid": "folded",
        "shuffled": "scrambled",
    }
    assert found.best == "good"


def test_places_go_by_the_labels(report):
    lines = str(report).splitlines()
    assert lines[2].split()[-1] == "layout"
    for name in ("grafted", "reversed", "torn off"):
        assert f"{name}: pulls neighbours apart: label red from stem." in lines
    assert "overlaid: lays distant rows on each other: label red on white" in report
    assert "shuffled: scrambles the rows of label red." in lines
    assert "say little" not in report
    assert "label red from stem" in report._repr_html_()
    assert str(pickle.loads(pickle.dumps(report))) == str(report)


@pytest.mark.parametrize("labels", [None, np.where(TIME > 14, 0, -1)], ids=["none", "elsewhere"])
def test_places_without_labels_go_by_rows(labels):
    def rows_named(name, phrase):
        text = str(compare_embeddings(X, {name: HARMED[name]}, labels=labels))
        return [
            int(row) for row in re.search(rf"{phrase}, such as rows (\d+) and (\d+)", text).groups()
        ]

    assert np.abs(TIME[rows_named("grafted", "apart")] - 11).max() < 2.5
    rows = rows_named("overlaid", "each other")
    assert np.ptp(TIME[rows]) > 7 > 1 > np.ptp(HARMED["overlaid"][rows, 0])


def test_row_scores_are_low_at_the_harm_alone(report):
    scores = {name: found.row_scores for name, found in report.clusters.items()}
    assert scores["good"].mean() > 0.99
    assert scores["overlaid"][(TIME < 8) | (TIME > 21)].mean() < 0.65
    assert scores["overlaid"][(TIME > 12) & (TIME < 16)].mean() > 0.9
    assert scores["grafted"][np.abs(TIME - 11) < 0.5].mean() < 0.8
    assert scores["grafted"][np.abs(TIME - 11) > 4].mean() > 0.97
    assert scores["shuffled"][TIME < 10].mean() < 0.6 < 0.95 < scores["shuffled"][TIME > 14].mean()


def marks(ax, kind):
    return [line.get_xydata() for line in ax.lines if line.get_gid() == kind]


def test_the_figure_marks_the_places(report):
    display = report.plot()
    assert not display.axes_["good"].lines
    (tear,) = marks(display.axes_["grafted"], "tear")
    assert np.abs(TIME[cdist(tear, HARMED["grafted"]).argmin(axis=1)] - 11).max() < 2.5
    assert np.vstack(marks(display.axes_["overlaid"], "fold"))[:, 0].min() > 17
    assert np.vstack(marks(display.axes_["shuffled"], "fold"))[:, 0].max() < 12
    assert "layout: folded" in display.axes_["overlaid"].get_title()
    display.figure_.canvas.draw()


def test_data_in_one_piece_is_coloured_by_patches():
    points, chart = roll(0)
    display = compare_embeddings(points, {"flat": chart}).plot()
    (drawn,) = display.ax_.collections
    colours = np.unique(drawn.get_facecolors(), axis=0, return_inverse=True)[1].ravel()
    nearest = np.argsort(cdist(drawn.get_offsets(), drawn.get_offsets()))[:, 1]
    assert colours.max() >= 10
    assert np.mean(colours == colours[nearest]) > 0.9
    assert "lie together in X" in display.legend_.get_texts()[-1].get_text()


def test_noise_in_place_of_noise_is_not_called_preserved():
    points, _, drawn = noisy_blobs(0)
    noise = np.random.default_rng(1).normal(size=drawn.shape)
    found = compare_embeddings(points, {"drawn": drawn, "noise": noise})
    assert found.layout_statuses == {"drawn": "preserved", "noise": "scrambled"}


def test_the_word_agrees_with_that_of_a_damaged_loop():
    turn = np.linspace(0, 2 * np.pi, 180, endpoint=False)
    ring, torn, crossed = (np.c_[np.cos(a * turn), np.sin(b * turn)] for a, b in WAYS_AROUND)
    found = compare_embeddings(ring, {"ring": ring, "torn": torn, "crossed": crossed})
    assert found.layout_statuses == {"ring": "preserved", "torn": "torn", "crossed": "folded"}
    assert "pulls" not in found and "lays" not in found


def test_a_projection_that_folds_is_not_said_to_tear():
    points, _ = roll(0)
    found = compare_embeddings(points, {k: points[:, [k]] for k in range(3)})
    assert set(found.layout_statuses.values()) == {"folded"}
    assert "pulls" not in found


def test_the_beads_of_a_kept_loop_are_not_torn():
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, 900)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    found = compare_embeddings(ring, {"beads": beads(angles)})
    assert (found.statuses, found.layout_statuses) == (
        {"beads": ["preserved"]},
        {"beads": "preserved"},
    )


@pytest.mark.parametrize("rows", [slice(None), slice(200)], ids=["all", "a fold"])
def test_principal_components_get_no_advice_to_scale_them(rows):
    def advice(points):
        with pytest.warns(UndefinedMetricWarning) as caught:
            PersistentExtension().fit(points[rows], Y[rows]).score()
        return str(caught[0].message)

    assert "scale the columns" not in advice(PCA().fit_transform(X))
    assert "scale the columns" in advice(X[:, ::-1])
