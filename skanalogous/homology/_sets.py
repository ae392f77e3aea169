"""Sets of classes that are too large to list: each can count, test and iterate lazily."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product
from typing import TYPE_CHECKING, Any

import numpy as np

from .._runtime.storage import Stored, lazy
from .._types import Vector
from ._vectors import Span, combination

if TYPE_CHECKING:
    from ._barcode import Barcode


def as_vector(barcode: "Barcode", representation: Any) -> Vector | None:
    """A candidate for membership by position, or None where it names no bars of the barcode."""
    if not isinstance(representation, Mapping):
        raise TypeError(
            f"Members are dicts {{bar: coefficient}}, not {type(representation).__name__}. "
            "For a cycle, use barcode.homology_class(cycle, at).representation."
        )
    try:
        return barcode._positions(representation)
    except ValueError:
        return None


def _non_zero_tuples(prime: int, size: int) -> Iterator[tuple[int, ...]]:
    return islice(product(range(prime), repeat=size), 1, None)


class ClassSet(Stored):
    """The classes that something extends to at one parameter, as ``{bar: coefficient}``.

    For a class, this is the affine space of `baseline` plus any sum of `offsets`. For a bar, it
    also has the extensions of the bar's other terminal classes, such as multiples. It supports
    ``in`` and lazy iteration, and is false when empty.

    Attributes
    ----------
    barcode : Barcode
        Whose bars the members are made of.
    at : float
    """

    def __init__(
        self,
        barcode: "Barcode",
        at: float,
        heads: Sequence[Vector],
        offsets: Sequence[Vector],
        scalable: bool,
    ) -> None:
        # In the cocycles' basis. Members are a sum of offsets plus the one head or, if
        # `scalable`, any combination of the heads with a non-zero factor. The first dies first.
        self.barcode, self.at = barcode, at
        self._heads, self._offset_rows, self._scalable = heads, offsets, scalable

    @lazy
    def _span(self) -> Span:
        return Span(self.barcode.coeff, self._offset_rows)

    @lazy
    def _normal_form(self) -> tuple[Vector, list[Vector], list[Vector]]:
        """A start, directions with a factor that is not all zero, and free directions."""
        if not self._scalable:
            return self._heads[0], [], list(self._span)
        whole = Span(self.barcode.coeff, self._span)
        if all([whole.add(head) for head in self._heads]):  # noqa: C419 - every head is added
            return {}, list(self._heads), list(self._span)
        return {}, [], list(whole)

    def _shown(self, vector: Vector, modulo: Span | None = None) -> Vector:
        return self.barcode._basis.from_cocycles(vector, self.at, modulo)

    @property
    def baseline(self) -> dict[int, int] | None:
        """The member that dies first: empty if that is zero, None if there is no member."""
        if not self._heads:
            return None
        if not self._heads[0]:
            return {}
        return self.barcode._bars(self._shown(self._heads[0], self._span))

    @property
    def offsets(self) -> list[dict[int, int]]:
        """A basis of what can be added to a member, the last to die first."""
        shown = Span(self.barcode.coeff, map(self._shown, self._span))
        return [self.barcode._bars(offset) for offset in shown.canonical()]

    def count(self) -> int:
        """The exact number of members."""
        if not self._heads:
            return 0
        _, required, free = self._normal_form
        prime = self.barcode.coeff
        return max(1, prime ** len(required) - 1) * prime ** len(free)

    def __bool__(self) -> bool:
        return bool(self._heads)

    def __contains__(self, representation: Any) -> bool:
        vector, barcode = as_vector(self.barcode, representation), self.barcode
        if vector is None or not self._heads or not barcode._alive(self.at)[list(vector)].all():
            return False
        start, required, free = self._normal_form
        vector = barcode._basis.to_cocycles(vector, self.at)
        span = Span(barcode.coeff, free)
        rest = span.reduce(combination([vector, start], [1, -1], barcode.coeff))
        if not required:
            return not rest
        return bool(rest) and not Span(barcode.coeff, free + required).reduce(rest)

    def _vectors(self, shown: bool) -> Iterator[Vector]:
        if not self._heads:
            return
        start, required, free = self._normal_form
        prime, vectors = self.barcode.coeff, [start, *required, *free]
        if shown:
            vectors = [self._shown(vector) for vector in vectors]
        for leading in _non_zero_tuples(prime, len(required)) if required else [()]:
            for rest in product(range(prime), repeat=len(free)):
                yield combination(vectors, (1, *leading, *rest), prime)

    def __iter__(self) -> Iterator[dict[int, int]]:
        return map(self.barcode._bars, self._vectors(shown=True))

    def __repr__(self) -> str:
        if not self:
            return f"<ClassSet at {self.at:.4g}: empty>"
        return f"<ClassSet at {self.at:.4g}: {self.baseline} and {len(self._span)} offsets>"


class RepresentationSet(Stored):
    """How one class can be written in bars, over all interval decompositions.

    A change of basis can add to a bar any living bar that is born no later and dies no later.
    So the members share their maximal bars, and have anything at all on the bars below those.
    Identical bars form a block, on which a member may be any non-zero vector. The set supports
    ``in`` and lazy iteration, over dicts ``{bar: coefficient}``.

    Attributes
    ----------
    barcode : Barcode
    at : float
    """

    def __init__(self, barcode: "Barcode", vector: Vector, at: float) -> None:
        self.barcode, self.at = barcode, at
        below = np.zeros(len(barcode), bool)
        self._blocks: list[tuple[int, ...]] = []
        covered = below.copy()
        for position in sorted(vector, reverse=True):
            if not covered[position]:
                identical = barcode._identical(position)
                self._blocks.append(tuple(np.flatnonzero(identical).tolist()))
                below |= barcode._below(position)
                covered |= below | identical
        self._free: list[int] = np.flatnonzero(below & barcode._alive(at)).tolist()

    def count(self) -> int:
        """The exact number of members."""
        prime = self.barcode.coeff
        total = prime ** len(self._free)
        for block in self._blocks:
            total *= prime ** len(block) - 1
        return total

    def __contains__(self, representation: Any) -> bool:
        vector = as_vector(self.barcode, representation)
        return (
            vector is not None
            and vector.keys() <= set(self._free).union(*self._blocks)
            and not any(vector.keys().isdisjoint(block) for block in self._blocks)
        )

    def __iter__(self) -> Iterator[dict[int, int]]:
        prime = self.barcode.coeff
        groups = [*self._blocks, *((position,) for position in self._free)]
        # An odometer with a digit for each group, which reads as that group's coefficients.
        lowest = [1] * len(self._blocks) + [0] * len(self._free)
        digits = lowest.copy()
        while True:
            yield self.barcode._bars(
                {
                    position: coefficient
                    for group, digit in zip(groups, digits, strict=True)
                    for place, position in enumerate(group)
                    if (coefficient := digit // prime**place % prime)
                }
            )
            for i in reversed(range(len(groups))):
                digits[i] += 1
                if digits[i] < prime ** len(groups[i]):
                    break
                digits[i] = lowest[i]
            else:
                return

    def __repr__(self) -> str:
        leading = sorted(int(self.barcode._bar[p]) for block in self._blocks for p in block)
        return f"<RepresentationSet at {self.at:.4g}: bars {leading} and {len(self._free)} below>"
