"""Giving identical bars a class each.

Bars with the same ends can be recombined at will, so none has a class of its own. They get
independent classes in the order in which those extend, each chosen to die as early as the
earlier ones allow. The resulting births and deaths depend on no basis and no order of rows.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple, TypeAlias

from .._types import Floats, Vector
from ..homology import Barcode
from ..homology._vectors import Span, combination, restricted, scaled, shifted, window
from ._relation import Classes, arrivals, image_at

# A target, after the source as it is on that target's vertices.
Leg: TypeAlias = tuple[Barcode, Barcode]
Map: TypeAlias = Callable[[Vector], Vector]


class Tie(NamedTuple):
    """Combinations of a block's bars that nothing has told apart so far."""

    open: list[Vector]
    # Those that can be added to them, and change none of the births and deaths found so far.
    settled: list[Vector]


def _flag(block: Classes, leg: Leg) -> list[tuple[float, Vector]]:
    """A basis of the block in order of arrival; inf for what never arrives."""
    found = arrivals(replace(block, barcode=leg[0]), leg[1])
    pivots = {max(vector) for _, vector in found}
    return found + [(math.inf, {i: 1}) for i in range(len(block.heads)) if i not in pivots]


def _common_basis(block: Classes, legs: Sequence[Leg]) -> list[tuple[tuple[float, ...], Vector]]:
    """A basis in order of arrival in one target, or in both of two at once."""
    first, size, prime = _flag(block, legs[0]), len(block.heads), block.barcode.coeff
    if len(legs) == 1:
        return [((time,), vector) for time, vector in first]
    # Write the second flag in the first. In echelon form, a row's pivot is its first arrival.
    change = Span(prime, (shifted(v, size) | {i: prime - 1} for i, (_, v) in enumerate(first)))
    echelon, basis = Span(prime), []
    for time, vector in _flag(block, legs[1]):
        row = echelon.add(change.reduce(shifted(vector, size)))
        vector = combination((first[i][1] for i in row), row.values(), prime)
        basis.append(((first[max(row)][0], time), vector))
    return sorted(basis, key=lambda entry: entry[0])


def _linear_map(pairs: Sequence[tuple[Vector, Vector]], prime: int) -> Map:
    """Up to sign, the map that takes the first of each pair to the second."""
    width = 1 + max((key for _, image in pairs for key in image), default=0)
    span = Span(prime, (shifted(vector, width) | image for vector, image in pairs))
    return lambda vector: span.reduce(shifted(vector, width))


def _split(
    tie: Tie, read: Map, values: Sequence[float] | Floats, prime: int
) -> list[tuple[float, Tie]]:
    """Break a tie by the value at the highest key of each vector's reading, from the lowest.

    The values ascend, and an empty reading has -inf. Each vector gets as low as the others allow.
    """
    size = 1 + max(map(max, tie.open + tie.settled))
    span = Span(prime, (v | shifted(read(v), size) for v in tie.settled))
    pivots = sorted(max(span.add(v | shifted(read(v), size))) for v in tie.open)
    value = {top: values[top - size] if top >= size else -math.inf for top in span.rows}
    vectors = {top: window(row, 0, size) for top, row in span.rows.items()}
    ties = []
    for level, group in groupby(pivots, key=value.__getitem__):
        own = dict.fromkeys(group)
        lower = [v for top, v in vectors.items() if value[top] <= level and top not in own]
        ties.append((level, Tie([vectors[top] for top in own], lower)))
    return ties


def _by_onward_leg(tie: Tie, read: Map, carried: Classes, target: Barcode) -> Iterator[Tie]:
    """Break a tie by the births, and then the deaths, of the witness classes that `read` gives."""
    prime = target.coeff

    def on_bars(vector: Vector) -> Vector:
        return combination((carried.heads[i] for i in vector), vector.values(), prime)

    flag = _flag(carried, (carried.barcode, target))
    in_flag = _linear_map([(on_bars(v), {i: 1}) for i, (_, v) in enumerate(flag)], prime)
    for birth, born in _split(tie, _composed(in_flag, read), [t for t, _ in flag], prime):
        if birth == math.inf or not target._alive(birth).any():
            yield born
            continue
        reached = image_at(carried, target, birth).reached
        image = _linear_map([(on_bars(head), vector) for head, vector in reached], prime)
        deaths = _split(born, _composed(image, read), target._deaths, prime)
        yield from (dying for _, dying in reversed(deaths))


def _composed(outer: Map, inner: Map) -> Map:
    return lambda vector: outer(inner(vector))


def _by_death(
    tie: Tie, block: Classes, stops: Sequence[tuple[Leg, float]], onward: Leg | None
) -> Iterator[Tie]:
    """Break a tie by the deaths in each leg in turn, given when its vectors arrive there."""
    if not stops:
        yield tie
        return
    ((source, target), at), *rest = stops
    if at == math.inf or not target._alive(at).any():
        yield from _by_death(tie, block, rest, None)
        return
    image = image_at(replace(block, barcode=source), target, at)
    read = _linear_map(image.reached, target.coeff)
    for death, dying in reversed(_split(tie, read, target._deaths, target.coeff)):
        if onward is None or death == -math.inf:
            yield from _by_death(dying, block, rest, None)
            continue
        psi = target._last_alive(max(read(dying.open[0])))
        last = _composed(partial(restricted, kept=target._alive(psi)), read)
        carried = image.carried_on(onward[0], psi, death)
        yield from _by_onward_leg(dying, last, carried, onward[1])


def independent_classes(
    block: Classes, legs: Sequence[Leg], onward: Leg | None = None
) -> Iterator[Vector]:
    """A class for each bar of the block in turn, by position.

    `onward` is the leg by which the feature-centric method leaves the one target of `legs`.
    """
    prime = block.barcode.coeff
    chosen: list[tuple[tuple[float, ...], Vector]] = []
    for times, group in groupby(_common_basis(block, legs), key=lambda entry: entry[0]):
        earlier = [v for when, v in chosen if all(a <= b for a, b in zip(when, times, strict=True))]
        stops = list(zip(legs, times, strict=True))[::-1]
        for tie in _by_death(Tie([vector for _, vector in group], earlier), block, stops, onward):
            for vector in reversed(tie.open):
                vector = scaled(vector, pow(vector[max(vector)], -1, prime), prime)
                chosen.append((times, vector))
                yield combination((block.heads[i] for i in vector), vector.values(), prime)
