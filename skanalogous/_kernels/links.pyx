"""The components and loops of the clique complex on a set of vertices, such as an edge's link.

Everything is done by operations on whole bitsets. A vertex's *star* is the part of the set that
is adjacent to it. A star is a cone, so it is connected and has no loop, and one operation deals
with all of it. In geometric data, the star of a central vertex covers nearly all of a link.
"""

import numpy as np

cimport cython

from .bits cimport (
    any_common_except, clear_bit, discard, first_bit, first_outside, has_bit, intersect,
    lowest_bit, set_bit, subtract, words_for,
)
from .interrupt cimport count_work

cdef enum:
    # These bound the search for a centre. They bear on speed alone.
    MAX_OUTLIERS = 12
    MAX_CANDIDATE_WORDS = 8


@cython.final
cdef class CliqueGraph:
    """A graph as rows of bits. Each row holds its own vertex too."""

    def __cinit__(self, Py_ssize_t n):
        cdef Py_ssize_t vertex
        self.n, self.n_words = n, words_for(n)
        # NumPy asks for huge pages, which speed up random access to large arrays.
        self.adjacent = np.zeros((n, self.n_words), np.uint64)
        self.rows = &self.adjacent[0, 0]
        for vertex in range(n):
            set_bit(self.neighbours(vertex), vertex)
        self.unreached.resize(self.n_words)
        self.attached.resize(self.n_words)
        self.waiting.resize(self.n_words)
        self.contact.resize(self.n_words)

    cdef int find_centre(self, const word* members) noexcept nogil:
        """A member with a large star, or -1 for no member. `is_cone` tells if it covers all.

        A candidate that fails names an outlier, a member that it does not reach. Later
        candidates must reach all the outliers so far, so they close in on the middle.
        """
        cdef const word* outliers[MAX_OUTLIERS]
        cdef int centre = -1, outlier, k, n_outliers = 0, n_candidate_words = 0
        cdef Py_ssize_t i
        cdef word candidates
        self.is_cone = False
        for i in range(self.n_words):
            candidates = members[i]
            if not candidates:
                continue
            for k in range(n_outliers):
                candidates &= outliers[k][i]
            while candidates:
                centre = 64 * i + lowest_bit(candidates)
                outlier = first_outside(members, self.neighbours(centre), self.n_words)
                self.is_cone = outlier < 0
                if self.is_cone or n_outliers == MAX_OUTLIERS:
                    return centre
                outliers[n_outliers] = self.neighbours(outlier)
                candidates &= outliers[n_outliers][i]
                n_outliers += 1
            n_candidate_words += 1
            if n_candidate_words == MAX_CANDIDATE_WORDS:
                break
        return centre

    cdef int spread(self, const word* members, word* unreached) noexcept nogil:
        """Take from `unreached`, a subset of the members, all that has a path to the others.

        Returns a vertex that is left, or -1.
        """
        cdef Py_ssize_t i, n_words = self.n_words
        cdef word bits
        cdef const word* row
        cdef bint has_shrunk = True
        while has_shrunk:
            has_shrunk = False
            for i in range(n_words):
                bits = unreached[i]
                while bits:
                    row = self.neighbours(64 * i + lowest_bit(bits))
                    bits &= bits - 1
                    self.work_done += 10 + n_words
                    if any_common_except(row, members, unreached, n_words):
                        if not discard(unreached, row, n_words):
                            return -1
                        bits &= unreached[i]
                        has_shrunk = True
        return first_bit(unreached, n_words)

    cdef bint is_connected(self, const word* members, int vertex) noexcept nogil:
        """`vertex` is any member. Leaves in `unreached` what is outside its component."""
        cdef word* unreached = self.unreached.data()
        return (not subtract(unreached, members, self.neighbours(vertex), self.n_words)
                or self.spread(members, unreached) < 0)

    cdef int find_skeleton(self, const word* members, int centre) except -1 nogil:
        """Find a spanning forest, and further edges whose loops generate H1 of the members.

        Each tree starts as the star of one of the `roots`, of which `centre` is the first. The
        other members are attached one at a time, by the `branches`, from parent to child. To
        attach a vertex is to add a cone over its *contact*, its neighbours among the attached.
        That adds one loop for each component of the contact beyond the first: the `closers`.

        A vertex that would close a loop waits while any other can be attached, since the
        others often fill that loop in.
        """
        cdef word* waiting = self.waiting.data()
        cdef Py_ssize_t i
        cdef word bits
        cdef bint has_grown, may_close_loops = False
        cdef int left
        self.roots.clear()
        self.branches.clear()
        self.closers.clear()
        for i in range(self.n_words):
            waiting[i], self.attached[i] = members[i], 0
        for i in range(N_RECENT_APEXES):
            self.recent_apexes[i] = centre
        self.add_root(centre)
        while True:
            has_grown = False
            for i in range(self.n_words):
                bits = waiting[i]
                while bits:
                    has_grown |= self.attach(64 * i + lowest_bit(bits), may_close_loops)
                    bits &= bits - 1
            left = first_bit(waiting, self.n_words)
            if left < 0:
                return 0
            if may_close_loops and not has_grown:
                self.add_root(left)
            may_close_loops = not has_grown and not may_close_loops

    cdef int add_root(self, int root) except -1 nogil:
        cdef const word* row = self.neighbours(root)
        cdef Py_ssize_t i
        for i in range(self.n_words):
            self.attached[i] |= self.waiting[i] & row[i]
            self.waiting[i] &= ~row[i]
        self.roots.push_back(root)
        return 0

    cdef bint attach(self, int vertex, bint may_close_loops) except -1 nogil:
        """False where the vertex must wait."""
        cdef const word* row = self.neighbours(vertex)
        cdef word* attached = self.attached.data()
        cdef word* contact = self.contact.data()
        cdef int k, apex, other, parent = -1
        count_work(&self.work_done, 20 + 4 * self.n_words)
        # The outliers of a link lie in a few groups, and each group's contacts share an apex.
        for k in range(N_RECENT_APEXES):
            apex = self.recent_apexes[k]
            if has_bit(row, apex) and not any_common_except(
                row, attached, self.neighbours(apex), self.n_words
            ):
                parent = apex
                break
        if parent < 0:
            if not intersect(contact, row, attached, self.n_words):
                return False
            parent = self.find_centre(contact)
            if self.is_cone:
                for k in range(N_RECENT_APEXES - 1, 0, -1):
                    self.recent_apexes[k] = self.recent_apexes[k - 1]
                self.recent_apexes[0] = parent
            elif not self.is_connected(contact, parent):
                if not may_close_loops:
                    return False
                other = first_bit(self.unreached.data(), self.n_words)
                while other >= 0:
                    self.closers.push_back(Edge(other, vertex))
                    discard(self.unreached.data(), self.neighbours(other), self.n_words)
                    other = self.spread(contact, self.unreached.data())
        self.branches.push_back(Edge(parent, vertex))
        set_bit(attached, vertex)
        clear_bit(self.waiting.data(), vertex)
        return True
