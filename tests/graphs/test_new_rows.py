"""New rows are placed in the fitted graph, which they do not change."""

import pickle

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.neighbors import NearestNeighbors

from skanalogous import PersistentExtension

from .shapes import noisy_ring

pytestmark = pytest.mark.filterwarnings("error")

X, TRUTH = noisy_ring(300, 10, 0.1)
NEW, NEW_TRUTH = noisy_ring(100, 10, 0.1, seed=1)
SEARCH = NearestNeighbors(n_neighbors=12).fit(X)
LENGTHS = [SEARCH.kneighbors_graph(rows, mode="distance") for rows in (None, NEW)]
EDGES = [SEARCH.kneighbors_graph(rows) for rows in (None, NEW)]
PRECOMPUTED = {"metric_params": {"metric": "precomputed"}}
INPUTS = {
    **{m: (X, NEW, {"metric": m}) for m in ("resistance", "diffusion", "geodesic")},
    "square": (cdist(X, X), cdist(NEW, X), {"metric": "resistance", **PRECOMPUTED}),
    "lengths": (*LENGTHS, {"metric": "diffusion", **PRECOMPUTED}),
    "paths": (*LENGTHS, {"metric": "precomputed", "metric_y": "euclidean"}),
    "sparse": (*EDGES, {"metric": "connectivity"}),
    "dense": (*(edges.toarray() for edges in EDGES), {"metric": "connectivity"}),
}


@pytest.mark.parametrize("name", INPUTS)
def test_samples(name):
    training, new, options = INPUTS[name]
    fitted = PersistentExtension(output="samples", n_landmarks=100, **options).fit(training, TRUTH)
    own, others = fitted.transform(training)[:, 0], fitted.transform(new)[:, 0]
    np.testing.assert_allclose(own[fitted.matches_[0].x_cycle.vertices], 0, atol=1e-6)
    # New rows of the same ring lie along the cycle.
    assert 0 < np.median(others) < others.max() < fitted.barcode_x_.deaths[0] / 2
    loaded = pickle.loads(pickle.dumps(fitted))
    np.testing.assert_allclose(loaded.transform(new[:7])[:, 0], others[:7], atol=1e-9)


@pytest.mark.parametrize("name", INPUTS)
def test_phases(name):
    training, new, options = INPUTS[name]
    fitted = PersistentExtension(output="phases", n_landmarks=100, **options).fit(training, TRUTH)
    found, truth = fitted.transform(new) @ [1, 1j], NEW_TRUTH @ [1, 1j]
    assert max(abs(np.mean(found * turn)) for turn in (truth, truth.conj())) > 0.95


def test_bad_new_rows():
    fitted = PersistentExtension(metric="connectivity", output="samples").fit(EDGES[0], TRUTH)
    with pytest.raises(ValueError, match="affinities to the 300 training rows"):
        fitted.transform(NEW)
    with pytest.raises(ValueError, match="negative"):
        fitted.transform(-EDGES[1])
    far = fitted.transform(np.zeros((1, 300)))
    assert fitted.transform(EDGES[1]).max() < far[0, 0] < np.inf
