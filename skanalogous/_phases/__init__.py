"""Circular coordinates: an angle around a loop for each of its rows."""
