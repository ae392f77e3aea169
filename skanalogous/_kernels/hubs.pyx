"""A coarse view of a growing graph, which proves most links connected in constant time.

Each point is in the *cell* of its nearest *hub*. A link lies in the cells that both ends of its
edge touch. It is connected if those cells are covered by hubs that are in the link and connected
to each other, where a hub *covers* a cell if it is adjacent to all of it.

That fails for short edges. So the points are also labelled cell by cell, with near cells together,
and a short edge's link then lies in a few words of a row of bits.
"""

import numpy as np

cimport cython
from libc.float cimport DBL_MAX

from .bits cimport pair_index
from .interrupt cimport count_work


def farthest_hubs(const double[::1] condensed, Py_ssize_t n):
    """The hubs, each the point farthest from the earlier ones; each point's cell; and each hub's
    distance from the earlier ones.
    """
    cdef Py_ssize_t n_cells = min(n, MAX_CELLS), point, cell, farthest = 0, work_done = 0
    cdef int32_t[::1] hubs = np.empty(n_cells, np.int32), cells = np.zeros(n, np.int32)
    cdef double[::1] nearest = np.full(n, DBL_MAX), gaps = np.empty(n_cells)
    cdef double distance
    with nogil:
        for cell in range(n_cells):
            hubs[cell], gaps[cell] = farthest, nearest[farthest]
            cells[farthest], nearest[farthest] = cell, -1
            for point in range(n):
                if nearest[point] >= 0:
                    distance = condensed[pair_index(hubs[cell], point, n)]
                    if distance < nearest[point]:
                        nearest[point], cells[point] = distance, cell
            for point in range(n):
                if nearest[point] > nearest[farthest]:
                    farthest = point
            count_work(&work_done, 10 * n)
    return np.asarray(hubs), np.asarray(cells), np.asarray(gaps)


@cython.final
cdef class Hubs:
    """Serves one reduction."""

    def __cinit__(self, vertices, const int32_t[::1] cell_of, Py_ssize_t n_cells):
        """For each label, its point and its cell. A cell is a run of labels, its hub first.

        The last points may have no cell, if they will have no edge.
        """
        cdef Py_ssize_t n = cell_of.shape[0], label, hub, cell
        self.vertices, self.n_cells = vertices, n_cells
        self.annotation_ids = np.zeros((n_cells, n), np.int32)
        with nogil:
            self.outlooks.resize(n)
            self.n_missing.resize(n_cells * n_cells)
            for label in range(n):
                self.cell_of.push_back(cell_of[label])
                if not self.cells[cell_of[label]].stop:
                    self.cells[cell_of[label]].start = label
                self.cells[cell_of[label]].stop = label + 1
            for hub in range(n_cells):
                for cell in range(n_cells):
                    self.n_missing[hub * n_cells + cell] = (
                        self.cells[cell].stop - self.cells[cell].start)
                self.join_hub(hub, self.cells[hub].start, 0)

    cdef void join_hub(self, int hub, int vertex, int32_t annotation_id) noexcept nogil:
        cdef int cell = self.cell_of[vertex]
        if annotation_id:
            self.annotation_ids[hub, vertex] = annotation_id
        set_bit(self.outlooks[vertex].hubs, hub)
        if vertex == self.cells[cell].start:
            set_bit(self.cells[hub].hubs, cell)
        self.n_missing[hub * self.n_cells + cell] -= 1
        if not self.n_missing[hub * self.n_cells + cell]:
            set_bit(self.cells[hub].covers, cell)
            set_bit(self.cells[cell].covered_by, hub)
