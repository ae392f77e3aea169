"""A selected bar and its extensions: the core of a `Match`."""

from .._persistence.module import PersistenceModule
from .._runtime.storage import Studied, remembered
from .._types import Ints
from .extension import ClassExtension
from .routes import find_routes


class BarMatch(Studied):
    """The bar at `position` of `module`, the side `source`, with its extensions by their sides.

    The sides are "X", "Y" and "cross". An extension into "cross" is the feature-centric method's
    first leg.
    """

    def __init__(
        self,
        source: str,
        module: PersistenceModule,
        position: int,
        extensions: dict[str, ClassExtension],
    ) -> None:
        self.source = source
        self.module = module
        self.position = int(position)
        self.extensions = extensions

    @property
    def index(self) -> int:
        """The selected bar, in the user's numbering."""
        return int(self.module.bars.index_of[self.position])

    @property
    def ends(self) -> dict[str, ClassExtension]:
        """The extensions that arrive at X or Y."""
        return {side: self.extensions[side] for side in "XY" if side in self.extensions}

    @property
    def first_leg(self) -> ClassExtension:
        """An extension that starts at the selected bar."""
        return self.extensions.get("cross") or next(iter(self.ends.values()))

    def cycle(self, side: str) -> tuple[Ints, Ints]:
        """The matched cycle on the user's rows of "X" or "Y".

        Among identical bars, the class that was extended need not be the bar's own.
        """
        return self.ends[side].cycle if side in self.ends else self.first_leg.source_cycle

    @remembered
    def routes(self) -> list[tuple[set[int], ClassExtension]]:
        """For the feature-centric method; see `find_routes`."""
        (outward,) = self.ends.values()
        return list(find_routes(self.extensions["cross"], outward.source, outward.target))
