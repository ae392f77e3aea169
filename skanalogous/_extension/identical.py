"""Giving identical bars a class each.

Bars with the same ends can be recombined at will, so none has a class of its own: together they
span a *block*. They get independent classes of it in the order in which those extend, each chosen
to die as early as the earlier ones allow. The births and deaths that result depend on no basis and
no order of rows.

Each step filters the block by a flag of subspaces, such as "extends by t" or "dies by t", and picks
a basis that is adapted to the flag. Vectors here are factors on the block's generators.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple, TypeAlias

from .._persistence.module import PersistenceModule
from .._persistence.vectors import (
    Span,
    combination,
    linear_map,
    restricted,
    scaled,
    shifted,
    window,
)
from .._types import Floats, Vector
from .relation import arrivals, image_at
from .source_classes import SourceClasses

LinearMap: TypeAlias = Callable[[Vector], Vector]


class Leg(NamedTuple):
    """One extension on a match's way. Both modules are on the same vertices."""

    source: PersistenceModule
    target: PersistenceModule


class Tie(NamedTuple):
    """Independent vectors that no birth or death has told apart so far."""

    undecided: list[Vector]
    # Those that can be added to them, and change none of the births and deaths found so far.
    neutral: list[Vector]


def _arrival_basis(block: SourceClasses, leg: Leg) -> list[tuple[float, Vector]]:
    """A basis in order of arrival in the target, with the times; inf for what never arrives."""
    found = arrivals(replace(block, module=leg.source), leg.target)
    pivots = {max(factors) for _, factors in found}
    never = [number for number in range(len(block.generators)) if number not in pivots]
    return found + [(math.inf, {number: 1}) for number in never]


def _common_arrival_basis(
    block: SourceClasses, legs: Sequence[Leg]
) -> list[tuple[tuple[float, ...], Vector]]:
    """A basis in order of arrival in one target, or in both of two at once.

    Any two flags have a common adapted basis. To find it, write the second flag's basis in the
    first's. In echelon form each row keeps its arrival in the second target, and its pivot tells
    its arrival in the first.
    """
    first = _arrival_basis(block, legs[0])
    if len(legs) == 1:
        return [((time,), vector) for time, vector in first]
    prime = block.module.prime
    in_first = linear_map([(vector, {i: 1}) for i, (_, vector) in enumerate(first)], prime)
    echelon, basis = Span(prime), []
    for second_time, vector in _arrival_basis(block, legs[1]):
        row = echelon.add(in_first(vector))
        first_time = first[max(row)][0]
        adapted = combination((first[i][1] for i in row), row.values(), prime)
        basis.append(((first_time, second_time), adapted))
    return sorted(basis, key=lambda entry: entry[0])


def _composed(outer: LinearMap, inner: LinearMap) -> LinearMap:
    return lambda vector: outer(inner(vector))


def _split(
    tie: Tie, image_of: LinearMap, values: Sequence[float] | Floats, prime: int
) -> list[tuple[float, Tie]]:
    """Break a tie by the value at the highest key of each vector's image, from the lowest.

    The `values` ascend, and a zero image has -inf. Eliminating with the images above the vectors
    lowers each value as far as the other vectors allow. Afterwards a vector of no higher value can
    be added to another without changing that one's, and so is neutral to it.
    """
    width = 1 + max(map(max, tie.undecided + tie.neutral))

    def with_image(vector: Vector) -> Vector:
        return vector | shifted(image_of(vector), width)

    span = Span(prime, map(with_image, tie.neutral))
    pivots = sorted(max(span.add(with_image(vector))) for vector in tie.undecided)
    value = {top: values[top - width] if top >= width else -math.inf for top in span.rows}
    vectors = {top: window(row, 0, width) for top, row in span.rows.items()}
    ties = []
    for level, group in groupby(pivots, key=value.__getitem__):
        own = dict.fromkeys(group)
        neutral = [v for top, v in vectors.items() if value[top] <= level and top not in own]
        ties.append((level, Tie([vectors[top] for top in own], neutral)))
    return ties


def _split_by_onward_leg(
    tie: Tie, witness_class_of: LinearMap, carried: SourceClasses, target: PersistenceModule
) -> Iterator[Tie]:
    """Break a tie by the births in `target` of its witness classes, and then by their deaths."""
    prime = target.prime
    basis = _arrival_basis(carried, Leg(carried.module, target))
    times = [time for time, _ in basis]
    in_basis = linear_map([(carried.combined(v), {i: 1}) for i, (_, v) in enumerate(basis)], prime)
    for birth, born in _split(tie, _composed(in_basis, witness_class_of), times, prime):
        if birth == math.inf or not target.bars.alive(birth).any():
            yield born
            continue
        reached = image_at(carried, target, birth).reached
        extend = linear_map(
            [(carried.combined(factors), image) for factors, image in reached], prime
        )
        by_death = _split(born, _composed(extend, witness_class_of), target.bars.deaths, prime)
        yield from (dying for _, dying in reversed(by_death))


def _split_by_deaths(
    tie: Tie, block: SourceClasses, births: Sequence[tuple[Leg, float]], onward: Leg | None
) -> Iterator[Tie]:
    """Break a tie by the deaths in each leg in turn, given when its vectors arrive there."""
    if not births:
        yield tie
        return
    ((source, target), birth), *other_births = births
    if birth == math.inf or not target.bars.alive(birth).any():
        yield from _split_by_deaths(tie, block, other_births, None)
        return
    image = image_at(replace(block, module=source), target, birth)
    extend = linear_map(image.reached, target.prime)
    for death, dying in reversed(_split(tie, extend, target.bars.deaths, target.prime)):
        if onward is None or death == -math.inf:
            yield from _split_by_deaths(dying, block, other_births, None)
            continue
        psi = target.last_alive(max(extend(dying.undecided[0])))
        class_at_psi = _composed(partial(restricted, kept=target.bars.alive(psi)), extend)
        carried = image.classes_dying_at(death, onward.source, psi)
        yield from _split_by_onward_leg(dying, class_at_psi, carried, onward.target)


def independent_classes(
    block: SourceClasses, legs: Sequence[Leg], onward: Leg | None = None
) -> Iterator[Vector]:
    """A class for each bar of the block in turn.

    `onward` is the leg by which the feature-centric method leaves the one target of `legs`.
    """
    prime = block.module.prime
    chosen: list[tuple[tuple[float, ...], Vector]] = []
    for times, group in groupby(_common_arrival_basis(block, legs), key=lambda entry: entry[0]):
        # Adding a vector that has arrived in every target already delays nothing.
        earlier = [v for when, v in chosen if all(a <= b for a, b in zip(when, times, strict=True))]
        tie = Tie([vector for _, vector in group], earlier)
        births = list(zip(legs, times, strict=True))[::-1]
        for unbroken in _split_by_deaths(tie, block, births, onward):
            for vector in reversed(unbroken.undecided):
                factors = scaled(vector, pow(vector[max(vector)], -1, prime), prime)
                chosen.append((times, factors))
                yield block.combined(factors)
