"""Persistent cohomology in any dimension, with clearing and apparent pairs.

The method is that of Bauer, Ripser (arXiv:1908.02518). Simplices are ordered by rank and
then by key. A column's coboundary is held only for a window of ranks, and is made again
from the cochain when the window runs out, which bounds the memory of a long reduction.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp.algorithm cimport make_heap, pop_heap, push_heap, sort
from libcpp.vector cimport vector

from .arrays cimport copied
from .complexes cimport (
    ABSENT, MAX_VERTICES, Cofacets, Complex, Visitor, drop_vertex, pack, unpack,
)
from .interrupt cimport count_work
from .key_table cimport KeyTable
from .quotient cimport inverse


cdef extern from *:
    """
    struct Cell {
        uint64_t key;
        int32_t rank;
        uint32_t coefficient;
        // Later cells are "less": sorts descend, and heaps give the earliest first.
        bool operator<(const Cell& other) const {
            return rank != other.rank ? rank > other.rank : key > other.key;
        }
    };
    """
    ctypedef struct Cell:
        uint64_t key
        int32_t rank
        uint32_t coefficient


cdef struct Column:
    # The cochain is stored[start:stop], and its pivot has this coefficient.
    int64_t start
    int64_t stop
    uint32_t coefficient


@cython.final
cdef class Reduction(Visitor):
    cdef Complex complex
    cdef uint32_t prime
    cdef int size
    cdef int32_t limit, low, high
    cdef vector[Cell] pending, cochain, heap, stored
    # For each pivot's key, its place in `columns`; and the pivots of the dimension below.
    cdef KeyTable pivots, cleared
    cdef Cofacets cofacets
    cdef vector[int32_t] births, deaths
    cdef vector[Column] columns, cocycles

    cdef int last_tied_facet(
        self, const int32_t* vertices, int size, int32_t rank, int n_places, int32_t* facet
    ) except -2 nogil:
        """The first of `n_places` places whose vertex can go without lowering the rank."""
        cdef int place
        for place in range(n_places if size > 1 else 0):
            drop_vertex(vertices, size, place, facet)
            if self.complex.rank(facet, size - 1) == rank:
                return place
        return -1

    cdef int apparent_facet(
        self, const int32_t* vertices, int size, int32_t rank, int32_t* facet
    ) except -2 nogil:
        """The place to drop for the facet that is apparently paired with this simplex."""
        cdef int place = self.last_tied_facet(vertices, size, rank, size, facet)
        if place >= 0 and self.complex.first_tied_cofacet(facet, size - 1, rank) == vertices[place]:
            return place
        return -1

    cdef int visit(self, const int32_t* vertices, int32_t rank) except -1 nogil:
        """Keep the simplex as a column unless it is paired already."""
        cdef int32_t[MAX_VERTICES] cofacet, facet
        cdef int i, place = 0, size = self.size
        cdef int vertex = self.complex.first_tied_cofacet(vertices, size, rank)
        if vertex >= 0:
            for i in range(size):
                place += vertices[i] < vertex
                cofacet[i + (vertices[i] > vertex)] = vertices[i]
            cofacet[place] = vertex
            if self.last_tied_facet(cofacet, size + 1, rank, place, facet) < 0:
                return 0
        cdef uint64_t key = pack(vertices, size, self.complex.bits)
        if self.apparent_facet(vertices, size, rank, facet) < 0 and self.cleared.get(key) < 0:
            self.pending.push_back(Cell(key, rank, 1))
        return 0

    cdef int push_coboundary(self, Cell cell) except -1 nogil:
        cdef int32_t[MAX_VERTICES] vertices
        cdef int place = 0, bits = self.complex.bits
        cdef uint64_t below
        cdef size_t i
        unpack(cell.key, self.size, bits, vertices)
        self.complex.cofacets(vertices, self.size, 0, self.low, self.high, self.cofacets)
        for i in range(self.cofacets.size()):
            while place < self.size and vertices[place] < self.cofacets[i].vertex:
                place += 1
            below = (<uint64_t>1 << (bits * place)) - 1
            self.heap.push_back(Cell(
                (cell.key & ~below) << bits | cell.key & below
                | <uint64_t>self.cofacets[i].vertex << (bits * place),
                self.cofacets[i].rank,
                self.prime - cell.coefficient if place & 1 else cell.coefficient))
            push_heap(self.heap.begin(), self.heap.end())
        if self.heap.size() > 4096 + 8 * self.cochain.size() and self.high - self.low > 1:
            self.narrow_window()
        return count_work(&self.complex.work_done, 100 * self.cofacets.size())

    cdef int narrow_window(self) except -1 nogil:
        cdef size_t i, n_kept = 0
        self.high = self.low + (self.high - self.low) // 2
        for i in range(self.heap.size()):
            self.heap[n_kept] = self.heap[i]
            n_kept += self.heap[i].rank < self.high
        self.heap.resize(n_kept)
        make_heap(self.heap.begin(), self.heap.end())
        return 0

    cdef int merge_cochain(self) except -1 nogil:
        cdef size_t i = 0, n_kept = 0
        cdef Cell cell
        sort(self.cochain.begin(), self.cochain.end())
        while i < self.cochain.size():
            cell = self.cochain[i]
            i += 1
            while i < self.cochain.size() and self.cochain[i].key == cell.key:
                cell.coefficient = (cell.coefficient + self.cochain[i].coefficient) % self.prime
                i += 1
            self.cochain[n_kept] = cell
            n_kept += cell.coefficient != 0
        self.cochain.resize(n_kept)
        return 0

    cdef bint find_pivot(self, Cell* pivot) except -1 nogil:
        """The coboundary's earliest cell, which stays in it. False where it has none."""
        cdef int64_t width
        cdef size_t i
        while True:
            while not self.heap.empty():
                pivot[0] = self.heap.front()
                pivot.coefficient = 0
                while not self.heap.empty() and self.heap.front().key == pivot.key:
                    pivot.coefficient += self.heap.front().coefficient
                    if pivot.coefficient >= self.prime:
                        pivot.coefficient -= self.prime
                    pop_heap(self.heap.begin(), self.heap.end())
                    self.heap.pop_back()
                count_work(&self.complex.work_done, 200)
                if pivot.coefficient:
                    self.heap.push_back(pivot[0])
                    push_heap(self.heap.begin(), self.heap.end())
                    self.low = pivot.rank
                    return True
            if self.high == self.limit:
                return False
            width = max(self.high // 8, 1)
            self.low, self.high = self.high, min(self.high + width, <int64_t>self.limit)
            self.merge_cochain()
            for i in range(self.cochain.size()):
                self.push_coboundary(self.cochain[i])

    cdef int add_cell(self, Cell cell, uint32_t factor) except -1 nogil:
        cell.coefficient = cell.coefficient * factor % self.prime
        self.cochain.push_back(cell)
        return self.push_coboundary(cell)

    cdef int reduce_column(self, Cell simplex) except -1 nogil:
        """Extend a simplex to a cochain whose coboundary begins as late as can be.

        Columns come from the latest simplex down. While the coboundary's earliest cell, its pivot,
        is that of a later simplex's cochain too, a multiple of that cochain cancels it. The
        result is a cocycle from the simplex's rank until its pivot's: a bar. An *apparent* pair
        is a simplex and a cofacet of equal rank, each the other's first choice. Its cochain is
        the simplex alone, so it is found again when needed, and is never stored.
        """
        cdef int32_t[MAX_VERTICES] vertices, facet
        cdef int place, bits = self.complex.bits
        cdef int32_t found
        cdef Cell pivot = simplex
        cdef Column column
        cdef uint32_t factor
        cdef int64_t i
        cdef bint dies
        self.cochain.clear()
        self.heap.clear()
        self.low, self.high = simplex.rank, self.limit
        self.add_cell(simplex, 1)
        while True:
            dies = self.find_pivot(&pivot)
            if not dies:
                break
            unpack(pivot.key, self.size + 1, bits, vertices)
            place = self.apparent_facet(vertices, self.size + 1, pivot.rank, facet)
            if place >= 0:
                self.add_cell(Cell(pack(facet, self.size, bits), pivot.rank, pivot.coefficient),
                              1 if place & 1 else self.prime - 1)
                continue
            found = self.pivots.get(pivot.key)
            if found < 0:
                break
            column = self.columns[found]
            factor = (self.prime - pivot.coefficient) * inverse(column.coefficient, self.prime)
            for i in range(column.start, column.stop):
                self.add_cell(self.stored[i], factor % self.prime)
        self.merge_cochain()
        column = Column(self.stored.size(), self.stored.size() + self.cochain.size(),
                        pivot.coefficient)
        self.stored.insert(self.stored.end(), self.cochain.begin(), self.cochain.end())
        if dies:
            self.pivots.insert(pivot.key, self.columns.size())
            self.columns.push_back(column)
        if not dies or pivot.rank > simplex.rank:
            self.births.push_back(simplex.rank)
            self.deaths.push_back(pivot.rank if dies else ABSENT)
            self.cocycles.push_back(column)
        return 0

    cdef int reduce_dimension(self, int dimension) except -1 nogil:
        cdef size_t i
        self.size = dimension + 1
        self.cleared.swap(self.pivots)
        self.pivots.clear()
        self.columns.clear()
        self.pending.clear()
        self.stored.clear()
        self.births.clear()
        self.deaths.clear()
        self.cocycles.clear()
        self.walk(self.complex, 0, self.size, 0, self.limit)
        sort(self.pending.begin(), self.pending.end())
        for i in range(self.pending.size()):
            self.reduce_column(self.pending[i])
        return 0


def cocycles(Complex complex, int dimension, uint32_t prime, int32_t limit):
    """The bars of the complex below the rank `limit`, with a cocycle each.

    Returns the birth ranks, the death ranks (the largest int32 for none), and the
    cocycles' terms as three arrays: bar, simplex key, coefficient.
    """
    cdef Reduction work = Reduction()
    cdef vector[uint64_t] keys
    cdef vector[int32_t] bars, coefficients
    cdef int lower
    cdef size_t bar
    cdef int64_t i
    work.complex, work.prime, work.limit = complex, prime, limit
    with nogil:
        for lower in range(dimension + 1):
            work.reduce_dimension(lower)
        for bar in range(work.cocycles.size()):
            for i in range(work.cocycles[bar].start, work.cocycles[bar].stop):
                bars.push_back(bar)
                keys.push_back(work.stored[i].key)
                coefficients.push_back(work.stored[i].coefficient)
    return (copied(work.births.data(), work.births.size(), "int32"),
            copied(work.deaths.data(), work.deaths.size(), "int32"),
            copied(bars.data(), bars.size(), "int32"),
            copied(keys.data(), keys.size(), "uint64"),
            copied(coefficients.data(), coefficients.size(), "int32"))
