cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from .key_table cimport KeyTable
from .quotient cimport Quotient, Rows, Vector


@cython.final
cdef class Annotations:
    cdef const int64_t[::1] starts
    cdef const int32_t[:, ::1] terms, ids
    cdef vector[int32_t] columns

    cdef int add_to(self, Quotient quotient, Py_ssize_t simplex) except -1 nogil
    cdef bint is_empty(self, Py_ssize_t simplex) noexcept nogil
    cdef Py_ssize_t first_with(self, int32_t bar, Py_ssize_t start, Py_ssize_t stop) noexcept nogil
    cdef Annotations copy(self)


@cython.final
cdef class Sweep:
    cdef Quotient quotient
    cdef Vector row
    cdef Rows rows
    cdef vector[double] times
    cdef vector[int32_t] pivots
    cdef KeyTable faces
    cdef int bits
    cdef int32_t n_tracked, first_face, first_goal, n_kept, n_independent
    cdef readonly Py_ssize_t n_reached

    cdef int32_t face(self, const int32_t* vertices, int size) except -1 nogil
    cdef bint add_simplex(self, const int32_t* vertices, int size, Py_ssize_t index, double time,
                          Annotations first, Annotations second) except -1 nogil
    cdef bint spans_edge(self, int u, int v, Py_ssize_t index, Annotations first,
                         Annotations second) noexcept nogil
    cdef Sweep untracked_copy(self)
    cdef tuple chain_of(self, const int32_t* independent, Py_ssize_t width)
