"""The columns that set a group apart."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist
from sklearn.cluster import KMeans
from sklearn.datasets import load_wine, make_blobs
from sklearn.decomposition import PCA
from sklearn.neighbors import kneighbors_graph
from sklearn.preprocessing import scale

from skanalogous import AnalogousBars, compare_clusters, compare_embeddings, match_clusters
from skanalogous._reports.columns import MOST_COLUMNS, ColumnStudy

from ..users import follow, refusal


def correlations(X, is_member):
    """NumPy's, with weights that give the group and the rest a half each."""
    found = []
    for column in np.asarray(X, float).T:
        values, inside = column[~np.isnan(column)], is_member[~np.isnan(column)]
        if inside.all() or not inside.any() or not np.ptp(values):
            found.append(0.0)
            continue
        weights = np.where(inside, 1 / inside.sum(), 1 / (~inside).sum())
        matrix = np.cov(values - values[0], inside, aweights=weights, ddof=0)
        found.append(matrix[0, 1] / np.sqrt(matrix[0, 0] * matrix[1, 1]))
    return np.array(found)


def assert_most_telling(found, X, is_member, n=10):
    expected = correlations(X, is_member)
    np.testing.assert_allclose(list(found.values()), expected[list(found)], atol=1e-7)
    largest = np.sort(np.abs(expected[np.abs(expected) > 1e-9]))[::-1][:n]
    np.testing.assert_allclose(np.abs(list(found.values())), largest, atol=1e-7)


def planted(seed=0, n=90):
    """Group g is high in column 2 g, and less low in the next."""
    groups = np.arange(3 * n) % 3
    X = np.random.default_rng(seed).normal(size=(3 * n, 20))
    X[np.arange(3 * n), 2 * groups] += 12
    X[np.arange(3 * n), 2 * groups + 1] -= 6
    return X, groups


def test_against_numpy_on_real_data():
    X, y = load_wine(return_X_y=True)
    report = compare_clusters(scale(X), PCA(2), labels=y)
    for of, groups in ("labels", y), ("clusters", report.labels_x), ("clusters_y", report.labels_y):
        for group in range(groups.max() + 1):
            assert_most_telling(report.columns_of(group, of=of), X, groups == group)


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("seed", range(3))
def test_planted_columns_come_first_by_name(kind, seed):
    X, groups = planted(seed)
    frame = kind({f"gene {i}": column for i, column in enumerate(X.T)})
    report = compare_embeddings(frame, {"PCA": PCA(2)}, labels=np.array(list("abc"))[groups])
    for number, label in enumerate("abc"):
        (first, high), (second, low) = report.clusters["PCA"].columns_of(label, n=2).items()
        assert (first, second) == (f"gene {2 * number}", f"gene {2 * number + 1}")
        assert high > 0.95 and low < -0.9


def test_the_column_that_makes_an_island():
    X = np.random.default_rng(0).normal(size=(400, 6))
    Y = X[:, :2] + 30 * (X[:, [4]] > 0.7)
    report = compare_clusters(X, Y)
    assert len(report.statuses) == 1 and report.columns_of(0) == {}
    (first, effect), (_, next_effect) = report.columns_of(1, of="clusters_y", n=2).items()
    assert first == 4 and effect > 0.7 > 0.2 > abs(next_effect)


def test_a_clustering_goes_by_its_own_names():
    X, groups = planted()
    for names in (np.array(list("abc")), np.array([2, 0, 1])):
        report = compare_clusters(X, names[groups])
        assert [next(iter(report.columns_of(name))) for name in names] == [0, 2, 4]


def test_a_label_beside_a_cluster_of_one_name():
    X, groups = planted()
    clusters = compare_clusters(X, PCA(2)).labels_x
    report = compare_clusters(X, PCA(2), labels=(clusters + 1) % 3)
    message = refusal(report.columns_of, 0)
    for of, rows in ("labels", clusters == 2), ("clusters", clusters == 0):
        found = follow(message, f'columns_of(0, of="{of}")', columns_of=report.columns_of)["_"]
        assert_most_telling(found, X, rows)
    same = compare_clusters(X, PCA(2), labels=clusters)
    assert same.columns_of(0) == report.columns_of(0, of="clusters")
    assert 'of="clusters_y")' in refusal(
        compare_clusters(X, groups, labels=2 - groups).columns_of, 0
    )


def test_bad_arguments():
    X, groups = planted()
    report = compare_clusters(np.tile(X, 6), PCA(2), labels=np.array(list("abc"))[groups])
    assert """of="labels" has 'a', 'b', 'c'""" in refusal(report.columns_of, "d")
    assert "no group -1" in refusal(report.columns_of, -1)
    assert "one group" in refusal(report.columns_of, [0, 1])
    assert 'of="labels"' in refusal(report.columns_of, "a", of="label")
    for n in (0, 2.5, None, MOST_COLUMNS + 1):
        assert "Give n=100" in refusal(report.columns_of, "a", n=n)
    assert len(report.columns_of("a", n=100)) == 100


@pytest.mark.parametrize("form", ["matrix", "graph", "affinities"])
def test_distances_have_no_columns(form):
    X, groups = planted()
    given, metric = {
        "matrix": (pdist(X), "precomputed"),
        "graph": (kneighbors_graph(X, 15, mode="distance"), "precomputed"),
        "affinities": (kneighbors_graph(X, 15), "connectivity"),
    }[form]
    report = compare_clusters(given, X[:, :6], metric=metric)
    assert "has no columns" in (message := refusal(report.columns_of, 0))
    assert "with the same groups as labels" in message
    remedied = compare_clusters(X, X[:, :6], labels=report.labels_x)
    assert next(iter(remedied.columns_of(0, of="labels"))) == 2 * groups[report.labels_x == 0][0]


@pytest.mark.parametrize("container", [np.array, sparse.csr_array])
def test_missing_constant_huge_and_tiny_columns(container):
    X, groups = planted()
    groups[:7] = -1
    X[np.random.default_rng(1).random(X.shape) < 0.1] = np.nan
    X[:, 10], X[:, 11], X[:, 12], X[:, 13] = 0.1, 0, np.nan, groups == 1
    X[groups == 0, 14] = np.nan
    X[:, 0] += 1e10
    X[:, 2] -= 1e10
    units = np.ones(20)
    units[[1, 3]] = 1e250, 1e-250
    found = ColumnStudy(container(X * units)).effects(groups, 3)
    for group, (columns, sizes) in enumerate(zip(found.columns, found.sizes, strict=True)):
        assert_most_telling(
            dict(zip(columns[sizes != 0], sizes[sizes != 0], strict=True)), X, groups == group, 20
        )
    assert (found.columns[1, 0], found.sizes[1, 0]) == (13, 1)


def test_missing_entries_through_the_door():
    X, groups = planted()
    X[::7, 0] = np.nan
    report = compare_clusters(X, groups, metric="nan_euclidean")
    assert_most_telling(report.columns_of(0), X, groups == 0)


def test_sparse_columns_that_a_group_lacks_and_entries_that_repeat():
    generator = np.random.default_rng(0)
    X = generator.poisson(np.linspace(0.001, 0.5, 400), (200, 400)).astype(float)
    groups = np.minimum(np.arange(200) // 2, 5)
    half = sparse.csr_array(X / 2)
    parts = np.repeat(half.data, 2), np.repeat(half.indices, 2), 2 * half.indptr
    twice = sparse.csr_array(parts, shape=X.shape)
    found = ColumnStudy(twice).effects(groups, 6)
    assert twice.nnz == 2 * half.nnz
    for group in range(6):
        told = dict(zip(found.columns[group], found.sizes[group], strict=True))
        assert_most_telling(told, X, groups == group, MOST_COLUMNS)


def test_wide_sparse_data_stays_sparse_and_the_report_small():
    n, width, generator = 600, 200_000, np.random.default_rng(0)
    labels = np.arange(n) % 200
    columns = np.column_stack([labels, generator.integers(200, width, (n, 20))])
    entries = (
        generator.uniform(1, 1.1, columns.size),
        (np.repeat(np.arange(n), 21), columns.ravel()),
    )
    X, Y = sparse.csr_array(entries, shape=(n, width)), generator.normal(size=(n, 2))
    tracemalloc.start()
    report = compare_clusters(X, Y, labels=labels)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # Dense, X has 960 MB, and the labels' means 320 MB.
    assert peak < 80e6 and len(pickle.dumps(report)) < 1e6
    assert all(list(report.columns_of(g, of="labels", n=1)) == [g] for g in range(200))


def test_a_later_change_of_x_changes_nothing_and_embeddings_share_one_pass():
    X, groups = planted()
    given = X.copy()
    report = compare_embeddings(given, {"a": X[:, :6], "b": X[:, :2]}, labels=groups)
    given[:] = 0
    opened = pickle.loads(pickle.dumps(report))
    for each in opened.clusters.values():
        assert_most_telling(each.columns_of(1, of="labels"), X, groups == 1)
    first, second = (each.columns["labels"] for each in opened._details.values())
    assert first is second


def test_columns_with_one_name_are_all_told():
    X, groups = planted()
    report = compare_clusters(pd.DataFrame(X, columns=["x"] * 20), groups)
    assert list(report.columns_of(1, n=2)) == ["x (2)", "x (3)"]


def test_the_groups_of_two_sets():
    (X, old), (Y, new) = planted(0), planted(1)
    X, old, names = X[old < 2], old[old < 2], np.array(list("abc"))
    matching = match_clusters(
        X, pd.DataFrame(Y).add_prefix("y"), labels=names[old], labels_y=names[new]
    )
    assert_most_telling(matching.columns_of("a"), X, old == 0)
    assert list(matching.columns_of("a", of="groups_y", n=2)) == ["y0", "y1"]
    assert list(matching.columns_of("c", n=2)) == ["y4", "y5"]
    assert "no group 'c'" in refusal(matching.columns_of, "c", of="groups")


def test_a_centre_has_the_columns_of_its_rows():
    X, _ = make_blobs(200, n_features=5, random_state=0)
    fitted = KMeans(3, n_init=3, random_state=0).fit(X)
    estimator = AnalogousBars(output="clusters").fit(X, fitted.labels_)
    for matching in (match_clusters(X, fitted.cluster_centers_), estimator.clusters_):
        assert_most_telling(matching.columns_of(2, of="groups_y"), X, fitted.labels_ == 2)
    swapped = match_clusters(fitted.cluster_centers_, X)
    assert_most_telling(swapped.columns_of(2), X, fitted.labels_ == 2)
