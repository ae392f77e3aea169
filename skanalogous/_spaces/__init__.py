"""Finite sets with a dissimilarity: points under a metric, or a matrix."""
