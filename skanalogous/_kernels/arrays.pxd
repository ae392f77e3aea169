from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.string cimport memcpy


cdef inline object copied(const void* data, Py_ssize_t size, str dtype):
    """A NumPy copy of a C array."""
    import numpy
    array = numpy.empty(size, dtype)
    cdef Py_buffer buffer
    PyObject_GetBuffer(array, &buffer, PyBUF_WRITABLE)
    if size:
        memcpy(buffer.buf, data, buffer.len)
    PyBuffer_Release(&buffer)
    return array
