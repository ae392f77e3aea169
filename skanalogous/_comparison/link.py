"""Two views, and how their rows are related."""

from dataclasses import dataclass, field
from typing import Any

from .._clusters.pair import ClusterPair
from .._extension.methods import Modules
from .._loops.pair import LoopPair
from .._loops.real_loops import FaintLoop
from .._runtime.facade import core_of, facade_of
from .._runtime.storage import Stored, lazy
from .._types import Ints
from ..homology import Barcode, Filtration
from .faint_loops import faint_loop_in
from .options import ComparisonOptions
from .sides import Side
from .view import View, find_barcodes


@dataclass(eq=False)
class Link(Stored):
    """The views "X" and "Y" have the same rows, unless a view "cross" or `labels` join them."""

    # That of "cross" has the witness complex of the cross-dissimilarity.
    views: dict[str, View]
    # A clusterer's label for each row of X. Y, if there is one, is its centres.
    labels: Ints | None = None
    # What making Y gave rise to, by the names that an estimator gives it.
    by_products: dict[str, Any] = field(default_factory=dict)
    # What `find_pairs` found.
    pairs: list[LoopPair] = field(default_factory=list)

    def find_pairs(self, options: ComparisonOptions) -> list[LoopPair]:
        """The barcodes of all the views: a pair for each dimension, the highest first."""
        if not self.pairs:
            find_barcodes(list(self.views.values()), options)
            self.pairs = [
                LoopPair({name: core_of(view.barcodes[k]) for name, view in self.views.items()})
                for k in options.dimensions
            ]
        return self.pairs

    @lazy
    def _rings(self) -> list[FaintLoop | None]:
        return []

    @lazy
    def plain_clusters(self) -> ClusterPair | None:
        """Those of X beside Y, where they have been judged, and no loop had a say."""
        return None

    def find_ring(self, options: ComparisonOptions) -> FaintLoop | None:
        """The faint loop of X, for the default score of two views of the same rows."""
        if not self._rings and self.labels is None:
            self.find_pairs(options)
            self._rings.append(faint_loop_in(self.views["X"], self.views["Y"], options))
        return next(iter(self._rings), None)

    @property
    def modules(self) -> Modules:
        """Of the first pair, which is an estimator's only one."""
        return self.pairs[0].modules

    @property
    def barcodes(self) -> dict[str, Barcode]:
        return {name: facade_of(module) for name, module in self.modules.items()}

    @property
    def filtrations(self) -> dict[str, Filtration]:
        return {name: v.filtration for name, v in self.views.items() if v.filtration is not None}

    @property
    def sides(self) -> dict[str, Side]:
        return {name: view.side for name, view in self.views.items() if view.side is not None}

    def notes(self) -> list[str]:
        """What a summary must say of how the two sides were made."""
        notes = [note for name, side in self.sides.items() for note in side.notes(name)]
        if self.sides["X"].may_sit_on_noise and not len(self.barcodes["X"].prominent):
            notes.append(
                "Farthest points seek out the noisiest rows, which may be why nothing in X is "
                'prominent. Try landmarks="dense".'
            )
        return notes
