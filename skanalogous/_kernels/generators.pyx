"""The algebra of a reduction: generators of homology, their relations, and annotations.

A generator is born with a simplex that closes a cycle. When a cycle comes to bound, its class is
a *relation*, and by the elder rule the youngest generator in it dies: from then on it stands for
its *substitute*, a sum of older ones. So present homology is the quotient by the relations.

An annotation is a vector over the generators that were alive when its simplex entered. Few are
distinct, so each is stored once and goes by its id, a small integer; 0 is the zero vector. Stored
vectors never change. `current` gives the id of the same class in today's generators, so two
classes are equal exactly when their current ids are.
"""

cimport cython
from libc.math cimport INFINITY

from .arrays cimport copied
from .interrupt cimport count_work
from .quotient cimport Sum, Term

cdef enum:
    MEMO_SIZE = 4096


cdef inline uint64_t scramble(uint64_t high, uint64_t low) noexcept nogil:
    cdef uint64_t x = (high << 32 | low) * 0x9E3779B97F4A7C15ULL
    x = (x ^ x >> 32) * 0xD6E8FEB86659FD93ULL
    return x ^ x >> 32


@cython.final
cdef class Generators:
    def __cinit__(self, uint32_t prime):
        self.prime, self.quotient = prime, Quotient(prime)
        self.vectors, self.relations = Rows(), Rows()
        self.now = self.before = -INFINITY
        self.vectors.append(self.scratch)
        self.stored.resize(1)
        self.slots.resize(64)
        self.sums.resize(MEMO_SIZE)

    cdef int32_t intern(self) except -1 nogil:
        """The id of the vector summed in the quotient, which is in living generators."""
        self.quotient.total.take(self.scratch)
        cdef Py_ssize_t i, size = self.scratch.size()
        cdef uint64_t hash = 0, mask = self.slots.size() - 1, slot
        cdef int32_t vector_id
        cdef const Term* row
        if not size:
            return 0
        # Terms come in no order. So the hash is a sum, and `dense` serves to compare them.
        for i in range(size):
            hash += scramble(self.scratch[i].coordinate, self.scratch[i].coefficient)
            self.dense[self.scratch[i].coordinate] = self.scratch[i].coefficient
        slot = hash & mask
        while self.slots[slot]:
            vector_id = self.slots[slot]
            if self.stored[vector_id].hash == hash and self.vectors.length(vector_id) == size:
                row, i = self.vectors.row(vector_id), 0
                while i < size and self.dense[row[i].coordinate] == row[i].coefficient:
                    i += 1
                if i == size:
                    break
            slot = (slot + 1) & mask
        for i in range(size):
            self.dense[self.scratch[i].coordinate] = 0
        count_work(&self.quotient.work_done, 50 + 10 * size)
        if self.slots[slot]:
            return self.slots[slot]
        vector_id = self.slots[slot] = self.stored.size()
        self.vectors.append(self.scratch)
        self.stored.push_back(Stored(hash, vector_id, self.quotient.n_relations, 0, False))
        if 2 * self.stored.size() > self.slots.size():
            self.rehash()
        return vector_id

    cdef int rehash(self) except -1 nogil:
        cdef uint64_t mask = 4 * self.slots.size() - 1, slot
        cdef size_t vector_id
        if mask >> 32:
            with gil:
                raise MemoryError("The reduction has too many annotations. Use n_landmarks.")
        self.slots.clear()
        self.slots.resize(mask + 1)
        for vector_id in range(1, self.stored.size()):
            slot = self.stored[vector_id].hash & mask
            while self.slots[slot]:
                slot = (slot + 1) & mask
            self.slots[slot] = vector_id
        return 0

    cdef int32_t create(self) except -1 nogil:
        """A generator born now. Younger ones have higher coordinates, and so die first."""
        self.births.push_back(self.now)
        self.deaths.push_back(INFINITY)
        self.last_values.push_back(INFINITY)
        self.dense.push_back(0)
        self.n_alive += 1
        self.quotient.grow(self.births.size())
        self.quotient.add(self.births.size() - 1, 1)
        return self.intern()

    cdef int32_t update(self, int32_t vector_id) except -1 nogil:
        """The same class, written in the generators that are alive now."""
        cdef int32_t latest = self.stored[vector_id].current
        cdef const Term* row = self.vectors.row(latest)
        cdef Py_ssize_t i = 0, size = self.vectors.length(latest)
        while i < size and not self.quotient.checked[row[i].coordinate]:
            i += 1
        self.quotient.work_done += i
        if i < size:
            for i in range(size):
                self.quotient.add(row[i].coordinate, row[i].coefficient)
            latest = self.intern()
        self.stored[vector_id].current = latest
        self.stored[vector_id].checked = self.quotient.n_relations
        return latest

    cdef int32_t find_negative(self, int32_t vector_id) except -1 nogil:
        cdef int32_t negative
        if not self.stored[vector_id].negative:
            self.quotient.total.add_terms(
                self.vectors.row(vector_id), self.vectors.length(vector_id), self.prime - 1)
            negative = self.intern()
            self.stored[vector_id].negative, self.stored[negative].negative = negative, vector_id
        return self.stored[vector_id].negative

    cdef int32_t find_sum(self, int32_t first, int32_t second) except -1 nogil:
        cdef Memo* memo = &self.sums[scramble(first, second) & (MEMO_SIZE - 1)]
        if memo.first != first or memo.second != second:
            self.quotient.total.add_terms(self.vectors.row(first), self.vectors.length(first), 1)
            self.quotient.total.add_terms(self.vectors.row(second), self.vectors.length(second), 1)
            memo[0] = Memo(first, second, self.intern())
        return memo.total

    cdef int32_t equate(self, int32_t first, int32_t second) except -1 nogil:
        """Make two different current classes equal, which kills a generator. Returns them."""
        self.quotient.total.add_terms(self.vectors.row(first), self.vectors.length(first), 1)
        self.quotient.total.add_terms(
            self.vectors.row(second), self.vectors.length(second), self.prime - 1)
        self.impose_total()
        return self.current(first)

    cdef int32_t impose_total(self) except -2 nogil:
        """Set the quotient's `total` to zero. Returns the generator that dies, or -1 for none."""
        self.quotient.total.take(self.scratch)
        if self.scratch.empty():
            return -1
        cdef int32_t generator = self.quotient.impose(self.scratch)
        self.relations.append(self.quotient.scratch)
        self.dead.push_back(generator)
        self.deaths[generator], self.last_values[generator] = self.now, self.before
        self.n_alive -= 1
        return generator

    def intervals(self):
        """Each generator's birth, death, and last value alive; inf where it has not died."""
        return (copied(self.births.data(), self.births.size(), "float64"),
                copied(self.deaths.data(), self.deaths.size(), "float64"),
                copied(self.last_values.data(), self.last_values.size(), "float64"))

    def annotations(self, const int32_t[::1] bars):
        """A row for each id: its vector over the bars. Generator g is bar bars[g], or -1.

        Generators are no interval decomposition, because one that dies does not become zero. It
        becomes its substitute s. But g - s is born with g, as s is older, and is zero from g's
        death on. So g - s is the bar, and g = bar + s. The generators in s die later than g, so
        going through the deaths backwards finds them written in bars already. A generator that
        never dies is its bar. Bars of no length are left out, as no class ever has them.
        """
        cdef Py_ssize_t n = self.births.size(), step, i, size, vector_id, work_done = 0
        cdef Sum total = Sum(self.prime)
        cdef Rows table = Rows()
        cdef vector[Vector] expanded
        cdef const Term* row
        cdef Vector* part
        cdef int32_t generator
        with nogil:
            total.grow(n)
            expanded.resize(n)
            for generator in range(n):
                if bars[generator] >= 0:
                    expanded[generator].push_back(Term(bars[generator], 1))
            for step in range(<Py_ssize_t>self.dead.size() - 1, -1, -1):
                generator, row = self.dead[step], self.relations.row(step)
                total.add_terms(expanded[generator].data(), expanded[generator].size(), 1)
                for i in range(self.relations.length(step)):
                    part = &expanded[row[i].coordinate]
                    total.add_terms(part.data(), part.size(), row[i].coefficient)
                    count_work(&work_done, 5 + 2 * part.size())
                total.take(expanded[generator])
            for vector_id in range(<Py_ssize_t>self.stored.size()):
                row, size = self.vectors.row(vector_id), self.vectors.length(vector_id)
                for i in range(size if self.stored[vector_id].is_in_use else 0):
                    part = &expanded[row[i].coordinate]
                    total.add_terms(part.data(), part.size(), row[i].coefficient)
                    count_work(&work_done, 5 + 2 * part.size())
                total.take(self.scratch)
                table.append(self.scratch)
        return table.export()
