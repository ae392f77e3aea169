"""The displays, judged by their artists."""

import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist, pdist
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.exceptions import NotFittedError
from sklearn.neighbors import kneighbors_graph
from sklearn.pipeline import make_pipeline

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous.datasets import make_circle, make_cylinder, make_ring_of_clusters, make_sphere
from skanalogous.homology import RipsFiltration, SimplicialFiltration, WitnessFiltration
from skanalogous.plot import (
    CycleDisplay,
    DiagramDisplay,
    ExtensionDisplay,
    MatchingDisplay,
    PhaseDisplay,
)

plt = pytest.importorskip("matplotlib.pyplot")
to_hex = pytest.importorskip("matplotlib.colors").to_hex
pytestmark = pytest.mark.filterwarnings("error")

DISPLAYS = [MatchingDisplay, CycleDisplay, DiagramDisplay, ExtensionDisplay]
CIRCLE, OTHER = make_circle(80, random_state=0), make_circle(50, random_state=1)
WIDE = make_circle(80, n_features=8, noise=0.01, random_state=0)
RINGS = np.vstack([CIRCLE, 0.7 * CIRCLE + [3, 0]])
EIGHT = np.column_stack([CIRCLE[:, 0], 1.5 * CIRCLE[:, 1] * np.abs(CIRCLE[:, 0])])
EVEN = make_ring_of_clusters(80, n_clusters=80, noise=0.005, random_state=0)
CLUSTERS = make_ring_of_clusters(40, n_clusters=3, random_state=0)
TRIANGLE = [([0], -1), ([1], 0), ([2], 0), ([0, 1], 1), ([1, 2], 1), ([0, 2], 2)]
NOISE = np.random.default_rng(0).random((700, 12))

CASES = {
    "rings": (PersistentExtension(), RINGS, RINGS * [1, 0.9]),
    "source Y": (PersistentExtension(source="Y"), CIRCLE, 2 * CIRCLE),
    "split": (PersistentExtension(), EVEN, EVEN * np.abs(EVEN[:, :1]) ** [0, 1]),
    "chance partner": (PersistentExtension(reducer=PCA(2)), make_cylinder(random_state=0)),
    "similarity": (AnalogousBars(), CIRCLE, OTHER),
    "feature": (AnalogousBars(method="feature", source="Y"), CIRCLE, OTHER),
    "three centres": (AnalogousBars(clusterer=KMeans(3, random_state=0)), CIRCLE),
    "witness side": (PersistentExtension(), CIRCLE, None, cdist(CIRCLE, OTHER)),
    "components": (PersistentExtension(dimension=0, bars=2), CLUSTERS, 2 * CLUSTERS),
    "void": (
        PersistentExtension(dimension=2, bars=1, reducer=PCA(2)),
        make_sphere(50, random_state=0),
    ),
    "censored": (PersistentExtension(max_edge_length=0.9), CIRCLE, CIRCLE),
    "no extension": (PersistentExtension(max_edge_length=0.9), CIRCLE, 50 * CIRCLE),
    "infinite": (
        PersistentExtension(metric="precomputed", metric_y="euclidean"),
        kneighbors_graph(CIRCLE, 12, mode="distance"),
        CIRCLE,
    ),
    "precomputed": (
        AnalogousBars(metric="precomputed"),
        pdist(CIRCLE),
        pdist(OTHER),
        cdist(CIRCLE, OTHER),
    ),
    "landmarks": (PersistentExtension(n_landmarks=25), CIRCLE, 2 * CIRCLE),
    "wide": (AnalogousBars(), WIDE, WIDE[:60]),
    "sparse": (PersistentExtension(), sparse.csr_array(WIDE), sparse.csr_array(CIRCLE)),
    "filtrations": (
        PersistentExtension(),
        WitnessFiltration(cdist(CIRCLE, OTHER)),
        RipsFiltration(CIRCLE),
    ),
    "simplicial": (PersistentExtension(), *[SimplicialFiltration(TRIANGLE)] * 2),
    "pipeline": (make_pipeline(PCA(2), PersistentExtension(source="Y")), WIDE, WIDE),
    "one point": (PersistentExtension(metric="precomputed"), [[0.0]], [[0.0]]),
    "two points": (AnalogousBars(dimension=0), [[0, 1, 2, 3, 4], [1, 1, 1, 1, 1]], [[2] * 5]),
    "three points": (PersistentExtension(), np.ones((3, 5)), [0, 1, 2]),
    "many bars": (PersistentExtension(bars=20), NOISE, NOISE + 0.01 * NOISE[::-1]),
}


@cache
def fitted(name):
    estimator, *data = CASES[name]
    return estimator.fit(*data)


@pytest.fixture(autouse=True)
def _quick_figures():
    # Ticks take most of the time.
    with plt.rc_context(
        {
            "xtick.bottom": False,
            "xtick.labelbottom": False,
            "ytick.left": False,
            "ytick.labelleft": False,
        }
    ):
        yield
    plt.close("all")


def artists(ax, gid):
    return [artist for artist in ax.get_children() if artist.get_gid() == gid]


def spans(ax, gid):
    """The horizontal extents of rectangles."""
    paths = [path for collection in artists(ax, gid) for path in collection.get_paths()]
    return np.array([path.get_extents().intervalx for path in paths]).reshape(-1, 2)


def labels(display):
    return [text.get_text() for text in display.legend_.get_texts()]


# The other cases take the same paths through the displays as one of these.
@pytest.mark.parametrize(
    "case",
    [
        c
        for c in CASES
        if c not in ("rings", "split", "similarity", "wide", "sparse", "chance partner")
    ],
)
def test_every_display_draws(case):
    figure, axes = plt.subplots(4, figsize=(8, 12), dpi=30)
    for kind, ax in zip(DISPLAYS, axes, strict=True):
        display = kind.from_estimator(fitted(case), legend=False, ax=ax)
        assert display.ax_ is ax and display.figure_ is figure
    for ax in figure.axes:
        ax.set(xticks=[], yticks=[])
    figure.canvas.draw()
    assert plt.get_fignums() == [figure.number]


@pytest.mark.parametrize("case", CASES)
def test_phases_are_drawn_for_loops_and_refused_otherwise(case):
    axes = plt.figure(dpi=30).add_subplot()
    if getattr(CASES[case][0], "dimension", 1) != 1:
        with pytest.raises(ValueError, match="Use dimension=1"):
            PhaseDisplay.from_estimator(fitted(case), ax=axes)
        return
    display = PhaseDisplay.from_estimator(fitted(case), phase_plot=True, legend=False, ax=axes)
    assert bool(artists(display.axes_["X"], "phases")) == (display.match is not None)


@pytest.mark.parametrize("kind", DISPLAYS)
def test_a_display_makes_its_own_figure_and_can_be_drawn_again(kind):
    display = kind.from_estimator(fitted("rings"))
    first = display.figure_
    first.canvas.draw()
    assert first.bbox.contains(*display.legend_.get_window_extent().min)
    free = plt.figure().add_axes((0.1, 0.1, 0.8, 0.8))
    assert display.plot(free, legend=False) is display
    assert display.figure_ is free.figure is not first and display.legend_ is None


def test_a_match_has_one_colour_everywhere():
    estimator = fitted("rings")
    colours = set()
    for side in "XY":
        (bar,) = artists(MatchingDisplay.from_estimator(estimator).axes_[side], "match 1")
        (loop,) = artists(CycleDisplay.from_estimator(estimator, which=1).axes_[side], "match 1")
        (point,) = artists(DiagramDisplay.from_estimator(estimator).axes_[side], "match 1")
        colours |= {to_hex(bar.get_facecolor()[0]), to_hex(loop.get_color()[0])}
        colours.add(to_hex(point.get_color()))
    for index in (1, 0):
        (baseline,) = artists(ExtensionDisplay.from_estimator(estimator, index).ax_, "baseline")
        colours.add(to_hex(baseline.get_facecolor()[0]))
        assert len(colours) == 2 - index


@pytest.mark.parametrize(
    "case", ["source Y", "similarity", "feature", "witness side", "components"]
)
def test_matched_bars_are_joined_and_marked(case):
    estimator = fitted(case)
    match, axes = estimator.matches_[0], MatchingDisplay.from_estimator(estimator).axes_
    for place, (side, ax) in enumerate(axes.items()):
        barcode = getattr(estimator, f"barcode_{side.lower()}_")
        assert barcode[getattr(match, f"{side.lower()}_bar")] in spans(ax, "match 0")
        assert bool(artists(ax, "join 0")) == (place > 0)
        if extension := getattr(match, f"to_{side.lower()}"):
            assert extension.birth in [line.get_xdata()[0] for line in artists(ax, "birth")]
    leaving = match.to_cross or match.to_x or match.to_y
    assert leaving.psi in [line.get_xdata()[0] for line in artists(axes[match.source], "psi")]


def test_a_split_bar_is_joined_to_both_parts():
    display = MatchingDisplay.from_estimator(fitted("split"))
    assert len(artists(display.axes_["Y"], "join 0")) == 2
    assert labels(display)[0] == "X bar 0 → Y bars 0+1: split"


def test_a_lost_match_looks_lost_despite_its_partner():
    estimator = fitted("chance partner")
    (match,) = estimator.matches_
    assert match.status == "lost" and match.y_bar is not None
    x, y = MatchingDisplay.from_estimator(estimator).axes_.values()
    assert artists(x, "match 0")[0].get_hatch() and artists(x, "lost 0")
    assert not artists(y, "match 0") and not artists(y, "join 0")
    x, y = DiagramDisplay.from_estimator(estimator).axes_.values()
    assert artists(x, "match 0")[0].get_marker() == "X" and not artists(y, "match 0")
    cycles = CycleDisplay.from_estimator(estimator)
    assert artists(cycles.axes_["Y"], "lost 0")[0].get_linestyle()[0][1] is not None
    assert labels(cycles) == ["X bar 0: lost in Y"]
    assert artists(ExtensionDisplay.from_estimator(estimator).ax_, "baseline")[0].get_hatch()


def test_a_witness_bar_can_be_lost_on_one_side_only():
    axes = MatchingDisplay.from_estimator(fitted("three centres")).axes_
    assert artists(axes["X"], "match 0") and artists(axes["cross"], "lost 0")
    assert [text.get_text() for text in axes["Y"].texts] == ["no bars"]


@pytest.mark.parametrize("kind", [MatchingDisplay, DiagramDisplay])
def test_censored_bars_differ_from_those_that_never_die(kind):
    for case, other in (("censored", "infinite"), ("infinite", "censored")):
        ax = kind.from_estimator(fitted(case)).axes_["X"]
        assert artists(ax, case) and not artists(ax, other)
        assert np.isfinite(ax.viewLim.bounds).all()


def test_a_thousand_bars_are_all_drawn_and_leave_the_matches_room():
    estimator = fitted("many bars")
    display = MatchingDisplay.from_estimator(estimator)
    ax = display.axes_["X"]
    assert len(spans(ax, "other bars")) + 8 == len(estimator.barcode_x_) >= 1000
    stripe = artists(ax, "match 0")[0].get_paths()[0].get_extents().transformed(ax.transData)
    assert abs(stripe.height) > 4
    assert any(label.startswith("and 12 more") for label in labels(display))
    chosen = MatchingDisplay.from_estimator(estimator, which=[15]).axes_["X"]
    assert artists(chosen, "match 15") and not artists(chosen, "match 0")


def test_offsets_have_a_band_of_their_own():
    estimator = fitted("components")
    extension = estimator.matches_[0].to_y
    ax = MatchingDisplay.from_estimator(estimator, which=0).axes_["Y"]
    offsets = set().union(*extension.offsets) - set(extension.baseline)
    drawn = np.vstack([spans(ax, "offsets"), spans(ax, "prominent offsets")])
    assert offsets and sorted(drawn[:, 1]) == sorted(estimator.barcode_y_.deaths[list(offsets)])


def test_a_diagram_has_every_bar_once():
    estimator = fitted("rings")
    ax = DiagramDisplay.from_estimator(estimator).axes_["X"]
    marked = [artists(ax, f"match {index}")[0].get_xydata() for index in (0, 1)]
    drawn = np.vstack([*marked, artists(ax, "other bars")[0].get_offsets()])
    np.testing.assert_array_equal(drawn, np.asarray(estimator.barcode_x_))


@pytest.mark.parametrize(
    ("case", "given", "x", "y"),
    [
        ("similarity", (), CIRCLE, OTHER),
        ("landmarks", (), CIRCLE, 2 * CIRCLE),
        ("landmarks", (EIGHT,), EIGHT, 2 * CIRCLE),
        ("witness side", (), CIRCLE, CIRCLE),
        ("witness side", (EIGHT,), EIGHT, EIGHT),
        ("filtrations", (), CIRCLE, CIRCLE),
        ("precomputed", (CIRCLE, OTHER), CIRCLE, OTHER),
    ],
)
def test_loops_lie_on_the_users_rows(case, given, x, y):
    match = fitted(case).matches_[0]
    axes = CycleDisplay.from_estimator(fitted(case), *given).axes_
    for side, points, cycle in (("X", x, match.x_cycle), ("Y", y, match.y_cycle)):
        (loop,) = artists(axes[side], "match 0")
        np.testing.assert_array_equal(loop.get_segments(), points[cycle.simplices])


def test_given_coordinates_show_all_rows_and_not_only_landmarks():
    axes = CycleDisplay.from_estimator(fitted("landmarks"), CIRCLE).axes_
    assert [len(artists(ax, "points")[0].get_offsets()) for ax in axes.values()] == [80, 25]


@pytest.mark.parametrize(
    ("case", "original"),
    [("wide", WIDE), ("sparse", WIDE), ("precomputed", CIRCLE), ("infinite", CIRCLE)],
)
def test_a_projection_keeps_a_flat_shape(case, original):
    points = CycleDisplay.from_estimator(fitted(case)).points["X"]
    assert points.shape == (80, 2)
    assert np.corrcoef(pdist(points), pdist(original))[0, 1] > 0.98


def test_clouds_in_one_space_share_a_projection():
    points = CycleDisplay.from_estimator(fitted("wide"), n_components=3).points
    assert points["X"].shape == (80, 3)
    np.testing.assert_allclose(points["Y"], points["X"][:60], atol=1e-12)


def test_voids_are_surfaces_and_gaps_are_points():
    display = CycleDisplay.from_estimator(fitted("void"))
    display.figure_.canvas.draw()
    assert [ax.name for ax in display.axes_.values()] == ["3d", "rectilinear"]
    (surface,) = artists(display.axes_["X"], "match 0")
    assert len(surface.get_paths()) == len(fitted("void").matches_[0].x_cycle)
    (marks,) = artists(CycleDisplay.from_estimator(fitted("components")).axes_["X"], "match 0")
    rows = fitted("components").matches_[0].x_cycle.vertices
    np.testing.assert_array_equal(marks.get_xydata(), CLUSTERS[rows])


@pytest.mark.parametrize("side", ["X", "cross"])
def test_an_extension_runs_from_its_birth_to_its_death(side):
    extension = getattr(fitted("feature").matches_[0], f"to_{side.lower()}")
    display = ExtensionDisplay.from_estimator(fitted("feature"), side=side, max_bars=1)
    assert display.bars_ == [extension.partner]
    assert spans(display.ax_, "baseline").tolist() == [[extension.birth, extension.death]]
    assert artists(display.ax_, "birth")[0].get_xdata()[0] == extension.birth


@pytest.mark.parametrize(
    ("case", "message"),
    [("no extension", "it never closes in Y"), ("three points", "no matches")],
)
def test_an_absent_extension_is_said_in_words(case, message):
    ax = ExtensionDisplay.from_estimator(fitted(case)).ax_
    assert [text.get_text() for text in ax.texts] == [message]


def test_panels_can_be_given_and_named():
    _, axes = plt.subplots(1, 2)
    display = MatchingDisplay.from_estimator(fitted("rings"), names={"Y": "PCA"}, ax=axes)
    assert list(display.axes_.values()) == list(axes)
    assert [ax.get_title() for ax in axes] == ["X", "Y: PCA"]
    with pytest.raises(ValueError, match="or 3 of them"):
        MatchingDisplay.from_estimator(fitted("similarity"), ax=axes)
    with pytest.raises(ValueError, match='projection="3d"'):
        CycleDisplay.from_estimator(fitted("void"), ax=axes)


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        (MatchingDisplay, {"which": [2]}, "from 0 to 1"),
        (DiagramDisplay, {"which": "all"}, "which names"),
        (MatchingDisplay, {"names": ["a", "b"]}, "Give a dict"),
        (CycleDisplay, {"X": CIRCLE}, "X has 80 rows"),
        (CycleDisplay, {"n_components": 4}, "Give 2, 3"),
        (ExtensionDisplay, {"match": -1}, "from 0 to 1"),
        (ExtensionDisplay, {"side": "X"}, "side"),
        (ExtensionDisplay, {"max_bars": 0}, "max_bars"),
    ],
)
def test_bad_options_are_refused_before_a_figure_is_made(kind, options, message):
    with pytest.raises(ValueError, match=message):
        kind.from_estimator(fitted("rings"), **options)
    assert not plt.get_fignums()


@pytest.mark.parametrize("kind", DISPLAYS)
def test_only_fitted_matchers_are_taken(kind):
    with pytest.raises(NotFittedError):
        kind.from_estimator(AnalogousBars())
    with pytest.raises(TypeError, match="ends in, a PCA"):
        kind.from_estimator(make_pipeline(PCA()))


def test_without_matplotlib_the_module_imports_and_a_plot_says_how_to_get_it():
    program = """
import sys
sys.modules["matplotlib"] = None
from skanalogous import PersistentExtension, plot
for name in plot.__all__:
    try:
        getattr(plot, name).from_estimator(PersistentExtension().fit([[0.0], [1.0]]))
    except ImportError as error:
        print(error)
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.stdout.count("pip install matplotlib") == 5, result.stderr
