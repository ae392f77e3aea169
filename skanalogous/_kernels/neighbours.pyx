"""Exact nearest neighbours, in any number of columns.

Each point belongs to the *cell* of its nearest centre. Two bounds from below spare most distances.

- A whole cell is passed over if a plane across the line between two centres keeps it far enough.
- A query is its centre plus a, a point is its centre plus b, and s leads from the point's centre to
  the query's. Their squared distance is |s + a|² + |b|² - 2 s·b - 2 a·b. The two products are taken
  from directions in 16-bit integers, with a slack that covers all rounding.

What neither bound excludes is measured from its differences. So the result depends neither on the
centres nor on the processor. No square of a coordinate may pass 1e300.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, copysign, sqrt
from libc.stdint cimport int16_t, int32_t, int64_t, uint32_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .bits cimport euclidean_row, least_value, lowest_bit
from .interrupt cimport count_work

cdef extern from "screen.h" nogil:
    enum:
        PANEL
        TILE

    struct Panel:
        const int16_t* directions
        const float* lengths
        const float* offsets
        Py_ssize_t n_pairs
        int32_t slack

    struct Tile:
        const int16_t** directions
        const float* lengths
        const float* floors

    const int widest_screen
    void panel_products(int32_t*, const int16_t*, const int16_t*, Py_ssize_t, int32_t)
    bint screen(int, const Panel&, const Tile&, uint32_t*)
    double squared_distance(const double*, const double*, Py_ssize_t, bint)

# A squared distance, and whose it is.
ctypedef pair[double, int32_t] Neighbour

cdef enum:
    # The length of a direction. The product of two fits in 32 bits.
    UNIT = 32000
    # Queries of one cell that are answered together.
    GROUP = 256
    # In bytes. Panels start at a multiple of it.
    CACHE_LINE = 64

# The shares by which a bound gives way to rounding, in double and in single precision.
cdef double DOUBLE_ERROR = 1e-9, SINGLE_ERROR = 2e-6
# Below these, a square may have underflowed.
cdef double TINY_DOUBLE = 1e-290, TINY_SINGLE = 1e-30
# In the unit of a screen, all values lie between minus this and this.
cdef double BEYOND_ALL = 4

WIDEST_SCREEN = widest_screen


cdef inline double put_direction(
    int16_t* out, Py_ssize_t stride, const double* point, const double* origin, Py_ssize_t d
) noexcept nogil:
    """Writes its pairs of features so far apart, and returns what it was divided by."""
    cdef double length = sqrt(squared_distance(point, origin, d, False) + TINY_DOUBLE), value
    cdef double factor = UNIT / length
    cdef Py_ssize_t f
    for f in range(d):
        value = (point[f] - origin[f]) * factor
        out[(f >> 1) * stride + (f & 1)] = <int16_t>(value + copysign(0.5, value))
    return length


cdef inline bint is_before(Neighbour a, Neighbour b) noexcept nogil:
    return (a.first < b.first) | ((a.first == b.first) & (a.second < b.second))


cdef inline void replace_farthest(Neighbour* heap, Py_ssize_t size, Neighbour new) noexcept nogil:
    cdef Py_ssize_t place = 0, child = 1
    while child < size:
        child += is_before(heap[child], heap[min(child + 1, size - 1)])
        if not is_before(new, heap[child]):
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = new


def nearest_centres(const double[:, ::1] points, const double[:, ::1] centres,
                    double[:, ::1] leads=None):
    """Each point's. `leads[b, a]` is lowered to a bound on |x - a|² - |x - b|², for x in cell b."""
    cdef Py_ssize_t n_cells = centres.shape[0], d = centres.shape[1], i, cell, work_done = 0
    cdef const double[:, ::1] columns = np.ascontiguousarray(np.transpose(centres))
    cdef double[::1] distances = np.empty(n_cells)
    result = np.empty(points.shape[0], np.int32)
    cdef int32_t[::1] out = result
    cdef bint has_leads = leads is not None
    cdef double least, own, of_other = 1 - DOUBLE_ERROR
    cdef double* row = &distances[0]
    cdef double* lead
    with nogil:
        for i in range(points.shape[0]):
            euclidean_row(row, &points[i, 0], &columns[0, 0], n_cells, d, n_cells)
            least, cell = least_value(row, n_cells), 0
            while row[cell] > least:
                cell += 1
            out[i] = <int32_t>cell
            if has_leads:
                own, lead = (1 + DOUBLE_ERROR) * least * least + TINY_DOUBLE, &leads[cell, 0]
                for cell in range(n_cells):
                    lead[cell] = min(lead[cell], of_other * row[cell] * row[cell] - own)
            count_work(&work_done, 10 + n_cells * (d + 4) // 4)
    return result


@cython.final
cdef class Cells:
    """Points, sorted into the cells of some centres. Threads may ask it at the same time."""

    # Each point's cell.
    cdef readonly object cells
    cdef const double[:, ::1] points, centres
    cdef double[:, ::1] leads
    cdef bint by_blocks
    cdef int level
    cdef Py_ssize_t n_pairs
    # A cell has whole panels, so some places have no point. Those hold -1.
    cdef int64_t[::1] starts
    cdef int32_t[::1] members
    cdef int16_t[::1] directions
    cdef double[::1] lengths, radii

    def __cinit__(self, const double[:, ::1] points, const double[:, ::1] centres, bint by_blocks,
                  int level=WIDEST_SCREEN):
        """`by_blocks` asks for city-block distances, which are no less than Euclidean ones."""
        cdef Py_ssize_t n_cells = centres.shape[0], d = centres.shape[1], i, place, work_done = 0
        self.points, self.centres, self.by_blocks = points, centres, by_blocks
        self.level, self.n_pairs = min(level, widest_screen), (d + 1) // 2
        self.leads = np.full((n_cells, n_cells), np.inf)
        self.cells = nearest_centres(points, centres, self.leads)
        sizes = (np.bincount(self.cells, minlength=n_cells) + PANEL - 1) // PANEL * PANEL
        self.starts = np.append(0, np.cumsum(sizes, dtype=np.int64))
        self.members = np.full(sizes.sum(), -1, np.int32)
        directions = np.zeros(2 * self.n_pairs * sizes.sum() + CACHE_LINE, np.int16)
        self.directions = directions[-directions.ctypes.data % CACHE_LINE // 2 :]
        self.lengths, self.radii = np.zeros(sizes.sum()), np.zeros(n_cells)
        cdef const int32_t[::1] cells = self.cells
        cdef int64_t[::1] ends = np.array(self.starts)
        with nogil:
            for i in range(points.shape[0]):
                place = ends[cells[i]]
                ends[cells[i]] += 1
                self.members[place] = <int32_t>i
                self.lengths[place] = put_direction(
                    self.panel_at(place - place % PANEL) + 2 * (place % PANEL), 2 * PANEL,
                    &points[i, 0], &centres[cells[i], 0], d,
                )
                self.radii[cells[i]] = max(self.radii[cells[i]], self.lengths[place])
                count_work(&work_done, 50 + 2 * d)

    cdef inline int16_t* panel_at(self, Py_ssize_t place) noexcept nogil:
        return &self.directions[2 * self.n_pairs * place]

    def query(self, const double[:, ::1] queries, Py_ssize_t count):
        """For each, the distances to so many of the nearest points, ascending, and those points.

        Of tied points, the first come first. Also returns the work: how many pairs were screened,
        and how many measured. It is fastest where many of the queries share a cell.
        """
        cdef Py_ssize_t n = queries.shape[0], start = 0, stop
        homes_array = nearest_centres(queries, self.centres)
        cdef const int32_t[::1] homes = homes_array
        cdef const Py_ssize_t[::1] order = np.argsort(homes_array, kind="stable")
        cdef Search search = Search(self, queries, count)
        with nogil:
            while start < n:
                stop = start + 1
                while stop < min(n, start + GROUP) and homes[order[stop]] == homes[order[start]]:
                    stop += 1
                search.answer(&order[start], stop - start, homes[order[start]])
                start = stop
        work = search.n_screened, search.n_measured
        return np.asarray(search.distances), np.asarray(search.neighbours), work


@cython.final
cdef class Search:
    """One call of `Cells.query`. It answers a *group* at a time: queries with one *home* cell."""

    cdef Cells among
    cdef const double[:, ::1] queries
    cdef double[:, ::1] distances
    cdef Py_ssize_t[:, ::1] neighbours
    cdef Py_ssize_t d, count, n_screened, n_measured, work_done
    cdef int32_t slack
    # The group: its rows, their coordinates by feature, and a heap of neighbours for each.
    cdef const Py_ssize_t* rows
    cdef Py_ssize_t size
    cdef vector[double] columns
    cdef vector[Neighbour] heaps
    cdef vector[int16_t] directions, step
    cdef double[GROUP] from_home, from_centre
    # Those of the group that may have a neighbour in the cell at hand, and their tiles.
    cdef Py_ssize_t[GROUP] active
    cdef const int16_t* tile_directions[GROUP]
    cdef float[GROUP] tile_lengths, tile_floors
    cdef vector[Neighbour] cells

    def __cinit__(self, Cells among, const double[:, ::1] queries, Py_ssize_t count):
        cdef Py_ssize_t n = queries.shape[0], d = queries.shape[1], most = min(n, GROUP)
        self.among, self.queries, self.count, self.d = among, queries, count, d
        self.distances, self.neighbours = np.empty((n, count)), np.empty((n, count), np.intp)
        # Each direction is off by at most a half in every feature.
        self.slack = <int32_t>(UNIT * sqrt(d) + d / 4.0 + SINGLE_ERROR * UNIT * UNIT)
        self.columns.resize(most * d)
        self.heaps.resize(most * count)
        self.directions.resize(most * 2 * among.n_pairs)
        self.step.resize(2 * among.n_pairs)
        self.cells.resize(among.centres.shape[0])

    cdef inline double reach(self, Py_ssize_t query) noexcept nogil:
        """The square of the distance within which it still seeks."""
        return (1 + DOUBLE_ERROR) * self.heaps[query * self.count].first + TINY_DOUBLE

    cdef int answer(self, const Py_ssize_t* rows, Py_ssize_t size, int home) except -1 nogil:
        cdef const double* centre = &self.among.centres[home, 0]
        cdef Py_ssize_t i, f, n_pairs = self.among.n_pairs
        cdef double widest = 0, farthest = INFINITY, gap
        cdef Neighbour cell
        cdef Neighbour* heap
        self.rows, self.size = rows, size
        for i in range(size):
            self.from_home[i] = put_direction(
                &self.directions[2 * n_pairs * i], 2, &self.queries[rows[i], 0], centre, self.d
            )
            widest = max(widest, self.from_home[i])
            for f in range(self.d):
                self.columns[f * size + i] = self.queries[rows[i], f]
        for i in range(size * self.count):
            self.heaps[i] = Neighbour(INFINITY, 0)
        for i in range(<Py_ssize_t>self.cells.size()):
            gap = squared_distance(centre, &self.among.centres[i, 0], self.d, False)
            self.cells[i] = Neighbour(gap + TINY_DOUBLE, <int32_t>i)
        sort(self.cells.begin(), self.cells.end())
        for cell in self.cells:
            # No query is nearer to another centre than to its own.
            gap = self.among.leads[cell.second, home] - DOUBLE_ERROR * widest * widest
            if gap <= 2 * sqrt(cell.first) * farthest and gap < INFINITY:
                self.visit(cell.second, home, sqrt(cell.first), widest)
                farthest = 0
                for i in range(size):
                    farthest = max(farthest, self.reach(i))
                farthest = sqrt(farthest)
            count_work(&self.work_done, 50 + self.d)
        for i in range(size):
            heap = &self.heaps[i * self.count]
            sort(heap, heap + self.count)
            for f in range(self.count):
                self.distances[rows[i], f] = sqrt(heap[f].first)
                self.neighbours[rows[i], f] = heap[f].second
            count_work(&self.work_done, 30 * self.count)
        return 0

    cdef inline float floor_of(self, Py_ssize_t query, double unit) noexcept nogil:
        cdef double square = (1 - DOUBLE_ERROR) * self.from_centre[query] * self.from_centre[query]
        return <float>max((square - self.reach(query)) * unit * unit / 2 - TINY_SINGLE, -BEYOND_ALL)

    cdef Py_ssize_t make_tiles(self, double lead, double apart, double unit) noexcept nogil:
        """Of the queries that the plane between the two centres does not keep away. How many."""
        cdef Py_ssize_t i, n_active = 0
        cdef double gap
        for i in range(self.size):
            gap = (lead + (1 - DOUBLE_ERROR) * self.from_centre[i] * self.from_centre[i]
                   - (1 + DOUBLE_ERROR) * self.from_home[i] * self.from_home[i]) / (2 * apart)
            if gap <= 0 or gap * gap <= self.reach(i):
                self.active[n_active] = i
                self.tile_directions[n_active] = &self.directions[2 * self.among.n_pairs * i]
                self.tile_lengths[n_active] = <float>(unit * self.from_home[i])
                self.tile_floors[n_active] = self.floor_of(i, unit)
                n_active += 1
        for i in range(n_active, (n_active + TILE - 1) // TILE * TILE):
            self.tile_directions[i] = self.directions.data()
            self.tile_lengths[i], self.tile_floors[i] = 0, <float>BEYOND_ALL
        return n_active

    cdef int visit(self, int cell, int home, double apart, double widest) except -1 nogil:
        """The two centres are so far `apart`, and no query is farther than `widest` from home."""
        cdef const double* centre = &self.among.centres[cell, 0]
        cdef double unit = 1 / (widest + apart + self.among.radii[cell]), length
        cdef double per_product = 1.0 / UNIT / UNIT, of_square = (1 - SINGLE_ERROR) / 2
        cdef Py_ssize_t n_active, place, number, first, i, j
        cdef int32_t[PANEL] products
        cdef float[PANEL] lengths, offsets
        cdef uint32_t[TILE] masks
        cdef Panel panel
        cdef Tile tile
        euclidean_row(self.from_centre, centre, self.columns.data(), self.size, self.d, self.size)
        n_active = self.make_tiles(self.among.leads[cell, home], apart, unit)
        count_work(&self.work_done, self.size * (self.d + 8) // 4)
        if not n_active:
            return 0
        put_direction(self.step.data(), 2, &self.among.centres[home, 0], centre, self.d)
        panel.lengths, panel.offsets = lengths, offsets
        panel.n_pairs, panel.slack = self.among.n_pairs, self.slack
        place = self.among.starts[cell]
        while place < self.among.starts[cell + 1]:
            panel.directions = self.among.panel_at(place)
            panel_products(products, panel.directions, self.step.data(), panel.n_pairs, self.slack)
            for j in range(PANEL):
                length = unit * self.among.lengths[place + j]
                lengths[j] = <float>(length * per_product)
                offsets[j] = <float>(
                    length * (of_square * length - unit * apart * per_product * products[j])
                    - TINY_DOUBLE * unit * unit
                )
            for number in range((n_active + TILE - 1) // TILE):
                first = number * TILE
                tile.directions = &self.tile_directions[first]
                tile.lengths, tile.floors = &self.tile_lengths[first], &self.tile_floors[first]
                if screen(self.among.level, panel, tile, masks):
                    for i in range(TILE):
                        if masks[i]:
                            self.measure(first + i, place, masks[i], unit)
            self.n_screened += n_active * PANEL
            count_work(&self.work_done, 50 + n_active * (self.d + 8) // 2)
            place += PANEL
        return 0

    cdef int measure(
        self, Py_ssize_t slot, Py_ssize_t place, uint32_t mask, double unit
    ) except -1 nogil:
        """From the query in a slot of the tiles to those points of a panel that have a bit."""
        cdef Py_ssize_t query = self.active[slot]
        cdef const double* point = &self.queries[self.rows[query], 0]
        cdef Neighbour* heap = &self.heaps[query * self.count]
        cdef Neighbour met
        while mask:
            met.second = self.among.members[place + lowest_bit(mask)]
            if met.second < 0:
                break
            mask &= mask - 1
            met.first = squared_distance(
                point, &self.among.points[met.second, 0], self.d, self.among.by_blocks
            )
            if is_before(met, heap[0]):
                replace_farthest(heap, self.count, met)
            self.n_measured += 1
            count_work(&self.work_done, 30 + self.d // 2)
        self.tile_floors[slot] = self.floor_of(query, unit)
        return 0
