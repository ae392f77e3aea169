"""A dense matrix that is read as distances."""

import numpy as np
from scipy.spatial.distance import squareform

from ..._runtime.alerts import warn_user
from ..._runtime.blocks import pair_indices
from ..._types import Floats
from ..entries import AS_ARRAY, set_metric
from .signs import (
    LEAST_ROWS,
    SIGNIFICANT,
    are_similarities,
    is_mostly_no_edge,
    sampled_rows,
    transitivity,
)


def _zeros_are_no_edges(entries: Floats, rows: Floats) -> bool:
    """For a sample, condensed, and some whole rows. Pairs that truly are at zero have like rows."""
    if is_mostly_no_edge(rows):
        # Distances that are rounded to one or two steps show it only in that their zeros are
        # transitive. So are those of a bipartite graph, which has no triangle.
        edges = squareform(is_edge := np.sign(entries))
        is_coarse = len(np.unique(entries)) <= 3 and np.vdot(edges @ edges, edges)
        return not is_coarse or transitivity(is_edge) > -SIGNIFICANT / 2
    lengths = entries[(entries > 0) & (entries < np.inf)]
    if len(rows) < 20 or not len(lengths):
        return False
    square = squareform(np.minimum(entries, lengths.max()) / lengths.max())
    products = square @ square
    norms = products.diagonal()
    differences = squareform(np.add.outer(norms, norms) - 2 * products, checks=False)
    is_short = (entries > 0) & (entries <= np.quantile(lengths, 0.1))
    margin = 1 + SIGNIFICANT / len(square)
    return bool(differences[entries == 0].mean() > margin * differences[is_short].mean())


def warn_if_not_dissimilarities(condensed: Floats, n: int, name: str) -> None:
    """Warn where a checked dense matrix looks like an adjacency matrix, or like similarities."""
    if n < LEAST_ROWS:
        return
    sample, entries = sampled_rows(n), condensed
    if len(sample) < n:
        entries = condensed[squareform(pair_indices(sample[:, None], sample, n), checks=False)]
    if (zero_share := np.mean(entries == 0)) > 0.05:
        few, every = sampled_rows(n, 48)[:, None], np.arange(n)
        cells = pair_indices(np.minimum(few, every), np.maximum(few, every), n)
        if _zeros_are_no_edges(entries, np.where(few == every, 0, condensed[cells])):
            warn_user(
                f"{name} has zeros for about {zero_share:.0%} of its pairs, like an adjacency "
                "matrix, but a zero is read as an edge of length 0. If it means no edge, use "
                "np.where(D == 0, np.inf, D) for lengths, or set "
                f"{set_metric(name, 'connectivity')} for similarities."
            )
            return
    if are_similarities(entries, n):
        warn_user(
            f"{name} looks like similarities, in which large means near, but is read as distances. "
            f"That gives many prominent bars that mean nothing, slowly. {AS_ARRAY} Use "
            "D = S[np.isfinite(S)].max() - S, and if it is square call np.fill_diagonal(D, 0). Or "
            f"give it, square, with {set_metric(name, 'connectivity')}."
        )
