"""The default score's factor of loops, where noise costs nothing and a hole costs by its size.

The layout sees to what faint holes would tell, so only loops that are known to be real count here.
"""

import numpy as np

from .._persistence.module import PersistenceModule
from .._runtime.blocks import row_blocks
from .constants import CONFIRMED_WEIGHT, SIZE_POWER
from .distances import as_lengths, edge_lengths
from .pair import LoopPair
from .prominence import prominent_bars
from .report import TopologyReport
from .score import score_terms, smoothed_share


def share_of_rows(module: PersistenceModule, position: int) -> float:
    """Of those that are no farther from a bar's cycle than its hole is wide."""
    complex, death = module.complex, module.bars.deaths[position]
    cycle, rows = np.unique(module.bar_cycle(position).simplices), np.arange(complex.n_vertices)
    nearest = np.full(len(rows), np.inf)
    for block in row_blocks(len(cycle), len(rows)):
        nearest = np.minimum(nearest, edge_lengths(complex)(cycle[block, None], rows).min(axis=0))
    return float(np.mean(nearest <= as_lengths(complex, death)))


def measure_real_loops(
    pair: LoopPair, ring: LoopPair | None, n_jobs: int | None, weighs_faint: bool
) -> tuple[TopologyReport, list[int]]:
    """The report, and the indices of the invented loops of Y.

    `ring` has a faint loop of X that its neighbour graph confirms, beside Y or Y's own ring.
    """
    x, y = pair.modules["X"], pair.modules["Y"]
    weight, kept, shown, invented, revealed = score_terms(pair, "X", n_jobs, weighs_faint)
    if ring is not None:
        of_ring = score_terms(ring, "X", n_jobs)
        weight, kept = CONFIRMED_WEIGHT * of_ring.weight, CONFIRMED_WEIGHT * of_ring.kept
        if ring.modules["Y"] is y:
            on_ring = set(y.bars.index_of[prominent_bars(y)].tolist()) - of_ring.invented.keys()
            invented = {bar: amount for bar, amount in invented.items() if bar not in on_ring}
            revealed |= on_ring
    sizes = [share_of_rows(y, y.bars.locate(bar)) ** SIZE_POWER for bar in invented]
    score = smoothed_share(kept, weight + float(np.dot(sizes, [*invented.values()])))
    report = TopologyReport(
        score=score,
        loops=score,
        recall=smoothed_share(kept, weight),
        precision=smoothed_share(shown - sum(invented.values()), shown),
        n_prominent_x=len(prominent_bars(x)),
        n_prominent_y=len(prominent_bars(y)),
        n_revealed=len(revealed),
    )
    return report, sorted(invented)
