"""Filtered complexes, their reductions, and the persistence modules that result.

All of it is exact, and has no tuned constant. Vertices are a complex's own, numbered from 0. A bar
goes by its *position*: its place when bars are sorted by death and then by birth. The highest
position in a class is then its last-dying bar, in every basis.
"""
