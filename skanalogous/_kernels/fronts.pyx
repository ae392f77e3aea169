"""The places where a graph goes around something, in time that is linear in its edges."""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from .arrays cimport copied
from .interrupt cimport count_work


@cython.final
cdef class Ball:
    """A breadth-first search among the vertices that a front has passed, a vertex at a time."""

    cdef const int64_t[::1] starts
    cdef const int32_t[::1] heads
    cdef vector[char] is_passed
    # For each vertex, its steps from the centre, or -1, and the vertex before it.
    cdef vector[int32_t] steps, parents
    # The first `n_expanded` of these have had their neighbours added.
    cdef vector[int32_t] members
    cdef size_t n_expanded
    cdef Py_ssize_t work_done

    def __cinit__(self, const int64_t[::1] starts, const int32_t[::1] heads):
        self.starts, self.heads = starts, heads
        self.is_passed.resize(starts.shape[0] - 1)
        self.parents.resize(starts.shape[0] - 1)
        self.steps.resize(starts.shape[0] - 1, -1)

    cdef int start_at(self, int32_t centre) except -1 nogil:
        cdef int32_t vertex
        for vertex in self.members:
            self.steps[vertex] = -1
        self.members.clear()
        self.members.push_back(centre)
        self.steps[centre], self.parents[centre], self.n_expanded = 0, -1, 0
        return 0

    cdef bint reaches(self, int32_t goal, int most_steps, size_t most_members) except -1 nogil:
        """It grows until it has the goal, or so many members, which counts as having it."""
        cdef int32_t vertex, other
        cdef int64_t edge
        while self.steps[goal] < 0 and self.members.size() < most_members:
            if self.n_expanded == self.members.size():
                return False
            vertex = self.members[self.n_expanded]
            if self.steps[vertex] >= most_steps:
                return False
            self.n_expanded += 1
            for edge in range(self.starts[vertex], self.starts[vertex + 1]):
                other = self.heads[edge]
                if self.is_passed[other] and self.steps[other] < 0:
                    self.steps[other], self.parents[other] = self.steps[vertex] + 1, vertex
                    self.members.push_back(other)
            count_work(&self.work_done, 10 + 3 * (self.starts[vertex + 1] - self.starts[vertex]))
        return True

    cdef int cycle_through(
        self, int32_t vertex, int most_steps, size_t most_members, vector[int32_t]& cycles
    ) except -1 nogil:
        """Append one, if the vertex has passed neighbours that are far apart."""
        cdef bint has_centre = False
        cdef int32_t other
        cdef int64_t edge
        for edge in range(self.starts[vertex], self.starts[vertex + 1]):
            other = self.heads[edge]
            if not self.is_passed[other]:
                continue
            if not has_centre:
                has_centre = True
                self.start_at(other)
            elif not self.reaches(other, most_steps, most_members):
                # The passed part of a component is connected.
                self.reaches(other, <int>self.steps.size(), self.steps.size() + 1)
                cycles.push_back(vertex)
                while other >= 0:
                    cycles.push_back(other)
                    other = self.parents[other]
                break
        return 0


def long_cycles(const int64_t[::1] starts, const int32_t[::1] heads, int most_steps,
                Py_ssize_t most_members, Py_ssize_t most_cycles):
    """Cycles of a symmetric graph: their vertices, one cycle after another, and where each ends.

    A front passes through each component, breadth first. It parts at a hole, and meets itself
    behind it. There a vertex has two passed neighbours that are more than `most_steps` apart. Where
    fewer steps reach `most_members`, the graph is too thick to have a hole.
    """
    cdef Ball ball = Ball(starts, heads)
    cdef vector[int32_t] front, cycles
    cdef vector[int64_t] ends
    cdef vector[char] is_met
    cdef Py_ssize_t n = starts.shape[0] - 1, place, root = 0
    cdef size_t n_listed
    cdef int32_t vertex
    cdef int64_t edge
    with nogil:
        is_met.resize(n)
        for place in range(n):
            if <Py_ssize_t>ends.size() == most_cycles:
                break
            if place == <Py_ssize_t>front.size():
                while is_met[root]:
                    root += 1
                is_met[root] = True
                front.push_back(<int32_t>root)
            vertex, n_listed = front[place], cycles.size()
            ball.cycle_through(vertex, most_steps, most_members, cycles)
            if cycles.size() > n_listed:
                ends.push_back(cycles.size())
            ball.is_passed[vertex] = True
            for edge in range(starts[vertex], starts[vertex + 1]):
                if not is_met[heads[edge]]:
                    is_met[heads[edge]] = True
                    front.push_back(heads[edge])
            count_work(&ball.work_done, 10 + 5 * (starts[vertex + 1] - starts[vertex]))
    return copied(cycles.data(), cycles.size(), "int32"), copied(ends.data(), ends.size(), "int64")
