"""The relation between source and target classes that the cycles of their intersection make.

All vectors here are by position, in the cocycles' basis.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .._kernels.sweep import Sweep
from .._runtime.storage import Stored, lazy
from .._types import Floats, Ints, Mask, Vector
from ..homology import Barcode
from ..homology._bands import Band
from ..homology._derived import Intersection
from ..homology._vectors import Span, restricted, shifted, unpacked, window


@dataclass(frozen=True, eq=False)
class Classes(Stored):
    """What is extended: source classes at `psi`.

    They are the one head, or if `scalable` any non-zero combination of the heads, plus any
    sum of the `free` vectors and of the bars below the bar at the position `above`.
    """

    barcode: Barcode
    psi: float
    heads: Sequence[Vector]
    scalable: bool
    above: int | None = None
    free: Sequence[Vector] = ()

    @property
    def counted(self) -> Mask:
        """The bars whose coefficients are not free."""
        alive = self.barcode._alive(self.psi)
        return alive if self.above is None else alive & ~self.barcode._below(self.above)

    def shared_with(self, target: Barcode) -> Intersection:
        return Intersection(self.barcode.filtration, self.psi, target.filtration)


@dataclass(frozen=True, eq=False)
class Image(Stored):
    """The target classes at `at` that the source classes reach."""

    at: float
    # Pairs (combination of the heads, target class), reduced by the offsets. The target
    # classes have distinct pivots, or are zero, and the first to die comes first.
    reached: Sequence[tuple[Vector, Vector]]
    # The offsets in echelon form, as a kernel's table and its rows' pivots.
    starts: Ints
    terms: Ints
    pivots: Ints

    @classmethod
    def bare(cls, at: float, reached: Sequence[tuple[Vector, Vector]] = ()) -> "Image":
        """One without offsets."""
        return cls(at, reached, np.zeros(1, np.int64), np.empty((0, 2), np.int32), np.empty(0, int))

    @lazy
    def offsets(self) -> list[Vector]:
        return list(unpacked(self.starts, self.terms, range(len(self.pivots))))

    def carried_on(self, barcode: Barcode, psi: float, death: float) -> Classes:
        """The classes that die at `death`, as they are at `psi` in a barcode with these bars."""
        alive, deaths = barcode._alive(psi), barcode._deaths
        no_later = np.flatnonzero(alive[self.pivots] & (deaths[self.pivots] <= death))
        free = [restricted(row, alive) for row in unpacked(self.starts, self.terms, no_later)]
        heads = [restricted(v, alive) for _, v in self.reached if v and deaths[max(v)] == death]
        return Classes(barcode, psi, heads, scalable=True, free=free)


Offer: TypeAlias = tuple[Band, Ints]


def _offers(classes: Classes, target: Barcode, stop: float = math.inf) -> Iterator[Offer]:
    """The intersection's simplices up to `stop`, with their annotations in the source."""
    for band in classes.shared_with(target)._bands(target.dimension, stop):
        yield band, classes.barcode._names(band.simplices, classes.psi)


def _run(
    classes: Classes,
    target: Barcode,
    offers: Iterable[Offer],
    seen: Mask | None = None,
    at: float | None = None,
) -> Sweep:
    """Sweep the simplices on offer, and read the `seen` bars of the target at `at`.

    From the lowest, the coordinates are the target's bars, the heads, and the source's bars.
    So a cycle leads at a head when its source class is among `classes`, and at a target bar
    when its source class is zero. Without `seen`, the sweep ends once every head is reached.
    """
    source, n_heads, prime = classes.barcode, len(classes.heads), target.coeff
    first_head = 0 if seen is None else len(target)
    first = first_head + n_heads
    sweep = Sweep(prime, target.filtration.n_vertices, 0, first + len(source), first_head, first)
    for vector in classes.free:
        sweep.impose(shifted(vector, first))
    for i, head in enumerate(classes.heads):
        sweep.impose(shifted(head, first) | {first_head + i: prime - 1})
    source_columns = source._columns(classes.counted, first)
    target_columns = None if seen is None else target._columns(seen, 0)
    enough = n_heads if seen is None else -1
    for (simplices, values, _), names in offers:
        own, other = source._reading(names, source_columns), None
        if target_columns is not None:
            other = target._reading(target._names(simplices, at), target_columns)
        sweep.feed(simplices, values, own, other, enough)
        if sweep.n_reached == enough:
            break
    return sweep


def arrivals(
    classes: Classes, target: Barcode, offers: Iterable[Offer] | None = None
) -> list[tuple[float, Vector]]:
    """Independent combinations of the heads, in the order in which they extend, and when."""
    starts, terms, _, times = _run(classes, target, offers or _offers(classes, target)).recorded()
    return list(zip(times.tolist(), unpacked(starts, terms, range(len(times))), strict=True))


def _in_order_of_death(
    pairs: Sequence[tuple[Vector, Vector]], n_heads: int, prime: int
) -> list[tuple[Vector, Vector]]:
    """Recombine the pairs for `Image.reached`."""
    if len(pairs) == 1:
        # Keep the head's coefficient at 1, so that the class is the head's own extension.
        ((head, image),) = pairs
        (row,) = Span(prime, [image | shifted(head, (top := max(image, default=0) + 1))])
        return [(window(row, top, math.inf), window(row, 0, top))]
    rows = list(Span(prime, (head | shifted(image, n_heads) for head, image in pairs)))
    return [(window(row, 0, n_heads), window(row, n_heads, math.inf)) for row in reversed(rows)]


def image_at(
    classes: Classes, target: Barcode, at: float, offers: Iterable[Offer] | None = None
) -> Image:
    n_bars = len(target)
    sweep = _run(classes, target, offers or _offers(classes, target, at), target._alive(at), at)
    starts, terms, pivots, _ = sweep.recorded()
    pairs = [
        (window(row, n_bars, math.inf), sweep.reduce(window(row, 0, n_bars)))
        for row in unpacked(starts, terms, np.flatnonzero(pivots >= n_bars))
    ]
    is_offset, lengths = pivots < n_bars, np.diff(starts)
    return Image(
        at,
        _in_order_of_death(pairs, len(classes.heads), target.coeff),
        np.append(0, np.cumsum(lengths[is_offset])),
        terms[np.repeat(is_offset, lengths)],
        pivots[is_offset],
    )


def first_image(classes: Classes, target: Barcode) -> Image:
    """The image at the first parameter at which there is one; at inf where there is none."""
    kept: list[Offer] | None = []

    def keeping() -> Iterator[Offer]:
        """The second sweep takes the same simplices, unless they are too many to hold."""
        nonlocal kept
        for band, names in _offers(classes, target):
            if kept is not None:
                kept.append((band, names))
                if sum(len(names) for _, names in kept) > 4 * target.filtration._n_kept:
                    kept = None
            yield band, names

    found = arrivals(classes, target, keeping()) if classes.heads else []
    if not found:
        return Image.bare(math.inf)
    birth, head = found[0]
    if len(classes.heads) == 1 and not target._alive(birth).any():
        return Image.bare(birth, [({max(head): 1}, {})])
    cut = [(band.up_to(birth), names) for band, names in kept or ()]
    return image_at(classes, target, birth, cut)


class History:
    """Every cycle that adds to the relation, with its time, from one sweep to the last death."""

    def __init__(self, classes: Classes, target: Barcode, birth: float) -> None:
        self.target, self.n_bars = target, len(target)
        seen = target._deaths > birth
        # Where several classes are extended, some may arrive after the last death.
        stop = target._deaths.max(initial=birth) if len(classes.heads) == 1 else math.inf
        starts, terms, pivots, times = _run(
            classes, target, _offers(classes, target, stop), seen
        ).recorded()
        self.times: Floats = times
        self.pivots: Ints = pivots
        self.rows = list(unpacked(starts, terms, range(len(times))))

    def rows_at(self, at: float) -> Iterator[tuple[Vector, Vector]]:
        """Pairs (combination of the heads, target class at `at`) that span the relation."""
        alive = self.target._alive(at)
        for row in self.rows[: np.searchsorted(self.times, at, side="right")]:
            image = restricted(window(row, 0, self.n_bars), alive)
            yield window(row, self.n_bars, math.inf), image

    def growth(self) -> Floats:
        """The times at which a further class or offset comes in."""
        deaths = np.append(self.target._deaths, np.inf)[np.minimum(self.pivots, self.n_bars)]
        return self.times[self.times < deaths]
