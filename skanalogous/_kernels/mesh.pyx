"""Makes a 2-cycle a clean surface, by moves through tetrahedra, which keep its class.

On a closed surface, the triangles at each vertex form one *umbrella*: a cone over a simple loop,
its rim. A vertex's *defect* is the number of independent rims beyond the first. The one move
here replaces an umbrella by the fan from a vertex of its rim.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t
from libcpp.vector cimport vector

from .arrays cimport copied
from .bits cimport has_bit, join_components, word
from .interrupt cimport count_work

cdef enum:
    MAX_RIMS_TRIED = 16

cdef struct Corner:
    # In the list of the vertex v, the triangle oriented v, low, high.
    int32_t low
    int32_t high
    uint32_t coefficient


@cython.final
cdef class Mesh:
    """A 2-cycle on the vertices 0 to n - 1, in a complex of witnessed cliques.

    `graph` has each vertex's neighbours as bits, and `sees` its witnesses. Either may be None.
    """

    cdef uint32_t prime
    cdef const word[:, ::1] graph, sees
    cdef bint has_graph, needs_witness
    cdef Py_ssize_t n_triangles, work_done
    cdef vector[vector[Corner]] corners
    cdef vector[int32_t] rim, forest

    def __cinit__(self, Py_ssize_t n, const int32_t[:, ::1] triangles,
                  const int64_t[::1] coefficients, uint32_t prime, graph, sees):
        cdef Py_ssize_t i
        self.prime, self.has_graph, self.needs_witness = prime, graph is not None, sees is not None
        if self.has_graph:
            self.graph = graph
        if self.needs_witness:
            self.sees = sees
        with nogil:
            self.corners.resize(n)
            self.forest.resize(n)
            for i in range(triangles.shape[0]):
                self.add(triangles[i, 0], triangles[i, 1], triangles[i, 2], coefficients[i])

    cdef int add(self, int a, int b, int c, uint32_t amount) except -1 nogil:
        self.n_triangles += self.add_corner(a, b, c, amount)
        self.add_corner(b, c, a, amount)
        self.add_corner(c, a, b, amount)
        return 0

    cdef int add_corner(self, int vertex, int x, int y, uint32_t amount) except -2 nogil:
        """Returns the change in the number of corners."""
        cdef vector[Corner]* corners = &self.corners[vertex]
        cdef Corner* corner
        cdef size_t i
        if x > y:
            x, y, amount = y, x, self.prime - amount
        count_work(&self.work_done, 10 + corners.size())
        for i in range(corners.size()):
            corner = corners.data() + i
            if corner.low == x and corner.high == y:
                corner.coefficient = (corner.coefficient + amount) % self.prime
                if corner.coefficient:
                    return 0
                corner[0] = corners.back()
                corners.pop_back()
                return -1
        corners.push_back(Corner(x, y, amount))
        return 1

    cdef int defect(self, int vertex) noexcept nogil:
        cdef const Corner* corners = self.corners[vertex].data()
        cdef size_t i, size = self.corners[vertex].size()
        cdef int n_rims = 0
        for i in range(size):
            self.forest[corners[i].low] = corners[i].low
            self.forest[corners[i].high] = corners[i].high
        for i in range(size):
            n_rims += not join_components(self.forest.data(), corners[i].low, corners[i].high)
        self.work_done += 10 * size
        return max(n_rims - 1, 0)

    cdef int defect_of_umbrella(self, int vertex) noexcept nogil:
        cdef int total = self.defect(vertex)
        cdef size_t i
        for i in range(self.rim.size()):
            total += self.defect(self.rim[i])
        return total

    cdef uint32_t find_rim(self, int vertex, size_t start) except 0 nogil:
        """Walk on from one corner until a loop closes. Returns its last step's coefficient.

        The chain is a cycle, so no walk comes to a dead end.
        """
        cdef const Corner* corners = self.corners[vertex].data()
        cdef size_t i = start, size = self.corners[vertex].size(), place, k
        cdef int here = corners[i].low, there
        self.rim.clear()
        while True:
            self.rim.push_back(here)
            there = corners[i].low + corners[i].high - here
            self.work_done += 2 * size
            for place in range(self.rim.size()):
                if self.rim[place] == there:
                    for k in range(place, self.rim.size()):
                        self.rim[k - place] = self.rim[k]
                    self.rim.resize(self.rim.size() - place)
                    if here == corners[i].low:
                        return corners[i].coefficient
                    return self.prime - corners[i].coefficient
            here, i = there, (i + 1) % size
            while corners[i].low != here and corners[i].high != here:
                i = (i + 1) % size

    cdef bint has_tetrahedra(self, int vertex, int apex) noexcept nogil:
        """Whether the complex fills the space between the umbrella and the fan from `apex`."""
        cdef size_t i, size = self.rim.size()
        cdef Py_ssize_t k
        cdef int x, y
        for i in range(size):
            x, y = self.rim[i], self.rim[(i + 1) % size]
            if self.has_graph and not has_bit(&self.graph[apex, 0], x):
                return False
            if self.needs_witness:
                for k in range(self.sees.shape[1]):
                    if (self.sees[vertex, k] & self.sees[apex, k]
                            & self.sees[x, k] & self.sees[y, k]):
                        break
                else:
                    return False
        return True

    cdef int move(self, int vertex, int apex, uint32_t amount) except -1 nogil:
        cdef size_t i, size = self.rim.size()
        cdef int x, y
        for i in range(size):
            x, y = self.rim[i], self.rim[(i + 1) % size]
            self.add(vertex, x, y, self.prime - amount)
            if apex != x and apex != y:
                self.add(apex, x, y, amount)
        return 0

    cdef bint improve(self, int vertex) except -1 nogil:
        """Make a move that lowers the total defect, or keeps it and saves triangles."""
        cdef size_t start, i
        cdef Py_ssize_t n_triangles = self.n_triangles
        cdef uint32_t amount
        cdef int before, after
        cdef size_t n_starts = self.corners[vertex].size()
        if not self.defect(vertex):
            n_starts = min(n_starts, <size_t>1)
        for start in range(min(n_starts, <size_t>MAX_RIMS_TRIED)):
            amount = self.find_rim(vertex, start)
            before = self.defect_of_umbrella(vertex)
            for i in range(self.rim.size()):
                if self.has_tetrahedra(vertex, self.rim[i]):
                    self.move(vertex, self.rim[i], amount)
                    after = self.defect_of_umbrella(vertex)
                    if after < before or after == before and self.n_triangles < n_triangles:
                        return True
                    self.move(vertex, self.rim[i], self.prime - amount)
        return False

    def simplify(self, bint coarsen):
        """Work on the vertices with a defect, or with `coarsen` on all, until none can move."""
        cdef bint has_moved = True
        cdef size_t vertex
        with nogil:
            while has_moved:
                has_moved = False
                for vertex in range(self.corners.size()):
                    if coarsen or self.defect(vertex):
                        has_moved |= self.improve(vertex)

    def chain(self):
        """Rows of three ascending vertices and a coefficient."""
        cdef vector[int32_t] rows
        cdef Corner corner
        cdef int vertex
        cdef size_t i
        with nogil:
            for vertex in range(<int>self.corners.size()):
                for i in range(self.corners[vertex].size()):
                    corner = self.corners[vertex][i]
                    if vertex < corner.low:
                        rows.push_back(vertex)
                        rows.push_back(corner.low)
                        rows.push_back(corner.high)
                        rows.push_back(corner.coefficient)
        return copied(rows.data(), rows.size(), "int32").reshape(-1, 4)
