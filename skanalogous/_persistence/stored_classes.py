"""Homology classes in a pickle: as cycles, which mean the same under every kernel."""

from collections.abc import Sequence
from typing import Any

from .._runtime.storage import Stored, lazy
from .._types import Mask, Vector
from .chains import restored_chain, stored_chain
from .module import PersistenceModule
from .vectors import restricted


def counted_bars(module: PersistenceModule, at: float, modulo_below: int | None) -> Mask:
    """The bars alive at `at`, without those below the bar at the position `modulo_below`."""
    alive = module.bars.alive(at)
    return alive if modulo_below is None else alive & ~module.bars.below(modulo_below)


class StoredClasses(Stored, Sequence[Vector]):
    """Classes at `at`, held as cycles on the user's rows, and read as vectors on first use."""

    def __init__(
        self,
        module: PersistenceModule,
        at: float,
        modulo_below: int | None,
        vectors: Sequence[Vector],
    ) -> None:
        self.module = module
        self.at = at
        self.modulo_below = modulo_below
        counted = counted_bars(module, at, modulo_below)
        sums = (module.basis.to_cycle_basis(vector, counted) for vector in vectors)
        self.cycles = [stored_chain(module.complex, module.sum_of_cycles(s)) for s in sums]

    @lazy
    def vectors(self) -> list[Vector]:
        module = self.module
        counted = counted_bars(module, self.at, self.modulo_below)
        chains = (restored_chain(module.complex, cycle) for cycle in self.cycles)
        return [restricted(module.cocycles.evaluate(chain, self.at), counted) for chain in chains]

    def __len__(self) -> int:
        return len(self.cycles)

    def __getitem__(self, index: Any) -> Any:
        return self.vectors[index]


def for_storage(
    module: PersistenceModule, at: float, vectors: Sequence[Vector], modulo_below: int | None = None
) -> Sequence[Vector]:
    """What stands in a pickle for vectors in the cocycle basis."""
    if isinstance(vectors, StoredClasses):
        return vectors
    return StoredClasses(module, at, modulo_below, vectors) if vectors else ()
