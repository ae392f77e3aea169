"""Two data sets made ready to be matched, and their barcodes."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from .._extension.methods import Modules
from .._persistence.rips import RipsComplex
from .._runtime.facade import core_of
from .._runtime.parallel import run_tasks
from .._runtime.storage import Stored
from ..homology import Barcode, Filtration
from .options import ComparisonOptions
from .sides import Side


def _barcode_of(filtration: Filtration, options: ComparisonOptions) -> Barcode:
    barcode = filtration.barcode(options.dimension, options.coeff)
    if len(barcode):
        # Every use of the bars needs the scale; here it is computed on this task's thread.
        _ = core_of(barcode).scale
    return barcode


def _are_equal(first: Filtration, second: Filtration) -> bool:
    """Whether they are Rips filtrations of the same points."""
    one, other = core_of(first), core_of(second)
    return (
        isinstance(one, RipsComplex)
        and isinstance(other, RipsComplex)
        and one.threshold == other.threshold
        and one.has_vertices_of(other)
        and one.space.equals(other.space)
    )


@dataclass(eq=False)
class Comparison(Stored):
    """Filtrations by name: "X", "Y", and for analogous bars "cross"."""

    filtrations: dict[str, Filtration]
    sides: dict[str, Side]
    # Those that are known so far.
    barcodes: dict[str, Barcode] = field(default_factory=dict)
    # What making Y gave rise to, by the names that an estimator gives it.
    by_products: dict[str, Any] = field(default_factory=dict)

    @property
    def modules(self) -> Modules:
        return {name: core_of(barcode) for name, barcode in self.barcodes.items()}

    def compute(self, options: ComparisonOptions) -> None:
        """Find the missing barcodes. A filtration that stands on both sides is reduced once."""
        known = {self.filtrations[name]: barcode for name, barcode in self.barcodes.items()}
        # The witness barcode is the slowest, so threads start with it.
        missing = [f for f in dict.fromkeys(reversed(self.filtrations.values())) if f not in known]
        tasks = [partial(_barcode_of, filtration, options) for filtration in missing]
        known.update(zip(missing, run_tasks(tasks, options.n_jobs, "barcodes"), strict=True))
        self.barcodes = {name: known[filtration] for name, filtration in self.filtrations.items()}

    def reuse(self, name: str, barcode: Barcode) -> None:
        self.filtrations[name] = barcode.filtration
        self.barcodes[name] = barcode

    def reuse_equal(self, other: "Comparison") -> None:
        """Take over the barcodes of equal filtrations, from a comparison with the same options."""
        for name, barcode in other.barcodes.items():
            if name in self.filtrations and _are_equal(self.filtrations[name], barcode.filtration):
                self.reuse(name, barcode)

    def without_barcodes(self) -> "Comparison":
        """The same filtrations, for another dimension."""
        return Comparison(dict(self.filtrations), self.sides)

    def notes(self) -> list[str]:
        """What a summary must say of how the two sides were made."""
        notes = [note for name, side in self.sides.items() for note in side.notes(name)]
        if self.sides["X"].may_sit_on_noise and not len(self.barcodes["X"].prominent):
            notes.append(
                "Farthest points seek out the noisiest rows, which may be why nothing in X is "
                'prominent. Try landmarks="dense".'
            )
        return notes
