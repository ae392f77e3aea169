"""The default score's factor of loops, where noise costs nothing and a hole costs by its size.

The layout sees to what faint holes would tell, so only loops that are known to be real count here.
"""

from typing import NamedTuple

import numpy as np

from .._persistence.module import PersistenceModule
from .._runtime.blocks import row_blocks
from .._runtime.storage import memoised
from .._types import Ints
from .constants import CONFIRMED_WEIGHT, SIZE_POWER, SMALL_HOLE, SURE
from .distances import as_lengths, edge_lengths
from .pair import LoopPair
from .prominence import prominences, prominent_bars
from .report import TopologyReport
from .score import invented_loops, score_terms, smoothed_share


def share_of_rows(module: PersistenceModule, position: int) -> float:
    """Of those that are no farther from a bar's cycle than its hole is wide."""
    complex, death = module.complex, module.bars.deaths[position]
    cycle, rows = np.unique(module.bar_cycle(position).simplices), np.arange(complex.n_vertices)
    nearest = np.full(len(rows), np.inf)
    for block in row_blocks(len(cycle), len(rows)):
        nearest = np.minimum(nearest, edge_lengths(complex)(cycle[block, None], rows).min(axis=0))
    is_near, cover = nearest <= as_lengths(complex, death), complex.nearest_landmarks
    return float(np.mean(is_near if cover is None else is_near[cover.nearest]))


@memoised
def real_loops(module: PersistenceModule) -> Ints:
    """The prominent bars, but for small ones that hardly are, as chance leaves in a sheet."""
    is_real = [
        prominences(module)[bar] >= SURE or share_of_rows(module, bar) >= SMALL_HOLE
        for bar in prominent_bars(module).tolist()
    ]
    return prominent_bars(module)[np.array(is_real, bool)]


class FaintLoop(NamedTuple):
    """A loop that noise hides from X's distances, redrawn as a ring from X's neighbour graph."""

    # That ring, beside Y.
    direct: LoopPair
    # The same, or beside Y's own ring where Y has one and did not damage the loop.
    judged: LoopPair


def measure_real_loops(
    pair: LoopPair, ring: FaintLoop | None, n_jobs: int | None, weighs_faint: bool
) -> tuple[TopologyReport, list[int]]:
    """The report, and the indices of the invented loops of Y."""
    x, y = pair.modules["X"], pair.modules["Y"]
    counted = None if weighs_faint else real_loops(x)
    weight, kept, shown, invented, revealed = score_terms(pair, "X", n_jobs, counted)
    if ring is not None:
        of_ring = score_terms(ring.judged, "X", n_jobs)
        weight, kept = CONFIRMED_WEIGHT * of_ring.weight, CONFIRMED_WEIGHT * of_ring.kept
        on_ring = set(y.bars.index_of[prominent_bars(y)].tolist())
        on_ring -= invented_loops(ring.direct, "X").keys()
        invented = {bar: amount for bar, amount in invented.items() if bar not in on_ring}
        revealed |= on_ring
    sizes = [share_of_rows(y, y.bars.locate(bar)) ** SIZE_POWER for bar in invented]
    score = smoothed_share(kept, weight + float(np.dot(sizes, [*invented.values()])))
    report = TopologyReport(
        score=score,
        loops=score,
        recall=smoothed_share(kept, weight),
        precision=smoothed_share(shown - sum(invented.values()), shown),
        n_prominent_x=len(real_loops(x)),
        n_prominent_y=len(prominent_bars(y)),
        n_revealed=len(revealed),
    )
    return report, sorted(invented)
