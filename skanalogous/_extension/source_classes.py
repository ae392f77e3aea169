"""What an extension starts from."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._persistence.derived import Intersection
from .._persistence.module import PersistenceModule
from .._persistence.stored_classes import counted_bars, for_storage
from .._persistence.vectors import combination
from .._runtime.storage import State, Stored
from .._types import Mask, Vector


@dataclass(frozen=True, eq=False)
class SourceClasses(Stored):
    """A set of classes of `module` at the parameter `psi`, which are extended together.

    A member is the one generator or, if `scalable`, any combination of the `generators` whose
    factors are not all zero. To that may be added any sum of the `free` vectors, and of the bars
    below the bar at the position `modulo_below`.
    """

    module: PersistenceModule
    psi: float
    generators: Sequence[Vector]
    scalable: bool
    modulo_below: int | None = None
    free: Sequence[Vector] = ()

    @property
    def counted(self) -> Mask:
        """The bars whose coefficients are not free."""
        return counted_bars(self.module, self.psi, self.modulo_below)

    def combined(self, factors: Vector) -> Vector:
        """The class with these factors, which are keyed by the generators' numbers."""
        generators = (self.generators[number] for number in factors)
        return combination(generators, factors.values(), self.module.prime)

    def intersection_with(self, target: PersistenceModule) -> Intersection:
        """The paper's auxiliary filtration: the part of the target that lies here at `psi`."""
        return Intersection(self.module.complex, self.psi, target.complex)

    def __getstate__(self) -> State:
        state = super().__getstate__()
        for name in ("generators", "free"):
            state[name] = for_storage(self.module, self.psi, state[name], self.modulo_below)
        return state
