"""An extension's answers over several parameters, and over all interval decompositions."""

from collections.abc import Iterator, Sequence
from typing import Any

from .._checks.arguments import check_number
from .._extension.extension import ClassExtension
from .._extension.orbits import count_representations, meets_orbit, representations
from .._persistence.class_sets import CosetUnion
from .._runtime.storage import Stored, lazy
from ..homology._sets import read_member


class CycleExtensions(Stored):
    """All the classes that a class or a bar extends to, over the target's scales.

    Get them from `Extension.cycle_extensions`. Members are pairs ``(scale, {bar: coefficient})``.
    Iteration and `count` cover the scales in `Extension.parameters`, as the paper's Algorithm 1
    does. An extension at another scale is one of these, carried forward. ``in`` takes any scale.
    """

    def __init__(self, extension: ClassExtension) -> None:
        self._extension = extension

    def count(self) -> int:
        """The exact number of pairs."""
        return sum(self._extension.at(at).count() for at in self._extension.parameters)

    def __contains__(self, member: tuple[float, Any]) -> bool:
        at, representation = member
        classes = self._extension.at(check_number(at, "parameter"))
        vector = read_member(classes.module, representation)
        return vector is not None and classes.contains(vector)

    def __iter__(self) -> Iterator[tuple[float, dict[int, int]]]:
        for at in self._extension.parameters.tolist():
            for member in self._extension.at(at).members():
                yield at, self._extension.target.bars.by_index(member)


class BarExtensions(Stored):
    """Every way to write an extension as a sum of bars, whichever cycle stands for each bar.

    Get them from `Extension.bar_extensions` or `Match.bar_extensions`. Members are dicts
    ``{bar: coefficient}``. The set supports ``in``, and lazy iteration that yields each one once.
    """

    def __init__(self, parts: Sequence[tuple[ClassExtension, float | None]]) -> None:
        # Each extension at one parameter, or for None at all of its `parameters`.
        self._parts = parts

    @lazy
    def _class_sets(self) -> list[CosetUnion]:
        return [
            extension.at(parameter)
            for extension, at in self._parts
            for parameter in (extension.parameters if at is None else [at])
        ]

    def count(self) -> int:
        """The exact number of members.

        There is no closed form, so this visits every cycle extension: see `Extension.at` for
        how many those are.
        """
        return count_representations(self._class_sets)

    def __contains__(self, representation: Any) -> bool:
        if not self._parts:
            return False
        vector = read_member(self._parts[0][0].target, representation)
        return vector is not None and any(meets_orbit(each, vector) for each in self._class_sets)

    def __iter__(self) -> Iterator[dict[int, int]]:
        return representations(self._class_sets)
