"""Clusters, and what became of them. docs/methods/clusters.md has the formulas.

The clusters of X are found by: copies, neighbours, graph, tree, partition, mixing, radii, peaks,
valleys, merging, own. An embedding is judged by pair, evidence and verdicts, and a clustering by
clustering. Both give findings.
"""
