cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector


cdef struct Term:
    int32_t coordinate
    uint32_t coefficient

ctypedef vector[Term] Vector

cdef struct Substitute:
    # Its terms are in the quotient's arena.
    int64_t start
    int32_t size
    int32_t capacity


cdef inline uint32_t inverse(uint64_t value, uint64_t prime) noexcept nogil:
    """By Fermat's little theorem."""
    cdef uint64_t result = 1, exponent = prime - 2
    while exponent:
        if exponent & 1:
            result = result * value % prime
        value = value * value % prime
        exponent >>= 1
    return result


@cython.final
cdef class Sum:
    cdef uint32_t prime
    cdef vector[uint64_t] totals
    cdef vector[int32_t] touched
    cdef Py_ssize_t n_touched

    cdef int grow(self, Py_ssize_t size) except -1 nogil
    cdef int take(self, Vector& out) except -1 nogil

    cdef inline void add(self, int32_t coordinate, uint64_t amount) noexcept nogil:
        # Amounts are positive and left unreduced, so a total of zero means untouched.
        self.touched[self.n_touched] = coordinate
        self.n_touched += self.totals[coordinate] == 0
        self.totals[coordinate] += amount

    cdef inline void add_terms(
        self, const Term* terms, Py_ssize_t size, uint64_t factor
    ) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(size):
            self.add(terms[i].coordinate, factor * terms[i].coefficient)


@cython.final
cdef class Quotient:
    cdef uint32_t prime
    cdef Sum total, inner
    cdef vector[Substitute] substitutes
    cdef Vector arena, scratch
    cdef vector[int32_t] checked
    cdef vector[int32_t] stack
    cdef int32_t n_relations
    cdef Py_ssize_t work_done

    cdef int grow(self, Py_ssize_t size) except -1 nogil
    cdef int copy_from(self, Quotient other) except -1 nogil
    cdef int store(self, int32_t coordinate) except -1 nogil
    cdef int refresh(self, int32_t coordinate) except -1 nogil
    cdef int32_t impose(self, const Vector& relation) except -1 nogil

    cdef inline const Term* terms(self, int32_t coordinate) noexcept nogil:
        return self.arena.data() + self.substitutes[coordinate].start

    cdef inline bint agree(self, int32_t first, int32_t second) noexcept nogil:
        """A quick, sufficient test that two coordinates are equal: their substitutes match."""
        cdef int32_t i, size = self.substitutes[first].size
        if not size or size != self.substitutes[second].size:
            return False
        cdef const Term* a = self.terms(first)
        cdef const Term* b = self.terms(second)
        for i in range(size):
            if a[i].coordinate != b[i].coordinate or a[i].coefficient != b[i].coefficient:
                return False
        return True

    cdef inline int add(self, int32_t coordinate, uint32_t coefficient) except -1 nogil:
        """Add a term to `total`, in free coordinates."""
        cdef const Term* terms
        cdef int32_t i
        if not self.checked[coordinate]:
            self.total.add(coordinate, coefficient)
            return 0
        if self.checked[coordinate] != self.n_relations:
            terms = self.terms(coordinate)
            for i in range(self.substitutes[coordinate].size):
                if self.checked[terms[i].coordinate]:
                    self.refresh(coordinate)
                    break
            self.checked[coordinate] = self.n_relations
        self.total.add_terms(self.terms(coordinate), self.substitutes[coordinate].size, coefficient)
        self.work_done += 5 + 2 * self.substitutes[coordinate].size
        return 0


@cython.final
cdef class Rows:
    cdef vector[int64_t] starts
    cdef Vector terms

    cdef int append(self, const Vector& row) except -1 nogil
    cdef tuple export(self)

    cdef inline const Term* row(self, Py_ssize_t i) noexcept nogil:
        return self.terms.data() + self.starts[i]

    cdef inline Py_ssize_t length(self, Py_ssize_t i) noexcept nogil:
        return self.starts[i + 1] - self.starts[i]
