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
    """All the classes that something extends to, as pairs ``(parameter, {bar: coefficient})``.

    Iteration and `count` cover `Extension.parameters`, as the paper's Algorithm 1 does; any
    other extension is one of these, carried forward. The test ``in`` takes any parameter.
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
    """Every way to write an extension in bars, over all interval decompositions.

    Members are dicts ``{bar: coefficient}``. The set supports ``in`` and lazy iteration, which
    yields each member once.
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
