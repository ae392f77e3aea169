"""A sparse graph as sorted lists of neighbours: its shortest paths, and its Rips H1."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport lower_bound, pop_heap, push_heap
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .bits cimport join_components
from .generators cimport Generators
from .interrupt cimport count_work

cdef enum:
    # A list is walked for at most this many steps, and else bisected.
    FEW_STEPS = 16
    NOT_ENTERED = -1

# Minus a distance, and the vertex that it reaches.
ctypedef pair[double, int32_t] Arrival

cdef struct Walk:
    # Places in the lists of two vertices, and their ends. The first list is the shorter.
    int64_t first
    int64_t first_stop
    int64_t second
    int64_t second_stop


cdef inline int arrive(vector[Arrival]& queue, vector[int32_t]& reached, double* distances,
                       int32_t vertex, double distance) except -1 nogil:
    if distance < distances[vertex]:
        if distances[vertex] == INFINITY:
            reached.push_back(vertex)
        distances[vertex] = distance
        queue.push_back(Arrival(-distance, vertex))
        push_heap(queue.begin(), queue.end())
    return 0


@cython.final
cdef class Adjacency:
    """Of a symmetric CSR array with sorted indices and no diagonal. Entries go by their place."""

    cdef const int64_t[::1] starts
    cdef const int32_t[::1] heads
    cdef const double[::1] lengths

    def __cinit__(self, graph):
        self.starts = np.ascontiguousarray(graph.indptr, np.int64)
        self.heads = np.ascontiguousarray(graph.indices, np.int32)
        self.lengths = np.ascontiguousarray(graph.data, np.float64)

    cdef inline int64_t degree(self, int32_t u) noexcept nogil:
        return self.starts[u + 1] - self.starts[u]

    cdef inline int64_t seek(self, int64_t place, int64_t stop, int32_t head) noexcept nogil:
        """The first place before `stop` whose head is no lower, or else `stop`."""
        cdef const int32_t* rest
        if place + FEW_STEPS < stop and self.heads[place + FEW_STEPS] < head:
            rest = &self.heads[place]
            return place + (lower_bound(rest, rest + (stop - place), head) - rest)
        while place < stop and self.heads[place] < head:
            place += 1
        return place

    cdef inline int64_t place_of(self, int32_t u, int32_t v) noexcept nogil:
        """-1 where there is no such edge."""
        cdef int64_t stop = self.starts[u + 1], place = self.seek(self.starts[u], stop, v)
        return place if place < stop and self.heads[place] == v else -1

    cdef inline Walk walk(self, int32_t u, int32_t v) noexcept nogil:
        return Walk(self.starts[u], self.starts[u + 1], self.starts[v], self.starts[v + 1])

    cdef inline bint reaches_common(self, Walk* walk) noexcept nogil:
        """Go on to the next common neighbour, unless the walk stands at one."""
        while walk.first < walk.first_stop:
            walk.second = self.seek(walk.second, walk.second_stop, self.heads[walk.first])
            if walk.second == walk.second_stop:
                return False
            if self.heads[walk.second] == self.heads[walk.first]:
                return True
            walk.first += 1
        return False

    def longest_edges(self, const int32_t[:, ::1] simplices):
        """Of each simplex, or inf if one is missing. A vertex is at 0 from itself."""
        result = np.zeros(simplices.shape[0])
        cdef double[::1] out = result
        cdef Py_ssize_t i, j, k, work_done = 0
        cdef int64_t place
        with nogil:
            for i in range(simplices.shape[0]):
                for j in range(simplices.shape[1]):
                    for k in range(j):
                        if simplices[i, k] != simplices[i, j]:
                            place = self.place_of(simplices[i, k], simplices[i, j])
                            out[i] = INFINITY if place < 0 else max(out[i], self.lengths[place])
                count_work(&work_done, 20 * simplices.shape[1])
        return result

    def count_common(self, const int32_t[:, ::1] edges):
        """How many neighbours the two ends of each edge share."""
        result = np.zeros(edges.shape[0], np.int32)
        cdef int32_t[::1] out = result
        cdef Py_ssize_t i, work_done = 0
        cdef int32_t u, v
        cdef Walk walk
        with nogil:
            for i in range(edges.shape[0]):
                u, v = edges[i, 0], edges[i, 1]
                if self.degree(u) > self.degree(v):
                    u, v = v, u
                walk = self.walk(u, v)
                while self.reaches_common(&walk):
                    out[i] += 1
                    walk.first += 1
                count_work(&work_done, 20 + 10 * self.degree(u))
        return result

    def path_lengths(self, const int32_t[::1] sources, const int32_t[:, :] targets):
        """From each source to those in its row of `targets`. Its search ends at the last one."""
        result = np.empty((targets.shape[0], targets.shape[1]))
        cdef double[:, ::1] out = result
        cdef double[::1] distances = np.full(self.starts.shape[0] - 1, INFINITY)
        cdef vector[Arrival] queue
        cdef vector[int32_t] reached
        cdef Py_ssize_t i, j, work_done = 0
        cdef int32_t vertex
        with nogil:
            for i in range(targets.shape[0]):
                arrive(queue, reached, &distances[0], sources[i], 0)
                for j in range(targets.shape[1]):
                    while not queue.empty() and -queue.front().first < distances[targets[i, j]]:
                        count_work(&work_done, self.settle_nearest(queue, reached, &distances[0]))
                    out[i, j] = distances[targets[i, j]]
                for vertex in reached:
                    distances[vertex] = INFINITY
                queue.clear()
                reached.clear()
                count_work(&work_done, 5 * targets.shape[1])
        return result

    cdef Py_ssize_t settle_nearest(self, vector[Arrival]& queue, vector[int32_t]& reached,
                                   double* distances) except -1 nogil:
        """A step of Dijkstra's search. Returns its work."""
        cdef double distance = -queue.front().first
        cdef int32_t u = queue.front().second
        cdef int64_t place
        pop_heap(queue.begin(), queue.end())
        queue.pop_back()
        if distance == distances[u]:
            for place in range(self.starts[u], self.starts[u + 1]):
                arrive(queue, reached, distances, self.heads[place], distance + self.lengths[place])
        return 50 + 5 * self.degree(u)


@cython.final
cdef class ListReduction:
    """What `RipsReduction` does, with the same annotations, in memory linear in the edges."""

    cdef readonly Generators generators
    cdef Adjacency graph
    # For each entry, its annotation from its row to its head: as it entered, and as last read.
    cdef vector[int32_t] entered, latest
    # For each vertex, how many of its entries in `latest` are not zero.
    cdef vector[int32_t] n_marked
    cdef vector[int32_t] parent
    cdef Py_ssize_t work_done

    def __cinit__(self, Adjacency graph, int prime):
        cdef Py_ssize_t i, n = graph.starts.shape[0] - 1
        self.graph, self.generators = graph, Generators(prime)
        self.entered.resize(graph.heads.shape[0])
        self.latest.resize(graph.heads.shape[0], NOT_ENTERED)
        self.n_marked.resize(n)
        for i in range(n):
            self.parent.push_back(i)

    cdef inline int32_t annotation(self, int32_t u, int64_t place) except -1 nogil:
        if self.latest[place]:
            self.latest[place] = self.generators.current(self.latest[place])
            self.n_marked[u] -= not self.latest[place]
        return self.latest[place]

    cdef int32_t annotate(self, int32_t u, int32_t v) except -1 nogil:
        """The class of the detours from u to v, once its triangles have made them equal."""
        cdef bint is_turned = self.graph.degree(u) > self.graph.degree(v)
        cdef Walk walk = self.graph.walk(v, u) if is_turned else self.graph.walk(u, v)
        cdef int32_t detour = NOT_ENTERED, other
        self.work_done += 10 * (walk.first_stop - walk.first)
        while self.graph.reaches_common(&walk):
            if self.latest[walk.first] != NOT_ENTERED and self.latest[walk.second] != NOT_ENTERED:
                if not self.generators.n_alive or not self.n_marked[u] | self.n_marked[v]:
                    return 0
                other = self.annotation(v, walk.first if is_turned else walk.second)
                other = self.generators.add(
                    self.annotation(u, walk.second if is_turned else walk.first),
                    self.generators.negate(other))
                if detour == NOT_ENTERED:
                    detour = other
                elif other != detour:
                    detour = self.generators.equate(detour, other)
            walk.first += 1
        if detour != NOT_ENTERED:
            return detour
        return 0 if join_components(self.parent.data(), u, v) else self.generators.create()

    cdef inline void enter(self, int32_t u, int32_t v, int32_t annotation_id) noexcept nogil:
        cdef int64_t place = self.graph.place_of(u, v)
        self.entered[place] = self.latest[place] = annotation_id
        self.n_marked[u] += annotation_id != 0

    def feed(self, const int32_t[:, ::1] edges, const double[::1] values):
        """Edges of the graph, in order, each from its lower end."""
        cdef Py_ssize_t i
        cdef int32_t annotation_id
        with nogil:
            for i in range(edges.shape[0]):
                self.generators.advance(values[i])
                annotation_id = self.annotate(edges[i, 0], edges[i, 1])
                self.enter(edges[i, 0], edges[i, 1], annotation_id)
                self.enter(edges[i, 1], edges[i, 0], self.generators.negate(annotation_id))
                self.generators.stored[annotation_id].is_in_use = True
                count_work(&self.work_done, 100)

    def signed_ids(self, const int32_t[:, ::1] edges):
        """A negative id stands for minus that annotation. A pair that is no edge has 0."""
        result = np.zeros(edges.shape[0], np.int32)
        cdef int32_t[::1] out = result
        cdef Py_ssize_t i, work_done = 0
        cdef int32_t u, v
        cdef int64_t place
        with nogil:
            for i in range(edges.shape[0]):
                u, v = edges[i, 0], edges[i, 1]
                place = self.graph.place_of(min(u, v), max(u, v))
                if place >= 0:
                    out[i] = self.entered[place] * (1 if u < v else -1)
                count_work(&work_done, 30)
        return result
