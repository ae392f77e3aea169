"""Subsamples that stand in for all rows."""
