"""Threads, progress, memory and pickles: what computing needs, apart from mathematics."""
