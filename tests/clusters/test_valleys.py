"""The parts of the tests for peaks and valleys, against their definitions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist
from scipy.stats import norm
from sklearn.linear_model import Ridge
from sklearn.model_selection import LeaveOneOut, cross_val_predict

from skanalogous._clusters.constants import RIDGE
from skanalogous._clusters.neighbours import neighbours_of
from skanalogous._clusters.radii import Radii
from skanalogous._clusters.valleys import coordinates, depth_of, discriminant
from skanalogous._kernels.clustering import linkage_tree

from ..users import space_of


@pytest.mark.sanitized
@pytest.mark.parametrize("n", [2, 3, 40])
def test_the_linkage_tree_is_scipys(n):
    distances = pdist(np.random.default_rng(n).random((n, 2)))
    edges = np.argsort(distances)
    tails, heads = (ends[edges].astype(np.int32) for ends in np.triu_indices(n, 1))
    order, merges, made_by = linkage_tree(tails, heads, n)
    expected, groups = linkage(distances, "single"), [{row} for row in range(n)]
    for (first, second), (start, middle, stop) in zip(expected[:, :2], merges, strict=True):
        sides = groups[int(first)], groups[int(second)]
        assert (set(order[start:middle]), set(order[middle:stop])) in (sides, sides[::-1])
        groups.append(sides[0] | sides[1])
    assert_allclose(distances[edges[made_by]], expected[:, 2])


@pytest.mark.parametrize("n_columns", [2, 60])
def test_each_point_is_placed_by_the_fit_to_the_others(n_columns):
    points, is_second = np.random.default_rng(0).normal(size=(45, n_columns)), np.arange(40) >= 15
    fitted = points[:40]
    fitted[is_second] += 1
    means = np.array([fitted[is_second == side].mean(axis=0) for side in is_second])
    model = Ridge(RIDGE * np.square(fitted - means).sum(axis=1).mean())
    left_out = cross_val_predict(model, fitted, is_second * 1.0, cv=LeaveOneOut())
    expected = np.append(left_out, model.fit(fitted, is_second).predict(points[40:]))
    assert_allclose(discriminant(points, 15, 40), expected, atol=1e-9)


def test_coordinates_have_the_distances_of_a_matrix():
    rng = np.random.default_rng(0)
    points, rows = rng.normal(size=(50, 4)), rng.permutation(50)[:30]
    found = pdist(coordinates(space_of(pdist(points), "precomputed"), rows))
    assert_allclose(found, pdist(points[rows]) / pdist(points[rows]).max(), atol=1e-5)


def test_depth_grows_with_the_distance_and_the_rows():
    def depth(distance, n):
        even = norm.ppf((np.arange(n) + 0.5) / n)
        return depth_of(np.append(even, even + distance) / distance, n)

    assert depth(1.5, 200) < 0.5 < depth(3, 200) < depth(4, 200) < depth(6, 200)
    assert depth(4, 200) == pytest.approx(2 * depth(4, 50), rel=0.15)


@pytest.mark.parametrize("dimension", [1, 2, 4])
def test_the_dimension_of_a_cube_among_more_columns(dimension):
    points = np.pad(np.random.default_rng(0).random((3000, dimension)), [(0, 0), (0, 3)])
    radii = Radii.of(neighbours_of(space_of(points, "euclidean"), None, 1), is_squared=False)
    assert radii.dimension(10) == pytest.approx(dimension, rel=0.15)
    assert radii.dimension(0.5) == pytest.approx(0.5)
