"""The linear relation between source and target classes that their shared cycles make.

A cycle of the intersection has a class in the source and a class in the target. One elimination
over the intersection's simplices, in the target's order, finds all such pairs.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._kernels.sweep import Sweep
from .._persistence.bands import Band
from .._persistence.module import PersistenceModule
from .._persistence.reduction import AnnotationTable
from .._persistence.surfaces import carrier_bands
from .._persistence.vectors import Span, restricted, shifted, unpacked, window
from .._types import Floats, Ints, Mask, Vector
from .source_classes import SourceClasses


class RelatedPair(NamedTuple):
    """A source class, by its factors on the generators, and a target class that it extends to."""

    factors: Vector
    image: Vector


@dataclass(frozen=True, eq=False)
class Image:
    """The target classes at `at` that the source classes extend to."""

    at: float
    # Reduced by the offsets. The images are zero or have distinct pivots, and the first to die
    # comes first.
    reached: Sequence[RelatedPair]
    # The offsets in echelon form, as a kernel's table, and each one's last-dying bar.
    starts: Ints
    terms: Ints
    offset_pivots: Ints

    @classmethod
    def without_offsets(cls, at: float, reached: Sequence[RelatedPair] = ()) -> "Image":
        return cls(at, reached, np.zeros(1, np.int64), np.empty((0, 2), np.int32), np.empty(0, int))

    @property
    def offsets(self) -> list[Vector]:
        """The target classes of the shared cycles that are zero, or free, in the source."""
        return list(unpacked(self.starts, self.terms, range(len(self.offset_pivots))))

    def classes_dying_at(
        self, death: float, module: PersistenceModule, psi: float
    ) -> SourceClasses:
        """Its members that die at `death`, as they are at `psi` in a module with these bars."""
        alive, deaths = module.bars.alive(psi), module.bars.deaths
        pivots = self.offset_pivots
        no_later = np.flatnonzero(alive[pivots] & (deaths[pivots] <= death))
        free = [restricted(row, alive) for row in unpacked(self.starts, self.terms, no_later)]
        dying = [image for _, image in self.reached if image and deaths[max(image)] == death]
        generators = [restricted(image, alive) for image in dying]
        return SourceClasses(module, psi, generators, scalable=True, free=free)


class SharedBand(NamedTuple):
    """Simplices of the intersection, with their annotations in the source."""

    band: Band
    source_annotations: AnnotationTable


def _shared_bands(
    classes: SourceClasses, target: PersistenceModule, stop: float = math.inf
) -> Iterator[SharedBand]:
    for band in carrier_bands(classes.intersection_with(target), target.dimension, stop):
        yield SharedBand(band, classes.module.cocycles.annotate(band.simplices, classes.psi))


def _sweep(
    classes: SourceClasses,
    target: PersistenceModule,
    bands: Iterable[SharedBand],
    target_bars: Mask | None = None,
    at: float | None = None,
) -> Sweep:
    """Eliminate on the bands' simplices, reading the `target_bars` at `at`.

    From the lowest, the coordinates are the target's bars, the generators, and the source's bars,
    and each generator's coordinate is set equal to its class. So a cycle leads at a generator
    when its source class is among `classes`, and at a target bar when its source class is zero.
    Only those two kinds are recorded. Without `target_bars`, the sweep ends once every generator
    is reached.
    """
    n_generators, prime = len(classes.generators), target.prime
    first_generator = 0 if target_bars is None else len(target.bars)
    first_source_bar = first_generator + n_generators
    n_classes = first_source_bar + len(classes.module.bars)
    sweep = Sweep(prime, target.complex.n_vertices, 0, n_classes, first_generator, first_source_bar)
    for vector in classes.free:
        sweep.impose(shifted(vector, first_source_bar))
    for number, generator in enumerate(classes.generators):
        sweep.impose(shifted(generator, first_source_bar) | {first_generator + number: prime - 1})
    counted = classes.counted
    enough = n_generators if target_bars is None else -1
    for (simplices, values, _), source_annotations in bands:
        in_source = source_annotations.for_sweep(counted, first_source_bar)
        in_target = None
        if target_bars is not None:
            in_target = target.cocycles.annotate(simplices, at).for_sweep(target_bars, 0)
        sweep.feed(simplices, values, in_source, in_target, enough)
        if sweep.n_reached == enough:
            break
    return sweep


def arrivals(
    classes: SourceClasses, target: PersistenceModule, bands: Iterable[SharedBand] | None = None
) -> list[tuple[float, Vector]]:
    """Independent factors on the generators, in the order in which they extend, and when."""
    sweep = _sweep(classes, target, bands or _shared_bands(classes, target))
    starts, terms, _, times = sweep.recorded()
    return list(zip(times.tolist(), unpacked(starts, terms, range(len(times))), strict=True))


def _in_order_of_death(
    pairs: Sequence[RelatedPair], n_generators: int, prime: int
) -> list[RelatedPair]:
    """Recombine the pairs for `Image.reached`."""
    if len(pairs) == 1:
        # With the factors above the image, the leading factor becomes 1. So the image is the
        # generator's own extension, and not a multiple of it.
        ((factors, image),) = pairs
        width = max(image, default=0) + 1
        (row,) = Span(prime, [image | shifted(factors, width)])
        return [RelatedPair(window(row, width, math.inf), window(row, 0, width))]
    # With the images above the factors, echelon form makes each die as early as it can.
    rows = list(Span(prime, (factors | shifted(image, n_generators) for factors, image in pairs)))
    return [
        RelatedPair(window(row, 0, n_generators), window(row, n_generators, math.inf))
        for row in reversed(rows)
    ]


def image_at(
    classes: SourceClasses,
    target: PersistenceModule,
    at: float,
    bands: Iterable[SharedBand] | None = None,
) -> Image:
    """The paper's E_l, for l = `at`."""
    n_bars = len(target.bars)
    bands = bands or _shared_bands(classes, target, at)
    sweep = _sweep(classes, target, bands, target.bars.alive(at), at)
    starts, terms, pivots, _ = sweep.recorded()
    pairs = [
        RelatedPair(window(row, n_bars, math.inf), sweep.reduce(window(row, 0, n_bars)))
        for row in unpacked(starts, terms, np.flatnonzero(pivots >= n_bars))
    ]
    is_offset, lengths = pivots < n_bars, np.diff(starts)
    return Image(
        at,
        _in_order_of_death(pairs, len(classes.generators), target.prime),
        np.append(0, np.cumsum(lengths[is_offset])),
        terms[np.repeat(is_offset, lengths)],
        pivots[is_offset],
    )


def first_image(classes: SourceClasses, target: PersistenceModule) -> Image:
    """The image at the paper's l0, the first parameter at which there is one; else at inf.

    One sweep finds l0, and a second one reads the target's classes there.
    """
    kept: list[SharedBand] | None = []

    def keeping() -> Iterator[SharedBand]:
        """The second sweep takes the same simplices, unless they are too many to hold."""
        nonlocal kept
        n_simplices = 0
        for shared in _shared_bands(classes, target):
            n_simplices += len(shared.band.values)
            is_few = n_simplices <= 4 * target.complex.n_cached_simplices
            if kept is not None and not (is_few and target.complex.can_hold(n_simplices)):
                kept = None
            if kept is not None:
                kept.append(shared)
            yield shared

    found = arrivals(classes, target, keeping()) if classes.generators else []
    if not found:
        return Image.without_offsets(math.inf)
    birth, factors = found[0]
    if len(classes.generators) == 1 and not target.bars.alive(birth).any():
        return Image.without_offsets(birth, [RelatedPair({max(factors): 1}, {})])
    if not kept or kept[-1].band.reach < birth:
        # The first sweep may have stopped within a tie.
        return image_at(classes, target, birth)
    bands = [SharedBand(band.up_to(birth), annotations) for band, annotations in kept]
    return image_at(classes, target, birth, bands)


class RelationHistory:
    """Every cycle that enlarges the relation, with its time, from one sweep to the last death."""

    def __init__(self, classes: SourceClasses, target: PersistenceModule, birth: float) -> None:
        self.bars = target.bars
        # Where several classes are extended, some may arrive after the last death.
        stop = self.bars.deaths.max(initial=birth) if len(classes.generators) == 1 else math.inf
        bands = _shared_bands(classes, target, stop)
        sweep = _sweep(classes, target, bands, self.bars.deaths > birth)
        starts, terms, pivots, times = sweep.recorded()
        self.times: Floats = times
        self.pivots: Ints = pivots
        # An image is cut to the living bars only when it is read at some parameter.
        self.pairs = [
            RelatedPair(window(row, len(self.bars), math.inf), window(row, 0, len(self.bars)))
            for row in unpacked(starts, terms, range(len(times)))
        ]

    def pairs_at(self, at: float) -> list[RelatedPair]:
        """Pairs that span the relation at `at`."""
        alive = self.bars.alive(at)
        present = self.pairs[: np.searchsorted(self.times, at, side="right")]
        return [RelatedPair(factors, restricted(image, alive)) for factors, image in present]

    def growth_times(self) -> Floats:
        """When a further class or offset comes in. An offset whose bars are dead adds nothing."""
        deaths = np.append(self.bars.deaths, np.inf)[np.minimum(self.pivots, len(self.bars))]
        return self.times[self.times < deaths]
