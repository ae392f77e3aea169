"""Checks of what users pass. They take containers and arguments, and give plain arrays."""
