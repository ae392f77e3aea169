cimport cython
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .bits cimport word

cdef enum:
    N_RECENT_APEXES = 4

cdef struct Edge:
    int32_t tail
    int32_t head


@cython.final
cdef class CliqueGraph:
    cdef Py_ssize_t n, n_words, work_done
    cdef word[:, ::1] adjacent
    cdef word* rows
    # Scratch bitsets.
    cdef vector[word] unreached, attached, waiting, contact
    # What `find_centre` and `find_skeleton` leave behind.
    cdef bint is_cone
    cdef vector[int32_t] roots
    cdef vector[Edge] branches, closers
    cdef int32_t[N_RECENT_APEXES] recent_apexes

    cdef int find_centre(self, const word* members) noexcept nogil
    cdef int spread(self, const word* members, word* unreached) noexcept nogil
    cdef bint is_connected(self, const word* members, int vertex) noexcept nogil
    cdef int find_skeleton(self, const word* members, int centre) except -1 nogil
    cdef int add_root(self, int root) except -1 nogil
    cdef bint attach(self, int vertex, bint may_close_loops) except -1 nogil

    cdef inline word* neighbours(self, Py_ssize_t vertex) noexcept nogil:
        return self.rows + vertex * self.n_words

    cdef inline void add_edge(self, Py_ssize_t u, Py_ssize_t v) noexcept nogil:
        self.neighbours(u)[v >> 6] |= (<word>1) << (v & 63)
        self.neighbours(v)[u >> 6] |= (<word>1) << (u & 63)
