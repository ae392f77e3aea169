"""H1 of a Rips filtration from its edges alone, with adjacency as bitsets."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .bits cimport (
    between, clear_bit, common_except, discard, first_common, has_bit, join_components,
    keep_either, lower_values, lowest_bit, pair_index, prefetch, row_start, set_bit, word,
    words_for,
)
from .generators cimport Generators
from .interrupt cimport spend


ctypedef fused entry:
    double
    int32_t


def largest_entries(const entry[::1] condensed, const int32_t[:, ::1] simplices, Py_ssize_t n):
    """For each simplex, the largest entry of a non-negative condensed matrix on its edges."""
    result = np.zeros(simplices.shape[0], np.float64 if entry is double else np.int32)
    cdef entry[::1] out = result
    cdef Py_ssize_t s, i, j, spent = 0
    with nogil:
        for j in range(simplices.shape[1]):
            for i in range(j):
                for s in range(simplices.shape[0]):
                    out[s] = max(out[s], condensed[row_start(simplices[s, i], n) + simplices[s, j]])
                    spend(&spent, 10)
    return result


@cython.final
cdef class RipsReduction:
    """Takes edges in order, and gives each an annotation.

    `annotation_ids` is a condensed matrix of annotations, each for its edge taken upwards.
    """

    cdef readonly Generators generators
    cdef readonly object annotation_ids
    cdef int32_t[::1] name_of
    cdef Py_ssize_t n, n_words, spent
    # `marked` has the edges whose annotation may still be non-zero.
    cdef word[:, ::1] adjacent, marked
    cdef vector[word] rest
    cdef vector[int32_t] parent

    def __cinit__(self, Py_ssize_t n, int prime):
        self.n, self.n_words, self.generators = n, words_for(n), Generators(prime)
        self.name_of = self.annotation_ids = np.zeros(n * (n - 1) // 2, np.int32)
        # NumPy asks for huge pages, which speed up random access to large arrays.
        self.adjacent, self.marked = np.zeros((2, n, self.n_words), np.uint64)
        self.rest.resize(self.n_words)
        self.parent = range(n)

    cdef inline word* neighbours(self, Py_ssize_t u) noexcept nogil:
        return &self.adjacent[u, 0]

    cdef inline word* marks(self, Py_ssize_t u) noexcept nogil:
        return &self.marked[u, 0]

    cdef inline int32_t annotation(self, int u, int w, bint upwards) except -1 nogil:
        if not has_bit(self.marks(u), w):
            return 0
        cdef int32_t name = self.generators.current(self.name_of[pair_index(u, w, self.n)])
        if not name:
            clear_bit(self.marks(u), w)
            clear_bit(self.marks(w), u)
        return name if upwards else self.generators.negate(name)

    cdef inline int32_t detour(self, int u, int w, int v) except -1 nogil:
        return self.generators.add(self.annotation(u, w, u < w), self.annotation(v, w, w < v))

    cdef int32_t fill_triangles(self, int u, int v, int w) except -1 nogil:
        """Make all detours through the link of uv equal, and return their class.

        Adjacent link vertices have equal detours already, so it is enough to visit a set
        that dominates the link. `rest` holds the vertices not yet known to agree with w.
        """
        cdef int32_t name = self.detour(u, w, v), other
        cdef word* rest = self.rest.data()
        cdef Py_ssize_t i = 0, n_words = self.n_words
        # Rows hold their own vertex, so that w leaves with its neighbours.
        cdef bint more = common_except(
            rest, self.neighbours(u), self.neighbours(v), self.neighbours(w), n_words)
        if more and not name:
            more = keep_either(rest, self.marks(u), self.marks(v), n_words)
        while more:
            while not rest[i]:
                i += 1
            w = 64 * i + lowest_bit(rest[i])
            other = self.detour(u, w, v)
            if other != name:
                name = self.generators.equate(name, other)
            more = discard(rest + i, self.neighbours(w) + i, n_words - i)
            self.spent += 20 + n_words
        return name

    def feed(self, const int32_t[:, ::1] edges, const double[::1] values):
        cdef Py_ssize_t i, size = edges.shape[0]
        cdef int u, v, w
        cdef int32_t name
        with nogil:
            for u in range(self.n):
                set_bit(self.neighbours(u), u)
            for i in range(size):
                if i + 4 < size:
                    for w in range(2):
                        prefetch(self.neighbours(edges[i + 4, w]))
                        prefetch(self.marks(edges[i + 4, w]))
                u, v, name = edges[i, 0], edges[i, 1], 0
                self.generators.advance(values[i])
                w = first_common(self.neighbours(u), self.neighbours(v), self.n_words)
                if w < 0:
                    if not join_components(self.parent.data(), u, v):
                        name = self.generators.create()
                elif self.generators.n_alive:
                    name = self.fill_triangles(u, v, w)
                set_bit(self.neighbours(u), v)
                set_bit(self.neighbours(v), u)
                if name:
                    self.name_of[row_start(u, self.n) + v] = name
                    self.generators.stored[name].on_edge = True
                    set_bit(self.marks(u), v)
                    set_bit(self.marks(v), u)
                spend(&self.spent, 30 + self.n_words)

    cdef bint has_shortcut(self, const double* matrix, int u, int v) noexcept nogil:
        """Whether some point is nearer to both u and v than they are to each other."""
        cdef double length = matrix[pair_index(u, v, self.n)]
        cdef Py_ssize_t i, w
        cdef word near
        if first_common(self.neighbours(u), self.neighbours(v), self.n_words) >= 0:
            return True
        for i in range(self.n_words):
            near = self.neighbours(u)[i]
            while near:
                if matrix[pair_index(64 * i + lowest_bit(near), v, self.n)] < length:
                    return True
                near &= near - 1
        self.spent += 5 * self.n
        for w in range(self.n):
            if (w != u and w != v and matrix[pair_index(u, w, self.n)] < length
                    and matrix[pair_index(v, w, self.n)] < length):
                return True
        return False

    def last_birth(self, const double[::1] matrix, double reached, double stop):
        """A bound on the births up to `stop`, once all edges up to `reached` are fed.

        A class is born only at an edge with no shortcut. One pass over the rows of a few
        of u's neighbours finds a shortcut for most edges at u.
        """
        cdef Py_ssize_t n = self.n, u, v, w, i, start, n_used
        cdef double bound = reached
        cdef vector[double] nearest
        cdef const double* row
        cdef word bits
        with nogil:
            nearest.resize(n)
            for u in range(n - 1):
                for v in range(u + 1, n):
                    nearest[v] = INFINITY
                n_used = 0
                for i in range(self.n_words):
                    bits = self.neighbours(u)[i]
                    while bits and n_used < 6:
                        w = 64 * i + lowest_bit(bits)
                        bits &= bits - 1
                        start = max(u, w) + 1
                        if w != u and start < n:
                            lower_values(&nearest[start], &matrix[row_start(w, n) + start],
                                         n - start)
                            n_used += 1
                row, start = &matrix[row_start(u, n) + u + 1], u + 1
                while start < n:
                    bits = between(row + start - u - 1, n - start, bound, stop)
                    while bits:
                        v = start + lowest_bit(bits)
                        bits &= bits - 1
                        if nearest[v] >= row[v - u - 1] and not self.has_shortcut(&matrix[0], u, v):
                            bound = max(bound, row[v - u - 1])
                    start += 64
                spend(&self.spent, 10 * n)
        return bound
