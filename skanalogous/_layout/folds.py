"""Folds: modes of X that are rough on the graph of Y, which so lays distant rows on each other."""

from typing import NamedTuple

import numpy as np

from .._clusters.partition import ramp
from .._runtime.blocks import in_blocks
from .._types import Floats, Ints, Sparse
from .constants import MODE_CREDIT, STRANGER
from .modes import smoothness
from .own import Part


class Fold(NamedTuple):
    # A standardised combination of the part's modes.
    function: Floats
    # The weight that it loses.
    loss: float


def folds_of(part: Part, in_y: Sparse) -> list[Fold]:
    """The modes are combined so that each fold is in one, whichever way X's own are mixed."""
    scales = np.sqrt(part.smoothness)
    shares, axes = np.linalg.eigh(smoothness(in_y, part.modes) / scales / scales[:, None])
    losses = part.weights @ axes**2 * (1 - ramp(shares, MODE_CREDIT))
    return [Fold(part.modes @ axes[:, k], float(losses[k])) for k in np.flatnonzero(losses)]


def strangers(graph: Sparse, folds: list[Fold]) -> Sparse:
    """The share of each edge's weight that joins two layers of the folds."""

    def of_edges(tails: Ints, heads: Ints, weights: Floats) -> Floats:
        steps = np.zeros(len(tails))
        for function, loss in folds:
            steps += loss * np.square(function[tails] - function[heads]) / 2
        return weights * ramp(steps, STRANGER)

    edges = graph.tocoo(copy=False)
    edges.data = in_blocks(of_edges, edges.row, edges.col, edges.data)
    return edges
