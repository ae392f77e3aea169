"""Landmarks and graphs stay within max_memory, or are refused before they start."""

import re
import tracemalloc

import pytest
from scipy.spatial.distance import pdist
from sklearn.metrics.pairwise import rbf_kernel

from skanalogous import PersistentExtension
from skanalogous._comparison.sides import MANY_OUTLIERS
from skanalogous._landmarks.choice import choose_landmarks, outlying_share

from ..graphs.shapes import affinities, ring_with_outliers
from ..users import space_of

pytestmark = pytest.mark.filterwarnings("error")

X, TRUTH = ring_with_outliers(6000, 0.05)


def peak_of(work, *arguments):
    tracemalloc.start()
    try:
        work(*arguments)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def least_allowed(work, refused=1):
    """Just over what `work` asks for when it is given the max_memory `refused`."""
    with pytest.raises(MemoryError, match="max_memory allows") as caught:
        work(refused)
    number, unit = re.search(r"estimated (\S+) (\w)", str(caught.value)).groups()
    return 1.001 * float(number) * 1024 ** "bKMG".index(unit)


def test_dense_landmarks_are_refused_and_the_remedies_fit():
    def fit(landmarks):
        PersistentExtension(n_landmarks=600, landmarks=landmarks, max_memory=20e6).fit(X, TRUTH)

    with pytest.raises(MemoryError, match=r'600 dense landmarks.*"random" or "farthest"'):
        fit("dense")
    assert max(peak_of(fit, "random"), peak_of(fit, "farthest")) < 20e6


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "precomputed", "resistance"])
def test_dense_landmarks_take_no_more_than_they_ask_for(metric):
    points = X[::10]
    space = space_of(pdist(points) if metric == "precomputed" else points, metric)
    space.distances_from(0)

    def work(max_memory):
        choose_landmarks([space], 50, 0, strategy="dense", max_memory=max_memory)

    allowed = least_allowed(work, 1e5)
    assert peak_of(work, allowed) < allowed


def test_outliers_are_told_from_a_smaller_sample():
    space = space_of(X, "euclidean")
    rows = choose_landmarks([space], 200, 0).rows
    assert peak_of(outlying_share, space, rows, 8e6) < 8e6
    assert outlying_share(space, rows, 8e6) > MANY_OUTLIERS


@pytest.mark.parametrize("name", ["resistance", "geodesic", "matrix", "graph", "kernel"])
def test_a_graph_takes_no_more_than_it_asks_for(name):
    points = X[::12]
    data, metric, params = {
        "matrix": (pdist(points), "diffusion", {"metric": "precomputed"}),
        "graph": (affinities(points), "connectivity", None),
        "kernel": (rbf_kernel(points[::2], gamma=5), "connectivity", None),
    }.get(name, (points, name, None))
    space = space_of(data, metric, params=params)
    allowed = least_allowed(lambda max_memory: space.require_room("X", max_memory))
    assert peak_of(lambda: space.geometry) < allowed


def test_a_fit_refuses_a_graph_that_is_too_large():
    estimator = PersistentExtension(metric="geodesic", n_landmarks=50, max_memory=2e6)
    with pytest.raises(MemoryError, match="6,000 rows of X through a graph"):
        estimator.fit(X, TRUTH)
