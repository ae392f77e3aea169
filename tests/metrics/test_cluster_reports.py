"""The tables and pictures of clusters."""

import pickle
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.neighbors import kneighbors_graph

from skanalogous import compare_clusters, compare_embeddings, topology_preservation_score

from ..clusters.shapes import blobs, cut, laid, ring_and_blob

plt = pytest.importorskip("matplotlib.pyplot")
pytestmark = pytest.mark.filterwarnings("error")

X, TRUTH, KEPT = blobs()
VIEWS = {"kept": KEPT, "laid": laid(KEPT, TRUTH), "cut": cut(KEPT, TRUTH == 2)}
NAMES = np.array(["ant", "<bee>", "$c_$_\now", "doe"])[TRUTH]


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def artists(ax, gid):
    return [artist for artist in ax.get_children() if artist.get_gid() == gid]


def test_the_table_of_clusters():
    report = compare_clusters(X, VIEWS["laid"], labels=NAMES)
    lines = [" ".join(line.split()) for line in str(report).splitlines()]
    assert lines[0] == f"Clusters of 450 rows: X has 4, and Y has 3. Score: {report.score:.2f}"
    assert "0 (label ant) 150 merged mixes with cluster 1 (label <bee>)" in lines
    assert "<bee> 120 merged mixes with ant" in lines
    assert "$c_$_ ow 100 preserved" in lines
    tables = ElementTree.fromstring(report._repr_html_().replace("<br>", "")).findall("table")
    assert [table.find(".//th").text for table in tables] == [
        "cluster of X",
        "cluster of Y",
        "label",
    ]


def test_a_long_table_keeps_what_went_wrong():
    truth = np.arange(1000) // 20
    points = np.random.default_rng(0).normal(size=(1000, 3)) + 100 * truth[:, None]
    report = compare_clusters(points, points - 100 * (truth[:, None] == 49))
    assert " ".join(str(report).split()).count("20 merged mixes with") == 2
    assert "20 more" in report
    report.plot().figure_.canvas.draw()


def test_the_picture_of_clusters():
    Y = VIEWS["cut"].copy()
    report = compare_clusters(X, Y, labels=NAMES)
    Y[:] = 0
    display = pickle.loads(pickle.dumps(report)).plot()
    display.figure_.canvas.draw()
    (points,), (mark,) = artists(display.ax_, "groups"), artists(display.ax_, "split")
    assert_allclose(np.sort(points.get_offsets(), axis=0), np.sort(VIEWS["cut"], axis=0))
    assert len(np.unique(points.get_facecolors(), axis=0)) == 4
    assert_allclose(np.sort(mark.get_xydata(), axis=0), [[40, 0], [40, 30]], atol=1.5)
    ax = plt.subplots()[1]
    assert report.plot(ax, legend=False).ax_ is ax


def test_the_mark_of_a_touch_is_at_the_misplaced_rows():
    points, truth, Y = blobs((450, 200, 40))
    Y[np.flatnonzero(truth == 2)[:6]] = Y[truth == 0][:6] + 0.05
    report = compare_clusters(points, Y)
    assert report.statuses[2] == "weakened"
    marks = np.vstack([line.get_xydata() for line in report.plot().ax_.lines])
    assert np.linalg.norm(marks, axis=1).min() < 4


def test_a_graph_as_y_is_drawn():
    graph = kneighbors_graph(KEPT, 15, mode="distance")
    report = compare_clusters(X, graph, metric_y="precomputed")
    assert len(artists(report.plot().ax_, "groups")[0].get_offsets()) == len(X)


def test_embeddings_of_clusters():
    report = compare_embeddings(X, VIEWS, labels=NAMES)
    assert report.best == "kept"
    for name, Y in VIEWS.items():
        alone = compare_clusters(X, Y, labels=NAMES)
        assert report.scores[name] == topology_preservation_score(X, Y)
        assert report.clusters[name].label_statuses == alone.label_statuses
        assert_array_equal(report.clusters[name].row_scores, alone.row_scores)
    assert "laid: merged labels <bee>, ant." in report
    assert "cut: split label $c_$_ ow; 2 of its clusters are invented." in report
    assert "loop" not in report
    assert "bar" not in report
    assert "loop 1" in compare_embeddings(X, VIEWS, bars=2)
    assert str(pickle.loads(pickle.dumps(report))) == str(report)
    ElementTree.fromstring(report._repr_html_().replace("<br>", ""))

    display = report.plot()
    display.figure_.canvas.draw()
    marks = {
        name: (len(artists(ax, "merged")), len(artists(ax, "split")))
        for name, ax in display.axes_.items()
    }
    assert marks == {"kept": (0, 0), "laid": (2, 0), "cut": (0, 1)}


def test_one_table_for_clusters_and_loops():
    points = ring_and_blob()
    labels = np.repeat(["cycling", "resting"], [300, 80])
    report = compare_embeddings(
        points, {"top": points[:, :2], "side": points[:, ::2]}, labels=labels
    )
    header, top, side = (" ".join(line.split()) for line in str(report).splitlines()[2:5])
    assert header == "score clusters of X labels layout loop 0 (cycling)"
    assert top.endswith("2 merged 2 merged preserved preserved")
    assert "2 preserved 2 preserved folded lost" in side
    ax = report.plot().axes_["top"]
    assert (len(artists(ax, "phases")), len(artists(ax, "merged"))) == (1, 2)


def test_an_invented_loop_among_clusters_is_told():
    angles = np.arctan2(KEPT[:, 1], KEPT[:, 0])
    hollow = np.where(
        TRUTH[:, None] == 0, 10 * np.column_stack([np.cos(angles), np.sin(angles)]), KEPT
    )
    assert "draws 1 loop that X lacks" in compare_embeddings(X, {"hollow": hollow})


def test_a_supervised_reducer_gets_its_target():
    report = compare_embeddings(X, {"LDA": LinearDiscriminantAnalysis()}, y=TRUTH)
    assert set(report.clusters["LDA"].statuses.values()) == {"preserved"}


def test_a_stated_dimension_judges_no_clusters():
    assert compare_embeddings(X, VIEWS, dimension=0).clusters == {}


def test_of_one_cluster_the_labels_are_told_and_no_faint_loop():
    blob = np.random.default_rng(0).normal(size=(200, 30))
    with pytest.warns(UndefinedMetricWarning):
        report = compare_embeddings(
            blob, {"a": blob[:, :2], "b": blob[:, :2]}, labels=blob[:, 3] > 0
        )
    assert str(report).splitlines()[2].split() == ["score", "clusters", "of", "X", "labels"]
    assert "Tied for the best score: a, b." in report
    assert "no clear loop or layout, so the scores say little." in report


@pytest.mark.parametrize("metric", ["cosine", "precomputed", "diffusion"])
def test_the_part_of_clusters_reads_y_as_compare_clusters_does(metric):
    data = cdist(X, X) if metric == "precomputed" else X
    for Y in (VIEWS["laid"], data[::-1, ::-1]):
        score = topology_preservation_score(data, Y, part="clusters", metric=metric)
        assert score == compare_clusters(data, Y, metric=metric).score
