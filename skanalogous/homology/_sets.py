"""Sets of classes that are too large to list: each can count, test and iterate lazily."""

from collections.abc import Iterator, Mapping
from typing import Any

from .._persistence.class_sets import CosetUnion, Orbit
from .._persistence.module import PersistenceModule
from .._runtime.facade import Facade, facade_of
from .._types import Vector


def read_member(module: PersistenceModule, representation: Any) -> Vector | None:
    """A candidate for membership by position, or None where it names no bars of the module."""
    if not isinstance(representation, Mapping):
        raise TypeError(
            f"Members are dicts {{bar: coefficient}}, not {type(representation).__name__}. "
            "For a cycle, use barcode.homology_class(cycle, at).representation."
        )
    try:
        return module.bars.by_position(representation, module.prime)
    except ValueError:
        return None


class _SetOfClasses(Facade[Any]):
    """What the two kinds of set share."""

    def _cover(self, core: CosetUnion | Orbit) -> None:
        super()._cover(core)
        self.barcode = facade_of(core.module)
        self.at = core.at

    def count(self) -> int:
        """The exact number of members."""
        return self._core.count()

    def __contains__(self, representation: Any) -> bool:
        member = read_member(self._core.module, representation)
        return member is not None and self._core.contains(member)

    def __iter__(self) -> Iterator[dict[int, int]]:
        return map(self._core.module.bars.by_index, self._core.members())


class ClassSet(_SetOfClasses, covers=CosetUnion):
    """The classes that a class or a bar extends to, at one scale.

    Get one from `Extension.at`. Its members are sums of bars, as ``{bar: coefficient}``. For a
    class, they are `baseline` plus any sum of `offsets`. For a bar, they also include the
    extensions of its other `Barcode.terminal_classes`, such as multiples. The set supports ``in``
    and lazy iteration, and is false when empty.

    Attributes
    ----------
    barcode : Barcode
        The barcode whose bars the members are made of.
    at : float
        The scale.
    """

    _core: CosetUnion

    @property
    def baseline(self) -> dict[int, int] | None:
        """The member that dies first: empty if that is zero, None if there is no member."""
        baseline = self._core.baseline()
        return None if baseline is None else self._core.module.bars.by_index(baseline)

    @property
    def offsets(self) -> list[dict[int, int]]:
        """A basis of what can be added to a member, the last to die first."""
        return list(map(self._core.module.bars.by_index, self._core.canonical_offsets()))

    def __bool__(self) -> bool:
        return bool(self._core.generators)

    def __repr__(self) -> str:
        if not self:
            return f"<ClassSet at {self.at:.4g}: empty>"
        n_offsets = len(self._core.offset_span)
        return f"<ClassSet at {self.at:.4g}: {self.baseline} and {n_offsets} offsets>"


class RepresentationSet(_SetOfClasses, covers=Orbit):
    """All the ways to write one class as a sum of bars.

    Get one from `Barcode.representations`. Its members are dicts ``{bar: coefficient}``, and it
    supports ``in`` and lazy iteration.

    One bar is *below* another if it is born no later and dies no later. A change of basis can add
    to a bar any living bar below it. So all members have the same topmost bars, and any
    coefficients on the bars below those. Among identical topmost bars, a member may have any
    coefficients that are not all zero.

    Attributes
    ----------
    barcode : Barcode
        The barcode whose bars the members are made of.
    at : float
        The scale.
    """

    _core: Orbit

    def __repr__(self) -> str:
        orbit = self._core
        leading = orbit.module.bars.indices([bar for block in orbit.blocks for bar in block])
        return f"<RepresentationSet at {self.at:.4g}: bars {leading} and {len(orbit.free)} below>"
