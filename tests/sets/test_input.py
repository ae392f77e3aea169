"""What match_clusters takes, what must not matter, and how its result is shown and stored."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist, pdist
from sklearn.datasets import load_digits
from sklearn.neighbors import NearestNeighbors, kneighbors_graph

from skanalogous import match_clusters
from skanalogous._sets.lists import Listed, Lists

from ..clusters.shapes import types

CENTRES = 14 * np.eye(5)
X, OF_X = types(CENTRES[[0, 1, 2, 3]], [160, 130, 100, 70], seed=0)
Y, OF_Y = types(CENTRES[[2, 0, 4, 1]], [160, 130, 100, 70], seed=1)
PARTNERS = {0: [1], 1: [3], 2: [0], 3: []}
CROSS, WIDER = cdist(X, Y), np.hstack([Y, Y[:, :3] / 10])
NEAREST = NearestNeighbors(n_neighbors=15).fit(Y).kneighbors_graph(X, mode="distance")
GRAPHS = [kneighbors_graph(points, 15, mode="distance") for points in (X, Y)]
FORMS = {
    "frames": (pd.DataFrame(X), pd.DataFrame(Y), None, {}),
    "float32": (X.astype(np.float32), Y.astype(np.float32), None, {}),
    "sparse points": (sparse.csr_array(X), sparse.csr_array(Y), None, {}),
    "one sparse": (sparse.csr_array(X), Y, None, {"metric": "cosine"}),
    "cosine": (X, Y, None, {"metric": "cosine"}),
    "cityblock": (X, Y, None, {"metric": "cityblock"}),
    "sqeuclidean": (X, Y, None, {"metric": "sqeuclidean"}),
    "correlation": (X, Y, None, {"metric": "correlation"}),
    "resistance": (X, Y, None, {"metric": "resistance"}),
    "huge": (1e150 * X, 1e150 * Y, None, {}),
    "its own cross": (X, Y, CROSS, {}),
    "other columns": (X, WIDER, CROSS**3, {}),
    "sparse cross": (X, WIDER, NEAREST, {}),
    "cross with inf": (X, WIDER, np.where(CROSS < 4, CROSS, np.inf), {}),
    "matrices": (cdist(X, X), pdist(Y), CROSS, {"metric": "precomputed"}),
    "graphs": (*GRAPHS, NEAREST, {"metric": "precomputed"}),
    "affinities": (*(g > 0 for g in GRAPHS), CROSS, {"metric": "connectivity"}),
}


@pytest.mark.parametrize("has_labels", [True, False])
@pytest.mark.parametrize("form", FORMS)
def test_every_form(form, has_labels):
    *data, options = FORMS[form]
    labels = {"labels": OF_X, "labels_y": OF_Y} if has_labels else {}
    found = match_clusters(*data, **labels, **options)
    assert found.partners == PARTNERS
    assert found.statuses_y[2] == "new"
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


def test_labels_on_one_side_and_missing_ones():
    names = np.array(["ant", "bee", "cow", None], object)
    found = match_clusters(X, Y, labels=names[OF_X])
    assert found.partners == {"ant": [1], "bee": [3], "cow": [0]}
    assert set(found.labels_x[OF_X == 3]) == {"-1"}
    assert "Rows of X that are in no group: 70." in found
    assert match_clusters(X, Y, labels_y=pd.Series(names[OF_Y])).partners[0] == ["bee"]


def halves():
    points, digit = load_digits(return_X_y=True)
    in_x = np.random.default_rng(0).random(len(points)) < 0.5
    # One group has more rows than are sampled.
    return points[in_x], points[~in_x] + 1, np.maximum(digit, 4)[in_x], digit[~in_x]


@pytest.mark.parametrize("has_labels", [True, False])
@pytest.mark.parametrize("has_cross", [True, False])
def test_swapping_the_sides_the_order_and_the_names_change_nothing(has_cross, has_labels):
    def strengths(first, second, of_first, of_second):
        cross = cdist(first, second, "cityblock") if has_cross else None
        labels = {"labels": of_first, "labels_y": of_second} if has_labels else {}
        return match_clusters(first, second, cross, **labels, n_jobs=1 + has_cross).strengths

    first, second, a, b = halves()
    expected = strengths(first, second, a, b)
    assert len(expected) >= 8
    swapped = {(x, y): each for (y, x), each in strengths(second, first, b, a).items()}
    assert swapped == pytest.approx(expected, abs=1e-5)
    i, j = (np.random.default_rng(1).permutation(len(each)) for each in (a, b))
    sign = -1 if has_labels else 1
    renamed = strengths(first[i], second[j], 20 - a[i], 20 - b[j])
    back = {
        (20 * has_labels + sign * x, 20 * has_labels + sign * y): s for (x, y), s in renamed.items()
    }
    assert back == pytest.approx(expected, abs=1e-5)


def test_a_set_against_itself():
    found = match_clusters(X, X)
    assert found.partners == {group: [group] for group in range(4)}
    assert found.score > 0.99


@pytest.mark.parametrize(("n_x", "n_y"), [(1, 1), (1, 50), (2, 3), (6, 4), (50, 50)])
def test_one_group_of_few_rows(n_x, n_y):
    assert match_clusters(X[:n_x], X[:n_y]).partners == {0: [0]}
    assert match_clusters(np.ones((n_x, 3)), np.ones((n_y, 3))).partners == {0: [0]}


def test_repeated_rows():
    points, truth = np.repeat(np.eye(3), 40, axis=0), np.repeat(range(3), 40)
    found = match_clusters(points, points[40:], labels=truth, labels_y=truth[40:])
    assert found.partners == {0: [], 1: [1], 2: [2]}


def test_no_array_of_all_pairs_is_made():
    first, second = (types(CENTRES[:2], [20_000] * 2, seed) for seed in range(2))
    tracemalloc.start()
    found = match_clusters(first[0], second[0], labels=first[1], labels_y=second[1])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.partners == {0: [0], 1: [1]}
    assert peak < 100e6


def test_the_weights_of_a_list_follow_their_definition():
    # The second and third neighbours tie, and the third is of a group that fills a list sooner.
    listed = Listed(np.zeros(6, int), np.arange(6), np.array([1, 2, 2, 3, 4, 5.0]), (1, 6))
    lists = Lists.of(listed, np.array([0.25, 0.25, 0.5, 0.5, 0.5, 0.5]))
    assert_allclose(lists.weights.toarray(), [[7 / 16, 3 / 16, 6 / 16, 0, 0, 0]])
    assert_allclose(lists.reach.toarray(), [[1, 1, 1, 1, 0.5, 0]])
    assert_array_equal(lists.radii, [4])


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ((X[:0], Y), {}, r"0 sample|no rows|empty"),
        ((X, Y[:0]), {}, r"0 sample|no rows|empty"),
        ((X, WIDER), {}, r"10 features and Y has 13, so cross is needed"),
        ((X, Y[:99], CROSS), {}, r"cross has shape \(460, 460\); expected \(460, 99\)"),
        ((X, Y[:99], NEAREST), {}, r"cross has shape \(460, 460\); expected \(460, 99\)"),
        ((X, Y[:99], CROSS[:, :99].T), {}, r"Pass cross\.T"),
        ((X, Y, np.full_like(CROSS, np.inf)), {}, "cross has no finite entry"),
        ((X, Y, sparse.csr_array(CROSS.shape)), {}, "cross has no finite entry"),
        ((X, Y, np.where(CROSS < 3, np.nan, CROSS)), {}, "NaN"),
        ((cdist(X, X), cdist(Y, Y)), {"metric": "precomputed"}, "cross is needed"),
        ((X, Y), {"labels_y": OF_Y[1:]}, r"labels_y has shape \(459,\), and Y has 460 rows"),
        ((X, Y), {"labels": [None] * 460}, "labels of X are all missing"),
        (
            (pd.DataFrame(X).add_prefix("c"), pd.DataFrame(Y).add_prefix("c").iloc[:, ::-1]),
            {},
            "columns of X and Y",
        ),
    ],
)
def test_mistakes_are_named(data, options, message):
    with pytest.raises(ValueError, match=message):
        match_clusters(*data, **options)


def test_the_table():
    found = match_clusters(X, Y, labels=np.array(["a", "b", "c", "<d>"])[OF_X], labels_y=OF_Y)
    lines = [line.split() for line in str(found).splitlines()]
    assert ["<d>", "70", "lost"] in lines
    assert ["2", "100", "new"] in lines
    assert next(line for line in lines if line[:1] == ["a"])[1::3] == ["160", "preserved"]
    assert "&lt;d&gt;" in found._repr_html_()


@pytest.mark.parametrize("form", ["frames", "sparse cross", "matrices", "graphs"])
def test_the_picture(form):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    *data, options = FORMS[form]
    found = match_clusters(*data, labels=OF_X, labels_y=OF_Y, **options)
    axes = pickle.loads(pickle.dumps(found)).plot().axes_
    assert [each.get_gid() for each in axes["flow"].collections] == ["pair"] * 3
    assert {"3", "lost", "new"} <= {text.get_text() for text in axes["flow"].texts}
    x, y = ({*map(tuple, axes[side].collections[0].get_facecolor())} for side in "XY")
    assert (len(x), len(y), len(x & y)) == (4, 4, 3)
    figure, given = pyplot.subplots(1, 3)
    assert found.plot(given).figure_ is figure
    figure.canvas.draw()
    pyplot.close("all")
