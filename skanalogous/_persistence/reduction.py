"""What a reduction yields, and the reductions that serve every kind of complex."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._kernels.cohomology import cocycles
from .._kernels.generators import Generators
from .._kernels.ordering import merging_edges
from .._kernels.sweep import Annotations
from .._types import Floats, Ints, Mask
from .bands import Band
from .simplices import find_keys, packed

# The rank of a simplex that never enters.
ABSENT = np.iinfo(np.int32).max


class AnnotationTable(NamedTuple):
    """The values of all the bars' cocycles on some simplices.

    Row r of the table, ``terms[starts[r]:starts[r + 1]]``, lists pairs (position, coefficient).
    Row 0 is empty. Simplex i has the sum of the rows ``ids[i, :]``, where a negative id stands
    for minus that row. Summed over a cycle, and cut to the bars alive, that is the cycle's class.
    """

    starts: Ints
    terms: Ints
    ids: Ints

    def with_ids(self, ids: Ints) -> "AnnotationTable":
        """The same rows, for other simplices."""
        return AnnotationTable(self.starts, self.terms, ids)

    def for_sweep(self, counted: Mask, first_coordinate: int) -> Annotations:
        """For a sweep in which a counted bar has `first_coordinate` plus its position."""
        coordinates = np.arange(first_coordinate, first_coordinate + len(counted), dtype=np.int32)
        coordinates[~counted] = -1
        return Annotations(self.starts, self.terms, np.ascontiguousarray(self.ids), coordinates)


class Annotate(Protocol):
    def __call__(self, simplices: Ints, at: float | None = None, /) -> AnnotationTable:
        """With `at`, where all the simplices are present, only the bars alive there need count."""


class Reduction(NamedTuple):
    """Bars by position, and a cocycle for each.

    A kernel may return the cocycles of any interval decomposition, with one convention in
    dimension 1: a bar's cocycle is 1 on a cycle through its birth edge, taken from the lower end.
    It is 0 on all earlier edges, or else the kernel gives the `birth_edges`.
    """

    births: Floats
    deaths: Floats
    # The filtration's last value before each finite death, or NaN where that was not found.
    last_values: Floats
    annotate: Annotate
    birth_edges: Ints | None = None


class Ranks(NamedTuple):
    """A filtration with integers for values. `levels` ascends, and gives each rank's value."""

    make_complex: Callable[[], Any]
    levels: Floats

    def count_up_to(self, value: float) -> int:
        return int(np.searchsorted(self.levels, value, side="right"))


def by_position(births: Floats, deaths: Floats) -> tuple[Ints, Ints]:
    """The intervals of non-zero length by position, and each interval's position or -1."""
    order = np.lexsort((births, deaths))
    order = order[births[order] < deaths[order]]
    positions = np.full(len(births), -1, np.int32)
    positions[order] = np.arange(len(order))
    return order, positions


def final_intervals(
    generators: Generators, cone: float
) -> tuple[tuple[Floats, Floats, Floats], Ints]:
    """The bars' births, deaths and last values by position, and each generator's position or -1.

    The kernel must have been fed all below `cone`, where everything dies.
    """
    births, deaths, last_values = generators.intervals()
    alive = np.isinf(deaths)
    deaths[alive], last_values[alive] = cone, generators.now
    order, positions = by_position(births, deaths)
    return (births[order], deaths[order], last_values[order]), positions


def from_generators(
    generators: Generators, cone: float, id_of: Callable[[Ints], Ints]
) -> Reduction:
    """Finish an H1 reduction. `id_of` looks up the edges' annotation ids in the kernel."""
    intervals, positions = final_intervals(generators, cone)
    starts, terms = generators.annotations(positions)

    def annotate(edges: Ints, at: float | None = None) -> AnnotationTable:
        return AnnotationTable(starts, terms, id_of(np.ascontiguousarray(edges))[:, None])

    return Reduction(*intervals, annotate)


def _from_terms(
    intervals: tuple[Floats, Floats, Floats], bars: Ints, keys: Ints, coefficients: Ints, n: int
) -> Reduction:
    """From the cocycles' terms: bar bars[i] has coefficients[i] on the simplex keys[i]."""
    births, deaths, last_values = intervals
    order, positions = by_position(births, deaths)
    kept = np.flatnonzero(positions[bars] >= 0)
    kept = kept[np.argsort(keys[kept], kind="stable")]
    distinct, firsts = np.unique(keys[kept], return_index=True)
    starts = np.concatenate([[0], firsts, [len(kept)]]).astype(np.int64)
    terms = np.column_stack([positions[bars[kept]], coefficients[kept]]).astype(np.int32)

    def annotate(simplices: Ints, at: float | None = None) -> AnnotationTable:
        ids = (find_keys(distinct, packed(simplices, n)) + 1).astype(np.int32)
        return AnnotationTable(starts, terms, ids[:, None])

    return Reduction(births[order], deaths[order], last_values[order], annotate)


def reduce_complex(ranks: Ranks, n: int, dimension: int, prime: int, cone: float) -> Reduction:
    """Any dimension above 0, by cohomology. From `cone` on, the complex is contractible."""
    limit = int(np.searchsorted(ranks.levels, cone))
    born, died, *terms = cocycles(ranks.make_complex(), dimension, prime, limit)
    deaths = np.append(ranks.levels[:limit], cone)[np.minimum(died, limit)]
    last_values = ranks.levels[np.searchsorted(ranks.levels, deaths) - 1]
    bars, keys, coefficients = terms
    return _from_terms((ranks.levels[born], deaths, last_values), bars, keys, coefficients, n)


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
    last_values = np.full(len(ended), -np.inf)
    for values in (np.sort(levels[0]), *levels[1:]):
        places = np.searchsorted(values, deaths)
        last_values = np.maximum(last_values, np.append(-np.inf, values)[places])
    bars = np.repeat(np.arange(len(ended)), [len(group) for *_, group in ended])
    keys = np.array([vertex for *_, group in ended for vertex in group], np.uint64)
    kept = keys < n
    return _from_terms(
        (births, deaths, last_values), bars[kept], keys[kept], np.ones_like(bars[kept]), n
    )
