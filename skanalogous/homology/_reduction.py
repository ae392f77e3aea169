"""What a reduction yields, and the reductions that serve every kind of filtration.

Inside the package a bar goes by its *position*: its place when bars are sorted by death and
then by birth. The highest position in a class is then its last-dying bar in every basis.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from .._kernels.cohomology import cocycles
from .._kernels.ordering import merging_edges
from .._types import Floats, Ints
from ._bands import Band

# The rank of a simplex that never enters.
ABSENT = np.iinfo(np.int32).max
KEY_BITS = 64


class Reduction(NamedTuple):
    """Bars by position, and a cocycle for each.

    `lookup` gives each simplex a name, and the row `terms[starts[name]:starts[name + 1]]`
    lists the cocycles' values on it as (position, coefficient). Name 0 is the empty row.
    Summed over a cycle, and cut to the bars alive, these rows are the cycle's class.
    """

    births: Floats
    deaths: Floats
    # The filtration's last value before each finite death.
    lasts: Floats
    starts: Ints
    terms: Ints
    lookup: Callable[[Ints], Ints]


class Ranks(NamedTuple):
    """A filtration with integers for values. `levels` ascends, and gives each rank's value."""

    make_complex: Callable[[], Any]
    levels: Floats

    def count_up_to(self, value: float) -> int:
        return int(np.searchsorted(self.levels, value, side="right"))


def vertex_bits(n_vertices: int) -> int:
    return max(1, (n_vertices - 1).bit_length())


def check_key_width(n_vertices: int, size: int) -> None:
    """Refuse simplices whose vertices do not fit in one 64-bit key."""
    if size * max(2, vertex_bits(n_vertices)) > KEY_BITS:
        most = 2 ** (KEY_BITS // size) if 2 * size <= KEY_BITS else 0
        raise ValueError(
            f"Simplices of {size} vertices can be indexed on at most {most} points, and there "
            f"are {n_vertices}. Lower the dimension, or work on a subsample with n_landmarks."
        )


def packed(simplices: Ints, n_vertices: int) -> Ints:
    """The simplices' keys, as the kernels make them."""
    shifts = vertex_bits(n_vertices) * np.arange(simplices.shape[1], dtype=np.uint64)
    return (simplices.astype(np.uint64) << shifts).sum(axis=1, dtype=np.uint64)


def find_keys(keys: Ints, wanted: Ints) -> Ints:
    """Each wanted key's place among the sorted keys, or -1."""
    if not len(keys):
        return np.full(len(wanted), -1)
    places = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[places] == wanted, places, -1)


def by_position(births: Floats, deaths: Floats) -> tuple[Ints, Ints]:
    """The intervals of non-zero length by position, and each interval's position or -1."""
    order = np.lexsort((births, deaths))
    order = order[births[order] < deaths[order]]
    positions = np.full(len(births), -1, np.int32)
    positions[order] = np.arange(len(order))
    return order, positions


def from_generators(generators: Any, cone: float, lookup: Callable[[Ints], Ints]) -> Reduction:
    """Finish an H1 reduction that was fed all below `cone`, where everything dies."""
    births, deaths, lasts = generators.intervals()
    alive = np.isinf(deaths)
    deaths[alive], lasts[alive] = cone, generators.now
    order, positions = by_position(births, deaths)
    starts, terms = generators.annotations(positions)
    return Reduction(births[order], deaths[order], lasts[order], starts, terms, lookup)


def _from_terms(
    intervals: tuple[Floats, Floats, Floats], bars: Ints, keys: Ints, coefficients: Ints, n: int
) -> Reduction:
    """From the cocycles' terms, in which simplices go by their keys."""
    births, deaths, lasts = intervals
    order, positions = by_position(births, deaths)
    kept = np.flatnonzero(positions[bars] >= 0)
    kept = kept[np.argsort(keys[kept], kind="stable")]
    distinct, firsts = np.unique(keys[kept], return_index=True)
    starts = np.concatenate([[0], firsts, [len(kept)]]).astype(np.int64)
    terms = np.column_stack([positions[bars[kept]], coefficients[kept]]).astype(np.int32)

    def lookup(simplices: Ints) -> Ints:
        return (find_keys(distinct, packed(simplices, n)) + 1).astype(np.int32)

    return Reduction(births[order], deaths[order], lasts[order], starts, terms, lookup)


def reduce_complex(ranks: Ranks, n: int, dimension: int, prime: int, cone: float) -> Reduction:
    """Any dimension above 0, by cohomology. From `cone` on, the complex is contractible."""
    limit = int(np.searchsorted(ranks.levels, cone))
    born, died, *terms = cocycles(ranks.make_complex(), dimension, prime, limit)
    deaths = np.append(ranks.levels[:limit], cone)[np.minimum(died, limit)]
    lasts = ranks.levels[np.searchsorted(ranks.levels, deaths) - 1]
    bars, keys, coefficients = terms
    return _from_terms((ranks.levels[born], deaths, lasts), bars, keys, coefficients, n)


def reduce_components(arrivals: Floats, edges: Iterable[Band], n: int) -> Reduction:
    """Dimension 0. A bar's cocycle is 1 on its component, as that is just before it merges.

    Vertices from `n` on only connect the others, as witnesses do.
    """
    present = np.flatnonzero(arrivals < np.inf).tolist()
    members = {vertex: [vertex] for vertex in present}
    owner, parent = list(range(len(arrivals))), np.arange(len(arrivals), dtype=np.int32)
    born, levels = arrivals.tolist(), [arrivals[present]]
    ended: list[tuple[float, float, list[int]]] = []
    for band in edges:
        levels.append(band.values)
        merges = merging_edges(parent, band.simplices)
        for ends, value in zip(band.simplices[merges].tolist(), band.values[merges], strict=True):
            elder, younger = sorted(
                (owner[end] for end in ends), key=lambda root: (born[root], -len(members[root]))
            )
            ended.append((born[younger], value, members.pop(younger)))
            members[elder].extend(ended[-1][2])
            for vertex in ended[-1][2]:
                owner[vertex] = elder
        if len(members) <= 1:
            break
    # Homology is reduced: the oldest component has no bar.
    ended += [(born[r], np.inf, members[r]) for r in sorted(members, key=born.__getitem__)[1:]]
    ended = [(birth, death, group) for birth, death, group in ended if birth < death]
    births, deaths = (np.array([bar[end] for bar in ended], float) for end in (0, 1))
    lasts = np.full(len(ended), -np.inf)
    for values in (np.sort(levels[0]), *levels[1:]):
        places = np.searchsorted(values, deaths)
        lasts = np.maximum(lasts, np.append(-np.inf, values)[places])
    bars = np.repeat(np.arange(len(ended)), [len(group) for *_, group in ended])
    keys = np.array([vertex for *_, group in ended for vertex in group], np.uint64)
    kept = keys < n
    return _from_terms((births, deaths, lasts), bars[kept], keys[kept], np.ones_like(bars[kept]), n)
