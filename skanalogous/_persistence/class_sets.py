"""Sets of classes that are too large to list: each can count, test and iterate lazily."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from .._runtime.storage import State, Stored, lazy
from .._types import Vector
from .module import PersistenceModule
from .stored_classes import for_storage
from .vectors import Span, combination


class Parametrisation(NamedTuple):
    """Each member once: `origin`, a non-zero sum of `required` if any, and a sum of `free`."""

    origin: Vector
    required: list[Vector]
    free: list[Vector]


class CosetUnion(Stored):
    """The cosets of the span of `offsets` through some classes at `at`: a `ClassSet`'s core.

    Those classes are the one generator or, if `scalable`, every combination of the `generators`
    whose factors are not all zero. The first generator dies first. Without any, the set is empty.
    """

    def __init__(
        self,
        module: PersistenceModule,
        at: float,
        generators: Sequence[Vector],
        offsets: Sequence[Vector],
        scalable: bool,
    ) -> None:
        self.module = module
        self.at = at
        self.generators = generators
        self.offsets = offsets
        self.scalable = scalable
        module.complex.keep_exact([at])

    @lazy
    def offset_span(self) -> Span:
        return Span(self.module.prime, self.offsets)

    @lazy
    def parametrisation(self) -> Parametrisation:
        """In the cocycle basis. The set must not be empty."""
        if not self.scalable:
            return Parametrisation(self.generators[0], [], list(self.offset_span))
        whole = Span(self.module.prime, self.offset_span)
        if whole.add_all(self.generators):
            return Parametrisation({}, list(self.generators), list(self.offset_span))
        # Some combination of the generators is an offset, so the members form a subspace.
        return Parametrisation({}, [], list(whole))

    def in_cycle_basis(self, vector: Vector, modulo: Span | None = None) -> Vector:
        return self.module.basis.to_cycle_basis(vector, self.module.bars.alive(self.at), modulo)

    def _canonical_span(self, vectors: Sequence[Vector]) -> list[Vector]:
        return Span(self.module.prime, map(self.in_cycle_basis, vectors)).canonical()

    def baseline(self) -> Vector | None:
        """In the cycle basis, the member that dies first and has no offset's last bar."""
        if not self.generators:
            return None
        first = self.generators[0]
        return self.in_cycle_basis(first, self.offset_span) if first else {}

    def canonical_offsets(self) -> list[Vector]:
        """In the cycle basis, the offsets' reduced echelon form, the last to die first."""
        return self._canonical_span(list(self.offset_span))

    def count(self) -> int:
        if not self.generators:
            return 0
        _, required, free = self.parametrisation
        prime = self.module.prime
        return max(1, prime ** len(required) - 1) * prime ** len(free)

    def contains(self, member: Vector) -> bool:
        """For a vector in the cycle basis."""
        module = self.module
        if not self.generators or not module.bars.alive(self.at)[list(member)].all():
            return False
        origin, required, free = self.parametrisation
        vector = module.basis.to_cocycle_basis(member, self.at)
        rest = Span(module.prime, free).reduce(combination([vector, origin], [1, -1], module.prime))
        if not required:
            return not rest
        return bool(rest) and not Span(module.prime, free + required).reduce(rest)

    def members(self) -> Iterator[Vector]:
        """In the cycle basis, and in an order that does not depend on the cocycles."""
        if not self.generators:
            return iter(())
        if (self.module.original or self.module).has_fixed_cocycles:
            return map(self.in_cycle_basis, self.members_in_cocycle_basis())
        origin, required, free = self.parametrisation
        reduced = [self.in_cycle_basis(vector, self.offset_span) for vector in (origin, *required)]
        leading = Span(self.module.prime, reduced[1:]).canonical()[::-1]
        if len(required) == 1:
            # A single class keeps its own coefficient, so that the baseline comes first.
            leading = reduced[1:]
        return self._enumerate(Parametrisation(reduced[0], leading, self._canonical_span(free)))

    def members_in_cocycle_basis(self) -> Iterator[Vector]:
        """The cheaper way, where neither the basis nor the order matters."""
        return self._enumerate(self.parametrisation) if self.generators else iter(())

    def _enumerate(self, parametrisation: Parametrisation) -> Iterator[Vector]:
        origin, required, free = parametrisation
        prime, vectors = self.module.prime, [origin, *required, *free]
        non_zero = islice(product(range(prime), repeat=len(required)), 1, None)
        for leading in non_zero if required else [()]:
            for rest in product(range(prime), repeat=len(free)):
                yield combination(vectors, (1, *leading, *rest), prime)

    def __getstate__(self) -> State:
        state = super().__getstate__()
        for name in ("generators", "offsets"):
            state[name] = for_storage(self.module, self.at, state[name])
        return state


class Orbit(Stored):
    """The vectors that stand for one class in some interval decomposition.

    A change of decomposition can add to a bar the living bars below it, and can recombine
    identical bars. So a member is non-zero on each of the class's maximal `blocks` of identical
    bars, is arbitrary on the `free` bars below those, and is zero elsewhere.
    """

    def __init__(
        self, module: PersistenceModule, at: float, blocks: list[tuple[int, ...]], free: list[int]
    ) -> None:
        self.module = module
        self.at = at
        self.blocks = blocks
        self.free = free

    @classmethod
    def of(cls, module: PersistenceModule, vector: Vector, at: float) -> "Orbit":
        """Of a class in either basis."""
        bars, blocks = module.bars, []
        below, covered = np.zeros((2, len(bars)), bool)
        # A bar can be below only those at higher positions, so the maximal ones are met first.
        for position in sorted(vector, reverse=True):
            if not covered[position]:
                identical = bars.identical(position)
                blocks.append(tuple(np.flatnonzero(identical).tolist()))
                below |= bars.below(position)
                covered |= below | identical
        return cls(module, at, blocks, np.flatnonzero(below & bars.alive(at)).tolist())

    def count(self) -> int:
        prime = self.module.prime
        total = prime ** len(self.free)
        for block in self.blocks:
            total *= prime ** len(block) - 1
        return total

    def contains(self, member: Vector) -> bool:
        if not member.keys() <= set(self.free).union(*self.blocks):
            return False
        return not any(member.keys().isdisjoint(block) for block in self.blocks)

    def members(self) -> Iterator[Vector]:
        prime = self.module.prime
        groups = [*self.blocks, *((position,) for position in self.free)]
        # An odometer with a digit for each group, which reads as that group's coefficients.
        lowest = [1] * len(self.blocks) + [0] * len(self.free)
        digits = lowest.copy()
        while True:
            yield {
                position: coefficient
                for group, digit in zip(groups, digits, strict=True)
                for place, position in enumerate(group)
                if (coefficient := digit // prime**place % prime)
            }
            for i in reversed(range(len(groups))):
                digits[i] += 1
                if digits[i] < prime ** len(groups[i]):
                    break
                digits[i] = lowest[i]
            else:
                return
