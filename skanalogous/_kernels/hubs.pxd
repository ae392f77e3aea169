cimport cython
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .bits cimport first_bit, first_common, first_of_three, lowest_bit, set_bit, word, words_for

cdef enum:
    MAX_CELLS = 256
    CELL_WORDS = 4

cdef struct Outlook:
    # The hubs that a vertex is adjacent to, and the cells in which it has a neighbour.
    word[CELL_WORDS] hubs
    word[CELL_WORDS] cells

cdef struct Cell:
    # Its range of labels, which begins with its hub.
    Py_ssize_t start
    Py_ssize_t stop
    # The hubs that this cell's hub is adjacent to, the cells that it covers, and the hubs that
    # cover this cell.
    word[CELL_WORDS] hubs
    word[CELL_WORDS] covers
    word[CELL_WORDS] covered_by


@cython.final
cdef class Hubs:
    cdef readonly object vertices
    cdef Py_ssize_t n_cells
    cdef vector[Outlook] outlooks
    cdef Cell[MAX_CELLS] cells
    cdef vector[unsigned char] cell_of
    # For each hub and cell, the members that the hub is not yet adjacent to.
    cdef vector[int32_t] n_missing
    # For each hub and vertex, a copy of the id of the edge from the hub. It stays in the cache.
    cdef int32_t[:, ::1] annotation_ids

    cdef void join_hub(self, int hub, int vertex, int32_t annotation_id) noexcept nogil

    cdef inline void add_edge(self, int u, int v, int32_t forth, int32_t back) noexcept nogil:
        """With the ids of its annotations from u to v, and from v to u."""
        cdef int cell_of_u = self.cell_of[u], cell_of_v = self.cell_of[v]
        set_bit(self.outlooks[u].cells, cell_of_v)
        set_bit(self.outlooks[v].cells, cell_of_u)
        if u == self.cells[cell_of_u].start:
            self.join_hub(cell_of_u, v, forth)
        if v == self.cells[cell_of_v].start:
            self.join_hub(cell_of_v, u, back)

    cdef inline int hub_in_link(self, int u, int v) noexcept nogil:
        """The first hub in the link of an edge that is still to be added, or -1."""
        return first_common(self.outlooks[u].hubs, self.outlooks[v].hubs, CELL_WORDS)

    cdef inline bint proves_connected(self, int u, int v, int hub) noexcept nogil:
        """From a hub in the link. False says nothing."""
        cdef word[CELL_WORDS] in_link, reached, uncovered
        cdef word any_uncovered
        cdef int i
        for i in range(CELL_WORDS):
            in_link[i] = self.outlooks[u].hubs[i] & self.outlooks[v].hubs[i]
            uncovered[i] = self.outlooks[u].cells[i] & self.outlooks[v].cells[i]
            reached[i] = 0
        while hub >= 0:
            any_uncovered = 0
            for i in range(CELL_WORDS):
                reached[i] |= self.cells[hub].hubs[i]
                uncovered[i] &= ~self.cells[hub].covers[i]
                any_uncovered |= uncovered[i]
            if not any_uncovered:
                return True
            i = first_bit(uncovered, CELL_WORDS)
            hub = first_of_three(in_link, reached, self.cells[i].covered_by, CELL_WORDS)
        return False

    cdef inline void find_words_of_link(
        self, int u, int v, Py_ssize_t* start, Py_ssize_t* stop
    ) noexcept nogil:
        """The range of words, in a row of bits, outside which u and v share no neighbour."""
        cdef int i, cell
        cdef word shared
        start[0], stop[0] = self.cell_of.size(), 0
        for i in range(CELL_WORDS):
            shared = self.outlooks[u].cells[i] & self.outlooks[v].cells[i]
            while shared:
                cell = 64 * i + lowest_bit(shared)
                shared &= shared - 1
                start[0] = min(start[0], self.cells[cell].start)
                stop[0] = max(stop[0], self.cells[cell].stop)
        stop[0] = words_for(stop[0])
        start[0] = min(start[0] >> 6, stop[0])
