"""The paper's algorithms: extending classes between complexes, and matching bars by that.

All of it is exact, and has no tuned constant. Bars go by position, and classes are vectors in the
cocycle basis, unless a name says otherwise.
"""
