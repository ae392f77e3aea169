"""Filtered complexes that give simplices on demand, with integer ranks for values.

A kernel object has scratch space, so each thread makes its own.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport lower_bound

from .arrays cimport copied
from .bits cimport lower_to, raise_to, smallest
from .interrupt cimport count_work


cdef class Complex:
    """The interface. Simplices are ascending vertices, and a face never has a higher rank."""

    def __init__(self, int n):
        self.n, self.bits = n, max(1, int(n - 1).bit_length())

    cdef int32_t rank(self, const int32_t* vertices, int size) except -1 nogil:
        return ABSENT

    cdef int cofacets(self, const int32_t* vertices, int size, int start, int32_t low,
                      int32_t high, Cofacets& out) except -1 nogil:
        """Those with low <= rank < high that add a vertex from `start` on, by that vertex."""
        return 0

    cdef int first_tied_cofacet(
        self, const int32_t* vertices, int size, int32_t rank
    ) except -2 nogil:
        """The lowest vertex that can be added without raising the rank, or -1."""
        self.cofacets(vertices, size, 0, rank, rank + 1, self.tied)
        return -1 if self.tied.empty() else self.tied[0].vertex

    def simplices(self, int dimension, int32_t low, int32_t high):
        """The simplices with low <= rank < high, and their ranks."""
        cdef Collector found = Collector()
        found.size = dimension + 1
        with nogil:
            found.walk(self, 0, found.size, low, high)
        return (copied(found.vertices.data(), found.vertices.size(), "int32")
                .reshape(-1, found.size),
                copied(found.ranks.data(), found.ranks.size(), "int32"))


cdef class Visitor:
    """Goes through the simplices of one size without storing them."""

    def __cinit__(self):
        self.levels.resize(MAX_VERTICES)

    cdef int visit(self, const int32_t* vertices, int32_t rank) except -1 nogil:
        return 0

    cdef int walk(self, Complex complex, int depth, int size, int32_t low,
                  int32_t high) except -1 nogil:
        cdef Cofacets* found = &self.levels[depth]
        cdef bint last = depth + 1 == size
        cdef size_t i
        cdef int32_t vertex, rank
        if depth:
            complex.cofacets(
                self.path, depth, self.path[depth - 1] + 1, low if last else 0, high, found[0])
        else:
            found.clear()
            for vertex in range(complex.n):
                self.path[0] = vertex
                rank = complex.rank(self.path, 1)
                if rank < high and (rank >= low or not last):
                    found.push_back(Cofacet(vertex, rank))
        for i in range(found.size()):
            self.path[depth] = found[0][i].vertex
            if last:
                self.visit(self.path, found[0][i].rank)
            else:
                self.walk(complex, depth + 1, size, low, high)
        return count_work(&complex.work_done, 50 * found.size())


@cython.final
cdef class Collector(Visitor):
    cdef int size
    cdef vector[int32_t] vertices, ranks

    cdef int visit(self, const int32_t* vertices, int32_t rank) except -1 nogil:
        cdef int i
        for i in range(self.size):
            self.vertices.push_back(vertices[i])
        self.ranks.push_back(rank)
        return 0


cdef inline bint holds(const int32_t* vertices, int size, int32_t vertex) noexcept nogil:
    cdef int i
    for i in range(size):
        if vertices[i] == vertex:
            return True
    return False


cdef int select(vector[int32_t]& ranks, const int32_t* vertices, int size, int start,
                int32_t low, int32_t high, Cofacets& out) except -1 nogil:
    """Turn a rank for every vertex into the cofacets asked for."""
    cdef int i
    for i in range(size):
        ranks[vertices[i]] = ABSENT
    out.clear()
    for i in range(start, <int>ranks.size()):
        if <unsigned>(ranks[i] - low) < <unsigned>(high - low):
            out.push_back(Cofacet(i, ranks[i]))
    return 0


@cython.final
cdef class CliqueComplex(Complex):
    """From a square matrix of edge ranks, with a zero diagonal."""

    cdef const int32_t[:, ::1] edges
    cdef vector[int32_t] row

    def __init__(self, const int32_t[:, ::1] edges):
        Complex.__init__(self, edges.shape[0])
        self.edges = edges
        self.row.resize(self.n)

    cdef int32_t rank(self, const int32_t* vertices, int size) except -1 nogil:
        cdef int32_t rank = 0
        cdef int i, j
        for i in range(size):
            for j in range(i):
                rank = max(rank, self.edges[vertices[i], vertices[j]])
        return rank

    cdef int cofacets(self, const int32_t* vertices, int size, int start, int32_t low,
                      int32_t high, Cofacets& out) except -1 nogil:
        cdef int32_t own = self.rank(vertices, size)
        cdef int32_t* row = self.row.data()
        cdef int i
        for i in range(start, self.n):
            row[i] = own
        for i in range(size):
            raise_to(row + start, &self.edges[vertices[i], 0] + start, self.n - start)
        select(self.row, vertices, size, start, low, high, out)
        return count_work(&self.work_done, 2 * self.n)

    cdef int first_tied_cofacet(
        self, const int32_t* vertices, int size, int32_t rank
    ) except -2 nogil:
        cdef int vertex, i
        for vertex in range(self.n):
            i = 0
            while i < size and self.edges[vertices[i], vertex] <= rank:
                i += 1
            if i == size and not holds(vertices, size, vertex):
                self.work_done += vertex
                return vertex
        self.work_done += self.n
        return -1


@cython.final
cdef class DowkerComplex(Complex):
    """From the distinct ranks of the entries, by landmark and again by witness."""

    cdef const int32_t[:, ::1] by_landmark, by_witness
    cdef const int32_t[::1] witness_of_rank
    cdef vector[int32_t] times, row

    def __init__(self, by_landmark, by_witness, witness_of_rank):
        Complex.__init__(self, len(by_landmark))
        self.by_landmark, self.by_witness = by_landmark, by_witness
        self.witness_of_rank = witness_of_rank
        self.times.resize(len(by_witness))
        self.row.resize(self.n)

    cdef int32_t rank(self, const int32_t* vertices, int size) except -1 nogil:
        # Leaves in `times` the rank at which each witness sees the simplex.
        cdef Py_ssize_t i, m = self.times.size()
        memcpy(self.times.data(), &self.by_landmark[vertices[0], 0], m * sizeof(int32_t))
        for i in range(1, size):
            raise_to(self.times.data(), &self.by_landmark[vertices[i], 0], m)
        self.work_done += m
        return smallest(self.times.data(), m)

    cdef int cofacets(self, const int32_t* vertices, int size, int start, int32_t low,
                      int32_t high, Cofacets& out) except -1 nogil:
        cdef int32_t* row = self.row.data()
        cdef Py_ssize_t i
        self.rank(vertices, size)
        for i in range(start, self.n):
            row[i] = ABSENT
        for i in range(<Py_ssize_t>self.times.size()):
            if self.times[i] < high:
                lower_to(row + start, &self.by_witness[i, 0] + start, self.times[i],
                         self.n - start)
                self.work_done += self.n // 4
        select(self.row, vertices, size, start, low, high, out)
        return count_work(&self.work_done, 2 * self.n)

    cdef int first_tied_cofacet(
        self, const int32_t* vertices, int size, int32_t rank
    ) except -2 nogil:
        cdef const int32_t* row = &self.by_witness[self.witness_of_rank[rank], 0]
        cdef int vertex
        for vertex in range(self.n):
            if row[vertex] <= rank and not holds(vertices, size, vertex):
                return vertex
        self.work_done += self.n
        return -1


cdef struct Layer:
    Py_ssize_t size
    const uint64_t* keys
    const int32_t* ranks
    const int64_t* starts
    const Cofacet* cofacets


@cython.final
cdef class ListedComplex(Complex):
    """From, for each dimension that has any simplices: their sorted keys, ranks and cofacets."""

    cdef object arrays
    cdef vector[Layer] layers

    def __init__(self, int n, arrays):
        cdef const uint64_t[::1] keys
        cdef const int32_t[::1] ranks
        cdef const int64_t[::1] starts
        cdef const int32_t[:, ::1] cofacets
        cdef Layer layer
        Complex.__init__(self, n)
        self.arrays = arrays
        for keys, ranks, starts, cofacets in arrays:
            layer.size, layer.keys, layer.ranks = keys.shape[0], &keys[0], &ranks[0]
            layer.starts = &starts[0]
            layer.cofacets = NULL
            if cofacets.shape[0]:
                layer.cofacets = <const Cofacet*>&cofacets[0, 0]
            self.layers.push_back(layer)

    cdef Py_ssize_t find(self, const int32_t* vertices, int size) except -2 nogil:
        if size > <int>self.layers.size():
            return -1
        cdef Layer* layer = &self.layers[size - 1]
        cdef uint64_t key = pack(vertices, size, self.bits)
        cdef uint64_t* keys = <uint64_t*>layer.keys
        cdef Py_ssize_t place = lower_bound(keys, keys + layer.size, key) - keys
        self.work_done += 100
        return place if place < layer.size and keys[place] == key else -1

    cdef int32_t rank(self, const int32_t* vertices, int size) except -1 nogil:
        cdef Py_ssize_t place = self.find(vertices, size)
        return ABSENT if place < 0 else self.layers[size - 1].ranks[place]

    cdef int cofacets(self, const int32_t* vertices, int size, int start, int32_t low,
                      int32_t high, Cofacets& out) except -1 nogil:
        cdef Py_ssize_t i, place = self.find(vertices, size)
        cdef Layer* layer
        out.clear()
        if place >= 0:
            layer = &self.layers[size - 1]
            for i in range(layer.starts[place], layer.starts[place + 1]):
                if layer.cofacets[i].vertex >= start and low <= layer.cofacets[i].rank < high:
                    out.push_back(layer.cofacets[i])
        return count_work(&self.work_done, 10 * out.size())


@cython.final
cdef class IntersectionComplex(Complex):
    """The simplices of `ranked` that have a rank below `limit` in `fixed`."""

    cdef Complex ranked, fixed
    cdef int32_t limit
    cdef Cofacets allowed

    def __init__(self, Complex ranked, Complex fixed, int32_t limit):
        Complex.__init__(self, ranked.n)
        self.ranked, self.fixed, self.limit = ranked, fixed, limit

    cdef int32_t rank(self, const int32_t* vertices, int size) except -1 nogil:
        if self.fixed.rank(vertices, size) >= self.limit:
            return ABSENT
        return self.ranked.rank(vertices, size)

    cdef int cofacets(self, const int32_t* vertices, int size, int start, int32_t low,
                      int32_t high, Cofacets& out) except -1 nogil:
        cdef size_t i, j = 0, n_kept = 0
        self.ranked.cofacets(vertices, size, start, low, high, out)
        self.fixed.cofacets(vertices, size, start, 0, self.limit, self.allowed)
        for i in range(out.size()):
            while j < self.allowed.size() and self.allowed[j].vertex < out[i].vertex:
                j += 1
            if j < self.allowed.size() and self.allowed[j].vertex == out[i].vertex:
                out[n_kept] = out[i]
                n_kept += 1
        out.resize(n_kept)
        return 0
