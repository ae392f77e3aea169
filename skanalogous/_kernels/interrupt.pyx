"""Lets Ctrl-C, or the failure of a sibling task, stop a loop that runs without the GIL."""

from cpython.exc cimport PyErr_CheckSignals

from skanalogous._runtime.parallel import checkpoint


cdef int poll() except -1 nogil:
    with gil:
        PyErr_CheckSignals()
        checkpoint()
    return 0
