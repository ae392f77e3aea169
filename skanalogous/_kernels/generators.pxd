cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from .quotient cimport Quotient, Rows, Vector


cdef struct Stored:
    uint64_t hash
    int32_t current
    int32_t checked
    int32_t negative
    int32_t is_in_use

cdef struct Memo:
    int32_t first
    int32_t second
    int32_t total


@cython.final
cdef class Generators:
    cdef uint32_t prime
    cdef Quotient quotient
    cdef Rows vectors, relations
    cdef vector[Stored] stored
    cdef vector[int32_t] slots
    cdef vector[Memo] sums
    cdef vector[uint32_t] dense
    cdef Vector scratch
    cdef vector[double] births, deaths, lasts
    cdef vector[int32_t] dead
    cdef readonly Py_ssize_t n_alive
    cdef readonly double now
    cdef double before

    cdef int32_t intern(self) except -1 nogil
    cdef int rehash(self) except -1 nogil
    cdef int32_t create(self) except -1 nogil
    cdef int32_t update(self, int32_t name) except -1 nogil
    cdef int32_t find_negative(self, int32_t name) except -1 nogil
    cdef int32_t find_sum(self, int32_t first, int32_t second) except -1 nogil
    cdef int32_t impose_total(self) except -2 nogil
    cdef int32_t equate(self, int32_t first, int32_t second) except -1 nogil

    cdef inline void advance(self, double value) noexcept nogil:
        if value != self.now:
            self.before, self.now = self.now, value

    cdef inline int32_t negate(self, int32_t name) except -1 nogil:
        return name if self.prime == 2 or not name else self.find_negative(name)

    cdef inline int32_t add(self, int32_t first, int32_t second) except -1 nogil:
        if not first or not second:
            return first | second
        return 0 if first == second and self.prime == 2 else self.find_sum(first, second)

    cdef inline int32_t current(self, int32_t name) except -1 nogil:
        if self.stored[name].checked == self.quotient.n_relations:
            return self.stored[name].current
        return self.update(name)
