"""Scores for model selection, and tests of whether a bar or a match is more than chance."""

from .._loops.report import TopologyReport
from .._reports.clusters import ClusterReport
from .._reports.matching import ClusterMatching
from ._clusters import compare_clusters
from ._embeddings import compare_embeddings
from ._embeddings_report import EmbeddingsReport
from ._permutation import PermutationResult, permutation_test
from ._score import topology_preservation_report, topology_preservation_score
from ._scorer import make_topology_scorer
from ._shuffle import ShuffleResult, shuffle_test
from ._stability import StabilityResult, stability
from ._two_sets import match_clusters

__all__ = [
    "ClusterMatching",
    "ClusterReport",
    "EmbeddingsReport",
    "PermutationResult",
    "ShuffleResult",
    "StabilityResult",
    "TopologyReport",
    "compare_clusters",
    "compare_embeddings",
    "make_topology_scorer",
    "match_clusters",
    "permutation_test",
    "shuffle_test",
    "stability",
    "topology_preservation_report",
    "topology_preservation_score",
]
