cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from .quotient cimport Quotient, Rows, Vector


cdef struct Stored:
    uint64_t hash
    # The id of the same class, as it was when the quotient had `checked` relations.
    int32_t current
    int32_t checked
    # The id of minus this vector, or 0 until that is asked for.
    int32_t negative
    # Whether a simplex has it as its annotation. The others were only steps of a sum.
    int32_t is_in_use

cdef struct Memo:
    int32_t first
    int32_t second
    int32_t total


@cython.final
cdef class Generators:
    cdef uint32_t prime
    cdef Quotient quotient
    # The vectors by id, and the substitutes in order of death, as each was at that death.
    cdef Rows vectors, relations
    cdef vector[Stored] stored
    # A hash table of ids, and a cache of recent sums.
    cdef vector[int32_t] slots
    cdef vector[Memo] sums
    cdef vector[uint32_t] dense
    cdef Vector scratch
    cdef vector[double] births, deaths, last_values
    # The generators in order of death.
    cdef vector[int32_t] dead
    cdef readonly Py_ssize_t n_alive
    # The filtration's present value, and the one before it.
    cdef readonly double now
    cdef double before

    cdef int32_t intern(self) except -1 nogil
    cdef int rehash(self) except -1 nogil
    cdef int32_t create(self) except -1 nogil
    cdef int32_t update(self, int32_t vector_id) except -1 nogil
    cdef int32_t find_negative(self, int32_t vector_id) except -1 nogil
    cdef int32_t find_sum(self, int32_t first, int32_t second) except -1 nogil
    cdef int32_t impose_total(self) except -2 nogil
    cdef int32_t equate(self, int32_t first, int32_t second) except -1 nogil

    cdef inline void advance(self, double value) noexcept nogil:
        if value != self.now:
            self.before, self.now = self.now, value

    cdef inline bint has_lost_most(self, Py_ssize_t n_relations_then) noexcept nogil:
        """Whether some are alive, and at least as many have died since then."""
        return 0 < self.n_alive <= self.quotient.n_relations - n_relations_then

    cdef inline int32_t negate(self, int32_t vector_id) except -1 nogil:
        return vector_id if self.prime == 2 or not vector_id else self.find_negative(vector_id)

    cdef inline int32_t add(self, int32_t first, int32_t second) except -1 nogil:
        if not first or not second:
            return first | second
        return 0 if first == second and self.prime == 2 else self.find_sum(first, second)

    cdef inline int32_t current(self, int32_t vector_id) except -1 nogil:
        if self.stored[vector_id].checked == self.quotient.n_relations:
            return self.stored[vector_id].current
        return self.update(vector_id)
