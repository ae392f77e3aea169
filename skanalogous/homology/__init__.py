"""Filtrations, their barcodes, and the cycles and classes that the bars stand for."""

from ._barcode import Barcode, HomologyClass
from ._cycle import Cycle
from ._filtrations import Filtration, RipsFiltration, SimplicialFiltration, WitnessFiltration
from ._sets import ClassSet, RepresentationSet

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
