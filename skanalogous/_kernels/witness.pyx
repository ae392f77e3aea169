"""Witness filtrations, read from the bipartite graph of landmarks and witnesses."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .arrays cimport copied
from .bits cimport (
    clear_bit, common_except, discard, first_bit, first_common, first_of_three, has_bit,
    join_components, lowest_bit, prefetch, prefetch_row, set_bit, word, words_for, words_outside,
)
from .generators cimport Generators
from .interrupt cimport count_work

cdef enum:
    N_EARLIEST = 16

cdef struct NearEntry:
    int32_t end
    int32_t annotation_id


cdef class WitnessGraph:
    """Takes (landmark, witness) entries in order, and keeps the complex's edges."""

    cdef Py_ssize_t n, m, n_words, work_done
    cdef vector[word] seen_by, adjacent
    cdef readonly Py_ssize_t n_edges
    cdef vector[int32_t] new_ends

    def __init__(self, Py_ssize_t n, Py_ssize_t m):
        self.n, self.m, self.n_words = n, m, words_for(n)
        self.seen_by.resize(m * self.n_words)
        self.adjacent.resize(n * self.n_words)

    cdef inline word* landmarks(self, Py_ssize_t q) noexcept nogil:
        return &self.seen_by[q * self.n_words]

    cdef inline word* neighbours(self, Py_ssize_t p) noexcept nogil:
        return &self.adjacent[p * self.n_words]

    cdef int enter(self, int p, int q) except -1 nogil:
        """Add an entry. `new_ends` lists the landmarks that it joins to p."""
        cdef word* seen = self.landmarks(q)
        cdef word* joined = self.neighbours(p)
        cdef Py_ssize_t i, start
        cdef word fresh, places
        cdef int other
        self.new_ends.clear()
        for start in range(0, self.n_words, 64):
            places = words_outside(seen + start, joined + start, self.n_words - start)
            while places:
                i = start + lowest_bit(places)
                places &= places - 1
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

    def edges(self, const int32_t[:, ::1] entries, const double[::1] values, Py_ssize_t enough,
              Py_ssize_t most):
        """The new edges, their values, and the number of entries used.

        Stops at the first change of value after `enough` edges, or within a tie after `most`.
        """
        cdef vector[int32_t] ends
        cdef vector[double] times
        cdef Py_ssize_t i = 0
        cdef int32_t other
        with nogil:
            while i < entries.shape[0] and <Py_ssize_t>times.size() < most and (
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

    An entry (p, q) with no path p-y-x-q joins two components or starts a generator. Any other has
    the class of those *detours*, which its 4-cycles make equal. Here p and x are landmarks.

    `annotation_ids` has an annotation for each entry, taken from landmark to witness.
    """

    cdef readonly Generators generators
    cdef readonly object annotation_ids
    cdef int32_t[:, ::1] id_of_entry
    cdef Py_ssize_t m_words, n_idle
    cdef vector[word] sees, rest
    # The landmarks that may have an entry whose annotation is not zero, and all their witnesses.
    cdef vector[word] marked, near_marked
    # The entries so far, and the entries and relations as of the last `drop_stale_marks`.
    cdef Py_ssize_t n_entries, n_entries_then, n_relations_then
    cdef vector[int32_t] parent, n_earliest
    # Each witness's first landmark, and each landmark's first few witnesses. Most detours run
    # through these entries, so their annotations are kept at hand.
    cdef vector[NearEntry] first_landmark, earliest

    def __init__(self, Py_ssize_t n, Py_ssize_t m, int prime):
        cdef Py_ssize_t i
        WitnessGraph.__init__(self, n, m)
        self.m_words, self.generators = words_for(m), Generators(prime)
        self.id_of_entry = self.annotation_ids = np.zeros((n, m), np.int32)
        self.sees.resize(n * self.m_words)
        self.rest.resize(self.n_words)
        self.marked.resize(self.n_words)
        self.near_marked.resize(self.m_words)
        for i in range(n + m):
            self.parent.push_back(i)
        self.first_landmark.resize(m, NearEntry(-1, 0))
        self.earliest.resize(n * N_EARLIEST)
        self.n_earliest.resize(n)

    cdef inline word* witnesses(self, Py_ssize_t p) noexcept nogil:
        return &self.sees[p * self.m_words]

    cdef inline bint needs_detours(self, int p, int q) noexcept nogil:
        """Otherwise all are zero: each entry of p-y-x-q is at p or at a landmark of q."""
        return self.generators.n_alive and (
            has_bit(self.marked.data(), p) | has_bit(self.near_marked.data(), q))

    cdef inline void mark(self, int p) noexcept nogil:
        cdef Py_ssize_t i
        set_bit(self.marked.data(), p)
        for i in range(self.m_words):
            self.near_marked[i] |= self.witnesses(p)[i]

    cdef bint has_annotation(self, int p) except -1 nogil:
        cdef Py_ssize_t i
        cdef word bits
        for i in range(self.m_words):
            bits = self.witnesses(p)[i]
            while bits:
                if self.generators.current(self.id_of_entry[p, 64 * i + lowest_bit(bits)]):
                    return True
                bits &= bits - 1
                self.work_done += 20
        return False

    cdef int drop_stale_marks(self) except -1 nogil:
        """Most generators are short-lived, and leave marks for entries that now count as zero."""
        cdef Py_ssize_t i, p
        for i in range(self.m_words):
            self.near_marked[i] = 0
        for p in range(self.n):
            if has_bit(self.marked.data(), p) and self.has_annotation(p):
                self.mark(p)
            else:
                clear_bit(self.marked.data(), p)
            count_work(&self.work_done, 2 * self.m_words)
        self.n_entries_then = self.n_entries
        self.n_relations_then = self.generators.quotient.n_relations
        return 0

    cdef inline int32_t detour(self, int32_t p_y, int32_t x_y, int32_t x_q) except -1 nogil:
        """From the ids that its three entries were given."""
        if p_y == x_y:
            return self.generators.current(x_q)
        cdef int32_t back = self.generators.negate(self.generators.current(x_y))
        cdef int32_t to_x = self.generators.add(self.generators.current(p_y), back)
        return self.generators.add(to_x, self.generators.current(x_q))

    cdef inline NearEntry near_witness(self, int p, int x) noexcept nogil:
        """x's entry with a witness of p too: one of x's earliest where possible."""
        cdef int i, y
        for i in range(self.n_earliest[x]):
            if has_bit(self.witnesses(p), self.earliest[x * N_EARLIEST + i].end):
                return self.earliest[x * N_EARLIEST + i]
        y = first_common(self.witnesses(p), self.witnesses(x), self.m_words)
        return NearEntry(y, self.id_of_entry[x, y])

    cdef inline int32_t annotate(self, int p, int q) except -1 nogil:
        cdef NearEntry first = self.first_landmark[q]
        if first.end < 0 or not has_bit(self.neighbours(p), first.end):
            first.end = first_common(self.landmarks(q), self.neighbours(p), self.n_words)
            if first.end < 0:
                if join_components(self.parent.data(), p, self.n + q):
                    return 0
                return self.generators.create()
            if self.needs_detours(p, q):
                first.annotation_id = self.id_of_entry[first.end, q]
        return self.fill_squares(p, q, first) if self.needs_detours(p, q) else 0

    cdef inline int32_t fill_squares(self, int p, int q, NearEntry first) except -1 nogil:
        """Make all detours equal, and return their class. One ends with the entry `first`.

        Detours that share x or y are equal already. The first is taken near q, so that its y sees
        most of q's landmarks; `rest` holds the others.

        Where several generators die at once, the order decides the basis, on which format 1
        pickles depend.
        """
        cdef word* rest = self.rest.data()
        cdef Py_ssize_t i = 0
        cdef NearEntry near = self.near_witness(p, first.end)
        cdef int x, y = near.end
        cdef int32_t p_y = self.id_of_entry[p, y] if has_bit(self.marked.data(), p) else 0
        cdef int32_t other, detour = self.detour(p_y, near.annotation_id, first.annotation_id)
        cdef bint more = common_except(
            rest, self.landmarks(q), self.neighbours(p), self.landmarks(y), self.n_words)
        while more:
            while not rest[i]:
                i += 1
            x = 64 * i + lowest_bit(rest[i])
            y = first_of_three(
                self.witnesses(p), self.witnesses(first.end), self.witnesses(x), self.m_words)
            if y < 0:
                y = first_common(self.witnesses(x), self.witnesses(p), self.m_words)
                other = self.detour(
                    self.id_of_entry[p, y], self.id_of_entry[x, y], self.id_of_entry[x, q])
                if other != detour:
                    detour = self.generators.equate(detour, other)
            more = discard(rest + i, self.landmarks(y) + i, self.n_words - i)
            self.work_done += 20 + self.n_words + self.m_words
        return detour

    cdef inline void prefetch_rows(self, int p, int q) noexcept nogil:
        prefetch_row(self.neighbours(p), self.n_words)
        prefetch_row(self.landmarks(q), self.n_words)
        prefetch(self.witnesses(p) + (q >> 6))
        if self.needs_detours(p, q):
            prefetch_row(self.witnesses(p), min(self.m_words, 64))
            prefetch(&self.earliest[max(self.first_landmark[q].end, 0) * N_EARLIEST])

    cdef inline void prefetch_detour(self, int p, int q) noexcept nogil:
        """Guess `near_witness` without a branch, once the rows have come."""
        cdef const NearEntry* near = &self.earliest[max(self.first_landmark[q].end, 0) * N_EARLIEST]
        cdef word seen = 1 << 7
        cdef int i
        for i in range(7):
            seen |= has_bit(self.witnesses(p), near[i].end) << i
        prefetch(&self.id_of_entry[p, near[lowest_bit(seen)].end])

    cdef bint can_give_birth(self) except -1 nogil:
        """Whether some entry still to come lacks a path p-y-x-q. Paths are never lost."""
        cdef Py_ssize_t p, q, x
        cdef vector[word] unreached
        unreached.resize(self.m_words)
        for p in range(self.n):
            for q in range(self.m_words):
                unreached[q] = ~self.witnesses(p)[q]
            unreached[self.m_words - 1] &= ~(<word>0) >> (64 * self.m_words - self.m)
            q = first_bit(unreached.data(), self.m_words)
            while q >= 0:
                x = first_common(self.landmarks(q), self.neighbours(p), self.n_words)
                if x < 0:
                    return True
                discard(unreached.data(), self.witnesses(x), self.m_words)
                q = first_bit(unreached.data(), self.m_words)
                count_work(&self.work_done, 20 + self.n_words + self.m_words)
        return False

    def feed(self, const int32_t[:, ::1] entries, const double[::1] values):
        """Returns whether the barcode is complete, in which case it may leave entries out."""
        cdef bint is_complete = False
        cdef Py_ssize_t i, size = entries.shape[0]
        cdef int p, q
        cdef int32_t annotation_id
        with nogil:
            for i in range(size):
                if not self.generators.n_alive:
                    self.n_idle += 1
                    if self.n_idle > self.n * self.m // 64 + self.n + self.m:
                        self.n_idle, is_complete = 0, not self.can_give_birth()
                        if is_complete:
                            break
                if i + 8 < size:
                    self.prefetch_rows(entries[i + 8, 0], entries[i + 8, 1])
                    if self.generators.n_alive and has_bit(self.marked.data(), entries[i + 4, 0]):
                        self.prefetch_detour(entries[i + 4, 0], entries[i + 4, 1])
                p, q = entries[i, 0], entries[i, 1]
                self.generators.advance(values[i])
                annotation_id = self.annotate(p, q)
                self.enter(p, q)
                set_bit(self.witnesses(p), q)
                if self.first_landmark[q].end < 0:
                    self.first_landmark[q] = NearEntry(p, annotation_id)
                if self.n_earliest[p] < N_EARLIEST:
                    self.earliest[p * N_EARLIEST + self.n_earliest[p]] = NearEntry(q, annotation_id)
                    self.n_earliest[p] += 1
                if annotation_id:
                    self.id_of_entry[p, q] = annotation_id
                    self.generators.stored[annotation_id].is_in_use = True
                if has_bit(self.marked.data(), p):
                    set_bit(self.near_marked.data(), q)
                elif annotation_id:
                    self.mark(p)
                self.n_entries += 1
                if (self.n_entries > 2 * self.n_entries_then + self.n + self.m
                        and self.generators.has_lost_most(self.n_relations_then)):
                    self.drop_stale_marks()
        return is_complete
