"""The algebra of an H1 reduction: generators, their relations, and the edges' annotations.

An annotation is a vector over the generators. Few are distinct, so each is stored once
and goes by its name, a small integer; 0 names the zero vector.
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
        """The name of the vector summed in the quotient, which is in living generators."""
        self.quotient.total.take(self.scratch)
        cdef Py_ssize_t i, size = self.scratch.size()
        cdef uint64_t hash = 0, mask = self.slots.size() - 1, slot
        cdef int32_t name
        cdef const Term* row
        if not size:
            return 0
        for i in range(size):
            hash += scramble(self.scratch[i].coordinate, self.scratch[i].coefficient)
            self.dense[self.scratch[i].coordinate] = self.scratch[i].coefficient
        slot = hash & mask
        while self.slots[slot]:
            name = self.slots[slot]
            if self.stored[name].hash == hash and self.vectors.length(name) == size:
                row, i = self.vectors.row(name), 0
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
        name = self.slots[slot] = self.stored.size()
        self.vectors.append(self.scratch)
        self.stored.push_back(Stored(hash, name, self.quotient.n_relations, 0, False))
        if 2 * self.stored.size() > self.slots.size():
            self.rehash()
        return name

    cdef int rehash(self) except -1 nogil:
        cdef uint64_t mask = 4 * self.slots.size() - 1, slot
        cdef size_t name
        if mask >> 32:
            with gil:
                raise MemoryError("The reduction has too many annotations. Use n_landmarks.")
        self.slots.clear()
        self.slots.resize(mask + 1)
        for name in range(1, self.stored.size()):
            slot = self.stored[name].hash & mask
            while self.slots[slot]:
                slot = (slot + 1) & mask
            self.slots[slot] = name
        return 0

    cdef int32_t create(self) except -1 nogil:
        """A generator born now. Younger ones have higher coordinates, and so die first."""
        self.births.push_back(self.now)
        self.deaths.push_back(INFINITY)
        self.lasts.push_back(INFINITY)
        self.dense.push_back(0)
        self.n_alive += 1
        self.quotient.grow(self.births.size())
        self.quotient.add(self.births.size() - 1, 1)
        return self.intern()

    cdef int32_t update(self, int32_t name) except -1 nogil:
        """The same class, written in the generators that are alive now."""
        cdef int32_t latest = self.stored[name].current
        cdef const Term* row = self.vectors.row(latest)
        cdef Py_ssize_t i = 0, size = self.vectors.length(latest)
        while i < size and not self.quotient.checked[row[i].coordinate]:
            i += 1
        self.quotient.work_done += i
        if i < size:
            for i in range(size):
                self.quotient.add(row[i].coordinate, row[i].coefficient)
            latest = self.intern()
        self.stored[name].current = latest
        self.stored[name].checked = self.quotient.n_relations
        return latest

    cdef int32_t find_negative(self, int32_t name) except -1 nogil:
        cdef int32_t negative
        if not self.stored[name].negative:
            self.quotient.total.add_terms(
                self.vectors.row(name), self.vectors.length(name), self.prime - 1)
            negative = self.intern()
            self.stored[name].negative, self.stored[negative].negative = negative, name
        return self.stored[name].negative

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
        self.deaths[generator], self.lasts[generator] = self.now, self.before
        self.n_alive -= 1
        return generator

    def intervals(self):
        """Each generator's birth, death, and last value alive; inf where it has not died."""
        return (copied(self.births.data(), self.births.size(), "float64"),
                copied(self.deaths.data(), self.deaths.size(), "float64"),
                copied(self.lasts.data(), self.lasts.size(), "float64"))

    def annotations(self, const int32_t[::1] bars):
        """A row for each name: its vector over the bars. Generator g is bar bars[g], or -1.

        A bar's basis element is the relation that killed it, so a generator is its bar
        plus its substitute at death, whose own generators die later.
        """
        cdef Py_ssize_t n = self.births.size(), step, i, name, work_done = 0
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
            for name in range(<Py_ssize_t>self.stored.size()):
                row = self.vectors.row(name)
                for i in range(self.vectors.length(name) if self.stored[name].is_in_use else 0):
                    part = &expanded[row[i].coordinate]
                    total.add_terms(part.data(), part.size(), row[i].coefficient)
                    count_work(&work_done, 5 + 2 * part.size())
                total.take(self.scratch)
                table.append(self.scratch)
        return table.export()
