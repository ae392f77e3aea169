"""Lets Ctrl-C, or the failure of a sibling task, stop a loop that runs without the GIL."""

from cpython.exc cimport PyErr_CheckSignals

from skanalogous._runtime.parallel import checkpoint


cdef extern from *:
    """
    #include <new>
    static void throw_once() {
        try {
            throw std::bad_alloc();
        } catch (const std::bad_alloc&) {
        }
    }
    """
    void throw_once()


cdef int poll() except -1 nogil:
    with gil:
        PyErr_CheckSignals()
        checkpoint()
    return 0


# C++ allocates its own state at the first throw, and aborts if it cannot. So that throw must not
# be the one that reports a lack of memory.
throw_once()
