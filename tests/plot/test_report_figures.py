"""The figure of a report: its choice of colours, its legend of many groups, and its far rows."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist, pdist

from skanalogous import compare_clusters, compare_embeddings, match_clusters
from skanalogous._drawing.coordinates import FlatView
from skanalogous._drawing.embeddings import EmbeddingPanel, EmbeddingsDisplay
from skanalogous._drawing.far import far_rows

from ..clusters.shapes import blobs, laid
from ..metrics.test_compare_embeddings import _close_figures, artists, plt  # noqa: F401
from ..phases.shapes import on_circle, ring
from ..sweeps import sweep
from ..users import follow, refusal
from .test_text_and_styles import assert_fits, matplotlib

pytestmark = pytest.mark.filterwarnings("error")

X, TRUTH, KEPT = blobs()
HALVES = np.where(TRUTH < 2, "left", "right")
RING, ANGLES = ring()


def colours_by_row(ax, Y):
    (drawn,) = artists(ax, "groups")
    return drawn.get_facecolors()[cdist(Y, drawn.get_offsets()).argmin(axis=1)]


def assert_coloured_as(colours, groups):
    n_pairs = len(np.unique(np.c_[colours, np.unique(groups, return_inverse=True)[1]], axis=0))
    assert n_pairs == len(np.unique(colours, axis=0)) == len(np.unique(groups))


def entries(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def written(ax):
    return " ".join(" ".join(text.get_text() for text in ax.texts).split())


@pytest.mark.parametrize("Y", [KEPT, None], ids=["one", "several"])
def test_clusters_and_labels_give_the_colours(Y):
    if Y is None:
        report = compare_embeddings(X, {"kept": KEPT}, labels=HALVES)
    else:
        report = compare_clusters(X, Y, labels=HALVES)
    titles = set()
    for choice, groups in ((None, HALVES), ("label", HALVES), ("cluster", TRUTH)):
        ax = report.plot(color_by=choice).ax_
        assert_coloured_as(colours_by_row(ax, KEPT), groups)
        assert entries(ax) == [*map(str, np.unique(groups))]
        assert ax.get_legend().get_title().get_text() == (choice or "label")
        titles.add(ax.get_title())
    assert len(titles) == 1


def test_a_clustering_is_coloured_by_itself_or_by_the_labels():
    report = compare_clusters(KEPT, TRUTH % 3, labels=HALVES)
    for choice, groups in (("cluster", TRUTH % 3), ("label", HALVES)):
        assert_coloured_as(colours_by_row(report.plot(color_by=choice).ax_, KEPT), groups)
    assert artists(report.plot(color_by="row_score").ax_, "row scores")


def test_a_loop_can_be_coloured_in_every_way():
    torn = on_circle(0.6 * ANGLES)
    report = compare_embeddings(RING, {"torn": torn}, labels=ANGLES < 3)
    gids = {"phase": "phases", "label": "groups", "cluster": "groups", "row_score": "row scores"}
    for choice, gid in gids.items():
        ax = report.plot(color_by=choice).ax_
        assert [each.get_gid() for each in ax.collections] == [gid]
        assert artists(ax, "tear")
    assert_coloured_as(colours_by_row(report.plot(color_by="label").ax_, torn), ANGLES < 3)


def test_the_rows_to_distrust_are_on_top_and_share_one_scale():
    moved, rows = KEPT.copy(), np.flatnonzero(TRUTH == 3)[:3]
    moved[rows] -= [60, 0]
    report = compare_embeddings(X, {"moved": moved, "laid": laid(KEPT, TRUTH), "kept": KEPT})
    display = report.plot(color_by="row_score")
    display.figure_.canvas.draw()
    assert_fits(display.figure_)
    assert sum(len(ax.child_axes) for ax in display.axes_.values()) == 1
    for name, ax in display.axes_.items():
        (drawn,) = ax.collections
        assert drawn.get_clim() == (0, 1)
        of_dots = cdist(drawn.get_offsets(), report.embeddings[name]).argmin(axis=1)
        assert_array_equal(drawn.get_array(), report.clusters[name].row_scores[of_dots])
    (drawn,) = display.ax_.collections
    assert {*map(tuple, drawn.get_offsets()[-3:])} == {*map(tuple, moved[rows])}
    assert drawn.get_sizes()[-3:].min() > 2 * np.median(drawn.get_sizes())
    lightness = drawn.get_facecolors()[:, :3].mean(axis=1)
    assert lightness[-3:].max() < 0.6 * np.median(lightness)
    assert report.plot(color_by="row_score", cmap="magma").ax_.collections[0].cmap.name == "magma"


def test_a_choice_that_the_report_lacks_is_refused_with_a_remedy():
    for report in (compare_clusters(X, KEPT), compare_embeddings(X, {"kept": KEPT})):
        assert "'row_score'" in refusal(report.plot, color_by="score")
        assert "is not valid" in refusal(report.plot, color_by=TRUTH)
        for choice, remedy in (("label", 'color_by="cluster"'), ("phase", "color_by=None")):
            n_figures = len(plt.get_fignums())
            message = refusal(report.plot, color_by=choice)
            assert len(plt.get_fignums()) == n_figures
            display = report.plot(color_by=follow(message, remedy)["color_by"])
            assert artists(display.ax_, "groups")
    of_bars = compare_embeddings(RING, {"same": RING}, dimension=1)
    dimension = follow(refusal(of_bars.plot, color_by="row_score"), 'dimension="auto"')["dimension"]
    compare_embeddings(RING, {"same": RING}, dimension=dimension).plot(color_by="row_score")


@cache
def islands(n, size=20):
    """Points on a grid of n islands, and a long name for each row's."""
    truth = np.arange(n * size) % n
    points = np.random.default_rng(0).normal(size=(len(truth), 2)) + 30 * np.c_[divmod(truth, 6)]
    return points, np.array([f"a customer's request about the topic {t:03}" for t in truth])


PLACES = {
    "new": lambda: None,
    "own": lambda: plt.subplots()[1],
    "constrained": lambda: plt.subplots(layout="constrained")[1],
    "tight": lambda: plt.subplots(layout="tight")[1],
    "left": lambda: plt.subplots(1, 2, figsize=(11, 4))[1][0],
}


@pytest.mark.parametrize("place", sweep(PLACES, ["new", "own"]))
def test_thirty_labels_are_told_apart_and_listed(place):
    points, labels = islands(30)
    ax = compare_clusters(points, points, labels=labels).plot(PLACES[place]()).ax_
    ax.figure.canvas.draw()
    assert_fits(ax.figure)
    assert not any(ax.get_legend().get_window_extent().overlaps(a.bbox) for a in ax.figure.axes[1:])
    colours = colours_by_row(ax, points)
    assert_coloured_as(colours, labels)
    # No colour is nearer to another than two of matplotlib's own are.
    assert pdist(colours[:30]).min() == pdist(colours[:18]).min()
    tags = {tag.get_text(): tag.xy for tag in artists(ax, "tag")}
    assert len(entries(ax)) == len(tags) == 30
    for entry, handle in zip(entries(ax), ax.get_legend().legend_handles, strict=True):
        row = cdist([tags[entry.partition(":")[0]]], points).argmin()
        assert entry[-3:] == labels[row][-3:]
        assert_allclose(matplotlib.colors.to_rgba(handle.get_color()), colours[row])


@pytest.mark.parametrize(("n", "size"), [(60, None), (30, (3, 2.5))])
def test_a_legend_counts_the_smallest_labels_that_it_leaves_out(n, size):
    points, labels = (each[:-5] for each in islands(n))
    ax = size and plt.subplots(figsize=size)[1]
    ax = compare_clusters(points, points, labels=labels).plot(ax).ax_
    ax.figure.canvas.draw()
    assert_fits(ax.figure)
    *listed, last = entries(ax)
    assert last == f"{n - len(listed)} more"
    assert max(int(entry[-3:]) for entry in listed) < n - 5
    colours = [handle.get_color() for handle in ax.get_legend().legend_handles[:-1]]
    assert len(np.unique(colours, axis=0)) == len(listed) > 5


def test_partners_share_their_number():
    points, labels = islands(30)
    labels_y = np.where(np.isin(labels, np.unique(labels)[-2:]), "a big merger", labels)
    found = match_clusters(points[:300], points[300:], labels=labels[:300], labels_y=labels_y[300:])
    texts = [text.get_text() for text in found.plot().axes_["flow"].texts]
    tags = [text.partition(":")[0] for text in texts]
    assert tags[:30] == [*map(str, range(1, 29)), "29a", "29b"]
    assert tags[30:] == ["29", *map(str, range(1, 29))]


def test_the_islands_of_one_embedding():
    Y = KEPT + 100 * ((TRUTH == 0) & (KEPT[:, 0] > np.median(KEPT[TRUTH == 0, 0])))[:, None]
    report = compare_embeddings(X, {"cut": Y})
    code = 'report.clusters[report.best].plot(color_by="cluster_y")'
    ax = follow(refusal(report.plot, color_by="cluster_y"), code, report=report)["_"].ax_
    assert_coloured_as(colours_by_row(ax, Y), report.clusters["cut"].labels_y)
    assert entries(ax) == list(map(str, range(TRUTH.max() + 2)))


@pytest.mark.parametrize("height", [None, 4, 2])
def test_a_matching_names_thirty_labels_or_counts_those_left_out(height):
    points, labels = islands(30)
    found = match_clusters(points[:300], points[300:], labels=labels[:300], labels_y=labels[300:])
    axes = found.plot(height and plt.subplots(figsize=(9, height))[1]).axes_
    assert_coloured_as(colours_by_row(axes["X"], points[:300]), labels[:300])
    n_named = sum(":" in text.get_text() for text in axes["flow"].texts)
    assert n_named == len(artists(axes["X"], "tag")) + len(artists(axes["Y"], "tag"))
    if height == 2:
        assert f"no room for {60 - n_named} of the names" in written(axes["flow"])
    else:
        assert n_named == 60


def share_filled(ax, points):
    ax.figure.canvas.draw()
    places = ax.transAxes.inverted().transform(ax.transData.transform(points))
    assert ((places > 0) & (places < 1)).all()
    return np.ptp(places, axis=0).max()


@pytest.mark.parametrize("color_by", [None, "row_score"])
def test_far_rows_are_arrows_at_the_edge(color_by):
    Y = KEPT.copy()
    Y[:3] = [[1e9, 0], [30, -2000], [-500, 0]]
    ax = compare_clusters(X, Y).plot(color_by=color_by).ax_
    assert share_filled(ax, Y[3:]) > 0.8
    assert len(ax.collections[-1].get_offsets()) == len(Y) - 3
    ends = [arrow.get_xydata()[0] for arrow in artists(ax, "far")]
    assert_allclose(ends, [[1, 0.5], [0.5, 0], [0, 0.5]], atol=0.01)
    assert "3 far rows" in written(ax)


def test_a_mark_on_a_far_row_does_not_widen_the_frame():
    Y = np.vstack([[1e4, 0], RING[1:]])
    view = FlatView(Y, "", far_rows(Y))
    panel = EmbeddingPanel(view, ANGLES, "", [], {"tear": np.array([[0, 1]])})
    ax = EmbeddingsDisplay({"Y": panel}).plot(None, 1, None, True).ax_
    assert share_filled(ax, Y[1:]) > 0.7
    assert "1 far row:" in written(ax)


@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@pytest.mark.parametrize("distance", [300, 1e7])
def test_far_rows_do_not_turn_a_projection(metric, distance):
    Y = np.c_[KEPT, np.random.default_rng(0).normal(size=(len(X), 3)) / 10]
    Y[[0, 1, 200], [2, 3, 4]] = distance
    ax = compare_clusters(X, Y, metric_y=metric).plot().ax_
    drawn = artists(ax, "groups")[0]
    points, colours = np.asarray(drawn.get_offsets()), drawn.get_facecolors()
    assert share_filled(ax, points) > 0.8
    assert_array_equal(colours, colours[np.argsort(cdist(points, points))[:, 1]])
    assert len(artists(ax, "far")) == 3


def test_a_matching_is_not_shrunk_either():
    Y = X[1::2].copy()
    Y[0] = 1e4
    axes = match_clusters(X[::2], Y).plot().axes_
    assert [len(artists(axes[side], "far")) for side in "XY"] == [0, 1]
    assert share_filled(axes["X"], artists(axes["X"], "groups")[0].get_offsets()) > 0.7


@pytest.mark.parametrize("kind", ["far cluster", "long tails", "trail", "one spot", "few rows"])
def test_other_pictures_are_whole(kind):
    rng = np.random.default_rng(0)
    Y = {
        "far cluster": KEPT + 1e4 * (np.arange(len(X)) < 5)[:, None],
        "long tails": rng.exponential(size=KEPT.shape),
        "trail": np.vstack([rng.uniform(-1, 1, (len(X) - 2, 2)), [[4.5, 0], [6, 0]]]),
        "one spot": KEPT * (np.arange(len(X)) < 3)[:, None],
        "few rows": np.array([[0, 0], [0, 1], [1, 0], [1, 1], [2, 2], [99, 99.0]]),
    }[kind]
    ax = compare_clusters(X[: len(Y)], Y).plot().ax_
    assert share_filled(ax, Y) > 0.8
    assert not artists(ax, "far")
    assert "far row" not in written(ax)
