"""Warnings where distances, similarities, graphs and coordinates are taken for each other.

A barcode's structure depends only on the order of the entries, so the signs rest on that order, or
on exact facts, where they can. Each reads a bounded sample of the rows, and none changes a result.
"""
