"""The row scores find rows that were misplaced on purpose, and leave the others alone."""

import numpy as np
import pytest
from sklearn.metrics import average_precision_score

from skanalogous import compare_clusters, compare_embeddings

from .shapes import blobs, laid

JUDGES = {
    "clusters": lambda X, Y: compare_clusters(X, Y).row_scores,
    "embeddings": lambda X, Y: compare_embeddings(X, {"Y": Y}).clusters["Y"].row_scores,
}


@pytest.mark.parametrize("judge", JUDGES)
@pytest.mark.parametrize("seed", range(3))
def test_rows_moved_within_one_piece_are_found(judge, seed):
    X = np.random.default_rng(seed).random((600, 2))
    Y = X.copy()
    # Towards the middle, beyond the reach of their neighbours.
    Y[:12, 0] += 0.35 * np.sign(0.5 - X[:12, 0])
    scores = JUDGES[judge](X, Y)
    assert scores[:12].max() < 0.2
    assert np.quantile(scores[12:], 0.05) > 0.5


@pytest.mark.parametrize("seed", range(3))
def test_a_misplaced_row_ranks_below_those_where_clusters_overlap(seed):
    X, truth, Y = blobs((300, 30, 100, 100), seed)
    Y, rows = laid(Y, truth), np.flatnonzero(truth == 3)[:5]
    Y[rows] -= [20, 0]
    scores = compare_clusters(X, Y).row_scores
    assert scores[truth == 1].mean() < 0.4
    assert average_precision_score(np.isin(np.arange(len(X)), rows), -scores) == 1


def test_no_row_is_blamed_for_neighbours_that_a_plane_cannot_keep():
    X, _, Y = blobs((2500, 2500))
    assert np.mean(compare_clusters(X, Y).row_scores < 0.5) < 0.01
