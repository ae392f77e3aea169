"""The extension sweep: which classes the cycles of a growing set of simplices can have."""

import numpy as np

cimport cython
from libc.stdint cimport uint32_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from .arrays cimport copied
from .complexes cimport MAX_VERTICES, drop_vertex, pack
from .interrupt cimport count_work


@cython.final
cdef class Annotations:
    """What one filtration's cocycles say of a list of simplices.

    Simplex i has the sum of the table's rows ids[i, :], where a negative id stands for
    minus that row. The table's bar b counts for coordinate columns[b], unless that is -1.
    """

    def __init__(self, starts, terms, ids, const int32_t[::1] columns):
        self.starts, self.terms, self.ids = starts, terms, ids
        if columns.shape[0]:
            self.columns.assign(&columns[0], &columns[0] + columns.shape[0])

    cdef Annotations copy(self):
        """With columns of its own."""
        cdef Annotations copy = Annotations.__new__(Annotations)
        copy.starts, copy.terms, copy.ids = self.starts, self.terms, self.ids
        copy.columns.assign(self.columns.begin(), self.columns.end())
        return copy

    cdef int add_to(self, Quotient quotient, Py_ssize_t simplex) except -1 nogil:
        cdef Py_ssize_t j, k
        cdef int32_t signed_id, row, column
        for j in range(self.ids.shape[1]):
            signed_id = self.ids[simplex, j]
            if not signed_id:
                continue
            row = max(signed_id, -signed_id)
            for k in range(self.starts[row], self.starts[row + 1]):
                column = self.columns[self.terms[k, 0]]
                if column >= 0:
                    quotient.add(column, self.terms[k, 1] if signed_id > 0
                                 else quotient.prime - self.terms[k, 1])
                quotient.work_done += 2
        return 0

    cdef bint is_empty(self, Py_ssize_t simplex) noexcept nogil:
        """Whether none of the simplex's rows has a bar that counts."""
        cdef Py_ssize_t j, k, row
        for j in range(self.ids.shape[1]):
            row = max(self.ids[simplex, j], -self.ids[simplex, j])
            for k in range(self.starts[row], self.starts[row + 1]):
                if self.columns[self.terms[k, 0]] >= 0:
                    return False
        return True

    cdef Py_ssize_t first_with(self, int32_t bar, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
        """The first of these simplices with a row that has the bar; `start` if none has."""
        cdef Py_ssize_t simplex, j, k, row
        for simplex in range(start, stop):
            for j in range(self.ids.shape[1]):
                row = max(self.ids[simplex, j], -self.ids[simplex, j])
                for k in range(self.starts[row], self.starts[row + 1]):
                    if self.terms[k, 0] == bar:
                        return simplex
        return start

    def first_at_births(self, const double[::1] values, const double[::1] births):
        """For each bar, `first_with` among the simplices whose value is its birth; -1 for none."""
        result = np.full(births.shape[0], -1, np.int64)
        cdef int64_t[::1] firsts = result
        cdef Py_ssize_t simplex, j, k, row, bar, work_done = 0
        with nogil:
            for simplex in range(values.shape[0]):
                for j in range(self.ids.shape[1]):
                    row = max(self.ids[simplex, j], -self.ids[simplex, j])
                    for k in range(self.starts[row], self.starts[row + 1]):
                        bar = self.terms[k, 0]
                        if firsts[bar] < 0 and births[bar] == values[simplex]:
                            firsts[bar] = simplex
                    count_work(&work_done, 5 + 2 * (self.starts[row + 1] - self.starts[row]))
        return result


@cython.final
cdef class Sweep:
    """Eliminates on each simplex's boundary and classes together, the boundary first.

    From the lowest, the coordinates are: `n_tracked` that count the independent simplices,
    the `n_classes` that the caller lays out, and the faces. A simplex whose boundary reduces
    to zero closes a cycle, and what is left of it is that cycle's classes. Those that
    lead below `n_kept` are recorded.

    Each simplex's vector is imposed as a relation, so the quotient is all vectors modulo those of
    the chains so far. A new simplex is reduced by simply writing its vector in free coordinates.
    A relation eliminates its highest coordinate, so faces go before classes, and a row without a
    face is the vector of a chain without a boundary.

    To track is to add a coordinate of its own to each independent simplex. These are never
    eliminated, so they tell which simplices a reduced row is the sum of.
    """

    def __cinit__(self, uint32_t prime, int n_vertices, int32_t n_tracked, int32_t n_classes,
                  int32_t first_goal, int32_t n_kept):
        """`n_reached` counts the recorded cycles that lead at `first_goal` or above."""
        self.quotient, self.rows = Quotient(prime), Rows()
        self.bits = max(1, int(n_vertices - 1).bit_length())
        self.n_tracked, self.first_face = n_tracked, n_tracked + n_classes
        self.first_goal, self.n_kept = first_goal, n_kept
        self.quotient.grow(self.first_face + n_vertices)
        self.quotient.arena.reserve(4 * n_vertices)

    cdef int32_t face(self, const int32_t* vertices, int size) except -1 nogil:
        cdef int32_t coordinate = self.first_face
        cdef uint64_t key
        if size:
            # Newer faces get higher coordinates, so a simplex mostly eliminates its newest.
            key = pack(vertices, size, self.bits)
            if self.faces.get(key) < 0:
                self.faces.insert(key, self.faces.size() + 1)
            coordinate += self.faces.get(key)
        if coordinate >= <int32_t>self.quotient.checked.size():
            self.quotient.grow(coordinate + 1)
        return coordinate

    cdef bint add_simplex(self, const int32_t* vertices, int size, Py_ssize_t index, double time,
                          Annotations first, Annotations second) except -1 nogil:
        """Impose the vector of the annotations' simplex `index`. False where it is nothing new."""
        cdef int32_t[MAX_VERTICES] facet
        cdef int32_t top = -1
        cdef int place
        cdef size_t i
        count_work(&self.quotient.work_done, 30 * size)
        first.add_to(self.quotient, index)
        if second is not None:
            second.add_to(self.quotient, index)
        if size == 2:
            if not self.quotient.total.n_touched and self.quotient.agree(
                self.first_face + vertices[0], self.first_face + vertices[1]
            ):
                return False
            self.quotient.add(self.first_face + vertices[1], 1)
            self.quotient.add(self.first_face + vertices[0], self.quotient.prime - 1)
        else:
            for place in range(size):
                drop_vertex(vertices, size, place, facet)
                self.quotient.add(self.face(facet, size - 1),
                                  self.quotient.prime - 1 if place & 1 else 1)
        if self.n_independent < self.n_tracked:
            self.quotient.add(self.n_independent, 1)
        self.quotient.total.take(self.row)
        for i in range(self.row.size()):
            top = max(top, self.row[i].coordinate)
        if top < self.n_tracked:
            return False
        self.quotient.impose(self.row)
        self.n_independent += 1
        if top < self.n_kept:
            self.rows.append(self.row)
            self.times.push_back(time)
            self.pivots.push_back(top)
            self.n_reached += top >= self.first_goal
        return True

    cdef bint spans_edge(self, int u, int v, Py_ssize_t index, Annotations first,
                         Annotations second) noexcept nogil:
        """A quick, sufficient test that an edge is nothing new, and so never will be."""
        return (first.is_empty(index) and (second is None or second.is_empty(index))
                and self.quotient.agree(self.first_face + u, self.first_face + v))

    cdef Sweep untracked_copy(self):
        """Of a sweep that has had no simplex yet. It finds the same ones independent, faster."""
        cdef Sweep copy = Sweep(self.quotient.prime, 0, self.n_tracked,
                                self.first_face - self.n_tracked, self.first_goal, self.n_kept)
        copy.bits, copy.n_independent = self.bits, self.n_tracked
        copy.quotient.arena.reserve(self.quotient.arena.capacity())
        copy.quotient.copy_from(self.quotient)
        return copy

    def impose(self, dict terms):
        """Count a vector as zero from now on."""
        for coordinate, coefficient in terms.items():
            self.quotient.add(coordinate, coefficient)
        self.quotient.total.take(self.row)
        if not self.row.empty():
            self.quotient.impose(self.row)

    def reduce(self, dict terms):
        """What is left of a vector modulo all that was imposed and fed."""
        for coordinate, coefficient in terms.items():
            self.quotient.add(coordinate, coefficient)
        self.quotient.total.take(self.row)
        return {term.coordinate: term.coefficient for term in self.row}

    def goal_chain(self, const int32_t[:, ::1] independent):
        """The sum of the independent simplices, given in their order, that reached the first goal.

        Returns them in ascending order, and their coefficients.
        """
        return self.chain_of(&independent[0, 0], independent.shape[1])

    cdef tuple chain_of(self, const int32_t* independent, Py_ssize_t width):
        cdef Py_ssize_t i, j
        cdef vector[pair[uint64_t, int32_t]] order
        cdef uint64_t key
        # What is left of minus the goal is that sum.
        self.quotient.add(self.first_goal, self.quotient.prime - 1)
        self.quotient.total.take(self.row)
        for i in range(<Py_ssize_t>self.row.size()):
            key = 0
            for j in range(width):
                key = key << self.bits | <uint64_t>independent[self.row[i].coordinate * width + j]
            order.push_back(pair[uint64_t, int32_t](key, i))
        sort(order.begin(), order.end())
        cdef vector[int32_t] simplices
        cdef vector[int64_t] coefficients
        for i in range(<Py_ssize_t>order.size()):
            for j in range(width):
                simplices.push_back(independent[self.row[order[i].second].coordinate * width + j])
            coefficients.push_back(self.row[order[i].second].coefficient)
        return (copied(simplices.data(), simplices.size(), "int32").reshape(-1, width),
                copied(coefficients.data(), coefficients.size(), "int64"))

    def feed(self, const int32_t[:, ::1] simplices, const double[::1] values, Annotations first,
             Annotations second, Py_ssize_t enough):
        """Add simplices until `n_reached` is `enough`. Marks those that were independent."""
        result = np.zeros(simplices.shape[0], np.uint8)
        cdef unsigned char[::1] independent = result
        cdef Py_ssize_t i
        with nogil:
            for i in range(simplices.shape[0]):
                if self.n_reached == enough:
                    break
                independent[i] = self.add_simplex(
                    &simplices[i, 0], simplices.shape[1], i, values[i], first, second)
        return result.view(bool)

    def recorded(self):
        """The recorded cycles: their rows' starts and terms, their pivots and their times."""
        return (*self.rows.export(), copied(self.pivots.data(), self.pivots.size(), "int32"),
                copied(self.times.data(), self.times.size(), "float64"))
