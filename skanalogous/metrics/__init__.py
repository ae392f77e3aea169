"""Scores for model selection, and a test of whether a match is more than chance."""

from .._judgement.score import TopologyReport
from ._permutation import PermutationResult, permutation_test
from ._score import topology_preservation_report, topology_preservation_score
from ._scorer import make_topology_scorer

__all__ = [
    "PermutationResult",
    "TopologyReport",
    "make_topology_scorer",
    "permutation_test",
    "topology_preservation_report",
    "topology_preservation_score",
]
