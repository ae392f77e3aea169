"""The long cycles of a graph."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist

from skanalogous._kernels.fronts import long_cycles


def cycles_of(is_joined, most_members=10**6, most_cycles=100):
    graph = sparse.csr_array(is_joined & ~np.eye(len(is_joined), dtype=bool))
    arrays = graph.indptr.astype(np.int64), graph.indices.astype(np.int32)
    listed, ends = long_cycles(*arrays, 4, most_members, most_cycles)
    return np.split(listed, ends)[:-1]


@given(st.integers(1, 80), st.floats(0, 0.1), st.integers(0, 2**32))
def test_each_is_a_simple_cycle_of_seven_steps_or_more(n, density, seed):
    is_joined = np.random.default_rng(seed).random((n, n)) < density / 2
    is_joined |= is_joined.T
    for cycle in cycles_of(is_joined):
        assert len(set(cycle)) == len(cycle) >= 7
        assert is_joined[cycle, np.roll(cycle, 1)].all()


@pytest.mark.parametrize("n_holes", [0, 1, 3])
def test_one_goes_around_each_hole_of_a_grid(n_holes):
    grid = np.indices((45, 15)).reshape(2, -1).T
    holes = np.array([[7, 7], [22, 7], [37, 7]])[:n_holes]
    grid = grid[(cdist(grid, holes) > 4).all(axis=1)]
    cycles = cycles_of(cdist(grid, grid) < 1.5)
    assert len(cycles) == n_holes
    for cycle, hole in zip(cycles, holes, strict=True):
        angles = np.arctan2(*(grid[np.append(cycle, cycle[0])] - hole).T)
        assert abs(np.diff(np.unwrap(angles)).sum()) == pytest.approx(2 * np.pi)
    assert len(cycles_of(cdist(grid, grid) < 1.5, most_cycles=1)) == min(n_holes, 1)
    assert not cycles_of(cdist(grid, grid) < 1.5, most_members=2)
