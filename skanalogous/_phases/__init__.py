"""Circular coordinates for loops, and the places at which another view breaks a loop."""
