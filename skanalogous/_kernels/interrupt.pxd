cdef int poll() except -1 nogil


cdef inline int count_work(Py_ssize_t* work_done, Py_ssize_t work) except -1 nogil:
    """Count work, in units of about a nanosecond, and look for an interrupt now and then."""
    work_done[0] += work
    if work_done[0] > 10_000_000:
        work_done[0] = 0
        poll()
    return 0
