"""Clusters, and what became of them. docs/methods/clusters.md has the formulas.

The stages are: neighbours, graph, tree, partition, mixing, own, pair, evidence, verdicts.
"""
