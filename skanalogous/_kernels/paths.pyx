"""Feeds a graph's edges to a sweep so that the shortest loops through a vertex come first."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint32_t
from libcpp.algorithm cimport lower_bound, pop_heap, push_heap, upper_bound
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .arrays cimport copied
from .interrupt cimport count_work
from .sweep cimport Annotations, Sweep

# A prime above any number of vertices, so that its multiples shuffle a list.
cdef int64_t SCATTER = 2654435761

ctypedef pair[double, int64_t] Event

cdef enum:
    SETTLED = 1
    WAITING = 2


cdef inline int push(vector[Event]& queue, double priority, int64_t item) except -1 nogil:
    # Cython declares priority_queue.push without `except +`, so a failure there would abort.
    queue.push_back(Event(priority, item))
    push_heap(queue.begin(), queue.end())
    return 0


@cython.final
cdef class Graph:
    """Adjacency lists that keep the sorted edges' order, so that any prefix is a subgraph.

    An edge's length is its value, counted from the lowest where that is negative, and a share
    `toll` of the longest.
    """

    cdef const int32_t[:, ::1] edges
    cdef const double[::1] values
    cdef double toll
    cdef vector[int64_t] starts, incident

    def __cinit__(self, Py_ssize_t n, const int32_t[:, ::1] edges, const double[::1] values,
                  double toll):
        cdef Py_ssize_t i, end, work_done = 0
        self.edges, self.values, self.toll = edges, values, toll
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

    def bar_loop(self, int32_t bar, int32_t root, uint32_t prime, const double[::1] births,
                 const double[::1] deaths, Annotations annotations):
        """`search` at a bar's birth, for that bar modulo those at lower positions and the dead."""
        cdef int32_t n = self.starts.size() - 1, n_bars = births.shape[0], goal = n + n_bars, other
        cdef Sweep sweep = Sweep(prime, n, goal, 1 + n_bars, goal, goal + 1)
        cdef Annotations counted = annotations.copy()
        for other in range(n_bars):
            counted.columns[other] = -1
            if other >= bar and births[other] <= births[bar] < deaths[other]:
                counted.columns[other] = goal + 1 + other
        sweep.impose({goal: prime - 1, goal + 1 + bar: 1})
        return self.search(births[bar], bar, root, sweep, counted, None)

    def search(self, double at, int32_t bar, int32_t root, Sweep sweep, Annotations first,
               Annotations second):
        """The sweep's `goal_chain` among the edges up to `at`, and whether it is one loop through
        the root.

        Unless it is given, the root is an end of an edge that enters at `at`: if possible, of one
        whose `first` annotation has `bar`.
        """
        cdef const double* values = &self.values[0]
        cdef Py_ssize_t n_edges = upper_bound(values, values + self.values.shape[0], at) - values
        cdef Py_ssize_t i = lower_bound(values, values + n_edges, at) - values
        if i == self.values.shape[0]:
            raise IndexError(f"No edge enters at {at} or later.")
        if root < 0:
            root = self.edges[first.first_with(bar, i, n_edges), 0]
        cdef vector[int64_t] order
        cdef int64_t edge
        cdef vector[int32_t] ends, waiting
        cdef vector[char] settled
        cdef int64_t n_in_tree = self.feed(root, n_edges, sweep.untracked_copy(), first, second,
                                           NULL, order, settled, waiting)
        with nogil:
            ends.reserve(2 * order.size())
            for i in range(<Py_ssize_t>order.size()):
                # Any order gives the same chain. In that of the search, each vertex would track its
                # whole path to the root. Scattering the other edges too would mix their classes.
                edge = order[i * SCATTER % n_in_tree if i < n_in_tree else i]
                sweep.add_simplex(&self.edges[edge, 0], 2, edge, 0, first, second)
                ends.push_back(self.edges[edge, 0])
                ends.push_back(self.edges[edge, 1])
        assert sweep.n_reached, "the class was found among these edges before"
        simplices, coefficients = sweep.chain_of(ends.data(), 2)
        vertices = set(simplices.ravel().tolist())
        return simplices, coefficients, root in vertices and len(vertices) == len(simplices)

    def explore(self, int32_t root, const unsigned char[::1] is_listed, Sweep sweep,
                Annotations first, Annotations second):
        """`search` on part of a graph, up to the first vertex of which not every edge is listed.

        Returns the places of the edges that can still matter, a mask of the vertices that were
        passed, and those that come next, nearest first. None come next once the goal is reached.
        """
        cdef vector[int64_t] order
        cdef vector[int32_t] waiting
        cdef vector[char] settled
        self.feed(root, self.values.shape[0], sweep.untracked_copy(), first, second, &is_listed[0],
                  order, settled, waiting)
        return (copied(order.data(), order.size(), "int64"),
                copied(settled.data(), settled.size(), "int8") == SETTLED,
                copied(waiting.data(), waiting.size(), "int32"))

    cdef int feed(self, int32_t root, int64_t n_edges, Sweep scout, Annotations first,
                  Annotations second, const unsigned char* is_listed, vector[int64_t]& order,
                  vector[char]& settled, vector[int32_t]& waiting) except -1:
        """Feed edges to the sweep until it reaches its goal, and `order` the independent ones.

        Those of the shortest-path tree come first, and their number is returned.

        Only the first `n_edges` edges count. An edge of the shortest-path tree comes at its far
        end's distance, and any other at half the length of the loop that it closes. Other
        components follow the root's.

        From the first vertex that is not listed, none is settled, and those in the queue are
        `waiting`. The paths to settled vertices are final. So an edge between two of them that is
        not independent here never will be, whatever edges the other vertices have.
        """
        cdef Py_ssize_t n = self.starts.size() - 1, next_root = 0, work_done = 0
        cdef vector[Event] queue
        cdef vector[double] distance
        cdef vector[int64_t] arrival, closing
        cdef int64_t item, edge, i
        cdef int32_t other
        cdef double through, lowest = min(self.values[0], 0)
        cdef double toll = self.toll * (self.values[max(n_edges - 1, 0)] - lowest) or 1
        with nogil:
            queue.reserve(n)
            order.reserve(n)
            distance.resize(n, INFINITY)
            arrival.resize(n, -1)
            settled.resize(n)
            next_root, distance[root] = 0, 0
            push(queue, 0, root)
            while not scout.n_reached or not waiting.empty():
                if queue.empty():
                    while next_root < n and settled[next_root]:
                        next_root += 1
                    # After the root of a component, any vertex may be the next.
                    if next_root == n or not waiting.empty() and arrival[waiting[0]] >= 0:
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
                    if item < 0:
                        closing.push_back(edge)
                    else:
                        order.push_back(edge)
                if item >= 0 and is_listed != NULL and not (is_listed[item] and waiting.empty()):
                    settled[item] = WAITING
                    waiting.push_back(item)
                elif item >= 0:
                    settled[item] = SETTLED
                    for i in range(self.starts[item], self.starts[item + 1]):
                        edge = self.incident[i]
                        if edge >= n_edges:
                            break
                        other = self.edges[edge, 0] + self.edges[edge, 1] - item
                        through = distance[item] + (self.values[edge] - lowest) + toll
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
            for edge in closing:
                order.push_back(edge)
        return order.size() - closing.size()
