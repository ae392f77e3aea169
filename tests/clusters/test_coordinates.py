"""The coordinates in which a valley is sought keep the rows' distances."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from skanalogous._clusters.valleys import coordinates
from skanalogous._spaces.clouds import PointCloud


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
@pytest.mark.parametrize("rank", [3, 200])
def test_of_more_columns_than_rows(metric, rank):
    rng = np.random.default_rng(0)
    points, rows = rng.normal(size=(80, rank)) @ rng.normal(size=(rank, 200)), rng.permutation(80)
    found = coordinates(PointCloud(points, metric, "X"), rows)
    expected = pdist(points[rows], metric) ** (0.5 if metric == "cosine" else 1)
    np.testing.assert_allclose(pdist(found), expected / expected.max(), 1e-6)
    assert found.shape == (80, min(rank, 79))
