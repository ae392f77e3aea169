"""Peaks of density, which a deep saddle parts. They find clusters of any shape in few columns."""

import numpy as np

from .._kernels.clustering import linkage_tree
from .._runtime.parallel import checkpoint
from .._runtime.storage import lazy
from .._types import Floats, Ints
from .constants import (
    MOST_DIMENSIONS,
    N_NEIGHBOURS,
    NEARLY_ALL,
    PEAK_SHARE,
    RISE_BY_CHANCE,
    RISE_BY_LENGTH,
    SMALLEST_GROUP,
)
from .partition import NONE, majority_labels, renumbered, spread
from .radii import Radii
from .tree import ClusterTree

# Levels are rounded, so that equal distances tie in any units.
DECIMALS = 5


class Landscape:
    """How sparse the data is at each vertex, and the tree in which the densest ones join first.

    A *level* is the logarithm of the volume that one row has to itself.
    """

    def __init__(self, tree: ClusterTree, is_squared: bool) -> None:
        n, around = tree.graph.n, Radii.of(tree.neighbours, is_squared)
        listed, lengths, totals, mean, last = around
        tails, heads, weights, has_edges = listed.row, listed.col, listed.data, around.has_edges
        dimension = around.dimension(MOST_DIMENSIONS)

        # Chance leaves deeper saddles among fewer neighbours.
        n_listed = min(len(tails) / max(has_edges.sum(), 1), N_NEIGHBOURS)
        self._trust, self._graph = np.sqrt(n_listed / N_NEIGHBOURS), tree.graph

        # Copies count as far as the neighbours have them too, or one repeated row would be a peak.
        masses = tree.masses
        usual = np.bincount(tails, weights * masses[heads], n) / np.where(has_edges, totals, 1)
        copies = np.log(np.minimum(masses, usual**2).clip(1))
        radii = np.where(has_edges, (mean + last) / 2, 0)
        radii = (radii + np.bincount(tails, weights * radii[heads], n)) / (1 + totals)
        levels = np.where(has_edges, dimension * radii - copies, np.inf)
        across = dimension * lengths - np.minimum(copies[tails], copies[heads])
        saddles = np.maximum(np.maximum(levels[tails], levels[heads]), across).round(DECIMALS)
        edges = np.argsort(saddles, kind="stable")
        tails, heads = (ends[edges].astype(np.int32) for ends in (tails, heads))
        self._order, merges, made_by = linkage_tree(tails, heads, n)

        self._levels, self._masses = levels[self._order], masses[self._order]
        n_rows = np.diff(np.append(0, np.cumsum(self._masses))[merges])
        is_large = (n_rows.min(axis=1) >= SMALLEST_GROUP) & (np.diff(merges).min(axis=1) > 1)
        self._merges, self._saddles = merges[is_large], saddles[edges[made_by[is_large]]]

    @lazy
    def _by_length(self) -> Floats:
        """The rise that chance gives to a long, thin component, which can thin out anywhere."""
        return RISE_BY_LENGTH * np.log(self._graph.elongations().clip(1))[self._order]

    def _rise(self, side: slice, saddle: float) -> float:
        """How far those vertices rise above the saddle, less what chance gives to so few."""
        levels: Floats = self._levels[side]
        order = np.argsort(levels)
        n_rows = np.cumsum(self._masses[side][order])
        wanted = max(SMALLEST_GROUP, PEAK_SHARE * n_rows[-1])
        rise = saddle - levels[order[np.searchsorted(n_rows, wanted)]]
        return float(self._trust * rise - RISE_BY_CHANCE / n_rows[-1])

    def cores(self, least: float) -> Ints:
        """For each vertex above the saddle of a peak that rises so far, that peak. Else NONE."""
        found = np.full(len(self._order), NONE)
        for (start, middle, stop), saddle in zip(self._merges.tolist(), self._saddles, strict=True):
            checkpoint()
            # The smaller side comes first, as it is the likelier to fail.
            sides = slice(middle, stop), slice(start, middle)
            new = [side for side in sides if found[side].max() == NONE]
            if all(
                (rise := self._rise(side, saddle)) >= least
                and rise >= least + self._by_length[start]
                for side in new
            ):
                for side in new:
                    found[side] = side.start
        return renumbered(found[np.argsort(self._order)])


def basins(tree: ClusterTree, groups: Ints, cores: Ints) -> Ints:
    """The groups of vertices. One that has most of several cores gives way to those.

    Its border is drawn anew too, since a gap's border can run through a dense place beside it.
    """
    homes = majority_labels(cores, groups)
    is_divided = np.append(np.bincount(homes + 1, minlength=groups.max() + 2)[1:] > 1, False)
    if not is_divided.any():
        return groups
    of_cores = np.where(is_divided[homes], groups.max() + 1 + np.arange(len(homes)), homes)
    # Their cores also take back their rows from groups that mostly lie elsewhere.
    is_taken = np.append(is_divided[homes], False)[cores]
    is_taken &= (2 * np.bincount(groups + 1, is_taken) < np.bincount(groups + 1))[groups + 1]
    seeds = np.where(is_divided[groups] | is_taken, np.append(of_cores, NONE)[cores], groups)
    return renumbered(np.where(groups == NONE, NONE, spread(tree.graph, seeds)))


def have_own_peaks(cores: Ints, first: Ints, second: Ints) -> bool:
    """Whether each of two sets of vertices has nearly all of some core, and shares none."""
    sizes = np.bincount(cores + 1)[1:]
    one, other = (np.bincount(cores[s] + 1, minlength=len(sizes) + 1)[1:] for s in (first, second))
    is_shared = np.minimum(one, other) > (1 - NEARLY_ALL) * sizes
    return not is_shared.any() and all((each >= NEARLY_ALL * sizes).any() for each in (one, other))
