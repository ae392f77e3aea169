"""The page in Chromium. The fixture `opened` also checks its console and its requests."""

import time

import numpy as np
import pandas as pd
import pytest
from scipy.ndimage import binary_dilation
from scipy.spatial import Delaunay, KDTree

from skanalogous import compare_clusters, compare_embeddings
from skanalogous._pages import sampling

from ..sweeps import sweep
from . import reports
from .reports import NAMES, ODD, of_trees, trees

# The pictures of `of_trees`, from the best. The first two tie.
FLAT = 2
# With so many trees of each kind, the dots are Bokeh's shapes, or an image.
SHAPES_OR_IMAGE = pytest.mark.parametrize("n_each", sweep([60, 700]), ids=["shapes", "image"])


def are_lit(reader, panel):
    """Whether the screen has a colour at each row. A picture starts within a pixel, so give one."""
    has_colour = binary_dilation(np.ptp(reader.picture(panel), axis=2) > 40)
    return reader.at_rows(panel, has_colour)


def assert_shown(reader, rows):
    """In every picture they have a colour, and all rows that are clear of them are faded."""
    assert np.array_equal(reader.selection() > 0, rows)
    for panel in range(len(reader.all(".frame"))):
        places = reader.places(panel)
        own, places = (each[~np.isnan(places[:, 0])] for each in (rows, places))
        is_clear = KDTree(places[own]).query(places)[0] > 0.04 if own.any() else ~own
        is_lit = are_lit(reader, panel)
        assert is_lit[own].all() and not is_lit[is_clear].any()


def around(places):
    """The corners of a box."""
    return places.min(axis=0) - 0.02, places.max(axis=0) + 0.02


def panel_named(reader, name):
    return reader.texts("figcaption h3").index(name)


def test_the_table_is_ranked_and_a_projection_says_so(opened):
    reader, scores = opened(of_trees()), of_trees().scores
    ranked = sorted(scores, key=scores.get, reverse=True)
    assert reader.texts("#above td:first-child") == reader.texts("figcaption h3") == ranked
    assert reader.texts("#above td:nth-child(2)") == [f"{scores[name]:.2f}" for name in ranked]
    assert ["Projected" in text for text in reader.texts(".panel")] == [n == "wide" for n in ranked]
    assert ranked[FLAT] == "flat" and not reader.all("#unready")


@pytest.mark.parametrize("n_each", [60, 700], ids=["shapes", "image"])
def test_a_box_selects_the_same_rows_in_every_picture(opened, n_each):
    reader, labels = opened(of_trees(n_each)), trees(n_each)[1]
    good = panel_named(reader, "good")
    reader.click("#tools button", "box")
    reader.drag(good, *around(reader.places(good)[labels == "cedar"]))
    assert_shown(reader, labels == "cedar")
    card = reader.text("#card")
    assert f"{n_each} rows (25%)" in card and "nearly the same as: Label cedar" in card

    reader.click("#clear")
    assert all(are_lit(reader, panel).all() for panel in range(3))
    assert "Nothing is selected" in reader.text("#card")


def test_a_lasso_selects_the_rows_within_it(opened):
    reader, labels = opened(of_trees()), trees()[1]
    places = reader.places(FLAT)
    low, high = around(places[labels == "birch"])
    corners = np.array([low, [high[0], low[1]], high])
    reader.drag(FLAT, *np.vstack([np.linspace(*corners[[k - 1, k]], 6) for k in (1, 2, 0)]))
    # The mouse moves by whole pixels.
    shifts = 0.005 * np.array([[1, -1], [-1, 1]])
    inner, outer = (Delaunay(corners).find_simplex(places + shift) >= 0 for shift in shifts[::-1])
    found = reader.selection() > 0
    assert found[inner & outer].all() and not found[~inner & ~outer].any()
    assert 10 < found.sum() < 50
    assert_shown(reader, found)

    reader.all("body")[0].send_keys("\ue00c")  # Escape.
    assert not len(reader.selection())


def test_a_label_shows_its_words_and_its_columns(opened):
    reader, labels = opened(of_trees()), trees()[1]
    reader.click(".entry", "cedar")
    assert_shown(reader, labels == "cedar")
    sentences = reader.texts(".sentences li")
    assert sentences[FLAT] == "merged flat mixes it with label elm."
    assert sentences[panel_named(reader, "good")].startswith("preserved good keeps it whole")
    columns = of_trees().clusters["good"].columns_of("cedar")
    assert reader.texts(".columns .name") == [*columns] and next(iter(columns)) == "age"
    assert reader.texts(".columns .figure")[0] == f"higher {columns['age']:.2f}"
    reader.click(".entry", "cedar")
    assert not len(reader.selection())


def test_a_cluster_or_a_remark_is_clicked(opened):
    reader, labels = opened(of_trees()), trees()[1]
    reader.click("#below button", "cluster 1 of X")
    assert_shown(reader, of_trees().clusters["good"].labels_x == 1)
    for selector, text in ((".remarks button", "Merged labels"), ("#above button", "2 merged")):
        reader.click("#clear")
        reader.click(selector, text)
        assert_shown(reader, np.isin(labels, ["cedar", "elm"]))
    reader.click(".remarks button", "Row score below")
    assert np.array_equal(reader.selection(), of_trees().clusters["flat"].row_scores < 0.5)

    reader.drag(0, reader.places(0)[70])
    assert_shown(reader, labels == "birch")
    reader.drag(0, (0.5, 0.5))
    assert not len(reader.selection())


@SHAPES_OR_IMAGE
def test_recolouring(opened, n_each):
    reader, labels = opened(of_trees(n_each)), trees(n_each)[1]
    names = ["label", "cluster of X", "drawn cluster", "row score"]
    assert reader.texts("#colourings button") == names

    def usual(panel):
        """The colours of the ashes, birches, cedars and elms."""
        colours = reader.colours(panel)
        return [tuple(np.median(colours[labels == n], axis=0).astype(int).tolist()) for n in NAMES]

    script = (
        "return [...document.querySelectorAll('.entry .swatch')].map((e) => e.style.background)"
    )
    assert reader.run(script) == [f"rgb{colour}" for colour in usual(0)]
    reader.click("#colourings button", "cluster of X")
    assert reader.texts(".entry") == list("0123") and len(set(usual(FLAT)[:3])) == 3
    reader.click("#colourings button", "drawn cluster")
    assert len(set(usual(FLAT))) == 3 and len(set(usual(0))) == 4
    reader.click("#colourings button", "row score")
    assert [red > blue for red, _, blue in usual(FLAT)] == [False, False, True, True]
    assert not any(red > blue for red, _, blue in usual(0))


def test_hovering_shows_the_index_and_the_label(opened):
    X, _ = trees()
    for values in ({}, {"X": X[["age"]]}):
        reader = opened(of_trees(), **values)
        places = reader.places(0)
        row = KDTree(places).query(places, 2)[0][120:180, 1].argmax() + 120
        reader.point_at(0, places[row])
        assert reader.text("#tooltip b") == f"tree-{row}"
        told = dict(zip(reader.texts("#tooltip dt"), reader.texts("#tooltip dd"), strict=True))
        assert told["label"] == "cedar"
        assert told.get("age") == (f"{X['age'].iloc[row]:.6g}" if values else None)
        assert all(ring.is_displayed() for ring in reader.all(".ring"))
        reader.point_at(0, (0.5, 0.5))
        assert not reader.all("#tooltip")[0].is_displayed()


@SHAPES_OR_IMAGE
@pytest.mark.slow
def test_a_moved_picture_still_selects_what_it_shows(opened, n_each):
    reader, labels = opened(of_trees(n_each)), trees(n_each)[1]
    before = reader.places(0)
    reader.click("#tools button", "move")
    reader.turn_wheel(0, (0.5, 0.5), 150)
    reader.drag(0, (0.5, 0.5), (0.52, 0.52), (0.53, 0.53))
    assert np.ptp(reader.places(0)) < 0.95 * np.ptp(before)
    reader.click("#tools button", "box")
    reader.drag(0, *around(reader.places(0)[labels == "ash"]))
    assert_shown(reader, labels == "ash")
    reader.click("#reset")
    assert np.allclose(reader.places(0), before)


def test_a_loop_has_phases_and_its_remark_selects_it(opened):
    reader = opened(reports.of_ring())
    assert reader.texts("#colourings button")[0] == "phase" and "label" not in reader.text(
        "#controls"
    )
    assert len(np.unique(reader.colours(0), axis=0)) > 40
    reader.click(".remarks button", "Loop 0")
    assert "line does not have this loop" in reader.text("#card")
    angles = np.sort(np.arctan2(*(reader.places(0)[reader.selection() > 0] - 0.5).T))
    assert np.diff(angles, append=angles[0] + 2 * np.pi).max() < 1


def test_a_fold_and_a_tear_show_their_rows(opened):
    report, X = reports.of_strip()
    reader = opened(report)
    assert reader.texts("#colourings button")[0] == "patch of X"
    reader.click("#above button", "folded")
    folded = X[reader.selection() > 0, 0]
    assert (folded > 1).any() and (folded < -1).any()
    reader.click(".remarks button", "Pulls neighbours apart")
    assert np.allclose(X[reader.selection() > 0, 0], 2, atol=0.5)
    reader.click(".remarks button", "Split cluster 0")
    assert np.array_equal(reader.selection(), X[:, 0] > 2)


def test_a_clustering(opened):
    report = reports.of_clustering()
    reader = opened(report)
    assert reader.texts("#colourings button") == ["cluster", "label", "cluster of X", "row score"]
    reader.click(".entry", "a1")
    assert_shown(reader, report.labels_y == "a1")
    assert "X does not set these rows apart from cluster a2" in reader.text(".sentences")
    assert reader.texts(".columns .name") == [*report.columns_of("a1")]
    reader.click("#above button", "1 merged")
    assert_shown(reader, report.labels_y == "cedar")


def test_a_group_of_one_set_shows_its_partners_in_the_other(opened):
    report = reports.of_two_sets()
    reader, groups = opened(report), np.append(report.labels_x, report.labels_y)
    reader.click(".entry", "cedar")
    assert np.array_equal(reader.selection(), (groups == "cedar") + 2 * (groups == "dark"))
    assert_shown(reader, np.isin(groups, ["cedar", "dark"]))
    assert "a part of group dark of Y, along with group elm." in reader.text(".sentences")
    reader.drag(1, reader.places(1)[groups == "dark"][0])
    assert_shown(reader, np.isin(groups, ["cedar", "elm", "dark"]))
    reader.click("#above button", "1 lost")
    assert_shown(reader, groups == "ash")


@pytest.mark.parametrize("kind", sweep(range(3)))
def test_odd_text_stays_text(opened, kind):
    X, found = reports.with_odd_text()
    reader = opened(found[kind], X=X)
    assert set(reader.texts(".entry")) == set(ODD)
    if kind == 0:
        assert set(reader.texts("figcaption h3")) == set(ODD)
        assert ODD[1] in reader.text("#summary")
    for label in ODD[:2]:
        reader.click(".entry", label)
        assert label in reader.text("#card h3")
        assert set(reader.texts(".columns .name")) == set(X.columns)
    reader.point_at(0, reader.places(0)[0])
    assert reader.text("#tooltip b") in X.index and set(X.columns) < {*reader.texts("#tooltip dt")}
    assert len(reader.all("script")) == 4 and "x" not in reader.texts("b")


def test_the_checks_see_an_error_and_a_request(opened, tmp_path):
    reader = opened(of_trees())
    reader.run("console.error('planted')")
    assert any("planted" in each for each in reader.complaints())
    (other := tmp_path / "other.html").write_text("<img src='other.png'>")
    reader.driver.get(other.as_uri())
    assert (tmp_path / "other.png").as_uri() in reader.requests()
    reader.complaints()


def test_on_a_phone(opened):
    reader, labels = opened(of_trees(), (390, 844), touch=True), trees()[1]
    reader.swipe(0, reader.places(0)[0])
    assert np.array_equal(reader.selection(), labels == "ash")
    top = reader.run("return document.querySelector('#card h3').getBoundingClientRect().top")
    assert 0 < top < 844 and reader.run("return document.documentElement.scrollWidth") == 390
    reader.click("#card button", "Clear")

    reader.click("#tools button", "box")
    reader.swipe(FLAT, *np.linspace(*around(reader.places(FLAT)[labels == "birch"]), 4))
    assert np.array_equal(reader.selection(), labels == "birch")

    reader.click("#tools button", "scroll")
    reader.pixels_of(0, [(0, 0)])
    before = reader.run("return scrollY")
    reader.swipe(0, *np.linspace((0.5, 0.9), (0.5, 0.1), 8))
    assert reader.run("return scrollY") > before + 50


@pytest.mark.slow
@SHAPES_OR_IMAGE
def test_a_resized_window_with_fine_pixels(opened, n_each):
    reader, labels = opened(of_trees(n_each)), trees(n_each)[1]
    reader.click(".entry", "birch")
    screen = {"width": 700, "height": 900, "deviceScaleFactor": 2, "mobile": False}
    reader.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    reader.settle()
    assert_shown(reader, labels == "birch")


def test_thirty_labels_have_thirty_colours(opened):
    labels = np.repeat(np.arange(30), 30)
    X = 12 * np.column_stack(np.divmod(labels, 6)) + np.random.default_rng(0).normal(size=(900, 2))
    reader = opened(compare_clusters(X, 2 * X, labels=labels))
    assert reader.texts(".entry") == list(map(str, range(30)))
    assert sorted(map(int, reader.texts(".names span"))) == list(range(30))
    colours = reader.colours(0).reshape(30, 30, 3)
    assert len(np.unique(np.median(colours, axis=1), axis=0)) == 30


def test_the_selected_rows_are_saved(opened, tmp_path):
    X, found = reports.with_odd_text()
    reader = opened(found[0], X=X)
    saving = {"behavior": "allow", "downloadPath": str(tmp_path)}
    reader.driver.execute_cdp_cmd("Browser.setDownloadBehavior", saving)
    reader.click(".entry", ODD[0])
    reader.click(".save")
    for _ in range(600):
        if (path := tmp_path / "selected_rows.csv").exists():
            break
        time.sleep(0.1)
    saved = pd.read_csv(path, encoding="utf-8-sig")
    assert saved["position"].tolist() == np.flatnonzero(reader.selection()).tolist()
    assert set(saved["label"]) == {ODD[0]}
    # A spreadsheet would take what starts with @ for a formula.
    expected = X.iloc[saved["position"]]
    assert saved["index"].tolist() == ["'" * (name[0] == "@") + name for name in expected.index]
    assert np.allclose(saved[ODD[1]], expected[ODD[1]], rtol=1e-5)


def test_a_sample_says_so(opened, monkeypatch):
    monkeypatch.setattr(sampling, "MOST_ROWS", 1000)
    reader = opened(of_trees(700))
    assert "a sample of 1,000 of the 2,800 rows" in reader.text("#sample")
    reader.click(".entry", "elm")
    assert "of the sample" in reader.text("#card")
    reader.point_at(0, reader.places(0)[-1])
    assert int(reader.text("#tooltip b").removeprefix("tree-")) >= 2100


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_every_stored_report_opens_and_everything_can_be_clicked(opened):
    X = trees()[0].to_numpy()
    odd = [
        compare_clusters(X, np.full(len(X), -1)),
        compare_embeddings(X, {"point": np.zeros((len(X), 2)), "same": X}),
    ]
    for report in [*reports.stored_reports(), reports.of_strip()[0], reports.of_ring(), *odd]:
        reader = opened(report)
        reader.run("for (const each of document.querySelectorAll('main button')) each.click()")
        reader.settle()
        assert not any(word in reader.text("body") for word in ("undefined", "NaN", "null"))


@pytest.mark.slow
def test_a_hundred_thousand_rows(chromium, benchmarks, tmp_path):
    benchmark, path = benchmarks("page"), tmp_path / "large.html"
    times = benchmark.measured(benchmark.large_report(100_000), path, chromium, repeats=1)
    assert path.stat().st_size < 20e6 and len(times) == 7
    reader = benchmarks("reader").Reader(chromium, path)
    assert not reader.all("#sample")[0].is_displayed()
    reader.click(".entry", "type 3")
    assert len(reader.selection()) == 100_000 and reader.selection().sum() in (3333, 3334)
    assert_shown(reader, reader.selection() > 0)
