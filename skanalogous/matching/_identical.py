"""Giving identical bars a class each.

Bars with the same ends can be recombined at will, so none has a class of its own. They get
independent classes in the order in which those extend, each chosen to die as early as the
earlier ones allow. The resulting births and deaths depend on no basis and no order of rows.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TypeAlias

from .._types import Vector
from ..homology import Barcode
from ..homology._vectors import Span, combination, scaled, shifted, window
from ._relation import Classes, arrivals, image_at

# A target, after the source as it is on that target's vertices.
Leg: TypeAlias = tuple[Barcode, Barcode]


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


def _images(block: Classes, target: Barcode, at: float) -> Span:
    """Rows that reduce a block vector, shifted above the target's bars, to minus its image."""
    reached = image_at(block, target, at).reached
    return Span(target.coeff, (shifted(head, len(target)) | image for head, image in reached))


def independent_classes(block: Classes, legs: Sequence[Leg]) -> Iterator[Vector]:
    """A class for each bar of the block in turn, by position."""
    size, prime = len(block.heads), block.barcode.coeff
    chosen: list[tuple[tuple[float, ...], Vector]] = []
    for times, group in groupby(_common_basis(block, legs), key=lambda entry: entry[0]):
        earlier = [v for when, v in chosen if all(a <= b for a, b in zip(when, times, strict=True))]
        vectors = earlier + [vector for _, vector in group]
        # Each vector with its images above it, so that elimination lowers their deaths.
        rows, first = [dict(vector) for vector in vectors], size
        for (source, target), at in zip(legs, times, strict=True):
            if at < math.inf and target._alive(at).any():
                images = _images(replace(block, barcode=source), target, at)
                for row, vector in zip(rows, vectors, strict=True):
                    row |= shifted(images.reduce(shifted(vector, len(target))), first)
            first += len(target)
        span = Span(prime, rows[: len(earlier)])
        for row in sorted(map(span.add, rows[len(earlier) :]), key=max, reverse=True):
            vector = window(row, 0, size)
            vector = scaled(vector, pow(vector[max(vector)], -1, prime), prime)
            chosen.append((times, vector))
            yield combination((block.heads[i] for i in vector), vector.values(), prime)
