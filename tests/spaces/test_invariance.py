"""Barcodes depend neither on the order of the rows, nor on an offset or a unit.

Each change is made wherever the metric is, in exact arithmetic, blind to it, and the rows are
shuffled every time. Set SKANALOGOUS_SEEDS to try more seeds.
"""

import os

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.neighbors import radius_neighbors_graph

from skanalogous.homology import RipsFiltration

from ..graphs.shapes import noisy_ring, ring

pytestmark = [
    pytest.mark.filterwarnings("error"),
    pytest.mark.parametrize("seed", range(int(os.environ.get("SKANALOGOUS_SEEDS", "1")))),
]


def exact(points):
    """On a binary grid, so that an offset of 1e9 rounds nothing."""
    return np.round(points * 2**20) / 2**20


def frame():
    """A square grid with a hole, in which nearly every distance ties with many."""
    grid = np.indices((9, 9)).reshape(2, -1).T
    return grid[np.abs(grid - 4).max(axis=1) > 1] / 4 - 1


def padded(points, width):
    return np.c_[points, points[:, :1] * np.arange(1, width - 1) / 8]


SHAPES = {
    "ring": lambda seed: exact(noisy_ring(70, 7, 0.08, seed)[0]),
    "grid": lambda seed: padded(frame(), 3),
    "wide grid": lambda seed: padded(frame(), 7),
    "polygon": lambda seed: np.c_[ring(np.arange(48) * np.pi / 24).round(14), np.ones(48)],
    "copies": lambda seed: SHAPES["ring"](seed)[np.random.default_rng(seed).integers(70, size=90)],
    "parts": lambda seed: np.vstack(
        [exact(noisy_ring(36, 7, 0.05, seed + 100 * i)[0]) + 9 * i for i in range(3)]
    ),
    "tied parts": lambda seed: padded(np.vstack([frame()[:40], frame()[32:] + 9, [[30, 30]]]), 3),
}
# For each metric: the power of the unit that its values have, and whether an offset changes none.
ON_POINTS = {
    **dict.fromkeys(["euclidean", "l2", "cityblock", "l1", "manhattan", "chebyshev"], (1, True)),
    **dict.fromkeys(["minkowski", "nan_euclidean", "geodesic"], (1, True)),
    **dict.fromkeys(["seuclidean", "mahalanobis", "correlation", "hamming"], (0, True)),
    **dict.fromkeys(["resistance", "diffusion"], (0, True)),
    **dict.fromkeys(["cosine", "braycurtis", "canberra", "lagged_correlation"], (0, False)),
    "sqeuclidean": (2, True),
}
BOOLEAN = ["dice", "jaccard", "rogerstanimoto", "russellrao", "sokalsneath", "yule"]
GRAPH_METRICS = ["resistance", "diffusion", "geodesic"]
UNITS = [3.7, 1e-30, 1e-170, 1e170]


def bars(data, metric, params=None):
    filtration = RipsFiltration(data, metric=metric, metric_params=params)
    return [np.asarray(filtration.barcode(dimension)) for dimension in (0, 1)]


def assert_same_bars(found, expected, factor=1.0, change=""):
    """Rounding may split a tie into a bar of no length, so this compares the numbers alive."""
    ends = np.concatenate(expected).ravel()
    slack = 1e-5 * ends.max(where=ends < np.inf, initial=0) or 1e-5
    for first, second in zip(found, expected, strict=True):
        first = first / factor
        ends = np.unique(np.r_[first.ravel(), second.ravel()])
        ends = ends[ends < np.inf]
        at = (ends + slack / 2)[np.diff(ends, append=np.inf) > slack]
        alive = [((b[:, :1] <= at) & (at < b[:, 1:])).sum(axis=0) for b in (first, second)]
        np.testing.assert_array_equal(*alive, err_msg=change)


def check_points(points, metric, params, power, has_no_origin, seed, form=np.asarray):
    generator = np.random.default_rng(seed)
    expected = bars(form(points), metric, params)
    changes = {}
    for unit in (UNITS[0], generator.choice(UNITS[1:])):
        unit = unit if power < 2 else unit**0.5
        changes[f"unit {unit}"] = (unit * points, unit**power)
    if has_no_origin and (points == exact(points))[points == points].all():
        changes["offset"] = (points + 1e9, 1.0)
    for change, (moved, factor) in changes.items():
        found = bars(form(generator.permutation(moved)), metric, params)
        assert_same_bars(found, expected, factor, change)


def check_matrix(matrix, metric, params, power, seed):
    generator = np.random.default_rng(seed)
    expected = bars(matrix, metric, params)
    for unit in (UNITS[0], generator.choice(UNITS[1:])):
        order = generator.permutation(matrix.shape[0])
        found = bars(unit * matrix[order][:, order], metric, params)
        assert_same_bars(found, expected, unit**power, f"unit {unit}")


def points_for(shape, metric, seed):
    points = SHAPES[shape](seed)
    if metric in ("correlation", "cosine"):
        # No row is constant, and so each has a direction.
        return np.c_[points, np.full(len(points), 0.3125)]
    if metric == "seuclidean":
        return points[:, np.ptp(points, axis=0) > 0]
    if metric == "nan_euclidean":
        points[:, 1:][np.random.default_rng(seed).random(points[:, 1:].shape) < 0.05] = np.nan
    return points


@pytest.mark.parametrize("metric", ON_POINTS)
def test_points(metric, seed):
    params = {"minkowski": {"p": 12}, "lagged_correlation": {"max_lag": 1}}.get(metric)
    # Only a graph has parts, and a search that goes by the number of features.
    for shape in SHAPES if metric in GRAPH_METRICS else ("grid", "copies"):
        check_points(points_for(shape, metric, seed), metric, params, *ON_POINTS[metric], seed)


@pytest.mark.parametrize("metric", BOOLEAN)
def test_categories(metric, seed):
    for shape in ("grid", "copies"):
        points = SHAPES[shape](seed)
        bits = cdist(points, points[::2]) < 0.9
        shuffled = np.random.default_rng(seed).permutation(bits)
        for arguments in ((metric,), ("resistance", {"metric": metric})):
            assert_same_bars(bars(shuffled, *arguments), bars(bits, *arguments))


def test_haversine(seed):
    for shape in SHAPES:
        places = SHAPES[shape](seed)[:, :2] / 32
        moved = np.random.default_rng(seed).permutation(places) + np.array([0, 2.5])
        assert_same_bars(bars(moved, "haversine"), bars(places, "haversine"))


@pytest.mark.parametrize("inner", ["cityblock", "cosine", "correlation", "nan_euclidean"])
@pytest.mark.parametrize("metric", ["resistance", "geodesic"])
def test_what_finds_the_neighbours(metric, inner, seed):
    power, has_no_origin = ON_POINTS[inner]
    power *= metric == "geodesic"
    for shape in ("wide grid", "parts"):
        points = points_for(shape, inner, seed)
        check_points(points, metric, {"metric": inner}, power, has_no_origin, seed)


@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "cosine", "resistance", "geodesic"])
def test_sparse_points(metric, seed, monkeypatch):
    monkeypatch.setattr("skanalogous._checks.points.DENSE_CELLS", 0)
    for shape in ("grid", "copies"):
        points = points_for(shape, metric, seed)
        check_points(points, metric, None, *ON_POINTS[metric], seed, sparse.csr_matrix)
        assert_same_bars(bars(sparse.csr_matrix(points), metric), bars(points, metric))


@pytest.mark.parametrize("is_sparse", [False, True])
@pytest.mark.parametrize("metric", ["precomputed", *GRAPH_METRICS])
def test_distances(metric, is_sparse, seed):
    params = None if metric == "precomputed" else {"metric": "precomputed"}
    for shape in ("grid", "polygon", "copies", "parts", "tied parts"):
        points = SHAPES[shape](seed)
        matrix = cdist(points, points)
        if is_sparse:
            matrix = radius_neighbors_graph(points, 0.83, mode="distance")
        check_matrix(matrix, metric, params, int(metric in ("precomputed", "geodesic")), seed)


@pytest.mark.parametrize("kind", ["kernel", "narrow kernel", "edges"])
def test_affinities(kind, seed):
    for shape in SHAPES.values():
        squares = cdist(shape(seed), shape(seed), "sqeuclidean")
        matrix = {
            "kernel": np.exp(-squares),
            "narrow kernel": np.exp(-40 * squares),
            "edges": sparse.csr_array(1.0 * (squares < 0.7)),
        }[kind]
        check_matrix(matrix, "connectivity", None, 0, seed)


@pytest.mark.parametrize("metric", GRAPH_METRICS)
def test_more_ties_and_more_rows_than_a_graph_takes(metric, seed, monkeypatch):
    monkeypatch.setattr("skanalogous._spaces.search.MOST_TIED", 1)
    monkeypatch.setattr("skanalogous._graphs.metrics.MOST_VERTICES", 50)
    points, power = SHAPES["grid"](seed), int(metric == "geodesic")
    check_points(points, metric, None, power, True, seed)
    check_matrix(cdist(points, points), metric, {"metric": "precomputed"}, power, seed)
