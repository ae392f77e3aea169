"""Dissimilarity matrices: computing, condensing and measuring them."""

import numpy as np

from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .bits cimport (
    add_finite_squares, euclidean_row, pair_index, prefetch, products_row, raise_values, row_start,
    set_bit, word, words_for,
)
from .interrupt cimport count_work

cdef enum:
    TILE = 64
    AHEAD = 24


def euclidean(const double[:, ::1] points, const double[:, ::1] others, bint condensed):
    """Distances from differences, flat: all of them, or those above the diagonal."""
    return pairwise(points, others, condensed, False)


def products(const double[:, ::1] points, const double[:, ::1] others):
    """Dot products. Unlike those of BLAS, each depends on its own two rows alone."""
    return pairwise(points, others, False, True).reshape(points.shape[0], others.shape[0])


cdef pairwise(const double[:, ::1] points, const double[:, ::1] others, bint condensed,
              bint multiplies):
    cdef Py_ssize_t n = points.shape[0], m = others.shape[0], d = points.shape[1]
    cdef Py_ssize_t block = 32 * max(2, 512 // d), start = 0, stop, first, offset, i, f
    cdef Py_ssize_t work_done = 0
    result = np.empty(n * (n - 1) // 2 if condensed else n * m)
    cdef double[::1] out = result
    cdef vector[double] columns
    with nogil:
        columns.resize(d * min(block, m))
        while start < m:
            stop = min(start + block, m)
            for i in range(start, stop):
                for f in range(d):
                    columns[f * (stop - start) + i - start] = others[i, f]
            for i in range(stop - 1 if condensed else n):
                first = max(start, i + 1) if condensed else start
                offset = row_start(i, n) if condensed else i * m
                if multiplies:
                    products_row(&out[offset + first], &points[i, 0], &columns[first - start],
                                 stop - start, d, stop - first)
                else:
                    euclidean_row(&out[offset + first], &points[i, 0], &columns[first - start],
                                  stop - start, d, stop - first)
                count_work(&work_done, (d + 2) * (stop - first))
            start = stop
    return result


def approach(const double[:, ::1] points, Py_ssize_t centre, double[::1] nearest,
             int32_t[::1] cells=None, int32_t cell=0):
    """Lower each entry of `nearest` to that point's distance from the point `centre`.

    The points whose entries fall get `cell` in `cells`, if that is given.
    """
    cdef bint has_cells = cells is not None
    cdef Py_ssize_t i, f, d = points.shape[1], work_done = 0
    cdef double total, step
    with nogil:
        for i in range(points.shape[0]):
            total = 0
            for f in range(d):
                step = points[i, f] - points[centre, f]
                total += step * step
            if total < nearest[i] * nearest[i]:
                if has_cells and sqrt(total) < nearest[i]:
                    cells[i] = cell
                nearest[i] = sqrt(total)
            count_work(&work_done, d)


def farthest(const double[::1] first, const double[::1] second, double weight):
    """The first index at which max(first, weight * second) is largest."""
    cdef Py_ssize_t i, best = 0
    cdef double value, largest = -1
    with nogil:
        for i in range(first.shape[0]):
            value = max(first[i], weight * second[i])
            if value > largest:
                largest, best = value, i
    return best


def condense(const double[:, :] matrix):
    """The smaller of each two mirrored entries, raised to zero, and what was amiss.

    Also returns the lowest entry, the highest finite one, whether one is NaN, and the
    widest gap between two finite mirrored entries.
    """
    cdef Py_ssize_t n = matrix.shape[0], row, column, i, j, offset, ahead, work_done = 0
    cdef double a, b, lowest = 0, highest = 0, gap = 0
    cdef bint has_nan = False
    result = np.empty(n * (n - 1) // 2)
    cdef double[::1] out = result
    with nogil:
        for row in range((n + TILE - 1) // TILE):
            for column in range(row, (n + TILE - 1) // TILE):
                for i in range(row * TILE, min(n, (row + 1) * TILE)):
                    offset = row_start(i, n)
                    # The processor foresees none of the next tile, or of its mirror image.
                    ahead = (column + 1) * TILE
                    for j in range(0, min(TILE, n - ahead), 8):
                        prefetch(&matrix[i, ahead + j])
                        prefetch(&out[offset + ahead + j])
                        prefetch(&matrix[min(ahead + i % TILE, n - 1), row * TILE + j])
                    for j in range(max(i + 1, column * TILE), min(n, (column + 1) * TILE)):
                        a, b = matrix[i, j], matrix[j, i]
                        if a != b:
                            has_nan |= a != a or b != b
                            if gap < fabs(a - b) < INFINITY:
                                gap = fabs(a - b)
                            a = min(a, b)
                        if not a > 0:
                            lowest, a = min(lowest, a), 0
                        elif highest < a < INFINITY:
                            highest = a
                        out[offset + j] = a
                count_work(&work_done, 4 * TILE * TILE)
    return result, lowest, highest, has_nan, gap


def eccentricities(const double[::1] condensed, Py_ssize_t n):
    """For each point, its distance to the farthest other."""
    result = np.zeros(n)
    cdef double[::1] out = result
    cdef double[4] far
    cdef Py_ssize_t u, v, lane, size, work_done = 0
    cdef const double* row
    with nogil:
        for u in range(n - 1):
            row, size = &condensed[row_start(u, n) + u + 1], n - u - 1
            raise_values(&out[u + 1], row, size)
            for lane in range(4):
                far[lane] = out[u]
            for v in range(size // 4):
                for lane in range(4):
                    far[lane] = max(far[lane], row[4 * v + lane])
            for v in range(size - size % 4, size):
                far[0] = max(far[0], row[v])
            out[u] = max(max(far[0], far[1]), max(far[2], far[3]))
            count_work(&work_done, size)
    return result


def finite_squares(const double[::1] values, double unit):
    """The number of finite values, and the sum of their squares, counted in `unit`."""
    cdef Py_ssize_t block, start, count = 0, size = values.shape[0], work_done = 0
    cdef double total = 0, inverse = 1 / unit
    # Separate sums do not wait for each other.
    cdef double[4] sums
    with nogil:
        for block in range((size + 1023) // 1024):
            start = 1024 * block
            sums[0] = sums[1] = sums[2] = sums[3] = 0
            count += add_finite_squares(sums, &values[start], inverse, min(1024, size - start))
            total += sums[0] + sums[1] + sums[2] + sums[3]
            count_work(&work_done, 2048)
    return count, total


def largest_entries(const double[::1] condensed, const int32_t[:, ::1] simplices, Py_ssize_t n):
    """For each simplex, the largest entry of a non-negative condensed matrix on its edges."""
    result = np.zeros(simplices.shape[0])
    cdef double[::1] out = result
    cdef Py_ssize_t s, i, j, work_done = 0
    with nogil:
        for j in range(simplices.shape[1]):
            for i in range(j):
                for s in range(simplices.shape[0]):
                    if s + AHEAD < simplices.shape[0]:
                        prefetch(&condensed[0] + row_start(simplices[s + AHEAD, i], n)
                                 + simplices[s + AHEAD, j])
                    out[s] = max(out[s], condensed[row_start(simplices[s, i], n) + simplices[s, j]])
                    count_work(&work_done, 10)
    return result


def graph_among(const double[::1] condensed, Py_ssize_t n, const int32_t[::1] vertices, double at):
    """For each of the distinct vertices, the bitset of those within `at` of it, by their places."""
    cdef Py_ssize_t size = vertices.shape[0], i, j, work_done = 0
    result = np.zeros((size, words_for(size)), np.uint64)
    cdef word[:, ::1] out = result
    with nogil:
        for i in range(size):
            set_bit(&out[i, 0], i)
            for j in range(i + 1, size):
                if condensed[pair_index(vertices[i], vertices[j], n)] <= at:
                    set_bit(&out[i, 0], j)
                    set_bit(&out[j, 0], i)
            count_work(&work_done, 5 * size)
    return result
