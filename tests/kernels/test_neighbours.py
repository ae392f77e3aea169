"""The search for neighbours gives what comparing all pairs does, on every processor."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from skanalogous._kernels.distances import products
from skanalogous._kernels.neighbours import WIDEST_SCREEN, Cells
from skanalogous._spaces import index
from skanalogous._spaces.clouds import PointCloud
from skanalogous._spaces.search import PointSearch

SHAPES = {
    "noise": lambda rng, shape: rng.normal(size=shape),
    "ties": lambda rng, shape: rng.integers(3, size=shape) * 1.0,
    "far out": lambda rng, shape: 1e12 + rng.normal(size=shape),
    "all sizes": lambda rng, shape: (
        rng.normal(size=shape) * 10 ** rng.uniform(-60, 60, (shape[0], 1))
    ),
    "tight clusters": lambda rng, shape: (
        rng.integers(3, size=(shape[0], 1)) + 1e-9 * rng.normal(size=shape)
    ),
    "one line": lambda rng, shape: rng.normal(size=(shape[0], 1)) * np.ones(shape),
}


@given(
    st.sampled_from(list(SHAPES)),
    st.integers(1, 400),
    st.sampled_from([1, 2, 3, 8, 17, 70]),
    st.integers(1, 12),
    st.booleans(),
    st.integers(0, 2**32),
)
def test_any_centres_and_any_screen_give_the_nearest(shape, n, d, n_cells, by_blocks, seed):
    rng = np.random.default_rng(seed)
    rows = SHAPES[shape](rng, (n + 300, d))
    points, queries, count = rows[:n], rows[n // 2 :], int(rng.integers(1, min(n, 40) + 1))
    expected = cdist(queries, points, "cityblock" if by_blocks else "euclidean")
    found = [
        Cells(points, rows[rng.choice(len(rows), n_cells)], by_blocks, level).query(queries, count)
        for level in range(WIDEST_SCREEN + 1)
    ]
    distances, neighbours, _ = found[0]
    np.testing.assert_allclose(distances, np.sort(expected)[:, :count], 1e-12)
    np.testing.assert_allclose(distances, np.take_along_axis(expected, neighbours, 1), 1e-12)
    if shape == "ties":
        np.testing.assert_array_equal(neighbours, np.argsort(expected, kind="stable")[:, :count])
    for other in found[1:]:
        np.testing.assert_array_equal(other[0], distances)
        np.testing.assert_array_equal(other[1], neighbours)


def work_for_each_row(points):
    _, _, work = Cells(points, index._centres(points), False).query(points, 21)
    return np.array(work) / len(points)


def test_other_clusters_are_passed_over_and_few_pairs_are_measured():
    rng = np.random.default_rng(0)
    points = 1.5 * rng.normal(size=(10, 50))[rng.integers(10, size=20_000)]
    screened, measured = work_for_each_row(points + rng.normal(size=points.shape))
    assert screened < 20_000 / 5
    assert measured < 200


def test_the_work_for_a_row_of_a_sheet_hardly_grows():
    rng = np.random.default_rng(0)
    turn = np.linalg.qr(rng.normal(size=(30, 2)))[0].T
    few, many = (work_for_each_row(rng.random((n, 2)) @ turn) for n in (5000, 50_000))
    assert (many < 1.5 * few).all()


@pytest.mark.parametrize(
    "metric", ["euclidean", "sqeuclidean", "cityblock", "cosine", "correlation", "mahalanobis"]
)
def test_each_metric_that_is_served(metric):
    rng = np.random.default_rng(0)
    points, queries = rng.normal(size=(2, 900, 6)) @ rng.normal(size=(6, 6)) + 1
    settings = {"VI": np.linalg.inv(np.cov(points.T))} if metric == "mahalanobis" else {}
    expected, cloud = cdist(queries, points, metric, **settings), PointCloud(points, metric, "X")
    assert index.PointIndex.serves(cloud)
    distances, neighbours = PointSearch(cloud).query(queries, 7)
    np.testing.assert_array_equal(neighbours, np.argsort(expected)[:, :7])
    np.testing.assert_allclose(distances, np.sort(expected)[:, :7], 1e-8)
    np.testing.assert_allclose(cloud.like(queries, "Y").between(cloud), expected, 1e-8)


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_a_sketch_of_wide_rows_keeps_near_ones_apart(metric, unit):
    points = np.random.default_rng(0).normal(size=(60, 150)) + 5
    points[1], points[2], points[3] = points[0], points[0] + 1e-9 * points[5], 0
    cloud = PointCloud(unit * points, metric, "X")
    expected = cloud.distances_to(cloud.points) * (1 - np.eye(60))
    np.testing.assert_allclose(cloud.sketch(np.arange(60)), expected, 1e-9)


def test_a_constant_row_has_no_correlation():
    cloud = PointCloud(np.random.default_rng(0).normal(size=(50, 4)), "correlation", "X")
    with pytest.raises(ValueError, match="constant rows"):
        PointSearch(cloud).query(np.ones((1, 4)), 3)


@pytest.mark.sanitized
@pytest.mark.parametrize("shape", [(1, 1, 1), (5, 70, 3), (40, 33, 600)])
def test_products(shape):
    n, m, d = shape
    first, second = np.split(np.random.default_rng(0).normal(size=(n + m, d)), [n])
    np.testing.assert_allclose(products(first, second), first @ second.T, atol=1e-11)
    np.testing.assert_array_equal(
        products(first, second)[-1:, -1:], products(first[-1:], second[-1:])
    )
