"""Witness filtrations, read from the bipartite graph of landmarks and witnesses."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from .arrays cimport copied
from .bits cimport (
    between, common_except, discard, first_common, has_bit, join_components, least_value,
    lowest_bit, prefetch_row, raise_values, set_bit, word, words_for,
)
from .generators cimport Generators
from .interrupt cimport count_work

cdef enum:
    N_EARLIEST = 16


cdef class WitnessGraph:
    """Takes (landmark, witness) entries in order, and keeps the complex's edges."""

    cdef Py_ssize_t n, m, n_words, work_done
    cdef vector[word] seen_by, adjacent
    cdef readonly Py_ssize_t n_edges
    cdef vector[int32_t] places, new_ends

    def __init__(self, Py_ssize_t n, Py_ssize_t m):
        self.n, self.m, self.n_words = n, m, words_for(n)
        self.seen_by.resize(m * self.n_words)
        self.adjacent.resize(n * self.n_words)
        self.places.resize(self.n_words + 1)

    cdef inline word* landmarks(self, Py_ssize_t q) noexcept nogil:
        return &self.seen_by[q * self.n_words]

    cdef inline word* neighbours(self, Py_ssize_t p) noexcept nogil:
        return &self.adjacent[p * self.n_words]

    cdef int enter(self, int p, int q) except -1 nogil:
        """Add an entry. `new_ends` lists the landmarks that it joins to p."""
        cdef word* seen = self.landmarks(q)
        cdef word* joined = self.neighbours(p)
        cdef int32_t* places = self.places.data()
        cdef Py_ssize_t i, k, n_places = 0
        cdef word fresh
        cdef int other
        self.new_ends.clear()
        # Few words have news, and listing them without a branch is faster than testing each.
        for i in range(self.n_words):
            places[n_places] = i
            n_places += seen[i] & ~joined[i] != 0
        for k in range(n_places):
            i = places[k]
            fresh = seen[i] & ~joined[i]
            joined[i] |= fresh
            while fresh:
                other = 64 * i + lowest_bit(fresh)
                fresh &= fresh - 1
                set_bit(self.neighbours(other), p)
                self.new_ends.push_back(other)
        set_bit(seen, p)
        self.n_edges += self.new_ends.size()
        return count_work(&self.work_done, 30 + self.n_words + 10 * self.new_ends.size())

    def edges(self, const int32_t[:, ::1] entries, const double[::1] values, Py_ssize_t enough):
        """The new edges, their values, and the number of entries used.

        Stops at the first change of value after `enough` edges.
        """
        cdef vector[int32_t] ends
        cdef vector[double] times
        cdef Py_ssize_t i = 0
        cdef int32_t other
        with nogil:
            while i < entries.shape[0] and (
                <Py_ssize_t>times.size() < enough or values[i] == values[i - 1]
            ):
                self.enter(entries[i, 0], entries[i, 1])
                for other in self.new_ends:
                    ends.push_back(min(other, entries[i, 0]))
                    ends.push_back(max(other, entries[i, 0]))
                    times.push_back(values[i])
                i += 1
        return (copied(ends.data(), ends.size(), "int32").reshape(-1, 2),
                copied(times.data(), times.size(), "float64"), i)


@cython.final
cdef class WitnessReduction(WitnessGraph):
    """H1 as the bipartite graph's cycles modulo its 4-cycles.

    `annotation_ids` has an annotation for each entry, taken from landmark to witness.
    """

    cdef readonly Generators generators
    cdef readonly object annotation_ids
    cdef int32_t[:, ::1] name_of
    cdef Py_ssize_t m_words, n_idle
    cdef vector[word] sees, marked, rest
    cdef vector[int32_t] parent, first_landmark, earliest, n_earliest

    def __init__(self, Py_ssize_t n, Py_ssize_t m, int prime):
        WitnessGraph.__init__(self, n, m)
        self.m_words, self.generators = words_for(m), Generators(prime)
        self.name_of = self.annotation_ids = np.zeros((n, m), np.int32)
        self.sees.resize(n * self.m_words)
        self.marked.resize(n * self.m_words)
        self.rest.resize(self.n_words)
        self.parent = range(n + m)
        self.first_landmark.resize(m, -1)
        self.earliest.resize(n * N_EARLIEST)
        self.n_earliest.resize(n)

    cdef inline word* witnesses(self, Py_ssize_t p) noexcept nogil:
        return &self.sees[p * self.m_words]

    cdef inline int32_t annotation(self, int p, int q) except -1 nogil:
        if not has_bit(&self.marked[p * self.m_words], q):
            return 0
        return self.generators.current(self.name_of[p, q])

    cdef inline int32_t detour(self, int p, int y, int x, int q) except -1 nogil:
        cdef int32_t back = self.generators.negate(self.annotation(x, y))
        return self.generators.add(
            self.generators.add(self.annotation(p, y), back), self.annotation(x, q))

    cdef int near_witness(self, int p, int x) noexcept nogil:
        """A witness of both p and x: one of x's earliest where possible."""
        cdef int i, y
        for i in range(self.n_earliest[x]):
            y = self.earliest[x * N_EARLIEST + i]
            if has_bit(self.witnesses(p), y):
                return y
        return first_common(self.witnesses(p), self.witnesses(x), self.m_words)

    cdef inline int shared_witness(self, int a, int b, int c) noexcept nogil:
        cdef Py_ssize_t i
        cdef word common
        for i in range(self.m_words):
            common = self.witnesses(a)[i] & self.witnesses(b)[i] & self.witnesses(c)[i]
            if common:
                return 64 * i + lowest_bit(common)
        return -1

    cdef int32_t fill_squares(self, int p, int q, int x) except -1 nogil:
        """Make all paths p-y-x-q equal, and return their class. x has such a path.

        Paths that share x or y are equal already. The first is taken near q, so that its
        y sees most of q's landmarks; `rest` holds the others.
        """
        cdef word* rest = self.rest.data()
        cdef Py_ssize_t i = 0
        if has_bit(self.neighbours(p), self.first_landmark[q]):
            x = self.first_landmark[q]
        cdef int y = self.near_witness(p, x), first = x
        cdef int32_t name = self.detour(p, y, x, q), other
        cdef bint more = common_except(
            rest, self.landmarks(q), self.neighbours(p), self.landmarks(y), self.n_words)
        while more:
            while not rest[i]:
                i += 1
            x = 64 * i + lowest_bit(rest[i])
            y = self.shared_witness(p, first, x)
            if y < 0:
                y = first_common(self.witnesses(x), self.witnesses(p), self.m_words)
                other = self.detour(p, y, x, q)
                if other != name:
                    name = self.generators.equate(name, other)
            more = discard(rest + i, self.landmarks(y) + i, self.n_words - i)
            self.work_done += 20 + self.n_words + self.m_words
        return name

    cdef bint can_give_birth(self) except -1 nogil:
        """Whether some entry still to come lacks a path p-y-x-q. Paths are never lost."""
        cdef Py_ssize_t p, q
        for p in range(self.n):
            for q in range(self.m):
                if not has_bit(self.witnesses(p), q) and first_common(
                    self.landmarks(q), self.neighbours(p), self.n_words
                ) < 0:
                    return True
            count_work(&self.work_done, 10 * self.m)
        return False

    def feed(self, const int32_t[:, ::1] entries, const double[::1] values):
        """Returns whether the barcode is complete, in which case it may leave entries out."""
        cdef bint is_complete = False
        cdef Py_ssize_t i, size = entries.shape[0]
        cdef int p, q, x
        cdef int32_t name
        with nogil:
            for i in range(size):
                if not self.generators.n_alive:
                    self.n_idle += 1
                    if self.n_idle > self.n * self.m // 64 + self.n + self.m:
                        self.n_idle, is_complete = 0, not self.can_give_birth()
                        if is_complete:
                            break
                if i + 4 < size:
                    p, q = entries[i + 4, 0], entries[i + 4, 1]
                    prefetch_row(self.neighbours(p), self.n_words)
                    prefetch_row(self.landmarks(q), self.n_words)
                    if self.generators.n_alive:
                        prefetch_row(self.witnesses(p), min(self.m_words, 64))
                p, q, name = entries[i, 0], entries[i, 1], 0
                self.generators.advance(values[i])
                x = first_common(self.landmarks(q), self.neighbours(p), self.n_words)
                if x < 0:
                    if not join_components(self.parent.data(), p, self.n + q):
                        name = self.generators.create()
                elif self.generators.n_alive:
                    name = self.fill_squares(p, q, x)
                self.enter(p, q)
                set_bit(self.witnesses(p), q)
                if self.first_landmark[q] < 0:
                    self.first_landmark[q] = p
                if self.n_earliest[p] < N_EARLIEST:
                    self.earliest[p * N_EARLIEST + self.n_earliest[p]] = q
                    self.n_earliest[p] += 1
                if name:
                    self.name_of[p, q] = name
                    self.generators.stored[name].is_in_use = True
                    set_bit(&self.marked[p * self.m_words], q)
        return is_complete


def earliest_witnesses(const double[:, ::1] cross, const int32_t[:, ::1] simplices):
    """For each simplex, the witness that sees all of it first."""
    result = np.empty(simplices.shape[0], np.int32)
    cdef int32_t[::1] out = result
    cdef Py_ssize_t i, j, best, m = cross.shape[1], work_done = 0
    cdef vector[double] times
    cdef double least
    cdef word found
    with nogil:
        times.resize(m)
        for i in range(simplices.shape[0]):
            memcpy(times.data(), &cross[simplices[i, 0], 0], m * sizeof(double))
            for j in range(1, simplices.shape[1]):
                raise_values(times.data(), &cross[simplices[i, j], 0], m)
            least, best = least_value(times.data(), m), 0
            found = between(times.data(), m, -1, least)
            while not found:
                best += 64
                found = between(&times[best], m - best, -1, least)
            out[i] = best + lowest_bit(found)
            count_work(&work_done, 20 + m * simplices.shape[1])
    return result


def sightings(const double[:, ::1] cross, double at, bint by_column):
    """For each row, or for each column, the bitset of its entries that are at most `at`."""
    cdef Py_ssize_t n = cross.shape[0], m = cross.shape[1], p, k, work_done = 0
    result = np.zeros((m, words_for(n)) if by_column else (n, words_for(m)), np.uint64)
    cdef word[:, ::1] out = result
    cdef word seen
    with nogil:
        for p in range(n):
            for k in range(words_for(m)):
                seen = between(&cross[p, 64 * k], m - 64 * k, -1, at)
                if not by_column:
                    out[p, k] = seen
                while by_column and seen:
                    set_bit(&out[64 * k + lowest_bit(seen), 0], p)
                    seen &= seen - 1
            count_work(&work_done, 2 * m)
    return result


def common_witnesses(const word[:, ::1] sees, const int32_t[:, ::1] simplices):
    """For each simplex, the lowest witness in all its vertices' bitsets, or -1."""
    result = np.empty(simplices.shape[0], np.int32)
    cdef int32_t[::1] out = result
    cdef Py_ssize_t i, j, k, work_done = 0
    cdef word common
    with nogil:
        for i in range(simplices.shape[0]):
            out[i] = -1
            for k in range(sees.shape[1]):
                common = sees[simplices[i, 0], k]
                for j in range(1, simplices.shape[1]):
                    common &= sees[simplices[i, j], k]
                if common:
                    out[i] = 64 * k + lowest_bit(common)
                    break
            count_work(&work_done, 10 + sees.shape[1])
    return result
