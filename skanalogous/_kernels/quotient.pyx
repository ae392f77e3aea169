"""Sparse vectors over a prime field below 2**16, and a space that shrinks by relations."""

cimport cython

from .arrays cimport copied
from .interrupt cimport count_work


@cython.final
cdef class Sum:
    """A dense accumulator that remembers which coordinates it touched."""

    def __cinit__(self, uint32_t prime):
        self.prime = prime

    cdef int grow(self, Py_ssize_t size) except -1 nogil:
        if size > <Py_ssize_t>self.totals.size():
            self.totals.resize(2 * size)
            self.touched.resize(2 * size + 1)
        return 0

    cdef int take(self, Vector& out) except -1 nogil:
        """Move the non-zero terms to `out`, in no particular order."""
        cdef Py_ssize_t i
        cdef uint64_t total
        out.clear()
        for i in range(self.n_touched):
            total = self.totals[self.touched[i]]
            self.totals[self.touched[i]] = 0
            total = total & 1 if self.prime == 2 else total % self.prime
            if total:
                out.push_back(Term(self.touched[i], total))
        self.n_touched = 0
        return 0


@cython.final
cdef class Quotient:
    """A coordinate space modulo the relations imposed so far.

    A relation eliminates its highest coordinate, which gets a substitute in lower ones.
    Substitutes are brought up to date only when they are used, and stay so: this is path
    compression, and on the vertices of a graph it is union-find with potentials.

    `checked` is 0 for a free coordinate, and otherwise the number of relations that its
    substitute is known to respect.
    """

    def __cinit__(self, uint32_t prime):
        self.prime, self.total, self.inner = prime, Sum(prime), Sum(prime)

    cdef int grow(self, Py_ssize_t size) except -1 nogil:
        if size > <Py_ssize_t>self.checked.size():
            self.substitutes.resize(size)
            self.checked.resize(size)
            self.total.grow(size)
            self.inner.grow(size)
        return 0

    cdef int copy_from(self, Quotient other) except -1 nogil:
        self.grow(other.checked.size())
        self.substitutes.assign(other.substitutes.begin(), other.substitutes.end())
        self.checked.assign(other.checked.begin(), other.checked.end())
        self.arena.assign(other.arena.begin(), other.arena.end())
        self.n_relations = other.n_relations
        return 0

    cdef int store(self, int32_t coordinate) except -1 nogil:
        """Make `scratch` the coordinate's substitute."""
        cdef Substitute* substitute = &self.substitutes[coordinate]
        cdef int32_t i
        substitute.size = self.scratch.size()
        if substitute.size > substitute.capacity:
            substitute.start = self.arena.size()
            substitute.capacity = substitute.size + substitute.size // 2 + 1
            self.arena.resize(substitute.start + substitute.capacity)
        for i in range(substitute.size):
            self.arena[substitute.start + i] = self.scratch[i]
        return 0

    cdef int refresh(self, int32_t coordinate) except -1 nogil:
        """Rewrite a substitute in the coordinates that are free now.

        Those of its coordinates that have been eliminated are refreshed first, and then replaced
        by their own substitutes. They are lower, so this ends; but the chain can be as long as
        there are coordinates, so the stack is on the heap.
        """
        cdef const Term* terms
        cdef int32_t i, size, lower
        cdef size_t depth
        cdef bint stale
        self.stack.push_back(coordinate)
        while not self.stack.empty():
            coordinate, depth, stale = self.stack.back(), self.stack.size(), False
            terms, size = self.terms(coordinate), self.substitutes[coordinate].size
            if self.checked[coordinate] != self.n_relations:
                for i in range(size):
                    lower = terms[i].coordinate
                    if self.checked[lower]:
                        stale = True
                        if self.checked[lower] != self.n_relations:
                            self.stack.push_back(lower)
                self.work_done += size
                if self.stack.size() > depth:
                    continue
            if stale:
                for i in range(size):
                    lower = terms[i].coordinate
                    if self.checked[lower]:
                        self.inner.add_terms(
                            self.terms(lower), self.substitutes[lower].size, terms[i].coefficient)
                        self.work_done += 2 * self.substitutes[lower].size
                    else:
                        self.inner.add(lower, terms[i].coefficient)
                self.inner.take(self.scratch)
                self.store(coordinate)
                count_work(&self.work_done, 20)
            self.checked[coordinate] = self.n_relations
            self.stack.pop_back()
        return 0

    cdef int32_t impose(self, const Vector& relation) except -1 nogil:
        """Set a non-zero vector in free coordinates to zero. Returns the coordinate lost.

        With c on its highest coordinate x, the relation c x + rest = 0 gives the substitute
        x = -rest / c. That is left in `scratch` too.
        """
        cdef size_t i, top = 0
        cdef Term term
        for i in range(relation.size()):
            if relation[i].coordinate > relation[top].coordinate:
                top = i
        cdef int32_t pivot = relation[top].coordinate
        cdef uint32_t factor = self.prime - inverse(relation[top].coefficient, self.prime)
        self.scratch.clear()
        for i in range(relation.size()):
            if i != top:
                term.coordinate = relation[i].coordinate
                term.coefficient = relation[i].coefficient
                if factor != 1:
                    term.coefficient = term.coefficient * factor % self.prime
                self.scratch.push_back(term)
        self.store(pivot)
        self.n_relations += 1
        self.checked[pivot] = self.n_relations
        return pivot


@cython.final
cdef class Rows:
    """A growing list of vectors, stored end to end."""

    def __cinit__(self):
        self.starts.push_back(0)

    cdef int append(self, const Vector& row) except -1 nogil:
        cdef size_t i
        for i in range(row.size()):
            self.terms.push_back(row[i])
        self.starts.push_back(self.terms.size())
        return 0

    cdef tuple export(self):
        """The rows' starts, and their (coordinate, coefficient) pairs."""
        return (copied(self.starts.data(), self.starts.size(), "int64"),
                copied(self.terms.data(), 2 * self.terms.size(), "int32").reshape(-1, 2))
