from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

cdef enum:
    ABSENT = 2147483647
    MAX_VERTICES = 32

cdef struct Cofacet:
    int32_t vertex
    int32_t rank

ctypedef vector[Cofacet] Cofacets


cdef class Complex:
    cdef int n, bits
    cdef Py_ssize_t work_done
    cdef Cofacets tied

    cdef int32_t rank(self, const int32_t* vertices, int size) except -1 nogil
    cdef int cofacets(self, const int32_t* vertices, int size, int start, int32_t low,
                      int32_t high, Cofacets& out) except -1 nogil
    cdef int first_tied_cofacet(
        self, const int32_t* vertices, int size, int32_t rank) except -2 nogil


cdef class Visitor:
    cdef vector[Cofacets] levels
    cdef int32_t[MAX_VERTICES] path

    cdef int visit(self, const int32_t* vertices, int32_t rank) except -1 nogil
    cdef int walk(self, Complex complex, int depth, int size, int32_t low,
                  int32_t high) except -1 nogil


cdef inline uint64_t pack(const int32_t* vertices, int size, int bits) noexcept nogil:
    """A simplex's key: its ascending vertices, the highest in the highest bits."""
    cdef uint64_t key = 0
    cdef int i
    for i in range(size):
        key |= <uint64_t>vertices[i] << (bits * i)
    return key


cdef inline void unpack(uint64_t key, int size, int bits, int32_t* vertices) noexcept nogil:
    cdef int i
    for i in range(size):
        vertices[i] = (key >> (bits * i)) & ((<uint64_t>1 << bits) - 1)


cdef inline void drop_vertex(
    const int32_t* vertices, int size, int place, int32_t* facet
) noexcept nogil:
    cdef int i
    for i in range(size - 1):
        facet[i] = vertices[i + (i >= place)]
