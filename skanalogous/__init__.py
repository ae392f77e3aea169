"""Which clusters and loops of this data set does that one have too?

To judge embeddings, start with `compare_embeddings`. To match the clusters of two sets of rows, use
`match_clusters`. To match loops one by one, or clusters in a pipeline, use the estimators
`PersistentExtension` and `AnalogousBars` (Yoon, Ghrist and Giusti, arXiv:2201.05190).
"""

from . import _formats  # noqa: F401 - registers the migrations of stored pickles
from .estimators import AnalogousBars, PersistentExtension
from .homology import Barcode, Cycle
from .matching import Extension, Match
from .metrics import (
    compare_clusters,
    compare_embeddings,
    make_topology_scorer,
    match_clusters,
    topology_preservation_score,
)

__version__ = "0.4.0"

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
    "match_clusters",
    "topology_preservation_score",
]
