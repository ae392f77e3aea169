"""Neighbour graphs, their spectra and paths, and the spaces that are measured through them."""
