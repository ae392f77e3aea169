"""The paper's definitions by brute force (Yoon, Ghrist and Giusti, arXiv:2201.05190).

Nothing here imports the package. A chain is a dict ``{ascending tuple: coefficient}``, and a bar
representation is a sorted tuple of ``(bar, coefficient)`` pairs, so that sets can hold it.
"""
