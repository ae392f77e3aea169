"""Bad input gets an error that names the argument, the cause and the remedy."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist, pdist
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.model_selection import cross_validate
from sklearn.neighbors import kneighbors_graph

from skanalogous import AnalogousBars, PersistentExtension, topology_preservation_score
from skanalogous.datasets import make_circle
from skanalogous.homology import WitnessFiltration

from ..users import AS_X, ENTRANCES, SQ, D

CIRCLE = make_circle(40, random_state=0)


def with_entry(array, value, where=(0, 1)):
    array = array.copy()
    array[where] = value
    return array


BAD_MATRICES = [
    (with_entry(D, 3), r"not symmetric.*\(D \+ D.T\) / 2"),
    (sparse.csr_matrix(with_entry(D, 3)), "not symmetric"),
    (np.triu(D), r"use D \+ D.T"),
    (1 - D / 2, "diagonal.*1 - C"),
    (np.corrcoef(np.random.default_rng(0).normal(size=(4, 5))), "1 - C"),
    (-D, "Negative.*S.max"),
    (-pdist(SQ), "Negative"),
    (with_entry(D, -np.inf), "Negative"),
    (with_entry(D, np.nan), "NaN"),
    (with_entry(D, np.nan, (3, 0)), "NaN"),
    (with_entry(D, np.nan, (2, 2)), "NaN"),
    (with_entry(pdist(SQ), np.nan, 0), "NaN"),
    (sparse.csr_matrix(with_entry(D, np.nan)), "NaN"),
    (SQ, r"shape \(4, 2\)"),
    (np.ones(4), r"n\(n - 1\)/2"),
]
BAD_POINTS = [
    (with_entry(SQ, np.nan), "NaN"),
    (with_entry(SQ, np.inf), "inf"),
    (sparse.csr_matrix(with_entry(SQ, np.nan)), "NaN"),
    (pd.DataFrame(SQ).assign(name=list("abcd")), "text columns"),
    (SQ.astype(str), "text columns"),
    (SQ.astype(str).tolist(), "text columns"),
    (SQ.astype(str).astype(object), "text columns"),
    (SQ + 1j, "real numbers"),
    (np.ma.masked_equal(SQ, 1), "masked"),
    ([[0, 0], [1], [1, 1], [0, 1]], "one row per sample"),
    (np.zeros((4, 2, 2)), "one row per sample"),
    (np.zeros((0, 2)), "no rows"),
    (np.zeros((4, 0)), "0 feature"),
    ("data.csv", "real numbers"),
]


@pytest.mark.parametrize("name", ENTRANCES)
@pytest.mark.parametrize(
    ("metric", "data", "message"),
    [("precomputed", *case) for case in BAD_MATRICES] + [("euclidean", *c) for c in BAD_POINTS],
)
def test_bad_data(name, metric, data, message):
    with pytest.raises((ValueError, TypeError), match=message) as caught:
        ENTRANCES[name](data, metric=metric)
    assert ("Y " if name.endswith("Y") else "X ") in str(caught.value)


@pytest.mark.parametrize(
    ("cross", "message"),
    [(with_entry(D, np.nan), "cross contains NaN"), (-D, "cross has the entry"), (D[0], "shape")],
)
def test_bad_cross(cross, message):
    for use in (
        WitnessFiltration,
        lambda cross: AnalogousBars().fit(SQ, SQ, cross),
        lambda cross: PersistentExtension().fit(SQ, cross=cross),
    ):
        with pytest.raises(ValueError, match=message):
            use(cross)


@pytest.mark.parametrize("name", ENTRANCES)
@pytest.mark.parametrize(
    "option",
    [
        *({"coeff": value} for value in (0, 1, 4, 65537, 2.0, -3, True)),
        *({"dimension": value} for value in (-1, 1.5, "1", 2**64)),
        *({"max_edge_length": value} for value in (-1, np.nan, "far")),
        *({"max_memory": value} for value in (0, "4G")),
        *({"metric": value} for value in ("nonsense", 3, lambda a, b: -1.0)),
    ],
)
def test_bad_option(name, option):
    with pytest.raises((ValueError, TypeError), match=next(iter(option))):
        ENTRANCES[name](SQ, **option)


@pytest.mark.parametrize("kind", [PersistentExtension, AnalogousBars])
@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"bars": [99]}, "Bar 99 is out of range"),
        ({"bars": [-1]}, "out of range"),
        ({"bars": [(0.5, 9)]}, "no bar of"),
        ({"bars": [(np.nan, np.nan)]}, "no bar of"),
        *(({"bars": value}, "bars=") for value in ("best", -1, 0.5, [0.5], True, None, [[0], []])),
        ({"psi": 9}, "psi=9 is outside the life"),
        ({"psi": 0}, "psi=0 is outside the life"),
        *(({"psi": value}, "psi=") for value in ("last", np.nan, None)),
        ({"source": "x"}, "source="),
        ({"output": "frame"}, "output="),
        ({"n_landmarks": 0}, "n_landmarks="),
        ({"n_jobs": 0}, "n_jobs="),
    ],
)
def test_bad_estimator_option(kind, option, message):
    with pytest.raises(ValueError, match=message):
        kind(**option).fit(CIRCLE)


def test_rows_that_do_not_correspond():
    frame = pd.DataFrame(CIRCLE, columns=["a", "b"])
    for use in (PersistentExtension().fit, topology_preservation_score):
        with pytest.raises(ValueError, match=r"40 rows and Y has 39.*AnalogousBars"):
            use(CIRCLE, CIRCLE[1:])
        with pytest.raises(ValueError, match="same labels in different orders"):
            use(frame, frame[::-1])
        assert use(frame, frame.set_index(frame.index + 100))
    cross = pd.DataFrame(cdist(CIRCLE, CIRCLE))
    labels = pd.Series(np.arange(40) % 5)
    for rest in [(frame, cross[::-1]), (frame[::-1], cross), (labels[::-1],), (frame[["b", "a"]],)]:
        with pytest.raises(ValueError, match="same labels in different orders"):
            AnalogousBars().fit(frame, *rest)


def test_cross_of_the_wrong_shape():
    Y, cross = CIRCLE[:9], cdist(CIRCLE, CIRCLE[:9])
    for kind in (AnalogousBars, PersistentExtension):
        with pytest.raises(ValueError, match=r"expected \(40, 9\). Pass cross.T"):
            kind().fit(CIRCLE, Y, cross.T)
    with pytest.raises(ValueError, match=r"expected \(32, 32\).*Cross-validation"):
        params = {"cross": cdist(CIRCLE, CIRCLE)}
        cross_validate(AnalogousBars(), CIRCLE, CIRCLE, params=params, error_score="raise")
    for second in (pdist(Y), cdist(Y, Y)):
        with pytest.raises(ValueError, match=r"cross is needed.*\(40, 9\)"):
            AnalogousBars(metric="precomputed").fit(pdist(CIRCLE), second)
    with pytest.raises(ValueError, match=r"2 features and Y has 3.*\(40, 9\)"):
        AnalogousBars().fit(CIRCLE, np.ones((9, 3)))


@pytest.mark.parametrize(
    ("estimator", "arguments", "message"),
    [
        (PersistentExtension(reducer=PCA(1)), {"Y": CIRCLE}, "one or the other"),
        (PersistentExtension(reducer="pca"), {}, "no fit_transform"),
        (AnalogousBars(clusterer=KMeans(3)), {"Y": CIRCLE}, "one or the other"),
        (AnalogousBars(clusterer=PCA()), {}, "no fit_predict"),
        (AnalogousBars(method="both"), {}, "method="),
        (AnalogousBars(input="labels"), {}, "input="),
        (AnalogousBars(), {"cross": np.ones((40, 3))}, "without Y"),
        (AnalogousBars(), {"y": np.full(40, -1)}, "every row as noise"),
        (AnalogousBars(), {"y": CIRCLE[:, 0]}, "fractions"),
        (AnalogousBars(), {"y": [0, 1]}, "2 of them for 40 rows"),
        (AnalogousBars(), {"y": ["a", None] * 20}, "missing or of mixed types"),
    ],
)
def test_arguments_that_do_not_go_together(estimator, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        estimator.fit(CIRCLE, **arguments)


def test_landmarks_that_cannot_cover():
    with pytest.raises(ValueError, match="infinite distance"):
        PersistentExtension(metric="precomputed", n_landmarks=2).fit(np.full(6, np.inf))


@pytest.mark.parametrize("name", AS_X)
def test_memory_override_and_index_limit(name):
    with pytest.raises(MemoryError, match=r"estimated .* max_memory allows 100 bytes"):
        AS_X[name](CIRCLE, max_memory=100)
    assert len(AS_X[name](CIRCLE, max_memory=np.inf))
    with pytest.raises(ValueError, match=r"indexed on at most 32 points.*n_landmarks"):
        AS_X[name](CIRCLE, max_memory=np.inf, dimension=10)


@pytest.mark.parametrize("kind", [PersistentExtension, AnalogousBars])
@pytest.mark.parametrize("change", [{"dimension": 0}, {"max_edge_length": 0.5}, {"bars": [0]}])
def test_parameters_changed_since_fit(kind, change):
    estimator = kind().fit(CIRCLE, CIRCLE).set_params(**change)
    for method in (estimator.transform, estimator.score):
        with pytest.raises(ValueError, match=f"{next(iter(change))} has changed since fit"):
            method(2 * CIRCLE)


def test_new_rows_that_do_not_suit_the_fitted_y():
    frame = pd.DataFrame(CIRCLE, index=[f"row {i}" for i in range(40)])
    with pytest.raises(ValueError, match="same labels in different orders"):
        PersistentExtension().fit(frame, frame).score(frame[::-1])
    X = make_circle(300, random_state=0)
    estimator = PersistentExtension(n_landmarks=40).fit(X, X)
    filled, rows = np.zeros_like(X), estimator.landmarks_["X"].indices
    filled[rows] = X[rows]
    with pytest.warns(UserWarning, match="landmarks cover the new X only"):
        estimator.score(filled)


def test_a_pipelines_target_is_pointed_out():
    classes = (CIRCLE[:, 0] > 0).astype(int)
    with pytest.warns(UserWarning, match="pipeline's target"):
        AnalogousBars(output="samples").fit(CIRCLE, classes)
    with pytest.raises(ValueError, match="pipeline's target"):
        PersistentExtension(output="samples").fit(CIRCLE, classes.astype(str))


def test_derived_points_that_the_metric_cannot_measure():
    graph = kneighbors_graph(CIRCLE, 5, mode="distance")
    with pytest.raises(ValueError, match="shortest_path"):
        AnalogousBars(metric="precomputed").fit(graph)
