"""Filtrations, their barcodes, and the cycles and classes that the bars stand for."""

from ._barcode import Barcode, HomologyClass
from ._cycle import Cycle
from ._filtration import Filtration
from ._rips import RipsFiltration
from ._sets import ClassSet, RepresentationSet
from ._simplicial import SimplicialFiltration
from ._witness import WitnessFiltration

__all__ = [
    "Barcode",
    "ClassSet",
    "Cycle",
    "Filtration",
    "HomologyClass",
    "RepresentationSet",
    "RipsFiltration",
    "SimplicialFiltration",
    "WitnessFiltration",
]
