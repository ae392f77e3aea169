"""Feeds a graph's edges to a sweep so that the shortest loops through a vertex come first."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport pop_heap, push_heap
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .arrays cimport copied
from .interrupt cimport count_work
from .sweep cimport Annotations, Sweep

ctypedef pair[double, int64_t] Event


cdef inline int push(vector[Event]& queue, double priority, int64_t item) except -1 nogil:
    # Cython declares priority_queue.push without `except +`, so a failure there would abort.
    queue.push_back(Event(priority, item))
    push_heap(queue.begin(), queue.end())
    return 0


@cython.final
cdef class Graph:
    """Adjacency lists that keep the edges' order, so that any prefix is a subgraph."""

    cdef const int32_t[:, ::1] edges
    cdef const double[::1] lengths
    cdef vector[int64_t] starts, incident

    def __cinit__(self, Py_ssize_t n, const int32_t[:, ::1] edges, const double[::1] lengths):
        cdef Py_ssize_t i, end, work_done = 0
        self.edges, self.lengths = edges, lengths
        with nogil:
            self.starts.resize(n + 2)
            self.incident.resize(2 * edges.shape[0])
            for i in range(edges.shape[0]):
                for end in range(2):
                    self.starts[edges[i, end] + 2] += 1
            for i in range(n):
                self.starts[i + 2] += self.starts[i + 1]
            for i in range(edges.shape[0]):
                for end in range(2):
                    self.incident[self.starts[edges[i, end] + 1]] = i
                    self.starts[edges[i, end] + 1] += 1
                count_work(&work_done, 20)
            self.starts.pop_back()

    def search(self, int32_t root, int64_t n_edges, double toll, Sweep sweep, Annotations first,
               Annotations second):
        """Feed edges to the sweep until it reaches its goal, and return the independent ones.

        Only the first `n_edges` edges count, each `toll` longer than its length. An edge of
        the shortest-path tree comes at its far end's distance, and any other at half the
        length of the loop that it closes. Other components follow the root's.
        """
        cdef Py_ssize_t n = self.starts.size() - 1, next_root = 0, work_done = 0
        cdef vector[Event] queue
        cdef vector[double] distance
        cdef vector[int64_t] arrival, order
        cdef vector[char] settled
        cdef int64_t item, edge, i
        cdef int32_t other
        cdef double through
        cdef Sweep scout = sweep.untracked_copy()
        cdef vector[int32_t] ends
        with nogil:
            distance.resize(n, INFINITY)
            arrival.resize(n, -1)
            settled.resize(n)
            next_root, distance[root] = 0, 0
            push(queue, 0, root)
            while not scout.n_reached:
                if queue.empty():
                    while next_root < n and settled[next_root]:
                        next_root += 1
                    if next_root == n:
                        break
                    distance[next_root] = 0
                    push(queue, 0, next_root)
                # Events are vertices, or edges written as negative numbers.
                item = queue.front().second
                pop_heap(queue.begin(), queue.end())
                queue.pop_back()
                if item >= 0 and settled[item]:
                    continue
                edge = -1 - item if item < 0 else arrival[item]
                if edge >= 0 and scout.add_simplex(&self.edges[edge, 0], 2, edge, 0, first, second):
                    order.push_back(edge)
                if item >= 0:
                    settled[item] = True
                    for i in range(self.starts[item], self.starts[item + 1]):
                        edge = self.incident[i]
                        if edge >= n_edges:
                            break
                        other = self.edges[edge, 0] + self.edges[edge, 1] - item
                        through = distance[item] + self.lengths[edge] + toll
                        if settled[other]:
                            if edge != arrival[item] and not scout.spans_edge(
                                item, other, edge, first, second
                            ):
                                push(queue, -(through + distance[other]) / 2, -1 - edge)
                        elif through < distance[other]:
                            distance[other], arrival[other] = through, edge
                            push(queue, -through, other)
                        work_done += 50
                count_work(&work_done, 100)
            for i in range(<int64_t>order.size()):
                sweep.add_simplex(&self.edges[order[i], 0], 2, order[i], 0, first, second)
                ends.push_back(self.edges[order[i], 0])
                ends.push_back(self.edges[order[i], 1])
        return copied(ends.data(), ends.size(), "int32").reshape(-1, 2)
