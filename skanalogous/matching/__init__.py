"""The paper's algorithms on barcodes: extensions, and analogous bars."""

from .._loops.evidence import Evidence
from ._analogous import feature_centric, similarity_centric
from ._extension import Extension
from ._match import Match, Route
from ._persistent import extend_bar, extend_class
from ._sets import BarExtensions, CycleExtensions
from ._summary import Summary

__all__ = [
    "BarExtensions",
    "CycleExtensions",
    "Evidence",
    "Extension",
    "Match",
    "Route",
    "Summary",
    "extend_bar",
    "extend_class",
    "feature_centric",
    "similarity_centric",
]
