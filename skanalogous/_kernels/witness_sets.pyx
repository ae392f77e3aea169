"""Which witnesses see a simplex."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from .bits cimport (
    between, least_value, lowest_bit, prefetch_row, raise_values, set_bit, word, words_for,
)
from .interrupt cimport count_work

cdef enum:
    N_RECENT_WITNESSES = 32


cdef int earliest_of_all(
    const double[:, ::1] cross, const int32_t* vertices, Py_ssize_t size, double* times
) noexcept nogil:
    """Leaves in `times` when each witness sees the simplex."""
    cdef Py_ssize_t j, start = 0, m = cross.shape[1]
    memcpy(times, &cross[vertices[0], 0], m * sizeof(double))
    for j in range(1, size):
        raise_values(times, &cross[vertices[j], 0], m)
    cdef double least = least_value(times, m)
    cdef word found = between(times, m, -1, least)
    while not found:
        start += 64
        found = between(times + start, m - start, -1, least)
    return start + lowest_bit(found)


cdef inline int earliest_candidate(
    const double[:, ::1] cross, const word[:, ::1] sees, const int32_t* vertices, Py_ssize_t size
) noexcept nogil:
    """Among the witnesses that `sees` gives the simplex; -1 where there are none, or too many."""
    cdef Py_ssize_t j, k, n_left = 8 + cross.shape[1] // 8
    cdef int witness, best = -1
    cdef double time, least = INFINITY
    cdef word common
    for k in range(sees.shape[1]):
        common = sees[vertices[0], k]
        for j in range(1, size):
            common &= sees[vertices[j], k]
        while common:
            witness, time = 64 * k + lowest_bit(common), 0
            common &= common - 1
            for j in range(size):
                time = max(time, cross[vertices[j], witness])
            if time < least:
                best, least = witness, time
            n_left -= 1
            if not n_left:
                return -1
    return best


def earliest_witnesses(const double[:, ::1] cross, const int32_t[:, ::1] simplices,
                       const word[:, ::1] sees):
    """For each simplex, the witness that sees all of it first.

    `sees`, the witness sets at any finite value or None, spares time on simplices present there.
    """
    result = np.empty(simplices.shape[0], np.int32)
    cdef int32_t[::1] out = result
    cdef Py_ssize_t i, m = cross.shape[1], work_done = 0
    cdef vector[double] times
    cdef bint has_witness_sets = sees is not None
    with nogil:
        times.resize(m)
        for i in range(simplices.shape[0]):
            count_work(&work_done, 20 + m * simplices.shape[1])
            if has_witness_sets:
                out[i] = earliest_candidate(cross, sees, &simplices[i, 0], simplices.shape[1])
                if out[i] >= 0:
                    continue
            out[i] = earliest_of_all(cross, &simplices[i, 0], simplices.shape[1], times.data())
    return result


def latest_arrival(const double[:, ::1] cross, const int32_t[:, ::1] edges, double floor):
    """The largest of `floor` and the values at which the edges get their first witness.

    An edge is passed over if a witness that served a recent one sees it by then, as most do.
    """
    cdef Py_ssize_t i, k, m = cross.shape[1], n_found = 0, work_done = 0
    cdef int32_t[N_RECENT_WITNESSES] recent
    cdef vector[double] times
    cdef const double* first
    cdef const double* second
    cdef int witness
    with nogil:
        times.resize(m)
        for i in range(edges.shape[0]):
            first, second = &cross[edges[i, 0], 0], &cross[edges[i, 1], 0]
            count_work(&work_done, 50)
            for k in range(min(n_found, N_RECENT_WITNESSES)):
                if max(first[recent[k]], second[recent[k]]) <= floor:
                    break
            else:
                witness = earliest_of_all(cross, &edges[i, 0], 2, times.data())
                floor = max(floor, times[witness])
                recent[n_found % N_RECENT_WITNESSES] = witness
                n_found += 1
                work_done += 2 * m
    return floor


cdef void transpose_square(word* rows) noexcept nogil:
    """Of 64 by 64 bits: exchange the off-diagonal halves, then those of each quarter, and so on."""
    cdef int i, width = 32
    cdef word mask = 0xFFFFFFFFULL, exchanged
    while width:
        for i in range(64):
            if not i & width:
                exchanged = ((rows[i] >> width) ^ rows[i + width]) & mask
                rows[i] ^= exchanged << width
                rows[i + width] ^= exchanged
        width >>= 1
        mask ^= mask << width


def witness_sets(const double[:, ::1] cross, double at, bint by_column):
    """For each row, or for each column, the bitset of its entries that are at most `at`."""
    cdef Py_ssize_t n = cross.shape[0], m = cross.shape[1], p, q, j, k, work_done = 0
    rows = np.zeros((64 * words_for(n), words_for(m)), np.uint64)
    columns = np.zeros((64 * words_for(m) if by_column else 0, words_for(n)), np.uint64)
    cdef word[:, ::1] by_row = rows, transposed = columns
    cdef word[64] square
    with nogil:
        for p in range(n):
            for k in range(words_for(m)):
                prefetch_row(<const word*>&cross[p, 64 * k] + 512, 64)
                by_row[p, k] = between(&cross[p, 64 * k], m - 64 * k, -1, at)
            count_work(&work_done, 2 * m)
        for j in range(words_for(n) if by_column else 0):
            for k in range(words_for(m)):
                for p in range(64):
                    square[p] = by_row[64 * j + p, k]
                transpose_square(square)
                for q in range(64):
                    transposed[64 * k + q, j] = square[q]
    return columns[:m] if by_column else rows[:n]


def add_witness_sets(word[:, ::1] sees, const int32_t[:, ::1] entries, bint by_column):
    """The same bits from a list of the entries, which is faster where they are few."""
    cdef Py_ssize_t i, work_done = 0
    with nogil:
        for i in range(entries.shape[0]):
            set_bit(&sees[entries[i, <int>by_column], 0], entries[i, 1 - by_column])
            count_work(&work_done, 5)


def common_witnesses(const word[:, ::1] sees, const int32_t[:, ::1] simplices):
    """For each simplex, the lowest witness in all its vertices' bitsets, or -1."""
    result = np.empty(simplices.shape[0], np.int32)
    cdef int32_t[::1] out = result
    cdef Py_ssize_t i, j, k, work_done = 0
    cdef word common
    with nogil:
        for i in range(simplices.shape[0]):
            out[i] = -1
            for k in range(sees.shape[1]):
                common = sees[simplices[i, 0], k]
                for j in range(1, simplices.shape[1]):
                    common &= sees[simplices[i, j], k]
                if common:
                    out[i] = 64 * k + lowest_bit(common)
                    break
            count_work(&work_done, 10 + sees.shape[1])
    return result
