"""An extension's answers over several parameters, and over all interval decompositions."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored, lazy
from .._types import Vector
from ..homology import ClassSet, RepresentationSet
from ..homology._sets import as_vector
from ..homology._vectors import Span, combination

if TYPE_CHECKING:
    from ._extension import Extension


class CycleExtensions(Stored):
    """All the classes that something extends to, as pairs ``(parameter, {bar: coefficient})``.

    Iteration and `count` cover `Extension.parameters`, as the paper's Algorithm 1 does; any
    other extension is one of these, carried forward. The test ``in`` takes any parameter.
    """

    def __init__(self, extension: "Extension") -> None:
        self._extension = extension

    def count(self) -> int:
        """The exact number of pairs."""
        return sum(self._extension.at(at).count() for at in self._extension.parameters)

    def __contains__(self, member: tuple[float, Any]) -> bool:
        at, representation = member
        return representation in self._extension.at(at)

    def __iter__(self) -> Iterator[tuple[float, dict[int, int]]]:
        for at in self._extension.parameters.tolist():
            for representation in self._extension.at(at):
                yield at, representation


def _avoids_zero(rows: list[Vector], groups: list[range], prime: int) -> bool:
    """Whether a combination of echelon rows, highest first, is non-zero on each group of keys."""
    support = set().union(*rows)
    if any(support.isdisjoint(group) for group in groups):
        return False
    if len(groups) <= prime:
        # A vector space is not the union of so few proper subspaces.
        return True
    floors = [max(row) for row in rows] + [-1]
    waiting: list[tuple[int, Vector]] = [(0, {})]
    while waiting:
        checkpoint()
        depth, total = waiting.pop()
        # The rows still to come leave the keys above their pivots as they are.
        if any(g.start > floors[depth] and total.keys().isdisjoint(g) for g in groups):
            continue
        if depth == len(rows):
            return True
        waiting += [
            (depth + 1, combination([total, rows[depth]], [1, factor], prime))
            for factor in range(prime)
        ]
    return False


def _meets(classes: ClassSet, vector: Vector) -> bool:
    """Whether some interval decomposition writes some member of `classes` as `vector`."""
    barcode = classes.barcode
    if not classes or not barcode._alive(classes.at)[list(vector)].all():
        return False
    orbit = RepresentationSet(barcode, vector, classes.at)
    # New keys, from the lowest: the heads' factors, the maximal blocks, the forbidden bars.
    groups = [range(len(classes._heads))]
    keys: dict[int, int] = {}
    for block in orbit._blocks:
        groups.append(range(groups[-1].stop, groups[-1].stop + len(block)))
        keys.update(zip(block, groups[-1], strict=True))
    forbidden, free = groups[-1].stop, set(orbit._free)

    def rekeyed(row: Vector) -> Vector:
        return {keys.get(key, forbidden + key): c for key, c in row.items() if key not in free}

    span = Span(barcode.coeff, map(rekeyed, classes._offset_rows))
    for i, head in enumerate(classes._heads):
        span.add(rekeyed(head) | {i: 1})
    return _avoids_zero([row for row in span if max(row) < forbidden], groups, barcode.coeff)


class BarExtensions(Stored):
    """Every way to write an extension in bars, over all interval decompositions.

    Members are dicts ``{bar: coefficient}``. The set supports ``in`` and lazy iteration, which
    yields each member once.
    """

    def __init__(self, parts: Sequence[tuple["Extension", float | None]]) -> None:
        # Each extension at one parameter, or for None at all of its `parameters`.
        self._parts = parts

    @lazy
    def _class_sets(self) -> list[ClassSet]:
        return [
            extension.at(parameter)
            for extension, at in self._parts
            for parameter in (extension.parameters if at is None else [at])
        ]

    def _orbits(self) -> Iterator[tuple[RepresentationSet, list[RepresentationSet]]]:
        """Each distinct orbit, and the earlier ones that share its maximal bars."""
        seen: dict[Any, list[RepresentationSet]] = {}
        for classes in self._class_sets:
            for vector in classes._vectors(shown=False):
                orbit = RepresentationSet(classes.barcode, vector, classes.at)
                earlier = seen.setdefault(tuple(orbit._blocks), [])
                if not any(set(orbit._free) <= set(other._free) for other in earlier):
                    yield orbit, earlier.copy()
                    earlier.append(orbit)

    def count(self) -> int:
        """The exact number of members.

        There is no closed form, so this visits every cycle extension: see `Extension.at` for
        how many those are.
        """
        # Orbits with the same maximal bars are nested, since the bars below only die.
        return sum(
            orbit.count() - max((other.count() for other in earlier), default=0)
            for orbit, earlier in self._orbits()
        )

    def __contains__(self, representation: Any) -> bool:
        if not self._parts:
            return False
        vector = as_vector(self._parts[0][0].target, representation)
        return vector is not None and any(_meets(classes, vector) for classes in self._class_sets)

    def __iter__(self) -> Iterator[dict[int, int]]:
        for orbit, earlier in self._orbits():
            for representation in orbit:
                if not any(representation in other for other in earlier):
                    yield representation
