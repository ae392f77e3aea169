"""Hubs speed up the H1 kernel on large data, and must change none of its results."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from skanalogous._persistence import hubs
from skanalogous._persistence.bands import joined
from skanalogous._runtime.facade import core_of
from skanalogous.datasets import make_circle, make_torus
from skanalogous.homology import RipsFiltration


def cocycles_on_edges(complex, prime):
    reduction = complex.reduce(1, prime)
    starts, terms, ids = reduction.annotate(joined(complex.bands(1), 1).simplices)
    table = np.zeros((len(starts) - 1, len(reduction.births)), np.int8)
    table[np.repeat(np.arange(len(table)), np.diff(starts)), terms[:, 0]] = terms[:, 1]
    values = table[np.abs(ids[:, 0])] * np.sign(ids).astype(np.int8) % prime
    return reduction.births, reduction.deaths, values


def distances(shape, rng):
    if shape == "random":
        return np.ceil(20 * rng.random(120 * 119 // 2))
    found = pdist(
        make_circle(700, noise=0.05, random_state=0)
        if shape == "circle"
        else make_torus(600, random_state=0)
    )
    if shape == "tied":
        return np.ceil(4 * found)
    return np.where(found < 1.5, found, np.inf) if shape == "sparse" else found


@pytest.mark.parametrize("prime", [2, 5])
@pytest.mark.parametrize("shape", ["circle", "torus", "tied", "sparse", "random"])
def test_the_cocycles_are_the_same_with_hubs(shape, prime, monkeypatch):
    matrix = distances(shape, np.random.default_rng(0))
    complex = core_of(RipsFiltration(matrix, metric="precomputed"))
    expected = cocycles_on_edges(complex, prime)
    monkeypatch.setattr(hubs, "FEWEST_POINTS", 0)
    monkeypatch.setattr(hubs, "LARGEST_RADIUS", 1)
    assert hubs.useful_hubs(matrix, np.zeros(complex.n_vertices, bool)) is not None
    assert all(map(np.array_equal, cocycles_on_edges(complex, prime), expected))
