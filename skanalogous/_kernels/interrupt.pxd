cdef int poll() except -1 nogil


cdef inline int spend(Py_ssize_t* spent, Py_ssize_t work) except -1 nogil:
    """Count work, in units of about a nanosecond, and look for an interrupt now and then."""
    spent[0] += work
    if spent[0] > 10_000_000:
        spent[0] = 0
        poll()
    return 0
