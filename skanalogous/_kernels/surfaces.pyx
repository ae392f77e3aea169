"""A cycle for every bar of H2, from one column reduction."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.algorithm cimport pop_heap, push_heap
from libcpp.vector cimport vector

from .arrays cimport copied
from .interrupt cimport count_work
from .key_table cimport KeyTable
from .quotient cimport Quotient, Rows, Term, Vector, inverse
from .sweep cimport Annotations


@cython.final
cdef class Surfaces:
    """Reduces each triangle's boundary and annotation together, by their highest coordinate.

    The bars' positions are the lowest coordinates, and the edges follow in order of appearance.
    A column that loses all its edges is a cycle. If it then leads at a bar, its class is that bar
    plus living bars of lower position, and it has come at the bar's birth.

    Only the leading coordinate is ever eliminated, so a cycle takes in no other void that it
    does not need. Once it is built, threads can share it.
    """

    cdef uint32_t prime
    cdef Py_ssize_t n_bars, work_done
    # For each triangle: its reduced column, leading with 1; and that column's recipe, as multiples
    # of earlier columns and, last, of the triangle itself.
    cdef Rows columns, recipes
    # For each coordinate, the triangle whose column leads there, or -1.
    cdef vector[int32_t] owners
    cdef KeyTable edges
    # The column being reduced: dense, with a heap of the coordinates that may be non-zero.
    cdef vector[uint32_t] dense
    cdef vector[int32_t] heap
    cdef Vector column, recipe

    def __cinit__(self, const int32_t[:, ::1] triangles, const double[::1] values,
                  Annotations annotations, const double[::1] deaths, uint32_t prime):
        """Triangles are ascending rows in order of value, and the annotations are by position."""
        cdef Quotient classes = Quotient(prime)
        cdef Py_ssize_t i, n_dead = 0
        cdef size_t k
        self.prime, self.n_bars, self.columns, self.recipes = prime, len(deaths), Rows(), Rows()
        with nogil:
            classes.grow(self.n_bars)
            self.owners.resize(self.n_bars, -1)
            self.dense.resize(self.n_bars)
            for i in range(triangles.shape[0]):
                while n_dead < self.n_bars and deaths[n_dead] <= values[i]:
                    n_dead += 1
                annotations.add_to(classes, i)
                classes.total.take(self.column)
                for k in range(self.column.size()):
                    self.add(self.column[k].coordinate, self.column[k].coefficient)
                self.add(self.edge(triangles[i, 0], triangles[i, 1]), 1)
                self.add(self.edge(triangles[i, 0], triangles[i, 2]), prime - 1)
                self.add(self.edge(triangles[i, 1], triangles[i, 2]), 1)
                self.reduce_column(i, n_dead)

    cdef int32_t edge(self, uint64_t u, uint64_t v) except -1 nogil:
        if self.edges.get(u << 32 | v) < 0:
            self.edges.insert(u << 32 | v, self.owners.size())
            self.owners.push_back(-1)
            self.dense.push_back(0)
        return self.edges.get(u << 32 | v)

    cdef inline int add(self, int32_t coordinate, uint32_t amount) except -1 nogil:
        if not self.dense[coordinate]:
            self.heap.push_back(coordinate)
            push_heap(self.heap.begin(), self.heap.end())
        self.dense[coordinate] = (self.dense[coordinate] + amount) % self.prime
        return 0

    cdef int reduce_column(self, int32_t triangle, Py_ssize_t n_dead) except -1 nogil:
        cdef int32_t coordinate, owner
        cdef uint32_t coefficient, factor, scale = 0
        cdef const Term* terms
        cdef Py_ssize_t i
        self.column.clear()
        self.recipe.clear()
        while not self.heap.empty():
            coordinate = self.heap.front()
            pop_heap(self.heap.begin(), self.heap.end())
            self.heap.pop_back()
            coefficient, self.dense[coordinate] = self.dense[coordinate], 0
            if not coefficient or coordinate < n_dead:
                continue
            owner = self.owners[coordinate]
            if not scale and owner >= 0:
                factor, terms = self.prime - coefficient, self.columns.row(owner)
                for i in range(1, self.columns.length(owner)):
                    self.add(terms[i].coordinate, factor * terms[i].coefficient)
                self.recipe.push_back(Term(owner, factor))
                count_work(&self.work_done, 30 * self.columns.length(owner))
                continue
            if not scale:
                scale, self.owners[coordinate] = inverse(coefficient, self.prime), triangle
            self.column.push_back(Term(coordinate, coefficient * scale % self.prime))
        self.recipe.push_back(Term(triangle, 1))
        if not scale:
            self.recipe.clear()
        for i in range(<Py_ssize_t>self.recipe.size()):
            self.recipe[i].coefficient = self.recipe[i].coefficient * scale % self.prime
        self.columns.append(self.column)
        self.recipes.append(self.recipe)
        return count_work(&self.work_done, 200)

    def cycle(self, Py_ssize_t position):
        """The indices of the triangles in the bar's cycle, and their coefficients."""
        cdef Py_ssize_t triangle, i, size, work_done = 0
        cdef vector[uint32_t] uses
        cdef const Term* recipe
        cdef Vector found
        if self.owners[position] < 0:
            raise ValueError("The triangles end before this bar's birth.")
        with nogil:
            uses.resize(self.owners[position] + 1)
            uses[self.owners[position]] = 1
            for triangle in range(self.owners[position], -1, -1):
                if not uses[triangle]:
                    continue
                recipe, size = self.recipes.row(triangle), self.recipes.length(triangle)
                found.push_back(
                    Term(triangle, uses[triangle] * recipe[size - 1].coefficient % self.prime))
                for i in range(size - 1):
                    uses[recipe[i].coordinate] += uses[triangle] * recipe[i].coefficient
                    uses[recipe[i].coordinate] %= self.prime
                count_work(&work_done, 10 * size)
        terms = copied(found.data(), 2 * found.size(), "int32").reshape(-1, 2)
        return terms[:, 0], terms[:, 1].astype(np.int64)
