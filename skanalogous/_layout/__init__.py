"""The layout: how the rows lie within a cluster, judged from two neighbour graphs alone.

docs/methods/layout.md has the formulas.
"""
