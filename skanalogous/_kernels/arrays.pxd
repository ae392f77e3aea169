from libc.string cimport memcpy


cdef inline object copied(const void* data, Py_ssize_t size, str dtype):
    """A NumPy copy of a C array."""
    import numpy
    array = numpy.empty(size, dtype)
    cdef unsigned char[::1] raw = array.view("uint8")
    if size:
        memcpy(&raw[0], data, raw.shape[0])
    return array
