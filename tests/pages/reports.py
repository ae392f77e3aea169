"""Reports whose truth is known, and a reader of a page's data that needs no browser."""

import json
import pickle
from base64 import b64decode
from functools import cache
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd

from skanalogous import compare_clusters, compare_embeddings, match_clusters
from skanalogous.datasets import make_circle

NAMES = np.array(["ash", "birch", "cedar", "elm"])
COLUMNS = ["height", "girth", "age", "bark", "leaf"]
# Each cluster is nearly flat, so that a picture need not fold it.
SPREADS = [1, 1, 0.01, 0.01, 0.01]
# What HTML, Bokeh, MathJax and templates would each read as their own.
ODD = ["</script><b>x", "$$x$$", "@x", "{{x}}", "<!--<script>", "$page", "&lt;é木🌳", "__proto__"]


def trees(n_each=60, seed=0):
    """Four clusters. Only "age" tells the cedars from the elms."""
    truth = np.repeat(np.arange(4), n_each)
    centres = 20 * np.array([[0, 0, 0, 0, 0], [1, 0, 0, 0, 0], [0, 1, 1, 0, 0], [0, 1, 0, 0, 0]])
    X = centres[truth] + np.random.default_rng(seed).normal(size=(len(truth), 5)) * SPREADS
    return pd.DataFrame(X, [f"tree-{row}" for row in range(len(X))], COLUMNS), NAMES[truth]


def views(X):
    """Only the first lays the cedars on the elms."""
    x = X.to_numpy()
    return {"flat": x[:, :2], "good": x[:, :2] + x[:, [2]] * [1, 0], "wide": x[:, :4]}


@cache
def of_trees(n_each=60):
    X, labels = trees(n_each)
    return compare_embeddings(X, views(X), labels=labels)


@cache
def of_ring():
    X = make_circle(120, noise=0.02, random_state=0)
    return compare_embeddings(X, {"line": X[:, :1], "ring": 2 * X})


@cache
def of_strip():
    X = np.random.default_rng(0).uniform(-1, 1, (600, 2)) * [5, 1]
    torn = X + (X[:, :1] > 2) * [0, 6]
    return compare_embeddings(X, {"folded": np.c_[np.abs(X[:, 0]), X[:, 1]], "torn": torn}), X


@cache
def of_clustering():
    """It cuts the ashes in two, and joins the cedars and the elms."""
    X, labels = trees(150)
    found = np.where(labels == "ash", np.where(X["height"] > 0, "a1", "a2"), labels)
    return compare_clusters(X, np.where(labels == "elm", "cedar", found), labels=labels)


@cache
def of_two_sets():
    """Y has no ashes, and one name for the cedars and the elms."""
    (X, labels), (Y, others) = trees(), trees(seed=1)
    renamed = np.where(others == "birch", "pale", "dark")
    return match_clusters(X, Y[60:], labels=labels, labels_y=renamed[60:])


def with_odd_text():
    """The data, and a report of each kind."""
    X, labels = trees()
    X.columns, X.index = ODD[:5], [f"{ODD[row % len(ODD)]} {row}" for row in range(len(X))]
    labels = np.array(ODD)[2 * np.searchsorted(NAMES, labels) + (X.iloc[:, 4] > 0)]
    embeddings = dict(zip(ODD, [*views(X).values()] * 3, strict=False))
    return X, [
        compare_embeddings(X, embeddings, labels=labels),
        compare_clusters(X, labels, labels=labels),
        match_clusters(X, X + 0.1, labels=labels, labels_y=labels),
    ]


def stored_reports():
    """Of every format."""
    found = []

    def gather(value):
        if hasattr(value, "write_html"):
            found.append(value)
        elif isinstance(value, dict | list | tuple):
            for each in value.values() if isinstance(value, dict) else value:
                gather(each)
        elif hasattr(value, "clusters_"):
            gather(value.clusters_)

    for path in sorted((Path(__file__).parents[1] / "pickles").glob("*.pickle")):
        # That one has no report, and classes of its own.
        if path.stem != "format_1_classes":
            gather(pickle.loads(path.read_bytes()))
    return found


def _unpacked(value):
    if "packed" not in value:
        return value
    if value["packed"] != "shares":
        return np.frombuffer(b64decode(value["base64"]), value["packed"])
    steps = np.frombuffer(b64decode(value["base64"]), "<u2")
    return np.where(steps == 65535, np.nan, steps / 65534)


class Parsed(HTMLParser):
    """A file's tags, and its data as `page`."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.page = [], None
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.tags and self.tags[-1][1].get("id") == "page" and self.page is None:
            self.page = json.loads(data, object_hook=_unpacked)


def page_of(report, folder, **values):
    report.write_html(folder / "report.html", **values)
    return Parsed(folder / "report.html").page


def points_of(page, panel=0):
    return page["panels"][panel]["points"].reshape(-1, 2)
