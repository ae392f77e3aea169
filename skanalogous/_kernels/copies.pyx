"""The identical rows of a condensed matrix, and the edges that avoid them."""

import numpy as np

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .bits cimport pair_index, row_start
from .interrupt cimport count_work


def first_copies(const double[::1] matrix, Py_ssize_t n):
    """For each row of the square matrix, the first at distance 0 if that is equal, else itself."""
    result = np.arange(n, dtype=np.int32)
    cdef int32_t[::1] firsts = result
    cdef vector[int32_t] copies
    cdef Py_ssize_t u, v, i, own, other, work_done = 0
    cdef bint differs
    with nogil:
        for u in range(n - 1):
            own = row_start(u, n)
            if firsts[u] == u:
                for v in range(u + 1, n):
                    if matrix[own + v] == 0 and firsts[v] == v:
                        firsts[v] = u
                        copies.push_back(v)
            count_work(&work_done, n)
        for u in range(n - 1):
            own, other, differs = row_start(u, n), row_start(firsts[u], n), False
            if firsts[u] != u:
                for v in range(u + 1, n):
                    differs |= matrix[own + v] != matrix[other + v]
            if differs:
                firsts[u] = u
            for i in range(<Py_ssize_t>copies.size()):
                v = copies[i]
                if v > u != firsts[v] and matrix[own + v] != matrix[pair_index(u, firsts[v], n)]:
                    firsts[v] = v
            count_work(&work_done, n + 5 * copies.size())
    return result


def edges_avoiding(const unsigned char[::1] is_copy, const int32_t[:, ::1] edges,
                   const double[::1] values):
    """The edges with no copy for an end, and their values."""
    kept_edges, kept_values = np.empty((edges.shape[0], 2), np.int32), np.empty(edges.shape[0])
    cdef int32_t[:, ::1] ends = kept_edges
    cdef double[::1] lengths = kept_values
    cdef Py_ssize_t i, count = 0, work_done = 0
    with nogil:
        for i in range(edges.shape[0]):
            ends[count, 0], ends[count, 1], lengths[count] = edges[i, 0], edges[i, 1], values[i]
            count += not is_copy[edges[i, 0]] | is_copy[edges[i, 1]]
            count_work(&work_done, 2)
    return kept_edges[:count], kept_values[:count]
