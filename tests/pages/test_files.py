"""What a page's file holds and lacks, and how it is written. These need no browser."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist, pdist
from sklearn.datasets import make_blobs
from sklearn.neighbors import kneighbors_graph

from skanalogous import compare_clusters, compare_embeddings, match_clusters
from skanalogous._pages import sampling
from skanalogous.datasets import make_circle, make_sphere

from ..users import follow, refusal
from . import reports
from .reports import ODD, Parsed, of_trees, page_of, points_of, trees


def chips_of(page):
    listings = page["above"] + page["below"]
    cells = [cell for listing in listings for row in listing["rows"] for cell in row]
    return [chip for cell in cells + [p["remarks"] for p in page["panels"]] for chip in cell]


def assert_whole(page):
    """Every reference leads somewhere."""
    n_rows = sum(len(each["positions"]) for each in page["sets"])
    groups = {f"{k}/{g}" for k, p in page["partitions"].items() for g in range(len(p["names"]))}
    assert groups | {chip["topic"] for chip in chips_of(page)} <= {"", *page["topics"]}
    assert all(len(p["groups"]) == n_rows for p in page["partitions"].values())
    assert all(len(panel["points"]) == 2 * n_rows for panel in page["panels"])
    for topic in page["topics"].values():
        assert {*topic["groups"], *topic["partners"]} <= groups
        assert all((rows < n_rows).all() for rows in [topic["rows"], *topic["marks"].values()])


def test_a_picture_has_the_shape_of_its_embedding_and_its_row_scores(tmp_path):
    page = page_of(of_trees(), tmp_path)
    assert_whole(page)
    for place, panel in enumerate(page["panels"]):
        scores = of_trees().clusters[panel["name"]].row_scores
        assert np.allclose(panel["row_scores"], scores, atol=1e-4)
        if panel["name"] != "wide":
            drawn, given = (
                pdist(points_of(page, place)),
                pdist(of_trees().embeddings[panel["name"]]),
            )
            assert np.allclose(drawn / drawn.max(), given / given.max(), atol=1e-4)


def test_the_file_refers_to_nothing_and_odd_text_makes_no_tag(tmp_path):
    of_trees().write_html(tmp_path / "plain.html")
    plain = Parsed(tmp_path / "plain.html").tags
    assert [a.get("src", a.get("href")) for _, a in plain if {"src", "href"} & {*a}] == ["data:,"]
    X, found = reports.with_odd_text()
    for report in found:
        report.write_html(tmp_path / "odd.html", X=X, title="</title></script><b>x")
        odd = Parsed(tmp_path / "odd.html")
        assert odd.page["title"] == "</title></script><b>x"
        assert odd.tags == plain and odd.page["sets"][0]["labels"] == list(X.index)
        assert set(next(iter(odd.page["partitions"].values()))["names"]) == set(ODD)


def arrays_in(value):
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from arrays_in(each)
    elif isinstance(value, np.ndarray):
        yield value


def test_the_rows_of_x_are_there_only_on_request(tmp_path):
    """The last column varies too little to move a picture, so no array may follow it."""
    X, labels = trees()
    X["leaf"] = secret = 7 + np.random.default_rng(5).random(len(X)) / 100
    each = [
        compare_embeddings(X, {"flat": X.iloc[:, :2]}, labels=labels),
        compare_clusters(X, labels),
        match_clusters(X, X[::-1], labels=labels),
    ]
    for report in each:
        page = page_of(report, tmp_path)
        text = (tmp_path / "report.html").read_text(encoding="utf-8")
        assert not any(f"{value:.6g}" in text for value in secret if len(f"{value:.6g}") == 7)
        assert "does not have the values" in page["notes"][0]
        for array in (a for a in arrays_in(page) if len(a) >= len(X)):
            for part in (array, array[::2], array[1::2]):
                if len(part := part[: len(X)]) == len(X) and np.ptp(part) > 0:
                    assert abs(np.corrcoef(part, secret)[0, 1]) < 0.5
        page = page_of(report, tmp_path, X=X)
        assert np.allclose(np.array(page["sets"][0]["values"], float).T, X, rtol=1e-5)
        assert "values of 5 columns" in page["notes"][0]


@pytest.mark.parametrize("width", [1, 2, 3, 5])
def test_a_picture_of_the_data_itself_is_blurred_and_says_so(width, tmp_path):
    X, labels = trees()
    X = X.to_numpy()[:, :width] * [1 if width < 5 else 1000, 1, 1, 1, 1][:width]
    for report in (compare_clusters(X, labels), match_clusters(X, X + 0.1, labels=labels)):
        page = page_of(report, tmp_path)
        assert all("blurred by 1%" in panel["notes"][-1] for panel in page["panels"])
        # Even one who knows X, and so the best map back to it, is off by a fair part of a cell.
        drawn = np.c_[points_of(page)[: len(X)], np.ones(len(X))]
        errors = X[:, 0] - drawn @ np.linalg.lstsq(drawn, X[:, 0], rcond=None)[0]
        assert errors.std() > 0.002 * np.ptp(X[:, 0])
        assert width == 3 or errors.std() < 0.01 * np.ptp(X[:, 0])
    assert "blurred" not in str(page_of(of_trees(), tmp_path)["panels"][0]["notes"])


@pytest.mark.parametrize("far", [1e3, 1e12])
def test_one_far_row_does_not_shrink_the_picture(far, tmp_path):
    X, labels = trees()
    Y = reports.views(X)["good"]
    plain = page_of(compare_clusters(X, Y), tmp_path)
    assert not len(plain["panels"][0]["outliers"]) and not plain["panels"][0]["notes"]
    Y[7] = far, 0
    page = page_of(compare_clusters(X, Y, labels=labels), tmp_path)
    (panel,), points = page["panels"], points_of(page)
    assert panel["outliers"].tolist() == [7] and "1 row lies far outside" in panel["notes"][0]
    assert points[7, 0] == 1 and np.ptp(np.delete(points, 7, axis=0)) > 0.85


def test_one_far_row_does_not_take_an_axis_of_a_projection(tmp_path):
    X, labels = trees()
    X.iloc[7, 4] = 1e6
    points = points_of(page_of(compare_clusters(X, labels), tmp_path))
    assert (np.ptp(np.delete(points, 7, axis=0), axis=0) > 0.4).all()


def test_a_far_cluster_is_no_outlier(tmp_path):
    X = trees()[0].to_numpy(copy=True)
    X[:15] += 500
    assert not len(page_of(compare_clusters(X, X[:, :2]), tmp_path)["panels"][0]["outliers"])


def test_a_sample_keeps_the_rows_that_matter(tmp_path, monkeypatch):
    X, labels = trees(700)
    labels[:3] = "yew"
    Y = reports.views(X)["good"]
    Y[[900, 1000]] = Y[[2000, 2001]] + 0.01
    report = compare_clusters(X, Y, labels=labels)
    whole = page_of(report, tmp_path, X=X)
    assert not whole["about_sample"]
    monkeypatch.setattr(sampling, "MOST_ROWS", 500)
    page = page_of(report, tmp_path, X=X)
    assert_whole(page)
    (rows,) = page["sets"]
    kept = rows["positions"]
    assert len(kept) == 500 and {0, 1, 2, 900, 1000} < set(kept.tolist())
    assert rows["labels"] == list(X.index[kept]) and "500 of the 2,800" in page["about_sample"]
    assert np.allclose(np.array(rows["values"], float).T, X.iloc[kept], rtol=1e-5)
    assert np.array_equal(points_of(page), points_of(whole)[kept])
    for key, topic in page["topics"].items():
        assert set(kept[topic["rows"]]) == set(whole["topics"][key]["rows"]) & set(kept)


def test_a_sample_keeps_marks_phases_and_both_sets(tmp_path, monkeypatch):
    strip = reports.of_strip()[0]
    whole = page_of(strip, tmp_path)
    monkeypatch.setattr(sampling, "MOST_ROWS", 100)
    page = page_of(strip, tmp_path)
    for panel, original in zip(page["panels"], whole["panels"], strict=True):
        assert original["marks"]
        for mark, pairs in original["marks"].items():
            assert np.array_equal(page["sets"][0]["positions"][panel["marks"][mark]], pairs)
    assert len(page_of(reports.of_ring(), tmp_path)["phases"]) == 100
    assert_whole(page := page_of(reports.of_two_sets(), tmp_path))
    assert all(len(each["positions"]) for each in page["sets"])


def test_a_long_index_leads_to_a_sample_and_not_to_a_large_file(tmp_path):
    X, labels = trees()
    X.index = [f"{row} " + "é" * 50_000 for row in range(len(X))]
    assert page_of(compare_clusters(X, labels), tmp_path)["about_sample"]
    assert (tmp_path / "report.html").stat().st_size < 20e6


def test_with_a_stated_dimension_the_rows_keep_their_index_and_labels(tmp_path):
    ring = pd.DataFrame(make_circle(80, random_state=0), [f"id{row}" for row in range(80)])
    labels = np.where(ring[0] > 0, "east", "west")
    report = compare_embeddings(ring, {"copy": ring}, labels=labels, dimension=1)
    page = page_of(report, tmp_path)
    assert_whole(page)
    assert page["sets"][0]["labels"] == list(ring.index)
    assert page["partitions"]["labels"]["names"] == ["east", "west"]
    assert [each["name"] for each in page["colourings"]] == ["phase", "label"]
    assert "different orders" in refusal(report.write_html, tmp_path / "other.html", X=ring[::-1])


def test_the_page_of_two_sets_tells_the_changes_first(tmp_path):
    X, group = make_blobs(400, centers=30 * np.eye(4), random_state=0)
    names, (x, y) = np.array(list("abcd")), (np.arange(400) % 2 == side for side in (0, 1))
    x, y = x & (group != 0), y & (group != 3)
    found = match_clusters(X[x], X[y], labels=names[group[x]], labels_y=names[group[y]])
    page = page_of(found, tmp_path)
    assert page["summary"].endswith("Lost: d. New: a.")
    assert [row[0][0]["text"] for row in page["below"][0]["rows"]] == ["d", "b", "c"]


def test_other_kinds_of_report(tmp_path):
    X, labels = trees()
    x, ring = X.to_numpy(), make_circle(80, noise=0.02, random_state=0)
    sphere = make_sphere(60, random_state=0)
    page = page_of(compare_embeddings(ring, {1: ring, "1": ring[:, :1]}, dimension=1), tmp_path)
    assert [each["name"] for each in page["colourings"]] == ["phase"]
    assert len({panel["name"] for panel in page["panels"]}) == 2
    page = page_of(compare_embeddings(sphere, {"flat": sphere[:, :2]}, dimension=2), tmp_path)
    assert page["colourings"] == [] and page["below"][0]["title"] == "Voids of X"
    page = page_of(compare_clusters(cdist(x, x), labels, metric="precomputed"), tmp_path)
    assert "has no columns" in page["topics"]["clusters_y/0"]["no_columns"]
    assert "Drawn from distances" in page["panels"][0]["notes"][0]
    for report in (
        compare_clusters(kneighbors_graph(x, 10), labels, metric="connectivity"),
        compare_clusters(sparse.csr_array(x), x[:, :2], labels=labels),
        compare_embeddings(ring, {"copy": ring}, bars=3),
        of_trees().clusters["flat"],
        match_clusters(x, x[::60] + 0.1, labels_y=range(4)),
        match_clusters(x, x[:, :3], cdist(x, x)),
    ):
        assert_whole(page_of(report, tmp_path))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_every_stored_report_gives_a_page(tmp_path):
    stored = reports.stored_reports()
    assert len(stored) > 15 and len(set(map(type, stored))) == 3
    for report in stored:
        assert_whole(page_of(report, tmp_path))


@pytest.mark.parametrize(
    ("index", "first"),
    [
        (None, None),
        (pd.RangeIndex(240), None),
        (pd.RangeIndex(5, 245), "5"),
        (pd.date_range("2024-03-01 09:30", periods=240, tz="UTC"), "2024-03-01 09:30:00+00:00"),
        (pd.period_range("2024-03", periods=240, freq="M"), "2024-03"),
        (pd.MultiIndex.from_product([["a", "b"], range(120)]), "a, 0"),
        (pd.Index(["two\nlines\ud800", *range(239)], dtype=object), "two lines\\ud800"),
    ],
)
def test_indexes(index, first, tmp_path):
    X, labels = trees()
    report = compare_clusters(X.to_numpy() if index is None else X.set_axis(index), labels)
    assert (page_of(report, tmp_path)["sets"][0]["labels"] or [None])[0] == first


@pytest.mark.parametrize(
    ("given", "columns", "first"),
    [
        (["a text"] * 240, ["value"], ["a text"]),
        (pd.Series([12345678.0] * 240, name="price"), ["price"], ["12345678"]),
        (pl.DataFrame({"a": [None] * 240, "b": ["x"] * 240}), ["a", "b"], ["", "x"]),
        (sparse.csr_array(np.eye(240, 2)), ["column 0", "column 1"], ["1", "0"]),
        (np.full((240, 1), np.nan), ["column 0"], ["nan"]),
    ],
)
def test_values_of_any_kind(given, columns, first, tmp_path):
    (rows,) = page_of(of_trees(), tmp_path, X=given)["sets"]
    assert rows["columns"] == columns and [each[0] for each in rows["values"]] == first


def test_values_that_do_not_fit_are_refused(tmp_path):
    write, path, X = of_trees().write_html, tmp_path / "report.html", trees()[0]
    assert "X has 239 rows, and the report has 240" in refusal(write, path, X=X[1:])
    assert "different orders" in refusal(write, path, X=X[::-1])
    assert "not in the same order" in refusal(write, path, X=X.set_axis([*X.index[1:], "new"]))
    plain = X.reset_index(drop=True)
    for made, given in ((plain, plain[::-1]), (plain[::-1], plain)):
        assert "different orders" in refusal(compare_clusters(made, made).write_html, path, X=given)
    assert "Give the data itself" in refusal(write, path, X=True)
    assert "Y has 240 rows" in refusal(reports.of_two_sets().write_html, path, Y=X)
    assert not [*tmp_path.iterdir()]
    for wrong, remedy in (
        (np.ones((240, 101)), "X[:, :100]"),
        (pd.DataFrame(np.ones((240, 101))), "X.iloc[:, :100]"),
        (np.ones((240, 2, 2)), "X.reshape(len(X), -1)"),
    ):
        write(path, X=follow(refusal(write, path, X=wrong), remedy, X=wrong)["_"])


def test_paths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write = of_trees().write_html
    write("as text.html"), write(Path("as path.html"))
    Path("link.html").symlink_to("as path.html")
    Path("as path.html").chmod(0o600)
    write("link.html")
    assert Path("link.html").is_symlink() and Path("as path.html").stat().st_mode & 0o777 == 0o600
    assert sorted(os.listdir()) == ["as path.html", "as text.html", "link.html"]
    assert "Give the name of a file" in refusal(write, None)
    with pytest.raises(IsADirectoryError, match=r"such as .*report\.html"):
        write(tmp_path)
    with pytest.raises(FileNotFoundError, match="Make it first"):
        write("new/report.html")
    os.mkdir("new")
    write("new/report.html")


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space"), KeyboardInterrupt()])
def test_a_failure_leaves_no_half_of_a_file(failure, tmp_path, monkeypatch):
    (old := tmp_path / "old.html").write_text("earlier")
    write_bytes = Path.write_bytes

    def half(path, content):
        write_bytes(path, content[: len(content) // 2])
        raise failure

    monkeypatch.setattr(Path, "write_bytes", half)
    for path in (old, tmp_path / "new.html"):
        with pytest.raises(type(failure)):
            of_trees().write_html(path)
    assert [*tmp_path.iterdir()] == [old] and old.read_text() == "earlier"


def test_without_bokeh_the_error_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setattr("bokeh.__version__", "2.4.3")
    with pytest.raises(ImportError, match="pip install --upgrade bokeh"):
        of_trees().write_html(tmp_path / "report.html")
    monkeypatch.setitem(sys.modules, "bokeh", None)
    with pytest.raises(ImportError, match="pip install bokeh"):
        of_trees().write_html(tmp_path / "report.html")
    assert not [*tmp_path.iterdir()]


def test_bokeh_waits_until_needed_and_no_setting_changes_the_file(tmp_path):
    code = """
import sys, numpy as np, skanalogous, skanalogous.plot
X = np.random.default_rng(0).normal(size=(80, 4)) + np.repeat([[0], [30]], 40, axis=0)
report = skanalogous.compare_clusters(X, ["\\xe9\\u6728"] * 40 + ["b"] * 40)
repr(report), report._repr_html_(), report.to_dict()
assert "bokeh" not in sys.modules
report.write_html(sys.argv[1])
assert "matplotlib" not in sys.modules
"""
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    of_bokeh = {"BOKEH_RESOURCES": "cdn", "BOKEH_MINIFIED": "no"}
    path = tmp_path / "report.html"
    subprocess.run(
        [sys.executable, "-c", code, path], env=os.environ | ascii_only | of_bokeh, check=True
    )
    assert "é木".encode() in path.read_bytes() and 1e6 < path.stat().st_size < 2e6
