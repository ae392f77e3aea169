"""A complex seen from other vertices, each of which stands for one of its own."""

import math
from collections.abc import Iterator

import numpy as np

from .._runtime.storage import lazy
from .._spaces.base import Dissimilarities
from .._types import Floats, Ints
from .bands import Band
from .cliques import CliqueForm
from .filtered_complex import FilteredComplex
from .graph_rips import GraphRipsComplex
from .reduction import AnnotationTable, Ranks, Reduction
from .rips import RipsComplex
from .simplices import sorted_with_signs
from .witness import WitnessComplex


def _entries_between(rips: RipsComplex, images: Ints) -> Floats:
    """The condensed matrix of the images, a row at a time so that no index outgrows it."""
    rows = [rips.lengths(images[i : i + 1], images[i + 1 :]) for i in range(len(images))]
    return np.concatenate([np.empty(0), *rows])


class Pullback(FilteredComplex):
    """A simplex enters when its image does in `original`, under the map of vertices `images`.

    That map is simplicial, so a cycle here has a class there. It borrows the original's reduction.
    """

    def __init__(self, original: RipsComplex | WitnessComplex, images: Ints) -> None:
        self.original = original
        self.images = images.astype(np.int32)
        self.n_vertices = len(images)
        self.threshold = original.threshold
        limits = original.threshold, original.max_memory
        self._own: FilteredComplex
        if isinstance(original, WitnessComplex):
            matrix = original.matrix[images]
            self._own = WitnessComplex(matrix, matrix.shape, *limits)
        elif isinstance(original, GraphRipsComplex) and len(np.unique(images)) == len(images):
            self._own = GraphRipsComplex(original.space.subset(images), *limits)
        else:
            space = Dissimilarities(_entries_between(original, images), len(images))
            self._own = RipsComplex(space, *limits)

    @lazy
    def scale(self) -> float:
        return self.original.scale

    @lazy
    def ranks(self) -> Ranks:
        return self._own.ranks

    @property
    def clique_form(self) -> CliqueForm | None:
        return self._own.clique_form

    def values(self, simplices: Ints) -> Floats:
        return self._own.values(simplices)

    def bands(self, dimension: int, stop: float = math.inf) -> Iterator[Band]:
        return self._own.bands(dimension, stop)

    def annotate(self, reduction: Reduction, simplices: Ints, at: float | None) -> AnnotationTable:
        images, signs = sorted_with_signs(self.images[simplices])
        # A simplex whose image repeats a vertex is zero as a chain.
        is_proper = signs != 0
        table = self.original.annotate(reduction, images[is_proper], at)
        ids = np.zeros((len(simplices), table.ids.shape[1]), np.int32)
        ids[is_proper] = table.ids * signs[is_proper, None]
        return table.with_ids(ids)
