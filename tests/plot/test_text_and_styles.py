"""Users' text stays text and fits, and ink takes the style's colours. Judged by what is drawn."""

import pickle
from functools import cache
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

from skanalogous import PersistentExtension, compare_clusters, compare_embeddings
from skanalogous.plot import (
    CycleDisplay,
    DiagramDisplay,
    ExtensionDisplay,
    MatchingDisplay,
    PhaseDisplay,
)

from ..clusters.shapes import blobs, laid
from ..metrics.test_compare_embeddings import _close_figures, artists, plt  # noqa: F401
from ..phases.shapes import on_circle, ring

matplotlib = pytest.importorskip("matplotlib")
pytestmark = pytest.mark.filterwarnings("error")

MATH, LONG = r"run_$1_$2 \$", "umap_n_neighbors=15_" + "W" * 70 + "_seed=7"
RING, ANGLES = ring()
TORN = on_circle(0.6 * ANGLES)
BLOBS, TRUTH, KEPT = blobs()
LABELS = np.array(["_first", "$a_$", LONG, "b\tc\x1b"])[TRUTH]
NAMES = {"X": MATH, "Y": LONG}


@pytest.fixture(autouse=True)
def _few_ticks():
    # Ticks take most of the time.
    with plt.rc_context({"ytick.left": False, "ytick.labelleft": False, "xtick.bottom": False}):
        yield


@cache
def torn():
    return PersistentExtension().fit(RING, TORN)


@cache
def of_loops():
    # The labels name the loop, and the panel has no legend of them.
    labels = np.where(ANGLES < 5.5, "$a_$\nb", LONG)
    return compare_embeddings(RING, {MATH: TORN, LONG: RING}, labels=labels)


@cache
def of_clusters():
    return compare_embeddings(BLOBS, {MATH: laid(KEPT, TRUTH), LONG: KEPT}, labels=LABELS)


def extension(ax):
    to_y = PersistentExtension().fit(RING[:60], RING[:60]).matches_[0].to_y
    return ExtensionDisplay(to_y, side=MATH + 2 * LONG, title=MATH, lost=True).plot(
        None if ax is None else ax[0]
    )


DRAW = {
    "loops": lambda ax: of_loops().plot(ax),
    "clusters": lambda ax: of_clusters().plot(ax),
    "phases": lambda ax: PhaseDisplay.from_estimator(torn(), names=NAMES, ax=ax),
    "cycles": lambda ax: CycleDisplay(
        {"X": RING, "Y": TORN}, torn().matches_, notes={"X": LONG, "Y": MATH}
    ).plot(ax, names=NAMES),
    "matching": lambda ax: MatchingDisplay.from_estimator(torn(), names=NAMES, ax=ax),
    "diagram": lambda ax: DiagramDisplay.from_estimator(torn(), names=NAMES, ax=ax),
    "extension": extension,
}


def drawn_texts(figure):
    """Each line as the renderer got it, and whether it was to be set as mathematics."""
    renderer, found = figure.canvas.get_renderer(), {}
    renderer.draw_text = lambda gc, x, y, s, prop, angle, ismath=False, mtext=None: found.update(
        {s: ismath}
    )
    figure.canvas.draw()
    return found


def assert_fits(figure):
    """Titles, axis labels, notes and legends are in the figure, and clear of each other."""
    parts = [*figure.legends]
    for ax in figure.axes:
        notes = [text for text in ax.texts if getattr(text, "xycoords", "") == "axes fraction"]
        for text in [ax.title, ax.xaxis.label, *notes]:
            if text.get_text():
                width = ax.get_position(original=True).width * figure.bbox.width
                assert text.get_window_extent().width <= width + 1, text
                parts.append(text)
        parts += filter(None, [ax.get_legend()])
    for part in parts:
        corners = part.get_window_extent().get_points()
        assert (corners >= -1).all() and (corners <= figure.bbox.size + 1).all(), part
    for first, second in combinations(parts, 2):
        assert not first.get_window_extent().overlaps(second.get_window_extent()), (first, second)


@pytest.mark.parametrize(
    ("kind", "is_given"),
    [(kind, kind in ("cycles", "extension")) for kind in DRAW] + [("clusters", True)],
)
def test_names_are_drawn_as_written_and_fit(kind, is_given):
    with plt.rc_context({"text.parse_math": is_given or kind == "loops"}):
        figure = DRAW[kind](plt.subplots(1, 2, figsize=(7, 4))[1] if is_given else None).figure_
        texts = drawn_texts(figure)
    assert any(MATH in text for text in texts)
    assert any("…" in text for text in texts)
    for text, is_math in texts.items():
        assert text.isprintable()
        assert is_math == (r"\psi" in text or r"\ell" in text)
    if kind == "clusters":
        assert {"_first", "$a_$", r"b c\x1b"} <= set(texts)
    assert_fits(figure)


@pytest.mark.parametrize("layout", [None, "tight"])
def test_panels_above_each_other_make_room(layout):
    axes = plt.subplots(2, 1, figsize=(4, 5), layout=layout)[1]
    figure = of_loops().plot(axes).figure_
    figure.canvas.draw()
    assert_fits(figure)


@pytest.mark.parametrize("layout", [None, "tight", "constrained"])
def test_the_legend_of_a_divided_axes_is_below_the_panels(layout):
    ax, neighbour = plt.subplots(1, 2, figsize=(10, 4), layout=layout)[1]
    neighbour.set_xlabel("the user's own")
    with plt.rc_context({"legend.labelspacing": 2}):
        display = MatchingDisplay.from_estimator(torn(), ax=ax)
    display.figure_.canvas.draw()
    assert_fits(display.figure_)
    assert display.legend_.get_window_extent().y1 < display.axes_["X"].get_tightbbox().y0


def test_a_legend_is_wrapped_where_small_type_is_not_enough():
    display = PhaseDisplay.from_estimator(torn(), ax=plt.subplots(figsize=(1.8, 4))[1])
    assert "\n" in display.legend_.get_texts()[1].get_text()
    assert display.legend_.get_window_extent().width <= display.ax_.bbox.width


def test_a_title_follows_its_figure_until_the_user_writes_another():
    display = CycleDisplay.from_estimator(torn(), names={"X": "two\nlines", "Y": LONG})
    assert display.axes_["X"].get_title() == "X: two\nlines"
    figure = pickle.loads(pickle.dumps(display.figure_))
    figure.axes[1].set_title("$m$")
    figure.set_size_inches(4, 4)
    assert drawn_texts(figure)["$m$"]
    assert_fits(figure)
    assert figure.axes[2].get_title().endswith("=7")


def test_names_beside_marks_stay_in_the_panel():
    report = compare_clusters(BLOBS, -laid(KEPT, TRUTH), labels=np.char.add(LABELS, LONG))
    ax = report.plot(legend=False).ax_
    assert not any(drawn_texts(ax.figure).values())
    names = [text for text in ax.texts if text.xycoords == "data"]
    assert sorted(text.get_text()[:4] for text in names) == ["$a_$", "_fir"]
    for text in names:
        assert all(map(ax.bbox.containsx, text.get_window_extent().intervalx))


def ink_of(artist):
    """The colours of an artist that must stand out."""
    if isinstance(artist, matplotlib.lines.Line2D):
        is_outlined = artist.get_gid() in ("tear", "merged", "psi", "birth")
        return [artist.get_markeredgecolor() if is_outlined else artist.get_color()]
    if isinstance(artist, matplotlib.text.Text):
        return [artist.get_color()] * bool(artist.get_text())
    return [*artist.get_edgecolor()] or [*artist.get_facecolor()]


@pytest.mark.parametrize("kind", [kind for kind in DRAW if kind != "loops"])
def test_a_dark_style_has_light_ink_and_dark_hollows(kind):
    with plt.style.context("dark_background"):
        display = DRAW[kind](None)
        panels = [*display.axes_.values()] if kind != "extension" else [display.ax_]
        marks = [each for ax in panels for each in (*ax.lines, *ax.texts)]
        marks += [each for ax in panels for each in ax.collections if each.get_gid()]
        marks += display.legend_.get_lines()
        for artist in marks:
            for colour in ink_of(artist):
                assert max(matplotlib.colors.to_rgb(colour)) > 0.3, artist
            if artist.get_gid() in ("psi", "birth") and artist.get_marker() != "None":
                assert artist.get_markerfacecolor() == "#000000"
        for fill in (each for ax in panels for each in (*ax.collections, *ax.patches)):
            colours = np.reshape(fill.get_facecolor(), (-1, 4))
            assert fill.get_gid() == "groups" or (colours[:, :3].min(axis=1) < 0.7).all(), fill


@pytest.mark.parametrize(("style", "ink"), [("default", "#222222"), ("dark_background", "#e5e5e5")])
def test_the_mark_of_a_tear_takes_the_style(style, ink):
    with plt.style.context(style):
        (mark,) = artists(PhaseDisplay.from_estimator(torn()).axes_["Y"], "tear")
    assert mark.get_color() == mark.get_markeredgecolor() == ink


def test_names_break_no_table():
    shown = {
        "a\nb": "a b",
        "c\r\td\u2028": "c d",
        "\x1b[0m\ud800": r"\x1b[0m\ud800",
        "$<i>$": "$<i>$",
    }
    shown |= {"细胞": "细胞", "e\u0301": "e\u0301"}
    report = compare_embeddings(RING, dict.fromkeys(shown, TORN), bars=2)
    assert list(report.scores) == list(shown)
    lines = str(report).split("\n")
    assert all(line.isprintable() for line in lines)
    for line, name in zip(lines[3:], shown.values(), strict=False):
        n_columns = {"细胞": 4, "e\u0301": 1}.get(name, len(name))
        assert line.startswith(name + " " * (lines[2].index("score") - n_columns) + "0.")
        assert f"\n{name}, loop 0: torn" in report
    assert "Tied for the best score: a b, c d, " in report
    page = ElementTree.fromstring(report._repr_html_().replace("<br>", ""))
    assert [row[0].text for row in page.find(".//tbody")] == list(shown.values())
    assert "mathjax_ignore" in page.get("class")


def test_labels_break_no_table():
    assert "loop 0 ($a_$ b)" in of_loops()
    for report in (of_loops(), of_clusters(), of_clusters().clusters[MATH]):
        assert all(line.isprintable() for line in str(report).split("\n"))
        ElementTree.fromstring(report._repr_html_().replace("<br>", ""))
