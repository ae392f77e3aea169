"""Which loop in this data set is which loop in that one?

Persistent extension and analogous bars (Yoon, Ghrist and Giusti, arXiv:2201.05190), as
scikit-learn estimators.
"""

from . import _formats  # noqa: F401 - registers the migrations of stored pickles
from .estimators import AnalogousBars, PersistentExtension
from .homology import Barcode, Cycle
from .matching import Extension, Match
from .metrics import (
    compare_clusters,
    compare_embeddings,
    make_topology_scorer,
    topology_preservation_score,
)

__version__ = "0.3.0"

__all__ = [
    "AnalogousBars",
    "Barcode",
    "Cycle",
    "Extension",
    "Match",
    "PersistentExtension",
    "compare_clusters",
    "compare_embeddings",
    "make_topology_scorer",
    "topology_preservation_score",
]
