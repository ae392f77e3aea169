"""Patches: a few connected groups of vertices, which stand for a graph of any size."""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import shortest_path

from .._clusters.constants import N_NEIGHBOURS
from .._clusters.tree import ClusterTree
from .._runtime.blocks import in_blocks
from .._runtime.sparse_arrays import as_csr
from .._types import Floats, Ints, Sparse
from .constants import PATCH_SIZE, PATH_PATCHES, PATH_POWER, SHORT


def patches_of(tree: ClusterTree, rows: Ints, count: int) -> Ints:
    """For each of the rows, one of at most so many groups of the tree. None lies across a gap."""
    order = np.argsort(tree.vertices[rows], kind="stable")
    ordered = rows[order]
    levels = tree.remoteness(ordered[:-1], ordered[1:]) * (np.diff(tree.vertices[ordered]) > 0)
    borders = np.argsort(-levels, kind="stable")[: max(count - 1, 0)]
    borders = np.sort(borders[levels[borders] > 0])
    return np.searchsorted(borders, np.argsort(order))


def summed(groups: Ints, tails: Ints, heads: Ints, weights: Any) -> Floats:
    """The square matrix of the weights' sums, for edges between the groups of their ends."""
    count = groups.max() + 1
    cells = in_blocks(lambda tails, heads: groups[tails] * count + groups[heads], tails, heads)
    return np.bincount(cells, weights, count**2).reshape(count, count).astype(float)


def between(graph: Sparse, patches: Ints) -> Floats:
    """The weight of the edges from each patch to each."""
    edges = graph.tocoo(copy=False)
    return summed(patches, edges.row, edges.col, edges.data)


class Shortness:
    """How near one side's graph holds any two vertices, from 0 to 1.

    A path between patches is the longer, the fewer edges carry it. Its length counts by the share
    of the vertices that are nearer, so it does not depend on the density.
    """

    def __init__(self, tree: ClusterTree, rows: Ints, graph: Sparse, n_own: int) -> None:
        """The `graph` has a vertex for each of the `rows`. After `n_own`, they only carry paths."""
        patches = patches_of(tree, rows, min(PATH_PATCHES, len(rows) // PATCH_SIZE))
        self._patches, links = patches[:n_own], as_csr(between(graph, patches))
        links.data **= -PATH_POWER
        # Single precision keeps paths of equal length tied.
        lengths = shortest_path(links).astype(np.float32)
        shares = np.bincount(self._patches, minlength=len(lengths)) / n_own
        nearer = (lengths[:, None, :] < lengths[:, :, None]) @ shares - shares[:, None]
        # However few the rows, a row's own neighbours are near it.
        nearer -= N_NEIGHBOURS / n_own
        self._table = np.interp(np.maximum(nearer, nearer.T), SHORT, (1, 0)) * (lengths < np.inf)

    def of(self, tails: Ints, heads: Ints) -> Floats:
        return self._table[self._patches[tails], self._patches[heads]]

    @property
    def n_bytes(self) -> int:
        return self._patches.nbytes + self._table.nbytes
