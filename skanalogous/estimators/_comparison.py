"""Two data sets made ready to be matched, and their barcodes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from .._runtime.parallel import run_tasks
from .._runtime.storage import Stored
from ..homology import Barcode, Filtration, RipsFiltration
from ..matching import Match
from ..matching._analogous import match_by_analogy
from ..matching._persistent import match_by_extension
from ._setup import Setup, Side


@dataclass(eq=False)
class Comparison(Stored):
    """Filtrations by name: "X", "Y", and for analogous bars "cross"."""

    filtrations: dict[str, Filtration]
    sides: dict[str, Side]
    # Barcodes that are known already go in here.
    barcodes: dict[str, Barcode] = field(default_factory=dict)
    # Fitted attributes that making Y gave rise to.
    by_products: dict[str, Any] = field(default_factory=dict)

    def compute(self, setup: Setup) -> dict[str, Barcode]:
        # The witness barcode is the slowest, so threads start with it.
        names = [name for name in reversed(self.filtrations) if name not in self.barcodes]
        tasks = [partial(self._barcode, name, setup) for name in names]
        found = self.barcodes | dict(
            zip(names, run_tasks(tasks, setup.n_jobs, "barcodes"), strict=True)
        )
        self.barcodes = {name: found[name] for name in self.filtrations}
        return self.barcodes

    def _barcode(self, name: str, setup: Setup) -> Barcode:
        barcode = self.filtrations[name].barcode(setup.dimension, setup.coeff)
        if len(barcode):
            # Every use of the bars needs the scale; here it is computed on this task's thread.
            _ = barcode._scale
        return barcode

    def reuse(self, name: str, barcode: Barcode) -> None:
        self.filtrations[name], self.barcodes[name] = barcode.filtration, barcode

    def reuse_equal(self, other: "Comparison", setup: Setup) -> None:
        """Take over the other's Rips barcodes where they are what would be computed."""
        for name, barcode in other.barcodes.items():
            new, old = self.filtrations.get(name), barcode.filtration
            if (
                isinstance(new, RipsFiltration)
                and isinstance(old, RipsFiltration)
                and (barcode.dimension, barcode.coeff) == (setup.dimension, setup.coeff)
                and new._threshold == old._threshold
                and new._has_vertices_of(old)
                and new._space.equals(old._space)
            ):
                self.reuse(name, barcode)


def match(
    barcodes: dict[str, Barcode], source: str, bars: Sequence[int], psi: Any, n_jobs: int | None
) -> list[Match]:
    """By analogous bars where there is a cross barcode, and else by persistent extension."""
    x, y = barcodes["X"], barcodes["Y"]
    if "cross" in barcodes:
        return match_by_analogy(x, y, barcodes["cross"], source, bars, psi, n_jobs)
    return match_by_extension(x, y, source, bars, psi, n_jobs)
